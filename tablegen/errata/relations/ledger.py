"""Rows of sums of money as an array, with the periods and dates that name them."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tablegen.arithmetic.columns.float_ball import Array, Floats
from tablegen.errata.causes import slip_in
from tablegen.sheets.cells import Cell, Kind
from tablegen.sheets.numerals import Printed
from tablegen.sheets.tables import TypedTable

CENTS = 2
MOST_COLUMNS, MOST_ROWS = 20, 40_000
_MOST_PLACES = 6  # A column with more holds a program's unrounded figures, and is held to the cent.
_LARGEST = 1e13  # Doubles could not add up larger figures to the cent, so those fit no relation.
_LAST_YEAR = 2400
_DATE_HEAD = re.compile(r"date\b|datum|fecha", re.IGNORECASE)
_SPREADSHEET_EPOCH = date(1899, 12, 30).toordinal()
RowOfCells = Sequence[Cell]


class Ledger(NamedTuple):
    """A table's sums of money as an array of rows and columns, with the periods and dates that
    name the rows.

    The oldest row is first. Each column's usual sign is made positive, and NaN stands for no
    figure.
    """

    rows: Sequence[RowOfCells]
    heads: Sequence[str]  # Of every column of the rows.
    columns: Sequence[int]  # Those that hold amounts, to which the arrays' columns answer.
    stubs: Sequence[int]  # Those that count the rows, the periods first.
    values: Floats
    signs: Floats
    places: Array
    is_unrounded: Array
    periods: Floats
    days: Floats
    follows: Array  # Whether each row comes straight after the one above.

    @property
    def units(self) -> Floats:
        return np.asarray(10.0**-self.places)

    def cell(self, row: int, column: int) -> Cell:
        return self.rows[row][self.columns[column]]

    def is_blank(self, column: int) -> Array:
        return np.array([not row[self.columns[column]].text for row in self.rows], dtype=bool)

    def head(self, column: int) -> str:
        return self.heads[self.columns[column]]

    def is_slip(self, row: int, column: int, right: float) -> bool:
        """Whether one slip of the hand would turn the value `right` into what a cell shows."""
        cell = self.cell(row, column)
        correct = f"{right * self.signs[column]:.{self.places[column]}f}"
        return bool(cell.meant and slip_in(str(cell.meant), correct, cell.typed))

    def before(self, values: Floats) -> Floats:
        """Shift an array down by one row, so that each row has the values of the one before, or
        NaN if none comes before it."""
        earlier = np.concatenate([values[:1], values[:-1]])
        earlier[~self.follows] = np.nan
        return earlier

    def only(self, kept: Array) -> "Ledger":
        """Return a ledger of just the rows that the mask `kept` marks, taken to follow each
        other."""
        rows = np.flatnonzero(kept)
        return self._replace(
            rows=[self.rows[k] for k in rows.tolist()],
            values=self.values[rows],
            periods=self.periods[rows],
            days=self.days[rows],
            follows=np.arange(len(rows)) > 0,
        )

    def period(self, row: int) -> int:
        return int(self.periods[row]) if np.isfinite(self.periods[row]) else row + 1

    def stub_shapes(self) -> list[str]:
        """Describe how each row is named, so that rows named alike have the same description.

        A row that has words in place of its first amount, as one of totals may, is set apart.
        """
        named = [k for k in range(len(self.heads)) if k not in self.columns]
        stubs = [k for k in named if 2 * sum(bool(x[k].text) for x in self.rows) > len(self.rows)]
        firsts = (row[self.columns[0]] for row in self.rows)
        return [
            (row[stubs[0]].shape if stubs else "") + "!" * (x.kind == Kind.TEXT and not x.is_figure)
            for row, x in zip(self.rows, firsts, strict=True)
        ]


def ledger_down(tables: Sequence[TypedTable]) -> Ledger | None:
    """Make one ledger of tables that continue each other, with a period to a row. Return None if
    they cannot be one."""
    first, width = tables[0], max(x.panel_width for x in tables)
    if width > 3 * MOST_COLUMNS or sum(len(x.rows) for x in tables) > MOST_ROWS:
        return None
    rows = [
        [first.source.cell(line, start + k) for k in range(width)]
        for table in tables
        for start in range(0, table.width, table.panel_width)
        for line in table.rows
        if any(line.cells[start : start + width])
    ]
    heads = [" ".join(" ".join(x.at(k) for x in first.heads).split()) for k in range(width)]
    return _ledger(rows, heads)


def ledger_across(table: TypedTable) -> Ledger | None:
    """Make a ledger of a table that has a period to a column, and a named row for each kind of
    amount; or return None."""
    lines = [*table.heads[-1:], *table.rows]
    is_named = all(table.source.cell(x, x.filled()[0]).kind == Kind.TEXT for x in table.rows)
    if not is_named or len(lines) > MOST_COLUMNS or not 2 < table.width < MOST_ROWS:
        return None
    stub = table.rows[0].filled()[0]
    rows = [[table.source.cell(x, k) for x in lines] for k in range(stub + 1, table.width)]
    filled = [row for row in rows if any(x.text for x in row)]
    return _ledger(filled, [x.at(stub) for x in lines])


def _columns_of_sums(
    numbers: Mapping[int, Sequence[object | None]], cells: list[list[Cell]], heads: list[str]
) -> list[int]:
    """Return the columns that mostly hold numbers. `numbers` has each candidate's, or None for a cell.

    A sparse column is a note at the side, unless it is among those that words head.
    """
    named = [any(map(str.isalpha, x)) for x in heads]
    return [
        k
        for k, column in numbers.items()
        if (count := sum(x is not None for x in column))
        and 2 * count > sum(x.kind not in (Kind.BLANK, Kind.ERROR) for x in cells[k])
        and (2 * count >= len(column) or (named[k] and any(named[max(k - 1, 0) : k + 2 : 2])))
    ]


def _ledger(rows: list[list[Cell]], heads: list[str]) -> Ledger | None:
    cells = [[row[k] for row in rows] for k in range(len(heads))]
    dated = {k: x for k, head in enumerate(heads) if (x := _days(cells[k], head)) is not None}
    days = next(iter(dated.values()), np.full(len(rows), np.nan))
    counts = {k: x for k, column in enumerate(cells) if (x := _counts(column)) is not None}
    stubs = sorted(counts, key=lambda k: -np.count_nonzero(np.abs(np.diff(counts[k])) == 1))
    periods = counts[stubs[0]] if stubs else days * np.nan
    numbers = {
        k: [x.meant if x.kind != Kind.DATE else None for x in column]
        for k, column in enumerate(cells)
        if k not in {*counts, *dated}
    }
    columns = _columns_of_sums(numbers, cells, heads)
    if not 1 < len(columns) <= MOST_COLUMNS or len(rows) < 2:
        return None
    values = np.array([_values(numbers[k], cells[k]) for k in columns]).T.clip(-_LARGEST, _LARGEST)
    signs = np.where(np.nansum(np.sign(values), axis=0) < 0, -1.0, 1.0)
    places = np.array([_places(numbers[k]) for k in columns])
    is_unrounded = places > _MOST_PLACES
    steps = np.diff(days if np.isfinite(days).any() else periods)
    order = slice(None, None, -1 if np.nansum(np.sign(steps)) < 0 else 1)
    return Ledger(
        rows[order],
        heads,
        columns,
        stubs,
        (values * signs)[order],
        signs,
        np.where(is_unrounded, CENTS, places),
        is_unrounded,
        periods[order],
        days[order],
        np.arange(len(rows)) > 0,
    )


def _values(numbers: Sequence[Printed | None], cells: Sequence[Cell]) -> list[float]:
    """Return a column's amounts, with NaN where there is none.

    A dash is an accountant's zero, and so is an empty cell in a column with many of them.
    """
    is_sparse = 4 * sum(not x.text for x in cells) > len(cells) + 4
    return [
        float(number) if number else 0.0 if (x.text or is_sparse) and x.is_nothing else np.nan
        for number, x in zip(numbers, cells, strict=True)
    ]


def _places(numbers: Sequence[Printed | None]) -> int:
    """Return the decimal places that a column keeps: the most that a third of its numbers show,
    since zeros may be dropped."""
    counts = sorted(
        max(x.places, 0)
        if x.places <= _MOST_PLACES
        else len(f"{float(x):.8f}".rstrip("0").partition(".")[2])
        for x in numbers
        if x and x.units
    )
    return counts[(2 * len(counts) - 1) // 3] if counts else 0


def _days(cells: Sequence[Cell], head: str) -> Floats | None:
    """Return a column of dates as counts of days, with NaN for gaps; or None if it holds no dates."""
    is_named = bool(_DATE_HEAD.search(head))
    serials = [x.value for x in cells if x.text] if is_named else []
    if serials and all(x is not None and 10**4 <= x < 10**5 and x % 1 == 0 for x in serials):
        return np.array([float(x.value or np.nan) + _SPREADSHEET_EPOCH for x in cells])
    found = [
        next(iter(x.days.values()), None) if is_named or x.kind == Kind.DATE else None
        for x in cells
    ]
    if 2 * sum(map(bool, found)) <= len(cells):
        return None
    return np.array([x.date.toordinal() if x else np.nan for x in found], float)


def _counts(cells: Sequence[Cell]) -> Floats | None:
    """Return the numbers of a column that counts periods or years, each one more than the last.

    Any other column gives None. One with cents, such as 1.00 and 2.00, counts only from 0 or 1.
    """
    first = next((x for cell in cells[:3] if (x := cell.shown)), None)
    if first and first.places == CENTS and float(first) not in (0, 1):
        return None
    keys = [x.key if x.kind != Kind.DATE else None for x in cells]
    counts = np.array([float(x) if x and not x.percent else np.nan for x in keys])
    known = counts[np.isfinite(counts)].tolist()
    if len(known) < 2 or np.median(known) > _LAST_YEAR:
        return None
    steps = Counter(b - a for a, b in pairwise(known) if a.is_integer())
    ones = max(steps[1], steps[-1])
    repeats = 0 if first and first.places == CENTS else steps[0]
    return counts if ones and 3 * (ones + repeats) >= 2 * (len(known) - 1) else None
