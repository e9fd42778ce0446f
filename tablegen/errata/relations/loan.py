"""Columns that sums tie together, as a loan or a fund: one of them is interest on a balance.

Payments need no model, so holidays, interest-only months and extra columns are not cases. Sums alone
do not make a loan, since an invoice or a bank statement has them too.
"""

from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction
from itertools import product
from typing import NamedTuple

import numpy as np

from tablegen.errata.identify.evidence import Evidence
from tablegen.errata.relations.heads import NamedPart, headed
from tablegen.errata.relations.ledger import Ledger
from tablegen.errata.relations.products import Interest, find_interest, find_yearly_interest
from tablegen.errata.relations.quotes import Quote, RateRun, Rates
from tablegen.errata.relations.relation import STRAY_UNITS, Relation, Term, carriers, total
from tablegen.errata.relations.sums import count_sums

_DEAREST_UNNAMED = 1 / 3  # A period. Halves and the like turn up in tables that are no loans.
_STEADY = 0.2  # Months differ in length by less than this share.
_STEADY_IF_NAMED = 0.6  # And a rate that floats, by less than this.
_FEWEST_ROWS = 4  # Fewer may add up by chance, unless a head or the interest's own digits say more.


class LoanRelations(NamedTuple):
    """The sums and products that make some columns of a ledger a loan or a fund, with their
    evidence."""

    sums: Sequence[Relation]
    products: Sequence[Relation]
    column: int  # Of the interest.
    interest: Interest | None  # None if no rate gives it.
    evidence: Evidence

    @property
    def relations(self) -> list[Relation]:
        return [*self.sums, *self.products]


def find_loan(
    ledger: Ledger, sums: Sequence[Relation], free: Collection[int]
) -> LoanRelations | None:
    """Return the loan or fund that these sums belong to, or None if they carry no balance at a
    rate.

    `free` are the columns that no sum holds. The interest is one of them if no payment is
    printed.
    """
    carried = dict.fromkeys(x.column for y in sums if _comes_round(y, sums) for x in carriers(y))
    balances = [Term(k, lag) for k in carried for lag in (1, 0)]
    if not balances or all(len(x.terms) < 3 for x in sums):
        return None
    if (found := _interest(ledger, sums, balances, free)) is None:
        return None
    column, interest = found
    products = list(_with_first_rows(ledger, interest.relation, sums)) if interest else []
    others = set(free) - {column} - {k for x in products for k in x.columns}
    products += [*_charges(ledger, [*balances, Term(column)], others), *_paid_off(ledger, sums)]
    evidence = [x.evidence(ledger, count_sums(ledger)) for x in sums]
    pooled = Evidence.pooled([*evidence, interest.evidence] if interest else evidence)
    is_shown = column in _named(ledger) or bool(interest and interest.evidence.is_enough)
    if pooled.is_enough and (is_shown or len(ledger.rows) >= _FEWEST_ROWS):
        return LoanRelations(sums, products, column, interest, pooled)
    return None


def _interest(
    ledger: Ledger, sums: Sequence[Relation], balances: Sequence[Term], free: Collection[int]
) -> tuple[int, Interest | None] | None:
    """Return the column of interest, and how it is worked if that can be found; or None if there
    is no such column."""
    columns = {*free, *(k for x in sums for k in x.columns)}
    interest = find_interest(ledger, balances, columns)
    if interest and _makes_sense(ledger, interest, balances, sums):
        return interest.column, interest
    if interest and not _named(ledger):
        return None
    if (column := _column_of_zeros(ledger, balances, free)) is not None:
        nothing = Relation((Term(column),), (balances[0],), None, np.zeros(len(ledger.rows)))
        rates = Rates([RateRun(0, Quote(1, Fraction(0)))], "half-up", 0)
        return column, Interest(nothing, rates, Evidence(0, 0))
    if (unrated := _unrated(ledger, balances, sums, columns)) is None:
        return None
    column, balance = unrated
    # The balance at the end of the row that this one starts.
    closing = [x[0].column for x in map(carriers, sums) if x[:1] == [balance] or x[1:] == [balance]]
    implied = _implied(balance, sums)
    yearly = find_yearly_interest(ledger, column, balance, closing[0], implied) if closing else None
    return (column, yearly) if yearly or column in _named(ledger) else None


def _comes_round(relation: Relation, sums: Sequence[Relation]) -> bool:
    """Whether a sum carries a figure on from row to row, so that it depends on its own last value.

    It does if a column of its earlier row is one of its later row, or is tied to one within a row.
    """
    reached = {x.column for x in relation.terms if x.lag}
    for _, within in product(sums, (x for x in sums if not x.is_lagged)):
        reached |= within.columns if within.columns & reached else set()
    return any(x.column in reached for x in relation.terms if not x.lag)


def _makes_sense(
    ledger: Ledger, interest: Interest, balances: Sequence[Term], sums: Sequence[Relation]
) -> bool:
    """Whether a column that is a rate times a balance can be taken for interest on it.

    Its head may say so. If not, several rows must show a rate that a lender could ask, and the
    column must be added to the balance or be paid while that is repaid. Depreciation is neither.
    """
    column, carried = interest.column, {x.column for x in balances}
    if column in _named(ledger):
        return True
    charged = ledger.values[interest.relation.outcomes(ledger)[0], column]
    if len(set(charged) - {0}) < _FEWEST_ROWS and not interest.evidence.is_enough:
        return False
    owed = total(interest.relation.base, ledger.values, ledger.before(ledger.values))
    if np.nanmedian(np.abs(ledger.values[:, column] / owed)) > _DEAREST_UNNAMED:
        return False
    is_falling = (np.diff(np.abs(owed)) < 0).sum() > (np.diff(np.abs(owed)) > 0).sum()
    moving = (x for x in sums if interest.relation.base[0].column in x.columns)
    if any(len(x.terms) == 3 and x.columns - carried == {column} for x in moving):
        return not is_falling
    largest = np.nanmax(np.abs(ledger.values[:, column]))
    # A column that is lost in a sum's rounding has no real part in it.
    adding = (x for x in sums if largest > 2 * STRAY_UNITS * ledger.units[list(x.columns)].max())
    return is_falling or any(column in x.columns for x in adding)


def _named(ledger: Ledger) -> list[int]:
    return headed(ledger, NamedPart.INTEREST)


def _column_of_zeros(ledger: Ledger, balances: Sequence[Term], free: Collection[int]) -> int | None:
    """Return the column of interest of a loan at 0%, or None.

    Zeros show no rate, so it must be headed as interest, and a balance must only fall or only rise.
    """
    filled = (np.abs(ledger.values) > 0).sum(axis=0)
    zeros = (k for k in _named(ledger) if k in free and filled[k] <= len(ledger.rows) // 10)
    steps = (np.diff(ledger.values[:, x.column]) for x in balances)
    is_steady = any(min((x < 0).sum(), (x > 0).sum()) <= 1 for x in steps)
    return next(zeros, None) if is_steady else None


def _unrated(
    ledger: Ledger, balances: Sequence[Term], sums: Sequence[Relation], columns: Collection[int]
) -> tuple[int, Term] | None:
    """Find the column of interest when no exact rate gives it. Return it with the balance that
    it is a steady share of, or None.

    It must be headed as interest, or be part of a level payment.
    """
    now, before = ledger.values, ledger.before(ledger.values)
    is_level = 2 * (now == before).sum(axis=0) > len(now)
    paying = (x for x in sums if len(x.terms) > 2 and is_level[list(x.columns)].any())
    paid = {k for x in paying for k in x.columns if not is_level[k]}
    named, found = set(_named(ledger)) & set(columns), []
    for column, balance in product((named or paid) - {x.column for x in balances}, balances):
        owed = total([balance], now, before)
        shares = (now[:, column] / owed)[(owed > 0) & (now[:, column] > 0)]
        if len(shares) and (usual := np.median(shares)) < 1:
            spread = float(np.quantile(np.abs(shares / usual - 1), 0.75))
            if spread < (_STEADY_IF_NAMED if named else _STEADY):
                found.append((spread - balance.lag, column, balance))
    return min(found)[1:] if found else None


def _implied(balance: Term, sums: Sequence[Relation]) -> tuple[Term, ...]:
    """Return the cells of a row that add up to the balance of the row before, such as its
    balance and its principal; or none."""
    giving = [x for x in sums if balance.lag and balance in carriers(x)]
    if not giving:
        return ()
    terms = max(giving, key=lambda x: sum(y.column == balance.column for y in x.terms)).terms
    sign = next(x.sign for x in terms if x.lag)
    return tuple(x._replace(sign=-sign * x.sign) for x in terms if not x.lag)


def _with_first_rows(
    ledger: Ledger, interest: Relation, sums: Sequence[Relation]
) -> Iterator[Relation]:
    """Yield the relation that gives the interest, and a second one for any row that has no
    balance printed before it."""
    yield (interest := interest.tightened(ledger))
    balance, *others = interest.base
    if implied := _implied(balance, sums):
        is_first = np.isnan(ledger.before(ledger.values)[:, balance.column])
        rates = np.where(is_first, np.asarray(interest.rates), np.nan)
        yield interest._replace(base=(*implied, *others), rates=rates)


def _paid_off(ledger: Ledger, sums: Sequence[Relation]) -> Iterator[Relation]:
    """Yield the relation that the last row leaves nothing owed, if only opening balances are
    printed and it does so."""
    is_last = np.arange(len(ledger.rows)) == len(ledger.rows) - 1
    for relation in (x for x in sums if sum(y.lag for y in x.terms) > 1):
        terms = tuple(x._replace(lag=0) for x in relation.terms if x.lag)
        last = relation._replace(terms=terms, rates=np.where(is_last, 0, np.nan))
        if not last._replace(slack=float(ledger.units.min())).outcomes(ledger)[1].any():
            yield last


def _charges(ledger: Ledger, bases: Sequence[Term], columns: Collection[int]) -> list[Relation]:
    """Return a relation for each of the `columns` that is a fixed share of one of the `bases`,
    as insurance or a tax is."""
    found = (find_interest(ledger, bases, [k]) for k in sorted(columns))
    return [x.relation.tightened(ledger) for x in found if x and x.evidence.is_enough]
