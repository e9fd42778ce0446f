"""The amount of each cash flow, with its sign."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from tablegen.cashflows import words
from tablegen.cashflows.columns import AMOUNT, IN, OUT, TIME, Roles
from tablegen.cashflows.sources import FlowSource
from tablegen.cashflows.table import FlowRow, FlowTable
from tablegen.cashflows.words import Head, head_kind
from tablegen.errors import TablegenError, quoted
from tablegen.sheets.cells import Cell, Kind

_REWRITE = "write the numbers without separators, or one of them with two decimals"
_MOST_POOLED = 6  # That a note names.


class Amounts(NamedTuple):
    """The signed amount of each flow, and notes on where the signs came from."""

    values: list[Fraction]
    notes: Sequence[str] = ()


def exact_value(cell: Cell, noun: str, source: FlowSource) -> Fraction:
    """Return a cell's exact value, or raise TablegenError to say why it is not `noun`, as "a time"."""
    value = cell.value
    if value is not None and not isinstance(value, float) and not cell.is_percent:
        return Fraction(value)
    problems = {
        Kind.UNCALCULATED: " is a formula with no stored value; open the workbook, and save it again",
        Kind.ERROR: f" is {cell.text}; mend its formula, or write its value",
    }
    unreadable = f": {quoted(cell.text)} is not {noun}; write it like -1200.50"
    lacking = f" lacks {noun}; write 0 if there is none"
    raise TablegenError(
        source.where(cell) + problems.get(cell.kind, unreadable if cell.text else lacking)
    )


def _amount(cell: Cell, may_be_empty: bool, source: FlowSource) -> Fraction:
    """Return the sum in a cell. A dash is 0, and so is the rest of a cell that covers several rows."""
    if cell.is_spanned or (cell.is_nothing and (cell.text or may_be_empty)):
        return Fraction(0)
    if cell.is_ambiguous:
        raise TablegenError(
            f"{source.where(cell)}: {quoted(cell.text)} could have a decimal mark or a thousands"
            f" separator; {_REWRITE}"
        )
    return exact_value(cell, "an amount", source)


def read_amounts(
    table: FlowTable, rows: Sequence[FlowRow], roles: Roles, source: FlowSource
) -> Amounts:
    """Return the flow in each of the `rows`: positive for money in, and negative for money out."""
    columns = [k for role, x in roles.items() if role != TIME for k in x]
    _check_one_currency(table, rows, columns, source)

    def read(column: int) -> list[Fraction]:
        return [
            _amount(x[column], AMOUNT not in roles or any(x[k].text for k in columns), source)
            for x in rows
        ]

    parts = [read(k) for k in roles.get(AMOUNT, roles.get(IN, ()))]
    parts += [_paid_out(read(k), table.name(k)) for k in roles.get(OUT, ())]
    values = (
        parts[0] if len(parts) == 1 else [sum(x, Fraction(0)) for x in zip(*parts, strict=True)]
    )
    if AMOUNT not in roles or (any(x < 0 for x in values) and any(x > 0 for x in values)):
        return Amounts(values)
    return _signed(table, rows, columns[0], values, source)


def _paid_out(values: list[Fraction], name: str) -> list[Fraction]:
    """Make the column `name` of money out negative, if it is not. The odd one out is a refund."""
    signs = [x > 0 for x in values if x]
    if signs and 2 * sum(signs) == len(signs):
        raise TablegenError(
            f"half of {name} is negative, so it is not clear what is paid out;"
            " write what is paid out in one way"
        )
    return [-x for x in values] if 2 * sum(signs) > len(signs) else values


def _check_one_currency(
    table: FlowTable, rows: Sequence[FlowRow], columns: Sequence[int], source: FlowSource
) -> None:
    """Refuse amounts that are in several currencies, or that are cut short, as 5k is."""
    units: dict[str, Cell] = {}
    for cell in (row[k] for row in rows for k in columns):
        if (number := cell.stored) and number.unit:
            if words.is_multiplier(number.unit):
                raise TablegenError(
                    f"{source.where(cell)}: {quoted(cell.text)} is cut short; write it in full"
                )
            units.setdefault(number.unit, cell)
    named = [k for k in range(table.width) if words.is_currency_head(table.head(k))]
    codes = {row[k].text: row[k] for k in named[:1] for row in rows if row[k].text}
    for found in (units, codes):
        if len(found) > 1:
            first, second = list(found)[:2]
            raise TablegenError(
                f"{source.where(found[second])} is in {quoted(second)}, and others are in"
                f" {quoted(first)}; give every flow in one currency"
            )


def _signed(
    table: FlowTable,
    rows: Sequence[FlowRow],
    column: int,
    values: list[Fraction],
    source: FlowSource,
) -> Amounts:
    """Give signs to `values` that all have the same one, from a mark such as CR or a column of words.

    `column` is where they were read. If nothing gives signs, they are returned as they are.
    """
    credits = [bool((x := row[column].stored) and x.is_credit) for row in rows]
    if any(credits) and min(values) >= 0:
        signed = [x if is_credit else -x for x, is_credit in zip(values, credits, strict=True)]
        return Amounts(signed, ["Amounts that are not marked CR were taken as paid out."])
    unknown: list[Cell] = []
    ways = list(_signs_in_words(table, rows))
    for k, signs in ways:
        missing = [
            row[k] for row, x, sign in zip(rows, values, signs, strict=True) if x and not sign
        ]
        if not missing:
            _check_one_view(table.name(k), signs, [x for column, x in ways if column == k])
            paying = dict.fromkeys(row[k].text for row, x in zip(rows, signs, strict=True) if x < 0)
            paid = " or ".join(map(quoted, paying)) or "nothing"
            note = f"The signs are from {table.name(k)}: {paid} is paid out."
            return Amounts([abs(x) * sign for x, sign in zip(values, signs, strict=True)], [note])
        if -1 in signs and 1 in signs:
            unknown = min(unknown or missing, missing, key=len)
    if unknown:
        raise TablegenError(
            f"{source.where(unknown[0])}: {quoted(unknown[0].text)} does not say which way the"
            " money goes; write debit or credit, or give what is paid out a minus sign"
        )
    _check_against_balance(table, rows, values)
    return Amounts(values)


def _check_one_view(name: str, signs: Sequence[int], views: Sequence[Sequence[int]]) -> None:
    """Refuse the `signs` from the column `name` if another view of its words would give another rate.

    Turning every sign round leaves the rate as it is.
    """
    for view in views:
        agreements = {x * y for x, y in zip(signs, view, strict=True) if x}
        if agreements == {1, -1}:
            raise TablegenError(
                f"in {name}, a deposit or a withdrawal could go either way against the other"
                " flows; give what is paid out a minus sign"
            )


def _signs_in_words(table: FlowTable, rows: Sequence[FlowRow]) -> Iterator[tuple[int, list[int]]]:
    """Yield each column whose words give signs, with 1, -1 or 0 for each row, once for each way to
    read them."""
    for vocabulary in words.DIRECTIONS:
        for k in range(table.width):
            cells = (row[k] for row in rows)
            signs = [x.kind == Kind.TEXT and words.direction(x.text, vocabulary) for x in cells]
            if any(signs):
                yield k, [int(x) for x in signs]


def _check_against_balance(
    table: FlowTable, rows: Sequence[FlowRow], values: Sequence[Fraction]
) -> None:
    """Refuse amounts that are all of one sign, where a balance goes both up and down by them."""
    for k in (x for x in range(table.width) if head_kind(table.head(x)) == Head.BALANCE):
        moves = [b - a for a, b in pairwise(row[k].value or 0 for row in rows)]
        is_moved = [abs(x) for x in moves] in (values[1:], values[:-1])
        if is_moved and min(moves, default=0) < 0 < max(moves):
            raise TablegenError(
                f"{table.name(k)} falls as well as rises, but no amount is negative;"
                " give what is paid out a minus sign"
            )


def pooling_notes(
    table: FlowTable, rows: Sequence[FlowRow], amounts: Sequence[Fraction]
) -> Iterator[str]:
    """Yield a note for a column of names, such as of projects, that parts the flows into groups of
    which several have money both in and out, and so could have rates of their own."""
    for k in range(table.width):
        signs = defaultdict(set)
        for cell, amount in zip((x[k] for x in rows), amounts, strict=True):
            if amount and (cell.kind == Kind.TEXT or words.is_a_reference(table.head(k))):
                signs[cell.text].add(amount > 0)
        names = [quoted(name) for name, found in signs.items() if name and len(found) == 2]
        if len(names) > 1 and 2 * len(names) >= len(signs):
            *others, last = [*names[:_MOST_POOLED], *["others"] * (len(names) > _MOST_POOLED)]
            yield (
                f"This pools the flows of {', '.join(others)} and {last}, in {table.name(k)}."
                " For one of them alone, give its rows with --range."
            )
