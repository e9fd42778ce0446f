"""Cash flows as they were read: the total at each time, and where each came from."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from tablegen.arithmetic.exact import exact_text
from tablegen.arithmetic.expression import Expr, combine
from tablegen.interest.rate import Rate

_MOST_NAMED = 12
_ROLE_WORDS = {"time": "times", "amount": "amounts", "in": "money in", "out": "money out"}


class Reading(NamedTuple):
    """An account of the cash flows that were read, for a person to hold against the file."""

    flows: int
    span: str
    paid_in: Fraction
    paid_out: Fraction
    columns: Mapping[str, str]  # By role, as --columns would take them.
    column_names: Mapping[str, str]
    unused: Sequence[str]

    def data(self) -> dict[str, object]:
        return {
            "flows": self.flows,
            "paid_in": money_text(self.paid_in),
            "paid_out": money_text(self.paid_out),
            "columns": dict(self.columns),
            "unused": list(self.unused),
        }

    def __str__(self) -> str:
        words = (
            f"Read {self.flows:,} flow{'' if self.flows == 1 else 's'}, from {self.span}:"
            f" {money_text(self.paid_in)} in and {money_text(self.paid_out)} out."
        )
        if used := [f"{_ROLE_WORDS[role]} from {x}" for role, x in self.column_names.items()]:
            words += f" Used: {', '.join(used)}."
        if self.unused:
            more = len(self.unused) - _MOST_NAMED
            rest = f"; and {more:,} more, which --format json lists" if more > 0 else ""
            words += f" Not used: {'; '.join(self.unused[:_MOST_NAMED])}{rest}."
        return words


def money_text(amount: Fraction) -> str:
    """Write a sum exactly, with both places of any cents: "12.50", and "12" for a whole sum."""
    text = exact_text(amount)
    return text + "0" if text[-2:-1] == "." else text


class Flows(NamedTuple):
    """Cash flows, as the total amount at each time. If they are `dated`, the times are in years."""

    amounts: Mapping[Fraction, Fraction]
    dated: bool
    notes: tuple[str, ...]
    reading: Reading

    def value(self, rate: Rate, time: Fraction) -> Expr:
        terms = [amount * rate.growth(time - due) for due, amount in self.amounts.items()]
        return combine("add", terms)
