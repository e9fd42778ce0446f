"""The best constants for an approximation: searched for in floats, rounded, and then put to proof."""

import math
import random
from collections.abc import Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from tablegen import limits
from tablegen.arithmetic.columns.float_ball import Floats
from tablegen.arithmetic.columns.walk import Axis, FloatWalk
from tablegen.arithmetic.exact import Exact
from tablegen.arithmetic.expression import BRANCHES, Binding, Expr, combine, number, parts_of
from tablegen.arithmetic.point.constant import enclose
from tablegen.arithmetic.point.value import value_at
from tablegen.arithmetic.rounding import Rounded, Rounding, round_value
from tablegen.auditing.grid_extremes import cell_at, sampled, thinned
from tablegen.auditing.minimax import LINEAR, SMOOTH, STEPPED, Best, least_largest, sizes
from tablegen.auditing.rate_range import GridPoint, RateRange
from tablegen.errors import TablegenError, quoted
from tablegen.tables.grid import Axes, crossed
from tablegen.tables.variables import read_single, variable_names

Starts = Mapping[str, Fraction | None]
# Usual sizes, moved off any tie or pole.
_USUAL_STARTS = [x * 1.0123 for x in (1, 0.5, 0.1, 2, -0.5, 10, -1, 0.01, 100)]
_CELLS_AT_ONCE = 200_000
_STARTS_DRAWN, _STARTS_FOLLOWED = 60, 4


def read_starts(given: Sequence[str]) -> Starts:
    """The constants named as NAME or NAME=START."""
    starts: dict[str, Fraction | None] = {}
    for text in given:
        name, equals, start = (part.strip() for part in text.partition("="))
        value = read_single(name, start) if equals else None
        if name in starts or not -(10**100) < (value or 0) < 10**100:
            raise TablegenError(
                f"--fit {quoted(text)}: name each constant once, with a start under 1e100 if any"
            )
        starts[name] = None if value is None else Fraction(value)
    if len(starts) > limits.FITTED:
        raise TablegenError(
            f"the limit is {limits.FITTED} constants to fit; write some in as numbers"
        )
    if taken := starts.keys() & {"i", "n", "m"}:
        raise TablegenError(f"{min(taken)} is not a constant to fit; call yours K or p, say")
    variable_names(starts)
    return starts


class Fit(NamedTuple):
    """It is proved that no constants give a largest error under `least`, if that is known."""

    constants: dict[str, Rounded]
    least: Fraction | None


class _Samples:
    """An error at the cells of a grid, for any constants. Cells where none serves are left out."""

    def __init__(
        self, sides: Sequence[Expr], relative: bool, axes: Axes, tried: Floats, names: Sequence[str]
    ) -> None:
        self.approximation, self.axes, self.names = sides[0], axes, names
        self.exact = sampled(sides[1], axes)
        self.divisor = self.exact if relative else 1
        self.places = np.arange(self.exact.size)
        self.places = np.flatnonzero(np.isfinite(self.errors(tried)).any(axis=0))

    def errors(self, rows: Floats) -> Floats:
        if len(rows) > 1 and len(rows) * self.exact.size > _CELLS_AT_ONCE:
            return np.vstack([self.errors(half) for half in np.array_split(rows, 2)])
        positions = np.arange(len(rows)).reshape(-1, *[1] * self.exact.ndim)
        axes = {name: Axis(x.values, x.positions[None]) for name, x in crossed(self.axes).items()}
        for name, column in zip(self.names, np.nan_to_num(rows).T, strict=True):
            axes[name] = Axis(list(map(Fraction, column)), positions)
        values = FloatWalk(axes).ball(self.approximation).estimate()
        errors = np.broadcast_to(
            (values - self.exact) / self.divisor, (len(rows), *self.exact.shape)
        )
        return errors.reshape(len(rows), -1)[:, self.places]

    def cell(self, place: int) -> dict[str, Exact]:
        return cell_at(self.axes, map(int, np.unravel_index(self.places[place], self.exact.shape)))


def fitted(
    sides: Sequence[Expr],
    starts: Starts,
    axes: Axes,
    between: RateRange | None,
    relative: bool,
    rounding: Rounding | None,
) -> Fit:
    """The best of the constants in the first side, over the rates `between` two, or else the grid."""
    names = [name for name in starts if name in sides[0].names]
    is_linear = _is_linear(sides[0], frozenset(names))
    has_steps = any(x.op == "round" for name in names for x in parts_of(sides[0], name))
    nudge = LINEAR if is_linear else STEPPED if has_steps else SMOOTH
    with np.errstate(all="ignore"):
        tried = _tried([starts[name] for name in names], is_linear)
        coarse: dict[str, Sequence[Exact]] = {
            name: thinned(sorted(x), 32 if name == "i" else 8) for name, x in axes.items()
        }
        coarse |= {"i": _spread(between, 32)} if between else {}
        samples = _Samples(sides, relative, coarse, tried, names)
        first = sizes(samples.errors(tried))
        if not len(samples.places) or not np.isfinite(first).any():
            raise TablegenError(
                "no constants were found at which the error can be worked out; give a start, as in"
                f" --fit {names[0]}=0.5. An approximation with an integral in it cannot be fitted."
            )
        followed = tried[np.argsort(first, kind="stable")[: 1 if is_linear else _STARTS_FOLLOWED]]
        found = (least_largest(samples.errors, start, nudge) for start in followed)
        best = min(found, key=lambda x: x.size)
        for reach in (64, 2048) if between else (0,):
            fine = dict(axes)
            if between:
                peaks = [Fraction(samples.cell(k)["i"]) for k in best.reference]
                fine["i"] = sorted({*_spread(between, 256), *_around(peaks, between, reach)})
            samples = _Samples(sides, relative, fine, best.constants[None], names)
            best = least_largest(samples.errors, best.constants, nudge)
        constants = dict(zip(names, _rounded(best, samples, rounding), strict=True))
    if not is_linear:
        return Fit(constants, None)
    spare = np.linspace(0, len(samples.places) - 1, len(names) + 3).astype(int).tolist()
    places = list(dict.fromkeys([*best.reference, *spare[1:]]))[: len(names) + 1]
    return Fit(constants, _least_possible(sides, relative, names, list(map(samples.cell, places))))


def _tried(given: Sequence[Fraction | None], is_linear: bool) -> Floats:
    """Rows of constants to start from: the user's, and usual sizes for the others."""
    chance = random.Random(0)
    rows = {
        tuple(chance.choice(_USUAL_STARTS) if x is None else float(x) for x in given): None
        for _ in range(1 if is_linear else _STARTS_DRAWN)
    }
    return np.array(list(rows), dtype=np.float64)


def _spread(rates: RateRange, steps: int) -> list[Fraction]:
    """Chebyshev's points, which crowd to the ends, as a best fit's largest errors do."""
    shares = [Fraction(math.sin(k * math.pi / 2 / steps) ** 2) for k in range(1, steps)]
    shares = [Fraction(rates.above, 10**7), *shares, Fraction(1)]
    return [rates.low + (rates.high - rates.low) * share for share in shares]


def _around(peaks: Sequence[Fraction], rates: RateRange, reach: int) -> list[Fraction]:
    """Rates on both sides of each peak, as far as a few parts in `reach` of the range."""
    step = (rates.high - rates.low) / reach / 8
    near = (peak + k * step for peak in peaks for k in range(-24, 25))
    return [x for x in near if rates.low + step / 10**4 < x < rates.high]


def _rounded(best: Best, samples: _Samples, rounding: Rounding | None) -> list[Rounded]:
    """As asked, or else to the fewest digits, from six, at which the error keeps its first four."""
    scale = float(np.nanmax(np.abs(samples.exact / samples.divisor)))
    shown = round_value(Fraction(best.size), Rounding(4, significant=True))
    last = (
        float((shown.units + Fraction(1, 2)) / Fraction(10) ** shown.places) if shown.units else 0
    )
    allowed = min(last, best.size * 1.0001) + 1e-15 * scale
    constants = best.constants
    for k in range(len(constants)):  # One that should be 0 is otherwise the floats' own error.
        without = np.where(np.arange(len(constants)) == k, 0, constants)
        if abs(constants[k]) < 1e-9 and sizes(samples.errors(without[None]))[0] <= allowed:
            constants = without
    choices = [rounding] if rounding else [Rounding(k, significant=True) for k in range(6, 17)]
    rows = [[round_value(Fraction(x), choice) for x in constants] for choice in choices]
    found = sizes(samples.errors(np.array([[float(x.fraction()) for x in row] for row in rows])))
    return next((row for row, size in zip(rows, found, strict=True) if size <= allowed), rows[-1])


def _is_linear(node: Expr, names: frozenset[str]) -> bool:
    """Whether it is written as a sum of the constants, each times something free of them all."""
    moving = [k for k, arg in enumerate(node.args) if arg.names & names]
    if isinstance(node, Binding):
        allowed = moving in ([], [2])
    elif node.op in BRANCHES:
        allowed = 0 not in moving
    else:
        linear_in = {"add": ([0], [1], [0, 1]), "neg": ([0],), "mul": ([0], [1]), "div": ([0],)}
        allowed = not moving or moving in linear_in.get(node.op, ())
    return allowed and all(_is_linear(node.args[k], names) for k in moving)


def _least_possible(
    sides: Sequence[Expr], relative: bool, names: Sequence[str], reference: Sequence[GridPoint]
) -> Fraction | None:
    """A bound below the largest error of a linear form, whatever its constants (de la Vallée Poussin).

    At k + 1 cells, the cofactors w of the k constants' coefficients make the sum of w times the
    error the same for all constants. So some error is at least that sum over the sum of |w|. Where
    the errors alternate in sign and are equal in size, the bound is that size.
    """

    def error(cell: GridPoint, unit: str | None) -> Expr:
        values = {**cell, **{name: int(name == unit) for name in names}}
        approximate, exact = (value_at(side, values, limit_in="i") for side in sides)
        return value_at((approximate - exact) / (exact if relative else 1))

    if len(reference) <= len(names):
        return None
    with suppress(TablegenError):
        errors = [error(cell, None) for cell in reference]
        rows = [
            [error(cell, x) - at_zero for x in names]
            for cell, at_zero in zip(reference, errors, strict=True)
        ]
        weights = _cofactors(rows)
        total = combine("add", [w * x for w, x in zip(weights, errors, strict=True)])
        bound = enclose(abs(total) / combine("add", list(map(abs, weights))), 256)
        return max(bound.as_fractions()[0], Fraction(0)) if bound else None
    return None


def _cofactors(rows: Sequence[Sequence[Expr]]) -> list[Expr]:
    """For one more row than there are columns: each row's cofactor in a column added before them."""
    if len(rows) == 1:
        return [number(1)]
    found = []
    for k in range(len(rows)):
        others = [*rows[:k], *rows[k + 1 :]]
        minors = _cofactors([row[1:] for row in others])
        found.append(
            (-1) ** k * combine("add", [row[0] * x for row, x in zip(others, minors, strict=True)])
        )
    return found
