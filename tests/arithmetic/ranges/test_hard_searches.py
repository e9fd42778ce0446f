"""Searches with steps, hard ends and integrals in them."""

import math
import random
from decimal import Decimal
from fractions import Fraction

import pytest
from support import rounded, seeds
from sweeps import only_in_ci

import tablegen
from tablegen.arithmetic.ranges.screen import screened
from tablegen.arithmetic.ranges.subdivision import Curve
from tablegen.formula.lower import lower
from tablegen.formula.parse import parse

NESTED = "integral(exp(-integral(x/(1+u), u, 0, t)), t, 0, 2) = 1.4"


@pytest.mark.parametrize("seed", seeds(2, 20))
def test_the_screen_gives_only_true_signs_even_at_jumps(seed):
    chance = random.Random(seed)
    shift, level = (Fraction(chance.randint(-40, 40), 10**4) for _ in range(2))
    curve = Curve([lower(parse(f"round(i, 2)-round(i+{shift}, 2)/2-i/2+{level}"))], name="i")
    stretches = list(screened(curve, Fraction(-1, 10), Fraction(1, 5)))
    assert sum(high - low for low, high, side in stretches if side) > Fraction(1, 4)
    jumps = [Fraction(k, 200) - x for k in range(-19, 40, 2) for x in (0, shift)]
    for low, high, side in stretches:
        for i in [low, high, *(x for x in jumps if low < x < high)] if side else []:
            first, second = (Fraction(rounded(x, 2)) for x in (i, i + shift))
            assert (first - second / 2 - i / 2 + level) * side > 0


def test_an_integrand_that_vanishes_faster_than_any_bound():
    survival = "integral(v^t*exp(-0.00005*1.1^t/ln(1.1)), t, 0, 1000)"
    assert tablegen.evaluate(survival, rate="5%") == Decimal("19.728451")


@pytest.mark.parametrize("high", [100, 10**6])
def test_a_hard_end_hides_no_root(high, monkeypatch):
    monkeypatch.setattr("tablegen.limits.RANGE_STEPS", 20_000)
    found = tablegen.solve("equation", "i_m(5%, x) = 0.049", between=(0, high))
    assert found.solutions == [Decimal("5.688496")]
    assert len([note for note in found.notes if "x = 0" in note]) == 1


def test_a_pole_has_one_note():
    equation = "98*s(3*ln(2)/delta(x), x) + 98*s(2*ln(2)/delta(x), x) = 8000"
    found = tablegen.solve("equation", equation, between=(0, 1))
    assert found.solutions == [Decimal("0.1225")]
    assert found.notes == [
        "At x = 0 there is a pole, not a root.",
        "There is no other root in the range.",
    ]


def test_an_identity_with_an_integral_is_undecided_at_once():
    proof = tablegen.prove("abar = integral(v^t, t, 0, n)", between=("1%", "20%"), terms=10)
    assert (proof.verdict, "too close" in proof.gaps[0]["reason"]) == ("undecided", True)


def test_integrals_spend_the_budget_of_the_search(monkeypatch):
    monkeypatch.setattr("tablegen.limits.RANGE_STEPS", 3000)
    found = tablegen.solve("equation", NESTED, between=(0.1, 0.9))
    assert (found.solutions, "budget" in found.notes[1]) == ([], True)


@only_in_ci
def test_a_root_inside_nested_integrals():
    (root,) = tablegen.solve("equation", NESTED, between=(0.1, 0.9)).solutions
    power = 1 - float(root)
    assert math.expm1(power * math.log(3)) / power == pytest.approx(1.4, abs=1e-6)


def test_what_is_claimed_of_a_stretch_is_rounded_inward():
    found = tablegen.solve("equation", "abs(x-1/7000003) = x-1/7000003", between=(0, "2/3"))
    low = found.notes[0].split()[3]
    assert Fraction(low) >= Fraction(1, 7000003)
