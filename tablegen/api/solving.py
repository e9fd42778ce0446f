"""Unknown rates, terms and sums."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from tablegen.api import hints
from tablegen.api.arguments import public


@public
def solve(
    unknown: str,
    equation: str | None = None,
    *,
    n: hints.Number | None = None,
    rate: hints.Number | None = None,
    payment: hints.Number | None = None,
    pv: hints.Number | None = None,
    fv: hints.Number | None = None,
    due: bool = False,
    m: hints.Number | None = None,
    show_work: bool = False,
    table_step: hints.Number = "0.5%",
    trial_rate: hints.Number | None = None,
    between: Sequence[hints.Number] | None = None,
    flows: object = None,
    dates: hints.DateOrder | None = None,
    columns: str | Mapping[str, str] | None = None,
    sheet: str | None = None,
    range: str | None = None,
    years: hints.Number | None = None,
    per_year: hints.Number | None = None,
    rate_kind: str | None = None,
    then: str | Sequence[str] = (),
    places: int | None = None,
    digits: int | None = None,
    rounding: hints.RoundingRule = "half-up",
    title: str | None = None,
) -> hints.Solution:
    """Solve for a rate, a term or a sum, or find the roots of an equation.

    Signs are a spreadsheet's: money received is positive, and money paid out is negative. A sum
    that is left out is 0, and each number may be a formula, such as "6%/12".

    Parameters
    ----------
    unknown : str
        "rate", "term", "payment", "pv", "fv" or "equation". Flows give a rate, a pv or an fv.
    equation : str, optional
        "LEFT = RIGHT", with x for the unknown.
    n : number, optional
        The number of payments.
    rate : number, optional
        The rate for one period, or with `per_year` for a year.
    payment : number, optional
        The level payment.
    pv : number, optional
        The sum at the start.
    fv : number, optional
        The sum at the end.
    due : bool, default False
        Payments fall at the start of each period.
    m : number, optional
        Periods a year. A rate that is found is also given as a nominal and an effective yearly one.
    show_work : bool, default False
        Add the working; for the rate of level payments, by each hand method.
    table_step : number, default "0.5%"
        The step between the rates of the table that the hand methods use.
    trial_rate : number, optional
        The rate from which the hand methods start, instead of the table's nearest.
    between : pair of numbers, optional
        The range of x, for an equation.
    flows : path, sequence, mapping, Series or DataFrame, optional
        Uneven payments: a file, amounts a period apart, or times or dates with their amounts.
    dates : {"day-first", "month-first", "year-first"}, optional
        The order of a date's parts, where the flows leave it open.
    columns : str or mapping, optional
        The columns of the flows by letter or head, as in {"time": "A", "amount": "B+C"}. The roles
        are "time", "amount", "in" and "out".
    sheet : str, optional
        The workbook's sheet that holds the flows.
    range : str, optional
        The cells that hold them, such as "B9:C40".
    years : number, optional
        The term in years, instead of `n`. With payments it needs `per_year`.
    per_year : number, optional
        Payments a year. Rates are then yearly ones.
    rate_kind : str, optional
        How a yearly rate is quoted: "nominal:M", "effective", "discount" or "force". Unless set, it
        is nominal and convertible at each payment.
    then : str or list of str, optional
        Formulas to evaluate at each exact solution, which they call x.
    places : int, optional
        Decimal places; 6 unless this or `digits` is set.
    digits : int, optional
        Significant digits, instead of `places`.
    rounding : {"half-up", "half-even", "down", "up"}, default "half-up"
        The rounding rule.
    title : str, optional
        The document's title.

    Returns
    -------
    Solution
        Its `solutions` are empty if there is none, and its `notes` say why.

    Raises
    ------
    TablegenError
        If an argument cannot be used, or the arguments do not make one problem.

    Examples
    --------
    >>> import tablegen
    >>> found = tablegen.solve("rate", n=12, pv=-1000, payment=100, then="100*a(20, x)", digits=6)
    >>> found.solutions, found.then
    ([Decimal('0.0292285')], {'100*a(20, x)': [Decimal('1498.41')]})
    """
    from tablegen.solving.question import SolveQuestion

    return SolveQuestion.of(locals()).ask()
