"""The answer to `solve`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any, NamedTuple

from tablegen.arithmetic.expression import Expr
from tablegen.arithmetic.rounding import Rounded, Rounding
from tablegen.document import (
    Block,
    Document,
    Figure,
    Math,
    Paragraph,
    Row,
    Section,
    Text,
    number_column,
    stub_column,
    text_column,
    text_table,
)
from tablegen.errors import quoted
from tablegen.formula.parse import Formula
from tablegen.render.result import Result
from tablegen.solving.methods import Method
from tablegen.solving.quoting import FoundRate
from tablegen.solving.then import LaterFormula
from tablegen.solving.working import not_from_rounded

_TITLES = {
    "rate": "Rate of interest",
    "term": "Term",
    "payment": "Level payment",
    "pv": "Present value",
    "fv": "Future value",
}


class Yearly(NamedTuple):
    """The nominal and the effective yearly rate that equal a rate for one period."""

    nominal: Rounded
    effective: Rounded


@dataclass(repr=False)
class Solution(Result):
    """The answer to `tablegen.solve`.

    Attributes
    ----------
    solutions : list of Decimal
        In ascending order, and empty if there is none.
    notes : list of str
        Why there is no solution, what could not be ruled out, and what was read from a file.
    question : str
        The problem as it was understood, in a sentence.
    then : dict
        For each formula in `then`, its value at each solution: a Decimal, or None if it has none.

    Examples
    --------
    >>> import tablegen
    >>> tablegen.solve("fv", pv=-100, rate="10%", n=2, places=2).solutions
    [Decimal('121.00')]
    """

    unknown: str
    rounding: Rounding
    values: list[Rounded] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    frequency: str = ""
    conversions: list[Yearly] = field(default_factory=list)
    endings: list[dict[str, str]] = field(default_factory=list)
    methods: list[Method] = field(default_factory=list)
    gaps: list[dict[str, str]] = field(default_factory=list)
    quoted: list[Rounded] = field(default_factory=list)
    quoted_as: str = ""
    period: str = "period"
    read: dict[str, object] = field(default_factory=dict)
    working: list[Block] = field(default_factory=list)
    method_notes: list[str] = field(default_factory=list)  # Those shown after the working.
    question: str = ""
    has_payments: bool = True
    roots: list[Expr | FoundRate] = field(default_factory=list)  # The exact values.
    later: list[tuple[Formula, list[Rounded | None]]] = field(default_factory=list)

    @property
    def solutions(self) -> list[Decimal]:
        """The solutions, in ascending order."""
        return [value.decimal() for value in self.values]

    @property
    def then(self) -> dict[str, list[Decimal | None]]:
        """Each later formula's values, in the order of `solutions`."""
        return {x.source: [y and y.decimal() for y in values] for x, values in self.later}

    def carry_into(self, formulas: Sequence[LaterFormula]) -> None:
        """Evaluate each formula at every exact root, and note each place where it has no value."""
        if not formulas:
            return
        roots = [x.exact() if isinstance(x, FoundRate) else x for x in self.roots]
        for later in formulas:
            found = [later.at(root, self.rounding) for root in roots]
            self.later.append((later.formula, [None if isinstance(x, str) else x for x in found]))
            for value, outcome in zip(self.values, found, strict=True):
                if isinstance(outcome, str):
                    self.notes.append(f"At x = {value}, {quoted(later.formula.source)} {outcome}.")
        if not roots:
            self.notes.append("--then is not used, as there is no solution to carry into it.")

    def data(self) -> dict[str, Any]:
        extras = {
            "m": self.frequency,
            "nominal": [str(nominal) for nominal, _ in self.conversions],
            "effective": [str(effective) for _, effective in self.conversions],
            "quoted": list(map(str, self.quoted)),
            "final_payments": self.endings,
            "methods": [
                {"method": name, "rate": rate or None, "error": error or None}
                for name, rate, error in self.methods
            ],
            "gaps": self.gaps,
            "read": self.read,
            "question": self.question,
            "then": [
                {"formula": formula.source, "values": [x and str(x) for x in values]}
                for formula, values in self.later
            ],
        }
        return {
            "unknown": self.unknown,
            "solutions": list(map(str, self.values)),
            "rounding": self.rounding.rule,
            "notes": self.notes,
            **{key: value for key, value in extras.items() if value},
        }

    def records(self) -> Iterator[Sequence[object]]:
        yield [
            self.unknown,
            *(["nominal", "effective"] if self.conversions else []),
            *(["quoted"] if self.quoted else []),
            *(formula.source for formula, _ in self.later),
        ]
        for place, value in enumerate(self.values):
            yield [
                value,
                *(self.conversions[place] if self.conversions else ()),
                *self.quoted[place : place + 1],
                *(values[place] or "" for _, values in self.later),
            ]

    def document(self) -> Document:
        return replace(self.summary(), kind="article")

    def _in_words(self, place: int) -> Text:
        """Return the line that gives one solution, with a rate in each form that was asked for."""
        value = self.values[place]
        if self.unknown != "rate":
            return (f"{self.unknown} = ", Figure(str(value)))
        words = f"rate = {value} ({value.percent()} a {self.period})"
        if self.quoted:
            words += f"; {self.quoted[place].percent()} a year, {self.quoted_as}"
        if self.conversions:
            nominal, effective = self.conversions[place]
            words += (
                f"; over {self.frequency} periods, {nominal.percent()} nominal"
                f" and {effective.percent()} effective"
            )
        return (words,)

    def summary(self) -> Document:
        blocks: list[Block] = []
        for place in range(len(self.values)):
            blocks.append(Paragraph(self._in_words(place)))
            blocks += [
                Paragraph(
                    ("With that exact value as x, ", Math(formula), " = ", Figure(str(value)))
                )
                for formula, values in self.later
                if (value := values[place])
            ]
        asked = [Paragraph((self.question,))] if self.question else []
        notes = [Paragraph((note,)) for note in self.notes if note not in self.method_notes]
        blocks += [*asked, *notes] if self.values else [*notes, *asked]
        if self.endings:
            rows: list[Row] = [
                ((x["kind"],), x["amount"], x["time"], (x["meaning"],)) for x in self.endings
            ]
            columns = [stub_column("Final payment"), *map(number_column, ("Amount", "Time"))]
            blocks.append(text_table([*columns, text_column("When")], rows))
        blocks += self.working
        blocks += [Paragraph((note,)) for note in self.method_notes]
        if self.values:
            rule = not_from_rounded(self.rounding) if self.working else self.rounding.statement()
            blocks.append(Paragraph((rule,)))
        sections = (Section("solution", (), tuple(blocks)),)
        return Document(_TITLES.get(self.unknown, "Roots of an equation"), sections)
