"""The sign of a curve at every point of a range, or the reason why it is not known there.

A piece is settled when its Taylor form keeps one sign, or when that of the slope does, so that its
ends decide. Points that no piece covers are evaluated exactly. Roots, proofs and safe ranges are all
read from the one chart that results.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple, cast

from tablegen.arithmetic.exact import exact_text
from tablegen.arithmetic.expression import Expr
from tablegen.arithmetic.point.constant import sign
from tablegen.arithmetic.ranges.root import Root, sign_at
from tablegen.arithmetic.ranges.subdivision import (
    NARROWEST,
    OUT_OF_STEPS,
    Gap,
    Look,
    OutOfStepsError,
    Subdivision,
)
from tablegen.arithmetic.rounding import Rounding, round_value
from tablegen.errors import NoValueError, UndecidedError

_MOST_IN_TURN = 64

SignOrGap = int | Gap


class Part(NamedTuple):
    """A point, if its ends are one object, or else the stretch between two, without them."""

    low: Root
    high: Root
    finding: SignOrGap

    @property
    def is_point(self) -> bool:
        return self.low is self.high


def chart(division: Subdivision, low: Fraction, high: Fraction) -> list[Part]:
    """Points and stretches by turns, from the point `low` to the point `high`."""
    with division.budget.in_use():
        search = _SignSearch(division)
        search.run(low, high)
        return search.parts(low)


class _SignSearch:
    def __init__(self, division: Subdivision) -> None:
        self.division = division
        self.stretches: list[tuple[Fraction, Fraction, SignOrGap]] = []
        self.roots: dict[Fraction, Root] = {}  # By the start of the stretch whose sign they turn.
        self.points: dict[Fraction, SignOrGap] = {}
        self.unscreened: set[tuple[Fraction, Fraction]] = set()

    def run(self, low: Fraction, high: Fraction) -> None:
        """Every piece is cut in turn, so that a hard place cannot use up the budget of the rest.
        Once many are waiting they are finished from the left, and what is left lies together."""
        waiting = deque((a, b) for a, b in self.division.first_pieces(low, high) if a < b)
        self.unscreened.update(waiting)
        while waiting and len(waiting) < _MOST_IN_TURN:
            waiting += self._unsettled(*waiting.popleft())
        ordered = sorted(waiting, reverse=True)
        while ordered:
            ordered += sorted(self._unsettled(*ordered.pop()), reverse=True)

    def _unsettled(self, low: Fraction, high: Fraction) -> Iterable[tuple[Fraction, Fraction]]:
        """Settle a piece, or return the smaller ones into which it must be cut."""
        division = self.division
        try:
            if division.budget.is_spent():
                raise OutOfStepsError
            if self.settle_from_zero(low, high):
                return ()
            look = division.look(low, high)
            if self.settle(look, low, high):
                return ()
            if division.is_narrow(low, high):
                self.give_up(look, low, high)
            elif look.piece.has_many_steps and (low, high) in self.unscreened:
                return self._screened(low, high)
            else:
                return division.cuts(look, look.value)
        except OutOfStepsError:
            self.stretches.append((low, high, OUT_OF_STEPS))
        return ()

    def _screened(self, low: Fraction, high: Fraction) -> Iterator[tuple[Fraction, Fraction]]:
        """Settle what doubles can, and give the rest."""
        from tablegen.arithmetic.ranges.screen import screened

        self.unscreened.remove((low, high))
        for start, end, side in screened(self.division.curve, low, high):
            if side:
                self.stretches.append((start, end, side))
                self.points[start] = self.points[end] = side
            else:
                yield start, end

    def settle_from_zero(self, low: Fraction, high: Fraction) -> bool:
        """Just above a hole at 0 pieces must be short, but one that starts at the hole need not."""
        if not 0 < 8 * low < high:
            return False
        look = self.division.look(Fraction(0), high)
        if side := look.sign(look.value):
            self.stretches.append((low, high, side))
            self.points[low] = self.points[high] = side
        return bool(side)

    def settle(self, look: Look, low: Fraction, high: Fraction) -> bool:
        piece = look.piece
        finding = look.gap or look.sign(look.value)
        if finding is None:
            rise = look.sign(look.slope())
            return self._settle_monotonic(look, low, high, rise) if rise else False
        self.stretches.append((low, high, finding))
        if isinstance(finding, int) or finding.kind == "no value":
            self.points[piece.far] = finding
            form = piece.forms.get(look.value) if look.value else None
            if piece.covers_anchor and not (form and form.power):
                self.points[piece.anchor] = finding
        return True

    def _settle_monotonic(self, look: Look, low: Fraction, high: Fraction, rise: int) -> bool:
        piece, value = look.piece, look.value
        assert value is not None
        form = piece.forms.get(value)
        try:
            near = form.sign_at(Fraction(0)) if form else 0
            if not near and piece.covers_anchor:
                near = sign_at(value, piece.anchor) or (rise if piece.anchor == low else -rise)
            near = near or piece.approach().sign(value)
            far = (form and form.sign_at(Fraction(1))) or sign_at(value, piece.far)
            if far == -near:
                root = self._root(look, value, near if piece.anchor == low else far)
                if root is None:
                    return False
                self.roots[low] = root
        except (NoValueError, UndecidedError):
            return False
        self.stretches.append((low, high, near if piece.anchor == low else far or near))
        self.points[piece.far] = far
        return True

    def _root(self, look: Look, value: Expr, sign_below: int) -> Root | None:
        piece = look.piece
        form = piece.forms.get(value)
        start, end = (form and form.crossing()) or (Fraction(0), Fraction(1))
        if start == 0 and not (piece.covers_anchor and sign_at(value, piece.anchor)):
            return None
        low, high = sorted((piece.place(start), piece.place(end)))
        return Root(value, low, high, sign_below)

    def give_up(self, look: Look, low: Fraction, high: Fraction) -> None:
        signs = {case.sign(case.value) for case in self.division.cases(look)}
        finding = signs.pop() if look.piece.may_jump and signs in ({1}, {-1}) else None
        self.stretches.append((low, high, finding or self.division.obstacle(look)))

    def _point(self, x: Fraction) -> SignOrGap:
        if x not in self.points:
            try:
                self.points[x] = sign(self.division.curve.at(x))
            except (NoValueError, UndecidedError) as error:
                self.points[x] = Gap.of(error)
            except OutOfStepsError:
                self.points[x] = OUT_OF_STEPS
        return self.points[x]

    def parts(self, start: Fraction) -> list[Part]:
        end = Root.at(start)
        parts = [Part(end, end, self._point(start))]
        stretches = sorted(self.stretches, key=lambda stretch: stretch[0])
        for place, (low, high, finding) in enumerate(stretches):
            if (root := self.roots.get(low)) and isinstance(finding, int):
                _extend(parts, root, finding, 0)
                finding = -finding
            following = stretches[place + 1][2] if place + 1 < len(stretches) else None
            inside_gap = isinstance(finding, Gap) and finding.kind == "undecided"
            at_end = finding if inside_gap and following == finding else self._point(high)
            _extend(parts, Root.at(high), finding, at_end)
        return parts


def _extend(parts: list[Part], end: Root, finding: SignOrGap, at_end: SignOrGap) -> None:
    """Add a stretch and its last point, as one with the stretch before if nothing parts them."""
    start = parts[-1].low
    if len(parts) > 1 and parts[-2].finding == parts[-1].finding == finding:
        start = parts[-2].low
        del parts[-2:]
    parts += [Part(start, end, finding), Part(end, end, at_end)]


class Blank(NamedTuple):
    """A closed stretch, or a point, about which a search can say only why it says nothing."""

    low: Fraction
    high: Fraction
    gap: Gap

    def is_narrow(self) -> bool:
        return self.high - self.low <= 10**6 * NARROWEST * (1 + abs(self.low))

    def ends(self, digits: int) -> list[Fraction]:
        """Rounded outward, so that all that is in doubt lies between them."""
        rounding = Rounding(digits, significant=True)
        pairs = ((self.low, -1), (self.high, 1))
        return [round_value(x, rounding.toward(side)).fraction() for x, side in pairs]

    def data(self) -> dict[str, str]:
        low, high = map(exact_text, self.ends(30))
        return {"kind": self.gap.kind, "low": low, "high": high, "reason": self.gap.reason}


def inner_ends(low: Fraction, high: Fraction) -> tuple[Fraction, Fraction]:
    """For a stretch of which something is claimed: its ends, rounded inward if they are long."""
    rounding = Rounding(12, significant=True)
    start, end = (
        x if len(exact_text(x)) <= 14 else round_value(x, rounding.toward(inward)).fraction()
        for x, inward in ((low, 1), (high, -1))
    )
    return (start, end) if start < end else (low, high)


def blanks(parts: list[Part]) -> list[Blank]:
    gaps = (x for x in parts if isinstance(x.finding, Gap))
    return joined(Blank(x.low.low, x.high.high, cast(Gap, x.finding)) for x in gaps)


def joined(ordered: Iterable[Blank]) -> list[Blank]:
    """Neighbours with one reason become one. So does a point with a stretch of its kind."""
    found: list[Blank] = []
    for blank in ordered:
        last = found[-1] if found else None
        if last and last.high >= blank.low and last.gap.kind == blank.gap.kind:
            if last.gap == blank.gap or blank.low == blank.high:
                blank = found.pop()._replace(high=blank.high)
            elif last.low == last.high:
                found.pop()
        found.append(blank)
    return found
