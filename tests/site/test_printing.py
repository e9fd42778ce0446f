"""Pages printed from Chromium, with the PDF's figures held to the CSV's."""

import csv
import ctypes
import re
from collections import Counter
from fractions import Fraction
from itertools import product

import pypdfium2
import pytest
from pypdfium2 import raw
from support import BY_SUMS, command, pdf_text, rounded
from sweeps import sample, sweep

from tablegen.books.presets import PRESETS

PAPERS = list(product(["A4", "Letter"], [False, True]))
FIGURE = re.compile(r"(?<![\d.])−?[\d,]+\.\d{2,}(?![\d%])")
HEADS = re.compile(r"^ *(𝑛|𝑖|𝑚|Rate|Constant|Formula)\b", re.MULTILINE)


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(here):
    """`printed` writes its file there."""


def printed(page, paper="A4", landscape=False):
    """The text of each sheet, and the least size in points of any decimal point."""
    sizes, matrix = [], raw.FS_MATRIX()
    page.pdf(path="printed.pdf", format=paper, landscape=landscape)
    with pypdfium2.PdfDocument("printed.pdf") as pdf:
        for text in (sheet.get_textpage() for sheet in pdf):
            letters = "".join(
                chr(raw.FPDFText_GetUnicode(text, k)) for k in range(text.count_chars())
            )
            for point in re.finditer(r"\.(?=\d\d)", letters):
                raw.FPDFText_GetMatrix(text, point.start(), ctypes.byref(matrix))
                sizes.append(raw.FPDFText_GetFontSize(text, point.start()) * matrix.a)
    sheets = pdf_text("printed.pdf", "-layout").split("\f")[:-1]
    return sheets, min(sizes, default=8)


def figures(sheets):
    found = FIGURE.findall(" ".join(sheets))
    return Counter(x.replace(",", "").replace("−", "-") for x in found)


@pytest.mark.parametrize(
    ("book", "paper"),
    sweep(product(PRESETS, PAPERS), ("accounting", PAPERS[0]), ("damages", PAPERS[3])),
)
def test_every_figure_of_a_preset_is_printed_under_its_heads(site, new_page, book, paper):
    page, found = new_page(java_script_enabled=False), Counter()
    title = re.search('title = "(.*)"', PRESETS[book].read_text("utf-8"))[1]
    for path in sorted((site / book).glob("*.html")):
        page.goto(path.as_uri())
        sheets, size = printed(page, *paper)
        assert all(title in sheet for sheet in sheets), path.name
        assert all(HEADS.search(sheet) for sheet in sheets if figures([sheet])), path.name
        assert size >= 7.95, path.name
        found += figures(sheets)
    with (site / book / f"{book}.csv").open() as file:
        values = [row["value"] for row in csv.DictReader(file) if row["value"]]
    if 'grouping = " "' in PRESETS[book].read_text("utf-8"):
        # In a PDF's text, the space between thousands cannot be told from that between columns.
        values = [re.sub(r"^\d+(?=\d{3}\.)", "", x) for x in values]
    assert found == Counter(values)


@pytest.mark.parametrize(
    ("rates", "places", "options"), sample([(45, 4, []), (4, 30, []), (45, 4, ["--fragment"])])
)
def test_a_one_off_table_is_printed_whole(here, new_page, rates, places, options):
    grid = [f"--rates=1%..{rates}%", "--terms=1..12", f"--places={places}", "--title=Our own"]
    command("table", "a", *grid, *options, "-o", "t.html")
    (here / "t.html").write_text((here / "t.html").read_text("utf-8"), "utf-8-sig")
    page = new_page()
    page.goto((here / "t.html").as_uri())
    sheets, size = printed(page)
    cells = product(range(1, 13), (Fraction(k, 100) for k in range(1, rates + 1)))
    assert figures(sheets) == Counter(rounded(BY_SUMS["a"](n, i), places) for n, i in cells)
    assert size >= 7.95
    assert options or all("Our own" in sheet for sheet in sheets)


def test_a_computed_row_is_printed_whole(site, new_page):
    page = new_page()
    page.goto(
        (site / "valuation/index.html").as_uri() + "?table=years-purchase-single-rate&term=120"
    )
    page.locator(".computed[aria-busy=false]").wait_for()
    rates = [*(Fraction(k, 200) for k in range(4, 21)), *(Fraction(k, 100) for k in range(11, 16))]
    sheets, size = printed(page)
    assert figures(sheets) == Counter(rounded(BY_SUMS["a"](120, i), 4) for i in rates)
    assert size >= 7.95
    assert page.locator(".computed table").count() == 1


def test_a_program_that_reads_a_split_table_finds_each_figure_once(here):
    command("table", "a", "--rates=1%..30%", "--terms=1..5", "-o", "t.html")
    assert command("check", "t.html", "--format=json").json()["cells"] == 150
