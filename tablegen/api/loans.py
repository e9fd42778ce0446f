"""Schedules of loans and funds."""

from __future__ import annotations

from tablegen.api import hints
from tablegen.api.arguments import public


@public
def schedule(
    *,
    amount: hints.Number | None = None,
    rate: hints.Number,
    n: hints.Number | None = None,
    years: hints.Number | None = None,
    per_year: hints.Number | None = None,
    rate_kind: str | None = None,
    payment: hints.Number | None = None,
    payment_rounding: hints.RoundingRule | None = None,
    pay: hints.ByPeriod = (),
    equal_principal: bool = False,
    fv: hints.Number | None = None,
    extra: hints.ByPeriod = (),
    rate_from: hints.ByPeriod = (),
    due: bool = False,
    unrounded: bool = False,
    start: hints.date | str | None = None,
    yearly: bool = False,
    places: int | None = None,
    rounding: hints.RoundingRule = "half-up",
    title: str | None = None,
    currency: str | None = None,
    grouping: hints.Grouping | None = None,
) -> hints.Schedule:
    """Work out the schedule of a loan, or with no `amount` of a fund. Every row adds up.

    Parameters
    ----------
    amount : number, optional
        The sum lent. Leave it out for a fund or savings.
    rate : number
        The rate for one period, or with `per_year` for a year.
    n : number, optional
        The number of payments.
    years : number, optional
        The term in years, instead of `n`. It needs `per_year`.
    per_year : number, optional
        Payments a year.
    rate_kind : str, optional
        How a yearly rate is quoted: "nominal:M", "effective", "discount" or "force". Unless set, it
        is nominal and convertible at each payment.
    payment : number, optional
        The level payment, if it is not to be worked out.
    payment_rounding : {"half-up", "half-even", "down", "up"}, optional
        The rule for a level payment that is worked out; `rounding` unless set.
    pay : str, list or mapping, optional
        Payments of your own in some periods, as in "1..12:interest" or {"1..12": "interest"}. Each
        is a sum, "interest" or "interest+SUM". The level payment is recast after them.
    equal_principal : bool, default False
        Repay equal parts of the loan, with the interest on top.
    fv : number, optional
        The balance at the end: a fund's target, or a loan's balloon, which may be a percentage of
        `amount`.
    extra : number, str, list or mapping, optional
        Paid besides: 100 in every period, or as in {12: 5000} or "1..24:100".
    rate_from : str, list or mapping, optional
        New rates, by their first period, as in {61: "6.5%"}. The level payment is recast.
    due : bool, default False
        Payments fall at the start of each period.
    unrounded : bool, default False
        Carry exact values, as textbooks do, so that a printed row may be out by a unit.
    start : date or str, optional
        The first payment's date. It needs `per_year`.
    yearly : bool, default False
        Give a row for each year, and not for each payment. It needs `per_year`.
    places : int, optional
        Decimal places; 2 unless set.
    rounding : {"half-up", "half-even", "down", "up"}, default "half-up"
        The rule for each period's interest.
    title : str, optional
        The document's title.
    currency : str, optional
        A sign for readers, such as "$" or "CHF".
    grouping : {"", " ", ",", ".", "'"}, optional
        The sign between thousands.

    Returns
    -------
    Schedule
        Its `rows`, `totals` and `notes`.

    Raises
    ------
    TablegenError
        If an argument cannot be used, or the payments never repay the loan.

    Examples
    --------
    >>> import tablegen
    >>> loan = tablegen.schedule(amount=1000, rate="12%", per_year=12, n=3)
    >>> loan.to_frame(floats=True)["payment"].tolist()
    [340.02, 340.02, 340.03]
    """
    from tablegen.loans.question import ScheduleQuestion

    return ScheduleQuestion.of(locals()).ask()
