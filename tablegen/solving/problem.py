"""A problem in level payments or in cash flows, from the user's text to its solution."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from fractions import Fraction

from tablegen.arithmetic.exact import exact_text
from tablegen.arithmetic.expression import Expr, number
from tablegen.arithmetic.point.constant import sign
from tablegen.arithmetic.ranges.root import Root
from tablegen.arithmetic.rounding import Rounded, Rounding, round_value
from tablegen.cashflows.flows import Flows
from tablegen.document import Heading
from tablegen.errors import TablegenError, about_option, warn
from tablegen.formula.evaluate import constant
from tablegen.formula.lower import EFFECTIVE, RateKind, percent_term_problem
from tablegen.formula.sums import percentage, sum_of_money
from tablegen.interest.rate import Rate
from tablegen.solving.equation_of_value import flows_working, level_working
from tablegen.solving.flows import rates_of_return
from tablegen.solving.level import Level, NoSolutionError
from tablegen.solving.methods import HandMethods, have_methods
from tablegen.solving.quoting import FoundRate, Quoting
from tablegen.solving.rate import rates
from tablegen.solving.restating import Restatement
from tablegen.solving.solution import Solution, Yearly
from tablegen.tables.axes import read_value

UNKNOWNS = {"rate": "rate", "term": "n", "payment": "payment", "pv": "pv", "fv": "fv"}
_WORK_PLACES = 9


@dataclass(frozen=True)
class RateSettings:
    """The options of `solve` that say how rates are quoted, how answers are rounded, and what
    working is shown.

    The hand methods use a table of rates `table_step` apart, and start from `trial_rate` or else
    the nearest.
    """

    rounding: Rounding
    quoting: Quoting | None  # None where the length of a period is not known.
    is_quoted: bool  # Whether a rate that is found is wanted as a yearly one too.
    m: str | None
    show_work: bool
    table_step: str
    trial_rate: str | None

    def check(self, unknown: str, unknowns: Collection[str]) -> None:
        if unknown not in unknowns:
            raise TablegenError(f"--flows gives no {unknown}; solve for rate, pv or fv")
        if unknown != "rate" and self.m is not None:
            raise TablegenError(
                "--m goes with `solve rate` only; for a yearly rate, give --per-year 12"
            )

    def table(self) -> tuple[Fraction, Fraction | None]:
        """Read and check the step between the rates of the hand methods' table, and the trial rate."""
        with about_option("table-step"):
            step = Fraction(read_value("i", self.table_step))
        if step <= 0:
            raise TablegenError("--table-step must be above zero, as in --table-step 0.5%")
        with about_option("trial-rate"):
            trial = None if self.trial_rate is None else Fraction(read_value("i", self.trial_rate))
        if trial is not None and (trial == 0 or trial <= -1):
            raise TablegenError(
                "--trial-rate must be above -100%, and not 0, where the formulas divide by zero"
            )
        return step, trial


def solve_level(
    unknown: str, given: Mapping[str, str | None], due: bool, settings: RateSettings
) -> Solution:
    """Solve a level annuity for one of n, rate, payment, pv and fv. `given` has the others' text."""
    settings.check(unknown, UNKNOWNS)
    level, rounding = _level(unknown, given, due, settings), settings.rounding
    solution = Solution(unknown, rounding)
    solution.has_payments = unknown == "payment" or bool(sign(level.payment))
    solved = level
    with _no_solution_noted(solution):
        if unknown == "rate":
            roots = rates(level)
            _fill_rates(solution, [FoundRate(root) for root in roots], settings)
            if len(roots) > 1:
                solution.notes.append(
                    "The money changes direction twice, and both rates balance it."
                )
            if settings.show_work:
                _fill_methods(solution, level, roots[-1], settings)
        elif unknown == "term":
            _fill_term(solution, level, rounding)
        else:
            amount = level.amount(unknown)
            solution.roots, solution.values = [amount], [round_value(amount, rounding)]
            solved = replace(level, **{unknown: amount})  # type: ignore[arg-type]
            if unknown == "fv" and sign(amount) < 0 and level.flows_one_way():
                solution.notes.append(
                    "That is a debt, since every sum given is positive, and so is received."
                    " For savings, give what is paid in a minus sign."
                )
    restated = Restatement(unknown, solved, given, solution.values, settings.quoting, rounding)
    solution.question = str(restated)
    if settings.show_work:
        solution.working[:0] = level_working(unknown, level, solution.values, rounding.rule)
    return solution


def solve_flows(unknown: str, flows: Flows, rate: str | None, settings: RateSettings) -> Solution:
    """Find every rate at which the flows balance, or their first or last value at a given rate."""
    settings.check(unknown, ("rate", "pv", "fv"))
    if flows.dated and (settings.m or (settings.quoting and settings.quoting.per_year != 1)):
        raise TablegenError("with dates the rate is yearly already; leave out --per-year and --m")
    if (unknown == "rate") != (rate is None):
        needs = f"solving for {unknown} needs --rate, as in --rate 5%"
        raise TablegenError("rate is the unknown; leave out --rate" if rate else needs)
    solution = Solution(unknown, settings.rounding, period="year" if flows.dated else "period")
    with _no_solution_noted(solution):
        if rate is None:
            _fill_rates_of_return(solution, flows, settings)
            time, shown = Fraction(0), [number(x.fraction()) for x in solution.values]
        else:
            time = max(flows.amounts) if unknown == "fv" else Fraction(0)
            shown = [_given("rate", rate, settings)]
            value = flows.value(Rate(shown[0]), time)
            solution.roots, solution.values = [value], [round_value(value, settings.rounding)]
            solution.question = _valuation(solution, rate, settings.quoting)
        if settings.show_work:
            solution.working += flows_working(flows, shown, time, settings.rounding, rate is None)
    solution.notes += [str(flows.reading), *flows.notes]
    solution.read = flows.reading.data()
    return solution


def _fill_rates_of_return(solution: Solution, flows: Flows, settings: RateSettings) -> None:
    _fill_rates(solution, rates_of_return(flows), settings)
    note = "There is no other rate above -100%."
    if len(solution.values) > 1:
        note = f"The money changes direction more than once, and each rate balances it. {note}"
    solution.notes.append(note)


def _valuation(solution: Solution, rate: str, quoting: Quoting | None) -> str:
    """Say in a sentence when some flows were valued, and at what rate."""
    first = "at the first date" if solution.period == "year" else "at time 0"
    when = "at the time of the last" if solution.unknown == "fv" else first
    basis = quoting.in_full() if quoting else f"a {solution.period}"
    return f"This is the value of the flows {when}, at {rate.strip()} {basis}."


@contextmanager
def _no_solution_noted(solution: Solution) -> Iterator[None]:
    try:
        yield
    except NoSolutionError as reason:
        solution.notes = [f"No {solution.unknown} solves this: {reason}."]


def _level(
    unknown: str, given: Mapping[str, str | None], due: bool, settings: RateSettings
) -> Level:
    values: dict[str, Expr] = {}
    for name in UNKNOWNS.values():
        text = given.get(name)
        if name == UNKNOWNS[unknown] and text is not None:
            raise TablegenError(f"{unknown} is the unknown; leave out --{name}")
        if name in ("n", "rate") and name != UNKNOWNS[unknown] and text is None:
            example = "--n 360" if name == "n" else "--rate 6%/12"
            raise TablegenError(f"solving for {unknown} needs --{name}, as in {example}")
        values[name] = number(0) if text is None else _given(name, text, settings)
    if sign(values["n"]) < 0:
        raise TablegenError("--n: a term cannot be negative; give 0 or more")
    _note_percentages({x: text for x in ("pv", "payment", "fv") if (text := given.get(x))})
    return Level(**values, due=due)


def _note_percentages(sums: Mapping[str, str]) -> None:
    """Say how a percentage was read among sums of money. All of them may be, as a bond's are."""
    shares = {name: x for name, text in sums.items() if (x := percentage(text)) is not None}
    whole = next((text.strip() for name, text in sums.items() if name not in shares), None)
    for name, share in shares.items() if whole else ():
        typed = sums[name].strip()
        warn(
            f"--{name} {typed} was taken as the sum {exact_text(share)}. For a share of another sum,"
            f" multiply them, as in --{name} {typed}*{str(whole).lstrip('-').replace(',', '')}."
        )


def _given(name: str, text: str, settings: RateSettings) -> Expr:
    with about_option(name):
        if name == "rate":
            return (settings.quoting or Quoting()).given(text)
        if name != "n":
            return sum_of_money(text)
        if text.strip().endswith("%"):
            warn(percent_term_problem(text.strip()))
        return constant(text, may_be_infinite=True)


def _fill_rates(solution: Solution, found: list[FoundRate], settings: RateSettings) -> None:
    rounding = settings.rounding

    def as_quoted(quoting: Quoting) -> list[Rounded]:
        return [rate.rounded(rounding, quoting.quoted, quoting.periodic) for rate in found]

    solution.roots, solution.values = [*found], [rate.rounded(rounding) for rate in found]
    if solution.values[0].fraction() == -1:
        solution.notes.append(
            "A rate shown as -100% is just above it; more --places will show that."
        )
    if settings.quoting and settings.is_quoted:
        solution.quoted, solution.quoted_as = as_quoted(settings.quoting), settings.quoting.words()
    if settings.m is not None:
        periods = read_value("m", settings.m)
        if isinstance(periods, float):
            raise TablegenError("--m must be finite, as in --m 12")
        kinds = (RateKind("nominal", periods), EFFECTIVE)
        solution.frequency = exact_text(periods)
        solution.conversions = list(map(Yearly, *(as_quoted(Quoting(periods, x)) for x in kinds)))


def _fill_methods(solution: Solution, level: Level, root: Root, settings: RateSettings) -> None:
    step, trial = settings.table()
    if not have_methods(level):
        solution.notes.append(
            "The hand methods are left out: they need a finite term, a payment, and one of pv and fv."
        )
        return
    finer = Rounding(max(solution.rounding.count, _WORK_PLACES), solution.rounding.rule)
    methods = HandMethods(level, root, solution.rounding, step, trial)
    solution.methods = [methods.printed(x, finer) for x in methods.estimates]
    _, found, errors = zip(*solution.methods, strict=True)
    note = "Error is the method’s rate less the true one."
    comparison = methods.compared(methods.estimates, {"Rate": found, "Error": errors}, note)
    solution.working += [Heading(("The hand methods",)), methods.problem()]
    solution.working += [*methods.by_correction(), *methods.by_iteration(), comparison]
    solution.method_notes.append(f"The methods are compared to {finer.extent()}.")
    if sign(level.fv):
        solution.method_notes.append("The four classic formulas are for present values only.")
    solution.notes += solution.method_notes


def _fill_term(solution: Solution, level: Level, rounding: Rounding) -> None:
    n = level.term()
    endings = level.final_payments(n)
    solution.roots, solution.values = [n], [round_value(n, rounding)]
    solution.endings = [
        {
            "kind": kind,
            "amount": str(round_value(amount, rounding)),
            "time": str(round_value(time, rounding if time is n else Rounding(0))),
            "meaning": meaning,
        }
        for kind, time, amount, meaning in endings
    ]
    if (drop := next((x for x in endings if x.kind == "drop"), None)) and (
        sign(drop.amount) == sign(level.payment)
    ):
        full = round_value(n, Rounding(0, "down"))
        last = round_value(abs(drop.amount), Rounding(2, rounding.rule))
        if full.units and last.units:
            solution.notes.append(
                f"That is {full} full payment{'' if full.units == 1 else 's'}, and a period later"
                f" a last one of {last} (to the cent)."
            )
