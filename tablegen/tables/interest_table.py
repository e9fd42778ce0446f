"""A computed table, as commands, Python programs and notebooks see it."""

import csv
import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from tablegen import libraries, limits
from tablegen.arithmetic.rounding import rule_statement
from tablegen.document import Block, Chart, Document, Section, Style, Table
from tablegen.errors import TablegenError
from tablegen.render.output import Output
from tablegen.render.result import Result
from tablegen.render.translations import Words
from tablegen.tables import data
from tablegen.tables.curves import curves
from tablegen.tables.grid import blank_notes
from tablegen.tables.layout import parts
from tablegen.tables.meanings import explained_blocks
from tablegen.tables.names import column_name
from tablegen.tables.plan import Layout, Plan, chosen_layout


class InterestTable(Result):
    """Formulas worked out over a grid, as `tablegen.table` returns them.

    It prints as text, is typeset in a notebook, and is written in any format by `save`.

    Attributes
    ----------
    rule : str
        How the values were rounded.
    notes : list of str
        Why any cell has no value.

    Examples
    --------
    >>> import tablegen
    >>> tablegen.table("v^n", rates="25%", terms="1..2", places=2).rule
    'Exact values, rounded once to 2 decimal places, half-up (ties away from zero).'
    """

    def __init__(
        self, plan: Plan, style: Style, typeset: Layout, page_each: bool, live: bool
    ) -> None:
        """`typeset` is the layout for PDF, LaTeX and HTML. Every other format has the plan's."""
        self._live = live
        self._plan, self._style, self._typeset, self._page_each = plan, style, typeset, page_each
        self._grids = plan.grids()

    @property
    def rule(self) -> str:
        """How the values were rounded."""
        first, *others = {x.rounding for x in (*self._plan.columns, *self._plan.constants)}
        return rule_statement(first.rule) if others else first.statement()

    @property
    def notes(self) -> list[str]:
        """Why any cell has no value."""
        return [
            note
            for grid in self._grids
            for quantity, reasons in zip(grid.quantities, grid.gaps, strict=True)
            for note in blank_notes(quantity.formula.source, reasons, "cells")
        ]

    def to_frame(self, floats: bool = False, wide: bool = False) -> "libraries.DataFrame":
        """Return the values as a pandas DataFrame.

        Parameters
        ----------
        floats : bool, default False
            Give floats, and NaN where there is no value. Otherwise the cells and the rates are
            Decimal, which is exact but does not merge with a column of floats, or None.
        wide : bool, default False
            Give the rows and columns that `down` and `across` do.

        Returns
        -------
        pandas.DataFrame
            Unless `wide`, a column for each formula, indexed by the axes that are used.

        Examples
        --------
        >>> import tablegen
        >>> table = tablegen.table("v^n", rates="25%", terms="1..2")
        >>> table.to_frame(floats=True)["v^n"].tolist()
        [0.8, 0.64]
        """
        from tablegen.tables.frames import long_frame, wide_frame

        grid, layout = self._grids[0], self._plan.layout
        if not wide:
            return long_frame(grid, floats)
        if layout.long:
            layout = chosen_layout(len(grid.quantities), grid.axes)
        return wide_frame(grid, layout, floats)

    def _sheet(self, blocks: Iterable[Block]) -> Document:
        limits.check_page_cells(self._plan.cells)
        plan, words = self._plan, Words(self._style)
        name = ", ".join(
            x.formula.source if plan.formulas else column_name(x, plan, words) for x in plan.columns
        )
        sheet = Document(name, (Section("table", (), tuple(blocks)),), style=self._style)
        return sheet.titled(self._own_title)

    def document(self) -> Document:
        plan = replace(self._plan, layout=self._typeset)
        return self._sheet(
            replace(block, own_page=self._page_each) if isinstance(block, Table) else block
            for block in explained_blocks(plan, self._grids, Words(self._style))
        )

    def summary(self) -> Document:
        return self._sheet(x.table for x in parts(self._plan, self._grids, Words(self._style)))

    def document_for(self, output: Output) -> Document:
        if output.format == "xlsx" and (output.live or self._live):
            from tablegen.tables.live import LiveSetter

            setter = LiveSetter(self._plan, self._grids, Words(self._style))
            return self._sheet(part.table for part in setter.parts())
        return self.document() if output.format in ("pdf", "tex", "html") else self.summary()

    def charts(self) -> Iterator[Chart]:
        return curves(self._grids[0], self._plan.layout)

    # A table may have millions of cells, so its CSV and JSON are made a slice at a time.
    def csv_chunks(self) -> Iterable[bytes]:
        if self._plan.layout.long:
            return data.csv_chunks(data.long_rectangle(self._grids))
        if self._plan.constants:
            raise TablegenError("a wide CSV has no place for constants; add --layout long")
        return data.csv_chunks(data.wide_rectangle(self._grids[0], self._plan.layout))

    def json_chunks(self) -> Iterable[bytes]:
        return data.json_chunks(self._grids)

    def records(self) -> Iterable[Sequence[object]]:
        return csv.reader(b"".join(self.csv_chunks()).decode().splitlines())

    def data(self) -> dict[str, Any]:
        return dict(json.loads(b"".join(self.json_chunks())))
