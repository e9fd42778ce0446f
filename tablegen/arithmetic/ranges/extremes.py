"""The value of greatest size that some curves take over a range, or approach at a jump.

The piece with the highest bound is always the next to be cut. One on which the slope keeps its sign
gives exact values at its ends, and is done with. The search stops when no bound is left that would
round differently from the best exact value.
"""

import heapq
import math
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import count
from typing import NamedTuple

from tablegen import limits
from tablegen.arithmetic.exact import Exact
from tablegen.arithmetic.expression import Expr, number
from tablegen.arithmetic.point.constant import FIRST_BITS, enclose, sign
from tablegen.arithmetic.point.interval import TooWideError
from tablegen.arithmetic.point.normal_form import simplified
from tablegen.arithmetic.point.value import value_at
from tablegen.arithmetic.ranges.root import UNKNOWN
from tablegen.arithmetic.ranges.signs import Blank, joined
from tablegen.arithmetic.ranges.subdivision import (
    NARROWEST,
    OUT_OF_STEPS,
    Budget,
    Curve,
    Gap,
    Look,
    OutOfStepsError,
    Subdivision,
)
from tablegen.arithmetic.rounding import CAP_BITS, Rounded, Rounding, round_value
from tablegen.errors import NoValueError, TablegenError, UndecidedError

TIE = Fraction(1, 10**20)  # Peaks whose sizes differ by less than this share of them count as one.
_NEGLIGIBLE = Fraction(1, 10**limits.DECADES)
UNBOUNDED = Gap("pole", "the error grows without limit")

Obstacle = tuple[Curve, Blank]
Shown = tuple[Expr, Rounding]  # A factor, and how the product is rounded.


class Peak(NamedTuple):
    """`value` is exact, and is taken at `place` or approached there."""

    value: Expr
    curve: Curve
    place: Fraction


class Largest(NamedTuple):
    """`peak` rounds as the true largest value does. If there is none, `obstacle` says why.

    Stretches where a curve has no value are `left_out`.
    """

    peak: Peak | None
    obstacle: Obstacle | None
    left_out: list[Obstacle]


def largest(
    curves: Sequence[Curve],
    low: Fraction,
    high: Fraction,
    shown: Sequence[Shown],
    above_low: bool = False,
    stretches: Sequence[Sequence[tuple[Fraction, Fraction]]] | None = None,
) -> Largest:
    """Find the peak, closely enough to be right in each of the ways in which it is to be shown.

    `stretches` has, for each curve, the only parts of the range that need to be searched.
    """
    search = _PeakSearch(curves, (low, high), shown)
    if above_low:
        search.seen.update((division, low) for division in search.divisions)
    return search.run(stretches or [[(low, high)]] * len(curves))


class _PeakSearch:
    def __init__(
        self, curves: Sequence[Curve], ends: tuple[Fraction, Fraction], shown: Sequence[Shown]
    ) -> None:
        self.range, self.shown, self.budget = ends, shown, Budget(len(curves))
        self.digits = max(rounding.count for _, rounding in shown)
        narrowest = min(NARROWEST, Fraction(1, 10 ** (self.digits + 12)))
        self.divisions = [Subdivision(curve, self.budget, narrowest) for curve in curves]
        self.waiting: list[tuple[Exact, Fraction, int, Subdivision, Look]] = []
        self.order = count()
        self.best: Peak | None = None
        self.least = self.most = Fraction(0)  # Bounds on the size of the best.
        self.rounded: list[Rounded] = []
        self.seen: set[tuple[Subdivision, Fraction]] = set()
        self.left_out: dict[Subdivision, list[Blank]] = {x: [] for x in self.divisions}
        self.obstacle: Obstacle | None = None

    def run(self, stretches: Sequence[Sequence[tuple[Fraction, Fraction]]]) -> Largest:
        try:
            with self.budget.in_use():
                self._search(stretches)
        except OutOfStepsError:
            self._blank(self.divisions[0], *self.range, OUT_OF_STEPS)
        left_out = [
            (x.curve, gap) for x, gaps in self.left_out.items() for gap in joined(sorted(gaps))
        ]
        return Largest(None if self.obstacle else self.best, self.obstacle, left_out)

    def _search(self, stretches: Sequence[Sequence[tuple[Fraction, Fraction]]]) -> None:
        for division, own in zip(self.divisions, stretches, strict=True):
            for low, high in own:
                for x in (low, high):
                    self._try_point(division, x)
                for piece in division.first_pieces(low, high):
                    self._add(division, *piece)
        while self.waiting and not self.obstacle and not self._is_settled(-self.waiting[0][0]):
            *_, division, look = heapq.heappop(self.waiting)
            self._refine(division, look)

    def _is_settled(self, bound: Exact) -> bool:
        if self.best is None or isinstance(bound, float) or bound > self.least * (1 + TIE):
            return False
        if bound <= self.least:
            return True
        if not self.rounded:
            self.rounded = self._as_shown(value_at(abs(self.best.value)))
        return self.rounded == self._as_shown(number(bound))

    def _as_shown(self, size: Expr) -> list[Rounded]:
        return [round_value(size * factor, rounding) for factor, rounding in self.shown]

    def _blank(self, division: Subdivision, low: Fraction, high: Fraction, gap: Gap) -> None:
        if gap.kind == "no value":
            self.left_out[division].append(Blank(low, high, gap))
        else:
            self.obstacle = self.obstacle or (division.curve, Blank(low, high, gap))

    def _add(self, division: Subdivision, low: Fraction, high: Fraction) -> None:
        look = division.look(low, high)
        if not look.piece.covers_anchor:
            self._try_point(division, look.piece.anchor)
        if look.gap:
            self._blank(division, low, high, look.gap)
            return
        narrow = division.is_narrow(low, high)
        bound = max(map(_bound, division.cases(look) if narrow else [look]))
        # Among pieces with no bound the narrowest goes first, so that a pole is soon reached.
        heapq.heappush(self.waiting, (-bound, high - low, next(self.order), division, look))

    def _refine(self, division: Subdivision, look: Look) -> None:
        piece, slope = look.piece, look.slope()
        low, high = sorted((piece.anchor, piece.far))
        if look.value is not None and look.sign(slope) is not None:
            with suppress(NoValueError, UndecidedError):
                if piece.covers_anchor:
                    start = value_at(look.value, {UNKNOWN: piece.anchor})
                else:
                    start = piece.approach().limit(look.value)
                if start.op == "infinity":
                    self._blank(division, piece.anchor, piece.anchor, UNBOUNDED)
                    return
                self._offer(Peak(start, division.curve, piece.anchor))
                self._try_point(division, piece.far)
                return
        if self.budget.is_spent():
            self._blank(division, *self.range, OUT_OF_STEPS)
        elif division.is_narrow(low, high):
            self._blank(division, low, high, division.obstacle(look))
        else:
            for start_at, end_at in division.cuts(look, slope):
                if _bound(look) != math.inf:
                    self._try_point(division, end_at)
                self._add(division, start_at, end_at)

    def _try_point(self, division: Subdivision, x: Fraction) -> None:
        if (division, x) not in self.seen:
            self.seen.add((division, x))
            try:
                self._offer(Peak(division.curve.at(x), division.curve, x))
            except (NoValueError, UndecidedError) as error:
                self._blank(division, x, x, Gap.of(error))

    def _offer(self, peak: Peak) -> None:
        value, bits = (
            simplified(peak.value) if _is_faint(peak.value) else peak.value,
            160 + 4 * self.digits,
        )
        while bits <= CAP_BITS:
            if (enclosure := enclose(value, bits)) is not None:
                least, most = abs(enclosure).as_fractions()
                if most < self.least:
                    return
                if (most - least) * 10 ** (self.digits + 24) <= least or most < _NEGLIGIBLE:
                    break
            bits *= 2
        else:
            raise UndecidedError
        if self.best is None or least > self.most or (least and _is_larger(value, self.best.value)):
            self.best, self.rounded = peak._replace(value=value), []
            self.least, self.most = least, most


def _is_faint(value: Expr) -> bool:
    enclosure = enclose(value, FIRST_BITS)
    return enclosure is None or not enclosure.sign()


def _is_larger(x: Expr, y: Expr) -> bool:
    try:
        return sign(value_at(abs(x) - abs(y))) > 0
    except UndecidedError:  # They agree up to the precision cap.
        return False


def _bound(look: Look) -> Exact:
    if look.value is not None:
        with suppress(TooWideError, TablegenError):  # The second, for a bound past the limit.
            return abs(look.piece.form(look.value).bounds()).as_fractions()[1]
    return math.inf
