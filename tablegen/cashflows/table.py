"""The one table of cash flows in a sheet: its heads and its rows, whichever way it runs."""

from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from tablegen.cashflows.sources import FlowSource
from tablegen.cashflows.words import Head, head_kind, is_a_result
from tablegen.errors import TablegenError
from tablegen.sheets.cells import Cell, Kind
from tablegen.sheets.finder import find_tables
from tablegen.sheets.sheet import Line, column_letter
from tablegen.sheets.tables import TypedSheet, TypedTable, holds_a_value
from tablegen.sheets.text import cut_by_a_comma

FlowRow = Sequence[Cell]
NO_FLOWS = "there are no flows; give amounts, with or without their times or dates"
_MOST_ROWS_ACROSS = 200
_TIME_HEADS = {Head.DATE, Head.TIME}
_AMOUNT_HEADS = {Head.IN, Head.OUT, Head.AMOUNT, Head.MAYBE_AMOUNT}


class FlowTable(NamedTuple):
    """Rows of one length. A table that runs across has been turned, so its columns were rows."""

    heads: FlowRow
    rows: Sequence[FlowRow]  # From the first that holds a value, with any lines of text among them.
    outside: Sequence[FlowRow] = ()  # Lines with values that are above the heads, or under others.
    runs_across: bool = False

    @property
    def width(self) -> int:
        return len(self.rows[0])

    def head(self, column: int) -> str:
        return self.heads[column].text if self.heads else ""

    def letter(self, column: int) -> str:
        """Return a column's letter, or its row's number if the table runs across."""
        place = self.rows[0][column].place
        return str(place.row) if self.runs_across else column_letter(place.column)

    def name(self, column: int) -> str:
        """Name a column for a message, as "column C (Amount)"."""
        head = f" ({' '.join(self.head(column).split())[:60]})" if self.head(column) else ""
        return f"{'row' if self.runs_across else 'column'} {self.letter(column)}{head}"


def is_time(cell: Cell) -> bool:
    """Whether a cell is a date, or a period such as "Year 3"."""
    return cell.kind in (Kind.DATE, Kind.PERIOD)


def is_amount(cell: Cell) -> bool:
    """Whether a cell stands for a sum, even one that is mistyped or missing and must be refused."""
    return holds_a_value(cell) and not is_time(cell)


def find_table(source: FlowSource) -> FlowTable:
    """Return the table that holds the flows, or raise TablegenError if there is none."""
    typed, lines = source.typed, [x for x in source.typed.sheet.lines if not x.is_hidden]
    head: Line | None = None
    outside: list[Line] = []
    if lines and lines[0].number == 0:  # Heads from Python.
        head, *body = lines
    elif source.is_file and _is_a_saved_series(lines):
        head, body = lines[0]._replace(cells=("time", "")), lines[1:]
    elif source.is_file or any(len(x.cells) > 1 for x in lines):
        head, body, outside = _parted(find_tables(typed))
    else:
        body = lines
    if not body:
        raise TablegenError(NO_FLOWS)
    width = max(len(x.cells) for x in lines)
    if across := _rows_across(typed, lines, width):
        return _turned(across)
    if (
        typed.sheet.separator == ","
        and not source.is_cropped
        and (cut := cut_by_a_comma(head, body))
    ):
        than = "the head" if head and len(cut.cells) > len(head.cells) else "others"
        raise TablegenError(
            f"{source.where(typed.cell(cut, 0))} is longer than {than}, so a comma may have cut a"
            " number in two; put such numbers in quotation marks, or give the cells with --range"
        )
    rows, others = ([typed.cells(x, width) for x in part] for part in (body, outside))
    return FlowTable(typed.cells(head, width) if head else (), rows, others)


def _is_a_saved_series(lines: Sequence[Line]) -> bool:
    """Whether the lines start as pandas saves a series with no name, under the heads "" and 0."""
    return len(lines) > 1 and tuple(lines[0].cells) == ("", "0") and bool(lines[1].at(0))


def _parted(tables: Sequence[TypedTable]) -> tuple[Line | None, list[Line], list[Line]]:
    """Return the flows' line of heads, the lines under it, and the rows of all other tables.

    The flows start at the table whose heads say most, and go on until other such heads come.
    """
    if not tables:
        return None, [], []
    strengths = [_strength(x, is_first=x is tables[0]) for x in tables]
    first = strengths.index(max(strengths))
    head = tables[first].heads[0] if strengths[first] else None

    def is_the_head(line: Line) -> bool:
        return head is not None and line.cells == head.cells

    later = range(first + 1, len(tables))
    others = (k for k in later if strengths[k] > 1 and not is_the_head(tables[k].heads[0]))
    stop = next(others, len(tables))
    body = [x for table in tables[first:stop] for x in (*table.rows, *table.below)]
    if stop < len(tables):
        del body[-len(tables[stop].above) :]
    outside = [x for table in (*tables[:first], *tables[stop:]) for x in table.rows]
    return head, [x for x in body if not is_the_head(x)], outside


def _strength(table: TypedTable, is_first: bool) -> int:
    """Score a table's heads from 0 to 3: for being heads at all, for a time, and for an amount."""
    if not table.heads:
        return 0
    kinds = set(map(head_kind, table.heads[0].cells))
    named = bool(kinds & _TIME_HEADS) + bool(kinds & _AMOUNT_HEADS)
    return named + (len(table.heads[0].filled()) > 1 or is_first)


def _rows_across(typed: TypedSheet, lines: Sequence[Line], width: int) -> list[FlowRow]:
    """Return the rows of a table whose times run across, or of one or two bare rows of numbers.

    If the table runs down the page, return none.
    """
    several = (x for x in lines if len(x.cells) > 1 and _count_values(typed.cells(x)) > 1)
    wide = [typed.cells(x, width) for x in islice(several, _MOST_ROWS_ACROSS + 1)]
    if not 0 < len(wide) <= _MOST_ROWS_ACROSS:
        return []
    rows: list[FlowRow] = [typed.cells(x, width) for x in lines if any(x.cells)]
    if sum(any(map(is_time, x)) and any(map(is_amount, x)) for x in rows) > 1:
        return []
    if times := next(filter(_is_row_of_times, wide), None):
        timed = [k for k, x in enumerate(times) if holds_a_value(x)]
        return [x for x in rows if _runs_under(x, timed)]
    return [*wide] if _are_bare_rows(wide, rows) else []


def _are_bare_rows(wide: Sequence[FlowRow], rows: Sequence[FlowRow]) -> bool:
    """Return whether the `wide` rows are one or two long rows of numbers, with no heads or others."""
    is_headed = any(sum(bool(y.text) for y in x) > 1 for x in rows if x not in wide)
    is_short = len(wide) == sum(_count_values(x) > 0 for x in rows) <= 2
    is_long = all(sum(map(is_amount, x)) > len(wide) for x in wide)
    return is_short and is_long and not is_headed


def _count_values(row: FlowRow) -> int:
    return sum(map(holds_a_value, row))


def _is_row_of_times(row: FlowRow) -> bool:
    """Whether a row has several dates or periods and no amount, or numbers after a word like Year."""
    first, *rest = (x for x in row if x.text)
    if head_kind(first.text) in _TIME_HEADS and not holds_a_value(first):
        return _count_values(rest) > 1
    return sum(map(is_time, row)) > 1 and not any(map(is_amount, row))


def _runs_under(row: FlowRow, timed: Sequence[int]) -> bool:
    """Whether a row belongs to a table whose times stand in the columns `timed`.

    One number straight after its label is a setting or a result, unless the label names a flow.
    """
    under = [k for k in timed if row[k].text]
    label = next(x for x in row if x.text)
    if len(under) != 1 or label is row[under[0]]:
        return len(under) > 1
    is_late = under[0] != timed[0] and is_amount(row[under[0]]) and not is_a_result(label.text)
    return is_late or head_kind(label.text) in _AMOUNT_HEADS


def _turned(rows: Sequence[FlowRow]) -> FlowTable:
    """Make a table whose columns are these rows, each headed by the last label before its values."""
    columns = list(zip(*rows, strict=True))
    first = next(k for k, x in enumerate(columns) if _count_values(x))
    heads = [next((x for x in reversed(row[:first]) if x.text), row[0].emptied()) for row in rows]
    return FlowTable(heads, [x for x in columns[first:] if any(y.text for y in x)], (), True)
