"""The checks that every public function makes of its keywords."""

from __future__ import annotations

from functools import wraps
from numbers import Integral
from typing import TYPE_CHECKING, Any, ParamSpec, TypeVar

from tablegen.api import hints
from tablegen.errors import TablegenError, ordinary_errors, quoted
from tablegen.files.arguments import text_argument
from tablegen.files.reading import keeping_inputs

if TYPE_CHECKING:
    from collections.abc import Callable

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")
_FLAGS = {"True": True, "1": True, "1.0": True} | dict.fromkeys(
    ("False", "0", "0.0", "None"), False
)


def public(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """Make a function's bad input a TablegenError: keywords of the wrong type, or too large a job.

    The annotations say which keywords are text, flags and counts. Numbers are checked when read.
    """

    @wraps(function)
    def checked(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Returned:
        for name, value in keywords.items():
            keywords[name] = _typed(name, value, function.__annotations__.get(name))
        with ordinary_errors(), keeping_inputs() as inputs:
            answer = function(*arguments, **keywords)
        if hasattr(answer, "inputs"):  # So that saving it cannot replace a file that it came from.
            answer.inputs = frozenset(inputs)
        return answer

    return checked


def _typed(name: str, value: Any, annotation: object) -> object:
    kind, _, none = str(annotation).partition(" | ")
    is_choice = kind.startswith("hints.") and kind.removeprefix("hints.") in hints.CHOICES
    is_text = (kind == "str" or is_choice) and (not none or (none == "None" and value is not None))
    if is_text and name != "title":  # A title may be a year, and is checked where it is set.
        return text_argument(name, value)
    if annotation == "bool":
        if str(value) not in _FLAGS:
            raise TablegenError(f"{name} must be True or False, not {quoted(value)}")
        return _FLAGS[str(value)]
    is_count = isinstance(value, Integral) and not isinstance(value, bool)
    return int(value) if annotation == "int | None" and is_count else value
