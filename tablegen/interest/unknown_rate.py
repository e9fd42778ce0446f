"""The classic approximations to the rate at which n payments of 1 are worth k.

j is a trial rate, usually the nearest one in a table. These are the methods under audit; the
certified rate comes from tablegen.solving.
"""

from tablegen.arithmetic.expression import Expr
from tablegen.interest.annuities import a
from tablegen.interest.rate import Rate
from tablegen.interest.registry import function

_SHORTFALL = "j*(a(n,j)-k)"
_CURVATURE = f"n*(n+1)/2*{_SHORTFALL}*v(j)^(n+2)"


@function("starting value for the rate at which a(n) = k", "2*(n-k)/(k*(n+1))")
def starting_rate(n: Expr, k: Expr) -> Expr:
    return 2 * (n - k) / (k * (n + 1))


@function(
    "rate at which a(n) = k, by linear interpolation between the rates j and h",
    "j+(h-j)*(a(n,j)-k)/(a(n,j)-a(n,h))",
)
def interpolated_rate(n: Expr, k: Expr, j: Rate, h: Rate) -> Expr:
    return j.effective + (h.effective - j.effective) * (a(n, j) - k) / (a(n, j) - a(n, h))


@function("one fixed-point step from j towards a(n) = k", "(1-v(j)^n)/k")
def fixed_point_step(n: Expr, k: Expr, j: Rate) -> Expr:
    return (1 - j.growth(-n)) / k


@function("one Newton step from j towards a(n) = k", f"j+{_SHORTFALL}/(a(n,j)-n*v(j)^(n+1))")
def newton_step(n: Expr, k: Expr, j: Rate) -> Expr:
    # The slope of a(n) in the rate is -(a - n v^(n+1))/j, so this is also Barrett's formula.
    return barrett(n, k, j)


def _corrected(n: Expr, k: Expr, j: Rate, value: Expr, second_order: Expr | None = None) -> Expr:
    """j plus the correction that all four formulas share. They differ in the annuity value, given
    or tabulated, that stands in the first-order divisor and in the second-order one."""
    shortfall, last = j.effective * (a(n, j) - k), n * j.growth(-(n + 1))
    divisor = value - last
    if second_order is not None:
        divisor += n * (n + 1) / 2 * shortfall * j.growth(-(n + 2)) / (second_order - last)
    return j.effective + shortfall / divisor


@function("Jones's rate for a(n) = k, from the rate j", f"j+{_SHORTFALL}/(k-n*v(j)^(n+1))")
def jones(n: Expr, k: Expr, j: Rate) -> Expr:
    return _corrected(n, k, j, k)


@function("Barrett's rate for a(n) = k, from the rate j", f"j+{_SHORTFALL}/(a(n,j)-n*v(j)^(n+1))")
def barrett(n: Expr, k: Expr, j: Rate) -> Expr:
    return _corrected(n, k, j, a(n, j))


@function(
    "De Morgan's rate for a(n) = k, from the rate j",
    f"j+{_SHORTFALL}/(k-n*v(j)^(n+1)+{_CURVATURE}/(k-n*v(j)^(n+1)))",
)
def de_morgan(n: Expr, k: Expr, j: Rate) -> Expr:
    return _corrected(n, k, j, k, k)


@function(
    "McLauchlan's rate for a(n) = k, from the rate j",
    f"j+{_SHORTFALL}/(k-n*v(j)^(n+1)+{_CURVATURE}/(a(n,j)-n*v(j)^(n+1)))",
)
def mclauchlan(n: Expr, k: Expr, j: Rate) -> Expr:
    return _corrected(n, k, j, k, a(n, j))
