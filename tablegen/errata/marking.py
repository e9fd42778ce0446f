"""The publisher's own pages, with a box round each wrong cell and a note of what it should be."""

import ctypes
import io
from collections.abc import Iterable
from typing import NamedTuple

from tablegen.sheets.pdf import PDFIUM
from tablegen.sheets.sheet import Place

_COLOURS = {"error": (200, 30, 12), "last-digit": (205, 140, 0), "unchecked": (90, 110, 140)}
_MARGIN = 1.5  # In points.


class Mark(NamedTuple):
    """A box to draw round one cell of a PDF, coloured by its severity, and the note that goes
    with it."""

    place: Place
    severity: str
    note: str


def marked_pdf(data: bytes, marks: Iterable[Mark]) -> bytes:
    """Return a copy of a PDF with the marks added as annotations, which leave the pages' own
    content as it is."""
    import pypdfium2  # type: ignore[import-untyped]
    from pypdfium2 import raw

    file = io.BytesIO()
    with PDFIUM, pypdfium2.PdfDocument(data) as document:
        for place, severity, note in marks:
            if place.box is None:
                continue
            page = document[place.page - 1]
            left, bottom, right, top = place.box
            box = raw.FS_RECTF(left - _MARGIN, top + _MARGIN, right + _MARGIN, bottom - _MARGIN)
            text = ctypes.create_string_buffer(f"{note}\0".encode("utf-16-le"))
            mark = raw.FPDFPage_CreateAnnot(page, raw.FPDF_ANNOT_SQUARE)
            raw.FPDFAnnot_SetRect(mark, box)
            raw.FPDFAnnot_SetColor(mark, raw.FPDFANNOT_COLORTYPE_Color, *_COLOURS[severity], 255)
            raw.FPDFAnnot_SetBorder(mark, 0, 0, 1.2)
            raw.FPDFAnnot_SetFlags(mark, raw.FPDF_ANNOT_FLAG_PRINT)
            raw.FPDFAnnot_SetStringValue(mark, b"Contents", ctypes.cast(text, raw.FPDF_WIDESTRING))
            raw.FPDFPage_CloseAnnot(mark)
            page.close()
        document.save(file)
    return file.getvalue()
