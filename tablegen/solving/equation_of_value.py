"""The working of `solve`: the equation, and how its solution comes from it or is checked by it."""

from collections.abc import Iterator
from fractions import Fraction

from tablegen.arithmetic.exact import exact_text
from tablegen.arithmetic.expression import Expr, number
from tablegen.arithmetic.point.constant import sign
from tablegen.arithmetic.point.value import value_at
from tablegen.arithmetic.rounding import Rounded, Rounding, round_value
from tablegen.cashflows.flows import Flows
from tablegen.document import Block, Paragraph, Row, number_column, prose, stub_column, text_table
from tablegen.errors import NoValueError
from tablegen.formula.parse import Node, parse
from tablegen.formula.rewrite import pruned
from tablegen.interest.rate import Rate
from tablegen.solving.level import Level
from tablegen.solving.working import Names, Working, displayed, inline, lowered, numeral, tree

_AT_THE_START = {
    "equation": "pv+payment*{a}+fv*v^n",
    "pv": "-(payment*{a}+fv*v^n)",
    "payment": "-(pv+fv*v^n)/{a}",
}
_AT_THE_END = {
    "equation": "pv*(1+i)^n+payment*{s}+fv",
    "fv": "-(pv*(1+i)^n+payment*{s})",
    "payment": "-fv/{s}",
}
_TERM = "ln((payment{due}-fv*i)/(payment{due}+pv*i))/ln(1+i)"
_TERM_AT_NO_INTEREST = "-(pv+fv)/payment"


def level_working(
    unknown: str, level: Level, solutions: list[Rounded], rule: str
) -> Iterator[Block]:
    """Yield the working for a level annuity: its equation of value, and then the steps to the
    answer.

    A rate has no formula, so each rate that was found is put back into the equation as a check.
    """
    letter = {"term": "n", "rate": "i"}.get(unknown, unknown)
    sums = {"pv": level.pv, "payment": level.payment, "fv": level.fv}
    absent = {name for name, x in sums.items() if name != letter and not sign(x)}
    names = {**sums, "n": level.n, "i": level.rate}
    del names[letter]
    at_end = letter == "fv" or ("pv" in absent and "fv" not in absent)
    formulas = {
        **(_AT_THE_END if at_end else _AT_THE_START),
        "n": _TERM if sign(level.rate) else _TERM_AT_NO_INTEREST,
    }
    timing = {"a": "a", "s": "s", "due": ""}
    if level.due:
        timing = {"a": "adue", "s": "sdue", "due": "*(1+i)"}

    def formula(name: str) -> Node:
        return pruned(tree(formulas[name].format(**timing)), lambda x: x.text in absent)

    working = Working(solutions[0] if solutions else Rounded(0, 0), rule)
    givens = working.givens({name: x for name, x in names.items() if name not in absent})
    when = "end" if at_end else "start"
    yield Paragraph(("With ", *givens, f", the equation of value at the {when} is"))
    yield from displayed(formula("equation"), numeral(0))
    if letter != "i" and solutions:
        yield from working.conclusion(Node("name", letter), formula(letter), names, solutions[0])
    else:
        for rate in solutions:
            yield from _checked([formula("equation")], names, "i", rate, rule)


def equation_working(source: str, roots: list[Rounded], rule: str) -> Iterator[Block]:
    """Yield the working for an equation: the equation itself, and a check of each root in it."""
    equation = parse(source, relations=True).tree
    sides = list(equation.children) if equation.kind == "relation" else [equation]
    yield Paragraph(("The equation is",))
    yield from displayed(sides[0], sides[1] if sides[1:] else numeral(0))
    for root in roots:
        yield from _checked([x for x in sides if x.kind != "number"], {}, "x", root, rule)


def _checked(sides: list[Node], names: Names, letter: str, root: Rounded, rule: str) -> list[Block]:
    """Return the working that evaluates each side of an equation at a root, as the root is printed.

    It is empty if a side has no value there.
    """
    names = {**names, letter: number(root.fraction())}
    at = inline(Node("name", letter), numeral(root))
    blocks: list[Block] = [Paragraph(("As a check, put in ", at, ", which is the root rounded."))]
    for side in sides:
        try:
            value = value_at(lowered(side, names))
        except NoValueError:
            return []
        result = round_value(value, Rounding(max(root.places, 0), rule))
        blocks += Working(result, rule).conclusion(side, side, names, result)
    return blocks


def flows_working(
    flows: Flows, rates: list[Expr], time: Fraction, rounding: Rounding, is_check: bool
) -> Iterator[Block]:
    """Yield a table for each rate, with the value of every cash flow at `time`, and their total."""
    if is_check:
        words = (
            "At the true rate the flows’ values add up to 0. As a check, it is put in as rounded."
        )
        yield Paragraph((words,))
    for rate in rates:
        if sign(rate + 1) > 0:
            yield from _valued(flows, rate, time, rounding)


def _valued(flows: Flows, rate: Expr, time: Fraction, rounding: Rounding) -> Iterator[Block]:
    growth, total = Rate(rate).growth, round_value(flows.value(Rate(rate), time), rounding)
    working = Working(total, rounding.rule)
    rows: list[Row] = []
    for due, amount in sorted(flows.amounts.items()):
        factor = growth(time - due)
        values = (round_value(factor, working.rounding), round_value(amount * factor, rounding))
        rows.append(((exact_text(due),), exact_text(amount), *map(str, values)))
    factor_head = f"`(1+i)^({exact_text(time)}-t)`" if time else "`(1+i)^-t`"
    words = f", each amount is multiplied by {factor_head}, where `t` is its time"
    unit = " in years." if flows.dated else "."
    yield Paragraph(("At ", *working.givens({"i": rate}), *prose(words + unit)))
    columns = [stub_column("`t`"), *map(number_column, ("Amount", factor_head, "Value"))]
    yield text_table(columns, [*rows, (("Total",), (), (), str(total))])
