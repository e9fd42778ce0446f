"""Integrals: exact for a polynomial, and otherwise enclosed by the Taylor forms of the integrand."""

import heapq
from collections.abc import Callable, Mapping
from fractions import Fraction
from itertools import count, zip_longest

from tablegen import limits
from tablegen.arithmetic.expression import (
    BRANCHES,
    Binding,
    Expr,
    Operand,
    bound_variable,
    combine,
    exp,
    is_guard,
    number,
    parts_of,
    substitute,
    variable,
)
from tablegen.arithmetic.point.constant import enclose
from tablegen.arithmetic.point.interval import Interval, TooWideError
from tablegen.arithmetic.point.resolve import ONE, ZERO, Resolver
from tablegen.arithmetic.ranges.piece import Memory, Piece
from tablegen.arithmetic.ranges.subdivision import Budget, Curve, Look, OutOfStepsError, Subdivision
from tablegen.arithmetic.ranges.taylor import Form, Precision
from tablegen.errors import NoLimitError, NoValueError, TablegenError, UndecidedError

_MOST_DEGREE = 200
_MOST_BITS = 256  # The work grows as the cube of the digits.
_LARGEST_BITS = 4 * limits.DECADES
_FLAT_BITS, _FLAT_LEVELS, _FLAT_PIECES = 40, 8, 3
_OUTER = "#outer"  # The variable of an enclosing range, which is known only to an interval.
_UNBOUNDED = (
    "an integral could not be bounded within the budget of work; its integrand may be infinite or"
    " jump too often, or too many digits may be asked of it"
)


def integral(low: Expr, high: Expr, integrand: Callable[[Expr], Expr]) -> Expr:
    time = bound_variable()
    body = integrand(time)
    for part in parts_of(body, time.text):
        if isinstance(part, Integral) and time.text in part.args[2].names:
            raise TablegenError(
                "an inner integral can have the outer one's variable at its ends, but not in its"
                " integrand; take that factor outside it"
            )
    return _integral(low, high, body, time.text)


def _integral(low: Expr, high: Expr, body: Expr, name: str) -> Expr:
    coefficients = _polynomial(body, name, {})
    if coefficients is None:
        return Integral("integral", (low, high, body), name)
    terms = [
        c * (high ** (k + 1) - low ** (k + 1)) / (k + 1)
        for k, c in enumerate(coefficients)
        if not c.equals(0)
    ]
    return combine("add", terms or [0 * (high - low)])


def _polynomial(node: Expr, name: str, done: dict[Expr, list[Expr] | None]) -> list[Expr] | None:
    """Its coefficients, if it is written as a polynomial in `name`, as v^t is at 0%."""
    while node.op in BRANCHES and (test := node.args[0]).op == "number":
        holds = {"if_zero": test.value == 0, "if_positive": test.value > 0}.get(node.op)
        node = node.args[1 if holds else 2]
    if name not in node.names and node.op != "neg":
        return [node]
    if node.op == "variable":
        return [ZERO, ONE]
    if node not in done:
        done[node] = None
        if node.op in ("add", "neg", "mul", "div", "pow", "exp"):
            x, y = (_polynomial(arg, name, done) for arg in (node.args[0], node.args[-1]))
            done[node] = x and y and _combined(node.op, x, y)
    return done[node]


def _combined(op: str, x: list[Expr], y: list[Expr]) -> list[Expr] | None:
    """Return the coefficients of an operation on two polynomials, or None if it gives none."""
    if op == "add":
        return [p + q for p, q in zip_longest(x, y, fillvalue=ZERO)]
    if op == "neg":
        return [-p for p in x]
    if op == "exp":
        return [exp(x[0])] if all(p.equals(0) for p in x[1:]) else None
    if op == "div":
        return [p / y[0] for p in x] if len(y) == 1 else None
    return _product(x, y) if op == "mul" else _power(x, y)


def _product(x: list[Expr], y: list[Expr]) -> list[Expr] | None:
    if len(x) + len(y) > _MOST_DEGREE:
        return None
    sums: list[list[Expr]] = [[] for _ in range(len(x) + len(y) - 1)]
    for j, p in enumerate(x):
        for k, q in enumerate(y):
            sums[j + k] += [] if j + k and (p.equals(0) or q.equals(0)) else [p * q]
    return [combine("add", products) for products in sums]


def _power(base: list[Expr], exponent: list[Expr]) -> list[Expr] | None:
    if len(base) == 1 and base[0].equals(1) and all(p.op == "number" for p in exponent):
        return base
    count, *varying = exponent
    if varying or count.op != "number" or count.value not in range(1, _MOST_DEGREE):
        return None
    power: list[Expr] | None = base
    for _ in range(int(count.value) - 1):
        power = power and _product(power, base)
    return power


class Integral(Binding):
    __slots__ = ("best",)

    def settled(self, low: Expr, high: Expr, held: Mapping[str, Operand]) -> Expr:
        return _integral(low, high, substitute(self.args[2], held), self.text)

    def enclose(self, bits: int) -> Interval | None:
        # Callers ask for many bits to spare, and double them if that is not enough.
        wanted = min(bits // 2 + 8, _MOST_BITS)
        known, enclosure = getattr(self, "best", (0, None))
        if known < wanted:
            try:
                enclosure = self._enclosure(wanted, Memory())
            except TooWideError:
                return None
            self.best = (wanted, enclosure)
        elif bits > 8 * _MOST_BITS:
            raise UndecidedError(
                "an integral is certified to about 70 digits, and that does not decide this;"
                " try fewer places, or another rounding rule"
            )
        assert enclosure is not None
        return Interval(enclosure.ends, bits)

    def slope(self, of: Callable[[Expr], Expr]) -> Expr:
        """Leibniz's rule. The integral that it leaves is never differentiated in turn."""
        low, high, body = self.args
        ends = [
            direction * substitute(body, {self.text: end}) * of(end)
            for direction, end in ((1, high), (-1, low))
            if not of(end).equals(0)
        ]
        inside = [] if of(body).equals(0) else [_Flat("integral", (low, high, of(body)), self.text)]
        return combine("add", [*ends, *inside])

    def across(self, piece: Piece) -> Form:
        """Its value at the anchor, and from there the integral of its slope."""
        name, body = piece.memory.name, self.args[2]
        if name not in self.names:
            return self._flat(piece)
        if any(_is_step(part, name) for part in parts_of(self, name)):
            piece.loose.append(ONE)
            piece.may_jump = True
            return self._flat(piece)
        if name in body.names:
            self._flat(piece)  # This shows that the integrand has a value throughout.
        rise = piece.form(piece.slope(self)) * piece.number(piece.far - piece.anchor)
        held = {other: variable(other) for other in self.names} | {name: number(piece.anchor)}
        try:
            start = Resolver(held, piece).resolve(self)
        except NoValueError:
            raise TooWideError from None
        return piece.form(start) + rise.antiderivative()

    def _flat(self, piece: Piece) -> Form:
        """One interval for the whole piece."""
        name, (low, high, body) = piece.memory.name, self.args
        depth = _OUTER + self.text
        spans = {**piece.memory.spans, depth: piece.form(variable(name)).bounds()}
        ends = [piece.form(end).bounds() for end in (low, high)]
        inner = Integral(
            "integral", (low, high, substitute(body, {name: variable(depth)})), self.text
        )
        memory = Memory(spans=spans if inner.args[2].names - {self.text} else {})
        try:
            return Form.within(inner._enclosure(_FLAT_BITS, memory, ends), piece.precision)
        except (NoValueError, UndecidedError) as error:
            if low.names or high.names or isinstance(error, NoLimitError | UndecidedError):
                raise TooWideError from None
            raise

    def _enclosure(self, bits: int, memory: Memory, ends: list[Interval] | None = None) -> Interval:
        precision = Precision(bits // 6 + 5, bits + 48)
        ends = ends or [x for end in self.args[:2] if (x := enclose(end, precision.bits))]
        if len(ends) < 2:
            raise TooWideError
        curve = Curve([self.args[2]], name=self.text)
        division = Subdivision(curve, Budget(), memory=memory, precision=precision)
        # An end known only to an interval is taken at the inner edge, and the strip outside is added.
        exact = [
            (end.value, end.value) if end.op == "number" else interval.as_fractions()
            for end, interval in zip(self.args, ends, strict=False)
        ]
        direction = 1 if sum(exact[0]) <= sum(exact[1]) else -1
        (outer_low, low), (high, outer_high) = exact[::direction]
        try:
            with division.budget.in_use():
                total = _between(division, min(low, high), max(low, high), bits)
        except OutOfStepsError:
            if division.budget.is_spent():
                raise NoLimitError(_UNBOUNDED) from None
            raise
        total = total if low <= high else -total
        for start, end in ((outer_low, low), (high, outer_high)):
            if start < end:
                total = total + _strip(division, start, end)
        return total if direction > 0 else -total


class _Flat(Integral):
    __slots__ = ()

    def settled(self, low: Expr, high: Expr, held: Mapping[str, Operand]) -> Expr:
        value = super().settled(low, high, held)
        return _Flat("integral", value.args, value.text) if isinstance(value, Integral) else value

    def across(self, piece: Piece) -> Form:
        """If only its ends move, its slope has no further integral in it."""
        return (
            self._flat(piece) if piece.memory.name in self.args[2].names else super().across(piece)
        )


def _is_step(node: Expr, name: str) -> bool:
    """Whether it may jump as the variable moves. A branch that only guards a domain does not."""
    if node.op == "if_positive" and name in node.args[0].names:
        return not is_guard(node)
    return node.op == "round"


def _strip(division: Subdivision, low: Fraction, high: Fraction) -> Interval:
    """The integral over some part of a stretch."""
    look = division.look(low, high)
    if look.value is None:
        raise TooWideError
    bits = look.piece.precision.bits
    return look.piece.form(look.value).bounds() * Interval.between(Fraction(0), high - low, bits)


def _between(division: Subdivision, low: Fraction, high: Fraction, bits: int) -> Interval:
    """The piece whose area is least certain is cut, until the sum is good to `bits`."""
    total = Interval.of(0, bits + 48)
    waiting: list[tuple[Fraction | float, Fraction, int, Look, Interval | None]] = []
    order, size = count(), Fraction(0)
    pieces = [(a, b) for a, b in division.first_pieces(low, high) if a < b]
    while True:
        for a, b in pieces:
            look = division.look(a, b)
            area, doubt = _area(division, look, (high - low) / (b - a))
            if area is not None:
                size = max(size, abs(area).as_fractions()[0])
            heapq.heappush(waiting, (-doubt, b - a, next(order), look, area))
        if not waiting or -waiting[0][0] <= (size or Fraction(1, 2**32)) / 2**bits:
            break
        _, width, _, look, area = heapq.heappop(waiting)
        if area is not None and width * 2 ** (8 * bits) < high - low:
            heapq.heappush(waiting, (0, width, next(order), look, area))
            pieces = []
        elif division.budget.is_spent() or (
            area is None and _is_hopeless(division, width, high - low)
        ):
            raise NoLimitError(_UNBOUNDED)
        else:
            pieces = list(division.cuts(look, None))
    for *_, area in waiting:
        assert area is not None
        total = total + area
    return total


def _is_hopeless(division: Subdivision, width: Fraction, whole: Fraction) -> bool:
    return width * (2**_FLAT_LEVELS if division.memory.spans else 10**24) < whole


def _area(
    division: Subdivision, look: Look, parts: Fraction
) -> tuple[Interval | None, Fraction | float]:
    """The piece's area if it has a bound, and how much of the doubt in it cutting could remove."""
    piece = look.piece
    if look.gap:
        kind = NoValueError if look.gap.kind == "no value" else NoLimitError
        raise kind(f"over part of an integral {look.gap.reason}")
    try:
        if look.value is None:
            raise TooWideError
        form = piece.form(look.value)
        if form.is_zero():
            return form.at_end(), 0
        if form.power <= -1 and form.sign():
            raise NoValueError("an integral does not converge, as its integrand becomes infinite")
        area = form.antiderivative().at_end() * Interval.of(
            abs(piece.far - piece.anchor), piece.precision.bits
        )
        if not area.sign() and area.magnitudes()[1] > _LARGEST_BITS:
            raise TooWideError  # It is the bound that is past the limit, and perhaps not the area.
    except TooWideError:
        return None, float("inf")
    # With another variable known only to an interval, much of the doubt is there to stay.
    stays = parts >= _FLAT_PIECES and len(form.radii) > 1 and form.radii[-1] <= form.radii[0]
    if division.memory.spans and (stays or parts >= 2**_FLAT_LEVELS):
        return area, 0
    least, most = area.as_fractions()
    return area, most - least
