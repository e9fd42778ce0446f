"""Expressions: the one description of a number that every method of evaluation works from.

Operators build a graph and fold rational constants as they go. Nodes are immutable and are
compared by identity, so a shared subexpression is evaluated once.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import count
from typing import TYPE_CHECKING, Any, Literal

from tablegen.arithmetic.exact import Exact, size_in_bits

if TYPE_CHECKING:
    from tablegen.arithmetic.point.interval import Interval

Op = Literal[
    "number", "infinity", "variable", "undefined",
    "add", "neg", "mul", "div", "pow", "exp", "ln", "abs", "round", "sum", "integral", "polynomial",
    "root", "removable", "if_zero", "if_positive", "if_infinite",
]  # fmt: skip
BRANCHES = ("if_zero", "if_positive", "if_infinite")
FOLD_BITS = 12_000  # Longer fractions cost more than the intervals that replace them.
SMALL_POWER = 32  # Whole powers up to this are products, so their base may have any sign.
_BOUND = count()
_NIL = Fraction(0)
_NO_NAMES: frozenset[str] = frozenset()


class Expr:
    """`value` is a number's value or an infinity's sign; `text` is a name or a reason."""

    __slots__ = ("args", "enclosure", "names", "op", "text", "value")

    def __init__(
        self, op: Op, args: tuple[Expr, ...] = (), value: Fraction = _NIL, text: str = ""
    ) -> None:
        self.op, self.args, self.value, self.text = op, args, value, text
        names = frozenset([text]) if op == "variable" else _NO_NAMES
        for arg in args:
            if arg.names:
                names = names | arg.names
        self.names: frozenset[str] = names
        self.enclosure: Interval | None = None  # The last one computed, for a constant.

    def equals(self, constant: int) -> bool:
        return self.op == "number" and self.value == constant

    def __add__(self, other: Operand) -> Expr:
        return apply("add", self, number(other))

    def __radd__(self, other: Operand) -> Expr:
        return apply("add", number(other), self)

    def __sub__(self, other: Operand) -> Expr:
        return self + -number(other)

    def __rsub__(self, other: Operand) -> Expr:
        return number(other) + -self

    def __mul__(self, other: Operand) -> Expr:
        return apply("mul", self, number(other))

    def __rmul__(self, other: Operand) -> Expr:
        return apply("mul", number(other), self)

    def __truediv__(self, other: Operand) -> Expr:
        return apply("div", self, number(other))

    def __rtruediv__(self, other: Operand) -> Expr:
        return apply("div", number(other), self)

    def __pow__(self, other: Operand) -> Expr:
        return apply("pow", self, number(other))

    def __neg__(self) -> Expr:
        return apply("neg", self)

    def __abs__(self) -> Expr:
        return apply("abs", self)


Operand = Expr | Exact


class Compound(Expr):
    """An operation that says for itself what it is worth: at a point, in slope, and over a range."""

    __slots__ = ()

    def with_args(self, *args: Expr) -> Expr:
        raise NotImplementedError

    def enclose(self, bits: int) -> Interval | None:
        raise NotImplementedError

    def slope(self, of: Callable[[Expr], Expr]) -> Expr:
        """`of` gives the slope of any other expression."""
        raise NotImplementedError

    def across(self, piece: Any) -> Any:
        """Its Taylor form on a piece of a range."""
        raise NotImplementedError

    def written_out(self) -> Expr | None:
        """The same in plain arithmetic, if that can be done."""
        return None

    def taylor(self, at: Expr, count: int) -> list[Expr] | None:
        """Its first Taylor coefficients about a value of its one argument, if they are known."""
        return None


class Binding(Compound):
    """A sum or an integral. Its arguments are the two ends and the body, and `text` names the
    variable that runs between the ends. A sum is resolved by writing it out."""

    __slots__ = ()

    def __init__(self, op: Op, args: tuple[Expr, ...], text: str) -> None:
        super().__init__(op, args, text=text)
        self.names = args[0].names | args[1].names | (args[2].names - {text})

    def with_args(self, *args: Expr) -> Binding:
        return type(self)(self.op, args, self.text)

    def slope(self, of: Callable[[Expr], Expr]) -> Expr:
        return self.with_args(*self.args[:2], of(self.args[2]))

    def settled(self, low: Expr, high: Expr, held: Mapping[str, Operand]) -> Expr:
        """An integral between resolved ends, with the values `held` for the body's other names."""
        raise NotImplementedError


def bound_variable() -> Expr:
    return variable(f"#{next(_BOUND)}")


def number(value: Operand) -> Expr:
    if isinstance(value, Expr):
        return value
    if isinstance(value, float):
        return infinity("it is infinite")
    return Expr("number", value=value if isinstance(value, Fraction) else Fraction(value))


def variable(name: str) -> Expr:
    return Expr("variable", text=name)


def infinity(reason: str, sign: int = 1) -> Expr:
    """An infinite value. It may be divided into something; as a result it is an error."""
    return Expr("infinity", value=Fraction(sign), text=reason)


def undefined(reason: str) -> Expr:
    return Expr("undefined", text=reason)


def apply(op: Op, *args: Expr) -> Expr:
    if args[0].op == "number" and args[-1].op == "number" and op not in BRANCHES:
        folded = _fold(op, args[0].value, args[-1].value)
        if folded is not None:
            return Expr("number", value=folded)
    return Expr(op, args)


def _fold(op: Op, x: Fraction, y: Fraction) -> Fraction | None:
    if op == "neg":
        return -x
    if op == "abs":
        return abs(x)
    if op == "pow":
        if x == 1:
            return x
        small = y.denominator == 1 and abs(y.numerator) * size_in_bits(x) <= FOLD_BITS
        return x**y.numerator if small and (x or y >= 0) else None
    if op == "ln":
        return _NIL if x == 1 else None
    if op == "exp":
        return Fraction(1) if x == 0 else None
    if size_in_bits(x) + size_in_bits(y) > 4 * FOLD_BITS:
        return None
    if op == "add":
        return x + y
    if op == "mul":
        return x * y
    return x / y if op == "div" and y else None


def exp(x: Expr) -> Expr:
    return apply("exp", x)


def ln(x: Expr) -> Expr:
    return apply("ln", x)


def sqrt(x: Expr) -> Expr:
    return x ** Fraction(1, 2)


def rounded(x: Expr, places: Operand) -> Expr:
    """x rounded half-up."""
    return Expr("round", (x, number(places)))


def if_zero(test: Expr, limit: Operand, otherwise: Operand) -> Expr:
    """Return `limit` where `test` is zero, and `otherwise` elsewhere.

    `limit` must be the limit of `otherwise` as `test` goes to zero: slopes rely on that. If
    `otherwise` is a quotient, its divisor must be zero just where `test` is: ranges rely on that.
    """
    return Expr("if_zero", (test, number(limit), number(otherwise)))


def if_positive(test: Expr, then: Operand, otherwise: Operand) -> Expr:
    return Expr("if_positive", (test, number(then), number(otherwise)))


def if_infinite(test: Expr, then: Operand, otherwise: Operand) -> Expr:
    return Expr("if_infinite", (test, number(then), number(otherwise)))


def is_guard(node: Expr) -> bool:
    """Whether it is a branch that only marks the edge of a domain."""
    return node.op in BRANCHES and any(x.op in ("undefined", "infinity") for x in node.args[1:])


def sum_over(first: Operand, last: Expr, term: Callable[[Expr], Expr]) -> Expr:
    """term(first) + term(first + 1) + ... + term(last)."""
    index = bound_variable()
    return Binding("sum", (number(first), last, term(index)), index.text)


def combine(op: Literal["add", "mul"], items: Sequence[Expr]) -> Expr:
    """A sum or product as a balanced tree, so that its depth is the logarithm of its length."""
    if len(items) <= 1:
        return items[0] if items else number(int(op == "mul"))
    half = len(items) // 2
    return apply(op, combine(op, items[:half]), combine(op, items[half:]))


def parts_of(root: Expr, name: str) -> Iterator[Expr]:
    """Each part in which the variable is free, once."""
    waiting, seen = [root], set()
    while waiting:
        if name in (node := waiting.pop()).names and node not in seen:
            seen.add(node)
            waiting += node.args
            yield node


def substitute(root: Expr, values: Mapping[str, Operand]) -> Expr:
    done: dict[Expr, Expr] = {}

    def visit(node: Expr) -> Expr:
        if node.names.isdisjoint(values):
            return node
        if node not in done:
            if node.op == "variable":
                done[node] = number(values[node.text])
            elif isinstance(node, Binding):
                # A copy of a binding may lie inside it, and there the name is the copy's own.
                free = {name: x for name, x in values.items() if name != node.text}
                ends = map(visit, node.args[:2])
                done[node] = node.with_args(*ends, substitute(node.args[2], free))
            elif isinstance(node, Compound):
                done[node] = node.with_args(*map(visit, node.args))
            else:
                done[node] = apply(node.op, *map(visit, node.args))
        return done[node]

    return visit(root)
