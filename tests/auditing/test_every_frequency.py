"""Proofs for every whole m from 2, and the Taylor forms in two variables behind them."""

import random
from fractions import Fraction

import mpmath
import pytest
from support import command, seeds

import tablegen
from tablegen.arithmetic.ranges.box import Algebra, BoxJudge, Extent
from tablegen.arithmetic.ranges.root import X
from tablegen.arithmetic.ranges.subdivision import Curve
from tablegen.formula.lower import lower
from tablegen.formula.parse import parse

ABOVE, USUAL, BOTH = ("above 0%", "100%"), ("1%", "10%"), ("-30%", "30%")


def proof(statement, between=USUAL, **others):
    return tablegen.prove(statement, between=between, m="any", **others)


def test_the_rates_are_in_order_however_often_interest_is_paid():
    given = ["prove", "d < d_m < delta < i_m < i", "--between", "0%", "100%", "--m=any"]
    outcome, data = command(*given), command(*given, "--format=json").json()
    scope = "Proved for every rate from 0% to 100%, without 0%, and every whole m from 2."
    assert (outcome.status, scope in outcome.out) == (0, True)
    assert (data["m"], data["at"], data["without"]) == ("any", {}, ["0"])


@pytest.mark.parametrize(
    ("statement", "between", "terms"),
    [
        ("d <= d_m <= delta <= i_m <= i", BOTH, None),
        ("d_m < sqrt(i*d)", ABOVE, None),  # The margin vanishes only where i and 1/m both do.
        ("(1+i/m)^m < (1+i/(m+1))^(m+1) < exp(i)", ABOVE, None),
        ("1/d_m-1/i_m = 1/m", ABOVE, None),
        ("i_m <= i_m(m=2)", ABOVE, None),
        ("i_m <= i_m(i=10%)", USUAL, None),
        ("(m-7.5)^2 > 0.2", USUAL, None),  # It is false between two whole values of m.
        ("a_m = a*i/i_m", BOTH, "any"),
        ("0 < Ima_m", ABOVE, "any"),
        ("a_m < abar", ABOVE, "1,5,inf"),
    ],
)
def test_true_statements(statement, between, terms):
    assert proof(statement, between, terms=terms).verdict == "proved"


@pytest.mark.parametrize(
    ("statement", "reason"),
    [
        ("1/(m-5)^2 > 0", "divides by zero"),
        ("sum(v^(t/m), t, 1, m)/m = a_m(1)", "whose ends vary"),
        ("m < 1e200", "could not be bounded"),
    ],
)
def test_what_is_not_settled_says_why(statement, reason):
    found = proof(statement)
    assert (found.verdict, reason in found.gaps[0]["reason"]) == ("undecided", True)


def confirmed(left, right, cell):
    at = {"rate": f"{Fraction(cell['i']) * 100}%", "m": cell["m"], "n": cell["n"], "digits": 3}
    return (
        Fraction(cell["m"]).denominator == 1 and tablegen.evaluate(f"{right}-({left})", **at) <= 0
    )


@pytest.mark.parametrize("seed", seeds(1, 8))
def test_what_fails_only_at_a_large_m_or_at_one_small_m_is_never_proved(seed):
    chance = random.Random(seed)
    for m in (chance.randint(1001, 9999), chance.randint(10**9, 10**11), chance.randint(2, 60)):
        past = [
            (f"i_m(m={m})", "i_m"),
            ("a_m", f"a_m(m={m})"),
            ("d_m", f"delta-delta^2/{2 * m}"),
            ("0", f"(abar-a_m)*(1-m/{m})"),
        ]
        alone = [
            ("0", f"(i_m-delta)*((m-{m})^2-0.5)"),
            ("a", f"a_m-a*1e-9/((m-{m})^2+1e-9)"),
            ("d_m", f"d_m+i^2*abs(m-{m})"),
        ]
        for left, right in chance.sample(past if m > 60 else alone, 2):
            terms = chance.choice(["any", "whole", "3"])
            found = proof(f"{left} < {right}", chance.choice([USUAL, ABOVE]), terms=terms)
            assert found.verdict != "proved", right
            assert found.verdict == "refuted" or m <= 60, right
            assert found.verdict == "undecided" or confirmed(left, right, found.counterexample)


def test_a_failure_at_one_m_and_in_a_sliver_of_rates_is_found():
    cell = proof("(m-777)^2+(i-0.0512)^2 > 1e-12").counterexample
    assert (cell["m"], round(float(cell["i"]), 5)) == ("777", 0.0512)


def nominal(i, m):
    return m * mpmath.expm1(mpmath.log1p(i) / m)


@pytest.mark.parametrize(
    ("source", "reference"),
    [
        ("i_m-delta", lambda i, m: nominal(i, m) - mpmath.log1p(i)),
        ("i_m-i_m(m=m+1)", lambda i, m: nominal(i, m) - nominal(i, m + 1)),
        ("1/delta-1/i_m", lambda i, m: 1 / mpmath.log1p(i) - 1 / nominal(i, m)),
        ("exp(i)-(1+i/m)^m", lambda i, m: mpmath.exp(i) - (1 + i / m) ** m),
        ("sqrt(m*i^2)*ln(2+1/m)", lambda i, m: mpmath.sqrt(m * i**2) * mpmath.log(2 + 1 / m)),
        ("a_m(10)", lambda i, m: (1 - (1 + i) ** -10) / nominal(i, m)),
    ],
)
def test_a_surface_holds_the_value_at_every_point_of_its_box(source, reference):
    chance, tenth = random.Random(source), Fraction(1, 10)
    for extent in (
        Extent(0 * tenth, 2 * tenth, True, 3, None),
        Extent(0 * tenth, -tenth, True, 5, 7),
        Extent(6 * tenth, 7 * tenth, False, 10, None),
    ):
        box = BoxJudge(extent, Algebra())
        surface = box.surface(Curve([lower(parse(source))], name="i").at(X, box))
        for _ in range(12):
            with mpmath.workdps(120):
                s, t = (mpmath.mpf(chance.random()) ** chance.choice([0, 1, 20]) for _ in "st")
                anchor, far = (mpmath.mpf(x.numerator) / x.denominator for x in extent[:2])
                first, last = mpmath.mpf(extent.first), extent.last
                m = 1 / (1 / first + (1 / mpmath.mpf(last) - 1 / first) * t) if last else first / t
                scale = s ** float(surface.power[0]) * t ** float(surface.power[1])
                mid, rad = (
                    sum(c * s**j * t**k for j, row in enumerate(x) for k, c in enumerate(row))
                    for x in (surface.mid.tolist(), surface.rad.tolist())
                )
                assert abs(reference(anchor + (far - anchor) * s, m) / scale - mid) <= rad
                assert rad < abs(mid) / 20
