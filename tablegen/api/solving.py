"""Unknown rates, terms and sums."""

from __future__ import annotations

from typing import TYPE_CHECKING

from tablegen.api.arguments import number_of_payments, optional_text, public
from tablegen.errors import TablegenError, quoted

if TYPE_CHECKING:
    from collections.abc import Mapping, Sequence

    from tablegen.formula.evaluate import Number
    from tablegen.solving.solution import Solution

_OF_FLOWS = {"irr": "rate", "xirr": "rate", "npv": "pv", "xnpv": "pv"}
_OTHER_NAMES = {"n": "term", "nper": "term", "i": "rate", "pmt": "payment", **_OF_FLOWS}


@public
def solve(
    unknown: str,
    equation: str | None = None,
    *,
    n: Number | None = None,
    rate: Number | None = None,
    payment: Number | None = None,
    pv: Number | None = None,
    fv: Number | None = None,
    due: bool = False,
    m: Number | None = None,
    show_work: bool = False,
    table_step: Number = "0.5%",
    trial_rate: Number | None = None,
    between: Sequence[Number] | None = None,
    flows: object = None,
    dates: str | None = None,
    columns: str | Mapping[str, str] | None = None,
    sheet: str | None = None,
    range: str | None = None,
    years: Number | None = None,
    per_year: Number | None = None,
    rate_kind: str | None = None,
    places: int | None = None,
    digits: int | None = None,
    rounding: str = "half-up",
    title: str | None = None,
) -> Solution:
    """Solve for "rate", "term", "payment", "pv" or "fv", with a spreadsheet's signs; or for the
    "rate", "pv" or "fv" of any `flows`; or solve an "equation" for x, `between` two numbers.

    `flows` is a file, amounts, or pairs or a mapping of times or dates to amounts.
    """
    from tablegen.arithmetic.rounding import Rounding
    from tablegen.formula.evaluate import as_text, as_texts
    from tablegen.solving.equation import solve_equation
    from tablegen.solving.equation_of_value import equation_working
    from tablegen.solving.problem import Asked, check_unknown, solve_flows, solve_level
    from tablegen.solving.quoting import Quoting

    rule = Rounding.requested(places, digits, rounding)
    if equation is None and "=" in str(unknown):
        unknown, equation = "equation", unknown
    name = str(unknown).lower()
    unknown = _OTHER_NAMES.get(name, name)
    has_sums = any(x is not None for x in (flows, n, years, payment, pv, fv))
    if unknown in ("rate", "pv", "fv") and not has_sums:
        flows, equation = equation, None
    if name in _OF_FLOWS and flows is None:
        raise TablegenError(f"{name} needs the flows alone: a file, or such as -100,60,60")
    if unknown != "payment" and all(x is None for x in (payment, n, per_year, m)):
        n, years = years, None  # With no payments, the period can only be the year.
    n = number_of_payments(n, years, per_year)
    given = {"n": n, "rate": rate, "payment": payment, "pv": pv, "fv": fv}
    for name, value in {"dates": dates, "columns": columns, "sheet": sheet, "range": range}.items():
        if flows is None and value is not None:
            raise TablegenError(f"--{name} goes with --flows only; remove it")
    if trial_rate is not None and (unknown != "rate" or flows is not None):
        raise TablegenError(
            "--trial-rate starts the hand methods for the rate of level payments; leave it out"
        )
    if unknown == "equation":
        if equation is None or between is None:
            raise TablegenError('give an equation and a range: "a(20, x) = 16" --between 1% 10%')
        others = (m, flows, per_year, rate_kind, *given.values())
        if due or any(x is not None for x in others):
            raise TablegenError("an equation takes only --between; write the other figures into it")
        solution = solve_equation(as_text(equation), as_texts(between), rule)
        if show_work:
            solution.working += equation_working(equation, solution.values, rule.rule)
        return solution.titled(title)
    check_unknown(unknown)
    if between is not None:
        raise TablegenError("--between goes with `solve equation` only; here no range is needed")
    if equation is not None:
        raise TablegenError(
            f"{quoted(equation)} is left over; flows go without --n, --payment, --pv and --fv,"
            " and an equation goes with `solve equation`"
        )
    texts = {name: optional_text(value) for name, value in given.items()}
    quoting = Quoting.read(optional_text(per_year), rate_kind)
    trial, step = optional_text(trial_rate), as_text(table_step)
    asked = Asked(rule, quoting, optional_text(m), show_work or trial is not None, step, trial)
    if flows is None:
        return solve_level(unknown, texts, due, asked).titled(title)
    if due or any(x is not None for x in (n, payment, pv, fv)):
        raise TablegenError(
            "--flows holds every payment; leave out --n, --payment, --pv, --fv and --due"
        )
    from tablegen.sheets.selection import Selection
    from tablegen.solving.flows import read_flows

    found = read_flows(flows, dates, columns, Selection.read(sheet, range))
    return solve_flows(unknown, found, texts["rate"], asked).titled(title)
