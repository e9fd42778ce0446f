"""What a table is to hold, and which of its axes go down, go across, or give a table each."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple

from tablegen.errors import TablegenError, quoted, suggestion
from tablegen.formula.evaluate import Percent
from tablegen.formula.lower import AXES, RateKind
from tablegen.tables.grid import Axes, Grid, Quantity, tabulate

LAYOUTS = ("by-rate", "by-formula", "long")
FORMULA = "formula"  # The formulas are laid out as one more axis.
_OTHER_NAMES = {
    **dict.fromkeys(("rate", "rates"), "i"),
    **dict.fromkeys(("term", "terms", "years"), "n"),
    "formulas": FORMULA,
}

Choice = dict[str, int]  # A position on each of some axes.


class Layout(NamedTuple):
    """The axis that goes down, those that go across, and those whose values give a table each.

    A `long` table has a cell a row, and needs none of them.
    """

    down: str | None = None
    across: tuple[str, ...] = ()
    each: tuple[str, ...] = ()
    long: bool = False


@dataclass(frozen=True)
class Plan:
    """A table's formulas, axes and layout: checked in full, and not yet computed.

    Without `formulas`, only words name a column.

    `term_label` says what the terms count, and `notes` are the user's own, for under each table.
    """

    columns: tuple[Quantity, ...]
    axes: Axes
    kind: RateKind
    layout: Layout
    formulas: bool = True
    constants: tuple[Quantity, ...] = ()
    term_label: str = ""
    notes: tuple[str, ...] = ()

    def with_constant(self, constant: Quantity) -> "Plan":
        """Return the plan with one more constant, whose axes must each have one value in a table."""
        fixed = set(self.axes if self.layout.long else self.layout.each)
        if FORMULA in fixed:
            fixed = fixed.intersection(*(column.expr.names for column in self.columns))
        for name in sorted(constant.expr.names - fixed):
            cure = (
                'give each rate a table of its own, with the layout "by-rate"'
                if name == "i" and {"i", "n"} <= set(self.axes)
                else "write the value in, as in i_m(m=12)"
            )
            raise TablegenError(
                f"the constant {quoted(constant.formula.source)} cannot use {name}, which has no"
                f" single value in each table; {cure}"
            )
        return replace(self, constants=(*self.constants, constant))

    @property
    def cells(self) -> int:
        return len(self.columns) * math.prod(map(len, self.axes.values()))

    def grids(self) -> list[Grid]:
        """Compute the grid of the columns, and then that of any constants."""
        grids = [tabulate(self.columns, self.axes, self.kind)]
        if self.constants:
            used = {name for constant in self.constants for name in constant.expr.names}
            axes = {name: values for name, values in self.axes.items() if name in used}
            grids.append(tabulate(self.constants, axes, self.kind))
        return grids


def choices(grid: Grid, names: Sequence[str]) -> list[Choice]:
    """Each combination of these axes. A formula is not repeated for an axis that it does not use."""

    def combined(axes: list[str]) -> list[Choice]:
        positions = product(*(range(len(grid.axes[name])) for name in axes))
        return [dict(zip(axes, chosen, strict=True)) for chosen in positions]

    if FORMULA not in names:
        return combined(list(names))
    found = [
        {FORMULA: place, **choice}
        for place, quantity in enumerate(grid.quantities)
        for choice in combined([name for name in names if name in quantity.expr.names])
    ]
    return sorted(found, key=lambda choice: [choice.get(name, -1) for name in names])


def chosen_layout(
    formulas: int,
    axes: Axes,
    name: str | None = None,
    down: str | None = None,
    across: str | None = None,
) -> Layout:
    """Return what goes down, what goes across and what gives a table each, for so many formulas.

    `name` is one of LAYOUTS, and settles whatever `down` and `across` leave open.
    """
    if name not in (None, *LAYOUTS):
        raise TablegenError(f"{quoted(name)} is not a layout. {suggestion(str(name), LAYOUTS)}")
    down, sideways = _asked_for(axes, down, across)
    if name == "long":
        if down or sideways:
            raise TablegenError("the long layout has a cell a row; leave out down and across")
        return Layout(long=True)
    is_classic = not (down or sideways) and set(axes) <= set(AXES)
    down = down or _usual_down(axes, sideways, is_classic)
    sideways = sideways or _usual_across(formulas, axes, name, down, is_classic)
    each = [axis for axis in (FORMULA, *axes) if axis not in (down, *sideways)]
    return Layout(down, sideways, tuple(each))


def _asked_for(
    axes: Axes, down: str | None, across: str | None
) -> tuple[str | None, tuple[str, ...]]:
    """Return the axes that the user has sent down and across, under our names for them."""
    named = [] if across is None else str(across).split(",")
    sideways = tuple(_axis(x.strip(), axes) for x in named)
    down = None if down is None else _axis(down, axes)
    if len(sideways) > 1 and (len(sideways), sideways.count(FORMULA)) != (2, 1):
        raise TablegenError('one axis goes across, or one and the formulas, as in "m, formula"')
    if down in sideways:
        raise TablegenError(f"{down} cannot go both down and across; choose another axis for one")
    return down, sideways


def _usual_down(axes: Axes, sideways: Sequence[str], is_classic: bool) -> str | None:
    """In a classic table of i, n and m the terms go down, or else the rates, however few."""
    if is_classic:
        return next((axis for axis in "ni" if axis in axes), None)
    free = [axis for axis in _best_down(axes) if axis not in sideways]
    return next(iter(_varying(free, axes) or free), None)


def _usual_across(
    formulas: int, axes: Axes, name: str | None, down: str | None, is_classic: bool
) -> tuple[str, ...]:
    """The formulas go across, over any m. One formula alone has the rates, or another axis."""
    free = [axis for axis in _best_down(axes) if axis != down]
    varying = [axis for axis in _varying(free, axes) if axis == "i" or not is_classic]
    if name == "by-formula" and "i" in free:
        return ("i",)
    if down == FORMULA or (name is None and formulas == 1 and varying):
        return ("i",) if "i" in varying else tuple(varying or free)[:1]
    return (FORMULA, "m") if "m" in free else (FORMULA,)


def _varying(names: Sequence[str], axes: Axes) -> list[str]:
    return [axis for axis in names if len(axes[axis]) > 1]


def fullest_layout(columns: Sequence[Quantity], axes: Axes, down: str | None) -> Layout:
    """For typeset pages: the formulas across, or each alone with the rates across if that gives
    fewer tables. Unless `down` is given, the first axis that has several values goes down."""
    varying = _varying(_best_down(axes), axes)
    usual = chosen_layout(len(columns), axes, down=down or next(iter(varying), None))

    def tables(layout: Layout) -> int:
        used = [x.expr.names for x in columns] if FORMULA in layout.each else [frozenset(axes)]
        return sum(math.prod(len(axes[x]) for x in layout.each if x in names) for names in used)

    alone = chosen_layout(1, axes, down=usual.down)
    return min(usual, alone, key=tables)


def _best_down(axes: Axes) -> list[str]:
    """As tables are printed: terms, then sums, then the rate, then other percentages, then m."""

    def rank(axis: str) -> int:
        return {"n": 0, "i": 2, "m": 4}.get(axis, 3 if isinstance(axes[axis][0], Percent) else 1)

    return sorted(axes, key=rank)


def _axis(given: str, axes: Axes) -> str:
    if given in axes:
        return given
    name = _OTHER_NAMES.get(str(given).lower(), given)
    if name not in (*axes, FORMULA):
        raise TablegenError(
            f"{quoted(given)} is not an axis that these formulas use."
            f" Choose from: {', '.join([*axes, FORMULA])}."
        )
    return name
