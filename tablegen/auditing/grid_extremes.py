"""An expression over a grid: its signs and its extreme cells, each of them certain, and plain doubles
for charts."""

import math
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cmp_to_key
from itertools import product
from typing import NamedTuple

import numpy as np

from tablegen import limits
from tablegen.arithmetic.columns.cells import round_cells
from tablegen.arithmetic.columns.digits import as_text, strings
from tablegen.arithmetic.columns.float_ball import Floats
from tablegen.arithmetic.columns.walk import FloatWalk
from tablegen.arithmetic.exact import Exact
from tablegen.arithmetic.expression import Expr
from tablegen.arithmetic.point.constant import FIRST_BITS, enclose, sign
from tablegen.arithmetic.point.normal_form import simplified
from tablegen.arithmetic.point.value import value_at
from tablegen.arithmetic.rounding import Rounded, Rounding, round_value
from tablegen.auditing.rate_range import GridPoint
from tablegen.errors import NoValueError, TablegenError, UndecidedError, quoted
from tablegen.formula.evaluate import describe_cell, dimensions
from tablegen.formula.parse import Formula
from tablegen.tables.grid import Axes, crossed

_SCAN = Rounding(6, significant=True)
_TOO_CLOSE = (
    "undecided: the two sides are too close to tell apart, and algebra does not show them equal;"
    " write any integral in closed form, or leave that cell out"
)


class Extreme(NamedTuple):
    cell: dict[str, Exact]
    value: Expr
    at_every_term: bool = False  # Whether it is proved to be the same whatever the cell's n.


def figure(value: Expr, digits: int = 3) -> str:
    text = str(round_value(value, Rounding(digits, significant=True)))
    return text if text.strip("0.") else "0"


def compared(left: Expr, right: Expr) -> int:
    """For ranking only: two values that agree up to the precision cap count as a tie."""
    try:
        return sign(left - right)
    except UndecidedError:
        return 0


def size_order(x: Extreme, y: Extreme) -> int:
    return compared(value_at(abs(x.value)), value_at(abs(y.value)))


def greatest(candidates: Iterable[Extreme], by_size: bool = True) -> Extreme:
    def order(x: Extreme, y: Extreme) -> int:
        return size_order(x, y) if by_size else compared(y.value, x.value)

    return max(candidates, key=cmp_to_key(order))


def thinned(values: Sequence[Exact], most: int) -> list[Exact]:
    """Evenly spaced from the last, and with the first."""
    step = -(-len(values) // most)
    return [values[k] for k in sorted({0, *range(len(values) - 1, step // 2, -step)})]


def _estimates(expr: Expr, axes: Axes) -> Floats:
    """NaN where doubles are too coarse to show the value beside the others."""
    with np.errstate(all="ignore"):
        ball = FloatWalk(crossed(axes)).ball(expr)
        scale = np.abs(ball.mid[np.isfinite(ball.mid + ball.rad)]).max(initial=0)
        values = np.where(ball.rad <= scale / 100, ball.mid, np.nan)
    return np.broadcast_to(values, [len(axes.get(x, [0])) for x in dimensions(axes)]).copy()


def is_quick(expr: Expr, axes: Axes) -> bool:
    """Whether `sampled` has few cells to work out one by one."""
    return bool(np.isnan(_estimates(expr, axes)).mean() < 0.1)


def sampled(expr: Expr, axes: Axes) -> Floats:
    """Plain doubles by `dimensions`, NaN where there is no value: for charts and for searching."""
    values = _estimates(expr, axes)
    for index in np.argwhere(np.isnan(values)):
        with suppress(TablegenError):
            value = simplified(value_at(expr, cell_at(axes, index), limit_in="i"))
            values[tuple(index)] = float(str(round_value(value, Rounding(15, significant=True))))
    return values


def plain_signs(expr: Expr, axes: Axes) -> Floats:
    """Return the sign of each cell, by `dimensions`, where doubles prove it, and otherwise NaN."""
    with np.errstate(all="ignore"):
        ball = FloatWalk(crossed(axes)).ball(expr)
        is_certain = np.isfinite(ball.mid) & (np.abs(ball.mid) > ball.rad)
    shape = [len(axes.get(x, [0])) for x in dimensions(axes)]
    return np.broadcast_to(np.where(is_certain, np.sign(ball.mid), np.nan), shape).copy()


def is_plainly_not_zero(expr: Expr, axes: Axes) -> bool:
    """Whether doubles prove that some cell is not zero."""
    return not np.isnan(plain_signs(expr, axes)).all()


def is_zero_throughout(expr: Expr, axes: Axes) -> bool:
    """Whether some cell has a value, and all that have one are zero."""
    if is_plainly_not_zero(expr, axes):
        return False
    has_value = False
    for values in product(*axes.values()):
        with suppress(NoValueError, UndecidedError):
            if sign(value_at(expr, dict(zip(axes, values, strict=True)), limit_in="i")):
                return False
            has_value = True
    return has_value


def signs_on(expr: Expr, axes: Axes) -> Floats:
    """Return the certain sign of each cell, by `dimensions`, or NaN where it has none."""
    signs = plain_signs(expr, axes)
    for index in np.argwhere(np.isnan(signs)):
        with suppress(NoValueError, UndecidedError):
            signs[tuple(index)] = sign(value_at(expr, cell_at(axes, index), limit_in="i"))
    return signs


def cell_at(axes: Axes, index: Iterable[int]) -> dict[str, Exact]:
    return {k: axes[k][at] for k, at in zip(dimensions(axes), index, strict=True) if k in axes}


class GridExtremes:
    """The signs that an expression takes on a grid, and its largest and least cells.

    Every cell is rounded, with proof, to a few significant digits. That keeps its sign and, but for
    ties, its rank; the ties for first place are then compared exactly.
    """

    def __init__(
        self, name: Formula, expr: Expr, axes: Axes, zeros: Iterable[GridPoint] = ()
    ) -> None:
        """Cells in `zeros` are taken to be zero, to save the algebra that would show it."""
        self._zeros = {tuple(sorted(cell.items())) for cell in zeros}
        self.expr, self.axes = expr, {k: v for k, v in axes.items() if k in expr.names}
        self.name, self.reasons = name, dict[str, None]()
        text = as_text(round_cells(expr, crossed(self.axes), _SCAN, self._settled))
        texts = strings(text)
        shape = [len(self.axes.get(x, [0])) for x in dimensions(self.axes)]
        self.floats = np.array([float(x) if x else math.nan for x in texts]).reshape(shape)
        self.signs = {-1 if x[0] == "-" else int(bool(x.strip("0."))) for x in texts if x}
        self.missing = texts.count("")
        self.cells = len(texts) - self.missing

    def _settled(self, cell: Mapping[str, Exact], rounding: Rounding) -> Rounded | None:
        bounds, key = None, tuple(sorted(cell.items()))
        try:
            if key in self._zeros:
                return round_value(Fraction(0), rounding)
            value = simplified(value_at(self.expr, cell, limit_in="i"))
            self._zeros |= {key} if value.equals(0) else set()
            bounds = None if value.equals(0) else enclose(value, FIRST_BITS)
            if bounds is not None and abs(bounds).as_fractions()[1] * 10**limits.DECADES < 1:
                raise NoValueError(f"the size is below the limit of 10^-{limits.DECADES}")
            return round_value(value, rounding)
        except NoValueError as reason:
            self.reasons[str(reason)] = None
            return None
        except TablegenError as error:
            where = f"{quoted(self.name.source)} at {describe_cell(cell)}"
            is_faint = isinstance(error, UndecidedError) and bounds and not bounds.sign()
            raise type(error)(f"{where}: {_TOO_CLOSE if is_faint else error}") from None

    def zeros(self) -> list[GridPoint]:
        """Return the cells that algebra showed to be zero."""
        return [dict(key) for key in self._zeros]

    def _at(self, chosen: np.ndarray) -> Iterable[Extreme]:
        for index in np.argwhere(chosen)[: 1 if self.signs == {0} else None]:
            cell = cell_at(self.axes, index)
            yield Extreme(cell, value_at(self.expr, cell, limit_in="i"))

    def largest(self) -> Extreme | None:
        """By size, with its sign; None if no cell has a value."""
        if not self.cells:
            return None
        sizes = np.abs(self.floats)
        return greatest(self._at(sizes == np.nanmax(sizes)))

    def least(self) -> Extreme:
        return greatest(self._at(self.floats == np.nanmin(self.floats)), by_size=False)
