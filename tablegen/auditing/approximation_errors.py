"""One approximation's errors: on a grid, and over a range of rates."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import Literal

from tablegen import limits
from tablegen.arithmetic.exact import Exact
from tablegen.arithmetic.expression import Expr, number, substitute
from tablegen.arithmetic.point.constant import sign
from tablegen.arithmetic.point.value import value_at
from tablegen.arithmetic.ranges.every_term import TERM, EveryTerm, are_whole
from tablegen.arithmetic.ranges.extremes import TIE, UNBOUNDED, Largest, largest
from tablegen.arithmetic.ranges.screen import Screen
from tablegen.arithmetic.ranges.signs import chart
from tablegen.arithmetic.ranges.subdivision import (
    FIRST,
    SECOND,
    Budget,
    Curve,
    Gap,
    Subdivision,
    roundest_between,
)
from tablegen.arithmetic.rounding import Rounding, round_value
from tablegen.auditing.catalogue import Rival
from tablegen.auditing.fit import Fit, Starts
from tablegen.auditing.grid_extremes import (
    Extreme,
    GridExtremes,
    compared,
    is_plainly_not_zero,
    is_zero_throughout,
)
from tablegen.auditing.rate_range import GridPoint, RateRange, cells, near
from tablegen.auditing.safety import Safety, safety
from tablegen.formula.evaluate import describe_cell
from tablegen.tables.grid import Axes

# Constants are called best if no others gain this share of the error.
BEST_WITHIN = Fraction(1, 1000)
_USUAL_RATES = (Fraction(1, 10_000), Fraction(1))
_MEASURES = {False: FIRST - SECOND, True: (FIRST - SECOND) / SECOND}
ToleranceVerdict = Literal["within", "exceeds", "undecided"]
_FEW_TERMS = 12
_PRODUCT = FIRST * SECOND
_SIGNS = {
    (0,): "exact",
    (1,): "too high",
    (-1,): "too low",
    (0, 1): "never low",
    (-1, 0): "never high",
}


@dataclass(frozen=True)
class AuditOptions:
    """An audit's options, read and checked: what is asked beyond the errors on a grid.

    With no `rounding`, errors get significant digits, since their sizes vary so widely.
    """

    between: RateRange | None = None
    relative: bool = False
    tolerance: Expr | None = None
    amount: Expr | None = None  # A payment each period.
    value: Expr | None = None  # The exact value of what is being valued.
    rounding: Rounding | None = None
    rule: str = "half-up"
    fit: Starts = field(default_factory=dict)
    readings: tuple[str, ...] = ()  # How an option that could mean two things was taken.

    def digits(self, count: int) -> Rounding:
        return self.rounding or Rounding(count, self.rule, significant=True)

    def cents(self, places: int = 2) -> Rounding:
        """The rounding of money."""
        return Rounding(places, self.rule)

    def money(self, relative: bool) -> Expr | None:
        """The sum that multiplies errors of this kind, if one was given."""
        return self.value if relative else self.amount


class ApproximationErrors:
    """The errors of one approximation. Each is worked out when it is first asked for.

    `sides` are the approximation and the exact value. `setting` has the values, already in them, that
    make it one rival among several. Where a range was asked about, the range and not the grid decides
    the greatest errors, the direction and the correct decimals.
    """

    def __init__(
        self,
        rival: Rival,
        sides: Sequence[Expr],
        axes: Axes,
        options: AuditOptions,
        setting: GridPoint,
        fit: Fit | None,
    ) -> None:
        self.rival, self.options, self.setting, self.fit = rival, options, setting, fit
        constants = {name: x.fraction() for name, x in fit.constants.items()} if fit else {}
        self.sides = [substitute(side, constants) for side in sides]
        self._difference = self.sides[0] - self.sides[1]
        self.axes = {name: x for name, x in axes.items() if name in self._difference.names}
        ends = [*_USUAL_RATES, *(Fraction(x) for x in axes.get("i", []))]
        self.searched = options.between or RateRange(min(ends), max(ends))  # For safe rates.
        self._shares: dict[tuple[tuple[str, Exact], ...], bool] = {}
        self._searches: dict[bool, Largest] = {}
        self._deciding: dict[bool, list[list[Curve]]] = {}

    @property
    def name(self) -> str:
        return (
            f"{self.rival.name}, {describe_cell(self.setting)}" if self.setting else self.rival.name
        )

    def error(self, relative: bool) -> Expr:
        return self._difference / self.sides[1] if relative else self._difference

    @cached_property
    def on_grid(self) -> GridExtremes:
        return GridExtremes(self.rival.formula, self._difference, self.axes)

    @cached_property
    def worst(self) -> Extreme | None:
        """The grid's largest error. It is None only if no cell has a value."""
        return self.on_grid.largest()

    @cached_property
    def worst_relative(self) -> Extreme | None:
        share = self.error(relative=True)
        # Where the error is zero its share is zero or missing, and so below any that is not; but
        # at 0%, and where a variable is endless, the share is a limit of its own.
        zeros = self.on_grid.zeros() if is_plainly_not_zero(share, self.axes) else []
        zeros = [cell for cell in zeros if cell.get("i") != 0 and math.inf not in cell.values()]
        return GridExtremes(self.rival.formula, share, self.axes, zeros).largest()

    def settle(self) -> None:
        """Work out now what every answer needs, so that bad input is refused at once."""
        _ = self.greatest(self.options.relative), self.safe
        if not self.options.between:
            _ = self.worst, self.worst_relative

    def _curves(self, relative: bool) -> list[list[Curve]]:
        """For each m and each value of a variable, the error at the terms where it may be largest."""
        if relative not in self._deciding:
            settings = cells({k: x for k, x in self.axes.items() if k != TERM})
            self._deciding[relative] = [self._by_term(cell, relative) for cell in settings]
        return self._deciding[relative]

    @cached_property
    def _every_term(self) -> EveryTerm:
        return EveryTerm(*self.searched, are_whole(self.axes.get(TERM, ())))

    @cached_property
    def _first_share(self) -> Expr:
        return substitute(self.sides[0] / self.sides[1] - 1, {TERM: 1})

    def _has_one_share(self, cell: GridPoint) -> bool:
        """Whether the relative error is proved to be the same at every term."""
        if (key := tuple(cell.items())) not in self._shares:
            curve = Curve(self.sides, _MEASURES[True], "i", cell)
            share = self.error(relative=True)
            change = substitute(share, {TERM: 2}) - substitute(share, {TERM: 3})
            rates = {"i": [(self.searched.low * 4 + self.searched.high * 9) / 13]}
            may_be = not is_plainly_not_zero(change, rates | {k: [x] for k, x in cell.items()})
            self._shares[key] = may_be and self._every_term.trend(curve) == 0
        return self._shares[key]

    def _by_term(self, cell: GridPoint, relative: bool) -> list[Curve]:
        if (terms := self.axes.get(TERM)) is None:
            return [Curve(self.sides, _MEASURES[relative], "i", cell)]
        usual = [n for n in terms if 0 < n < math.inf]
        sides, whole = self.sides, _MEASURES[relative]
        curves = {n: Curve(sides, whole, "i", {**cell, TERM: n}) for n in terms}
        if len(usual) < 2:
            return list(curves.values())
        if not self._has_one_share(cell):
            # Away from 0%, a few terms are quicker to screen than to put in order by algebra.
            are_few = (
                len(usual) <= _FEW_TERMS and self.searched.low > 0 and not self.options.tolerance
            )
            trend = None if are_few else self._every_term.trend(Curve(sides, whole, "i", cell))
        else:  # The relative error is quickest to bound at n = 1.
            share = self._first_share
            sides, whole = ([share], FIRST) if relative else ([share, sides[1]], _PRODUCT)
            curves |= {n: Curve(sides, whole, "i", {**cell, TERM: n}) for n in usual}
            trend = 0 if relative else self._every_term.trend(Curve(sides[1:], FIRST, "i", cell))
        if trend is None:
            return list(curves.values())
        kept = max(usual) if trend else usual[0]
        return [curve for n, curve in curves.items() if n == kept or not 0 < n < math.inf]

    @cached_property
    def _screen(self) -> Screen:
        return Screen(*self.searched.ends)

    def over_range(self, relative: bool) -> Largest | None:
        """None if no range was asked about."""
        options, rates = self.options, self.options.between
        if rates and relative not in self._searches:
            shown = [(number(1), options.digits(count)) for count in (3, 4, 12)]
            if (money := options.money(relative)) is not None:
                shown += [(money, options.cents()), (money, options.cents(0))]
            curves = list(chain(*self._curves(relative)))
            stretches = self._screen.contenders(curves)
            self._searches[relative] = largest(curves, *rates.ends, shown, rates.above, stretches)
        return self._searches.get(relative)

    def greatest(self, relative: bool) -> Extreme | None:
        """Over the range, if one was asked about, and otherwise on the grid."""
        if (found := self.over_range(relative)) is None:
            return self._greatest_share if relative else self.worst
        if (peak := found.peak) is None:
            return None
        at_every_term = not any(TERM in side.names for side in peak.curve.sides)
        return Extreme({**peak.curve.cell, "i": near(peak.place)}, peak.value, at_every_term)

    @cached_property
    def _greatest_share(self) -> Extreme | None:
        """The grid's largest relative error, with whether it is the same at every term."""
        extreme, terms = self.worst_relative, self.axes.get(TERM, ())
        if not extreme or len(terms) < 2 or not all(0 < n < math.inf for n in terms):
            return extreme
        cell = {name: x for name, x in extreme.cell.items() if name not in ("i", TERM)}
        return extreme._replace(at_every_term=self._has_one_share(cell))

    def is_unbounded(self, relative: bool) -> bool:
        found = self.over_range(relative)
        return bool(found and found.obstacle and found.obstacle[1].gap == UNBOUNDED)

    def is_partial(self, relative: bool) -> bool:
        """Whether its greatest error leaves out places at which a formula has no value."""
        found = self.over_range(relative)
        return bool(found.left_out if found else self.on_grid.missing)

    def in_money(self, relative: bool, places: int = 2) -> str | None:
        extreme, money = self.greatest(relative), self.options.money(relative)
        rounding = self.options.cents(places)
        return str(round_value(extreme.value * money, rounding)) if extreme and money else None

    @cached_property
    def direction(self) -> str | None:
        rates = self.options.between
        signs = self._signs(rates) if rates else self.on_grid.signs
        if signs is None:
            return "undecided"
        return _SIGNS.get(tuple(sorted(signs)), "both ways") if signs else None

    def _signs(self, rates: RateRange) -> set[int] | None:
        """Those that the error takes in the range; None if that was not decided."""
        curves = list(chain(*self._curves(relative=False)))
        screened = self._screen.signs(curves)
        signs = {side for stretches in screened for *_, side in stretches if side}
        budget, is_decided = Budget(len(curves), limits.RANGE_STEPS // 10), True
        for curve, stretches in zip(curves, screened, strict=True):
            division = Subdivision(curve, budget)
            for low, high, side in stretches:
                if side or {-1, 1} <= signs:
                    continue
                if (
                    8 * (high - low) < rates.high - rates.low
                ):  # It may hold a touch at a round rate.
                    division.special.add(roundest_between(low, high))
                for part in chart(division, low, high)[rates.above and low == rates.low :]:
                    if isinstance(part.finding, Gap):
                        is_decided &= part.finding.kind == "no value"
                    else:
                        signs.add(part.finding)
        if not is_decided and all(map(rates.holds, self.axes.get("i", ()))):
            signs |= self.on_grid.signs
        return signs if is_decided or {-1, 1} <= signs else None

    @property
    def correct_decimals(self) -> int | None:
        """The most places at which every error is under half a unit, or 0 if there is no such
        place. None if all errors are zero, or if the largest is not known."""
        if (extreme := self.greatest(relative=False)) is None:
            return 0 if self.is_unbounded(relative=False) else None
        size = round_value(extreme.value * (1 + TIE), Rounding(1, "down", significant=True))
        return max(0, size.places - (1 if abs(size.units) < 5 else 2)) if size.units else None

    @property
    def has_correct_units(self) -> bool:
        """Whether every error is known to be under a half."""
        extreme = self.greatest(relative=False)
        size = extreme and round_value(2 * extreme.value * (1 + TIE), Rounding(0, "down"))
        return bool(size and not size.units)

    @cached_property
    def grid_misleads(self) -> bool:
        """Whether the error is zero on the whole grid, but not between its rates."""
        if "i" not in self.axes or not is_zero_throughout(self._difference, self.axes):
            return False
        if self.options.between:
            return self.direction != "exact"
        rates = [Fraction(x) + Fraction(1, 7919) for x in self.axes["i"][:3]]
        axes = {**{name: x[-3:] for name, x in self.axes.items()}, "i": rates}
        return bool(GridExtremes(self.rival.formula, self._difference, axes).signs - {0})

    @property
    def is_proved_best(self) -> bool:
        """Whether no constants can do better than those fitted, by as much as BEST_WITHIN."""
        extreme = self.greatest(self.options.relative)
        if self.fit is None or extreme is None:
            return False
        size = extreme.value * sign(extreme.value)
        return compared(number(self.fit.least or 0), size * (1 - BEST_WITHIN)) >= 0

    @cached_property
    def safe(self) -> list[tuple[GridPoint, Safety]]:
        """The rates at which the error is within the tolerance, for each m and each value of a
        variable. The list is empty if no tolerance was given."""
        options = self.options
        found: list[tuple[GridPoint, Safety]] = []
        if options.tolerance is None:
            return []
        groups = self._curves(options.relative)
        budget = Budget(sum(map(len, groups)))
        worst_term = self.worst and self.worst.cell.get(TERM)
        for group in groups:
            # The term with the worst error goes first, as it leaves least for the others to search.
            ordered = sorted(
                group, key=lambda x: (x.cell.get(TERM) != worst_term, -x.cell.get(TERM, 0))
            )
            margins = [replace(x, whole=options.tolerance - abs(x.whole)) for x in ordered]
            setting = {k: x for k, x in group[0].cell.items() if k != TERM}
            rounding = options.rounding or Rounding()
            found.append((setting, safety(margins, self.searched, rounding, budget)))
        return found

    @property
    def verdict(self) -> ToleranceVerdict:
        """Whether the error is proved to be within the tolerance at every rate searched, or proved to
        pass it at one. Where a formula has no value, neither is proved."""
        tolerance, relative = self.options.tolerance, self.options.relative
        assert tolerance is not None
        if any(x.is_exceeded for _, x in self.safe) or self.is_unbounded(relative):
            return "exceeds"
        if all(x.is_whole for _, x in self.safe):
            return "within"
        extreme = self.greatest(relative)  # It may have been found where the safe rates were not.
        is_past = extreme and compared(value_at(abs(extreme.value)), tolerance) > 0
        return "exceeds" if is_past else "undecided"
