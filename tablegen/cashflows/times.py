"""The time of each cash flow, from a column of dates, years or periods, or from its row alone."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from tablegen.arithmetic.exact import exact_text
from tablegen.cashflows import words
from tablegen.cashflows.amounts import exact_value
from tablegen.cashflows.sources import FlowSource
from tablegen.cashflows.table import FlowRow
from tablegen.cashflows.words import Head, head_kind
from tablegen.errors import TablegenError, quoted
from tablegen.sheets.cells import Cell, Kind
from tablegen.sheets.dates import Day, in_words

_DAYS_A_YEAR = 365
_CALENDAR_YEARS = (1900, 2200)
_FIRST_SERIAL = 10_000  # A spreadsheet counts days from 1900, so under "date" this is no period.
_LAST_SERIAL = 2_958_465  # The end of 9999.
_BY_DAYS = "Time is counted from the first date, in years of 365 days."


class Times(NamedTuple):
    """The time of each flow, which is in years if `is_dated`. `span` says from when to when."""

    values: list[Fraction]
    span: str
    is_dated: bool = False
    notes: Sequence[str] = ()


def count_rows(rows: Sequence[FlowRow], source: FlowSource) -> Times:
    """Give rows that have no times of their own the times 0, 1, 2 and so on."""
    gaps = [y[0] for x, y in pairwise(rows) if y[0].place.row > x[0].place.row + 1]
    notes = [f"The gap before {source.where(x)} was not counted as a period." for x in gaps[:3]]
    return Times(list(map(Fraction, range(len(rows)))), f"time 0 to {len(rows) - 1}", notes=notes)


def read_times(cells: Sequence[Cell], head: str, source: FlowSource) -> Times:
    """Read the column of times that has this head, or raise TablegenError at a cell that is none."""
    # 2008-09 is a month, unless every cell names two years that follow each other.
    if not all(x.period for x in cells) and any(x.kind == Kind.DATE or x.days for x in cells):
        return _by_dates([_day(x, source) for x in cells])
    times = _periods(cells, source)
    start, span = min(times), f"{exact_text(min(times))} to {exact_text(max(times))}"
    if head_kind(head) == Head.DATE and start > _FIRST_SERIAL:
        if start > _LAST_SERIAL:
            raise TablegenError(
                f"{source.where(cells[0])}: {quoted(cells[0].text)} is too large for a count of"
                " days; write it as a date, like 2024-11-21"
            )
        return Times([(x - start) / _DAYS_A_YEAR for x in times], f"day {span}", True, [_BY_DAYS])
    if start >= _CALENDAR_YEARS[0] and max(times) <= _CALENDAR_YEARS[1]:
        note = f"Time is counted from the year {start}."
        return Times([x - start for x in times], span, notes=[note])
    return Times(times, f"time {span}")


def _day(cell: Cell, source: FlowSource) -> Day:
    """Return the one day that a cell means, or raise TablegenError if it means none or several."""
    days = cell.days
    if len(found := dict.fromkeys(days.values())) == 1:
        return next(iter(found))
    where = f"{source.where(cell)}: {quoted(cell.text)}"
    if not days:
        like = " in the order of the others" if cell.kind == Kind.DATE else ""
        raise TablegenError(f"{where} is not a date{like}; write it as 2024-11-21")
    orders = sorted(days)
    dates = dict.fromkeys(days[x].date for x in orders)
    has_one_year = len({x.year for x in dates}) == 1
    either = " or ".join(f"{x.day} {x:%B}" if has_one_year else in_words(x) for x in dates)
    options = " or ".join(f"--dates {x}" for x in orders)
    raise TablegenError(f"{where} could be {either}; say which with {options}")


def _by_dates(days: Sequence[Day]) -> Times:
    first, last = min(days).date, max(days).date
    notes = [_BY_DAYS]
    if any(x.is_period for x in days):
        notes.append("Each month or quarter was taken at its first day.")
    years = [Fraction((x.date - first).days, _DAYS_A_YEAR) for x in days]
    return Times(years, f"{in_words(first)} to {in_words(last)}", True, notes)


def _periods(cells: Sequence[Cell], source: FlowSource) -> list[Fraction]:
    """Read times that are numbers, or labels of one unit such as "Year 3". The first may be "Now"."""
    periods = [x.period for x in cells]
    units = {x.unit: cell for x, cell in zip(periods, cells, strict=True) if x}
    if len(units) > 1:
        other = list(units.values())[1]
        raise TablegenError(
            f"{source.where(other)}: {quoted(other.text)} is not in the unit of the other times;"
            " give them all in one, or as dates"
        )
    is_now = words.is_the_start(cells[0].text)
    times = [
        Fraction(x.value) if x else exact_value(cell, "a time", source)
        for x, cell in zip(periods[is_now:], cells[is_now:], strict=True)
    ]
    if is_now:
        times.insert(
            0, Fraction(0) if times[:1] == [1] else exact_value(cells[0], "a time", source)
        )
    is_in_order = sorted(times) in (times, times[::-1])
    if source.is_file and len(set(times)) < len(times) and not is_in_order:
        raise TablegenError(
            f"the times in {source.name} start again, as the months of several years do;"
            " number them straight through, or sort the rows by time"
        )
    return times
