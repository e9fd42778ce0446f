"""The errors of approximations, and proofs of inequalities."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from tablegen.api.arguments import public, several
from tablegen.errors import TablegenError
from tablegen.files.arguments import text_argument, texts_argument

if TYPE_CHECKING:
    from collections.abc import Sequence

    from tablegen.auditing.audit import Audit
    from tablegen.auditing.proof_result import Proof
    from tablegen.auditing.rate_range import RateRange
    from tablegen.formula.evaluate import Number
    from tablegen.tables.axes import Values
    from tablegen.tables.variables import Variables


@public
def audit(
    *names: str,
    exact: str | None = None,
    approx: str | Sequence[str] = (),
    rates: Values | None = None,
    terms: Values | None = None,
    m: Values | None = None,
    tolerance: Number | None = None,
    amount: Number | None = None,
    between: Sequence[Number] | None = None,
    relative: bool = False,
    value: Number | None = None,
    variables: Variables | None = None,
    places: int | None = None,
    digits: int | None = None,
    rounding: str = "half-up",
    fit: str | Sequence[str] | Mapping[str, Number | None] = (),
    title: str | None = None,
) -> Audit:
    """The errors of named approximations, or of `approx` against `exact`.

    `fit` names constants in `approx` to be chosen for the least error: "K", "K=0.7" or {"K": 0.7}.
    """
    from tablegen.arithmetic.point.constant import sign
    from tablegen.arithmetic.rounding import Rounding
    from tablegen.auditing.approximation_errors import AuditOptions
    from tablegen.auditing.audit import Audit
    from tablegen.auditing.catalogue import chosen
    from tablegen.auditing.fit import read_starts
    from tablegen.formula.evaluate import as_text
    from tablegen.formula.sums import sum_of_money

    rule = Rounding.requested(places, digits, rounding)
    bound, payment, worth = (
        None if x is None else sum_of_money(as_text(x)) for x in (tolerance, amount, value)
    )
    if bound is not None and sign(bound) <= 0:
        raise TablegenError("the tolerance must be above zero, as in --tolerance 0.0005")
    if isinstance(fit, Mapping):
        fit = [name if x is None else f"{name}={as_text(x)}" for name, x in fit.items()]
    options = AuditOptions(
        between=None if between is None else _rates(between),
        relative=relative,
        tolerance=bound,
        amount=payment,
        value=worth,
        rounding=None if places is None and digits is None else rule,
        rule=rounding,
        fit=read_starts(texts_argument("fit", fit or ())),
    )
    families = chosen(texts_argument("names", names), exact, several(approx))
    return Audit(families, {"i": rates, "n": terms, "m": m}, options, variables).titled(title)


@public
def prove(
    statement: str,
    *,
    between: Sequence[Number],
    terms: Values | None = None,
    m: Values | None = None,
    variables: Variables | None = None,
    title: str | None = None,
) -> Proof:
    """Whether a chain such as "d < delta <= i" holds for every rate `between` two.

    `terms` may be "any", for every term above 0, or "whole", for every whole term from 1.
    """
    from tablegen.auditing.catalogue import DEFAULT_GRID
    from tablegen.auditing.proof import Statement
    from tablegen.auditing.proof_result import Proof
    from tablegen.tables.variables import variable_names

    given = {"n": terms, "m": m}
    grid = {axis: DEFAULT_GRID[axis] if x is None else x for axis, x in given.items()}
    chain = Statement.read(text_argument("statement", statement), variable_names(variables))
    return Proof(chain, _rates(between), grid, variables).titled(title)


def _rates(between: Sequence[Number]) -> RateRange:
    from tablegen.auditing.rate_range import RateRange
    from tablegen.formula.evaluate import as_text

    is_pair = isinstance(between, list | tuple)
    return RateRange.read([as_text(end) for end in between] if is_pair else [])
