"""Every number of a book, read back from each format."""

import csv
import html
import re
import shutil
from fractions import Fraction

import openpyxl
import pypdf
import pytest
from support import BY_SUMS, command, compile_latex, pdf_text, rounded
from sweeps import sample, sweep

from tablegen.books.presets import PRESETS

TITLE = r"R&D <b>5%</b> #1 $x_ \input{x} =1+1"
COLUMNS = {"(1+i)^n": 5, "a": 4, "Ia": 20, "1/a": 6}
RATES, TERMS = [Fraction(-1, 50), Fraction(3, 80), Fraction(1, 4)], range(1, 71)
LISTED = ", ".join(
    f"{{ formula = '{x}', places = {p}, label = '=1+1' }}" for x, p in COLUMNS.items()
)
BOOK = f"""format = 1
title = '{TITLE}'
subtitle = "Zürich, São Paulo, Łódź: 5 € ~ ^ {{}} \\"q\\" -- @x *y* // z"
preface = '{TITLE}'
paper = "letter"
rates = "-2%, 3.75%, 25%"
terms = "1..70"
[[tables]]
title = "../../up"
columns = [{LISTED}]
"""
EXPECTED = [rounded(BY_SUMS[x](n, i), p) for i in RATES for n in TERMS for x, p in COLUMNS.items()]


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    folder = tmp_path_factory.mktemp("book")
    (folder / "Book.toml").write_text(BOOK, encoding="utf-8")
    outcome = command("build", folder / "Book.toml", "--no-report", "-o", folder / "a" / "out")
    assert outcome.status == 0
    assert [x.name for x in (folder / "a").iterdir()] == ["out"]
    return folder / "a" / "out" / "book"


def figures(text):
    return re.findall(r"[0-9]+\.[0-9]{3,}", text)


def rows_of(pdf):
    """The values of each row, after its term, in the order of pages and then of terms."""
    found = []
    for page in pdf_text(pdf).split("\f"):
        rows = re.findall(r"(?<!\S)([0-9]+)((?: +[0-9]+\.[0-9]+){4})", page)
        found += [x for _, row in sorted(rows, key=lambda row: int(row[0])) for x in row.split()]
    return found


def test_html(book):
    pages = [(book / f"up-{x}.html").read_text(encoding="utf-8") for x in ("minus-2", "3.75", "25")]
    assert [x for page in pages for x in re.findall("<td>([^<]*)</td>", page)] == EXPECTED
    assert html.escape(TITLE) in pages[0]
    assert "<b>" not in pages[0] + (book.parent / "index.html").read_text(encoding="utf-8")


def test_csv(book):
    rows = list(csv.DictReader((book / "book.csv").read_text().splitlines()))
    values = {(x["formula"], Fraction(x["i"]), int(x["n"])): x["value"] for x in rows}
    assert [values[x, i, n] for i in RATES for n in TERMS for x in COLUMNS] == EXPECTED
    assert len(rows) == len(EXPECTED)


def test_xlsx(book):
    *sheets, about = openpyxl.load_workbook(book / "book.xlsx").worksheets
    cells = [x for sheet in sheets for row in sheet["B4:E73"] for x in row]
    shown = [
        x.value if x.data_type == "s" else f"{x.value:.{len(x.number_format) - 2}f}" for x in cells
    ]
    assert shown == EXPECTED
    assert [x.data_type for x in cells[:4]] == ["n", "n", "s", "n"]
    assert (sheets[0].freeze_panes, about["A1"].value) == ("B4", TITLE)
    assert (sheets[0]["B2"].value, sheets[0]["B2"].data_type) == ("=1+1", "s")
    assert "stored as text" in sheets[0].cell(sheets[0].max_row, 1).value


def test_pdf(book):
    assert rows_of(book / "book.pdf") == EXPECTED
    text, reader = pdf_text(book / "book.pdf"), pypdf.PdfReader(book / "book.pdf")
    assert TITLE in text
    assert 'Zürich, São Paulo, Łódź: 5 € ~ ^ {} "q" -- @x *y* // z' in text
    assert reader.metadata.title == TITLE
    assert list(reader.pages[0].mediabox) == [0, 0, 612, 792]
    assert [x.title for x in reader.outline[-1]] == ["-2%", "3.75%", "25%"]
    assert all("half-up" in page for page in text.split("\f")[:-1])


@pytest.mark.parametrize("engine", sweep(["pdflatex", "lualatex"]))
def test_compiled_latex(book, engine, tmp_path):
    pdf = compile_latex(tmp_path / shutil.copy(book / "book.tex", tmp_path), engine)
    assert rows_of(pdf) == EXPECTED
    assert r"R&D<b>5%</b>#1$x" in "".join(pdf_text(pdf).split())


@pytest.mark.parametrize("name", sweep([*PRESETS, "report"], "accounting", "actuarial", "report"))
def test_presets_compile_with_no_overfull_box_and_match_their_pdf(site, name, tmp_path):
    folder = shutil.copytree(site / name, tmp_path / name)
    compiled = compile_latex(folder / f"{name}.tex")
    ours, theirs = (pdf_text(x) for x in (site / name / f"{name}.pdf", compiled))
    if name == "report":
        assert all(x in ours and x in theirs for x in ("8.9049%", "0.0449808", "19.474356"))
    else:
        decimals = [sorted(re.findall(r"[0-9]\.[0-9]{2,}(?![0-9%])", x)) for x in (ours, theirs)]
        assert decimals[0] == decimals[1] != []
        assert ours.count("\f") == theirs.count("\f")


def test_an_actuarial_rate_fits_one_page_with_its_constants(site):
    pages = pdf_text(site / "actuarial" / "actuarial.pdf").split("\f")[3:-1]
    assert [len(figures(page)) for page in pages] == [55 * 7 + 23] * 19


@pytest.mark.parametrize("ending", ["pdf", "tex"])
@pytest.mark.parametrize(
    ("rates", "places", "options"),
    sample([(60, 4, []), (5, 30, ["--paper=letter", "--landscape"]), (1, 400, [])]),
)
def test_nothing_is_clipped(rates, places, options, ending, here):
    grid = [f"--rates=1%..{rates}%", "--terms=1..12", f"--places={places}", *options]
    assert command("table", "a", *grid, "-o", f"wide.{ending}").status == 0
    pdf = compile_latex(here / "wide.tex") if ending == "tex" else here / "wide.pdf"
    text = pdf_text(pdf)
    if places > 100:
        text = re.sub(r"\n +(?=[0-9]{9})", "", re.sub(r"\n+", "\n", text))
    cells = [
        rounded(BY_SUMS["a"](n, Fraction(k, 100)), places)
        for k in range(1, rates + 1)
        for n in range(1, 13)
    ]
    assert sorted(figures(text)) == sorted(cells)
    boxes = pdf_text(pdf, "-bbox")
    width = float(re.search(r'page width="([0-9.]+)', boxes)[1])
    assert max(map(float, re.findall(r'xMax="([0-9.]+)', boxes))) < width - 45


def test_long_titles_labels_and_formulas_stay_on_the_page(here):
    word, formula = "Donaudampfschifffahrt" * 4, "+".join(f"a(n+{k})*v^2" for k in range(30))
    (here / "long.toml").write_text(
        f"""format = 1\norientation = "landscape"\nrates = "5%"\nterms = "1..30"\nm = "2,4"
        [[tables]]\ntitle = "{word} {word}"\nconstants = ["d"]
        columns = [{{ formula = "a_m", label = "{word}" }}, "{formula}"]"""
    )
    assert command("build", "long.toml", "--no-report").status == 0
    folder = here / "output" / "long"
    ours = pdf_text(folder / "long.pdf")
    theirs = pdf_text(compile_latex(folder / "long.tex"))
    assert len(figures(ours)) == len(figures(theirs)) == 3 * 30 + 1


def test_a_fragment_goes_into_a_users_document(here):
    for name, formula in (("one", "adue"), ("two", "sbar")):
        command("table", formula, "--rates=1%..9%", "--fragment", "-o", f"{name}.tex")
    packages = r"\documentclass{article}\usepackage{array,booktabs,graphicx,longtable}"
    (here / "main.tex").write_text(
        packages + r"\begin{document}\input{one}\input{two}\end{document}"
    )
    assert len(figures(pdf_text(compile_latex(here / "main.tex")))) == 2 * 9 * 30


def test_decimal_commas_and_grouping(here):
    book = 'format = 1\ndecimal_mark = ","\ngrouping = "."\nrates = "12.5%"\nterms = "60"\n'
    (here / "de.toml").write_text(book + '[[tables]]\ncolumns = ["(1+i)^n"]\nplaces = 2')
    command("build", "de.toml", "--no-report")
    assert rounded(Fraction(9, 8) ** 60, 2) == "1172.60"
    page = (here / "output/de/rate-12.5.html").read_text(encoding="utf-8")
    for text in (
        page,
        pdf_text(here / "output/de/de.pdf"),
        (here / "output/de/de.tex").read_text(),
    ):
        assert "1.172,60" in text
        assert "12,5" in text
