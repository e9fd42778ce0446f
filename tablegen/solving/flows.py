"""Every rate above -100% at which the value of some cash flows is zero.

Times are multiples of some 1/q, so the value is a polynomial in z = v^(1/q). By Descartes's rule of
signs it has no more positive roots than its coefficients have changes of sign. Rates from 0% up have
z in (0, 1]. Those below are the roots in (0, 1) of the same polynomial written backwards.
"""

import math
from collections.abc import Mapping
from fractions import Fraction
from itertools import pairwise

from tablegen.arithmetic.ranges.polynomial import Polynomial, Terms, without_repeated_roots
from tablegen.arithmetic.ranges.root import Root, X
from tablegen.arithmetic.ranges.signs import chart
from tablegen.arithmetic.ranges.subdivision import Budget, Curve, Gap, Subdivision
from tablegen.cashflows.flows import Flows, money_text
from tablegen.errors import UndecidedError
from tablegen.solving.level import NoSolutionError
from tablegen.solving.quoting import FoundRate


def rates_of_return(cash: Flows) -> list[FoundRate]:
    """Return every rate at which the flows balance, in rising order, or raise NoSolutionError."""
    flows = sorted((time, amount) for time, amount in cash.amounts.items() if amount)
    changes = _changes_of_sign(flows, cash)
    times = [time - flows[0][0] for time, _ in flows]
    unit = Fraction(
        math.gcd(*(x.numerator for x in times)), math.lcm(*(x.denominator for x in times))
    )
    scale = math.lcm(*(amount.denominator for _, amount in flows))
    terms = {int(t / unit): int(x * scale) for t, (_, x) in zip(times, flows, strict=True)}
    found = _rates(terms, unit, changes)
    if found is None and (simple := without_repeated_roots(terms)):
        found = _rates(simple, unit, changes)
    if found is None:
        raise UndecidedError(
            "the value comes so near to zero that two rates cannot be told from none;"
            " change one of the sums slightly"
        )
    if not found:
        more = "received" if flows[0][1] > 0 else "paid out"
        raise NoSolutionError(
            f"the money {more} is worth more than the rest at every rate above -100%"
        )
    return found


def _changes_of_sign(flows: list[tuple[Fraction, Fraction]], cash: Flows) -> int:
    """Count the changes of sign in (time, amount) pairs. With none, raise NoSolutionError."""
    if not flows:
        raise NoSolutionError("these sums balance at every rate, so they fix none")
    changes = sum(x * y < 0 for (_, x), (_, y) in pairwise(flows))
    if not changes and cash.reading.paid_in and cash.reading.paid_out:
        raise NoSolutionError(
            "once the flows at each time are added up, all the money flows one way"
            f" (the first comes to {'+' if flows[0][1] > 0 else ''}{money_text(flows[0][1])})"
        )
    if not changes:
        raise NoSolutionError(
            "all the money flows one way, so no rate can balance it;"
            " give what is paid out a minus sign"
        )
    return changes


def _rates(terms: Mapping[int, int], unit: Fraction, most: int) -> list[FoundRate] | None:
    """Return the rates of return in rising order, or None if others cannot be ruled out.

    `terms` maps each flow's time, as a multiple of `unit`, to its amount. There are at `most` so
    many rates.
    """
    degree = max(terms)
    below, sure_below = _roots({degree - e: c for e, c in terms.items()})
    above, sure_above = _roots(terms)
    below = [root for root in below if root.low < 1]  # Both have 0%.
    if not (sure_below and sure_above) and len(below) + len(above) < most:
        return None
    return [
        *(FoundRate(root, 1 / unit) for root in below),
        *(FoundRate(root, -1 / unit) for root in reversed(above)),
    ]


def _roots(terms: Mapping[int, int]) -> tuple[list[Root], bool]:
    """Return a polynomial's roots in (0, 1], and whether there are certainly no others.

    `terms` maps each power to its coefficient.
    """
    first = abs(terms[0])
    # Cauchy's bound: up to here the first term outweighs all the others.
    bound = Fraction(first, first + max(map(abs, terms.values())))
    low = Fraction(1, 2 ** math.ceil(1 / bound).bit_length())
    division = Subdivision(Curve([Polynomial(Terms(terms), X)]), Budget(len(terms) // 10))
    parts = chart(division, low, Fraction(1))
    roots = [part.low for part in parts if part.is_point and part.finding == 0]
    return roots, not any(isinstance(part.finding, Gap) for part in parts)
