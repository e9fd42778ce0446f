"""The verdict on each cell that relations tie to others."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from fractions import Fraction

import numpy as np

from tablegen.arithmetic.columns.float_ball import Array
from tablegen.arithmetic.exact import decimal_text
from tablegen.errata import causes
from tablegen.errata.causes import Cause
from tablegen.errata.findings import (
    SCHEDULE,
    Conclusion,
    Finding,
    Reason,
    Remark,
    Severity,
    Topic,
    Unchecked,
    Verdicts,
)
from tablegen.errata.identify.evidence import Evidence
from tablegen.errata.layout.series import CellRun
from tablegen.errata.relations import claims
from tablegen.errata.relations.faults import Judged, with_doubts
from tablegen.errata.relations.heads import misheaded
from tablegen.errata.relations.ledger import Ledger
from tablegen.errata.relations.loan import LoanRelations
from tablegen.errata.relations.parity import Fault, find_faults
from tablegen.errata.relations.products import products_of_two
from tablegen.errata.relations.relation import NOISE, Closeness, Relation
from tablegen.errata.relations.schedule import FoundSchedule, accepted, connected
from tablegen.errata.relations.sums import count_sums, find_sums
from tablegen.errata.relations.totals import Total, is_right, possible_totals
from tablegen.sheets.accounting import Area
from tablegen.sheets.cells import Kind
from tablegen.sheets.sheet import Place

_YEARLY_MULTIPLES = (1, 2, 4, 12, 24, 26, 52, 365)


def schedule_verdicts(schedule: FoundSchedule, judged: Sequence[Judged]) -> Verdicts:
    """Turn the `judged` faults of a schedule's loans into verdicts on all its cells, its totals
    and its periods."""
    ledger, reasons = schedule.ledger, {}
    held = _held(ledger, [x for loan in schedule.loans for x in loan.relations])
    held[:, ~(np.abs(ledger.values) > 0).any(axis=0)] = True  # A column of zeros adds nothing.
    for loan, each in zip(schedule.loans, judged, strict=True):
        # The sums hold whatever interest is charged, so only its rate shows that it is right.
        is_rated = _held(ledger, loan.products)[:, loan.column]
        held[:, loan.column] &= is_rated | (ledger.values[:, loan.column] == 0)
        reasons[loan.column] = Reason.ODD_PERIOD if loan.interest else Reason.NO_RATE
        held |= _rates_shown(ledger, loan, held)
        columns = {k for x in loan.relations for k in x.columns}
        for column in misheaded(ledger, columns, loan.column, each.balances):
            held[:, column], reasons[column] = False, Reason.MISHEADED
    faults = [x for each in judged for x in each.faults if not x.is_meant]
    cells, count = _cell_verdicts(ledger, held, faults, reasons)
    totals, summed = total_verdicts(
        schedule.whole, schedule.totals, range(len(ledger.columns)), ledger, judged[0]
    )
    conclusions = [
        Conclusion(
            SCHEDULE,
            loan.evidence,
            0 if number else count + summed,
            loan.interest.rates.rule if loan.interest else "half-up",
            {
                "n": list(map(ledger.period, range(len(ledger.rows)))),
                "i": claims.rates_found(ledger, loan),
            },
            ledger.places.tolist(),
            [
                Remark(each.convention),
                *claims.remarks(ledger, loan),
                *[Remark(Topic.INTEREST_ADDED)] * any(x.is_meant for x in each.faults),
            ],
        )
        for number, (loan, each) in enumerate(zip(schedule.loans, judged, strict=True))
    ]
    return Verdicts.together(
        [cells, totals, Verdicts(list(_mistyped_periods(ledger)), conclusions)]
    )


def _held(ledger: Ledger, relations: Sequence[Relation]) -> Array:
    held = np.zeros(ledger.values.shape, dtype=bool)
    for relation in relations:
        rows = np.flatnonzero(np.any(relation.outcomes(ledger), axis=0))
        for term in relation.cells:
            held[rows - term.lag, term.column] = True
    return held


def _rates_shown(ledger: Ledger, loan: LoanRelations, held: Array) -> Array:
    """Return a mask of the cells, in columns that no relation holds, that display the loan's own
    rate."""
    shown = np.zeros_like(held)
    rates = loan.interest.rates.by_row(len(held)) if loan.interest else np.nan
    for column in np.flatnonzero(~held.any(axis=0)).tolist():
        tried = (rates * m * percent for m in _YEARLY_MULTIPLES for percent in (1, 100))
        room = ledger.units[column] * (0.5 + NOISE)
        shown[:, column] = max(
            (np.abs(ledger.values[:, column] - x) <= room for x in tried), key=np.sum
        )
    return np.asarray(shown & (2 * shown.sum(axis=0) > len(held)) & (ledger.values != 0))


def _cell_verdicts(
    ledger: Ledger,
    held: Array,
    faults: Sequence[Fault],
    reasons: Mapping[int, Reason],
    fixed: Collection[int] = (),
    is_total: bool = False,
) -> tuple[Verdicts, int]:
    """Return the verdicts on a ledger's cells, and how many cells were checked.

    `held` marks the cells that some relation tests. The rest are unchecked, for their column's entry
    in `reasons`. The `fixed` columns have had their verdicts already.
    """
    by_cell, columns = {x.cell: x for x in faults}, range(len(ledger.columns))
    judged = [k for k in columns if k not in fixed]
    parts = [
        _column_verdicts(
            ledger, k, held[:, k], by_cell, reasons.get(k, Reason.NO_RELATION), is_total
        )
        for k in judged
    ]
    read = [*(ledger.columns[k] for k in judged), *ledger.stubs]
    used = [Area.at(row[k].place) for row in ledger.rows for k in read if row[k].text]
    return Verdicts.together([Verdicts(used=used), *(x for x, _ in parts)]), sum(
        x for _, x in parts
    )


def _unchecked_run(places: Sequence[Place], head: str, reason: Reason) -> Unchecked:
    """Return a column's unchecked cells as one entry, under its head if there are several."""
    first = places[0]._replace(text=head) if len(places) > 1 else places[0]
    return Unchecked(CellRun(first, len(places)), reason)


def _column_verdicts(
    ledger: Ledger,
    column: int,
    held: Array,
    faults: Mapping[tuple[int, int], Fault],
    reason: Reason,
    is_total: bool,
) -> tuple[Verdicts, int]:
    """Return the verdicts on one column of a ledger, and how many of its cells were checked."""
    findings, unchecked, unreadable, count = [], [], [], 0
    passed: dict[Reason, list[Place]] = {reason: [], Reason.NOT_CALCULATED: []}
    blank: list[Place] = []
    for row, value in enumerate(ledger.values[:, column].tolist()):
        cell, fault = ledger.cell(row, column), faults.get((row, column))
        is_blank = cell.kind == Kind.BLANK
        if cell.kind == Kind.UNCALCULATED:
            passed[Reason.NOT_CALCULATED].append(cell.place)
        elif math.isnan(value):
            is_label = is_total and cell.kind == Kind.TEXT and not cell.has_digit
            if is_blank and row > 0 and not is_total:  # An opening row has many.
                blank.append(cell.place)
            unreadable += [cell.place] * (not is_blank and not is_label)
        elif fault and fault.doubt:
            unchecked.append(Unchecked(CellRun(cell.place, 1), fault.doubt))
        elif not is_blank and not held[row]:
            passed[reason].append(cell.place)
        elif not is_blank or fault:
            count += 1
            if fault or (cell.has_digit and not cell.shown):
                findings.append(
                    _finding(ledger, fault or Fault(row, column, value, 0, Cause.UNKNOWN))
                )
    head = ledger.head(column)
    unchecked += [_unchecked_run(places, head, why) for why, places in passed.items() if places]
    blanks = [CellRun(x._replace(text=head), len(blank)) for x in blank[:1]]
    return Verdicts(findings, unchecked=unchecked, unreadable=unreadable, blank=blanks), count


def _finding(ledger: Ledger, fault: Fault) -> Finding:
    cell, period = ledger.cell(fault.row, fault.column), ledger.period(fault.row)
    place, mark = cell.place, cell.conventions.mark
    where = {"n": period} if period else {}
    if fault.cause == Cause.ROW:
        stub = ledger.rows[fault.row][(*ledger.stubs, ledger.columns[fault.column])[0]]
        return Finding(stub.place, SCHEDULE, where, None, Cause.ROW)
    right = Fraction(fault.right * ledger.signs[fault.column])
    printed = cell.shown
    places = int(ledger.places[fault.column])
    if printed and not places:  # A column of round sums may take cents in one row.
        places = min(max(printed.places, 0), int(ledger.places.max()))
    correct = decimal_text(
        int(right * 10**places + Fraction(1 if right > 0 else -1, 2) * Fraction(1 + NOISE)), places
    )
    if printed is None and cell.meant:
        return Finding(
            place,
            SCHEDULE,
            where,
            correct,
            causes.spoilt_cause(cell.typed),
            mark=mark,
        )
    if fault.cause == Cause.DOUBLE_ROUNDING:
        return Finding(place, SCHEDULE, where, correct, fault.cause, Severity.LAST_DIGIT, mark)
    slip = printed and causes.slip_in(str(printed), correct, cell.typed)
    return Finding(place, SCHEDULE, where, correct, fault.cause, mark=mark, slip=slip or None)


def _mistyped_periods(ledger: Ledger) -> Iterator[Finding]:
    before, now, after = ledger.periods[:-2], ledger.periods[1:-1], ledger.periods[2:]
    for row in np.flatnonzero(
        (before + 2 == after) & (before + 1 != now) & np.isfinite(now)
    ).tolist():
        period = int(before[row]) + 1
        place = ledger.rows[row + 1][ledger.stubs[0]].place
        yield Finding(place, SCHEDULE, {"n": period}, str(period), Cause.MISTYPED_PERIOD)


def total_verdicts(
    summary: Ledger, totals: Sequence[Total], columns: Sequence[int], ledger: Ledger, judged: Judged
) -> tuple[Verdicts, int]:
    """Judge the rows of `summary` that are `totals` of rows of `ledger`. Return the verdicts and
    the count of cells checked.

    `columns` gives the ledger's column for each of the summary's.
    """
    rows = summary.only(np.isin(np.arange(len(summary.rows)), [x.row for x in totals]))
    has_doubts, faults = any(x.doubt for x in judged.faults), []
    for row, (_, span) in enumerate(totals):
        wrong = []
        for ours, theirs in enumerate(columns):
            printed, unit = rows.values[row, ours], rows.units[ours]
            ways = list(_possible_totals(ledger, judged, span, theirs))
            is_there = rows.cell(row, ours).has_digit and np.isfinite(printed)
            if is_there and not is_right(printed, unit, ways):
                ends = judged.values[span[[0, -1]], theirs]
                right = (
                    ends[np.abs(ends - printed).argmin()]
                    if theirs in judged.balances
                    else ways[0][0]
                )
                wrong.append(
                    Fault(row, ours, right, abs(right - printed) / unit, Cause.NOT_THE_TOTAL)
                )
        for fault in wrong:
            is_alone = len(wrong) == 1 and not has_doubts and ledger.follows[span[1:]].all()
            # Totals are often worked from the exact payment, and then drift by half a cent a row.
            if fault.units <= len(span) and not (is_alone and round(fault.units) <= 1):
                fault = fault._replace(doubt=Reason.HIDDEN_PLACES)
            elif not is_alone:
                fault = fault._replace(doubt=Reason.ANOTHER_RULE)
            faults.append(fault)
    rows = rows._replace(periods=np.zeros(len(totals)))
    return _cell_verdicts(rows, np.ones(rows.values.shape, dtype=bool), faults, {}, is_total=True)


def _possible_totals(
    ledger: Ledger, judged: Judged, span: Array, column: int
) -> Iterator[tuple[float, float]]:
    """Yield each value, with its tolerance, that a column's total over the rows `span` may have,
    from the mended figures or the printed ones."""
    is_exact = judged.convention == Topic.INTEREST_ROUNDED
    for values in (judged.values, ledger.values):
        yield from possible_totals(ledger, values, judged.hidden, span, column, is_exact)


def _ties_to_factors(ledger: Ledger, fixed: Collection[int], others: set[int]) -> list[Relation]:
    """Return the products and sums that tie any of the `others` to a `fixed` column of factors."""
    # One column that repeats another a row later may be the same function, of a shifted term.
    sums = (x for x in find_sums(ledger) if len(x.terms) == 3)
    found = accepted(ledger, [*products_of_two(ledger, others), *sums])
    groups = (x for x in connected(found) if any(y.base and y.columns & set(fixed) for y in x))
    relations = [x for group in groups for x in group if x.columns & others]
    return [x.loosened(Closeness.ROUNDED) if x.base else x for x in relations]


def product_verdicts(
    ledger: Ledger, fixed: Collection[int], known: Collection[int]
) -> tuple[Verdicts, list[int]]:
    """Judge the columns that are a flow times a factor in one of the `fixed` columns, and their
    running totals.

    Return the verdicts, and the columns that were judged. The rows in `known` have a finding
    already.
    """
    others = set(range(len(ledger.columns))) - set(fixed)
    relations = _ties_to_factors(ledger, fixed, others)
    columns = sorted(others & {k for x in relations for k in x.columns})
    if not columns:
        return Verdicts(), []
    faults = [
        x
        for x in find_faults(ledger, relations, None, fixed)
        if not {x.row, x.row - 1} & set(known)
    ]
    rest = [k for k in range(len(ledger.columns)) if k not in columns]
    faults = with_doubts(ledger, [x for x in faults if x.column in columns], is_exact=False)
    verdicts, count = _cell_verdicts(ledger, _held(ledger, relations), faults, {}, rest)
    evidence = Evidence.pooled([x.evidence(ledger, count_sums(ledger)) for x in relations])
    places = ledger.places[columns].tolist()
    conclusion = Conclusion(SCHEDULE, evidence, count, "half-up", {}, places, [Remark(Topic.TIED)])
    return verdicts._replace(conclusions=[conclusion]), [ledger.columns[k] for k in columns]
