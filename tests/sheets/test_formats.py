"""Each format is read as its own specification has it."""

import io
import os
import struct
import zipfile
from pathlib import Path

import pytest
import xlsxwriter
from support import command, refusal

from tablegen import TablegenError
from tablegen.sheets.file import read_file
from tablegen.sheets.page import page_lines
from tablegen.sheets.pdf_words import Word
from tablegen.sheets.selection import Selection
from tablegen.sheets.sheet import NOT_CALCULATED, Limit

pytestmark = pytest.mark.usefixtures("here")


def sheets(data):
    Path("file").write_bytes(data.encode() if isinstance(data, str) else data)
    return read_file(Path("file"), "file", Selection(), Limit()).sheets


def rows(data):
    (sheet,) = sheets(data)
    return ["|".join(x.cells) for x in sheet.visible().lines]


def zipped(parts):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return file.getvalue()


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("<thead><tr><th rowspan=3>a<th>b<tbody><tr><td>1<td>2", ["a|b", "1|2"]),
        ("<tr><td rowspan=0>a<td>1<tr><td>2<tr><td>3<tbody><tr><td>4", ["a|1", "a|2", "a|3", "4"]),
        ("<tr><td>a<td>b<td rowspan=2>c<tr><td>1<tr><td>2<td>3<td>4", ["a|b|c", "1||c", "2|3|4"]),
        ("<tfoot><tr><td>Total<td>3</tfoot><tbody><tr><td>1<td>2", ["1|2", "Total|3"]),
        ("<tr><td>1<td>2</tr><template><tr><td>8<td>9</tr></template>", ["1|2"]),
        ("<tr><td>1<td style='visibility:hidden'>8<td>2", ["1||2"]),
        ("<tr><td>1<td style='display:none'>8<td>2", ["1|2"]),
        ("<tbody hidden><tr><td>8<tr><td>9<tbody><tr><td>1<tr hidden><td>7<tr><td>2", ["1", "2"]),
        ("<td>1<i hidden><b>8</i><br>2", ["1 2"]),
        ("<tr><td>1<span hidden>8<td>2<sup>a</sup><td colspan=0>3<td>4", ["1|2^a|3|4"]),
    ],
)
def test_the_table_model_of_html(body, expected):
    assert rows(f"<table>{body}</table>") == expected


def ods(*cells, shapes=""):
    row = f"<table:table-row>{''.join(cells)}</table:table-row>"
    table = f'<table:table table:name="S">{shapes}{row}</table:table>'
    return zipped({"content.xml": f"<office:spreadsheet>{table}</office:spreadsheet>"})


def ods_number(value, shown):
    attributes = f'office:value-type="float" office:value="{value}"'
    return f"<table:table-cell {attributes}><text:p>{shown}</text:p></table:table-cell>"


def test_an_ods_error_that_stores_zero_is_an_error():
    cells = (
        ods_number(0, "#DIV/0!"),
        ods_number(0, "Err:502"),
        ods_number(0, 0),
        ods_number(7, "###"),
    )
    assert rows(ods(*cells)) == ["#DIV/0!|Err:502|0|7"]


def test_an_ods_text_box_is_no_cell():
    table = f"<table:table><table:table-row>{ods_number(8, 8)}</table:table-row></table:table>"
    box = f"<draw:frame><draw:text-box><text:p>99</text:p></draw:text-box>{table}</draw:frame>"
    anchored = f"<table:table-cell>{box}</table:table-cell>"
    data = ods(
        ods_number(1, 1), anchored, ods_number(2, 2), shapes=f"<table:shapes>{box}</table:shapes>"
    )
    assert rows(data) == ["1||2"]


def record(kind, data=b""):
    """MS-XLSB 2.1.4, for data of under 128 bytes."""
    code = [kind] if kind < 128 else [kind & 127 | 128, kind >> 7]
    return bytes([*code, len(data)]) + data


def xlsb(*cells):
    """A chart sheet, and a worksheet with one row of these cell records."""

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    parts = {"Chart": "chartsheets/sheet1.bin", "Flows": "worksheets/sheet1.bin"}
    tabs = (record(156, struct.pack("<II", 0, k) + wide(x) * 2) for k, x in enumerate(parts, 1))
    links = "".join(f'<Relationship Id="{x}" Target="{y}"/>' for x, y in parts.items())
    book = '<Relationship Id="b" Target="xl/workbook.bin" Type="{}/officeDocument"/>'.format(
        "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    )
    size = record(148, struct.pack("<4I", 0, 0, 0, len(cells) - 1))
    data = [record(145), record(0, bytes(17)), *cells, record(146)]
    return zipped(
        {
            "_rels/.rels": f"<Relationships>{book}</Relationships>",
            "xl/workbook.bin": b"".join(
                [record(131), record(143), *tabs, record(144), record(132)]
            ),
            "xl/_rels/workbook.bin.rels": f"<Relationships>{links}</Relationships>",
            "xl/chartsheets/sheet1.bin": record(129) + record(130),
            "xl/worksheets/sheet1.bin": b"".join([record(129), size, *data, record(130)]),
        }
    )


def xlsb_real(column, value):
    return record(5, struct.pack("<IId", column, 0, value))


def test_an_xlsb_with_a_chart_sheet():
    assert rows(xlsb(xlsb_real(0, -100), xlsb_real(1, 110.5))) == ["-100|110.5"]


def test_only_a_whole_record_is_an_xlsb_error():
    error = record(3, struct.pack("<IIB", 1, 0, 0x17))
    with pytest.raises(TablegenError, match="save it as XLSX"):
        sheets(xlsb(xlsb_real(0, 1), error))
    assert rows(xlsb(xlsb_real(0, 1), record(1000, error))) == ["1"]


def test_a_lone_formula_that_stores_zero():
    """XlsxWriter stores 0, and asks for the workbook to be calculated when it is opened."""
    with xlsxwriter.Workbook("book.xlsx") as book:
        book.add_worksheet().write_row(0, 0, [5, "=A1-5"])
    with zipfile.ZipFile("book.xlsx") as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert rows(zipped(parts)) == [f"5|{NOT_CALCULATED}"]
    parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace(b' fullCalcOnLoad="1"', b"")
    assert rows(zipped(parts)) == ["5|0"]


@pytest.mark.parametrize(
    ("text", "encoding"), [("1;–\u00a0€", "cp1252"), ("1;Остаток долга на конец года", "cp1251")]
)
def test_legacy_encodings(text, encoding):
    assert rows(f"0;5\n{text}".encode(encoding))[1] == text.replace(";", "|")


def test_a_file_system_that_gives_every_file_the_inode_zero(monkeypatch):
    def without_inodes(stat):
        def changed(*arguments, **options):
            mode, _, *rest = stat(*arguments, **options)
            return os.stat_result((mode, 0, *rest))

        return changed

    Path("flows.csv").write_text("-100\n110")
    Path("old.txt").write_text("An earlier answer")
    monkeypatch.setattr("os.fstat", without_inodes(os.fstat))
    monkeypatch.setattr("pathlib.Path.stat", without_inodes(Path.stat))
    assert command("solve", "rate", "--flows", "flows.csv", "-o", "old.txt").status == 0
    assert "0.100000" in Path("old.txt").read_text()
    assert "never changed" in refusal("solve", "rate", "--flows", "flows.csv", "-o", "./flows.csv")


def test_an_item_of_a_list_that_runs_on_to_a_second_line():
    text = "* Term in\n  years\n  * 5%\n* 1\n  * 0.95\n* 2\n  * 0.91\n"
    assert rows(text) == ["Term in years|5%", "1|0.95", "2|0.91"]


def pdf_rows(*lines):
    """Each line is some cells, as (the left edge, the text), in 10-point type."""
    words = [
        Word(text, left, left + 5 * len(text), 14 * k, 10, (0, 0, 0, 0))
        for k, line in enumerate(lines)
        for left, text in line
    ]
    return ["|".join(x.cells) for x in page_lines({(1, 0): words}, 1)]


def test_leader_dots_in_a_pdf_part_two_cells():
    lines = ([(0, f"{n}........{x}")] for n, x in ((1, "0.9524"), (2, "0.9070")))
    assert pdf_rows(*lines) == ["1|0.9524", "2|0.9070"]


def test_columns_of_a_pdf_whose_figures_wander():
    lines = [(0, "1"), (20, "0.9524"), (60, "1.0500")], [(0, "2"), (35, "0.9070"), (75, "1.1025")]
    assert pdf_rows(*lines) == ["1|0.9524|1.0500", "2|0.9070|1.1025"]
