"""Cash flows from a file, a list or Python's data, with an account of what was read."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from tablegen import limits
from tablegen.arithmetic.exact import exact_text
from tablegen.cashflows import words as flow_words
from tablegen.cashflows.amounts import find_mark, is_nothing, read_amounts, read_cell
from tablegen.cashflows.columns import TIME, Roles, choose_columns, read_roles
from tablegen.cashflows.flows import Flows, Reading
from tablegen.cashflows.rows import Row, Table, find_table, holds_a_value, is_amount, is_time
from tablegen.cashflows.sources import TOO_MANY, Source, read_source
from tablegen.cashflows.words import Head, head_kind
from tablegen.errors import TablegenError, quoted
from tablegen.sheets.accounting import Area, unused_cells
from tablegen.sheets.cells import Kind, kind_of
from tablegen.sheets.dates import check_order, in_words, read_dates, readings
from tablegen.sheets.numerals import read_exact
from tablegen.sheets.selection import Selection
from tablegen.sheets.sheet import Place

_DAYS_A_YEAR = 365
_CALENDAR_YEARS = (1900, 2200)
_FIRST_SERIAL = 10_000  # A spreadsheet counts days from 1900, so under "date" this is no period.
_LAST_SERIAL = 2_958_465  # The end of 9999.
_CROP = "if it is no flow, leave it out with --range"


class _Times(NamedTuple):
    values: list[Fraction]
    span: str
    is_dated: bool = False
    notes: Sequence[str] = ()


def read_flows(flows: object, order: str | None, columns: object, selection: Selection) -> Flows:
    check_order(order)
    given, source = read_roles(columns), read_source(flows, selection)
    table = find_table(source)
    mark = find_mark(table, source)
    roles = choose_columns(table, given, mark[0])
    rows = list(_FlowRows(table, roles, mark[0], source))
    if not rows:
        raise TablegenError(
            "there are no flows; give amounts, with or without their times or dates"
        )
    if len(rows) > limits.FLOWS:
        raise TablegenError(TOO_MANY)
    amounts = read_amounts(table, rows, roles, mark, source)
    times = _times(table, rows, roles, order, mark, source)
    totals: dict[Fraction, Fraction] = defaultdict(Fraction)
    for time, amount in zip(times.values, amounts.values, strict=True):
        totals[time] += amount
    used = [Area.at(row[k]) for row in (*rows, table.heads) if row for k in roles.values()]
    reading = Reading(
        len(rows),
        times.span,
        sum((x for x in amounts.values if x > 0), Fraction(0)),
        -sum((x for x in amounts.values if x < 0), Fraction(0)),
        {role: table.head(k) or table.letter(k) for role, k in roles.items()},
        {role: table.name(k) for role, k in roles.items() if source.is_file or table.heads},
        _named(unused_cells(source.sheet, used), table, rows, source),
    )
    notes = (*times.notes, *amounts.notes, *source.notes)
    return Flows(dict(totals), times.is_dated, notes, reading)


class _FlowRows:
    """The rows that are flows. A row that may be one is never left out on a guess."""

    def __init__(self, table: Table, roles: Roles, mark: str, source: Source) -> None:
        self.table, self.mark, self.source = table, mark, source
        self.time = roles.get(TIME)
        self.amounts = [k for role, k in roles.items() if role != TIME]
        # Of each column of amounts: over all the flows so far, and since the last total.
        self.total = dict.fromkeys(self.amounts, Fraction(0))
        self.subtotal = dict(self.total)
        self.count = 0

    def __iter__(self) -> Iterator[Row]:
        for row in self.table.outside:
            if self._has_time(row) and self._has_amount(row) and not self._label(row).endswith(":"):
                raise self._error(
                    row, "looks like a flow, but is not under the heads of the others"
                )
        rows = self.table.rows
        last = max((k for k, row in enumerate(rows) if self._has_amount(row)), default=0)
        for at, row in enumerate(rows):
            is_apart = at > 0 and row[0].row > rows[at - 1][0].row + 1 and self.source.is_file
            if self._is_total(row, at == last):
                self.subtotal = dict.fromkeys(self.amounts, Fraction(0))
            elif self._is_flow(row, at < last, is_apart):
                self.count += 1
                for k, value in self._values(row).items():
                    self.total[k] += value
                    self.subtotal[k] += value
                if void := next((x for x in row if flow_words.is_void(x.text)), None):
                    raise self._error(
                        row, f"is marked {quoted(void.text)}", "remove it, or the mark"
                    )
                yield row

    def _error(self, row: Row, problem: str, cure: str = _CROP) -> TablegenError:
        return TablegenError(f"{self.source.where(row[self.amounts[0]])} {problem}; {cure}")

    def _has_time(self, row: Row) -> bool:
        text = "" if self.time is None else row[self.time].text
        return is_time(text) or is_amount(text)

    def _has_amount(self, row: Row) -> bool:
        return any(is_amount(row[k].text) for k in self.amounts)

    def _label(self, row: Row) -> str:
        return next(
            (x.text for x in row if kind_of(x.text) == Kind.TEXT and not holds_a_value([x.text])),
            "",
        )

    def _values(self, row: Row) -> dict[int, Fraction]:
        found = {k: read_exact(row[k].text, self.mark) for k in self.amounts}
        return {
            k: Fraction(x) for k, x in found.items() if x is not None and not isinstance(x, float)
        }

    def _is_total(self, row: Row, is_last: bool) -> bool:
        """A row is a total only if it is the total of the others."""
        values = self._values(row)
        if self.count < 2 or not values or not (self.source.is_file or self.table.heads):
            return False
        if not any(
            all(x == sums[k] for k, x in values.items()) for sums in (self.total, self.subtotal)
        ):
            return False
        if flow_words.may_be_a_total(self._label(row)) or (
            self.time is not None and not self._has_time(row)
        ):
            return True
        if head_kind(self._label(row)) == Head.BALANCE and not self.source.is_cropped:
            raise self._error(
                row, "is the balance of the rows above", "leave out balances with --range"
            )
        if (
            is_last
            and self.time is None
            and self.count > 2
            and any(values.values())
            and self.source.is_file
            and not self.source.is_cropped
        ):
            raise self._error(
                row,
                "is the total of the others, and may be a flow too",
                "give the cells of the flows with --range",
            )
        return False

    def _is_flow(self, row: Row, is_inside: bool, is_apart: bool) -> bool:
        label = self._label(row)
        if not self.source.is_file:  # Python's data has no notes among it.
            return not (label and flow_words.is_only_a_total(label) and self.time is not None)
        is_zero = any(row[k].text and is_nothing(row[k].text) for k in self.amounts)
        if self._has_time(row):
            is_bare = sum(bool(x.text) for x in row) == 1 and not is_apart
            return (
                is_zero
                or is_bare
                or any(row[k].text and kind_of(row[k].text) != Kind.DATE for k in self.amounts)
            )
        if label.startswith("#") and self.time is not None:  # A comment.
            return False
        if not self._has_amount(row) and not is_zero:
            if self.time is None and is_inside and self.count and not label.startswith("#"):
                # It may stand for a period, and leaving it out would move every later one.
                raise self._error(row, "lacks an amount", "write 0 for none, or remove the line")
            return False
        is_rate = any(row[k].text.endswith("%") for k in self.amounts)
        if label and (is_rate or flow_words.is_a_result(label)):
            return False
        if self.time is not None:
            is_note = label and (
                is_apart or label.endswith(":") or flow_words.may_be_a_total(label)
            )
            return not is_note
        if not self.source.is_cropped and (
            flow_words.is_only_a_total(label) or (label and is_apart)
        ):
            raise self._error(
                row, f"({quoted(label)}) is not the total of the others, or in line with them"
            )
        return True


def _times(
    table: Table,
    rows: Sequence[Row],
    roles: Roles,
    order: str | None,
    mark: tuple[str, bool],
    source: Source,
) -> _Times:
    if TIME not in roles:
        gaps = [y for x, y in pairwise(rows) if y[0].row > x[0].row + 1]
        notes = [
            f"The gap before {source.where(x[0])} was not counted as a period." for x in gaps[:3]
        ]
        return _Times(
            list(map(Fraction, range(len(rows)))), f"time 0 to {len(rows) - 1}", notes=notes
        )
    cells = [row[roles[TIME]] for row in rows]
    counted = "Time is counted from the first date, in years of 365 days."
    # 2008-09 is a month, unless every cell names two years that follow each other.
    is_by_year = all(flow_words.accounting_year(x.text) for x in cells)
    if not is_by_year and any(readings(x.text) for x in cells):
        days = read_dates([(source.where(x), x.text) for x in cells], order)
        first, last = min(days).date, max(days).date
        notes = [counted]
        if any(x.is_period for x in days):
            notes.append("Each month or quarter was taken at its first day.")
        years = [Fraction((x.date - first).days, _DAYS_A_YEAR) for x in days]
        return _Times(years, f"{in_words(first)} to {in_words(last)}", True, notes)
    times = _periods(cells, mark, source)
    start, span = min(times), f"{exact_text(min(times))} to {exact_text(max(times))}"
    if head_kind(table.head(roles[TIME])) == Head.DATE and start > _FIRST_SERIAL:
        if start > _LAST_SERIAL:
            raise TablegenError(
                f"{source.where(cells[0])}: {quoted(cells[0].text)} is too large for a count of"
                " days; write it as a date, like 2024-11-21"
            )
        return _Times([(x - start) / _DAYS_A_YEAR for x in times], f"day {span}", True, [counted])
    if start >= _CALENDAR_YEARS[0] and max(times) <= _CALENDAR_YEARS[1]:
        return _Times(
            [x - start for x in times], span, notes=[f"Time is counted from the year {start}."]
        )
    return _Times(times, f"time {span}")


def _periods(cells: Sequence[Place], mark: tuple[str, bool], source: Source) -> list[Fraction]:
    """Numbers, or labels of one unit such as Year 3, of which the first may be "Now"."""
    labels = [flow_words.labelled_period(x.text) for x in cells]
    units = {x[0]: place for x, place in zip(labels, cells, strict=True) if x}
    if len(units) > 1:
        other = list(units.values())[1]
        raise TablegenError(
            f"{source.where(other)}: {quoted(other.text)} is not in the unit of the other times;"
            " give them all in one, or as dates"
        )
    texts = [x[1] if x else place.text for x, place in zip(labels, cells, strict=True)]
    if texts[1:2] == ["1"] and flow_words.is_the_start(texts[0]):
        texts[0] = "0"
    times = [
        read_cell(place._replace(text=x), "a time", (mark[0], False), source)
        for x, place in zip(texts, cells, strict=True)
    ]
    if (
        source.is_file
        and len(set(times)) < len(times)
        and sorted(times) not in (times, times[::-1])
    ):
        raise TablegenError(
            f"the times in {source.name} start again, as the months of several years do;"
            " number them straight through, or sort the rows by time"
        )
    return times


def _named(places: Sequence[Place], table: Table, rows: Sequence[Row], source: Source) -> list[str]:
    """The cells that were not used, as the columns beside the flows and as other rows."""
    beside = {x[:4]: k for row in (*rows, table.heads) for k, x in enumerate(row)} if places else {}
    columns = {table.name(beside[x[:4]]): None for x in places if x[:4] in beside}
    lines = {(x.page, x.number): x for x in source.sheet.lines}
    others = dict.fromkeys((x.page, x.row) for x in places if x[:4] not in beside)
    return [
        *columns,
        *(
            f"{f'page {page}, ' if page else ''}row {row} ({_cut(lines[page, row].text())})"
            for page, row in others
        ),
    ]


def _cut(text: str) -> str:
    return " ".join(text.split()) if len(text) <= 40 else " ".join(text[:39].split()) + "…"
