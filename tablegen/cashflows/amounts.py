"""The amount of each cash flow, with its sign."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from tablegen.cashflows import words as flow_words
from tablegen.cashflows.columns import AMOUNT, IN, OUT, Roles
from tablegen.cashflows.rows import Row, Table, is_amount
from tablegen.cashflows.sources import Source
from tablegen.cashflows.words import Head, head_kind
from tablegen.errors import TablegenError, quoted
from tablegen.sheets.cells import Kind, kind_of
from tablegen.sheets.numerals import CREDIT, DEBIT, decimal_mark, read_exact, read_stored
from tablegen.sheets.sheet import Displayed, Place

_VOTING_ROWS = 1000
_REWRITE = "write the numbers without separators, or one of them with two decimals"


class Amounts(NamedTuple):
    values: list[Fraction]
    notes: Sequence[str] = ()


def find_mark(table: Table, source: Source) -> tuple[str, bool]:
    """The decimal mark, and whether a number such as 1.200 could be read with the other."""
    rows = table.rows[:: len(table.rows) // _VOTING_ROWS + 1]
    cells = [x.text for row in rows for x in row if kind_of(x.text) == Kind.NUMBER]
    mark, is_in_doubt = decimal_mark(cells, "write them all alike")
    if not is_in_doubt:
        return mark, False
    # Where commas part the cells, or group thousands, the mark is a point.
    return ".", source.sheet.separator == ";" or (mark == "." and source.sheet.separator != ",")


def read_cell(place: Place, noun: str, mark: tuple[str, bool], source: Source) -> Fraction:
    text, where = place.text, source.where(place)
    if kind_of(text) == Kind.UNCALCULATED:
        raise TablegenError(
            f"{where} is a formula with no stored value; open the workbook, and save it again"
        )
    if kind_of(text) == Kind.ERROR:
        raise TablegenError(f"{where} is {text}; mend its formula, or write its value")
    value = read_exact(text, mark[0]) if not text.endswith("%") else None
    if value is None and not text:
        raise TablegenError(f"{where} lacks {noun}; write 0 if there is none")
    if value is None or isinstance(value, float):
        raise TablegenError(f"{where}: {quoted(text)} is not {noun}; write it like -1200.50")
    if mark[1] and not isinstance(text, Displayed) and read_exact(text, ",") not in (None, value):
        raise TablegenError(
            f"{where}: {quoted(text)} could have a decimal mark or a thousands separator; {_REWRITE}"
        )
    return Fraction(value)


def is_nothing(text: str) -> bool:
    """Whether it is empty, or an accountant's zero such as - or $ -."""
    bare = text.strip("$£€ ")
    return kind_of(bare) == Kind.BLANK and not is_amount(bare)


def read_amounts(
    table: Table, rows: Sequence[Row], roles: Roles, mark: tuple[str, bool], source: Source
) -> Amounts:
    columns = {role: k for role, k in roles.items() if role in (AMOUNT, IN, OUT)}
    _check_one_currency(table, rows, list(columns.values()), mark[0], source)

    def read(role: str) -> list[Fraction]:
        cells = (row[columns[role]] for row in rows)
        return [
            Fraction(0)
            if is_nothing(x.text) and (x.text or role != AMOUNT)
            else read_cell(x, "an amount", mark, source)
            for x in cells
        ]

    if AMOUNT in columns:
        return _signed(table, rows, columns[AMOUNT], read(AMOUNT), mark[0], source)
    nothing = [Fraction(0)] * len(rows)
    ins, outs = (read(role) if role in columns else nothing for role in (IN, OUT))
    # Money out is written either with minus signs or without. The odd one out is a refund.
    signs = [x > 0 for x in outs if x]
    if signs and 2 * sum(signs) == len(signs):
        raise TablegenError(
            f"half of {table.name(columns[OUT])} is negative, so it is not clear what is paid out;"
            " write what is paid out in one way"
        )
    sign = -1 if 2 * sum(signs) > len(signs) else 1
    return Amounts([x + sign * y for x, y in zip(ins, outs, strict=True)])


def _check_one_currency(
    table: Table, rows: Sequence[Row], columns: Sequence[int], mark: str, source: Source
) -> None:
    units: dict[str, Place] = {}
    for place in (row[k] for row in rows for k in columns):
        if (number := read_stored(place.text, mark)) and number.unit:
            if flow_words.is_multiplier(number.unit):
                raise TablegenError(
                    f"{source.where(place)}: {quoted(place.text)} is cut short; write it in full"
                )
            units.setdefault(number.unit, place)
    named = [k for k in range(len(rows[0])) if flow_words.is_currency_head(table.head(k))]
    codes = {row[k].text: row[k] for k in named[:1] for row in rows if row[k].text}
    for found in (units, codes):
        if len(found) > 1:
            first, second = list(found)[:2]
            raise TablegenError(
                f"{source.where(found[second])} is in {quoted(second)}, and others are in"
                f" {quoted(first)}; give every flow in one currency"
            )


def _signed(
    table: Table,
    rows: Sequence[Row],
    column: int,
    values: list[Fraction],
    mark: str,
    source: Source,
) -> Amounts:
    """One column of amounts, whose signs may be given beside them."""
    sides = [getattr(read_stored(row[column].text, mark), "side", "") for row in rows]
    if CREDIT in sides and DEBIT not in sides and min(values) >= 0:
        signed = [x if side else -x for x, side in zip(values, sides, strict=True)]
        return Amounts(signed, ["Amounts that are not marked CR were taken as paid out."])
    for sign_of in (flow_words.side_of, flow_words.direction_of):
        for k in range(len(rows[0]) if min(values) >= 0 or max(values) <= 0 else 0):
            signs = [sign_of(row[k].text) for row in rows]
            unknown = [
                row[k] for row, x, sign in zip(rows, values, signs, strict=True) if x and not sign
            ]
            if not unknown and any(signs):
                note = f"The signs are from {table.name(k)}: {_paid_out(rows, k, signs)}."
                return Amounts(
                    [abs(x) * sign for x, sign in zip(values, signs, strict=True)], [note]
                )
            if -1 in signs and 1 in signs:
                raise TablegenError(
                    f"{source.where(unknown[0])}: {quoted(unknown[0].text)} does not say which way the"
                    " money goes; write debit or credit, or give what is paid out a minus sign"
                )
    _check_against_balance(table, rows, values, mark)
    return Amounts(values)


def _paid_out(rows: Sequence[Row], column: int, signs: Sequence[int]) -> str:
    words = dict.fromkeys(row[column].text for row, x in zip(rows, signs, strict=True) if x < 0)
    return f"{' or '.join(map(quoted, words)) or 'nothing'} is paid out"


def _check_against_balance(
    table: Table, rows: Sequence[Row], values: Sequence[Fraction], mark: str
) -> None:
    """Refuse amounts that are all of one sign, where a balance goes both up and down by them."""
    for k in range(len(rows[0]) if min(values) >= 0 else 0):
        if head_kind(table.head(k)) == Head.BALANCE:
            balances = (read_exact(row[k].text, mark) or 0 for row in rows)
            moves = [b - a for a, b in pairwise(balances)]
            if (
                list(map(abs, moves)) in (values[1:], values[:-1])
                and moves
                and min(moves) < 0 < max(moves)
            ):
                raise TablegenError(
                    f"{table.name(k)} falls as well as rises, but no amount is negative;"
                    " give what is paid out a minus sign"
                )
