"""A document's blocks as HTML, and a whole document as one page that needs no other file."""

from base64 import b64encode
from collections.abc import Iterator
from typing import NamedTuple

from markupsafe import Markup

from tablegen.document import Chart, Document, Section, Style, Table, Text, block_kind, plain
from tablegen.render.charts import drawn
from tablegen.render.figures import by_column, group_starts, is_figures, padding, spanners
from tablegen.render.font import math_font
from tablegen.render.markup import Html
from tablegen.render.measure import text_ems
from tablegen.render.templates import Templates
from tablegen.render.translations import Words

_ROOMY_EMS = 66  # A wider table scrolls in a frame of its own, even on a large screen.


class RowView(NamedTuple):
    anchor: str
    gap: bool
    cells: tuple[tuple[Markup, float], ...]


def row_anchor(axis: str, key: str) -> str:
    """'n-10' for a term and 'i-4.5' for a rate."""
    axis = axis or ("i" if key.endswith("%") else "n")
    return f"{axis}-{key.rstrip('%').replace('/', '_')}"


def data_address(content: bytes, kind: str) -> str:
    return f"data:{kind};base64,{b64encode(content).decode()}"


class PageWriter:
    """What the HTML templates call. One writer serves one page, and keeps its anchors distinct."""

    spanners = staticmethod(spanners)
    is_figures = staticmethod(is_figures)
    plain = staticmethod(plain)
    kind = staticmethod(block_kind)

    def __init__(self, style: Style) -> None:
        self.style, self.html, self.words = style, Html(style), Words(style)
        self.anchors: dict[str, int] = {}
        self.tables = 0

    def __call__(self, text: Text | str) -> Markup:
        return Markup(self.html(text))

    def chart(self, chart: Chart) -> str:
        return data_address(drawn(chart, "svg"), "image/svg+xml")

    def name(self, table: Table) -> str:
        self.tables += 1
        return f"{self.words('table')} {self.tables}: {plain(table.caption)}".rstrip(": ")

    def is_wide(self, table: Table) -> bool:
        widths = [
            max(text_ems(x, self.style) for x in (column.head, *cells)) if is_figures(column) else 9
            for column, cells in zip(table.columns, by_column(table), strict=True)
        ]
        return sum(widths) * 1.1 + 1.3 * len(widths) + 12 * bool(table.panel) > _ROOMY_EMS

    def column_kinds(self, table: Table) -> list[tuple[bool, bool]]:
        """Whether each column is a stub, and whether it holds figures."""
        return [(column.is_stub, is_figures(column)) for column in table.columns]

    def rows(self, table: Table) -> Iterator[RowView]:
        columns = []
        for column, cells in zip(table.columns, by_column(table), strict=True):
            pads = padding(column, cells)
            texts = [Markup(self.html.cell(cell, column)) for cell in cells]
            columns.append(list(zip(texts, pads, strict=True)))
        keyed = [column.kind for column in table.columns if column.is_stub] == ["key"]
        for row, gap, cells_shown in zip(
            table.rows, group_starts(table), zip(*columns, strict=True), strict=True
        ):
            key = row[0] if keyed and table.grouped else ""
            anchor = (
                self._distinct(row_anchor(table.down, key)) if key and isinstance(key, str) else ""
            )
            yield RowView(anchor, gap, cells_shown)

    def _distinct(self, anchor: str) -> str:
        self.anchors[anchor] = copies = self.anchors.get(anchor, 0) + 1
        return anchor if copies == 1 else f"t{copies}-{anchor}"


def style_sheet(templates: Templates, font_address: str, names: str = "tables.css page.css") -> str:
    sheets = "\n".join(templates.text(f"html/{name}") for name in names.split())
    return sheets.replace("math.woff", font_address)


def inline(sheet: str) -> Markup:
    """CSS that cannot close the element that it is put in."""
    return Markup(sheet.replace("</", r"<\/"))


def _inline_style(templates: Templates, names: str) -> Markup:
    return inline(style_sheet(templates, data_address(math_font(), "font/woff"), names))


def outline(document: Document) -> list[Section]:
    """The sections worth a list of contents at the top of a long page."""
    titled = [section for section in document.sections if section.title]
    return titled if len(titled) > 3 and document.contents else []


def as_html(document: Document, templates: Templates) -> str:
    return templates.render(
        "html/single.html",
        document=document,
        outline=outline(document),
        html=PageWriter(document.style),
        style=_inline_style(templates, "tables.css page.css"),
        script=Markup(templates.text("html/tables.js")),
    )


def as_notebook_html(document: Document) -> str:
    templates = Templates()
    return templates.render(
        "html/notebook.html",
        document=document,
        html=PageWriter(document.style),
        style=_inline_style(templates, "tables.css"),
    )
