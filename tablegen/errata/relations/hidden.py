"""Single cents, where a schedule may be worked to more places than it shows.

Such a schedule keeps its sums only to within rounding, so they cannot show a wrong cent. But the
hidden balance can be carried down the rows. If that gives all the figures but one or two, those are
wrong; and if it does not, nothing is said of the cents.
"""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from tablegen.arithmetic.columns.float_ball import Floats
from tablegen.errata.causes import Cause
from tablegen.errata.findings import Reason, Topic
from tablegen.errata.identify.evidence import is_scattered
from tablegen.errata.relations.forms import INTEREST, OPENING, PAYMENT, Forms, find_forms
from tablegen.errata.relations.ledger import Ledger
from tablegen.errata.relations.parity import ROUND_SUM, Fault, is_round_sum
from tablegen.errata.relations.relation import NOISE, STRAY_UNITS, Relation, total

_LONGEST_TERM = 1200
_NEARLY_A_TIE = 0.75  # In units. Three in four misprints of a unit are further than this.
_TWICE_ROUNDED = 0.505  # In units, by way of two more places.
_ROUND_EXTRA = 5 * ROUND_SUM  # In units: extra payments go by fives.
# By whether the interest is rounded, and whether the payment has hidden places.
_CONVENTIONS = {
    (True, False): Topic.INTEREST_ROUNDED,
    (False, False): Topic.PAYMENT_ROUNDED,
    (False, True): Topic.NOTHING_ROUNDED,
    (True, True): Topic.ONLY_INTEREST_ROUNDED,
}


class HiddenWorking(NamedTuple):
    """A schedule's figures as the lender had them, with their hidden places, and the printed
    cells that differ."""

    convention: Topic
    values: Floats
    faults: list[Fault]
    differences: int  # Those of a last row that was settled in some other way are no faults.


class _Habit(NamedTuple):
    start: float
    rounds_interest: bool
    hides_payment: bool  # It is the exact level payment, and not the printed one.
    payment_places: int = 12
    rate_places: int = 17
    interest_places: int | None = None  # Where it is rounded to more than are shown.


def find_working(
    ledger: Ledger, sums: Sequence[Relation], interest: Relation
) -> HiddenWorking | None:
    """Rework a loan under each usual way of rounding, and return the one from which fewest cells
    differ.

    Return None if more differ under every one than misprints would explain.
    """
    if (forms := find_forms(ledger, sums, interest)) is None:
        return None
    carry, found = _Carry(ledger, forms, interest), []
    for (rounds, hides), start in product(_CONVENTIONS, carry.starts()):
        if working := carry.working(habit := _Habit(start, rounds, hides)):
            if not working.differences:
                return working
            found.append((working, habit))
    if not found:
        return None
    working, habit = min(found, key=lambda x: x[0].differences)
    # A cent cannot be called wrong if a slightly different way of working gives it.
    rivals = map(carry.working, carry.near(habit)) if working.faults else ()
    if any(x and not x.differences for x in rivals):
        return working._replace(faults=list(map(_in_doubt, working.faults)))
    return working


def _in_doubt(fault: Fault) -> Fault:
    """Mark a fault of a cent as doubtful, unless it is interest that was rounded twice, which is
    then its cause."""
    if fault.cause == Cause.NOT_THE_INTEREST and fault.units <= _TWICE_ROUNDED:
        return fault._replace(cause=Cause.DOUBLE_ROUNDING)
    return fault._replace(doubt=Reason.HIDDEN_PLACES)


class _Carry:
    def __init__(self, ledger: Ledger, forms: Forms, interest: Relation) -> None:
        self.ledger, self.forms, self.offset = ledger, forms, interest.offset
        self.interest, self.rows = (
            interest.terms[0].column,
            slice(forms.rows.start, forms.rows.stop),
        )
        self.unit = float(ledger.units[[k for k, _ in forms.cells if k >= 0]].min())
        weights = total([interest.weight], ledger.values, ledger.values) if interest.weight else 1
        self.rates = np.nan_to_num(np.asarray(interest.rates) * weights)[self.rows]
        self.flows = forms.payments @ forms.closing[PAYMENT:]  # What they do to the balance.

    def starts(self) -> list[float]:
        """Return the opening balances to try: those near the printed one, the roundest first,
        and the payments' present value."""
        (column, lag), values, first = self.forms.opening, self.ledger.values, self.rows.start
        charged = self.forms.closing[INTEREST] * values[first, self.interest]
        implied = float(values[first + 1 - lag, column] - charged - self.flows[0])
        if not np.isfinite(implied):
            return []
        found = [round(implied / self.unit + k) * self.unit for k in (0, -1, 1, -2, 2)]
        found.sort(key=lambda x: not is_round_sum(x, self.unit))
        present = float(
            -(self.flows / np.cumprod(1 + self.rates * self.forms.closing[INTEREST])).sum()
        )
        if abs(present - implied) < 3 * self.unit:
            found.append(present)
        return [implied, *found] if self.ledger.is_unrounded[column] else found

    def near(self, habit: _Habit) -> Iterator[_Habit]:
        yield from (habit._replace(rate_places=x) for x in range(5, 11))
        yield habit._replace(interest_places=4)
        for places in (None, 4):
            yield habit._replace(hides_payment=True, payment_places=4, interest_places=places)
        is_the_loan = (
            is_round_sum(habit.start, self.unit) or self.ledger.periods[self.rows.start] == 1
        )
        if not is_the_loan and not habit.rounds_interest:  # An excerpt starts with hidden places.
            shifts = np.linspace(-0.5, 0.5, 101) * self.unit
            yield from (habit._replace(start=habit.start + x) for x in shifts.tolist())

    def working(self, habit: _Habit) -> HiddenWorking | None:
        """Rework the loan under one habit of rounding, with or without a last payment that
        clears it. Return the closer, or None."""
        state = self._carried(habit)
        found = [x for y in (self._cleared(state), state) if (x := self._compared(habit, y))]
        return min(found, key=lambda x: x.differences, default=None)

    def _carried(self, habit: _Habit) -> Floats:
        """Carry the balance down under a habit of rounding, and return each row's opening
        balance, interest and payments."""
        closing, base = self.forms.closing.tolist(), self.forms.base.tolist()
        unit, sign = float(self.ledger.units[self.interest]), -closing[PAYMENT]
        rates = np.round(self.rates, habit.rate_places).tolist()
        paid_first = (self.forms.payments @ self.forms.base[PAYMENT:]).tolist()
        owed, level, hidden, rows = habit.start, np.inf, 0.0, []
        for at, flow in enumerate(self.flows.tolist()):
            if habit.hides_payment and not is_round_sum(flow - level, self.unit):
                usual = rates[at] or max(rates[at : at + 2])
                level, hidden = (
                    flow,
                    _hidden_part(owed, -flow, usual, self.unit, habit.payment_places),
                )
            interest = rates[at] * (
                base[OPENING] * owed + paid_first[at] + base[PAYMENT] * sign * hidden
            )
            if habit.interest_places:
                interest = round(interest, habit.interest_places)
            elif habit.rounds_interest:
                interest = np.floor((interest + self.offset) / unit + 0.5 + 1e-7) * unit
            rows.append((owed, interest, sign * hidden))
            owed = closing[OPENING] * owed + closing[INTEREST] * interest + flow - hidden
        state = np.hstack([np.array(rows)[:, :PAYMENT], self.forms.payments])
        state[:, PAYMENT] += np.array(rows)[:, PAYMENT]
        return state

    def _cleared(self, state: Floats) -> Floats:
        """Return the worked rows with the last payment changed to leave the printed round
        balance, or else nothing."""
        closing, last = self.forms.closing, self.ledger.values[self.forms.rows[-1]]
        columns = (
            k for (k, lag), x in self.forms.cells.items() if k >= 0 == lag and (x == closing).all()
        )
        printed = np.nan_to_num(next((last[k] for k in columns), 0.0))
        target = round(printed / self.unit / ROUND_SUM) * self.unit * ROUND_SUM
        cleared = state.copy()
        cleared[-1, PAYMENT] += (target - state[-1] @ closing) / (closing[PAYMENT] or np.inf)
        return cleared

    def _figures(self, state: Floats) -> Floats:
        values, start = self.ledger.values, self.rows.start
        worked = np.full_like(values, np.nan)
        for (column, lag), form in self.forms.cells.items():
            if column >= 0 and not lag:
                worked[self.rows, column] = state @ form
            elif column >= 0 and lag == 1 and start:
                worked[start - 1, column] = state[0] @ form
        for column, form in self.forms.running.items():
            totals = np.cumsum(state @ form)
            if abs(totals[0] - values[start, column]) <= STRAY_UNITS * self.ledger.units[column]:
                worked[self.rows, column] = totals
        return worked

    def _compared(self, habit: _Habit, state: Floats) -> HiddenWorking | None:
        """Compare the worked rows `state` with the printed ones. Return None if more cells
        differ than misprints would explain."""
        worked, last = self._figures(state), self.forms.rows[-1]
        out = np.abs(self.ledger.values - worked) / self.ledger.units
        differs = out > 0.5 + NOISE
        count = int(differs.sum())
        if differs[last].sum() > 1:
            differs[last], worked[last] = False, np.nan
        rows, columns = np.nonzero(differs)
        are_strays = np.diff(rows).min(initial=2) > 1 and (out[differs] <= STRAY_UNITS + 0.5).all()
        # Misprints fall anywhere, but a near miss of the working shows first at the near ties.
        is_near_miss = count > 1 and out[differs].min(initial=1) < _NEARLY_A_TIE
        if not are_strays or is_near_miss or not is_scattered(len(rows), len(self.forms.rows)):
            return None
        causes = {self.interest: Cause.NOT_THE_INTEREST}
        faults = [
            Fault(r, c, float(worked[r, c]), float(out[r, c]), causes.get(c, Cause.NOT_THE_SUM))
            for r, c in zip(rows.tolist(), columns.tolist(), strict=True)
        ]
        units = self.flows[0] / self.unit
        is_hidden = habit.hides_payment or bool(abs(units - round(units)) > NOISE)
        return HiddenWorking(_CONVENTIONS[habit.rounds_interest, is_hidden], worked, faults, count)


def _hidden_part(owed: float, paid: float, rate: float, unit: float, places: int) -> float:
    """Return the fraction of a cent by which the exact level payment on `owed` exceeds the
    printed one, `paid`; or 0 if no term gives that.

    The payment may be in arrear, in advance or of the principal alone, and may include a round
    extra.
    """
    terms = np.arange(1.0, _LONGEST_TERM)
    annuities = -np.expm1(-terms * np.log1p(rate)) / rate if rate > 0 else terms
    exact = np.round(owed / np.concatenate([annuities, annuities * (1 + rate), terms]), places)
    excess = (paid - exact) / unit
    extra = np.round(excess / _ROUND_EXTRA) * _ROUND_EXTRA
    fits = np.flatnonzero((np.abs(excess - extra) <= 0.5) & (extra >= 0))
    best = min(fits.tolist(), key=lambda k: (extra[k] > 0, k // len(terms), extra[k]), default=None)
    return 0.0 if best is None else float((extra[best] - excess[best]) * unit)
