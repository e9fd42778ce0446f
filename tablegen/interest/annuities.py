"""Annuities certain. Each states its limit at i = 0 and its value for an endless term."""

import math
from collections.abc import Callable

from tablegen.arithmetic.expression import (
    Expr,
    if_infinite,
    if_positive,
    infinity,
    number,
    rounded,
)
from tablegen.interest.conversions import d, d_m, i_m
from tablegen.interest.rate import Rate
from tablegen.interest.registry import Symbol, function

CONTINUOUSLY = number(math.inf)
DIVERGES = infinity("payments for ever have a finite present value only at a rate above zero")
NEVER_ENDS = infinity("payments that go on for ever accumulate without limit")
NO_FIRST_PAYMENT = infinity("a decreasing annuity starts by paying n, so its term must be finite")


def perpetuity(n: Expr, i: Rate, for_ever: Expr, finite: Expr) -> Expr:
    return if_infinite(n, if_positive(i.quoted, for_ever, DIVERGES), finite)


def _present(n: Expr, i: Rate, divisor: Expr) -> Expr:
    return perpetuity(n, i, 1 / divisor, i.at_zero(n, (1 - i.growth(-n)) / divisor))


def _accumulated(n: Expr, i: Rate, divisor: Expr) -> Expr:
    # At a negative rate the early payments waste away, and the total tends to a limit.
    for_ever = if_positive(-i.quoted, -1 / divisor, NEVER_ENDS)
    return if_infinite(n, for_ever, i.at_zero(n, (i.growth(n) - 1) / divisor))


def _increasing(n: Expr, i: Rate, rises: Expr, divisor: Expr, total: Expr) -> Expr:
    """`rises` is the rate of discount for the interval between rises; `total` is the sum paid."""
    finite = ((1 - i.growth(-n)) / rises - n * i.growth(-n)) / divisor
    return perpetuity(n, i, 1 / (rises * divisor), i.at_zero(total, finite))


def by_periods(
    n: Expr, i: Rate, m: Expr, whole_periods: Callable[[Expr], Expr], paid: Callable[[Expr], Expr]
) -> Expr:
    """M-thly payments of paid(k) a period in period k, for a term that may end within a period.

    From the nearest whole term, add the payments made after it, or take off those never made.
    """
    whole = rounded(n, 0)
    part = i.at_zero(n - whole, (i.growth(-whole) - i.growth(-n)) / i_m(i, m))
    added, taken_off = (abs(part) + part) / 2, (abs(part) - part) / 2
    finite = whole_periods(whole) + paid(whole + 1) * added - paid(whole) * taken_off
    # With one payment a period, or fewer, a part period has none to add up.
    usual = whole_periods(n)
    return if_infinite(n, usual, if_infinite(m, finite, if_positive(m - 1, finite, usual)))


def in_parts(i: Rate, m: Expr) -> Expr:
    """Return the value, at the end of a period, of 1 paid during it in m parts in arrear."""
    return a_m(number(1), i, m) * i.growth(1)


def _triangle(n: Expr) -> Expr:
    return n * (n + 1) / 2


@function("present value of 1 at the end of each period", "(1-v^n)/i", Symbol("a"))
def a(n: Expr, i: Rate) -> Expr:
    return _present(n, i, i.effective)


@function("accumulated value of 1 at the end of each period", "((1+i)^n-1)/i", Symbol("s"))
def s(n: Expr, i: Rate) -> Expr:
    return _accumulated(n, i, i.effective)


@function("present value of 1 at the start of each period", "(1-v^n)/d", Symbol("a", "dots"))
def adue(n: Expr, i: Rate) -> Expr:
    return _present(n, i, d(i))


@function(
    "accumulated value of 1 at the start of each period", "((1+i)^n-1)/d", Symbol("s", "dots")
)
def sdue(n: Expr, i: Rate) -> Expr:
    return _accumulated(n, i, d(i))


@function("present value of 1 a period, paid m-thly in arrear", "(1-v^n)/i_m", Symbol("a"))
def a_m(n: Expr, i: Rate, m: Expr) -> Expr:
    return _present(n, i, i_m(i, m))


@function("accumulated value of 1 a period, paid m-thly in arrear", "((1+i)^n-1)/i_m", Symbol("s"))
def s_m(n: Expr, i: Rate, m: Expr) -> Expr:
    return _accumulated(n, i, i_m(i, m))


@function("present value of 1 a period, paid m-thly in advance", "(1-v^n)/d_m", Symbol("a", "dots"))
def adue_m(n: Expr, i: Rate, m: Expr) -> Expr:
    return _present(n, i, d_m(i, m))


@function(
    "accumulated value of 1 a period, paid m-thly in advance",
    "((1+i)^n-1)/d_m",
    Symbol("s", "dots"),
)
def sdue_m(n: Expr, i: Rate, m: Expr) -> Expr:
    return _accumulated(n, i, d_m(i, m))


@function("present value of 1 a period, paid continuously", "(1-v^n)/delta", Symbol("a", "bar"))
def abar(n: Expr, i: Rate) -> Expr:
    return _present(n, i, i.force)


@function(
    "accumulated value of 1 a period, paid continuously", "((1+i)^n-1)/delta", Symbol("s", "bar")
)
def sbar(n: Expr, i: Rate) -> Expr:
    return _accumulated(n, i, i.force)


@function("present value of 1, 2, ..., n in arrear", "(adue-n*v^n)/i", Symbol("a", prefix="I"))
def Ia(n: Expr, i: Rate) -> Expr:
    return _increasing(n, i, d(i), i.effective, _triangle(n))


@function("accumulated value of 1, 2, ..., n in arrear", "(sdue-n)/i", Symbol("s", prefix="I"))
def Is(n: Expr, i: Rate) -> Expr:
    return if_infinite(n, NEVER_ENDS, i.at_zero(_triangle(n), (sdue(n, i) - n) / i.effective))


@function("present value of n, n-1, ..., 1 in arrear", "(n-a)/i", Symbol("a", prefix="D"))
def Da(n: Expr, i: Rate) -> Expr:
    return if_infinite(n, NO_FIRST_PAYMENT, i.at_zero(_triangle(n), (n - a(n, i)) / i.effective))


@function(
    "accumulated value of n, n-1, ..., 1 in arrear", "(n*(1+i)^n-s)/i", Symbol("s", prefix="D")
)
def Ds(n: Expr, i: Rate) -> Expr:
    for_ever = if_positive(-i.quoted, 1 / i.effective**2, NO_FIRST_PAYMENT)
    return if_infinite(n, for_ever, Da(n, i) * i.growth(n))


@function("present value of 1, 2, ..., n in advance", "(adue-n*v^n)/d", Symbol("a", "dots", "I"))
def Iadue(n: Expr, i: Rate) -> Expr:
    return Ia(n, i) * i.growth(1)


@function("accumulated value of 1, 2, ..., n in advance", "(sdue-n)/d", Symbol("s", "dots", "I"))
def Isdue(n: Expr, i: Rate) -> Expr:
    return Is(n, i) * i.growth(1)


@function("present value of n, n-1, ..., 1 in advance", "(n-a)/d", Symbol("a", "dots", "D"))
def Dadue(n: Expr, i: Rate) -> Expr:
    return Da(n, i) * i.growth(1)


@function(
    "accumulated value of n, n-1, ..., 1 in advance", "(n*(1+i)^n-s)/d", Symbol("s", "dots", "D")
)
def Dsdue(n: Expr, i: Rate) -> Expr:
    return Ds(n, i) * i.growth(1)


@function(
    "present value of m-thly payments that rise once a period",
    "(adue-n*v^n)/i_m",
    Symbol("a", prefix="I"),
)
def Ia_m(n: Expr, i: Rate, m: Expr) -> Expr:
    def whole_periods(term: Expr) -> Expr:
        return _increasing(term, i, d(i), i_m(i, m), _triangle(term))

    return by_periods(n, i, m, whole_periods, lambda k: k)


@function(
    "present value of m-thly payments that rise with every payment",
    "(adue_m-n*v^n)/i_m",
    Symbol("a", prefix="I", prefix_mark="m"),
)
def Ima_m(n: Expr, i: Rate, m: Expr) -> Expr:
    return _increasing(n, i, d_m(i, m), i_m(i, m), n * (n + 1 / m) / 2)


@function(
    "present value of continuous payment that rises once a period",
    "(adue-n*v^n)/delta",
    Symbol("a", "bar", "I"),
)
def Iabar(n: Expr, i: Rate) -> Expr:
    return Ia_m(n, i, CONTINUOUSLY)


@function(
    "present value of continuous payment that rises continuously",
    "(abar-n*v^n)/delta",
    Symbol("a", "bar", "I", "bar"),
)
def Ibarabar(n: Expr, i: Rate) -> Expr:
    return Ima_m(n, i, CONTINUOUSLY)


def gradient(n: Expr, i: Rate) -> Expr:
    """The present value of 0, 1, ..., n-1 in arrear."""
    return _increasing(n, i, i.effective, i.effective, _triangle(n - 1))


@function("value at time t of payments at times 1 to n; t = -k defers them by k", "a*(1+i)^t")
def a_at(n: Expr, i: Rate, t: Expr) -> Expr:
    return a(n, i) * i.growth(t)


@function("value at time t of payments at times 0 to n-1", "adue*(1+i)^t")
def adue_at(n: Expr, i: Rate, t: Expr) -> Expr:
    return adue(n, i) * i.growth(t)
