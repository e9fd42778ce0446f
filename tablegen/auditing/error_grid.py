"""Every error of a family's grid, as an interest table with the cells past the tolerance marked."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tablegen import limits
from tablegen.arithmetic.columns.float_ball import Array
from tablegen.arithmetic.expression import Expr
from tablegen.auditing.grid_extremes import signs_on
from tablegen.auditing.ranking import Ranking
from tablegen.auditing.wording import rival_constants, tolerance_size
from tablegen.document import NO_VALUE, Block, Marked, Math, Paragraph, Span, Strong, Style, Text
from tablegen.errors import TablegenError
from tablegen.formula.lower import EFFECTIVE
from tablegen.formula.parse import Formula, Node
from tablegen.formula.rewrite import operand, written
from tablegen.render.translations import Words
from tablegen.tables.data import json_chunks
from tablegen.tables.grid import Grid, Quantity
from tablegen.tables.interest_table import InterestTable
from tablegen.tables.layout import PrintedCells, Setter
from tablegen.tables.plan import FORMULA, Choice, Plan, chosen_layout, fullest_layout


class GridOptions(NamedTuple):
    """As `table` takes them."""

    down: str | None = None
    across: str | None = None
    labels: Sequence[str] = ()


class ErrorGrid:
    """The errors are shares of the exact value if the audit is relative. Readers get those in
    percent, and scripts as they are."""

    def __init__(self, ranking: Ranking, asked: GridOptions) -> None:
        self._ranking, self._options, self._asked = ranking, ranking.options, asked
        found = list(self._errors())
        if asked.labels and len(asked.labels) != len(found):
            raise TablegenError(
                f"give one label for each approximation, in order: {len(found)} here, not"
                f' {len(asked.labels)}; use "" for one that has none'
            )
        labels = [limits.one_line("label", x) for x in asked.labels] or [x[2] for x in found]
        columns = tuple(
            Quantity(self._formula(formula), error, self._options.digits(12), label)
            for (formula, error, _), label in zip(found, labels, strict=True)
        )
        axes = {k: x for k, x in ranking.axes.items() if any(k in y.expr.names for y in columns)}
        # Rivals' errors are too long to head columns, so each has a table if the terms go down.
        is_usual = (
            len(axes.get("n", ())) > 1 and len(columns) > 1 and not (asked.down or asked.across)
        )
        name = "by-formula" if is_usual else None
        layout = chosen_layout(len(columns), axes, name, asked.down, asked.across)
        self._plan = Plan(columns, axes, EFFECTIVE, layout)

    def _errors(self) -> Iterator[tuple[Formula, Expr, str]]:
        """Yield the formula, the error and the default heading of each approximation.

        Where constants were fitted there is one entry for each fit, headed by its constants.
        """
        family, relative = self._ranking.family, self._options.relative
        if self._options.fit:
            for x in self._ranking.entered:
                yield x.rival.formula, x.error(relative), ", ".join(rival_constants(x))
            return
        exact = family.expr(family.exact)
        for rival in family.rivals:
            error = family.expr(rival.formula) - exact
            yield rival.formula, error / exact if relative else error, rival.heading

    def _formula(self, approximation: Formula) -> Formula:
        exact = self._ranking.family.exact.tree
        taken = operand(exact) if exact.kind in ("sum", "negate") else exact
        tree = Node("sum", "", (approximation.tree, taken), ("", "-"))
        if self._options.relative:
            tree = Node("product", "", (operand(tree), operand(exact)), ("", "/"))
        return Formula(written(tree), tree)

    @cached_property
    def table(self) -> InterestTable:
        """For scripts and DataFrames."""
        return InterestTable(self._plan, Style(), self._plan.layout, page_each=False, live=False)

    @cached_property
    def marks(self) -> list[Array]:
        """Return, for each approximation, whether each cell is proved to be past the tolerance.

        The list is empty if no tolerance was given.
        """
        if (tolerance := self._options.tolerance) is None:
            return []
        return [signs_on(tolerance - abs(x.expr), self._plan.axes) < 0 for x in self._plan.columns]

    def json_chunks(self) -> Iterable[bytes]:
        """Yield a table's JSON. With a tolerance, each cell says whether it `exceeds` that."""
        words = (', "exceeds": false', ', "exceeds": true')
        endings = (words[bool(x)] for marks in self.marks for x in marks.flat)
        return json_chunks(self._plan.grids(), {"relative": self._options.relative}, endings)

    def count(self) -> str:
        """Return how many errors are past the tolerance, as a sentence with no stop."""
        past, total = sum(int(x.sum()) for x in self.marks), self._plan.cells
        bound = f"past {tolerance_size(self._options)}"
        how_many = f"{past:,} are" if past > 1 else f"{past or 'none'} is"
        return f"Of {total:,} error{'s' * (total != 1)}, {how_many} {bound}"

    def blocks(self, typeset: bool, starred: bool) -> Iterator[Block]:
        """Yield an opening sentence and the tables. A terminal's marks are `starred`."""
        limits.check_page_cells(self._plan.cells)
        scale, rounding = 100 if self._options.relative else 1, self._options.digits(4)
        columns = [replace(x, expr=scale * x.expr, rounding=rounding) for x in self._plan.columns]
        plan = replace(self._plan, columns=tuple(columns))
        if typeset and not self._asked.across and FORMULA not in plan.layout.each:
            plan = replace(plan, layout=fullest_layout(columns, plan.axes, self._asked.down))
        yield Paragraph(self._opening(starred))
        setter = _MarkingSetter(plan, self.marks, "%" * self._options.relative, starred)
        yield from (part.table for part in setter.parts())

    def _opening(self, starred: bool) -> Text:
        options = self._options
        words: list[Span] = []
        if self.marks:
            mark = "Each has a star. " if starred else "Each is marked. "
            words = [Strong(f"{self.count()}."), " ", mark * any(x.any() for x in self.marks)]
        share = ", as a percentage of it." if options.relative else "."
        return (
            *words,
            "An error is the approximation less ",
            Math(self._ranking.family.exact),
            f"{share} Between the points of a grid an error may be larger.",
            *(f" {x}" for x in options.readings),
        )


class _MarkingSetter(Setter):
    def __init__(self, plan: Plan, marks: Sequence[Array], unit: str, starred: bool) -> None:
        (grid,) = plan.grids()
        super().__init__(plan, [grid], Words(Style()))
        unmarked = [np.zeros(1, dtype=bool)] * len(plan.columns)
        self.marks = replace(grid, text=tuple(marks or unmarked))
        self.unit, self.starred = unit, starred

    def _values(self, grid: Grid, place: int, choice: Choice, along: Sequence[str]) -> PrintedCells:
        texts = super()._values(grid, place, choice, along)
        marks = map(bool, self.marks.line(place, choice, along).flat)
        return [self._cell(str(text), mark) for text, mark in zip(texts, marks, strict=True)]

    def _cell(self, text: str, is_marked: bool) -> str | Text:
        if text == NO_VALUE:
            return text
        text += self.unit
        if not is_marked or self.starred:
            return text + "*" * is_marked
        return (Marked(text, frozenset(range(len(text))), "error", "past the tolerance"),)
