"""A spreadsheet's functions, with its order of arguments and its signs.

Most rearrange pv (1+rate)^nper + pmt s + fv = 0. A `type` other than 0 puts payments in advance.
"""

from collections.abc import Sequence
from fractions import Fraction

from tablegen.arithmetic.expression import (
    Expr,
    combine,
    if_infinite,
    if_positive,
    ln,
    number,
    rounded,
    undefined,
)
from tablegen.errors import warn
from tablegen.interest.annuities import a, s
from tablegen.interest.conversions import i_m, v
from tablegen.interest.rate import Rate, guard_term
from tablegen.interest.registry import AmountList, function

NIL = number(0)


def _timing(rate: Rate, type: Expr) -> Expr:
    """What a payment is worth at the end of its period."""
    return if_positive(abs(type), rate.growth(1), 1)


def _discounted(rate: Rate, nper: Expr, fv: Expr) -> Expr:
    return NIL if fv.equals(0) else fv * rate.growth(-nper)


@function("a spreadsheet's present value", added=True)
def PV(rate: Rate, nper: Expr, pmt: Expr, fv: Expr = NIL, type: Expr = NIL) -> Expr:
    value = pmt * _timing(rate, type) * a(nper, rate) + _discounted(rate, nper, fv)
    return guard_term(nper, -value)


@function("a spreadsheet's future value", added=True)
def FV(rate: Rate, nper: Expr, pmt: Expr, pv: Expr = NIL, type: Expr = NIL) -> Expr:
    value = pmt * _timing(rate, type) * s(nper, rate) + _discounted(rate, -nper, pv)
    return guard_term(nper, -value)


@function("a spreadsheet's level payment", added=True)
def PMT(rate: Rate, nper: Expr, pv: Expr, fv: Expr = NIL, type: Expr = NIL) -> Expr:
    value = (pv + _discounted(rate, nper, fv)) / (_timing(rate, type) * a(nper, rate))
    return guard_term(nper, -value)


@function("a spreadsheet's number of payments", added=True)
def NPER(rate: Rate, pmt: Expr, pv: Expr, fv: Expr = NIL, type: Expr = NIL) -> Expr:
    paid = pmt * _timing(rate, type)
    growth = (paid - fv * rate.effective) / (paid + pv * rate.effective)
    never = undefined("the balance never reaches the future value")
    return rate.at_zero(-(pv + fv) / pmt, if_positive(growth, ln(growth) / rate.force, never))


def _owed(rate: Rate, payments: Expr, pmt: Expr, pv: Expr, type: Expr) -> Expr:
    """The balance just after that many payments."""
    at_end = -FV(rate, payments, pmt, pv, type)
    return if_positive(payments, at_end * if_positive(abs(type), v(rate), 1), pv)


def _among_payments(first: Expr, last: Expr, nper: Expr, value: Expr) -> Expr:
    outside = undefined("a payment's number must be whole, and from 1 to nper")
    value = if_positive(first, if_positive(first - last, outside, value), outside)
    value = if_infinite(nper, value, if_positive(last - nper, outside, value))
    return if_positive(
        abs(first - rounded(first, 0)) + abs(last - rounded(last, 0)), outside, value
    )


def _principal(rate: Rate, first: Expr, last: Expr, pmt: Expr, pv: Expr, type: Expr) -> Expr:
    return _owed(rate, last, pmt, pv, type) - _owed(rate, first - 1, pmt, pv, type)


@function("a spreadsheet's interest in payment number per", added=True)
def IPMT(rate: Rate, per: Expr, nper: Expr, pv: Expr, fv: Expr = NIL, type: Expr = NIL) -> Expr:
    return PMT(rate, nper, pv, fv, type) - PPMT(rate, per, nper, pv, fv, type)


@function("a spreadsheet's principal in payment number per", added=True)
def PPMT(rate: Rate, per: Expr, nper: Expr, pv: Expr, fv: Expr = NIL, type: Expr = NIL) -> Expr:
    pmt = PMT(rate, nper, pv, fv, type)
    return _among_payments(per, per, nper, _principal(rate, per, per, pmt, pv, type))


@function("a spreadsheet's interest in payments start to end", added=True)
def CUMIPMT(rate: Rate, nper: Expr, pv: Expr, start: Expr, end: Expr, type: Expr = NIL) -> Expr:
    paid = PMT(rate, nper, pv, NIL, type) * (end - start + 1)
    return paid - CUMPRINC(rate, nper, pv, start, end, type)


@function("a spreadsheet's principal in payments start to end", added=True)
def CUMPRINC(rate: Rate, nper: Expr, pv: Expr, start: Expr, end: Expr, type: Expr = NIL) -> Expr:
    pmt = PMT(rate, nper, pv, NIL, type)
    return _among_payments(start, end, nper, _principal(rate, start, end, pmt, pv, type))


@function("a spreadsheet's net present value: the first amount is one period away", added=True)
def NPV(rate: Rate, amounts: AmountList) -> Expr:
    return combine("add", [x * rate.growth(-time) for time, x in enumerate(amounts, 1)])


def _if_all_positive(values: Sequence[Expr], result: Expr, reason: str) -> Expr:
    for value in values:
        result = if_positive(value, result, undefined(f"{reason}; a spreadsheet gives #NUM!"))
    return result


def _truncated(npery: Expr) -> Expr:
    """Return the whole part of a frequency of 1 or more, and 0 or less for any other."""
    whole = rounded(npery - Fraction(1, 2), 0)
    if npery.op == "number" and npery.value > 1 and npery.value.denominator != 1:
        warn(f"The fraction in npery is dropped, as in a spreadsheet: it is {int(npery.value)}.")
    return whole


_NEEDS_RATE_AND_NPERY = "the rate must be above zero, and npery at least 1"


@function("a spreadsheet's effective rate, from one compounded npery times a year", added=True)
def EFFECT(rate: Rate, npery: Expr) -> Expr:
    times = _truncated(npery)
    value = Rate(rate.effective, "nominal", times).effective
    return _if_all_positive([rate.quoted, times], value, _NEEDS_RATE_AND_NPERY)


@function("a spreadsheet's nominal rate, compounded npery times a year", added=True)
def NOMINAL(rate: Rate, npery: Expr) -> Expr:
    times = _truncated(npery)
    return _if_all_positive([rate.quoted, times], i_m(rate, times), _NEEDS_RATE_AND_NPERY)


@function("a spreadsheet's number of periods in which pv grows to fv", added=True)
def PDURATION(rate: Rate, pv: Expr, fv: Expr) -> Expr:
    value = ln(fv / pv) / rate.force
    return _if_all_positive([rate.quoted, pv, fv], value, "rate, pv and fv must be above zero")


@function("a spreadsheet's rate at which pv grows to fv in nper periods", added=True)
def RRI(nper: Expr, pv: Expr, fv: Expr) -> Expr:
    apart = undefined("pv and fv must have the same sign; a spreadsheet gives #NUM!")
    value = if_positive(-fv / pv, apart, (fv / pv) ** (1 / nper) - 1)
    return _if_all_positive([nper, abs(pv)], value, "nper must be above zero, and pv not zero")


_ABSENT = """
    ACCRINT ACCRINTM AMORDEGRC AMORLINC COUPDAYBS COUPDAYS COUPDAYSNC COUPNCD COUPNUM COUPPCD DB DDB
    DISC DOLLARDE DOLLARFR DURATION INTRATE MDURATION MIRR ODDFPRICE ODDFYIELD ODDLPRICE ODDLYIELD
    PRICE PRICEDISC PRICEMAT RECEIVED SLN SYD TBILLEQ TBILLPRICE TBILLYIELD VDB YIELD YIELDDISC YIELDMAT
"""
# Those that solve for a rate may have several answers, and most others already have a name.
INSTEAD = {
    **dict.fromkeys(_ABSENT.split(), "`tablegen list` shows those that are"),
    "ISPMT": "for a loan repaid in equal parts, use `tablegen schedule --equal-principal`",
    "FVSCHEDULE": "multiply by each period's growth, as in 1000*(1+5%)*(1+6%)",
    "DELTA": "for the force of interest, write delta(5%) with no = before the formula",
    "RATE": "use `tablegen solve rate --n 60 --pv 25000 --payment -483.32`, which gives every rate",
    "IRR": "use `tablegen solve rate --flows -100,60,60`, which gives every rate",
    "XIRR": "use `tablegen solve rate --flows FILE`, with dates and amounts in the file",
    "XNPV": "use `tablegen solve pv --flows FILE --rate 5%`, with dates and amounts in the file",
}
