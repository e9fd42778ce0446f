import csv
import math
import random
import re
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

import mpmath
import pytest
from support import ROOT, SHARED, command, needs_shared, refusal, rounded, seeds, shared_rows

import tablegen
from tablegen.interest import FUNCTIONS

mp = mpmath.mp.clone()
mp.dps = 45
N, M = 7, 4


def by_payments(name, i, n=N):
    """Each payment discounted on its own, or the integral taken numerically."""
    years, parts = range(1, n + 1), range(1, n * M + 1)

    def v(t):
        return (1 + i) ** -mp.mpf(t)

    def mthly(amount, early=0):
        return sum(amount(k) * v(mp.mpf(k - early) / M) for k in parts) / M

    present = {
        "a": lambda: sum(map(v, years)),
        "adue": lambda: sum(v(t - 1) for t in years),
        "a_m": lambda: mthly(lambda k: 1),
        "adue_m": lambda: mthly(lambda k: 1, early=1),
        "abar": lambda: mp.quad(v, [0, n]),
        "Ia": lambda: sum(t * v(t) for t in years),
        "Iadue": lambda: sum(t * v(t - 1) for t in years),
        "Da": lambda: sum((n + 1 - t) * v(t) for t in years),
        "Dadue": lambda: sum((n + 1 - t) * v(t - 1) for t in years),
        "Ia_m": lambda: mthly(lambda k: -(-k // M)),
        "Ima_m": lambda: mthly(lambda k: mp.mpf(k) / M),
        "Iabar": lambda: sum(t * mp.quad(v, [t - 1, t]) for t in years),
        "Ibarabar": lambda: mp.quad(lambda t: t * v(t), [0, n]),
        "Ga(g=5%)": lambda: sum(mp.mpf("1.05") ** (t - 1) * v(t) for t in years),
        "Gadue(g=5%)": lambda: sum(mp.mpf("1.05") ** (t - 1) * v(t - 1) for t in years),
        "Aa(P=9, Q=-2)": lambda: sum((11 - 2 * t) * v(t) for t in years),
        "Aadue(P=9, Q=-2)": lambda: sum((11 - 2 * t) * v(t - 1) for t in years),
        "P/G": lambda: sum((t - 1) * v(t) for t in years),
        "a_at(t=-3)": lambda: sum(v(t + 3) for t in years),
    }
    return present[name]() if name in present else present[ACCUMULATED[name]]() / v(n)


ACCUMULATED = {
    "s": "a", "sdue": "adue", "s_m": "a_m", "sdue_m": "adue_m", "sbar": "abar", "Is": "Ia",
    "Isdue": "Iadue", "Ds": "Da", "Dsdue": "Dadue", "As(P=9, Q=-2)": "Aa(P=9, Q=-2)", "F/G": "P/G",
    "Gs(g=5%)": "Ga(g=5%)", "Gsdue(g=5%)": "Gadue(g=5%)", "Asdue(P=9, Q=-2)": "Aadue(P=9, Q=-2)",
}  # fmt: skip
OTHERS = ["Ia_m", "Ima_m", "Iabar", "Ibarabar", "a_at(t=-3)"]


@pytest.mark.parametrize("name", [*ACCUMULATED, *ACCUMULATED.values(), *OTHERS])
def test_annuities_against_their_payments(name):
    for rate in ("0.05", "-0.3", "0", "1e-15"):
        found = tablegen.evaluate(name, rate=rate, n=N, m=M, places=35)
        assert abs(mp.mpf(str(found)) - by_payments(name, mp.mpf(rate))) < 1e-34


@pytest.mark.parametrize("name", [name for name, x in FUNCTIONS.items() if x.definition])
def test_the_printed_definition_is_the_function(name):
    extra = {
        "g": "2%",
        "P": "3",
        "Q": "2",
        "t": "2.5",
        "k": "5.9",
        "j": "4%",
        "h": "5%",
        "rate": "6%",
    }
    function = FUNCTIONS[name]
    given = [f"{key}={extra.get(key, key)}" for key in function.parameters]
    written = re.sub(
        r"\b\w+\b", lambda x: f"({extra[x[0]]})" if x[0] in extra else x[0], function.definition
    )
    call, definition = (
        tablegen.evaluate(x, rate="4.5%", n=N, m=M, places=30)
        for x in (f"{name}({', '.join(given)})", written)
    )
    assert call == definition


def test_every_function_is_in_the_manual_and_the_list():
    manual = (ROOT / "docs" / "formulas.md").read_text(encoding="utf-8")
    assert [x for x in FUNCTIONS if f"`{x}`" not in manual and f"`{x}(" not in manual] == []
    assert set(FUNCTIONS) <= {
        x["name"] for x in command("list", "--format=json").json()["functions"]
    }


@pytest.mark.parametrize(
    ("formula", "exact"),
    [
        ("a_m(12, 10%, 1/3)", 3 * sum(Fraction(10, 11) ** t for t in (3, 6, 9, 12))),
        ("Ia(inf, 5%)", Fraction(420)),
        ("Aa(inf, 5%, 10, 2)", Fraction(10 * 20 + 2 * 400)),
        ("Aadue(inf, 5%, 10, 2)", Fraction(1050)),
        ("Aa_m(inf, 21%, 21, 0, 2)", Fraction(105)),  # 21/i_m, and i_m is 20%.
        ("Aadue_m(inf, 21%, 0, 4.41, 2)", Fraction(231, 2)),  # Q/i^2 is 100, times i/d_m.
        ("As_m(inf, -19%, 19, 0, 2)", Fraction(95)),  # 19/-i_m, and i_m is -20%.
        ("Asdue_m(4, 0%, 10, 2, inf)", Fraction(52)),
        ("Ga(inf, 5%, 3%)", Fraction(50)),
        ("Gs(inf, 0%, -20%)+Gs(inf, -5%, -5%)", Fraction(5)),
        ("s(inf, -20%)", Fraction(5)),
        ("a(0.5, 21%)", Fraction(1, 11) / Fraction(21, 100)),
        ("a(2, discount(10%))", Fraction(171, 100)),
        ("a_by_period(1, 10%, 1, 25%)", Fraction(10, 11) * Fraction(9, 5)),
        ("a_by_payment(1, 10%, 1, 25%)", Fraction(10, 11) + Fraction(16, 25)),
        ("sdue_by_period(1, 10%, 1, 25%)", Fraction(11, 8) + Fraction(5, 4)),
        ("sdue_by_payment(1, 10%, 1, 25%)", Fraction(121, 100) + Fraction(5, 4)),
        ("a_accumulated(3, 10%)", Fraction(33, 13)),
        ("s_discounted(2, acc=1+t^2)", 5 * (Fraction(1, 2) + Fraction(1, 5))),
    ],
)
def test_values_worked_by_hand(formula, exact):
    assert tablegen.evaluate(formula, places=25) == Decimal(rounded(exact, 25))


def test_limits_at_zero_and_rates_quoted_as_a_force():
    rows = command(
        "table", "i/i_m", "a", "--rates=0%", "--terms=10", "--m=12", "--layout=long", "--format=csv"
    ).rows()
    assert [row["value"] for row in rows] == ["1.000000", "10.000000"]
    assert (
        "0.050000"
        in command("table", "delta", "--rates=5%", "--rate-kind=force", "--rounding=down").out
    )


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("i^(1+i)/i", "no limit is taken"),
        ("(i^2/i)*ln(i-1)", "has no value"),
        ("round(0.5-i^2, 0)*i/i", "no limit is taken"),
        ("abs(i)/i", "has no value"),
    ],
)
def test_a_limit_that_cannot_be_proved_is_not_printed(formula, words):
    assert words in refusal("eval", formula, "--rate=0%")


def test_a_value_that_does_not_exist():
    assert "without limit" in refusal("eval", "s(inf, 7%)")
    outcome = command("table", "s", "--rates=7%", "--terms=1,inf", "--format=csv")
    assert [row["s"] for row in outcome.rows()] == ["1.000000", ""]
    assert "without limit" in outcome.err


@needs_shared
def test_irs_table_b_but_for_one_tie():
    ours = {}
    for formula, places in (("a", 4), ("1-v^n", 6), ("v^n", 6)):
        frame = tablegen.table(
            formula, rates="2.2%..22%:0.2%", terms="1..60", places=places
        ).to_frame()
        ours[formula] = frame[formula].to_dict()
    differences, count = [], 0
    for row in csv.reader((SHARED / "published/irs-table-b.csv").read_text().splitlines()):
        if row and row[0].endswith("%"):
            rates = [Decimal(x[:-1]) / 100 for x in row if x]
        elif row and row[0].isdigit():
            for rate, (n, *cells) in zip(rates, (row[:4], row[4:]), strict=True):
                for formula, printed in zip(ours, cells, strict=True):
                    count += 1
                    if ours[formula][rate, int(n)] != Decimal(printed):
                        differences.append((str(rate), n, printed))
    assert (count, differences) == (18_000, [("0.024", "1", ".023437")])


@needs_shared
def test_irs_tables_j_and_k():
    lines = (SHARED / "published/cfr-table-j.txt").read_text(encoding="utf-8").splitlines()
    table_j = [line.split(" | ") for line in lines if line[0].isdigit()]
    table_k = [list(x.values()) for x in shared_rows("published/irs-table-k.csv")]
    table_k = [row for row in table_k if row[0].endswith("%")]
    assert (len(table_j), len(table_k)) == (50, 100)
    for formula, rows in (("i/d_m", table_j), ("i/i_m", table_k)):
        rates = [row[0].rstrip("%") + "%" for row in rows]
        frame = tablegen.table(formula, rates=rates, m="1,2,4,12,52", places=4).to_frame()
        assert frame[formula].tolist() == [Decimal(x) for row in rows for x in row[1:]]


def stream(i, n, m, paid, early=0):
    """The value of paid(k, t) a period, where payment t/m falls in period k; or of the flow."""
    if m == "inf":
        cuts = [*range(math.ceil(n)), mp.mpf(n.numerator) / n.denominator]
        pieces = enumerate(pairwise(cuts), 1)
        return sum(mp.quad(lambda t, k=k: paid(k, t) * (1 + i) ** -t, x) for k, x in pieces)
    times = [(-(-t // m), mp.mpf(t) / m) for t in range(1, int(n * m) + 1)]
    return sum(paid(k, t) * (1 + i) ** (mp.mpf(early) / m - t) for k, t in times) / m


STREAMS = {
    "a_m": (lambda k, t: 1, 0),
    "adue_m": (lambda k, t: 1, 1),
    "Ia_m": (lambda k, t: k, 0),
    "Ima_m": (lambda k, t: t, 0),
    "Ga_m(g=2%)": (lambda k, t: mp.mpf("1.02") ** (k - 1), 0),
    "Gadue_m(g=2%)": (lambda k, t: mp.mpf("1.02") ** (k - 1), 1),
    "Aa_m(P=9, Q=-2)": (lambda k, t: 11 - 2 * k, 0),
    "Aadue_m(P=9, Q=-2)": (lambda k, t: 11 - 2 * k, 1),
}
CONTINUOUS = {"a_m": "abar", "Ia_m": "Iabar", "Ima_m": "Ibarabar"}


@pytest.mark.parametrize("seed", seeds(1, 6))
@pytest.mark.parametrize("name", STREAMS)
def test_fractional_terms_against_their_payments(name, seed):
    chance = random.Random(f"{name} {seed}")
    for m in (2, 3, 12, "inf"):
        parts = 8 if m == "inf" else m
        n = Fraction(chance.randint(1, 6 * parts), parts)
        rate = chance.choice(["0", "0.02", str(chance.randint(-300, 400) / 1000)])
        expected = stream(mp.mpf(rate), n, m, *STREAMS[name])
        formulas = [name, CONTINUOUS.get(name, name) if m == "inf" else name]
        formulas += [name.replace("a", "s", 1) + "*v^n"] * (name[0] != "I")
        for formula in formulas:
            found = tablegen.evaluate(formula, rate=rate, n=n, m=m, places=30)
            assert abs(mp.mpf(str(found)) - expected) < 1e-29, (formula, rate, n, m)


@pytest.mark.parametrize("seed", seeds(1, 4))
def test_whole_terms_against_their_payments(seed):
    chance = random.Random(seed)
    for name in [*ACCUMULATED, *ACCUMULATED.values(), *OTHERS]:
        rate, n = str(chance.randint(-500, 900) / 1000), chance.randint(1, 12)
        found = tablegen.evaluate(name, rate=rate, n=n, m=M, places=25)
        assert abs(mp.mpf(str(found)) - by_payments(name, mp.mpf(rate), n)) < 1e-24, (name, rate, n)


def test_a_part_period_is_paid_at_the_next_periods_rate():
    assert tablegen.evaluate("Iabar(0.5, 0%)") == Decimal("0.5")
    assert tablegen.evaluate("Ia_m(2.5, 5%, 12)") == Decimal("4.170632")


@pytest.mark.parametrize(
    ("formula", "exact"),
    [
        ("PVIF(10%, 2)", Fraction(100, 121)),
        ("FVIF", Fraction(121, 100)),
        ("PVIFA(10%, 2)", Fraction(210, 121)),
        ("fvifa(10%)", Fraction(21, 10)),
        ("YP(2, 10%)", Fraction(210, 121)),
        ("ASF(i=10%)", Fraction(10, 21)),
    ],
)
def test_other_books_names_for_the_factors(formula, exact):
    assert str(tablegen.evaluate(formula, rate="10%", n=2)) == rounded(exact, 6)
    (*_, last) = tablegen.evaluate(formula, rate="10%", n=2, show_work=True).data()["steps"]
    assert float(last["value"]) == pytest.approx(float(exact), abs=1e-6)
