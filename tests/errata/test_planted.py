"""Tables of every layout and format, made from exact fractions, with errors planted in them."""

import csv
import io
import random
from fractions import Fraction

import openpyxl
import pytest
from support import BY_SUMS, rounded, seeds
from sweeps import sample

import tablegen

SEEDS = seeds(1, 2)
WORDS = {1: "Annually", 2: "Half-yearly", 4: "Quarterly", 12: "Monthly"}


class Value(str):
    """A cell that holds a value, and not a key."""


class Maker:
    def __init__(self, seed):
        self.random = chance = random.Random(seed)
        self.places = chance.choice([4, 5, 6])
        self.rule = chance.choice(["half-up", "half-up", "down"])
        first, step = chance.randint(4, 24), chance.choice([1, 2, 4])
        self.rates = [Fraction(first + step * k, 400) for k in range(6)]
        self.terms = [*range(1, chance.randint(11, 21)), 25, 30, 40, 50]
        self.functions = chance.sample(sorted(BY_SUMS), 3)
        self.style = chance.choice(["{:g}%", "{:.2f} %", "{:g}", "decimal"])
        self.term = chance.choice(["n", "Years", "PERIOD", "Dauer"])

    def rate(self, i):
        return f"{float(i):g}" if self.style == "decimal" else self.style.format(float(i * 100))

    def value(self, function, n, i):
        return Value(rounded(BY_SUMS[function](n, i), self.places, self.rule))

    def across(self, rates):
        f = self.functions[0]
        body = [[str(n), *(self.value(f, n, i) for i in rates)] for n in self.terms]
        return [[self.term, *map(self.rate, rates)], *body]

    def at_one_rate(self, i):
        body = [[str(n), *(self.value(f, n, i) for f in self.functions)] for n in self.terms]
        return [[self.term, "First", "Second", "Third"], *body]

    def rates_across(self):
        return self.across(self.rates)

    def rates_down(self):
        return [list(row) for row in zip(*self.rates_across(), strict=True)]

    def term_at_both_edges(self):
        return [[*row, row[0]] for row in self.rates_across()]

    def stacked(self):
        return [*self.across(self.rates[:4]), [], *self.across(self.rates[4:])]

    def functions_across(self):
        return [[f"Interest at {float(self.rates[0] * 100):g}%"], *self.at_one_rate(self.rates[0])]

    def rate_not_given(self):
        return self.at_one_rate(self.rates[0])

    def folded(self):
        head, *body = self.at_one_rate(self.rates[0])
        half = len(body) // 2
        return [head + head, *(a + b for a, b in zip(body[:half], body[half:], strict=False))]

    def side_by_side(self):
        left, right = (self.at_one_rate(i) for i in self.rates[:2])
        rates = [x for i in self.rates[:2] for x in ("", f"{float(i * 100):g}%", "", "")]
        return [rates, *(a + b for a, b in zip(left, right, strict=True))]

    def a_cell_a_row(self):
        f = self.functions[0]
        body = [[self.rate(i), str(n), self.value(f, n, i)] for i in self.rates for n in self.terms]
        return [["Rate", self.term, "Factor"], *body]

    def rate_in_a_column(self):
        place, name = self.random.randint(0, 4), self.random.choice(["rate", "i", "Satz"])
        rows = [self.at_one_rate(self.rates[0])[0]]
        rows[0].insert(place, name)
        for i in self.rates[:3]:
            rows += [[*x[:place], self.rate(i), *x[place:]] for x in self.at_one_rate(i)[1:]]
        return rows

    def frequencies_in_words(self):
        def factor(i, m):
            value = float(i) / (m * ((1 + float(i)) ** (1 / m) - 1)) if m > 1 else 1
            return Value(rounded(value, self.places, self.rule))

        rates = [Fraction(k, 200) for k in range(3, 23)]
        body = [[self.rate(i), *(factor(i, m) for m in WORDS)] for i in rates]
        return [["Interest rate", *WORDS.values()], *body]


def spoil(text, kind):
    """The spoilt cell, or None where this kind of slip would not show, or could be another."""
    whole, fraction = text.split(".")
    first, second, rest = fraction[0], fraction[1], fraction[2:]
    if kind == "swapped digits":
        return f"{whole}.{second}{first}{rest}" if first != second else None
    if kind == "a wrong digit":
        return f"{whole}.{first}{(int(second) + 5) % 10}{rest}"
    if kind == "a lost digit":
        return f"{whole}.{second}{rest}" if first not in (second, "0") and rest.strip("0") else None
    if kind == "an extra digit":
        return f"{whole}.{first}{first}{second}{rest}" if first not in (second, "0") else None
    if kind == "a slipped point":
        return f"{int(whole + first)}.{second}{rest}"
    return text[:2] + text[2:].replace("0", "O", 1) if "0" in text[2:] else None


KINDS = [
    "swapped digits",
    "a wrong digit",
    "a lost digit",
    "an extra digit",
    "a slipped point",
    "a letter for a digit",
]


def plant(rows, chance):
    """Each kind once, in different rows."""
    cells = [
        (r, c) for r, row in enumerate(rows) for c, x in enumerate(row) if isinstance(x, Value)
    ]
    chance.shuffle(cells)
    planted = {}
    for kind in KINDS:
        for r, c in cells:
            apart = all(r != row and (c != column or len(rows[r]) < 7) for row, column in planted)
            spoilt = spoil(rows[r][c], kind)
            if apart and spoilt and not any(spoilt in row for row in rows):
                planted[r, c] = (spoilt, rows[r][c], kind)
                rows[r][c] = Value(spoilt)
                break
    return planted


def delimited(rows, mark, encoding="utf-8"):
    text = io.StringIO()
    csv.writer(text, delimiter=mark).writerows(rows)
    return text.getvalue().encode(encoding)


def workbook(rows):
    book, file = openpyxl.Workbook(), io.BytesIO()
    sheet = book.create_sheet("Factors")
    for r, row in enumerate(rows, 1):
        for c, text in enumerate(row, 1):
            cell = sheet.cell(r, c, text)
            if text.replace(".", "", 1).isdigit():
                cell.value = float(text)
                if isinstance(text, Value):
                    cell.number_format = "0." + "0" * len(text.partition(".")[2])
    book.save(file)
    return file.getvalue()


def lines(rows, form):
    return "\n".join(map(form, rows)).encode()


FORMATS = {
    "csv": lambda rows: delimited(rows, ","),
    "tsv": lambda rows: delimited(rows, "\t", "utf-16"),
    "german": lambda rows: delimited(
        [[x.replace(".", ",") for x in r] for r in rows], ";", "cp1252"
    ),
    "xlsx": workbook,
    "html": lambda rows: b"<table>" + lines(rows, lambda r: "<tr><td>" + "<td>".join(r)),
    "md": lambda rows: lines(rows, lambda r: f"| {' | '.join(r)} |" if r else ""),
    "txt": lambda rows: lines(rows, lambda r: "".join(x.rjust(16) for x in r)),
}
LAYOUTS = [
    "rates_across",
    "rates_down",
    "term_at_both_edges",
    "stacked",
    "functions_across",
    "rate_not_given",
    "folded",
    "side_by_side",
    "a_cell_a_row",
    "rate_in_a_column",
    "frequencies_in_words",
]


@pytest.mark.parametrize("seed", sample(SEEDS))
@pytest.mark.parametrize("form", FORMATS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_finds_every_planted_error_and_nothing_else(layout, form, seed, tmp_path):
    maker = Maker(f"{layout} {form} {seed}")
    rows = getattr(maker, layout)()
    planted = plant(rows, maker.random)
    path = tmp_path / "table"
    path.write_bytes(FORMATS[form](rows))

    errata = tablegen.check(path)

    found = {
        (x["row"] - 1, x["column"] - 1): (x["printed"].replace(",", "."), x["correct"], x["cause"])
        for x in errata.findings
    }
    assert len(planted) >= 4
    assert found == planted
    assert {x["severity"] for x in errata.findings} == {"error"}
    assert errata.cells == sum(isinstance(x, Value) for row in rows for x in row)
    assert errata.rounding == maker.rule
    assert errata.data()["unchecked"] == errata.data()["unreadable"] == []
