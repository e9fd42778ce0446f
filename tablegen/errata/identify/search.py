"""The search for a reading of one sample, which counts what it tries."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import tee
from typing import NamedTuple

import numpy as np

from tablegen.arithmetic.columns.float_ball import Floats
from tablegen.arithmetic.exact import Exact
from tablegen.errata.identify.bindings import BoundFormula, Choices
from tablegen.errata.identify.candidates import lowered, scaled
from tablegen.errata.identify.evidence import Evidence, Tally
from tablegen.errata.identify.rates import SolvedRate, rough_rate, solve
from tablegen.errata.identify.sample import Sample
from tablegen.formula.lower import EFFECTIVE, RateKind

_NEAR = (
    0.02  # A reading that has hardly a cell within this share, or a unit, is not worth weighing.
)


class Trial(NamedTuple):
    """One formula tried against a sample, with the tally of how well it fits and any rate that
    was solved for."""

    fit: BoundFormula
    tally: Tally
    # A function that is rounded can look like its near relative truncated.
    is_rounded_as_usual: bool
    solution: SolvedRate | None = None

    @property
    def solved_digits(self) -> float:
        return self.solution.digits if self.solution else 0.0

    @property
    def merit(self) -> float:
        return self.tally.total - self.solved_digits

    @property
    def has_scattered_misses(self) -> bool:
        """Whether the cells that it misses look like misprints: they are few, and do not drift
        or nearly agree."""
        tally = self.tally
        return not (
            tally.inexact.any() or tally.drifts.any() or (tally.misses > tally.agreeing).any()
        )

    @property
    def flaws(self) -> float:
        cells = self.tally.inexact.sum() + self.tally.misses.sum()
        return float(cells) + (0 if self.is_rounded_as_usual else 0.5)


def _is_negative(trial: Trial) -> bool:
    return trial.solution is not None and trial.solution.rate < 0


def _is_better(trial: Trial, best: Trial) -> bool:
    """Whether `trial` should replace the `best` so far: it has fewer flaws, or is a digit of
    evidence ahead.

    Many formulas are one function at different rates, so a gain that needs an odd rate does not
    count.
    """
    if best.merit <= 0:
        return trial.merit > best.merit
    if trial.flaws < best.flaws:
        return trial.merit > max(best.merit - 1, 0)
    is_odd = trial.solution is not None and not trial.solution.is_certain
    if _is_negative(best) and not _is_negative(trial) and trial.flaws == best.flaws:
        return trial.merit > best.merit - 2  # v^n at -6% is (1+i)^n at 6.38%, so the simpler wins.
    return trial.merit > best.merit + 1 and not (is_odd and best.tally.agreeing.any())


def best_of(trials: Iterable[Trial], best: Trial | None = None) -> Trial | None:
    """Return the best of the trials and any earlier `best`, or None. It stops at the first that
    has no flaw."""
    for trial in trials:
        if best is None or _is_better(trial, best):
            best = trial
        is_plain = best.solution is None or (best.solution.stands_out and not _is_negative(best))
        if best.merit > 0 and not best.flaws and is_plain:
            break
    return best


class Search:
    """Tries formulas against one sample, and counts the trials, since more of them need more
    evidence."""

    def __init__(
        self, sample: Sample, choices: Choices, kinds: Sequence[RateKind], rule: str
    ) -> None:
        self.sample, self.choices, self.kinds = sample, choices, kinds
        self.usual_rule, self.trials = rule, 0

    def evidence(self, trial: Trial) -> Evidence:
        return Evidence.after(trial.tally.total, self.trials, trial.solved_digits)

    def at_stated_rates(
        self,
        formulas: Iterable[str],
        variables: tuple[str, ...] = (),
        amounts: Sequence[Exact] = (),
    ) -> Iterator[Trial]:
        """Yield trials of the formulas at the rates that the table or the user gives.

        Each formula may be scaled by one of the `amounts`, for a table that is for 1,000 and not
        for 1.
        """
        for kind, some in zip(self.kinds, tee(formulas, len(self.kinds)), strict=True):
            for formula in some:
                for bindings in self.choices.stated(lowered(formula, kind, variables).names):
                    yield from self._weighed(BoundFormula(formula, bindings, kind), amounts)

    def at_solved_rates(
        self, formulas: Iterable[str], solutions: Sequence[SolvedRate], variables: tuple[str, ...]
    ) -> Iterator[Trial]:
        """Yield trials of the formulas at rates that were found from other columns, and so cost
        no evidence."""
        for solution, some in zip(solutions, tee(formulas, len(solutions)), strict=True):
            for fit in self._rateless(some, variables):
                trial = self.weighed(solution.applied(fit), strict=True)
                yield trial._replace(solution=solution._replace(digits=0))

    def at_any_rate(self, formulas: Iterable[str], variables: tuple[str, ...]) -> Iterator[Trial]:
        """Yield trials of the formulas, each at the rate that fits best. One with no key from
        the table is skipped, since a constant fits at some rate."""
        for fit in self._rateless(formulas, variables):
            if any(x.source and x.source.is_own for x in fit.bindings):
                yield from self.solved(fit)

    def _rateless(
        self, formulas: Iterable[str], variables: tuple[str, ...]
    ) -> Iterator[BoundFormula]:
        for formula in formulas:
            for bindings in self.choices.rateless(lowered(formula, EFFECTIVE, variables).names):
                yield BoundFormula(formula, bindings, EFFECTIVE)

    def solved(self, fit: BoundFormula) -> Iterator[Trial]:
        self.trials += 1
        near = rough_rate(self.sample, fit._replace(kind=EFFECTIVE))
        if near is not None and (solution := solve([(self.sample, fit)], near)):
            yield self.weighed(solution.applied(fit), strict=True)._replace(solution=solution)

    def nearest(self, fit: BoundFormula, name: str, values: Sequence[Exact]) -> Trial:
        """Return the trial of a formula at whichever of the `values` of the variable `name` fits
        best."""
        self.trials += len(values)
        with np.errstate(all="ignore"):
            errors = np.abs(self.sample.over(fit, name, values) - self.sample.printing.values)
        middling = np.median(np.nan_to_num(errors, nan=np.inf), axis=1)
        return self.weighed(fit.at(name, values[int(middling.argmin())]))

    def weighed(self, fit: BoundFormula, strict: bool = False) -> Trial:
        self.trials += 1
        return self._trial(fit, self.sample.values(fit), strict)

    def _trial(self, fit: BoundFormula, values: Floats, strict: bool) -> Trial:
        tally = self.sample.weigh(values, strict)
        return Trial(fit, tally, self.usual_rule in tally.rules)

    def _weighed(self, fit: BoundFormula, amounts: Sequence[Exact]) -> Iterator[Trial]:
        self.trials += 1 + len(amounts)
        values, printing = self.sample.values(fit), self.sample.printing
        with np.errstate(all="ignore"):
            ratios = printing.values / values
            ratios = np.sort(ratios[np.isfinite(ratios)])
            ratio = float(ratios[len(ratios) // 2]) if len(ratios) else math.nan
            amount = min((1, *amounts), key=lambda x: abs(ratio / x - 1))
            if amount != 1 and abs(ratio / amount - 1) < _NEAR:
                values, fit = (
                    values * float(amount),
                    fit._replace(formula=scaled(fit.formula, amount)),
                )
            near = np.abs(printing.values - values) <= _NEAR * np.abs(values) + printing.units
        if not amounts or 4 * np.count_nonzero(near) > len(near):
            yield self._trial(fit, values, strict=False)
