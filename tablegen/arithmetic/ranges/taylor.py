"""Taylor forms: a function of t in (0, 1], held between two polynomials.

A form stands for t^power (c0 + c1 t + c2 t^2 + ...), where at every t each c lies within its radius
of its midpoint. The first `firm` of them are constants, the true Taylor coefficients. The others may
vary with t, and so carry the remainder. Midpoints and radii are whole multiples of 2^scale.
"""

from __future__ import annotations

import math
from fractions import Fraction
from functools import cache, lru_cache
from itertools import accumulate, zip_longest
from operator import mul
from typing import NamedTuple

from tablegen.arithmetic.point.interval import Interval, TooWideError

_ALL = 1 << 30  # Every coefficient is firm.
_SEARCH_BITS = 48
Coefficients = tuple[list[int], list[int]]  # Midpoints and radii.


class Precision(NamedTuple):
    order: int
    bits: int


# Rivals, terms and the links of a chain meet the same powers of 1 + i on the same pieces.
_remembered = lru_cache(maxsize=1024)


class Form:
    """It is never changed, and is compared by value."""

    __slots__ = ("firm", "mids", "power", "precision", "radii", "scale")

    def __init__(
        self,
        polynomial: Coefficients,
        scale: int,
        firm: int,
        precision: Precision,
        power: Fraction | int = 0,
    ) -> None:
        excess = _length(polynomial) - precision.bits
        if excess > 0:
            polynomial, scale = _shifted(polynomial, -excess), scale + excess
        self.mids, self.radii = polynomial
        self.scale, self.firm, self.precision, self.power = scale, firm, precision, power

    def _value(self) -> tuple[object, ...]:
        return (*self.mids, *self.radii, self.scale, self.firm, self.precision, self.power)

    def __hash__(self) -> int:
        return hash(self._value())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Form) and self._value() == other._value()

    @staticmethod
    def within(interval: Interval, precision: Precision, constant: bool = False) -> Form:
        low, high, scale = interval.as_integers()
        return Form(([low + high], [high - low]), scale - 1, _ALL * constant, precision)

    def _within(self, interval: Interval, constant: bool = False) -> Form:
        return Form.within(interval, self.precision, constant)

    def times_t(self, power: Fraction | int) -> Form:
        return Form(
            (self.mids, self.radii), self.scale, self.firm, self.precision, self.power + power
        )

    def _at_scale(self, scale: int) -> Coefficients:
        return _shifted((self.mids, self.radii), self.scale - scale)

    def _with_power(self, power: Fraction | int) -> Form:
        """The same function, with only this much of the power of t left outside the polynomial."""
        if power == self.power:
            return self
        if power > self.power:
            raise TooWideError  # It has no bound as t nears 0.
        order = self.precision.order
        whole = min(math.floor(self.power - power), order)
        form = self
        if whole != self.power - power:  # What is left of the power lies between 0 and 1.
            form = self * Form(([1], [1]), -1, 0, self.precision)
        raised = _product((form.mids, form.radii), ([0] * whole + [1], [0] * (whole + 1)), order)
        firm = form.firm + whole
        if len(form.mids) + whole > order + 1:
            firm = min(firm, order)
        return Form(raised, form.scale, firm, self.precision, power)

    def divided_by_t(self, count: int) -> Form:
        """For a function known to be O(t^count) times the present power: firm coefficients below
        that order are then exactly zero."""
        count = min(count, self.firm, len(self.mids) - 1)
        rest = (self.mids[count:], self.radii[count:])
        return Form(rest, self.scale, self.firm - count, self.precision, self.power + count)

    def is_zero(self) -> bool:
        return not any(self.mids) and not any(self.radii)

    def may_start_at_zero(self) -> bool:
        return abs(self.mids[0]) <= self.radii[0]

    def is_swamped(self, by_remainder: bool) -> bool:
        """Whether the Taylor coefficients are lost in their own rounding, or beside the remainder."""
        noise = self.radii[-1] >> 10 if by_remainder and self.firm < len(self.mids) else 0
        pairs = zip(self.mids[: self.firm], self.radii, strict=False)
        return self.firm >= min(len(self.mids), 4) and all(abs(m) <= r + noise for m, r in pairs)

    def __neg__(self) -> Form:
        negated = ([-m for m in self.mids], self.radii)
        return Form(negated, self.scale, self.firm, self.precision, self.power)

    def __add__(self, other: Form) -> Form:
        if other.is_zero() or self.is_zero():
            return self if other.is_zero() else other
        power = min(self.power, other.power)
        x, y = self._with_power(power), other._with_power(power)
        top = max(z.scale + _length((z.mids, z.radii)) for z in (x, y))
        scale = max(min(x.scale, y.scale), top - self.precision.bits)
        mids, radii = (
            [p + q for p, q in zip_longest(left, right, fillvalue=0)]
            for left, right in zip(x._at_scale(scale), y._at_scale(scale), strict=True)
        )
        return Form((mids, radii), scale, min(x.firm, y.firm), self.precision, power)

    def __mul__(self, other: Form) -> Form:
        order, firm = self.precision.order, min(self.firm, other.firm)
        if len(self.mids) + len(other.mids) > order + 2:
            firm = min(firm, order)
        product = _product((self.mids, self.radii), (other.mids, other.radii), order)
        scale, power = self.scale + other.scale, self.power + other.power
        return Form(product, scale, firm, self.precision, power)

    def whole_power(self, exponent: int) -> Form:
        if exponent < 0:
            return self.reciprocal().whole_power(-exponent)
        if exponent <= 1:
            return self if exponent else Form(([1], [0]), 0, _ALL, self.precision)
        half = self.whole_power(exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def _extent(self) -> tuple[int, int]:
        """Bounds on the polynomial. As t is positive, it lies between those of its coefficients'
        two ends, and each of those lies between its least and greatest Bernstein coefficients."""
        weights, divisor = _bernstein(len(self.mids) - 1)
        lows = [m - r for m, r in zip(self.mids, self.radii, strict=True)]
        highs = [-m - r for m, r in zip(self.mids, self.radii, strict=True)]
        least, most = (min(sum(map(mul, row, x)) for row in weights) for x in (lows, highs))
        return least // divisor, -(most // divisor)

    def _interval(self, low: int, high: int) -> Interval:
        return Interval.from_integers(low, high, self.scale, self.precision.bits)

    def bounds(self) -> Interval:
        form = self._with_power(0)
        return form._interval(*form._extent())

    def sign(self) -> int:
        """1 or -1 if the function has that sign throughout, and otherwise 0."""
        first = self.mids[0]
        if abs(first) <= self.radii[0]:
            return 0
        if 2 * abs(first) <= sum(map(abs, self.mids)) + sum(self.radii):
            low, high = self._extent()
            if low <= 0 <= high:
                return 0
        return 1 if first > 0 else -1

    def sign_at(self, t: Fraction) -> int:
        """Of the polynomial; 0 if that is not certain."""
        return self._sign_at(t.numerator, t.denominator)

    def _sign_at(self, top: int, bottom: int) -> int:
        mid, radius, weight = 0, 0, 1
        for m, r in zip(reversed(self.mids), reversed(self.radii), strict=True):
            mid, radius, weight = mid * top + m * weight, radius * top + r * weight, weight * bottom
        return (mid > radius) - (mid < -radius)

    def crossing(self) -> tuple[Fraction, Fraction] | None:
        """Two values of t, close together, at which the signs are certain and opposite."""
        whole = 1 << _SEARCH_BITS
        start = self._sign_at(0, 1)
        if not start or self._sign_at(1, 1) != -start:
            return None
        low, high = 0, whole
        while high - low > 1 and (side := self._sign_at(middle := (low + high) // 2, whole)):
            low, high = (middle, high) if side == start else (low, middle)
        if high - low > 1:  # The middle is in doubt, so each end closes in on it.
            for _ in range(_SEARCH_BITS):
                nearer, later = (low + middle) // 2, (middle + high + 1) // 2
                before = (low, high)
                low = nearer if self._sign_at(nearer, whole) == start else low
                high = later if self._sign_at(later, whole) == -start else high
                if (low, high) == before:
                    break
        return Fraction(low, whole), Fraction(high, whole)

    def _start(self) -> Form:
        return Form(
            ([self.mids[0]], [self.radii[0]]), self.scale, self._firm_start(), self.precision
        )

    def _firm_start(self) -> int:
        return _ALL if self.firm else 0

    def _change(self) -> Form:
        """The polynomial less its first term, over t."""
        rest = (self.mids[1:], self.radii[1:])
        return Form(rest, self.scale, max(self.firm - 1, 0), self.precision)

    def _reach(self, most: Fraction) -> tuple[Fraction, Fraction] | None:
        """Bounds on t times the polynomial, if they are no more than `most` apart."""
        if self.scale + _length((self.mids, self.radii)) > 2:
            return None
        mids, radii = self._at_scale(-32)
        low = sum(min(m - r, 0) for m, r in zip(mids, radii, strict=True))
        high = sum(max(m + r, 0) for m, r in zip(mids, radii, strict=True))
        if high - low > most * (1 << 32):
            return None
        return Fraction(low, 1 << 32), Fraction(high, 1 << 32)

    def _series(self, name: str, least: Fraction, most: Fraction) -> Form:
        """A power series in u = t * self, by Horner's rule. Its last term, which stands for all the
        rest, is multiplied by something between `least` and `most`."""
        order, bits = self.precision
        change = self._at_scale(-bits)
        *coefficients, last = _coefficients(name, order, bits)
        spread = math.ceil((abs(last) + 1) * (most - least) / 2 + most) + 1
        mids, radii = [math.floor(last * (least + most) / 2)], [spread]
        for degree, coefficient in enumerate(reversed(coefficients)):
            mids, radii = _shifted(_product((mids, radii), change, degree), -bits)
            mids.insert(0, coefficient)
            radii.insert(0, 1)
        return Form((mids, radii), -bits, min(self.firm + 1, order), self.precision)

    @_remembered
    def exp(self) -> Form:
        if self.power < 0 and self.sign() < 0:  # t^power is at least 1.
            top = self.times_t(-self.power).bounds().exp()
            return self._within(top.hull(Interval.of(0, top.bits)))
        x = self._with_power(0)
        if len(x.mids) == 1 or not (reach := x._change()._reach(Fraction(2))):
            return x._within(x.bounds().exp(), x.firm >= len(x.mids) == 1)
        # Lagrange's remainder has e^u for a u in reach, and 1 + u <= e^u <= 1 + 4u up to u = 2.
        series = x._change()._series("exp", max(1 + reach[0], Fraction(0)), 1 + 4 * reach[1])
        return x._start().exp() * series

    def _relative(self, name: str) -> Form | None:
        """The series in w, where the polynomial is c0 (1 + w); None if w is not small."""
        if len(self.mids) == 1:
            return None
        change = self._change() * self._start().reciprocal()
        if not (reach := change._reach(Fraction(5, 8))):
            return None
        # For 1/(1+w) the rest is the last term over 1 + w, and for ln(1+w) over 1 + part of w.
        return change._series(name, 1 / (1 + reach[1]), 1 / (1 + reach[0]))

    @_remembered
    def reciprocal(self) -> Form:
        if not self.sign():
            raise TooWideError
        if series := self._relative("reciprocal"):
            inverse = self._start().reciprocal() * series
        else:
            bounds = self._interval(*self._extent())
            inverse = self._within(Interval.of(1, bounds.bits) / bounds, self._is_constant())
        return inverse.times_t(-self.power)

    @_remembered
    def ln(self) -> Form:
        if self.sign() <= 0:
            raise TooWideError
        if self.power:  # t^(1/8) ln t lies between -8/e and 0.
            ends = sorted((Fraction(0), Fraction(-3 * self.power)))
            of_t = self._within(Interval.between(ends[0], ends[1], self.precision.bits))
            return self.times_t(-self.power).ln() + of_t.times_t(Fraction(-1, 8))
        if series := self._relative("ln"):
            return self._start().ln() + series
        return self._within(self.bounds().ln(), self._is_constant())

    def _is_constant(self) -> bool:
        return len(self.mids) == 1 and self.firm > 0

    def antiderivative(self) -> Form:
        """The integral from 0 to t. A mean of a coefficient's values lies within its radius too."""
        if self.power <= -1:
            raise TooWideError
        bits = self.precision.bits
        mids, radii = [], []
        for k, (m, r) in enumerate(zip(self.mids, self.radii, strict=True)):
            divisor = self.power + k + 1
            mids.append((m << bits) // divisor)
            radii.append((r << bits) // divisor + 2)
        return Form((mids, radii), self.scale - bits, self.firm, self.precision, self.power + 1)

    def at_end(self) -> Interval:
        """The value at t = 1."""
        mid, radius = sum(self.mids), sum(self.radii)
        return self._interval(mid - radius, mid + radius)


def _length(x: Coefficients) -> int:
    return max(max(x[0]), -min(x[0]), max(x[1])).bit_length()


def _shifted(x: Coefficients, bits: int) -> Coefficients:
    """Times 2^bits. A shift down drops under a unit from the midpoint, and from the radius."""
    if bits >= 0:
        return [m << bits for m in x[0]], [r << bits for r in x[1]]
    return [m >> -bits for m in x[0]], [(r >> -bits) + 2 for r in x[1]]


def _product(x: Coefficients, y: Coefficients, order: int) -> Coefficients:
    """Exact, but that higher terms join the radius at `order`, since t is at most 1."""
    other_mids, other_radii = y
    sizes = [abs(m) + r for m, r in zip(other_mids, other_radii, strict=True)]
    tails = list(accumulate(reversed(sizes)))[::-1]
    count = min(len(x[0]) + len(sizes) - 1, order + 1)
    mids, radii = [0] * count, [0] * count
    for place, (mid, radius) in enumerate(zip(*x, strict=True)):
        size, kept = abs(mid), min(max(count - place, 0), len(sizes))
        for k in range(kept):
            mids[place + k] += mid * other_mids[k]
            radii[place + k] += size * other_radii[k] + radius * sizes[k]
        if kept < len(sizes):
            radii[-1] += (size + radius) * tails[kept]
    return mids, radii


@cache
def _bernstein(degree: int) -> tuple[list[list[int]], int]:
    """Whole weights that give each Bernstein coefficient, and their divisor."""
    factorial = math.factorial
    shares = [factorial(k) * factorial(degree - k) for k in range(degree + 1)]
    rows = [[math.comb(j, k) * shares[k] for k in range(j + 1)] for j in range(degree + 1)]
    return rows, factorial(degree)


@cache
def _coefficients(name: str, order: int, bits: int) -> list[int]:
    """Of exp(u), ln(1+u) or 1/(1+u), each to within a unit of 2^-bits."""
    one = 1 << bits
    if name == "exp":
        return [one // math.factorial(k) for k in range(order + 1)]
    if name == "ln":
        return [0, *((-1) ** k * one // (k + 1) for k in range(order))]
    return [(-1) ** k * one for k in range(order + 1)]
