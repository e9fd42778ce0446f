"""Annuities whose payments P, P+Q, P+2Q, ... change by a fixed sum once a period."""

from tablegen.arithmetic.expression import Expr, if_infinite, if_positive
from tablegen.interest.annuities import DIVERGES, NEVER_ENDS, a, by_periods, gradient, in_parts
from tablegen.interest.rate import Rate
from tablegen.interest.registry import Symbol, function


def _endless(size: Expr, lead: Expr, otherwise: Expr) -> Expr:
    """Infinite with the sign of `lead`, or if that is zero of `otherwise`; or else zero."""
    return if_positive(abs(lead), lead * size, if_positive(abs(otherwise), otherwise * size, 0))


@function(
    "present value of P, P+Q, P+2Q, ... in arrear", "P*a+Q*(a-n*v^n)/i", Symbol("a", prefix="A")
)
def Aa(n: Expr, i: Rate, P: Expr, Q: Expr) -> Expr:
    value = P * a(n, i) + Q * gradient(n, i)
    return if_infinite(n, if_positive(i.quoted, value, _endless(DIVERGES, Q, P)), value)


@function(
    "accumulated value of P, P+Q, P+2Q, ... in arrear", "P*s+Q*(s-n)/i", Symbol("s", prefix="A")
)
def As(n: Expr, i: Rate, P: Expr, Q: Expr) -> Expr:
    # At a negative rate only the latest payments count. At a positive one the first do, if the
    # perpetuity P/i + Q/i^2 is not zero.
    waning = if_positive(abs(Q), Q * NEVER_ENDS, -P / i.effective)
    growing = _endless(NEVER_ENDS, P * i.effective + Q, -Q)
    for_ever = if_positive(
        -i.quoted, waning, if_positive(i.quoted, growing, _endless(NEVER_ENDS, Q, P))
    )
    return if_infinite(n, for_ever, Aa(n, i, P, Q) * i.growth(n))


@function(
    "present value of P, P+Q, P+2Q, ... in advance",
    "(1+i)*Aa(n,i,P,Q)",
    Symbol("a", "dots", "A"),
    added=True,
)
def Aadue(n: Expr, i: Rate, P: Expr, Q: Expr) -> Expr:
    return Aa(n, i, P, Q) * i.growth(1)


@function(
    "accumulated value of P, P+Q, P+2Q, ... in advance",
    "(1+i)*As(n,i,P,Q)",
    Symbol("s", "dots", "A"),
    added=True,
)
def Asdue(n: Expr, i: Rate, P: Expr, Q: Expr) -> Expr:
    return As(n, i, P, Q) * i.growth(1)


@function(
    "present value of P, P+Q, P+2Q, ... a period, paid m-thly in arrear",
    "i/i_m*Aa(n,i,P,Q)",
    Symbol("a", prefix="A"),
    added=True,
)
def Aa_m(n: Expr, i: Rate, P: Expr, Q: Expr, m: Expr) -> Expr:
    return by_periods(
        n, i, m, lambda term: Aa(term, i, P, Q) * in_parts(i, m), lambda k: P + (k - 1) * Q
    )


@function(
    "accumulated value of P, P+Q, P+2Q, ... a period, paid m-thly in arrear",
    "i/i_m*As(n,i,P,Q)",
    Symbol("s", prefix="A"),
    added=True,
)
def As_m(n: Expr, i: Rate, P: Expr, Q: Expr, m: Expr) -> Expr:
    return if_infinite(n, As(n, i, P, Q) * in_parts(i, m), Aa_m(n, i, P, Q, m) * i.growth(n))


@function(
    "present value of P, P+Q, P+2Q, ... a period, paid m-thly in advance",
    "i/d_m*Aa(n,i,P,Q)",
    Symbol("a", "dots", "A"),
    added=True,
)
def Aadue_m(n: Expr, i: Rate, P: Expr, Q: Expr, m: Expr) -> Expr:
    return Aa_m(n, i, P, Q, m) * i.growth(1 / m)


@function(
    "accumulated value of P, P+Q, P+2Q, ... a period, paid m-thly in advance",
    "i/d_m*As(n,i,P,Q)",
    Symbol("s", "dots", "A"),
    added=True,
)
def Asdue_m(n: Expr, i: Rate, P: Expr, Q: Expr, m: Expr) -> Expr:
    return As_m(n, i, P, Q, m) * i.growth(1 / m)
