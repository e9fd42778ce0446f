"""The question that `solve` answers, and the kind of problem that its options make."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from tablegen.arithmetic.rounding import Rounding
from tablegen.errors import TablegenError, quoted, suggestion, warn
from tablegen.files.arguments import texts_argument
from tablegen.formula.evaluate import Number, as_text, as_texts, optional_text
from tablegen.question import Question
from tablegen.solving.equation import solve_equation
from tablegen.solving.equation_of_value import equation_working
from tablegen.solving.problem import UNKNOWNS, RateSettings, solve_flows, solve_level
from tablegen.solving.quoting import Quoting, number_of_payments
from tablegen.solving.solution import Solution
from tablegen.solving.then import LaterFormula

_OF_FLOWS = {"irr": "rate", "xirr": "rate", "npv": "pv", "xnpv": "pv"}
_OTHER_NAMES = {"n": "term", "nper": "term", "i": "rate", "pmt": "payment", **_OF_FLOWS}
_LEVEL = ("n", "years", "payment", "pv", "fv")


@dataclass(frozen=True, kw_only=True, eq=False)
class SolveQuestion(Question[Solution]):
    """The arguments of `tablegen.solve`."""

    unknown: str
    equation: str | None
    n: Number | None
    rate: Number | None
    payment: Number | None
    pv: Number | None
    fv: Number | None
    due: bool
    m: Number | None
    show_work: bool
    table_step: Number = "0.5%"
    trial_rate: Number | None
    between: Sequence[Number] | None
    flows: object
    dates: str | None
    columns: str | Mapping[str, str] | None
    sheet: str | None
    range: str | None
    years: Number | None
    per_year: Number | None
    rate_kind: str | None
    then: str | Sequence[str]
    places: int | None
    digits: int | None
    rounding: str
    title: str | None

    def answer(self) -> Solution:
        return self._solution

    def unused(self) -> dict[str, str]:
        solution, unused = self._solution, {}
        if not solution.methods:
            unused["table_step"] = (
                "it is for the hand methods, which `solve rate --show-work` gives"
            )
        if solution.read and solution.period != "year":
            unused["dates"] = (
                "the flows have no dates, so they are a period apart or at their times"
            )
        if not solution.has_payments:
            unused["due"] = "there are no payments to fall in advance; give --payment"
        return unused

    def _has(self, *names: str) -> bool:
        """Return whether any of these options is given."""
        return any(getattr(self, x) is not None and getattr(self, x) is not False for x in names)

    @cached_property
    def _solution(self) -> Solution:
        rule = Rounding.requested(self.places, self.digits, self.rounding)
        later = [LaterFormula.read(x) for x in texts_argument("then", self.then or ())]
        question = self._in_our_names()
        question._check_combination()
        if question.unknown == "equation":
            solution = question._of_equation(rule)
        elif question.flows is None:
            solution = question._of_level_payments(rule)
        else:
            solution = question._of_flows(rule)
        solution.carry_into(later)
        if str(self.unknown).lower() == "npv" and solution.period != "year":
            warn(
                "A flow with no time of its own starts at time 0. A spreadsheet's NPV starts at 1."
            )
        return solution.titled(self.title)

    def _in_our_names(self) -> "SolveQuestion":
        """Return the same question with the unknown under our name, and flows given as `flows`."""
        if self.equation is None and "=" in str(self.unknown):
            return replace(self, unknown="equation", equation=self.unknown)
        name = str(self.unknown).lower()
        question = replace(self, unknown=_OTHER_NAMES.get(name, name))
        if question.unknown in ("rate", "pv", "fv") and not self._has("flows", *_LEVEL):
            question = replace(question, flows=self.equation, equation=None)
        if name in _OF_FLOWS and question.flows is None:
            raise TablegenError(f"{name} needs the flows alone: a file, or such as -100,60,60")
        return question

    def _check_combination(self) -> None:
        """Refuse options that belong to another kind of problem."""
        for name in ("dates", "columns", "sheet", "range"):
            if self.flows is None and self._has(name):
                raise TablegenError(f"--{name} goes with --flows only; remove it")
        if self._has("trial_rate") and (self.unknown != "rate" or self._has("flows")):
            raise TablegenError(
                "--trial-rate starts the hand methods for the rate of level payments; leave it out"
            )
        if self.unknown == "equation":
            return
        if self.unknown not in UNKNOWNS:
            hint = suggestion(self.unknown, [*UNKNOWNS, "equation"])
            raise TablegenError(f"{quoted(self.unknown)} is not something to solve for. {hint}")
        if self.between is not None:
            raise TablegenError(
                "--between goes with `solve equation` only; here no range is needed"
            )
        if self.equation is not None:
            raise TablegenError(
                f"{quoted(self.equation)} is left over; flows go without --n, --payment, --pv and"
                " --fv, and an equation goes with `solve equation`"
            )

    def _settings(self, rule: Rounding) -> RateSettings:
        quoting = Quoting.read(optional_text(self.per_year), self.rate_kind)
        if quoting is None and self.years is not None:
            quoting = Quoting()
        trial, step = optional_text(self.trial_rate), as_text(self.table_step)
        show_work = self.show_work or trial is not None
        is_quoted = self._has("per_year", "rate_kind")
        return RateSettings(rule, quoting, is_quoted, optional_text(self.m), show_work, step, trial)

    def _of_equation(self, rule: Rounding) -> Solution:
        if self.equation is None or self.between is None:
            raise TablegenError('give an equation and a range: "a(20, x) = 16" --between 1% 10%')
        if self._has("due", "m", "flows", "per_year", "rate_kind", "rate", *_LEVEL):
            raise TablegenError("an equation takes only --between; write the other figures into it")
        solution = solve_equation(as_text(self.equation), as_texts(self.between), rule)
        if self.show_work:
            solution.working += equation_working(self.equation, solution.values, rule.rule)
        return solution

    def _of_level_payments(self, rule: Rounding) -> Solution:
        if self.unknown == "payment" or self._has("payment", "n", "per_year", "m"):
            n = number_of_payments(self.n, self.years, self.per_year)
        else:  # With no payments, the period can only be the year.
            n = optional_text(self.years)
        given = {x: optional_text(getattr(self, x)) for x in ("rate", "payment", "pv", "fv")}
        return solve_level(self.unknown, {"n": n, **given}, self.due, self._settings(rule))

    def _of_flows(self, rule: Rounding) -> Solution:
        from tablegen.cashflows.reading import read_flows
        from tablegen.sheets.selection import Selection

        if self._has("due", *_LEVEL):
            raise TablegenError(
                "--flows holds every payment; leave out --n, --payment, --pv, --fv and --due"
            )
        settings, selection = self._settings(rule), Selection.read(self.sheet, self.range)
        flows = read_flows(self.flows, self.dates, self.columns, selection)
        return solve_flows(self.unknown, flows, optional_text(self.rate), settings)
