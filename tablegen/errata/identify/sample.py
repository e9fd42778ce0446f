"""Cells spread over some series, against which readings are tried.

This is a search, done in doubles. No verdict on a cell comes from here.
"""

from collections.abc import Sequence

import numpy as np

from tablegen.arithmetic.columns.cells import estimates
from tablegen.arithmetic.columns.float_ball import Array, Floats
from tablegen.arithmetic.columns.walk import Axis, FloatWalk
from tablegen.arithmetic.exact import Exact
from tablegen.errata import causes
from tablegen.errata.identify.bindings import Binding, Fit, bound_axes
from tablegen.errata.identify.evidence import Printing, Tally, weigh
from tablegen.errata.identify.places import expected_places, unpadded
from tablegen.errata.layout.hints import Key
from tablegen.errata.layout.keys import NO_KEY, Keys
from tablegen.errata.layout.series import Series
from tablegen.sheets.numerals import as_typed

_CELLS = 240
_LEAST_OF_A_SERIES = 30
_GOLDEN = 0.6180339887  # A stride of this favours no row or column of a table with a cell a row.


class Sample:
    """With `apart`, each series is weighed as if the others were not there."""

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
        self._walks: dict[tuple[Binding, ...], tuple[FloatWalk, Array]] = {}

    def __len__(self) -> int:
        return len(self.indexes)

    def _walk(self, bindings: tuple[Binding, ...]) -> tuple[FloatWalk, Array]:
        if bindings not in self._walks:
            axes, keyed = bound_axes(bindings, self.keys, len(self))
            self._walks[bindings] = FloatWalk(axes), keyed
        return self._walks[bindings]

    def values(self, fit: Fit) -> Floats:
        """NaN where a key is missing, or doubles cannot tell."""
        walk, keyed = self._walk(fit.bindings)
        return np.where(keyed, estimates(fit.expr, walk), np.nan)

    def over(
        self, fit: Fit, name: str, trials: Sequence[Exact], cells: Array | slice = slice(None)
    ) -> Floats:
        """A row of values for each trial value of one variable."""
        walk, keyed = self._walk(fit.at(name, None).bindings)
        axes = {other: Axis(x.values, x.positions[cells]) for other, x in walk.axes.items()}
        axes[name] = Axis(trials, np.arange(len(trials))[:, None])
        return np.where(keyed[cells], estimates(fit.expr, FloatWalk(axes)), np.nan)

    def weigh(self, exact: Floats, strict: bool = False) -> Tally:
        def is_slip(cell: int) -> bool:
            series, index = self.series[self.printing.columns[cell]], self.indexes[cell]
            correct = f"{exact[cell]:.{min(max(self.places[cell], 0), 300)}f}"
            text = series.texts[series.rows[index]]
            return bool(
                causes.slip_in(
                    str(series.figures.one(index)), correct, as_typed(text, series.block.mark)
                )
            )

        return weigh(self.printing, exact, is_slip, strict)


def _spread(count: int, most: int) -> Array:
    if count <= most:
        return np.arange(count)
    return np.array(sorted({int(k * _GOLDEN % 1 * count) for k in range(most)}))


def _units(places: Array) -> Floats:
    return np.asarray(10.0 ** -np.clip(places, -300, 300))


def _printed(series: Series, chosen: Array) -> tuple[Floats, Array, Array]:
    """The values, the places that they were meant to have, and those that they show a digit in."""
    numbers = unpadded(series.figures.at(chosen))
    places = expected_places(numbers.places, numbers.whole_digits())
    return numbers.floats(), places, numbers.places - numbers.trailing_zeros()


def _joined(parts: Sequence[Keys]) -> Keys:
    """Only the keys that are used, once for all the series that share a column of them."""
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
