"""A plan's grids as the tables of a document, with their heads, captions and notes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from tablegen.arithmetic.columns.digits import strings
from tablegen.arithmetic.exact import Exact
from tablegen.document import (
    NO_VALUE,
    Column,
    Figure,
    Math,
    Row,
    Sum,
    Table,
    Text,
    joined,
    math,
    plain,
)
from tablegen.formula.lower import AXES, EFFECTIVE
from tablegen.render.translations import Words
from tablegen.tables.axes import NOUNS, label
from tablegen.tables.grid import Grid, Quantity, Unfound
from tablegen.tables.names import column_name
from tablegen.tables.plan import FORMULA, Choice, Plan, choices

PrintedCells = Sequence[str | Text]


class TablePart(NamedTuple):
    """One table, with what sets it apart from the others of its plan."""

    plan: Plan
    table: Table
    quantity: Quantity | None
    fixed: dict[str, Exact]


def parts(plan: Plan, grids: Sequence[Grid], words: Words) -> Iterator[TablePart]:
    return Setter(plan, grids, words).parts()


def axis_head(axis: str, plan: Plan, words: Words) -> Text:
    """Return what stands over an axis's values: its symbol, or the words that replace that."""
    if axis == "n" and plan.term_label:
        return (plan.term_label,)
    if not plan.formulas:
        return (words(NOUNS[axis]) if axis in NOUNS else axis,)
    return (math(plan.kind.symbol() if axis == "i" else axis),)


def quantity_name(quantity: Quantity, plan: Plan, words: Words, between: str = ", ") -> Text:
    """Return a column's or a constant's label and formula, or its words where none is shown."""
    formula = Math(quantity.formula)
    if plan.formulas:
        return (quantity.label, between, formula) if quantity.label else (formula,)
    if any(x is quantity for x in plan.columns):
        return (column_name(quantity, plan, words),)
    return (quantity.label or formula,)  # A constant with no label is known by its symbol.


def _figure(axis: str, value: Exact) -> str:
    return label(axis, value) if axis in AXES else Sum(label(axis, value))


class Setter:
    """Sets a plan's values as tables. A subclass may give the cells other contents."""

    def __init__(self, plan: Plan, grids: Sequence[Grid], words: Words) -> None:
        self.plan, self.words = plan, words
        self.grid, *self.constants = grids
        self.figures = {axis: [_figure(axis, x) for x in xs] for axis, xs in plan.axes.items()}
        self.columns = choices(self.grid, plan.layout.across)

    def parts(self) -> Iterator[TablePart]:
        if self.plan.layout.long:
            return (
                TablePart(self.plan, self._long(x), None, {}) for x in (self.grid, *self.constants)
            )
        return map(self.part, choices(self.grid, self.plan.layout.each))

    def part(self, choice: Choice) -> TablePart:
        plan, down = self.plan, self.plan.layout.down
        columns = [self._column(column) for column in self.columns]
        cells = [self._cells({**choice, **column}) for column in self.columns]
        if down == FORMULA:
            columns.insert(0, Column((self.words("formula"),), "label"))
            cells.insert(0, [self._name(quantity) for quantity in plan.columns])
        elif down:
            columns.insert(0, self._key(down))
            cells.insert(0, self._keys(down))
        places = [choice[FORMULA]] if FORMULA in choice else range(len(plan.columns))
        quantity = plan.columns[choice[FORMULA]] if FORMULA in choice else None
        fixed = {axis: plan.axes[axis][k] for axis, k in choice.items() if axis != FORMULA}
        names = [self._name(quantity)] if quantity else []
        panel = self._panel(choice) if self.constants else None
        table = replace(
            self._table(self.grid, places, columns, cells),
            caption=joined(", ", [*names, *self.settings(choice)]),
            panel=panel,
            down=down or "",
        )
        return TablePart(plan, table, quantity, fixed)

    def _long(self, grid: Grid) -> Table:
        names = [self._name(quantity) for quantity in grid.quantities]
        used = [axis for axis in grid.dimensions if axis in grid.axes]
        keys = list(zip(*product(names, *map(self._keys, used)), strict=True))
        values = [x for place in range(len(names)) for x in self._values(grid, place, {}, used)]
        columns = [Column((self.words("formula"),), "label"), *map(self._key, used)]
        columns.append(Column((self.words("value"),)))
        return self._table(grid, range(len(names)), columns, [*keys, values])

    def _cells(self, choice: Choice) -> PrintedCells:
        places = [choice[FORMULA]] if FORMULA in choice else range(len(self.plan.columns))
        down = [axis for axis in self.plan.axes if axis == self.plan.layout.down]
        return [x for place in places for x in self._values(self.grid, place, choice, down)]

    def _values(self, grid: Grid, place: int, choice: Choice, along: Sequence[str]) -> PrintedCells:
        return strings(grid.line(place, choice, along))

    def _keys(self, axis: str) -> PrintedCells:
        return self.figures[axis]

    def settings(self, choice: Choice) -> list[Text]:
        return [self._setting(axis, k) for axis, k in choice.items() if axis != FORMULA]

    def _symbol(self, axis: str) -> Text:
        return axis_head(axis, self.plan, self.words)

    def _key(self, axis: str) -> Column:
        if axis == "n" and self.plan.formulas:  # The formulas beside it have n in them.
            return Column((math(axis),), "key", self.plan.term_label)
        return Column(self._symbol(axis), "key")

    def _setting(self, axis: str, position: int) -> Text:
        """Such as 'i = 5%'."""
        return (*self._symbol(axis), " = ", Figure(self.figures[axis][position]))

    def _name(self, quantity: Quantity, between: str = ", ") -> Text:
        return quantity_name(quantity, self.plan, self.words, between)

    def _column(self, choice: Choice) -> Column:
        axis = next((axis for axis in choice if axis != FORMULA), None)
        if FORMULA in choice:
            quantity = self.plan.columns[choice[FORMULA]]
            if axis and self.plan.layout.across[0] == axis:  # The notes give the formulas.
                head = (quantity.label,) if quantity.label else self._name(quantity)
                return Column(head, spanner=self._setting(axis, choice[axis]))
            if axis:
                return Column(self._setting(axis, choice[axis]), spanner=self._name(quantity))
            if self.plan.formulas:
                return Column((Math(quantity.formula),), label=quantity.label)
            return Column(self._name(quantity))
        if axis is None:
            return Column((self.words("value"),))
        # Beside a column of terms, a row of percentages can only be the rates.
        evident = (axis, self.plan.layout.down, self.plan.kind) == ("i", "n", EFFECTIVE)
        head = (Figure(self.figures[axis][choice[axis]]),)
        return Column(head, spanner=() if evident else self._symbol(axis))

    def _panel(self, choice: Choice) -> Table:
        (grid,) = self.constants
        columns = (Column((self.words("constant"),), "label"), Column((self.words("value"),)))
        rows: list[Row] = [
            (self._name(quantity, " "), *self._values(grid, place, choice, ()))
            for place, quantity in enumerate(grid.quantities)
        ]
        return Table(columns, tuple(rows))

    def _formula_notes(self) -> list[Text]:
        """Labels that repeat under each value of an axis are explained once."""
        repeated = self.plan.formulas and self.plan.layout.across[1:] == (FORMULA,)
        return [self._name(x, " = ") for x in self.plan.columns if repeated and x.label]

    def _table(
        self,
        grid: Grid,
        places: Sequence[int],
        columns: list[Column],
        cells: Sequence[PrintedCells],
    ) -> Table:
        """A table from its columns of cells, with its rounding rule and the reason for any dash."""
        roundings = {grid.quantities[place].rounding for place in places}
        rule = (self.words.rounding(roundings | {x.rounding for x in self.plan.constants}),)
        notes = [*((note,) for note in self.plan.notes), *self._formula_notes(), rule]
        reasons = dict.fromkeys(reason for place in places for reason in grid.gaps[place])
        if reasons and any(plain(cell) == NO_VALUE for column in cells for cell in column):
            key = "dash_unfound" if any(isinstance(x, Unfound) for x in reasons) else "dash"
            notes.append((self.words(key, reasons="; ".join(reasons)),))
        rows = tuple(zip(*cells, strict=True))
        return Table(tuple(columns), rows, notes=tuple(notes), grouped=True, rule=rule)
