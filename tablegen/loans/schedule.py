"""The answer to `schedule`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import accumulate
from typing import Any

from tablegen import libraries
from tablegen.document import (
    Block,
    Column,
    Document,
    LineChart,
    Paragraph,
    Row,
    Section,
    Style,
    Table,
    Text,
)
from tablegen.loans.statement import LoanStatement
from tablegen.loans.wording import Opening, notes
from tablegen.render.result import Result

_RUNNING_TOTALS = {
    "deposit": "deposited so far",
    "interest": "interest so far",
    "principal": "principal repaid so far",
}


def _numbered(rows: Sequence[Row]) -> list[Row]:
    return [(str(period), *row) for period, row in enumerate(rows, 1)]


@dataclass(repr=False, eq=False)
class Schedule(Result):
    """The answer to `tablegen.schedule`.

    Attributes
    ----------
    rows : list of dict
        A row for each period, or each year, with amounts as text, as in the JSON.
    totals : dict
        The sums of the payments, the interest and the principal, as text.
    notes : list of str
        The rounding rule, and anything unusual in the figures.

    Examples
    --------
    >>> import tablegen
    >>> tablegen.schedule(amount=1000, rate="10%", n=2).totals["interest"]
    '152.38'
    """

    _statement: LoanStatement
    _opening: Opening
    _yearly: bool
    _style: Style

    @property
    def rows(self) -> list[dict[str, Any]]:
        statement = self._statement
        if self._yearly:
            return [{"year": year, **amounts} for year, amounts in statement.by_year.items()]
        dates = [{"date": x.isoformat()} for x in statement.dates] or [{}] * len(statement.entries)
        rows = enumerate(zip(dates, statement.by_period, strict=True), 1)
        return [{"period": period, **day, **amounts} for period, (day, amounts) in rows]

    @property
    def totals(self) -> dict[str, str]:
        return dict(self._statement.totals)

    @property
    def notes(self) -> list[str]:
        return list(notes(self._statement))

    def _levels(self) -> Iterator[dict[str, object]]:
        statement = self._statement
        for first, *_ in statement.runs():
            if first.rule and first.period not in statement.loan.rules:
                name = "principal" if first.rule.plus_interest else "payment"
                yield {"from": first.period, name: statement.shown(first.rule.amount)}

    def data(self) -> dict[str, Any]:
        return {
            "payments": len(self._statement.payments),
            "level": list(self._levels()),
            "totals": self.totals,
            "rounding": self._statement.rounding.rule,
            "notes": self.notes,
            "rows": self.rows,
        }

    def records(self) -> Iterator[Sequence[object]]:
        rows = self.rows
        yield tuple(rows[0])
        yield from (tuple(map(str, row.values())) for row in rows)

    def to_frame(self, floats: bool = False) -> "libraries.DataFrame":
        """Return the rows as a DataFrame.

        Parameters
        ----------
        floats : bool, default False
            Give the amounts as floats, for arithmetic and charts, and not as Decimals.

        Returns
        -------
        pandas.DataFrame
            Indexed by period, or for a yearly schedule by year.
        """
        import pandas as pd

        frame = pd.DataFrame(self.rows).set_index("year" if self._yearly else "period")
        for name in frame:
            convert: Any = pd.Timestamp if name == "date" else float if floats else Decimal
            frame[name] = frame[name].map(convert)
        return frame

    def document(self) -> Document:
        statement = self._statement
        opening = Paragraph(self._opening.text())
        rules = ((" ".join(self.notes),),)
        blocks: list[Block]
        if self._yearly:
            blocks = [self._years(rules), *self._chart()]
        elif statement.dates and 1 < len(statement.years) <= len(statement.entries) / 1.5:
            blocks = [self._years(rules), self._periods((), by_year=True), *self._chart()]
        else:
            blocks = [self._periods(rules), *self._chart()]
        title = "Savings schedule" if statement.loan.is_fund else "Loan schedule"
        section = Section("schedule", (), (opening, *blocks))
        return Document(title, (section,), "article", style=self._style)

    def _table(
        self,
        caption: str,
        keys: Sequence[str],
        rows: Sequence[Row],
        notes: tuple[Text, ...],
        groups: tuple[int, ...] = (),
    ) -> Table:
        """The amounts after their `keys`. Rows in `groups` follow the years, which have the totals."""
        columns = [Column((key,), "key") for key in keys]
        columns += [Column((name.title(),)) for name in self._statement.by_period[0]]
        blanks: list[Text] = [() for _ in keys[1:]]
        total: Row = (("Total",), *blanks, *self.totals.values(), ())
        if currency := self._opening.currency:
            caption = f"{caption or 'Amounts'}, in {currency}"
        heading = (caption,) if caption else ()
        rows = tuple(rows) if groups else (*rows, total)
        return Table(tuple(columns), rows, heading, notes, grouped=True, groups=groups)

    def _years(self, notes: tuple[Text, ...]) -> Table:
        rows = [(str(year), *x.values()) for year, x in self._statement.by_year.items()]
        return self._table("Year by year", ["Year"], rows, notes)

    def _periods(self, notes: tuple[Text, ...], by_year: bool = False) -> Table:
        statement = self._statement
        amounts = [tuple(x.values()) for x in statement.by_period]
        if not statement.dates:
            return self._table("", ["Period"], _numbered(amounts), notes)
        dated = zip(statement.dates, amounts, strict=True)
        rows: list[Row] = [((f"{day.day} {day:%b} {day.year}",), *row) for day, row in dated]
        caption = "Every deposit" if statement.loan.is_fund else "Every payment"
        if not by_year:
            return self._table(caption, ["Period", "Date"], _numbered(rows), notes)
        # With no column of periods, two columns of years fit on a page.
        starts = tuple(entries[0].period - 1 for entries in statement.years.values())
        return self._table(caption, ["Date"], rows, notes, starts)

    def _chart(self) -> Iterator[LineChart]:
        rows = self._statement.by_period
        if len(rows) == 1:
            return
        lines = [("balance", tuple(float(row["balance"]) for row in rows))]
        lines += [
            (label, tuple(accumulate(float(row[name]) for row in rows)))
            for name, label in _RUNNING_TOTALS.items()
            if name in rows[0]
        ]
        is_fund = self._statement.loan.is_fund
        caption = "The fund after each period." if is_fund else "The loan after each payment."
        dates = self._statement.dates
        years = tuple(day.year + (day.timetuple().tm_yday - 1) / 366 for day in dates)
        if years and years[-1] - years[0] > 20:  # Enough for the ticks to be whole years.
            yield LineChart((caption,), years, tuple(lines), "year", "amount")
        else:
            periods = tuple(map(float, range(1, len(rows) + 1)))
            yield LineChart((caption,), periods, tuple(lines), "period", "amount")
