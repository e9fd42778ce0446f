"""Every rate above -100% at which a level annuity balances.

With x = 1+i, the balance times (x - 1) is a sum of four powers of x. By Descartes's rule of signs,
which holds for any real exponents, it has as many positive roots as its coefficients have changes
of sign, or fewer by an even number. One of those roots is the x = 1 that the factor brought in. So
one change means no rate, two mean exactly one, and three mean none or two.
"""

from fractions import Fraction
from itertools import pairwise

from tablegen.arithmetic.exact import simplest_between
from tablegen.arithmetic.expression import Expr, combine, number
from tablegen.arithmetic.point.constant import sign
from tablegen.arithmetic.point.resolve import Resolver
from tablegen.arithmetic.ranges.root import UNKNOWN, Root, X, midpoint, sign_at
from tablegen.arithmetic.ranges.slope import Slopes
from tablegen.arithmetic.ranges.subdivision import Budget, Curve, Subdivision
from tablegen.errors import TablegenError, UndecidedError
from tablegen.solving.level import Level, NoSolutionError

_ZERO = Fraction(0)
_MOST_HALVINGS = 600
Powers = list[tuple[Expr, Expr]]  # (coefficient, exponent), by rising exponent.


def rates(level: Level) -> list[Root]:
    """Return every rate at which a level annuity balances, in rising order, or raise
    NoSolutionError.
    """
    if level.n.op == "infinity":
        return [_perpetuity(level)]
    terms = _terms(level)
    if not terms:
        raise NoSolutionError("these sums balance at every rate, so they fix none")
    changes = sum(sign(a[0]) != sign(b[0]) for a, b in pairwise(terms))
    if changes < 2:
        raise NoSolutionError(_why_none(level))
    balance = level.balance(rate=X)
    low, high = 1 / _bound(terms, -1) - 1, _bound(terms, 1) - 1
    if changes == 2:
        return [_root(balance, low, high)]
    if pair := _pair(balance, low, high):
        return pair
    raise NoSolutionError(_why_none(level))


def _why_none(level: Level) -> str:
    if sign(level.n) == 0:
        return "with a term of 0 no interest is earned, and pv and fv do not cancel"
    if level.flows_one_way():
        return (
            "all the money flows one way, so no rate can balance it;"
            " give what is paid out a minus sign"
        )
    more = "received" if sign_at(level.balance(rate=X), _ZERO) > 0 else "paid out"
    return f"the money {more} is worth more than the rest at every rate above -100%"


def _perpetuity(level: Level) -> Root:
    level.require_no_fv()
    price = level.pv + level.payment if level.due else level.pv
    if sign(price) * sign(level.payment) >= 0:
        raise NoSolutionError("no rate above zero makes the payments for ever worth that sum")
    balance, high = price * X + level.payment, Fraction(1)
    while sign_at(balance, high) != sign(price):
        high = 2 * high * high
    return Root(balance, _ZERO, high)


def _terms(level: Level) -> Powers:
    n, payment, pv, fv = level.n, level.payment, level.pv, level.fv
    if level.due:
        top, at_n, at_1, bottom = pv + payment, -pv, fv - payment, -fv
    else:
        top, at_n, at_1, bottom = pv, payment - pv, fv, -(payment + fv)
    one = number(1)
    if sign(n) == 0:
        terms = [(bottom + at_n, n), (top + at_1, one)]
    else:
        middle = {1: [(at_1, one), (at_n, n)], 0: [(at_1 + at_n, n)], -1: [(at_n, n), (at_1, one)]}
        terms = [(bottom, number(0)), *middle[sign(n - 1)], (top, n + 1)]
    return [(coefficient, exponent) for coefficient, exponent in terms if sign(coefficient)]


def _bound(terms: Powers, direction: int) -> Fraction:
    """Return a number b such that the sum of powers of x has no root at or beyond x = b^direction.

    `direction` is 1 for an upper bound and -1 for a lower. Beyond it, one term outweighs all the
    others.
    """
    (size, lead), *others = terms[::-direction]
    for doubling in range(16):
        bound = Fraction(2) ** (1 << doubling)
        x = number(bound**direction)
        rest = combine("add", [abs(c) * x ** (exponent - lead) for c, exponent in others])
        if sign(Resolver().resolve(abs(size) - rest)) > 0:
            return bound
    raise TablegenError(
        "a rate could lie past the limit of 10^10000, or as near as that to -100%;"
        " use a term further from 0 and 1"
    )


def _between(low: Fraction, high: Fraction) -> Fraction:
    """Choose the rate at which to cut a bracket.

    It is zero if that lies inside, as it is often the answer; a geometric mean of 1+i if the
    bracket is wide; and otherwise the middle.
    """
    if low < 0 < high:
        return _ZERO
    sizes = [x.numerator.bit_length() - x.denominator.bit_length() for x in (1 + low, 1 + high)]
    if sizes[1] - sizes[0] > 3:
        return Fraction(2) ** (sum(sizes) // 2) - 1
    return midpoint(low, high)


def _root(balance: Expr, low: Fraction, high: Fraction) -> Root:
    below = sign_at(balance, low)
    while low < 0 < high or 1 + high > 32 * (1 + low):
        middle = _between(low, high)
        side = sign_at(balance, middle)
        low, high = (low if side == -below else middle), (high if side == below else middle)
    return Root(balance, low, high)


def _pair(balance: Expr, low: Fraction, high: Fraction) -> list[Root]:
    """Return the rates in a range where the balance has two roots, one double root, or none.

    Whatever fv is, the rule of signs allows two roots at most, a double one counting twice. So the
    balance turns at most once, and its slope is zero nowhere else. The search closes in on the turn
    until the balance changes sign, or is shown to keep it.
    """
    outside, rise = sign_at(balance, high), Slopes(UNKNOWN).of(balance)
    if sign_at(rise, low) == sign_at(rise, high):
        return []
    left, right = low, high
    division = Subdivision(Curve([balance]), Budget())
    for step in range(_MOST_HALVINGS):
        middle = _between(left, right)
        if step % 4 == 3 and left < (simplest := simplest_between(left, right)) < right:
            middle = simplest  # Halving alone would never hit a double root such as 10%.
        side, climb = sign_at(balance, middle), sign_at(rise, middle) * outside
        if side == -outside:
            return [_root(balance, low, middle), _root(balance, middle, high)]
        if climb == 0:
            return [] if side else [Root(balance, middle, middle)]
        left, right = (left, middle) if climb > 0 else (middle, right)
        look = division.look(left, right)
        if look.sign(look.value) == outside:
            return []
    raise UndecidedError(
        "the balance comes so near to zero that two rates cannot be told from none;"
        " change one of the sums slightly"
    )
