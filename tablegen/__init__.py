"""Compound-interest tables in which every number is the exact value, rounded once.

>>> import tablegen
>>> tablegen.evaluate("(1+15%)^2", places=3)
Decimal('1.323')

A number may be a str, int, Decimal or Fraction; a float means its shortest decimal. Bad input raises
TablegenError, and a note on a doubtful or unused argument is a TablegenWarning.

The names here are the whole public interface. The submodules are private.
"""

from typing import TYPE_CHECKING

from tablegen.api import hints as _hints
from tablegen.api.auditing import audit, prove
from tablegen.api.errata import check
from tablegen.api.loans import schedule
from tablegen.api.site import build
from tablegen.api.solving import solve
from tablegen.api.tables import table
from tablegen.api.values import evaluate
from tablegen.errors import TablegenError, TablegenWarning
from tablegen.version import __version__

if TYPE_CHECKING:
    from tablegen.api.hints import (
        Audit,
        Errata,
        InterestTable,
        Proof,
        Result,
        Schedule,
        Solution,
        WorkedValue,
    )
else:

    def __getattr__(name: str) -> type:
        """Import a result's class when it is first asked for, so that this module stays light."""
        if name not in __all__:
            raise AttributeError(f"module 'tablegen' has no attribute {name!r}")
        return getattr(_hints, name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


__all__ = [
    "Audit",
    "Errata",
    "InterestTable",
    "Proof",
    "Result",
    "Schedule",
    "Solution",
    "TablegenError",
    "TablegenWarning",
    "WorkedValue",
    "__version__",
    "audit",
    "build",
    "check",
    "evaluate",
    "prove",
    "schedule",
    "solve",
    "table",
]
