"""An expression across one piece of a range: from an anchor, which is left out, to a far end.

The variable is anchor + (far - anchor) t. Leaving the anchor out lets a piece start at a hole, a
jump or a touch: the order of contact there is found exactly, and that power of t is divided out.
"""

import math
from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction

from tablegen.arithmetic.expression import (
    SMALL_POWER,
    Binding,
    Compound,
    Expr,
    Op,
    Operand,
    apply,
    number,
    variable,
)
from tablegen.arithmetic.point.constant import FIRST_BITS, enclose, enclose_over, sign
from tablegen.arithmetic.point.expansion import Approach
from tablegen.arithmetic.point.interval import Interval, TooWideError
from tablegen.arithmetic.point.normal_form import simplified
from tablegen.arithmetic.point.resolve import CONSTANTS, Judge, Resolver, UnsettledError
from tablegen.arithmetic.ranges.removable import across_zero
from tablegen.arithmetic.ranges.root import UNKNOWN
from tablegen.arithmetic.ranges.slope import Slopes
from tablegen.arithmetic.ranges.taylor import Form, Precision
from tablegen.errors import NoLimitError, NoValueError, TablegenError, UndecidedError

_LARGEST_ROUNDED_BITS = 40_000


class Memory:
    """What the pieces of one range share. Equal expressions are made one object, so that what is
    worked out about one serves every piece."""

    def __init__(self, name: str = UNKNOWN, spans: Mapping[str, Interval] | None = None) -> None:
        """`spans` holds any other variable, which is known only to lie in an interval."""
        self.name, self.spans = name, spans or {}
        self.slopes = Slopes(name)
        self.nodes: dict[tuple[object, ...], Expr] = {}
        self.signs: dict[Expr, int] = {}
        self.simpler: dict[tuple[Expr, int], Expr] = {}
        self.constants: dict[tuple[Expr, Precision], Form] = {}
        self.approaches: dict[tuple[Fraction, int], Approach] = {}
        self.steps = 0  # Not yet charged to a budget.
        self.has_integral = False

    def made(self, op: Op, *args: Expr) -> Expr:
        key = (op, *map(_key, args))
        if key not in self.nodes:
            self.nodes[key] = apply(op, *args)
        return self.nodes[key]


def _key(x: Expr) -> object:
    """Numbers and variables are alike by value and by name, and all else only by identity."""
    if x.op == "number":
        return x.value.as_integer_ratio()
    return x.text if x.op == "variable" else x


class Piece(Judge):
    """The judge of what holds across a piece.

    `covers_anchor` stays true while every answer given holds at the anchor too. `loose` collects, for
    each `abs` or `round` that could not be resolved, an expression that is zero where it turns.
    """

    def __init__(
        self,
        anchor: Fraction,
        far: Fraction,
        memory: Memory,
        precision: Precision,
        special: bool = False,
        assumed: Mapping[Expr, int] | None = None,
    ) -> None:
        """Contact is looked for only at a `special` anchor. Signs may be `assumed`, for one case."""
        self.anchor, self.far, self.memory, self.precision = anchor, far, memory, precision
        self.special, self.assumed = special, assumed or {}
        self.forms: dict[Expr, Form] = {}
        self.logarithms: dict[Expr, Form] = {}
        self.loose: list[Expr] = []
        self.has_many_steps = False
        self.covers_anchor, self.may_jump, self.lost, self.simplifying = True, False, False, False

    def place(self, t: Fraction) -> Fraction:
        return self.anchor + (self.far - self.anchor) * t

    def approach(self) -> Approach:
        key = (self.anchor, 1 if self.far > self.anchor else -1)
        if key not in self.memory.approaches:
            self.memory.approaches[key] = Approach(self.memory.name, *key)
        return self.memory.approaches[key]

    def made(self, op: Op, *args: Expr) -> Expr:
        return self.memory.made(op, *args)

    def sign(self, expr: Expr) -> int:
        if not expr.names:
            if expr not in self.memory.signs:
                self.memory.signs[expr] = sign(expr)
            return self.memory.signs[expr]
        if expr in self.assumed:
            return self.assumed[expr]
        try:
            form = self.form(expr)
        except TooWideError:
            raise UnsettledError(expr) from None
        if form.is_zero():
            return 0
        if not (side := form.sign()):
            return self._plain_sign(expr, form)
        self.covers_anchor &= form.power == 0
        return side

    def _plain_sign(self, expr: Expr, form: Form) -> int:
        """By plain intervals, where a form has lost its polynomial. It has one scale, and so keeps
        no sign for a value such as exp(1/x), which spans hundreds of decades; an interval does."""
        if not form.firm and not self.loose and expr.names == {self.memory.name}:
            low, high = sorted((self.anchor, self.far))
            span = Interval.between(low, high, FIRST_BITS)
            self.memory.steps += 10
            with suppress(TablegenError):  # A bound may be past the limit of a value.
                if (bounds := enclose_over(expr, span)) and bounds.sign():
                    return bounds.sign()
        raise UnsettledError(expr)

    def absolute(self, x: Expr) -> Expr:
        try:
            return super().absolute(x)
        except UnsettledError:
            self.loose.append(x)
            return self.made("abs", x)

    def rounded(self, x: Expr, places: int) -> Expr:
        if not x.names:
            return CONSTANTS.rounded(x, places)
        unit = Fraction(10) ** -places
        try:
            least, most = rounding_steps(self.form(x).bounds(), unit)
        except TooWideError:
            raise UnsettledError(x) from None
        if least == most:
            return number(least * unit)
        tie = ((least + most) // 2 + Fraction(1, 2)) * unit
        beyond = self.made("add", x, number(-tie))
        if most == least + 1:
            with suppress(UnsettledError):
                return CONSTANTS.rounded(number(tie + self.sign(beyond) * unit / 4), places)
        self.loose.append(beyond)
        self.may_jump, self.has_many_steps = True, self.has_many_steps or most > least + 1
        return self.made("round", x, number(places))

    def settled(self, node: Binding, low: Expr, high: Expr, held: Mapping[str, Operand]) -> Expr:
        given = (low, high, *(number(held[name]) for name in sorted(held)))
        if (key := (node, *map(_key, given))) not in self.memory.nodes:
            self.memory.nodes[key] = node.settled(low, high, held)
        return self.memory.nodes[key]

    def removable(self, test: Expr, limit: Expr, top: Expr, bottom: Expr) -> Expr:
        return across_zero(self, test, limit, top, bottom)

    def confirm(self, integral: Expr) -> None:
        self.memory.has_integral |= bool(integral.names)
        try:
            self.form(integral)
        except TooWideError:
            if not integral.names:
                CONSTANTS.confirm(integral)
            raise UnsettledError(integral) from None

    def slope(self, expr: Expr) -> Expr:
        """Of a resolved expression, and itself resolved."""
        slope = self.memory.slopes.of(expr)
        if not self.memory.slopes.needs_resolving:
            return slope
        try:
            return Resolver({name: variable(name) for name in slope.names}, self).resolve(slope)
        except (UnsettledError, NoValueError):
            raise TooWideError from None

    def form(self, node: Expr) -> Form:
        """Of a resolved expression. TooWideError if there is none for so wide a piece."""
        if (form := self.forms.get(node)) is None:
            form = self.forms[node] = self._varying(node) if node.names else self._constant(node)
        return form

    def _constant(self, node: Expr) -> Form:
        key = (node, self.precision)
        if key not in self.memory.constants:
            if (interval := enclose(node, self.precision.bits)) is None:
                raise TooWideError
            self.memory.constants[key] = Form.within(interval, self.precision, constant=True)
        return self.memory.constants[key]

    def number(self, value: Fraction) -> Form:
        return Form.within(Interval.of(value, self.precision.bits), self.precision, constant=True)

    def _varying(self, node: Expr) -> Form:  # noqa: C901 (a case for each operation)
        self.memory.steps += 1 + (self.precision.order // 12) ** 2 + self.precision.bits // 1000
        if node.op == "variable":
            if node.text != self.memory.name:
                return Form.within(self.memory.spans[node.text], self.precision)
            return self.number(self.anchor) + self.number(self.far - self.anchor).times_t(1)
        if isinstance(node, Compound):
            return self._without_contact(node, node.across(self))
        first, last = node.args[0], node.args[-1]
        match node.op:
            case "add":
                return self._sum(node)
            case "neg":
                return -self.form(first)
            case "mul":
                return self.form(first) * self.form(last)
            case "div":
                return self.form(first) * self.form(self.made("pow", last, number(-1)))
            case "exp":
                return self.form(first).exp()
            case "ln":
                return self._without_contact(node, self.form(first).ln())
            case "abs":
                return self._size(self.form(first))
            case "round":
                return self._stepped(self.form(first), Fraction(10) ** -last.value.numerator)
        return self._power(first, last)

    def _size(self, x: Form) -> Form:
        if side := x.sign():
            return x if side > 0 else -x
        return Form.within(abs(x.times_t(-x.power).bounds()), self.precision).times_t(x.power)

    def _stepped(self, x: Form, unit: Fraction) -> Form:
        least, most = rounding_steps(x.bounds(), unit)
        bits = self.precision.bits
        if most - least <= 1:
            return Form.within(Interval.between(least * unit, most * unit, bits), self.precision)
        return x + Form.within(Interval.between(-unit / 2, unit / 2, bits), self.precision)

    def _power(self, base: Expr, exponent: Expr) -> Form:
        x, fixed = self.form(base), exponent.op == "number"
        if fixed and exponent.value.denominator == 1 and abs(exponent.value) <= SMALL_POWER:
            return x.whole_power(exponent.value.numerator)
        if x.power and not fixed:
            raise TooWideError
        if base not in self.logarithms:
            self.logarithms[base] = x.times_t(-x.power).ln()
        logarithm, power = self.logarithms[base], self.form(exponent)
        if power.power < 0:  # As in (1+x)^(1/x), where the logarithm's zero cancels the pole.
            logarithm = self.form(self.made("ln", base))
        form = (logarithm * power).exp()
        return form.times_t(x.power * exponent.value) if x.power else form

    def _sum(self, node: Expr) -> Form:
        form = self.form(node.args[0]) + self.form(node.args[1])
        if not self.simplifying and not form.is_zero() and not form.sign():
            form = self._after_algebra(node, form)
            self.lost |= form.is_swamped(by_remainder=False) and not form.is_zero()
        return self._without_contact(node, form)

    def _after_algebra(self, node: Expr, form: Form) -> Form:
        """Where nearly everything cancels, no piece is narrow enough until algebra has done it."""
        low = min(self.anchor, self.far)
        shift = 1 if low > -1 else 1 - math.floor(low)  # So that x + shift is positive.
        if (node, shift) not in self.memory.simpler:
            if not form.is_swamped(by_remainder=True):
                return form
            self.memory.steps += 200
            self.memory.simpler[node, shift] = simplified(node, {self.memory.name: shift})
        self.simplifying = True
        try:
            other = self.form(self.memory.simpler[node, shift])
        except TooWideError:
            return form
        finally:
            self.simplifying = False
        better = other.is_zero() or other.sign() or form.is_swamped(by_remainder=True)
        return other if better else form

    def _without_contact(self, node: Expr, form: Form) -> Form:
        if not (self.special and form.firm and form.may_start_at_zero()) or form.is_zero():
            return form
        if form.is_swamped(by_remainder=False) or self.memory.spans:
            return form
        try:
            order = self.approach().contact(node)
        except (NoLimitError, UndecidedError):
            return form
        return form if order is None else form.divided_by_t(max(math.floor(order - form.power), 0))


def rounding_steps(x: Interval, unit: Fraction) -> tuple[int, int]:
    """The least and the most units to which a number in the interval can round."""
    if x.magnitudes()[1] > _LARGEST_ROUNDED_BITS:
        raise TooWideError
    # The value is above first - 1 half units and below last + 1; ties are the odd ones.
    first, last = x.multiples(2 / unit)
    return first // 2, (last + 1) // 2
