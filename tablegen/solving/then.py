"""A second formula, evaluated at the exact root that `solve` found and not at its printed digits."""

from typing import NamedTuple

from tablegen.arithmetic.expression import Expr
from tablegen.arithmetic.point.constant import rational
from tablegen.arithmetic.point.value import value_at
from tablegen.arithmetic.ranges.root import UNKNOWN, X
from tablegen.arithmetic.rounding import Rounded, Rounding, round_value
from tablegen.errors import NoValueError, TablegenError, UndecidedError, about_option, quoted
from tablegen.formula.evaluate import require_closed
from tablegen.formula.lower import lower
from tablegen.formula.parse import Formula, parse

_UNDECIDED = (
    "could not be decided: it is too near a rounding boundary, or a place where it has no value"
)


class LaterFormula(NamedTuple):
    """A formula in x, as `--then` gives it."""

    formula: Formula
    expr: Expr

    @staticmethod
    def read(source: str) -> "LaterFormula":
        """Parse the formula, and refuse one that has no x or that needs i, n or m."""
        with about_option("then"):
            formula = parse(source)
            expr = lower(formula, names={UNKNOWN: X})
            require_closed(formula, expr, options=False)
            if UNKNOWN not in expr.names:
                raise TablegenError(
                    f"{quoted(source)} does not use the root; write x for it, as in 100*a(20, x)"
                )
        return LaterFormula(formula, expr)

    def at(self, root: Expr, rounding: Rounding) -> Rounded | str:
        """Return the formula's digits at a root, or else why there are none: "has no value: ..."."""
        exact = rational(root)
        try:
            value = value_at(self.expr, {UNKNOWN: root if exact is None else exact}, UNKNOWN)
            return round_value(value, rounding)
        except NoValueError as reason:
            return f"{reason.VERDICT}: {reason}"
        except UndecidedError:
            return _UNDECIDED
