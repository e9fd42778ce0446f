"""A loan or a fund, from the user's text."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from tablegen import limits
from tablegen.arithmetic.expression import Expr, number
from tablegen.arithmetic.point.constant import rational, sign
from tablegen.arithmetic.rounding import Rounding, round_value
from tablegen.errors import TablegenError, about_option, quoted
from tablegen.formula.evaluate import constant
from tablegen.formula.sums import percentage, sum_of_money
from tablegen.loans.ledger import NIL, Loan, PaymentRule, rounded_by
from tablegen.solving.quoting import Quoting


def _count(text: str, most: int) -> int:
    value = rational(constant(text))
    if value is None or value.denominator != 1 or not 1 <= value <= most:
        raise TablegenError(f"{quoted(text)} must be a whole number from 1 to {most:,}")
    return int(value)


def _span(text: str, most: int) -> range:
    """FIRST..LAST, or one period. 1-12 would be a formula for -11, so it too is a span."""
    first, *rest = re.split(r"\.\.|(?<=\d)-(?=\d)", text, maxsplit=1)
    if rest and ".." not in text and sign(constant(text)) > 0:
        first, rest = text, []
    periods = range(_count(first, most), _count(rest[0] if rest else first, most) + 1)
    if not periods:
        raise TablegenError(f"the span {quoted(text)} runs backwards; put the first period first")
    return periods


@dataclass(frozen=True)
class LoanTerms:
    """The options of `schedule` that decide its figures."""

    amount: str | None
    rate: str
    n: str | None
    payment: str | None
    fv: str | None
    pay: Sequence[str]
    extra: Sequence[str]
    rate_from: Sequence[str]
    due: bool
    equal_principal: bool
    quoting: Quoting
    interest_rounding: Rounding | None
    payment_rounding: Rounding | None

    def loan(self) -> Loan:
        self._check_combination()
        with about_option("amount"):
            amount = NIL if self.amount is None else self._money(self.amount)
        with about_option("n"):
            n = None if self.n is None else _count(self.n, limits.PAYMENTS)
        with about_option("payment"):
            payment = None if self.payment is None else self._money(self.payment)
        with about_option("fv"):
            target = self._target(amount)
        if n is None and target and self.amount and sign(target - amount) >= 0:
            raise TablegenError(
                "payments cannot bring the balance down to an --fv of --amount or more; give --n"
            )
        with about_option("rate"):
            rates = {1: self.quoting.given(self.rate)}
        last = n or limits.PAYMENTS
        with about_option("rate-from"):
            rates |= self._later_rates(last)
        with about_option("pay"):
            rules = self._rules(last)
        with about_option("extra"):
            extras = self._extras(last)
        return Loan(
            amount,
            target,
            rates,
            n,
            payment,
            self.interest_rounding,
            self.payment_rounding,
            due=self.due,
            equal_principal=self.equal_principal,
            rules=rules,
            extra=extras.pop(0, NIL),
            extras=extras,
        )

    def _check_combination(self) -> None:
        if self.amount is None and self.fv is None and None in (self.payment, self.n):
            raise TablegenError(
                "give --amount for a loan, --fv for a fund's target, or --payment and --n for savings"
            )
        if self.equal_principal and self.amount is None:
            raise TablegenError(
                "--equal-principal repays a loan, and a fund has none; add --amount"
            )
        if self.equal_principal and (self.payment is not None or self.n is None):
            raise TablegenError(
                "--equal-principal divides the loan by --n, and that sets every payment;"
                " give --n, and leave out --payment"
            )
        if self.n is None and self.payment is None:
            raise TablegenError(
                "give the number of payments with --n, or their size with --payment"
            )

    def _money(self, text: str, may_be_zero: bool = False) -> Expr:
        if percentage(text):
            raise TablegenError(
                f"{quoted(text)} is a percentage, not a sum of money; give the sum, or say of what"
                f" it is a share, as in {text.strip()[:20]}*20000"
            )
        value = sum_of_money(text)
        if sign(value) == 0 and may_be_zero:
            return NIL
        if sign(value) <= 0:
            raise TablegenError(f"{quoted(text)} must be above zero; a schedule has no minus signs")
        if self.interest_rounding is None:
            return value
        shown = round_value(value, self.interest_rounding).fraction()
        if sign(value - shown):
            raise TablegenError(
                f"{quoted(text)} has more than {self.interest_rounding.extent()}, so the rows could"
                " not add up; round it, or give more --places, or --unrounded"
            )
        return number(shown)

    def _target(self, amount: Expr) -> Expr | None:
        """Return the final balance. A loan's may be given as a percentage of the amount."""
        share = percentage(self.fv or "")
        if self.amount is not None and share and share > 0:
            return rounded_by(share * amount, self.interest_rounding)
        if self.amount is not None:
            return self._money(self.fv or "0", may_be_zero=True)
        return None if self.fv is None else -self._money(self.fv)

    def _later_rates(self, last: int) -> dict[int, Expr]:
        rates: dict[int, Expr] = {}
        for text in self.rate_from:
            period, colon, rate = text.partition(":")
            if not colon:
                raise TablegenError(f"write {quoted(text)} as a payment and a rate, as in 61:6.5%")
            if (first := _count(period, last)) in (1, *rates):
                raise TablegenError(f"payment {first} already has a rate; give each one only")
            rates[first] = self.quoting.given(rate)
        return rates

    def _rules(self, last: int) -> dict[int, PaymentRule]:
        rules: dict[int, PaymentRule] = {}
        for text in self.pay:
            span, colon, size = text.partition(":")
            if not colon:
                raise TablegenError(
                    f"write {quoted(text)} as periods and a payment, as in 1..12:interest or 7:0"
                )
            periods = _span(span, last)
            if twice := rules.keys() & periods:
                raise TablegenError(f"period {min(twice)} is given twice; keep the spans apart")
            rules |= dict.fromkeys(periods, self._rule(size.strip()))
        return rules

    def _rule(self, text: str) -> PaymentRule:
        if "interest" not in text.lower():
            return PaymentRule(self._money(text, may_be_zero=True))
        if self.amount is None:
            raise TablegenError("a fund earns interest and pays none; give a sum, or add --amount")
        match = re.fullmatch(r"(?i)interest(?:[- ]only|\s*\+(.+))?|(.+)\+\s*interest", text)
        if not match:
            raise TablegenError(f"write {quoted(text)} as a sum, as interest, or as interest+SUM")
        return PaymentRule(self._money(match[1] or match[2] or "0", may_be_zero=True), True)

    def _extras(self, last: int) -> dict[int, Expr]:
        """By period, where 0 stands for every period."""
        extras: dict[int, Expr] = {}
        for text in self.extra:
            span, colon, size = text.rpartition(":")
            amount = self._money(size)
            for period in _span(span, last) if colon else [0]:
                extras[period] = extras[period] + amount if period in extras else amount
        return extras
