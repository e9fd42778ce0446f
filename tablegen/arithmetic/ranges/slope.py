"""The derivative of an expression, wherever it is smooth."""

from tablegen.arithmetic.expression import BRANCHES, Binding, Compound, Expr, apply, ln
from tablegen.arithmetic.point.resolve import ONE, ZERO


def _times(x: Expr, y: Expr) -> Expr:
    if x.equals(0) or y.equals(0):
        return ZERO
    return y if x.equals(1) else x if y.equals(1) else x * y


def _plus(x: Expr, y: Expr) -> Expr:
    return y if x.equals(0) else x if y.equals(0) else x + y


class Slopes:
    def __init__(self, name: str) -> None:
        self.name = name
        self.done: dict[Expr, Expr] = {}
        self.needs_resolving = False  # An integrand keeps its branches, and so does its slope.

    def of(self, node: Expr) -> Expr:
        if self.name not in node.names:
            return ZERO
        if node not in self.done:
            self.done[node] = ONE if node.op == "variable" else self._derived(node)
        return self.done[node]

    def _derived(self, node: Expr) -> Expr:  # noqa: C901 (the rules of differentiation)
        x, y = node.args[0], node.args[-1]
        if isinstance(node, Compound):
            self.needs_resolving |= isinstance(node, Binding)
            return node.slope(self.of)
        if node.op == "if_zero":  # It only fills in a limit.
            return self.of(y)
        if node.op in BRANCHES:
            return apply(node.op, x, *map(self.of, node.args[1:]))
        match node.op:
            case "add":
                return _plus(self.of(x), self.of(y))
            case "neg":
                return -self.of(x)
            case "mul":
                return _plus(_times(self.of(x), y), _times(x, self.of(y)))
            case "div":
                return _plus(self.of(x), -_times(node, self.of(y))) / y
            case "exp":
                return _times(node, self.of(x))
            case "ln":
                return self.of(x) / x
            case "abs":
                return apply("if_positive", x, self.of(x), -self.of(x))
            case "round":
                return ZERO
        by_base = _times(_times(y, x ** (y - 1)), self.of(x))
        return _plus(by_base, _times(_times(node, ln(x)), self.of(y)))
