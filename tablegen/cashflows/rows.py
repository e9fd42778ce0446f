"""The table in a sheet of cash flows: its heads and its rows, whichever way it runs."""

import re
from collections.abc import Sequence
from itertools import groupby, islice
from typing import NamedTuple

from tablegen.cashflows.sources import Source
from tablegen.cashflows.words import Head, head_kind, labelled_period
from tablegen.errors import TablegenError
from tablegen.sheets.cells import Kind, has_digit, kind_of
from tablegen.sheets.sheet import Line, Place, column_letter

Row = Sequence[Place]
_MISSING = re.compile(r"n/?a|n\.a\.|nan|-?inf(inity)?|null|none|tb[cd]|\?+", re.IGNORECASE)
_MOST_ROWS_ACROSS = 200
_TIME_HEADS = {Head.DATE, Head.TIME}
_AMOUNT_HEADS = {Head.IN, Head.OUT, Head.AMOUNT, Head.MAYBE_AMOUNT}


class Table(NamedTuple):
    """Rows of one length. A table that runs across has been turned, so its columns were rows."""

    heads: Row
    rows: Sequence[Row]  # From the first that holds a value, and with any lines of text among them.
    outside: Sequence[Row] = ()  # Lines with values that are above the heads, or under others.
    runs_across: bool = False

    def head(self, column: int) -> str:
        return self.heads[column].text if self.heads else ""

    def letter(self, column: int) -> str:
        place = self.rows[0][column]
        return str(place.row) if self.runs_across else column_letter(place.column)

    def name(self, column: int) -> str:
        """As in: column C (Amount)."""
        head = f" ({' '.join(self.head(column).split())[:60]})" if self.head(column) else ""
        return f"{'row' if self.runs_across else 'column'} {self.letter(column)}{head}"


def is_amount(text: str) -> bool:
    """Whether it stands for a number. A mistyped one must be refused, and not passed over."""
    kind = kind_of(text)
    if kind in (Kind.TEXT, Kind.BLANK):
        digits = sum(map(str.isdigit, text))
        is_spoilt = digits > sum(map(str.isalpha, text)) and not text.startswith("#")
        return is_spoilt or bool(_MISSING.fullmatch(text))
    return kind != Kind.DATE


def is_time(text: str) -> bool:
    return kind_of(text) == Kind.DATE or labelled_period(text) is not None


def holds_a_value(cells: Sequence[str]) -> bool:
    return any(is_amount(x) or is_time(x) for x in cells if x)


def find_table(source: Source) -> Table:
    lines = [x for x in source.sheet.lines if not x.is_hidden]
    head: Line | None = None
    outside: list[Line] = []
    if lines and lines[0].number == 0:  # Heads from Python.
        head, *body = lines
    elif source.is_file or any(len(x.cells) > 1 for x in lines):
        head, body, outside = _parted([x for x in lines if not _is_rule(x)])
    else:
        body = lines
    if not body:
        raise TablegenError(
            "there are no flows; give amounts, with or without their times or dates"
        )
    width = max(len(x.cells) for x in lines)

    def places(line: Line) -> Row:
        return [line.place(source.sheet.name, k) for k in range(width)]

    if across := _rows_across([x for x in lines if any(x.cells)]):
        return _turned(list(map(places, across)))
    if source.sheet.separator == "," and not source.is_cropped:
        _check_commas(head, body, source)
    return Table(places(head) if head else (), list(map(places, body)), list(map(places, outside)))


def _is_rule(line: Line) -> bool:
    """A line of dashes, or of units such as - and $. One dash alone is an accountant's zero."""
    return not re.search(r"\w", line.text()) and line.text() not in ("-", "–", "—", "?")


def _roles_named(line: Line) -> int:
    kinds = set(map(head_kind, line.cells))
    return bool(kinds & _TIME_HEADS) + bool(kinds & _AMOUNT_HEADS)


def _names_a_flow(line: Line) -> bool:
    return len(line.filled()) > 1 and head_kind(line.cells[line.filled()[0]]) in _AMOUNT_HEADS


def _parted(lines: list[Line]) -> tuple[Line | None, list[Line], list[Line]]:
    """The heads, the lines under them, and the other lines that hold values."""
    if len(lines) > 1 and _is_pandas_head(lines[0], lines[1]):
        return lines[0]._replace(cells=("time", "")), lines[1:], []
    runs = [list(run) for _, run in groupby(lines, lambda x: holds_a_value(x.cells))]
    valued = [k for k, run in enumerate(runs) if holds_a_value(run[0].cells)]
    if not valued:
        return None, [], []

    def strength(k: int) -> int:
        """Of the line over a run, as its heads. One cell over several is a title."""
        is_as_wide = k and len(runs[k - 1][-1].filled()) >= min(2, len(runs[k][0].filled()))
        if not is_as_wide:
            return 0
        return _roles_named(runs[k - 1][-1]) + (len(runs[k - 1][-1].filled()) > 1 or k == valued[0])

    first = max(valued, key=strength)
    head = runs[first - 1][-1] if strength(first) else None
    others = (k for k in valued if k > first and strength(k) > 1)
    stop = next(
        (k - 1 for k in others if not head or runs[k - 1][-1].cells != head.cells), len(runs)
    )
    body = [x for run in runs[first:stop] for x in run if not head or x.cells != head.cells]
    return head, body, [x for k in valued if not first <= k < stop for x in runs[k]]


def _is_pandas_head(line: Line, following: Line) -> bool:
    """A series with no name is saved under the heads "" and 0."""
    return tuple(line.cells) == ("", "0") and bool(following.at(0))


def _is_row_of_times(cells: Sequence[str]) -> bool:
    """Several dates or labelled periods and no amount, or numbers after a word such as Year."""
    first, *rest = filter(None, cells)
    if head_kind(first) in _TIME_HEADS and not holds_a_value([first]):
        return sum(is_amount(x) or is_time(x) for x in rest) > 1
    return sum(map(is_time, cells)) > 1 and not any(map(is_amount, cells))


def _rows_across(lines: Sequence[Line]) -> list[Line]:
    """Those of a table that has a row of times, or is just one or two rows of numbers."""
    several = (x for x in lines if sum(holds_a_value([y]) for y in x.cells) > 1)
    wide = list(islice(several, _MOST_ROWS_ACROSS + 1))
    if len(wide) > _MOST_ROWS_ACROSS or not wide:
        return []
    has_times_down = (
        sum(any(map(is_time, x.cells)) for x in lines if any(map(is_amount, x.cells))) > 1
    )
    if times := next((x for x in wide if _is_row_of_times(x.cells)), None):
        under = {k for k in times.filled() if holds_a_value([times.at(k)])}
        # A line with one number is a setting or a result, unless its label names a flow.
        rows = [x for x in lines if len(under & set(x.filled())) > (0 if _names_a_flow(x) else 1)]
        return [] if has_times_down else rows
    is_headed = any(len(x.filled()) > 1 for x in lines if x not in wide)
    is_short = len(wide) == sum(holds_a_value(x.cells) for x in lines) <= 2
    is_long = all(sum(map(is_amount, x.cells)) > len(wide) for x in wide)
    return wide if is_short and is_long and not is_headed and not has_times_down else []


def _turned(rows: Sequence[Row]) -> Table:
    columns = list(zip(*rows, strict=True))
    first = next(k for k, x in enumerate(columns) if holds_a_value([y.text for y in x]))
    heads = [
        next((x for x in reversed(row[:first]) if x.text), row[0]._replace(text="")) for row in rows
    ]
    return Table(heads, [x for x in columns[first:] if any(y.text for y in x)], runs_across=True)


def _check_commas(head: Line | None, body: Sequence[Line], source: Source) -> None:
    """Refuse a file in which commas inside numbers have cut them into cells."""
    rows = [x for x in body if any(map(has_digit, x.cells)) and len(x.filled()) > 1]
    usual = len(head.cells) if head else min((len(x.cells) for x in rows), default=0)
    shortest = min((len(x.cells) for x in rows), default=0)
    for line in rows:
        is_long = head is not None and any(map(has_digit, line.cells[usual:]))
        is_cut = len(line.cells) > shortest and re.search(
            r"(^|,)\W{0,3}[1-9]\d{0,2},\d{3}(\.\d+)?\W?(,|$)", ",".join(line.cells[1:])
        )
        if (is_long and re.match(r"\d", line.cells[-1] or "0")) or (
            is_cut and len(line.cells) != usual
        ):
            than = "the head" if is_long else "others"
            raise TablegenError(
                f"{source.where(line.place('', 0))} is longer than {than}, so a comma may have cut a"
                " number in two; put such numbers in quotation marks, or give the cells with --range"
            )
