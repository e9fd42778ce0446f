"""Which cell is wrong where relations fail.

As in a parity code, a cell is wrong if one change to it mends the relations round it. If no change
does, the rows below went on from the wrong figure, and that is the one which the failing relation
works out. What a lender could have done on purpose is not called wrong.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from tablegen.arithmetic.columns.float_ball import Floats
from tablegen.errata.causes import Cause
from tablegen.errata.findings import Reason
from tablegen.errata.relations.ledger import Ledger
from tablegen.errata.relations.relation import (
    STRAY_UNITS,
    Closeness,
    Relation,
    Term,
    carriers,
    total,
)

ROUND_SUM = 100  # In units.
_Cell = tuple[int, int]  # The row and the column.
_Check = tuple[int, int]  # A relation's number, and a row.


class Fault(NamedTuple):
    """A cell of a ledger that breaks its relations, with the value that would be right and any
    doubt that it is wrong."""

    row: int
    column: int
    right: float
    units: float  # By which it is out.
    cause: Cause
    is_carried: bool = False
    witnesses: int = 1  # The relations and level neighbours that show it.
    is_level: bool = False  # The right value is that of its neighbours.
    doubt: Reason | None = None
    is_meant: bool = False  # It is a 0 that stands for a negative amount, so it is no error.

    @property
    def cell(self) -> _Cell:
        return self.row, self.column


class _Mend(NamedTuple):
    mended: int
    levelled: int  # How many more of its neighbours then repeat it, less those that no longer do.
    cell: _Cell
    value: float


def is_round_sum(amount: float, unit: float) -> bool:
    """Whether an amount is a whole number of hundreds of `unit`, as 250.00 is with a unit of
    0.01."""
    return bool(np.isfinite(amount) and round(amount / unit) % ROUND_SUM == 0)


def _roundness(balance: float, unit: float) -> int:
    return 2 if balance == 0 else int(is_round_sum(balance, unit))


def level_columns(ledger: Ledger, interest: int | None) -> list[Relation]:
    """Return a relation "this row equals the one before" for each column that mostly repeats, as
    a level payment does.

    If none does, a column plus the interest may. These never accuse a cell; they only choose
    among suspects.
    """
    columns = range(ledger.values.shape[1])
    groups = [(k,) for k in columns] + [(k, interest) for k in columns if interest not in (None, k)]
    tried = (
        Relation(
            tuple(Term(k, lag, 1 - 2 * lag) for k in group if k is not None for lag in (0, 1)),
            closeness=Closeness.EXACT if len(group) == 1 else Closeness.ROUNDED,
        )
        for group in groups
    )
    level = [x for x in tried if (y := x.outcomes(ledger))[0].sum() > y[1].sum()]
    return [x for x in level if len(x.terms) == 2] or [x.tightened(ledger) for x in level]


def find_faults(
    ledger: Ledger, relations: Sequence[Relation], interest: int | None, fixed: Collection[int] = ()
) -> list[Fault]:
    """Return the cell to blame for each place where the `relations` fail.

    No cell of the `fixed` columns is blamed, and a fault that recurs in its column is marked as
    doubtful. `interest` is the column of interest, if there is one.
    """
    decoder = _Decoder(ledger, relations, interest, fixed)
    faults = list(decoder.faults())
    sizes = Counter((x.column, round(x.units)) for x in faults if not x.doubt)
    carried = Counter(x.column for x in faults if x.is_carried and x.units > STRAY_UNITS)
    return [
        x._replace(doubt=Reason.RECURRING)
        if not x.doubt
        and x.units > STRAY_UNITS
        and (sizes[x.column, round(x.units)] > 1 or (x.is_carried and carried[x.column] > 1))
        else x
        for x in faults
    ]


class _Decoder:
    def __init__(
        self,
        ledger: Ledger,
        relations: Sequence[Relation],
        interest: int | None,
        fixed: Collection[int],
    ) -> None:
        self.ledger, self.values, self.interest, self.fixed = (
            ledger,
            ledger.values.copy(),
            interest,
            fixed,
        )
        self.binding = len(relations)  # Those after these are only the level columns.
        self.relations = [*relations, *level_columns(ledger, interest)]
        self.tolerances = [x.tolerance(ledger) for x in self.relations]
        self.last = int(np.flatnonzero((np.abs(self.values) > 0).any(axis=1))[-1])

    def faults(self) -> Iterator[Fault]:
        failing = [x.outcomes(self.ledger)[1] for x in self.relations[: self.binding]]
        for row in np.flatnonzero(np.any(failing, axis=0)).tolist():
            excused: set[_Check] = set()
            while checks := [
                x for k in range(self.binding) if (x := (k, row)) not in excused and self._fails(x)
            ]:
                if mends := self._mends(checks[0]):
                    yield self._misprint(mends, checks[0])
                    self.values[mends[0].cell] = mends[0].value
                    excused.add(checks[0])
                else:
                    yield self._carried(checks)
                    excused.update(checks)

    def _rows(self, row: int) -> tuple[Floats, Floats]:
        now = self.values[row]
        return now, self.values[row - 1] if self.ledger.follows[row] else now * np.nan

    def _residual(self, check: _Check) -> float:
        return float(self.relations[check[0]].residual(*self._rows(check[1]), check[1]))

    def _fails(self, check: _Check) -> bool:
        relation, tolerance = self.relations[check[0]], self.tolerances[check[0]][check[1]]
        if not abs(self._residual(check)) > tolerance:
            return False
        # A running total may start again, as one for the year to date does.
        is_running = any(
            x.lag and Term(x.column, 0, -x.sign) in relation.terms for x in relation.terms
        )
        this_row = [x for x in relation.terms if not x.lag]
        restarts = (
            is_running
            and len(this_row) > 1
            and check[0] < self.binding
            and abs(total(this_row, *self._rows(check[1]))) <= tolerance
        )
        return not restarts

    def _checks_on(self, cell: _Cell) -> list[_Check]:
        found = {
            (k, cell[0] + x.lag)
            for k, y in enumerate(self.relations)
            for x in y.cells
            if x.column == cell[1]
        }
        return sorted(
            x for x in found if x[1] < len(self.values) and np.isfinite(self._residual(x))
        )

    def _solved(self, cell: _Cell, check: _Check) -> float:
        """Return the value that a cell would need for one relation to hold exactly in one row."""
        printed, out = self.values[cell], self._residual(check)
        self.values[cell] = 0
        at_zero = self._residual(check)
        self.values[cell] = 1
        slope = self._residual(check) - at_zero
        self.values[cell] = printed
        return float(-at_zero / slope if slope and out else printed)

    def _unit(self, cell: _Cell, check: _Check) -> float:
        """Return the unit to round a cell's mended value to: its column's own, or the finest in
        the sum that mends it."""
        relation, units = self.relations[check[0]], self.ledger.units
        is_coarse = relation.base or relation.closeness > Closeness.ROUNDED
        return float(units[cell[1]] if is_coarse else units[list(relation.columns)].min())

    def _mends(self, check: _Check) -> list[_Mend]:
        """Return the best changes to a single cell that make a failing relation hold, and break
        no other."""
        cells = {(check[1] - x.lag, x.column) for x in self.relations[check[0]].cells}
        found = [
            x
            for cell in sorted(cells)
            if cell[1] not in self.fixed and (x := self._mend(cell, check))
        ]
        best = max((x[:2] for x in found), default=None)
        return [x for x in found if x[:2] == best]

    def _mend(self, cell: _Cell, check: _Check) -> _Mend | None:
        checks, printed, unit = self._checks_on(cell), self.values[cell], self._unit(cell, check)
        binding = {x for x in checks if x[0] < self.binding}
        failing = {x for x in checks if self._fails(x)}
        solutions = [self._solved(cell, x) / unit for x in checks]
        tried = []
        for value in {round(x + step) * unit for x in solutions for step in (-0.4, 0, 0.4)}:
            self.values[cell] = value
            left = {x for x in checks if self._fails(x)}
            strain = (len(left), sum(abs(self._residual(x)) for x in checks if x not in left))
            if abs(value - printed) > 3 * STRAY_UNITS * unit:  # It may leave a stray cent behind.
                left -= {
                    x for x in failing & binding if abs(self._residual(x)) <= STRAY_UNITS * unit
                }
            self.values[cell] = printed
            mended = len((failing - left) & binding)
            levelled = len(failing - binding) - len(left - binding)
            if cell[0] == self.last and self._is_carrier(cell[1]):
                levelled += _roundness(value, unit) - _roundness(printed, unit)
            is_clear = mended > 1 or (not left & binding and levelled >= 0)
            if is_clear and check not in left and not (left - failing) & binding:
                tried.append((-mended, -levelled, strain, value))
        if not tried:
            return None
        mended, levelled, _, value = min(tried)
        return _Mend(-mended, -levelled, cell, value)

    def _fault(self, cell: _Cell, right: float, check: _Check) -> Fault:
        relation = self.relations[check[0]]
        if relation.base:
            cause = Cause.NOT_THE_INTEREST if cell[1] == self.interest else Cause.NOT_THE_PRODUCT
        else:
            cause = Cause.NOT_CARRIED_DOWN if relation.is_lagged else Cause.NOT_THE_SUM
        units = abs(right - self.values[cell]) / self._unit(cell, check)
        return Fault(*cell, right, float(units), cause)

    def _misprint(self, mends: list[_Mend], check: _Check) -> Fault:
        mended, levelled, cell, value = mends[0]
        fault = self._fault(cell, value, check)._replace(
            witnesses=mended + levelled, is_level=levelled > 0
        )
        if (
            self.relations[check[0]].base
            and fault.witnesses == 1
            and self.interest in self.relations[check[0]].columns
        ):
            result = (check[1], self.relations[check[0]].terms[0].column)
            fault = self._fault(result, self._solved(result, check), check)
            return fault._replace(doubt=self._other_period(check))
        is_inside = 1 < check[1] < self.last and self.relations[check[0]].is_lagged
        if is_inside and fault.witnesses == 1 and fault.units <= STRAY_UNITS:
            return fault._replace(doubt=Reason.HIDDEN_PLACES)  # The balance may have carried it on.
        if len(mends) == 1:
            return fault
        is_slip = fault.units <= STRAY_UNITS or any(
            self.ledger.is_slip(*x.cell, x.value) for x in mends
        )
        return (
            fault._replace(row=check[1], cause=Cause.ROW)
            if is_slip
            else fault._replace(doubt=Reason.OPEN_ROW)
        )

    def _other_period(self, check: _Check) -> Reason | None:
        """Return why a row's interest may be right though the rate does not give it, such as an
        odd first period; or None."""
        relation, row = self.relations[check[0]], check[1]
        first = np.flatnonzero(np.abs(self.values[:, relation.terms[0].column]) > 0)[0]
        is_first = row <= first or not self.ledger.follows[row]
        alike = (x for x in self.relations if x.base and x.terms == relation.terms)
        fails = np.any([x.outcomes(self.ledger)[1] for x in alike], axis=0)
        if fails[max(row - 1, 0) : row + 2].sum() > 1 or relation.slack:
            return Reason.ANOTHER_RATE
        return Reason.ODD_PERIOD if is_first or row == self.last else None

    def _carried(self, checks: list[_Check]) -> Fault:
        check, row = checks[0], checks[0][1]
        relation, outputs = self.relations[check[0]], self._outputs(checks[0])
        cell = (row, outputs[0])
        unit = self._unit(cell, check)
        fault = self._fault(cell, round(self._solved(cell, check) / unit) * unit, check)._replace(
            is_carried=True
        )
        if fault.units <= STRAY_UNITS:
            return fault._replace(doubt=Reason.HIDDEN_PLACES)
        if relation.base:
            return fault._replace(doubt=self._other_period(check))
        if row == self.last:
            return fault._replace(doubt=Reason.SETTLEMENT)
        is_copy = len(relation.terms) == 2 and not relation.is_lagged
        is_jump = self._is_carrier(cell[1]) and len(checks) > 1
        if is_copy or is_jump or self._is_lump_sum(cell, fault.right):
            return fault._replace(doubt=Reason.BALANCE_JUMPS)
        return fault if len(outputs) == len(checks) == 1 else fault._replace(doubt=Reason.OPEN_ROW)

    def _is_carrier(self, column: int) -> bool:
        """Whether a column takes a figure from one row to the next, as a balance does."""
        return any(column == x.column for y in self.relations[: self.binding] for x in carriers(y))

    def _outputs(self, check: _Check) -> list[int]:
        """Return the columns of a failing relation that the lender probably worked out from the
        others, and so are to blame."""
        relation = self.relations[check[0]]
        if relation.base:
            return [relation.terms[0].column]
        now = [x.column for x in relation.terms if not x.lag]
        applying = (
            x for k, x in enumerate(self.relations) if np.isfinite(self._residual((k, check[1])))
        )
        inputs = {
            self.interest,
            *self.fixed,
            *(x.column for y in applying for x in y.base if not x.lag),
        }
        inputs |= {y.terms[0].column for y in self.relations[self.binding :] if len(y.terms) == 2}
        carried = [
            x for x in now if self._is_carrier(x) and (relation.is_lagged or x not in inputs)
        ]
        return carried or [x for x in now if x not in inputs] or now

    def _is_lump_sum(self, cell: _Cell, right: float) -> bool:
        """Whether a cell differs from `right` by a round sum that is as large as a usual
        payment, as after a prepayment."""
        gap = abs(self.values[cell] - right)
        usual = np.nanmedian(
            self.values[:, cell[1]]
            if not self._is_carrier(cell[1])
            else np.abs(np.diff(self.values[:, cell[1]]))
        )
        return bool(
            gap > usual / 2
            and abs(float(f"{gap:.2g}") - gap) < STRAY_UNITS * self.ledger.units[cell[1]]
        )
