"""A curve over a range, cut into pieces on which Taylor forms can say something."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import pairwise
from typing import Literal, NamedTuple

from tablegen import limits
from tablegen.arithmetic.exact import Exact, simplest_between
from tablegen.arithmetic.expression import Expr, variable
from tablegen.arithmetic.point.constant import FIRST_BITS, enclose, sign
from tablegen.arithmetic.point.interval import TooWideError
from tablegen.arithmetic.point.resolve import CONSTANTS, Judge, Resolver, UnsettledError
from tablegen.arithmetic.point.value import value_at
from tablegen.arithmetic.ranges.piece import Memory, Piece
from tablegen.arithmetic.ranges.root import UNKNOWN, X, midpoint
from tablegen.arithmetic.ranges.taylor import Precision
from tablegen.errors import NoLimitError, NoValueError, UndecidedError
from tablegen.progress import show

NARROWEST = Fraction(1, 10**24)
FREQUENCY = "m"
FIRST, SECOND = variable("#first"), variable("#second")
_USUAL, _CAREFUL = Precision(10, 128), Precision(30, 640)
_MOST_CASES = 8
# Of the way across a range: where a counterexample is looked for when no search can be made.
TRIAL_SHARES = [Fraction(x) for x in ("0.5", "0.25", "0.75", "0.1", "0.9", "0.01", "0.0001")]

GapKind = Literal["no value", "pole", "jump", "undecided"]


class Gap(NamedTuple):
    """Why nothing can be said of a place. The reason completes "At 5%, ..."."""

    kind: GapKind
    reason: str

    @staticmethod
    def of(error: NoValueError | UndecidedError) -> "Gap":
        if isinstance(error, UndecidedError):
            return TOO_CLOSE
        if isinstance(error, NoLimitError):
            return Gap("undecided", str(error))
        return Gap("no value", f"there is no value: {error}")


TOO_CLOSE = Gap("undecided", "the two sides stay too close to tell apart")
OUT_OF_STEPS = Gap("undecided", "the budget of work ran out; try a narrower range")
TOUCH = Gap("undecided", "the two sides may touch")
JUMP = Gap("jump", "a rounded value jumps")
_POLE = Gap("pole", "the formula divides by zero, probably at a pole")
_HOLE = Gap("undecided", "the formula may divide by zero")
_STEEP = Gap("undecided", "the formula could not be bounded")
_EDGE = Gap("undecided", "the formula may stop having a value")


@dataclass(frozen=True)
class Curve:
    """A function of the variable `name`, made by `whole` from one or two sides, FIRST and SECOND.

    Each side must have a value of its own: 1/i - 1/delta has a limit at 0%, but they have none.
    """

    sides: Sequence[Expr]
    whole: Expr = FIRST
    name: str = UNKNOWN
    cell: Mapping[str, Exact] = field(default_factory=dict)

    @property
    def has_free_frequency(self) -> bool:
        """Whether it uses m, and its cell gives m no value."""
        return FREQUENCY not in self.cell and any(FREQUENCY in x.names for x in self.sides)

    def at_frequency(self, m: int) -> "Curve":
        return replace(self, cell={**self.cell, FREQUENCY: m})

    def values(self, x: Exact | Expr, judge: Judge = CONSTANTS) -> list[Expr]:
        free = {name: variable(name) for side in self.sides for name in side.names}
        return [
            value_at(side, {**free, **self.cell, self.name: x}, self.name, judge)
            for side in self.sides
        ]

    def at(self, x: Exact | Expr, judge: Judge = CONSTANTS) -> Expr:
        sides = dict(zip((FIRST.text, SECOND.text), self.values(x, judge), strict=False))
        return value_at(self.whole, sides, judge=judge)


def roundest_between(low: Fraction, high: Fraction) -> Fraction:
    """Return a decimal from `low` to `high` with the fewest places, or `low` if it needs over 12."""
    for scale in (10**places for places in range(13)):
        if (x := Fraction(math.ceil(low * scale), scale)) <= high:
            return x
    return low


class OutOfStepsError(Exception):
    """A search's budget ran out inside an integral, and the search must stop where it stands."""


_searching: ContextVar["Budget | None"] = ContextVar("budget", default=None)


class Budget:
    """Steps of work, each one operation on one piece. They count the same on every machine.

    One that is made during a search, as for an integral, spends that search's steps too.
    """

    def __init__(self, searches: int = 1, steps: int | None = None) -> None:
        steps = limits.RANGE_STEPS if steps is None else steps
        self.left = self.total = steps + limits.STEPS_A_SEARCH * searches
        self.floor = 0
        self.outer = _searching.get()

    @contextmanager
    def in_use(self) -> Iterator[None]:
        token = _searching.set(self)
        try:
            yield
        finally:
            _searching.reset(token)

    def next_search(self, last: bool = False) -> None:
        """It may spend half of what is left, so that a hard search cannot starve the later ones."""
        self.floor = 0 if last else self.left // 2

    def spend(self, steps: int) -> None:
        self.left -= steps
        if self.outer is None:
            show(f"Searching the range: {self.total - self.left:,} of at most {self.total:,} steps")
            return
        self.outer.spend(steps)
        if self.outer.is_spent():
            raise OutOfStepsError

    def is_spent(self) -> bool:
        return self.left <= self.floor


class Look(NamedTuple):
    """A piece with the curve resolved on it, or with what stopped that."""

    piece: Piece
    value: Expr | None = None
    gap: Gap | None = None  # It holds across the piece.
    trouble: UnsettledError | None = None

    def sign(self, expr: Expr | None) -> int | None:
        """Of an expression across the piece, if it has one. That at the anchor is not asked for."""
        covered = self.piece.covers_anchor
        try:
            return None if expr is None else self.piece.sign(expr)
        except (UnsettledError, UndecidedError):
            return None
        finally:
            self.piece.covers_anchor = covered

    def slope(self) -> Expr | None:
        with suppress(TooWideError):
            return self.piece.slope(self.value) if self.value and not self.piece.loose else None
        return None


class Subdivision:
    def __init__(
        self,
        curve: Curve,
        budget: Budget,
        narrowest: Fraction = NARROWEST,
        memory: Memory | None = None,
        precision: Precision | None = None,
    ) -> None:
        self.curve, self.budget, self.narrowest = curve, budget, narrowest
        self.memory = memory or Memory()
        self.precisions = [precision] if precision else [_USUAL, _CAREFUL]
        self.special = {Fraction(0)}  # Where something is likely to be zero, so pieces start there.
        self.tried: set[tuple[Expr, Fraction]] = set()

    def first_pieces(self, low: Fraction, high: Fraction) -> list[tuple[Fraction, Fraction]]:
        return list(pairwise([low, *sorted(x for x in self.special if low < x < high), high]))

    def is_narrow(self, low: Fraction, high: Fraction) -> bool:
        return high - low <= self.narrowest * (1 + abs(low))

    def look(
        self, low: Fraction, high: Fraction, assumed: Mapping[Expr, int] | None = None
    ) -> Look:
        self.budget.spend(self.memory.steps + 10)
        self.memory.steps = 0
        ends = (high, low) if high in self.special and low not in self.special else (low, high)
        width = high - low
        # Each halving makes a zero of order k worth k more bits.
        depth = max(width.denominator.bit_length() - width.numerator.bit_length(), 0) // 8 * 8
        for order, bits in self.precisions:
            precision = Precision(order, bits + depth * order // 2)
            piece = Piece(*ends, self.memory, precision, ends[0] in self.special, assumed)
            look = self._resolved(piece)
            if self._is_level(look):
                return look._replace(gap=TOO_CLOSE)
            if not piece.lost or look.gap or look.sign(look.value) is not None:
                return look
        hopeless = len(self.precisions) > 1 and self._is_lost(look) and not look.sign(look.slope())
        return look._replace(gap=TOO_CLOSE) if hopeless else look

    def _resolved(self, piece: Piece) -> Look:
        try:
            look = Look(piece, self.curve.at(X, piece))
        except UnsettledError as trouble:
            return Look(piece, trouble=trouble)
        except (NoValueError, UndecidedError) as error:
            return Look(piece, gap=Gap.of(error))
        look.sign(look.value)
        return look

    def _is_lost(self, look: Look) -> bool:
        expr = look.trouble.expr if look.trouble else look.value
        form = look.piece.forms.get(expr) if expr else None
        return form is not None and form.is_swamped(by_remainder=False)

    def _is_level(self, look: Look) -> bool:
        """Whether a curve with an integral seems to be zero both at the anchor and in the middle.
        No algebra shows an integral to be zero, so cutting such a piece would never end."""
        piece = look.piece
        form = piece.forms.get(look.value) if look.value and self.memory.has_integral else None
        if len(self.precisions) == 1 or not (form and form.firm and form.may_start_at_zero()):
            return False
        with suppress(NoValueError, UndecidedError):
            low, high = sorted((piece.anchor, piece.far))
            middle = self.curve.at(self._middle(low, high))
            bounds = enclose(middle, FIRST_BITS)
            return middle.op != "number" and bounds is not None and not bounds.sign()
        return False

    def cases(self, look: Look) -> list[Look]:
        """The piece under each way in which its loose ends could fall. Every point has one."""
        low, high = sorted((look.piece.anchor, look.piece.far))
        waiting = [look]
        found: list[Look] = []
        while waiting and len(waiting) + len(found) <= _MOST_CASES:
            case = waiting.pop()
            turns = [x for x in case.piece.loose if x not in case.piece.assumed]
            if not turns:
                found.append(case)
            for side in (1, -1) if turns else ():
                waiting.append(self.look(low, high, {**case.piece.assumed, turns[0]: side}))
        return [look] if waiting else found

    def cuts(self, look: Look, otherwise: Expr | None) -> Iterator[tuple[Fraction, Fraction]]:
        """Smaller pieces, cut about the place where what troubled this one is zero."""
        piece = look.piece
        low, high = sorted((piece.anchor, piece.far))
        suspect = look.trouble.expr if look.trouble else otherwise
        points = self._cuts(piece, piece.loose[0] if piece.loose else suspect, low, high)
        ends = [low, *(x for x in points if low < x < high), high]
        return pairwise(ends)

    def _cuts(
        self, piece: Piece, suspect: Expr | None, low: Fraction, high: Fraction
    ) -> list[Fraction]:
        """Only guesses: whatever they are, each new piece is examined in full."""
        form = piece.forms.get(suspect) if suspect else None
        if suspect is None or form is None:
            return [self._middle(low, high)]
        crossing = form.crossing()
        start, end = sorted(map(piece.place, crossing)) if crossing else (low, high)
        for x in (
            simplest_between(start, end),
            roundest_between(start, end),
            piece.anchor,
            piece.far,
        ):
            t = (x - piece.anchor) / (piece.far - piece.anchor)
            if x not in self.special and not form.sign_at(t) and self._is_zero(suspect, x):
                self.special.add(x)
                return [x]
        margin = end - start
        if 16 * margin < high - low:
            return [start - margin, end + margin]
        return [self._middle(low, high)]

    def _middle(self, low: Fraction, high: Fraction) -> Fraction:
        """No algebra shows an integral to be zero, so its cuts keep off round roots such as 25%."""
        return midpoint(low, high) + (high - low) / 1021 * self.memory.has_integral

    def _is_zero(self, expr: Expr, x: Fraction) -> bool:
        if (expr, x) not in self.tried and expr.names <= {UNKNOWN}:
            self.tried.add((expr, x))
            self.memory.steps += 10
            with suppress(NoValueError, UndecidedError):
                return sign(Resolver({UNKNOWN: x}).resolve(expr)) == 0
        return False

    def obstacle(self, look: Look) -> Gap:
        """What keeps the narrowest of pieces from being settled."""
        if look.piece.may_jump:
            return JUMP
        if look.trouble is None:  # TOUCH also says that the curve is continuous from end to end.
            if look.value not in look.piece.forms:
                return _STEEP
            return TOUCH if look.piece.covers_anchor else TOO_CLOSE
        step = look.trouble.step
        if step is None or step.op != "div":
            return _EDGE
        with suppress(TooWideError):
            if look.sign(step.args[0]) and look.piece.form(step.args[1]).crossing():
                return _POLE
        return _HOLE
