"""A range of rates, and places in it as readers and scripts are told of them."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from tablegen.arithmetic.exact import Exact, exact_text, percent_text, read_number
from tablegen.arithmetic.point.constant import rational
from tablegen.arithmetic.ranges.signs import Blank
from tablegen.arithmetic.rounding import Rounding, round_value
from tablegen.errors import TablegenError, quoted
from tablegen.formula.evaluate import constant, describe_cell, dimensions
from tablegen.formula.lower import bare_rate_problem

GridPoint = Mapping[str, Exact]


class RateRange(NamedTuple):
    """With `above`, the lower end is not part of it."""

    low: Fraction
    high: Fraction
    above: bool = False

    @staticmethod
    def read(ends: Sequence[str]) -> "RateRange":
        if len(ends) != 2:
            raise TablegenError("a range of rates has two ends, as in --between 0% 20%")
        first = ends[0].strip().lower()
        above = first.startswith("above")
        low, high = _rate(ends[0].strip()[len("above") :] if above else ends[0]), _rate(ends[1])
        if low >= high:
            raise TablegenError("the range is empty or runs backwards; put the lower end first")
        if high == 1 and "%" in first and "%" not in ends[1]:
            raise TablegenError(bare_rate_problem(ends[1].strip(), high))
        return RateRange(low, high, above)

    @property
    def ends(self) -> tuple[Fraction, Fraction]:
        return self.low, self.high

    def holds(self, rate: Exact) -> bool:
        return self.low < rate <= self.high or (rate == self.low and not self.above)

    def __str__(self) -> str:
        low, high = map(percent_text, self.ends)
        return f"above {low} up to {high}" if self.above else f"from {low} to {high}"


def _rate(text: str) -> Fraction:
    number = read_number(text)
    value = number[0] if number else rational(constant(text))
    if value is None or isinstance(value, float):
        raise TablegenError(f"{quoted(text)} cannot end a range; give a rate such as 20% or 5%/12")
    if number and not number[1] and value > 1:
        raise TablegenError(bare_rate_problem(text.strip(), value))
    return Fraction(value)


def cells(axes: Mapping[str, Sequence[Exact]]) -> Iterator[dict[str, Exact]]:
    """Every setting of the variables other than the rate."""
    others = {name: values for name, values in axes.items() if name != "i"}
    return (dict(zip(others, values, strict=True)) for values in product(*others.values()))


def cell_data(cell: GridPoint) -> dict[str, str | None]:
    return {name: exact_text(cell[name]) if name in cell else None for name in dimensions(cell)}


def near(rate: Fraction) -> Fraction:
    """The rate itself if it is short, and otherwise its first digits."""
    if len(exact_text(rate)) <= 14:
        return rate
    return round_value(rate, Rounding(7, significant=True)).fraction()


def blank_data(blank: Blank, cell: GridPoint) -> dict[str, str | None]:
    return blank.data() | {name: x for name, x in cell_data(cell).items() if name != "i"}


def blank_words(blank: Blank, cell: GridPoint) -> str:
    low, high = (percent_text(near(x)) for x in (blank.low, blank.high))
    if low != high:
        low, high = map(percent_text, blank.ends(12))
        place = f"From {low} to {high}"
    else:
        place = f"{'At' if blank.low == blank.high == near(blank.low) else 'Near'} {low}"
    return f"{place}{f', with {describe_cell(cell)}' if cell else ''}, {blank.gap.reason}."
