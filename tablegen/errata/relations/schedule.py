"""A ledger as a schedule: the rows that follow each other, and the sums that have the evidence."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tablegen.arithmetic.columns.float_ball import Array
from tablegen.errata.identify.evidence import Evidence
from tablegen.errata.relations.ledger import Ledger
from tablegen.errata.relations.loan import LoanRelations, find_loan
from tablegen.errata.relations.relation import Closeness, Relation, carriers, total
from tablegen.errata.relations.sums import count_sums, find_sums
from tablegen.errata.relations.totals import Total, find_totals, odd_rows


class FoundSchedule(NamedTuple):
    """A ledger that was found to hold one or more loans, with its rows of totals set apart."""

    whole: Ledger
    ledger: Ledger  # Without the totals, or rows that the balance passes over.
    totals: Sequence[Total]  # Each with its row in `whole`, and the rows of `ledger` that it sums.
    loans: Sequence[LoanRelations]  # More than one where they stand side by side.


def find_schedule(whole: Ledger) -> FoundSchedule | None:
    """Find the loans or funds in a ledger from the sums and products that its rows keep. Return
    None if there is none."""
    totals = find_totals(whole)
    kept = ~np.isin(np.arange(len(whole.rows)), [x.row for x in totals])
    body = whole.only(kept)
    sums = [x for x in find_sums(body) if not _drifts(body, x) and not _is_smoothness(body, x)]
    if not (carrying := [x for x in sums if x.is_lagged]):
        return None
    kept[kept] = ~_passed_over(body, carrying)
    ledger = _with_breaks(whole.only(kept), carrying)
    sums = accepted(ledger, sums)
    ledger = _with_bare_opening(ledger, sums)
    free, loans = set(range(len(ledger.columns))) - {k for x in sums for k in x.columns}, []
    for group in _with_running_totals(connected(sums)):
        if loan := find_loan(ledger, group, free):
            loans.append(loan)
            free -= {k for x in loan.products for k in x.columns}
    positions = np.cumsum(kept) - 1
    spans = [x._replace(rows=positions[x.rows[kept[x.rows]]]) for x in totals]
    return FoundSchedule(whole, ledger, [x for x in spans if len(x.rows)], loans) if loans else None


def _drifts(ledger: Ledger, relation: Relation) -> bool:
    """Whether a sum across two rows is out in the same direction in nearly every row, which
    rounding would not cause."""
    gaps = relation.residual(ledger.values, ledger.before(ledger.values))
    gaps = gaps[np.isfinite(gaps)] / ledger.units[list(relation.columns)].max()
    return relation.is_lagged and max((gaps > 0.99).sum(), (gaps < -0.99).sum()) > 0.8 * len(gaps)


def _is_smoothness(ledger: Ledger, relation: Relation) -> bool:
    """Whether a sum would hold in any smooth table, and so is evidence of nothing.

    That is so if it only says that two differences between cells of much the same size are equal,
    as log 21 - log 20 and log 22 - log 21 nearly are.
    """
    if len(relation.terms) < 4 or sum(x.sign for x in relation.terms) != 0:
        return False
    now, before = ledger.values, ledger.before(ledger.values)
    sizes = np.abs([total([x], now, before) for x in relation.terms])
    return bool(2 * (sizes.max(axis=0) < 2 * sizes.min(axis=0)).sum() > len(now))


def accepted(ledger: Ledger, relations: Sequence[Relation]) -> list[Relation]:
    """Return the relations that have enough evidence. One that never fails may share the
    evidence of the others."""
    relations = [x.tightened(ledger) for x in relations]
    own = [x.evidence(ledger, count_sums(ledger)) for x in relations]
    is_pooled = Evidence.pooled(own).is_enough
    return [
        x
        for x, evidence in zip(relations, own, strict=True)
        if evidence.is_enough
        or (is_pooled and not x.loosened(Closeness.SINGLE).outcomes(ledger)[1].any())
    ]


def connected(relations: Sequence[Relation]) -> list[list[Relation]]:
    """Sort relations into groups that share no column with each other, the largest group first."""
    groups: list[list[Relation]] = []
    for relation in relations:
        touching = [x for x in groups if any(y.columns & relation.columns for y in x)]
        groups = [x for x in groups if not any(x is y for y in touching)]
        groups.append([*(y for x in touching for y in x), relation])
    return sorted(groups, key=len, reverse=True)


def _with_running_totals(groups: Sequence[Sequence[Relation]]) -> list[list[Relation]]:
    """Join to the first group of sums each later one that is only a column and its running total.

    That column may be the first group's interest, which no sum ties to it if no payment is printed.
    """
    lone = [x[0] for x in groups[1:] if len(x) == 1 and len(x[0].columns) == 2 < len(x[0].terms)]
    rest = [list(x) for x in groups[1:] if not any(x[0] is y for y in lone)]
    return [[*x, *lone] for x in groups[:1]] + rest


def _passed_over(ledger: Ledger, carrying: Sequence[Relation]) -> Array:
    """Return a mask of the odd rows that the balance skips, such as one of averages or of
    settings."""
    outside = np.zeros(len(ledger.rows), dtype=bool)
    follows = np.any([x.outcomes(ledger)[0] for x in carrying], axis=0)
    is_odd, last = odd_rows(ledger), len(outside) - 1
    for row in np.flatnonzero(is_odd & ~follows & ~np.append(follows[1:], False)).tolist():
        is_opening = not row and np.count_nonzero(np.abs(ledger.values[0]) > 0) == 1
        if is_odd[:row].all() or is_odd[row:].all() or is_odd[row - 1] or is_odd[row + 1]:
            outside[row] = not is_opening
        else:
            around = ledger.only(np.isin(np.arange(last + 1), (row - 1, row + 1)))
            outside[row] = any(x.outcomes(around)[0][1] for x in carrying)
    return outside


def _with_bare_opening(ledger: Ledger, sums: Sequence[Relation]) -> Ledger:
    """Return the ledger with its first row cleared of all but the balance, if that row is odd
    and does not add up."""
    if not odd_rows(ledger)[0] or not any(x.outcomes(ledger)[1][0] for x in sums):
        return ledger
    carried = {x.column for y in sums for x in carriers(y)}
    others = [k for k in range(len(ledger.columns)) if k not in carried]
    values, cleared = ledger.values.copy(), [ledger.columns[k] for k in others]
    values[0, others] = np.nan
    first = [x.emptied() if k in cleared else x for k, x in enumerate(ledger.rows[0])]
    return ledger._replace(values=values, rows=[first, *ledger.rows[1:]])


def _with_breaks(ledger: Ledger, carrying: Sequence[Relation]) -> Ledger:
    """Return the ledger marked with a break wherever the balance does not go on and the periods
    or dates jump."""
    fails = np.any([x.outcomes(ledger)[1] for x in carrying], axis=0)
    jumps = np.zeros(len(fails), dtype=bool)
    for times in (ledger.periods, ledger.days):
        steps = np.diff(times, prepend=np.nan)
        if np.isfinite(steps).any():
            jumps |= (steps > 1.5 * max(np.nanmedian(steps), 1)) | (steps < 0)
    # One wrong balance fails in two rows running, whatever their dates.
    is_alone = ~np.roll(fails, 1) & ~np.roll(fails, -1)
    return ledger._replace(follows=ledger.follows & ~(fails & jumps & is_alone))
