"""A schedule's rates, and whether they are those that its title or the user gives."""

import re
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from tablegen.arithmetic.exact import Exact, percent_text
from tablegen.errata.causes import Cause
from tablegen.errata.findings import SCHEDULE, Finding, Remark, Topic, Verdicts
from tablegen.errata.identify.claims import misstated, rates_meant_by
from tablegen.errata.layout import titles
from tablegen.errata.relations.ledger import Ledger
from tablegen.errata.relations.loan import LoanRelations
from tablegen.errata.relations.quotes import Quote, RateRun
from tablegen.errata.relations.relation import total
from tablegen.sheets.sheet import Place

_OTHER_BASIS = 0.02  # A rate by 365/360, or one with fees, is within this share of its title.
_PLAIN_RATES = 10**5  # About as many as lenders quote.
_MOST_SHOWN = 4
_SPEAKS_OF_A_RATE = re.compile(r"rate|interest|\bat\b|zins|taux|tasa", re.IGNORECASE)


def _stretches(ledger: Ledger, loan: LoanRelations) -> list[RateRun]:
    """Return each of a loan's rates with the row at which it starts. If one is quoted by the
    year, all are."""
    if not loan.interest:
        return []
    stretches, weight = loan.interest.rates.stretches, loan.interest.relation.weight
    if weight and Remark(Topic.BY_COLUMN) in loan.interest.remarks:
        rates, scale = ledger.values[:, weight.column], stretches[0].quote.yearly
        starts = np.flatnonzero((np.diff(rates, prepend=np.nan) != 0) & np.isfinite(rates)).tolist()
        return [RateRun(k, Quote(1, Fraction(f"{rates[k]:.12g}") * scale)) for k in starts]
    m = max(x.payments if x.payments == x.conversions else 1 for _, x in stretches)
    return [
        RateRun(k, x if x.payments > 1 else Quote(x.rivals, x.yearly * m, m, m))
        for k, x in stretches
    ]


def rates_found(ledger: Ledger, loan: LoanRelations) -> list[Fraction]:
    """Return the distinct rates, for one period, at which a loan bears interest."""
    return [x.periodic() for x in {x.quote for x in _stretches(ledger, loan)}]


def remarks(ledger: Ledger, loan: LoanRelations) -> list[Remark]:
    """Return the remarks on how a loan's interest is worked, and on how its rates are quoted."""
    if not loan.interest:
        return []
    stretches = [] if Remark(Topic.BY_COLUMN) in loan.interest.remarks else _stretches(ledger, loan)
    quoted = [
        Remark(Topic.QUOTED_FROM, (str(x), str(ledger.period(k))))
        if k
        else Remark(Topic.QUOTED, (str(x),))
        for k, x in stretches
        if x.payments > 1 or len(stretches) > 1
    ]
    return [*loan.interest.remarks, *quoted[:_MOST_SHOWN]]


def _rate_in_titles(ledger: Ledger, loan: LoanRelations, lines: Sequence[str]) -> Exact | None:
    """Return the rate that a loan's title `lines` claim for it, if they claim one."""
    # An APR takes in charges, so it claims nothing of the rate.
    # Nor does the head of another column, such as a tax on the interest.
    others = [ledger.head(k) for k in range(len(ledger.columns)) if k != loan.column]
    lines = [x for x in lines if not any("%" in y and y in x for y in others if y != "%")]
    return titles.claimed_rate(
        [x for x in lines if _SPEAKS_OF_A_RATE.search(x) and not re.search(r"\bAP[RY]\b", x)]
    )


def _wrong_rate(place: Place, stated: Exact, first: Quote, actual: Quote) -> Finding:
    """Return the finding that a loan's `actual` rate at a cell is not the one `stated`.

    It is quoted in whichever way brings the loan's `first` rate nearest to the stated one.
    """
    count = min(
        (1, 2, 4, 12, first.payments), key=lambda x: abs(float(_for_periods(first, x) - stated))
    )
    mislabel = misstated("i", stated, _for_periods(actual, count))
    place = place._replace(text=mislabel.stated)
    return Finding(place, SCHEDULE, {}, mislabel.actual, Cause.MISLABELLED, mislabel=mislabel)


def judge_rates(
    ledger: Ledger, loan: LoanRelations, lines: Sequence[str], given: Exact | None
) -> Verdicts:
    """Compare a loan's rates with the rate `given` by the user, or else with one in its title
    `lines`.

    The result has a finding if they disagree, and notes on any change of rate. A title is held
    only against a loan at one plain rate.
    """
    if not loan.interest or not (stretches := _stretches(ledger, loan)):
        return Verdicts()
    is_inferred, notes = Remark(Topic.BY_COLUMN) not in loan.interest.remarks, []
    if is_inferred and len(stretches) > 1:
        periods = [str(ledger.period(x.start)) for x in stretches[1:]]
        more = " and later" if len(periods) > _MOST_SHOWN else ""
        notes.append(Remark(Topic.NEW_RATE, (", ".join(periods[:_MOST_SHOWN]) + more,)))
    stated, share, first = given, 0.0, stretches[0].quote
    if (
        given is None
        and is_inferred
        and loan.interest.evidence.is_enough
        and len(stretches) == 1
        and first.rivals <= _PLAIN_RATES
    ):
        stated, share = _rate_in_titles(ledger, loan, lines), _OTHER_BASIS
    if stated is None:
        return Verdicts(notes=notes)
    owed = total(loan.interest.relation.base, ledger.values, ledger.before(ledger.values))
    meant = list(rates_meant_by(stated))  # Whichever way it is read must serve for every row.
    for start, quote in stretches:
        slack = share * float(quote) + 2 * ledger.units[loan.column] / np.nanmax(
            np.abs(owed[start : start + 3]), initial=1
        )
        if not (meant := [x for x in meant if abs(x - float(quote)) <= slack]):
            finding = _wrong_rate(ledger.cell(start, loan.column).place, stated, first, quote)
            return Verdicts([finding], notes=notes)
    if given is not None and first.periodic() != given:
        notes.append(
            Remark(Topic.RATE_TAKEN_AS, (percent_text(given), percent_text(first.periodic())))
        )
    return Verdicts(notes=notes)


def _for_periods(quote: Quote, periods: int) -> Fraction:
    if periods == 1:
        return quote.periodic()
    return quote.yearly if quote.payments > 1 else quote.yearly * periods
