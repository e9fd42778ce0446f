"""The value of a formula, at one point or row by row."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, Literal, overload

from tablegen import libraries
from tablegen.api import hints
from tablegen.api.arguments import public


@overload
def evaluate(
    formula: hints.Number,
    *,
    rate: hints.Number | None = ...,
    n: hints.Number | None = ...,
    m: hints.Number | None = ...,
    variables: Mapping[str, hints.Number] | None = ...,
    rate_kind: str = ...,
    places: int | None = ...,
    digits: int | None = ...,
    rounding: hints.RoundingRule = ...,
    show_work: Literal[False] = ...,
    title: str | None = ...,
) -> hints.Decimal: ...


@overload
def evaluate(
    formula: hints.Number,
    *,
    rate: hints.Number | None = ...,
    n: hints.Number | None = ...,
    m: hints.Number | None = ...,
    variables: Mapping[str, hints.Number] | None = ...,
    rate_kind: str = ...,
    places: int | None = ...,
    digits: int | None = ...,
    rounding: hints.RoundingRule = ...,
    show_work: Literal[True],
    title: str | None = ...,
) -> hints.WorkedValue: ...


@overload
def evaluate(
    formula: hints.Number,
    *,
    rate: hints.Number | None = ...,
    n: hints.Number | None = ...,
    m: hints.Number | None = ...,
    variables: Mapping[str, hints.Number] | None = ...,
    rate_kind: str = ...,
    places: int | None = ...,
    digits: int | None = ...,
    rounding: hints.RoundingRule = ...,
    show_work: bool,
    title: str | None = ...,
) -> hints.Decimal | hints.WorkedValue: ...


@overload
def evaluate(
    formula: hints.Number,
    *,
    rate: hints.Number | Iterable[Any] | None = ...,
    n: hints.Number | Iterable[Any] | None = ...,
    m: hints.Number | Iterable[Any] | None = ...,
    variables: Mapping[str, hints.Number | Iterable[Any]] | None = ...,
    rate_kind: str = ...,
    places: int | None = ...,
    digits: int | None = ...,
    rounding: hints.RoundingRule = ...,
    show_work: Literal[False] = ...,
    title: str | None = ...,
) -> libraries.Series: ...


@public
def evaluate(
    formula: hints.Number,
    *,
    rate: hints.Number | Iterable[Any] | None = None,
    n: hints.Number | Iterable[Any] | None = None,
    m: hints.Number | Iterable[Any] | None = None,
    variables: Mapping[str, hints.Number | Iterable[Any]] | None = None,
    rate_kind: str = "effective",
    places: int | None = None,
    digits: int | None = None,
    rounding: hints.RoundingRule = "half-up",
    show_work: bool = False,
    title: str | None = None,
) -> hints.Decimal | libraries.Series | hints.WorkedValue:
    """Return the exact value of a formula, rounded once.

    Parameters
    ----------
    formula : str or number
        Such as "500*a(10, 6%)". `tablegen list` names the functions.
    rate : number or column, optional
        The value of i, such as "6%" or 0.06. A column is a Series, an array, a list or a mapping.
        Columns are taken row by row.
    n : number or column, optional
        The term, in the periods for which the rate is quoted. It may be "inf".
    m : number or column, optional
        The number of payments in a period.
    variables : mapping, optional
        Your own names, each with a number or a column, such as {"g": "2%"}.
    rate_kind : str, default "effective"
        How `rate` is quoted: "effective", "nominal:M", "discount", "discount:M" or "force".
    places : int, optional
        Decimal places; 6 unless this or `digits` is set.
    digits : int, optional
        Significant digits, instead of `places`.
    rounding : {"half-up", "half-even", "down", "up"}, default "half-up"
        The rounding rule.
    show_work : bool, default False
        Return a worked answer, with each formula and the numbers put in.
    title : str, optional
        The worked answer's title.

    Returns
    -------
    Decimal, pandas.Series or WorkedValue
        A Decimal. If any input is a column, a Series of Decimal with the same index, and None where
        an input is missing or there is no value. With `show_work`, a WorkedValue.

    Raises
    ------
    TablegenError
        If an argument cannot be used, or the formula has no value.

    Examples
    --------
    >>> import tablegen
    >>> tablegen.evaluate("500*a", rate="6%", n=10, places=2)
    Decimal('3680.04')
    >>> tablegen.evaluate("v^n", rate="25%", n=[1, 2], places=2).tolist()
    [Decimal('0.80'), Decimal('0.64')]
    """
    from tablegen.solving.value_question import ValueQuestion

    return ValueQuestion.of(locals()).ask()
