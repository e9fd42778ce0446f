"""Formulas over a grid."""

from __future__ import annotations

from collections.abc import Sequence

from tablegen.api import hints
from tablegen.api.arguments import public


@public
def table(
    *sources: str | Sequence[str],
    rates: hints.Values | None = None,
    terms: hints.Values | None = None,
    m: hints.Values | None = None,
    variables: hints.Variables | None = None,
    rate_kind: str = "effective",
    layout: hints.LayoutName | None = None,
    down: str | None = None,
    across: str | Sequence[str] | None = None,
    places: int | None = None,
    digits: int | None = None,
    rounding: hints.RoundingRule = "half-up",
    title: str | None = "",
    label: str | Sequence[str] = (),
    constants: str | Sequence[str] = (),
    note: str | Sequence[str] = (),
    term_label: str | None = None,
    formulas: bool = True,
    language: str = "en",
    decimal_mark: hints.DecimalMark | None = None,
    grouping: hints.Grouping = "",
    paper: str = "a4",
    landscape: bool = False,
    live: bool = False,
    for_pages: bool = False,
) -> hints.InterestTable:
    """Work out formulas over a grid of rates, terms and your own variables.

    Parameters
    ----------
    *sources : str or list of str
        The formulas, such as "a" or "1000/a(12*n, i/12)".
    rates : number, list or str, optional
        The values of i, such as "1%..10%:0.5%". Unless set, 1% to 10%.
    terms : number, list or str, optional
        The values of n, such as "1..50, inf". Unless set, 1 to 30.
    m : number, list or str, optional
        The numbers of payments in a period. Unless set, 1, 2, 4 and 12.
    variables : mapping, optional
        Your own axes, such as {"g": "0%..5%"}.
    rate_kind : str, default "effective"
        How the rates are quoted: "effective", "nominal:M", "discount", "discount:M" or "force".
    layout : {"by-rate", "by-formula", "long"}, optional
        A table for each rate, a table for each formula, or a cell a row.
    down : str, optional
        What goes down: "i", "n", "m", a variable or "formula".
    across : str or list of str, optional
        What goes across: one axis, or one and "formula". The others give a table each.
    places : int, optional
        Decimal places; 6 unless this or `digits` is set.
    digits : int, optional
        Significant digits, instead of `places`.
    rounding : {"half-up", "half-even", "down", "up"}, default "half-up"
        The rounding rule.
    title : str, optional
        Your title, over the tables.
    label : str or list of str, optional
        A name for each formula, in order, with "" for one that has none.
    constants : str or list of str, optional
        Formulas for a panel beside each table, such as "d, delta".
    note : str or list of str, optional
        Your own words under each table, such as its source.
    term_label : str, optional
        What the terms count, such as "Years". It stands over them.
    formulas : bool, default True
        With False, readers see labels or meanings, and no formula.
    language : str, default "en"
        "en", "de", "es" or "fr", which a region may follow, as in "es-MX".
    decimal_mark : {".", ","}, optional
        The language's own unless set.
    grouping : {"", " ", ",", ".", "'"}, default ""
        The sign between thousands.
    paper : str, default "a4"
        An ISO size, "letter", "legal", or a size such as "85x55mm".
    landscape : bool, default False
        Turn the paper sideways.
    live : bool, default False
        Save a workbook with formulas that follow a changed rate or term.
    for_pages : bool, default False
        Refuse a table that is too large to typeset before it is computed.

    Returns
    -------
    InterestTable
        It prints as text, and has `save`, `to_frame` and `plot`.

    Raises
    ------
    TablegenError
        If an argument cannot be used, or the table is over the limit of size.

    Examples
    --------
    >>> import tablegen
    >>> print(tablegen.table("v^n", rates="25%", terms="1..2", places=2, term_label="Years"))
    i = 25%
    Years
        n   v^n
    -----  ----
        1  0.80
        2  0.64
    <BLANKLINE>
    Exact values, rounded once to 2 decimal places, half-up (ties away from zero).
    """
    from tablegen.tables.question import TableQuestion

    return TableQuestion.of(locals()).ask()
