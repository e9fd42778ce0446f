"""A document as an XLSX workbook: a sheet for each table, with real numbers and frozen heads."""

import io
import re
import textwrap
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from typing import Any, TypeGuard

from tablegen.document import (
    NO_VALUE,
    Block,
    Bullets,
    Column,
    Document,
    Figure,
    Heading,
    Input,
    Live,
    Paragraph,
    Style,
    Sum,
    Table,
    Text,
    joined,
    plain,
    printable,
)
from tablegen.errors import TablegenError, quoted, warn
from tablegen.render.figures import DASH, FIGURE, by_column, is_figures, marked_figure, styled
from tablegen.render.markup import Plain
from tablegen.render.tab_names import tab_names
from tablegen.render.templates import source_date
from tablegen.render.translations import Words

_DATE = re.compile(r"[0-9]{1,2} [A-Z][a-z]{2} [2-9][0-9]{3}")
_INPUT = {"bg_color": "#FFF2CC", "font_color": "#0000C0", "border": 1, "border_color": "#BFBFBF"}
_MARKED = {"bold": True, "bg_color": "#FDE6E1"}
_KEPT_DIGITS = 15
_MOST_PLACES = 30  # A number format shows no more.
_CELL_CHARACTERS = 32_767
_MOST_COLUMNS = 16_384
_PAGE_WIDTH = 75  # Characters. LibreOffice cuts off a column that is wider than the page.
_LINE = 110  # A longer note is wrapped. A table up to this width is shrunk to print on one page.
_USUAL_WIDTH = 8.43
_LINE_HEIGHT = 15  # Points.
_PARAGRAPH = 2_400  # Characters. A cell holds 32,767, but a row is never tall enough to show more.


def as_xlsx(document: Document) -> bytes:
    import xlsxwriter

    file = io.BytesIO()
    book = xlsxwriter.Workbook(file, {"in_memory": True})
    created = (source_date() or datetime(2000, 1, 1)).replace(tzinfo=None)
    book.set_properties({"title": printable(document.title)[:250], "created": created})
    words = Words(document.style)
    writer = _SheetWriter(book, words, grouped=bool(document.style.grouping))
    tables = list(_tables(document))
    if constants := _constants(document, words):
        tables.append(((words("constants"),), constants))
    *names, about = tab_names([*(name for name, _ in tables), (words("about"),)])
    for name, (_, table) in zip(names, tables, strict=True):
        writer.table(name, table)
    if lines := _about(document):
        writer.notes(about, lines)
    if document.kind == "article":  # Its title is on the last sheet only.
        for sheet in book.worksheets()[:-1]:
            sheet.set_header("&L " + printable(document.title)[:120].replace("&", "&&"))
    book.close()
    return file.getvalue()


def _has_a_sheet(block: Block, document: Document) -> TypeGuard[Table]:
    """Say whether the block is a table other than a book's table of notation."""
    return isinstance(block, Table) and (block.grouped or document.kind != "book")


def _tables(document: Document) -> Iterator[tuple[Text, Table]]:
    """Yield each table under its full title, with the name for its tab."""
    for section in document.sections:
        heading: Text = ()
        for block in section.blocks:
            heading = block.text if isinstance(block, Heading) else heading
            if _has_a_sheet(block, document):
                name = block.caption or heading or section.short or section.title
                part = (section.part[: max(0, 30 - len(plain(name)))], " ") if section.rate else ()
                title = joined(": ", [x for x in (heading or section.title, block.caption) if x])
                yield (*part, *name), replace(block, caption=title)


def _constants(document: Document, words: Words) -> Table | None:
    """Return all the panels as one table. A live panel stays beside its own table instead."""
    rows = [
        (section.rate or block.caption or section.title, *row)
        for section in document.sections
        for block in section.blocks
        if isinstance(block, Table) and block.panel and not _is_live(block.panel)
        for row in block.panel.rows
    ]
    key = "rate" if all(isinstance(row[0], str) for row in rows) else "table"
    columns = (
        Column((words(key),), "key"),
        Column((words("formula"),), "label"),
        Column((words("value"),)),
    )
    return Table(columns, tuple(rows)) if rows else None


def _about(document: Document) -> list[str]:
    """Return the lines of the last sheet: the title and the prose. Tables alone need none."""
    prose: list[Text] = []
    for block in document.blocks() if document.kind != "book" else ():
        if isinstance(block, Heading | Paragraph | Bullets):
            prose += block.items if isinstance(block, Bullets) else [block.text]
    if document.kind == "sheet" and not prose:
        return []
    preface = (Plain(document.style)(x) for part in document.preface for x in part.paragraphs())
    sentences = (_sentence(text, document.style) for text in prose)
    opening = (document.title, document.subtitle, document.author)
    return [*opening, *preface, *sentences, document.footer]


def _sentence(text: Text, style: Style) -> str:
    """Plain text, with its figures grouped if the cells are."""
    if not style.grouping:
        return plain(text)
    return plain(tuple(styled(x.text, style) if isinstance(x, Figure) else x for x in text))


def _is_live(table: Table) -> bool:
    return any(isinstance(span, Live) for row in table.rows for span in row[-1])


def _in_runs(paragraph: str) -> list[str]:
    """Cut a long paragraph into pieces, each short enough for one row."""
    return textwrap.wrap(paragraph, _PARAGRAPH, break_on_hyphens=False)


def _make_room(sheet: Any, row: int, text: str, width: float) -> None:
    """Make the row tall enough for its wrapped text. No spreadsheet does so for merged cells."""
    lines = len(textwrap.wrap(text, int(width)))
    sheet.set_row(row, min(lines * _LINE_HEIGHT, 409))  # Excel's tallest row.


class _SheetWriter:
    def __init__(self, book: Any, words: Words, grouped: bool) -> None:
        self.book, self.words, self.grouped = book, words, grouped
        self.formats: dict[tuple[object, ...], Any] = {}
        self.inputs: dict[Input, str] = {}  # The one cell of the workbook that holds each.
        self.shown: dict[Input, str] = {}  # Where the sheet in hand shows each.
        self.widths: dict[int, float] = {}  # Of that sheet's columns.

    def _format(self, **properties: object) -> Any:
        key = tuple(properties.items())
        if key not in self.formats:
            self.formats[key] = self.book.add_format(properties)
        return self.formats[key]

    def notes(self, name: str, lines: list[str]) -> None:
        sheet = self.book.add_worksheet(name)
        sheet.set_column(0, 0, _PAGE_WIDTH)
        sheet.fit_to_pages(1, 0)
        runs = (run for line in lines for run in _in_runs(printable(line)))
        for row, run in enumerate(runs):
            sheet.write_string(row, 0, run, self._format(text_wrap=True, bold=row == 0))
            _make_room(sheet, row, run, _PAGE_WIDTH)

    def table(self, name: str, table: Table) -> None:
        if len(table.columns) > _MOST_COLUMNS:
            raise TablegenError(
                f"a sheet has a limit of {_MOST_COLUMNS:,} columns; use --layout long, or fewer rates"
            )
        sheet, top = self.book.add_worksheet(name), 0
        self.shown, self.widths = {}, {}
        if table.caption:
            sheet.write_string(0, 0, printable(plain(table.caption)), self._format(bold=True))
            top = 1
        for setting in table.settings:
            sheet.write_string(
                top, 0, printable(setting.head), self._format(bold=True, align="right")
            )
            self._input(sheet, top, 1, setting)
            top += 1
        top += bool(table.settings) + any(column.label for column in table.columns)
        shortened, depth = self._columns(sheet, top, 0, table), len(table.rows)
        if table.panel and _is_live(table.panel):
            shortened |= self._columns(sheet, top, len(table.columns) + 1, table.panel)
            depth = max(depth, len(table.panel.rows))
        sheet.freeze_panes(top + 1, sum(column.is_stub for column in table.columns))
        sheet.repeat_rows(0, top)
        if self.shown or sum(self.widths.values()) <= _LINE:
            sheet.fit_to_pages(1, 0)
        notes = list(map(plain, table.notes))
        if shortened:
            notes.append(self.words("long_numbers", count=str(_KEPT_DIGITS)))
        runs = (run for note in notes for run in _in_runs(printable(note)))
        for row, run in enumerate(runs, top + depth + 2):
            self._note(sheet, row, run)

    def _note(self, sheet: Any, row: int, text: str) -> None:
        """A long note is wrapped under the table, across as many columns as make a line."""
        style = self._format(italic=True)
        if len(text) > _LINE:
            style = self._format(italic=True, text_wrap=True, valign="top")
            widths = [self.widths.get(0, _USUAL_WIDTH)]
            while len(widths) < 2 or sum(widths) < _PAGE_WIDTH:
                widths.append(self.widths.get(len(widths), _USUAL_WIDTH))
            sheet.merge_range(row, 0, row, len(widths) - 1, "", style)
            _make_room(sheet, row, text, sum(widths))
        sheet.write_string(row, 0, text, style)

    def _columns(self, sheet: Any, top: int, left: int, table: Table) -> bool:
        """Write the heads in row `top` and the cells below. Says whether a number went in as text."""
        shortened = False
        for place, (column, cells) in enumerate(
            zip(table.columns, by_column(table), strict=True), left
        ):
            side = "right" if is_figures(column) else "left"
            head = printable(plain(column.full_head))
            if column.label:
                above = self._format(bold=True, align=side, text_wrap=True)
                sheet.write_string(top - 1, place, printable(column.label), above)
            if column.head and isinstance(column.head[0], Input):
                self._input(sheet, top, place, column.head[0], bold=True)
            else:
                sheet.write_string(top, place, head, self._format(bold=True, align=side, bottom=1))
            for row, cell in enumerate(cells, top + 1):
                shortened |= self._cell(sheet, row, place, cell, column)
            longest = max(len(plain(cell)) for cell in [head, column.label[:14], *cells])
            longest += 3 if self.shown else 0  # A changed input may give longer values.
            self.widths[place] = min(3 + longest * (1.3 if self.grouped else 1.1), 80)
            sheet.set_column(place, place, self.widths[place])
        return shortened

    def _input(self, sheet: Any, row: int, place: int, cell: Input, **style: object) -> None:
        """The first time, a shaded cell to change. After that, a reference to that cell."""
        from xlsxwriter.utility import xl_rowcol_to_cell

        address = xl_rowcol_to_cell(row, place, row_abs=True, col_abs=True)
        self.shown.setdefault(cell, address)
        if cell.text.endswith("%"):
            style["num_format"] = "0.00######%"
        elif isinstance(cell.text, Sum) and cell.value >= 1000:
            style["num_format"] = "#,##0" if cell.value.is_integer() else "#,##0.00######"
        if cell in self.inputs:
            sheet.write_formula(row, place, self.inputs[cell], self._format(**style), cell.value)
        else:
            self.inputs[cell] = f"='{sheet.name}'!{address}"
            sheet.write_number(row, place, cell.value, self._format(**style, **_INPUT))

    def _cell(self, sheet: Any, row: int, place: int, cell: str | Text, column: Column) -> bool:
        """Write one cell, and say whether it is a number that had to go in as text."""
        span = cell if isinstance(cell, str) or len(cell) != 1 else cell[0]
        if isinstance(span, Input):
            self._input(sheet, row, place, span)
            return False
        text = printable(plain(cell))
        marks = _MARKED if marked_figure(cell, column) else {}
        is_figure = (
            marks or isinstance(span, Live) or (isinstance(cell, str) and is_figures(column))
        )
        match = FIGURE.fullmatch(text) if is_figure else None
        _, whole, fraction, percent = match.groups("") if match else ("",) * 4
        fits = len((whole + fraction).lstrip("0")) <= _KEPT_DIGITS and len(fraction) <= _MOST_PLACES
        value = float(text.replace("%", "e-2")) if match and fits else text
        grouped = isinstance(cell, Sum) or (self.grouped and column.kind == "number")
        if isinstance(span, Live):
            self._live(sheet, row, place, span, DASH if value == NO_VALUE else value, grouped)
        elif isinstance(value, float):
            pattern = _pattern(len(fraction), grouped) + percent
            sheet.write_number(row, place, value, self._format(num_format=pattern, **marks))
        elif text:
            self._words(sheet, row, place, text, column)
        return bool(match) and not fits

    def _live(
        self, sheet: Any, row: int, place: int, cell: Live, value: float | str, grouped: bool
    ) -> None:
        """Write a formula, with the value that it has until an input is changed."""
        pattern = "General" if cell.places is None else _pattern(cell.places, grouped)
        style = self._format(num_format=pattern, align="right")
        formula = cell.formula.format_map({x.axis: self.shown[x] for x in cell.inputs})
        if "SUM(" in formula:
            sheet.write_array_formula(row, place, row, place, formula, style, value)
        else:
            sheet.write_formula(row, place, formula, style, value)

    def _words(self, sheet: Any, row: int, place: int, text: str, column: Column) -> None:
        """Write a cell that is not a number: as a date if it is one in a key, and else as text."""
        if column.kind == "key" and (day := _date(text)):
            sheet.write_datetime(row, place, day, self._format(num_format="d mmm yyyy"))
            return
        if len(text) > _CELL_CHARACTERS:
            warn(
                f"A cell holds {_CELL_CHARACTERS:,} characters, so {quoted(text)} was cut; try html."
            )
        side = "right" if is_figures(column) else "left"
        sheet.write_string(row, place, text, self._format(align=side, num_format="@"))


def _pattern(places: int, grouped: bool) -> str:
    decimals = "." + "0" * min(places, _MOST_PLACES) if places else ""
    return ("#,##0" if grouped else "0") + decimals


def _date(text: str) -> datetime | None:
    """Return the date that text such as 1 Mar 2027 gives, or else None."""
    try:
        return datetime.strptime(text, "%d %b %Y") if _DATE.fullmatch(text) else None
    except ValueError:
        return None
