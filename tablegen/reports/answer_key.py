"""Printed answers, worked again. The built-in examples and a user's key are the same kind of file."""

import re
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import NamedTuple

from tablegen import limits
from tablegen.arithmetic.exact import read_decimal
from tablegen.arithmetic.expression import Expr
from tablegen.arithmetic.point.value import value_at
from tablegen.arithmetic.ranges.root import UNKNOWN, Root, X
from tablegen.arithmetic.rounding import RULES, Rounded, Rounding, round_value
from tablegen.document import Style, Sum
from tablegen.errors import NoValueError, TablegenError, quoted
from tablegen.files.settings import Settings
from tablegen.formula.evaluate import require_closed
from tablegen.formula.lower import is_reserved, lower
from tablegen.formula.parse import Formula, Node, parse, without_rounding
from tablegen.formula.rewrite import descendants
from tablegen.render.figures import styled
from tablegen.reports.mistakes import FROM_TABLES, causes, written_in
from tablegen.reports.shortcuts import Shortcut, read_shortcuts
from tablegen.reports.statements import Examined, read_statements
from tablegen.solving.equation import difference, roots_between

BUILT_IN = Path(__file__).with_name("examples.toml")
EXTRA_PLACES = 4
_FIGURE_KEYS = "quantity name formula equation between printed"
_PRINTED = re.compile(
    r"([-+]?)([$£€¥₹]?)((?:[1-9][0-9]{0,2}(?:[, ][0-9]{3})+|[0-9]*)(?:\.([0-9]*))?) ?(%?)"
)
Value = Callable[[Rounding], Rounded]


class FigureStyle(NamedTuple):
    """How a printed answer was written, so that the right one can be written like it."""

    currency: str
    grouping: str
    in_percent: bool

    def of(self, figure: Rounded, as_number: bool = False) -> str:
        """Return the figure in this style. A workbook needs it `as_number`, with no currency sign."""
        plain = figure.percent() if self.in_percent else str(figure)
        if as_number:
            return Sum(plain) if self.grouping else plain
        digits = styled(plain, Style(grouping=self.grouping)).lstrip("−")
        return "-" * (figure.units < 0) + self.currency + digits


class MarkedAnswer(NamedTuple):
    """`causes` has each usual mistake that gives exactly the printed figure, if that is wrong."""

    source: str
    quantity: str
    formula: Formula
    printed: Rounded
    computed: Rounded
    correct: Rounded
    verdict: str
    style: FigureStyle
    causes: list[str]

    @property
    def cause(self) -> str | None:
        return self.causes[0] if len(self.causes) == 1 else None


class KeyProblem(NamedTuple):
    source: str
    text: str
    answers: list[MarkedAnswer]


class AnswerKey(NamedTuple):
    title: str
    rule: str
    problems: list[KeyProblem]
    statements: list[Examined]
    warning: str
    shortcuts: list[Shortcut]


def read_key(path: Path) -> AnswerKey:
    """Read a key, and work out all that it asks. A mistake in it raises TablegenError."""
    top = Settings.load(path, "title rounding problems statements shortcuts grid")
    rule = top.choice("rounding", list(RULES), "half-up")
    tables = top.tables("problems", "source problem figures")
    shortcuts, statements = read_shortcuts(top, rule), read_statements(top)
    if not (tables or statements or shortcuts):
        raise top.error(
            "problems", "there is nothing to check; add [[problems]] with figures, or [[shortcuts]]"
        )
    problems = [_problem(table, number, rule) for number, table in enumerate(tables, 1)]
    title = top.text("title", "Review of shortcuts" if shortcuts and not tables else "Answer key")
    return AnswerKey(title, rule, problems, statements, top.warning, shortcuts)


def _printed(text: str) -> tuple[Rounded, FigureStyle]:
    match = _PRINTED.fullmatch(re.sub(r"\s", " ", text.strip()).replace("−", "-"))
    if not match or not re.search("[0-9]", text) or len(text) > limits.PLACES - 10:
        raise TablegenError(f"{quoted(text)} is not a number; write it like 1234.50 or 8.25%")
    sign, currency, digits, fraction, percent = match.groups("")
    units = read_decimal(sign + re.sub("[, .]", "", digits))
    style = FigureStyle(currency, next((x for x in digits if x in ", "), ""), bool(percent))
    return Rounded(int(units), len(fraction) + 2 * len(percent)), style


def _problem(table: Settings, number: int, rule: str) -> KeyProblem:
    exact: dict[str, Expr] = {}
    redone: dict[str, Expr] = {}  # The same names, with each round() carried out.
    trees: dict[str, Node] = {}  # And their formulas, in which to look for mistakes.
    source, answers = table.text("source", f"Problem {number}"), []
    for place, figure in enumerate(table.tables("figures", _FIGURE_KEYS), 1):
        text, key = figure.text("printed"), "equation" if "equation" in figure.values else "formula"
        with figure.about("printed"):
            printed, style = _printed(text)
        worth = partial(_worth, figure, dict(exact))
        if key == "equation":
            formula, value = _root(figure, exact)
            again = value
        else:
            formula, value, again = _value(figure, exact, redone)
        rounding = Rounding(printed.places, rule)
        with figure.about(key):
            correct, computed = value(rounding), value(Rounding(printed.places + EXTRA_PLACES))
            verdict = "rounded-inputs" if again(rounding) == printed else "misprint"
        verdict = "agrees" if correct == printed else verdict
        tree = parse(figure.text(key), relations=True).tree
        tree = written_in(tree if key == "equation" else without_rounding(tree), trees)
        if name := figure.text("name", ""):
            trees[name] = tree
        found = [] if verdict == "agrees" else causes(tree, printed, rounding, worth)
        if verdict == "rounded-inputs":  # The key itself has said how it came about.
            found = [x for x in found if x == FROM_TABLES]
        quantity = figure.text("quantity", f"figure {place}")
        answers.append(
            MarkedAnswer(
                source, quantity, formula, printed, computed, correct, verdict, style, found
            )
        )
    if not answers:
        raise table.error(
            "figures", 'there is none; add figures = [{ formula = "...", printed = "..." }]'
        )
    return KeyProblem(source, table.text("problem", ""), answers)


def _worth(figure: Settings, names: Mapping[str, Expr], tree: Node, rounding: Rounding) -> Rounded:
    """Return the figure that a changed formula gives, or that a changed equation has as its root."""
    if "equation" not in figure.values or UNKNOWN not in (x.text for x in descendants(tree)):
        return round_value(_closed(Formula("", tree), names), rounding)
    sides = tree.children if tree.kind == "relation" else (tree, parse("0").tree)
    left, right = (lower(Formula("", x), names={**names, UNKNOWN: X}) for x in sides)
    return _only_root(figure, left - right).rounded(rounding)


def _closed(formula: Formula, names: Mapping[str, Expr]) -> Expr:
    expr = lower(formula, names=names)
    require_closed(formula, expr, options=False)
    try:
        return value_at(expr)
    except NoValueError as reason:
        raise reason.about(formula.source) from None


def _value(
    figure: Settings, exact: dict[str, Expr], redone: dict[str, Expr]
) -> tuple[Formula, Value, Value]:
    source, name = figure.text("formula"), figure.text("name", "")
    reserved = is_reserved(name) or name == "x"
    if name and (reserved or not re.fullmatch("[A-Za-z][A-Za-z0-9_]*", name)):
        raise figure.error(
            "name", f"{quoted(name)} is taken, or is not a name; use one like j or k2"
        )
    with figure.about("formula"):
        formula = parse(source)
        again = _closed(formula, redone)
        value = _closed(Formula(source, without_rounding(formula.tree)), exact)
        if name:
            exact[name], redone[name] = value, again
            formula = parse(f"{name} = {source.removeprefix('=')}", relations=True)
    return formula, lambda r: round_value(value, r), lambda r: round_value(again, r)


def _root(figure: Settings, names: Mapping[str, Expr]) -> tuple[Formula, Value]:
    for key in ("formula", "name"):
        if key in figure.values:
            raise figure.error(key, "this cannot go with an equation; remove one of the two")
    root = only_root(figure, names)
    return parse(figure.text("equation"), relations=True), root.rounded


def only_root(figure: Settings, names: Mapping[str, Expr]) -> Root:
    source = figure.text("equation")
    with figure.about("equation"):
        function = difference(source, names)
    return _only_root(figure, function)


def _only_root(figure: Settings, function: Expr) -> Root:
    between = figure.text("between").split(",")
    with figure.about("between"):
        roots = roots_between(function, between).roots
    if len(roots) != 1:
        raise figure.error("between", f"{len(roots)} roots were found; give a range that holds one")
    return roots[0]
