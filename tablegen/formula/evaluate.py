"""The value of a formula at one rate, term and frequency: the slow path."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeGuard

from tablegen.arithmetic.exact import Exact, exact_text, percent_text
from tablegen.arithmetic.expression import Expr, substitute, variable
from tablegen.arithmetic.point.resolve import Resolver
from tablegen.arithmetic.point.value import value_at
from tablegen.arithmetic.rounding import Rounded, Rounding, round_value
from tablegen.errors import NoValueError, TablegenError, quoted
from tablegen.formula.lower import (
    AXES,
    EFFECTIVE,
    ELEMENTARY,
    RateKind,
    bare_rate_problem,
    lower,
)
from tablegen.formula.parse import Formula, Node, parse
from tablegen.interest import FUNCTIONS
from tablegen.interest.rate import Rate

Number = str | int | float | Decimal | Fraction
_OPTIONS = {"i": "a rate: give --rate", "n": "a term: give --n", "m": "a frequency: give --m"}


class Percent(Fraction):
    """A variable's value that was given as a percentage, and so is printed as one."""

    __slots__ = ()


def label(axis: str, value: Exact) -> str:
    return percent_text(value) if axis == "i" or isinstance(value, Percent) else exact_text(value)


def dimensions(names: Collection[str]) -> tuple[str, ...]:
    """i, n and m, whether they are used or not, and then the user's variables."""
    return (*AXES, *(name for name in names if name not in AXES))


def lower_with(formula: Formula, kind: RateKind, variables: Collection[str]) -> Expr:
    """`lower`, with the user's variables. An error that more of them would mend says so."""
    try:
        return _lowered(formula, kind, variables)
    except TablegenError as error:
        wanted = sorted(set(_free_names(formula.tree)) - {*AXES, "inf", *variables})
        try:
            used = _lowered(formula, kind, [*variables, *wanted]).names
        except TablegenError:
            raise error from None
        options = " ".join(f"--with {name}=..." for name in wanted if name in used)
        problem, _, spot = str(error).partition("\n")
        cure = f"For a variable of your own, add {options} (in a book file, the key `with`)."
        stop = "" if problem.endswith(("?", ".")) else "."
        raise TablegenError(f"{problem}{stop} {cure}\n{spot}") from None


def _free_names(node: Node) -> Iterator[str]:
    if node.text in FUNCTIONS:
        function = FUNCTIONS[node.text]
        kinds = function.parameters.items()
        yield from (k for k, kind in kinds if kind in (Expr, Rate) and k not in function.optional)
    elif node.kind == "name" and node.text not in ELEMENTARY:
        yield node.text
    for child in node.children:
        yield from _free_names(child)


def _lowered(formula: Formula, kind: RateKind, variables: Collection[str]) -> Expr:
    return lower(formula, kind, {name: variable(name) for name in variables if name not in AXES})


def as_text(value: object) -> str:
    """A number from Python or numpy as formula text.

    A float means the shortest decimal that gives it back at its own width.
    """
    if isinstance(value, str):
        return value
    if isinstance(value, Fraction) or (isinstance(value, int) and not isinstance(value, bool)):
        return exact_text(value)
    kind = getattr(getattr(value, "dtype", None), "kind", None)
    if isinstance(value, float):
        text = float.__repr__(value)  # numpy's own follows its print options.
    elif isinstance(value, Decimal):
        text = str(value).replace("Infinity", "inf")
    elif kind in ("i", "u", "f") and getattr(value, "ndim", None) == 0:
        import numpy as np

        scalar: Any = np.asarray(value)[()]
        text = np.format_float_positional(scalar, trim="0") if kind == "f" else str(scalar)
    else:
        raise TablegenError(
            f"{quoted(value)} is not a number; pass a str, int, Decimal or Fraction"
        )
    if "nan" in text.lower():
        raise TablegenError("a number is missing (it is NaN); give its value")
    return text


def optional_text(value: Number | None) -> str | None:
    """Return `as_text` of a number, or None for None."""
    return None if value is None else as_text(value)


def is_collection(value: object) -> TypeGuard[Iterable[Any]]:
    """Whether it holds several values: text and an array of no dimensions are one value."""
    single = isinstance(value, str | bytes | bytearray) or getattr(value, "ndim", 1) == 0
    return isinstance(value, Iterable) and not single


def as_texts(values: object) -> list[str]:
    """One number or a collection of them as text. A mapping gives its values."""
    if not is_collection(values):
        return [as_text(values)]
    if getattr(values, "ndim", 1) != 1:
        raise TablegenError("a table was given where a list is needed; pass one of its columns")
    # Going through a pandas Series itself would widen its short floats.
    items = values.values() if isinstance(values, Mapping) else getattr(values, "array", values)
    return [as_text(item) for item in items]


def round_cell(expr: Expr, cell: Mapping[str, Exact], rounding: Rounding) -> Rounded:
    return round_value(value_at(expr, cell, limit_in="i"), rounding)


def describe_cell(cell: Mapping[str, Exact]) -> str:
    names = [name for name in dimensions(cell) if name in cell]
    return ", ".join(f"{name} = {label(name, cell[name])}" for name in names)


def require_closed(formula: Formula, expr: Expr, options: bool = True) -> None:
    """Refuse a formula that still needs a rate, a term or a frequency."""
    for name in AXES:
        if name in expr.names:
            cure = f"{_OPTIONS[name]}, or write" if options else f"a value for {name}: write"
            raise TablegenError(
                f"{quoted(formula.source)} needs {cure} the arguments out, as in a_m(10, 5%, 12)"
            )


def evaluate(
    source: str,
    rounding: Rounding,
    cell: Mapping[str, Exact] | None = None,
    kind: RateKind = EFFECTIVE,
) -> Rounded:
    cell = cell or {}
    formula = parse(source)
    expr = lower_with(formula, kind, cell)
    require_closed(formula, substitute(expr, cell))
    try:
        return round_cell(expr, cell, rounding)
    except NoValueError as reason:
        raise reason.about(source) from None


def constant(source: str, is_rate: bool = False, may_be_infinite: bool = False) -> Expr:
    """A number given as a formula, such as 6%/12, kept exact."""
    formula = parse(source)
    expr = lower(formula)
    require_closed(formula, expr, options=False)
    if is_rate and formula.tree.kind == "number" and "%" not in source and expr.value >= 1:
        raise TablegenError(bare_rate_problem(source.strip(), expr.value))
    try:
        return Resolver().resolve(expr) if may_be_infinite else value_at(expr)
    except NoValueError as reason:
        raise reason.about(source) from None
