"""A file to sheets of cells. The content decides the format, since endings often mislead."""

import re
from pathlib import Path

from tablegen.errors import TablegenError
from tablegen.files.reading import decode, read_bytes
from tablegen.sheets.selection import Selection
from tablegen.sheets.sheet import Contents, Limit
from tablegen.sheets.text import read_text

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_OTHER_FORMATS = {
    b"\x89PNG": "a picture; give the table as text, CSV, a workbook, HTML or a PDF with text",
    b"\xff\xd8\xff": "a picture; give the table as text, CSV, a workbook, HTML or a PDF with text",
    b"\x1f\x8b": "compressed; unpack it first",
}


def read_file(path: Path, name: str, selection: Selection, limit: Limit) -> Contents:
    """Read the selected part of a file of any format as sheets of cells. `name` is what messages
    call the file."""
    return selection.of(_contents(read_bytes(path), name, limit), name)


def _contents(data: bytes, name: str, limit: Limit) -> Contents:
    if data.startswith(_WORKBOOKS):
        from tablegen.sheets.workbook import read_workbook

        return read_workbook(data, name, limit)
    if re.search(rb"(?:^|\n|\xef\xbb\xbf)\s*%PDF", data[:1024]):  # As far in as viewers look.
        from tablegen.sheets.pdf import read_pdf

        return read_pdf(data, name, limit)
    for start, problem in _OTHER_FORMATS.items():
        if data.startswith(start):
            raise TablegenError(f"{name} is {problem}")
    text = decode(data)[0].replace("\0", "")
    if _is_html(text):
        from tablegen.sheets.html import read_html

        try:
            return read_html(text, limit)
        except AssertionError:  # How the standard parser reports a broken declaration.
            raise TablegenError(f"{name} is not HTML that can be read; save it again") from None
    return read_text(text, limit)


def _is_html(text: str) -> bool:
    """Whether a text is a web page. Markdown with some HTML in it is one only if most of its
    digits are in that part."""
    if re.search(r"<(html|body)[\s>]", text, re.IGNORECASE):
        return True
    if not (start := re.search(r"<(table|pre)[\s>]", text, re.IGNORECASE)):
        return False
    ends = [x.end() for x in re.finditer(r"</(table|pre)>", text, re.IGNORECASE)] or [len(text)]
    outside = re.sub(r"<[^<>]*>", "", text[: start.start()] + text[ends[-1] :])
    inside = text[start.start() : ends[-1]]
    is_markdown = re.search(r"(?m)^(```|#+ |\|)", outside)
    return not is_markdown or sum(map(str.isdigit, inside)) > sum(map(str.isdigit, outside))
