"""Every cell of a schedule's row, in terms of its opening balance, its interest and its payments.

The sums give those terms. The payments are whichever columns are level, so none needs a name.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from tablegen.arithmetic.columns.float_ball import Floats
from tablegen.errata.relations.ledger import Ledger
from tablegen.errata.relations.parity import ROUND_SUM
from tablegen.errata.relations.relation import STRAY_UNITS, Relation, Term

OPENING, INTEREST, PAYMENT = 0, 1, 2  # A form's coefficients. Those of other payments follow.
_UNPRINTED = -1  # Stands for the column of a payment that the table does not show.
_MOST_LEVELS = 8
Slot = tuple[int, int]  # A column and a lag, which is -1 for the next row.


class Forms(NamedTuple):
    """How each cell of a schedule's row follows from that row's opening balance, interest and
    payments.

    A form is an array of coefficients for those, in that order.
    """

    rows: range  # From the first that has interest to the last that has anything.
    cells: Mapping[Slot, Floats]
    running: Mapping[int, Floats]  # Running totals, by what each row adds to them.
    opening: Slot
    base: Floats  # What the interest is charged on.
    payments: Floats  # For each row, with the largest first.

    @property
    def closing(self) -> Floats:
        return self.cells[self.opening[0], self.opening[1] - 1]


def find_forms(ledger: Ledger, sums: Sequence[Relation], interest: Relation) -> Forms | None:
    """Solve a loan's sums for each cell in terms of the opening balance, the interest and the
    payments.

    Return None if rows are left out, or if the payments vary too much to be known without their
    places.
    """
    result, opening = interest.terms[0].column, interest.base[0][:2]
    rows = _periods(ledger, result)
    if interest.slack or len(rows) < 3 or not ledger.follows[rows.start + 1 : rows.stop].all():
        return None
    values = np.nan_to_num(ledger.values[rows.start : rows.stop])
    columns = {k: values[:, k] for x in sums for k in x.columns}
    if result not in columns:  # Then the payment is the interest and the principal.
        repaid = [k for x in sums if x.is_lagged for k in x.columns if k != opening[0]]
        principal = max(repaid, key=lambda k: values[:, k].sum(), default=result)
        columns[_UNPRINTED] = values[:, principal] + values[:, result]
        sums = [*sums, Relation((Term(_UNPRINTED, 0, -1), Term(principal), Term(result)))]
    unit = float(ledger.units[result])
    level = {
        k: x for k in columns.keys() - {result} if (x := _levelled(columns[k], unit)) is not None
    }
    cells, needed = _solved(sums, opening, result, sorted(level, key=lambda k: len(set(level[k]))))
    closing = cells.get((opening[0], opening[1] - 1))
    if closing is None or any(x[:2] not in cells for x in interest.base):
        return None
    payments = [*(level[k] for k in needed), np.zeros(len(rows))]  # A fund may have none.
    order = np.argsort(
        [-abs(closing[PAYMENT + k]) * x.sum() for k, x in enumerate(payments)], kind="stable"
    )
    cells = {slot: x[[OPENING, INTEREST, *(PAYMENT + order)]] for slot, x in cells.items()}
    base = np.sum([x.sign * cells[x[:2]] for x in interest.base], axis=0)
    return Forms(rows, cells, _running(sums, cells), opening, base, np.array(payments)[order].T)


def _periods(ledger: Ledger, interest: int) -> range:
    """Return the rows that are periods of the loan: all but one that only opens the balance, and
    zeros at the end."""
    is_filled = np.abs(ledger.values) > 0
    first, last = np.flatnonzero(is_filled.any(axis=1))[[0, -1]].tolist()
    charged = ledger.values[first, interest]
    is_opening = (
        is_filled[first].sum() < 2 or np.isnan(charged) or ledger.periods[first] == 0 == charged
    )
    return range(first + 1 if is_opening else first, last + 1)


def _levelled(column: Floats, unit: float) -> Floats | None:
    """Return a column that mostly repeats one sum, with any stray cents taken off; or None for
    any other column."""
    if 2 * np.count_nonzero(np.abs(np.diff(column)) <= STRAY_UNITS * unit) < len(column) - 3:
        return None
    figures = np.round(column, 8).tolist()
    counts, level = Counter(figures), column
    for value, count in reversed(counts.most_common(_MOST_LEVELS)):
        gaps = (column - value) / unit  # A round sum may be paid with it.
        strays = gaps - np.round(gaps / ROUND_SUM) * ROUND_SUM
        is_rarer = np.array([counts[x] < count for x in figures])
        level = np.where(is_rarer & (np.abs(strays) <= STRAY_UNITS), column - strays * unit, level)
    return level if 2 * len(set(np.round(level, 8))) <= len(level) + 2 else None


def _solved(
    sums: Sequence[Relation], opening: Slot, interest: int, level: Sequence[int]
) -> tuple[dict[Slot, Floats], list[int]]:
    """Return the coefficients of each cell that the `sums` determine, and which `level` columns
    they need as payments."""
    single = np.eye(PAYMENT + len(level) + 1)
    cells = {opening: single[OPENING], (interest, 0): single[INTEREST]}
    needed: list[int] = []
    for column in (None, *level):
        if column is not None and (column, 0) not in cells:
            cells[column, 0] = single[PAYMENT + len(needed)]
            needed.append(column)
        # A sum with one unknown cell gives it. As many rounds as there are sums find them all.
        for _, relation, shift in product(sums, sums, (0, 1)):
            signs = {(x.column, x.lag - shift): x.sign for x in relation.terms}
            if len(unknown := signs.keys() - cells.keys()) == 1:
                slot = unknown.pop()
                rest = [sign * cells[x] for x, sign in signs.items() if x != slot]
                cells[slot] = -signs[slot] * np.sum(rest, axis=0)
    return cells, needed


def _running(sums: Sequence[Relation], cells: Mapping[Slot, Floats]) -> dict[int, Floats]:
    found = {}
    for relation in sums:
        own = [x for x in relation.terms if x[:2] not in cells]
        added = [x.sign * cells[x[:2]] for x in relation.terms if x not in own]
        if len(own) == 2 and added and own[0].column == own[1].column:
            found[own[0].column] = max(own, key=lambda x: x.lag).sign * np.sum(added, axis=0)
    return found
