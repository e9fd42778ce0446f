"""A mistyped term or rate in the stub: one finding, and not one for each cell of its row."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from tablegen.arithmetic.columns.cells import estimates
from tablegen.arithmetic.columns.float_ball import Array
from tablegen.arithmetic.columns.walk import Axis, FloatWalk
from tablegen.arithmetic.exact import Exact, exact_text
from tablegen.errata.causes import Cause
from tablegen.errata.findings import Finding
from tablegen.errata.judge.cells import JudgedColumn, evaluate
from tablegen.errata.layout.keys import Origin

_WIDEST_GAP = 60  # Between two terms, for every whole number in it to be tried.
_CAUSES = {"i": Cause.MISTYPED_RATE, "n": Cause.MISTYPED_TERM}
_Row = list[tuple[JudgedColumn, int]]  # Each cell that takes its key from one cell of a stub.


def mend_stubs(wrong: dict[JudgedColumn, Array]) -> list[Finding]:
    """Return a finding for each mistyped term or rate in a stub, given the `wrong` cells of each
    column.

    The columns are changed: those rows are worked out again with the right keys.
    """
    stubs = defaultdict(list)
    for column in wrong:
        for name, source, *_ in column.identity.fit.bindings:
            if source and source.origin == Origin.COLUMN:
                stubs[id(column.series.table), column.series.keys[source].column or 0, name].append(
                    column
                )
    found, mended = [], set()
    for (_, place, name), columns in stubs.items():
        for row, cells in _mostly_wrong_rows(columns, wrong):
            if (key := _better_key(cells, name)) is None:
                continue
            for column, cell in cells:
                values, positions = column.axes[name]
                column.axes[name] = Axis(
                    [*values, key], np.where(np.arange(len(column)) == cell, len(values), positions)
                )
                mended.add(column)
            table, formula = columns[0].series.table, columns[0].identity.fit.formula
            cause = _CAUSES.get(name, Cause.MISTYPED_KEY)
            found.append(
                Finding(
                    table.cell(row, place).place,
                    formula,
                    {name: key},
                    exact_text(key),
                    cause,
                    mark=table.source.conventions.mark,
                )
            )
    evaluate(list(mended))
    return found


def _mostly_wrong_rows(
    columns: list[JudgedColumn], wrong: dict[JudgedColumn, Array]
) -> Iterator[tuple[int, _Row]]:
    if not any(len(wrong[x]) for x in columns):
        return
    rows = {x: x.series.rows[x.cells] for x in columns}
    every = np.bincount(np.concatenate(list(rows.values())))
    faulty = np.bincount(np.concatenate([rows[x][wrong[x]] for x in columns]), minlength=len(every))
    for row in np.flatnonzero(2 * faulty > every).tolist():
        cells = ((x, int(np.searchsorted(rows[x], row))) for x in columns)
        yield row, [(x, k) for x, k in cells if k < len(x) and rows[x][k] == row]


def _better_key(cells: _Row, name: str) -> Exact | None:
    """Return the term or rate that a row's `cells` really hold, if it is not the printed one; or
    None.

    It must be one that the keys above and below lead us to expect, and most of the row must bear
    it out.
    """
    column, cell = max(cells, key=lambda x: len(x[0]))
    values, positions = column.axes[name]
    near = {k: values[positions[cell + k]] for k in range(-2, 3) if 0 <= cell + k < len(column)}
    near = {k: x for k, x in near.items() if x != math.inf}
    expected = [2 * near[k] - near[2 * k] for k in (-1, 1) if {k, 2 * k} <= near.keys()]
    if 0 not in near or near[0] in expected:
        return None
    expected += _one_digit_from(near[0]) if len(cells) > 1 else []
    if {-1, 1} <= near.keys():
        low, high = sorted((near[-1], near[1]))
        if high - low <= _WIDEST_GAP and (len(cells) > 1 or not low < near[0] < high):
            expected += range(math.floor(low) + 1, math.ceil(high))
    keys = [near[0], *expected]
    agreeing = np.sum([_agrees(x, k, name, keys) for x, k in cells], axis=0)
    best = int(agreeing.argmax())
    return keys[best] if best and 2 * agreeing[best] > len(cells) >= 2 * agreeing[0] else None


def _one_digit_from(key: Exact) -> list[Exact]:
    """Return every number that differs from a key in one digit, such as 1,000 for 1,200."""
    text = exact_text(key)
    if not re.fullmatch("[0-9.]{1,12}", text):
        return []
    slips = (
        f"{text[:k]}{digit}{text[k + 1 :]}"
        for k, x in enumerate(text)
        if x != "."
        for digit in range(10)
    )
    return list(map(Fraction, slips))


def _agrees(column: JudgedColumn, cell: int, name: str, keys: list[Exact]) -> Array:
    axes = {x: Axis([value], np.zeros(1, int)) for x, value in column.where(cell).items()}
    values = estimates(
        column.identity.fit.expr, FloatWalk(axes | {name: Axis(keys, np.arange(len(keys)))})
    )
    unit = 10.0 ** -float(np.clip(column.places[cell], -300, 300))
    return np.asarray(
        np.abs(values - float(column.printed.one(cell))) <= np.maximum(unit, 1e-11 * np.abs(values))
    )
