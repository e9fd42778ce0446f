"""The answer to `solve`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from tablegen.arithmetic.rounding import Rounded, Rounding
from tablegen.document import Block, Document, Figure, Paragraph, Row, Section, text_table
from tablegen.result import Result
from tablegen.solving.methods import Method


@dataclass(repr=False)
class Solution(Result):
    """`solutions` is ascending, and empty if there is none; `notes` says why, and what is open."""

    unknown: str
    _rounding: Rounding
    _values: list[Rounded] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    _frequency: str = ""
    _conversions: list[tuple[Rounded, Rounded]] = field(default_factory=list)
    _endings: list[dict[str, str]] = field(default_factory=list)
    _methods: list[Method] = field(default_factory=list)
    _gaps: list[dict[str, str]] = field(default_factory=list)

    @property
    def solutions(self) -> list[Decimal]:
        return [value.decimal() for value in self._values]

    def data(self) -> dict[str, Any]:
        extras = {
            "m": self._frequency,
            "nominal": [str(nominal) for nominal, _ in self._conversions],
            "effective": [str(effective) for _, effective in self._conversions],
            "final_payments": self._endings,
            "methods": [
                {"method": name, "rate": rate or None, "error": error or None}
                for name, rate, error in self._methods
            ],
            "gaps": self._gaps,
        }
        return {
            "unknown": self.unknown,
            "solutions": list(map(str, self._values)),
            "rounding": self._rounding.rule,
            "notes": self.notes,
            **{key: value for key, value in extras.items() if value},
        }

    def records(self) -> Iterator[Sequence[object]]:
        yield [self.unknown, *["nominal", "effective"] * bool(self._conversions)]
        for place, value in enumerate(self._values):
            yield [value, *(self._conversions[place] if self._conversions else ())]

    def document(self) -> Document:
        blocks: list[Block] = []
        for place, value in enumerate(self._values):
            if self.unknown != "rate":
                blocks.append(Paragraph((f"{self.unknown} = ", Figure(str(value)))))
                continue
            words = f"rate = {value} ({value.percent()} a period)"
            if self._conversions:
                nominal, effective = self._conversions[place]
                words += (
                    f"; over {self._frequency} periods, {nominal.percent()} nominal"
                    f" and {effective.percent()} effective"
                )
            blocks.append(Paragraph((words,)))
        blocks += [Paragraph((note,)) for note in self.notes]
        if self._endings:
            rows: list[Row] = [
                ((x["kind"],), x["amount"], x["time"], (x["meaning"],)) for x in self._endings
            ]
            blocks.append(text_table("Final payment|#Amount|#Time|When", rows))
        if self._methods:
            rows = [((name,), rate, error) for name, rate, error in self._methods]
            note = "Error is the method's rate less the true one. Steps go from the starting value."
            blocks.append(text_table("Method|#Rate|#Error", rows, notes=(note,)))
        if self._values:
            blocks.append(Paragraph((self._rounding.statement(),)))
        return Document(f"Solution for {self.unknown}", (Section("solution", (), tuple(blocks)),))
