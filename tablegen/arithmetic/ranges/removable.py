"""A quotient across a piece in which it is 0/0 at an irrational point, as Ga is where i = g.

No piece can start at such a point, and Taylor forms fail near it. But if f and g are both zero at z,
then by Cauchy's mean value theorem f(x)/g(x) = f'(y)/g'(y) for some y between x and z. So across a
piece that holds z, the quotient lies within the bounds of f'/g'. So does its limit at z.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from tablegen.arithmetic.exact import simplest_between
from tablegen.arithmetic.expression import Compound, Expr, parts_of
from tablegen.arithmetic.point.constant import sign
from tablegen.arithmetic.point.interval import TooWideError
from tablegen.arithmetic.point.resolve import ONE, Resolver, UnsettledError
from tablegen.arithmetic.ranges.taylor import Form
from tablegen.errors import NoValueError, UndecidedError

_SMOOTH = ("variable", "add", "neg", "mul", "div", "pow", "exp", "ln")


def across_zero(piece: Any, test: Expr, limit: Expr, top: Expr, bottom: Expr) -> Expr:
    """Return top/bottom on a piece, where both are zero just at the one place where `test` is.

    UnsettledError means that the piece is to be cut as usual. That is best at a rational zero,
    where the order of contact can be found exactly.
    """
    name = piece.memory.name
    form = piece.forms.get(test)
    crossing = form.crossing() if form and not piece.memory.spans else None
    is_smooth = all(x.op in _SMOOTH for side in (top, bottom) for x in parts_of(side, name))
    if crossing is None or not is_smooth:
        raise UnsettledError(test)
    with suppress(NoValueError, UndecidedError):
        simplest = simplest_between(*sorted(map(piece.place, crossing)))
        if sign(Resolver({name: simplest}).resolve(test)):
            piece.loose.append(ONE)  # It has no slope to go by, and the piece is cut in the middle.
            return _Removable("removable", (test, limit, top, bottom))
    raise UnsettledError(test)


class _Removable(Compound):
    """Its arguments are those of `across_zero`."""

    __slots__ = ()

    def with_args(self, *args: Expr) -> Expr:
        test, limit, top, bottom = args
        if test.names:
            return _Removable(self.op, args)
        return top / bottom if sign(test) else limit

    def slope(self, of: Callable[[Expr], Expr]) -> Expr:
        raise TooWideError

    def across(self, piece: Any) -> Form:
        test, _, top, bottom = self.args
        if not piece.form(test).crossing():
            raise TooWideError
        rise, run = (piece.form(piece.memory.slopes.of(x)) for x in (top, bottom))
        return Form.within((rise * run.reciprocal()).bounds(), piece.precision)
