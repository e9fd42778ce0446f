"""The factors of engineering economy. X/Y finds X given Y; the gradient G starts at 0."""

from tablegen.arithmetic.expression import Expr, if_infinite
from tablegen.interest.annuities import NEVER_ENDS, a, gradient, s
from tablegen.interest.rate import Rate
from tablegen.interest.registry import function


@function("single-payment compound amount", "(1+i)^n", name="F/P")
def compound_amount(n: Expr, i: Rate) -> Expr:
    return i.growth(n)


@function("single-payment present worth", "1/(1+i)^n", name="P/F")
def present_worth(n: Expr, i: Rate) -> Expr:
    return i.growth(-n)


@function("sinking fund", "i/((1+i)^n-1)", name="A/F")
def sinking_fund(n: Expr, i: Rate) -> Expr:
    return 1 / s(n, i)


@function("capital recovery", "i*(1+i)^n/((1+i)^n-1)", name="A/P")
def capital_recovery(n: Expr, i: Rate) -> Expr:
    return 1 / a(n, i)


@function("uniform-series compound amount", "((1+i)^n-1)/i", name="F/A")
def series_amount(n: Expr, i: Rate) -> Expr:
    return s(n, i)


@function("uniform-series present worth", "((1+i)^n-1)/(i*(1+i)^n)", name="P/A")
def series_worth(n: Expr, i: Rate) -> Expr:
    return a(n, i)


@function("gradient to uniform series", "1/i-n/((1+i)^n-1)", name="A/G")
def gradient_series(n: Expr, i: Rate) -> Expr:
    return gradient(n, i) / a(n, i)


@function("gradient present worth", "((1+i)^n-i*n-1)/(i^2*(1+i)^n)", name="P/G")
def gradient_worth(n: Expr, i: Rate) -> Expr:
    return gradient(n, i)


@function("gradient compound amount", "((1+i)^n-i*n-1)/i^2", name="F/G")
def gradient_amount(n: Expr, i: Rate) -> Expr:
    return if_infinite(n, NEVER_ENDS, gradient(n, i) * i.growth(n))
