"""Cash flows as a sheet of cells: from a file, a typed list, or Python's data."""

import os
import re
from collections.abc import Iterable, Mapping
from datetime import date
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from tablegen import limits
from tablegen.cashflows.words import Head, head_kind
from tablegen.errors import TablegenError, quoted
from tablegen.formula.evaluate import as_text, is_collection
from tablegen.sheets.accounting import holds_numbers
from tablegen.sheets.cells import Cell
from tablegen.sheets.conventions import settle
from tablegen.sheets.file import read_file
from tablegen.sheets.selection import Selection
from tablegen.sheets.sheet import Limit, Line, Sheet, undisplayed
from tablegen.sheets.tables import TypedSheet
from tablegen.sheets.text import split_amounts

TOO_MANY = f"the flows are over the limit of {limits.FLOWS:,}; add up those of one date"
_OTHER_ROWS, _MOST_COLUMNS = 1000, 100  # Room for titles and notes, and for a bank's details.
_HeadedRows = tuple[tuple[str, ...], Iterable[Iterable[object]]]
_LIMIT = Limit(limits.FLOWS + _OTHER_ROWS, limits.FLOWS * _MOST_COLUMNS, TOO_MANY)
_NOT_FLOWS = "flows are a file, a list of amounts, or pairs of a time and an amount"


class FlowSource(NamedTuple):
    """The sheet of cells that holds some cash flows, and where it came from."""

    typed: TypedSheet
    name: str  # Of a file; or what each line is called, such as "amount".
    is_file: bool = False
    is_cropped: bool = False  # The user has said which cells hold the flows.
    notes: tuple[str, ...] = ()

    def where(self, cell: Cell) -> str:
        """Say where a cell is for a message, as "flows.xlsx, B7", "flows.csv, line 7" or "flow 7"."""
        place = cell.place
        if not self.is_file:
            return f"{self.name} {place.row}"
        if self.typed.sheet.has_addresses:
            return f"{self.name}, {place.address}"
        return f"{self.name}, {f'page {place.page}, ' if place.page else ''}line {place.row}"


def read_source(flows: object, order: str | None, selection: Selection) -> FlowSource:
    """Turn a file's path, a typed list or Python's data into a sheet. `order` is that of its
    dates."""
    is_typed = isinstance(flows, str) and _is_list(flows)
    if isinstance(flows, str | os.PathLike) and not is_typed:
        return _file(Path(flows), order, selection)
    if selection != Selection():
        raise TablegenError("--sheet and --range are for a file of flows; leave them out")
    if isinstance(flows, str):
        lines = [Line(k, (undisplayed(x.strip()),)) for k, x in enumerate(split_amounts(flows), 1)]
        return FlowSource(_typed(Sheet("", lines), order), "amount")
    heads, rows = _data(flows)
    lines = [Line(k, tuple(_cell(x, k) for x in row)) for k, row in enumerate(_limited(rows), 1)]
    return FlowSource(
        _typed(Sheet("", [Line(0, heads), *lines] if heads else lines), order), "flow"
    )


def _typed(sheet: Sheet, order: str | None) -> TypedSheet:
    sheet = sheet.as_stored()
    return TypedSheet(sheet, settle(sheet, "write them all alike", None, order)).as_money()


def _file(path: Path, order: str | None, selection: Selection) -> FlowSource:
    name = "the input" if str(path) == "-" else str(path)
    contents = read_file(path, name, selection, _LIMIT if selection == Selection() else Limit())
    if contents.scanned_pages:
        raise TablegenError(
            f"page {contents.scanned_pages[0]} of {name} is a picture, which may hold flows;"
            " give them as CSV or a workbook"
        )
    filled = [x for x in contents.sheets if holds_numbers(x.as_stored())] or list(
        contents.sheets[:1]
    )
    if len(filled) > 1:
        raise TablegenError(
            f"{name} has numbers on the sheets {quoted(filled[0].name)} and {quoted(filled[1].name)};"
            " name the one with the flows with --sheet"
        )
    sheet = filled[0] if filled else Sheet("", [])
    notes = [
        f"The sheet {quoted(x.name)} was not used."
        for x in contents.sheets
        if x.lines and x is not sheet
    ]
    if sheet.hidden_rows:
        notes.append("Hidden rows were read too, as a spreadsheet's own formulas read them.")
    return FlowSource(
        _typed(sheet, order), name, True, selection.cells is not None, (*contents.notes, *notes)
    )


def _is_list(text: str) -> bool:
    numbers_only = not re.search(r"[^\W\d_eE]", text) and bool(re.search(r"\d", text))
    return (numbers_only or text.count(",") > 1) and not os.path.exists(text)  # noqa: PTH110


def _limited(rows: Iterable[Any]) -> list[Any]:
    found = list(islice(rows, _LIMIT.rows + 1))
    _LIMIT.check(len(found), 0)
    return found


def _data(flows: Any) -> _HeadedRows:
    """Return the heads and the rows of Python's data, whichever of its usual shapes it has."""
    if hasattr(flows, "to_frame") and hasattr(flows, "items"):  # A pandas Series.
        flows = flows.to_frame("amount")
    if hasattr(flows, "itertuples"):
        return _data_of_frame(flows)
    if isinstance(flows, Mapping):
        if any(map(is_collection, flows.values())):  # Columns by their heads.
            return _data_by_column(flows)
        are_times = all(not isinstance(x, str) or any(map(str.isdigit, x)) for x in flows)
        return ("time", "amount") if are_times else (), flows.items()
    if not is_collection(flows) or isinstance(flows, set | frozenset):
        raise TablegenError(_NOT_FLOWS)
    return _data_by_row(_limited(flows))


def _data_of_frame(frame: Any) -> _HeadedRows:
    """Return a DataFrame's heads and rows. Its index is a column, unless it only counts the rows."""
    heads = [x if isinstance(x, str) else "" for x in frame.columns]
    columns = [frame.iloc[:, k].array for k in range(len(heads))]  # Short floats stay short.
    index = frame.index
    if list(index[: _LIMIT.rows]) != list(range(len(index)))[: _LIMIT.rows]:
        has_times = any(head_kind(x) in (Head.DATE, Head.TIME) for x in heads)
        unnamed = "index" if has_times else "time"
        heads[:0] = [str(name or unnamed) for name in index.names]
        columns[:0] = [index.get_level_values(k).array for k in range(index.nlevels)]
    return tuple(heads) if any(heads) else (), zip(*columns, strict=True)


def _data_by_row(items: list[Any]) -> _HeadedRows:
    """Return the heads and rows of a list that has an amount, a row or a record for each flow."""
    if items and all(isinstance(x, Mapping) for x in items):
        names = list({name: None for x in items for name in x})
        return tuple(map(str, names)), ([x.get(name) for name in names] for x in items)
    return (), (x if is_collection(x) else [x] for x in items)


def _data_by_column(columns: Mapping[object, Any]) -> tuple[tuple[str, ...], Iterable[Any]]:
    cells = [_limited(x) if is_collection(x) else [] for x in columns.values()]
    if len(set(map(len, cells))) > 1:
        raise TablegenError("the columns of the flows differ in length; give each flow its time")
    return tuple(map(str, columns)), zip(*cells, strict=True)


def _cell(value: Any, row: int) -> str:
    if isinstance(value, str):
        return undisplayed(value.strip())
    if value is None or str(value).lower() in ("nan", "nat", "<na>"):
        return ""
    if hasattr(value, "start_time"):  # A pandas Period. Whole years are a year apart.
        is_year = value.freqstr[0] in "AY"
        return str(value.year) if is_year else str(value.start_time.date())
    if isinstance(value, date):
        return value.isoformat()[:10]
    if getattr(getattr(value, "dtype", None), "kind", "") == "M":  # A numpy date.
        return str(value)[:10]
    if hasattr(value, "total_seconds"):  # A span of time, in years of 365 days.
        return undisplayed(f"{round(value.total_seconds())}/{365 * 86400}")
    if isinstance(value, bool):
        return str(value)
    try:
        return undisplayed(as_text(value))
    except TablegenError as error:
        raise TablegenError(f"flow {row}: {error}") from None
