"""Handouts, paper sizes and long PDFs."""

import re
from fractions import Fraction

import pypdf
import pytest
from support import ROOT, annuity, command, compile_latex, pdf_text, refusal, rounded
from sweeps import sample, sweep

from tablegen.render import long_pdf

HANDOUT = ROOT / "examples/handout.toml"


def pages_of(path):
    pdf = compile_latex(path) if path.suffix == ".tex" else path
    return pdf_text(pdf).split("\f")[:-1]


def figures(text):
    return re.findall(r"[0-9]+\.[0-9]{4,}", text)


@pytest.mark.parametrize("ending", ["pdf", "tex"])
@pytest.mark.parametrize(
    ("paper", "points"), sweep([("A5", (420, 595)), ("a4", (595, 842)), ("6x9in", (432, 648))])
)
def test_a_handout_is_one_file_of_three_pages(ending, paper, points, here):
    assert command("build", HANDOUT, "--paper", paper, "-o", f"exam.{ending}").status == 0
    assert [x.name for x in here.iterdir()] == [f"exam.{ending}"]
    pages = pages_of(here / f"exam.{ending}")
    assert [(len(figures(x)), x.count("rounded once")) for x in pages] == [(206, 1)] * 3
    assert "Financial Mathematics 1" in pages[0]
    assert tuple(map(round, pypdf.PdfReader("exam.pdf").pages[0].mediabox[2:])) == points


@pytest.mark.parametrize("ending", ["pdf", "tex"])
def test_a_table_of_words_runs_on_where_the_paper_is_small(ending, here):
    columns = [f"{x}/{y}" for x, y in ("FP", "PF", "AF", "AP", "FA", "PA", "AG", "PG")]
    (here / "b.toml").write_text(
        f'format = 1\nrates = "5%"\nterms = "1"\n[[tables]]\ncolumns = {columns}'
    )
    command("build", "b.toml", "--paper=a6", "--language=fr", "-o", f"b.{ending}")
    assert ["Signification" in x for x in pages_of(here / f"b.{ending}")[2:4]] == [True, True]


def test_one_file_holds_one_book(here):
    assert "one book" in refusal("build", "-o", "all.pdf")
    assert "FILE.tex" in refusal("build", HANDOUT, "--fragment")
    assert list(here.iterdir()) == []


@pytest.mark.parametrize("ending", ["pdf", "tex"])
def test_narrow_tables_stand_side_by_side_and_none_is_split(ending, here):
    command("table", "a", "s", "--rates=1%..6%", "--terms=1..45", "--places=4", "-o", f"t.{ending}")
    pages = pages_of(here / f"t.{ending}")
    assert [(len(figures(x)), x.count("rounded once")) for x in pages] == [(270, 1)] * 2


def test_a_fragment_states_its_rule_once_on_each_page(here):
    for name, rates, terms in (("short", "1%..4%", "1..5"), ("long", "5%", "1..100")):
        grid = [f"--rates={rates}", f"--terms={terms}", "--fragment"]
        command("table", "a", "s", "Ia", "Is", *grid, "-o", f"{name}.tex")
    (here / "main.tex").write_text(
        r"\documentclass{article}\usepackage{array,booktabs,graphicx,longtable,hyperref}"
        r"\begin{document}\input{short}\input{long}\input{short}\end{document}"
    )
    pages = pages_of(here / "main.tex")
    assert [x.count("rounded once") for x in pages] == [1] * len(pages)
    assert len(figures("".join(pages))) == 4 * (2 * 20 + 100)


@pytest.mark.parametrize("opening", sample(["", "contents = false\ntitle_page = false\n"]))
def test_a_pdf_set_in_parts_reads_as_one(opening, here, monkeypatch):
    (here / "b.toml").write_text(
        f'format = 1\n{opening}rates = "1%..4%"\nterms = "1..20"\n[[tables]]\ncolumns = ["a"]\n'
        '[[tables]]\ntitle = "Long"\nrates = "5%"\nterms = "1..400"\ncolumns = ["a"]'
    )
    monkeypatch.setattr(long_pdf, "PART_CELLS", 300)
    assert command("build", "b.toml", "-o", "b.pdf").status == 0
    pages, reader = pages_of(here / "b.pdf"), pypdf.PdfReader("b.pdf")
    cells = [(n, k) for k in range(1, 6) for n in range(1, 401 if k == 5 else 21)]
    assert figures("".join(pages)) == [rounded(annuity(n, Fraction(k, 100)), 6) for n, k in cells]
    assert [x.split()[-1] for x in pages[1:]] == [str(k) for k in range(2, len(pages) + 1)]
    first = 1 if opening else 3
    marks = [mark for group in reader.outline if isinstance(group, list) for mark in group]
    assert [(x.title, reader.get_destination_page_number(x)) for x in marks] == [
        (f"{k + 1}%", first + k) for k in range(5)
    ]
    if not opening:
        assert re.findall(r"%[ .]+([0-9]+)", pages[1]) == ["4", "5", "6", "7", "8"]
        targets = {x.get_object()["/Dest"][0].idnum for x in reader.pages[1]["/Annots"]}
        assert targets == {reader.pages[k].indirect_reference.idnum for k in range(2, 8)}


def test_a_character_that_no_font_has_is_named(here):
    # The character is for private use, so no font on any machine is likely to have it.
    assert "U+10FFF0" in command("table", "a", "--title", "x \U0010fff0", "-o", "t.pdf").err
    assert command("table", "a", "--title", "Таблица δ Łódź €", "-o", "t.pdf").err == ""
