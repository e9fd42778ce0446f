"""The answer to `eval` as a document."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

from tablegen.arithmetic.exact import Exact, exact_text, percent_text
from tablegen.arithmetic.expression import Expr, variable
from tablegen.arithmetic.rounding import Rounding
from tablegen.document import Block, Document, Math, Paragraph, Section, joined
from tablegen.formula.evaluate import Percent, evaluate, lower_with
from tablegen.formula.lower import RateKind
from tablegen.formula.parse import Node, parse
from tablegen.render.result import Result
from tablegen.solving.working import Working, inline, not_from_rounded, numeral, tree


def _counted(count: Exact, noun: str) -> str:
    return f"{exact_text(count)} {noun}{'' if count == 1 else 's'}"


def _quoted_as(kind: RateKind) -> str:
    if kind.convention == "effective":
        return "effective"
    if kind.convention == "force" or kind.frequency == math.inf:
        return "as a force of interest"
    name = "nominal" if kind.convention == "nominal" else "of discount"
    return f"{name}, convertible {_counted(kind.frequency or 1, 'time')} a period"


class WorkedValue(Result):
    """The answer to `tablegen.evaluate` with `show_work=True`: a value and the steps to it.

    Attributes
    ----------
    value : Decimal
        The exact value, rounded once.
    show_work : bool
        Whether the document has the steps.

    Examples
    --------
    >>> import tablegen
    >>> worked = tablegen.evaluate("100*v", rate="25%", places=2, show_work=True)
    >>> worked.value, worked.data()["steps"][0]["formula"]
    (Decimal('80.00'), '1/(1+i)')
    """

    def __init__(
        self, source: str, rounding: Rounding, cell: Mapping[str, Exact], kind: RateKind
    ) -> None:
        self._result = evaluate(source, rounding, cell, kind)
        self._formula, self._rounding, self._kind = parse(source), rounding, kind
        used = lower_with(self._formula, kind, cell).names
        self._cell = {name: x for name, x in cell.items() if name in used}
        self._working = Working(self._result, rounding.rule, cell)
        self.value, self.show_work = self._result.decimal(), True

    @cached_property
    def _steps(self) -> list[Block]:
        if not self.show_work:
            return []
        names: dict[str, Expr] = {name: variable(name) for name in self._working.cell}
        if "i" in self._cell and self._kind.convention != "effective":
            rate = self._kind.rate()
            often = "" if rate.convention == "force" else ", m"
            conversion = tree(f"{rate.convention}(rate{often})")
            self._working.numbers(conversion, {"rate": rate.quoted, "m": rate.frequency})
            names["i"] = rate.effective
        formula = self._formula.tree
        return self._working.conclusion(formula, formula, names, self._result)

    def _given(self, name: str) -> Math:
        is_rate = name == "i" or isinstance(self._cell[name], Percent)
        symbol = tree(self._kind.symbol()) if name == "i" else Node("name", name)
        return self._working.given(symbol, variable(name), is_rate)

    def _units(self) -> list[Paragraph]:
        """Say in words what the rate, the term and the frequency count."""
        cell, clauses = self._cell, []
        if "i" in cell:
            kind = self._kind._replace(frequency=self._kind.frequency or cell.get("m"))
            clauses.append(f"the rate is {percent_text(cell['i'])} a period, {_quoted_as(kind)}")
        if "n" in cell:
            count = "endless" if cell["n"] == math.inf else _counted(cell["n"], "period")
            clauses.append(f"the term is {count}")
        if "m" in cell and cell["m"] != math.inf:
            clauses.append(f"each period has {_counted(cell['m'], 'part')}")
        return [Paragraph((f"Here {'; '.join(clauses)}.",))] if clauses else []

    def document(self) -> Document:
        givens = joined(", ", [(self._given(name),) for name in self._cell])
        answer = inline(self._formula.tree, numeral(self._result))._replace(whole=False)
        opening = Paragraph((answer, *((", where ", *givens) if givens else ()), "."))
        note = not_from_rounded(self._rounding) if self.show_work else self._rounding.statement()
        blocks = (opening, *self._units(), *self._steps, Paragraph((note,)))
        title = "Worked answer" if self.show_work else "Value"
        return Document(title, (Section("working", (), blocks),), "article")

    def data(self) -> dict[str, Any]:
        data: dict[str, Any] = {
            "formula": self._formula.source,
            "value": str(self._result),
            "rounding": self._rounding.rule,
        }
        if self._steps:
            data["steps"] = [step.data() for step in self._working.steps.values()]
        return data

    def records(self) -> Iterator[Sequence[object]]:
        yield ("formula", "value")
        if self._steps:
            steps = (step.data() for step in self._working.steps.values())
            yield from ((step["symbol"], step["value"]) for step in steps)
        yield (self._formula.source, str(self._result))
