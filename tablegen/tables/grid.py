"""Formulas over a grid of named axes: rates, terms, frequencies and the user's own variables."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, product

import numpy as np

from tablegen import limits
from tablegen.arithmetic.columns.cells import round_cells
from tablegen.arithmetic.columns.digits import as_text
from tablegen.arithmetic.columns.float_ball import Array
from tablegen.arithmetic.columns.walk import Axis
from tablegen.arithmetic.exact import Exact
from tablegen.arithmetic.expression import Expr
from tablegen.arithmetic.rounding import Rounded, Rounding
from tablegen.errors import NoLimitError, NoValueError, TablegenError, quoted
from tablegen.formula.evaluate import describe_cell, dimensions, lower_with, round_cell
from tablegen.formula.lower import AXES, EFFECTIVE, RateKind
from tablegen.formula.parse import Formula, parse
from tablegen.progress import tracked
from tablegen.tables.axes import Run, Values, check_rates, count, read_runs, written_out
from tablegen.tables.variables import Variables, variable_runs

DEFAULTS = {"i": "1%..10%", "n": "1..30", "m": "1,2,4,12"}
_BLOCK_CELLS = 48_000  # Small enough for one block's arrays to stay in the processor's cache.
_FEW_CELLS = 2400  # Up to this, a grid fails soon enough without a look at its corners.
_MOST_CORNERS = 32

Axes = Mapping[str, Sequence[Exact]]


@dataclass(frozen=True)
class Quantity:
    """One formula to tabulate, with its own rounding."""

    formula: Formula
    expr: Expr
    rounding: Rounding
    label: str = ""

    @staticmethod
    def of(
        source: str,
        rounding: Rounding,
        kind: RateKind = EFFECTIVE,
        label: str = "",
        variables: Collection[str] = (),
    ) -> "Quantity":
        formula = parse(source)
        return Quantity(formula, lower_with(formula, kind, variables), rounding, label)


@dataclass(frozen=True)
class Grid:
    """`axes` has only the variables in use. Each quantity has an array of text by `dimensions`,
    of length 1 along an axis that it does not use. `gaps` says why any cell is blank."""

    quantities: tuple[Quantity, ...]
    axes: Axes
    kind: RateKind
    text: tuple[Array, ...]
    gaps: tuple[tuple[str, ...], ...]

    @cached_property
    def dimensions(self) -> tuple[str, ...]:
        return dimensions(self.axes)

    @cached_property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(self.axes.get(name, [0])) for name in self.dimensions)

    def spread(self, place: int) -> Array:
        return np.broadcast_to(self.text[place], self.shape)

    def line(self, place: int, positions: Mapping[str, int], along: Collection[str]) -> Array:
        """One quantity's cells along some axes, or just one cell, at these positions on the others."""
        index = [slice(None) if x in along else positions.get(x, 0) for x in self.dimensions]
        return self.spread(place)[(*index, None)]


def read_axes(
    quantities: Sequence[Quantity],
    given: Mapping[str, Values | None],
    kind: RateKind,
    variables: Variables | None = None,
) -> Axes:
    """`given` has i, n and m, where they are not to be the usual ones."""
    used = {name for quantity in quantities for name in quantity.expr.names}
    if kind.frequency is None and "i" in used and given.get("m") is None:
        raise TablegenError(
            "a nominal rate needs its frequency: write the kind as nominal:12, or give m"
        )
    runs = {}
    for name in AXES:
        values = given.get(name)
        runs[name] = read_runs(name, DEFAULTS[name] if values is None else values)
    runs |= variable_runs(variables)
    return sized_axes(quantities, runs, kind)


def sized_axes(
    quantities: Sequence[Quantity], runs: Mapping[str, list[Run]], kind: RateKind
) -> Axes:
    """The axes that the quantities use, written out once their size has been found acceptable."""
    used = [name for name in runs if any(name in quantity.expr.names for quantity in quantities)]
    check_rates(runs["i"], kind)
    cells = math.prod(count(runs[name]) for name in used) * len(quantities)
    limits.check_cells(cells, max(quantity.rounding.count for quantity in quantities))
    if cells > _FEW_CELLS:
        # Values are nearly always longest at a corner, so a grid that is too heavy fails early.
        ends = [_ends(runs[name]) for name in used]
        for quantity, corner in product(quantities, islice(product(*ends), _MOST_CORNERS)):
            value = Settler(quantity)(dict(zip(used, corner, strict=True)), quantity.rounding)
            limits.check_cells(cells, len(str(value)))
    return {name: written_out(runs[name]) for name in used}


def _ends(runs: list[Run]) -> tuple[Exact, ...]:
    """The greatest finite value, and the least."""
    lasts = (run.first + run.step * (run.length - 1) for run in runs if run.first != math.inf)
    ends = (max(lasts, default=math.inf), min(run.first for run in runs))
    return written_out([Run(end, percent=runs[0].percent) for end in ends])


class Unfound(str):
    """The reason for a blank cell that may have a value all the same."""

    __slots__ = ()


def blank_notes(source: str, reasons: Collection[str], where: str) -> list[str]:
    kinds = ((NoValueError, False), (NoLimitError, True))
    found = [(kind, [x for x in reasons if isinstance(x, Unfound) == flag]) for kind, flag in kinds]
    return [f"{source} {kind.VERDICT} in some {where}: {'; '.join(x)}." for kind, x in found if x]


class Settler:
    """The slow path for one quantity. It keeps the reasons for which cells had no value."""

    def __init__(self, quantity: Quantity) -> None:
        self.quantity = quantity
        self.gaps: dict[str, None] = {}

    def __call__(self, cell: Mapping[str, Exact], rounding: Rounding) -> Rounded | None:
        try:
            return round_cell(self.quantity.expr, cell, rounding)
        except NoValueError as reason:
            self.gaps[Unfound(reason) if isinstance(reason, NoLimitError) else str(reason)] = None
            return None
        except TablegenError as error:
            where = f" at {describe_cell(cell)}" if cell else ""
            raise type(error)(f"{quoted(self.quantity.formula.source)}{where}: {error}") from None


def crossed(axes: Axes, order: Sequence[str] = ()) -> dict[str, Axis]:
    """Axes that broadcast to `order`: unless it is given, to (i, n, m) and then the variables."""
    order = order or dimensions(axes)
    return {
        name: Axis(values, np.arange(len(values)).reshape([-1 if a == name else 1 for a in order]))
        for name, values in axes.items()
    }


def tabulate(quantities: Sequence[Quantity], axes: Axes, kind: RateKind = EFFECTIVE) -> Grid:
    # Once glibc has seen a large array freed, it keeps smaller ones on the heap. Otherwise each
    # temporary of each block is mapped and faulted in afresh, which costs a quarter of the time.
    np.empty(24_000_000, dtype=np.uint8)
    settlers = [Settler(quantity) for quantity in quantities]
    text = tuple(_text(settler, axes, len(quantities)) for settler in settlers)
    return Grid(tuple(quantities), axes, kind, text, tuple(tuple(s.gaps) for s in settlers))


def _text(settler: Settler, axes: Axes, companions: int) -> Array:
    used = {name: axes[name] for name in settler.quantity.expr.names}
    quantity, order = settler.quantity, dimensions(axes)
    shape = tuple(len(used.get(name, [0])) for name in order)
    text = np.zeros(shape, dtype="S1")
    for block in tracked(list(_blocks(shape)), quantity.formula.source):
        part = {
            name: used[name][cut] for name, cut in zip(order, block, strict=True) if name in used
        }
        found = as_text(
            round_cells(quantity.expr, crossed(part, order), quantity.rounding, settler)
        )
        if found.itemsize > text.itemsize:
            limits.check_cells(text.size * companions, found.itemsize - 1)
            text = text.astype(found.dtype)
        text[block] = found
    return text


def _blocks(shape: tuple[int, ...]) -> Iterator[tuple[slice, ...]]:
    """Blocks that are long on every axis, so that the work done once an axis value stays small."""
    sides = list(shape)
    while math.prod(sides) > _BLOCK_CELLS:
        longest = sides.index(max(sides))
        sides[longest] = -(-sides[longest] // 2)
    cuts = [
        [slice(start, start + side) for start in range(0, length, side)]
        for length, side in zip(shape, sides, strict=True)
    ]
    return product(*cuts)
