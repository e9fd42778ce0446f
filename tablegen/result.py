"""What every command's answer can do: be a document for readers, and data for scripts."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import Any

from tablegen.document import Document


class Result(ABC):
    @abstractmethod
    def document(self) -> Document: ...

    @abstractmethod
    def data(self) -> dict[str, Any]:
        """As `--format json` gives it."""

    @abstractmethod
    def records(self) -> Iterable[Sequence[object]]:
        """As `--format csv` gives it: the heads, and then the rows."""

    def summary(self) -> Document:
        """For a terminal, where the whole document may be too long."""
        return self.document()
