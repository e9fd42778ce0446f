"""A page's words, as rows of cells. The columns are where the numbers stand."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from tablegen.sheets.cells import is_blank, is_figure, is_number
from tablegen.sheets.pdf_words import (
    TABLE_GAP,
    Direction,
    RowOfWords,
    Word,
    in_cells,
    in_lines,
    with_scripts,
)
from tablegen.sheets.regions import regions
from tablegen.sheets.sheet import Line

_Cells = Sequence[Word | None]
_LEADERS = re.compile(r"(?: ?[.·…]){4,} ?")
_SETTING = re.compile(r"%|= ?[-−0-9∞]|^[0-9]+ \w+$")
_MOST_HEAD_LINES = 6


class _Extent(NamedTuple):
    left: float
    right: float

    def distance(self, word: Word) -> float:
        """Return the gap between this column and a word, which is negative by as much as they
        overlap."""
        return max(self.left, word.left) - min(self.right, word.right)


def page_lines(words: Mapping[Direction, list[Word]], page: int) -> list[Line]:
    """Arrange the words of one page of a PDF, given by the direction in which they run, into
    lines of cells."""
    rows: list[_Cells] = []
    for direction in sorted(words, key=lambda x: len(words[x])):  # A running head comes first.
        lines = [_without_leaders(in_cells(x)) for x in in_lines(with_scripts(words[direction]))]
        for region in regions([line for line in lines if line]):
            rows += _tabulated(region)
    return [
        Line(number, tuple(x.text if x else "" for x in row), page, [x and x.box for x in row])
        for number, row in enumerate(rows, 1)
    ]


def _without_leaders(row: RowOfWords) -> RowOfWords:
    """Return a row with its runs of leader dots taken out. A line of a table of contents becomes
    one cell, "…"."""
    if not any(_LEADERS.search(cell.text) for cell in row) and sum(x.text == "." for x in row) < 4:
        return row
    whole = _as_one(row)
    if not re.search(r"[.·…] ?[.·…] ?[$£€]?[0-9,]*[.,][0-9]", whole.text):
        return [whole._replace(text="…")]
    cells = []
    for cell in row:
        step = cell.width / len(cell.text)
        for part in re.finditer(
            r"\S+(?: \S+)*", _LEADERS.sub(lambda x: " " * len(x[0]), cell.text)
        ):
            left, right = (cell.left + step * k for k in part.span())
            cells.append(cell._replace(text=part[0], left=left, right=right))
    return [cell for cell in cells if cell.text != "."]


def _as_one(row: Sequence[Word]) -> Word:
    whole = row[0]
    for cell in row[1:]:
        whole = whole.joined(cell, " ")
    return whole


def _is_body(row: RowOfWords) -> bool:
    """Whether a row of a page holds a table's values: mostly numbers, and not just the rates
    over the columns."""
    numbers = [x.text for x in row if is_figure(x.text) or is_blank(x.text)]
    if len(row) < 2 or 2 * len(numbers) < len(row):
        return False
    has_values = any(re.search("[.,][0-9]{2}(?![0-9]* ?%)", x) for x in numbers)
    return (
        has_values
        or (is_figure(row[0].text) and len(numbers) > 1 and "%" not in row[-1].text)
        or (all(re.search("[.,][0-9]{3}", x) for x in numbers))
    )


def _is_no_table(run: list[RowOfWords]) -> bool:
    """Whether a run of rows of numbers is no table: a lone line of whole numbers, or a list of
    rates with page numbers."""
    if len(run) == 1:
        return not re.search("[.,][0-9]", run[0][-1].text)
    return all(
        len(row) > 3
        and all("%" in x.text for x in row[::2])
        and all(x.text.isdecimal() and len(x.text) < 4 for x in row[1::2])
        for row in run
    )


def _tabulated(rows: list[RowOfWords]) -> Iterator[_Cells]:
    above: list[RowOfWords] = []
    for is_body, group in groupby(rows, _is_body):
        run = list(group)
        if not is_body or _is_no_table(run):
            above += run
            continue
        columns = _columns(run)
        yield from _heads(above, columns, run[0][0].depth)
        yield from (_placed(row, columns) for row in run)
        above = []
    yield from ([_as_one(row)] for row in above)


def _columns(run: list[RowOfWords]) -> list[_Extent]:
    """Return the left and right edges of a table's columns, from its rows of the commonest
    length and any cell that stands clear of those."""
    usual = Counter(map(len, run)).most_common(1)[0][0]
    full = [row for row in run if len(row) == usual]
    columns = [
        _Extent(min(x.left for x in cells), max(x.right for x in cells))
        for cells in zip(*full, strict=True)
    ]
    if any(left.right > right.left for left, right in pairwise(columns)):
        full = [max(run, key=len)]
        columns = [_Extent(x.left, x.right) for x in full[0]]
    for row in run:
        if len(row) != usual or len(full) == 1:
            for cell in row:
                if all(column.distance(cell) > 0 for column in columns):
                    columns.append(_Extent(cell.left, cell.right))
    return sorted(columns)


def _nearest(cell: Word, columns: list[_Extent]) -> int:
    return min(range(len(columns)), key=lambda k: columns[k].distance(cell))


def _placed(row: RowOfWords, columns: list[_Extent], places: Sequence[int] = ()) -> _Cells:
    if len(row) == len(columns):
        return row
    cells: list[Word | None] = [None] * len(columns)
    for cell, place in zip(row, places or [_nearest(x, columns) for x in row], strict=True):
        held = cells[place]
        cells[place] = held.joined(cell, " ") if held else cell
    return cells


def _heads(rows: list[RowOfWords], columns: list[_Extent], depth: float) -> list[_Cells]:
    """Arrange the `rows` over a table whose first row is at `depth`: heads go into their
    columns, and each title into one cell."""
    heads: list[_Cells] = []
    count = len(rows)
    while count and len(rows) - count < _MOST_HEAD_LINES:
        row = rows[count - 1]
        covers = [sum(column.distance(x) < 0 for column in columns) for x in row]
        spans = _spanned(row, columns)
        is_title = len(row) == 1 and (covers[0] > 1 or _nearest(row[0], columns) == 0)
        if (
            is_title
            or depth - row[0].depth > TABLE_GAP * row[0].size
            or (heads and not spans and max(covers) > 2)
        ):
            break
        placed = _placed(row, columns, spans)
        if heads and max(covers) < 2 and not _gives_keys(row) and not _gives_keys(heads[0]):
            placed = [
                x.joined(y, "\n") if x and y else x or y
                for x, y in zip(placed, heads.pop(0), strict=True)
            ]
        heads.insert(0, placed)
        count, depth = count - 1, row[0].depth
    return [*([_as_one(row)] for row in rows[:count]), *heads]


def _gives_keys(row: _Cells) -> bool:
    """Whether a line of heads gives rates, terms or settings, and so must not be joined to a
    wrapped head."""
    texts = [x.text for x in row if x]
    return any(map(_SETTING.search, texts)) or 2 * sum(map(is_number, texts)) > len(texts) > 1


def _spanned(row: RowOfWords, columns: list[_Extent]) -> list[int]:
    """Return the first column under each of a row's heads, if they are each centred over several
    columns. Otherwise return none."""
    spanners = [x for x in row if _SETTING.search(x.text)]
    if len(spanners) < 2 or len(row) >= len(columns) - 1:
        return []
    starts, free = {}, 1
    for cell in spanners:
        groups = [(a, b) for a in (free, free + 1) for b in range(a, len(columns))]
        errors = {
            (a, b): abs((columns[a].left + columns[b].right) / 2 - cell.centre) for a, b in groups
        }
        near = [x for x in groups if errors[x] < 1.5 * cell.size]
        if not near:
            return []
        starts[cell], last = min(near, key=lambda x: (x[0], errors[x]))
        free = last + 1
    return [starts.get(x, _nearest(x, columns)) for x in row]
