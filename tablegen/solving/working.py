"""Working as a lecturer writes it: a symbol, its formula, the numbers put in, and the result.

Every figure is the exact value of the part that it stands for, rounded once. None is worked from
another figure, and a function's formula is shown only where it gives the function's value.
"""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from math import inf
from typing import NamedTuple

from tablegen.arithmetic.exact import Exact, exact_text, percent_text
from tablegen.arithmetic.expression import Expr, number
from tablegen.arithmetic.point.resolve import Resolver
from tablegen.arithmetic.point.value import value_at
from tablegen.arithmetic.rounding import DEFAULT_PLACES, RULES, Rounded, Rounding, round_value
from tablegen.document import Block, Display, Math, Paragraph, Text, joined
from tablegen.errors import TablegenError, UndecidedError
from tablegen.formula.definitions import defined
from tablegen.formula.lower import AXES, BINDERS, in_our_names, lower
from tablegen.formula.parse import Formula, Node, parse
from tablegen.formula.rewrite import bare, descendants, equated, operand, pruned, written
from tablegen.interest import FUNCTIONS
from tablegen.interest.registry import Function

_NO_FORMULA = "That formula does not serve here. As a limit, or from the single payments:"
Names = Mapping[str, Expr]
_LINE = 80  # Characters of a formula that fit on a line.
_LEAST_DIGITS = 4
_SHORT_PLACES = 10  # A decimal that ends within these is shown whole.
_LONGEST_GIVEN = 24  # Characters.
_ZERO = number(0)


class Step(NamedTuple):
    """One step of a worked answer: a call of a function, the figures put into its formula, and its
    value.

    `rule` is the function's general formula, and `numbers` the same with this call's figures in it.
    """

    meaning: str
    rule: tuple[Node, ...]
    symbol: Node
    numbers: Node | None
    value: Node

    def line(self) -> list[Node]:
        return [x for x in (self.symbol, self.numbers, self.value) if x]

    def data(self) -> dict[str, str | None]:
        return {
            "symbol": written(self.symbol),
            "formula": written(self.rule[1]) if len(self.rule) > 1 else None,
            "numbers": self.numbers and written(bare(self.numbers)),
            "value": written(bare(self.value)),
        }


def not_from_rounded(rounding: Rounding) -> str:
    return (
        f"The result is the exact value, rounded once to {rounding.extent()}, {RULES[rounding.rule]}."
        " Each figure on the way is also rounded once, and the result does not come from the rounded"
        " figures, so a sum done with them may differ in its last digits."
    )


def tree(source: str) -> Node:
    return parse(source).tree


def numeral(figure: object) -> Node:
    """Return a printed figure as a node of a formula, in brackets if it is below zero."""
    size = Node("number", str(figure).lstrip("-"))
    return operand(Node("negate", "", (size,))) if str(figure).startswith("-") else size


def inline(*sides: Node) -> Math:
    return Math(equated(*sides), whole=True)


def displayed(*sides: Node) -> list[Display]:
    """Set A = B = C as a displayed equation: on one line, or if it is long with a line for each
    later side.
    """
    whole = equated(*sides)
    if len(whole.source) <= _LINE:
        return [Display(Math(whole, display=True))]
    parts = whole.tree.children
    together = 2 if len(equated(*parts[:2]).source) <= _LINE else 1
    lines = [equated(*parts[:together]), *(equated(Node("name"), x) for x in parts[together:])]
    return [Display(Math(line, display=True)) for line in lines]


class Working:
    """Collects the steps that lead to one result, and sets them out as a worked answer.

    The expressions that it is given may use the variables in `cell`.
    """

    def __init__(self, result: Rounded, rule: str, cell: Mapping[str, Exact] | None = None) -> None:
        # As many places as the result has digits, so that a sum done by hand comes close to it.
        digits = len(str(abs(result.units)))
        self.rounding = Rounding(max(DEFAULT_PLACES, result.places, digits), rule)
        self.for_small = Rounding(max(_LEAST_DIGITS, digits), rule, significant=True)
        self.cell = cell or {}
        self.steps: dict[str, Step] = {}

    def figure(self, value: Expr, as_rate: bool = False, places: int = 0) -> Node:
        """Return a value as the figure that the working shows for it: in full if it is short, and
        otherwise rounded.

        It has at least `places`, and a small one keeps as many digits as the result has. With
        `as_rate` it is a percentage.
        """
        if value.op in ("variable", "infinity") and self._is_endless(value):
            return tree("inf")
        exact = value_at(value, self.cell, limit_in="i")
        shown = round_value(exact, replace(self.rounding, count=max(self.rounding.count, places)))
        if abs(shown.units) < 10 ** (self.for_small.count - 1):
            with suppress(UndecidedError):  # It cannot be told from zero.
                small = round_value(exact, self.for_small)
                shown = small if small.units else shown
        whole_within = max(_SHORT_PLACES, shown.places)
        if exact.op == "number" and (exact.value * 10**whole_within).denominator == 1:
            return numeral(percent_text(exact.value) if as_rate else exact_text(exact.value))
        return numeral(shown.percent() if as_rate else shown)

    def given(self, symbol: Node, value: Expr, as_rate: bool) -> Math:
        """Return an equation that states an input, such as i = 6%.

        A fraction that its figure only rounds is shown too: i = 5%/12 = 0.41667%.
        """
        figure = bare(self.figure(value, as_rate))
        if figure.text == "inf" or (exact := value_at(value, self.cell)).op != "number":
            return inline(symbol, figure)
        text = percent_text(exact.value) if as_rate else exact_text(exact.value)
        if text == written(figure) or len(text) > _LONGEST_GIVEN:
            return inline(symbol, figure)
        return inline(symbol, tree(re.sub(r"(/\d+)%", r"%\1", text)), figure)

    def _is_endless(self, value: Expr) -> bool:
        return Resolver(self.cell).resolve(value).op == "infinity"

    def givens(self, names: Names) -> Text:
        """Return a list of inputs for a sentence, such as n = 10, i = 6%."""
        givens = (self.given(Node("name", k), x, _is_rate(k)) for k, x in names.items())
        return joined(", ", [(x,) for x in givens])

    def numbers(self, node: Node, names: Names) -> Node | None:
        """Return a formula with a figure in place of each name and function, and record a step for
        each function.

        It is None where plain arithmetic on figures would not give the formula's value, as at a
        limit.
        """
        try:
            filled = self._filled(node, names, frozenset())
            value_at(lowered(node, names), self.cell)
        except TablegenError:
            return None
        return None if any(x.text == "inf" for x in descendants(filled)) else filled

    def _filled(self, node: Node, names: Names, bound: frozenset[str]) -> Node:
        """Return a formula with figures put in for its names and functions.

        The names in `bound`, which are the variables of enclosing sums and integrals, stay as they
        are.
        """
        if node.kind == "name" and node.text in bound:
            return node
        if node.kind == "name" and node.text in names:
            return self.figure(names[node.text])
        node = in_our_names(node)
        is_free = bound.isdisjoint(_names_used(node))
        if node.text in FUNCTIONS and is_free:
            return self._call(node, names)
        if node.kind == "power" and node.children[0].text == "v" and "v" not in bound:
            return self._filled(_as_growth(*node.children), names, bound)
        inner = bound | {node.children[1].text} if node.text in BINDERS else bound
        children = [self._filled(child, names, inner) for child in node.children]
        if node.kind in ("sum", "call") and children and bare(children[0]).kind == "negate":
            children[0] = bare(children[0])
        filled = node._replace(children=tuple(children))
        return self._shortened(node, filled, names) if is_free else filled

    def _shortened(self, node: Node, filled: Node, names: Names) -> Node:
        """Return one figure in place of `filled` where a reader expects it, as 1.06 for (1+0.06)."""
        if node.kind == "group" and _is_plain_sum(bare(filled)):
            places = len(written(bare(bare(filled).children[1])).partition(".")[2])
            return self.figure(lowered(node, names), places=places)
        if node.text in (*BINDERS, "round"):
            value = self.figure(lowered(node, names))
            self.steps.setdefault(written(filled), Step("", (), filled, None, value))
            return value
        return filled

    def _call(self, node: Node, names: Names) -> Node:
        """Record the step for a function, after those for its parts, and return its figure."""
        function, (given, source) = FUNCTIONS[node.text], defined(node)
        accumulation = given.pop("acc", None)
        for argument in given.values():
            self.numbers(argument, names)
        values = _arguments(function, {k: lowered(x, names) for k, x in given.items()}, names)
        symbol, value = self._symbol(function, values, accumulation), lowered(node, names)
        if written(symbol) not in self.steps:
            outer = names if accumulation else {}
            left_out = dict.fromkeys(function.optional, _ZERO)
            rule, numbers = self._worked(source, {**outer, **left_out, **values}, value)
            rule = (_general(function, values), *rule)
            step = Step(function.meaning, rule, symbol, numbers, self.figure(value))
            self.steps[written(symbol)] = step
        return self.figure(value)

    def _symbol(self, function: Function, values: Names, accumulation: Node | None) -> Node:
        """Return a function's call with a figure for every argument, such as a(10, 6%)."""
        figures = {name: bare(self.figure(x, _is_rate(name))) for name, x in values.items()}
        return _call_of(function, figures | ({"acc": accumulation} if accumulation else {}))

    def _worked(
        self, source: str, names: Names, value: Expr
    ) -> tuple[tuple[Node, ...], Node | None]:
        """Return a function's general formula, and the same formula with figures put in.

        The second is None if the formula does not give `value` for these arguments, as at a rate of
        zero.
        """
        try:
            formula = tree(source)
        except TablegenError:  # Too long to be read, by us or by anyone.
            return (), None
        for_ever = "n" in names and self.figure(names["n"]).text == "inf"

        def is_zero(factor: Node) -> bool:
            return names.get(factor.text) is _ZERO or (for_ever and written(factor) == "v^n")

        shorter, finer = pruned(formula, is_zero), Rounding(self.rounding.count + 9)
        try:
            found, wanted = (
                round_value(value_at(x, self.cell), finer) for x in (lowered(shorter, names), value)
            )
        except TablegenError:
            return (formula,), None
        return ((shorter,), self.numbers(shorter, names)) if found == wanted else ((formula,), None)

    def blocks(self) -> Iterator[Block]:
        """Yield the recorded steps as paragraphs and equations. Each function is explained where it
        is first used.
        """
        explained: set[str] = set()
        for step in self.steps.values():
            if step.rule and (rule := equated(*step.rule).source) not in explained:
                explained.add(rule)
                meaning = step.meaning[0].upper() + step.meaning[1:]
                yield Paragraph((f"{meaning}:",))
                yield from displayed(*step.rule)
            if step.rule and not step.numbers:
                yield Paragraph((_NO_FORMULA,))
            yield from displayed(*step.line())

    def conclusion(
        self, subject: Node, formula: Node, names: Names, result: Rounded
    ) -> list[Block]:
        """Return the whole working of a formula: every step, and then the line that ends in its
        result.
        """
        numbers = self.numbers(formula, names)
        steps = list(self.blocks())
        if numbers is None and (inf in self.cell.values() or self.cell.get("i") == 0):
            steps.append(Paragraph(("In the limit,",)))
        elif steps or subject is not formula:
            steps.append(Paragraph(("So",)))
        # A lone figure would only repeat the last step.
        shown = [numbers] if numbers and bare(numbers).kind != "number" else []
        return [*steps, *displayed(subject, formula, *shown, numeral(result))]


def _is_rate(parameter: str) -> bool:
    return bool(re.fullmatch("i[0-9]*|rate|g|h|j", parameter))


def lowered(node: Node, names: Names) -> Expr:
    return lower(Formula(written(node), node), names=names)


def _names_used(node: Node) -> Iterator[str]:
    """Yield the names in a formula, and the parameters that its functions may take from their
    surroundings.
    """
    for part in descendants(node):
        yield part.text
        if function := FUNCTIONS.get(in_our_names(part).text):
            yield from function.parameters


def _arguments(function: Function, given: Names, names: Names) -> Names:
    """Return a call's arguments in the function's own order, with any that it leaves out taken from
    `names`.
    """
    needed = [x for x in function.parameters if x not in (*function.optional, "acc")]
    implied = {name: names[name] for name in needed if name in names}
    if function.name == "discount":
        implied["m"] = number(1)
    values = {**implied, **given}
    return {name: values[name] for name in (*function.parameters, *given) if name in values}


def _call_of(function: Function, arguments: Mapping[str, Node]) -> Node:
    """Return the node for a call of a function. An argument is named only if an earlier one is left
    out.
    """
    order = list(function.parameters)
    marks = [x if x in order and order.index(x) != k else "" for k, x in enumerate(arguments)]
    return Node("call", function.name, tuple(arguments.values()), tuple(marks))


def _general(function: Function, values: Names) -> Node:
    """Return the left side of a function's general formula: its symbol, or its name and parameters."""
    if values.keys() <= set(AXES) and (function.symbol or "/" in function.name):
        return Node("name", function.name)
    return _call_of(function, {name: Node("name", name) for name in values})


def _as_growth(discount: Node, time: Node) -> Node:
    """Rewrite v^t as (1+i)^-t, so that the working needs no rounded v."""
    rate = discount.children[0] if discount.children else Node("name", "i")
    growth = Node("sum", "", (numeral(1), operand(rate)), ("", "+"))
    return Node("power", "", (operand(growth), Node("negate", "", (operand(time),))))


def _is_plain_sum(node: Node) -> bool:
    """Return whether a node is 1 plus a figure, or a sum of two whole numbers, which a reader adds
    at sight.
    """
    if node.kind != "sum" or len(node.children) != 2:
        return False
    first, second = map(bare, node.children)
    size = second.children[0] if second.kind == "negate" else second
    is_growth = first.text == "1" and node.marks[1] == "+" and size.kind == "number"
    return is_growth or (first.text.isdigit() and second.text.isdigit())
