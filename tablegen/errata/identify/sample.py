"""Cells spread over some series, against which readings are tried.

This is a search, done in doubles. No verdict on a cell comes from here.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from tablegen.arithmetic.columns.cells import estimates
from tablegen.arithmetic.columns.float_ball import Array, Floats
from tablegen.arithmetic.columns.walk import Axis, FloatWalk
from tablegen.arithmetic.exact import Exact
from tablegen.errata import causes
from tablegen.errata.identify.bindings import BoundFormula, KeyBinding, bound_axes
from tablegen.errata.identify.evidence import MARGIN, Printing, Tally, weigh
from tablegen.errata.identify.places import expected_places, unpadded
from tablegen.errata.layout.keys import NO_KEY, Keys
from tablegen.errata.layout.series import Series
from tablegen.sheets.statements import Key

_CELLS = 240
_LEAST_OF_A_SERIES = 30
_GOLDEN = 0.6180339887  # A stride of this favours no row or column of a table with a cell a row.


class Sample:
    """A few cells spread over some series, against which formulas are tried quickly, in doubles.

    A value that is repeated counts as evidence only once, unless the series are weighed `apart`.
    """

    def __init__(self, series: Sequence[Series], apart: bool = False, cells: int = _CELLS) -> None:
        self.series = series
        chosen = [_spread(len(x), max(_LEAST_OF_A_SERIES, cells // len(series))) for x in series]
        parts = [_printed(x, some) for x, some in zip(series, chosen, strict=True)]
        values, self.places, last_digits = map(np.concatenate, zip(*parts, strict=True))
        columns = np.repeat(np.arange(len(series)), list(map(len, chosen)))
        is_new = np.full(len(values), apart)
        is_new[np.unique(values, return_index=True)[1]] = True
        self.printing = Printing(values, _units(self.places), _units(last_digits), columns, is_new)
        self.indexes = np.concatenate(chosen)
        self.keys = {
            source: _joined(
                [x.keys[source].at(some) for x, some in zip(series, chosen, strict=True)]
            )
            for source in series[0].keys
        }
        self.evaluations = 0  # Of a formula over its cells: the measure of a search's work.
        self._walks: dict[tuple[KeyBinding, ...], tuple[FloatWalk, Array]] = {}

    def __len__(self) -> int:
        return len(self.indexes)

    @cached_property
    def is_worth_a_search(self) -> bool:
        """Whether the cells could be shown to hold an interest function at all.

        They need more digits than the margin of evidence, and they must mostly rise or mostly fall
        with one of their keys, as every function that is searched for does. Sales and marks do not.
        """
        values, units, last_digits, _, is_new = self.printing
        digits = np.log10(np.maximum(np.abs(values) / np.maximum(units, last_digits), 1))
        if digits[is_new].sum() < MARGIN:
            return False
        keys = [x.floats() for x in self.keys.values() if len(x.values) > 1]
        return len(self) == 1 or any(
            _has_a_trend(values, x, others)
            for x in keys
            for others in ([y for y in keys if y is not x], [self.printing.columns])
        )

    @cached_property
    def is_straight(self) -> bool:
        """Whether most cells lie on a straight line against some key, as in a conversion table.

        Several functions tend to such a line at some rate or other, so it cannot show a rate.
        """
        values, units, _, columns, _ = self.printing
        is_inside = columns[2:] == columns[:-2]
        for key in (x.floats() for x in self.keys.values() if len(x.values) > 2):
            # Far ends, so that a gentle curve is not taken for a line.
            first, last = (np.searchsorted(columns, columns, side) for side in ("left", "right"))
            share = (key - key[first]) / (key[last - 1] - key[first])
            gaps = np.abs(values[first] + share * (values[last - 1] - values[first]) - values)
            if 4 * np.count_nonzero((gaps <= units)[1:-1] & is_inside) > 3 * is_inside.sum():
                return True
        return False

    def _walk(self, bindings: tuple[KeyBinding, ...]) -> tuple[FloatWalk, Array]:
        self.evaluations += 1
        if bindings not in self._walks:
            axes, keyed = bound_axes(bindings, self.keys, len(self))
            self._walks[bindings] = FloatWalk(axes), keyed
        return self._walks[bindings]

    def values(self, fit: BoundFormula) -> Floats:
        """Return a formula's value in each cell, or NaN where a key is missing or doubles cannot
        tell."""
        walk, keyed = self._walk(fit.bindings)
        return np.where(keyed, estimates(fit.expr, walk), np.nan)

    def over(
        self,
        fit: BoundFormula,
        name: str,
        trials: Sequence[Exact],
        cells: Array | slice = slice(None),
    ) -> Floats:
        """Return a formula's values in the chosen `cells`, as one row for each trial value of
        the variable `name`."""
        walk, keyed = self._walk(fit.at(name, None).bindings)
        axes = {other: Axis(x.values, x.positions[cells]) for other, x in walk.axes.items()}
        axes[name] = Axis(trials, np.arange(len(trials))[:, None])
        return np.where(keyed[cells], estimates(fit.expr, FloatWalk(axes)), np.nan)

    def weigh(self, exact: Floats, strict: bool = False) -> Tally:
        """Compare the cells with a formula's `exact` values, and return the tally of the
        evidence."""

        def is_slip(cell: int) -> bool:
            series, index = self.series[self.printing.columns[cell]], self.indexes[cell]
            correct = f"{exact[cell]:.{min(max(self.places[cell], 0), 300)}f}"
            return bool(
                causes.slip_in(str(series.figures.one(index)), correct, series.cell(index).typed)
            )

        return weigh(self.printing, exact, is_slip, strict)


def _spread(count: int, most: int) -> Array:
    if count <= most:
        return np.arange(count)
    return np.array(sorted({int(k * _GOLDEN % 1 * count) for k in range(most)}))


def _units(places: Array) -> Floats:
    return np.asarray(10.0 ** -np.clip(places, -300, 300))


def _printed(series: Series, chosen: Array) -> tuple[Floats, Array, Array]:
    """Return three arrays for a series's `chosen` cells: the values, the places that each should
    have, and its places without trailing zeros."""
    numbers = unpadded(series.figures.at(chosen))
    places = expected_places(numbers.places, numbers.whole_digits())
    return numbers.floats(), places, numbers.places - numbers.trailing_zeros()


def _joined(parts: Sequence[Keys]) -> Keys:
    """Join the keys of several series end to end, keeping only the values that some cell uses."""
    offsets: dict[int, int] = {}
    values: list[Key] = []
    for part in parts:
        if id(part.values) not in offsets:
            offsets[id(part.values)] = len(values)
            values += part.values
    shifted = [
        np.where(x.positions == NO_KEY, NO_KEY, x.positions + offsets[id(x.values)]) for x in parts
    ]
    used, positions = np.unique(np.concatenate([[NO_KEY], *shifted]), return_inverse=True)
    return Keys([values[k] for k in used[1:].tolist()], positions[1:] - 1)


def _has_a_trend(values: Floats, key: Floats, fixed: Sequence[Array]) -> bool:
    """Whether the values mostly rise, or mostly fall, as `key` rises and those `fixed` stay the same.

    One step in six may go the other way, as a misprint makes it, and one more in any case.
    """
    order = np.lexsort((key, *fixed))
    is_step = np.diff(key[order]) > 0
    for other in fixed:
        is_step &= other[order][1:] == other[order][:-1]
    steps = np.diff(values[order])[is_step]
    rarer, commoner = sorted((int((steps > 0).sum()), int((steps < 0).sum())))
    return bool(3 * len(steps) >= len(values) and rarer <= min(1 + len(steps) / 6, commoner - 1))
