"""A sheet's series, judged under its one rounding rule."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

import numpy as np

from tablegen.arithmetic.columns.float_ball import Array
from tablegen.arithmetic.columns.walk import Axis
from tablegen.arithmetic.exact import percent_text
from tablegen.errata.findings import Conclusion, Reason, Remark, Topic, Unchecked, Verdicts
from tablegen.errata.identify.bindings import bound_axes
from tablegen.errata.identify.identity import Identity
from tablegen.errata.identify.rates import SolvedRate
from tablegen.errata.identify.reading import IdentifiedTable
from tablegen.errata.judge import faults
from tablegen.errata.judge.cells import JudgedColumn, evaluate, likeliest_rule
from tablegen.errata.judge.stubs import mend_stubs
from tablegen.errata.layout.keys import Origin
from tablegen.errata.layout.series import CellRun, Series, TableLayout
from tablegen.formula.lower import EFFECTIVE
from tablegen.sheets.accounting import Area

_DOUBTS = {
    Reason.ANOTHER_RULE: faults.parting_cells,
    Reason.DEPENDS_ON_THE_RATE: faults.doubtful_cells,
}


def judge_sheet(
    readings: Sequence[IdentifiedTable], is_silent: bool, unidentified: Reason
) -> Verdicts:
    """Judge every cell of one sheet's tables of functions, under the rounding rule that suits
    the sheet.

    `is_silent` says that it is a publication which does not speak of ties. `unidentified` is the
    reason to give for a column that holds no known function.
    """
    # A rate that is known only to an interval was found under a rule of its own.
    parts: dict[SolvedRate | None, list[JudgedColumn]] = defaultdict(list)
    for series, identity in (x for reading in readings for x in reading.identities.items()):
        solution = identity.solution
        parts[solution if solution and not solution.stands_out else None] += _column(
            series, identity
        )
    judged = {x.series: x.cells for columns in parts.values() for x in columns}
    others = (_not_judged(x, judged, unidentified) for x in readings)
    return Verdicts.together(
        [Verdicts(), *others, *(_judged(x, is_silent) for x in parts.values() if x)]
    )


def _judged(columns: Sequence[JudgedColumn], is_silent: bool) -> Verdicts:
    evaluate(columns)
    rule = likeliest_rule(columns, is_silent)
    wrong = {column: faults.wrong_cells(column, rule) for column in columns}
    if mistyped := mend_stubs(wrong):
        wrong = {column: faults.wrong_cells(column, rule) for column in columns}
    unchecked, conclusions = [], []
    for column in columns:
        count = len(column)
        for reason, find in _DOUBTS.items():
            if len(cells := find(column, wrong[column], rule)):
                wrong[column], count = np.setdiff1d(wrong[column], cells), count - len(cells)
                first = column.series.place(column.cells[cells[0]])
                unchecked.append(Unchecked(CellRun(first, len(cells)), reason))
        conclusions.append(_conclusion(column, rule, count))
    return Verdicts([*mistyped, *faults.findings(wrong, rule)], conclusions, unchecked)


def _not_judged(
    reading: IdentifiedTable, judged: Mapping[Series, Array], reason: Reason
) -> Verdicts:
    """Return the verdicts on a table's unchecked, unreadable and blank cells, and the areas of
    all cells that it used."""
    layout, identities, is_cut_short = reading
    reason = Reason.SEARCH_CUT_SHORT if is_cut_short else reason
    table = layout.table
    unknown = [
        CellRun(x.place(0, " ".join(f"{x.label} {x.head}".split())), len(x))
        for x in layout.series
        if x not in identities
    ]
    unchecked = [Unchecked(x, Reason.NOT_CALCULATED) for x in layout.uncalculated]
    unchecked += [Unchecked(x, reason) for x in (*unknown, *_idle_keys(layout, identities))]
    columns = defaultdict(list)  # By their rows, which most columns share.
    for series in layout.series:
        cells = judged.get(series, slice(0)) if series in identities else slice(None)
        columns[series.rows[cells].tobytes()].append(series.column)
    used = [
        Area(map(table.rows.__getitem__, np.frombuffer(x, np.int64).tolist()), y)
        for x, y in columns.items()
    ]
    used.append(
        Area(table.rows, [*layout.key_columns, *(x.first.column - 1 for x in layout.uncalculated)])
    )
    used += [Area([x], range(len(x.cells))) for x in table.heads if identities]
    return Verdicts((), (), unchecked, layout.unreadable, layout.blank, tables=[table], used=used)


def _idle_keys(layout: TableLayout, identities: Mapping[Series, Identity]) -> Iterator[CellRun]:
    """Yield each column that was taken for keys but that no function uses, since it may hold
    values after all."""
    known = [x for x in layout.series if x in identities]
    used = {x.source for series in known for x in identities[series].fit.bindings}
    stubs = {
        source: x
        for x in sorted(layout.series, key=len)
        for source in x.keys
        if source.origin == Origin.COLUMN
    }
    first = min((x.order for x in stubs), default=0)
    for source, series in sorted(stubs.items(), key=lambda x: x[0]):
        is_among_values = bool(known) and source.order > layout.series[0].column
        if source in used or not (is_among_values or (not source.axis and source.order > first)):
            continue
        if not any(
            _go_together(series.keys[source].floats(), series.keys[x].floats())
            for x in stubs
            if x != source and x in series.keys
        ):
            yield CellRun(
                layout.table.cell(0, source.order).emptied().place, len(layout.table.rows)
            )


def _go_together(keys: Array, others: Array) -> bool:
    """Whether two columns of keys say the same: they differ by a constant, or one is 12 times
    the other."""
    both = np.isfinite(keys + others)
    keys, others = keys[both], others[both]
    return len(set(keys - others)) == 1 or any(
        (x == 12 * y).all() for x, y in ((keys, others), (others, keys))
    )


def _column(series: Series, identity: Identity) -> list[JudgedColumn]:
    axes, keyed = bound_axes(identity.fit.bindings, series.keys, len(series))
    cells = np.flatnonzero(keyed)
    axes = {name: Axis(axis.values, axis.positions[cells]) for name, axis in axes.items()}
    return (
        [JudgedColumn(series, identity, cells, axes, series.figures.at(cells))]
        if len(cells)
        else []
    )


def _conclusion(column: JudgedColumn, rule: str, cells: int) -> Conclusion:
    fit, evidence, solution, _, is_on_the_head = column.identity
    values = {
        name: [axis.values[k] for k in np.flatnonzero(np.bincount(axis.positions)).tolist()]
        for name, axis in column.axes.items()
    }
    m = fit.binding("m")
    remarks = {
        Remark(Topic.RATE_FROM_NUMBERS): solution is not None,
        Remark(Topic.RATE_BETWEEN, _interval(solution)): solution and not solution.stands_out,
        Remark(Topic.FREQUENCY_INFERRED): m is not None and not (m.source and m.source.is_own),
        Remark(Topic.RATE_KIND, (str(fit.kind),)): fit.kind != EFFECTIVE,
        Remark(Topic.UNROUNDED): column.holds_doubles(rule),
        Remark(Topic.ON_THE_HEAD): is_on_the_head,
    }
    places = np.flatnonzero(np.bincount(np.maximum(column.places, 0))).tolist()
    return Conclusion(
        fit.formula, evidence, cells, rule, values, places, [x for x, y in remarks.items() if y]
    )


def _interval(solution: SolvedRate | None) -> tuple[str, ...]:
    if solution is None:
        return ()
    scale = Fraction(10) ** (1 - math.floor(math.log10(solution.high - solution.low)))
    ends = math.floor(solution.low * scale), math.ceil(solution.high * scale)
    return tuple(percent_text(x / scale) for x in ends)
