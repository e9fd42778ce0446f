"""Which columns of a table hold the times and the amounts of its cash flows.

Each is chosen by the first of a few rules that names any column: see `_TIME_RULES` and
`_AMOUNT_RULES`. Where a rule leaves a choice that matters, the user is asked.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from itertools import pairwise, permutations
from typing import NamedTuple

from tablegen.cashflows import words
from tablegen.cashflows.table import FlowTable, is_amount
from tablegen.cashflows.words import Head, head_kind
from tablegen.errors import TablegenError, quoted, suggestion
from tablegen.sheets.cells import Cell, Kind
from tablegen.sheets.tables import holds_a_value

ROLES = TIME, AMOUNT, IN, OUT = ("time", "amount", "in", "out")
Roles = dict[str, tuple[int, ...]]  # Each role's columns, from 0. Those of one role are added up.
_NO_COLUMN = "none"
_CENT = 0.011  # By which figures that are each rounded may disagree.
_MOST_PAIRED = 12
_NO_FLOWS = (Head.BALANCE, Head.DETAIL, Head.DATE, Head.TIME)
_Numbers = Sequence[float]


def read_roles(columns: object) -> dict[str, str]:
    """Turn --columns, such as "time=A,amount=C", or a mapping, into each role's head or letter."""
    if isinstance(columns, Mapping):
        pairs = [(str(role), str(name)) for role, name in columns.items()]
    else:
        parts = re.split(r",(?=\s*\w+\s*=)", str(columns)) if columns is not None else []
        pairs = [
            (role.strip(), name.strip()) for role, _, name in (x.partition("=") for x in parts)
        ]
    roles = {TIME if role.lower() == "date" else role.lower(): name for role, name in pairs}
    for role, name in roles.items():
        if role not in ROLES or not name:
            raise TablegenError(
                f"--columns: {quoted(role)} is not a role with a column; write it like"
                " time=A,amount=C or time=Date,in=Credit,out=Debit"
            )
    if len(roles) < len(pairs) or (AMOUNT in roles and roles.keys() & {IN, OUT}):
        raise TablegenError("--columns: give each role once, and either amount, or in and out")
    return roles


def _given_roles(table: FlowTable, given: Mapping[str, str]) -> Roles:
    """Return the columns that --columns names for each role, if they can have those roles."""
    roles = {role: _named(table, x) for role, x in given.items() if (role, x) != (TIME, _NO_COLUMN)}
    taken = [k for columns in roles.values() for k in columns]
    if len(set(taken)) < len(taken):
        raise TablegenError("--columns gives one column twice; give each column one role")
    if len(roles.get(TIME, ())) > 1:
        raise TablegenError("--columns: times cannot be added up; give time= one column")
    return roles


def choose_columns(table: FlowTable, given: Mapping[str, str]) -> Roles:
    """Return the columns of each role: those that the user has `given`, and the rest by the rules."""
    roles = _given_roles(table, given)
    taken = {k for columns in roles.values() for k in columns}
    rows = [x for x in table.rows if any(map(holds_a_value, x))]
    cells = {
        k: [x[k] for x in rows if x[k].kind != Kind.BLANK or is_amount(x[k])]
        for k in range(table.width)
        if k not in taken
    }
    numeric = [k for k in cells if _is_numeric(cells[k], table.head(k))]
    if TIME not in given:
        free = _FreeColumns(table, cells, numeric, has_amounts=bool(roles))
        if found := next(filter(None, (rule(free) for rule in _TIME_RULES)), None):
            roles[TIME] = (_one_time(free, found),)
    if roles.keys() <= {TIME}:
        times = roles.get(TIME, ())
        timed = [x for x in rows if all(x[k].has_digit for k in times)]
        roles |= _amount_columns(_Sums(table, timed, [k for k in numeric if k not in times]))
    return roles


def _named(table: FlowTable, name: str) -> tuple[int, ...]:
    """Return the column with this head or letter, or each column of a sum such as B+C."""
    columns = range(table.width)
    for label in (table.head, table.letter):
        found = [k for k in columns if " ".join(label(k).split()).casefold() == name.casefold()]
        if len(found) > 1:
            raise TablegenError(
                f"--columns: two columns are headed {quoted(name)}; give its letter"
            )
        if found:
            return (found[0],)
    parts = [x.strip() for x in name.split("+")]
    if len(parts) > 1 and all(parts):
        return tuple(k for part in parts for k in _named(table, part))
    known = [table.head(k) or table.letter(k) for k in columns]
    raise TablegenError(f"--columns: there is no column {quoted(name)}. {suggestion(name, known)}")


def _mostly(cells: Sequence[Cell], test: Callable[[Cell], object]) -> bool:
    """Whether half of the cells pass a test. Totals and notes may stand among the flows."""
    return 2 * sum(map(bool, map(test, cells))) >= len(cells) > 0


def _is_numeric(cells: Sequence[Cell], head: str) -> bool:
    """Whether a column holds sums. One that is headed as the amounts does, however badly written."""
    if head_kind(head) == Head.AMOUNT and _mostly(cells, lambda x: x.has_digit):
        return not _mostly(cells, lambda x: x.is_percent)
    return _mostly(cells, lambda x: is_amount(x) and not x.is_percent)


def _ask(table: FlowTable, columns: Sequence[int], role: str, problem: str = "") -> TablegenError:
    names = " or ".join(map(table.name, columns[:6]))
    problem = problem or f"the {role}s could be in {names}"
    return TablegenError(f"{problem}; say which with --columns {role}={table.letter(columns[0])}")


def floats_of(cells: Sequence[Cell]) -> list[float]:
    """Return the cells' numbers as stored, with 0 for a cell that has none."""
    return [float(x.stored or 0) for x in cells]


class _FreeColumns(NamedTuple):
    """The columns that have no role yet, each with its cells that are not blank."""

    table: FlowTable
    cells: Mapping[int, Sequence[Cell]]
    numeric: Sequence[int]  # Those that hold plain numbers.
    has_amounts: bool  # The user has said where the amounts are.

    def headed(self, *kinds: Head) -> list[int]:
        return [k for k in self.cells if head_kind(self.table.head(k)) in kinds]

    def ask_if_times(self, column: int) -> TablegenError:
        problem = f"{self.table.name(column)} may hold the times, or there may be none (time=none)"
        return _ask(self.table, [column], TIME, problem)


def _dates(free: _FreeColumns) -> list[int]:
    """Return the columns of dates. A reference or the only amounts may just look like 20240115."""
    only_amounts = free.numeric if len(free.numeric) == 1 and not free.has_amounts else []
    others = {*free.headed(Head.DETAIL), *only_amounts}
    return [k for k, x in free.cells.items() if k not in others and _mostly(x, _is_dated)]


def _is_dated(cell: Cell) -> bool:
    return cell.kind == Kind.DATE or (cell.kind == Kind.NUMBER and bool(cell.days))


def _labelled_periods(free: _FreeColumns) -> list[int]:
    """Return the columns of labels such as "Year 3"."""
    return [k for k, x in free.cells.items() if _mostly(x, lambda y: y.kind == Kind.PERIOD)]


def _headed_as_times(free: _FreeColumns) -> list[int]:
    """Return the columns of figures under a head such as "Year" or "Date"."""
    return [k for k in free.headed(Head.DATE, Head.TIME) if any(x.has_digit for x in free.cells[k])]


def _first_of_two(free: _FreeColumns) -> list[int]:
    """Return the first of two columns of numbers, if it counts the rows or is in order with no head.

    If it is otherwise, yet could hold times, ask.
    """
    unnamed = [k for k in free.headed(Head.OTHER) if k in free.numeric]
    if not unnamed or len(free.numeric) + free.has_amounts != 2:
        return []
    times = floats_of(free.cells[unnamed[0]])
    if min(times) < 0:
        return []
    is_count = times[0] in (0, 1) and set(_steps(free.cells[unnamed[0]])) <= {1}
    is_ordered = sorted(times) in (times, times[::-1]) or 0 in times
    if is_count or (is_ordered and not free.table.head(unnamed[0])):
        return unnamed[:1]
    raise free.ask_if_times(unnamed[0])


def _unevenly_numbered(free: _FreeColumns) -> list[int]:
    """Ask about a column of labels such as "Stage 1", "Stage 2", "Stage 5". Otherwise return none."""
    count = max(map(len, free.cells.values()), default=0)
    for k in (x for x in free.headed(Head.OTHER) if x not in free.numeric):
        labels = [found for x in free.cells[k] if (found := x.numbering)]
        is_alike = len(labels) == count and len({words for words, _ in labels}) == 1
        if is_alike and len({b[1] - a[1] for a, b in pairwise(labels)}) > 1:
            raise free.ask_if_times(k)
    return []


_TIME_RULES = (_dates, _labelled_periods, _headed_as_times, _first_of_two, _unevenly_numbered)


def _one_time(free: _FreeColumns, found: Sequence[int]) -> int:
    """Choose among columns of times: the plain "Date", or the first if all give the same rate."""
    main = [k for k in found if words.is_the_main_date(free.table.head(k))]
    if len(found) > 1 and len(main) != 1 and len({tuple(_steps(free.cells[k])) for k in found}) > 1:
        raise _ask(free.table, found, TIME)
    return (main or found)[0]


def _steps(cells: Sequence[Cell]) -> list[object]:
    """Return the step from each time to the next; or for dates, the dates as they are written."""
    if any(x.kind == Kind.DATE for x in cells):
        return [x.text for x in cells]
    times = [(x.period.value if x.period else x.value) or 0 for x in cells if x.has_digit]
    return [b - a for a, b in pairwise(times)]


class _Sums:
    """The `columns` of numbers that may hold the amounts, and what their numbers show."""

    def __init__(
        self, table: FlowTable, rows: Sequence[Sequence[Cell]], columns: list[int]
    ) -> None:
        self.table, self.rows, self.columns = table, rows, columns
        self.unruled = [k for k in columns if head_kind(table.head(k)) not in _NO_FLOWS]

    @cached_property
    def numbers(self) -> dict[int, _Numbers]:
        return {k: floats_of([x[k] for x in self.rows]) for k in self.columns}

    @cached_property
    def balances(self) -> list[tuple[int, Roles]]:
        """Each column that is a running balance, with columns of flows that would make it."""
        choices: list[Roles] = [{AMOUNT: (k,)} for k in self.unruled]
        choices += [{IN: (j,), OUT: (k,)} for j, k in permutations(self.unruled[:_MOST_PAIRED], 2)]
        return [
            (k, roles)
            for roles, flows in zip(choices, map(self.net, choices), strict=True)
            for k in self.columns
            if (k,) not in roles.values() and _is_balance(self.numbers[k], flows)
        ]

    @cached_property
    def free(self) -> list[int]:
        """The columns that neither their heads nor their numbers rule out."""
        balances = {k for k, _ in self.balances}
        return [k for k in self.unruled if k not in balances] or self.unruled

    @cached_property
    def likely(self) -> list[int]:
        """The free columns with a head such as "Net cash flow", or else all the free ones."""
        named = self.headed(Head.AMOUNT)
        return [k for k in named if words.is_the_whole_flow(self.table.head(k))] or self.free

    def headed(self, kind: Head) -> list[int]:
        return [k for k in self.free if head_kind(self.table.head(k)) == kind]

    def net(self, roles: Roles) -> _Numbers:
        """Return each row's flow, if the columns had these roles."""
        if AMOUNT in roles:
            return self.numbers[roles[AMOUNT][0]]
        ins, outs = self.numbers[roles[IN][0]], self.numbers[roles[OUT][0]]
        return [x - abs(y) for x, y in zip(ins, outs, strict=True)]

    def unless_overruled(self, pair: Roles) -> Roles | None:
        """Return the pair of columns, or None if one that is headed as the amount disagrees."""
        named = [self.numbers[k] for k in self.headed(Head.AMOUNT)]
        return pair if not named or any(agree(x, self.net(pair)) for x in named) else None

    def if_alike(self, columns: Sequence[int]) -> Roles | None:
        """Return the first of some columns as the amount, or None unless all have the same numbers."""
        is_one = len({tuple(self.numbers[k]) for k in columns}) == 1
        return {AMOUNT: (columns[0],)} if is_one else None


def agree(ours: _Numbers, theirs: _Numbers, room: float = _CENT) -> bool:
    """Whether two lists of sums differ nowhere by more than `room`, which is about a cent."""
    return all(abs(x - y) <= room + 1e-9 * abs(x) for x, y in zip(ours, theirs, strict=True))


def _is_balance(balances: _Numbers, flows: _Numbers) -> bool:
    """Whether each flow moves the balances by as much, from the oldest row or from the newest."""
    moves = [b - a for a, b in pairwise(balances)]
    is_telling = len(moves) > 1 and any(moves)
    return is_telling and (agree(moves, flows[1:]) or agree([-x for x in moves], flows[:-1]))


def _the_only_column(sums: _Sums) -> Roles | None:
    return {AMOUNT: (sums.columns[0],)} if len(sums.columns) == 1 else None


def _pair_that_moves_a_balance(sums: _Sums) -> Roles | None:
    """Return money in and money out, if just one such pair makes another column a running balance."""
    filled = {(k,) for k in sums.free if any(sums.numbers[k])}
    pairs = [x for _, x in sums.balances if IN in x and set(x.values()) == filled]
    is_clear = len(pairs) == 1 and head_kind(sums.table.head(pairs[0][IN][0])) != Head.OUT
    return sums.unless_overruled(pairs[0]) if is_clear else None


def _pair_by_heads(sums: _Sums) -> Roles | None:
    """Return money in and money out, if two heads name them, as Credit and Debit do."""
    ins, outs = sums.headed(Head.IN), sums.headed(Head.OUT)
    if paid := [k for k in sums.free if words.is_paid_by_investor(sums.table.head(k))]:
        ins, outs = ins + outs, paid  # Beside contributions, withdrawals come to the investor.
    is_clear = len(ins) == len(outs) == 1
    return sums.unless_overruled({IN: (ins[0],), OUT: (outs[0],)}) if is_clear else None


def _headed_as_the_whole_flow(sums: _Sums) -> Roles | None:
    return sums.if_alike(sums.likely)


def _column_that_moves_a_balance(sums: _Sums) -> Roles | None:
    moving = [x for _, x in sums.balances]
    return sums.if_alike([k for k in sums.likely if {AMOUNT: (k,)} in moving])


_AMOUNT_RULES = (
    _the_only_column,
    _pair_that_moves_a_balance,
    _pair_by_heads,
    _headed_as_the_whole_flow,
    _column_that_moves_a_balance,
)


def _amount_columns(sums: _Sums) -> Roles:
    """Return the column of amounts, or those of money in and out; or ask which they are."""
    table, columns = sums.table, sums.columns
    if not columns:
        raise TablegenError("the flows have times but no amounts; add a column of amounts")
    if not sums.unruled:
        raise _ask(table, columns, AMOUNT, f"{table.name(columns[0])} is not headed as flows are")
    if roles := next(filter(None, (rule(sums) for rule in _AMOUNT_RULES)), None):
        return roles
    count = f"of {table.width} columns, " if len(sums.likely) > 2 else ""
    both = "+".join(map(table.letter, sums.likely[:2]))
    raise TablegenError(
        f"{count}{_ask(table, sums.likely, AMOUNT)}, with amount={both} for their sum,"
        " or with in= and out= for a pair"
    )
