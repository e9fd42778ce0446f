"""Bounds on curves over many short pieces at once, in doubles with error bounds.

Taylor forms take one piece of one curve at a time. Here the pieces and the curves are the cells of an
array, as in a table, and what that settles needs no Taylor form. A bound is NaN wherever a curve may
lack a value, so nothing is settled there.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache, reduce
from itertools import product, zip_longest
from operator import add

import numpy as np

from tablegen.arithmetic.columns.float_ball import Array, FloatBall, Floats, U, upper
from tablegen.arithmetic.columns.walk import Axis, FloatWalk
from tablegen.arithmetic.expression import BRANCHES, Compound, Expr, parts_of
from tablegen.arithmetic.ranges.subdivision import FIRST, SECOND, Curve

_CUTS = (256, 16, 16)  # At each pass over a stepped curve, what is left is cut into this many.
_MOST_PIECES, _MOST_ROUNDINGS = 8192, 3
_PIECES, _ORDER, _CURVES_AT_ONCE = 384, 4, 16
_ZERO = FloatBall.of([0])

# Taylor coefficients, from the value up. Any that are left off the end are zero. Each is an array by
# layer, curve and piece. The last layer holds across the piece, and a first is at its middle.
Jet = list[FloatBall]
Stretch = tuple[Fraction, Fraction]
SignedStretch = tuple[
    Fraction, Fraction, int
]  # It is closed. A sign of 0 is one that is not shown.


class _Case(FloatWalk):
    """Each `round` takes the value that it has at one edge of its argument's ball. A ball under a
    unit wide holds at most one jump, so every point of a piece falls under one of the cases.

    `given` has the jets of the variables that move, and `radii` the half widths of the pieces.
    """

    def __init__(
        self,
        axes: Mapping[str, Axis],
        edges: Mapping[Expr, int],
        given: Mapping[str, Jet],
        radii: Floats,
        order: int,
    ) -> None:
        super().__init__(axes)
        self.edges, self.given, self.order = edges, given, order
        self.offset = FloatBall(np.zeros_like(radii), radii)
        self.done.update({name: jet[0] for name, jet in given.items()})
        self.jets: dict[Expr, Jet] = {}

    def _compute(self, node: Expr) -> FloatBall:
        if node.op == "abs" and self.order and not node.names.isdisjoint(self.given):
            return self._size(node.args[0])[0]
        if node not in self.edges:
            return super()._compute(node)
        inner, places = _layer(self.ball(node.args[0]), -1), int(node.args[1].value)
        reach = upper(inner.rad + 2 * U * np.abs(inner.mid))
        edge = FloatBall(inner.mid + self.edges[node] * reach, np.zeros_like(reach))
        return self._rounded(edge, places).known_where(reach * 10.0**places < 0.49)

    def across(self, node: Expr) -> FloatBall:
        """Bounds across each piece, by Taylor's theorem with Lagrange's remainder."""
        *firm, last = jet = self.jet(node)
        total, value = _layer(last, -1), _layer(jet[0], -1)
        for coefficient in reversed(firm):
            total = total * self.offset + _layer(coefficient, 0)
        return total.known_where(np.isfinite(value.mid + value.rad))

    def _size(self, argument: Expr) -> Jet:
        """Where the argument may change its sign, the size is taken as an unknown constant within
        its bounds. What follows holds for each such constant, and so at each point."""
        bounds = self.across(argument)
        side = np.where(np.abs(bounds.mid) > bounds.rad, np.sign(bounds.mid), 0)
        value, *rest = (FloatBall(x.mid * side, x.rad * np.abs(side)) for x in self.jet(argument))
        return [value.replaced(side == 0, abs(bounds)), *rest]

    def jet(self, node: Expr) -> Jet:
        """The later coefficients mean nothing where the value is not known."""
        if node not in self.jets:
            is_level = not self.order or node.op == "round" or node.names.isdisjoint(self.given)
            self.jets[node] = [self.ball(node), *([] if is_level else self._jet(node)[1:])]
        return self.jets[node]

    def _jet(self, node: Expr) -> Jet:
        if node.op == "variable":
            return self.given[node.text]
        if node.op in BRANCHES:
            return self._chosen(node)
        x, y, value = self.jet(node.args[0]), self.jet(node.args[-1]), self.ball(node)
        match node.op:
            case "add":
                return [p + q for p, q in zip_longest(x, y, fillvalue=_ZERO)]
            case "neg":
                return [-p for p in x]
            case "mul":
                return self._product(x, y)
            case "div":
                return self._quotient(x, y, value)
            case "abs":
                return self._size(node.args[0])
            case "ln":
                return self._logarithm(x, value)
            case "exp":
                return self._exponential(x, value)
        if node.args[1].op == "number" and node.args[1].value in range(1, 9):  # Any sign of base.
            return reduce(self._product, [x] * int(node.args[1].value))
        logarithm = self._logarithm(x, self.logarithm(node.args[0]))
        return self._exponential(self._product(logarithm, y), value)

    def _chosen(self, node: Expr) -> Jet:
        """The value is known only where the test is decided, so its midpoint may choose."""
        test = self.ball(node.args[0]).mid
        holds = {"if_zero": test == 0, "if_positive": test > 0, "if_infinite": np.isinf(test)}[
            node.op
        ]
        if holds.all() or not holds.any():
            return self.jet(node.args[1 if holds.all() else 2])
        pairs = zip_longest(*map(self.jet, node.args[1:]), fillvalue=_ZERO)
        return [otherwise.replaced(holds, then) for then, otherwise in pairs]

    def _product(self, x: Jet, y: Jet) -> Jet:
        return [_term(x, y, k) for k in range(min(len(x) + len(y) - 1, self.order + 1))]

    def _quotient(self, x: Jet, y: Jet, value: FloatBall) -> Jet:
        """From w y = x, a coefficient at a time."""
        w = [value]
        for k in range(1, self.order + 1 if y[1:] else len(x)):
            w.append(((x[k] if k < len(x) else _ZERO) - _term(w, y, k)) / y[0])
        return w

    def _exponential(self, x: Jet, value: FloatBall) -> Jet:
        """From w' = x' w."""
        w, slope = [value], _slope(x)
        for k in range(self.order):
            w.append(_term(slope, w, k) / FloatBall.of([k + 1]))
        return w

    def _logarithm(self, x: Jet, value: FloatBall) -> Jet:
        """From w' = x'/x."""
        slope = _slope(x)
        quotient = self._quotient(slope, x, slope[0] / x[0])[: self.order]
        return [value, *(p / FloatBall.of([k + 1]) for k, p in enumerate(quotient))]


def _layer(ball: FloatBall, which: int) -> FloatBall:
    mid, rad, _ = np.broadcast_arrays(ball.mid, ball.rad, np.zeros((1, 1, 1)))
    return FloatBall(mid[which][None], rad[which][None])


def _term(x: Jet, y: Jet, k: int) -> FloatBall:
    """The coefficient of order k in a product."""
    terms = [p * y[k - j] for j, p in enumerate(x) if 0 <= k - j < len(y)]
    return reduce(add, terms) if terms else _ZERO


def _slope(x: Jet) -> Jet:
    return [p * FloatBall.of([k]) for k, p in enumerate(x) if k] or [_ZERO]


def _sides(curves: Sequence[Curve], pieces: FloatBall, order: int) -> list[list[Jet]]:
    """The jets of the sides that some curves share, under each case. There is none if doubles cannot
    follow the formula."""
    first = curves[0]
    parts = {x: None for side in first.sides for x in parts_of(side, first.name)}
    steps = [x for x in parts if x.op == "round"]
    plain = all(x.args[1].op == "number" and x.args[1].value in range(16) for x in steps)
    if not plain or len(steps) > _MOST_ROUNDINGS or any(isinstance(x, Compound) for x in parts):
        return []
    places = np.arange(len(curves)).reshape(1, -1, 1)
    axes = {name: Axis([x.cell[name] for x in curves], places) for name in first.cell}
    layers = [np.zeros_like(pieces.rad), pieces.rad] if order else [pieces.rad]
    radii = np.array(layers)[:, None, :]
    line = [FloatBall(np.broadcast_to(pieces.mid, radii.shape), radii), FloatBall.of([1])]
    cases = (dict(zip(steps, edges, strict=True)) for edges in product((-1, 1), repeat=len(steps)))
    walks = (_Case(axes, case, {first.name: line}, pieces.rad, order) for case in cases)
    return [list(map(walk.jet, first.sides)) for walk in walks]


def _bounds(
    curves: Sequence[Curve], cases: list[list[Jet]], pieces: FloatBall, order: int
) -> tuple[Floats, Floats]:
    """Lower and upper bounds, by curve and piece, over all the cases."""
    shape = (1, len(curves), len(pieces.mid))
    lows, highs = np.full(shape, np.inf if cases else np.nan), np.full(shape, -np.inf)
    for sides in cases:
        given = dict(zip((FIRST.text, SECOND.text), sides, strict=False))
        total = _Case({}, {}, given, pieces.rad, order).across(curves[0].whole)
        values = (total, *(_layer(x[0], -1) for x in sides))
        has_value = np.isfinite(sum(x.mid + x.rad for x in values))
        reach = np.where(has_value, upper(total.rad + 2 * U * np.abs(total.mid)), np.nan)
        lows, highs = np.minimum(lows, total.mid - reach), np.maximum(highs, total.mid + reach)
    return lows[0], np.where(np.isnan(lows), np.nan, highs)[0]


def _runs(values: Array) -> Iterator[tuple[int, int, int]]:
    """The start, the stop and the value of each run of equal values."""
    starts = [0, *(np.flatnonzero(np.diff(values)) + 1).tolist()]
    for start, stop in zip(starts, [*starts[1:], len(values)], strict=True):
        yield start, stop, int(values[start])


def screened(curve: Curve, low: Fraction, high: Fraction) -> Iterator[SignedStretch]:
    """Stretches from `low` to `high`, for a curve that may have thousands of steps."""
    signs = np.zeros(1, dtype=np.int8)
    for cuts in _CUTS:
        if not 0 < np.count_nonzero(signs == 0) * cuts <= _MOST_PIECES:
            break
        signs = np.repeat(signs, cuts)
        places = np.flatnonzero(signs == 0)
        shares = FloatBall(places.astype(np.float64) + 0.5, np.full(len(places), 0.5))
        with np.errstate(all="ignore"):
            pieces = FloatBall.of([low]) + shares * FloatBall.of([(high - low) / len(signs)])
            (lows,), (highs,) = _bounds([curve], _sides([curve], pieces, 0), pieces, 0)
        signs[places] = (lows > 0).astype(np.int8) - (highs < 0)
    width = (high - low) / len(signs)
    for start, stop, side in _runs(signs):
        yield low + start * width, low + stop * width, side


@lru_cache(maxsize=8)
def _pieces(low: Fraction, high: Fraction) -> tuple[list[Fraction], FloatBall]:
    """The exact ends of the pieces of a range, and a ball that holds each piece."""
    # Most formulas divide by the rate, so pieces are short in proportion to it.
    ratio = float(min(high / low, Fraction(1000))) if low > 0 else 1
    shares = np.linspace(0, 1, _PIECES + 1)
    if ratio > 2:
        shares = (ratio**shares - 1) / (ratio - 1)
    exact = [low + (high - low) * Fraction(round(x * 2**20), 2**20) for x in shares.tolist()]
    with np.errstate(all="ignore"):
        ends = FloatBall.of(exact)
        middles = (ends.mid[:-1] + ends.mid[1:]) / 2
        reach = np.maximum(middles - ends.mid[:-1], ends.mid[1:] - middles)
        return exact, FloatBall(middles, upper(reach + ends.rad[:-1] + ends.rad[1:]))


class Screen:
    """A first look at many curves over one range. Curves with the same sides share the work."""

    def __init__(self, low: Fraction, high: Fraction) -> None:
        self.ends, self.pieces = _pieces(low, high)
        self.done: dict[tuple[object, ...], list[list[Jet]]] = {}

    def bounds(self, curves: Sequence[Curve]) -> tuple[Floats, Floats]:
        """Lower and upper bounds, by curve and piece."""
        lows, highs = np.empty((2, len(curves), _PIECES))
        alike: dict[tuple[Expr, ...], list[int]] = {}
        for place, curve in enumerate(curves):
            alike.setdefault((curve.whole, *curve.sides), []).append(place)
        for places in alike.values():
            for start in range(0, len(places), _CURVES_AT_ONCE):
                rows = places[start : start + _CURVES_AT_ONCE]
                lows[rows], highs[rows] = self._bounds([curves[k] for k in rows], keep=not start)
        return lows, highs

    def _bounds(self, curves: list[Curve], keep: bool) -> tuple[Floats, Floats]:
        key = (*curves[0].sides, *(tuple(x.cell.items()) for x in curves))
        with np.errstate(all="ignore"):
            cases = self.done[key] if key in self.done else _sides(curves, self.pieces, _ORDER)
            if keep:
                self.done[key] = cases
            return _bounds(curves, cases, self.pieces, _ORDER)

    def signs(self, curves: Sequence[Curve]) -> list[list[SignedStretch]]:
        """For each curve, stretches that cover the range."""
        lows, highs = self.bounds(curves)
        rows = (lows > 0).astype(np.int8) - (highs < 0)
        return [[(self.ends[a], self.ends[b], side) for a, b, side in _runs(x)] for x in rows]

    def contenders(self, curves: Sequence[Curve]) -> list[list[Stretch]]:
        """For each curve, the stretches outside which it has a value, and a smaller size than one of
        the curves takes within them."""
        lows, highs = self.bounds(curves)
        reached = np.nanmax(np.maximum(lows, -highs), initial=-math.inf)
        rows = (~(np.maximum(-lows, highs) < reached)).astype(np.int8)
        return [[(self.ends[a], self.ends[b]) for a, b, kept in _runs(x) if kept] for x in rows]
