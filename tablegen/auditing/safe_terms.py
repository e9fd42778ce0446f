"""The terms at which an error is within a tolerance, rate by rate. Each is decided exactly."""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from tablegen.arithmetic.exact import Exact
from tablegen.arithmetic.ranges.every_term import TERM, are_whole
from tablegen.auditing.approximation_errors import ApproximationErrors
from tablegen.auditing.grid_extremes import is_quick, signs_on

_MOST_TERMS = 2_000

TermRun = tuple[Exact, Exact]  # Its first term and its last.


class SafeTerms(NamedTuple):
    """For each rate, the runs of `terms` at which the error is within the tolerance, whatever the
    grid's m and variables. With `is_filled`, the terms are all the whole ones between two ends."""

    terms: Sequence[Exact]
    is_filled: bool
    runs: dict[Exact, list[TermRun]]


def finite_terms(errors: ApproximationErrors) -> list[Exact]:
    return sorted(n for n in errors.axes.get(TERM, ()) if n < math.inf)


def safe_terms(errors: ApproximationErrors, rates: Sequence[Exact]) -> SafeTerms:
    """Try every whole term between the grid's ends, or where that will not do the grid's own."""
    options, terms = errors.options, finite_terms(errors)
    assert options.tolerance is not None
    error, axes = errors.error(options.relative), {**errors.axes, "i": rates}
    if are_whole(terms) and terms[-1] - terms[0] < _MOST_TERMS:
        filled: list[Exact] = list(range(int(terms[0]), int(terms[-1]) + 1))
        terms = filled if is_quick(error, {**axes, TERM: filled}) else terms
    signs = signs_on(options.tolerance - abs(error), {**axes, TERM: terms})
    is_safe = np.asarray((signs >= 0).reshape(len(rates), len(terms), -1).all(axis=2))
    runs: dict[Exact, list[TermRun]] = {}
    for rate, row in zip(rates, is_safe.tolist(), strict=True):
        groups = (list(x) for safe, x in groupby(range(len(terms)), row.__getitem__) if safe)
        runs[rate] = [(terms[x[0]], terms[x[-1]]) for x in groups]
    return SafeTerms(terms, are_whole(terms) and len(terms) == terms[-1] - terms[0] + 1, runs)


def rates_with_terms(errors: ApproximationErrors) -> list[Exact]:
    """Return the grid's rates, in order, if a tolerance was given and both they and the terms vary.
    With a range, those outside it are dropped."""
    between = errors.options.between
    rates = sorted(x for x in errors.axes.get("i", ()) if not between or between.holds(x))
    is_asked = errors.options.tolerance is not None and len(finite_terms(errors)) > 1
    return rates if is_asked and len(rates) > 1 else []
