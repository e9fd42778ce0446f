"""The sign of a curve at every rate of a range and every whole m from 2, however large.

m = 2 is charted as any single m is. The rest is cut into boxes, each of which is settled by a Taylor
form in the rate and 1/m. A box is cut across the rates, or between two whole values of m; so a
statement need not hold in between, and a box that is down to a few values of m is charted at each.
The ends of the range, 0%, and the rates at which the curve is zero or has no value at m = 2 are taken
apart from their neighbours, as boxes of one rate.
"""

import math
from collections import deque
from collections.abc import Collection, Generator, Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import count, islice, pairwise, product, starmap
from typing import NamedTuple

import numpy as np

from tablegen.arithmetic.exact import size_in_bits
from tablegen.arithmetic.expression import parts_of
from tablegen.arithmetic.point.constant import sign
from tablegen.arithmetic.point.resolve import UnsettledError
from tablegen.arithmetic.ranges.box import Algebra, BoxJudge, Extent
from tablegen.arithmetic.ranges.root import Root, X, midpoint
from tablegen.arithmetic.ranges.signs import Part, SignOrGap, chart
from tablegen.arithmetic.ranges.subdivision import (
    FREQUENCY,
    TOO_CLOSE,
    TRIAL_SHARES,
    Budget,
    Curve,
    Gap,
    OutOfStepsError,
    Subdivision,
    roundest_between,
)
from tablegen.errors import NoValueError, TablegenError, UndecidedError

_TRIAL_FREQUENCIES = [*range(3, 13), 24, 52, 100, 365]
_TRIAL_FREQUENCIES += [10**k for k in (*range(3, 17), 20, 25, 30, 40, 50, 70, 100)]
_MOST_BOXES, _MOST_CHARTS, _MOST_SPECIAL, _LONGEST_SUM = 600, 40, 8, 6
_LARGEST_FIRST, _NARROWEST_SHARE = 10**32, Fraction(1, 10**9)
_UNBOUNDED = "the formulas could not be bounded closely enough"
_TOO_LONG = "the budget of work ran out"


class FrequencyBand(NamedTuple):
    """Parts of the range, with what holds on them at the one `m`, or with None at many."""

    m: int | None
    parts: list[Part]


class EveryFrequency:
    """For curves with m left out of their cells, over one range less its `left_out` ends."""

    def __init__(self, low: Fraction, high: Fraction, left_out: Collection[Fraction] = ()) -> None:
        self.low, self.high, self.left_out = low, high, left_out
        self.algebra = Algebra()

    def bands(
        self, curve: Curve, wanted: Collection[int], budget: Budget
    ) -> Iterator[FrequencyBand]:
        """Bands that together cover every rate and every m, one at a time, so that the caller can
        stop at the first that it dislikes. Where a sign that is not `wanted` is suspected, a whole m
        and a rate that show it are looked for, and they come first."""
        return _BoxSearch(self, curve, wanted, budget).run()


class _BoxSearch:
    def __init__(
        self, every: EveryFrequency, curve: Curve, wanted: Collection[int], budget: Budget
    ) -> None:
        self.every, self.curve, self.wanted, self.budget = every, curve, wanted, budget
        self.charted: set[int] = set()
        self.special: set[Fraction] = set()

    def run(self) -> Iterator[FrequencyBand]:
        (first,) = self._charts([2])
        yield first
        low, high = self.every.low, self.every.high
        exact = [x for x in first.parts if x.is_point and x.low.low == x.low.high]
        odd = [x.low.low for x in exact if x.finding not in (1, -1)][:_MOST_SPECIAL]
        self.special = {low, high, *odd, *([Fraction(0)] if low < 0 < high else [])}
        cuts = sorted(self.special)
        pieces = [*pairwise(cuts), *((x, x) for x in cuts if x not in self.every.left_out)]
        waiting = deque(self._extent(*piece, 3, None) for piece in pieces)
        for looked in count():
            if not waiting:
                return
            extent = waiting.popleft()
            if looked > _MOST_BOXES or len(self.charted) > _MOST_CHARTS or self.budget.is_spent():
                outcome: list[Extent] | str = _TOO_LONG
            else:
                outcome = yield from self._examined(extent)
            if isinstance(outcome, str):
                yield from self._given_up(extent, outcome)
                return
            for x in outcome:  # What is hopeless is so for an endless m, so that goes first.
                (waiting.append if x.last else waiting.appendleft)(x)

    def _examined(self, extent: Extent) -> Generator[FrequencyBand, None, list[Extent] | str]:
        """Yield what is settled of an extent. Return what is left of it, or why it is hopeless."""
        if extent.last and extent.last - extent.first < 2:
            yield from self._charts(range(extent.first, extent.last + 1))
            return []
        box, finding = self._look(extent)
        is_one_rate = extent.anchor == extent.far
        if isinstance(finding, Gap) and not (is_one_rate and finding.kind == "no value"):
            return finding.reason
        if finding is not None:
            yield from self._settled(extent, finding)
            return []
        if box.trouble is None:
            return _UNBOUNDED
        if box.trouble.is_swamped():
            return TOO_CLOSE.reason
        if not box.is_too_curved and box.trouble.far_signs() - set(self.wanted):
            yield from self._suspects(extent, [roundest_between(*extent.rates), extent.far])
        return self._cut(extent, box.trouble.loosest_axis(box.is_too_curved)) or _UNBOUNDED

    def _extent(self, low: Fraction, high: Fraction, first: int, last: int | None) -> Extent:
        """It is anchored at a special end if it has one, and for choice at 0%."""
        is_turned = high == 0 or (high in self.special and low not in self.special)
        anchor, far = (high, low) if is_turned else (low, high)
        return Extent(anchor, far, anchor in self.special and low < high, first, last)

    def _look(self, extent: Extent) -> tuple[BoxJudge, SignOrGap | None]:
        """Near a hole at 0% boxes must be narrow, but one that starts at the hole need not."""
        near, far = sorted(extent.rates, key=abs)
        if near and far / near > 3:
            _, finding = self._resolved(extent._replace(anchor=Fraction(0), far=far, special=True))
            if finding in self.wanted:
                return BoxJudge(extent, self.every.algebra), finding
        return self._resolved(extent)

    def _resolved(self, extent: Extent) -> tuple[BoxJudge, SignOrGap | None]:
        box, memory = BoxJudge(extent, self.every.algebra), self.every.algebra.memory
        self.budget.spend(memory.steps + 10)
        memory.steps = 0
        rate = extent.anchor if extent.anchor == extent.far else X
        try:
            with np.errstate(all="ignore"), self.budget.in_use():
                return box, box.sign(self.curve.at(rate, box))
        except (UnsettledError, OutOfStepsError):
            return box, None
        except (NoValueError, UndecidedError) as error:
            return box, Gap.of(error)

    def _settled(self, extent: Extent, finding: SignOrGap) -> Iterator[FrequencyBand]:
        low, high = map(Root.at, extent.rates)
        is_point = low.low == high.low
        is_end = is_point and low.low in (self.every.low, self.every.high)
        if isinstance(finding, int) and finding not in self.wanted and (finding or not is_end):
            yield from self._suspects(extent, [roundest_between(*extent.rates), extent.far])
            yield from self._charts([extent.first])
        yield FrequencyBand(None, [Part(low, low if is_point else high, finding)])

    def _cut(self, extent: Extent, axis: int) -> list[Extent]:
        """Two smaller extents, or none if cutting would not help."""
        (low, high), first, last = extent.rates, extent.first, extent.last
        if low < high and axis == 0:
            if high - low < _NARROWEST_SHARE * (self.every.high - self.every.low):
                return []
            ends = pairwise((low, midpoint(low, high), high))
            return [self._extent(*piece, first, last) for piece in ends]
        if first >= _LARGEST_FIRST and last is None:
            return []
        middle = math.isqrt(first * last) + 1 if last else max(first * first, 10)
        return [extent._replace(last=middle - 1), extent._replace(first=middle)]

    def _charts(self, frequencies: Collection[int]) -> Iterator[FrequencyBand]:
        for m in frequencies:
            if m not in self.charted:
                self.charted.add(m)
                division = Subdivision(self.curve.at_frequency(m), self.budget)
                parts = chart(division, self.every.low, self.every.high)
                start, end = (x in self.every.left_out for x in (self.every.low, self.every.high))
                yield FrequencyBand(m, parts[start : len(parts) - end])

    def _suspects(self, extent: Extent, rates: list[Fraction]) -> Iterator[FrequencyBand]:
        """The first m tried at which one of these rates has a sign that is not wanted, if any has."""
        first, last = extent.first, extent.last
        inner = [m for m in _TRIAL_FREQUENCIES if first < m < (last or math.inf)]
        tried = [m for m in (first, *inner, *([last] if last else [])) if m not in self.charted]
        if any(x.op == "sum" for side in self.curve.sides for x in parts_of(side, FREQUENCY)):
            tried = [m for m in tried if m <= _LONGEST_SUM]
        rates = [x for x in dict.fromkeys(rates) if x not in self.every.left_out]
        found: list[FrequencyBand] = []
        with suppress(UndecidedError, OutOfStepsError), self.budget.in_use():
            found += islice(filter(None, starmap(self._failure, product(tried, rates))), 1)
        return iter(found)

    def _failure(self, m: int, rate: Fraction) -> FrequencyBand | None:
        # The precision that a sign needs, and so its cost, grows with the digits of the rate.
        self.budget.spend(20 + size_in_bits(rate) ** 2 // 50)
        try:
            side = sign(self.curve.at_frequency(m).at(rate))
        except UndecidedError:
            raise
        except TablegenError:  # There is no value, or it is past a limit.
            return None
        if side in self.wanted or (not side and rate in (self.every.low, self.every.high)):
            return None
        point = Root.at(rate)
        return FrequencyBand(m, [Part(point, point, side)])

    def _given_up(self, extent: Extent, why: str) -> Iterator[FrequencyBand]:
        """Look for a plain failure, and then leave the whole range in doubt."""
        low, high = self.every.low, self.every.high
        rates = [*(low + (high - low) * x for x in TRIAL_SHARES), low, high, extent.far]
        self.budget.next_search(last=True)
        yield from self._suspects(extent._replace(first=3, last=None), rates)
        where = f"from m = {extent.first:,} " + (f"to {extent.last:,}" if extent.last else "up")
        gap = Gap("undecided", f"not every m was settled: {where}, {why}")
        yield FrequencyBand(None, [Part(Root.at(low), Root.at(high), gap)])
