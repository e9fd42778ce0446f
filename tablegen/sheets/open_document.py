"""The sheets of an OpenDocument workbook, with their numbers as stored.

The libraries for it give an error cell and a formula with no stored value as blanks, so the XML is
read here (OpenDocument 1.3, part 3, sections 9.1 and 19.389).
"""

import re
from xml.parsers import expat

from tablegen.sheets.cells import Kind, kind_of
from tablegen.sheets.number_formats import displayed
from tablegen.sheets.sheet import NOT_CALCULATED, Limit, Line, Sheet

_CELLS = ("table:table-cell", "table:covered-table-cell")
_NOT_CELLS = ("office:annotation", "draw:", "dr3d:", "table:tracked-changes", "table:dde-links")
_HIDDEN_STYLE = re.compile(rb'style:name="([^"]*)"[^<]*<style:table-properties[^>]*display="false"')
_Attributes = dict[str, str]


def read_ods(xml: bytes, limit: Limit) -> list[Sheet]:
    """Return the sheets of an ODS workbook, given its content.xml."""
    reader = _Reader({name.decode() for name in _HIDDEN_STYLE.findall(xml)}, limit)
    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = reader.start, reader.end
    parser.CharacterDataHandler = reader.characters
    parser.Parse(xml, True)
    return reader.sheets


def _text(cell: _Attributes, shown: str) -> str:
    """Return a cell's text, given its attributes and what it shows. An error also stores 0."""
    if cell.get("calcext:value-type") == "error" or (
        shown.strip("#") and kind_of(shown) == Kind.ERROR
    ):
        return shown or "#VALUE!"
    if "office:value" in cell:
        return displayed(float(cell["office:value"]), "General")
    if "office:date-value" in cell:
        return cell["office:date-value"][:10]
    if "table:formula" in cell and not shown and "office:value-type" not in cell:
        return NOT_CALCULATED
    return cell.get("office:string-value") or shown


class _Reader:
    def __init__(self, hidden_styles: set[str], limit: Limit) -> None:
        self.hidden_styles, self.limit = hidden_styles, limit
        self.sheets: list[Sheet] = []
        self.open: list[_Attributes] = []  # Of each element that has not ended.
        self.lines: list[Line] = []
        self.cells: list[str] = []
        self.words: list[str] = []
        self.rows = self.blanks = self.size = 0
        self.aside = 0  # How deep it is inside a comment or a drawing, such as a text box.

    def start(self, tag: str, attributes: _Attributes) -> None:
        if self.aside or tag.startswith(_NOT_CELLS):
            self.aside += 1
            return
        self.open.append(attributes)
        if tag in _CELLS:
            self.words = []
        elif tag in ("text:p", "text:s"):
            self.characters(" ")

    def characters(self, text: str) -> None:
        if not self.aside:
            self.words.append(text)

    def end(self, tag: str) -> None:
        if self.aside:
            self.aside -= 1
            return
        attributes = self.open.pop()
        if tag in _CELLS:
            text = _text(attributes, " ".join("".join(self.words).split()))
            self._add_cells(text, int(attributes.get("table:number-columns-repeated", 1)))
        elif tag == "table:table-row":
            self._add_rows(int(attributes.get("table:number-rows-repeated", 1)))
        elif tag == "table:table":
            is_hidden = attributes.get("table:style-name") in self.hidden_styles
            self.sheets.append(Sheet(attributes["table:name"], self.lines, is_hidden=is_hidden))
            self.lines, self.rows = [], 0

    def _add_cells(self, text: str, count: int) -> None:
        """Add a cell to the row `count` times. Blanks are held back until a filled cell follows,
        since they run to the sheet's edge."""
        if text:
            self.limit.check(0, len(self.cells) + self.blanks + count)
            self.cells += [""] * self.blanks + [text] * count
        self.blanks = 0 if text else self.blanks + count

    def _add_rows(self, count: int) -> None:
        if cells := tuple(self.cells):
            self.size += count * len(cells)
            self.limit.check(len(self.lines) + count, self.size + self.rows)
            self.lines += [Line(self.rows + k + 1, cells) for k in range(count)]
        self.rows += count
        self.cells, self.blanks = [], 0
