"""A root held in a bracket, so that each of its digits is certified by a change of sign."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction

from tablegen.arithmetic.exact import simplest_between
from tablegen.arithmetic.expression import Compound, Expr, number, variable
from tablegen.arithmetic.point.constant import FIRST_BITS, SIGN_CAP_BITS, enclose, sign
from tablegen.arithmetic.point.interval import Interval
from tablegen.arithmetic.point.resolve import Resolver
from tablegen.arithmetic.point.value import value_at
from tablegen.arithmetic.rounding import Rounded, Rounding, round_value
from tablegen.errors import NoValueError, UndecidedError

UNKNOWN = "x"
X = variable(UNKNOWN)
_HALVINGS = 16
_FRACTION_BITS = 160  # A root is recognised as a fraction if its denominator has half as many.
_MOST_BITS = 8192  # Well above the limit on places.
Conversion = Callable[[Expr], Expr]


def sign_at(function: Expr, x: Fraction) -> int:
    # A long x is near a root. With fewer bits than it has, costly algebra would be tried in vain.
    length = min(x.numerator.bit_length(), x.denominator.bit_length(), SIGN_CAP_BITS // 4)
    value = value_at(function, {UNKNOWN: x}, limit_in=UNKNOWN)
    return sign(value, max(FIRST_BITS, length + 48))


def midpoint(low: Fraction, high: Fraction) -> Fraction:
    """A short fraction near the middle, which is cheap to evaluate at."""
    width = high - low
    grain = Fraction(2) ** (width.numerator.bit_length() - width.denominator.bit_length() - 4)
    return math.floor((low + high) / 2 / grain) * grain


class Root:
    """The point in [low, high] where `function` changes sign. There must be only one."""

    def __init__(self, function: Expr, low: Fraction, high: Fraction, sign_below: int = 0) -> None:
        self.function, self.low, self.high = function, low, high
        self.sign_below = 0 if low == high else sign_below or sign_at(function, low)

    @staticmethod
    def at(x: Fraction) -> Root:
        return Root(X, x, x)

    def order(self, other: Root, bits: int = 128) -> int | None:
        """The sign of self - other; None if brackets of this many bits cannot part them."""
        if self.high < other.low or other.high < self.low:
            return -1 if self.high < other.low else 1
        for root, fixed, direction in ((self, other, 1), (other, self, -1)):
            if fixed.low == fixed.high:
                with suppress(UndecidedError):
                    return direction * root.side_of(number(fixed.low))
        for known in range(32, bits + 1, 32):
            if self.high < other.low or other.high < self.low:
                break
            self.narrow(known)
            other.narrow(known)
        return -1 if self.high < other.low else 1 if other.high < self.low else None

    def narrow(self, bits: int) -> None:
        """Shrink the bracket to a width of 2^-bits."""
        while (self.high - self.low) * (1 << bits) > 1:
            # A secant step that failed is costly, and would fail again after one halving.
            for _ in range(0 if self._secant_step() else _HALVINGS):
                self._halve()

    def _halve(self) -> None:
        if self.low < self.high:
            try:
                self._cut(midpoint(self.low, self.high))
            except UndecidedError:  # The cut fell on the root, so any other will do.
                self._cut(self.low + (self.high - self.low) * 3 / 7)

    def _cut(self, x: Fraction) -> None:
        if self.low < x < self.high:
            side = sign_at(self.function, x)
            if side != -self.sign_below:
                self.low = x
            if side != self.sign_below:
                self.high = x

    def _secant_step(self) -> bool:
        """Cut on both sides of the secant's guess. The guess proves nothing; the signs do."""
        width = self.high - self.low
        share = width / max(abs(self.low), abs(self.high))
        known = share.denominator.bit_length() - share.numerator.bit_length()
        if known < 12:
            return False
        gain = known // 2
        bits = max(2 * known + 48, FIRST_BITS)
        ends = [
            enclose(value_at(self.function, {UNKNOWN: x}, limit_in=UNKNOWN), bits)
            for x in (self.low, self.high)
        ]
        if ends[0] is None or ends[1] is None or ends[0].sign() * ends[1].sign() != -1:
            return False
        step = (ends[0] / (ends[0] + -ends[1])).multiples(Fraction(1 << gain))[0]
        start, grain = self.low, width / (1 << gain)
        self._cut(start + (step - 2) * grain)
        self._cut(start + (step + 1) * grain)
        return 2 * (self.high - self.low) < width

    def side_of(self, constant: Expr) -> int:
        """The sign of root - constant."""
        above_low, above_high = sign(constant - self.low), sign(constant - self.high)
        if above_low < 0 or self.low == self.high:
            return -above_low
        if above_high > 0:
            return -1
        if constant.op == "number":
            return sign_at(self.function, constant.value) * self.sign_below
        return sign(Resolver({UNKNOWN: constant}).resolve(self.function)) * self.sign_below

    def rounded(
        self,
        rounding: Rounding,
        convert: Conversion = lambda x: x,
        invert: Conversion = lambda x: x,
    ) -> Rounded:
        """The digits of convert(root), for a monotonic function and its inverse."""
        if self.low == self.high:
            return round_value(value_at(convert(number(self.low))), rounding)
        return round_value(_Converted(self, convert, invert), rounding)

    def constant(self) -> Expr:
        """Return the root as a constant in expressions: a fraction, if it is found to be one."""
        self.narrow(_FRACTION_BITS)
        simplest = simplest_between(self.low, self.high)
        with suppress(UndecidedError, NoValueError):
            if self.low == self.high or sign_at(self.function, simplest) == 0:
                return number(simplest)
        return _RootConstant(self)


class _RootConstant(Compound):
    """An irrational root inside an expression. Its bracket is its enclosure."""

    __slots__ = ("root",)

    def __init__(self, root: Root) -> None:
        super().__init__("root")
        self.root = root

    def with_args(self, *args: Expr) -> Compound:
        return self

    def enclose(self, bits: int) -> Interval:
        if bits > _MOST_BITS:
            raise UndecidedError
        self.root.narrow(bits)
        return Interval.between(self.root.low, self.root.high, bits)


class _Converted:
    def __init__(self, root: Root, convert: Conversion, invert: Conversion) -> None:
        self.root, self.convert, self.invert = root, convert, invert

    def _ends(self) -> list[Expr]:
        return [value_at(self.convert(number(x))) for x in (self.root.low, self.root.high)]

    def enclose(self, bits: int) -> Interval | None:
        if bits > 1 << 16:
            raise UndecidedError
        self.root.narrow(bits - 64)  # Most of the first pass's bits are only there to spare.
        low, high = (enclose(end, bits) for end in self._ends())
        return low.hull(high) if low and high else None

    def compare(self, boundary: Fraction) -> int:
        low, high = (sign(end - boundary) for end in self._ends())
        if low == high:
            return low
        return self.root.side_of(value_at(self.invert(number(boundary)))) * (
            1 if high > low else -1
        )
