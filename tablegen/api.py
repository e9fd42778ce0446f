"""The Python functions, which the commands call too. Each imports only what it needs.

A number may be a str, int, Decimal or Fraction; a float means its shortest decimal. Bad input raises
TablegenError.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from tablegen.errors import TablegenError, ordinary_errors

if TYPE_CHECKING:
    from collections.abc import Sequence
    from decimal import Decimal
    from os import PathLike
    from pathlib import Path

    from tablegen.accuracy.audit import Audit
    from tablegen.errata.errata import Errata
    from tablegen.formula.evaluate import Number
    from tablegen.solving.solution import Solution
    from tablegen.tables.axes import Values
    from tablegen.tables.frame import InterestTable


def _text(value: Number | None) -> str | None:
    from tablegen.formula.evaluate import as_text

    return None if value is None else as_text(value)


def _several(formulas: str | Sequence[str]) -> list[str]:
    return [formulas] if isinstance(formulas, str) else list(formulas)


@ordinary_errors()
def evaluate(
    formula: Number,
    *,
    rate: Number | None = None,
    n: Number | None = None,
    m: Number | None = None,
    rate_kind: str = "effective",
    places: int | None = None,
    digits: int | None = None,
    rounding: str = "half-up",
) -> Decimal:
    """The value of a formula, to 6 places unless `places` or `digits` is set."""
    from tablegen.arithmetic.rounding import Rounding
    from tablegen.formula.evaluate import as_text, evaluate
    from tablegen.tables.axes import read_rate_kind, read_value

    given = {"i": rate, "n": n, "m": m}
    cell = {axis: read_value(axis, as_text(x)) for axis, x in given.items() if x is not None}
    rule = Rounding.requested(places, digits, rounding)
    return evaluate(as_text(formula), rule, cell, read_rate_kind(rate_kind)).decimal()


@ordinary_errors()
def table(
    *formulas: str | Sequence[str],
    rates: Values | None = None,
    terms: Values | None = None,
    m: Values | None = None,
    rate_kind: str = "effective",
    layout: str | None = None,
    places: int | None = None,
    digits: int | None = None,
    rounding: str = "half-up",
) -> InterestTable:
    """Formulas over a grid. Each axis is a number, a list, or text such as "1%..10%:0.5%"."""
    from tablegen.arithmetic.rounding import Rounding
    from tablegen.tables.frame import InterestTable, requested

    sources = [source for item in formulas for source in _several(item)]
    rule = Rounding.requested(places, digits, rounding)
    given = {"i": rates, "n": terms, "m": m}
    return InterestTable(*requested(sources, given, rate_kind, layout, rule))


@ordinary_errors()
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
    between: Sequence[Number] | None = None,
    places: int | None = None,
    digits: int | None = None,
    rounding: str = "half-up",
) -> Solution:
    """Solve for "rate", "term", "payment", "pv" or "fv", with a spreadsheet's signs; or solve an
    "equation" for x, `between` two numbers."""
    from tablegen.arithmetic.rounding import Rounding
    from tablegen.formula.evaluate import as_text
    from tablegen.solving.equation import solve_equation
    from tablegen.solving.problem import solve_level

    rule = Rounding.requested(places, digits, rounding)
    given = {"n": n, "rate": rate, "payment": payment, "pv": pv, "fv": fv}
    if unknown == "equation":
        if equation is None or between is None:
            raise TablegenError('give an equation and a range: "a(20, x) = 16" --between 1% 10%')
        if due or show_work or any(x is not None for x in (m, *given.values())):
            raise TablegenError("an equation takes only --between; write the other figures into it")
        return solve_equation(equation, [as_text(end) for end in between], rule)
    if equation is not None or between is not None:
        raise TablegenError("an equation and --between go with `solve equation` only; remove them")
    texts = {name: _text(value) for name, value in given.items()}
    return solve_level(
        unknown, texts, due, rule, _text(m), _text(table_step if show_work else None)
    )


@ordinary_errors()
def audit(
    *names: str,
    exact: str | None = None,
    approx: str | Sequence[str] = (),
    rates: Values | None = None,
    terms: Values | None = None,
    m: Values | None = None,
    tolerance: Number | None = None,
    amount: Number | None = None,
    places: int | None = None,
    digits: int | None = None,
    rounding: str = "half-up",
) -> Audit:
    """The errors of named approximations, or of `approx` against `exact`."""
    from tablegen.accuracy.audit import Audit
    from tablegen.accuracy.catalogue import chosen
    from tablegen.arithmetic.rounding import Rounding

    rule = Rounding.requested(places, digits, rounding)
    return Audit(
        chosen(names, exact, _several(approx)),
        {"i": rates, "n": terms, "m": m},
        None if places is None and digits is None else rule,
        rounding,
        _text(tolerance),
        _text(amount),
    )


@ordinary_errors()
def check(
    file: str | PathLike[str],
    *,
    formula: str | Sequence[str] = (),
    rate: Number | None = None,
    decimal_mark: str | None = None,
) -> Errata:
    """The wrong cells of the table in a file."""
    from pathlib import Path

    from tablegen.errata.checking import check_file

    return check_file(Path(file), _several(formula), _text(rate), decimal_mark)


@ordinary_errors()
def build(
    *books: str | PathLike[str],
    output: str | PathLike[str] = "output",
    templates: str | PathLike[str] | None = None,
) -> Path:
    """Build presets or book files, or all six presets. Returns the path of the front page."""
    import warnings
    from pathlib import Path

    from tablegen.building import build_site

    names = [book if isinstance(book, str) else Path(book) for book in books]
    build_site(names, Path(output), None if templates is None else Path(templates), warnings.warn)
    return Path(output) / "index.html"
