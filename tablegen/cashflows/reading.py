"""Cash flows from a file, a list or Python's data, with an account of what was read."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from tablegen import limits
from tablegen.cashflows.amounts import pooling_notes, read_amounts
from tablegen.cashflows.columns import TIME, Roles, choose_columns, read_roles
from tablegen.cashflows.flows import Flows, Reading
from tablegen.cashflows.leftovers import check_leftovers
from tablegen.cashflows.rows import FlowRows
from tablegen.cashflows.sources import TOO_MANY, FlowSource, read_source
from tablegen.cashflows.table import NO_FLOWS, FlowRow, FlowTable, find_table
from tablegen.cashflows.times import count_rows, read_times
from tablegen.errors import TablegenError
from tablegen.sheets.accounting import Area, unused_cells
from tablegen.sheets.dates import check_order
from tablegen.sheets.selection import Selection
from tablegen.sheets.sheet import Line

_HUGE = 10**300


def read_flows(flows: object, order: str | None, columns: object, selection: Selection) -> Flows:
    """Read cash flows from a file's path, a typed list, or Python's data.

    `order` is that of the dates, such as "day-first". `columns` gives columns their roles, as
    --columns does, and `selection` is the sheet and the range. Whatever is unclear raises
    TablegenError, which names the option that settles it.
    """
    check_order(order)
    given, source = read_roles(columns), read_source(flows, order, selection)
    table = find_table(source)
    roles = choose_columns(table, given)
    rows = list(FlowRows(table, roles, source))
    if not 0 < len(rows) <= limits.FLOWS:
        raise TablegenError(TOO_MANY if rows else NO_FLOWS)
    amounts = read_amounts(table, rows, roles, source)
    if TIME in roles:
        (column,) = roles[TIME]
        times = read_times([x[column] for x in rows], table.head(column), source)
    else:
        times = count_rows(rows, source)
    if given.keys() <= {TIME} and sum(map(len, roles.values())) < table.width:
        declined = TIME in given and TIME not in roles
        check_leftovers(
            table, rows, roles, _floats(times.values), _floats(amounts.values), declined
        )
    totals: dict[Fraction, Fraction] = {}
    for time, amount in zip(times.values, amounts.values, strict=True):
        totals[time] = totals[time] + amount if time in totals else amount
    reading = _account(table, rows, roles, source, times.span, amounts.values)
    pooled = pooling_notes(table, rows, amounts.values)
    return Flows(
        totals, times.is_dated, (*times.notes, *amounts.notes, *pooled, *source.notes), reading
    )


def _floats(values: Iterable[Fraction]) -> list[float]:
    """Return the values as doubles, with 0 for one whose digits are too many for a double."""
    return [float(x) if abs(x.numerator) < _HUGE else 0.0 for x in values]


def _account(
    table: FlowTable,
    rows: Sequence[FlowRow],
    roles: Roles,
    source: FlowSource,
    span: str,
    amounts: Sequence[Fraction],
) -> Reading:
    """Return the account of what was read, for a person to hold against the file."""
    used = [k for columns in roles.values() for k in columns]
    is_named = source.is_file or table.heads
    return Reading(
        len(rows),
        span,
        sum((x for x in amounts if x > 0), Fraction(0)),
        -sum((x for x in amounts if x < 0), Fraction(0)),
        {role: "+".join(table.head(k) or table.letter(k) for k in x) for role, x in roles.items()},
        {role: " plus ".join(map(table.name, x)) for role, x in roles.items() if is_named},
        _unused(table, rows, used, source),
    )


def _unused(
    table: FlowTable, rows: Sequence[FlowRow], used: Sequence[int], source: FlowSource
) -> list[str]:
    """Name the figures that are not in the columns `used` of the flows' `rows`.

    Those beside the flows are named by their columns, and all others by their rows.
    """
    sheet, read = source.typed.sheet, [*rows, *([table.heads] if table.heads else [])]
    areas = [Area.at(row[k].place) for row in read for k in used]
    areas += [Area.at(x.place) for row in table.rows for x in row if x.is_spanned]
    shown = [x for x in sheet.lines if not x.is_hidden]
    places = unused_cells(sheet._replace(lines=shown), areas)
    beside = {x.place[:4]: k for row in read for k, x in enumerate(row)} if places else {}
    columns = dict.fromkeys(beside[x[:4]] for x in places if x[:4] in beside)
    lines = {(x.page, x.number): x for x in shown}
    others = dict.fromkeys((x.page, x.row) for x in places if x[:4] not in beside)
    return [
        *map(table.name, columns),
        *(f"{f'page {x}, ' if x else ''}row {y} ({_start(lines[x, y])})" for x, y in others),
        *(f"a hidden row ({_start(x)})" for x in sheet.lines if x.is_hidden and x.text()),
    ]


def _start(line: Line) -> str:
    text = line.text()
    return " ".join(text.split()) if len(text) <= 40 else " ".join(text[:39].split()) + "…"
