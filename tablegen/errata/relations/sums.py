"""The sums that tie a ledger's columns, found by trying every choice of cells and signs.

A sum is within one row, or gives one cell from the row before, or gives one of the row before from
this row. Of the many that hold, a few from which the rest follow are kept.
"""

import math
from collections.abc import Iterator
from functools import cache
from itertools import combinations, product

import numpy as np

from tablegen.arithmetic.columns.float_ball import Array, Floats
from tablegen.errata.relations.ledger import Ledger
from tablegen.errata.relations.relation import SINGLE_PRECISION, Relation, Term

_MOST_FORMS = 40_000  # Six cells of up to ten columns, and four of sixteen.
_MOST_CELLS = 6
_SAMPLE_ROWS = 12
_MOST_CANDIDATES = 3000
_MOST_ROWS_WEIGHED = 1500
_MOST_MISSES = (
    0.25  # As a share of the rows. A relation that fails in more is not the table's rule.
)


@cache
def _forms(width: int) -> Floats:
    """Return every way to pick a few of `width` columns with a sign for each, as rows of 1, -1
    and 0, the shortest first."""
    forms: list[list[int]] = []
    for size in range(1, min(width, _MOST_CELLS) + 1):
        if size > 3 and len(forms) + math.comb(width, size) * 2**size > _MOST_FORMS:
            break
        for columns, signs in product(
            combinations(range(width), size), product((1, -1), repeat=size)
        ):
            form = [0] * width
            for column, sign in zip(columns, signs, strict=True):
                form[column] = sign
            forms.append(form)
    return np.array(forms, dtype=float)


def count_sums(ledger: Ledger) -> int:
    """Return how many sums the search tries in a ledger, which sets the evidence that one of
    them needs."""
    width = len(_moving(ledger))
    return len(_forms(width)) * (1 + 2 * width) // 2 if width else 1


def _moving(ledger: Ledger) -> Array:
    """Return the indexes of a ledger's columns that hold more than zeros and stray cents."""
    return np.flatnonzero((np.abs(ledger.values) > 2 * ledger.units.min()).any(axis=0))


def find_sums(ledger: Ledger) -> list[Relation]:
    """Return the few shortest sums that hold in most rows of a ledger, and from which all other
    such sums follow."""
    columns = _moving(ledger)
    width, now = len(columns), ledger.values[:, columns]
    # Each row beside the row before. Rows that repeat, as those of zeros do, tell nothing more.
    pairs = np.hstack([now, ledger.before(ledger.values)[:, columns]])
    distinct = np.unique(np.nan_to_num(pairs, nan=np.inf), axis=0, return_index=True)[1]
    pairs = _spread(pairs[np.sort(distinct)], _MOST_ROWS_WEIGHED)
    halves = np.tile(ledger.units[columns] / 2, 2) * 1.001
    if width < 2 or not len(found := _candidates(pairs, halves)):
        return []
    return [
        Relation(
            tuple(
                Term(int(columns[k % width]), k // width, int(x[k]))
                for k in np.flatnonzero(x).tolist()
            )
        )
        for x in _independent(found, pairs, halves)
    ]


def _independent(found: Floats, pairs: Floats, halves: Floats) -> Iterator[Floats]:
    """Yield the shortest of the sums `found` from which the others follow, given that some
    columns are level.

    `pairs` has each row beside the row before, and `halves` half a unit for each of those
    columns.
    """
    width, allowed = len(halves) // 2, max(2, _MOST_MISSES * len(pairs))
    holds, fails = _outcomes(found, pairs, halves)
    misses, cells = fails.sum(axis=1), found != 0
    telling = (holds & (cells @ (np.abs(pairs) > 0).T)).sum(axis=1)
    changes = np.abs(pairs[:, :width] - pairs[:, width:]) > 2 * halves[:width]
    is_level = changes.sum(axis=0) <= min(allowed, (len(pairs) - 2) / 2)
    is_rare = np.tile(
        np.count_nonzero(np.nan_to_num(pairs[:, :width]), axis=0) <= min(allowed, len(pairs) / 2), 2
    )
    lagged, sizes = cells[:, width:].sum(axis=1), (cells & ~is_rare).sum(axis=1)
    is_idle = ~(cells & ~is_rare & ~np.tile(is_level, 2)).any(axis=1)  # It has few digits to show.
    # Where a rare column, such as one of extra payments, mends as many rows as it spoils, it belongs.
    counts = np.where(misses > 0, -1, 1) * cells.sum(axis=1)
    order = np.lexsort((counts, lagged, misses, sizes, lagged > 0, is_idle & (misses > 0)))
    order = order[((misses <= allowed) & (telling > misses))[order]]
    known = list((np.eye(width, 2 * width) - np.eye(width, 2 * width, width))[is_level])
    rare = list(np.eye(2 * width)[is_rare])
    # A sum that fails only for want of a rare column is no rule, and its misses are no errors.
    # But the balance of a loan on which little is repaid is level too, and its principal is rare.
    with_rare = (holds & ((cells & is_rare) @ (np.abs(pairs) > 0).T)).sum(axis=1)
    is_exempt = (misses == 0) | (~_is_new(found, known + rare) & (with_rare > 2 * misses))
    while len(order := order[_is_new(found[order], known)]):
        if not len(order := order[is_exempt[order] | _is_new(found[order], known + rare)]):
            return
        best = found[order[0]]
        known += [best] if best[width:].any() else [best, np.roll(best, width)]
        # A balance is carried in one way. Another that often holds does so by the slowness of change.
        carried = best[:width] * best[width:] != 0
        order = order[
            (misses[order] == 0)
            | ~(cells[order, :width] & cells[order, width:] & carried).any(axis=1)
        ]
        yield best


def _spread(rows: Floats, most: int) -> Floats:
    return rows[np.linspace(0, len(rows) - 1, most).astype(int)] if len(rows) > most else rows


def _outcomes(sums: Floats, pairs: Floats, halves: Floats) -> tuple[Array, Array]:
    """Return two masks, by sum and by row: where each sum holds within rounding, and where it
    fails."""
    cells, known = np.abs(sums), np.nan_to_num(pairs)
    room = (cells @ halves)[:, None] + cells @ np.abs(known).T * SINGLE_PRECISION
    applies = cells @ np.isnan(pairs).T == 0
    is_close = np.abs(sums @ known.T) <= room
    return applies & is_close, applies & ~is_close


def _candidates(pairs: Floats, halves: Floats) -> Floats:
    """Return the sums, as rows of coefficients, that hold in half of a sample of the fullest
    rows; the shortest first."""
    gaps = np.isnan(pairs).sum(axis=1)
    sample = _spread(pairs[gaps <= np.median(gaps)], _SAMPLE_ROWS)
    found = np.vstack(list(_near_zero(sample, halves)))
    found = np.unique(
        found * np.sign(found[np.arange(len(found)), (found != 0).argmax(axis=1)])[:, None], axis=0
    )
    return np.asarray(found[np.argsort((found != 0).sum(axis=1), kind="stable")][:_MOST_CANDIDATES])


def _near_zero(sample: Floats, halves: Floats) -> Iterator[Floats]:
    width = len(halves) // 2
    forms, single, known = _forms(width), np.eye(width), np.nan_to_num(sample)
    sizes = np.abs(forms).sum(axis=1)
    room = np.abs(forms) @ (
        halves[:width, None] + np.abs(known[:, :width]).T * 2 * SINGLE_PRECISION
    )

    def close(differences: Floats, more: float) -> Array:
        return np.asarray(2 * (np.abs(differences) <= room + more).sum(axis=1) >= len(sample))

    now, before = forms @ known[:, :width].T, forms @ known[:, width:].T
    within = forms[close(now, 0) & (sizes > 1)]
    yield np.hstack([within, np.zeros_like(within)])
    for k in range(width):
        # A balance is carried with its own sign, and that a column is level is no rule.
        is_other = (forms[:, k] == 0) | ((sizes > 1) & (forms[:, k] > 0))
        from_now = forms[close(now - known[:, width + k], halves[k]) & is_other]
        yield np.hstack([from_now, np.broadcast_to(-single[k], from_now.shape)])
        from_before = forms[close(before - known[:, k], halves[k]) & is_other]
        yield np.hstack([np.broadcast_to(-single[k], from_before.shape), from_before])


def _is_new(sums: Floats, known: list[Floats]) -> Array:
    """Return a mask of the sums that are not linear combinations of the `known` ones."""
    if not known or not len(sums):
        return np.ones(len(sums), dtype=bool)
    basis = np.array(known)
    return np.asarray(np.abs(sums - sums @ np.linalg.pinv(basis) @ basis).max(axis=1) > 1e-6)
