"""The question that `eval` answers: the value of a formula, at one point or row by row."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, Any

from tablegen.arithmetic.rounding import Rounding
from tablegen.errors import TablegenError, without_notes
from tablegen.formula.evaluate import Number, as_text, evaluate, is_collection, lower_with
from tablegen.formula.parse import parse
from tablegen.formula.unused import unused_inputs
from tablegen.question import Question
from tablegen.tables.axes import read_rate_kind
from tablegen.tables.variables import read_single, variable_names

if TYPE_CHECKING:
    import pandas as pd

    from tablegen.solving.worked_value import WorkedValue


@dataclass(frozen=True, kw_only=True, eq=False)
class ValueQuestion(Question["Decimal | pd.Series[Any] | WorkedValue"]):
    """The arguments of `tablegen.evaluate`."""

    formula: Number
    rate: object
    n: object
    m: object
    variables: Mapping[str, object] | None
    rate_kind: str = "effective"
    places: int | None
    digits: int | None
    rounding: str
    show_work: bool
    title: str | None

    @cached_property
    def _inputs(self) -> dict[str, object]:
        """What was given for i, n, m and the user's variables, by their names in a formula."""
        variable_names(self.variables)
        usual = {"i": self.rate, "n": self.n, "m": self.m}
        return {k: x for k, x in usual.items() if x is not None} | dict(self.variables or {})

    def answer(self) -> "Decimal | pd.Series[Any] | WorkedValue":
        columns = {name: x for name, x in self._inputs.items() if is_collection(x)}
        cell = {
            name: read_single(name, as_text(x))
            for name, x in self._inputs.items()
            if name not in columns
        }
        rule = Rounding.requested(self.places, self.digits, self.rounding)
        source, kind = as_text(self.formula), read_rate_kind(self.rate_kind)
        if self.show_work:
            from tablegen.solving.worked_value import WorkedValue

            if columns:
                raise TablegenError("show_work is for one value; give single numbers, not columns")
            return WorkedValue(source, rule, cell, kind).titled(self.title)
        if not columns:
            return evaluate(source, rule, cell, kind).decimal()
        from tablegen.tables.rows import evaluate_rows

        return evaluate_rows(source, rule, kind, cell, columns)

    def unused(self) -> dict[str, str]:
        formula = parse(as_text(self.formula))
        with without_notes():
            used = lower_with(formula, read_rate_kind(self.rate_kind), self._inputs).names
        unused = unused_inputs([formula], used, self.variables or (), ("rate", "n", "m"))
        if not self.show_work:
            unused["title"] = "a bare number has none; show_work=True gives a document"
        return unused
