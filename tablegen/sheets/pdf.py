"""The words of a PDF, each with its position. `page.py` makes tables of them."""

import ctypes
import re
import threading
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from tablegen.errors import TablegenError
from tablegen.progress import tracked
from tablegen.sheets.page import page_lines
from tablegen.sheets.pdf_words import Direction, Word
from tablegen.sheets.sheet import Contents, Limit, Line, Sheet

PDFIUM = threading.Lock()  # The library is not thread-safe, even on different documents.
_TOKEN = re.compile(r"[^ \t\r\n\0\x02\ufffe|¦─-╿]+")  # Typed rules part cells as spaces do.
_FIGURES = re.compile(r"[0-9]*[.,]?[0-9]+")
_RULE = re.compile("[-=_+]{4,}")
_CHARACTER = re.compile("[\ud800-\udbff][\udc00-\udfff]|.")
_MATH_LETTER = re.compile("[\U0001d400-\U0001d7ff\u210e\ufb00-\ufb06]")
_WIDEST_DIGIT = 0.7  # In ems. A wider run of digits has a gap in it.
_SAME_WORD = 0.1  # In ems: less than any space, and more than kerning.
_SCAN_SHARE = 0.25  # Of a page. A smaller picture is a logo or a figure.
_Style = tuple[Direction, float, bool]  # With the size of the type, and whether it is drawn.


def read_pdf(data: bytes, name: str, limit: Limit) -> Contents:
    """Read a PDF's text as one sheet, whose lines know their pages. Refuse a scan that has no
    text."""
    import pypdfium2  # type: ignore[import-untyped]

    lines: list[Line] = []
    scanned: list[int] = []
    recognised: list[int] = []
    size = 0
    try:
        with PDFIUM, pypdfium2.PdfDocument(data) as document:
            for number in tracked(range(1, len(document) + 1), "Pages"):
                page = document[number - 1]
                seen, unseen = _words(page)
                # A scan's machine-read text is invisible, though a stamp on it may not be.
                is_scan = sum(map(len, seen.values())) < 20 and _has_large_picture(page)
                if is_scan:
                    (recognised if unseen else scanned).append(number)
                found = page_lines(unseen if is_scan and unseen else seen, number)
                size += sum(len(line.cells) for line in found)
                limit.check(len(lines), size)
                lines += found
                page.close()
    except pypdfium2.PdfiumError as error:
        cure = "save it without its password" if "password" in str(error) else "get a new copy"
        raise TablegenError(f"{name} is not a PDF that can be read; {cure}") from None
    if not any(len(line.cells) > 1 for line in lines) and (scanned or not lines):
        raise TablegenError(
            f"{name} has no text to read, as a scan or a picture of a table has none;"
            " run text recognition (OCR) on it, or give the table as CSV"
        )
    note = (
        f"The text of {len(recognised)} of the pages was machine-read from a scan, so a figure"
        " there may be a misreading; compare it with the page."
    )
    return Contents(
        [Sheet("", lines, is_typeset=True)], [note] if recognised else [], data, scanned
    )


def _has_large_picture(page: Any) -> bool:
    from pypdfium2 import raw

    area = 0.0
    for picture in page.get_objects([raw.FPDF_PAGEOBJ_IMAGE]):
        left, bottom, right, top = picture.get_bounds()
        area += (right - left) * (top - bottom)
    return bool(area > _SCAN_SHARE * page.get_width() * page.get_height())


def _words(page: Any) -> tuple[dict[Direction, list[Word]], dict[Direction, list[Word]]]:
    """Return a page's visible words and its invisible ones, each by the direction in which they
    run."""
    seen: dict[Direction, list[Word]] = defaultdict(list)
    unseen: dict[Direction, list[Word]] = defaultdict(list)
    left, bottom, right, top = page.get_bbox()
    text = _Text(page.get_textpage())
    for token in _TOKEN.finditer(text.characters):
        for direction, word, is_drawn in text.words(token):
            if left <= word.box[2] and word.box[0] <= right and bottom <= word.box[3] <= top:
                (seen if is_drawn else unseen)[direction].append(word)
    return seen, unseen


class _Text:
    """Finds where the words of a PDF's page stand. A plain number is placed by its two ends
    alone, since each call into the library is slow."""

    def __init__(self, text_page: Any) -> None:
        from pypdfium2 import raw

        self.raw, self.owner, self.handle = raw, text_page, text_page.raw
        count = text_page.count_chars()
        self.characters = text_page.get_text_range() if count else ""
        if len(self.characters) != count:  # Only then do the positions in the two differ.
            codes = (raw.FPDFText_GetUnicode(self.handle, k) for k in range(count))
            self.characters = "".join(chr(min(code, 0x10FFFF)) for code in codes)
        self.matrix, self.rectangle = raw.FS_MATRIX(), raw.FS_RECTF()
        self.styles: dict[bytes, _Style | None] = {}
        self.x, self.y = ctypes.c_double(), ctypes.c_double()

    def words(self, token: re.Match[str]) -> Iterator[tuple[Direction, Word, bool]]:
        if _FIGURES.fullmatch(token[0]):
            whole = self._placed(token[0], token.start(), token.end() - 1)
            if whole and 0 < whole[1].width < _WIDEST_DIGIT * whole[1].size * len(token[0]):
                yield whole
                return
        elif _RULE.fullmatch(token[0]):
            return
        held = None
        for character in _CHARACTER.finditer(self.characters, *token.span()):
            placed = self._placed(_plain(character[0]), character.start(), character.start())
            if held and placed and held[::2] == placed[::2] and _runs_on(held[1], placed[1]):
                held = (held[0], held[1].joined(placed[1], ""), held[2])
            elif placed:
                yield from [held] if held else []
                held = placed
        yield from [held] if held else []

    def _style(self, index: int) -> _Style | None:
        """Return the direction, size and visibility of the character at an index, or None if it
        slants as a watermark does."""
        raw, handle, matrix = self.raw, self.handle, self.matrix
        run = raw.FPDFText_GetTextObject(handle, index)
        key = bytes(run)
        if key not in self.styles:
            raw.FPDFText_GetMatrix(handle, index, matrix)
            scale, self.styles[key] = max(abs(matrix.a), abs(matrix.b)), None
            if 10 * min(abs(matrix.a), abs(matrix.b)) < scale:
                dx, dy = round(matrix.a / scale), round(matrix.b / scale)
                size = abs(
                    raw.FPDFText_GetFontSize(handle, index) * (matrix.d * dx - matrix.c * dy)
                )
                mode = raw.FPDFTextObj_GetTextRenderMode(run)
                self.styles[key] = (dx, dy), size, mode != raw.FPDF_TEXTRENDERMODE_INVISIBLE
        return self.styles[key]

    def _placed(self, text: str, first: int, last: int) -> tuple[Direction, Word, bool] | None:
        """Return the characters from `first` to `last` as a word, with its direction and
        visibility; or None if they are not level."""
        if (style := self._style(first)) is None:
            return None
        raw, handle, end = self.raw, self.handle, self.rectangle
        direction, size, is_drawn = style
        dx, dy = direction
        raw.FPDFText_GetCharOrigin(handle, first, self.x, self.y)
        raw.FPDFText_GetLooseCharBox(handle, last, end)
        x, y = self.x.value, self.y.value
        # Digits stand on the baseline, and are under three quarters of an em high.
        below, above = 0.15 * size, 0.8 * size
        if dx:
            stop, is_level = (
                end.right if dx > 0 else end.left,
                end.bottom < y + dx * below < end.top,
            )
            low, high = y - dx * below, y + dx * above
            box = (x, low, stop, high) if dx > 0 else (stop, high, x, low)
            word = Word(text, dx * x, dx * stop, -dx * y, size, box)
        else:
            stop, is_level = (
                end.top if dy > 0 else end.bottom,
                end.left < x - dy * below < end.right,
            )
            low, high = x + dy * below, x - dy * above
            box = (high, y, low, stop) if dy > 0 else (low, stop, high, y)
            word = Word(text, dy * y, dy * stop, dy * x, size, box)
        return (direction, word, is_drawn) if size and (is_level or first == last) else None


def _runs_on(word: Word, following: Word) -> bool:
    return (
        abs(following.depth - word.depth) < _SAME_WORD * word.size
        and -word.size < following.left - word.right < _SAME_WORD * word.size
    )


def _plain(character: str) -> str:
    whole = character.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return unicodedata.normalize("NFKC", whole) if _MATH_LETTER.match(whole) else whole
