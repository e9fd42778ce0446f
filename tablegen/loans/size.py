"""A quick refusal of a ledger whose balance is certain to pass the limit of a value."""

from collections.abc import Iterator
from decimal import MAX_EMAX, ROUND_FLOOR, Context, Decimal, localcontext
from functools import cache

from tablegen import limits
from tablegen.arithmetic.expression import Expr
from tablegen.arithmetic.rounding import Rounding, round_value
from tablegen.loans.ledger import NIL, Loan, PaymentRule

_DIGITS = 30
_FEW_PERIODS = 500  # A ledger as short as this is soon worked out, whatever its figures.


def check_size(loan: Loan) -> None:
    """Raise the limit's error if the payments that the user fixed let the balance pass it.

    The size of the balance is followed in short decimals that are always rounded down, so it is a
    lower bound. That ends at the first payment that depends on the balance.
    """
    if (loan.n or 0) <= _FEW_PERIODS:
        return
    below = cache(_lower_bound)
    rounding = loan.interest_rounding
    slack = Decimal(10) ** -rounding.count if rounding else 0  # For the rounding of the interest.
    with localcontext(Context(_DIGITS, ROUND_FLOOR, Emax=MAX_EMAX)):
        size, growth, direction = below(loan.amount, 1), Decimal(1), 1 if loan.is_fund else -1
        for period, sums in _fixed_payments(loan):
            if period in loan.rates:
                growth = below(1 + loan.rates[period], 1)
            # Interest is counted only on the opening balance, and not in a first row in advance.
            grown = size if loan.due and period == 1 else size * growth - slack
            size = grown + sum(below(x, direction) for x in sums)
            if growth < 1 or (size <= 0 and not loan.is_fund):
                return
            if size > 0 and size.adjusted() >= limits.DECADES:
                raise limits.too_large()


def _fixed_payments(loan: Loan) -> Iterator[tuple[int, tuple[Expr, ...]]]:
    """Yield each period with the sums paid in it, for as long as the balance may grow unchecked."""
    if loan.is_fund and loan.target is not None:
        return
    is_never_recast = len(loan.rates) == 1 and not loan.rules
    level = loan.payment if loan.is_fund or (loan.balloon and is_never_recast) else None
    for period in range(1, loan.n or 0):
        rule = loan.rules.get(period) or (level and PaymentRule(level))
        if not rule or rule.plus_interest:
            return
        yield period, (rule.amount, loan.extra, loan.extras.get(period, NIL))


def _lower_bound(value: Expr, direction: int) -> Decimal:
    """Return a short decimal that is no more than `direction` times the value."""
    return round_value(direction * value, Rounding(_DIGITS, "floor", significant=True)).decimal()
