"""The answer to `check`."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from tablegen.arithmetic.exact import Exact, exact_text
from tablegen.document import Document
from tablegen.errata.blocks import Block
from tablegen.errata.judge import FLOAT_DIGITS, Column
from tablegen.formula.lower import AXES, EFFECTIVE
from tablegen.result import Result

_FIELDS = ("row", "column", "formula", *AXES, "printed", "correct", "cause", "severity", "sheet")
_RULE_WORDS = {"down": "truncated", "up": "rounded up"}


class Place(NamedTuple):
    sheet: str
    row: int
    column: int
    text: str


class Finding(NamedTuple):
    place: Place
    formula: str
    where: dict[str, str]
    correct: str | None
    cause: str
    severity: str
    order: tuple[int, int, int]
    in_percent: bool = False


@dataclass
class Conclusion:
    """What the columns of one formula were taken to be."""

    cells: int = 0
    values: dict[str, set[Exact]] = field(default_factory=dict)
    places: set[int] = field(default_factory=set)
    remarks: dict[str, None] = field(default_factory=dict)

    def add(self, column: Column, doubles: bool) -> None:
        reading, names = column.fit.reading, column.fit.expr.names
        self.cells += len(column.cells)
        self.places |= {max(cell.places, 0) for cell in column.cells}
        for name in names:
            self.values.setdefault(name, set()).update(x.where[name] for x in column.cells)
        remarks = {
            "rate found from the numbers": column.solved,
            "m is from a title or the numbers": reading.m is not None and "m" in names,
            f"rates are quoted as {reading.kind}": reading.kind != EFFECTIVE,
            f"unrounded values, held to {FLOAT_DIGITS} digits": doubles,
        }
        self.remarks |= {text: None for text, applies in remarks.items() if applies}

    def grid(self) -> dict[str, list[str]]:
        return {x: list(map(exact_text, sorted(self.values[x]))) for x in AXES if x in self.values}


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


class Errata(Result):
    """`findings`, `formulas`, `rounding` and `cells` are as in the JSON."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._findings: list[Finding] = []
        self._conclusions: dict[str, Conclusion] = {}
        self._rules: list[tuple[str, int]] = []  # For each sheet, with its count of cells.
        self._unreadable: list[Place] = []
        self._unchecked: list[tuple[Place, int]] = []
        self._skipped: list[Place] = []
        self._blocks: list[Block] = []

    @property
    def cells(self) -> int:
        return sum(count for _, count in self._rules)

    @property
    def formulas(self) -> list[str]:
        return list(self._conclusions)

    @property
    def rounding(self) -> str | None:
        """The rule of most cells. Each sheet of a workbook is held to its own."""
        tally: Counter[str] = Counter()
        for rule, count in self._rules:
            tally[rule] += count
        return tally.most_common(1)[0][0] if tally else None

    @property
    def findings(self) -> list[dict[str, Any]]:
        _, *rows = self.records()
        return [dict(zip(_FIELDS, row, strict=True)) for row in rows]

    @property
    def clean(self) -> bool:
        return self.cells > 0 and not (self._findings or self._unreadable or self._unchecked)

    @property
    def verdict(self) -> str:
        tally = Counter(x.severity for x in self._findings)
        problems = {
            "error": tally["error"],
            "last-digit difference": tally["last-digit"],
            "unreadable cell": len(self._unreadable),
            "unchecked column": len(self._unchecked),
        }
        found = ", ".join(counted(count, noun) for noun, count in problems.items() if count)
        rules = dict.fromkeys(_RULE_WORDS.get(x, f"rounded {x}") for x, _ in self._rules)
        manner = f" The table is {' in places and '.join(rules)}." if rules else ""
        outcome = found or ("all are right" if self.cells else "nothing could be checked")
        left = f" Left out: {counted(len(self._skipped), 'cell')}." * bool(self._skipped)
        return f"{counted(self.cells, 'cell')} checked: {outcome}.{manner}{left}"

    def records(self) -> Iterator[Sequence[object]]:
        yield _FIELDS
        for x in self._findings:
            sheet, row, column, text = x.place
            where = [x.where.get(name) for name in AXES]
            yield (
                row,
                column,
                x.formula,
                *where,
                str(text),
                x.correct,
                x.cause,
                x.severity,
                sheet or None,
            )

    def data(self) -> dict[str, Any]:
        def located(place: Place, key: str) -> dict[str, object]:
            return {
                "sheet": place.sheet or None,
                "row": place.row,
                "column": place.column,
                key: place.text,
            }

        return {
            "cells": self.cells,
            "rounding": self.rounding,
            "formulas": self.formulas,
            "findings": self.findings,
            "unchecked": [{**located(x, "head"), "cells": count} for x, count in self._unchecked],
            "unreadable": [located(x, "printed") for x in self._unreadable],
            "skipped": [located(x, "printed") for x in self._skipped],
            "conclusions": [
                {
                    "formula": formula,
                    "cells": x.cells,
                    "places": sorted(x.places),
                    **x.grid(),
                    "remarks": list(x.remarks),
                }
                for formula, x in self._conclusions.items()
            ],
            "verdict": self.verdict,
        }

    def document(self) -> Document:
        from tablegen.errata.errata_pages import errata_document

        return errata_document(self, whole=True)

    def summary(self) -> Document:
        from tablegen.errata.errata_pages import errata_document

        return errata_document(self, whole=False)
