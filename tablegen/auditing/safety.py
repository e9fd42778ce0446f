"""The rates at which an error is within a tolerance at every term, proved from end to end."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

from tablegen.arithmetic.ranges.root import Root
from tablegen.arithmetic.ranges.signs import Blank, Part, chart, joined
from tablegen.arithmetic.ranges.subdivision import (
    OUT_OF_STEPS,
    TOO_CLOSE,
    Budget,
    Curve,
    Gap,
    Subdivision,
)
from tablegen.arithmetic.rounding import Rounded, Rounding, round_value
from tablegen.auditing.rate_range import RateRange

_UP, _DOWN = 1, -1
_MORE_DIGITS = (0, 1, 2, 3, 4, 6, 9, 12, 18, 30, 60)
_TOO_NARROW = Gap(
    "undecided", "the error is within the tolerance, but at no rate that is a short decimal"
)


class SafeRange(NamedTuple):
    """The ends are rounded inward, and None is the end of the whole search. `without` has any end
    that is exact, and is the first rate that is not safe."""

    low: Rounded | None
    high: Rounded | None
    without: list[Rounded]


class Safety(NamedTuple):
    """Every rate outside the ranges and the gaps is proved unsafe. `is_exceeded` is true if at one
    of them the error has a value, and so is past the tolerance."""

    ranges: list[SafeRange]
    gaps: list[Blank]
    is_exceeded: bool

    @property
    def is_whole(self) -> bool:
        """Whether every rate searched is proved safe."""
        return self.ranges == [SafeRange(None, None, [])] and not self.gaps


class _End(NamedTuple):
    """The innermost of some roots. There are several if they are too close to put in order."""

    roots: tuple[Root, ...]
    included: bool

    def inner(self, other: "_End", inward: int) -> "_End":
        (root,) = other.roots
        orders = [root.order(mine) for mine in self.roots]
        if -inward in orders:
            return self
        if 0 in orders:
            return self._replace(included=self.included and other.included)
        tied = tuple(mine for mine, order in zip(self.roots, orders, strict=True) if order is None)
        return _End((*tied, root), other.included and (self.included or not tied))

    def outline(self) -> tuple[Fraction, Fraction]:
        return min(x.low for x in self.roots), max(x.high for x in self.roots)

    def is_at(self, rate: Fraction) -> bool:
        return any(root.order(Root.at(rate)) == 0 for root in self.roots)

    def rounded(self, rounding: Rounding, inward: int) -> Rounded:
        found = (root.rounded(rounding.toward(inward)) for root in self.roots)
        return max(found, key=lambda x: x.fraction() * inward)


class _Span(NamedTuple):
    """Rates not yet found unsafe. With a `gap`, they have not been proved safe either."""

    low: _End
    high: _End
    gap: Gap | None = None

    def outline(self) -> tuple[Fraction, Fraction]:
        return self.low.outline()[0], self.high.outline()[1]

    def common(self, other: "_Span") -> "_Span | None":
        low, high = self.low.inner(other.low, _UP), self.high.inner(other.high, _DOWN)
        orders = {x.order(y) for x in low.roots for y in high.roots}
        if 1 in orders or (0 in orders and not (low.included and high.included)):
            return None
        return _Span(low, high, self.gap or other.gap or (TOO_CLOSE if None in orders else None))


def safety(
    margins: Sequence[Curve], rates: RateRange, rounding: Rounding, budget: Budget
) -> Safety:
    """Return the rates at which no margin is below zero or without a value.

    Each margin is the tolerance less the size of an error.
    """
    charted: list[Part] = []
    spans = [
        _Span(_End((Root.at(rates.low),), not rates.above), _End((Root.at(rates.high),), True))
    ]
    for margin in margins:
        budget.next_search()
        division = Subdivision(margin, budget)
        spans = [left for span in spans for left in _narrowed(span, division, charted)]
    proved = [span for span in spans if span.gap is None]
    gaps = joined(Blank(*span.outline(), span.gap) for span in spans if span.gap)
    touched = {x for span in proved for x in span.outline()}

    def is_an_end(gap: Blank) -> bool:
        """A safe range stops at a jump, which is located more finely than it is printed."""
        alike = round_value(gap.low, rounding) == round_value(gap.high, rounding)
        return gap.is_narrow() and alike and (gap.low in touched) != (gap.high in touched)

    shown = [(span, _safe_range(span, rates, rounding)) for span in proved]
    doubts = [gap for gap in gaps if not is_an_end(gap)]
    doubts += [Blank(*span.outline(), _TOO_NARROW) for span, safe in shown if safe is None]
    is_exceeded = any(x.finding == -1 and rates.holds(x.high.high) for x in charted)
    return Safety([safe for _, safe in shown if safe], sorted(doubts), is_exceeded)


def _narrowed(span: _Span, division: Subdivision, charted: list[Part]) -> Iterator[_Span]:
    """Yield what one more margin leaves of a span, and add that margin's chart to `charted`."""
    if span.gap == OUT_OF_STEPS or division.budget.is_spent():
        yield span._replace(gap=OUT_OF_STEPS)
        return
    charted += (signs := chart(division, *span.outline()))
    for state, run in groupby(signs, _state):
        if state is not False:
            parts = list(run)
            low, high = (
                _End((parts[0].low,), parts[0].is_point),
                _End((parts[-1].high,), parts[-1].is_point),
            )
            if found := span.common(_Span(low, high, None if state is True else state)):
                yield found


def _state(part: Part) -> bool | Gap:
    """Whether it is safe, or why that is not known."""
    if isinstance(part.finding, int):
        return part.finding >= 0
    return part.finding.kind != "no value" and part.finding


def _safe_range(span: _Span, rates: RateRange, rounding: Rounding) -> SafeRange | None:
    """With more digits than were asked for, if the ends would otherwise pass each other."""
    is_whole = (
        (span.low.included or rates.above) and span.low.outline() == (rates.low, rates.low),
        span.high.included and span.high.outline() == (rates.high, rates.high),
    )
    for more in _MORE_DIGITS:
        finer = replace(rounding, count=rounding.count + more)
        low = None if is_whole[0] else span.low.rounded(finer, _UP)
        high = None if is_whole[1] else span.high.rounded(finer, _DOWN)
        pairs = ((span.low, low), (span.high, high))
        without = [x for end, x in pairs if x and not end.included and end.is_at(x.fraction())]
        start, stop = low.fraction() if low else rates.low, high.fraction() if high else rates.high
        is_open = bool(without) or (low is None and rates.above)
        if start < stop or (start == stop and not is_open):
            return SafeRange(low, high, without)
    return None
