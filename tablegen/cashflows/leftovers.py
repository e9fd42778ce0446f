"""The columns of numbers that are left over beside the times and the amounts.

Such a column may hold more flows, or a count of repeats, and then the rate would answer the wrong
question. So each must pass one of the tests in `_EXPLANATIONS`, or the user is asked.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise, product
from typing import NamedTuple

from tablegen.cashflows import words
from tablegen.cashflows.columns import AMOUNT, IN, OUT, TIME, Roles, agree, floats_of
from tablegen.cashflows.table import FlowRow, FlowTable
from tablegen.cashflows.words import Head, head_kind
from tablegen.errors import TablegenError
from tablegen.sheets.cells import Cell, Kind

_NUMERIC = (Kind.NUMBER, Kind.ERROR, Kind.UNCALCULATED)
_MAYBE_TIMES = (Head.DATE, Head.TIME, Head.OTHER)
_LEAST_CODE = 100
_MOST_PARTS = 8
_FACTOR_ERROR = 0.0011  # Of a discount factor to three places, and of the one that gave the rate.


class _Leftover(NamedTuple):
    """A column that is left over, row by row beside the flows."""

    head: str
    cells: Sequence[Cell]
    numbers: Sequence[float]  # With 0 for a blank.
    times: Sequence[float]
    amounts: Sequence[float]

    @property
    def unit(self) -> float:
        """One in the last place that it shows, but no less than a cent."""
        places = max((x.places for cell in self.cells if (x := cell.stored)), default=0)
        return 1.1 * 10.0 ** -min(max(places, 0), 2)

    @property
    def is_telling(self) -> bool:
        """Whether it has too many numbers to fit by chance, or a head such as "Balance" or "PV"."""
        return sum(map(bool, self.numbers)) > 2 or head_kind(self.head) == Head.BALANCE


def _likeliest_times(leftovers: Mapping[int, _Leftover]) -> int | None:
    """Return the first of these columns that could have held the times, if any could."""
    rivals = (k for k, x in leftovers.items() if head_kind(x.head) in _MAYBE_TIMES)
    return next((k for k in rivals if min(leftovers[k].numbers) >= 0), None)


def check_leftovers(
    table: FlowTable,
    rows: Sequence[FlowRow],
    roles: Roles,
    times: Sequence[float],
    amounts: Sequence[float],
    are_times_declined: bool,
) -> None:
    """Raise TablegenError, asking for --columns, if a column of numbers has no role or explanation.

    `rows` are those that hold the flows, and `times` and `amounts` are what was read from each.
    After time=none, the user has answered for any column that could have held the times.
    """
    used = {k for columns in roles.values() for k in columns}
    leftovers = {
        k: _Leftover(table.head(k), cells, floats_of(cells), times, amounts)
        for k in range(table.width)
        if k not in used and _holds_numbers(cells := [_unless_a_result(x, k) for x in rows])
    }
    unexplained = [k for k, x in leftovers.items() if not any(test(x) for test in _EXPLANATIONS)]
    if are_times_declined:
        declined = _likeliest_times({k: leftovers[k] for k in unexplained})
        unexplained = [k for k in unexplained if k != declined]
    if unexplained and not _make_up([leftovers[k].numbers for k in unexplained], amounts):
        raise _ask(table, roles, unexplained[0])
    spare = [k for k in range(table.width) if k not in used]
    empty = [k for k in spare if k not in leftovers or _is_zeros(leftovers[k])]
    for column in _filled_between_flows(table, rows, roles, empty):
        raise _ask(table, roles, column)


def _filled_between_flows(
    table: FlowTable, rows: Sequence[FlowRow], roles: Roles, columns: Sequence[int]
) -> Iterator[int]:
    """Yield those of the `columns` that have a number in a row with a time but no flow.

    A salvage value may stand so, a year after the last income. A balance or a reference does not
    count.
    """
    flows = set(map(id, rows))
    for row, time in product(table.rows, roles.get(TIME, ())):
        if id(row) not in flows and row[time].kind in (Kind.NUMBER, Kind.DATE, Kind.PERIOD):
            for k in (x for x in columns if _unless_a_result(row, x).kind == Kind.NUMBER):
                is_named = head_kind(table.head(k)) == Head.BALANCE or words.is_a_reference(
                    table.head(k)
                )
                if row[k].value and not is_named:
                    yield k


def _unless_a_result(row: FlowRow, column: int) -> Cell:
    """Return a row's cell, or a blank if it is a note at the side, after a label such as "IRR"."""
    cell, label = row[column], row[column - 1]
    is_note = column and cell.kind in _NUMERIC and label.kind == Kind.TEXT
    return cell.emptied() if is_note and words.is_a_result(label.text) else cell


def _holds_numbers(cells: Sequence[Cell]) -> bool:
    kinds = [x.kind for x in cells if x.kind != Kind.BLANK]
    return 2 * sum(x in _NUMERIC for x in kinds) >= len(kinds) > 0


def _ask(table: FlowTable, roles: Roles, column: int) -> TablegenError:
    letters = {role: table.letter(x[0]) for role, x in roles.items() if role != TIME}
    as_read = ",".join(f"{role}={letter}" for role, letter in letters.items())
    extra = table.letter(column)
    added = (
        f"{as_read}+{extra}"
        if AMOUNT in roles
        else f"{IN}= or {OUT}= as a sum, like {letters[OUT]}+{extra}"
    )
    return TablegenError(
        f"{table.name(column)} holds numbers that may be flows too, or may change what the flows"
        f" mean; leave it out with --columns {as_read}, or if they are flows, add it with {added}"
    )


def _is_zeros(column: _Leftover) -> bool:
    return all(x.kind == Kind.BLANK or x.value == 0 for x in column.cells)


def _is_one_rate(column: _Leftover) -> bool:
    """Whether it only repeats one percentage, such as the rate of discount."""
    filled = [x for x in column.cells if x.text]
    return filled[0].is_percent and len({x.text for x in filled}) == 1


def _is_a_reference(column: _Leftover) -> bool:
    """Whether it holds whole numbers under a head such as "Ref" or "Invoice no".

    Small numbers that repeat are likelier to be counts, so they do not pass.
    """
    numbers = [x for x in column.numbers if x]
    is_naming = len(set(numbers)) == len(numbers) or min(numbers) >= _LEAST_CODE
    return words.is_a_reference(column.head) and is_naming and all(x % 1 == 0 for x in numbers)


def _is_a_row_number(column: _Leftover) -> bool:
    """Whether it counts the rows from 0 or 1, under no head or one such as "Period"."""
    numbers = sorted(column.numbers)
    is_count = numbers[0] in (0, 1) and all(b - a == 1 for a, b in pairwise(numbers))
    return is_count and (not column.head or head_kind(column.head) == Head.TIME)


def _is_the_time_again(column: _Leftover) -> bool:
    """Whether it is headed as a time, and is a date, a year, or the flows' time in another unit."""
    if head_kind(column.head) not in (Head.DATE, Head.TIME):
        return False
    if all(x.days for x in column.cells if x.text) or all(
        1900 <= x <= 2200 for x in column.numbers
    ):
        return True
    pairs = sorted(zip(column.times, column.numbers, strict=True))
    (start, first), (end, last) = pairs[0], pairs[-1]
    slope = (last - first) / ((end - start) or math.inf)
    expected = [first + slope * (x - start) for x in column.times]
    return slope > 0 and agree(column.numbers, expected, column.unit / 2 + (last - first) / 200)


def _moves(column: _Leftover) -> list[list[tuple[float, float]]]:
    """Return each change in a column, beside the sum of the flows since its last number.

    There is one list for each order in which a balance may run: down, up, and by time.
    """
    down = list(range(len(column.cells)))
    found = []
    for order in (down, down[::-1], sorted(down, key=column.times.__getitem__)):
        moves: list[tuple[float, float]] = []
        before, flow = None, 0.0
        for k in order:
            flow += column.amounts[k]
            if column.cells[k].kind == Kind.NUMBER:
                moves += [] if before is None else [(column.numbers[k] - before, flow)]
                before, flow = column.numbers[k], 0.0
        found.append(moves)
    return found


def _is_a_running_total(column: _Leftover) -> bool:
    """Whether each flow moves it by as much, as seen from either side of the account."""
    room = 1.5 * column.unit
    return column.is_telling and any(
        moves and all(abs(move - sign * flow) <= room for move, flow in moves)
        for moves, sign in product(_moves(column), (1, -1))
    )


def _is_discounted(column: _Leftover) -> bool:
    """Whether it holds the amounts discounted at one rate, or a running total of those."""
    steps = [b - a for a, b in pairwise([0.0, *column.numbers])]
    return column.is_telling and any(
        _follows_a_discount(x, column.amounts, column.times, 2 * column.unit)
        for x in (column.numbers, steps)
    )


def _is_a_discount_factor(column: _Leftover) -> bool:
    """Whether it holds v^t at one rate, under a head such as "Discount factor"."""
    ones = [1.0] * len(column.times)
    is_named = words.is_a_factor(column.head)
    return is_named and _follows_a_discount(column.numbers, ones, column.times, 0.011)


def _follows_a_discount(
    values: Sequence[float], amounts: Sequence[float], times: Sequence[float], room: float
) -> bool:
    """Whether `values` are the `amounts` times v^t for one v under 1, to within `room` and rounding.

    Time may be counted as it is given, from the first flow, or from a period before that.
    """
    for origin in {0, min(times), min(times) - 1}:
        spans = [x - origin for x in times]
        best = max(range(len(spans)), key=lambda k: abs(values[k]) * spans[k])
        share = values[best] / (amounts[best] or math.inf)
        if min(spans) >= 0 and spans[best] > 0 and 0 < share < 1:
            expected = (x * share ** (t / spans[best]) for x, t in zip(amounts, spans, strict=True))
            rows = zip(values, expected, amounts, strict=True)
            if all(abs(x - y) <= room + _FACTOR_ERROR * abs(amount) for x, y, amount in rows):
                return True
    return False


def _is_the_amount_again(column: _Leftover) -> bool:
    """Whether it repeats the amounts, with their signs or without, as "Net" does beside a pair."""
    return agree([abs(x) for x in column.numbers], [abs(x) for x in column.amounts])


_EXPLANATIONS = (
    _is_zeros,
    _is_one_rate,
    _is_a_reference,
    _is_a_row_number,
    _is_the_time_again,
    _is_the_amount_again,
    _is_a_running_total,
    _is_discounted,
    _is_a_discount_factor,
)


def _make_up(parts: Sequence[Sequence[float]], amounts: Sequence[float]) -> bool:
    """Whether the amounts are the sum of these columns, each added or taken away, in every row."""
    if len(parts) > _MOST_PARTS:
        return False
    rows = list(zip(amounts, zip(*parts, strict=True), strict=True))
    return any(
        all(agree([x], [sum(map(math.prod, zip(signs, row, strict=True)))]) for x, row in rows)
        for signs in product((1, -1), repeat=len(parts))
    )
