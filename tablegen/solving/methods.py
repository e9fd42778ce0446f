"""The hand methods for the rate of a level annuity: their working, and their errors."""

import re
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from tablegen.arithmetic.exact import percent_text
from tablegen.arithmetic.expression import Expr, number
from tablegen.arithmetic.point.constant import sign
from tablegen.arithmetic.point.value import value_at
from tablegen.arithmetic.ranges.root import Root
from tablegen.arithmetic.rounding import Rounded, Rounding, round_value
from tablegen.document import (
    NO_VALUE,
    Block,
    Column,
    Math,
    Paragraph,
    Row,
    Table,
    Text,
    joined,
    number_column,
    prose,
    stub_column,
    text_column,
    text_table,
)
from tablegen.errors import NoValueError
from tablegen.formula.parse import Node
from tablegen.formula.rewrite import bare, equated, written
from tablegen.interest import FUNCTIONS
from tablegen.solving.level import Level
from tablegen.solving.working import Working, inline, lowered, tree

# Each method is a function of n, k (the value of 1 a period), j (a trial rate) and h (another).
_NAMES = {
    "interpolated_rate": "Interpolation",
    "starting_rate": "Starting value",
    "fixed_point_step": "Fixed-point",
    "newton_step": "Newton",
    "jones": "Jones",
    "barrett": "Barrett",
    "de_morgan": "De Morgan",
    "mclauchlan": "McLauchlan",
}
_PRESENT = {name: FUNCTIONS[name].definition for name in _NAMES}
_ACCUMULATED = {
    "interpolated_rate": "j+(h-j)*(k-s(n,j))/(s(n,h)-s(n,j))",
    "starting_rate": "2*(k-n)/(k*(n-1))",
    "fixed_point_step": "(1+k*j)^(1/n)-1",
    "newton_step": "j-j*(s(n,j)-k)/(n*(1+j)^(n-1)-s(n,j))",
}
# The classic corrections are built from the same few parts.
_PARTS = {
    "A": ("The tabulated value", "a(n,j)"),
    "N": ("The numerator", "j*(a(n,j)-k)"),
    "P": ("The divisor, from the price", "k-n*v(j)^(n+1)"),
    "T": ("The divisor, from the table", "a(n,j)-n*v(j)^(n+1)"),
    "Q": ("The second-order term", "n*(n+1)/2*j*(a(n,j)-k)*v(j)^(n+2)"),
}
_SHORTER = {"A": "(1-v(j)^n)/j", "Q": "n*(n+1)/2*N*v(j)^(n+2)"}  # For their numbers.
_FROM_PARTS = {
    "de_morgan": "j+N/(P+Q/P)",
    "mclauchlan": "j+N/(P+Q/T)",
    "barrett": "j+N/T",
    "jones": "j+N/P",
}
CORRECTIONS = tuple(_FROM_PARTS)


class Estimate(NamedTuple):
    """The rate that one hand method gives, from a `trial` rate. `value` is None if it gives none.

    In an iteration, `step` counts the steps, and each one's trial rate is the result of the last.
    """

    method: str
    name: str
    trial: Expr | None
    value: Expr | None
    step: int = 0


class Method(NamedTuple):
    """A hand method's name, with its rate and its error as they are printed."""

    name: str
    rate: str
    error: str


def have_methods(level: Level) -> bool:
    """Return whether the hand methods apply: they need a finite term, a payment, and just one of pv
    and fv.
    """
    one_sum = bool(sign(level.pv)) != bool(sign(level.fv))
    return one_sum and bool(sign(level.payment)) and level.n.op != "infinity"


class HandMethods:
    """Works each classic hand method for an annuity's rate, and compares it with the true `root`.

    The methods use a table whose rates are `spacing` apart, and start from `trial` or else from the
    table's nearest rate. The two iterations take so many `steps`, from `start`, `trial` or the
    starting value. `numbers` are those by which a longer text cites the methods.
    """

    def __init__(
        self,
        level: Level,
        root: Root,
        rounding: Rounding,
        spacing: Fraction,
        trial: Fraction | None = None,
        *,
        start: Fraction | None = None,
        steps: tuple[int, int] = (5, 3),
        numbers: Mapping[str, int] | None = None,
    ) -> None:
        self.root, self.rounding, self.numbers = root, rounding, numbers or {}
        self.is_present, self.due = bool(sign(level.pv)), level.due
        self.formulas = _PRESENT if self.is_present else _ACCUMULATED
        # In advance, adue(n) = 1 + a(n-1) and sdue(n) = s(n+1) - 1.
        shift = (-1 if self.is_present else 1) if level.due else 0
        self.known = {"n": level.n + shift, "k": -(level.pv + level.fv) / level.payment + shift}
        near, far = _table_rates(root, spacing, trial)
        low, high = sorted((near, far))
        self.known["h"] = number(high)
        self.trial = near or far  # The formulas divide zero by zero at 0%.
        between = f"Interpolation between {percent_text(low)} and {percent_text(high)}"
        starting = self._estimate("starting_rate", _NAMES["starting_rate"], number(0))
        self.estimates = [self._estimate("interpolated_rate", between, number(low)), starting]
        first = starting.value if not (start or trial) else number(start or self.trial)
        for method, count in zip(("fixed_point_step", "newton_step"), steps, strict=True):
            self.estimates += self._iterated(method, first, count)
        for method in [x for x in _NAMES if x in CORRECTIONS and self.is_present]:
            name = f"{_NAMES[method]}, from {percent_text(self.trial)}"
            self.estimates.append(self._estimate(method, name, number(self.trial)))

    def _value(self, source: str, trial: Expr | None) -> Expr | None:
        try:
            return trial and value_at(lowered(tree(source), {**self.known, "j": trial}))
        except NoValueError:
            return None

    def _estimate(self, method: str, name: str, trial: Expr | None, step: int = 0) -> Estimate:
        return Estimate(method, name, trial, self._value(self.formulas[method], trial), step)

    def _iterated(self, method: str, trial: Expr | None, count: int) -> Iterator[Estimate]:
        for step in range(1, count + 1):
            estimate = self._estimate(method, f"{_NAMES[method]} step {step}", trial, step)
            trial = estimate.value
            yield estimate

    def of(self, *methods: str) -> list[Estimate]:
        return [x for method in methods for x in self.estimates if x.method == method]

    def error(self, value: Expr, rounding: Rounding) -> Rounded:
        """Return an estimate of the rate less the true rate, rounded."""
        return self.root.rounded(rounding, lambda x: value - x, lambda x: value - x)

    def printed(self, estimate: Estimate, rounding: Rounding) -> Method:
        if estimate.value is None:
            return Method(estimate.name, NO_VALUE, NO_VALUE)
        rate, error = round_value(estimate.value, rounding), self.error(estimate.value, rounding)
        return Method(estimate.name, str(rate), str(error))

    def _label(self, method: str, name: str) -> Text:
        return (f"({self.numbers[method]}) {name}" if self.numbers else name,)

    def _working(self) -> Working:
        return Working(Rounded(0, 0), self.rounding.rule)

    def problem(self) -> Paragraph:
        annuity = "a" if self.is_present else "s"
        shifted = "`adue = 1+a(n-1)`" if self.is_present else "`sdue = s(n+1)-1`"
        lead = (
            f"In advance, {shifted}. So with the term moved by one, and for" if self.due else "For"
        )
        givens = self._working().givens({name: self.known[name] for name in "nk"})
        words = f"{lead} payments of 1, the hand methods seek the rate at which `{annuity} = k`"
        return Paragraph((*prose(words), ", where ", *givens, "."))

    def by_correction(self) -> Iterator[Block]:
        """Yield the working for the formulas of De Morgan, McLauchlan, Barrett and Jones.

        One table has the parts that they share, and another has each formula with the parts put in.
        """
        working, trial = self._working(), number(self.trial)
        if not self.is_present or self._value("a(n,j)", trial) is None:
            return
        names = {**self.known, "j": trial}
        parts = {x: lowered(tree(source), names) for x, (_, source) in _PARTS.items()}
        names |= parts
        rows: list[Row] = []
        for letter, (title, source) in _PARTS.items():
            formula = tree(_SHORTER.get(letter, source))
            shown = [tree(source), formula] if letter == "A" else [tree(source)]
            cells = _worked(*shown, numbers=working.numbers(formula, names))
            rows.append(((title,), *cells, written(bare(working.figure(parts[letter])))))
        yield Paragraph(
            prose(
                f"Four formulas correct the table’s rate `j = {percent_text(self.trial)}`. They are"
                " made of these parts, where `v(j) = 1/(1+j)`."
            )
        )
        yield text_table(_columns("Part", "Value"), rows)
        yield self._table(
            [
                (x, _NAMES[x.method], working.numbers(tree(_FROM_PARTS[x.method]), names))
                for x in self.of(*CORRECTIONS)
            ]
        )

    def by_iteration(self) -> Iterator[Block]:
        """Yield the working for interpolation, the starting value, and the first step of each
        iteration.
        """
        working, rows = self._working(), []
        for x in self.estimates:
            if x.method not in CORRECTIONS and x.step <= 1:
                formula = tree(self.formulas[x.method])
                numbers = (
                    working.numbers(formula, {**self.known, "j": x.trial}) if x.trial else None
                )
                rows.append((x, _NAMES[x.method], numbers))
        tabulated = [(inline(x.symbol, x.value),) for x in working.steps.values()]
        words = (
            "Interpolation draws a straight line between the table’s rates `j` and `h`. The last two"
            " methods improve a guess `j`, and each result is put back in for it; the first step is"
            " shown."
        )
        values = (" They use ", *joined(", ", tabulated), ".") if tabulated else ()
        yield Paragraph((*prose(words), *values))
        yield self._table(rows)

    def _table(self, worked: Sequence[tuple[Estimate, str, Node | None]]) -> Table:
        rows = [
            (
                self._label(x.method, name),
                *_worked(tree(self.formulas[x.method]), numbers=numbers),
                NO_VALUE if x.value is None else str(round_value(x.value, self.rounding)),
            )
            for x, name, numbers in worked
        ]
        return text_table(_columns("Method", "Rate"), rows)

    def compared(
        self,
        estimates: Sequence[Estimate],
        columns: Mapping[str, Sequence[str | Text]],
        note: str,
    ) -> Table:
        """Return a table with a row for each estimate, under its method's name, and the given
        columns of figures.
        """
        names = [self._label(x.method, x.name) for x in estimates]
        rows = list(zip(names, *columns.values(), strict=True))
        return text_table([stub_column("Method"), *map(number_column, columns)], rows, notes=[note])


def _table_rates(
    root: Root, spacing: Fraction, trial: Fraction | None
) -> tuple[Fraction, Fraction]:
    """Return two rates of a table that lie on either side of the root: the trial rate, and the
    nearest one beyond.

    With no `trial`, the first is the table's rate nearest to the root.
    """
    origin = trial or Fraction(0)

    def steps(rule: str) -> int:
        return root.rounded(
            Rounding(0, rule), lambda x: (x - origin) / spacing, lambda x: origin + x * spacing
        ).units

    if trial is not None:
        return trial, trial + spacing * (steps("up") or 1)
    nearest = spacing * steps("half-up")
    return nearest, nearest + (spacing if root.side_of(number(nearest)) >= 0 else -spacing)


def _columns(stub: str, result: str) -> list[Column]:
    formulas = [text_column("Formula"), text_column("With the numbers")]
    return [stub_column(stub), *formulas, number_column(result)]


def _worked(*formula: Node, numbers: Node | None) -> tuple[Text, Text]:
    return _cell(*formula), _cell(numbers) if numbers else ()


def _cell(*sides: Node) -> Text:
    """Return a table's cell that holds an equation, with spaces at which a narrow column can break
    it.
    """
    formula = equated(*sides)
    source = re.sub(r"(?<=[\d)])/(?=\()|\+(?![12]\))|(?<=k\))\*", r" \g<0> ", formula.source)
    return (Math(formula._replace(source=source.replace(", ", ",")), display=True),)
