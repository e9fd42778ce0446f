"""Each table of a file, checked as a schedule if its numbers make one, and otherwise as functions."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tablegen.errata.causes import Cause
from tablegen.errata.findings import Finding, Reason, Verdicts
from tablegen.errata.identify.evidence import FLOAT_DIGITS
from tablegen.errata.identify.identifier import Claims, Identifier
from tablegen.errata.identify.identity import Identity, Mislabel
from tablegen.errata.identify.reading import IdentifiedTable
from tablegen.errata.judge.sheets import judge_sheet
from tablegen.errata.layout.heads import title_keys
from tablegen.errata.layout.keys import Source
from tablegen.errata.layout.series import Series, lay_out
from tablegen.errata.layout.titles import speaks_of_ties
from tablegen.errata.relations.claims import judge_rates
from tablegen.errata.relations.faults import Judged, judge_loan
from tablegen.errata.relations.ledger import CENTS, Ledger, ledger_across, ledger_down
from tablegen.errata.relations.schedule import FoundSchedule, find_schedule
from tablegen.errata.relations.totals import find_years
from tablegen.errata.relations.verdicts import (
    product_verdicts,
    schedule_verdicts,
    total_verdicts,
)
from tablegen.progress import tracked
from tablegen.sheets.accounting import Area
from tablegen.sheets.finder import continued
from tablegen.sheets.sheet import Sheet
from tablegen.sheets.statements import Key
from tablegen.sheets.tables import TypedTable

_MOST_SUMMED = 10  # Of a file's longest schedules, which a table of years is held against.


class _Group(NamedTuple):
    sheet: int
    tables: Sequence[TypedTable]
    schedule: FoundSchedule | None
    readings: Sequence[IdentifiedTable] = ()

    @property
    def rows(self) -> int:
        return sum(len(x.rows) * x.width // x.panel_width for x in self.tables)


def check_tables(
    sheets: Sequence[Sheet], tables: Sequence[Sequence[TypedTable]], claims: Claims
) -> list[Verdicts]:
    """Check the `tables` of each sheet, as schedules or as interest functions, and return each
    sheet's verdicts."""
    # NaN stands for a cell with no figure, so sums and medians of none are expected.
    with (
        np.errstate(all="ignore"),
        warnings.catch_warnings(action="ignore", category=RuntimeWarning),
    ):
        groups = list(_read(tables, claims))
        related = dict(_schedules(groups, claims))
        found = []
        for number, sheet in enumerate(sheets):
            own = [k for k, x in enumerate(groups) if x.sheet == number]
            readings = [x for k in own if k not in related for x in groups[k].readings]
            is_silent = sheet.is_typeset and not speaks_of_ties(sheet)
            parts = [related[k] for k in own if k in related]
            found.append(Verdicts.together([*parts, *_functions(readings, is_silent, claims)]))
    readings = [x for k, group in enumerate(groups) if k not in related for x in group.readings]
    false = list(
        _mislabelled({x: y for z in readings for x, y in z.identities.items()}, claims.formulas)
    )
    return [
        x._replace(findings=[*x.findings, *(y for y in false if y.place.sheet == sheet.name)])
        for x, sheet in zip(found, sheets, strict=True)
    ]


def _read(tables: Sequence[Sequence[TypedTable]], claims: Claims) -> Iterator[_Group]:
    """Yield each sheet's tables in groups, each with the schedule or the functions that were
    found in it.

    Sums of money are first tried as a schedule, and factors as functions.
    """
    identifier, variables = Identifier(claims), claims.given.keys() - {"i"}
    for number, own in enumerate(tables):
        titled: Mapping[Source, Key] = {}
        for group, has_factors, schedule in _groups(own, claims):
            if schedule:
                yield _Group(number, group, schedule)
                continue
            readings = []
            for table in group:
                titled = title_keys(table, titled)
                layout = lay_out(table, titled, variables)
                identities = identifier.identify(layout.series)
                readings.append(IdentifiedTable(layout, identities, identifier.is_cut_short))
            cells = sum(len(y) for x in readings for y in x.layout.series)
            is_open = (
                has_factors and not claims.formulas and 2 * sum(x.cells for x in readings) <= cells
            )
            yield _Group(number, group, _schedule(group) if is_open else None, readings)


def _groups(
    tables: Sequence[TypedTable], claims: Claims
) -> Iterator[tuple[Sequence[TypedTable], bool, FoundSchedule | None]]:
    """Yield each run of tables that goes on as one, with whether it holds factors such as
    0.9524, and if it does not, with any schedule that it makes."""
    for group in tracked(continued(tables), "Tables"):
        has_factors = bool(claims.formulas) or _has_factors(group[0])
        schedule = None if has_factors else _schedule(group)
        if parts := schedule and _loans_apart(group, schedule):
            yield from ((x, False, _schedule(x)) for x in parts)
        else:
            yield group, has_factors, schedule


def _has_factors(table: TypedTable) -> bool:
    """Whether a table seems to hold factors such as 0.9524, and not sums of money, judged by its
    middle row."""
    cells = table.source.cells(table.rows[len(table.rows) // 2], min(table.width, 40))[1:]
    numbers = [x for cell in cells if (x := cell.shown) and not x.percent]
    factors = [
        x for x in numbers if x.places > CENTS and (x.places < FLOAT_DIGITS or abs(float(x)) < 100)
    ]
    return 2 * len(factors) > len(numbers)


def _loans_apart(tables: Sequence[TypedTable], schedule: FoundSchedule) -> list[list[TypedTable]]:
    """Cut a run of tables wherever both the periods and the balance start again, as for a new loan.

    Return the parts, or none if there is only one loan.
    """
    ledger = schedule.ledger
    restarts = np.flatnonzero(~ledger.follows & (np.diff(ledger.periods, prepend=np.nan) < 0))
    firsts = {ledger.rows[k][0].place[1:3] for k in restarts.tolist()}
    parts: list[list[TypedTable]] = []
    for table in tables:
        starts = [k for k, x in enumerate(table.rows) if (x.page, x.number) in firsts]
        for first, stop in pairwise([*sorted({0, *starts}), None]):
            if first in starts or not parts:
                parts.append([])
            parts[-1].append(table._replace(rows=table.rows[first:stop]))
    return parts if len(parts) > 1 else []


def _schedule(tables: Sequence[TypedTable]) -> FoundSchedule | None:
    ledger = ledger_down(tables)
    if schedule := ledger and find_schedule(ledger):
        return schedule
    ledger = ledger_across(tables[0]) if len(tables) == 1 else None
    return find_schedule(ledger) if ledger else None


def _schedules(groups: Sequence[_Group], claims: Claims) -> Iterator[tuple[int, Verdicts]]:
    """Yield the index and the verdicts of each group that is a schedule, or that sums one by the
    year."""
    done: list[tuple[Ledger, Judged, Verdicts]] = []
    for number, group in sorted(enumerate(groups), key=lambda x: -x[1].rows):
        if (verdicts := _as_summary(group, done)) is None and group.schedule:
            ledger, loans = group.schedule.ledger, group.schedule.loans
            judged = [judge_loan(ledger, x) for x in loans]
            titles = group.tables[0].titles if len(loans) == 1 else []
            rates = (judge_rates(ledger, x, titles, claims.rate) for x in loans)
            verdicts = Verdicts.together([schedule_verdicts(group.schedule, judged), *rates])
            done.append((ledger, judged[0], verdicts))
        if verdicts is not None:
            heads = [Area(x.heads[-1:], range(x.width)) for x in group.tables]
            yield number, verdicts._replace(tables=group.tables, used=[*verdicts.used, *heads])


def _as_summary(
    group: _Group, schedules: Sequence[tuple[Ledger, Judged, Verdicts]]
) -> Verdicts | None:
    longer = [x for x in schedules[:_MOST_SUMMED] if len(x[0].rows) >= group.rows]
    if longer and (
        summary := group.schedule.whole if group.schedule else ledger_down(group.tables)
    ):
        for ledger, judged, monthly in longer:
            if years := find_years(summary, ledger):
                verdicts, count = total_verdicts(summary, *years, ledger, judged)
                return verdicts._replace(conclusions=[monthly.conclusions[0]._replace(cells=count)])
    return None


def _functions(
    readings: Sequence[IdentifiedTable], is_silent: bool, claims: Claims
) -> Iterator[Verdicts]:
    """Yield the verdicts on one sheet's tables of functions, and on any columns that are
    products of those."""
    reason = Reason.NO_FUNCTION_AT_THE_RATE if claims.rate is not None else Reason.NO_FUNCTION
    verdicts = judge_sheet([x for x in readings if x.is_table], is_silent, reason)
    wrong = {x.place[1:3] for x in verdicts.findings}
    tied, replaced = [], set()
    for reading in (x for x in readings if x.identities and not x.is_whole):
        table = reading.layout.table
        if ledger := ledger_down([table]):
            more, columns = product_verdicts(
                ledger, _columns_of(reading, ledger), _rows_of(wrong, ledger)
            )
            tied.append(more)
            replaced |= {(x.page, x.number, k + 1) for x in table.rows for k in columns}
    unchecked = [x for x in verdicts.unchecked if x.cells.first[1:4] not in replaced]
    yield verdicts._replace(
        unchecked=unchecked, unreadable=[x for x in verdicts.unreadable if x[1:4] not in replaced]
    )
    yield from tied


def _columns_of(reading: IdentifiedTable, ledger: Ledger) -> list[int]:
    known = {x.column for x in reading.identities}
    return [k for k, column in enumerate(ledger.columns) if column in known]


def _rows_of(lines: set[tuple[int, int]], ledger: Ledger) -> list[int]:
    return [k for k, row in enumerate(ledger.rows) if row[0].place[1:3] in lines]


def _mislabelled(identities: Mapping[Series, Identity], given: Sequence[str]) -> Iterator[Finding]:
    """Yield one finding for each false heading or false --formula, however many cells stand
    under it."""
    unused = [x for x in given if all(x != found.fit.formula for found in identities.values())]
    first: dict[tuple[str, str], tuple[Mislabel, Series]] = {}
    for series, identity in identities.items():
        for mislabel in identity.mislabels:
            if mislabel.stated in given and not mislabel.words:
                if not unused:
                    continue  # The user named some columns' formulas, and those were found.
                mislabel = mislabel._replace(stated=unused[0])
            first.setdefault(mislabel[:2], (mislabel, series))
    for mislabel, series in first.values():
        place, formula = series.place(0, mislabel.stated), identities[series].fit.formula
        yield Finding(place, formula, {}, mislabel.actual, Cause.MISLABELLED, mislabel=mislabel)
