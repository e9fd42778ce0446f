"""A loan or a fund, worked period by period.

There is one ledger: balance = previous balance + interest - payment. A fund is a loan whose balance
is below zero. Each period has a rule for its payment, which is the user's own or the level one.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from tablegen import limits
from tablegen.arithmetic.expression import Expr, number
from tablegen.arithmetic.point.constant import sign
from tablegen.arithmetic.point.value import value_at
from tablegen.arithmetic.rounding import Rounding, round_value
from tablegen.errors import TablegenError
from tablegen.interest.annuities import a, adue
from tablegen.interest.rate import Rate
from tablegen.loans.carried import Carrier
from tablegen.progress import tracked

NIL = number(0)


class PaymentRule(NamedTuple):
    """Pay `amount`, and perhaps the period's interest on top."""

    amount: Expr
    plus_interest: bool = False


@dataclass(frozen=True)
class Loan:
    """The balance starts at `amount` and ends at `target`; plain savings have no target.

    `rates` are for one period, by the payment from which each applies. With no rounding for the
    interest or for the payment, that is carried exactly.
    """

    amount: Expr
    target: Expr | None
    rates: Mapping[int, Expr]
    n: int | None
    payment: Expr | None
    interest_rounding: Rounding | None
    payment_rounding: Rounding | None
    due: bool = False
    equal_principal: bool = False
    rules: Mapping[int, PaymentRule] = field(default_factory=dict)
    extra: Expr = NIL
    extras: Mapping[int, Expr] = field(default_factory=dict)

    @property
    def is_fund(self) -> bool:
        return self.amount.equals(0)

    @property
    def balloon(self) -> Expr | None:
        """What is still owed at the end of a loan, if anything."""
        return None if self.is_fund or self.target is None or self.target.equals(0) else self.target


class LedgerRow(NamedTuple):
    """`payment` includes any extra. An entry with no `rule` only adds the last period's interest."""

    period: int
    payment: Expr
    interest: Expr
    principal: Expr
    balance: Expr
    rule: PaymentRule | None


def rounded_by(value: Expr, rounding: Rounding | None) -> Expr:
    """Return the value as a ledger carries it: rounded, or with no rounding exact."""
    return value if rounding is None else number(round_value(value, rounding).fraction())


def ledger(loan: Loan) -> list[LedgerRow]:
    return list(_Ledger(loan).entries())


class _Ledger:
    def __init__(self, loan: Loan) -> None:
        self.loan, self.carry = loan, Carrier().carry
        self.balance = self.carry(loan.amount)
        self.level: PaymentRule | None = None
        self.is_stale = False  # Whether the level payment must be recast before it is next used.
        self._set_rate(loan.rates[1])
        # A balance that is meant to grow to its balloon cannot reach it early.
        self.may_end_early = loan.balloon is None or sign(loan.amount - loan.balloon) > 0

    def entries(self) -> Iterator[LedgerRow]:
        loan = self.loan
        for period in tracked(range(1, (loan.n or limits.PAYMENTS) + 1), "Payments"):
            if period > 1 and period in loan.rates:
                self._set_rate(loan.rates[period])
                self.is_stale |= not loan.equal_principal
            entry = self._usual_entry(period)
            if self.goal is not None and self._is_last(entry, self.goal):
                yield from self._last_entries(entry, self.goal)
                return
            self._require_progress(entry)
            if loan.is_fund and loan.due:
                entry = self._with_interest(entry, self._interest(entry.balance))
            self.balance = self.carry(entry.balance)
            yield entry._replace(balance=self.balance)
        if loan.n is None:
            aim = "the target is not reached" if loan.is_fund else "the loan is not repaid"
            raise TablegenError(
                f"{aim} within the limit of {limits.PAYMENTS:,} payments; raise the payment"
            )

    def _set_rate(self, rate: Expr) -> None:
        """Set the rate, and `goal`: the balance that the last payment must leave."""
        self.rate, self.effective = Rate(rate), self.carry(rate)
        self.goal = target = self.loan.target
        if target is None or target.equals(0) or not self.loan.due:
            return
        # The last payment in advance is a period before the end. Of the two sums that can be paid
        # on either side of the exact one, take any whose rounded interest makes up the target.
        self.goal = exact = target / (1 + rate)
        if rounding := self.loan.interest_rounding:
            rules = ("half-up", "down", "up")
            near = [rounded_by(exact, Rounding(rounding.count, rule)) for rule in rules]
            self.goal = next((x for x in near if not sign(x + self._interest(x) - target)), near[0])

    def _interest(self, balance: Expr) -> Expr:
        if self.effective.equals(0):
            return NIL
        if rounding := self.loan.interest_rounding:
            return rounded_by(balance * self.rate.effective, rounding)
        return self.carry(balance * self.effective)

    def _in_advance(self, period: int) -> bool:
        """Whether the payment comes before any interest in its row."""
        return self.loan.due and (period == 1 or self.loan.is_fund)

    def _usual_entry(self, period: int) -> LedgerRow:
        rule = self._rule(period)
        interest = NIL if self._in_advance(period) else self._interest(self.balance)
        paid = rule.amount + (self.loan.extra + self.loan.extras.get(period, NIL))
        payment, principal = (
            (paid + interest, paid) if rule.plus_interest else (paid, paid - interest)
        )
        if rule.plus_interest and sign(payment) < 0:  # Interest below zero only cuts the balance.
            payment, principal = NIL, -interest
        return LedgerRow(period, payment, interest, principal, self.balance - principal, rule)

    def _rule(self, period: int) -> PaymentRule:
        loan = self.loan
        if period in loan.rules:
            self.is_stale = True
            return loan.rules[period]
        if self.level is None and loan.payment is not None:
            self.level = PaymentRule(loan.payment)
        elif self.level is None or (self.is_stale and loan.n and loan.target):
            self.level = PaymentRule(self._level(period), loan.equal_principal)
        self.is_stale = False
        return self.level

    def _level(self, period: int) -> Expr:
        """The equal payment, or part of the principal, that takes the balance to its target."""
        loan = self.loan
        assert loan.n and loan.target and self.goal
        left = number(loan.n - period + 1)
        if loan.equal_principal:
            exact = (self.balance - self.goal) / left
        else:
            annuity = adue if self._in_advance(period) else a
            # A loan paid in advance last had its balance struck a period earlier.
            wait = left + int(loan.due and annuity is a)
            later = NIL if loan.target.equals(0) else loan.target * self.rate.growth(-wait)
            exact = (self.balance - later) / value_at(annuity(left, self.rate))
        exact = self.carry(exact)
        if sign(exact) >= 0:
            return rounded_by(exact, loan.payment_rounding)
        if period == 1:
            raise TablegenError(
                "--fv is more than the loan would come to, so the payments would be below zero;"
                " lower it, or for a fund's target leave out --amount"
            )
        return NIL

    def _is_last(self, entry: LedgerRow, goal: Expr) -> bool:
        if entry.period == self.loan.n:
            return True
        return self.may_end_early and sign(entry.balance - goal) <= 0

    def _last_entries(self, usual: LedgerRow, goal: Expr) -> Iterator[LedgerRow]:
        principal = self.balance - goal
        last = usual._replace(payment=principal + usual.interest, principal=principal, balance=goal)
        target = self.loan.target or NIL
        if sign(last.payment) < 0:
            yield from self._past_the_target(usual)
        elif goal is target:
            yield last
        elif self.loan.is_fund:
            yield self._with_interest(last, target - goal)._replace(balance=target)
        else:
            yield last
            yield LedgerRow(last.period + 1, NIL, target - goal, goal - target, target, None)

    def _past_the_target(self, usual: LedgerRow) -> Iterator[LedgerRow]:
        """End a ledger whose target could be met only by paying money back.

        Where interest alone has passed the target, nothing is paid. Where extra payments have kept
        a growing loan below its balloon, the usual payment is made, up to what is owed.
        """
        owed = self.balance + usual.interest
        paid = NIL if self.may_end_early else usual.payment if sign(usual.balance) > 0 else owed
        last = usual._replace(payment=paid, principal=paid - usual.interest, balance=owed - paid)
        interest = self._interest(last.balance) if self.loan.due else NIL
        if self.loan.due and self.loan.is_fund:
            last = self._with_interest(last, interest)
        yield last
        if self.loan.due and self.loan.balloon:
            yield LedgerRow(
                last.period + 1, NIL, interest, -interest, last.balance + interest, None
            )

    def _with_interest(self, entry: LedgerRow, interest: Expr) -> LedgerRow:
        """A deposit in advance, with the interest that follows it."""
        return entry._replace(
            interest=interest, principal=entry.payment - interest, balance=entry.balance + interest
        )

    def _require_progress(self, entry: LedgerRow) -> None:
        """Refuse a level payment under which the balance grows, unless that was asked for."""
        loan, period = self.loan, entry.period
        if not self.may_end_early and sign(entry.balance) < 0:
            raise TablegenError(
                f"the loan is repaid in period {period}, so nothing is left for --fv; pay less"
            )
        if loan.is_fund or period in loan.rules or (loan.n and loan.balloon):
            return
        repaid = sign(entry.principal)
        if repaid > 0:
            return
        will_change = any(later > period for later in (*loan.rates, *loan.extras, *loan.rules))
        if repaid < 0 or (loan.n is None and not will_change):
            shown = loan.interest_rounding or loan.payment_rounding or Rounding(2)
            paid, due = (round_value(x, shown) for x in (entry.payment, entry.interest))
            raise TablegenError(
                f"a payment of {paid} never repays the loan: the interest in period {period} is"
                f" {due}. Pay more than that; and if the rate is yearly, give --per-year"
            )
