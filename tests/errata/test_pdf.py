"""PDFs: our own, with errors planted before they are typeset, and those of other programs."""

import csv
import random
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pypdf
import pytest
import typst
from support import BY_SUMS, command, compile_latex, refusal, rounded, seeds
from sweeps import sample

import tablegen
from tablegen.books.presets import PRESETS
from tablegen.document import Table
from tablegen.render import printing

pytestmark = pytest.mark.usefixtures("here")


@pytest.mark.parametrize("preset", sample(sorted(PRESETS)))
def test_every_cell_of_our_books_is_checked_and_right(site, preset):
    errata = tablegen.check(site / preset / f"{preset}.pdf")
    with (site / preset / f"{preset}.csv").open(encoding="utf-8", newline="") as file:
        values = [row for row in csv.DictReader(file) if row["value"]]
    assert (errata.clean, errata.cells) == (True, len(values)), errata


@pytest.mark.parametrize(
    ("arguments", "cells"),
    [
        ("s --rates=10%..50%:10% --terms=1..100 --digits=4", 500),
        ("sbar sdue_m Iabar --rates=2%,3% --terms=1..10 --m=4 --places=2", 60),
        ("abar (a+adue)/2 a*sqrt(1+i) --rates=1% --terms=1..30 --places=3", 90),
        ("Ga --with=g=0%..3% --rates=5%,6% --terms=1..10", 80),
        ("i/i_m delta d --rates=1%..9% --m=2,4 --rounding=down", 36),
        ("a abar --rates=3%,4% --terms=1..8 --rate-kind=force --digits=7", 32),
        ("(1+i)^n --rates=5% --terms=1..6 --places=5 --rounding=half-even --language=de", 6),
    ],
)
def test_our_own_tables_check_clean(arguments, cells):
    assert command("table", *arguments.split(), "-o", "ours.pdf").status == 0
    errata = tablegen.check("ours.pdf")
    assert (errata.clean, errata.cells) == (True, cells), errata


def spoilt(table, chance, planted):
    """With a wrong digit in one cell, and in one of its panel's."""
    rows = [list(row) for row in table.rows]
    numbers = [k for k, column in enumerate(table.columns) if column.kind == "number"]
    if numbers:
        row, column = chance.choice(rows[:-1]), chance.choice(numbers)
        right, back = row[column], chance.choice([1, 2])
        at = len(right) - back
        row[column] = f"{right[:at]}{(int(right[at]) + chance.randint(2, 8)) % 10}{right[at + 1 :]}"
        planted.append(right)
    panel = table.panel and spoilt(table.panel, chance, planted)
    return replace(table, rows=tuple(map(tuple, rows)), panel=panel)


@pytest.mark.parametrize("seed", seeds(1))
@pytest.mark.parametrize("preset", sample(sorted(PRESETS)))
def test_every_error_planted_in_our_books_is_found(preset, seed, monkeypatch):
    chance, planted, as_pdf = random.Random(seed), [], printing.as_pdf

    def with_errors(document, *rest):
        sections = [
            replace(
                x,
                blocks=tuple(
                    spoilt(y, chance, planted) if isinstance(y, Table) else y for y in x.blocks
                ),
            )
            for x in chance.sample(document.sections, min(4, len(document.sections)))
        ]
        return as_pdf(replace(document, sections=tuple(sections)), *rest)

    monkeypatch.setattr(printing, "as_pdf", with_errors)
    assert command("build", preset, "-o", "book.pdf").status == 0
    errata = tablegen.check("book.pdf")
    assert sorted(x["correct"] for x in errata.findings) == sorted(planted) != []
    assert errata.data()["unchecked"] == []


def rows(function, rates, terms, wrong):
    body = [
        [str(n), *(rounded(BY_SUMS[function](n, Fraction(k, 100)), 4) for k in rates)]
        for n in terms
    ]
    body[wrong][1] = body[wrong][1][:-2] + "99"
    return [["n", *(f"{k}%" for k in rates)], *body]


def typeset(source):
    Path("table.typ").write_text(source)
    typst.compile("table.typ", "table.pdf")
    return tablegen.check("table.pdf")


def in_typst(body):
    cells = ",".join(f"[{x}]" for row in body for x in row)
    return f"table(columns: {len(body[0])}, align: right, {cells})"


@pytest.mark.parametrize("turn", [0, 90, 180, 270])
def test_the_wrong_cell_is_marked_however_the_page_is_turned(turn):
    body = rows("a", (3, 4, 5), range(1, 11), 4)
    body[5][1] = '#link("cell")[4.5799]'  # The link's rectangle shows where the cell is.
    errata = typeset(f"Cover #pagebreak() #rotate({turn}deg, reflow: true, {in_typst(body)})")
    assert [(x["page"], x["printed"], x["correct"]) for x in errata.findings] == [
        (2, "4.5799", "4.5797")
    ]
    assert command("check", "table.pdf", "-o", "marked.pdf").status == 1
    before, after = (pypdf.PdfReader(x).pages for x in ("table.pdf", "marked.pdf"))
    assert [x.extract_text() for x in after] == [x.extract_text() for x in before]
    link, mark = (x.get_object() for x in after[1]["/Annots"])
    assert "Should be 4.5797" in mark["/Contents"]
    assert all(abs(x - y) < 5 for x, y in zip(link["/Rect"], mark["/Rect"], strict=True))


def in_latex(body, environment="tabular"):
    lines = "\\\\\n".join(" & ".join(row).replace("%", "\\%") for row in body)
    return f"\\begin{{{environment}}}{{{'r' * len(body[0])}}}{lines}\\end{{{environment}}}\n\n"


def test_latex_with_prose_two_columns_and_a_table_over_the_page():
    prose = "At 5\\% a year, 1 grows to 1.05 and then to 1.1025; see page 12.\n\n"
    tables = [
        f"\\subsection*{{{title}}}" + in_latex(rows(function, (3, 4, 5), range(1, last), 4))
        for title, function, last in [
            ("Present value of 1", "v^n", 19),
            ("Future value of 1", "(1+i)^n", 16),
            ("Annuity due", "adue", 12),
            ("Ordinary annuity", "a", 21),
        ]
    ]
    long = in_latex(rows("s", (6, 7), range(1, 71), 60), "longtable")
    text = f"{prose}{tables[0]}{tables[1]}\\newpage {tables[2]}{prose}{tables[3]}\\onecolumn {long}"
    Path("table.tex").write_text(
        "\\documentclass[twocolumn]{article}\\usepackage{longtable}"
        f"\\begin{{document}}\\raggedright {text}\\end{{document}}"
    )
    errata = tablegen.check(compile_latex(Path("table.tex").resolve()))
    assert sorted((x["formula"], x["n"]) for x in errata.findings) == sorted(
        [("v^n", "5"), ("(1+i)^n", "5"), ("adue", "5"), ("a", "5"), ("s", "61")]
    )
    assert (errata.cells, errata.data()["unchecked"]) == (3 * (18 + 15 + 11 + 20) + 140, [])


def test_a_scan_is_said_to_be_one():
    from PIL import Image

    Image.new("L", (300, 400), 200).save("scan.png")
    picture = '#image("scan.png", width: 100%)'
    with pytest.raises(tablegen.TablegenError, match="scan"):
        typeset(picture)
    errata = typeset(f"#{in_typst(rows('a', (3, 4), range(1, 9), 2))} #pagebreak() {picture}")
    assert errata.data()["scanned_pages"] == [2]
    assert "Left out: 1 scanned page" in errata.verdict


def test_a_damaged_file():
    Path("table.pdf").write_bytes(b"%PDF-1.4\nnothing more")
    assert "not a PDF that can be read" in refusal("check", "table.pdf")


def test_places_in_groups_of_four():
    values = ((n, rounded(BY_SUMS["s"](n, Fraction(3, 100)), 8)) for n in range(1, 13))
    errata = typeset(f"#{in_typst([['n', '3%'], *([n, f'{x[:-4]} {x[-4:]}'] for n, x in values)])}")
    assert (errata.clean, errata.cells, errata.rounding) == (True, 12, "half-up")
