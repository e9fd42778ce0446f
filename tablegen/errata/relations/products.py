"""The products that tie a ledger's columns: interest is a rate times a balance, and a value may be
a flow times a factor."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date, timedelta
from fractions import Fraction
from itertools import permutations, product
from typing import NamedTuple

import numpy as np

from tablegen.arithmetic.columns.float_ball import Array, Floats
from tablegen.errata.findings import Remark, Topic
from tablegen.errata.identify.evidence import WINDOWS, Evidence
from tablegen.errata.relations.ledger import Ledger
from tablegen.errata.relations.quotes import (
    BY_THE_DAY,
    BY_THE_PERIOD,
    COMPOUNDED_DAILY,
    NEAR,
    Quote,
    RateBasis,
    RateRun,
    Rates,
    count_stretches,
    find_rates,
)
from tablegen.errata.relations.relation import NOISE, STRAY_UNITS, Relation, Term, total

_DEAREST = 0.7  # As a share of the balance. A column that is more is no interest.
_MOST_DAYS = 366  # A column of rates or of days holds no more.
_MOST_FITTED = 10
_A_LEAP_YEAR = date(2000, 1, 1).toordinal()
_PREFERENCE = 1.0  # In digits, for a plain balance over one with a payment added or taken off.
# A column may hold the rate by the year or by the period, in percent or not, or a count of days.
_RATE_SCALES = tuple(1 / (m * k) for m in (12, 1, 4, 2, 26, 52, 24, 365, 360) for k in (1, 100))
_PAYMENTS_A_YEAR = (12, 4, 2, 26, 52, 24, 365)


class Interest(NamedTuple):
    """How a loan's interest is worked: the relation "interest = rate × balance", the rates, and
    the evidence."""

    relation: Relation
    rates: Rates
    evidence: Evidence
    remarks: tuple[Remark, ...] = ()

    @property
    def column(self) -> int:
        return self.relation.terms[0].column


class _Trial(NamedTuple):
    relation: Relation  # Its rates are still only the part of each that is known, such as the days.
    ways: tuple[RateBasis, ...]
    is_steady: bool  # Whether most rows allow the rate of the row before.
    basis: Topic | None  # How days are counted, if they are.


def find_interest(
    ledger: Ledger, balances: Sequence[Term], columns: Collection[int]
) -> Interest | None:
    """Return the one of the `columns` that is best shown to be a rate times one of the
    `balances`, or None.

    Another column may be added to the balance first, or may hold the rate or the days.
    """
    bases = [x for x in _bases(balances, columns) if not _is_another_balance(ledger, x, balances)]
    tried = [
        trial
        for result, base in product(columns, bases)
        if all(x.column != result for x in base)
        for trial in _trials(
            ledger, result, base, set(columns) - {result, *(x.column for x in base)}
        )
    ]
    best: tuple[float, Interest] | None = None
    steady = [(count_stretches(*_ratios(ledger, x.relation)), x) for x in tried if x.is_steady]
    steady.sort(key=lambda x: (x[0], len(x[1].relation.base)))
    for stretches, trial in steady[:_MOST_FITTED]:
        # Each rate costs two digits or more, unless a column gives it.
        if (
            best
            and not trial.relation.weight
            and 2 * stretches + len(trial.relation.base) - 1 > best[0]
        ):
            continue
        if (found := _fitted(ledger, trial, len(tried))) and (
            not best or _cost(found, ledger) < best[0]
        ):
            best = _cost(found, ledger), found
    return best[1] if best else None


def _cost(interest: Interest, ledger: Ledger) -> float:
    """Score an account of the interest, the lower the better: the digits of its rates, the rows
    it misses, and its intricacy."""
    relation = interest.relation
    silent = np.count_nonzero(~relation.outcomes(ledger)[0][1:])
    return (
        interest.rates.cost
        + silent
        + _PREFERENCE * (len(relation.base) + 0.1 * relation.base[0].lag - 1)
    )


def _bases(balances: Sequence[Term], others: Collection[int]) -> Iterator[tuple[Term, ...]]:
    yield from ((x,) for x in balances)
    payments = set(others) - {x.column for x in balances}
    yield from ((x, Term(k, 0, sign)) for x, k, sign in product(balances, payments, (-1, 1)))


def _is_another_balance(ledger: Ledger, base: Sequence[Term], balances: Sequence[Term]) -> bool:
    """Return whether `base` is a sum of two or more cells that, within rounding, matches one of the
    printed `balances` in most rows.
    """
    now, before = ledger.values, ledger.before(ledger.values)
    gaps = (np.abs(total(base, now, before) - total([x], now, before)) for x in balances)
    return len(base) > 1 and any(2 * (x <= 2 * ledger.units.max()).sum() > len(now) for x in gaps)


def _trials(
    ledger: Ledger, result: int, base: tuple[Term, ...], others: Collection[int]
) -> Iterator[_Trial]:
    shares = ledger.values[:, result] / total(base, ledger.values, ledger.before(ledger.values))
    shares[np.isinf(shares)] = np.nan
    count = np.isfinite(shares).sum()
    if 4 * (shares > 0).sum() <= count or 4 * (shares > _DEAREST).sum() > count:
        return
    small = (
        Term(k)
        for k in others
        if len(base) == 1 and (ledger.values[:, k] > _MOST_DAYS).mean() < 0.5
    )
    for weight, (known, ways, basis) in product([None, *small], _spans(ledger, shares)):
        relation = Relation((Term(result),), base, weight, known)
        ratios, units = _ratios(ledger, relation)
        ratios, units = ratios[np.isfinite(ratios)], units[np.isfinite(ratios)]
        agree = np.abs(np.diff(ratios)) <= NEAR * (units[1:] + units[:-1])
        yield _Trial(relation, ways, bool(len(ratios) and 2 * agree.sum() >= len(agree)), basis)


def _spans(
    ledger: Ledger, shares: Floats
) -> Iterator[tuple[Floats, tuple[RateBasis, ...], Topic | None]]:
    """Yield each way to measure the rows' periods: as equal, or by days. Each comes with its
    ways to quote a rate, and a remark's topic."""
    yield np.ones(len(ledger.rows)), BY_THE_PERIOD, None
    days = np.abs(ledger.days - ledger.before(ledger.days))
    if len(set(days[days > 0])) < 2:
        return
    yield days, BY_THE_DAY, Topic.BY_DAYS
    # From 1901 to 2099, a leap year begins every 1461 days. Each of its days is 1/366 of a year.
    cycles, into = np.divmod(ledger.days - _A_LEAP_YEAR, 1461)
    leap = 366 * cycles + np.minimum(into, 366)
    if ((leap := np.abs(leap - ledger.before(leap))) > 0).any():
        yield days - leap / 366, BY_THE_DAY[:1], Topic.BY_ACTUAL_DAYS
    # (1+r)^d - 1 = r s_d, and s_d hardly depends on r, so a rough r serves to find it.
    is_known = (shares > 0) & (days > 0)
    if is_known.any():
        force = np.median(np.log1p(shares[is_known]) / days[is_known])
        yield np.expm1(force * days) / np.expm1(force), COMPOUNDED_DAILY, Topic.BY_COMPOUND_DAYS


def _nonzero(values: Floats) -> Floats:
    return np.where(np.abs(values) > 1e-9, values, np.nan)


def _ratios(ledger: Ledger, relation: Relation) -> tuple[Floats, Floats]:
    """Return two arrays: each row's interest as a share of what it is charged on, and the share
    that one unit of it would be."""
    result = ledger.values[:, relation.terms[0].column]
    charged = _nonzero(result - relation.residual(ledger.values, ledger.before(ledger.values)))
    charged[_is_waived(ledger, relation.terms[0].column)] = np.nan
    return result / charged, ledger.units[relation.terms[0].column] / np.abs(charged)


def _is_waived(ledger: Ledger, column: int) -> Array:
    """Return a mask of the rows that bear no interest by design: the first, if payments are in
    advance, and a prepayment's own row."""
    is_charged = np.abs(ledger.values[:, column]) > STRAY_UNITS * ledger.units[column]
    is_first = (np.cumsum(is_charged) == 0) & (np.arange(len(is_charged)) < 2)
    is_alone = np.roll(is_charged, 1) & np.roll(is_charged, -1) & (ledger.values[:, column] == 0)
    return np.asarray(is_first | is_alone)


def _fitted(ledger: Ledger, trial: _Trial, trials: int) -> Interest | None:
    relation, result = trial.relation, trial.relation.terms[0].column
    ratios, units = _ratios(ledger, relation)
    share = np.nanmedian(
        np.abs(
            ledger.values[:, result]
            / _nonzero(total(relation.base, ledger.values, ledger.before(ledger.values)))
        )
    )
    blur = (
        NOISE
        + share * ledger.units[[x.column for x in relation.base]].sum() / ledger.units[result] / 2
    )
    ways = trial.ways if relation.weight is None else BY_THE_DAY
    rates = (relation.weight and _scale(ratios, units)) or find_rates(
        ratios, units, float(blur), ways
    )
    if not rates or not any(x.quote.yearly for x in rates.stretches):  # Zeros show no rate.
        return None
    assert relation.rates is not None
    is_waived = _is_waived(ledger, result)
    by_row = np.where(
        is_waived, 0, rates.by_row(len(ratios)) * _with_first_days(ledger, relation.rates)
    )
    offset = sum(WINDOWS[rates.rule]) / 2 * ledger.units[result]
    relation = relation._replace(rates=by_row, offset=float(offset))
    remarks = []
    if len(relation.base) > 1 or (is_waived[:2] & (ledger.periods[:2] != 0)).any():
        remarks.append(Remark(Topic.IN_ADVANCE))
    if relation.weight and rates.digits == 0:
        remarks.append(Remark(Topic.BY_COLUMN))
    elif basis := trial.basis or (relation.weight and Topic.BY_DAYS):
        remarks.append(Remark(basis, (str(rates.stretches[0].quote.payments),)))
    return _if_shown(ledger, relation, rates, trials, remarks)


def _with_first_days(ledger: Ledger, days: Floats) -> Floats:
    """Return each row's count of days, with a missing first one filled in from the month before
    or from the usual count."""
    if np.isfinite(days[0]) or not np.isfinite(ledger.days[0]):
        return days
    last = date.fromordinal(int(ledger.days[0])).replace(day=1) - timedelta(1)
    usual = np.nanmedian(days)
    return np.concatenate([[last.day if 28 <= usual <= 31 else usual], days[1:]])


def _if_shown(
    ledger: Ledger, relation: Relation, rates: Rates, trials: int, remarks: Sequence[Remark]
) -> Interest | None:
    """Return the relation as an account of the interest, or None if it explains fewer digits
    than its rates have, or often fails."""
    holds, fails = relation.outcomes(ledger)
    evidence = relation.tightened(ledger).evidence(ledger, trials, rates.digits)
    is_shown = evidence.explained > rates.digits and holds.sum() >= 3 * fails.sum()
    return Interest(relation, rates, evidence, tuple(remarks)) if is_shown else None


def _scale(ratios: Floats, units: Floats) -> Rates | None:
    """Where a column gives the rate, return the factor that makes it a rate for one period, such
    as 1/1200; or None if none fits."""
    scale = min(_RATE_SCALES, key=lambda x: abs(np.nanmedian(ratios) / x - 1))
    misses = int((np.abs(ratios - scale) > NEAR * units).sum())
    quote = Quote(1, Fraction(1, round(1 / scale)))
    return (
        Rates([RateRun(0, quote)], "half-up", 2 * misses)
        if 2 * misses < np.isfinite(ratios).sum()
        else None
    )


def find_yearly_interest(
    ledger: Ledger, result: int, balance: Term, closing: int, implied: Sequence[Term]
) -> Interest | None:
    """Find the rate of a schedule whose rows each sum a year of m level payments, or return
    None.

    With P for their total and r for the rate of each,

    interest = opening ((1+r)^m - 1) - P (s_m / m - 1).

    `result` is the column of interest. `implied` gives the first row's opening balance.
    """
    now, before = ledger.values, ledger.before(ledger.values)
    opening, interest = total([balance], now, before), now[:, result]
    opening = _nonzero(np.where(np.isnan(opening), total(implied, now, before), opening))
    paid = opening + interest - now[:, closing]

    def due(rate: Floats | float, count: int) -> Floats:
        growth = np.expm1(count * np.log1p(rate))
        return np.asarray(opening * growth - paid * (growth / rate / count - 1))

    found = []
    for m in _PAYMENTS_A_YEAR:
        rate = np.abs(interest / opening / m) + 1e-9
        for _ in range(8):  # Newton's method.
            slope = (due(rate * 1.0001, m) - due(rate, m)) / (rate * 0.0001)
            rate = np.clip(rate + (interest - due(rate, m)) / slope, 1e-9, 1)
        room = (1 + m / 2) * min(ledger.units[result], 0.01) + ledger.units[result]
        ways = tuple(x for x in BY_THE_PERIOD if x[0] == m)
        if rates := find_rates(rate, 2 * room / np.abs(slope), 0.0, ways):
            by_row = np.maximum(rates.by_row(len(now)), 1e-12)
            # The first and the last year may have fewer payments.
            by_count = np.array([due(by_row, k) for k in range(m, 0, -1)])
            counts = np.nan_to_num(np.abs(by_count - interest), nan=np.inf).argmin(axis=0)
            counts[2:-1] = 0
            relation = Relation(
                (Term(result),),
                (balance,),
                None,
                by_count[counts, np.arange(len(now))] / opening,
                slack=room,
            )
            found.append(
                _if_shown(
                    ledger,
                    relation,
                    rates._replace(rule="half-up"),
                    len(_PAYMENTS_A_YEAR),
                    [Remark(Topic.YEARLY_ROWS, (str(m),))],
                )
            )
    return min(filter(None, found), key=lambda x: x.rates.cost, default=None)


def products_of_two(ledger: Ledger, open_columns: Collection[int]) -> Iterator[Relation]:
    """Yield a relation for each of the `open_columns` that is, in most rows, the product of two
    other columns."""
    ones, values = np.ones(len(ledger.rows)), ledger.values
    for result, flow, factor in permutations(range(values.shape[1]), 3):
        is_ordered = (ledger.places[flow], flow) < (ledger.places[factor], factor)
        if is_ordered and result in open_columns and ledger.places[result] <= ledger.places[factor]:
            relation = Relation((Term(result),), (Term(flow),), Term(factor), ones)
            holds, fails = relation.outcomes(ledger)
            if holds.sum() > 2 * fails.sum():
                yield relation
