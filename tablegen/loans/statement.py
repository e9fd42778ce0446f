"""A ledger's figures as they are printed: by payment, by year and in total."""

from collections.abc import Sequence
from datetime import date
from functools import cached_property
from itertools import groupby

from tablegen.arithmetic.exact import Exact
from tablegen.arithmetic.expression import Expr, combine
from tablegen.arithmetic.rounding import Rounding, round_value
from tablegen.loans.dates import payment_dates
from tablegen.loans.ledger import LedgerRow, Loan, ledger
from tablegen.loans.size import check_size

PrintedRow = dict[str, str]  # By the name of the column.


class LoanStatement:
    """Each figure is rounded once from the ledger's own, sums included."""

    def __init__(
        self, loan: Loan, rounding: Rounding, per_year: Exact | None, start: date | None
    ) -> None:
        self.loan, self.rounding, self.per_year = loan, rounding, per_year
        check_size(loan)
        self.entries = ledger(loan)
        self.payments = [entry for entry in self.entries if entry.rule]
        self.dates = payment_dates(start, per_year or 1, len(self.entries)) if start else []

    def shown(self, value: Expr) -> str:
        return str(round_value(value, self.rounding))

    def _amounts(self, entries: Sequence[LedgerRow]) -> PrintedRow:
        """The sums over some consecutive entries, and the balance after them."""
        paid = combine("add", [entry.payment for entry in entries])
        interest = combine("add", [entry.interest for entry in entries])
        balance = entries[-1].balance
        if self.loan.is_fund:
            values = {"deposit": paid, "interest": -interest, "balance": -balance}
        else:
            first = entries[0].period
            opening = self.entries[first - 2].balance if first > 1 else self.loan.amount
            repaid = entries[0].principal if len(entries) == 1 else opening - balance
            values = {"payment": paid, "interest": interest, "principal": repaid}
            values["balance"] = balance
        return {name: self.shown(value) for name, value in values.items()}

    @cached_property
    def by_period(self) -> list[PrintedRow]:
        return [self._amounts([entry]) for entry in self.entries]

    @cached_property
    def years(self) -> dict[int, list[LedgerRow]]:
        """Calendar years if there are dates, and otherwise years from the start."""

        def year(entry: LedgerRow) -> int:
            if self.dates:
                return self.dates[entry.period - 1].year
            return 1 + int((min(entry.period, len(self.payments)) - 1) // (self.per_year or 1))

        return {key: list(entries) for key, entries in groupby(self.entries, year)}

    @cached_property
    def by_year(self) -> dict[int, PrintedRow]:
        return {year: self._amounts(entries) for year, entries in self.years.items()}

    @cached_property
    def totals(self) -> PrintedRow:
        return {name: x for name, x in self._amounts(self.entries).items() if name != "balance"}

    def runs(self) -> list[list[LedgerRow]]:
        """The payments, in runs under one rule. A recast payment starts a new run."""
        return [list(run) for _, run in groupby(self.payments, lambda entry: entry.rule)]
