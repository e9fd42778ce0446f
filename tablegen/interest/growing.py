"""Annuities whose payments grow at a rate g. The m-thly ones rise once a period."""

from tablegen.arithmetic.expression import Expr, if_infinite, if_positive, if_zero, infinity
from tablegen.interest.annuities import NEVER_ENDS, by_periods, in_parts
from tablegen.interest.conversions import v
from tablegen.interest.rate import Rate
from tablegen.interest.registry import Symbol, function


@function(
    "present value of 1, 1+g, (1+g)^2, ... in arrear",
    "(1-((1+g)/(1+i))^n)/(i-g)",
    Symbol("a", prefix="G"),
)
def Ga(n: Expr, i: Rate, g: Rate) -> Expr:
    if g is i:
        return n * v(i)
    margin = i.effective - g.effective
    finite = if_zero(margin, n * v(i), (1 - (g.growth(1) * v(i)) ** n) / margin)
    diverges = infinity("payments that grow for ever have a finite value only if g is below i")
    return if_infinite(n, if_positive(margin, 1 / margin, diverges), finite)


@function(
    "accumulated value of 1, 1+g, (1+g)^2, ... in arrear",
    "((1+i)^n-(1+g)^n)/(i-g)",
    Symbol("s", prefix="G"),
    added=True,
)
def Gs(n: Expr, i: Rate, g: Rate) -> Expr:
    # For ever, the total is finite only if neither rate is above zero and one is below it.
    one_falls = if_positive(-(i.quoted + g.quoted), -1 / (i.effective + g.effective), NEVER_ENDS)
    neither_rises = if_positive(i.quoted * g.quoted, 0, one_falls)
    for_ever = if_positive(i.quoted, NEVER_ENDS, if_positive(g.quoted, NEVER_ENDS, neither_rises))
    return if_infinite(n, for_ever, Ga(n, i, g) * i.growth(n))


@function(
    "present value of 1, 1+g, (1+g)^2, ... in advance",
    "(1+i)*Ga(n,i,g)",
    Symbol("a", "dots", "G"),
    added=True,
)
def Gadue(n: Expr, i: Rate, g: Rate) -> Expr:
    return Ga(n, i, g) * i.growth(1)


@function(
    "accumulated value of 1, 1+g, (1+g)^2, ... in advance",
    "(1+i)*Gs(n,i,g)",
    Symbol("s", "dots", "G"),
    added=True,
)
def Gsdue(n: Expr, i: Rate, g: Rate) -> Expr:
    return Gs(n, i, g) * i.growth(1)


@function(
    "present value of m-thly payments in arrear that grow by g once a period",
    "i/i_m*Ga(n,i,g)",
    Symbol("a", prefix="G"),
    added=True,
)
def Ga_m(n: Expr, i: Rate, g: Rate, m: Expr) -> Expr:
    return by_periods(
        n, i, m, lambda term: Ga(term, i, g) * in_parts(i, m), lambda k: g.growth(k - 1)
    )


@function(
    "accumulated value of m-thly payments in arrear that grow by g once a period",
    "i/i_m*Gs(n,i,g)",
    Symbol("s", prefix="G"),
    added=True,
)
def Gs_m(n: Expr, i: Rate, g: Rate, m: Expr) -> Expr:
    return if_infinite(n, Gs(n, i, g) * in_parts(i, m), Ga_m(n, i, g, m) * i.growth(n))


@function(
    "present value of m-thly payments in advance that grow by g once a period",
    "i/d_m*Ga(n,i,g)",
    Symbol("a", "dots", "G"),
    added=True,
)
def Gadue_m(n: Expr, i: Rate, g: Rate, m: Expr) -> Expr:
    return Ga_m(n, i, g, m) * i.growth(1 / m)


@function(
    "accumulated value of m-thly payments in advance that grow by g once a period",
    "i/d_m*Gs(n,i,g)",
    Symbol("s", "dots", "G"),
    added=True,
)
def Gsdue_m(n: Expr, i: Rate, g: Rate, m: Expr) -> Expr:
    return Gs_m(n, i, g, m) * i.growth(1 / m)
