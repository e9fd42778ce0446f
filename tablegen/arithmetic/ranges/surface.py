"""Taylor forms in two variables: a function of s and t, each in (0, 1].

A surface stands for s^p t^q times the sum of c[j, k] s^j t^k, where at every point each c lies within
its radius of its midpoint. With `firm` = (J, K), a c does not vary with s if j < J, nor with t if
k < K. So each firm row is a true Taylor coefficient in s, and each firm column one in t, while row J
and column K carry the remainders. Sums and products keep this so, and the norm (the sum of the sizes
of the c) of a product is at most the product of the norms, which bounds the tail of any series.

The arithmetic is in doubles, with the error bounds of `float_ball.py`.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cache, lru_cache

import numpy as np

from tablegen.arithmetic.columns.float_ball import TINY, FloatBall, Floats, U, upper
from tablegen.arithmetic.point.interval import TooWideError

ORDER = 12
# No sum here has over (2 ORDER + 1)^2 = 625 terms, so in any order it errs by under this share of
# the sum of their sizes.
_SUM_ERROR = 700 * U
_EXP_TERMS, _MOST_EXPONENT, _MOST_CHANGE = 15, 6.0, 0.56

Orders = tuple[int, int]
EdgePowers = tuple[Fraction | int, Fraction | int]
_remembered = lru_cache(maxsize=512)  # The links of a chain meet the same powers of 1 + i.


class TooCurvedError(TooWideError):
    """`surface` changes too much across its box for a series in it to converge."""

    def __init__(self, surface: Surface) -> None:
        self.surface = surface


class Surface:
    """It is never changed, and is compared by value. Axis 0 is s, and axis 1 is t."""

    __slots__ = ("firm", "mid", "power", "rad")

    def __init__(
        self, mid: Floats, rad: Floats, firm: Orders = (ORDER, ORDER), power: EdgePowers = (0, 0)
    ) -> None:
        if len(mid) > firm[0] + 1:
            mid, rad = _folded(mid, rad, firm[0])
        if mid.shape[1] > firm[1] + 1:
            mid, rad = (x.T for x in _folded(mid.T, rad.T, firm[1]))
        self.mid, self.rad, self.firm, self.power = mid, rad, firm, power

    @staticmethod
    def of(rows: Sequence[Sequence[Fraction | int]], power: EdgePowers = (0, 0)) -> Surface:
        """The polynomial that has these exact coefficients."""
        ball = FloatBall.of([x for row in rows for x in row])
        mid, rad = (x.reshape(len(rows), -1) for x in (ball.mid, ball.rad))
        return Surface(mid, rad, power=power)

    @staticmethod
    def between(low: Fraction, high: Fraction, firm: Orders = (ORDER, ORDER)) -> Surface:
        """A value that lies from `low` to `high`. It is a constant unless `firm` says otherwise."""
        middle, half = (Surface.of([[x / 2]]) for x in (low + high, high - low))
        return Surface(middle.mid, upper(middle.rad + half.mid + half.rad), firm)

    def _value(self) -> tuple[object, ...]:
        return self.mid.shape, self.mid.tobytes(), self.rad.tobytes(), self.firm, self.power

    def __hash__(self) -> int:
        return hash(self._value())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Surface) and self._value() == other._value()

    def with_power(self, power: EdgePowers) -> Surface:
        """The same polynomial, times other powers of s and t."""
        return Surface(self.mid, self.rad, self.firm, power)

    def turned(self) -> Surface:
        """With s and t exchanged."""
        return Surface(self.mid.T, self.rad.T, self.firm[::-1], self.power[::-1])

    def _lowered(self, power: EdgePowers) -> Surface:
        """The same function, with only these powers left outside the polynomial."""
        if power == self.power:
            return self
        if power[0] > self.power[0] or power[1] > self.power[1]:
            raise TooCurvedError(self)  # It has no bound at an edge.
        return self._lowered_in_s(power[0]).turned()._lowered_in_s(power[1]).turned()

    def _lowered_in_s(self, power: Fraction | int) -> Surface:
        form, whole = self, min(math.floor(self.power[0] - power), ORDER)
        if whole != self.power[0] - power:  # What is left of the power lies between 0 and 1.
            form = self * Surface.between(Fraction(0), Fraction(1), (0, ORDER))
        above = np.zeros((whole, form.mid.shape[1]))
        mid, rad = (np.concatenate((above, x)) for x in (form.mid, form.rad))
        firm = min(form.firm[0] + whole, ORDER), form.firm[1]
        return Surface(mid, rad, firm, (power, form.power[1]))

    def divided_by_s(self, count: int) -> Surface:
        """For a function known to be O(s^count) times the present power, at every t: its firm rows
        below that order are then zero."""
        count = max(min(count, self.firm[0], len(self.mid) - 1), 0)
        firm, power = (self.firm[0] - count, self.firm[1]), (self.power[0] + count, self.power[1])
        return Surface(self.mid[count:], self.rad[count:], firm, power)

    def with_zeros(self, counts: Sequence[int]) -> Surface:
        """For a function whose coefficient of s^j is known to be O(t^counts[j])."""
        mid, rad = self.mid.copy(), self.rad.copy()
        for row, count in enumerate(counts[: min(self.firm[0], len(mid))]):
            zeros = slice(max(min(count, self.firm[1]), 0))
            mid[row, zeros] = rad[row, zeros] = 0
        return Surface(mid, rad, self.firm, self.power)

    def may_be_zero(self) -> np.ndarray:
        """For each coefficient, whether its bounds hold zero."""
        return np.abs(self.mid) <= self.rad

    def is_zero(self) -> bool:
        return not self.mid.any() and not self.rad.any()

    def is_swamped(self) -> bool:
        """Whether all its Taylor coefficients are lost in their own rounding."""
        return min(self.firm) > 0 and bool(self.may_be_zero()[: self.firm[0], : self.firm[1]].all())

    def __neg__(self) -> Surface:
        return Surface(-self.mid, self.rad, self.firm, self.power)

    def __add__(self, other: Surface) -> Surface:
        if self.is_zero() or other.is_zero():
            return other if self.is_zero() else self
        power = min(self.power[0], other.power[0]), min(self.power[1], other.power[1])
        x, y = self._lowered(power), other._lowered(power)
        shape = max(len(x.mid), len(y.mid)), max(x.mid.shape[1], y.mid.shape[1])
        mid, rad = np.zeros(shape), np.zeros(shape)
        for term in (x, y):
            rows, columns = term.mid.shape
            mid[:rows, :columns] += term.mid
            rad[:rows, :columns] += term.rad
        return Surface(mid, upper(rad + U * np.abs(mid)), _least(x.firm, y.firm), power)

    def __mul__(self, other: Surface) -> Surface:
        if self.is_zero() or other.is_zero():
            return self if self.is_zero() else other
        # |xy - ab| <= |a| rb + ra (|b| + rb), and the midpoint has the error of its own sum.
        size, other_size = np.abs(self.mid), np.abs(other.mid)
        spread = _product(size, other.rad + _SUM_ERROR * other_size)
        spread += _product(self.rad, other_size + other.rad)
        power = self.power[0] + other.power[0], self.power[1] + other.power[1]
        firm = _least(self.firm, other.firm)
        return Surface(_product(self.mid, other.mid), _safe(spread), firm, power)

    def whole_power(self, exponent: int) -> Surface:
        if exponent < 0:
            return self.reciprocal().whole_power(-exponent)
        if exponent <= 1:
            return self if exponent else _constant(1)
        half = self.whole_power(exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def _norm(self) -> float:
        """NaN or infinite if anything has overflowed, and then no test of smallness passes."""
        return float(_safe((np.abs(self.mid) + self.rad).sum()))

    def _floors(self) -> Floats:
        """Lower bounds on the Bernstein coefficients of the polynomial's lower edge. It is a mean
        of them, in which the last has a share wherever s and t are above 0."""
        lows = self.mid - self.rad
        down, across = (_bernstein(length - 1) for length in lows.shape)
        slack = _SUM_ERROR * (down @ np.abs(lows) @ across.T)
        is_exact = down @ (lows != 0) @ across.T == 0
        return down @ lows @ across.T - np.where(is_exact, 0, slack + TINY)

    def sign(self) -> int:
        """1 or -1 if the function has that sign throughout, and otherwise 0. Unless `with_zeros`
        was used, the polynomial then has it where s or t is 0 as well."""
        for side, form in ((1, self), (-1, -self)):
            if form.mid[0, 0] >= form.rad[0, 0] and math.isfinite(self._norm()):
                floors = form._floors()
                has_corner_zero = form.mid[0, 0] == 0 and floors.min() == 0 < floors[-1, -1]
                if floors.min() > 0 or has_corner_zero:
                    return side
        return 0

    def bounds(self) -> tuple[Fraction, Fraction]:
        form = self._lowered((0, 0))
        if not math.isfinite(form._norm()):
            raise TooCurvedError(self)
        return Fraction(form._floors().min()), -Fraction((-form)._floors().min())

    def size(self) -> Surface:
        """Its absolute value, where its sign may change."""
        most = max(map(abs, self.with_power((0, 0)).bounds()))
        return Surface.between(Fraction(0), most, (0, 0)).with_power(self.power)

    def far_signs(self) -> set[int]:
        """A guide only: the signs that it seems to have at s = 1, at the two ends of t."""
        corners = [(x[:, 0].sum(), x.sum()) for x in (self.mid, self.rad)]
        return {1 if mid > 0 else -1 for mid, rad in zip(*corners, strict=True) if abs(mid) > rad}

    def loosest_axis(self, is_too_curved: bool) -> int:
        """A guide only: the axis across which a cut would do most to settle its sign, or to let a
        series in it converge."""
        is_remainder = self.may_be_zero()[0, 0] or Surface(self.mid, 0 * self.rad).sign()
        sizes = self.rad if is_remainder and not is_too_curved else np.abs(self.mid) + self.rad
        in_s, in_t = sizes[min(self.firm[0], 1) :].sum(), sizes[:, min(self.firm[1], 1) :].sum()
        return int(in_t > in_s)

    def _rest(self, most: float) -> Surface:
        """Any power series in this surface whose norm is at most `most`."""
        lengths = zip(self.mid.shape, self.firm, strict=True)
        shape = [firm + 1 if length > 1 else 1 for length, firm in lengths]
        return Surface(np.zeros(shape), np.full(shape, most), self.firm)

    def _series(self, coefficients: Sequence[Fraction], rest: float) -> Surface:
        """By Horner's rule. The later terms are the next power times a series of norm under `rest`."""
        total = self._rest(rest)
        for coefficient in reversed(coefficients):
            total = total * self + _constant(coefficient)
        return total

    def _start(self) -> FloatBall:
        """The midpoint of the first coefficient, as an exact number."""
        return FloatBall(self.mid[:1, :1], np.zeros((1, 1)))

    def _change(self) -> Surface:
        """The w for which the polynomial is `_start` times 1 + w."""
        scale = FloatBall(np.ones((1, 1)), np.zeros((1, 1))) / self._start()
        change = self.with_power((0, 0)) * Surface(scale.mid, scale.rad) + _constant(-1)
        if not change._norm() <= _MOST_CHANGE:
            raise TooCurvedError(self)
        return change

    @_remembered
    def exp(self) -> Surface:
        x = self._lowered((0, 0))
        start = x._start()
        change = x + Surface(-start.mid, start.rad)
        if not (norm := change._norm()) <= _MOST_EXPONENT:
            raise TooCurvedError(x)
        halvings = max(math.frexp(norm)[1] + 1, 0)  # So that the norm is at most 1/2.
        terms = [Fraction(1, math.factorial(k)) for k in range(_EXP_TERMS)]
        change = change * _constant(Fraction(1, 2**halvings))
        total = change._series(terms, 2 / math.factorial(_EXP_TERMS))
        for _ in range(halvings):
            total = total * total
        scale = start.exp()
        return total * Surface(scale.mid, scale.rad)

    @_remembered
    def reciprocal(self) -> Surface:
        """1/(1 - u) = (1 + u)(1 + u^2)(1 + u^4) ... (1 + u^k/(1 - u^k))."""
        u = -self._change()
        scale = FloatBall(np.ones((1, 1)), np.zeros((1, 1))) / self._start()
        total = Surface(scale.mid, scale.rad, power=(-self.power[0], -self.power[1]))
        for _ in range(6):
            total, u = total * (u + _constant(1)), u * u
        return total * u._series([Fraction(1)], 2)  # The norm of u is now far below 1/2.

    @_remembered
    def ln(self) -> Surface:
        """ln(1 + w) = 2 (z + z^3/3 + z^5/5 + ...), where z = w/(2 + w)."""
        if any(self.power) or not self.mid[0, 0] > 0:
            raise TooCurvedError(self)
        change = self._change()
        z = change * (change + _constant(2)).reciprocal()
        square = z * z
        if not square._norm() <= 0.25:
            raise TooCurvedError(self)
        series = square._series([Fraction(2, 2 * k + 1) for k in range(19)], 1)
        start = self._start().ln()
        return z * series + Surface(start.mid, start.rad)


@cache
def _constant(value: Fraction | int) -> Surface:
    return Surface.of([[value]])


def _least(x: Orders, y: Orders) -> Orders:
    return min(x[0], y[0]), min(x[1], y[1])


def _safe(total: Floats) -> Floats:
    """A bound that was worked out as a long sum of positive terms, made safe."""
    return upper(total * (1 + _SUM_ERROR))


def _folded(mid: Floats, rad: Floats, last: int) -> tuple[Floats, Floats]:
    """Rows past `last` join its radius, since s is at most 1."""
    kept = rad[: last + 1].copy()
    kept[last] = _safe(rad[last:].sum(axis=0) + np.abs(mid[last + 1 :]).sum(axis=0))
    return mid[: last + 1], kept


def _product(x: Floats, y: Floats) -> Floats:
    """Of two polynomials. With their rows laid end to end, far enough apart, it is a convolution."""
    if x.shape == (1, 1) or y.shape == (1, 1):
        return x * y
    rows, columns = len(x) + len(y) - 1, x.shape[1] + y.shape[1] - 1
    lines = []
    for factor in (x, y):
        spaced = np.zeros((len(factor), columns))
        spaced[:, : factor.shape[1]] = factor
        lines.append(spaced.ravel()[: spaced.size - columns + factor.shape[1]])
    return np.asarray(np.convolve(lines[0], lines[1]), np.float64).reshape(rows, columns)


@cache
def _bernstein(degree: int) -> Floats:
    """The weights, each rounded once, that give a polynomial's Bernstein coefficients."""
    places = range(degree + 1)
    return np.array([[math.comb(j, k) / math.comb(degree, k) for k in places] for j in places])
