"""A family of approximations, with its rivals ranked."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, cmp_to_key

from tablegen import limits
from tablegen.arithmetic.exact import percent_text
from tablegen.arithmetic.expression import substitute
from tablegen.arithmetic.rounding import Rounding
from tablegen.auditing.approximation_errors import ApproximationErrors, AuditOptions
from tablegen.auditing.catalogue import Family
from tablegen.auditing.fit import fitted
from tablegen.auditing.grid_extremes import size_order
from tablegen.auditing.rate_range import RateRange, cells
from tablegen.errors import TablegenError, quoted
from tablegen.formula.lower import AXES, EFFECTIVE
from tablegen.tables.axes import Values
from tablegen.tables.grid import Axes, Quantity, read_axes
from tablegen.tables.variables import Variables

_GRID_ONLY = AuditOptions()


@dataclass(frozen=True)
class Ranking:
    """The rivals of one family, on one grid. `entered` has them in the order given."""

    family: Family
    options: AuditOptions
    axes: Axes
    entered: list[ApproximationErrors]

    @cached_property
    def rivals(self) -> list[ApproximationErrors]:
        """Best first. It raises TablegenError if there is nothing by which to rank one."""
        for x in self.entered:
            if self.options.tolerance is None and not self.options.between and not x.on_grid.cells:
                raise TablegenError(
                    f"the error of {quoted(x.name)} could not be worked out anywhere on this"
                    f" grid: {'; '.join(x.on_grid.reasons)}. Try other rates or terms."
                )
        return ranked(self.entered, self.options.relative)

    @property
    def rates(self) -> RateRange:
        """Where safe rates are looked for."""
        return self.entered[0].searched


def rank(
    family: Family,
    given: Mapping[str, Values | None],
    options: AuditOptions = _GRID_ONLY,
    variables: Variables | None = None,
) -> Ranking:
    """Read the grid and fit any constants. Of i, n and m, those not `given` are the family's own."""
    family = replace(family, variables=(*(variables or ()), *options.fit))
    usual: dict[str, Values] = dict(family.grid)
    if options.between:
        usual["i"] = _round_rates(options.between)
    grid = {axis: usual[axis] if given.get(axis) is None else given[axis] for axis in usual}
    starts = {name: start or 1 for name, start in options.fit.items()}
    quantities = [
        Quantity(x.formula, substitute(family.error(x), starts), Rounding()) for x in family.rivals
    ]
    axes = read_axes(quantities, grid, EFFECTIVE, variables)
    if "i" not in axes and (options.tolerance is not None or options.between):
        raise TablegenError(
            "--tolerance and --between are for a range of rates, and these formulas have no i;"
            " leave them out"
        )
    return Ranking(family, options, axes, list(_rivals(family, axes, options)))


def ranked(rivals: list[ApproximationErrors], relative: bool) -> list[ApproximationErrors]:
    """Best first, and last any whose largest error is not known."""

    def order(x: ApproximationErrors, y: ApproximationErrors) -> int:
        left, right = x.greatest(relative), y.greatest(relative)
        return size_order(left, right) if left and right else bool(right) - bool(left)

    return sorted(rivals, key=cmp_to_key(order))


def _rivals(family: Family, axes: Axes, options: AuditOptions) -> Iterator[ApproximationErrors]:
    """A variable that the exact value does not use is the approximation's own choice, so each of
    its values makes a rival."""
    exact = family.expr(family.exact)
    choices = {k: x for k, x in axes.items() if k not in (*AXES, *exact.names) and len(x) > 1}
    if math.prod(map(len, choices.values())) > limits.RIVALS:
        raise TablegenError(
            f"each value of {' and '.join(choices)} makes a rival, and the limit is"
            f" {limits.RIVALS:,}; give fewer, or find the best with --fit {min(choices)}"
        )
    for rival in family.rivals:
        approximation = family.expr(rival.formula)
        for setting in cells({k: x for k, x in choices.items() if k in approximation.names}):
            sides, fit = [substitute(approximation, setting), exact], None
            if approximation.names & options.fit.keys():
                used = {k: x for k, x in axes.items() if k in sides[0].names | exact.names}
                fit = fitted(
                    sides,
                    options.fit,
                    used,
                    options.between,
                    options.relative,
                    options.rounding,
                )
            yield ApproximationErrors(rival, sides, axes, options, setting, fit)


def _round_rates(rates: RateRange) -> list[str]:
    """The ends, and up to twenty round rates between them."""
    width, step = rates.high - rates.low, Fraction(1)
    while step > width / 200:
        step /= 10
    while step * 20 < width:
        step *= 10
    step = next(x for x in (step / 5, step / 2, step) if x * 20 >= width)
    inner = range(math.floor(rates.low / step) + 1, math.ceil(rates.high / step))
    listed = (rates.low, *(k * step for k in inner), rates.high)
    return [percent_text(x) for x in listed if x > -1 and rates.holds(x)]
