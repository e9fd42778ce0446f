"""The bounds in doubles that let a search pass over most of a range."""

import random
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from mpmath import exp, log, sqrt

from tablegen.arithmetic.ranges.screen import Screen
from tablegen.arithmetic.ranges.subdivision import FIRST, SECOND, Curve
from tablegen.formula.lower import lower
from tablegen.formula.parse import parse


def a(n, i):
    return (1 - (1 + i) ** -n) / i


def curves(source, terms):
    sides = [lower(parse(x)) for x in (source, "a")]
    return [Curve(sides, (FIRST - SECOND) / SECOND, "i", {"n": n}) for n in terms]


@pytest.mark.parametrize(
    ("source", "reference"),
    [
        ("n/(1+i*(n+1)/2)", lambda n, i: n / (1 + i * (n + 1) / 2)),
        ("a(n, round(i, 2))", lambda n, i: a(n, j) if (j := mpmath.nint(100 * i) / 100) else n),
        ("abs(a-7)^3+exp(-n*i)", lambda n, i: abs(a(n, i) - 7) ** 3 + exp(-n * i)),
        ("ln(1+i^2)*sqrt(2+i)^(n*i)", lambda n, i: log(1 + i**2) * sqrt(2 + i) ** (n * i)),
        ("abs(round(a, 0)-a)", lambda n, i: abs(mpmath.nint(a(n, i)) - a(n, i))),
    ],
)
@pytest.mark.parametrize("ends", [("0.001", "0.5"), ("-0.2", "0.1")])
def test_the_bounds_hold_at_every_point(source, reference, ends):
    chance, terms, screen = random.Random(source), (3, 10), Screen(*map(Fraction, ends))
    lows, highs = screen.bounds(curves(source, terms))
    assert np.isfinite(highs - lows).mean() > 0.9  # The others lie about 0%.
    for row, piece in np.argwhere(np.isfinite(lows)).tolist():
        low, high = screen.ends[piece : piece + 2]
        rate = low + (high - low) * Fraction(chance.choice([1e-9, chance.random(), 1 - 1e-9]))
        with mpmath.workdps(40):
            i = mpmath.mpf(rate.numerator) / rate.denominator
            assert (
                lows[row, piece]
                <= reference(terms[row], i) / a(terms[row], i) - 1
                <= highs[row, piece]
            )


@pytest.mark.parametrize(
    "source", ["2*a+0*ln(abs(i-0.0512))", "2*a+0/(i-0.0512)", "2*a+0*sqrt((i-0.0512)^2-1e-12)"]
)
def test_nothing_is_settled_where_a_side_has_no_value(source):
    screen, hole = Screen(Fraction(1, 100), Fraction(1, 10)), Fraction("0.0512")
    (stretches,) = screen.signs(curves(source, [5]))
    assert [(side, low < hole < high) for low, high, side in stretches] == [(1, 0), (0, 1), (1, 0)]
    assert any(low < hole < high for low, high in screen.contenders(curves(source, [5]))[0])
