"""The roots of LEFT = RIGHT in a range of x."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from tablegen.arithmetic.exact import exact_text
from tablegen.arithmetic.expression import Expr
from tablegen.arithmetic.point.constant import rational
from tablegen.arithmetic.point.expansion import Approach
from tablegen.arithmetic.point.resolve import Resolver
from tablegen.arithmetic.ranges.root import UNKNOWN, Root, X
from tablegen.arithmetic.ranges.signs import Blank, blanks, chart, inner_ends
from tablegen.arithmetic.ranges.subdivision import JUMP, TOUCH, Budget, Curve, Gap, Subdivision
from tablegen.arithmetic.rounding import Rounding, round_value
from tablegen.errors import NoValueError, TablegenError, UndecidedError, quoted
from tablegen.formula.evaluate import constant, require_closed
from tablegen.formula.lower import lower
from tablegen.formula.parse import Formula, parse
from tablegen.solving.quoting import FoundRate
from tablegen.solving.solution import Solution

_MOST_NOTES = 12
_EQUAL = Gap("undecided", "the two sides are equal, so every x between is a root")


def difference(source: str, names: Mapping[str, Expr] | None = None) -> Expr:
    """Return LEFT - RIGHT of an equation in x, as an expression. A formula with no = is taken as
    equal to zero.
    """
    formula = parse(source, relations=True)
    tree = formula.tree
    if tree.kind == "relation" and tree.marks != ("", "="):
        raise TablegenError(f"{quoted(source)} is not an equation; write it as LEFT = RIGHT")
    sides = tree.children if tree.kind == "relation" else (tree,)
    left, *right = (lower(Formula(source, x), names={**(names or {}), UNKNOWN: X}) for x in sides)
    function = left - right[0] if right else left
    require_closed(formula, function, options=False)
    if UNKNOWN not in function.names:
        raise TablegenError(f"{quoted(source)} has no unknown; write x for it, as in a(20, x) = 16")
    return function


class Roots(NamedTuple):
    """The roots found in a range, and the gaps in which the search could not speak.

    There is no other root outside the gaps. A gap that is one point is proved not to be a root.
    """

    roots: list[Root]
    gaps: list[Blank]


def roots_between(function: Expr, between: Sequence[str]) -> Roots:
    """Find the roots of a function of x between two ends, which are given as the user's text."""
    ends = [rational(constant(end)) for end in between]
    if len(ends) != 2 or ends[0] is None or ends[1] is None:
        raise TablegenError("the range needs two ends, each a decimal or a fraction: 1% 20%, say")
    if ends[0] >= ends[1]:
        raise TablegenError("the range is empty or runs backwards; put the lower end first")
    return all_roots(function, ends[0], ends[1])


def all_roots(function: Expr, low: Fraction, high: Fraction) -> Roots:
    """Find every root of a function of x from `low` to `high`, and the gaps that are left open."""
    parts = chart(Subdivision(Curve([function]), Budget()), low, high)
    roots, gaps = [], blanks(parts)
    for place, part in enumerate(parts):
        beside = {x.finding for x in parts[max(place - 1, 0) : place + 2 : 2] if x is not part}
        start, end = part.low.low, part.high.high
        if not part.is_point:
            if part.finding == 0:
                gaps.append(Blank(start, end, _EQUAL))
            elif part.finding == TOUCH and beside == {-1, 1}:  # Continuous, so it does cross.
                roots.append(Root(function, start, end))
        elif part.finding == 0 and 0 not in beside:
            roots.append(part.low)
        elif part.finding in (-1, 1) and -part.finding in beside:
            gaps.append(Blank(start, end, JUMP))
    return Roots(roots, sorted(_named(function, gap) for gap in gaps))


def _named(function: Expr, blank: Blank) -> Blank:
    """Return a gap renamed as a pole, if it is a point beside which the function grows without
    limit.
    """
    for side in (1, -1) if blank.low == blank.high and blank.gap.kind == "no value" else ():
        approach = Approach(UNKNOWN, blank.low, side)
        with suppress(NoValueError, UndecidedError):
            value = Resolver({UNKNOWN: X}, approach).resolve(function)
            if approach.limit(value).op == "infinity":
                return blank._replace(gap=Gap("pole", "there is a pole, not a root"))
    return blank


def solve_equation(source: str, between: Sequence[str], rounding: Rounding) -> Solution:
    """Solve an equation for x between two ends, with a note on each place that is left open."""
    found = roots_between(difference(source), between)
    values = [root.rounded(rounding) for root in found.roots]
    notes = _notes(found)
    if len(notes) > _MOST_NOTES:
        notes[_MOST_NOTES:] = [f"There are {len(notes) - _MOST_NOTES} more such places."]
    doubts = [blank for blank in found.gaps if _may_hide_roots(blank)]
    if not doubts:
        notes.append(f"There is no {'other ' if values else ''}root in the range.")
    elif not values and all(blank.gap != _EQUAL for blank in doubts):
        notes.insert(0, "No root was found.")
    else:
        notes.append("Away from there, the range holds no other root.")
    solution = Solution(UNKNOWN, rounding, values, notes, gaps=[x.data() for x in found.gaps])
    solution.roots = [FoundRate(root) for root in found.roots]
    equation = source.strip() if "=" in source.strip()[1:] else f"{source.strip()} = 0"
    low, high = (end.strip() for end in between)
    solution.question = f"The equation is {equation}, for x from {low} to {high}."
    return solution


def _may_hide_roots(blank: Blank) -> bool:
    return blank.gap.kind == "undecided" or (
        blank.gap.kind != "no value" and blank.low < blank.high
    )


def _notes(found: Roots) -> list[str]:
    """Return a sentence on each gap of a search. Narrow gaps beside a point share the point's
    sentence.
    """
    points = {blank.low for blank in found.gaps if blank.low == blank.high}
    beside = {
        end: blank
        for blank in found.gaps
        if blank.low < blank.high and blank.is_narrow()
        for end in points & {blank.low, blank.high}
    }
    notes = []
    for blank in found.gaps:
        if blank.low == blank.high and blank.low in beside:
            notes.append(
                f"At x = {exact_text(blank.low)} {blank.gap.reason}. Beside it, roots within"
                f" {_reach(beside[blank.low])} cannot be ruled out."
            )
        elif not (blank.is_narrow() and beside.keys() & {blank.low, blank.high}):
            notes.append(_note(blank, found.roots))
    return notes


def _reach(blank: Blank) -> str:
    """Return a power of ten, such as "1e-18", that is no less than the width of a narrow gap."""
    power = -18
    while Fraction(10) ** power < blank.high - blank.low:
        power += 1
    return f"1e{power}"


def _note(blank: Blank, roots: list[Root]) -> str:
    """Return the sentence that says where one gap lies, and whether it may hide a root."""
    if blank.low == blank.high:
        place = f"At x = {exact_text(blank.low)}"
    elif blank.is_narrow():
        place = f"Near x = {exact_text(round_value(blank.low, Rounding(10)).fraction())}"
    else:
        ends = (
            blank.ends(12)
            if _may_hide_roots(blank) and blank.gap != _EQUAL
            else inner_ends(blank.low, blank.high)
        )
        place = "From x = {} to {}".format(*map(exact_text, ends))
    reason = blank.gap.reason
    if blank.gap == JUMP and not _may_hide_roots(blank):
        return f"{place} {reason}, so the change of sign is not a root."
    if blank.gap == _EQUAL or not _may_hide_roots(blank):
        return f"{place} {reason}."
    reach = _reach(blank)
    if any(blank.low <= root.low and root.high <= blank.high for root in roots):
        return f"{place} the root may be a multiple one: others within {reach} cannot be ruled out."
    if blank.is_narrow():
        return f"{place} {reason}; a root in a gap under {reach} wide cannot be ruled out."
    return f"{place} roots cannot be ruled out: {reason}."
