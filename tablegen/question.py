"""What a user asks of a command, as one frozen record that names the options it does not use."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import Field, dataclass, fields
from typing import Any, Generic, Self, TypeVar

from tablegen.errors import warn

Answer_co = TypeVar("Answer_co", covariant=True)
_OPTIONS = {"variables": "--with", "formulas": "--no-formulas", "report": "--no-report"}


@dataclass(frozen=True, kw_only=True, eq=False)
class Question(ABC, Generic[Answer_co]):
    """A command's options, each under its name in Python. Each command has a subclass.

    A field counts as given unless it is None, False, empty or equal to its default. So a field
    needs a default only where the public function's own is something else, such as "effective".
    """

    @classmethod
    def of(cls, arguments: Mapping[str, Any]) -> Self:
        """Make the record from a public function's arguments, which `locals()` gives."""
        return cls(**{field.name: arguments[field.name] for field in fields(cls)})

    @abstractmethod
    def answer(self) -> Answer_co:
        """Work out the answer, or raise TablegenError if the options do not make a question."""

    @abstractmethod
    def unused(self) -> Mapping[str, str]:
        """Return the fields on which the answer does not depend, each with what would use it.

        It does not matter whether they were given. One of the user's variables is "variables g".
        """

    def ask(self) -> Answer_co:
        """Return the answer, with a note on each option that was given and is not used."""
        answer = self.answer()
        given = {x.name for x in fields(self) if _is_given(getattr(self, x.name), x)}
        for name, cure in self.unused().items():
            if name.split()[0] in given:
                note_unused(name, cure)
        return answer


def note_unused(name: str, cure: str) -> None:
    """Tell the user that the option for a field, such as "table_step", had no effect."""
    field, _, item = name.partition(" ")
    option = _OPTIONS.get(field, f"--{field.replace('_', '-')}")
    warn(f"{f'{option} {item}'.strip()} is not used: {cure}.")


def _is_given(value: object, field: Field[Any]) -> bool:
    if isinstance(field.default, str | bool):
        return not isinstance(value, str | bool) or value != field.default
    is_empty = isinstance(value, str | tuple | list | dict) and not value
    return not (value is None or value is False or is_empty)
