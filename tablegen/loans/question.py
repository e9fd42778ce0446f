"""The question that `schedule` answers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

from tablegen.arithmetic.point.constant import sign
from tablegen.arithmetic.rounding import Rounding
from tablegen.document import Style
from tablegen.errors import TablegenError, quoted, warn
from tablegen.formula.evaluate import Number, as_text, as_texts, optional_text
from tablegen.loans.dates import read_start
from tablegen.loans.schedule import Schedule
from tablegen.loans.statement import LoanStatement
from tablegen.loans.terms import LoanTerms
from tablegen.loans.wording import Opening
from tablegen.question import Question
from tablegen.solving.quoting import Quoting, number_of_payments

ByPeriod = Number | Sequence[Number] | Mapping[Any, Any]
_LONGEST_CURRENCY = 12


@dataclass(frozen=True, kw_only=True, eq=False)
class ScheduleQuestion(Question[Schedule]):
    """The arguments of `tablegen.schedule`."""

    amount: Number | None
    rate: Number
    n: Number | None
    years: Number | None
    per_year: Number | None
    rate_kind: str | None
    payment: Number | None
    payment_rounding: str | None
    pay: ByPeriod
    equal_principal: bool
    fv: Number | None
    extra: ByPeriod
    rate_from: ByPeriod
    due: bool
    unrounded: bool
    start: date | str | None
    yearly: bool
    places: int | None
    rounding: str
    title: str | None
    currency: str | None
    grouping: str | None

    def answer(self) -> Schedule:
        if self.per_year is None and (self.yearly or self.start is not None):
            raise TablegenError(
                f"{'--yearly' if self.yearly else '--start'} needs the length of a period;"
                " add --per-year 12 for monthly payments, or --per-year 1 for yearly ones"
            )
        currency = (self.currency or "").strip()
        if len(currency) > _LONGEST_CURRENCY:
            raise TablegenError(
                f"--currency: {quoted(currency)} is too long; give a sign, as $ or CHF"
            )
        grouping = self.grouping
        if grouping is None:
            grouping = "," if self.start is not None or currency or self.yearly else ""
        style = Style(decimal_mark="," if grouping == "." else ".", grouping=grouping)
        basis = self._quoting.in_full() if self._quoting else "a period"
        opening = Opening(self._statement, self._terms, basis, currency)
        return Schedule(self._statement, opening, self.yearly, style).titled(self.title)

    def unused(self) -> dict[str, str]:
        loan, payments = self._statement.loan, self._statement.payments
        levels = [x.rule for x in payments if x.rule and x.period not in loan.rules]
        unused = {}
        if not levels:
            cure = "--pay sets every payment; leave some periods to the level one"
            unused = dict.fromkeys(("payment", "equal_principal", "payment_rounding"), cure)
        elif all(rule.amount is loan.payment for rule in levels):
            unused["payment_rounding"] = (
                "it rounds a payment that is worked out; leave out --payment"
            )
            if loan.n and len(payments) < loan.n:
                cure = (
                    f"--payment ends the schedule after {len(payments):,} of the {loan.n:,} periods;"
                    " leave --payment out to find the one that takes them all"
                )
                unused |= dict.fromkeys(("n", "years"), cure)
        return unused

    @cached_property
    def _quoting(self) -> Quoting | None:
        return Quoting.read(optional_text(self.per_year), self.rate_kind)

    def _rounding(self, rule: str | None = None) -> Rounding:
        places = 2 if self.places is None else self.places
        return Rounding.requested(places, None, rule or self.rounding)

    @cached_property
    def _terms(self) -> LoanTerms:
        is_exact = self.unrounded and not self.payment_rounding
        return LoanTerms(
            amount=optional_text(self.amount),
            rate=as_text(self.rate),
            n=number_of_payments(self.n, self.years, self.per_year),
            payment=optional_text(self.payment),
            fv=optional_text(self.fv),
            pay=_by_period(self.pay),
            extra=_by_period(self.extra),
            rate_from=_by_period(self.rate_from),
            due=self.due,
            equal_principal=self.equal_principal,
            quoting=self._quoting or Quoting(),
            interest_rounding=None if self.unrounded else self._rounding(),
            payment_rounding=None if is_exact else self._rounding(self.payment_rounding),
        )

    @cached_property
    def _statement(self) -> LoanStatement:
        shown, loan, quoting = self._rounding(), self._terms.loan(), self._quoting
        if quoting is None and loan.n and loan.n > 50 and sign(loan.rates[1] * loan.n - 2) > 0:
            warn(
                "The rate was taken for each period. If it is a yearly one, add --per-year 12, say."
            )
        first_date = None if self.start is None else read_start(self.start)
        frequency = quoting.per_year if quoting and self.per_year is not None else None
        return LoanStatement(loan, shown, frequency, first_date)


def _by_period(given: Any) -> list[str]:
    """Return an option as texts such as "1..12:interest". Keys, or an index, are the periods."""
    if not hasattr(given, "keys"):
        return as_texts(given)
    spans = [
        f"{key[0]}..{key[-1]}" if isinstance(key, range) and key and key.step == 1 else as_text(key)
        for key in given.keys()  # noqa: SIM118 (a Series would give its values)
    ]
    return [f"{span}:{text}" for span, text in zip(spans, as_texts(given), strict=True)]
