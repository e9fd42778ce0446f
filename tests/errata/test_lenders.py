"""Sound schedules under many lenders' habits get no finding, and a wrong digit in them is found."""

import csv
import math
import random
from datetime import date, timedelta
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from support import rounded, seeds
from sweeps import only_in_ci

import tablegen

pytestmark = pytest.mark.usefixtures("here")


def to(places, rule="half-up"):
    return lambda x: float(rounded(Fraction(repr(round(float(x), 9))), places, rule))


def single(x):
    return float(np.float32(x))


CENTS = to(2)
# What is done to the rate, the payment's factor, the payment, the interest and the balance.
HABITS = {
    "whole cents": {"payment": CENTS, "interest": CENTS},
    "exact balance": {"payment": CENTS},
    "nothing rounded": {},
    "exact payment": {"interest": CENTS},
    "payment rounded up": {"payment": to(2, "up"), "interest": CENTS},
    "payment in whole sums": {"payment": to(0, "up"), "interest": CENTS},
    "interest truncated": {"payment": CENTS, "interest": to(2, "down")},
    "interest rounded up": {"payment": CENTS, "interest": to(2, "up")},
    "ties to even": {"payment": CENTS, "interest": to(2, "half-even")},
    "single precision": dict.fromkeys(("rate", "payment", "interest", "balance"), single),
    "single precision in cents": {
        "rate": single,
        "payment": CENTS,
        "interest": CENTS,
        "balance": single,
    },
    "four-place payment": {"payment": to(4)},
    "four-place payment, interest in cents": {"payment": to(4), "interest": CENTS},
    "four places throughout": {"payment": to(4), "interest": to(4)},
    "three-place interest": {"payment": CENTS, "interest": to(3)},
    "rounded factor": {"factor": to(5)},
    "rounded factor, in cents": {"factor": to(5), "payment": CENTS, "interest": CENTS},
    "six-place rate": {"rate": to(6), "payment": CENTS, "interest": CENTS},
    "eight-place rate": {"rate": to(8), "payment": CENTS},
    "balance rounded": {"balance": CENTS},
    "whole sums shown": {"shown": 0},
    "truncated when shown": {"payment": CENTS, "rule": "down"},
    "unrounded when shown": {"shown": None},
    "no final adjustment": {"payment": CENTS, "interest": CENTS, "settles": False},
    "days over 365": {"payment": CENTS, "interest": CENTS, "basis": 365},
    "days over 360": {"payment": CENTS, "basis": 360},
}
LAYOUTS = [
    "n payment interest principal balance",
    "date opening payment principal interest balance",
    "n date interest principal balance",
    "n opening interest payment balance so_far",
]


def schedule(chance, habit):
    def done(step, value):
        return habit.get(step, float)(value)

    count, yearly = chance.choice([12, 24, 36, 60, 120, 360]), chance.randint(16, 120) / 800
    owed = chance.choice([chance.randint(2, 60) * 1000, chance.randint(60, 600) * 1000])
    rate, day = done("rate", yearly / 12), date(2025, chance.randint(1, 12), 15)
    payment = done("payment", owed * done("factor", rate / (1 - (1 + rate) ** -count)))
    names = chance.choice(LAYOUTS[1:3] if "basis" in habit else LAYOUTS).split()
    rows, so_far = [], 0
    for n in range(1, count + 1):
        following = (day + timedelta(31)).replace(day=15)
        share = yearly * (following - day).days / habit["basis"] if "basis" in habit else rate
        interest = done("interest", owed * share)
        paid = owed + interest if n == count and habit.get("settles", True) else payment
        left, so_far, day = done("balance", owed - (paid - interest)), so_far + interest, following
        sums = {
            "opening": owed,
            "payment": paid,
            "interest": interest,
            "principal": paid - interest,
        }
        sums |= {"balance": left, "so_far": so_far}
        places, rule = habit.get("shown", 2), habit.get("rule", "half-up")
        shown = {
            k: repr(x) if places is None else f"{to(places, rule)(x):.{places}f}"
            for k, x in sums.items()
        }
        rows.append([{"n": str(n), "date": str(day), **shown}[x] for x in names])
        owed = left
    return [[f"Column {x}" for x in "ABCDEF"[: len(names)]], *rows]


def checked(rows):
    with Path("schedule.csv").open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    return tablegen.check("schedule.csv")


def with_a_wrong_digit(rows, chance):
    """In the tens or above, so that no rounding could hide it."""
    r, c = chance.randint(2, len(rows) - 3), chance.randint(2, len(rows[0]) - 1)
    spoilt = [list(row) for row in rows]
    value, places = float(rows[r][c]), len(rows[r][c].partition(".")[2])
    step = 10 ** chance.randint(1, max(1, int(math.log10(max(value, 1)))))
    spoilt[r][c] = f"{value + step * chance.randint(1, 4):.{places}f}"
    return spoilt, (r + 1, c + 1)


@only_in_ci
@pytest.mark.parametrize("seed", seeds(1, 4))
def test_sound_schedules_get_no_finding_and_nine_in_ten_are_checked(seed):
    cells = unchecked = 0
    for name, habit in HABITS.items():
        chance = random.Random(f"{seed} {name}")
        rows = schedule(chance, habit)
        errata = checked(rows)
        # Interest that goes by way of four places may really be rounded twice.
        false = [x for x in errata.findings if x["cause"] != "double rounding"]
        assert (false, errata.formulas) == ([], ["schedule"]), name
        cells += errata.cells
        unchecked += sum(x["cells"] for x in errata.data()["unchecked"])
        spoilt, place = with_a_wrong_digit(rows, chance)
        assert [(x["row"], x["column"]) for x in checked(spoilt).findings] == [place], name
    assert unchecked < cells / 100


def by_shares(shares, count=24):
    """A loan in whole cents, with the interest on 1 from one date to the next given by `shares`."""
    rows, owed = [["Date", "Payment", "Interest", "Principal", "Balance"]], 18500
    days = [date(2023 + k // 12, k % 12 + 1, 15) for k in range(count + 1)]
    for start, end in pairwise(days):
        interest = CENTS(owed * shares(start, end))
        owed = CENTS(owed + interest - 700)
        rows.append([str(end), *(f"{x:.2f}" for x in (700, interest, 700 - interest, owed))])
    return rows


def monthly(start, end):
    return 0.069 / 12


def actual_days(start, end):
    days = (start + timedelta(k) for k in range((end - start).days))
    return sum(0.069 / (366 if x.year == 2024 else 365) for x in days)


def compounded_daily(start, end):
    return (1 + 0.069 / 365) ** (end - start).days - 1


@pytest.mark.parametrize("shares", [actual_days, compounded_daily])
def test_other_counts_of_days(shares):
    rows = by_shares(shares)
    assert checked(rows).clean
    spoilt, place = with_a_wrong_digit(rows, random.Random(1))
    assert [(x["row"], x["column"]) for x in checked(spoilt).findings] == [place]


def test_the_rate_in_the_head_of_a_tax_is_not_the_loans():
    head, *rows = by_shares(monthly)
    taxed = [[*x, f"{CENTS(float(x[2]) * 0.18):.2f}"] for x in rows]
    assert checked([[*head, "GST 18%"], *taxed]).clean


def test_notes_beside_a_schedule_are_not_part_of_it():
    head, *rows = by_shares(monthly)
    settings = [["Lump sum:", "750"], ["Fee:", "18.20"], *[["", ""]] * 22]
    beside = [[*x, *y, "0.00575"] for x, y in zip(settings, rows, strict=True)]
    past_the_end = [[""] * 7 + ["0.00575"]] * 14  # So many blanks that they are read as zeros.
    errata = checked([["Loan:", "18500", *head, "Rate"], *beside, *past_the_end])
    assert (errata.findings, errata.formulas) == ([], ["schedule"])


def test_a_template_whose_spare_rows_are_errors():
    spare = [[f"{2026 + k}-01-15", "700.00", *["#NUM!"] * 3] for k in range(40)]
    spoilt, place = with_a_wrong_digit(by_shares(monthly), random.Random(1))
    assert [(x["row"], x["column"]) for x in checked([*spoilt, *spare]).findings] == [place]


def test_markdown_with_some_html_in_it():
    table = "\n".join("  ".join(f"{x:>10}" for x in row) for row in by_shares(monthly))
    Path("notes.md").write_text(
        f"<table><tr><td>Licence</td><td>MIT</td></tr></table>\n\n# A loan\n\n```\n{table}\n```\n"
    )
    assert tablegen.check("notes.md").cells == 24 * 4


def test_a_table_at_the_end_of_a_long_article():
    prose = "In 2019, the rules for leases changed, and so did those for loans.\n\n" * 200
    table = "\n".join(f"| {' | '.join(row)} |" for row in by_shares(monthly))
    Path("article.md").write_text(prose + table.replace("700.00", "1,700.00", 1))
    assert [x["printed"] for x in tablegen.check("article.md").findings] == ["1,700.00"]
