"""Where an answer goes, and a document in any of the formats for readers."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from tablegen import limits
from tablegen.errors import TablegenError, quoted, suggestion
from tablegen.files.arguments import text_argument
from tablegen.files.writing import write_whole
from tablegen.render.paper import read_paper

if TYPE_CHECKING:
    from tablegen.document import Document

FORMATS = ("text", "html", "tex", "pdf", "csv", "xlsx", "json", "md")
NOT_A_WORKBOOK = "--live is for one workbook; add -o FILE.xlsx, or leave it out"
_ENDINGS = {"txt": "text", "htm": "html", "markdown": "md"}


def read_title(title: object) -> str | None:
    """A user's title, on one line. A year may be given as a number."""
    if title is None:
        return None
    text = str(title) if isinstance(title, int | float) else text_argument("title", title)
    return limits.one_line("title", text)


@dataclass(frozen=True)
class Output:
    format: str = "text"
    path: Path | None = None
    fragment: bool = False
    templates: Path | None = None
    paper: str | None = None  # This and the next two, where set, overrule the document's own.
    landscape: bool = False
    title: str | None = None
    live: bool = False

    def __post_init__(self) -> None:
        if self.paper is not None:
            read_paper(self.paper)
        read_title(self.title)
        if self.live and self.format != "xlsx":
            raise TablegenError(NOT_A_WORKBOOK)

    @staticmethod
    def names_a_file(path: Path) -> bool:
        """Whether the ending is that of a format. A folder that exists is still a folder."""
        return path.suffix.lower()[1:] in (*FORMATS, *_ENDINGS) and not path.is_dir()

    @staticmethod
    def format_for(given: str | None, path: Path | None, fragment: bool = False) -> str:
        ending = path.suffix.lower()[1:] if path else ""
        name = given or _ENDINGS.get(ending, ending) or ("tex" if fragment else "text")
        if text_argument("format", name) not in FORMATS:
            raise TablegenError(
                f"{quoted(name)} is not a format. {suggestion(name, FORMATS)}"
                " Give --format, or change the file's ending."
            )
        if fragment and name not in ("tex", "html"):
            raise TablegenError(
                "--fragment is for LaTeX or HTML; add --format tex or --format html, or leave it out"
            )
        return name

    def of_document(self, document: "Document") -> bytes:
        own = document.style
        style = replace(
            own, paper=self.paper or own.paper, landscape=self.landscape or own.landscape
        )
        document = replace(document, style=style).titled(read_title(self.title))
        if self.format in ("text", "md"):
            from tablegen.render.terminal import as_markdown, as_text

            return (as_text if self.format == "text" else as_markdown)(document).encode()
        from tablegen.render import printing, web, workbook
        from tablegen.render.templates import Templates

        if self.format == "xlsx":
            return workbook.as_xlsx(document)
        templates = Templates(self.templates)
        if self.format == "html":
            as_html = web.as_html_fragment if self.fragment else web.as_html
            return as_html(document, templates).encode()
        if self.format == "pdf":
            return printing.as_pdf(document, templates)
        stem = self.path.stem if self.path else ""
        source, charts = printing.as_latex(document, templates, stem, self.fragment)
        for name, chart in charts.items():
            write_whole((self.path or Path()).with_name(name), [chart])
        return source.encode()
