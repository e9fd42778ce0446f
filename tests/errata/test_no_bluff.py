"""Tables that hold no interest function get no finding, and no pass."""

import io
import math
import random

import pytest
from support import seeds
from sweeps import sample

import tablegen
from tablegen.progress import shown_on


def annuity(n, i):
    return (1 - (1 + i) ** -n) / i


def level(chance):
    return chance.choice(
        [
            annuity,
            lambda n, i: (1 + i) ** -n,
            lambda n, i: (1 + i) ** n,
            lambda n, i: annuity(n, i) * (1 + i) ** n,
            lambda n, i: 1 / annuity(n, i),
        ]
    )


def noise(chance):
    top = chance.choice([1, 2, 30, 5000])
    return lambda n, i: chance.uniform(0, top)


def rising_noise(chance):
    steps = [chance.uniform(0.3, 1) for _ in range(100)]
    return lambda n, i: sum(steps[:n]) / (1 + i)


def constants(chance):
    value = chance.choice([0, 1, 0.5, 100, 20, 0.05, chance.uniform(0, 9)])
    return lambda n, i: value


def logarithms(chance):
    log = chance.choice([math.log, math.log10, math.sqrt, math.atan])
    return lambda n, i: log(n + 100 * i)


def life_annuities(chance):
    """Under Makeham's law: temporary ones by term, or whole-life ones by age."""
    age, by_age = chance.randint(30, 70), chance.random() < 0.5

    def survival(x, t):
        return math.exp(-0.0007 * t - 0.00005 * 1.096**x * (1.096**t - 1) / math.log(1.096))

    def value(n, i):
        x, term = (age + n, 70) if by_age else (age, n)
        return sum(survival(x, t) / (1 + i) ** t for t in range(1, term + 1))

    return value


def scattered_near_misses(chance):
    function, size = level(chance), chance.choice([0.005, 0.02, 0.1])
    return lambda n, i: function(n, i) + chance.choice([-1, 1]) * chance.uniform(size, 5 * size)


def drifting_near_misses(chance):
    function, size = level(chance), chance.uniform(0.002, 0.02)
    return chance.choice(
        [
            lambda n, i: function(n, i) + size * n,
            lambda n, i: function(n, i) + 3 * size,
            lambda n, i: function(n, i) * (1 + size * math.log(2 + n)),
            lambda n, i: function(n, i) + size * (n - 1) * (n - 2),
            lambda n, i: function(n + 0.3, i),
        ]
    )


KINDS = [
    noise,
    rising_noise,
    constants,
    logarithms,
    life_annuities,
    scattered_near_misses,
    drifting_near_misses,
]


def table(seed):
    chance = random.Random(seed)
    value, places = KINDS[seed % len(KINDS)](chance), chance.randint(3, 6)
    rates = sorted(chance.sample(range(2, 13), chance.choice([1, 1, 2, 4])))
    names = [f"Column {x}" for x in "ABCD"[: len(rates)]]
    title, heads = chance.choice(
        [("Factors", [f"{k}%" for k in rates]), (f"Interest at {rates[0]}%", names), ("", names)]
    )
    rows = [
        [str(n), *(f"{value(n, k / 100):.{places}f}" for k in rates)]
        for n in range(1, chance.choice([8, 10, 20, 40]) + 1)
    ]
    return "\n".join([title, *map(",".join, [["n", *heads], *rows])])


@pytest.mark.parametrize("seed", seeds(7, 28))
def test_no_finding_and_no_pass(seed, tmp_path):
    """TABLEGEN_SEEDS=1000 gives the full trial."""
    path = tmp_path / "table.csv"
    path.write_text(table(seed))
    errata = tablegen.check(path)
    assert (errata.findings, errata.clean) == ([], False), table(seed)


def invoice(chance):
    rows, so_far = ["Line,Price,Tax,Total,So far"], 0
    for line in range(1, 21):
        price = chance.randint(100, 90_000)
        tax = round(price * 0.2)
        so_far += price + tax
        rows.append(
            ",".join([str(line), *(f"{x / 100:.2f}" for x in (price, tax, price + tax, so_far))])
        )
    return rows


def statement(chance):
    rows, balance = ["Day,In,Out,Balance"], 500_000
    for day in range(1, 25):
        amount = chance.randint(-40_000, 40_000)
        balance += amount
        rows.append(
            ",".join(
                [str(day), *(f"{x / 100:.2f}" for x in (max(amount, 0), max(-amount, 0), balance))]
            )
        )
    return rows


def depreciation(chance):
    rows, value = ["Year,Charge,Book value"], chance.randint(10**6, 10**7)
    for year in range(1, 13):
        charge = round(value * 0.137 + chance.choice([0, 0.4]))
        value -= charge
        rows.append(f"{year},{charge / 100:.2f},{value / 100:.2f}")
    return rows


def depreciation_with_opening_values(chance):
    rows, value = ["Year,Opening,Charge,Closing"], chance.randint(10**6, 10**7)
    for year in range(1, 13):
        charge = round(value * 0.2)
        rows.append(f"{year},{value / 100:.2f},{charge / 100:.2f},{(value - charge) / 100:.2f}")
        value -= charge
    return rows


def multiplication(chance):
    count = chance.randint(12, 20)
    return ["x,2,3,4,5", *(",".join(str(n * k) for k in range(1, 6)) for n in range(1, count))]


def one_curve_in_every_column(chance):
    """Each column is the last moved down a row, so short sums of them nearly cancel."""
    size = chance.randint(35, 45)

    def cell(n):
        return f"{math.log1p(size / 10 / n) / 0.0392:.1f}" if n > 0 else ""

    return [
        "x,A,B,C,D,E,F",
        *(",".join([str(n + 5), *(cell(n - k) for k in range(6))]) for n in range(1, 26)),
    ]


@pytest.mark.parametrize("seed", seeds(1, 5))
@pytest.mark.parametrize(
    "kind",
    sample(
        [
            invoice,
            statement,
            depreciation,
            depreciation_with_opening_values,
            multiplication,
            one_curve_in_every_column,
        ]
    ),
)
def test_sums_alone_make_no_schedule(kind, seed, tmp_path):
    path, rows = tmp_path / "table.csv", kind(random.Random(seed))
    rows[7] = rows[7][:-2] + "99"
    path.write_text("\n".join(rows))
    errata = tablegen.check(path)
    assert ("schedule" in errata.formulas, errata.clean) == (False, False)


def test_a_roughly_worked_column_is_held_to_the_rate_of_the_others(tmp_path):
    terms, path = [*range(1, 41), 60, 120, 240], tmp_path / "table.csv"
    rows = (f"{n},{1.0025**n:.3f},{1.0025**-n:.4f},{annuity(n, 0.0024998):.3f}" for n in terms)
    path.write_text("\n".join(["i = 0.25%", "n,F/P,P/F,P/A", *rows]))
    findings = tablegen.check(path).findings
    assert findings
    for finding in findings:
        assert finding["correct"] == f"{annuity(terms[finding['row'] - 3], 0.0025):.3f}"


def smooth_columns(count):
    """Smooth columns that hold no interest function, so that each is searched in vain."""
    rows = (
        ",".join([str(n), *(f"{math.log(n + k):.5f}" for k in range(count))]) for n in range(1, 21)
    )
    return "\n".join([",".join(["n", *(f"Item {chr(65 + k)}" for k in range(count))]), *rows])


def test_a_search_that_is_cut_short_says_so_and_shows_its_progress(tmp_path, monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr("tablegen.errata.identify.identifier._WORK_FOR_ALL", 20)
    monkeypatch.setattr("tablegen.progress.QUIET_SECONDS", 0)
    (tmp_path / "table.csv").write_text(smooth_columns(2))
    with shown_on(terminal := Terminal()):
        unchecked = tablegen.check(tmp_path / "table.csv").data()["unchecked"]
    assert ["before the search had to stop" in x["reason"] for x in unchecked] == [True, True]
    assert "Columns: 1 of 2" in terminal.getvalue()


def test_reciprocals_are_not_a_loan_at_no_interest(tmp_path):
    (tmp_path / "table.csv").write_text("".join(f"{n},{1 / n:.6f}\n" for n in range(1, 26)))
    assert tablegen.check(tmp_path / "table.csv").cells == 0
