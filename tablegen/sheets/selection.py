"""The part of a file that --sheet and --range name."""

import re
from typing import NamedTuple

from tablegen.errors import TablegenError, quoted, suggestion
from tablegen.sheets.sheet import Contents, Displayed, Sheet

_CORNER = r"\$?([A-Z]{1,3})?\$?([0-9]{1,7})?"
_FAR = 10**9


def column_number(letters: str) -> int:
    """Return the number of a column, from 0, given its letters: 0 for A, and 26 for AA."""
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


class Range(NamedTuple):
    """A rectangle of cells, as --range gives it."""

    rows: range
    columns: range  # From 0.

    @staticmethod
    def read(text: str) -> "Range":
        """Read a range such as B9:L19. An end that lacks its row or its column is open, as in
        B:D, 9:19 and B9:D."""
        match = re.fullmatch(f"{_CORNER}:{_CORNER}", "".join(text.split()).upper())
        if not match or not any(match.group(1, 2)) or not any(match.group(3, 4)):
            raise TablegenError(f"--range: {quoted(text)} is not a range; write it like B9:L19")
        left, top, right, bottom = match.groups()
        rows = sorted((int(top or 0), int(bottom or _FAR)))
        columns = sorted((column_number(left or "A"), column_number(right) if right else _FAR))
        return Range(range(rows[0], rows[1] + 1), range(columns[0], columns[1] + 1))

    def of(self, sheet: Sheet) -> Sheet:
        """Return a sheet cut down to this range. Its cells keep their places, so those on the
        left are blank."""
        first, stop = self.columns.start, self.columns.stop
        lines = [
            line._replace(cells=(*[""] * first, *line.cells[first:stop]))
            for line in sheet.lines
            if line.number in self.rows
            and not line.is_prose
            and any(x or isinstance(x, Displayed) for x in line.cells[first:stop])
        ]
        return sheet._replace(lines=lines)


class Selection(NamedTuple):
    """The sheet and the range of cells that the user asked for. None means all."""

    sheet: str | None = None
    cells: Range | None = None

    @staticmethod
    def read(sheet: str | None, cells: str | None) -> "Selection":
        """Read the options --sheet and --range. The range may name its sheet, as Loans!B9:L19
        does."""
        if cells is None:
            return Selection(sheet)
        name, _, corners = cells.rpartition("!")
        return Selection(sheet or name.strip("'") or None, Range.read(corners))

    def of(self, contents: Contents, name: str) -> Contents:
        """Return just the selected part of the file called `name`. A hidden sheet is kept only
        if it is named."""
        sheets, notes = [x for x in contents.sheets if not x.is_hidden], list(contents.notes)
        if self.sheet is not None:
            sheets = [self._named(contents, name)]
        else:
            hidden = (x.name for x in contents.sheets if x.is_hidden)
            notes += [f"The sheet {quoted(x)} is hidden, and was not read." for x in hidden]
        if self.cells:
            sheets = list(map(self.cells.of, sheets))
            if not any(sheet.lines for sheet in sheets):
                raise TablegenError(f"--range: {name} has nothing in those cells; check the range")
        return contents._replace(sheets=sheets, notes=notes)

    def _named(self, contents: Contents, name: str) -> Sheet:
        wanted, names = str(self.sheet), [x.name for x in contents.sheets]
        if not any(names):
            raise TablegenError(f"{name} is not a workbook, and has no sheets; leave out --sheet")
        alike = [
            x for x in contents.sheets if x.name.strip().casefold() == wanted.strip().casefold()
        ]
        if not alike:
            raise TablegenError(
                f"{name} has no sheet {quoted(wanted)}. {suggestion(wanted, names)}"
            )
        return alike[0]
