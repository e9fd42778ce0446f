"""Whole columns against their exact values."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from tablegen.arithmetic.columns.cells import fast_cells
from tablegen.arithmetic.columns.float_ball import Array
from tablegen.arithmetic.columns.walk import Axis
from tablegen.arithmetic.exact import Exact
from tablegen.arithmetic.rounding import RULES, Rounding
from tablegen.errata.identify.bindings import BoundFormula
from tablegen.errata.identify.evidence import FLOAT_DIGITS
from tablegen.errata.identify.identity import Identity
from tablegen.errata.identify.places import expected_places, shortest, unpadded
from tablegen.errata.layout.figures import MACHINE_DIGITS, Figures, powers_of_ten
from tablegen.errata.layout.series import Series
from tablegen.formula.parse import parse
from tablegen.progress import tracked
from tablegen.tables.grid import Quantity, Settler

_BATCH_CELLS = 40_000  # Small enough for the arrays to stay in the processor's cache.
_DOUBLE_DIGITS = range(14, 20)  # As many as a program prints of a double.


class Request(NamedTuple):
    """An order for the exact values of one formula in some cells, each to its own number of
    places (`depths`)."""

    fit: BoundFormula
    axes: dict[str, Axis]
    depths: Array


class ExactValues(NamedTuple):
    """The exact values of some cells, held so that they can be rounded correctly to fewer
    places.

    Each is cut short and given one more digit, which is 1 if anything was cut off. `present` is
    false where there is no such value.
    """

    finer: Figures
    present: Array

    def rounded(self, places: Array, rule: str) -> Array:
        units = self.finer.units
        scale = powers_of_ten(self.finer.places - places, units)
        size = np.abs(units)
        whole, rest = size // scale, size % scale
        if rule == "up":
            whole = whole + (rest > 0)
        elif rule != "down":
            tie_goes_up = rule == "half-up" or whole % 2 == 1
            whole = whole + ((2 * rest > scale) | ((2 * rest == scale) & tie_goes_up))
        return np.where(units < 0, -whole, whole)


@dataclass(eq=False)
class JudgedColumn:
    """The cells of a series that are to be judged: their printed figures, their keys and their
    exact values."""

    series: Series
    identity: Identity
    cells: Array  # Of the series.
    axes: dict[str, Axis]
    printed: Figures
    values: ExactValues = field(
        default_factory=lambda: ExactValues(Figures.of([], []), np.zeros(0, bool))
    )
    places: Array = field(
        default_factory=lambda: np.zeros(0, int)
    )  # That the column leads us to expect.
    may_be_shorter: Array | bool = False

    def __len__(self) -> int:
        return len(self.cells)

    def where(self, cell: int) -> dict[str, Exact]:
        return {name: axis.values[axis.positions[cell]] for name, axis in self.axes.items()}

    def axes_at(self, cells: Array) -> dict[str, Axis]:
        return {name: Axis(axis.values, axis.positions[cells]) for name, axis in self.axes.items()}

    def right(self, rule: str) -> Array:
        """Return a mask of the cells that are the exact value rounded by this rule."""
        units, places = self.printed
        dropped = self.places - places
        if not dropped.any():
            return np.asarray(self.values.present & (units == self.values.rounded(places, rule)))
        padded = units * powers_of_ten(np.maximum(dropped, 0), units)
        in_full = (dropped >= 0) & (padded == self.values.rounded(self.places, rule))
        as_printed = ((dropped < 0) | self.may_be_shorter) & (
            units == self.values.rounded(places, rule)
        )
        return np.asarray(self.values.present & (in_full | as_printed))

    def count_wrong(self, rule: str) -> int:
        return len(self) - int(np.count_nonzero(self.right(rule)))

    def right_as_doubles(self, rule: str) -> Array:
        """Return a mask of the cells that are right, in a column of a program's unrounded
        results.

        Those need agree only to 11 digits. A shorter figure among them is held to its own
        places.
        """
        exact, (units, places) = self.values.finer.floats(), self.printed
        with np.errstate(all="ignore"):
            near = np.abs(self.printed.floats() - exact) * 10.0**FLOAT_DIGITS <= np.abs(exact)
        typed = (units != 0) & (places > 1) & (units == self.values.rounded(places, rule))
        return np.asarray(self.right(rule) | (self.values.present & (near | typed)))

    def holds_doubles(self, rule: str) -> bool:
        """Whether the cells are a program's unrounded results, whose last digits are noise."""
        digits, solution = self.printed.digits(), self.identity.solution
        if solution and not solution.stands_out and digits.max() > FLOAT_DIGITS:
            return True  # The rate is known to no more digits.
        long = (digits >= _DOUBLE_DIGITS.start) & (digits < _DOUBLE_DIGITS.stop)
        count = np.count_nonzero(long)
        return bool(
            3 * count > len(self) and 20 * np.count_nonzero(long & ~self.right(rule)) > count
        )


def evaluate(columns: Sequence[JudgedColumn]) -> None:
    """Fill in each column's exact `values`, and the `places` that each of its cells should have."""
    requests = []
    for column in columns:
        places = column.printed.places
        usual = max(0, expected_places(places, column.printed.whole_digits()).max())
        requests.append(Request(column.identity.fit, column.axes, np.maximum(places, usual) + 1))
    for column, (finer, present) in zip(columns, exact_values(requests), strict=True):
        printed = column.printed
        longest = max(
            finer.digits().max(),
            (printed.whole_digits() + finer.places).max(),
            (finer.places - printed.places).max(),
        )
        kind = np.int64 if longest < MACHINE_DIGITS else object
        column.values = ExactValues(Figures(finer.units.astype(kind), finer.places), present)
        column.printed = Figures(printed.units.astype(kind), printed.places)
        _expect(column)
        if column.count_wrong("half-up"):
            _drop_padding(column)


def exact_values(requests: Sequence[Request]) -> list[ExactValues]:
    """Return the exact values for each request. Requests for one formula and depth are worked
    out together."""
    batches = defaultdict(list)
    for number, (fit, _, depths) in enumerate(requests):
        for depth in np.flatnonzero(np.bincount(depths)).tolist():
            cells = np.flatnonzero(depths == depth)
            for start in range(0, len(cells), _BATCH_CELLS):
                batches[fit.formula, fit.expr, depth].append(
                    (number, cells[start : start + _BATCH_CELLS])
                )
    units = [np.zeros(len(x.depths), dtype=np.int64) for x in requests]
    present = [np.zeros(len(x.depths), dtype=bool) for x in requests]
    work = [(depth, some) for (_, _, depth), parts in batches.items() for some in _filled(parts)]
    for depth, parts in tracked(work, "Cells"):
        fit = requests[parts[0][0]].fit
        axes = {
            x: _joined([(requests[k].axes[x], cells) for k, cells in parts]) for x in fit.expr.names
        }
        ends = np.cumsum([len(cells) for _, cells in parts])
        finer, there = _cut(fit, axes, depth, int(ends[-1]))
        for (k, cells), end in zip(parts, ends.tolist(), strict=True):
            if finer.dtype == object:
                units[k] = units[k].astype(object, copy=False)
            units[k][cells], present[k][cells] = (
                finer[end - len(cells) : end],
                there[end - len(cells) : end],
            )
    return [
        ExactValues(Figures(x, y.depths + 1), z)
        for x, y, z in zip(units, requests, present, strict=True)
    ]


def _filled(parts: list[tuple[int, Array]]) -> Iterator[list[tuple[int, Array]]]:
    start = size = 0
    for end, (_, cells) in enumerate(parts, 1):
        size += len(cells)
        if size >= _BATCH_CELLS or end == len(parts):
            yield parts[start:end]
            start, size = end, 0


def _joined(parts: Sequence[tuple[Axis, Array]]) -> Axis:
    index: dict[Exact, int] = {}
    positions = []
    for axis, cells in parts:
        numbers = np.zeros(len(axis.values), dtype=np.int64)
        used = np.flatnonzero(np.bincount(axis.positions[cells])).tolist()
        numbers[used] = [index.setdefault(axis.values[k], len(index)) for k in used]
        positions.append(numbers[axis.positions[cells]])
    return Axis(list(index), np.concatenate(positions))


def _cut(fit: BoundFormula, axes: dict[str, Axis], depth: int, count: int) -> tuple[Array, Array]:
    down, up = Rounding(depth, "down"), Rounding(depth, "up")
    fast = fast_cells(fit.expr, axes, down)
    units, present = (np.broadcast_to(x, count).copy() for x in (fast.units, fast.present))
    # The fast path decides only a value that is strictly between two cuts.
    finer = 10 * units + np.where(units < 0, -1, 1)
    settle = Settler(Quantity(parse(fit.formula), fit.expr, down))
    for cell in np.flatnonzero(~present).tolist():
        where = {name: axis.values[axis.positions[cell]] for name, axis in axes.items()}
        low = settle(where, down)
        high = low and settle(where, up)
        value = 9 * low.units + high.units if low and high else 0
        if abs(value) >= 10**MACHINE_DIGITS:
            finer = finer.astype(object, copy=False)
        finer[cell], present[cell] = value, low is not None
    return finer, present


def _expect(column: JudgedColumn) -> None:
    printed, finer = column.printed.places, column.values.finer
    column.places, column.may_be_shorter = printed, False
    if printed.min() == printed.max():
        return
    sizes = np.where(finer.units != 0, finer.whole_digits(), column.printed.whole_digits())
    expected = np.minimum(expected_places(printed, sizes), finer.places - 2)
    # Fewer places are meant if the next cells have fewer too, or if they keep the cell's width.
    second_before, before, _, after, second_after = _with_neighbours(printed)
    pairs = ((second_before, before), (before, after), (after, second_after))
    in_run = np.any([np.maximum(*pair) <= printed for pair in pairs], axis=0)
    to_end = (
        np.isnan(second_after)
        & (np.where(np.isnan(after), before, after) == printed)
        & (len(printed) > 2)
    )
    size_before = _with_neighbours(sizes)[1]
    keeps_width = (sizes > size_before) & (printed + sizes >= before + size_before)
    column.may_be_shorter = (
        in_run | to_end | (keeps_width & ~(np.fmax(after, second_after) > printed))
    )
    column.may_be_shorter |= printed < 0  # Such as 4.98E+05.
    keeps_zeros = (column.printed.units[:200] % 10 == 0).any()
    column.places = np.where(in_run & keeps_zeros, np.minimum(printed, expected), expected)


def _with_neighbours(cells: Array) -> list[Array]:
    """Return five arrays, which hold for each cell the one two above, one above, itself, one
    below and two below. NaN stands past the ends."""
    padded = np.concatenate([[np.nan] * 2, cells, [np.nan] * 2])
    return [padded[k : k + len(cells)] for k in range(5)]


def _drop_padding(column: JudgedColumn) -> None:
    """Take from a column's printed figures any trailing zeros or noise that an export added, if
    fewer cells are then wrong."""
    if (bare := unpadded(column.printed)) is not column.printed:
        trial = replace(column, printed=bare)
        _expect(trial)
        wrong = [min(map(x.count_wrong, ("half-up", "down"))) for x in (trial, column)]
        if wrong[0] < wrong[1]:
            column.printed = bare
            _expect(column)
    # One cell of a short column may show a double's noise.
    if (overlong := column.printed.places > column.places + 4).any():
        short = shortest(column.printed)
        noisy = overlong & (short.places <= column.places)
        column.printed = Figures(
            *(np.where(noisy, *x) for x in zip(short, column.printed, strict=True))
        )


def likeliest_rule(columns: Sequence[JudgedColumn], is_silent: bool) -> str:
    """Return the rounding rule that leaves fewest of the columns' cells wrong.

    If the publication `is_silent` about ties, one tie is not enough to show that they go to
    even.
    """
    rounded = [column for column in columns if not column.holds_doubles("half-up")]
    best, fewest = "half-up", sum(map(len, columns)) + 1
    for rule in RULES:
        wrong = int(is_silent and rule == "half-even")
        for column in rounded or columns:
            wrong += column.count_wrong(rule)
            if wrong >= fewest:
                break
        else:
            best, fewest = rule, wrong
    return best if rounded or not all(x.holds_doubles(best) for x in columns) else "half-up"
