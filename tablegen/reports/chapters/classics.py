"""Two classic problems in finding a rate, worked by each hand method."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from tablegen.arithmetic.expression import Expr, number
from tablegen.arithmetic.rounding import Rounding, round_value
from tablegen.document import Block, LineChart, Text
from tablegen.reports.answer_key import AnswerKey
from tablegen.reports.chapters.wording import NUMBERS, column_of, curve, paragraph, percents, said
from tablegen.solving.level import Level
from tablegen.solving.methods import CORRECTIONS, Estimate, HandMethods
from tablegen.solving.rate import rates

_PLACES = Rounding(7)
_ERROR = Rounding(2, significant=True)
_STEPS = 15


def _methods(n: int, price: str, trial: str, **settings: Any) -> HandMethods:
    """As `solve rate --show-work` has them."""
    level = Level(number(n), number(0), number(1), -number(Fraction(price)), number(0), due=False)
    (root,) = rates(level)
    spacing = Fraction(1, 200)
    return HandMethods(level, root, _PLACES, spacing, Fraction(trial), numbers=NUMBERS, **settings)


def _values(estimates: Sequence[Estimate]) -> list[Expr]:
    return [x.value for x in estimates if x.value]


def _errors(methods: HandMethods, estimates: Sequence[Estimate]) -> list[str]:
    return [str(methods.error(x, _ERROR)) for x in _values(estimates)]


def _printed(key: AnswerKey, source: str, quantities: Sequence[str]) -> list[str | Text]:
    problem = next(problem for problem in key.problems if problem.source == source)
    figures = {answer.quantity: str(answer.printed) for answer in problem.answers}
    return [figures.get(quantity, ()) for quantity in quantities]


def de_morgan(key: AnswerKey) -> Iterator[Block]:
    methods = _methods(98, "21.924788", "0.04")
    yield paragraph(
        "An annuity of 1 a year for 98 years costs 21.924788. What rate of interest does it earn? No"
        " formula gives the rate outright, so the actuaries of the 1800s took the nearest rate in their"
        " tables and corrected it. In 1874 McLauchlan used this hard case, with a table at 4% and a"
        " true rate of 4.5%, to show that De Morgan’s correction could be bettered."
    )
    yield methods.problem()
    yield from methods.by_correction()
    estimates = methods.of(*CORRECTIONS)
    quantities = ["formula (1), De Morgan", "formula (2), McLauchlan", "", ""]
    theirs = _printed(key, "McLauchlan, 98 years", quantities)
    ours = [methods.printed(x, _PLACES).rate for x in estimates]
    agree = "Both printed figures agree" if theirs[:2] == ours[:2] else "The figures differ"
    yield paragraph(
        "The numbers (1) to (4) are McLauchlan’s. The first two differ in one place only: in the last"
        " denominator, he has the tabulated value where De Morgan has the price."
    )
    yield methods.compared(
        estimates,
        {"Printed in 1874": theirs, "Ours": ours, "Error": column_of(_errors(methods, estimates))},
        f"{agree}. The true rate is {methods.root.rounded(Rounding(9))}. "
        "No result comes from the rounded parts.",
    )
    true_rates = [Fraction(k, 10_000) for k in range(350, 451)]
    lines = tuple(
        (x.name.partition(",")[0], curve(f"1e6*({x.method}(98, a(98), 4%)-i)", i=true_rates))
        for x in estimates[:2]
    )
    caption = (
        "The error of each formula for 98 years, from the table at 4%. Our case is the right edge."
    )
    yield LineChart((caption,), percents(true_rates), lines, "true rate, %", "error, in millionths")


def quarterly(key: AnswerKey) -> Iterator[Block]:
    methods = _methods(20, "16", "0.02", start=Fraction("0.0238"), steps=(_STEPS, 3))
    yearly = methods.root.rounded(Rounding(6), lambda x: 4 * x, lambda x: x / 4).percent()
    yield paragraph(
        "A loan of 16,000 is repaid by 1,000 at the end of each quarter for five years. What is the"
        " yearly rate, convertible quarterly? With `n = 20` and `k = 16`, we need the quarterly rate at"
        f" which `a(20) = 16`. It is {methods.root.rounded(_PLACES)}, and four times that is {yearly}."
        " The lecture notes reach it by interpolation, and by two iterations from the starting value,"
        " which they round to 0.0238. Newton’s method is formula (3) used again and again."
    )
    yield from methods.by_iteration()
    simple, newton = methods.of("fixed_point_step"), methods.of("newton_step")
    estimates = [*methods.of("interpolated_rate", "starting_rate"), simple[0], simple[-1]]
    estimates += [*newton[:2], *methods.of(*CORRECTIONS)]
    quantities = ["interpolated rate", "starting value", "fixed-point step 1"]
    quantities += [f"fixed-point step {_STEPS}", *(x.name for x in estimates[4:])]
    yield methods.compared(
        estimates,
        {
            "Printed": _printed(key, "Notes, 1.8 Example 7", quantities),
            "Ours": [methods.printed(x, _PLACES).rate for x in estimates],
            "Yearly": [round_value(4 * x, Rounding(6)).percent() for x in _values(estimates)],
            "Error": column_of(_errors(methods, estimates)),
        },
        "The error is that of the quarterly rate. The notes do not try the last four methods.",
    )

    def places(steps: list[Estimate]) -> tuple[float, ...]:
        errors = _errors(methods, [steps[0]._replace(value=steps[0].trial), *steps])
        found = [-math.log10(abs(float(error))) for error in errors]
        return (*found, *[math.nan] * (_STEPS + 1 - len(found)))

    yield LineChart(
        said("Newton’s method doubles the correct places at each step. The other crawls."),
        tuple(map(float, range(_STEPS + 1))),
        (("Newton", places(newton)), ("Fixed-point", places(simple))),
        "step",
        "correct decimal places",
    )
