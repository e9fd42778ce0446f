"""A document's blocks as HTML, as one page that needs no other file, or as part of another's page."""

import re
from base64 import b64encode
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from markupsafe import Markup

from tablegen.document import (
    Chart,
    Document,
    Math,
    Passage,
    Section,
    Style,
    Table,
    Text,
    block_kind,
    plain,
)
from tablegen.render.charts import drawn
from tablegen.render.figures import by_column, group_starts, is_figures, padding, spanners
from tablegen.render.font import math_font
from tablegen.render.handout import is_only_tables
from tablegen.render.markup import Html
from tablegen.render.measure import text_ems
from tablegen.render.page_layout import BROWSER_EMS, BrowserPrint, for_browser_print
from tablegen.render.templates import Templates
from tablegen.render.translations import Words

_ROOMY_EMS = 66  # A wider table scrolls in a frame of its own, even on a large screen.
_PAGE_SHEETS = ("tables.css", "screen.css", "page.css", "print.css")
_FRAGMENT_SHEETS = ("tables.css", "print.css")
# What a page's own Markdown or template language might act on, if it stood in a user's text.
_HOSTS_SIGNS = re.compile(r"[\\`*_$\[\]{}@~^|]")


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


def _longest(cells: Sequence[str | Text]) -> str | Text:
    return max(cells, key=lambda cell: len(plain(cell)), default="")


class _PageHtml(Html):
    """A browser cannot break a formula, so a long one says how wide it is, and is shrunk to print."""

    def math(self, math: Math) -> str:
        ems = text_ems((math,), self.style)
        size = f' style="--ems:{ems * 1.2:.0f}"' if ems > BROWSER_EMS / 2 else ""
        return super().math(math).replace(">", f"{size}>", 1)


class _FragmentHtml(_PageHtml):
    def words(self, text: str) -> str:
        return _HOSTS_SIGNS.sub(lambda sign: f"&#{ord(sign[0])};", super().words(text))


class PageWriter:
    """What the HTML templates call. One writer serves one page, and keeps its anchors distinct.

    A `fragment` is part of someone else's page, so it has no anchors.
    """

    spanners = staticmethod(spanners)
    is_figures = staticmethod(is_figures)
    plain = staticmethod(plain)
    kind = staticmethod(block_kind)

    def __init__(self, style: Style, fragment: bool = False) -> None:
        self.style, self.words, self.fragment = style, Words(style), fragment
        self.html = (_FragmentHtml if fragment else _PageHtml)(style)
        self.anchors: dict[str, int] = {}
        self.tables = 0

    def __call__(self, text: Text | str | Passage) -> Markup:
        return Markup(self.html(text))

    def chart(self, chart: Chart) -> str:
        return data_address(drawn(chart, "svg"), "image/svg+xml")

    def name(self, table: Table) -> str:
        self.tables += 1
        return f"{self.words('table')} {self.tables}: {plain(table.caption)}".rstrip(": ")

    def is_wide(self, table: Table) -> bool:
        widths = [
            max(text_ems(x, self.style) for x in (column.head, _longest(cells)))
            if is_figures(column)
            else 9
            for column, cells in zip(table.columns, by_column(table), strict=True)
        ]
        return sum(widths) * 1.1 + 1.3 * len(widths) + 12 * bool(table.panel) > _ROOMY_EMS

    def printed(self, table: Table) -> BrowserPrint:
        return for_browser_print(table, self.style)

    def column_kinds(self, table: Table) -> list[tuple[bool, bool]]:
        """Whether each column is a stub, and whether it holds figures."""
        return [(column.is_stub, is_figures(column)) for column in table.columns]

    def rows(self, table: Table, anchored: bool = True) -> Iterator[RowView]:
        columns = []
        for column, cells in zip(table.columns, by_column(table), strict=True):
            pads = padding(column, cells)
            texts = [Markup(self.html.cell(cell, column)) for cell in cells]
            columns.append(list(zip(texts, pads, strict=True)))
        keyed = [column.kind for column in table.columns if column.is_stub] == ["key"]
        keyed = keyed and anchored and not self.fragment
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


def style_sheet(
    templates: Templates, font_address: str, names: Sequence[str] = _PAGE_SHEETS
) -> str:
    sheets = "\n".join(templates.text(f"html/{name}") for name in names)
    return sheets.replace("math.woff", font_address)


def inline(sheet: str) -> Markup:
    """CSS that cannot close the element that it is put in."""
    return Markup(sheet.replace("</", r"<\/"))


def _inline_style(templates: Templates, names: Sequence[str]) -> Markup:
    return inline(style_sheet(templates, data_address(math_font(), "font/woff"), names))


def outline(document: Document) -> list[Section]:
    """The sections worth a list of contents at the top of a long page."""
    titled = [section for section in document.sections if section.title]
    return titled if len(titled) > 3 and document.contents else []


def as_html(document: Document, templates: Templates) -> str:
    tables = document.tables()
    return templates.render(
        "html/single.html",
        document=document,
        outline=outline(document),
        html=PageWriter(document.style),
        style=_inline_style(templates, _PAGE_SHEETS),
        handout_rows=len(tables[0].rows) if is_only_tables(document) and len(tables) == 1 else 0,
        script=Markup(templates.text("html/tables.js")),
    )


def as_html_fragment(document: Document, templates: Templates) -> str:
    """Return one element for another site's page, or a notebook's cell, with its styles inside it.

    No line is blank or indented, so that Markdown passes it through whole.
    """
    style = re.sub(r"/\*.*?\*/", "", _inline_style(templates, _FRAGMENT_SHEETS), flags=re.DOTALL)
    html = PageWriter(document.style, fragment=True)
    whole = templates.render(
        "html/fragment.html", document=document, html=html, style=Markup(style)
    )
    return "".join(f"{line.strip()}\n" for line in whole.split("\n") if line.strip())
