"""Columns of printed numbers, as arrays."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tablegen.arithmetic.columns.float_ball import Array, Floats
from tablegen.sheets.numerals import Printed

MACHINE_DIGITS = 18  # A whole number of up to this many digits fits 64 bits.
_POWERS = 10 ** np.arange(MACHINE_DIGITS + 1, dtype=np.int64)


class Figures(NamedTuple):
    """A column of printed numbers as arrays, in which each is units / 10^places.

    The units are Python integers where 64 bits are too few.
    """

    units: Array
    places: Array

    @staticmethod
    def of(units: Sequence[int], places: Sequence[int]) -> "Figures":
        is_short = max(map(abs, units), default=0) < 10**MACHINE_DIGITS
        return Figures(
            np.array(units, dtype=np.int64 if is_short else object), np.array(places, np.int64)
        )

    def at(self, chosen: Array) -> "Figures":
        return Figures(self.units[chosen], self.places[chosen])

    def one(self, index: int) -> Printed:
        return Printed(int(self.units[index]), int(self.places[index]))

    def digits(self) -> Array:
        if self.units.dtype == object:
            return np.array([Printed(x, 0).digits() for x in self.units], dtype=np.int64)
        return np.maximum(np.searchsorted(_POWERS, np.abs(self.units), side="right"), 1)

    def whole_digits(self) -> Array:
        """Return each number's count of digits before the point: 2 for 12.5, 0 for 0.5, and -1
        for 0.05."""
        return np.asarray(self.digits() - self.places)

    def trailing_zeros(self) -> Array:
        """Return how many zeros each number ends in. The number 0 has as many as it has places."""
        count = np.where(self.units == 0, self.places, 0)
        left = np.flatnonzero(self.units != 0)
        units = self.units[left]
        while len(left):
            more = units % 10 == 0
            left, units = left[more], units[more] // 10
            count[left] += 1
        return count

    def to_significant(self) -> "Figures":
        """Return the numbers with place-holding zeros taken off, if the column keeps a fixed
        count of significant digits.

        At four digits, 12,690 becomes 1269 with -1 places.
        """
        is_whole = self.places == 0
        if np.count_nonzero(is_whole) < 2:
            return self
        digits, zeros = self.digits(), self.trailing_zeros()
        kept = np.bincount(
            (digits - zeros if is_whole.all() else digits[~is_whole]).clip(0)
        ).argmax()
        spare = np.where(is_whole, np.maximum(digits - kept, 0), 0)
        held = (spare > 0) & (zeros >= spare)
        # Chance leaves one zero in ten, and round sums have no other digits to show for it.
        if (
            kept < 2
            or spare[held].sum() < 3
            or 4 * np.count_nonzero(held) < 3 * np.count_nonzero(spare)
        ):
            return self
        dropped = np.minimum(spare, zeros)
        return Figures(self.units // powers_of_ten(dropped, self.units), self.places - dropped)

    def floats(self) -> Floats:
        if self.units.dtype == object or np.abs(self.places).max(initial=0) > 300:
            return np.array([float(self.one(k)) for k in range(len(self.units))])
        return np.asarray(self.units / 10.0**self.places)


def powers_of_ten(exponents: Array, like: Array) -> Array:
    """Return 10 to each of the exponents, as the same type of integer as the array `like` holds."""
    return 10 ** exponents.astype(object) if like.dtype == object else _POWERS[exponents]
