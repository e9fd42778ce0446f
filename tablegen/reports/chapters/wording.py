"""How the report writes its numbers and formulas."""

import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from tablegen.arithmetic.exact import Exact
from tablegen.arithmetic.expression import Expr
from tablegen.auditing.grid_extremes import Extreme, figure, sampled
from tablegen.document import Math, Paragraph, Text, math, prose
from tablegen.formula.lower import lower
from tablegen.formula.parse import Formula, Node, parse

_TINY = re.compile(r"(?<![\w.`])-?0\.0000+[1-9][0-9]*%?")

# The hand methods are written out once, with numbers, and are cited by those elsewhere.
NUMBERS = {
    "de_morgan": 1,
    "mclauchlan": 2,
    "barrett": 3,
    "newton_step": 3,
    "jones": 4,
    "interpolated_rate": 5,
    "starting_rate": 6,
    "fixed_point_step": 7,
}
_METHODS = {
    "de_morgan": "De Morgan",
    "mclauchlan": "McLauchlan",
    "barrett": "Barrett",
    "newton_step": "Newton’s step",
    "jones": "Jones",
    "interpolated_rate": "interpolation",
    "starting_rate": "the starting value",
    "fixed_point_step": "a fixed-point step",
}
_WRITTEN_OUT = {
    "s_discounted(6, 10%)": "(1+6*10%)*sum(1/(1+10%*t), t, 1, 6)",
    "s_accumulated(6, 10%)": "sum(1+10%*t, t, 0, 5)",
    "sbar(20, force(x)) = 3*sbar(10, force(x))": "(exp(20*x)-1)/x = 3*(exp(10*x)-1)/x",
}


def _scientific(text: str) -> str:
    number = text.rstrip("%")
    return f"{Decimal(number):e}{text[len(number) :]}"


def said(text: str) -> Text:
    """Our words, with a power of ten in place of a row of zeros, and real minus signs."""
    parts = text.split("`")
    parts[::2] = [_TINY.sub(lambda x: f"`{_scientific(x[0])}`", part) for part in parts[::2]]
    spans = prose("`".join(parts))
    return tuple(re.sub(r"(?<![\w)])-(?=\d)", "−", x) if isinstance(x, str) else x for x in spans)


def paragraph(text: str) -> Paragraph:
    return Paragraph(said(text))


def column_of(figures: Sequence[str]) -> list[str | Text]:
    """If one needs a power of ten, all have one, so that they can be compared at a glance."""
    if not any(_TINY.fullmatch(text) for text in figures):
        return list(figures)
    return [(math(_scientific(x)),) if x.strip("-0.%") else (x,) for x in figures]


def found(extreme: Extreme | None) -> Expr:
    if extreme is None:
        raise ValueError("an error that the report quotes was not found")
    return extreme.value


def size(value: Expr, digits: int = 2) -> str:
    return figure(value, digits).lstrip("-")


def working(formula: Formula) -> Text:
    """The formula itself, or for a hand method, its name, its number and its last argument."""
    named = formula.tree.kind == "relation" and formula.tree.children[0].kind == "name"
    call: Node = formula.tree.children[1] if named else formula.tree
    if call.text not in NUMBERS:
        return (math(_WRITTEN_OUT.get(formula.source, formula.source), display=True),)
    name: Text = (Math(Formula("", formula.tree.children[0])), ", by ") if named else ()
    words: Text = (*name, f"{_METHODS[call.text]}, formula ({NUMBERS[call.text]})")
    if call.text == "starting_rate":
        return words
    start = call.children[2]
    source = re.split(r"[,)]", formula.source[start.at :])[0]
    return (*words, ", from ", Math(Formula(source, start)))


def curve(source: str, **axes: Sequence[Exact]) -> tuple[float, ...]:
    """For a chart: a formula's values along the one axis that has several."""
    return tuple(sampled(lower(parse(source)), axes).ravel().tolist())


def percents(rates: Sequence[Fraction]) -> tuple[float, ...]:
    return tuple(float(100 * rate) for rate in rates)
