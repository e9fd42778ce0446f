"""The rule of evidence. Nothing is called right or wrong under a reading that has not passed it.

A reading is accepted when the digits that it explains, less those that it contradicts, exceed by
MARGIN the digits that the search for it could account for.

- A cell is worth its significant digits that the cell above does not give away. So a zero, a
  repeated value and a trailing zero are worth nothing.
- A cell that is right explains that many, and one that is nearly right explains half as many.
- A typing slip counts neither way. Any other miss contradicts the digits of its cell.
- Misprints are scattered, whereas the wrong function drifts. So a miss that repeats the error of
  the cell above counts DRIFT times over.
- A search among 1,000 readings accounts for 3 digits, and a rate that is solved for accounts
  for as many as it has.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from tablegen.arithmetic.columns.float_ball import Array, Floats

MARGIN = 6  # Digits, which is odds of a million to one.
DRIFT = 4
GROSS = 9  # In units. Any near function would leave a wrong last digit.
FLOAT_DIGITS = 11  # As many as a program's unrounded results are held to.
_WORKING_ERROR = 1e-6  # Of seven-figure logarithms, and of single precision.
_SAME_ERROR = 3  # Errors of one sign and within this ratio repeat each other.
# How far the printed size may be above the exact size, in units of the last place.
WINDOWS = {"half-up": (-0.5, 0.5), "down": (-1.0, 0.0), "up": (0.0, 1.0)}


class Evidence(NamedTuple):
    """The digits that a reading has `explained`, and those that the search for it could account
    for."""

    explained: float
    searched: float

    @property
    def needed(self) -> float:
        return self.searched + MARGIN

    @property
    def is_enough(self) -> bool:
        return self.explained >= self.needed

    @staticmethod
    def after(explained: float, trials: int, solved: float = 0.0) -> "Evidence":
        """Make the evidence of a reading that was chosen from so many `trials`, with a rate of
        `solved` digits."""
        return Evidence(explained, math.log10(max(trials, 1)) + solved)

    @staticmethod
    def pooled(parts: Sequence["Evidence"]) -> "Evidence":
        """Add up the digits that several relations explain. One search found them all, so it
        counts once."""
        return Evidence(
            sum(x.explained for x in parts), max((x.searched for x in parts), default=0)
        )


def is_scattered(misses: int, rows: int) -> bool:
    """Whether so many misses in so many rows could be misprints: two, and one for every twenty
    rows."""
    return misses <= 2 + rows // 20


def digits_shown(steps: Floats, holds: Array) -> float:
    """Return how many digits of evidence a relation earns over some rows.

    `steps` has by how many units each row differs from the one above, and `holds` whether the
    relation holds there. A row that differs at all is worth at least the toss of a coin.
    """
    worth = np.log10(np.maximum(steps, 2)) * (steps >= 0.5)
    misses = int(np.count_nonzero(~holds))
    lost = 0 if is_scattered(misses, len(holds)) else np.maximum(worth[~holds], 1).sum()
    return float(worth[holds].sum() - lost)


class Printing(NamedTuple):
    """The printed values of some cells, column after column, with the size of each one's last
    place."""

    values: Floats
    units: Floats  # Of the last place that the column keeps.
    last_digits: Floats  # The unit of the last digit that is not a trailing zero.
    columns: Array
    is_new: Array  # False for a value that has been seen before.


class Tally(NamedTuple):
    """How well a function fits some cells: the rounding rules that suit best, and counts for
    each column."""

    rules: list[str]
    digits: Floats  # Those explained, less those contradicted.
    explained: Floats
    agreeing: Array
    inexact: Array  # Of those that agree, the ones that are only nearly right.
    misses: Array
    slips: Array  # Of the misses.
    drifts: Array
    far: Array  # Misses that are neither slips nor in the last digit.

    @property
    def total(self) -> float:
        return float(self.digits.sum())


def above(values: Floats, columns: Array) -> Floats:
    """Return, for each value, the one before it in the same column, or 0 for the first of a
    column."""
    shifted = np.zeros_like(values)
    shifted[1:] = np.where(columns[1:] == columns[:-1], values[:-1], 0)
    return shifted


def weigh(
    printing: Printing, exact: Floats, is_slip: Callable[[int], bool], strict: bool = False
) -> Tally:
    """Compare printed cells with a function's `exact` values, and count the digits explained and
    contradicted.

    A cell whose exact value is NaN counts neither way. `is_slip` tells whether a cell, by its
    index, is a typing slip. `strict` allows no error of working, as for a rate that was solved
    for.
    """
    printed, units, last_digits, columns, is_new = printing
    with np.errstate(all="ignore"):
        size = np.abs(exact)
        units = np.maximum(units, size * 10.0**-FLOAT_DIGITS)
        error = (printed - exact) * np.where(exact < 0, -1, 1) / units
        slack = 1e-6 + 1e-14 * size / units  # For the rounding of the doubles themselves.
        agrees = np.abs(error) <= np.maximum(
            1 + slack, (not strict) * _WORKING_ERROR * size / units
        )
        misses = ~agrees & np.isfinite(exact)
        by_rule = {
            x: (error >= low - slack) & (error <= high + slack)
            for x, (low, high) in WINDOWS.items()
        }
        counts = {rule: np.count_nonzero(cells) for rule, cells in by_rule.items()}
        rules = [rule for rule, count in counts.items() if count == max(counts.values())]
        right = by_rule[rules[0]]
        step = np.fmin(size, np.abs(exact - above(exact, columns)))
        worth = np.nan_to_num(np.log10(np.maximum(step / np.maximum(units, last_digits), 1)))
        stake = np.nan_to_num(np.log10(np.maximum(step / units, 10)))
        gains = worth * (agrees & is_new & (printed != 0)) * np.where(right, 1, 0.5)
        slips = np.zeros_like(misses)
        gross = misses & (np.abs(error) > GROSS)
        if gains.any() or len(gains) == 1:
            for cell in np.flatnonzero(gross).tolist():
                slips[cell] = is_slip(cell)
        ratio = error / above(np.where(agrees & right, 0, error), columns)
        drifts = misses & ~slips & (ratio > 1 / _SAME_ERROR) & (ratio < _SAME_ERROR)
        losses = stake * (misses & ~slips) * np.where(drifts, DRIFT, 1)

    def by_column(cells: Array) -> Array:
        return np.bincount(columns, cells)

    # A column that holds something else tells against its neighbours by no more than it holds.
    digits = np.maximum(by_column(gains - losses), -by_column(stake))
    return Tally(
        rules,
        digits,
        *map(by_column, (gains, agrees, agrees & ~right, misses, slips, drifts, gross & ~slips)),
    )
