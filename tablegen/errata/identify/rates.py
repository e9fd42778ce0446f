"""A rate that the file does not give, which its figures fix only to an interval."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from tablegen.arithmetic.columns.float_ball import Floats
from tablegen.errata.identify.bindings import BoundFormula
from tablegen.errata.identify.evidence import FLOAT_DIGITS, WINDOWS
from tablegen.errata.identify.sample import Sample
from tablegen.formula.lower import EFFECTIVE, RateKind

_STEPS = np.geomspace(0.0003, 3, 60)
_TRIAL_RATES = np.concatenate([-_STEPS[_STEPS < 0.2][::-3], _STEPS])
_LOWEST, _HIGHEST = -0.5, 0.69  # A sum doubles each period at a force of ln 2, which is 0.693.
_TRIAL_CELLS = 7
_NUDGE = 1e-7  # Of the rate, for a slope.
_OTHER_KINDS = (RateKind("force"), *(RateKind("nominal", m) for m in (12, 4, 2, 365)))
# Rates are quoted in these parts of 1: whole percentages, halves, quarters, ... and then decimals.
_PARTS = (100, 200, 400, 800, 1000, 1200, 1600, 2000, 2400, 4800, *(10**k for k in range(4, 19)))
_STANDS_OUT = (
    0.02  # Rare enough to use the rate, which judges the cells as its whole interval does.
)
_CERTAIN = 0.001  # Rare enough to say that a rate which the file gives is wrong.

Spans = list[tuple[float, float]]


class SolvedRate(NamedTuple):
    """A rate found from a table's figures. Effective rates from `low` to `high` fit, and `rate`
    is the simplest."""

    low: float
    high: float
    rate: Fraction
    kind: RateKind
    digits: float  # That the choice of this rate could account for.
    coincidence: float  # How often an interval so narrow would hold a rate so simple.

    @property
    def stands_out(self) -> bool:
        return self.coincidence < _STANDS_OUT

    @property
    def is_certain(self) -> bool:
        return self.coincidence < _CERTAIN

    def applied(self, fit: BoundFormula) -> BoundFormula:
        return fit.at("i", self.rate)._replace(kind=self.kind)

    def holds(self, rate: float) -> bool:
        return self.low <= rate <= self.high

    def is_near(self, other: "SolvedRate") -> bool:
        reach = self.high - self.low + other.high - other.low
        return max(self.low, other.low) - min(self.high, other.high) <= reach


def rough_rate(sample: Sample, fit: BoundFormula) -> float | None:
    """Estimate the rate at which a formula gives a sample's values. Return None if its cells
    disagree on it."""
    cells = np.unique(np.linspace(0, len(sample) - 1, _TRIAL_CELLS).astype(int))
    found = []
    with np.errstate(all="ignore"):
        excess = sample.over(fit, "i", _TRIAL_RATES.tolist(), cells) - sample.printing.values[cells]
        for column in excess.T:
            for k in np.flatnonzero(np.sign(column[:-1]) * np.sign(column[1:]) < 0)[-1:]:
                share = column[k] / (column[k] - column[k + 1])
                found.append(_TRIAL_RATES[k] + share * (_TRIAL_RATES[k + 1] - _TRIAL_RATES[k]))
    middle = float(sorted(found)[len(found) // 2]) if found else math.nan
    agreeing = sum(abs(x - middle) < 0.001 + abs(middle) / 20 for x in found)
    return middle if agreeing > 1 and 2 * agreeing >= len(found) else None


def solve(parts: Sequence[tuple[Sample, BoundFormula]], near: float) -> SolvedRate | None:
    """Find the one rate, close to `near`, at which each formula gives the values of its sample;
    or return None."""
    printed = np.concatenate([sample.printing.values for sample, _ in parts])
    units = np.concatenate([sample.printing.units for sample, _ in parts])
    units = np.maximum(units, np.abs(printed) * 10.0**-FLOAT_DIGITS)
    by_rule: list[Spans] = []
    # Newton's method, with the median of the cells' steps, and then with the rate that suits most.
    for is_close in (False, False, False, True, True):
        rates = [near - _NUDGE, near, near + _NUDGE]
        below, values, beyond = np.hstack(
            [x.over(fit._replace(kind=EFFECTIVE), "i", rates) for x, fit in parts]
        )
        with np.errstate(all="ignore"):
            slopes = (np.abs(beyond) - np.abs(below)) / (2 * _NUDGE)
            steps, widths = (np.abs(printed) - np.abs(values)) / slopes, units / slopes
        telling = np.isfinite(steps) & (np.abs(widths) < 1) & (printed != 0)
        if not telling.any():
            return None
        if is_close:
            by_rule = _best_spans(near + steps[telling], widths[telling])
            if not by_rule:
                return None
            near = sum(by_rule[0][0]) / 2
        else:
            near += float(np.sort(steps[telling])[np.count_nonzero(telling) // 2])
    # A truncated column of 1/a is very like a rounded one at a slightly lower rate.
    usual, *others = map(_simplest, by_rule)
    if usual and usual.stands_out:
        return usual
    return next((x for x in others if x and x.is_certain), usual)


def _best_spans(roots: Floats, widths: Floats) -> list[Spans]:
    """Return the spans of rates in which most cells are right, as one list for each rounding
    rule that does best.

    `roots` has the rate at which each cell is exact, and `widths` the change of rate that moves
    it by a unit.
    """
    found = []
    for window in WINDOWS.values():
        edges = np.sort([roots - offset * widths for offset in window], axis=0)
        rounding = 1e-6 * np.abs(widths) + 1e-15
        found.append(deepest_overlap(edges[0] - rounding, edges[1] + rounding))
    most = max(count for count, _ in found)
    return [spans for count, spans in found if count == most > len(roots) // 3]


def deepest_overlap(lows: Floats, highs: Floats) -> tuple[int, Spans]:
    """Return the greatest number of the intervals that share a point, and the spans that so many
    share."""
    points = np.concatenate([lows, highs])
    order = np.argsort(points, kind="stable")
    depth, points = np.cumsum(np.where(order < len(lows), 1, -1)), points[order]
    deepest = np.flatnonzero(depth == depth.max())
    return int(depth.max()), [(float(points[k]), float(points[k + 1])) for k in deepest]


def quoted(rate: float, kind: RateKind) -> float:
    """Convert an effective rate to the nominal rate or force of interest that `kind` names."""
    if kind.convention == "nominal":
        m = float(kind.frequency or 1)
        return m * math.expm1(math.log1p(rate) / m)
    return math.log1p(rate) if kind.convention == "force" else rate


def round_rates(low: float, high: float) -> Iterator[tuple[int, Fraction]]:
    """Yield round rates between `low` and `high`, the roundest first, each after its
    denominator: (400, 17/400) for 4.25%."""
    for parts in _PARTS:
        count = round((low + high) / 2 * parts)
        if count and low <= count / parts <= high:
            yield parts, Fraction(count, parts)


def _simplest(spans: Spans) -> SolvedRate | None:
    low, high = spans[0][0], spans[-1][1]
    # At 0% the functions give reciprocals, and past these rates they give powers of 2 and squares.
    if not _LOWEST < low <= high < _HIGHEST or low <= 0 <= high:
        return None
    found = [
        # There are as many rates as simple as this one, and a negative one is ten times as rare.
        (
            parts * (1 if kind == EFFECTIVE else len(_OTHER_KINDS)) * (10 if rate < 0 else 1),
            rate,
            kind,
        )
        for first, last in spans
        for kind in (EFFECTIVE, *_OTHER_KINDS)
        for parts, rate in round_rates(quoted(first, kind), quoted(last, kind))
    ]
    if not found:
        return None
    rivals, rate, kind = min(found, key=lambda x: x[0])
    simplest = SolvedRate(low, high, rate, kind, math.log10(rivals), rivals * (high - low))
    if simplest.stands_out:
        return simplest
    first, last = spans[0]
    for parts, rate in round_rates(first + (last - first) / 100, last - (last - first) / 100):
        return SolvedRate(low, high, rate, EFFECTIVE, math.log10(parts) + (rate < 0), coincidence=1)
    return None
