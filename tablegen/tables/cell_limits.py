"""The limits that a spreadsheet cannot take, taken for it, with the other variables left free.

These are at an infinite term or frequency, and where a formula comes to 0/0 at 0%.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache

from tablegen.arithmetic import expression as ops
from tablegen.arithmetic.exact import Exact
from tablegen.arithmetic.expression import BRANCHES, Compound, Expr, Op, is_guard, number
from tablegen.arithmetic.point.constant import sign
from tablegen.arithmetic.point.value import value_at
from tablegen.arithmetic.ranges.slope import Slopes
from tablegen.arithmetic.rounding import Rounding
from tablegen.errors import TablegenError, ZeroDivisorError
from tablegen.formula.evaluate import round_cell

_MOST_SLOPES = 6
_COMPARED = Rounding(20, significant=True)
_NONE = ops.undefined("no limit was found")
_ZERO, _ONE = number(0), number(1)


def simplified(expr: Expr, values: Mapping[str, Expr]) -> Expr:
    """With these values put in, and every other variable taken to be finite.

    Where an infinity is left there is no value, though a finer method might find one.
    """
    filled = _rebuilt(expr, lambda x: values.get(x.text, x) if x.op == "variable" else x)
    return _rebuilt(filled, lambda x: _NONE if x.op == "infinity" else x)


def _rebuilt(expr: Expr, leaf: Callable[[Expr], Expr]) -> Expr:
    @cache
    def visit(node: Expr) -> Expr:
        if not node.args:
            return leaf(node)
        if isinstance(node, Compound):
            return node.with_args(*map(visit, node.args))
        if node.op == "if_infinite":
            return visit(node.args[1 if visit(node.args[0]).op == "infinity" else 2])
        return _folded(node.op, *map(visit, node.args))

    return visit(expr)


def _folded(op: Op, x: Expr, *rest: Expr) -> Expr:
    y = rest[0] if rest else x
    if op in BRANCHES:
        if x.op not in ("number", "infinity"):
            return Expr(op, (x, *rest))
        return y if (x.value == 0 if op == "if_zero" else x.value > 0) else rest[1]
    if "undefined" in (x.op, y.op) or (op == "div" and y.equals(0)):
        return _NONE
    if op == "div" and _may_be_infinite(y):
        return _folded("mul", x, _reciprocal(y))
    if "infinity" in (x.op, y.op):
        return _endless(op, x, y)
    return _by_identity(op, x, y) or ops.apply(op, x, *rest)


def _by_identity(op: Op, x: Expr, y: Expr) -> Expr | None:
    """Return the result of an operation with 0 or 1 that needs no arithmetic, if this is one."""
    if op == "mul" and y.op == "number" and x.op != "number":
        return _folded(op, y, x)  # A factor that is a number goes first.
    neutral = 0 if op == "add" else 1
    if op in ("add", "mul") and x.equals(neutral):
        return y
    if op in ("add", "div", "pow") and y.equals(neutral):
        return x
    is_nothing = op == "mul" and x.equals(0) and not _may_be_infinite(y)
    return x if is_nothing or (op == "pow" and x.equals(1)) else None


def _may_be_infinite(node: Expr) -> bool:
    seen, waiting = {node}, [node]
    while waiting:
        waiting += (new := set(waiting.pop().args) - seen)
        seen |= new
    return any(x.op == "infinity" for x in seen)


def _reciprocal(node: Expr) -> Expr:
    if node.op == "infinity":
        return _ZERO
    if node.op in BRANCHES:
        return Expr(node.op, (node.args[0], *map(_reciprocal, node.args[1:])))
    if node.op in ("mul", "neg"):
        return ops.apply(node.op, *map(_reciprocal, node.args))
    return 1 / node


def _endless(op: Op, x: Expr, y: Expr) -> Expr:
    """An operation of which one side is infinite."""
    endless, other = (x, y) if x.op == "infinity" else (y, x)
    side = int(endless.value)
    if op == "neg":
        return ops.infinity(x.text, -side)
    if op == "add" and not _may_be_infinite(other):
        return endless
    if op == "mul" and other.op == "number" and other.value:
        return ops.infinity(endless.text, side if other.value > 0 else -side)
    if op == "pow" and other is x and not x.equals(1):  # (1 + 1/m)^m does not tend to 1.
        base = x if side > 0 else 1 / x
        grows = ops.if_positive(base - 1, ops.infinity(y.text), _NONE)
        return ops.if_positive(1 - abs(base), 0, ops.if_zero(base - 1, 1, grows))
    return _NONE


def with_limit_at_zero(expr: Expr, sample: Mapping[str, Exact]) -> Expr:
    """The expression, with a branch for its limit if it divides by zero at 0%.

    What vanishes there is found at `sample`, whose values must be in no way special. The limit is
    used only if at those values it is the one that the engine finds.
    """
    at_zero = _AtZero({**sample, "i": 0})
    if not at_zero.divides_by_zero(expr):
        return expr
    with suppress(TablegenError):
        limit = at_zero.limit(expr)
        ours, engines = (str(round_cell(x, at_zero.sample, _COMPARED)) for x in (limit, expr))
        if ours == engines:
            return ops.if_zero(ops.variable("i"), limit, expr)
    return expr


class _AtZero:
    def __init__(self, sample: Mapping[str, Exact]) -> None:
        self.sample, self.slopes = sample, Slopes("i")
        self.limit, self._fraction = cache(self._limit), cache(self._as_fraction)

    def divides_by_zero(self, node: Expr) -> bool:
        try:
            value_at(node, self.sample)
        except TablegenError as error:
            return isinstance(error, ZeroDivisorError)
        return False

    def _sign(self, node: Expr) -> int | None:
        try:
            return sign(value_at(node, self.sample))
        except TablegenError:
            return None

    def _limit(self, node: Expr) -> Expr:
        """From the limits of its parts, or failing that by l'Hôpital's rule."""
        if not self.divides_by_zero(node) or isinstance(node, Compound):
            return simplified(node, {"i": _ZERO})
        by_parts = _folded(node.op, *map(self.limit, node.args))
        if self._sign(by_parts) is not None:
            return by_parts
        top, bottom = self._fraction(node)
        for _ in range(_MOST_SLOPES):
            if self._sign(bottom):
                return simplified(top / bottom, {"i": _ZERO})
            if self._sign(top) != 0:
                break
            top, bottom = self.slopes.of(top), self.slopes.of(bottom)
        return _NONE

    def _as_fraction(self, node: Expr) -> tuple[Expr, Expr]:
        """A top and a bottom that themselves divide by nothing that holds the rate."""
        if "i" not in node.names:
            return node, _ONE
        if node.op == "if_zero" or is_guard(node):
            usual = [x for x in node.args[1:] if x.op not in ("undefined", "infinity")]
            return self._fraction(usual[-1]) if usual else (node, _ONE)
        if node.op not in ("neg", "add", "mul", "div", "pow"):
            return node, _ONE
        (a, b), (c, d) = self._fraction(node.args[0]), self._fraction(node.args[-1])
        if node.op == "pow":
            if c.op != "number" or c.value.denominator > 1:
                return node, _ONE
            return (a**c, b**c) if c.value > 0 else (b**-c, a**-c)
        if node.op == "add":
            return a * d + c * b, b * d
        return {"neg": (-a, b), "mul": (a * c, b * d), "div": (a * d, b * c)}[node.op]
