"""An expression over whole arrays of cells, in doubles or in long integers."""

from __future__ import annotations

import math
import operator
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from tablegen import limits
from tablegen.arithmetic.columns.fixed_ball import FixedBall
from tablegen.arithmetic.columns.float_ball import Array, FloatBall
from tablegen.arithmetic.exact import Exact
from tablegen.arithmetic.expression import BRANCHES, Expr
from tablegen.arithmetic.rounding import round_ratio

Ball = TypeVar("Ball", FloatBall, FixedBall)
_SUM_CELLS = 200_000  # Terms in memory at once.
_NOWHERE = np.zeros(1, dtype=bool)
_ARITHMETIC: dict[str, Callable[..., Array]] = {
    "add": operator.add,
    "mul": operator.mul,
    "neg": operator.neg,
}


class Axis(NamedTuple):
    """A variable's values, and which of them each cell has. Indexes broadcast together."""

    values: Sequence[Exact]
    positions: Array


class _Walk(ABC, Generic[Ball]):
    def __init__(self, axes: Mapping[str, Axis]) -> None:
        self.axes = axes
        self.done: dict[Expr | str, Ball] = {}
        self.exact: dict[Expr, Array | None] = {}

    @abstractmethod
    def numbers(self, values: Sequence[Exact]) -> Ball: ...

    @abstractmethod
    def test(self, node: Expr) -> FloatBall: ...

    @abstractmethod
    def power(self, base: Expr, exponent: Expr) -> Ball: ...

    @abstractmethod
    def logarithm(self, node: Expr) -> Ball: ...

    @abstractmethod
    def over(self, axes: Mapping[str, Axis]) -> _Walk[Ball]: ...

    def ball(self, node: Expr) -> Ball:
        key = node.text if node.op == "variable" else node
        if key not in self.done:
            self.done[key] = self._compute(node)
        return self.done[key]

    def _compute(self, node: Expr) -> Ball:  # noqa: C901 (a case for each operation)
        args = node.args
        match node.op:
            case "number":
                return self.numbers([node.value])
            case "infinity" if node.value > 0:
                return self.numbers([math.inf])
            case "variable":
                axis = self.axes[node.text]
                return self.numbers(axis.values)[axis.positions]
            case "add" if args[1].op == "neg":
                return self.ball(args[0]) - self.ball(args[1].args[0])
            case "add":
                return self.ball(args[0]) + self.ball(args[1])
            case "mul":
                return self.ball(args[0]) * self.ball(args[1])
            case "div":
                return self.ball(args[0]) / self.ball(args[1])
            case "neg":
                return -self.ball(args[0])
            case "abs":
                return abs(self.ball(args[0]))
            case "exp":
                return self.ball(args[0]).exp()
            case "ln":
                return self.logarithm(args[0])
            case "pow":
                return self.power(*args)
            case "round" if args[1].op == "number" and args[1].value in range(100):
                return self._rounded(self.ball(args[0]), int(args[1].value))
            case "sum" if (total := self._sum(node)) is not None:
                return total
            case op if op in BRANCHES:
                return self._branch(node)
        return self.numbers([0]).known_where(_NOWHERE)

    def _rounded(self, ball: Ball, places: int) -> Ball:
        units, decided = round_ball(ball, np.array([places]), "half-up")
        distinct, index = np.unique(units, return_inverse=True)
        values = self.numbers([Fraction(int(unit), 10**places) for unit in distinct])
        return values[index.reshape(units.shape)].known_where(decided)

    def _sum(self, node: Expr) -> Ball | None:
        """One running total serves every cell of a column: each takes the part between its ends."""
        first, last = map(self._whole, node.args[:2])
        if first is None or last is None:
            return None
        known = first[1] & last[1] & (last[0] - first[0] < limits.SUM_TERMS)
        if not known.any():
            return None
        start = int(np.broadcast_to(first[0], known.shape)[known].min())
        stop = max(int(np.broadcast_to(last[0], known.shape)[known].max()) + 1, start + 1)
        if stop - start > 2 * limits.SUM_TERMS:
            return None
        before, through = first[0] - 1, np.maximum(last[0], first[0] - 1)
        depth = max((axis.positions.ndim for axis in self.axes.values()), default=1)
        used = [self.axes[name].positions for name in node.args[2].names - {node.text}]
        shape: tuple[int, ...] = np.broadcast_shapes((1,) * depth, *(x.shape for x in used))
        step = max(_SUM_CELLS // math.prod(shape), 1)
        total = self.numbers([0])
        for low in range(start, stop, step):
            indexes = range(low, min(low + step, stop))
            positions = np.arange(len(indexes)).reshape(-1, *[1] * depth)
            terms = self.over({**self.axes, node.text: Axis(indexes, positions)}).ball(node.args[2])
            running = terms.running_totals((len(indexes), *shape))
            places: Sequence[Array] = np.indices(shape, sparse=True)
            upper, lower = (np.clip(x - low + 1, 0, len(indexes)) for x in (through, before))
            total = total + running[(upper, *places)]
            if lower.any():
                total = total - running[(lower, *places)]
        return total.known_where(known)

    def _whole(self, node: Expr) -> tuple[Array, Array] | None:
        """Whole numbers, and where the expression is one."""
        if (exact := self._exactly(node)) is None:
            return None
        whole = np.array([x.denominator == 1 and abs(x) < 2**40 for x in exact.flat])
        whole = whole.reshape(exact.shape)
        for name in node.names:
            values, positions = self.axes[name]
            whole = whole & np.array([not isinstance(x, float) for x in values])[positions]
        return np.where(whole, exact, 0).astype(np.int64), whole

    def _exactly(self, node: Expr) -> Array | None:
        """A rational expression as fractions. Infinity stands in as 1; its ball is unknown."""
        if node not in self.exact:
            result = None
            if node.op == "number":
                result = np.array([node.value], dtype=object)
            elif node.op == "variable":
                values, positions = self.axes[node.text]
                finite = [1 if isinstance(value, float) else value for value in values]
                result = np.array(finite, dtype=object)[positions]
            elif node.op == "round" and node.args[1].equals(0):
                if (inner := self._exactly(node.args[0])) is not None:
                    whole = [round_ratio(x.numerator, x.denominator, "half-up") for x in inner.flat]
                    result = np.array(whole, dtype=object).reshape(inner.shape)
            elif node.op in (*_ARITHMETIC, "div"):
                args = [x for x in map(self._exactly, node.args) if x is not None]
                if len(args) == len(node.args) and node.op != "div":
                    result = _ARITHMETIC[node.op](*args)
                elif len(args) == 2 and args[1].all():
                    result = args[0] / (args[1] * Fraction(1))
            self.exact[node] = result
        return self.exact[node]

    def _branch(self, node: Expr) -> Ball:
        test = self.test(node.args[0])
        exact = test.rad == 0
        if node.op == "if_infinite":
            yes, no = exact & np.isinf(test.mid), np.isfinite(test.mid + test.rad)
        elif node.op == "if_zero":
            yes, no = exact & (test.mid == 0), np.abs(test.mid) > test.rad
        else:
            yes, no = test.mid > test.rad, (-test.mid >= test.rad) & np.isfinite(test.rad)
        if not yes.any():
            return self.ball(node.args[2]).known_where(no)
        if not no.any():
            return self.ball(node.args[1]).known_where(yes)
        return self.ball(node.args[2]).known_where(no).replaced(yes, self.ball(node.args[1]))


class FloatWalk(_Walk[FloatBall]):
    def numbers(self, values: Sequence[Exact]) -> FloatBall:
        return FloatBall.of(values)

    def over(self, axes: Mapping[str, Axis]) -> FloatWalk:
        return FloatWalk(axes)

    def test(self, node: Expr) -> FloatBall:
        return self.ball(node)

    def logarithm(self, node: Expr) -> FloatBall:
        one_plus = node.op == "add" and node.args[0].equals(1)
        return self.ball(node).ln(self.ball(node.args[1]) if one_plus else None)

    def power(self, base: Expr, exponent: Expr) -> FloatBall:
        if exponent.op == "number" and abs(exponent.value) in range(1, 9):  # Any sign of base.
            result = self.ball(base)
            for _ in range(int(abs(exponent.value)) - 1):
                result = result * self.ball(base)
            return result if exponent.value > 0 else self.numbers([1]) / result
        return (self.logarithm(base) * self.ball(exponent)).exp()


class FixedWalk(_Walk[FixedBall]):
    def __init__(self, floats: FloatWalk, bits: int) -> None:
        super().__init__(floats.axes)
        self.floats, self.bits = floats, bits

    def numbers(self, values: Sequence[Exact]) -> FixedBall:
        return FixedBall.of(values, self.bits)

    def over(self, axes: Mapping[str, Axis]) -> FixedWalk:
        return FixedWalk(FloatWalk(axes), self.bits)

    def test(self, node: Expr) -> FloatBall:
        return self.floats.ball(node)

    def logarithm(self, node: Expr) -> FixedBall:
        return self.ball(node).ln()

    def power(self, base: Expr, exponent: Expr) -> FixedBall:
        exact = self._exactly(exponent)
        if exact is not None:
            # With a common denominator q, one root a base leaves only whole powers.
            q = math.lcm(*{x.denominator for x in exact.flat})
            if q < 10**6 and np.abs(exact).max() < 10**12:
                root = self.ball(base)
                if q > 1:
                    root = (root.ln() / self.numbers([q])).exp()
                known = np.isfinite(self.ball(exponent).err)
                return root.whole_power((exact * q).astype(np.int64)).known_where(known)
        return (self.logarithm(base) * self.ball(exponent)).exp()


def round_ball(ball: FloatBall | FixedBall, places: Array, rule: str) -> tuple[Array, Array]:
    """(units, decided): a cell is decided when its whole ball lies between two boundaries."""
    whole, part, slack = ball.split(places)
    # Rounding is monotonic and the bounds are doubles, so each test holds exactly if it holds here.
    if rule.startswith("half"):
        decided = (slack < 0.25) & ((part + slack < 0.5) | (part - slack > 0.5))
        return np.add(whole, 1, out=whole, where=part > 0.5), decided
    decided = (part > slack) & (part + slack < 1)
    return whole + ((whole < 0) if rule == "down" else (whole >= 0)), decided
