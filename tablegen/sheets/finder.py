"""Finding a sheet's tables: runs of rows, each under the lines that are its titles and heads."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise

from tablegen.sheets.cells import Kind, is_blank, is_figure, is_number, kind_of
from tablegen.sheets.sheet import Line
from tablegen.sheets.statements import frequency, percentages, read_key, stated_rates, stated_terms
from tablegen.sheets.tables import TypedSheet, TypedTable, holds_a_value

_MOST_HEAD_LINES = 5


def find_tables(
    source: TypedSheet, names_values: Callable[[str], object] | None = None
) -> list[TypedTable]:
    """Cut a sheet into its tables, from the top.

    Without `names_values`, heads are words, and every line that holds a value is a row. With it,
    heads may also be rates or terms, and a name beside a number is a setting, unless `names_values`
    accepts that name as one that a row of values may have, such as a formula.
    """
    rules = _KeyedRows(source, names_values) if names_values else _PlainRows(source)
    lines = [x for x in source.sheet.lines if not x.is_hidden and rules.counts(x)]
    runs: list[tuple[list[Line], list[Line]]] = []  # Each table's lines above, and its rows.
    above: list[Line] = []
    for at, line in enumerate(lines):
        previous = runs[-1][1][-1] if runs else None
        if not rules.is_row(line, lines[at + 1 : at + _MOST_HEAD_LINES], above, previous):
            above.append(line)
            continue
        if previous is None or (above and rules.starts_afresh(above, previous, line)):
            runs.append((above, []))
        runs[-1][1].append(line)
        above = []
    tables: list[TypedTable] = []
    for (titles, rows), below in zip(runs, [*(x for x, _ in runs[1:]), above], strict=False):
        table = TypedTable(source, titles, (), rows, below, max(len(x.cells) for x in rows))
        tables.append(table._replace(heads=rules.heads(table, tables[-1] if tables else None)))
    return tables


class _PlainRows:
    """The rules for tables whose heads are words, such as lists of cash flows."""

    def __init__(self, source: TypedSheet) -> None:
        self.source = source

    def counts(self, line: Line) -> bool:
        """Whether a line is more than a rule of dashes or a row of units. A lone dash is a zero."""
        return bool(re.search(r"\w", line.text())) or line.text() in ("-", "–", "—", "?")

    def is_row(
        self, line: Line, following: Sequence[Line], above: Sequence[Line], previous: Line | None
    ) -> bool:
        return any(holds_a_value(self.source.cell(line, k)) for k in line.filled())

    def starts_afresh(self, above: Sequence[Line], previous: Line, first: Line) -> bool:
        return True

    def heads(self, table: TypedTable, earlier: TypedTable | None) -> list[Line]:
        """Return the line just above a table, unless it is a title: one cell over several."""
        fewest = min(2, len(table.rows[0].filled()))
        return [x for x in table.above[-1:] if len(x.filled()) >= fewest]


class _KeyedRows:
    """The rules for tables whose heads may be rates or terms, and whose titles may be settings."""

    def __init__(self, source: TypedSheet, names_values: Callable[[str], object]) -> None:
        self.mark, self.is_typeset = source.conventions.mark, source.sheet.is_typeset
        self.names_values = names_values
        self.stubs: set[str] = set()  # The first cells of the rows of the table so far.

    def counts(self, line: Line) -> bool:
        return not all(map(is_blank, line.cells))

    def is_row(
        self, line: Line, following: Sequence[Line], above: Sequence[Line], previous: Line | None
    ) -> bool:
        """Whether a line holds values, and not settings or the keys of the columns below it.

        `above` has the lines between it and the `previous` row.
        """
        previous = None if above else previous
        if previous and _is_plain_row(line, previous, self.stubs):
            return True
        is_row = _has_figures(line) and self._holds_values(line, following, above, previous)
        self.stubs.update(line.cells[:is_row])
        return is_row

    def _has_a_key(self, line: Line) -> bool:
        """Return whether a line opens with a term, a rate or a date."""
        stub = line.cells[_stub(line)]
        return _key(stub, self.mark) is not None or kind_of(stub) == Kind.DATE

    def _holds_values(
        self, line: Line, following: Sequence[Line], above: Sequence[Line], previous: Line | None
    ) -> bool:
        heads = [x for x in above[-1:] if len(x.filled()) > 1 and not self._is_setting(x)]
        is_headed = any(len(x.filled()) >= len(line.filled()) - 1 for x in heads)
        if not (previous or is_headed or _holds_a_factor(line)) and self._is_setting(line):
            return False
        if _in_percent(line):  # Rates over the columns, or values in percent.
            is_only_row = bool(heads) and not any(map(_has_figures, following))
            return is_only_row or _is_like_a_neighbour(line, (previous, *following[:1]))
        if following and _has_figures(following[0]):
            return not _heads_the_next(line, following[0], previous, is_headed, self.mark)
        # Keys may span the heads of several columns, in the line below.
        is_last = bool(heads) and all(len(x.filled()) < 2 for x in following[:1])
        return previous is not None or self._has_a_key(line) or is_last

    def _is_setting(self, line: Line) -> bool:
        """Whether a line is names that are each followed by a value, such as "Deposit, 1000"."""
        cells = [line.cells[k] for k in line.filled()]
        names = [x for x in cells if not is_figure(x)]
        return (
            len(cells) > len(names) >= len(cells) - len(names)
            and cells[0] in names
            and not any(
                _key(name, self.mark) is not None
                or kind_of(name) == Kind.DATE
                or (name not in ("i", "r") and self.names_values(name))
                or (frequency(name) and len(name.split()) == 1)
                for name in names
            )
        )

    def starts_afresh(self, above: Sequence[Line], previous: Line, first: Line) -> bool:
        """Return whether the row `first` opens a new table, and if so start the record of stubs
        again.

        It does if the lines `above` it hold heads or a rate, or if it does not go on from the
        `previous` row.
        """
        is_titled = any(len(x.filled()) > 1 or percentages(x.text()) for x in above)
        if is_new := is_titled or not _goes_on([previous], first, self.mark):
            self.stubs = {first.cells[0]}
        return is_new

    def heads(self, table: TypedTable, earlier: TypedTable | None) -> list[Line]:
        """Return a table's lines of heads. One that has none takes those of the `earlier` table."""
        heads = self._own_heads(table.above, table.rows[0])
        if earlier and not any(len(x.filled()) > 1 for x in heads) and table.width <= earlier.width:
            heads += [x for x in earlier.heads if len(x.filled()) > 1]
        return heads[-_MOST_HEAD_LINES:]

    def _own_heads(self, above: Sequence[Line], first: Line) -> list[Line]:
        """Return the heads among the lines `above` a table's `first` row.

        They stand below any settings. A lone cell is a title, unless it is over a column of
        values.
        """
        settings = [k for k, x in enumerate(above[:-1]) if _has_figures(x) and self._is_setting(x)]
        lines = above[settings[-1] + 1 :] if settings else above
        heads = [x for x in lines if len(x.filled()) > 1 or x.filled()[0] > first.filled()[0]]
        if heads and len(heads[-1].cells) == len(first.cells) - 1 and is_figure(heads[-1].cells[0]):
            return [
                *heads[:-1],
                heads[-1]._replace(cells=("", *heads[-1].cells)),
            ]  # It has no corner.
        is_packed = (
            len(lines) > len(heads)
            and not self.is_typeset
            and first.filled() == list(range(len(first.filled())))
        )
        return _unpacked(heads, len(first.filled()) - 1, self.mark) if is_packed else heads


def continued(tables: Sequence[TypedTable]) -> list[list[TypedTable]]:
    """Group a sheet's tables, so that one which goes on under the same heads is with the one
    before it."""
    groups: list[list[TypedTable]] = []
    for table in tables:
        if groups and _continues(groups[-1][-1], table):
            groups[-1].append(table)
        else:
            groups.append([table])
    return groups


def _continues(last: TypedTable, table: TypedTable) -> bool:
    ours, theirs = ([list(y.cells[: x.panel_width]) for y in x.heads[-1:]] for x in (last, table))
    is_alike = last.panel_width == table.panel_width and ours in ([], theirs)
    return (
        is_alike and _goes_on(last.rows, table.rows[0], table.source.conventions.mark) is not False
    )


def _key(cell: str, mark: str) -> float | None:
    key = read_key(cell, mark) if cell else None
    return None if key is None else float(key)


def _has_figures(line: Line) -> bool:
    """Whether a line has a figure to the right of its stub. A number alone in the first column
    is a page's number."""
    filled = line.filled()
    return any(is_figure(line.cells[k]) for k in (filled[1:] or filled) if k)


def _stub(line: Line) -> int:
    """Return the column that names a row: its first filled one, or the next if that is a caption
    before a whole number."""
    first, *rest = line.filled()
    is_caption = (
        len(rest) > 1
        and not re.search(r"\d", line.cells[first])
        and line.cells[rest[0]].isdecimal()
    )
    return rest[0] if is_caption else first


def _is_plain_row(line: Line, previous: Line, stubs: set[str]) -> bool:
    """Whether a line is plainly one more row of its table: it starts with a number or one of the
    `stubs` so far, and ends as the `previous` row does."""
    first, last = line.cells[0], line.cells[-1]
    return (
        len(line.cells) > 1
        and ((first in stubs and first != "") or is_number(first))
        and is_number(last)
        and ("%" not in last or "%" in previous.cells[-1])
    )


def _is_like_a_neighbour(line: Line, neighbours: Sequence[Line | None]) -> bool:
    """Return whether a different line beside this one has its percentages in the same places."""
    percents = _in_percent(line)
    return any(_in_percent(x) == percents for x in neighbours if x and x.cells != line.cells)


def _heads_the_next(
    line: Line, below: Line, previous: Line | None, is_headed: bool, mark: str
) -> bool:
    """Whether a line's numbers are likelier the rates or terms that head the line `below` than a
    row of values.

    `previous` is any row just above it, and `is_headed` says that it has heads of its own.
    """
    if not _could_be_keys(line, below, mark):
        return False
    corner, stub = line.at(_stub(below)), below.at(_stub(below))
    start, first = _key(corner, mark), _key(stub, mark)
    is_worded, is_shorter = start is None and not is_figure(corner), _is_shorter(line, below)
    if previous:
        is_apart = line.number > previous.number + 1 and _goes_on([previous], below, mark) is False
        return is_worded and first is not None and (is_shorter or is_apart)
    if is_worded and first is not None and len(line.filled()) > 1:
        return not is_headed or is_shorter or "." not in line.text()  # Or else it opens a schedule.
    is_over_words = is_worded and (not corner or bool(frequency(stub) and not frequency(corner)))
    has_no_corner = len(line.cells) == len(below.cells) - 1
    counts_on = start is not None and start + 1 == first != 1
    return not is_headed and (is_over_words or has_no_corner or (is_shorter and not counts_on))


def _holds_a_factor(line: Line) -> bool:
    """Whether a line is a name that is no rate's, and one number with four places or more."""
    return (
        len(line.filled()) == 2
        and bool(re.search(r"[.,][0-9]{4}(?![0-9]*%)", line.text()))
        and not stated_rates(line.text())
    )


def _in_percent(line: Line) -> list[int]:
    """Return the columns of a line's figures if all of them, but for any stub, are percentages.
    Otherwise return none."""
    columns = [k for k in line.filled() if is_figure(line.cells[k])]
    columns = columns[1:] if len(columns) > 2 and "%" not in line.cells[columns[0]] else columns
    return columns if all("%" in line.cells[k] for k in columns) else []


def _could_be_keys(line: Line, below: Line, mark: str) -> bool:
    """Whether most of a line's cells are rates or terms in order, as heads over the figures
    `below` would be."""
    start = _stub(below) + (len(line.cells) != len(below.cells) - 1)
    keys = [_key(x, mark) for x in line.cells[start:] if x]
    steps = [x for x in keys if x is not None]
    falls = sum(a > b for a, b in pairwise(steps))
    is_ordered = min(falls, len(steps) - 1 - falls) <= len(steps) // 6  # One may be mistyped.
    return 2 * len(steps) > len(keys) and is_ordered and (len(steps) > 1 or len(below.filled()) < 3)


def _is_shorter(line: Line, below: Line) -> bool:
    pairs = list(zip(line.cells, below.cells, strict=False))[_stub(below) + 1 :]
    return len(pairs) > 1 and all(
        len(upper) < len(lower) for upper, lower in pairs if upper and lower
    )


def _goes_on(rows: Sequence[Line], line: Line, mark: str) -> bool | None:
    """Whether a line's term or rate is greater than that of the last of the `rows`. None if
    either has no such key."""
    after = _key(line.at(_stub(line)), mark)
    before = next(
        (x for row in rows[:-4:-1] if (x := _key(row.at(_stub(line)), mark)) is not None), None
    )
    return None if before is None or after is None else after > before


def _unpacked(heads: list[Line], values: int, mark: str) -> list[Line]:
    """Spread lines of heads over so many columns of `values`, if they were packed to the left
    when merged cells were turned into text."""
    filled = [x.filled() for x in heads]
    is_packed = all(x == list(range(len(x))) and not values % len(x) for x in filled)
    if not heads or len(filled[-1]) != values or not is_packed:
        return heads
    if not all(read_key(x, mark) or stated_terms(x) for x in heads[0].cells if x):
        return heads
    return [
        line._replace(
            cells=(
                "",
                *(x for k in places for x in (line.cells[k], *[""] * (values // len(places) - 1))),
            )
        )
        for line, places in zip(heads, filled, strict=True)
    ]
