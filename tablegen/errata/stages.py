"""From a file's sheets to a report: find the tables, judge them, and account for all other figures."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from enum import Enum, auto

from tablegen.errata.findings import SCHEDULE, CheckReport, Severity, Verdicts
from tablegen.errata.identify.identifier import Claims
from tablegen.errata.layout.hints import formulas_in
from tablegen.errata.tables import check_tables
from tablegen.errors import TablegenError
from tablegen.sheets.accounting import Area, error_cells, unused_cells
from tablegen.sheets.cells import Kind
from tablegen.sheets.conventions import settle
from tablegen.sheets.finder import find_tables
from tablegen.sheets.sheet import Contents, Line, Place
from tablegen.sheets.statements import count_decimals, has_words
from tablegen.sheets.tables import TypedSheet, TypedTable

_CURE = "say which is meant with --decimal-mark . or --decimal-mark ,"
_SAMPLE_ROWS = 50


class _Unjudged(Enum):
    """What a figure that got no verdict is reported as."""

    UNREADABLE = auto()  # Several numbers in one cell of a table, as when a row was pasted.
    SKIPPED = auto()  # It is part of a table, or is a worked figure that no word explains.
    UNUSED = auto()  # It is in a title, a note or a date, or is hidden.


def check_contents(name: str, contents: Contents, mark: str | None, claims: Claims) -> CheckReport:
    """Check every table in the file called `name`. `mark` is any decimal mark that the user gave.

    Where every number looks like 1,050, both marks are tried and the likelier report is kept. A file
    with no table is refused.
    """
    visible = (x.visible() for x in contents.sheets)
    sheets = [TypedSheet(x, settle(x, _CURE, mark, None)) for x in visible]
    report = _check(name, contents, sheets, claims)
    if any(_implausibility(report)) and any(x.conventions.is_mark_in_doubt for x in sheets):
        other = _check(name, contents, [x.with_the_other_mark() for x in sheets], claims)
        is_likelier = _implausibility(other) < _implausibility(report)
        if is_likelier and (other.verdicts.cells or _has_three_places(report)):
            report = other
    if not report.verdicts.tables:
        raise TablegenError(
            f"no table of numbers was found in {name}. It needs rows that each hold a term or a"
            " rate and some values."
        )
    return report


def _has_three_places(report: CheckReport) -> bool:
    """Whether a schedule was read to three places, as whole sums such as 499,177 may wrongly be."""
    return any(x.formula == SCHEDULE and 3 in x.places for x in report.verdicts.conclusions)


def _implausibility(report: CheckReport) -> tuple[bool, int]:
    return _has_three_places(report), report.verdicts.unexplained


def _check(
    name: str, contents: Contents, sheets: Sequence[TypedSheet], claims: Claims
) -> CheckReport:
    tables = [find_tables(x, formulas_in) for x in sheets]
    by_sheet = check_tables([x.sheet for x in sheets], tables, claims)
    left: dict[_Unjudged, list[Place]] = defaultdict(list)
    errors: list[Place] = []
    for whole, source, verdicts in zip(contents.sheets, sheets, by_sheet, strict=True):
        errors += (own := error_cells(source.sheet))
        named = [*(x.place for x in verdicts.findings), *verdicts.unreadable, *own]
        places = unused_cells(whole, [*verdicts.used, *map(Area.at, named)])
        for kind, place in _sorted_out(places, source, verdicts.tables):
            left[kind].append(place)
    verdicts = Verdicts.together(by_sheet)
    order = {x.sheet.name: k for k, x in enumerate(sheets)}
    unreadable = sorted(
        {*verdicts.unreadable, *left[_Unjudged.UNREADABLE], *errors},
        key=lambda x: (order[x.sheet], x[1:4]),
    )
    findings = sorted(
        verdicts.findings,
        key=lambda x: (
            not x.mislabel,
            x.severity != Severity.ERROR,
            order[x.place.sheet],
            x.place[1:4],
        ),
    )
    return CheckReport(
        name,
        verdicts._replace(findings=findings, unreadable=unreadable, used=()),
        frozenset(errors),
        left[_Unjudged.SKIPPED],
        left[_Unjudged.UNUSED],
        contents.notes,
        contents.scanned_pages,
    )


def _sorted_out(
    places: Sequence[Place], source: TypedSheet, tables: Sequence[TypedTable]
) -> Iterator[tuple[_Unjudged, Place]]:
    """Yield each place whose figure got no verdict, with what it is to be reported as."""
    wanted = {x[1:3] for x in places} - {(x.page, x.number) for y in tables for x in y.heads}
    lines = {
        key: x
        for x in source.sheet.lines
        if (key := (x.page, x.number)) in wanted and not x.is_prose
    }
    owners = {key: y for y in tables for x in y.rows if (key := (x.page, x.number)) in wanted}
    for place in places:
        line = lines.get(place[1:3])
        if line is None or line.at(place.column - 1) != place.text:
            yield _Unjudged.UNUSED, place
        else:
            yield _leftover(source, line, place.column - 1, owners.get(place[1:3]), tables), place


def _leftover(
    source: TypedSheet,
    line: Line,
    column: int,
    owner: TypedTable | None,
    tables: Sequence[TypedTable],
) -> _Unjudged:
    """Sort one visible figure that got no verdict. `owner` is the table that has its line as a row."""
    cell = source.cell(line, column)
    if cell.kind == Kind.TEXT and count_decimals(cell.text) > 1 and not has_words(cell.text):
        ends = ((x.rows[0], x.rows[-1]) for x in tables)
        at = line.page, line.number
        is_inside = any((x.page, x.number - 1) <= at <= (y.page, y.number + 1) for x, y in ends)
        return _Unjudged.UNREADABLE if is_inside else _Unjudged.UNUSED
    if cell.kind != Kind.NUMBER or not cell.is_figure:
        return _Unjudged.UNUSED
    if owner:
        rows = owner.rows[:_SAMPLE_ROWS]
        is_skipped = 2 * sum(bool(x.at(column)) for x in rows) >= len(rows)
    else:
        is_skipped = count_decimals(cell.text) > 0 and not has_words(line.text())
    return _Unjudged.SKIPPED if is_skipped else _Unjudged.UNUSED
