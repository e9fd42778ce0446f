"""What every command's answer can do: be a document for readers, and data for scripts."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, Literal, Self

from tablegen import libraries
from tablegen.document import Chart, Document
from tablegen.errors import TablegenError, ordinary_errors
from tablegen.files.arguments import path_argument
from tablegen.files.reading import FileId, keeping_inputs
from tablegen.files.writing import write_whole
from tablegen.render.data import csv_lines, json_bytes
from tablegen.render.output import Output, read_title


class Result(ABC):
    """The answer to a command: a document for readers, and data for scripts.

    `print` shows all of it as text. Its `repr` leaves out the middle of large tables, and a
    notebook shows it typeset. `save` writes it in any format.

    Examples
    --------
    >>> import tablegen
    >>> tablegen.table("v^n", rates="25%", terms=1, places=2).data()["cells"][0]["value"]
    '0.80'
    """

    inputs: frozenset[FileId] = frozenset()  # The files it was made from, which `save` keeps.
    _own_title: str | None = None

    def titled(self, title: str | None) -> Self:
        """Put the result under the user's title, and return it. None leaves the usual one."""
        self._own_title = read_title(title)
        return self

    @abstractmethod
    def document(self) -> Document:
        """Return the whole answer for readers, from which every format but CSV and JSON is made."""

    @abstractmethod
    def data(self) -> dict[str, Any]:
        """Return the answer as `--format json` gives it."""

    @abstractmethod
    def records(self) -> Iterable[Sequence[object]]:
        """Return the answer as `--format csv` gives it: the heads, and then the rows."""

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
        format: Literal["text", "html", "tex", "pdf", "csv", "xlsx", "json", "md"] | None = None,
        title: str | None = None,
        paper: str | None = None,
        landscape: bool = False,
        fragment: bool = False,
        live: bool = False,
        templates: str | PathLike[str] | None = None,
    ) -> Path:
        """Write the result to a file, as `-o` does.

        Parameters
        ----------
        path : str or path
            Its ending sets the format: .pdf, .tex, .html, .xlsx, .md, .txt, .csv or .json.
        format : {"text", "html", "tex", "pdf", "csv", "xlsx", "json", "md"}, optional
            The format, whatever the ending.
        title : str, optional
            In place of the result's own title.
        paper : str, optional
            An ISO size, "letter", "legal", or a size such as "85x55mm".
        landscape : bool, default False
            Turn the paper sideways.
        fragment : bool, default False
            Write LaTeX or HTML to put into a document of your own.
        live : bool, default False
            Write a table's workbook with formulas that follow a changed rate or term.
        templates : str or path, optional
            A folder of templates to use in place of the built-in ones.

        Returns
        -------
        pathlib.Path
            The file that was written.

        Raises
        ------
        TablegenError
            If the file cannot be written, or is one that the result was made from.

        Examples
        --------
        >>> import tablegen, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     tablegen.table("a", rates="5%").save(f"{folder}/a.csv").name
        'a.csv'
        """
        file = path_argument("path", path)
        folder = None if templates is None else path_argument("templates", templates)
        name = Output.format_for(format, file, fragment)
        output = Output(name, file, fragment, folder, paper, landscape, title, live)
        with keeping_inputs(self.inputs):
            write_whole(file, self.written(output))
        return file

    def charts(self) -> Iterable[Chart]:
        return [block for block in self.document().blocks() if isinstance(block, Chart)]

    def plot(self) -> "libraries.Figure":
        """Draw the result's charts, one under another.

        Returns
        -------
        matplotlib.figure.Figure

        Raises
        ------
        TablegenError
            If the result has no chart.
        """
        from tablegen.render.charts import plotted

        return plotted(self.charts())

    def summary(self) -> Document:
        """Return the document for a terminal, where the whole of it may be too long."""
        return self.document()

    def _as_text(self, in_full: bool) -> str:
        from tablegen.render.excerpt import excerpt
        from tablegen.render.terminal import as_text

        try:
            document = self.summary().titled(self._own_title)
        except TablegenError as error:
            return f"<too large to show: {error}>"
        return as_text(document if in_full else excerpt(document)).rstrip()

    def __str__(self) -> str:
        return self._as_text(in_full=True)

    def __repr__(self) -> str:
        return self._as_text(in_full=False)

    def _repr_html_(self) -> str | None:
        from tablegen.render.templates import Templates
        from tablegen.render.web import as_html_fragment

        try:
            whole = as_html_fragment(self.summary().titled(self._own_title), Templates())
        except TablegenError:
            return None
        return f'<div style="max-height: 85vh; overflow: auto">{whole}</div>'
