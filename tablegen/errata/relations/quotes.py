"""The simplest rates that a column of interest allows, in the ways that lenders quote them."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np

from tablegen.arithmetic.columns.float_ball import Floats
from tablegen.arithmetic.exact import percent_text
from tablegen.arithmetic.expression import number
from tablegen.arithmetic.rounding import Rounding, round_value
from tablegen.errata.identify.evidence import WINDOWS
from tablegen.errata.identify.rates import deepest_overlap, round_rates

NEAR = 1.6  # In units: how far out a printed figure is if it is rounded, and a unit wrong.
_SHORTEST_STRETCH = 3  # Rows at one rate. Fewer may be errors, or months of the same length.
_DIGITS_A_MISS = 2  # A simple rate that leaves a row out is as likely as one with two more digits.
_PLAIN_DIGITS = 5  # A rate as simple as this that leaves no row out has no rival.
_SHOWN_PLACES = 12
_DEAR = 0.4  # Hardly one loan in a hundred costs more a year.
# Payments a year and conversions a year, with how much rarer each is than the commonest.
RateBasis = tuple[int, int, int]
BY_THE_PERIOD: tuple[RateBasis, ...] = (
    (1, 1, 1), (12, 12, 1), (4, 4, 5), (2, 2, 5), (26, 26, 5), (52, 52, 5), (24, 24, 5),
    (365, 365, 1), (360, 360, 5), (12, 1, 5), (12, 2, 5), (26, 2, 20), (4, 1, 20), (365, 1, 20),
)  # fmt: skip
BY_THE_DAY: tuple[RateBasis, ...] = ((365, 365, 1), (360, 360, 1))
COMPOUNDED_DAILY: tuple[RateBasis, ...] = ((365, 365, 2), (360, 360, 5), (365, 1, 2))


class Quote(NamedTuple):
    """A rate as a lender quotes it: so much a year, with so many payments and conversions a
    year."""

    rivals: int  # How many rates are as simple.
    yearly: Fraction
    payments: int = 1
    conversions: int = 1

    def __float__(self) -> float:
        force = math.log1p(self.yearly / self.conversions) * self.conversions
        return math.expm1(force / self.payments)

    def periodic(self) -> Fraction:
        """Return the rate for one payment period, rounded to 12 places."""
        growth = number(1 + self.yearly / self.conversions) ** Fraction(
            self.conversions, self.payments
        )
        return round_value(growth - 1, Rounding(_SHOWN_PLACES)).fraction()

    def __str__(self) -> str:
        if self.payments == 1:
            return percent_text(self.yearly)
        kind = "effective" if self.conversions == 1 else f"nominal:{self.conversions}"
        return f"{percent_text(self.yearly)} a year ({kind}) with {self.payments} payments"


class RateRun(NamedTuple):
    """A run of rows at one rate: the row at which it starts, and that rate."""

    start: int
    quote: Quote


class Rates(NamedTuple):
    """All the rates of one loan, each with its run of rows, and the rule by which its interest
    is rounded."""

    stretches: list[RateRun]
    rule: str  # By which the interest is rounded.
    cost: float  # In digits, of the rates and of the rows that they leave out.

    @property
    def digits(self) -> float:
        return sum(math.log10(x.quote.rivals) for x in self.stretches)

    def by_row(self, count: int) -> Floats:
        rates = np.zeros(count)
        for start, quote in self.stretches:
            rates[start:] = float(quote)
        return rates


def count_stretches(ratios: Floats, units: Floats) -> int:
    """Return how many runs of rows at one rate the `ratios` of interest to balance need, given
    the size of a unit in each."""
    known = np.isfinite(ratios * units)
    return len(_starts((ratios - NEAR * units)[known], (ratios + NEAR * units)[known])) or len(
        ratios
    )


def find_rates(
    ratios: Floats, units: Floats, blur: float, ways: tuple[RateBasis, ...]
) -> Rates | None:
    """Return the simplest rates, quoted in one of the `ways`, that give each row's interest; or
    None.

    `ratios` has each row's interest as a share of its balance, and `units` the share that one
    unit would be. `blur` is how many units more a row may be out because its balance is rounded.
    """
    rows = np.flatnonzero(np.isfinite(ratios * units))
    starts = _starts(ratios[rows] - NEAR * units[rows], ratios[rows] + NEAR * units[rows])
    if not starts:
        return None
    parts = [rows[a:b] for a, b in pairwise([0, *starts[1:], len(rows)])]
    found = []
    for rule, window in WINDOWS.items():
        best = [_simplest(ratios[x], units[x], window, blur, ways) for x in parts]
        if all(best):
            chosen = [x for x in best if x]
            stretches = [
                RateRun(int(x[0]) if k else 0, y[1])
                for k, (x, y) in enumerate(zip(parts, chosen, strict=True))
            ]
            # A rate that comes back after a misprint or two was never left.
            stretches = [
                x for k, x in enumerate(stretches) if not k or x.quote != stretches[k - 1].quote
            ]
            found.append(Rates(stretches, rule, sum(x[0] for x in chosen) + (rule != "half-up")))
            if found[-1].cost <= found[-1].digits <= _PLAIN_DIGITS * len(parts):
                break
    return min(found, key=lambda x: x.cost, default=None)


def _starts(lows: Floats, highs: Floats) -> list[int]:
    """Return the first row of each run of rows whose intervals, from `lows` to `highs`, have a
    rate in common."""
    starts, low, high = [], math.inf, -math.inf
    shortest = min(_SHORTEST_STRETCH, len(lows))
    for k, (least, most) in enumerate(zip(lows.tolist(), highs.tolist(), strict=True)):
        ahead = slice(k, k + shortest)
        if least <= high and low <= most:
            low, high = max(low, least), min(high, most)
        elif len(lows[ahead]) == shortest and lows[ahead].max() <= highs[ahead].min():
            starts.append(k)
            low, high = least, most
    return starts or ([0] if 0 < len(lows) < 2 * _SHORTEST_STRETCH else [])


def _simplest(
    ratios: Floats,
    units: Floats,
    window: tuple[float, float],
    blur: float,
    ways: tuple[RateBasis, ...],
) -> tuple[float, Quote] | None:
    """Return the quoted rate that best gives some rows' `ratios`, after its cost in digits; or
    None if none gives half of them."""
    lows, highs = ratios - (window[1] + blur) * units, ratios - (window[0] - blur) * units
    spans = {deepest_overlap(lows - x * units, highs + x * units)[1][0] for x in (0, 1)}
    costs = []
    for quote in sorted(
        {x for low, high in spans if -0.5 < low < high < 100 for x in _quotes(low, high, ways)}
    ):
        misses = np.count_nonzero((float(quote) < lows) | (float(quote) > highs))
        if 2 * misses <= len(ratios):
            costs.append((math.log10(quote.rivals) + _DIGITS_A_MISS * misses, quote))
    return min(costs, default=None)


def _quotes(low: float, high: float, ways: tuple[RateBasis, ...]) -> Iterator[Quote]:
    if low <= 0 <= high:
        yield Quote(1, Fraction(0))
    for payments, conversions, rarity in ways:
        ends = (
            conversions * math.expm1(math.log1p(x) * payments / conversions)
            if payments * high < 500
            else 0
            for x in (low, high)
        )
        # Twelfths of one per cent are a yearly rate, by the month.
        simplest = islice((x for x in round_rates(*ends) if x[0] % 3 or payments > 1), 2)
        for parts, yearly in simplest:
            is_dear = payments > 1 and yearly > _DEAR
            yield Quote(
                parts * payments * rarity * (100 if is_dear else 1), yearly, payments, conversions
            )
