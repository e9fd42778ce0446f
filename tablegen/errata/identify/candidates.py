"""The functions that a column may hold, the commonest first."""

import re
from fractions import Fraction
from functools import cache, lru_cache

from tablegen.arithmetic.exact import Exact, exact_text
from tablegen.arithmetic.expression import Expr
from tablegen.errata.layout.titles import ADVANCE, ARREAR, FUTURE, PRESENT
from tablegen.formula.evaluate import lower_with
from tablegen.formula.lower import AXES, RateKind
from tablegen.formula.parse import parse
from tablegen.interest import FUNCTIONS

COMMON = ("v^n", "a", "(1+i)^n", "s", "1/a", "1/s", "adue", "sdue", "1-v^n", "i/i_m", "i/d_m")
_OTHERS = (
    "d/d_m", "d/i_m", "i/delta", "d/delta", "(1+i)^(1/m)", "(a+adue)/2", "(1-i)^n", "v^(n-1/2)",
    "v^(n-1)", "(1+i)^n-1", "1/adue", "1/sdue", "1/a_m", "1/(m*a_m)", "exp(i*n)", "exp(-i*n)",
    "ln(2)/delta", "1+i*n", "a_discounted", "s_discounted", "s_accumulated", "a_accumulated",
    "1/(1+i*n)", "i", "(1+i/m)^m-1", "(1+i/m)^(m*n)", "(1+i/m)^(-m*n)",
    "v^(n/12)", "(1+i)^(n/12)", "adue_m(1)*v^(n/12)", "v^n/i", "a*sqrt(1+i)", "s*sqrt(1+i)",
    "(1+i)^((1-1/m)/2)", "1+i*(1-1/m)/2", "(1-d)^((1-1/m)/2)", "1-d*(1-1/m)/2",
)  # fmt: skip
# What is paid on a loan by the month: in a year, in all, and as interest; and in Canada.
_LOANS = (
    "12/a(12*n, i/12)", "12*n/a(12*n, i/12)", "n/a(n, i/12)", "n/a", "12*n/a(12*n, i/12)-1",
    "12*n*round(1000/a(12*n, i/12), 2)", "1/a(12*n, (1+i/2)^(1/6)-1)", "n/a(n, i/12)-1",
)  # fmt: skip
TOTALS_PAID = frozenset(x for x in _LOANS if re.match(r"(12\*)?n[*/]", x))
# Savings plans and leases, which are paid at the start of each month.
_IN_ADVANCE = ("sdue(12*n, i/12)", "sdue(n, i/12)", "1/adue(n, i/12)")
# The share of a loan for some years that is still owed after n of them, or has been repaid.
_OWED = ("a({years}-n)/a({years})", "a(12*({years}-n), i/12)/a(12*{years}, i/12)")
# Years' purchase at dual rates. A title gives the sinking fund's rate, and the tax.
DUAL_RATE, DUAL_VARIABLES = ("1/(i+1/s(n,j))", "1/(i+1/(s(n,j)*(1-tax)))"), ("j", "tax")
# Where the stub or the heads are sums of money: payments on a loan, and what savings come to.
BY_SUM = (
    "P/a(12*n, i/12)", "P/a(n, i/12)", "P/a", "P*(1+i)^n", "P*v^n", "P*s", "P*sdue", "P*a",
    "P*s(12*n, i/12)", "P*(1+i/12)^(12*n)",
)  # fmt: skip
SUM_VARIABLES = ("P",)
# A nominal rate, with n in conversion periods or in years.
_NOMINAL = (
    "(1+{i})^{n}",
    "(1+{i})^-{n}",
    "a({n}, {i})",
    "s({n}, {i})",
    "1/a({n}, {i})",
    "1/s({n}, {i})",
)
_ANNUITY = re.compile(r"([ID]?)([as])(due)?(_m)?(\([^()]*\))?")
_WORDS_FOR_OTHERS = {
    r"v\^n|P/F|\(1\+i/\w+\)\^\(?-.*": {PRESENT},
    r"F/P|\(1\+i(/\w+)?\)\^(n|\(\w+\*n\))": {FUTURE},
    "P/A": {PRESENT, ARREAR},
    "F/A": {FUTURE, ARREAR},
    "i/i_m": {ARREAR},
    "i/d_m": {ADVANCE},
}


@cache
def uncommon(variables: tuple[str, ...]) -> tuple[str, ...]:
    """Return the formulas to try after the common ones, for a table that has these `variables`
    besides i, n and m."""
    known = [name for name, x in FUNCTIONS.items() if set(x.parameters) <= {*AXES, *variables}]
    nominal = [
        form.format(i=f"i/{m}", n=f"({n})" if "^" in form and n != "n" else n)
        for m in (12, 4, 2)
        for n in ("n", f"{m}*n")
        for form in _NOMINAL
    ]
    return tuple(x for x in (*known, *_OTHERS, *nominal, *_LOANS, *_IN_ADVANCE) if x not in COMMON)


def from_the_year(first: Exact) -> list[str]:
    """Return formulas for discount and growth where n is a calendar year, such as "v^(n-2030)".

    Time starts at the year `first`, a year before it, or half a year before it.
    """
    starts = (exact_text(first - x) for x in (0, 1, Fraction(1, 2)))
    return [form.format(x) for x in starts for form in ("v^(n-{})", "(1+i)^(n-{})")]


def for_a_loan_of(years: Exact) -> list[str]:
    """Return formulas for the share of a loan of so many years that is owed, or repaid, after n
    years."""
    owed = [x.format(years=exact_text(years)) for x in _OWED]
    return [*owed, *(f"1-{x}" for x in owed)]


@lru_cache(maxsize=4096)
def lowered(source: str, kind: RateKind, variables: tuple[str, ...] = ()) -> Expr:
    """Turn a formula's text into an expression, with its rate quoted as `kind`. The results are
    cached."""
    return lower_with(parse(source), kind, variables)


def scaled(formula: str, amount: Exact) -> str:
    """Return a formula's text multiplied by an amount: "1000*a" for "a", and "1000/a" for "1/a"."""
    if formula.startswith("1/"):
        return f"{exact_text(amount)}{formula[1:]}"
    is_sum = re.search(r"(?<!\^)[-+]", re.sub(r"\([^()]*\)", "", formula))
    return f"{exact_text(amount)}*{f'({formula})' if is_sum else formula}"


def in_words(formula: str) -> set[str]:
    """Return the phrases that truly describe a formula, such as "present value" and "in arrear"
    for "a".

    The set is empty for a formula that no title can be held to.
    """
    bare = re.sub(r"^[0-9.]+\*", "", formula)
    if annuity := _ANNUITY.fullmatch(bare):
        return {PRESENT if annuity[2] == "a" else FUTURE, ADVANCE if annuity[3] else ARREAR}
    return next((x for form, x in _WORDS_FOR_OTHERS.items() if re.fullmatch(form, bare)), set())
