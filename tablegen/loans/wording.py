"""What a schedule says in words: its opening paragraph, and its notes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from tablegen.arithmetic.expression import Expr, combine
from tablegen.arithmetic.point.constant import sign
from tablegen.arithmetic.rounding import RULES
from tablegen.document import Figure, Text, joined
from tablegen.errors import TablegenError
from tablegen.loans.ledger import NIL, LedgerRow, ledger
from tablegen.loans.statement import LoanStatement
from tablegen.loans.terms import LoanTerms
from tablegen.sheets.dates import in_words
from tablegen.solving.quoting import period_name

_MOST_LISTED = 6


def _listed(between: str, items: Sequence[Text]) -> Text:
    more = (", and so on",) if len(items) > _MOST_LISTED else ()
    return (*joined(between, items[:_MOST_LISTED]), *more)


class Opening:
    """The payment, the total interest and the end; and then the terms that they come from."""

    def __init__(
        self, statement: LoanStatement, terms: LoanTerms, basis: str, currency: str
    ) -> None:
        """`basis` says what the rates are for, such as 'a period'."""
        self.statement, self.loan, self.terms = statement, statement.loan, terms
        self.basis, self.currency = basis, currency
        self.noun = "deposit" if self.loan.is_fund else "payment"

    def text(self) -> Text:
        sentences = [self._payments(), self._outcome(), self._terms(), *self._extras()]
        return (*joined(". ", sentences), ".")

    def _money(self, figure: str) -> Text:
        if not self.currency:
            return (Figure(figure),)
        minus = "−" if figure.startswith("-") else ""
        space = "\u00a0" if self.currency[-1].isalpha() else ""
        return (minus + self.currency + space, Figure(figure.lstrip("-")))

    def _payments(self) -> Text:
        first, *later = self.statement.runs()
        often = f"a {period_name(self.statement.per_year)}"
        sizes = [self._size(first, f" {often}")]
        sizes += [(*self._size(run), f" from {self._when(run[0].period)}") for run in later]
        return (f"The {self.noun} is ", *_listed(", then ", sizes))

    def _size(self, run: Sequence[LedgerRow], often: str = "") -> Text:
        rule, shown = run[0].rule, self.statement.shown
        assert rule
        size = (*self._money(shown(rule.amount)), often)
        if not rule.plus_interest:
            nothing = "nothing at first" if often else "nothing"
            return (nothing,) if rule.amount.equals(0) else size
        words = ("the interest alone",) if rule.amount.equals(0) else (*size, " plus interest")
        return (*words, " (at first ", *self._money(shown(rule.amount + run[0].interest)), ")")

    def _when(self, period: int) -> str:
        """The payment's number, with its date if it has one."""
        dates = self.statement.dates[period - 1 : period]
        return f"{self.noun} {period}" + (f" ({in_words(dates[0])})" if dates else "")

    def _outcome(self) -> Text:
        statement, last = self.statement, self.statement.payments[-1]
        words: Text = (
            "The total interest is ",
            *self._money(statement.totals["interest"]),
            f", and the last {self.noun} is ",
            *self._money(statement.shown(last.payment)),
            f", on {in_words(statement.dates[last.period - 1])}" if statement.dates else "",
        )
        balance = self._money(statement.by_period[-1]["balance"])
        then = "A period later" if self.loan.due else "Then"
        if self.loan.is_fund:
            return (*words, f". {then} the fund stands at ", *balance)
        return (*words, f". {then} ", *balance, " is still owed") if self.loan.balloon else words

    def _terms(self) -> Text:
        statement, count = self.statement, len(self.statement.payments)
        paid = f"{count:,} {self.noun}{'' if count == 1 else 's'}"
        paid += " in advance" if self.loan.due else " in arrear"
        paid += f", from {in_words(statement.dates[0])}" if statement.dates else ""
        rates = f"{self.terms.rate.strip()} {self.basis}"
        for period, change in zip(list(self.loan.rates)[1:], self.terms.rate_from, strict=True):
            rates += f", and {change.partition(':')[2].strip()} from {self._when(period)}"
        if self.loan.is_fund:
            return (f"The fund earns {rates}, and has {paid}",)
        amount = self._money(statement.shown(self.loan.amount))
        verb = "with" if self.loan.balloon else "repaid by"
        return ("This is a loan of ", *amount, f" at {rates}, {verb} {paid}")

    def _extras(self) -> Iterator[Text]:
        loan, shown = self.loan, self.statement.shown
        items: list[Text] = []
        if not loan.extra.equals(0):
            items.append((*self._money(shown(loan.extra)), " each period"))
        sizes = {period: shown(size) for period, size in loan.extras.items()}
        for size, run in groupby(range(1, len(self.statement.payments) + 1), sizes.get):
            first, *rest = run
            when = f"each of {self.noun}s {first} to {rest[-1]}" if rest else self._when(first)
            items += [(*self._money(size), f" with {when}")] if size else []
        if items:
            bound = "" if loan.is_fund else ", up to what is owed"
            yield (f"Paid besides{bound}: ", *_listed("; ", items))
            yield from self._saving()

    def _saving(self) -> Iterator[Text]:
        """Beside the same loan with no extra payments, if that is ever repaid."""
        loan, entries = self.loan, self.statement.entries
        if loan.is_fund or (loan.extra.equals(0) and min(loan.extras) == loan.n):
            return
        try:
            without = ledger(replace(loan, extra=NIL, extras={}))
        except TablegenError:
            return
        before, after = (combine("add", [x.interest for x in rows]) for rows in (without, entries))
        yield ("That saves ", *self._money(self.statement.shown(before - after)), " of interest")


def notes(statement: LoanStatement) -> Iterator[str]:
    """Yield the rules by which the figures were made, and then anything unusual in them."""
    loan = statement.loan
    yield from _rounding_rules(statement)
    if loan.due and loan.is_fund:
        yield "Each deposit is made at the start of its period, and earns that period’s interest."
    if loan.target is not None:
        yield from _ending(statement, loan.target)
    if not loan.is_fund and (grown := [x.period for x in statement.payments if _grows(x)]):
        where = f"period {grown[0]}"
        if len(grown) > 1:
            where = f"{len(grown)} periods, from {grown[0]} to {grown[-1]}"
        yield f"The balance grows in {where}: interest that is not paid is added to it."
    yield from _never_reached(statement)
    if statement.dates:
        yield "The dates are labels: interest is by the period, and days are not counted."


def _rounding_rules(statement: LoanStatement) -> Iterator[str]:
    loan, rounding = statement.loan, statement.rounding
    rule = f"{rounding.extent()}, {RULES[rounding.rule]}"
    if loan.interest_rounding:
        yield f"Each period’s interest is the exact value, rounded once to {rule}."
    else:
        yield (
            f"Exact values are carried, and each is rounded once to {rule}, so a printed row"
            " may be out by a unit."
        )
    recast = loan.n and loan.target and (len(loan.rates) > 1 or loan.rules)
    if loan.payment_rounding and (loan.payment is None or recast):
        what = "equal part of the principal" if loan.equal_principal else "level payment"
        what = "level deposit" if loan.is_fund else what
        yield f"The {what} is rounded {RULES[loan.payment_rounding.rule]}."


def _never_reached(statement: LoanStatement) -> Iterator[str]:
    """Yield a note if an extra, a rate or a payment was given for a period after the last."""
    loan, last = statement.loan, statement.payments[-1].period
    if unused := [k for k in (*loan.extras, *loan.rates, *loan.rules) if k > last]:
        done = "The target is reached" if loan.is_fund or loan.balloon else "The loan is repaid"
        yield f"{done} before period {min(unused)}, so nothing happens then."


def _grows(entry: LedgerRow) -> bool:
    return sign(entry.principal) < 0


def _past_the_target(statement: LoanStatement) -> str:
    """Say why the last balance is not the one that was asked for."""
    loan, balance = statement.loan, statement.by_period[-1]["balance"]
    asked = statement.shown(abs(loan.target or NIL))
    if loan.is_fund:
        return (
            f"Interest alone takes the fund past {asked}, to {balance}, so the last deposit is 0."
        )
    return f"No payment is below zero, so {balance} is left at the end, and not the {asked} given."


def _ending(statement: LoanStatement, target: Expr) -> Iterator[str]:
    """Yield the notes on how the last rows bring the balance to its target."""
    loan, last, closing = statement.loan, statement.payments[-1], statement.entries[-1]
    if closing.balance is not target and sign(closing.balance - target):
        yield _past_the_target(statement)
        return
    if loan.is_fund:
        yield "The last deposit brings the fund to its target."
    elif loan.balloon:
        yield "The last payment leaves exactly the final balance."
    else:
        yield "The last payment clears the balance."
    if closing is not last:
        yield "That falls due a period after the last payment, so the last row has only interest."
    if loan.due and loan.interest_rounding and not target.equals(0):
        rate = loan.rates[max(k for k in loan.rates if k <= last.period)]
        earned = (closing.balance - closing.interest) * rate
        if statement.shown(earned) != statement.shown(closing.interest):
            yield "No sum grows to exactly that, so the last interest is moved by the difference."
    yield from _unusual_last_payment(statement)


def _unusual_last_payment(statement: LoanStatement) -> Iterator[str]:
    loan, last = statement.loan, statement.payments[-1]
    assert last.rule
    usual = last.rule.amount + loan.extra + loan.extras.get(last.period, NIL)
    paid = last.principal if last.rule.plus_interest else last.payment
    if last.period == loan.n and last.period in loan.rules:
        if statement.shown(paid) != statement.shown(usual):
            yield "It is therefore not the one that was set for its period."
    elif sign(paid - 2 * usual) > 0 and last.period not in loan.extras:
        if loan.is_fund:
            yield "The level deposit does not reach the target in time, so the last is far larger."
        else:
            yield "The level payment never repays the loan within the term, so the last is a balloon."
