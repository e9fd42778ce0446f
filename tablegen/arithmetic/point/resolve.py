"""An expression with its branches taken, its domains checked and its infinities worked out.

Every choice turns on a sign, and a judge supplies the signs. The one here judges constants. Others
judge near a limit and across a piece of a range, so that all three follow the same rules.
"""

from collections.abc import Mapping
from fractions import Fraction

from tablegen import limits
from tablegen.arithmetic.expression import (
    BRANCHES,
    SMALL_POWER,
    Binding,
    Compound,
    Expr,
    Op,
    Operand,
    apply,
    combine,
    infinity,
    is_guard,
    number,
    substitute,
    variable,
)
from tablegen.arithmetic.point.constant import FIRST_BITS, enclose, rational, sign
from tablegen.arithmetic.rounding import Rounding, round_value
from tablegen.errors import NoLimitError, NoValueError, TablegenError, ZeroDivisorError

ZERO, ONE = number(0), number(1)
_LOGARITHM = "it takes the logarithm of a number that is not above zero"

# How a finite value came by its value: as it is, as a function's stated value for an endless term or
# frequency, or as the limit of arithmetic on something infinite.
_EXACT, _STATED, _APPROACHED = range(3)


class UnsettledError(Exception):
    """A judge cannot give `expr` one sign. `step` is the operation that asked, with its operands."""

    def __init__(self, expr: Expr) -> None:
        self.expr = expr
        self.step: Expr | None = None


class Judge:
    def sign(self, expr: Expr) -> int:
        return sign(expr)

    def made(self, op: Op, *args: Expr) -> Expr:
        return apply(op, *args)

    def absolute(self, x: Expr) -> Expr:
        return self.made("neg", x) if self.sign(x) < 0 else x

    def rounded(self, x: Expr, places: int) -> Expr:
        return number(round_value(x, Rounding(places)).fraction())

    def settled(self, node: Binding, low: Expr, high: Expr, held: Mapping[str, Operand]) -> Expr:
        return node.settled(low, high, held)

    def removable(self, test: Expr, limit: Expr, top: Expr, bottom: Expr) -> Expr:
        """Return top/bottom where the sign of `test` is open, and both are zero if that is."""
        raise UnsettledError(test)

    def confirm(self, integral: Expr) -> None:
        """Show that an integral has a value."""
        if enclose(integral, FIRST_BITS) is None:
            raise NoLimitError("an integral could not be bounded; its integrand may be infinite")

    def tie(self, x: Expr, places: int) -> Fraction | None:
        """The rounding boundary on which x lies, if it does."""
        step = self.rounded(x, places)
        if step.op != "number":
            raise UnsettledError(x)
        half = Fraction(10) ** -places / 2
        tie = step.value - half if step.value > 0 else step.value + half
        return tie if step.value and self.sign(x - tie) == 0 else None


CONSTANTS = Judge()


def fraction(expr: Expr) -> Fraction | None:
    return None if expr.names else rational(expr)


class Resolver:
    def __init__(
        self, values: Mapping[str, Operand] | None = None, judge: Judge = CONSTANTS
    ) -> None:
        self.values, self.judge = values or {}, judge
        self.done: dict[Expr, Expr] = {}
        self.origins: dict[Expr, int] = {}
        self.terms = 0
        # Only a variable can be followed on its way to infinity. A written `inf` is just there.
        self.endless = [name for name, x in self.values.items() if isinstance(x, float)]

    def resolve(self, node: Expr) -> Expr:
        """An expression that has a value and no branches, or an infinity."""
        op = node.op
        if op == "number" or op == "infinity":
            return node
        if (result := self.done.get(node)) is not None:
            return result
        if op == "variable":
            result = number(self.values[node.text])
        elif op == "undefined":
            raise NoValueError(node.text)
        elif op in BRANCHES:
            result = self._branch(node)
        elif isinstance(node, Binding):
            result = self._bound(node)
        elif isinstance(node, Compound):
            result = node.with_args(*map(self.resolve, node.args))
        else:
            result = self._operation(node)
        self.done[node] = result
        return result

    def _origin(self, node: Expr) -> int:
        endless = self.resolve(node).op == "infinity"
        return _APPROACHED if endless else self.origins.get(node, _EXACT)

    def _sign(self, x: Expr) -> int:
        return sign(x) if x.op in ("number", "infinity") else self.judge.sign(x)

    def _follow(self, origin: int, least: int = _STATED) -> None:
        """A limit has landed where the operation jumps or ends, so the way there matters."""
        if self.endless and origin >= least:
            raise NoLimitError("its value turns on how a limit is approached")

    def _branch(self, node: Expr) -> Expr:
        test, origin = self.resolve(node.args[0]), _EXACT
        if node.op == "if_infinite":
            holds = test.op == "infinity"
            origin = _STATED if holds else _EXACT
            if holds and node.args[1].op == "undefined":  # On the way there it has values.
                self._follow(origin)
        else:
            try:
                side = self._sign(test)
            except UnsettledError as trouble:
                return self._across_zero(node, test, trouble)
            if side == 0:
                self._follow(self._origin(node.args[0]))
            holds = side == (0 if node.op == "if_zero" else 1)
        taken = node.args[1 if holds else 2]
        result = self.resolve(taken)
        if origin := origin or self.origins.get(taken, _EXACT):
            self.origins[node] = origin
        return result

    def _across_zero(self, node: Expr, test: Expr, trouble: UnsettledError) -> Expr:
        """Resolve a branch whose test has no one sign. Only one that fills in 0/0 can be."""
        _, limit, quotient = node.args
        if node.op != "if_zero" or quotient.op != "div" or self.endless:
            raise trouble
        try:
            parts = [self.resolve(x) for x in (limit, *quotient.args)]
        except (UnsettledError, NoValueError):
            raise trouble from None
        if any(x.op == "infinity" for x in parts):
            raise trouble
        return self.judge.removable(test, *parts)

    def _bound(self, node: Binding) -> Expr:
        first, last = map(self.resolve, node.args[:2])
        if "infinity" in (first.op, last.op):
            raise NoLimitError(f"no limit is taken of an endless {node.op}; give it finite ends")
        self._follow(max(map(self._origin, node.args[:2])))
        if node.op == "sum":
            indexes = _indexes(first, last)
            self.terms += len(indexes)
            if self.terms > limits.NESTED_SUM_TERMS:
                raise TablegenError(
                    f"sums have a limit of {limits.NESTED_SUM_TERMS:,} terms in all; use fewer"
                )
            terms = [substitute(node.args[2], {node.text: k}) for k in indexes]
            whole = combine("add", terms)
            result = self.resolve(whole)
            self.origins[node] = self.origins.get(whole, _EXACT)
            return result
        if _are_equal(first, last):
            return ZERO
        held = {name: self.values[name] for name in node.args[2].names - {node.text}}
        if endless := held.keys() & self.endless:
            self._follow(
                _STATED if _is_only_stated(node.args[2], endless) else _APPROACHED, _APPROACHED
            )
            self.origins[node] = _STATED
        integral = self.judge.settled(node, first, last, held)
        if not isinstance(integral, Binding):  # A polynomial's, in the judge's own variables.
            free = {name: variable(name) for name in integral.names}
            return Resolver(free, self.judge).resolve(integral)
        self.judge.confirm(integral)
        return integral

    def _operation(self, node: Expr) -> Expr:
        args = [self.resolve(arg) for arg in node.args]
        origins = (_EXACT, _EXACT)
        if self.origins or args[0].op == "infinity" or args[-1].op == "infinity":
            origins = (self._origin(node.args[0]), self._origin(node.args[-1]))
            self.origins[node] = max(origins)
        try:
            if node.op == "pow":
                return self._power(args[0], args[1], *origins)
            if node.op == "round":
                return self._rounded(args[0], args[1])
            return self._operate(node.op, *args)
        except UnsettledError as trouble:
            trouble.step = trouble.step or Expr(node.op, tuple(args))
            raise

    def _operate(self, op: Op, *args: Expr) -> Expr:
        x, y = args[0], args[-1]
        if op == "div" and self._sign(y) == 0:
            raise ZeroDivisorError
        if op == "ln" and (side := self._sign(x)) <= 0:
            raise (NoValueError if side else ZeroDivisorError)(_LOGARITHM)
        if x.op == "infinity" or y.op == "infinity":
            return self._with_infinity(op, x, y)
        if op == "abs":
            return self.judge.absolute(x)
        if (op == "mul" and y.equals(0)) or (op in ("mul", "div") and x.equals(0)):
            return ZERO
        return self.judge.made(op, *args)

    def _rounded(self, x: Expr, places: Expr) -> Expr:
        count = fraction(places)
        if count is None or count.denominator != 1 or abs(count) > limits.PLACES:
            raise TablegenError(
                "round(x, places) needs a whole number of places, up to the limit of"
                f" {limits.PLACES:,}"
            )
        if x.op == "infinity":
            return x
        return self.judge.rounded(x, int(count))

    def _power(self, base: Expr, exponent: Expr, base_origin: int, exponent_origin: int) -> Expr:  # noqa: C901 (the cases of x^y)
        whole = exponent.op == "number" and exponent.value.denominator == 1 and not exponent_origin
        if whole and exponent.value == 0:
            return ONE
        if whole and abs(exponent.value) <= SMALL_POWER and base.op != "infinity":
            if exponent.value < 0 and self._sign(base) == 0:
                raise ZeroDivisorError
            return self.judge.made("pow", base, exponent)
        base_sign = self._sign(base)
        if base_sign < 0:
            self._follow(exponent_origin)
            count = fraction(exponent)
            if count is None and exponent.names:
                raise NoLimitError(
                    "a negative number has only whole powers, so no limit is taken through them"
                )
            if count is None or count.denominator != 1:
                raise NoValueError("it takes a root or a fractional power of a negative number")
            size = self._power(self._operate("neg", base), number(count), base_origin, _EXACT)
            return self._operate("neg", size) if count % 2 else size
        if base_sign == 0 or base.op == "infinity":
            direction = self._sign(exponent)
            if direction == 0 and exponent_origin:
                raise _indeterminate(
                    f"raises {'infinity' if base_sign else 'zero'} to a power of 0"
                )
            if direction == 0:
                return ONE
            if base_sign:
                return base if direction > 0 else ZERO
            self._follow(base_origin)
            if direction < 0:
                raise ZeroDivisorError
            return ZERO
        if exponent.op == "infinity":
            direction = self._sign(self.judge.made("add", base, -ONE)) * sign(exponent)
            if direction == 0 and base_origin:
                raise _indeterminate("raises a number that tends to 1 to an infinite power")
            if direction > 0:
                return infinity("it grows without limit as the term goes on for ever")
            return ZERO if direction else ONE
        return (
            ONE if base.equals(1) or exponent.equals(0) else self.judge.made("pow", base, exponent)
        )

    def _with_infinity(self, op: Op, x: Expr, y: Expr) -> Expr:
        endless = x if x.op == "infinity" else y
        both = x.op == y.op
        if op in ("neg", "abs"):
            return infinity(x.text, -sign(x) if op == "neg" else 1)
        if op == "exp" and sign(x) < 0:
            return ZERO
        if op == "add" and both and x.value != y.value:
            raise _indeterminate("takes one infinite value from another")
        if op == "div" and y.op == "infinity":
            if both:
                raise _indeterminate("divides one infinite value by another")
            return ZERO
        if op in ("mul", "div"):
            if not (direction := self._sign(x) * self._sign(y)):
                raise _indeterminate("multiplies an infinite value by zero")
            return infinity(endless.text, direction)
        return endless


def _are_equal(first: Expr, last: Expr) -> bool:
    """Return whether two resolved expressions can be shown to have one value."""
    return first is last or fraction(last - first) == 0


def _is_only_stated(body: Expr, endless: set[str]) -> bool:
    """Whether endless variables only choose functions' stated values. Arithmetic on them takes a
    limit at each point, and the integral of such limits need not be the limit of the integral."""
    waiting, seen = [body], set()
    while waiting:
        if (node := waiting.pop()) in seen or node.names.isdisjoint(endless):
            continue
        seen.add(node)
        if node.op == "variable":
            return False
        if node.op == "if_infinite" and node.args[0].text in endless:
            waiting.append(node.args[1])
        else:
            waiting += node.args[is_guard(node) :]
    return True


def _indeterminate(form: str) -> NoLimitError:
    return NoLimitError(f"it {form}; for the limit, write n or m in place of inf and set it to inf")


def _indexes(first: Expr, last: Expr) -> range:
    start, stop = fraction(first), fraction(last)
    if first.names or last.names:
        raise NoLimitError(
            "an endless sum is not taken, nor one whose ends vary; give it fixed, finite ends"
        )
    if start is None or stop is None or start.denominator != 1 or stop.denominator != 1:
        raise NoValueError("a sum of single payments needs whole numbers at its ends")
    if stop - start >= limits.SUM_TERMS:
        raise TablegenError(
            f"a sum of single payments has a limit of {limits.SUM_TERMS:,} terms; use a shorter term"
        )
    return range(int(start), int(stop) + 1)
