"""What heads and titles claim, against what the numbers have shown."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from tablegen.arithmetic.exact import Exact
from tablegen.errata.identify.bindings import is_cut_from
from tablegen.errata.identify.candidates import COMMON, in_words, lowered
from tablegen.errata.identify.evidence import Evidence
from tablegen.errata.identify.families import variables_of
from tablegen.errata.identify.identity import Identity, Mislabel
from tablegen.errata.identify.search import Search, Trial, best_of
from tablegen.errata.layout import titles
from tablegen.errata.layout.keys import Origin
from tablegen.errata.layout.series import Series
from tablegen.formula.evaluate import describe_cell
from tablegen.formula.lower import EFFECTIVE
from tablegen.interest import FUNCTIONS
from tablegen.sheets.periods import FREQUENCIES

_LONGEST_TERM = 600
_LEADING_DIGITS = 2  # The first could be guessed from the cell above, so it is no evidence.


def is_written_out(name: str, series: Series) -> bool:
    """Whether a series's head or label spells out the formula `name` plainly enough to be held
    to it.

    Typeset notation may have lost an accent in the reading, so it does not count.
    """
    if series.table.sheet.is_typeset and not re.fullmatch("[PFA]/[PFAG]", name):
        return False
    if len(name) == 1 and any(x in ("b", "c") for line in series.table.heads for x in line.cells):
        return False  # The columns are lettered.
    return bool(re.search(rf"{re.escape(name)}(?![_^])", f"{series.label}\n{series.head}"))


def false_name(names: Sequence[str], series: Series, identity: Identity) -> Identity:
    """Return the identity, marked as mislabelled if the series's head names another function
    than it holds.

    `names` are the formulas in the head. Shorthand, such as "v" over v^n, is not held against
    it.
    """
    fit = identity.fit
    if fit.formula in names or not (fit.formula in COMMON or fit.formula in FUNCTIONS):
        return identity
    for name in (x for x in names if is_written_out(x, series)):
        if lowered(name, EFFECTIVE, variables_of(series)).names >= fit.expr.names - {"m"}:
            return identity.despite(Mislabel(name, fit.formula))
    return identity


def on_the_head(series: Series, search: Search, trials: Iterable[Trial]) -> Identity | None:
    """Identify a roughly worked series as the function that its head names, or return None.

    One of the `trials` must be that function, and the figures must follow it to their leading
    digits.
    """
    printing = search.sample.printing
    for trial in (x for x in trials if is_written_out(x.fit.formula, series)):
        exact = search.sample.values(trial.fit)
        errors = np.maximum(np.abs(printing.values - exact), printing.units)
        digits = np.log10(np.maximum(np.abs(exact) / errors, 1))[np.isfinite(exact)]
        evidence = Evidence.after(float((digits - 1).sum()), search.trials)
        if len(digits) and np.median(digits) >= _LEADING_DIGITS and evidence.is_enough:
            return Identity(trial.fit, evidence, trial.solution, is_on_the_head=True)
    return None


def misstated(name: str, stated: Exact, actual: Exact) -> Mislabel:
    """Make the record that the variable `name` is given as `stated`, while the values are for
    `actual`."""
    return Mislabel(describe_cell({name: stated}), describe_cell({name: actual}), variable=name)


def under_another_head(series: Series, search: Search, held: Trial) -> Identity | None:
    """Identify a series as the function of the trial `held`, but at another rate, term or
    frequency than its head gives. Return None if no other fits."""
    for binding in held.fit.bindings:
        if not binding.source or binding.source.origin != Origin.HEAD:
            continue
        name, stated = binding.name, binding.of(series.keys[binding.source].values[0])
        trial = best_of(_moved(search, held, name))
        if not trial or not trial.has_scattered_misses or trial.merit < held.merit + 1:
            continue
        identity = Identity(trial.fit, search.evidence(trial), trial.solution)
        actual, solution = getattr(trial.fit.binding(name), "value", stated), trial.solution
        if not identity.evidence.is_enough:
            continue
        if solution and (actual == stated or is_cut_from(stated, solution.rate)):
            return identity
        if not solution or (solution.is_certain and solution.kind == held.fit.kind):
            return identity.despite(misstated(name, stated, actual))
    return None


def _moved(search: Search, held: Trial, name: str) -> Iterator[Trial]:
    if name == "i":
        yield from search.solved(held.fit)
    elif name in ("n", "m"):
        values = range(_LONGEST_TERM + 1) if name == "n" else list(FREQUENCIES.values())
        yield search.nearest(held.fit, name, values)


def rates_meant_by(yearly: Exact) -> Iterator[float]:
    """Yield each rate for one period that a stated yearly rate may stand for: 0.5% a month for
    6%, and so on."""
    rate = float(min(yearly, 100))
    forces = [rate, *(m * math.log1p(rate / m) for m in (1, 2, 4, 12, 365))]
    forces += [-math.log1p(-rate)] if rate < 1 else []
    for m in (1, 2, 4, 12, 24, 26, 52, 360, 365):
        yield rate / m
        yield from (math.expm1(force / m) for force in forces)
    yield from (math.expm1(m * math.log1p(rate)) for m in (2, 4, 12))


def against_titled_rate(series: Series, identity: Identity, is_alone: bool) -> Identity | None:
    """Compare a rate that was found from a series's numbers with the rate in its title.

    Return the identity if they agree, or marked as mislabelled if the title is certainly wrong.
    Otherwise return None. `is_alone` says that the table has only this one rate.
    """
    solution = identity.solution
    stated = solution and titles.claimed_rate(series.table.titles)
    if solution is None or stated is None or any(x.is_own and x.axis == "i" for x in series.keys):
        return identity
    if any(map(solution.holds, rates_meant_by(stated))) or is_cut_from(stated, solution.rate):
        return identity
    if is_alone and solution.is_certain and solution.kind == EFFECTIVE:
        return identity.despite(misstated("i", stated, solution.rate))
    return None


def against_words(series: Series, identity: Identity, is_alone: bool) -> Identity:
    """Return the identity, marked as mislabelled if English words over the series say the
    opposite of what it holds, such as "future value" over present values.

    Titles count only if the function `is_alone` in its table. The series's own heads always
    count.
    """
    true = in_words(identity.fit.formula)
    lines = [*(series.table.titles if is_alone else ()), " ".join(series.heads)]
    claimed = titles.claims(lines) if true else set()
    false = sorted(x for x in claimed if titles.OPPOSITES[x] in true)
    if not false:
        return identity
    meant = true - {titles.OPPOSITES[x] for x in false} | set(false)
    stated = next((x for x in COMMON if in_words(x) == meant), " ".join(false))
    return identity.despite(Mislabel(stated, identity.fit.formula, " and ".join(false)))
