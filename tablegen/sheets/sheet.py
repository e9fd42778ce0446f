"""A file's cells, whatever its format was.

A large table has millions of cells, so a sheet keeps only their text. `cells.py` gives the kind and
the value of any one.
"""

from collections.abc import Sequence
from typing import NamedTuple

from tablegen import limits
from tablegen.errors import TablegenError

Box = tuple[float, float, float, float]  # Left, bottom, right and top, on a PDF's page.
NOT_CALCULATED = "(not calculated)"  # Stands for a workbook's formula that has no stored value.


class Displayed(str):
    """The text of a workbook's number as its format shows it, always with a decimal point.
    `stored` is the full value."""

    stored: str


def undisplayed(text: str) -> Displayed:
    """Mark a text as one whose decimal mark is certainly a point, as a workbook's numbers are."""
    cell = Displayed(text)
    cell.stored = text
    return cell


class Spanned(str):
    """The text of a cell that covers several rows, as it stands in those after its first."""


def column_letter(column: int) -> str:
    """Return a column's letters, given its number from 1: A for 1, and AA for 27."""
    before, last = divmod(column - 1, 26)
    return (column_letter(before) if before else "") + chr(ord("A") + last)


class Place(NamedTuple):
    """Where a cell stands in its file, and its text."""

    sheet: str
    page: int  # 0 unless the file has pages.
    row: int
    column: int  # From 1.
    text: str
    box: Box | None = None

    @property
    def address(self) -> str:
        return f"{column_letter(self.column)}{self.row}"


class Line(NamedTuple):
    """One row of a sheet: its number, and the text of its cells."""

    number: int  # From 1, as the owner's editor counts. Where there are pages, on each page.
    cells: Sequence[str]
    page: int = 0
    boxes: Sequence[Box | None] = ()
    is_prose: bool = False  # It stands between rows, and has the number of the row before it.
    is_hidden: bool = False  # A row that a web page does not show, and so does not count.

    def at(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    def place(self, sheet: str, column: int, text: str | None = None) -> Place:
        box = self.boxes[column] if column < len(self.boxes) else None
        shown = self.at(column) if text is None else text
        return Place(sheet, self.page, self.number, column + 1, shown, box)

    def filled(self) -> list[int]:
        return [column for column, cell in enumerate(self.cells) if cell]

    def text(self) -> str:
        return " ".join(filter(None, self.cells))


class Sheet(NamedTuple):
    """One sheet of a workbook, or the whole of any other file: its lines that are not empty, and
    facts about their source."""

    name: str
    lines: Sequence[Line]
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()  # From 0.
    is_hidden: bool = False
    is_typeset: bool = False  # Its columns were found from positions, and symbols may lack accents.
    has_addresses: bool = False  # Its owner knows a cell as B7.
    separator: str = ""  # Between cells. A number that holds it without quotation marks is cut up.

    def visible(self) -> "Sheet":
        """Return the sheet with its hidden rows gone and its hidden columns blank."""
        lines = [x for x in self.lines if x.number not in self.hidden_rows and not x.is_hidden]
        if hidden := self.hidden_columns:
            lines = [
                x._replace(cells=tuple("" if k in hidden else y for k, y in enumerate(x.cells)))
                for x in lines
            ]
        return self._replace(lines=lines)

    def as_stored(self) -> "Sheet":
        """Return the sheet with each workbook's number as it is stored, whatever its format hides."""
        lines = [
            x._replace(
                cells=tuple(undisplayed(y.stored) if type(y) is Displayed else y for y in x.cells)
            )
            if Displayed in map(type, x.cells)
            else x
            for x in self.lines
        ]
        return self._replace(lines=lines)


class Contents(NamedTuple):
    """All that was read from one file: its sheets, and notes on how they were read."""

    sheets: Sequence[Sheet]
    notes: Sequence[str] = ()  # What a reader should know of how the file was read.
    pdf: bytes = b""  # The file itself, if it has pages to mark.
    scanned_pages: Sequence[int] = ()  # Pictures with no text, which may hold tables.


class Limit(NamedTuple):
    """The most rows and cells that a command can take, and the message for a file that has more."""

    rows: int = limits.CELLS // 3
    cells: int = limits.CELLS
    problem: str = (
        f"the limit is {limits.CELLS:,} cells (10 million) in {limits.CELLS // 3:,} rows;"
        " split the file"
    )

    def check(self, rows: int, cells: int) -> None:
        if rows > self.rows or cells > self.cells:
            raise TablegenError(self.problem)
