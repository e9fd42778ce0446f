"""A table's columns, sorted into keys, labels and values in the few ways that are plausible."""

from collections import Counter
from collections.abc import Collection, Sequence
from enum import Enum, auto
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tablegen.errata.layout import hints
from tablegen.errata.layout.keys import NO_KEY, Keys, Origin, Source, keys_of
from tablegen.formula.lower import AXES
from tablegen.sheets import statements
from tablegen.sheets.cells import Cell, Kind
from tablegen.sheets.statements import Key
from tablegen.sheets.tables import TableColumn, TypedTable

_SAMPLE = 400
_LONGEST_TERM = 1200
_LARGEST_KEY = 10_000_000
_LARGEST_EXACT = 2.0**53  # Past this, every double is a whole number.
_FINEST_STEP = 240_000  # Rates go by hundredths, eighths or twelfths of one per cent.


class Role(Enum):
    """The part that a column plays in a table of functions."""

    KEY = auto()
    MAYBE_KEY = auto()  # Round numbers in a pattern, with no head that names them.
    LABEL = auto()
    VALUE = auto()


class SortedColumn(NamedTuple):
    """A column of a table, with the part that it plays there."""

    cells: TableColumn
    head: str  # The lowest.
    role: Role
    source: Source = Source(Origin.COLUMN, "")

    @property
    def place(self) -> int:
        return self.cells.number

    @property
    def is_key(self) -> bool:
        return self.role in (Role.KEY, Role.MAYBE_KEY)


def sort_columns(table: TypedTable, variables: Collection[str]) -> list[SortedColumn]:
    """Give each column its role, and leave out blanks, dates, remarks and stray cells at the side.

    `variables` are the user's, any of which may be the head of a column of keys.
    """
    columns: list[SortedColumn] = []
    for cells in table.columns():
        is_first = all(x.role == Role.LABEL and 2 * x.cells.gaps > len(cells) for x in columns)
        columns += filter(None, [_sorted(cells, is_first, variables)])
    value_heads = {x.head for x in columns if x.role == Role.VALUE} - {""}
    is_all_keys = len(columns) > 1 and all(x.is_key for x in columns)
    columns = [
        x._replace(role=Role.VALUE)
        if (x.role == Role.MAYBE_KEY and x.head in value_heads)
        or (is_all_keys and x is columns[-1])
        else x
        for x in columns
    ]
    return _with_shared_sources(columns)


def _sorted(cells: TableColumn, is_first: bool, variables: Collection[str]) -> SortedColumn | None:
    """Return a column with its role, or None if it is no part of the table."""
    column, is_under_a_key = SortedColumn(cells, cells.head.text, Role.VALUE), bool(cells.head.key)
    if is_under_a_key and not is_first:
        return column if cells.filled(1) else None
    rows = cells.filled(_SAMPLE)
    spread = rows[:: len(rows) // 12 + 1]
    few = [cells[k] for k in spread]
    if _mostly([x.kind == Kind.DATE for x in few]):
        return None
    if 2 * sum(x.is_figure or bool(x.key) for x in few) < len(few):
        return _of_words(column, [cells[k] for k in rows], is_first)
    if not column.head and not is_first and 2 * cells.gaps > len(cells) > 2:
        return None
    return _of_figures(column, rows, spread, is_first, variables)


def _of_figures(
    column: SortedColumn,
    rows: Sequence[int],
    spread: Sequence[int],
    is_first: bool,
    variables: Collection[str],
) -> SortedColumn:
    """Sort a column of figures as keys or values, by its filled `rows` and a `spread` of them."""
    cells, head = column.cells, column.head
    axis = "" if cells.head.key else hints.axis_named(head)
    is_named = head in variables or head.lower() in AXES or (bool(axis) and is_first)
    if not is_named and not _is_round(cells.key_sizes(spread)):
        return column
    is_percent = _mostly([cells[k].is_percent for k in spread])
    sizes = [x for x in cells.key_sizes(rows) if abs(x) < _LARGEST_EXACT]
    if not sizes or (not is_first and statements.percentages(head)):
        return column
    symbol = head.rpartition("\n")[2]
    symbol = symbol if symbol.isidentifier() and symbol not in AXES else ""
    source = Source(Origin.COLUMN, "i" if is_percent else axis, column.place, symbol)
    role = Role.KEY if is_named else _role(sizes, axis, is_percent, is_first, head)
    return column._replace(role=role, source=source)


def _of_words(column: SortedColumn, sample: Sequence[Cell], is_first: bool) -> SortedColumn | None:
    """Sort a column of words: into frequencies, labels or spoilt values; or None for remarks."""
    texts = [x.text for x in sample]
    if _mostly([bool(statements.frequency(x)) for x in texts]):
        return column._replace(role=Role.KEY, source=Source(Origin.FREQUENCY, "m"))
    repeats = 2 * len(set(texts)) <= len(texts) and 2 * column.cells.gaps < len(column.cells)
    if is_first or repeats or _mostly([bool(hints.formulas_in(x)) for x in texts]):
        return column._replace(role=Role.LABEL)
    return column if column.head and any(x.is_figure for x in sample) else None


def _is_round(values: Sequence[float]) -> bool:
    return _mostly([x > _LARGEST_EXACT or (x * _FINEST_STEP + 1e-6) % 1 < 2e-6 for x in values])


def _role(values: list[float], axis: str, is_percent: bool, is_first: bool, head: str) -> Role:
    """Decide from a column's numbers and its head whether it holds keys or values. Keys step
    evenly or repeat."""
    is_whole = _mostly([x.is_integer() and 0 <= x <= _LARGEST_KEY for x in values])
    # The values of a function may step evenly too, but only at places that no key has.
    is_short = is_whole or is_percent or axis == "i" or is_first
    has_pattern = _repeats(values) or (is_short and _steps_evenly(values, is_whole))
    if not axis and (statements.frequency(head) or hints.formulas_in(head)):
        return Role.VALUE
    if is_first:
        return Role.KEY if has_pattern or is_whole or is_percent else Role.VALUE
    return Role.MAYBE_KEY if has_pattern or (axis and is_short and len(values) < 8) else Role.VALUE


def _steps_evenly(values: Sequence[float], is_whole: bool) -> bool:
    steps = {round((b - a) * _FINEST_STEP) for a, b in pairwise(values) if a != b}
    is_rising = is_whole and min(steps, default=0) > 0 and max(values) <= _LONGEST_TERM
    return is_rising or 0 < len(steps) <= max(1, len(values) / 3)


def _repeats(values: Sequence[float]) -> bool:
    """Whether most of the distinct values come equally often, and more than once, as the keys of
    a long table do."""
    times, count = Counter(Counter(values).values()).most_common(1)[0]
    is_constant = len(set(values)) == 1
    return (
        times > 1 + is_constant
        and count >= 0.6 * len(set(values))
        and not (is_constant and values[0] in (0, 1))
    )


def _mostly(tests: Sequence[bool]) -> bool:
    return 4 * sum(tests) >= 3 * len(tests)


def _with_shared_sources(columns: list[SortedColumn]) -> list[SortedColumn]:
    """Return the columns, with one source given to the key columns that repeat each other, as at
    both edges of a table."""
    keys: dict[int, SortedColumn] = {}
    for column in (x for x in columns if x.is_key):
        earlier = (x for x in keys.values() if _is_same_key(x, column, columns))
        keys[column.place] = column._replace(source=next(earlier, column).source)
    return [keys.get(x.place, x) for x in columns]


def _is_same_key(
    earlier: SortedColumn, column: SortedColumn, columns: Sequence[SortedColumn]
) -> bool:
    is_apart = any(x.role == Role.VALUE and earlier.place < x.place < column.place for x in columns)
    is_alike = (
        earlier.head.lower() == column.head.lower()
        or earlier.source.axis == column.source.axis != ""
    )
    agrees = column.source.axis in ("", earlier.source.axis)
    return agrees and (earlier.cells.texts == column.cells.texts or (is_apart and is_alike))


def _as_frequency(cell: Cell, key: Key | None) -> Key | None:
    """Return the frequency that a cell names, as "monthly" does, or else the key that it has."""
    return Key(m) if (m := statements.frequency(cell.text)) else key


def _ditto_rows(column: SortedColumn, cells: Sequence[Cell], indexes: Sequence[int]) -> list[int]:
    """Return the rows that repeat the key above. A rate is often written only where it changes.

    `cells` are the column's distinct cells, and `indexes` says which of them each row has.
    """
    dittos = {k for k, x in enumerate(cells) if x.text in ("", '"', "do.")}
    if dittos and (column.source.axis in ("i", "m") or 3 * column.cells.gaps > len(indexes)):
        return [row for row, k in enumerate(indexes) if row and k in dittos]
    return []


def keys_in(column: SortedColumn) -> tuple[Keys, list[int]]:
    """Read a column of keys. Return them, and the rows whose keys have a letter for a digit."""
    cells, indexes = column.cells.distinct()
    keys = keys_of(cells)
    if column.source.origin == Origin.FREQUENCY:
        keys = list(map(_as_frequency, cells, keys))
    spoilt = {k: key for k, x in enumerate(cells) if not keys[k] and (key := x.key_meant)}
    keys = [spoilt.get(k, x) for k, x in enumerate(keys)]
    first = cells[indexes[0]]
    if (
        first.text
        and first.kind == Kind.BLANK
        and [keys[k] for k in indexes[1:3]] == [Key(1), Key(2)]
    ):
        indexes[0] = len(keys)
        keys.append(Key(0))  # "At least .., but less than 1".
    is_known = np.array([x is not None for x in keys])
    positions = np.where(is_known, np.cumsum(is_known) - 1, NO_KEY)[indexes]
    for row in _ditto_rows(column, cells, indexes):
        positions[row] = positions[row - 1]
    rows = [row for row, k in enumerate(indexes) if k in spoilt] if spoilt else []
    return Keys([x for x in keys if x], positions, column.place), rows


def labels_in(column: SortedColumn) -> list[str]:
    """Return the label of each row of a column, with a blank taking the label above it."""
    found = [""]
    for text in column.cells.texts:
        found.append(text or found[-1])
    return found[1:]
