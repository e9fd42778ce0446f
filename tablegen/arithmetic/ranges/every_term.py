"""What one term says of all the others, where the term n cancels as a common factor of known sign.

A curve is resolved with n left unknown, and brought to a quotient. At each rate its numerator is
then a sum of terms c n^k e^(rn), as 1 - v^n is. Such a sum with N possible terms is zero for all n,
or else has at most N - 1 real zeros, counted with their orders (by Rolle's theorem and induction
on N). If algebra finds N - 1 at or below some floor, there is none above it, and so the curve has
one sign at every term above the floor. For example, the two terms of `a` have a zero at n = 0, and
the three of `Ia` have zeros at 0 and -1. If m is left unknown too, all this is shown for every whole
m from 2.
"""

import math
from collections.abc import Collection, Iterator
from contextlib import suppress
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from tablegen.arithmetic.exact import Exact
from tablegen.arithmetic.expression import Expr, Op, number, substitute, variable
from tablegen.arithmetic.point.constant import sign
from tablegen.arithmetic.point.normal_form import (
    Factor,
    Monomials,
    NormalForm,
    Unknown,
    expression,
    normal_form,
    simplified,
)
from tablegen.arithmetic.point.resolve import CONSTANTS, Judge, UnsettledError
from tablegen.arithmetic.ranges.piece import Memory
from tablegen.arithmetic.ranges.root import UNKNOWN, X
from tablegen.arithmetic.ranges.signs import Part, chart
from tablegen.arithmetic.ranges.slope import Slopes
from tablegen.arithmetic.ranges.subdivision import FREQUENCY, Budget, Curve, Subdivision
from tablegen.errors import TablegenError, ZeroDivisorError

if TYPE_CHECKING:
    from tablegen.arithmetic.ranges.every_frequency import EveryFrequency

TERM = "n"
_MOST_TERMS = 8
_STEPS = 20_000  # For the signs of divisors and the like.
_LIKELY_ZEROS = (0, -1, 1, *range(-2, -13, -1))


class EveryTerm:
    """For curves with n left out of their cells, over one range, at all terms or the whole ones."""

    def __init__(self, low: Fraction, high: Fraction, above_low: bool, whole: bool) -> None:
        # Annuities have formulas of their own at 0%, so that rate is taken apart from the rest.
        left_out = {Fraction(0), low} if above_low else {Fraction(0)}
        stretches = [(low, min(high, Fraction(0))), (max(low, Fraction(0)), high)]
        stretches = [(start, end) for start, end in stretches if start < end]
        if low <= 0 <= high and not (above_low and low == 0):
            stretches.append((Fraction(0), Fraction(0)))
        self.judges = {
            floor: [_TermJudge(*ends, left_out, floor, whole) for ends in stretches]
            for floor in ((0, 1) if whole else (0,))
        }

    def deciding(self, curve: Curve) -> list[int]:
        """Terms, one of which has the curve's sign or its lack of a value at each other term, for
        every rate. The list is empty if the term does not cancel."""
        for floor, judges in self.judges.items():
            if all(judge.keeps_sign(curve) for judge in judges):
                return list(range(1, floor + 2))
        return []

    def trend(self, curve: Curve) -> int | None:
        """0 if the curve is the same at every term, 1 if its size never falls as the term grows, and
        None if neither is shown. With 0 or 1, it has a value at every rate and term."""
        trends = {judge.trend(curve) for judge in self.judges[0]}
        return None if None in trends else int(1 in trends)


def are_whole(terms: Collection[Exact]) -> bool:
    return all(isinstance(n, float) or n.denominator == 1 for n in terms)


class _Sum(NamedTuple):
    """n^power times `rest`, which has at most `length` terms c n^k e^(rn)."""

    power: Fraction
    rest: Expr
    length: int
    has_constant: bool


class _TermJudge(Judge):
    """The judge of what holds at every term above `floor`, and every rate from `low` to `high`."""

    def __init__(
        self, low: Fraction, high: Fraction, left_out: Collection[Fraction], floor: int, whole: bool
    ) -> None:
        self.low, self.high = low, high
        self.left_out_ends = {low, high}.intersection(left_out) if low < high else set()
        self.floor, self.whole = floor, whole
        self.shifts = {TERM: 0, FREQUENCY: 0, UNKNOWN: 1 if low > -1 else 1 - math.floor(low)}
        self.memory, self.budget = Memory(), Budget(steps=_STEPS)
        self.signs: dict[Expr, int] = {}
        self.frequencies: list[Exact] = []
        self.every_frequency: EveryFrequency | None = None

    def keeps_sign(self, curve: Curve) -> bool:
        try:
            self._require_one_sign(self._resolved(curve))
        except (UnsettledError, TablegenError) as error:
            return isinstance(error, ZeroDivisorError)  # As 1/i does at 0%, whatever the term.
        return True

    def trend(self, curve: Curve) -> int | None:
        """As `EveryTerm.trend`, at these rates.

        A sum with a constant among its N terms has a slope of N - 1 terms. The N - 2 zeros that
        these allow lie among the N - 1 of the sum, so beyond those the sum moves away from zero.
        """
        with suppress(UnsettledError, TablegenError):
            value = self._resolved(curve)
            form = self._form(value)
            if TERM in expression(NormalForm(form.bottom)).names:
                return 0 if self._is_zero(value - substitute(value, {TERM: 1})) else None
            if TERM not in expression(form).names:
                return 0
            found = self._sum(form.top)
            if found and found.power >= 0 and found.has_constant and self._has_no_zero(found):
                return 1
        return None

    def _resolved(self, curve: Curve) -> Expr:
        self.frequencies = [x for x in curve.cell.values() if 0 < x < math.inf]
        return curve.at(X if self.low < self.high else 0, self)

    def made(self, op: Op, *args: Expr) -> Expr:
        return self.memory.made(op, *args)

    def sign(self, expr: Expr) -> int:
        if not expr.names:
            return sign(expr)
        if expr not in self.signs:
            if TERM in expr.names:
                self._require_one_sign(expr)
                self.signs[expr] = self.sign(self._at_first_term(expr))
            else:
                self.signs[expr] = self._sign_at_every_rate(expr)
        return self.signs[expr]

    def _at_first_term(self, expr: Expr) -> Expr:
        value = substitute(expr, {TERM: self.floor + 1})
        return value if value.names else Curve([value]).at(0)

    def _sign_at_every_rate(self, expr: Expr) -> int:
        curve = Curve([expr])
        if FREQUENCY not in expr.names:
            parts = chart(Subdivision(curve, self.budget), self.low, self.high)
            return self._only_sign(expr, parts)
        from tablegen.arithmetic.ranges.every_frequency import EveryFrequency

        if self.every_frequency is None:
            self.every_frequency = EveryFrequency(self.low, self.high, self.left_out_ends)
        side = self.sign(Curve([expr], cell={FREQUENCY: 2}).at(X, self))
        for band in self.every_frequency.bands(curve, {side}, self.budget):
            if self._only_sign(expr, band.parts) != side:
                raise UnsettledError(expr)
        return side

    def _only_sign(self, expr: Expr, parts: list[Part]) -> int:
        kept = (
            x for x in parts if not (x.is_point and x.low.low == x.low.high in self.left_out_ends)
        )
        finding, *others = {x.finding for x in kept}
        if others or not isinstance(finding, int):
            raise UnsettledError(expr)
        return finding

    def absolute(self, x: Expr) -> Expr:
        return self.made("abs", x) if x.names and TERM not in x.names else super().absolute(x)

    def rounded(self, x: Expr, places: int) -> Expr:
        if not x.names:
            return CONSTANTS.rounded(x, places)
        if TERM not in x.names:
            return self.made("round", x, number(places))
        if self.whole and places >= 0 and _is_whole(x):
            return x
        raise UnsettledError(x)

    def confirm(self, integral: Expr) -> None:
        if integral.names:
            raise UnsettledError(integral)
        CONSTANTS.confirm(integral)

    def _form(self, expr: Expr) -> NormalForm:
        if (form := normal_form(expr, self.shifts)) is None:
            raise UnsettledError(expr)
        return form

    def _is_zero(self, expr: Expr) -> bool:
        return simplified(expr, self.shifts).equals(0)

    def _require_one_sign(self, expr: Expr) -> None:
        """The denominator needs no look: it is continuous, and made of divisors that are not zero."""
        if top := self._form(expr).top:
            found = self._sum(top)
            if found is None or not self._has_no_zero(found):
                raise UnsettledError(expr)

    def _sum(self, terms: Monomials) -> _Sum | None:
        """None unless each term is a power of n times e^(rn), and the powers differ by integers."""
        factors = {factor for monomial, _ in terms for factor, _ in monomial}
        moving = {factor for factor in factors if TERM in _inside(factor).names}
        term = next(
            (x for x in moving if x.kind == "positive"), Unknown("positive", variable(TERM))
        )
        if not all(self._is_exponential(factor) for factor in moving - {term}):
            return None
        least = min(dict(monomial).get(term, Fraction(0)) for monomial, _ in terms)
        degrees: dict[frozenset[tuple[Factor, Fraction]], int] = {}
        rest = []
        for monomial, coefficient in terms:
            powers = dict(monomial)
            degree = powers.pop(term, Fraction(0)) - least
            if degree.denominator != 1:
                return None
            growth = frozenset(power for power in powers.items() if power[0] in moving)
            degrees[growth] = max(degrees.get(growth, 0), int(degree))
            if degree:
                powers[term] = degree
            rest.append((frozenset(powers.items()), coefficient))
        count = sum(degree + 1 for degree in degrees.values())
        return _Sum(least, expression(NormalForm(frozenset(rest))), count, frozenset() in degrees)

    def _is_exponential(self, factor: Factor) -> bool:
        if factor.kind != "exp":
            return False
        return TERM not in simplified(Slopes(TERM).of(_inside(factor)), self.shifts).names

    def _has_no_zero(self, found: _Sum) -> bool:
        """Whether all the zeros that the sum can have are found at or below the floor."""
        if found.length > _MOST_TERMS:
            return False
        slopes, lacking = Slopes(TERM), found.length - 1
        for n in self._likely_zeros(found.rest):
            derivative = found.rest
            while lacking and self._is_zero(substitute(derivative, {TERM: n})):
                derivative, lacking = slopes.of(derivative), lacking - 1
        return not lacking

    def _likely_zeros(self, rest: Expr) -> Iterator[Exact | Expr]:
        """Each once: small whole terms, and the interval between payments."""
        intervals = [side / Fraction(m) for m in self.frequencies for side in (-1, 1)]
        if FREQUENCY in rest.names:  # Then no other fraction is tried, as it could equal 1/m.
            yield from (side / variable(FREQUENCY) for side in (-1, 1)[: self.floor + 1])
            intervals = []
        yield from (n for n in dict.fromkeys([*_LIKELY_ZEROS, *intervals]) if n <= self.floor)


def _inside(factor: Factor) -> Expr:
    return factor.of if isinstance(factor.of, Expr) else expression(factor.of)


def _is_whole(expr: Expr) -> bool:
    """Whether it is a whole number whenever the term is."""
    if expr.op in ("add", "neg", "mul"):
        return all(map(_is_whole, expr.args))
    return expr.value.denominator == 1 if expr.op == "number" else expr.text == TERM
