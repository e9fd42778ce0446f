"""An expression across a box: a piece of a range of rates, at every m from one whole number to another.

The rate is anchor + (far - anchor) s, and 1/m runs with t. Where m has no last value, 1/m is
t/first, so that t = 0 is an open end, like a rate "above 0%". At such an edge a sum may vanish all
along, as i_m - delta does. The order to which it does so is found by algebra, with the other variable
left unknown, and that power of s or t is divided out.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import islice, takewhile
from typing import NamedTuple

from tablegen.arithmetic.expression import SMALL_POWER, Expr, Op, number
from tablegen.arithmetic.point.constant import FIRST_BITS, enclose, sign
from tablegen.arithmetic.point.expansion import Approach
from tablegen.arithmetic.point.interval import Interval, TooWideError
from tablegen.arithmetic.point.normal_form import simplified
from tablegen.arithmetic.point.resolve import CONSTANTS, Judge, Resolver, UnsettledError
from tablegen.arithmetic.ranges.piece import Memory, rounding_steps
from tablegen.arithmetic.ranges.root import UNKNOWN, X
from tablegen.arithmetic.ranges.subdivision import FREQUENCY
from tablegen.arithmetic.ranges.surface import Surface, TooCurvedError
from tablegen.errors import NoLimitError, NoValueError, UndecidedError

_STEPS_A_SURFACE, _CORNER_ROWS = 6, 3
_NO_ORDER = 10**6  # That of zero, which is above any other.


class Extent(NamedTuple):
    """The rates from `anchor` to `far`, which may be one rate, at each m from `first` to `last`.

    A `last` of None means that there is none. A `special` anchor is left out, and may be an edge
    along which something vanishes.
    """

    anchor: Fraction
    far: Fraction
    special: bool
    first: int
    last: int | None

    @property
    def rates(self) -> tuple[Fraction, Fraction]:
        return min(self.anchor, self.far), max(self.anchor, self.far)


class Algebra:
    """What is known exactly of the expressions that the boxes of one range share."""

    def __init__(self) -> None:
        self.memory = Memory()
        self.zeros: dict[tuple[Expr, int], bool] = {}
        self.orders: dict[tuple[Expr, Fraction | None, int], Fraction | int | None] = {}
        self.corners: dict[tuple[object, ...], list[Fraction | int]] = {}

    def is_zero(self, expr: Expr, least_rate: Fraction) -> bool:
        shift = 1 if least_rate > -1 else 1 - math.floor(least_rate)  # x + shift is positive.
        if (expr, shift) not in self.zeros:
            self.memory.steps += 20
            self.zeros[expr, shift] = simplified(expr, {UNKNOWN: shift, FREQUENCY: 0}).equals(0)
        return self.zeros[expr, shift]


class _Generic(Judge):
    """The judge of a series' coefficients, which hold the other variable. One that is not zero at a
    point inside the box is zero only at isolated points, so the series holds everywhere else."""

    def __init__(self, algebra: Algebra, extent: Extent) -> None:
        self.algebra, self.least_rate = algebra, extent.rates[0]
        rate = extent.anchor + (extent.far - extent.anchor) * Fraction(37, 101)
        self.sample = Resolver({UNKNOWN: rate, FREQUENCY: extent.first + Fraction(5, 13)})

    def sign(self, expr: Expr) -> int:
        bounds = enclose(self.sample.resolve(expr), 2 * FIRST_BITS)
        if bounds and bounds.sign():
            return bounds.sign()
        if self.algebra.is_zero(expr, self.least_rate):
            return 0
        raise NoLimitError("a coefficient could not be told from zero")


class BoxJudge(Judge):
    """The judge of what holds across an extent. `trouble` is the surface that last left it unable
    to say."""

    def __init__(self, extent: Extent, algebra: Algebra) -> None:
        self.extent, self.algebra = extent, algebra
        self.surfaces: dict[Expr, Surface] = {}
        self.trouble: Surface | None = None
        self.is_too_curved = False  # Whether the trouble was with a series, and not with a sign.
        self.kink: Surface | None = None  # The argument of an `abs` that may change its sign.
        self.generic = _Generic(algebra, extent)

    def made(self, op: Op, *args: Expr) -> Expr:
        return self.algebra.memory.made(op, *args)

    def sign(self, expr: Expr) -> int:
        if not expr.names:
            return sign(expr)
        try:
            surface = self.surface(expr)
        except TooWideError as error:
            self.trouble = error.surface if isinstance(error, TooCurvedError) else None
            self.is_too_curved = True
            raise UnsettledError(expr) from None
        if surface.is_zero():
            return 0
        if side := surface.sign() or self._without_corner(expr, surface).sign():
            return side
        self.trouble, self.is_too_curved = self.kink or surface, False
        raise UnsettledError(expr)

    def absolute(self, x: Expr) -> Expr:
        try:
            return super().absolute(x)
        except UnsettledError:
            self.kink = self.trouble
            return self.made("abs", x)

    def rounded(self, x: Expr, places: int) -> Expr:
        if not x.names:
            return CONSTANTS.rounded(x, places)
        unit = Fraction(10) ** -places
        with suppress(TooWideError):
            self.trouble = self.surface(x)
            bounds = Interval.between(*self.trouble.bounds(), FIRST_BITS)
            least, most = rounding_steps(bounds, unit)
            if least == most:
                return number(least * unit)
        raise UnsettledError(x)

    def confirm(self, integral: Expr) -> None:
        if integral.names:
            raise NoLimitError("an integral is not bounded for every m at once")
        CONSTANTS.confirm(integral)

    def surface(self, node: Expr) -> Surface:
        """Of a resolved expression. TooWideError if there is none for so large a box."""
        if (found := self.surfaces.get(node)) is None:
            self.algebra.memory.steps += _STEPS_A_SURFACE
            found = self.surfaces[node] = self._varying(node) if node.names else _constant(node)
        return found

    def _varying(self, node: Expr) -> Surface:
        if node.op == "variable":
            assert node.text in (UNKNOWN, FREQUENCY)
            return self._rate() if node.text == UNKNOWN else self._interval().reciprocal()
        first, last = node.args[0], node.args[-1]
        match node.op:
            case "add":
                return self._without_contact(node, self.surface(first) + self.surface(last))
            case "neg":
                return -self.surface(first)
            case "mul":
                return self.surface(first) * self.surface(last)
            case "div":
                return self.surface(first) * self._power(last, number(-1))
            case "exp":
                return self.surface(first).exp()
            case "ln":
                return self._without_contact(node, self.surface(first).ln())
            case "abs":
                return self.surface(first).size()
            case "pow":
                return self._power(first, last)
        raise TooWideError

    def _rate(self) -> Surface:
        anchor, far = self.extent[:2]
        return Surface.of([[anchor], [far - anchor]]) if anchor else Surface.of([[far]], (1, 0))

    def _interval(self) -> Surface:
        """1/m, the interval between payments."""
        longest, last = Fraction(1, self.extent.first), self.extent.last
        if last is None:
            return Surface.of([[longest]], (0, 1))
        return Surface.of([[longest, Fraction(1, last) - longest]])

    def _power(self, base: Expr, exponent: Expr) -> Surface:
        if base.op == "variable" and base.text == FREQUENCY and exponent.equals(-1):
            return self._interval()
        x, fixed = self.surface(base), exponent.op == "number"
        if fixed and exponent.value.denominator == 1 and abs(exponent.value) <= SMALL_POWER:
            return x.whole_power(exponent.value.numerator)
        if not any(x.power):
            return (self.surface(self.made("ln", base)) * self.surface(exponent)).exp()
        if not fixed:
            raise TooCurvedError(x)
        size = (x.with_power((0, 0)).ln() * self.surface(exponent)).exp()
        return size.with_power((x.power[0] * exponent.value, x.power[1] * exponent.value))

    def _without_contact(self, node: Expr, surface: Surface) -> Surface:
        """With the powers divided out to which it vanishes along the open edges."""
        if surface.is_swamped():
            is_zero = self.algebra.is_zero(node, self.extent.rates[0])
            return Surface.of([[0]]) if is_zero else surface
        if self.extent.special and surface.firm[0] and surface.may_be_zero()[0].all():
            surface = _divided(surface, self._order(node, self.extent.anchor))
        if self.extent.last is None and surface.firm[1] and surface.may_be_zero()[:, 0].all():
            surface = _divided(surface.turned(), self._order(node, None)).turned()
        return surface

    def _approach(self, rate: Fraction | None) -> Approach:
        """To the anchor, or with None to an endless m."""
        side = 1 if self.extent.far > self.extent.anchor else -1
        approach = Approach(FREQUENCY if rate is None else UNKNOWN, rate, side, self.generic)
        del approach.expansions[3:]  # Longer series would pass the order of a surface.
        return approach

    def _order(self, node: Expr, rate: Fraction | None) -> Fraction | int | None:
        key = (node, rate, 0 if rate is None else self.extent.far > rate)
        if key not in self.algebra.orders:
            self.algebra.orders[key] = None
            with suppress(NoValueError, UndecidedError):
                self.algebra.orders[key] = self._approach(rate).contact(node)
        return self.algebra.orders[key]

    def _without_corner(self, expr: Expr, surface: Surface) -> Surface:
        """With the zeros made exact of one that vanishes only where its two open edges meet, as
        i + 1/m does. The algebra is costly, so it is done only if those zeros would settle the sign."""
        extent, (in_s, in_t) = self.extent, surface.power
        if not extent.special or extent.last or in_s.denominator != 1:
            return surface
        rows = surface.may_be_zero()[: min(_CORNER_ROWS, surface.firm[0])]
        likely = list(takewhile(bool, (len(list(takewhile(bool, row))) for row in rows)))
        if not likely or not surface.with_zeros(likely).sign():
            return surface
        key = (expr, extent.anchor, extent.far > extent.anchor, in_s, len(likely))
        if key not in self.algebra.corners:
            self.algebra.corners[key] = list(islice(self._row_orders(expr, int(in_s)), len(likely)))
        return surface.with_zeros([math.floor(x - in_t) for x in self.algebra.corners[key]])

    def _row_orders(self, expr: Expr, power: int) -> Iterator[Fraction | int]:
        """Take off each coefficient in the rate, from this power on, and yield its order in 1/m."""
        approach, step = self._approach(self.extent.anchor), X - self.extent.anchor
        rest = expr / step**power
        with suppress(NoValueError, UndecidedError):
            while (coefficient := approach.limit(rest)).op != "infinity":
                is_zero = self.generic.sign(coefficient) == 0
                order = _NO_ORDER if is_zero else self._approach(None).contact(coefficient)
                if order is None:
                    return
                yield order
                rest = (rest - coefficient) / step


def _constant(node: Expr) -> Surface:
    if node.op == "number":
        return Surface.of([[node.value]])
    if (bounds := enclose(node, 2 * FIRST_BITS)) is None:
        raise TooWideError
    return Surface.between(*bounds.as_fractions())


def _divided(surface: Surface, order: Fraction | int | None) -> Surface:
    return surface if order is None else surface.divided_by_s(math.floor(order - surface.power[0]))
