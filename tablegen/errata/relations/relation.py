"""A relation between the cells of a row and the row before, and how closely a ledger keeps it.

A printed figure stands for an interval at its own column's places. A relation is held exactly where
nearly all rows keep it exactly, and otherwise within what rounding allows.
"""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from tablegen.arithmetic.columns.float_ball import Array, Floats
from tablegen.errata.identify.evidence import Evidence, digits_shown, is_scattered
from tablegen.errata.relations.ledger import Ledger

SINGLE_PRECISION = 2.0**-22  # A few roundings to 24 bits, as a share of the figures.
STRAY_UNITS = 2.01  # As far out as hidden places can put a figure.
NOISE = 1e-4  # In units: more than the error of our own doubles, and less than any misprint.


class Term(NamedTuple):
    """One cell of a relation: its column, whether it is in the row before, and its sign."""

    column: int
    lag: int = 0  # 1 for the row before.
    sign: int = 1


class Closeness(IntEnum):
    """How closely a relation must hold, from exactly to within all the roundings that may be
    hidden."""

    EXACT = 0  # But for the rounding of a product.
    ROUNDED = 1  # The columns with the most places are rounded, and the others are round sums.
    ALL_ROUNDED = 2
    SINGLE = 3  # Worked in single precision too.


class Relation(NamedTuple):
    """An equation that each row of a ledger should keep: a sum such as payment - interest -
    principal = 0, or a product.

    In a product, the one cell of `terms` equals `rates` times `weight` times the sum of `base`.
    It says nothing of a row whose rate is NaN.
    """

    terms: tuple[Term, ...]
    base: tuple[Term, ...] = ()
    weight: Term | None = None
    rates: Floats | None = None
    offset: float = 0.0  # By which a result that is rounded down or up lies off, on average.
    slack: float = 0.0  # Further room, for a result that sums several roundings.
    closeness: Closeness = Closeness.SINGLE

    @property
    def cells(self) -> tuple[Term, ...]:
        return (*self.terms, *self.base, *([self.weight] if self.weight else []))

    @property
    def columns(self) -> set[int]:
        return {x.column for x in self.cells}

    @property
    def is_lagged(self) -> bool:
        return any(x.lag for x in self.cells)

    def residual(self, now: Floats, before: Floats, rows: int | slice = slice(None)) -> Floats:
        """Return by how much the equation is out, given the values of the rows (`now`) and of
        those `before` them."""
        residual = total(self.terms, now, before)
        if self.rates is None:
            return residual
        weight = total([self.weight], now, before) if self.weight else 1
        product = self.rates[rows] * weight * total(self.base, now, before)
        return np.asarray(residual - product - self.offset)

    def tolerance(self, ledger: Ledger) -> Floats:
        """Return, for each row, by how much rounding alone could put the equation out."""
        now, before, units = ledger.values, ledger.before(ledger.values), ledger.units
        finest = units[[x.column for x in self.terms]].min()
        halves = np.where((units <= finest) | (self.closeness > Closeness.ROUNDED), units / 2, 0)
        sizes = np.nan_to_num(sum(np.abs(total([x], now, before)) for x in self.terms))
        room = finest * NOISE + self.slack + sizes * 1e-15
        if self.closeness == Closeness.SINGLE:
            room = room + sizes * SINGLE_PRECISION
        if self.closeness > Closeness.EXACT:
            room = room + sum(halves[x.column] for x in self.terms)
        elif self.base or ledger.is_unrounded[[x.column for x in self.terms]].any():
            room = room + finest / 2
        if self.rates is not None:
            weight = total([self.weight], now, before) if self.weight else 1
            blur = np.abs(weight) * sum(halves[x.column] for x in self.base)
            if self.weight and self.closeness > Closeness.EXACT:
                blur = blur + halves[self.weight.column] * np.abs(total(self.base, now, before))
            room = room + np.nan_to_num(np.abs(self.rates * blur))
        return np.asarray(room)

    def outcomes(self, ledger: Ledger) -> tuple[Array, Array]:
        """Return two masks of a ledger's rows: those in which the equation holds, and those in
        which it fails."""
        size = np.abs(self.residual(ledger.values, ledger.before(ledger.values)))
        tolerance = self.tolerance(ledger)
        return size <= tolerance, size > tolerance

    def tightened(self, ledger: Ledger) -> "Relation":
        """Return a copy with the strictest closeness that nearly all of a ledger's rows still
        keep."""
        holds, _ = self.outcomes(ledger)
        telling = int((holds & ledger.values.any(axis=1)).sum())
        closer = (self._replace(closeness=x) for x in Closeness)  # The last loses no row.
        return next(
            x for x in closer if is_scattered(int((holds & x.outcomes(ledger)[1]).sum()), telling)
        )

    def loosened(self, closeness: Closeness) -> "Relation":
        return self._replace(closeness=max(self.closeness, closeness))

    def evidence(self, ledger: Ledger, trials: int, solved: float = 0.0) -> Evidence:
        """Return the digits that the equation explains in a ledger, against a search of so many
        `trials` and a rate of `solved` digits.

        A sum shows as many digits as its second most changeable cell, and a product as many as
        its result.
        """
        now, before = ledger.values, ledger.before(ledger.values)
        holds, fails = self.outcomes(ledger)
        rows = holds | fails
        cells = np.array([total([x], now, before)[rows] for x in self.terms])
        steps = np.sort(np.abs(np.diff(cells, axis=1, prepend=0)), axis=0)[-min(2, len(cells))]
        unit = ledger.units[[x.column for x in self.terms]].max()
        windows = np.maximum(
            2 * self.tolerance(ledger)[rows], unit
        )  # In which any figure would do.
        return Evidence.after(digits_shown(steps / windows, holds[rows]), trials, solved)


def total(terms: Sequence[Term], now: Floats, before: Floats) -> Floats:
    """Add up the cells `terms` with their signs, for each row, given the values of the rows and
    of those `before` them."""
    return np.asarray(sum(x.sign * (before if x.lag else now)[..., x.column] for x in terms))


def carriers(relation: Relation) -> list[Term]:
    """Return the cells by which a sum carries a figure between rows: any that stands alone in
    its row, as the last balance does."""
    rows = [[x for x in relation.terms if x.lag == lag] for lag in (1, 0)]
    return [
        x[0]._replace(sign=1)
        for x in rows
        if len(x) == 1 and relation.is_lagged and not relation.base
    ]
