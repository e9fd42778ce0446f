"""Equivalent rates."""

from tablegen.arithmetic.expression import Expr, if_infinite
from tablegen.interest.rate import Rate
from tablegen.interest.registry import Symbol, function


@function("discount factor: present value of 1 due in one period", "1/(1+i)", Symbol("v"))
def v(i: Rate) -> Expr:
    return i.growth(-1)


@function("effective rate of discount", "i/(1+i)", Symbol("d"))
def d(i: Rate) -> Expr:
    return i.effective * v(i)


@function("force of interest", "ln(1+i)", Symbol("δ"))
def delta(i: Rate) -> Expr:
    return i.force


@function(
    "nominal rate of interest, convertible m times a period", "m*((1+i)^(1/m)-1)", Symbol("i")
)
def i_m(i: Rate, m: Expr) -> Expr:
    return if_infinite(m, i.force, m * (i.growth(1 / m) - 1))


@function("nominal rate of discount, convertible m times a period", "m*(1-v^(1/m))", Symbol("d"))
def d_m(i: Rate, m: Expr) -> Expr:
    return if_infinite(m, i.force, m * (1 - i.growth(-1 / m)))


@function("effective rate equal to a nominal rate convertible m times a period", "(1+rate/m)^m-1")
def nominal(rate: Expr, m: Expr) -> Rate:
    return Rate(rate, "nominal", m)


@function("effective rate equal to a rate of discount; m is 1 if left out", "(1-rate/m)^-m-1")
def discount(rate: Expr, m: Expr) -> Rate:
    return Rate(rate, "discount", m)


@function("effective rate equal to a force of interest", "exp(rate)-1")
def force(rate: Expr) -> Rate:
    return Rate(rate, "force")
