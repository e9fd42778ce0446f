"""The types in the public functions' signatures.

Those that are defined elsewhere are imported only when they are asked for, as by
`typing.get_type_hints`, so that `import tablegen` stays light.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Literal

RoundingRule = Literal["half-up", "half-even", "down", "up"]
Language = Literal["en", "de", "es", "fr"]
DecimalMark = Literal[".", ","]
Grouping = Literal["", " ", ",", ".", "'"]
LayoutName = Literal["by-rate", "by-formula", "long"]
DateOrder = Literal["day-first", "month-first", "year-first"]
CHOICES = ("RoundingRule", "Language", "DecimalMark", "Grouping", "LayoutName", "DateOrder")

_HOMES = {
    "Decimal": "decimal",
    "date": "datetime",
    "Path": "pathlib",
    "Number": "tablegen.formula.evaluate",
    "Values": "tablegen.tables.axes",
    "Variables": "tablegen.tables.variables",
    "ByPeriod": "tablegen.loans.question",
    "Audit": "tablegen.auditing.audit",
    "Errata": "tablegen.errata.result",
    "InterestTable": "tablegen.tables.interest_table",
    "Proof": "tablegen.auditing.proof_result",
    "Result": "tablegen.render.result",
    "Schedule": "tablegen.loans.schedule",
    "Solution": "tablegen.solving.solution",
    "WorkedValue": "tablegen.solving.worked_value",
}

if TYPE_CHECKING:
    from datetime import date as date
    from decimal import Decimal as Decimal
    from pathlib import Path as Path

    from tablegen.auditing.audit import Audit as Audit
    from tablegen.auditing.proof_result import Proof as Proof
    from tablegen.errata.result import Errata as Errata
    from tablegen.formula.evaluate import Number as Number
    from tablegen.loans.question import ByPeriod as ByPeriod
    from tablegen.loans.schedule import Schedule as Schedule
    from tablegen.render.result import Result as Result
    from tablegen.solving.solution import Solution as Solution
    from tablegen.solving.worked_value import WorkedValue as WorkedValue
    from tablegen.tables.axes import Values as Values
    from tablegen.tables.interest_table import InterestTable as InterestTable
    from tablegen.tables.variables import Variables as Variables
else:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(name)
        return getattr(import_module(_HOMES[name]), name)
