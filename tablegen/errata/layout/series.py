"""A table's values, as series of cells that hold one function, each cell with its keys."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tablegen.arithmetic.columns.float_ball import Array
from tablegen.errata.layout.columns import (
    Role,
    SortedColumn,
    keys_in,
    labels_in,
    sort_columns,
)
from tablegen.errata.layout.figures import Figures
from tablegen.errata.layout.heads import column_heads, head_keys
from tablegen.errata.layout.keys import NO_KEY, Keys, Origin, Source
from tablegen.sheets.cells import Cell, Kind
from tablegen.sheets.numerals import Printed
from tablegen.sheets.sheet import Place
from tablegen.sheets.statements import Key
from tablegen.sheets.tables import TableColumn, TypedTable

_FOR_EVER = Key(math.inf)


@dataclass(frozen=True, eq=False)
class Series:
    """The numbers in one column of a table that should hold one function, each with its rate,
    term and other keys.

    The arrays have an entry for each cell that holds a number.
    """

    cells: TableColumn  # The whole column.
    heads: Sequence[str]  # From the top.
    label: str  # From a column of names, in a table with a cell a row.
    rows: Array  # Of the table.
    figures: Figures  # As read, or else as most likely meant.
    spoilt: Array
    keys: dict[Source, Keys]

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def head(self) -> str:
        return "\n".join(self.heads)

    @property
    def table(self) -> TypedTable:
        return self.cells.table

    @property
    def column(self) -> int:
        return self.cells.number

    def cell(self, index: int) -> Cell:
        """Return the cell that holds one of its numbers, which are counted from 0."""
        return self.cells[int(self.rows[index])]

    def place(self, index: int, text: str | None = None) -> Place:
        """Return where one of its numbers stands, with `text` in place of the cell's own if given."""
        place = self.cell(index).place
        return place if text is None else place._replace(text=text)


class CellRun(NamedTuple):
    """Some cells of one column, given by the place of the first and how many there are."""

    first: Place
    number: int


class TableLayout(NamedTuple):
    """A table split into series of values, with its blank, uncalculated and unreadable cells set
    apart."""

    table: TypedTable
    series: Sequence[Series]
    blank: Sequence[CellRun]
    uncalculated: Sequence[CellRun]
    unreadable: Sequence[Place]
    key_columns: Sequence[int]


class _ColumnRead(NamedTuple):
    """A column as it was read: the rows with numbers, those numbers, which were spoilt, and the
    other rows by kind."""

    rows: Array
    figures: Figures
    spoilt: Array
    blank: list[int]
    uncalculated: list[int]
    unreadable: list[int]


def _nearest_keys(
    column: SortedColumn, stubs: Sequence[tuple[SortedColumn, Keys, list[int]]], keys_lead: bool
) -> dict[Source, Keys]:
    """Return the keys of a column of values: of each source, those in the nearest of the `stubs`.

    Stubs to its left are preferred if the table's `keys_lead`, and otherwise those to its right.
    """
    ranked = sorted(
        stubs,
        key=lambda x: ((x[0].place < column.place) == keys_lead, -abs(x[0].place - column.place)),
    )
    return dict(sorted({x.source: found for x, found, _ in ranked}.items(), key=lambda x: x[0]))


def lay_out(
    table: TypedTable, titled: Mapping[Source, Key], variables: Collection[str]
) -> TableLayout:
    """Split a table into series of values, and give each value its rate, term and other keys.

    `titled` has the keys that its titles give. `variables` are the user's, which may head columns.
    """
    columns = sort_columns(table, variables)
    heads = column_heads(table, columns) if columns else {}
    headed = head_keys(heads)
    if any(Source(Origin.HEAD, "") in keys for keys in headed.values()):
        columns = list(map(_unnamed, columns))  # A word in the corner may name the heads.
    stubs = [(x, *keys_in(x)) for x in columns if x.is_key]
    label_columns = [labels_in(x) for x in columns if x.role == Role.LABEL]
    labels = ["\n".join(parts) for parts in zip(*label_columns, strict=True)]
    series, blank, uncalculated = [], [], []
    unreadable = [x.cells[row].place for x, _, rows in stubs for row in rows]
    for column in (x for x in columns if x.role == Role.VALUE):
        keys = _nearest_keys(column, stubs, keys_lead=columns[0].role != Role.VALUE)
        if not keys and not labels and list(headed[column.place]) == [Source(Origin.HEAD, "i")]:
            terms = [Key(k + 1) for k in range(len(table.rows))]
            keys[Source(Origin.POSITION, "n")] = Keys(terms, np.arange(len(terms)))
        cells = column.cells.with_whole_parts()
        read = _read_column(cells, list(keys.values()))
        unreadable += [column.cells[row].place for row in read.unreadable]
        blank += _cells(column, read.blank)
        uncalculated += _cells(column, read.uncalculated)
        for label, chosen in _by_label(labels, read.rows):
            own = {source: x.at(read.rows[chosen]) for source, x in keys.items()}
            fixed = {**headed[column.place], **titled}
            own |= {source: Keys.same(key, len(chosen)) for source, key in fixed.items()}
            arrays = (
                read.rows[chosen],
                read.figures.at(chosen).to_significant(),
                read.spoilt[chosen],
            )
            series.append(
                Series(cells, [x.text for x in heads.get(column.place, [])], label, *arrays, own)
            )
    named = [x.place for x in columns if x.role != Role.VALUE]
    return TableLayout(table, series, blank, uncalculated, unreadable, named)


def _unnamed(column: SortedColumn) -> SortedColumn:
    is_bare = (
        column.source.origin == Origin.COLUMN
        and not column.cells[column.cells.filled(1)[0]].is_percent
    )
    return column._replace(source=column.source._replace(axis="")) if is_bare else column


def _cells(column: SortedColumn, rows: Sequence[int]) -> list[CellRun]:
    return (
        [CellRun(column.cells[rows[0]].place._replace(text=column.head), len(rows))] if rows else []
    )


def _by_label(labels: list[str], rows: Array) -> Iterator[tuple[str, Array]]:
    if not labels and len(rows):
        yield "", np.arange(len(rows))
    elif labels:
        groups = defaultdict(list)
        for index, row in enumerate(rows.tolist()):
            groups[labels[row]].append(index)
        yield from ((label, np.array(chosen)) for label, chosen in groups.items())


def _read_column(cells: TableColumn, keys: list[Keys]) -> _ColumnRead:
    """Read a column of values. A blank is noted only in a row that has all its `keys`."""
    if alike := cells.decimals():
        figures = Figures.of(alike[0], [alike[1]] * len(cells))
        return _ColumnRead(np.arange(len(cells)), figures, np.zeros(len(cells), bool), [], [], [])
    numbers: dict[int, Printed] = {}
    spoilt, blank, uncalculated, unreadable = [], [], [], []
    for row, number in enumerate(cells.numbers()):
        if number := number or _before_a_footnote(cells[row], numbers):
            numbers[row] = number
            continue
        cell, is_for_ever = cells[row], any(x.one(row) == _FOR_EVER for x in keys)
        if cell.kind == Kind.UNCALCULATED:
            uncalculated.append(row)
        elif cell.kind == Kind.BLANK or (is_for_ever and cell.key == _FOR_EVER):
            is_keyed = all(x.positions[row] != NO_KEY for x in keys)
            blank += [row] if is_keyed and not is_for_ever else []
        elif number := cell.meant:
            numbers[row] = number
            spoilt.append(row)
        else:
            unreadable.append(row)
    rows = np.array(list(numbers), np.int64)
    figures = Figures.of([x.units for x in numbers.values()], [x.places for x in numbers.values()])
    return _ColumnRead(rows, figures, np.isin(rows, spoilt), blank, uncalculated, unreadable)


def _before_a_footnote(cell: Cell, above: dict[int, Printed]) -> Printed | None:
    """Return the number in a cell such as "4.3295b", if it has as many places as the last one above."""
    number = cell.before_a_letter
    return (
        number
        if number and next(reversed(above.values()), number).places == number.places
        else None
    )
