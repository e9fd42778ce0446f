"""Plain decimals in a book's own style, and the padding that lines their points up."""

import re
from collections.abc import Sequence
from itertools import pairwise

from tablegen.document import NO_VALUE, Column, Marked, Math, Style, Sum, Table, Text, plain

DASH = "—"
THIN_SPACE = "\u202f"
FIGURE = re.compile(r"(-?)([0-9]+)(?:\.([0-9]+))?(%?)")  # Sign, whole part, decimals, percent.
_SCIENTIFIC = re.compile(r"-?[0-9]+(\.[0-9]+)?e([-+]?)0*([0-9]+)(%?)")
_POINT, _PERCENT, _TIMES_TEN = 0.55, 1.67, 4.55  # In digit widths.
_WHOLE_PERCENT = re.compile("-?[0-9]+%")


def styled(text: str, style: Style, grouped: bool = True) -> str:
    if text == NO_VALUE:
        return DASH
    if text == "inf":
        return "∞"
    grouping = style.grouping if grouped else ""
    if isinstance(text, Sum):
        grouping = style.grouping or ("," if style.decimal_mark == "." else " ")
    if grouping and (match := FIGURE.fullmatch(text)):
        sign, whole, rest = match[1], match[2], text[match.end(2) :]
        first = len(whole) % 3 or 3
        groups = [whole[:first], *(whole[k : k + 3] for k in range(first, len(whole), 3))]
        separator = THIN_SPACE if grouping == " " else grouping
        return "−" * len(sign) + separator.join(groups) + rest.replace(".", style.decimal_mark)
    return text.replace("-", "−").replace(".", style.decimal_mark)


def _as_figure(cell: str | Text) -> str:
    """Return the number that a cell holds, marked or not, or else nothing."""
    if isinstance(cell, str):
        return cell
    is_figure = len(cell) == 1 and not isinstance(cell[0], Math) and FIGURE.fullmatch(plain(cell))
    return plain(cell) if is_figure else ""


def marked_figure(cell: str | Text, column: Column) -> Marked | None:
    """Return the cell's number if it is marked as a whole, as one past a tolerance is."""
    match cell:
        case (Marked(text, wrong, severity) as marked,) if severity and len(wrong) == len(text):
            return marked if is_figures(column) and FIGURE.fullmatch(text) else None
    return None


def tails(cells: Sequence[str | Text]) -> list[int]:
    """Return the spaces to put after each cell to line up the points: [3, 0] for 1 and 2.25."""
    lengths = [
        len(text) - text.index(".") - text.endswith("%") if "." in text else 0
        for text in map(_as_figure, cells)
    ]
    longest = max(lengths, default=0)
    return [longest - length for length in lengths]


def _tail_width(cell: str | Text) -> float:
    """Return the width of what follows the units digit, in digits. It may be a power of ten."""
    if not isinstance(cell, str) and len(cell) == 1 and isinstance(cell[0], Math):
        if power := _SCIENTIFIC.fullmatch(plain(cell)):
            decimals, sign, exponent, percent = power.groups("")
            raised = 1.2 * (sign == "-") + 0.8 * len(exponent)
            return _tail_width(f"0{decimals}{percent}") + _TIMES_TEN + raised
        cell = plain(cell) if FIGURE.fullmatch(plain(cell)) else ""
    text = _as_figure(cell)
    _, point, decimals = text.removesuffix("%").partition(".")
    return _POINT * len(point) + len(decimals) + _PERCENT * text.endswith("%")


def padding(column: Column, cells: Sequence[str | Text]) -> list[float]:
    """Return the space to set after each cell, in digit widths, so that the points line up."""
    if not is_figures(column):
        return [0.0] * len(cells)
    widths = list(map(_tail_width, cells))
    widest = max(widths, default=0)
    return [widest - width for width in widths]


def is_figures(column: Column) -> bool:
    return column.kind in ("number", "key")


def by_column(table: Table) -> list[list[str | Text]]:
    return [[row[place] for row in table.rows] for place in range(len(table.columns))]


def spanners(columns: Sequence[Column]) -> list[tuple[Text, range]]:
    """Each run of columns under one spanner; nothing if no column has one."""
    runs: list[tuple[Text, range]] = []
    for k, column in enumerate(columns):
        first = runs.pop()[1].start if runs and runs[-1][0] == column.spanner else k
        runs.append((column.spanner, range(first, k + 1)))
    return runs if any(text for text, _ in runs) else []


def group_starts(table: Table) -> list[bool]:
    """Say which rows have a gap above them. A term of 0, or a lone last row, joins its neighbours."""
    if not table.grouped:
        return [False] * len(table.rows)
    if table.groups:
        return [k > 0 and k in table.groups for k in range(len(table.rows))]
    last = len(table.rows) - 1
    whole = [k for k, row in enumerate(table.rows) if _WHOLE_PERCENT.fullmatch(str(row[0]))]
    if {later - k for k, later in pairwise(whole)} in ({4}, {8}):  # Quarters or eighths.
        return [
            1 < k < last and (k - whole[0]) % (whole[1] - whole[0]) == 0 for k in range(last + 1)
        ]
    offset = int([row[0] for row in table.rows[:2]] == ["0", "1"])
    return [offset < k < last and (k - offset) % 5 == 0 for k in range(last + 1)]
