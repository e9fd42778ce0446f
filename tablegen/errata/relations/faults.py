"""A loan's faults, with each stray cent either shown to be a misprint or left in doubt."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from tablegen.arithmetic.columns.float_ball import Floats
from tablegen.errata.causes import Cause
from tablegen.errata.findings import Reason, Topic
from tablegen.errata.relations.hidden import HiddenWorking, find_working
from tablegen.errata.relations.ledger import Ledger
from tablegen.errata.relations.loan import LoanRelations
from tablegen.errata.relations.parity import Fault, find_faults, is_round_sum
from tablegen.errata.relations.relation import STRAY_UNITS, Closeness, Relation, carriers

_MANY_ROWS = 20  # Hidden places leave a stray cent in one row of four, so never just one in these.


class Judged(NamedTuple):
    """The outcome of checking one loan: its faults, its figures as they should be, and how it
    was rounded."""

    faults: Sequence[Fault]
    values: Floats
    hidden: Floats | None  # With the lender's hidden places, where those could be followed.
    convention: Topic
    balances: Collection[int]  # The columns that carry a figure from row to row.


def judge_loan(ledger: Ledger, loan: LoanRelations) -> Judged:
    """Find a loan's wrong cells, down to single cents where the lender's way of rounding can be
    followed."""
    faults = _faults(ledger, loan, loan.relations)
    is_exact = all(x.closeness == Closeness.EXACT for x in loan.relations)
    is_in_cents = is_exact and not ledger.is_unrounded.any()
    balances = {x.column for y in loan.sums for x in carriers(y)}
    gross = [x for x in faults if x.units > STRAY_UNITS]
    if loan.interest and not (is_in_cents and len(gross) == len(faults)):
        mended = ledger._replace(values=_mended(ledger, gross))
        if working := find_working(mended, loan.sums, loan.interest.relation):
            faults = _as_worked(ledger, faults, working)
            return Judged(
                faults, _mended(ledger, faults), working.values, working.convention, balances
            )
    faults = with_doubts(ledger, faults, is_exact)
    doubts = sum(x.doubt == Reason.HIDDEN_PLACES for x in faults)
    if doubts >= (max(2, len(ledger.rows) / 10) if is_exact else 1):
        # The table does have hidden places, so its sums hold only to within rounding.
        loose, is_in_cents = [x.loosened(Closeness.ALL_ROUNDED) for x in loan.relations], False
        faults = with_doubts(ledger, _faults(ledger, loan, loose), is_exact=False)
    convention = Topic.INTEREST_ROUNDED if is_in_cents else Topic.WITHIN_ROUNDING
    return Judged(faults, _mended(ledger, faults), None, convention, balances)


def _faults(ledger: Ledger, loan: LoanRelations, relations: Sequence[Relation]) -> list[Fault]:
    """Return the cells that break a loan's `relations`, with those that the lender may have
    meant marked so.

    Blanks past the last balance are not blamed, since a table beside the loan may go on there.
    """
    blanks = [ledger.is_blank(x.column) for y in loan.sums for x in carriers(y)]
    last = np.flatnonzero(~np.all(blanks, axis=0)).max(initial=0)
    faults = _with_phases(ledger, find_faults(ledger, relations, loan.column))
    # The period before a new rate's first may have had some days at each rate.
    mixed = {x.start - 1 for x in loan.interest.rates.stretches} if loan.interest else set()
    return [
        x._replace(doubt=x.doubt or Reason.ANOTHER_RATE)
        if x.row in mixed and x.cause == Cause.NOT_THE_INTEREST and x.witnesses == 1
        else x
        for x in faults
        if x.row <= last or ledger.cell(*x.cell).text
    ]


def _with_phases(ledger: Ledger, faults: Sequence[Fault]) -> list[Fault]:
    """Mark the faults that are a phase of the loan, in which its rows follow another rule.

    While interest is added to the balance, lenders print 0 for the negative principal. Any other
    unbroken run of faulty rows is unchecked, but for a slip of the hand that two relations show.
    """
    rows = {x.row for x in faults if x.units > STRAY_UNITS}
    has_negatives = set(np.nonzero(ledger.values < 0)[1].tolist())

    def marked(fault: Fault) -> Fault:
        is_clear = fault.witnesses > 1 and not fault.is_carried and fault.cause != Cause.ROW
        is_floored = (
            ledger.values[fault.cell] == 0 > fault.right and fault.column not in has_negatives
        )
        if is_clear and is_floored:
            return fault._replace(is_meant=True, doubt=None)
        is_slip = is_clear and ledger.is_slip(*fault.cell, fault.right)
        if rows & {fault.row - 1, fault.row + 1} and not is_slip and not fault.doubt:
            return fault._replace(doubt=Reason.ANOTHER_RULE)
        return fault

    return [marked(x) if x.units > STRAY_UNITS else x for x in faults]


def _as_worked(ledger: Ledger, faults: Sequence[Fault], working: HiddenWorking) -> list[Fault]:
    """Merge the `faults` that the relations found with those that the lender's `working` shows.
    On single cents, the working wins."""
    found = {}
    for fault in working.faults:
        is_last = fault.row == len(ledger.rows) - 1 and fault.cause == Cause.NOT_THE_SUM
        is_settled = is_last and is_round_sum(ledger.values[fault.cell], ledger.units[fault.column])
        found[fault.cell] = fault._replace(doubt=Reason.SETTLEMENT) if is_settled else fault
    for fault in faults:
        worked = float(working.values[fault.cell])
        if fault.units > STRAY_UNITS:
            found[fault.cell] = fault._replace(right=fault.right if np.isnan(worked) else worked)
        elif np.isnan(worked) and all(x.row != fault.row for x in working.faults):
            found[fault.cell] = fault._replace(doubt=Reason.HIDDEN_PLACES)
    return list(found.values())


def with_doubts(ledger: Ledger, faults: Sequence[Fault], is_exact: bool) -> list[Fault]:
    """Return the faults, with each one of a cent or two marked as doubtful unless it is surely a
    misprint.

    If the sums hold exactly (`is_exact`), it is sure in a long table or where two things show
    it. Otherwise it must break both a sum and a level column, in a long table.
    """
    is_exact = is_exact and not any(x.doubt == Reason.HIDDEN_PLACES for x in faults)
    is_long = len(ledger.rows) >= _MANY_ROWS

    def is_sure(fault: Fault) -> bool:
        if is_exact:
            return is_long or fault.witnesses > 1
        return is_long and fault.is_level and fault.cause == Cause.NOT_THE_SUM

    return [
        x
        if x.units > STRAY_UNITS or x.doubt or is_sure(x)
        else x._replace(doubt=Reason.HIDDEN_PLACES)
        for x in faults
    ]


def _mended(ledger: Ledger, faults: Sequence[Fault]) -> Floats:
    values = ledger.values.copy()
    for fault in (x for x in faults if not x.is_carried and not x.doubt):
        values[fault.cell] = fault.right
    return values
