"""The errors of approximations, and proofs of inequalities."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from tablegen.api import hints
from tablegen.api.arguments import public


@public
def audit(
    *names: str,
    exact: str | None = None,
    approx: str | Sequence[str] = (),
    rates: hints.Values | None = None,
    terms: hints.Values | None = None,
    m: hints.Values | None = None,
    tolerance: hints.Number | None = None,
    amount: hints.Number | None = None,
    between: Sequence[hints.Number] | None = None,
    relative: bool = False,
    value: hints.Number | None = None,
    variables: hints.Variables | None = None,
    places: int | None = None,
    digits: int | None = None,
    rounding: hints.RoundingRule = "half-up",
    fit: str | Sequence[str] | Mapping[str, hints.Number | None] = (),
    title: str | None = None,
    grid: bool = False,
    down: str | None = None,
    across: str | Sequence[str] | None = None,
    label: str | Sequence[str] = (),
) -> hints.Audit:
    """Measure the errors of approximations, and rank them.

    Parameters
    ----------
    *names : str
        Approximations or families from `tablegen list`, or with `exact` your own formulas. With
        none, and no `approx`, the whole catalogue is audited.
    exact : str, optional
        The formula that your own approximations stand in for.
    approx : str or list of str, optional
        Your own approximations.
    rates, terms, m : number, list or str, optional
        The grid, such as "1%..10%:0.5%", in place of the family's own.
    tolerance : number, optional
        Find the rates and terms at which the error is within this size.
    amount : number, optional
        A payment each period, on which to show the error.
    between : pair of numbers, optional
        A range of rates, over the whole of which the verdict is proved. Its lower end may be open,
        as in ("above 0%", "10%").
    relative : bool, default False
        Rank, fit and apply the tolerance by shares of the exact value.
    value : number, optional
        A reserve or other exact value, on which to show the error.
    variables : mapping, optional
        Your own names, each with its values. One that only the approximation uses makes a rival of
        each value.
    places : int, optional
        Decimal places for errors. Unless this or `digits` is set they have 4 significant digits, or
        12 in data.
    digits : int, optional
        Significant digits, instead of `places`.
    rounding : {"half-up", "half-even", "down", "up"}, default "half-up"
        The rounding rule.
    fit : str, list of str or mapping, optional
        Constants to be chosen for the least error, each with any starting value: "K", "K=0.7" or
        {"K": 0.7}.
    title : str, optional
        The document's title.
    grid : bool, default False
        Answer with a table of every error, in place of the memo.
    down, across : str, optional
        The axes that go down and across that table, as in `table`. Either implies `grid`.
    label : str or list of str, optional
        A name in that table for each approximation. It implies `grid`.

    Returns
    -------
    Audit
        It prints as the memo, and has `approximations`, `to_frame()`, `plot()` and `save()`.

    Raises
    ------
    TablegenError
        If an argument cannot be used, or an error has no value anywhere on the grid.

    Examples
    --------
    >>> import tablegen
    >>> audit = tablegen.audit("1+2*i", exact="(1+i)^2", between=("0%", "10%"), places=4)
    >>> audit.approximations[0]["largest"]["error"]
    '-0.0100'
    """
    from tablegen.auditing.questions import AuditQuestion

    return AuditQuestion.of(locals()).ask()


@public
def prove(
    statement: str,
    *,
    between: Sequence[hints.Number],
    terms: hints.Values | None = None,
    m: hints.Values | None = None,
    variables: hints.Variables | None = None,
    title: str | None = None,
) -> hints.Proof:
    """Prove that a chain of inequalities holds at every rate in a range, or refute it.

    Parameters
    ----------
    statement : str
        Formulas joined by <, <=, =, >= or >, such as "d < delta < i".
    between : pair of numbers
        The range of rates. Its lower end may be open, as in ("above 0%", "10%").
    terms : number, list or str, optional
        The values of n; or "any", for every term above 0; or "whole", for every whole term from 1.
        They are "1,2,5,10..50:10" unless set.
    m : number, list or str, optional
        The values of m, or "any" for every whole m from 2. They are "2,4,12" unless set.
    variables : mapping, optional
        Your own names, each with its values.
    title : str, optional
        The document's title.

    Returns
    -------
    Proof
        Its `verdict` is "proved", "refuted" with a `counterexample`, or "undecided" with `gaps`.

    Raises
    ------
    TablegenError
        If the statement, the range or a list cannot be read.

    Examples
    --------
    >>> import tablegen
    >>> tablegen.prove("d < d_m < delta", between=("above 0%", "100%"), m="any").verdict
    'proved'
    """
    from tablegen.auditing.questions import ProofQuestion

    return ProofQuestion.of(locals()).ask()
