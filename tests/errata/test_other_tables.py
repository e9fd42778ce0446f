"""Tables of things other than interest get no finding and no pass, and are not called schedules."""

import calendar
import math
import random
from datetime import date, timedelta
from itertools import accumulate
from statistics import NormalDist

import pytest
from support import seeds
from sweeps import sample

import tablegen


def by_tenths(chance, function, first, step):
    """The usual layout of a mathematical table: each row runs on across ten columns."""
    rows = [["x", *range(10)]]
    for row in range(chance.choice([10, 20, 30])):
        x = first + row * step
        rows.append([f"{x:g}", *(function(x + k * step / 10) for k in range(10))])
    return rows


def powers(chance):
    if chance.random() < 0.5:
        power = chance.choice([2, 3, -1])
        return by_tenths(chance, lambda x: float(x) ** power, chance.randint(1, 5), 0.1)
    terms = range(1, chance.randint(12, 40))
    return [["n", "Square", "Cube", "Fourth"], *([n, n**2, n**3, n**4] for n in terms)]


def roots(chance):
    degree = chance.choice([2, 3, 5])
    return by_tenths(chance, lambda x: x ** (1 / degree), chance.choice([1, 10, 50]), 1)


def logarithms(chance):
    return by_tenths(chance, chance.choice([math.log, math.log10]), chance.randint(10, 70), 1)


def trigonometry(chance):
    if chance.random() < 0.5:
        function = chance.choice([math.sin, math.cos, math.tan])
        return by_tenths(chance, lambda x: function(math.radians(x)), chance.randint(0, 45), 1)
    angles = [(x, math.radians(x)) for x in range(chance.randint(15, 45))]
    rows = ([x, y, math.sin(y), math.cos(y), math.tan(y)] for x, y in angles)
    return [["Degrees", "Radians", "Sine", "Cosine", "Tangent"], *rows]


def statistics(chance):
    if chance.random() < 0.5:
        return by_tenths(chance, NormalDist().cdf, chance.choice([0, -3]), 0.1)
    mean = chance.uniform(3, 9)
    chances = [math.exp(-mean) * mean**k / math.factorial(k) for k in range(20)]
    rows = (
        [k, x, y, 1 - y] for k, x, y in zip(range(20), chances, accumulate(chances), strict=True)
    )
    return [["k", "Exactly", "At most", "More"], *rows]


def conversions(chance):
    factor = chance.choice([0.3048, 2.54, 1.609344, 0.45359237])
    if chance.random() < 0.5:
        return by_tenths(chance, lambda x: x * factor, 0, 10)
    degrees = range(-20, 100, chance.choice([2, 5]))
    rows = ([x, 1.8 * x + 32, x + 273.15, 1.8 * x + 491.67, 0.8 * x] for x in degrees)
    return [["Celsius", "Fahrenheit", "Kelvin", "Rankine", "Réaumur"], *rows]


def iterations(chance):
    target, low, high, guess = chance.uniform(2, 3.9), 1.0, 2.0, 40.0
    if chance.random() < 0.5:
        rows = [["Step", "Low", "High", "Middle", "Excess", "Width"]]
        for step in range(1, 15):
            middle = (low + high) / 2
            rows.append([step, low, high, middle, middle**2 - target, high - low])
            low, high = (middle, high) if middle**2 < target else (low, middle)
        return rows
    rows = [["Step", "Guess", "Change", "Next"]]
    for step in range(1, 11):
        change = (guess - target / guess) / 2
        rows.append([step, guess, change, guess := guess - change])
    return rows


def running_sums(chance):
    terms = range(1, chance.randint(15, 30))
    fibonacci = [1, 2]
    for _ in terms:
        fibonacci.append(sum(fibonacci[-2:]))
    steps = chance.choice(
        [
            [1 / n for n in terms],
            [n**2 for n in terms],
            fibonacci[2:],
            [chance.uniform(5, 90) for _ in terms],
        ]
    )
    sums = list(accumulate(steps))
    rows = ([n, x, y, y / n, y / sums[-1]] for n, x, y in zip(terms, steps, sums, strict=True))
    return [["n", "Term", "Sum", "Mean", "Share"], *rows]


def calendars(chance):
    year = chance.randint(1990, 2040)
    if chance.random() < 0.5:
        weeks = calendar.Calendar().yeardatescalendar(year, 12)[0][chance.randrange(12)]
        return [list(calendar.day_abbr), *([x.day for x in week] for week in weeks)]
    firsts = [date(year, month, 1) for month in range(1, 13)]
    ends = [(x + timedelta(31)).replace(day=1) - timedelta(1) for x in firsts]
    rows = ([x.month, x.day, x.timetuple().tm_yday, (ends[-1] - x).days, 0] for x in ends)
    return [["Month", "Days", "Gone", "Left", "Leap seconds"], *rows]


KINDS = [
    powers, roots, logarithms, trigonometry, statistics, conversions, iterations, running_sums,
    calendars,
]  # fmt: skip


@pytest.mark.parametrize("seed", seeds(1, 4))
@pytest.mark.parametrize("kind", sample(KINDS))
def test_no_finding_no_pass_and_no_schedule(kind, seed, tmp_path):
    chance, path = random.Random(f"{kind.__name__} {seed}"), tmp_path / "table.csv"
    rows, places = kind(chance), chance.randint(2, 6)
    lines = (
        ",".join(f"{x:.{places}f}" if type(x) is float else str(x) for x in row) for row in rows
    )
    path.write_text("\n".join(lines), encoding="utf-8")
    errata = tablegen.check(path)
    assert (errata.findings, errata.clean, "schedule" in errata.formulas) == ([], False, False)


def test_a_straight_line_is_not_the_limit_of_a_function(tmp_path):
    """The total paid on a loan at 80% tends to 0.8 n, which is also degrees Réaumur."""
    (tmp_path / "table.csv").write_text("".join(f"{n},{0.8 * n:.3f}\n" for n in range(-20, 100, 2)))
    errata = tablegen.check(tmp_path / "table.csv")
    assert (errata.findings, errata.cells) == ([], 0)


@pytest.mark.parametrize(
    "rows",
    [
        [["n", "Square", "Cube"], *([n, n**2, n**3] for n in range(1, 39))],
        [["n", "Power"], *([n, 2**n] for n in range(1, 31))],
        [["x", 60, 70, 80, 90], *([n, *(n * k for k in (60, 70, 80, 90))] for n in range(11, 51))],
    ],
)
def test_products_and_powers_are_not_interest_at_a_high_rate(rows, tmp_path):
    (tmp_path / "table.csv").write_text("\n".join(",".join(map(str, x)) for x in rows))
    errata = tablegen.check(tmp_path / "table.csv")
    assert (errata.findings, errata.cells) == ([], 0)
