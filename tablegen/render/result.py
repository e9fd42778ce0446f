"""What every command's answer can do: be a document for readers, and data for scripts."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from tablegen.document import Chart, Document
from tablegen.errors import TablegenError, ordinary_errors
from tablegen.files.arguments import path_argument
from tablegen.files.reading import FileId, keeping_inputs
from tablegen.files.writing import write_whole
from tablegen.render.data import csv_lines, json_bytes
from tablegen.render.output import Output, read_title

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Result(ABC):
    """Prints as text, and is typeset in a notebook. Renderers load only when that happens."""

    inputs: frozenset[FileId] = frozenset()  # The files it was made from, which `save` keeps.
    _own_title: str | None = None

    def titled(self, title: str | None) -> Self:
        """Put the result under the user's title, and return it. None leaves the usual one."""
        self._own_title = read_title(title)
        return self

    @abstractmethod
    def document(self) -> Document: ...

    @abstractmethod
    def data(self) -> dict[str, Any]:
        """As `--format json` gives it."""

    @abstractmethod
    def records(self) -> Iterable[Sequence[object]]:
        """As `--format csv` gives it: the heads, and then the rows."""

    def json_chunks(self) -> Iterable[bytes]:
        return [json_bytes(self.data())]

    def csv_chunks(self) -> Iterable[bytes]:
        return csv_lines(self.records())

    def written(self, output: Output) -> Iterable[bytes]:
        if output.format == "json":
            return self.json_chunks()
        if output.format == "csv":
            return self.csv_chunks()
        return [output.of_document(self.document_for(output).titled(self._own_title))]

    def document_for(self, output: Output) -> Document:
        if output.live:
            raise TablegenError("only a table or a book can be live; leave out live")
        return self.summary() if output.format in ("text", "md") else self.document()

    @ordinary_errors()
    def save(
        self,
        path: str | PathLike[str],
        *,
        format: str | None = None,
        title: str | None = None,
        paper: str | None = None,
        landscape: bool = False,
        fragment: bool = False,
        live: bool = False,
        templates: str | PathLike[str] | None = None,
    ) -> Path:
        """Write the file as `-o` does, in the format of its ending. Returns its path."""
        file = path_argument("path", path)
        folder = None if templates is None else path_argument("templates", templates)
        name = Output.format_for(format, file, fragment)
        output = Output(name, file, fragment, folder, paper, landscape, title, live)
        with keeping_inputs(self.inputs):
            write_whole(file, self.written(output))
        return file

    def charts(self) -> Iterable[Chart]:
        return [block for block in self.document().blocks() if isinstance(block, Chart)]

    def plot(self) -> "Figure":
        """The result's charts, one under another, as a matplotlib figure."""
        from tablegen.render.charts import plotted

        return plotted(self.charts())

    def summary(self) -> Document:
        """For a terminal, where the whole document may be too long."""
        return self.document()

    def __repr__(self) -> str:
        from tablegen.render.terminal import as_text

        try:
            return as_text(self.summary().titled(self._own_title)).rstrip()
        except TablegenError as error:
            return f"<too large to show: {error}>"

    def _repr_html_(self) -> str | None:
        from tablegen.render.templates import Templates
        from tablegen.render.web import as_html_fragment

        try:
            return as_html_fragment(self.summary().titled(self._own_title), Templates())
        except TablegenError:
            return None
