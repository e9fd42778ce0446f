"""Every cell with a digit in it is used, or is named as not used.

A command hands over only what it did use. All else is found here, so no rule of reading can drop a
figure without a word.
"""

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple

from tablegen.sheets.cells import Kind, has_digit, kind_of
from tablegen.sheets.sheet import Line, Place, Sheet


class Area(NamedTuple):
    """A set of cells: those where some lines cross some columns, which count from 0."""

    lines: Iterable[Line]
    columns: Iterable[int]

    @staticmethod
    def at(place: Place) -> "Area":
        return Area([Line(place.row, (), place.page)], [place.column - 1])


class Unused(NamedTuple):
    """A run of cells that were not used, down one column or along one row."""

    places: Sequence[Place]

    @property
    def range(self) -> str:
        first, last = self.places[0], self.places[-1]
        return first.address if first == last else f"{first.address}:{last.address}"


def unused_cells(sheet: Sheet, used: Iterable[Area]) -> list[Place]:
    """Return the place of each cell that holds a digit, an error or an uncalculated formula, and
    is in no `used` area."""
    # A whole number for each line of each page, with a bit for each column that was used.
    last = {line.page: line.number for line in sheet.lines}
    masks = {page: [0] * (number + 1) for page, number in last.items()}
    for lines, columns in used:
        bits = sum(1 << column for column in set(columns))
        for line in lines:
            if not line.is_prose:
                masks[line.page][line.number] |= bits
    found = []
    for line in sheet.lines:
        mask = 0 if line.is_prose else masks[line.page][line.number]
        if ~mask & ((1 << len(line.cells)) - 1):
            bits_set = bin(mask)[:1:-1].ljust(len(line.cells), "0")
            found += [
                line.place(sheet.name, column)
                for column, (cell, bit) in enumerate(zip(line.cells, bits_set, strict=False))
                if bit == "0" and cell and _counts(cell)
            ]
    return found


def _counts(text: str) -> bool:
    return has_digit(text) or kind_of(text) in (Kind.ERROR, Kind.UNCALCULATED)


def in_runs(places: Iterable[Place]) -> list[Unused]:
    """Group places into runs down a column, and those that are left alone into runs along a row."""
    columns: list[list[Place]] = []
    open_runs: dict[tuple[str, int, int], list[Place]] = {}
    for place in places:
        key = place.sheet, place.page, place.column
        if key not in open_runs or open_runs[key][-1].row + 1 != place.row:
            open_runs[key] = []
            columns.append(open_runs[key])
        open_runs[key].append(place)
    runs: list[list[Place]] = []
    for run in columns:
        last = runs[-1] if runs else []
        is_in_one_row = len(run) == 1 and last and last[0][:3] == last[-1][:3] == run[0][:3]
        if is_in_one_row and last[-1].column + 1 == run[0].column:
            last += run
        else:
            runs.append(run)
    return [Unused(tuple(run)) for run in runs]


def error_cells(sheet: Sheet) -> list[Place]:
    """Return the place of each cell that holds a spreadsheet's error, such as #NUM!.

    A run of # alone is left out, since outside a table's values it is only an ornament.
    """
    suspect = (x for x in sheet.lines if "#" in (text := "".join(x.cells)) or "Err:" in text)
    return [
        line.place(sheet.name, k)
        for line in suspect
        for k, text in enumerate(line.cells)
        if kind_of(text) == Kind.ERROR and text.strip("#") and not line.is_prose
    ]


def holds_numbers(sheet: Sheet) -> bool:
    """Whether a sheet has two or more numbers, or formulas that failed to give one."""
    cells = (x for line in sheet.lines for x in line.cells)
    numbers = (x for x in cells if kind_of(x) in (Kind.NUMBER, Kind.ERROR, Kind.UNCALCULATED))
    return len(list(islice(numbers, 2))) == 2
