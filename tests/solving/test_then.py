"""A second formula at each exact root."""

from decimal import Decimal

import mpmath
import pytest
from support import command, refusal

import tablegen

mp = mpmath.mp.clone()
mp.dps = 70


def annuity(n, i):
    return sum((1 + i) ** -t for t in range(1, n + 1))


def test_the_digits_come_from_the_root_and_not_from_its_print():
    rate = mp.findroot(lambda i: 100 * annuity(12, i) - 1000, 0.03)
    for places in (2, 50):
        found = tablegen.solve(
            "rate", n=12, pv=-1000, payment=100, then="100*a(20, x)", places=places
        )
        (value,) = found.then["100*a(20, x)"]
        assert abs(mp.mpf(str(value)) - 100 * annuity(20, rate)) <= mp.mpf(10) ** -places / 2


@pytest.mark.parametrize(
    ("call", "formula", "values"),
    [
        ("rate --flows -100,230,-132", "100*x", ["10.00", "20.00"]),
        ("rate --flows -100,0,200", "(1+x)^4", ["4.00"]),
        ("rate --flows -100,110 --rounding down", "3*x", ["0.30"]),
        ("term --rate 100% --pv -1 --fv 3", "2^x", ["3.00"]),
        ("payment --rate 0% --n 3 --pv 100", "-3*x", ["100.00"]),
        ("pv --flows 0,100 --rate 50%", "3*x", ["200.00"]),
        ("x^2=2 --between -2 2", "ln(x)", [None, "0.35"]),
        ("rate --flows -100,110", "1/(x-10%)", [None]),
        ("rate --flows -100,100", "(1-(1+x)^-20)/x", ["20.00"]),
    ],
)
def test_each_kind_of_solution_is_carried(call, formula, values):
    data = command("solve", *call.split(), "--then", formula, "--places=2", "--format=json").json()
    assert data["then"] == [{"formula": formula, "values": values}]
    assert any("has no value" in note for note in data["notes"]) == (None in values)


def test_a_value_that_cannot_be_decided_is_not_printed():
    found = tablegen.solve("equation", "x^2 = 2", between=[0, 2], then=["1/(x^2-2)", "x^2"])
    assert found.then == {"1/(x^2-2)": [None], "x^2": [Decimal(2)]}
    assert "could not be decided" in found.notes[-1]


def test_with_no_root_it_says_so():
    outcome = command("solve", "rate", "--flows", "1,1", "--then", "2*x")
    assert (outcome.status, "no solution to carry" in outcome.out) == (1, True)


@pytest.mark.parametrize(
    ("formula", "said"), [("a(20, 5%)", "write x"), ("a(i=x)", "a value for n")]
)
def test_a_formula_that_cannot_take_the_root(formula, said):
    assert said in refusal("solve", "rate", "--flows", "-1,2", "--then", formula)
