"""Rows that sum up others, such as a year's or the whole loan's. Only their numbers show it."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tablegen.arithmetic.columns.float_ball import Array, Floats
from tablegen.errata.relations.ledger import Ledger
from tablegen.errata.relations.relation import NOISE

_ROWS_A_YEAR = (12, 4, 2, 24, 26, 52, 365)


class Total(NamedTuple):
    """A row of totals, and the rows that it adds up."""

    row: int  # Of its own ledger.
    rows: Array  # That it sums.


def odd_rows(ledger: Ledger) -> Array:
    """Return a mask of a ledger's rows that are named unlike the rest or, if all are named
    alike, that have a gap."""
    shapes = ledger.stub_shapes()
    is_odd = np.array(shapes) != Counter(shapes).most_common(1)[0][0]
    return np.asarray(is_odd | (np.isnan(ledger.values).sum(axis=1) > 0) & (len(set(shapes)) == 1))


def find_totals(ledger: Ledger) -> list[Total]:
    """Return each odd row of a ledger that adds up the rows above it, those below it, or all of
    them.

    Rows that are named alike stand in the same way, so a total with a misprint is known by the
    others.
    """
    is_odd, shapes = odd_rows(ledger), ledger.stub_shapes()
    edges = [-1, *np.flatnonzero(is_odd).tolist(), len(shapes)]
    votes: dict[str, Counter[int]] = {}
    spans: dict[int, list[Array]] = {}
    for before, at, after in zip(edges, edges[1:], edges[2:], strict=False):
        spans[at] = [
            np.arange(before + 1, at),
            np.arange(at + 1, after),
            np.flatnonzero(~is_odd[:at]),
            np.flatnonzero(~is_odd),
        ]
        for way, rows in enumerate(spans[at]):
            votes.setdefault(shapes[at], Counter())[way] += _columns_summed(ledger, at, rows)
    found = []
    for at, ways in spans.items():
        way, count = votes[shapes[at]].most_common(1)[0]
        own = max(range(len(ways)), key=lambda x: (_columns_summed(ledger, at, ways[x]), x == way))
        if (
            count
            and len(ways[own])
            and np.count_nonzero(np.abs(ledger.values[at]) > 0)
            > (own != way or _columns_summed(ledger, at, ways[own]) == 0)
        ):
            found.append(Total(at, ways[own]))
    # A grand total sums the rows that stand between totals, even if their names are odd too.
    is_total = np.isin(np.arange(len(shapes)), [x.row for x in found])
    return [
        x._replace(rows=np.flatnonzero(~is_total[x.rows[0] : x.rows[-1] + 1]) + x.rows[0])
        for x in found
    ]


def _columns_summed(ledger: Ledger, at: int, rows: Array) -> int:
    """Count the columns in which the row `at` is the sum of the `rows`. With just one row, a
    single match counts as none."""
    row = ledger.values[at]
    is_filled = np.abs(row) > 0
    is_sum = is_filled & (
        np.abs(row - np.nansum(ledger.values[rows], axis=0)) <= ledger.units * (len(rows) / 2 + 1)
    )
    return int(is_sum.sum()) if len(rows) > 1 or (len(rows) == 1 and is_sum.sum() > 1) else 0


def find_years(summary: Ledger, ledger: Ledger) -> tuple[list[Total], list[int]] | None:
    """Match a `summary` by years to the schedule `ledger` that it adds up, or return None if it
    does not.

    Return the summary's rows as totals, and the ledger's column for each of the summary's.
    """
    count, rows = int(np.count_nonzero(~odd_rows(summary))), len(ledger.rows)
    for length, first in _year_lengths(summary, ledger):
        edges = [0, *(first + k * length for k in range(count - 1)), rows]
        if all(a < b <= a + length for a, b in pairwise(edges)):
            years = [Total(k, np.arange(a, b)) for k, (a, b) in enumerate(pairwise(edges))]
            years += [Total(k, np.arange(rows)) for k in range(count, len(summary.rows))]
            if columns := _matched(years, summary, ledger):
                return years, columns
    return None


def _year_lengths(summary: Ledger, ledger: Ledger) -> list[tuple[int, int]]:
    """Guess how many rows of `ledger` make a year of `summary`, and how many make its first
    year. Return such pairs, the likeliest first."""
    votes: Counter[tuple[int, int]] = Counter()
    for theirs in np.round(ledger.values, 2).T.tolist():
        counts = Counter(theirs)
        rows = {x: k for k, x in enumerate(theirs) if counts[x] == 1}
        for (year, _), value in np.ndenumerate(np.round(summary.values, 2)):
            if value in rows:
                ends = ((m, rows[value] + 1 - year * m) for m in _ROWS_A_YEAR)
                votes.update((m, first) for m, first in ends if first > 0)
    return [x for x, _ in votes.most_common()]


def _matched(years: Sequence[Total], summary: Ledger, ledger: Ledger) -> list[int]:
    columns = []
    for ours in range(summary.values.shape[1]):
        agreeing = [
            sum(
                is_right(
                    summary.values[x.row, ours],
                    summary.units[ours],
                    possible_totals(ledger, ledger.values, None, x.rows, k),
                )
                for x in years
            )
            for k in range(ledger.values.shape[1])
        ]
        if 2 * max(agreeing) <= len(years):
            return []
        columns.append(int(np.argmax(agreeing)))
    return columns if len(set(columns)) > 1 else []


def possible_totals(
    ledger: Ledger,
    values: Floats,
    hidden: Floats | None,
    rows: Array,
    column: int,
    is_exact: bool = False,
) -> Iterator[tuple[float, float]]:
    """Yield each value that the total of a column over some `rows` may rightly have, with its
    tolerance; the likeliest first.

    It may add the `hidden` figures or the printed ones, or take in another column, as a total of
    principal takes in extra payments. Under a balance it is the last or the first.
    """
    printed = np.nan_to_num(values[rows])
    worked = None if hidden is None else np.where(np.isnan(hidden[rows]), printed, hidden[rows])
    is_known = is_exact or (hidden is not None and not np.isnan(hidden[rows, column]).any())
    room = 0.0 if is_known else ledger.units[column] * np.sqrt(len(rows)) * 2
    for figures in (printed,) if worked is None else (worked, printed):
        sums = figures.sum(axis=0)
        yield sums[column], room
        yield from ((sums[column] + x, room) for k, x in enumerate(sums) if k != column and x)
    yield from ((printed[k, column], 0.0) for k in (-1, 0))


def is_right(printed: float, unit: float, totals: Iterable[tuple[float, float]]) -> bool:
    """Whether a printed total, whose last place is `unit`, matches any of the possible `totals`
    within its tolerance."""
    return any(abs(printed - x) <= room + unit * (0.5 + NOISE) for x, room in totals)
