"""Typed tables: titles and settings above, heads, and columns of cells.

A large table has millions of cells, so it keeps their text and makes each `Cell` when it is asked
for. A column can also give all its numbers at once.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice, zip_longest
from typing import NamedTuple

from tablegen.sheets.cells import Cell, Conventions, Kind, is_blank, kind_of
from tablegen.sheets.numerals import Printed
from tablegen.sheets.sheet import Displayed, Line, Sheet

_LONGEST = 600  # In digits, of a number that is read without a pattern.


class TypedSheet(NamedTuple):
    """A sheet together with its decimal mark and order of dates, which give its cells their values."""

    sheet: Sheet
    conventions: Conventions

    def cell(self, line: Line, column: int, text: str | None = None) -> Cell:
        """Return the cell in a line at a column, from 0. `text` stands in for the line's own."""
        place = line.place(self.sheet.name, column, text)
        return Cell(place, place.text, kind_of(place.text), self.conventions)

    def cells(self, line: Line, width: int | None = None) -> list[Cell]:
        """Return a line's cells: all that it has, or else `width` of them, padded with blanks."""
        return [self.cell(line, k) for k in range(len(line.cells) if width is None else width)]

    def with_the_other_mark(self) -> "TypedSheet":
        """Return it with the other decimal mark if its own is in doubt, and otherwise as it is."""
        mark, is_in_doubt, _ = self.conventions
        other = ".,".replace(mark, "") if is_in_doubt else mark
        return self._replace(conventions=self.conventions._replace(mark=other))

    def as_money(self) -> "TypedSheet":
        """Settle a doubtful decimal mark as for sums of money, in which 1,050 has thousands.

        The doubt stays in a file parted by semicolons, and for 1.050 unless commas part the cells.
        """
        mark, is_in_doubt, orders = self.conventions
        separator = self.sheet.separator
        is_open = separator == ";" or (mark == "." and separator != ",")
        return self._replace(conventions=Conventions(".", is_open, orders)) if is_in_doubt else self


class TypedTable(NamedTuple):
    """One table of a sheet. Its rows hold values, and its heads stand over their columns."""

    source: TypedSheet
    above: Sequence[Line]  # All the lines since the table before: titles, settings and heads.
    heads: Sequence[Line]
    rows: Sequence[Line]
    below: Sequence[Line]  # The lines from its last row to the next table's first.
    width: int

    @property
    def sheet(self) -> Sheet:
        return self.source.sheet

    @property
    def titles(self) -> list[str]:
        """The text of each line above its rows, the heads among them."""
        return [x.text() for x in self.above]

    @property
    def panel_width(self) -> int:
        """Its width, or that of each of its parts if it goes on beside itself under the same heads."""
        heads, first = self.heads[-1].cells if self.heads else (), self.rows[0]
        width = next((k for k in range(3, len(heads) // 2 + 1) if heads[k] == heads[0] != ""), 0)
        is_repeated = width and list(heads) == list(heads[:width]) * (len(heads) // width)
        return width if is_repeated and first.at(width) != first.at(0) else self.width

    def cell(self, row: int, column: int) -> Cell:
        """Return the cell at a row and a column of its values, both counted from 0."""
        return self.source.cell(self.rows[row], column)

    def columns(self) -> Iterator["TableColumn"]:
        by_column = zip_longest(*(row.cells for row in self.rows), fillvalue="")
        return (TableColumn(self, number, texts) for number, texts in enumerate(by_column))


@dataclass(frozen=True, eq=False)
class TableColumn:
    """The cells of one column of a table, below its heads. Indexing it by a row gives a `Cell`."""

    table: TypedTable
    number: int  # From 0.
    texts: Sequence[str]

    def __len__(self) -> int:
        return len(self.texts)

    def __getitem__(self, row: int) -> Cell:
        return self.table.source.cell(self.table.rows[row], self.number, self.texts[row])

    @property
    def head(self) -> Cell:
        """The lowest of the heads over it, or a blank cell if it has none."""
        lines = (x for x in reversed(self.table.heads) if x.at(self.number))
        line = next(lines, None)
        return self.table.source.cell(line, self.number) if line else self[0].emptied()

    @property
    def gaps(self) -> int:
        """How many of its cells are empty."""
        return self.texts.count("")

    def filled(self, most: int) -> list[int]:
        """Return the rows of its first cells that are not blank, up to `most` of them."""
        rows = (k for k, x in enumerate(self.texts) if x[-1:].isdigit() or not is_blank(x))
        return list(islice(rows, most))

    def key_sizes(self, rows: Iterable[int]) -> list[float]:
        """Return, as floats, the rates or terms that its cells in these rows would be as keys."""
        mark, sizes = self.table.source.conventions.mark, []
        for row in rows:
            text = self.texts[row]
            if type(text) is str and len(text) < 14 and text.replace(mark, "", 1).isdecimal():
                sizes.append(float(text.replace(mark, ".")))
            elif key := self[row].key:
                sizes.append(float(key))
        return sizes

    def distinct(self) -> tuple[list[Cell], list[int]]:
        """Return one cell for each thing that it holds, and for each row the index of its own."""
        texts = self.texts
        if Displayed in map(type, texts):
            texts = [getattr(x, "stored", x) for x in texts]
        rows = dict(zip(texts, range(len(texts)), strict=True))
        index = {text: k for k, text in enumerate(rows)}
        return [self[row] for row in rows.values()], list(map(index.__getitem__, texts))

    def decimals(self) -> tuple[list[int], int] | None:
        """Return the digits of each cell as a whole number, and their places, if all the cells are
        plain decimals with the same places: ([105, 110], 2) for 1.05 and 1.10. Otherwise None."""
        mark = self.table.source.conventions.mark
        places, column = len(self.texts[0].partition(mark)[2]), "\n".join(self.texts) + "\n"
        pattern = rf"(?:[0-9]{{0,{_LONGEST}}}+[{mark}][0-9]{{{places}}}\n)++"
        if not 0 < places < _LONGEST or not re.fullmatch(pattern, column):
            return None
        units = list(map(int, column.replace(mark, "").split()))
        return (units, places) if len(units) == len(self) else None

    def numbers(self) -> Iterator[Printed | None]:
        """Yield each cell's number as it is shown, or None for a cell that holds none."""
        mark = self.table.source.conventions.mark
        for row, text in enumerate(self.texts):
            whole, _, fraction = text.partition(mark)
            if (digits := whole + fraction).isdecimal() and len(digits) < _LONGEST:
                yield Printed(int(digits), len(fraction))
            else:
                yield self[row].shown

    def with_whole_parts(self) -> "TableColumn":
        """Fill in the whole parts that old tables print only now and then: 0.9615, 9246, 8890."""
        bare = list(map(len, filter(str.isdigit, self.texts)))
        if not bare or 2 * len(bare) < len(self) - self.gaps or len(set(bare)) > 1 or bare[0] < 4:
            return self
        found, lead = [], ""
        for text in self.texts:
            if complete := re.fullmatch(rf"([0-9]*[.,])[0-9]{{{bare[0]}}}", text):
                lead = complete[1]
            found.append(lead + text if lead and text.isdigit() else text)
        return replace(self, texts=found)


def holds_a_value(cell: Cell) -> bool:
    """Whether a cell is anything but words or a blank, even if its value cannot be read."""
    return cell.kind not in (Kind.TEXT, Kind.BLANK) or cell.is_unreadable_value
