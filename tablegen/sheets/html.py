"""Cells from a web page: its tables' rows, with the headings and paragraphs between them.

Rows and cells are placed as in the HTML standard's table model (section 4.9.12, "Forming a table").
"""

import re
from collections.abc import Mapping
from enum import Enum, auto
from html.parser import HTMLParser

from tablegen.sheets.sheet import Contents, Limit, Line, Sheet, Spanned
from tablegen.sheets.text import read_text

_SILENT = ("script", "style", "title", "nav", "select", "math", "template")
_BREAKS = ("p", "div", "caption", "li", "table", "pre", *(f"h{level}" for level in range(1, 7)))
_EMPTY = ("br", "hr", "img", "input", "col", "wbr", "meta", "link")
_ROW_GROUPS, _CELLS = ("thead", "tbody", "tfoot"), ("td", "th")
_UNSEEN_CLASSES = ("sortkey", "sr-only", "visually-hidden")  # Hidden by well-known style sheets.
_MARKS = {"sup": "^", "sub": "_"}
_MOST_COLUMNS, _MOST_ROWS = 1000, 65534  # That one cell may span.
_TagAttributes = Mapping[str, str | None]


class _Hiding(Enum):
    REMOVED = auto()
    BLANKED = auto()  # It is not seen, but it keeps its place.


_STYLES = {
    _Hiding.REMOVED: re.compile(r"display\s*:\s*none", re.I),
    _Hiding.BLANKED: re.compile(
        r"visibility\s*:\s*(hidden|collapse)|font-size\s*:\s*0(?![.0-9])", re.I
    ),
}


def read_html(text: str, limit: Limit) -> Contents:
    """Read a page as one sheet, whose rows are numbered as they are seen in the page's tables."""
    limit.check(text.count("<tr"), text.count("<td"))
    page = _Page(_hidden_classes(text), limit)
    page.feed(text)
    page.close()
    page.end_table()
    if not page.rows:
        return read_text("".join(page.plain), limit)
    return Contents([Sheet("", page.lines)])


def _hiding_in(style: str) -> _Hiding | None:
    return next((x for x, pattern in _STYLES.items() if pattern.search(style)), None)


def _hidden_classes(text: str) -> dict[str, _Hiding]:
    """Find the CSS classes that a page's own style sheet hides on all media, and how it hides each."""
    styles = " ".join(re.findall(r"<style[^>]*>([^<]*)", text, re.IGNORECASE))
    styles = re.sub(r"@media[^{}]*\{(?:[^{}]*\{[^{}]*\})*", "", styles)
    found = dict.fromkeys(_UNSEEN_CLASSES, _Hiding.BLANKED)
    for selectors, _, body in (rule.partition("{") for rule in styles.split("}")):
        if hiding := _hiding_in(body):
            plain = (re.fullmatch(r"\s*\w*\.([-\w]+)\s*", x) for x in selectors.split(","))
            found |= {match[1]: hiding for match in plain if match}
    return found


def _spans(given: _TagAttributes) -> tuple[int, int]:
    """Return how many columns and rows a cell covers. A rowspan of 0 means all that follow."""
    across, down = (
        int(digits[1]) if (digits := re.match(r"\s*([0-9]{1,6})", given.get(x) or "")) else 1
        for x in ("colspan", "rowspan")
    )
    return min(across or 1, _MOST_COLUMNS), min(down or _MOST_ROWS, _MOST_ROWS)


class _Page(HTMLParser):
    """Gathers a page's lines from a stream of tags, since pages often leave out their end tags."""

    def __init__(self, hidden_classes: Mapping[str, _Hiding], limit: Limit) -> None:
        super().__init__()
        self.hidden_classes, self.limit = hidden_classes, limit
        self.hidden: list[str] = []  # The tags that are open, from the one that hides their text.
        self.lines: list[Line] = []
        self.plain: list[str] = []  # The text, for a page with no table.
        self.rows = self.size = 0
        self.silent: list[str] = []  # An element that is never shown, as often as it is open.
        self.in_pre = self.in_foot = self.is_group_hidden = self.is_row_hidden = False
        self.foot: list[Line] = []  # It is shown last, wherever it is written.
        self.words: list[str] = []
        self.row: list[str] | None = None
        self.cell: tuple[int, int] | None = None  # The columns and rows that it spans.
        self.hanging: dict[int, tuple[int, str]] = {}  # By column: rows left, and the text.

    def _taken(self) -> str:
        """Return the text gathered so far, with each formula on a line of its own, and start afresh."""
        parts = (" ".join(part.split()) for part in "".join(self.words).split("\0"))
        self.words = []
        return "\n".join(filter(None, parts)).replace("\n=", " =")

    def _fill_hanging(self, row: list[str], up_to: int = -1) -> None:
        """Add to a row the cells that reach down into its next places, and gaps up to a column."""
        while not self.is_row_hidden and (len(row) in self.hanging or len(row) < up_to):
            left, text = self.hanging.pop(len(row), (1, ""))
            if left > 1:
                self.hanging[len(row)] = (left - 1, text)
            row.append(text)

    def _end_cell(self) -> None:
        if self.cell and self.row is not None:
            (across, down), text = self.cell, self._taken()
            self._fill_hanging(self.row)
            for step in range(across):
                if down > 1 and not self.is_row_hidden:
                    self.hanging[len(self.row)] = (down - 1, "" if step else Spanned(text))
                self.row.append("" if step else text)
        self.cell = None

    def _add(self, line: Line) -> None:
        self.rows += not line.is_prose
        self.lines.append(line._replace(number=self.rows))

    def _end_row(self) -> None:
        self._end_cell()
        if self.row is not None:
            self._fill_hanging(self.row, max(self.hanging, default=-1))
            self.size += len(self.row)
            self.limit.check(self.rows + 1, self.size)
            is_hidden = self.is_row_hidden
            line = Line(0, tuple(self.row), is_prose=is_hidden, is_hidden=is_hidden)
            (self.foot.append if self.in_foot else self._add)(line)
        self.row = None
        if text := self._taken():
            self._add(Line(0, (text,), is_prose=True))

    def _end_group(self) -> None:
        self._end_row()
        self.hanging, self.hidden = {}, []
        self.in_foot = self.is_group_hidden = False

    def end_table(self) -> None:
        self._end_group()
        for line in self.foot:
            self._add(line)
        self.foot = []

    def _hiding(self, given: _TagAttributes) -> _Hiding | None:
        if "hidden" in given:
            return _Hiding.REMOVED
        by_class = map(self.hidden_classes.get, (given.get("class") or "").split())
        return _hiding_in(given.get("style") or "") or next(filter(None, by_class), None)

    def _start_row(self, is_hidden: bool) -> None:
        self._end_row()
        self.row, self.hidden, self.is_row_hidden = [], [], is_hidden or self.is_group_hidden

    def _start_part_of_a_table(self, tag: str, given: _TagAttributes) -> None:
        """Open a table, a group of rows, a row or a cell. A whole table is read even if it is
        hidden, as one on a closed tab is."""
        hiding = self._hiding(given)
        if tag == "table":
            self.end_table()
        elif tag in _ROW_GROUPS:
            self._end_group()
            self.in_foot, self.is_group_hidden = tag == "tfoot", bool(hiding)
        elif tag == "tr":
            self._start_row(bool(hiding))
        else:
            self._end_cell()
            if self.row is None:
                self._start_row(is_hidden=False)
            self.words, self.hidden = [], [tag] if hiding else []
            self.cell = None if hiding == _Hiding.REMOVED else _spans(given)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = dict(attrs)
        if self.silent:
            self.silent += [tag] if tag in self.silent else []
        elif tag in ("table", "tr", *_ROW_GROUPS, *_CELLS):
            self._start_part_of_a_table(tag, given)
        elif tag in _SILENT and (tag != "math" or given.get("alttext")):
            self.silent = [tag]
            self.words += [f"\0{given['alttext']}\0"] if tag == "math" and not self.hidden else []
        elif self.hidden or self._hiding(given):
            self.hidden += [] if tag in _EMPTY else [tag]
        elif tag in _MARKS:
            self.words.append(_MARKS[tag])
        elif tag in ("br", *_BREAKS):
            self.plain.append("\n")
            self.words.append(" ")
            self.in_pre |= tag == "pre"
            if tag != "br" and not self.cell:
                self._end_row()

    def handle_endtag(self, tag: str) -> None:
        if self.silent:
            self.silent = self.silent[:-1] if tag in self.silent else self.silent
        elif tag == "table":
            self.end_table()
        elif tag in _ROW_GROUPS:
            self._end_group()
        elif tag in _CELLS:
            self.hidden = []
            self._end_cell()
        elif tag in self.hidden:
            while self.hidden.pop() != tag:
                pass
        elif tag == "tr" or (tag in _BREAKS and not self.cell):
            self._end_row()
            self.in_pre &= tag != "pre"

    def handle_data(self, data: str) -> None:
        if not self.silent and not self.hidden:
            self.words.append(data)
            self.plain.append(data if self.in_pre else data.replace("\n", " "))
