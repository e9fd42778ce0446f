"""The column fast path, against the slow path and against exact fractions."""

import math
import random
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from support import BY_SUMS, RULES, command, rounded, seeds
from sweeps import sample

from tablegen.arithmetic.columns.cells import fast_cells
from tablegen.arithmetic.rounding import Rounding
from tablegen.formula.evaluate import round_cell
from tablegen.tables.grid import Quantity, crossed

FORMULAS = [
    "a", "sdue_m", "Ima_m", "Ds", "abar", "i/d_m", "A/G", "Ga(g=3%)", "1/(i+1/s(n,4%))",
    "sqrt(1+i)*exp(-n*d)", "round(a, 2)*n-s", "abs(i-3%)^1.5", "Ia_m", "(1+i/m)^(m*n)",
]  # fmt: skip


def kept_cells(formula, axes, rounding):
    """How many cells the fast path keeps. Each must be what the slow path gives."""
    expr = Quantity.of(formula, rounding).expr
    axes = {name: values for name, values in axes.items() if name in expr.names}
    cells = fast_cells(expr, crossed(axes), rounding)
    for index in map(tuple, np.argwhere(cells.present)):
        cell = {name: axes[name][k] for name, k in zip("inm", index, strict=True) if name in axes}
        fast = (cells.units[index], cells.places[index])
        assert fast == round_cell(expr, cell, rounding), (formula, cell, rounding)
    return int(cells.present.sum())


@pytest.mark.parametrize("seed", seeds(1, 2))
@pytest.mark.parametrize("formula", FORMULAS)
def test_fast_agrees_with_slow(formula, seed):
    chance = random.Random(f"{formula} {seed}")
    rates = [
        Fraction(chance.randint(-900, 3000), 10 ** chance.choice([3, 4, 4, 9])) for _ in range(8)
    ]
    axes = {
        "i": [0, *rates],
        "n": [0, 1, math.inf, Fraction(chance.randint(1, 99), 4), chance.randint(2, 300)],
        "m": [12, Fraction(1, 3), math.inf],
    }
    roundings = [
        Rounding(chance.randint(*x), chance.choice(RULES)) for x in ((0, 8), (9, 15), (16, 60))
    ]
    roundings.append(Rounding(chance.randint(3, 25), chance.choice(RULES), significant=True))
    assert sum(kept_cells(formula, axes, rounding) for rounding in roundings) > 8


@pytest.mark.parametrize("seed", seeds(1, 2))
@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("places", [4, 12, 30])
def test_values_a_hair_from_a_boundary(places, rule, seed):
    """The rate is chosen so that (1+i)^2 is within 10^-k of a boundary, for k past every precision."""
    chance = random.Random(f"{places} {rule} {seed}")
    rates = []
    for k in range(places + 1, places + 70):
        boundary = 1 + Fraction(chance.randrange(1, 10**places), 2 * 10**places)
        root = math.isqrt(int(boundary * 10 ** (2 * k))) + chance.randint(0, 1)
        rates.append(Fraction(root, 10**k) - 1)
    assert 0 < kept_cells("(1+i)^n", {"i": rates, "n": [2]}, Rounding(places, rule)) < len(rates)
    listed = ",".join(f"{x.numerator}/{x.denominator}" for x in rates)
    options = ["--places", places, "--rounding", rule, "--layout=long", "--format=csv"]
    rows = command("table", "(1+i)^n", "--rates", listed, "--terms=2", *options).rows()
    assert [row["value"] for row in rows] == [rounded((1 + i) ** 2, places, rule) for i in rates]


@pytest.mark.parametrize("rule", sample(RULES))
@pytest.mark.parametrize("places", [3, 6, 30])
def test_a_grid_full_of_ties_against_sums_of_fractions(places, rule):
    options = ["--places", places, "--rounding", rule, "--layout=long", "--format=csv"]
    rows = command("table", *BY_SUMS, "--rates=-5%..25%:2.5%", "--terms=1..12", *options).rows()
    cells = product(BY_SUMS.values(), [Fraction(k, 40) for k in range(-2, 11)], range(1, 13))
    assert [row["value"] for row in rows] == [rounded(f(n, i), places, rule) for f, i, n in cells]
