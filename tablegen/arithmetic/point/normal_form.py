"""Exact algebra, to find the rational numbers that hide behind roots and logarithms.

A constant is rewritten as a quotient of two sums. Each term is a fraction times powers of atoms:
a positive base, the logarithm of one, or an exponential. Every step is an identity, so what
cancels here is truly zero: 1.21^0.5 - 1.1, ln(8)/ln(2) - 3, or ln(exp(0.05)) - 0.05. What fails to
cancel is handed back as an expression, and costs only precision.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Literal, NamedTuple

from tablegen.arithmetic.exact import size_in_bits
from tablegen.arithmetic.expression import SMALL_POWER, Compound, Expr, apply, combine, number
from tablegen.arithmetic.point.factors import factors

_MOST_PRODUCTS = 20_000
_MOST_BITS = 100_000


class _TooLongError(Exception):
    pass


class Atom(NamedTuple):
    kind: Literal["base", "ln", "exp"]
    of: NormalForm


class Unknown(NamedTuple):
    """An atom that is not looked into: a variable, say, or an integral."""

    kind: Literal["positive", "any sign"]
    of: Expr


Factor = Atom | Unknown


Monomial = frozenset[tuple[Factor, Fraction]]
Monomials = frozenset[tuple[Monomial, Fraction]]
_UNIT: Monomial = frozenset()
_ONE: Monomials = frozenset({(_UNIT, Fraction(1))})


class NormalForm(NamedTuple):
    top: Monomials
    bottom: Monomials = _ONE

    def term(self) -> tuple[Monomial, Fraction] | None:
        return next(iter(self.top)) if len(self.top) == 1 and self.bottom == _ONE else None

    def rational(self) -> Fraction | None:
        if not self.top:
            return Fraction(0)
        term = self.term()
        return term[1] if term and not term[0] else None


def simplified(expr: Expr, shifts: Mapping[str, int] | None = None) -> Expr:
    """The same resolved expression with everything cancelled that can be.

    A variable in `shifts` is positive once its shift is added, and powers of that sum are collected.
    """
    try:
        return expression(_Rewriter(shifts or {}).form(expr))
    except _TooLongError:
        return expr


def normal_form(expr: Expr, shifts: Mapping[str, int]) -> NormalForm | None:
    """The quotient that `simplified` writes out, or None if it is too long."""
    try:
        form = _Rewriter(shifts).form(expr)
        expression(form)
    except _TooLongError:
        return None
    return form


class _Rewriter:
    def __init__(self, shifts: Mapping[str, int]) -> None:
        self.shifts = shifts
        self.done: dict[Expr | str, NormalForm] = {}

    def form(self, node: Expr) -> NormalForm:
        if node.op == "number":
            return _constant(node.value)
        key = node.text if node.op == "variable" else node
        if key not in self.done:
            self.done[key] = self._rewritten(node)
        return self.done[key]

    def _rewritten(self, node: Expr) -> NormalForm:
        if node.op in _RULES:
            return _expand_whole_bases(_RULES[node.op](*map(self.form, node.args)))
        if isinstance(node, Compound) and (plain := node.written_out()):
            return self.form(plain)
        if node.op == "variable" and node.text in self.shifts:
            shift = self.shifts[node.text]
            return _add(
                _single({Unknown("positive", node + shift): Fraction(1)}), _constant(-shift)
            )
        return _single({Unknown("any sign", node): Fraction(1)})


def _constant(value: Fraction | int) -> NormalForm:
    return NormalForm(frozenset({(_UNIT, Fraction(value))} if value else ()))


def _rational_base(atom: Factor) -> Fraction | None:
    return atom.of.rational() if atom.kind == "base" else None


def _term(powers: dict[Factor, Fraction], coefficient: Fraction) -> tuple[Monomial, Fraction]:
    """A term in which each whole-number base keeps only the fractional part of its exponent."""
    kept = {}
    for atom, exponent in powers.items():
        base = _rational_base(atom)
        whole = math.floor(exponent)
        if base is not None and whole and abs(whole) * size_in_bits(base) <= _MOST_BITS // 4:
            coefficient, exponent = coefficient * base**whole, exponent - whole
        if exponent:
            kept[atom] = exponent
    if size_in_bits(coefficient) > 2 * _MOST_BITS:
        raise _TooLongError
    return frozenset(kept.items()), coefficient


def _single(powers: dict[Factor, Fraction], coefficient: Fraction = Fraction(1)) -> NormalForm:
    return NormalForm(frozenset({_term(powers, coefficient)}))


def _collect(terms: list[tuple[Monomial, Fraction]]) -> Monomials:
    totals: dict[Monomial, Fraction] = {}
    for monomial, coefficient in terms:
        totals[monomial] = totals.get(monomial, 0) + coefficient
    return frozenset(term for term in totals.items() if term[1])


def _times(x: Monomials, y: Monomials) -> Monomials:
    if _ONE in (x, y):
        return y if x == _ONE else x
    if len(x) * len(y) > _MOST_PRODUCTS:
        raise _TooLongError
    products = []
    for left, p in x:
        for right, q in y:
            powers = dict(left)
            for atom, exponent in right:
                powers[atom] = powers.get(atom, 0) + exponent
            products.append(_term(powers, p * q))
    return _collect(products)


def _inverse(monomial: Monomial, coefficient: Fraction) -> Monomials:
    return _single({atom: -exponent for atom, exponent in monomial}, 1 / coefficient).top


def _quotient(top: Monomials, bottom: Monomials) -> NormalForm:
    if not bottom:  # Only a case that was assumed, and cannot arise, divides by zero.
        raise _TooLongError
    if not top or bottom == _ONE:
        return NormalForm(top)
    if len(bottom) == 1:
        return NormalForm(_times(top, _inverse(*next(iter(bottom)))))
    if len(top) == len(bottom) <= 16:
        lead = frozenset({next(iter(top))})
        for term in bottom:
            ratio = _times(lead, _inverse(*term))
            if _times(ratio, bottom) == top:
                return NormalForm(ratio)
    return NormalForm(top, bottom)


def _add(x: NormalForm, y: NormalForm) -> NormalForm:
    if x.bottom == y.bottom:
        return _quotient(_collect([*x.top, *y.top]), x.bottom)
    top = _collect([*_times(x.top, y.bottom), *_times(y.top, x.bottom)])
    return _quotient(top, _times(x.bottom, y.bottom))


def _multiply(x: NormalForm, y: NormalForm) -> NormalForm:
    if x.bottom == y.top:
        return _quotient(x.top, y.bottom)
    if y.bottom == x.top:
        return _quotient(y.top, x.bottom)
    return _quotient(_times(x.top, y.top), _times(x.bottom, y.bottom))


def _divide(x: NormalForm, y: NormalForm) -> NormalForm:
    return _multiply(x, _quotient(y.bottom, y.top))


def _positive_powers(x: NormalForm) -> dict[Factor, Fraction]:
    """A positive number as a product of powers of positive atoms."""
    term = x.term()
    if term is None or term[1] < 0 or any(atom.kind in ("ln", "any sign") for atom, _ in term[0]):
        return {Atom("base", x): Fraction(1)}
    powers = dict(term[0])
    for base, exponent in factors(term[1]):
        atom = Atom("base", _constant(base))
        powers[atom] = powers.get(atom, Fraction(0)) + exponent
    return powers


def _power(x: NormalForm, y: NormalForm) -> NormalForm:
    exponent = y.rational()
    if exponent is None:
        return _exp(_multiply(y, _ln(x)))
    if not x.top:
        return _constant(0 if exponent else 1)
    if exponent.denominator == 1 and abs(exponent) <= SMALL_POWER:
        result = _constant(1)
        for _ in range(abs(exponent.numerator)):
            result = _multiply(result, x)
        return result if exponent >= 0 else _divide(_constant(1), result)
    # The base is positive: a negative one has had its sign taken out beforehand.
    return _single({atom: power * exponent for atom, power in _positive_powers(x).items()})


def _ln(x: NormalForm) -> NormalForm:
    total = _constant(0)
    for atom, exponent in _positive_powers(x).items():
        base = _single({atom: Fraction(1)}) if isinstance(atom, Unknown) else atom.of
        log = base if atom.kind == "exp" else _single({Atom("ln", base): Fraction(1)})
        total = _add(total, _multiply(_constant(exponent), log))
    return total


def _exp(x: NormalForm) -> NormalForm:
    if x.bottom != _ONE:
        return _single({Atom("exp", x): Fraction(1)})
    powers: dict[Factor, Fraction] = {}
    for monomial, coefficient in x.top:
        match list(monomial):
            case [(Atom("ln", base), 1)]:
                for atom, power in _positive_powers(base).items():
                    powers[atom] = powers.get(atom, 0) + power * coefficient
            case _:
                atom = Atom("exp", NormalForm(frozenset({(monomial, Fraction(1))})))
                powers[atom] = powers.get(atom, 0) + coefficient
    return _single(powers)


def _expand_whole_bases(x: NormalForm) -> NormalForm:
    """Multiply out a sum that has come back to a small whole power, as in sqrt(1 + sqrt(2))^2."""

    def expandable(atom: Factor, exponent: Fraction) -> bool:
        small = exponent.denominator == 1 and abs(exponent) <= 8
        return small and atom.kind == "base" and atom.of.rational() is None

    if not any(expandable(*power) for monomial, _ in x.top for power in monomial):
        return x
    total = _constant(0)
    for monomial, coefficient in x.top:
        term = _single({a: k for a, k in monomial if not expandable(a, k)}, coefficient)
        for atom, exponent in monomial:
            if isinstance(atom, Atom) and expandable(atom, exponent):
                term = _multiply(term, _power(atom.of, _constant(exponent)))
        total = _add(total, term)
    return _divide(total, NormalForm(x.bottom))


_RULES: dict[str, Callable[..., NormalForm]] = {
    "add": _add,
    "neg": lambda x: _multiply(_constant(-1), x),
    "mul": _multiply,
    "div": _divide,
    "pow": _power,
    "exp": _exp,
    "ln": _ln,
}


def _merged(terms: Monomials) -> list[tuple[Monomial, Fraction]]:
    """Terms added together where they differ only in whole powers of numbers. Powers too long to
    write out stay as atoms, so that v^2400 and the square of v^1200 may not look alike."""
    plain = [term for term in terms if not _has_long_power(term[0])]
    if len(terms) * (len(terms) - len(plain)) > _MOST_PRODUCTS // 10:
        return list(terms)
    totals = dict(plain)
    for monomial, coefficient in terms.difference(plain):
        for other in totals:
            if (ratio := _ratio(monomial, other)) is not None:
                totals[other] += coefficient * ratio
                break
        else:
            totals[monomial] = coefficient
    return [term for term in totals.items() if term[1]]


def _has_long_power(monomial: Monomial) -> bool:
    return any(_rational_base(atom) and not 0 < power < 1 for atom, power in monomial)


def _ratio(x: Monomial, y: Monomial) -> Fraction | None:
    powers = dict(x)
    for atom, exponent in y:
        powers[atom] = powers.get(atom, 0) - exponent
    parts = [(_rational_base(atom), k) for atom, k in powers.items() if k]
    whole = [(base, k.numerator) for base, k in parts if base and k.denominator == 1]
    bits = sum(abs(k) * size_in_bits(base) for base, k in whole)
    if len(whole) < len(parts) or bits > 4 * _MOST_BITS:
        return None
    return math.prod((base**k for base, k in whole), start=Fraction(1))


def expression(x: NormalForm) -> Expr:
    def power(atom: Factor, exponent: Fraction) -> Expr:
        if atom.kind == "any sign" and abs(exponent) > SMALL_POWER:
            raise _TooLongError
        if isinstance(atom, Unknown):
            return atom.of**exponent
        inner = expression(atom.of)
        if atom.kind == "exp":
            return apply("exp", inner * exponent)
        return (apply("ln", inner) if atom.kind == "ln" else inner) ** exponent

    def total(terms: Monomials) -> Expr:
        products = [
            [number(c), *(power(*each) for each in monomial)] for monomial, c in _merged(terms)
        ]
        return combine("add", [combine("mul", product) for product in products])

    top = total(x.top)
    return top if x.bottom == _ONE or top.equals(0) else top / total(x.bottom)
