"""One side of paper, filled; the user's words on it; and a table in a manuscript."""

import re
from fractions import Fraction
from itertools import product

import openpyxl
import pytest
from support import annuity, command, compile_latex, pdf_text, refusal, rounded
from sweeps import sample, sweep

import tablegen
from tablegen.document import Column, Document, Paragraph, Section, Table, math
from tablegen.render.printing import as_pdf
from tablegen.render.templates import Templates

FIGURE = r"[0-9]+\.[0-9]{3,}"
WORD = re.compile(r'xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">(.*?)<')
NOTE = r"Source: R&D <b>1</b> #x $y \z *w*"


def as_pages(path, *options):
    pdf = compile_latex(path) if path.suffix == ".tex" else path
    text = pdf_text(pdf, *options)
    return text.split("<page ")[1:] if options else text.split("\f")[:-1]


def boxes(page):
    return [(*map(float, box), word) for *box, word in WORD.findall(page)]


@pytest.mark.parametrize("ending", ["pdf", "tex"])
@pytest.mark.parametrize(
    ("paper", "millimetres", "least"),
    sweep(
        [
            ("a4", (210, 297), 18),
            ("85x55mm", (85, 55), 5),
            ("a7", (74, 105), 8),
            ("B1", (707, 1000), 60),
        ],
        ("a4", (210, 297), 18),
        ("85x55mm", (85, 55), 5),
    ),
)
def test_one_table_fills_one_side(here, ending, paper, millimetres, least):
    grid = ["--rates=3%..6%", "--terms=1..10", "--places=3", "--title=Annuities", "--note=Ours"]
    assert command("table", "a", *grid, f"--paper={paper}", "-o", f"t.{ending}").status == 0
    (page,) = as_pages(here / f"t.{ending}", "-bbox")
    size = [float(x) for x in page.split('"')[1:4:2]]
    assert size == pytest.approx([x * 72 / 25.4 for x in millimetres], abs=0.1)
    lefts, tops, rights, bottoms, words = zip(*boxes(page), strict=True)
    cells = product(range(1, 11), (Fraction(k, 100) for k in range(3, 7)))
    expected = sorted(rounded(annuity(n, i), 3) for n, i in cells)
    assert sorted(x for x in words if re.fullmatch(FIGURE, x)) == expected
    assert (min(lefts) + max(rights)) / size[0] == pytest.approx(1, abs=0.02)
    assert (min(tops) + max(bottoms)) / size[1] == pytest.approx(1, abs=0.05)
    assert min(lefts) > 7 and min(tops) > 7
    # Four digits and a point of Computer Modern are 2.28 ems wide.
    assert (rights[words.index("0.971")] - lefts[words.index("0.971")]) / 2.28 >= least
    assert (words.count("rounded"), words[bottoms.index(max(bottoms))].isdigit()) == (1, False)


def test_what_a_card_cannot_hold_is_refused_with_what_it_can(here):
    def card(rates, terms, paper="85x55mm"):
        return [
            "table",
            "a",
            f"--rates=1%..{rates}%",
            f"--terms=1..{terms}",
            "--paper",
            paper,
            "-o",
            "t.pdf",
        ]

    message = refusal(*card(5, 40))
    assert list(here.iterdir()) == []
    rows, columns, paper = re.search(
        r"(\d+) of its 40 rows.*?(\d+) of its 5 col.* on (a\d)", message
    ).groups()
    for fitting in (card(5, rows), card(columns, 40), card(5, 40, paper)):
        assert (command(*fitting).status, len(as_pages(here / "t.pdf"))) == (0, 1)
    refusal(*card(5, int(rows) + 1))
    assert "70 mm" in refusal("build", "damages", "--paper=a8", "-o", "b.pdf")


def test_a_book_of_one_table_can_be_a_card(here):
    bare = "title_page = false\ncontents = false\nnotation = false\n"
    table = 'rates = "5%"\nterms = "1..5"\n[[tables]]\ncolumns = ["a"]'
    (here / "b.toml").write_text(f'format = 1\ntitle = "Mine"\npaper = "a8"\n{bare}{table}')
    command("build", "b.toml", "-o", "b.pdf")
    (page,) = as_pages(here / "b.pdf")
    assert ("Mine" in page, len(re.findall(FIGURE, page))) == (True, 5)


@pytest.mark.parametrize("formulas", [["a"], ["a", "v^n"], ["P/a(n,i/2)"], ["P*a", "P*s"]])
def test_no_formulas_means_none(formulas):
    options = [*formulas, "--with=P=1,2", "--rates=5%", "--terms=1..2", "--no-formulas"]
    page = command("table", *options, "--format=html").out.replace("</style>", "").split("<body")
    assert "<math" not in page[1] and f"<title>{formulas[0]}" not in page[0]
    assert "$" not in command("table", *options, "--format=md").out
    assert ("P*s is headed 'Value 2'" in command("table", *options).err) == ("P*s" in formulas)


@pytest.mark.parametrize("ending", ["pdf", "tex", "html", "md", "txt", "xlsx"])
def test_the_users_words_are_text_in_every_format(here, ending):
    own = [f"--note={NOTE}", "--note==1+1", "--term-label=<Years>"]
    command("table", "a", "--rates=5%", "--terms=1..3", *own, "-o", f"t.{ending}")
    path, wanted = here / f"t.{ending}", [NOTE, "=1+1", "<Years>"]
    if ending == "xlsx":
        cells = [x for row in openpyxl.load_workbook(path).active for x in row]
        text = " ".join(x.value for x in cells if x.data_type == "s")
    elif ending in ("html", "md"):
        from markdown_it import MarkdownIt

        text = (
            MarkdownIt().render(path.read_text("utf-8"))
            if ending == "md"
            else path.read_text("utf-8")
        )
        wanted = [x.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;") for x in wanted]
    else:
        text = path.read_text("utf-8") if ending == "txt" else as_pages(path)[0]
    assert [x for x in wanted if "".join(x.split()) not in "".join(text.split())] == []


@pytest.mark.parametrize(
    ("kind", "points"), sweep(product(["book", "report", "article"], [12, 11, 10]))
)
def test_a_fragment_fits_a_manuscript_under_its_captions(here, kind, points):
    long = ["a", "s", "--rates=5%", "--terms=1..50", "--title=Annuities & €"]
    wide = ["a", "s", "--rates=1%..12%", "--terms=1..8", "--title=Wide"]
    command("table", *long, "--fragment", "-o", "at_five.tex")
    command("table", *wide, "--fragment", "-o", "wide.tex")
    packages = re.search(r"\\usepackage\{.*?\}", (here / "wide.tex").read_text("utf-8"))[0]
    heading = r"\clearpage\section{Rates}" if kind == "article" else r"\chapter{Rates}"
    (here / "main.tex").write_text(
        rf"\documentclass[{points}pt]{{{kind}}}{packages}\begin{{document}}\listoftables{heading}"
        r"\input{at_five}\input{wide} See \ref{tab:at_five}, \ref{tab:wide}, \ref{tab:wide-2}."
        r"\end{document}"
    )
    listed, *pages = (x for x in as_pages(here / "main.tex") if re.search(r"Table|See", x))
    assert re.findall(r"\d +(Annuities|Wide: \w+)", listed) == [
        "Annuities",
        "Wide: Present",
        "Wide: Accumulated",
    ]
    assert re.search(r"See (1\.)?1, (1\.)?2, (1\.)?3\.", pages[-1])
    assert len(re.findall(FIGURE, "".join(pages))) == 2 * 50 + 2 * 12 * 8
    assert "Rates" in pages[0] and "0.952381" in pages[0]
    for page in (x for x in pages if "i = 5%" in x):
        assert "Annuities" in page and "Accumulated" in page and "rounded once" in page


@pytest.mark.parametrize("ending", sample(["pdf", "tex"]))
@pytest.mark.parametrize("payments", sweep([36, 12, 48, 60, 81, 85, 86, 90, 96, 120], 36, 86))
def test_no_page_of_a_schedule_holds_only_a_chart_or_a_note(here, ending, payments):
    tablegen.schedule(amount=20000, rate="6%", per_year=12, n=payments).save(f"s.{ending}")
    rows = [
        len(re.findall(r"(?m)^ *\d+( +[\d,]+\.\d\d){4}", x)) for x in as_pages(here / f"s.{ending}")
    ]
    assert sum(rows) == payments and min(rows) >= 3


def set_article(here, *blocks):
    document = Document("T", (Section("x", (), blocks),), "article")
    (here / "t.pdf").write_bytes(as_pdf(document, Templates()))
    return here / "t.pdf"


def test_a_table_of_words_never_leaves_two_rows_on_a_page(here):
    table = Table((Column(("Name",), "label"),), ((("entry",),),) * 12)
    for lines in (27, 31, 37):
        pages = as_pages(set_article(here, *[Paragraph(("Text.",))] * lines, table))
        counts = [page.count("entry") for page in pages]
        assert sum(counts) == 12 and not {1, 2, 3} & set(counts)


def test_powers_of_ten_are_aligned_on_their_points(here):
    cells = ["1.25%", (math("1.8e-5%"),), (math("1.35e-12"),), "1.5"]
    pdf = set_article(here, Table((Column(("Error",)),), tuple((cell,) for cell in cells)))
    lefts = [x[0] for x in boxes(as_pages(pdf, "-bbox")[0]) if x[-1].startswith("1.")]
    assert len(lefts) == 4 and max(lefts) - min(lefts) < 1


def test_a_large_result_has_a_short_repr_and_prints_in_full():
    table = tablegen.table("s", rates="1%..30%", terms="1..100", places=1)
    assert len(repr(table).splitlines()) < 20
    assert "[100 rows, 31 columns" in repr(table)
    assert len(re.findall(r"\d\.\d\b", str(table))) == 3000
    assert table._repr_html_().count("<td") == 3000
