"""What every command's answer can do: be a document for readers, and data for scripts."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import Any

from tablegen.document import Document
from tablegen.errors import TablegenError


class Shown(ABC):
    """Prints as text, and is typeset in a notebook. Renderers load only when that happens."""

    @abstractmethod
    def document(self) -> Document: ...

    def summary(self) -> Document:
        """For a terminal, where the whole document may be too long."""
        return self.document()

    def __repr__(self) -> str:
        from tablegen.render.terminal import as_text

        try:
            return as_text(self.summary()).rstrip()
        except TablegenError as error:
            return f"<too large to show: {error}>"

    def _repr_html_(self) -> str | None:
        from tablegen.render.web import as_notebook_html

        try:
            return as_notebook_html(self.summary())
        except TablegenError:
            return None


class Result(Shown):
    @abstractmethod
    def data(self) -> dict[str, Any]:
        """As `--format json` gives it."""

    @abstractmethod
    def records(self) -> Iterable[Sequence[object]]:
        """As `--format csv` gives it: the heads, and then the rows."""
