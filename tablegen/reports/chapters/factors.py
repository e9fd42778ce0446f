"""The compound factor against the simple one: their largest errors, and the theorems behind them."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

from tablegen.arithmetic.exact import Exact, exact_text
from tablegen.arithmetic.expression import number
from tablegen.arithmetic.rounding import Rounding
from tablegen.auditing.approximation_errors import ApproximationErrors, AuditOptions
from tablegen.auditing.catalogue import catalogue
from tablegen.auditing.grid_extremes import figure
from tablegen.auditing.ranking import rank
from tablegen.auditing.rate_range import RateRange
from tablegen.document import (
    Block,
    Heading,
    LineChart,
    Math,
    Row,
    Strong,
    number_column,
    stub_column,
    text_column,
    text_table,
)
from tablegen.formula.evaluate import constant
from tablegen.reports.chapters.wording import column_of, curve, found, paragraph, percents
from tablegen.reports.statements import Examined

RATES = RateRange(Fraction(0), Fraction(1, 5))
VALUE = 1_000_000
KINDS = ("compound", "simple", "blend")
_FREQUENCIES: dict[Exact, str] = {
    2: "Half-yearly",
    4: "Quarterly",
    12: "Monthly",
    math.inf: "Continuous",
}
_TIMINGS = ("arrear", "advance")
_TOLERANCE = "0.0005"
# By timing and frequency, and then by kind.
Factors = dict[tuple[str, Exact], dict[str, ApproximationErrors]]


def rank_factors() -> Factors:
    options = AuditOptions(RATES, value=number(VALUE))
    return {(timing, m): _by_kind(timing, m, options) for timing in _TIMINGS for m in _FREQUENCIES}


def _safe_up_to() -> dict[str, str]:
    """For monthly payments in arrear."""
    wide = RateRange(Fraction(0), Fraction(2))
    options = AuditOptions(wide, tolerance=constant(_TOLERANCE), rounding=Rounding(4))
    ends = {}
    for kind, errors in _by_kind("arrear", 12, options).items():
        ((_, safety),) = errors.safe
        first = safety.ranges[0]
        if first.low is not None or first.high is None:
            raise ValueError("a safe range that the report quotes was not found")
        ends[kind] = first.high.percent()
    return ends


def _by_kind(timing: str, m: Exact, options: AuditOptions) -> dict[str, ApproximationErrors]:
    ranking = rank(catalogue()[timing], {"i": "10%", "m": exact_text(m)}, options)
    return {x.rival.name.removeprefix(f"{timing}-"): x for x in ranking.rivals}


def _lines(
    name: str, times: int, **axes: Sequence[Exact]
) -> tuple[tuple[str, tuple[float, ...]], ...]:
    """The error of each of a family's rivals, for monthly payments."""
    family = catalogue()[name]
    errors = {
        x.heading: f"{times}*({x.formula.source}-{family.exact.source})" for x in family.rivals
    }
    return tuple((title, curve(error, m=[12], **axes)) for title, error in errors.items())


def errors_by_rate() -> LineChart:
    rates = [Fraction(k, 500) for k in range(1, 101)]
    caption = "The error of each factor for monthly payments. The blend lies along the zero line."
    return LineChart((caption,), percents(rates), _lines("arrear", 1, i=rates))


def _errors_by_term() -> LineChart:
    terms = range(1, 51)
    lines = _lines("annuity", 1000, i=[Fraction(1, 10)], n=terms)
    caption = (
        "The error in the value of 1,000 a year, paid monthly, at 10%. It grows with the value."
    )
    return LineChart((caption,), tuple(map(float, terms)), lines, "term, years")


def compound_against_simple(factors: Factors, theorems: Sequence[Examined]) -> Iterator[Block]:
    yield paragraph(
        "Tables give the value of 1 paid once a year. If it is paid in `m` parts, that value is"
        " multiplied by `i/i_m` for payments in arrear, and by `d/d_m` for payments in advance. The"
        " shortcuts treat the year’s payments as one, made at their average date, and move it by"
        " compound or by simple interest. Their errors have opposite signs and stand near 1 to 2,"
        " so a blend of two parts compound to one part simple cancels nearly all of both."
    )
    rivals = [catalogue()[timing].rivals for timing in _TIMINGS]
    rows: list[Row] = [
        ((x.heading,), (Math(x.formula, display=True),), (Math(y.formula, display=True),))
        for x, y in list(zip(*rivals, strict=True))[:2]
    ]
    heads = [stub_column("Shortcut"), text_column("For `i/i_m`"), text_column("For `d/d_m`")]
    yield text_table(heads, rows)
    names = [
        (f"{_FREQUENCIES[m]}, {'from' if m == math.inf else 'in'} {timing}",)
        for timing, m in factors
    ]
    errors = [
        column_of([figure(found(x[kind].greatest(relative=False))) for x in factors.values()])
        for kind in KINDS
    ]
    safe = _safe_up_to()
    yield text_table(
        [stub_column("Payments"), *(number_column(kind.title()) for kind in KINDS)],
        list(zip(names, *errors, strict=True)),
        (f"The largest error at any rate {RATES}",),
        ("Each is proved for the whole range, and not only at the rates of a grid.",),
    )
    yield paragraph(
        f"For monthly payments in arrear, the simple factor is within {_TOLERANCE}, half a unit of the"
        f" third place, at every rate from 0% up to {safe['simple']}. The compound factor lasts to"
        f" {safe['compound']}, and the blend to {safe['blend']}. These ends are rounded down,"
        " so that each is safe."
    )
    yield _errors_by_term()
    yield from _theorems([x for x in theorems if "=" not in x.statement.tree.marks])


def _theorems(theorems: Sequence[Examined]) -> Iterator[Block]:
    proved = sum(x.verdict == "proved" for x in theorems)
    count = f"All {proved}" if proved == len(theorems) else f"{proved} of the {len(theorems)}"
    (rates,) = {x.proof.rates for x in theorems if x.proof}
    yield Heading(("The exact value lies between them",))
    yield paragraph(
        "Georgakis shows that the compound factor is never too high and the simple one never too"
        f" low, among other inequalities. {count} chains below are proved for every rate {rates};"
        " higher rates were not examined. A chain with `m` in it is proved for every whole `m` from 2,"
        " however large, and one with a term in it for any term above 0. The chain for `Ia_m` is for"
        " whole terms only: it is false at `n = 2.5`. Theorems 1 and 2 also say that each sequence"
        " tends to its continuous value. That follows from Theorem 3, whose bounds shrink with `1/m`."
    )
    rows: list[Row] = [
        (
            (x.source,),
            (x.verdict if x.holds else Strong(x.verdict),),
            ((x.proof and x.proof.terms) or "",),
            ((x.proof and x.proof.m) or "",),
            (Math(x.statement, display=True),),
        )
        for x in theorems
    ]
    heads = map(text_column, ("Result", "Terms", "`m`", "Statement"))
    yield text_table([stub_column("Source"), *heads], rows)
