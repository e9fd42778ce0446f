"""An owner's pages and preface, and a book at the user's own rates."""

import json
from fractions import Fraction
from pathlib import Path

import pytest
from support import annuity, command, compile_latex, pdf_text, refusal, rounded

import tablegen
from tablegen.site import workers
from tablegen.site.colour import read_colour

BOOK = 'format = 1\nnotation = false\nrates = "4%"\nterms = "1..3"\n[[tables]]\ncolumns = ["a"]\n'
LITERAL = [
    "<script>alert(1)</script>",
    "[x](javascript:alert(1))",
    "[y](JaVaScRiPt:1)",
    "[z](data:text/html,1)",
    "<img src=x onerror=1>",
    r"\input{x} #read(1) $5 @me",
]
TEXT = "\n\n".join(
    [
        "# About *these* tables",
        "We are **valuers**: see [us](https://hale.example/?a=1&b=2) and [this](<Small Print.md>).",
        "3. three\n4. four\n   - inner\n\n> quoted\n\n    code\n\n---",
        *LITERAL,
    ]
)


@pytest.fixture(autouse=True)
def project(here, monkeypatch):
    monkeypatch.setattr(workers, "cores", lambda: 1)
    (here / "about.md").write_text(TEXT)
    (here / "Small Print.md").write_bytes(
        b"\xef\xbb\xbf---\r\nlayout: page\r\n---\r\nNo advice.\r\n"
    )
    (here / "a.toml").write_text(f'title = "A"\n{BOOK}')
    (here / "b.toml").write_text(f'title = "B"\npreface_file = "about.md"\n{BOOK}')


def build(*books, site=None):
    if site is not None:
        Path("site.toml").write_text(f"format = 1\n{site}")
    return command("build", *books, "--no-report", *["--site=site.toml"] * (site is not None))


def test_pages_are_in_every_menu_and_markup_stays_text(here, new_page):
    assert build("b.toml", site='pages = ["about.md", "Small Print.md"]').status == 0
    page = new_page()
    page.goto((here / "output/index.html").as_uri())
    assert page.locator("select:visible, footer").count() == 0  # There is one book.
    for name in ("b/index.html", "b/rate-4.html", "about.html"):
        page.goto((here / "output" / name).as_uri())
        assert page.locator(".menu a").all_inner_texts() == ["About these tables", "Small Print"]
        if "rate" not in name:
            assert page.locator("main > p").all_inner_texts()[1:] == LITERAL
            assert (
                page.locator(
                    "main :is(script, img), [href*=':' i]:not([href^=https], link)"
                ).count()
                == 0
            )
            assert page.locator("ol[start='3'] ul, blockquote, pre, hr, p > strong").count() == 5
    page.get_by_role("link", name="this", exact=True).click()
    assert page.locator("main").inner_text().split() == ["Small", "Print", "No", "advice."]


@pytest.mark.parametrize("ending", ["pdf", "tex"])
def test_a_preface_is_set_on_paper(here, ending):
    assert command("build", "b.toml", "-o", f"b.{ending}").status == 0
    pdf = compile_latex(here / "b.tex") if ending == "tex" else here / "b.pdf"
    text = "".join(pdf_text(pdf).replace("\u200b", "").split())
    wanted = [
        "About these tables",
        "are valuers: see us (https://hale.example/?a=1&b=2)",
        "4. four",
    ]
    assert [x for x in [*wanted, *LITERAL] if "".join(x.split()) not in text] == []


def test_the_folder_remembers_the_text_and_follows_its_changes(here):
    build("b.toml", site='pages = ["about.md"]\nurl = "https://hale.example"')
    (here / "about.md").write_text("# Changed")
    build("a.toml")
    assert "About these tables" in (here / "output/a/rate-4.html").read_text()
    build(site='pages = ["Small Print.md"]\nurl = "https://hale.example"')
    assert "valuers" in (here / "output/b/index.html").read_text()
    assert "about.html" not in (here / "output/sitemap.xml").read_text()
    assert not (here / "output/about.html").exists()
    build("b.toml")
    assert "<h2>Changed</h2>" in (here / "output/b/index.html").read_text()


def test_the_box_opens_with_the_default_book(here, new_page):
    build("a.toml", "b.toml", site='default_book = "b.toml"')
    page = new_page()
    page.goto((here / "output/index.html").as_uri())
    assert page.get_by_label("Book").input_value() == "b"


@pytest.mark.parametrize(
    ("site", "said"),
    [
        ('pages = ["lost.md"]', "cannot read"),
        ('pages = ["Index.md"]', "in place of the front page"),
        ('pages = ["404.md"]', "wrong address"),
        ('pages = ["about.md", "ABOUT.txt"]', "in place of about.md"),
        ("pages = [1]", "list of files"),
        ('default_book = "c"', "Choose from: a."),
    ],
)
def test_a_bad_page_or_book_stops_the_build_before_anything_is_written(here, site, said):
    outcome = build("a.toml", site=site)
    assert (outcome.status, said in outcome.err, "(line 2)" in outcome.err) == (2, True, True)
    assert not (here / "output").exists()


def test_a_preset_at_ones_own_rate(here):
    command("build", "irs", "--rates=5.2%", "--terms=10", "--places=7", "-o", "t.csv")
    rows = [line.split(",") for line in (here / "t.csv").read_text().splitlines()[1:]]
    assert rows[0] == ["a", "0.052", "10", "", rounded(annuity(10, Fraction("0.052")), 7)]
    assert {(row[1], len(row[-1])) for row in rows} == {("0.052", 9)}
    tablegen.build(
        "appraisal", rates=[0.03], terms=range(1, 3), output="u.csv"
    )  # Tables' own terms.
    assert len((here / "u.csv").read_text().splitlines()) == 1 + 2 * 2 * 6


def test_an_own_rate_is_kept_when_the_site_is_rebranded(here):
    build("a.toml", "--rates=7%", "--note=Ours", "--term-label=Years")
    build(site='title = "T"')
    page = (here / "output/a/rate-7.html").read_text()
    assert '"note">Ours<' in page and ">Years</span>" in page
    assert json.loads((here / "output/manifest.json").read_text())["site"] == {"title": "T"}


def test_a_bad_option_is_named_and_no_preset_is():
    assert refusal("build", "--rates=5").startswith("tablegen: --rates: ")
    assert refusal("build", "--language=xx").startswith("tablegen: --language: ")
    with pytest.raises(tablegen.TablegenError, match=r"^formulas must be True or False"):
        tablegen.build(formulas="no")


@pytest.mark.parametrize(
    "written",
    [
        "rgb(31 78 140)",
        "RGB(31, 78, 140)",
        "rgb(31 78 140 / 100%)",
        "rgb(12.2% 30.6% 54.9%)",
        "hsl(214.1deg 63.7% 33.5%)",
        "#1F4E8Cff",
    ],
)
def test_a_colour_as_css_writes_it(written):
    assert read_colour(written) == "#1f4e8c"


@pytest.mark.parametrize(
    "written", ["rgb(31 78 140 / 0.5)", "rgb(300 0 0)", "rgb(1 2)", "rgb(. . .)"]
)
def test_a_colour_that_is_not_solid_is_refused(written):
    with pytest.raises(tablegen.TablegenError, match="not a solid colour"):
        read_colour(written)


def test_a_markdown_table_is_said_to_stay_text(here):
    (here / "preface.md").write_text("| Loan | Rate |\n|---|---|\n| Fixed | 4% |\n")
    (here / "b.toml").write_text(
        'format = 1\ntitle = "B"\npreface_file = "preface.md"\nrates = "4%"\nterms = "1"\n'
        '[[tables]]\ncolumns = ["a"]\n'
    )
    assert "CommonMark has no tables" in command("build", "b.toml", "-o", "b.html").err
    assert "| Fixed | 4% |" in (here / "b.html").read_text(encoding="utf-8")
