"""The question that `check` answers: which cells of a file's tables are wrong."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path

from tablegen.arithmetic.exact import Exact
from tablegen.document import DECIMAL_MARKS
from tablegen.errata.identify.candidates import lowered
from tablegen.errata.identify.identifier import Claims
from tablegen.errata.result import Errata
from tablegen.errata.stages import check_contents
from tablegen.errors import TablegenError
from tablegen.files.arguments import path_argument
from tablegen.formula.evaluate import Number, as_text, as_texts
from tablegen.formula.lower import EFFECTIVE
from tablegen.question import Question
from tablegen.sheets.conventions import needs_a_mark
from tablegen.sheets.file import read_file
from tablegen.sheets.selection import Selection
from tablegen.sheets.sheet import Contents, Limit
from tablegen.tables.axes import read_value
from tablegen.tables.variables import Variables, read_variables


@dataclass(frozen=True, kw_only=True, eq=False)
class CheckQuestion(Question[Errata]):
    """The arguments of `tablegen.check`."""

    file: str | PathLike[str]
    formula: str | Sequence[str]
    rate: Number | None
    decimal_mark: str | None
    variables: Variables | None
    sheet: str | None
    range: str | None
    title: str | None

    @cached_property
    def _path(self) -> Path:
        return path_argument("file", self.file)

    @cached_property
    def _formulas(self) -> list[str]:
        return as_texts(self.formula)

    @property
    def _name(self) -> str:
        return "standard input" if str(self._path) == "-" else self._path.name

    @cached_property
    def _contents(self) -> Contents:
        return read_file(self._path, self._name, Selection.read(self.sheet, self.range), Limit())

    @cached_property
    def _variables(self) -> dict[str, Sequence[Exact]]:
        return dict(read_variables(self.variables))

    def _names_in_formulas(self) -> set[str]:
        own = tuple(self._variables)
        return {x for formula in self._formulas for x in lowered(formula, EFFECTIVE, own).names}

    def answer(self) -> Errata:
        for variable in self._variables.keys() - self._names_in_formulas():
            raise TablegenError(
                f"no formula uses the variable {variable}; give a --formula that does"
            )
        if self.decimal_mark not in (None, *DECIMAL_MARKS):
            raise TablegenError('the decimal mark must be "." or ","')
        rate = {} if self.rate is None else {"i": (read_value("i", as_text(self.rate)),)}
        claims = Claims(self._formulas, {**self._variables, **rate})
        report = check_contents(self._name, self._contents, self.decimal_mark, claims)
        return Errata(report, self._contents.pdf).titled(self.title)

    def unused(self) -> dict[str, str]:
        unused = {}
        if self._formulas and "i" not in self._names_in_formulas():
            unused["rate"] = "no --formula depends on the rate"
        if self.decimal_mark and not any(map(needs_a_mark, self._contents.sheets)):
            unused["decimal_mark"] = "it is for numbers that are written with a point or a comma"
        return unused
