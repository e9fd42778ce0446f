"""Lists and ranges of rates, terms, frequencies and other variables, read exactly."""

import math
import re
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple, cast

from tablegen import limits
from tablegen.arithmetic.exact import (
    Exact,
    percent_text,
    read_number,
)
from tablegen.errors import TablegenError, quoted, suggestion
from tablegen.formula.evaluate import Number, Percent, as_texts
from tablegen.formula.evaluate import label as label
from tablegen.formula.lower import RateKind, bare_rate_problem
from tablegen.interest.rate import Convention

Values = Number | Iterable[Number]
CONVENTIONS = ("effective", "nominal", "discount", "force")
NOUNS = {"i": "rate", "n": "term", "m": "frequency"}
_EXAMPLES = {"i": "4.5% or 1%..10%:0.5%", "n": "10 or 1..50,60..100:10", "m": "12 or 1,2,4,inf"}
_ANY_EXAMPLE = "2.5%, 0%..5%:0.5% or 100000..500000:50000"


class Run(NamedTuple):
    """An arithmetic progression, not yet written out, so that its size can be refused first."""

    first: Exact
    step: Exact = 0
    length: int = 1
    percent: bool = False  # For a user's variable; i needs no such mark.

    def values(self) -> Iterator[Exact]:
        values = self._values()
        return (Percent(*x.as_integer_ratio()) for x in values) if self.percent else values

    def _values(self) -> Iterator[Exact]:
        if isinstance(self.first, float) or isinstance(self.step, float) or self.length == 1:
            yield self.first
            return
        scale = math.lcm(self.first.denominator, self.step.denominator)
        first, step = int(self.first * scale), int(self.step * scale)
        tops = range(first, first + step * self.length, step)
        yield from tops if scale == 1 else (Fraction(top, scale) for top in tops)


def _noun(axis: str) -> str:
    return NOUNS.get(axis, f"value of {axis}")


def read_value(axis: str, text: str, is_step: bool = False, among_percent: bool = False) -> Exact:
    """`among_percent` holds a user's variable to the rules for a rate."""
    if axis == "n" and text.strip().lower() in ("perpetuity", "perp", "forever"):
        return math.inf
    noun, example, found = _noun(axis), _EXAMPLES.get(axis, _ANY_EXAMPLE), read_number(text)
    if found is None:
        raise TablegenError(f"{quoted(text.strip())} is not a {noun}; write it like {example}")
    value, percent = found
    is_rate = axis == "i" or among_percent
    if axis in ("n", "m") and percent:
        raise TablegenError(f"{quoted(text.strip())} is a percentage, not a {noun}; drop the %")
    if is_rate and value == math.inf:
        raise TablegenError(f"a {noun} must be finite; write it like {example}")
    if is_rate and not percent and value >= 1:
        raise TablegenError(bare_rate_problem(text.strip(), value))
    if not is_step:
        _check_sign(axis, text, value)
    return value


def _check_sign(axis: str, text: str, value: Exact) -> None:
    if (axis == "n" and value < 0) or (axis == "m" and value <= 0):
        bound = "0 or more" if axis == "n" else "above 0"
        raise TablegenError(
            f"{quoted(text.strip())} is out of range: a {_noun(axis)} must be {bound}"
        )


def read_runs(axis: str, values: Values) -> list[Run]:
    items = [item for text in as_texts(values) for item in re.split("[,;]", text) if item.strip()]
    if not items:
        example = _EXAMPLES.get(axis, _ANY_EXAMPLE)
        raise TablegenError(f"no {_noun(axis)} is given; write one like {example}")
    percent = axis not in NOUNS and any("%" in item or "％" in item for item in items)
    if (
        (axis == "i" or percent)
        and isinstance(values, str)
        and (comma := re.search(r"(?<![\d./])\d+,\d+ ?%", values))
    ):
        raise TablegenError(
            f"{quoted(comma[0])} looks like a decimal comma; write a point, and % after each rate"
        )
    return [_run(axis, item.strip(), percent) for item in items]


def _run(axis: str, item: str, percent: bool) -> Run:
    span, colon, step_text = item.partition(":")
    first_text, dots, last_text = span.partition("..")
    if not dots:
        return Run(read_value(axis, item, among_percent=percent), percent=percent)
    first, last = (read_value(axis, x, among_percent=percent) for x in (first_text, last_text))
    step = read_value(axis, step_text, is_step=True, among_percent=percent) if colon else 1
    if (axis == "i" or percent) and not colon:
        step = Fraction(1, 100)
    if math.inf in (first, last, step):
        raise TablegenError(f"the range {quoted(item)} never ends; list inf after it: 1..50,inf")
    if step <= 0:
        raise TablegenError(f"the step in {quoted(item)} must be above zero")
    if last < first:
        raise TablegenError(f"the range {quoted(item)} runs backwards; put the lower end first")
    length = int((last - first) // step) + 1
    limits.check_cells(length)
    return Run(first, step, length, percent)


def count(runs: list[Run]) -> int:
    return sum(run.length for run in runs)


def written_out(runs: list[Run]) -> tuple[Exact, ...]:
    """The values in the order given, each once."""
    if len(runs) == 1:
        return tuple(runs[0].values())
    return tuple(dict.fromkeys(value for run in runs for value in run.values()))


def read_rate_kind(text: str) -> RateKind:
    name, colon, frequency = text.strip().lower().partition(":")
    if name not in CONVENTIONS:
        raise TablegenError(
            f"{quoted(text)} is not a kind of rate. {suggestion(name, CONVENTIONS)}"
        )
    convention = cast(Convention, name)
    if not colon:
        return RateKind(convention, None if name == "nominal" else 1)
    if name not in ("nominal", "discount"):
        raise TablegenError(f"only nominal and discount take a frequency; write {name} alone")
    return RateKind(convention, read_value("m", frequency))


def check_rates(rates: list[Run], kind: RateKind) -> None:
    if kind.convention == "force" or kind.frequency is None:
        return
    for run in rates:
        last = run.first + run.step * (run.length - 1)
        if kind.convention == "discount" and last >= kind.frequency:
            raise TablegenError(
                f"a rate of discount of {percent_text(last)} leaves nothing;"
                f" it must be below {percent_text(kind.frequency)}"
            )
        if kind.convention != "discount" and run.first <= -kind.frequency:
            raise TablegenError(
                f"a rate of {percent_text(run.first)} leaves nothing;"
                f" it must be above {percent_text(-kind.frequency)}"
            )
