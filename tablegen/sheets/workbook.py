"""Every sheet of a workbook, with its numbers as their formats show them."""

import io
import math
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime
from typing import Any, TypeVar

from tablegen import limits
from tablegen.errors import TablegenError
from tablegen.files.reading import too_big
from tablegen.progress import show
from tablegen.sheets.number_formats import displayed
from tablegen.sheets.sheet import NOT_CALCULATED, Contents, Displayed, Limit, Line, Sheet

_Address = TypeVar("_Address")
_HIDDEN = re.compile(rb"<(?:\w+:)?(row|col)\s([^>]*\bhidden=.(?:1|true)[^>]*)>")
_FORMULA = re.compile(
    rb"<(?:\w+:)?c\s([^>]*)>\s*<(?:\w+:)?f\b(?:[^>]*/>|[^<]*</[^>]*>)\s*(?:<(?:\w+:)?v>([^<]*))?"
)
_PENDING = re.compile(rb"fullCalcOnLoad=.(?:1|true)")
# Strict Open XML differs from the usual kind, in what is read here, only by its namespaces.
_STRICT = b"http://purl.oclc.org/ooxml/"
_STRICT_NAMESPACE = re.compile(re.escape(_STRICT) + rb"(\w+)/")
_XLS_FORMULA, _XLS_NO_NUMBER, _XLS_EMPTY = 6, b"\xff\xff", 3  # MS-XLS 2.4.127 and 2.5.133.
_XLSB_ERRORS = {3, 11, 14}  # BrtCellError, BrtFmlaError and BrtShortError.


def read_workbook(data: bytes, name: str, limit: Limit) -> Contents:
    """Read the bytes of an XLSX, XLS, XLSB or ODS file as sheets. `name` is what messages call
    the file."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return Contents([x._replace(has_addresses=True) for x in _sheets(data, name, limit)])
    except (TablegenError, MemoryError):
        raise
    except Exception:  # A damaged workbook can fail anywhere in the zip, the XML or the styles.
        raise TablegenError(
            f"{name} is not a workbook that can be read; open it, take off any password,"
            " and save it again as XLSX or CSV"
        ) from None


def _sheets(data: bytes, name: str, limit: Limit) -> Iterable[Sheet]:
    if not data.startswith(b"PK"):
        return _xls(data, limit)
    archive = zipfile.ZipFile(io.BytesIO(data))
    # zipfile stops each member at its declared size, so that size cannot understate it.
    if sum(member.file_size for member in archive.infolist()) > limits.FILE_BYTES:
        raise too_big(f"{name}, once unzipped,")
    if "content.xml" in archive.namelist():
        from tablegen.sheets.open_document import read_ods

        return read_ods(archive.read("content.xml"), limit)
    if "xl/workbook.bin" in archive.namelist():
        return _xlsb(data, archive, name, limit)
    return _xlsx(_transitional(archive) if _STRICT in archive.read("_rels/.rels") else data, limit)


def _text(value: object, pattern: str = "") -> str:
    if isinstance(value, bool) or not isinstance(value, int | float) or not math.isfinite(value):
        value = value.date() if isinstance(value, datetime) else value
        return "" if value is None else str(value).strip()
    return displayed(value, pattern)


def _lines(rows: Iterable[Iterable[str]], limit: Limit) -> list[Line]:
    """Number a worksheet's rows from 1, and return those that hold anything."""
    lines: list[Line] = []
    size, limit = 0, limit._replace(cells=limits.CELLS)  # Empty cells may have formats.
    for number, cells in enumerate(map(tuple, rows), 1):
        size += len(cells) or 1
        if cells or size > limit.cells:
            limit.check(len(lines), size)
            show(f"Reading row {number:,}")
            if any(cells) or Displayed in map(type, cells):  # A format may hide a number.
                lines.append(Line(number, cells))
    return lines


def _never_calculated(results: Mapping[_Address, bool], is_pending: bool = False) -> set[_Address]:
    """Return all the formulas' addresses if none has a result but 0, and otherwise none.

    A program that cannot work formulas out stores 0 for each. One formula alone may truly be 0, so
    it counts only if the workbook `is_pending`: it asks to be calculated when it is opened.
    """
    is_telling = len(results) > 1 or is_pending
    return set(results) if is_telling and not any(results.values()) else set()


def _transitional(archive: zipfile.ZipFile) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as copy:
        for member in archive.namelist():
            usual = rb"http://schemas.openxmlformats.org/\1/2006/"
            copy.writestr(member, _STRICT_NAMESPACE.sub(usual, archive.read(member)))
    return file.getvalue()


def _xlsx(data: bytes, limit: Limit) -> Iterator[Sheet]:
    import openpyxl

    book: Any = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    # openpyxl reports this setting as true wherever the file leaves it out.
    parts = (x for x in book._archive.namelist() if x.endswith("workbook.xml"))
    is_pending = any(_PENDING.search(book._archive.read(x)) for x in parts)
    for sheet in book.worksheets:
        # Read as a stream, openpyxl tells neither what is hidden nor which values are formulas'.
        with sheet._get_source() as source:
            xml = source.read()
        limit.check(xml.count(b"</v></c></row>"), xml.count(b"</v>"))
        uncalculated = _uncalculated(xml, is_pending)
        sheet.reset_dimensions()  # Writers often state them wrongly.
        rows = (
            [_xlsx_text(cell, uncalculated) for cell in row] if row else ()
            for row in sheet.iter_rows()
        )
        yield Sheet(sheet.title, _lines(rows, limit), *_hidden(xml), sheet.sheet_state != "visible")


def _xlsx_text(cell: Any, uncalculated: set[str]) -> str:
    if uncalculated and getattr(cell, "coordinate", "") in uncalculated:
        return NOT_CALCULATED
    return _text(cell.value, cell.number_format)


def _attributes(tag: bytes) -> dict[str, str]:
    return dict(re.findall(r"""(\w+)=["']([^"']*)""", tag.decode()))


def _hidden(xml: bytes) -> tuple[frozenset[int], frozenset[int]]:
    """Return the hidden rows, from 1, and the hidden columns, from 0, of a worksheet given as
    XML."""
    tags = [(kind, _attributes(tag)) for kind, tag in _HIDDEN.findall(xml)]
    spans = {(int(x["min"]), min(int(x["max"]), 1 << 14)) for kind, x in tags if kind == b"col"}
    return (
        frozenset(int(x["r"]) for kind, x in tags if kind == b"row" and "r" in x),
        frozenset(column for first, last in spans for column in range(first - 1, last)),
    )


def _uncalculated(xml: bytes, is_pending: bool) -> set[str]:
    formulas = [(_attributes(tag), value) for tag, value in _FORMULA.findall(xml)]
    results = {cell.get("r", ""): value not in (b"", b"0") for cell, value in formulas}
    empty = {cell.get("r", "") for cell, value in formulas if not value and cell.get("t") != "str"}
    return (_never_calculated(results, is_pending) | empty) - {""}


def _xls(data: bytes, limit: Limit) -> Iterator[Sheet]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data,
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
        logfile=io.StringIO(),
    )
    for number in range(book.nsheets):
        sheet, uncalculated = book.sheet_by_index(number), _xls_uncalculated(book, number)
        rows = (
            [
                NOT_CALCULATED if (r, c) in uncalculated else _xls_text(book, cell)
                for c, cell in enumerate(row)
            ]
            for r, row in enumerate(sheet.get_rows())
        )
        yield Sheet(
            sheet.name,
            _lines(rows, limit),
            frozenset(r + 1 for r, row in sheet.rowinfo_map.items() if row.hidden),
            frozenset(c for c, column in sheet.colinfo_map.items() if column.hidden),
            bool(sheet.visibility),
        )


def _xls_text(book: Any, cell: Any) -> str:
    import xlrd

    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
    if cell.ctype == xlrd.XL_CELL_DATE:
        return _text(xlrd.xldate_as_datetime(cell.value, book.datemode))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return _text(bool(cell.value))
    pattern = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    return _text(cell.value, pattern.format_str if pattern else "")


def _xls_uncalculated(book: Any, number: int) -> set[tuple[int, int]]:
    """Return the row and column of each formula that has no stored value, in one sheet of an XLS
    workbook."""
    starts = [*book._sh_abs_posn, len(book.mem)]
    at, results, empty = starts[number], {}, set()
    stop = min(x for x in starts if x > at)
    while at + 4 <= stop:
        code, size, row, column = (
            int.from_bytes(book.mem[at + k : at + k + 2], "little") for k in (0, 2, 4, 6)
        )
        if code == _XLS_FORMULA:
            result = book.mem[at + 10 : at + 18]
            if result.endswith(_XLS_NO_NUMBER) and result[0] == _XLS_EMPTY:
                empty.add((row, column))
            results[row, column] = any(result) and (row, column) not in empty
        at += 4 + size
    return set() if any(results.values()) else _never_calculated(results) | empty


def _xlsb(data: bytes, archive: zipfile.ZipFile, name: str, limit: Limit) -> Iterator[Sheet]:
    """Read a binary workbook. One with an error cell is refused, since calamine gives it as blank."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    parts = (x for x in archive.namelist() if re.fullmatch(r"xl/worksheets/[^/]+\.bin", x))
    if any(not _XLSB_ERRORS.isdisjoint(_record_types(archive.read(x))) for x in parts):
        raise TablegenError(f"{name} has cells with errors, such as #REF!; save it as XLSX")
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for tab in (x for x in book.sheets_metadata if x.typ == SheetTypeEnum.WorkSheet):
        sheet = book.get_sheet_by_name(tab.name)
        limits.check_cells((sheet.total_height + 1) * (sheet.total_width + 1))
        rows = (map(_text, row) for row in sheet.to_python(skip_empty_area=False))
        yield Sheet(
            tab.name, _lines(rows, limit), is_hidden=tab.visible != SheetVisibleEnum.Visible
        )


def _record_types(part: bytes) -> Iterator[int]:
    """Yield the type of each record in a part of an XLSB file (MS-XLSB 2.1.4).

    A record is its type, its size and its data. The first two have seven bits to a byte, the lowest
    first, and the top bit of a byte says that another follows.
    """
    at = 0
    while at < len(part):
        header = [0, 0]
        for field, most_bytes in enumerate((2, 4)):
            for shift in range(0, 7 * most_bytes, 7):
                header[field] |= (part[at] & 0x7F) << shift
                at += 1
                if part[at - 1] < 0x80:
                    break
        yield header[0]
        at += header[1]
