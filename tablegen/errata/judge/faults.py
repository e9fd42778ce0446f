"""A record for each cell that has something wrong, and for no other."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from tablegen.arithmetic.columns.float_ball import Array
from tablegen.arithmetic.exact import decimal_text
from tablegen.arithmetic.rounding import round_ratio
from tablegen.errata import causes
from tablegen.errata.causes import Cause
from tablegen.errata.findings import Finding, Severity
from tablegen.errata.identify.evidence import FLOAT_DIGITS, GROSS
from tablegen.errata.judge.cells import JudgedColumn, Request, exact_values
from tablegen.formula.lower import EFFECTIVE
from tablegen.sheets.numerals import Printed

_SPARE_PLACES = 2  # Enough to tell double rounding.
_DOUBLE = math.log(2)  # A lone cell is taken for another quantity only if it is of another size.


def wrong_cells(column: JudgedColumn, rule: str) -> Array:
    """Return the indexes of a column's cells that are wrong under a rounding rule, or are no
    numbers as typed."""
    right = column.right_as_doubles(rule) if column.holds_doubles(rule) else column.right(rule)
    return np.flatnonzero(~right | column.series.spoilt[column.cells])


def doubtful_cells(column: JudgedColumn, wrong: Array, rule: str) -> Array:
    """Return those of the `wrong` cells that would be right at another rate which the figures
    allow.

    Over so short an interval of rates a function only rises or only falls, so its two ends
    decide.
    """
    solution = column.identity.solution
    wrong = wrong[~column.series.spoilt[column.cells[wrong]]]
    if solution is None or solution.stands_out or not len(wrong):
        return wrong[:0]
    axes, depths = column.axes_at(wrong), column.values.finer.places[wrong] - 1
    fit, (units, places) = column.identity.fit._replace(kind=EFFECTIVE), column.printed.at(wrong)
    ends = [
        axes | {"i": axes["i"]._replace(values=[Fraction(x)])}
        for x in (solution.low, solution.high)
    ]
    sides = []
    for values in exact_values([Request(fit, end, depths) for end in ends]):
        values = values._replace(
            finer=values.finer._replace(units=values.finer.units.astype(object))
        )
        sides.append(np.sign(values.rounded(places, rule) - units))
    return np.asarray(wrong[sides[0] != sides[1]])


def parting_cells(column: JudgedColumn, wrong: Array, rule: str) -> Array:
    """Return those of the `wrong` cells at either end of a column that seem to follow another
    rule.

    Official discount rates change after thirty years, and a bond's last flow takes in its
    capital. No cell is excused if the table itself or the user gives the rate.
    """
    rate = column.identity.fit.binding("i")
    is_inferred = column.identity.solution or (rate and rate.source and not rate.source.is_own)
    if not is_inferred or column.identity.is_on_the_head or not 0 < len(wrong) < len(column):
        return wrong[:0]
    first = wrong[wrong == np.arange(len(wrong))][::-1]
    last = wrong[wrong == np.arange(len(column) - len(wrong), len(column))]
    runs = [x for x in (first, last) if len(x) and _goes_its_own_way(column, x, rule)]
    return np.sort(np.concatenate([wrong[:0], *runs]))


def _goes_its_own_way(column: JudgedColumn, run: Array, rule: str) -> bool:
    """Return whether a `run` of wrong cells at either end of a column follows another rule, and so
    is no misprint.

    The run is listed outwards. It must end far from the right values, and not be mostly slips of a
    key.
    """
    printed, exact = column.printed.at(run).floats(), column.values.finer.at(run).floats()
    with np.errstate(all="ignore"):
        errors = np.log(printed / exact)
        errors *= np.sign(errors[-1])
        if not abs(printed[-1] - exact[-1]) * 10.0 ** column.places[run[-1]] > GROSS:
            return False
    if 2 * sum(_is_slip(column, cell, rule) for cell in run.tolist()) >= len(run):
        return False
    if len(run) == 1:
        return bool(errors[0] > _DOUBLE)
    if not run[-1]:  # The first cells are all near their starting value, so they cannot draw away.
        return bool((errors > 0).all())
    # Rounding, or a misprint among them, may break the pattern now and then.
    return bool(4 * np.count_nonzero(np.diff(errors, prepend=0) > 0) > 3 * len(run))


def _is_slip(column: JudgedColumn, cell: int, rule: str) -> bool:
    correct = _text(column.values.finer.one(cell), int(column.places[cell]), rule)
    typed = column.series.cell(column.cells[cell]).typed
    return bool(causes.slip_in(str(column.printed.one(cell)), correct, typed))


def findings(wrong: dict[JudgedColumn, Array], rule: str) -> Iterator[Finding]:
    """Yield a finding, with its right value and likely cause, for each cell that `wrong` lists
    by column."""
    by_place = defaultdict(list)
    for column in wrong:
        by_place[id(column.series.table), column.series.column].append(column)
    faulty = [column for column, cells in wrong.items() if len(cells)]
    requests = [
        Request(
            x.identity.fit, x.axes_at(wrong[x]), x.values.finer.places[wrong[x]] + _SPARE_PLACES
        )
        for x in faulty
    ]
    for column, values in zip(faulty, exact_values(requests), strict=True):
        series, doubles = column.series, column.holds_doubles(rule)
        beside = [x for step in (-1, 1) for x in by_place[id(series.table), series.column + step]]
        for at, cell in enumerate(wrong[column].tolist()):
            index, printed = column.cells[cell], column.printed.one(cell)
            source, finer = series.cell(index), values.finer.one(at)
            is_typed = doubles and printed.digits() < FLOAT_DIGITS and printed.places > 1
            places = printed.places if is_typed else int(column.places[cell])
            correct: str | None = _text(finer, places, rule)
            if not values.present[at]:
                correct, cause, severity = None, Cause.NO_VALUE, Severity.ERROR
            elif series.spoilt[index]:
                cause, severity = (
                    causes.spoilt_cause(source.typed),
                    Severity.ERROR,
                )
            else:
                near = _neighbours(column, cell, beside, rule)
                cause, severity = _diagnosis(source.typed, printed, finer, places, rule, near)
            yield Finding(
                source.place,
                column.identity.fit.formula,
                column.where(cell),
                correct,
                cause,
                severity,
                source.conventions.mark,
            )


def _units(finer: Printed, places: int, rule: str) -> int:
    return round_ratio(finer.units, 10 ** (finer.places - places), rule)


def _text(finer: Printed, places: int, rule: str) -> str:
    return decimal_text(_units(finer, places, rule), places)


def _neighbours(
    column: JudgedColumn, cell: int, beside: Sequence[JudgedColumn], rule: str
) -> list[str]:
    """Return, as text, the right values of the cells above, below and on either side of one
    cell."""
    near = [(column, k) for k in (cell - 1, cell + 1) if 0 <= k < len(column)]
    row = column.series.rows[column.cells[cell]]
    for other in beside:
        index = np.searchsorted(other.series.rows, row)
        k = int(np.searchsorted(other.cells, index))
        if k < len(other) and other.series.rows[other.cells[k]] == row:
            near.append((other, k))
    return [_text(x.values.finer.one(k), int(x.places[k]), rule) for x, k in near]


def _diagnosis(
    typed: str,
    printed: Printed,
    finer: Printed,
    places: int,
    rule: str,
    neighbours: list[str],
) -> tuple[Cause, Severity]:
    """Return the likely cause and the severity for one wrong cell, whose exact value is `finer`."""
    units = printed.fraction() * Fraction(10) ** places
    is_error = abs(units - _units(finer, places, rule)) > 1
    if not is_error and units.denominator == 1:
        scale = 10 ** (finer.places - places)
        return causes.last_digit_cause(int(units), finer.units, scale), Severity.LAST_DIGIT
    cause = causes.error_cause(str(printed), _text(finer, places, rule), neighbours, typed)
    return cause, Severity.ERROR if is_error else Severity.LAST_DIGIT
