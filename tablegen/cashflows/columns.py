"""Which columns of a table hold the times and the amounts of its cash flows.

The numbers rule out a column that is worked out from another. The heads may then settle it, and if
they do not, the user is asked.
"""

import math
import re
from collections.abc import Mapping, Sequence
from itertools import pairwise, permutations

from tablegen.cashflows import words as flow_words
from tablegen.cashflows.rows import Row, Table, holds_a_value, is_amount, is_time
from tablegen.cashflows.words import Head, head_kind
from tablegen.errors import TablegenError, quoted, suggestion
from tablegen.sheets.cells import Kind, has_digit, kind_of
from tablegen.sheets.dates import readings
from tablegen.sheets.numerals import read_stored

ROLES = TIME, AMOUNT, IN, OUT = ("time", "amount", "in", "out")
Roles = dict[str, int]
_NO_COLUMN = "none"
_CENT = 0.011  # By which figures that are each rounded may disagree.
_MOST_PAIRED = 12
_MAYBE_TIMES = "{} may hold the times, or there may be none (time=none)"
_Numbers = Sequence[float]


def read_roles(columns: object) -> dict[str, str]:
    """The heads or letters that --columns gives, by role."""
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


def choose_columns(table: Table, given: Mapping[str, str], mark: str) -> Roles:
    roles = {role: _named(table, x) for role, x in given.items() if (role, x) != (TIME, _NO_COLUMN)}
    if len(set(roles.values())) < len(roles):
        raise TablegenError("--columns gives one column two roles; give each its own")
    rows = [x for x in table.rows if holds_a_value([y.text for y in x])]
    free = [k for k in range(len(table.rows[0])) if k not in roles.values()]
    cells = {
        k: [x[k].text for x in rows if kind_of(x[k].text) != Kind.BLANK or is_amount(x[k].text)]
        for k in free
    }
    numeric = [k for k in free if _is_numeric(cells[k], table.head(k))]
    if TIME not in given:
        has_amounts = bool(roles)
        if (time := _time_column(table, cells, numeric, has_amounts, mark)) is not None:
            roles[TIME] = time
    if roles.keys() <= {TIME}:
        timed = [x for x in rows if TIME not in roles or has_digit(x[roles[TIME]].text)]
        others = [k for k in numeric if k != roles.get(TIME)]
        roles |= _amount_columns(table, timed, others, mark)
    return roles


def _named(table: Table, name: str) -> int:
    columns = range(len(table.rows[0]))
    for label in (table.head, table.letter):
        found = [k for k in columns if " ".join(label(k).split()).casefold() == name.casefold()]
        if len(found) > 1:
            raise TablegenError(
                f"--columns: two columns are headed {quoted(name)}; give its letter"
            )
        if found:
            return found[0]
    known = [table.head(k) or table.letter(k) for k in columns]
    raise TablegenError(f"--columns: there is no column {quoted(name)}. {suggestion(name, known)}")


def _mostly(tests: Sequence[object]) -> bool:
    """Totals and notes may stand among the flows."""
    return 2 * sum(map(bool, tests)) >= len(tests) > 0


def _is_numeric(cells: Sequence[str], head: str) -> bool:
    """A column that is headed as the amounts is never passed over for being hard to read."""
    if head_kind(head) == Head.AMOUNT and _mostly(list(map(has_digit, cells))):
        return not _mostly([x.endswith("%") for x in cells])
    return _mostly([is_amount(x) and not is_time(x) and not x.endswith("%") for x in cells])


def _ask(table: Table, columns: Sequence[int], role: str, problem: str = "") -> TablegenError:
    names = " or ".join(map(table.name, columns[:6]))
    problem = problem or f"the {role}s could be in {names}"
    return TablegenError(f"{problem}; say which with --columns {role}={table.letter(columns[0])}")


def _time_column(
    table: Table,
    cells: Mapping[int, Sequence[str]],
    numeric: list[int],
    has_amounts: bool,
    mark: str,
) -> int | None:
    kinds = {k: head_kind(table.head(k)) for k in cells}
    dates = [
        k for k in cells if _mostly([readings(x) and kinds[k] != Head.DETAIL for x in cells[k]])
    ]
    if len(numeric) == 1 and not has_amounts:  # Amounts of eight digits may look like dates.
        dates = [k for k in dates if k not in numeric]
    labelled = [k for k in cells if _mostly(list(map(flow_words.labelled_period, cells[k])))]
    headed = [
        k for k in cells if kinds[k] in (Head.DATE, Head.TIME) and any(map(has_digit, cells[k]))
    ]
    if found := dates or labelled or headed:
        main = [k for k in found if flow_words.is_the_main_date(table.head(k))]
        steps = {tuple(_steps(cells[k], mark)) for k in found}
        if len(main) != 1 and len(steps) > 1:
            raise _ask(table, found, TIME)
        return (main or found)[0]
    unnamed = [k for k in cells if kinds[k] == Head.OTHER]
    # With no word for it, the first of two columns of numbers, if it can be one of times.
    for k in [x for x in unnamed if x in numeric and len(numeric) + has_amounts == 2][:1]:
        times = _numbers(cells[k], mark)
        is_count = times[0] in (0, 1) and set(_steps(cells[k], mark)) <= {1}
        is_ordered = sorted(times) in (times, times[::-1]) or 0 in times
        if min(times) >= 0:
            if is_count or (is_ordered and not table.head(k)):
                return k
            raise _ask(table, [k], TIME, _MAYBE_TIMES.format(table.name(k)))
    count = max(map(len, cells.values()), default=0)
    for k in (x for x in unnamed if x not in numeric and len(cells[x]) == count):
        if _are_uneven_labels(cells[k], mark):
            raise _ask(table, [k], TIME, _MAYBE_TIMES.format(table.name(k)))
    return None


def _are_uneven_labels(texts: Sequence[str], mark: str) -> bool:
    """Whether they differ only in their numbers, which do not just count the rows."""
    counts = [re.sub(r"\D", "", x)[:9] for x in texts]
    is_alike = len({re.sub(r"\d+", "0", x) for x in texts}) == 1 and all(counts)
    return is_alike and len(set(_steps(counts, mark))) > 1


def _numbers(texts: Sequence[str], mark: str) -> list[float]:
    """With 0 for a blank."""
    return [float(read_stored(x, mark) or 0) for x in texts]


def _steps(texts: Sequence[str], mark: str) -> list[object]:
    """From each time to the next. Columns with the same steps give the same rate."""
    if any(kind_of(x) == Kind.DATE for x in texts):
        return list(texts)
    figures = [(flow_words.labelled_period(x) or ("", x))[1] for x in texts if has_digit(x)]
    return [b - a for a, b in pairwise(_numbers(figures, mark))]


def _amount_columns(table: Table, rows: Sequence[Row], columns: list[int], mark: str) -> Roles:
    if not columns:
        raise TablegenError("the flows have times but no amounts; add a column of amounts")
    kinds = {k: head_kind(table.head(k)) for k in columns}
    free = [k for k in columns if kinds[k] not in (Head.BALANCE, Head.DETAIL, Head.DATE, Head.TIME)]
    if not free:
        raise _ask(table, columns, AMOUNT, f"{table.name(columns[0])} is not headed as flows are")
    if len(columns) == 1:
        return {AMOUNT: free[0]}
    numbers = {k: _numbers([x[k].text for x in rows], mark) for k in columns}
    balances = _balances(numbers, free)
    balanced = [x for made in balances.values() for x in made]
    free = [k for k in free if k not in balances] or free
    named, pair = (
        [k for k in free if kinds[k] == Head.AMOUNT],
        _pair(table, free, numbers, balanced),
    )
    if pair and (not named or any(_agree(numbers[k], _net(pair, numbers)) for k in named)):
        return pair
    likely = [k for k in named if flow_words.is_the_whole_flow(table.head(k))] or free
    for chosen in (likely, [k for k in likely if {AMOUNT: k} in balanced]):
        if len({tuple(numbers[k]) for k in chosen}) == 1:
            return {AMOUNT: chosen[0]}
    count = f"of {len(table.rows[0])} columns, " if len(likely) > 2 else ""
    raise TablegenError(f"{count}{_ask(table, likely, AMOUNT)}, or with in= and out= for a pair")


def _balances(numbers: Mapping[int, _Numbers], free: Sequence[int]) -> dict[int, list[Roles]]:
    """Each column that is a running balance, with the columns of flows that would make it."""
    choices: list[Roles] = [{AMOUNT: k} for k in free]
    choices += [{IN: j, OUT: k} for j, k in permutations(free[:_MOST_PAIRED], 2)]
    found: dict[int, list[Roles]] = {}
    for roles in choices:
        flows = _net(roles, numbers)
        for k in numbers.keys() - roles.values():
            if _is_balance(numbers[k], flows):
                found.setdefault(k, []).append(roles)
    return found


def _net(roles: Roles, numbers: Mapping[int, _Numbers]) -> _Numbers:
    if AMOUNT in roles:
        return numbers[roles[AMOUNT]]
    return [x - abs(y) for x, y in zip(numbers[roles[IN]], numbers[roles[OUT]], strict=True)]


def _agree(ours: _Numbers, theirs: _Numbers) -> bool:
    return all(math.isclose(x, y, abs_tol=_CENT) for x, y in zip(ours, theirs, strict=True))


def _is_balance(balances: _Numbers, flows: _Numbers) -> bool:
    """Whether each flow moves it by as much, from the oldest row or from the newest."""
    moves = [b - a for a, b in pairwise(balances)]
    is_telling = len(moves) > 1 and any(moves)
    return is_telling and (_agree(moves, flows[1:]) or _agree([-x for x in moves], flows[:-1]))


def _pair(
    table: Table, free: list[int], numbers: Mapping[int, _Numbers], balanced: Sequence[Roles]
) -> Roles | None:
    """Money in and money out, if a balance or their heads show which is which."""
    pairs = [
        x for x in balanced if IN in x and set(x.values()) == {k for k in free if any(numbers[k])}
    ]
    if len(pairs) == 1 and head_kind(table.head(pairs[0][IN])) != Head.OUT:
        return pairs[0]
    ins, outs = ([k for k in free if head_kind(table.head(k)) == x] for x in (Head.IN, Head.OUT))
    paid = [k for k in free if flow_words.is_paid_by_investor(table.head(k))]
    if len(paid) == 1 and len(ins + outs) == 1:  # Such as contributions and withdrawals.
        ins, outs = ins + outs, paid
    elif paid:
        return None
    return {IN: ins[0], OUT: outs[0]} if len(ins) == len(outs) == 1 else None
