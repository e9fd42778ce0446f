"""An expression as its variable nears a point from one side, or grows without end.

Either way the variable is written in terms of an N that goes to infinity, and the expression as a sum
of terms c e^(kN) N^p (ln N)^q, largest first, with a big-O term for all that was left out. The
coefficients are exact. The first that is not zero gives the sign, the limit and the order of contact.
They may hold other variables, whose signs are then a matter for another judge.
"""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeVar

from tablegen.arithmetic.expression import SMALL_POWER, Compound, Expr, apply, infinity, number
from tablegen.arithmetic.point.resolve import CONSTANTS, ONE, ZERO, Judge, fraction
from tablegen.errors import NoLimitError

Reply = TypeVar("Reply")
_LENGTHS = (3, 6, 12, 32)  # Terms that cancel use up the series, and then a longer one is tried.


class Scale(NamedTuple):
    """e^(rate N) N^power (ln N)^log. Equal rates are one object."""

    rate: Expr = ZERO
    power: Fraction | int = 0
    log: Fraction | int = 0


_UNIT, _N, _LOG_N = Scale(), Scale(power=1), Scale(log=1)
ScaledTerm = tuple[Scale, Expr]


class AsymptoticSeries(NamedTuple):
    terms: list[ScaledTerm]
    error: Scale | None = None  # None if nothing was left out.

    def top(self) -> Scale | None:
        return self.terms[0][0] if self.terms else self.error


class _TooShortError(Exception):
    pass


def _not_found() -> NoLimitError:
    return NoLimitError("its limit was not found; try a value near the limit instead")


class Approach(Judge):
    """The judge of what holds in the end, as `name` nears `at` from `side`, or grows if `at` is None.

    It takes expressions that have been resolved with it.
    """

    def __init__(
        self, name: str, at: Fraction | None = None, side: int = 1, outer: Judge = CONSTANTS
    ) -> None:
        self.name, self.at, self.outer = name, at, outer
        path = [(_N, ONE)] if at is None else [(_UNIT, number(at)), (Scale(power=-1), number(side))]
        self.expansions = [_Expansion(name, path, outer, length) for length in _LENGTHS]

    def _asked(
        self, expr: Expr, question: "Callable[[_Expansion, AsymptoticSeries], Reply]"
    ) -> Reply:
        for expansion in self.expansions:
            try:
                return question(expansion, expansion.series(expr))
            except _TooShortError:
                continue
        raise _not_found()

    def sign(self, expr: Expr) -> int:
        terms = self._asked(expr, _Expansion.stripped).terms
        return self.outer.sign(terms[0][1]) if terms else 0

    def limit(self, expr: Expr) -> Expr:
        return expr if expr.op == "infinity" else self._asked(expr, _Expansion.limit)

    def contact(self, expr: Expr) -> Fraction | int | None:
        """The p for which the expression is of the order of (x - at)^p, if there is one."""
        scale = self._asked(expr, _Expansion.stripped).top()
        return None if scale is None or scale.rate is not ZERO or scale.log else -scale.power

    def confirm(self, integral: Expr) -> None:
        if integral.names:
            raise NoLimitError("no limit is taken through an integral; try a value near the limit")
        self.outer.confirm(integral)

    def rounded(self, x: Expr, places: int) -> Expr:
        end = self.limit(x)
        if end.op == "infinity":
            raise _not_found()
        moves = self.at is not None and self.name in x.names
        if moves and self.outer.tie(end, places) is not None:
            raise NoLimitError("a rounded value jumps just there, so no limit is taken")
        return self.outer.rounded(end, places)  # At infinity, the limit is what is rounded.


class _Expansion:
    def __init__(self, name: str, path: list[ScaledTerm], outer: Judge, length: int) -> None:
        self.name, self.path, self.outer, self.length = name, path, outer, length
        self.ranks = {ZERO: 0}  # Every rate met so far, in rising order.
        self.sums: dict[tuple[Expr, Expr], Expr] = {}
        self.done: dict[Expr, AsymptoticSeries] = {}

    def _size(self, scale: Scale) -> tuple[int, Fraction | int, Fraction | int]:
        return self.ranks[scale.rate], scale.power, scale.log

    def _rate(self, rate: Expr) -> Expr:
        below = []
        for known in self.ranks:
            side = self.outer.sign(rate - known)
            if side == 0:
                return known
            below += [known] * (side > 0)
        order = [*below, rate, *list(self.ranks)[len(below) :]]
        self.ranks = {known: rank for rank, known in enumerate(order)}
        return rate

    def _scaled(self, x: Scale, y: Scale) -> Scale:
        rate = y.rate if x.rate is ZERO else x.rate
        if x.rate is not ZERO and y.rate is not ZERO:
            if (x.rate, y.rate) not in self.sums:
                self.sums[x.rate, y.rate] = self._rate(x.rate + y.rate)
            rate = self.sums[x.rate, y.rate]
        return Scale(rate, x.power + y.power, x.log + y.log)

    def _raised(self, x: Scale, power: Fraction | int) -> Scale:
        power = power.numerator if power.denominator == 1 else power
        rate = ZERO if x.rate is ZERO else self._rate(x.rate * power)
        return Scale(rate, x.power * power, x.log * power)

    def _collected(self, terms: Iterable[ScaledTerm], *errors: Scale | None) -> AsymptoticSeries:
        totals: dict[Scale, Expr] = {}
        for scale, coefficient in terms:
            totals[scale] = totals[scale] + coefficient if scale in totals else coefficient
        error = max(filter(None, errors), key=self._size, default=None)
        kept = [
            (scale, totals[scale])
            for scale in sorted(totals, key=self._size, reverse=True)
            if not totals[scale].equals(0)
            and (error is None or self._size(scale) > self._size(error))
        ]
        return AsymptoticSeries(
            kept[: self.length], kept[self.length][0] if kept[self.length :] else error
        )

    def _plus(self, x: AsymptoticSeries, y: AsymptoticSeries) -> AsymptoticSeries:
        return self._collected(x.terms + y.terms, x.error, y.error)

    def _times(self, x: AsymptoticSeries, y: AsymptoticSeries) -> AsymptoticSeries:
        pairs = ((x.error, y.top()), (y.error, x.top()))
        errors = [self._scaled(error, top) for error, top in pairs if error and top]
        products = [(self._scaled(s, t), c, d) for s, c in x.terms for t, d in y.terms]
        floor = max(map(self._size, errors), default=None)
        wanted = ((s, c * d) for s, c, d in products if floor is None or self._size(s) > floor)
        return self._collected(wanted, *errors)

    def _term(self, coefficient: Expr, scale: Scale = _UNIT) -> AsymptoticSeries:
        return AsymptoticSeries([] if coefficient.equals(0) else [(scale, coefficient)])

    def _composed(self, coefficients: Sequence[Expr], small: AsymptoticSeries) -> AsymptoticSeries:
        """A power series with these first coefficients, of something that tends to zero."""
        total = AsymptoticSeries([], _UNIT)
        for coefficient in reversed(coefficients):
            total = self._plus(self._term(coefficient), self._times(total, small))
        return total

    def stripped(self, x: AsymptoticSeries) -> AsymptoticSeries:
        """With a first coefficient that is not zero, or with no terms if it is exactly zero."""
        for place, (_, coefficient) in enumerate(x.terms):
            if self.outer.sign(coefficient):
                return AsymptoticSeries(x.terms[place:], x.error)
        if x.error:
            raise _TooShortError
        return AsymptoticSeries([])

    def _parted(self, x: AsymptoticSeries) -> tuple[list[ScaledTerm], Expr, AsymptoticSeries]:
        """The terms that grow, the constant, and the part that tends to zero."""
        unit = self._size(_UNIT)
        growing = [(s, c) for s, c in x.terms if self._size(s) > unit and self.outer.sign(c)]
        small = AsymptoticSeries([term for term in x.terms if self._size(term[0]) < unit], x.error)
        return growing, dict(x.terms).get(_UNIT, ZERO), small

    def _require_small(self, x: AsymptoticSeries) -> None:
        if x.error and self._size(x.error) >= self._size(_UNIT):
            raise _TooShortError

    def limit(self, x: AsymptoticSeries) -> Expr:
        growing, constant, _ = self._parted(x)
        if growing:
            return infinity("it grows without limit", self.outer.sign(growing[0][1]))
        self._require_small(x)
        return constant

    def _factored(self, x: AsymptoticSeries) -> tuple[Scale, Expr, AsymptoticSeries]:
        """(scale, c, u), where x = c scale (1 + u) and u tends to zero."""
        terms, error = self.stripped(x)
        if not terms:
            raise _not_found()
        scale, first = terms[0]
        inverse = self._term(1 / first, self._raised(scale, -1))
        return scale, first, self._times(AsymptoticSeries(terms[1:], error), inverse)

    def _power(self, x: AsymptoticSeries, exponent: Expr) -> AsymptoticSeries:
        """For an exponent that does not move."""
        if exponent.op == "number" and exponent.value in range(1, SMALL_POWER + 1):
            result = x
            for _ in range(int(exponent.value) - 1):
                result = self._times(result, x)
            return result
        scale, first, small = self._factored(x)
        if scale != _UNIT:
            if (power := fraction(exponent)) is None:
                return self._exp(self._times(self._term(exponent), self._ln(x)))
            scale = self._raised(scale, power)
        binomials = [ONE]
        for k in range(self.length - 1):
            binomials.append(binomials[-1] * (exponent - k) / (k + 1))
        lead = ONE if first.equals(1) else first**exponent
        return self._times(self._term(lead, scale), self._composed(binomials, small))

    def _ln(self, x: AsymptoticSeries) -> AsymptoticSeries:
        scale, first, small = self._factored(x)
        if scale.log:
            raise _not_found()
        large = [(_N, scale.rate), (_LOG_N, number(scale.power)), (_UNIT, apply("ln", first))]
        series = [ZERO, *(number(Fraction((-1) ** k, k + 1)) for k in range(self.length))]
        return self._plus(self._collected(large), self._composed(series, small))

    def _exp(self, x: AsymptoticSeries) -> AsymptoticSeries:
        growing, constant, small = self._parted(x)
        large = dict(growing)
        power = fraction(large.pop(_LOG_N, ZERO))
        rate = large.pop(_N, ZERO)
        if large or power is None:
            scale, first = growing[0]
            if self._size(scale) > self._size(_LOG_N) and self.outer.sign(first) < 0:
                return AsymptoticSeries([], Scale(power=-1000))  # It falls faster than any power.
            raise _not_found()
        self._require_small(x)
        factorials = [ONE]
        for k in range(1, self.length):
            factorials.append(factorials[-1] / k)
        lead = self._term(apply("exp", constant), Scale(self._rate(rate), power or 0))
        return self._times(lead, self._composed(factorials, small))

    def series(self, node: Expr) -> AsymptoticSeries:
        if node not in self.done:
            self.done[node] = self._expand(node)
        return self.done[node]

    def _expand(self, node: Expr) -> AsymptoticSeries:  # noqa: C901 (a case for each operation)
        if self.name not in node.names:
            return self._term(node)
        if node.op == "variable":
            return self._collected(self.path)
        if isinstance(node, Compound) and len(node.args) == 1:
            growing, constant, small = self._parted(self.series(node.args[0]))
            self._require_small(small)
            if not growing and (coefficients := node.taylor(constant, self.length)):
                return self._composed(coefficients, small)
        if node.op not in ("add", "neg", "mul", "div", "exp", "ln", "pow"):
            raise _not_found()
        x, last = self.series(node.args[0]), node.args[-1]
        match node.op:
            case "add":
                return self._plus(x, self.series(last))
            case "neg":
                return AsymptoticSeries([(scale, -c) for scale, c in x.terms], x.error)
            case "mul":
                return self._times(x, self.series(last))
            case "div":
                return self._times(x, self._power(self.series(last), -ONE))
            case "exp":
                return self._exp(x)
            case "ln":
                return self._ln(x)
        if self.name in last.names:
            return self._exp(self._times(self.series(last), self._ln(x)))
        return self._power(x, last)
