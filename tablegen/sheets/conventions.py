"""The decimal mark and the order of dates, each settled once for a sheet by a vote of its cells."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import date
from functools import cache
from itertools import pairwise

from tablegen.errors import TablegenError
from tablegen.sheets.cells import Conventions, is_number
from tablegen.sheets.dates import ORDERS, YEAR_FIRST, readings
from tablegen.sheets.numerals import figure_in
from tablegen.sheets.sheet import Displayed, Sheet

_VOTING_CELLS = 3000
_CLEAR_POINT = re.compile(r"-?[0-9]*\.(?:[0-9]{1,2}|[0-9]{4,})")
_OPEN_DATE = re.compile(r"(?<![0-9])[0-9]{1,2} ?([-/.]) ?[0-9]{1,2} ?\1 ?[0-9]")


def settle(sheet: Sheet, cure: str, mark: str | None, order: str | None) -> Conventions:
    """Work out a sheet's conventions, but for any decimal `mark` or `order` that the user gave.

    A sheet that has many numbers with each mark is refused, with `cure` as the advice.
    """
    voted = (mark, False) if mark else _decimal_mark(sheet, cure)
    return Conventions(*voted, cache(lambda: [order] if order else _date_orders(sheet)))


def _decimal_mark(sheet: Sheet, cure: str) -> tuple[str, bool]:
    """Return the mark, and whether it is in doubt. 1,050 votes only if no cell is clearer."""
    lines = sheet.lines[:: sum(len(x.cells) for x in sheet.lines) // _VOTING_CELLS + 1]
    ballots = Counter(_vote(x) for line in lines for x in line.cells)
    is_clear = bool(ballots[".", True] or ballots[",", True])
    points, commas = ballots[".", is_clear], ballots[",", is_clear]
    if min(points, commas) > max(3, 0.4 * (points + commas)):
        raise TablegenError(
            f"{points:,} numbers seem to have a decimal point and {commas:,} a decimal comma; {cure}"
        )
    return "," if commas > points else ".", not is_clear and points + commas > 0


def _vote(text: str) -> tuple[str, bool] | None:
    """Return the decimal mark that a number points to, and whether it does so clearly; or None."""
    if isinstance(text, Displayed) or text.isdecimal():
        return None
    if _CLEAR_POINT.fullmatch(text):  # The usual cell, at little cost.
        return ".", True
    if not is_number(text):
        return None
    figure = figure_in(text)
    last = max(figure.rfind("."), figure.rfind(","))
    if last < 0 or figure[-1] in "%.":
        return None
    mark = figure[last]
    if figure.count(mark) > 1 or re.fullmatch(r"[$£] ?[0-9]{1,3},[0-9]{3}", text):
        return ".,".replace(mark, ""), True
    return mark, not re.fullmatch(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}", figure)


def _date_orders(sheet: Sheet) -> list[str]:
    """Return the orders that read most of a sheet's dates, with the one that steps most evenly first.

    The longest column or row of dates decides, since a date in a title may be written otherwise.
    """
    runs: dict[object, list[str]] = defaultdict(list)
    for row, line in enumerate(sheet.lines):
        if _OPEN_DATE.search("\t".join(line.cells)):
            for column, text in enumerate(line.cells):
                if _OPEN_DATE.search(text) and readings(text):
                    runs["column", column].append(text)
                    runs["row", row].append(text)
    longest: list[str] = max(runs.values(), key=len, default=[])
    found = list(map(readings, longest))
    days = {order: [x[order].date for x in found if order in x] for order in ORDERS}
    best = max(ORDERS, key=lambda x: len(days[x]))
    orders = [x for x in ORDERS if all((x in y) == (best in y) for y in found)]
    # Few people write 24/01/15, so the year is first only if no other order makes more sense.
    if YEAR_FIRST in orders and not _is_in_order(days[YEAR_FIRST]):
        others = orders[:-1]
        orders = others if any(_is_plainer(days[x], days[YEAR_FIRST]) for x in others) else orders
    return sorted(orders, key=lambda x: _unevenness(days[x]))


def _is_in_order(days: Sequence[date]) -> bool:
    """Whether the days run forwards or backwards."""
    return sorted(days) in (list(days), list(days[::-1]))


def _is_plainer(days: Sequence[date], others: Sequence[date]) -> bool:
    """Whether `days` are in order, and either span less than `others` or share a day of the month."""
    span, other_span = ((max(x) - min(x)).days for x in (days, others))
    is_regular = len({x.day for x in days}) == 1 and span <= 366 * (len(days) - 1)
    return _is_in_order(days) and (span <= other_span or is_regular)


def _unevenness(days: Sequence[date]) -> int:
    """Add up, in days, how much each gap between dates differs from the gap before it."""
    steps = [(b - a).days for a, b in pairwise(days)]
    return sum(abs(b - a) for a, b in pairwise(steps))


def needs_a_mark(sheet: Sheet) -> bool:
    """Whether a decimal mark bears on any of a sheet's numbers, as it does not on a workbook's."""
    return any(_vote(x) for line in sheet.lines for x in line.cells)
