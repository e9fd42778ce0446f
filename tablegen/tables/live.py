"""A plan's tables for a live workbook: the axes are cells, and each value is a formula of them."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import product

from tablegen.arithmetic.exact import Exact
from tablegen.arithmetic.expression import Expr, number
from tablegen.arithmetic.point.value import value_at
from tablegen.arithmetic.rounding import round_value
from tablegen.document import NO_VALUE, Column, Input, Live, Table, Text, joined, plain
from tablegen.errors import TablegenError, warn
from tablegen.render.translations import Words
from tablegen.tables.cell_formula import InexpressibleError, cell_formula
from tablegen.tables.cell_limits import simplified, with_limit_at_zero
from tablegen.tables.grid import Grid, Quantity
from tablegen.tables.layout import PrintedCells, Setter, TablePart
from tablegen.tables.plan import FORMULA, Choice, Plan


class LiveSetter(Setter):
    """An infinite value of an axis is no cell to change: it is written into the formulas."""

    def __init__(self, plan: Plan, grids: Sequence[Grid], words: Words) -> None:
        super().__init__(plan, grids, words)
        self.inputs: dict[tuple[str, int], Input] = {}
        self.kept: dict[str, None] = {}  # The formulas that are only values in the table in hand.
        self.formula = cache(self._formula)
        for axis, values in plan.axes.items():
            head, figures = plain(self._symbol(axis)), self.figures[axis]
            listed = f"{plan.kind if axis == 'i' else ''} {figures}"
            for k, value in enumerate(values):
                if -1e300 < value < 1e300:
                    self.inputs[axis, k] = Input(figures[k], float(value), axis, head, listed)

    def part(self, choice: Choice) -> TablePart:
        part = super().part(choice)
        settings = tuple(self.inputs[x] for x in choice.items() if x in self.inputs)
        return part._replace(table=replace(part.table, settings=settings))

    def settings(self, choice: Choice) -> list[Text]:
        return super().settings({k: x for k, x in choice.items() if (k, x) not in self.inputs})

    def _keys(self, axis: str) -> PrintedCells:
        figures = enumerate(self.figures[axis])
        return [(self.inputs[axis, k],) if (axis, k) in self.inputs else x for k, x in figures]

    def _column(self, choice: Choice) -> Column:
        cell = next((self.inputs[x] for x in choice.items() if x in self.inputs), None)
        if cell is None:
            return super()._column(choice)
        names = [self._name(self.plan.columns[choice[FORMULA]])] if FORMULA in choice else []
        return Column((cell,), label=plain(joined(", ", [*names, (cell.head,)])))

    def _values(self, grid: Grid, place: int, choice: Choice, along: Sequence[str]) -> PrintedCells:
        positions = product(*(range(len(grid.axes[axis])) for axis in along))
        texts = map(plain, super()._values(grid, place, choice, along))
        return [
            self._cell(grid.quantities[place], choice | dict(zip(along, at, strict=True)), text)
            for at, text in zip(positions, texts, strict=True)
        ]

    def _cell(self, quantity: Quantity, choice: Choice, text: str) -> str | Text:
        used = [x for x in choice.items() if x[0] in quantity.expr.names]
        cell = {axis: self.plan.axes[axis][k] for axis, k in used}
        inputs = tuple(self.inputs[x] for x in used if x in self.inputs)
        written_in = tuple((axis, cell[axis]) for axis, k in used if (axis, k) not in self.inputs)
        found = self.formula(quantity, written_in)
        may_be_a_limit = written_in or cell.get("i") == 0
        if found and may_be_a_limit and _at(found[0], cell, quantity) != text:
            found = None
        if found is None:
            self.kept[quantity.formula.source] = None
            return text
        places = None if quantity.rounding.significant else quantity.rounding.count
        return (Live(text, found[1], inputs, places),)

    def _formula(
        self, quantity: Quantity, written_in: tuple[tuple[str, Exact], ...]
    ) -> tuple[Expr, str] | None:
        """The expression that the spreadsheet is given, and its formula, if it can have one."""
        bare = simplified(quantity.expr, {axis: number(x) for axis, x in written_in})
        sample = {axis: _sample(axis, values) for axis, values in self.plan.axes.items()}
        for expr in (with_limit_at_zero(bare, sample), bare):
            with suppress(InexpressibleError):
                return expr, cell_formula(expr, quantity.rounding)
        return None

    def _table(
        self,
        grid: Grid,
        places: Sequence[int],
        columns: list[Column],
        cells: Sequence[PrintedCells],
    ) -> Table:
        table = super()._table(grid, places, columns, cells)
        notes = [(self.words("live"),), (self.words("recalculated"),)]
        for source in self.kept:
            notes.append((self.words("not_live", formula=source),))
            warn(plain(notes[-1]))
        self.kept.clear()
        return replace(table, notes=(*table.notes, *notes))


def _at(expr: Expr, cell: dict[str, Exact], quantity: Quantity) -> str:
    """What a spreadsheet would show if its arithmetic were exact. It takes no limits."""
    try:
        return str(round_value(value_at(expr, cell), quantity.rounding))
    except TablegenError:
        return NO_VALUE


def _sample(axis: str, values: Sequence[Exact]) -> Exact:
    """A value like those of the axis, but not the 0 or 1 at which much vanishes by chance."""
    largest = max((x for x in values if x != math.inf), default=0)
    if largest.as_integer_ratio()[1] == 1:
        return largest + (7 if axis == "n" else 3)
    return largest * Fraction(101, 103)
