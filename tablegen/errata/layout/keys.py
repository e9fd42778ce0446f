"""The rates, terms and other keys by which a table's values are looked up."""

import math
from collections.abc import Sequence
from enum import IntEnum, auto
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from tablegen.arithmetic.columns.float_ball import Array
from tablegen.sheets.cells import Cell
from tablegen.sheets.periods import TimeUnit
from tablegen.sheets.statements import Key

NO_KEY = -1


class Origin(IntEnum):
    """The part of a table that a key is read from."""

    COLUMN = auto()
    EARLIER_TITLE = auto()
    FREQUENCY = auto()  # A column of words, such as Monthly.
    HEAD = auto()
    POSITION = auto()
    TITLE = auto()


class Source(NamedTuple):
    """Where a cell finds one of its keys, such as the first column. `axis` is "i", "n" or "m",
    or "" if unknown."""

    origin: Origin
    axis: str
    order: int = 0
    symbol: str = ""  # The name under which it stands, such as g.

    @property
    def is_own(self) -> bool:
        """Whether the key stands in the table itself, and not in a title, which may be about
        something else."""
        return self.origin not in (Origin.TITLE, Origin.EARLIER_TITLE)


class Keys(NamedTuple):
    """One key for each of some cells: the distinct `values`, and each cell's index among them or
    NO_KEY."""

    values: Sequence[Key]
    positions: Array
    column: int | None = None

    @staticmethod
    def same(key: Key, count: int) -> "Keys":
        return Keys([key], np.broadcast_to(0, count))

    def at(self, chosen: Array) -> "Keys":
        return self._replace(positions=self.positions[chosen])

    def one(self, index: int) -> Key | None:
        position = self.positions[index]
        return None if position == NO_KEY else self.values[position]

    def floats(self) -> Array:
        """Return each cell's key as a float, or NaN where it has none."""
        return np.asarray(np.array([*map(float, self.values), math.nan])[self.positions])


def keys_of(cells: Sequence[Cell]) -> list[Key | None]:
    """Return the rate or term that each cell names. Among years, months are turned into years."""
    units = [period.unit if (period := x.period) else None for x in cells]
    in_years = TimeUnit.YEAR in units
    return [
        Key(Fraction(key.value) / 12) if key and in_years and unit == TimeUnit.MONTH else key
        for key, unit in zip((x.key for x in cells), units, strict=True)
    ]
