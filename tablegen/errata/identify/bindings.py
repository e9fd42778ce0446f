"""Which of a table's keys gives each variable of a formula."""

import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import islice, product
from typing import NamedTuple

import numpy as np

from tablegen.arithmetic.columns.float_ball import Array
from tablegen.arithmetic.columns.walk import Axis
from tablegen.arithmetic.exact import Exact, percent_text
from tablegen.arithmetic.expression import Expr
from tablegen.errata.identify.candidates import lowered
from tablegen.errata.layout.keys import NO_KEY, Keys, Source
from tablegen.formula.evaluate import dimensions
from tablegen.formula.lower import AXES, RateKind
from tablegen.sheets.statements import Key

_MOST_BINDINGS = 48  # For each formula.
_DEAREST_UNNAMED = 100  # In percent. Larger numbers are rates only if a head says so.
_MONTHLY_PARTS = 4800  # Of 1: yearly rates go by quarters of one per cent.


class KeyBinding(NamedTuple):
    """Where one variable of a formula gets its value: from a `source` of keys in the table, or
    from one fixed `value`. With neither, it is a rate that is still to be solved for."""

    name: str
    source: Source | None = None
    in_percent: bool = False  # Whether a key with no % sign is a percentage.
    value: Exact | None = None
    in_twelfths: bool = False  # Whether a rate such as 0.6667% stands for a twelfth of 8%.

    def of(self, key: Key) -> Exact:
        is_bare = self.in_percent and not key.percent and key.value != math.inf
        value = Fraction(key.value) / 100 if is_bare else key.value
        return _twelfth(value) if self.in_twelfths else value


def is_cut_from(stated: Exact, rate: Fraction) -> bool:
    """Whether a `stated` rate is `rate` cut short, as 8.33% is of a twelfth.

    A stated rate with fewer than two places is meant as it stands, so it never is.
    """
    places = len(percent_text(stated).partition(".")[2]) - 1
    return places > 1 and abs(rate - Fraction(stated)) < Fraction(1, 10 ** (places + 2))


def _twelfth(stated: Exact) -> Exact:
    if stated == math.inf:
        return stated
    rate = Fraction(round(stated * _MONTHLY_PARTS), _MONTHLY_PARTS)
    return rate if rate != stated and is_cut_from(stated, rate) else stated


class BoundFormula(NamedTuple):
    """A formula, together with where each of its variables gets its value and how its rate is
    quoted."""

    formula: str
    bindings: tuple[KeyBinding, ...]
    kind: RateKind

    @property
    def expr(self) -> Expr:
        own = tuple(x.name for x in self.bindings if x.name not in AXES)
        return lowered(self.formula, self.kind, own)

    def binding(self, name: str) -> KeyBinding | None:
        return next((x for x in self.bindings if x.name == name), None)

    def at(self, name: str, value: Exact | None) -> "BoundFormula":
        """Return a copy in which the variable `name` has one fixed value, or None if it is to be
        solved for."""
        bindings = (KeyBinding(name, value=value) if x.name == name else x for x in self.bindings)
        return self._replace(bindings=tuple(bindings))


def bound_axes(
    bindings: Sequence[KeyBinding], keys: Mapping[Source, Keys], count: int
) -> tuple[dict[str, Axis], Array]:
    """Return each bound variable's value in each of `count` cells, and a mask of the cells that
    have all their keys."""
    axes, keyed = {}, np.ones(count, dtype=bool)
    for binding in bindings:
        if binding.source is not None:
            values, positions, _ = keys[binding.source]
            keyed &= positions != NO_KEY
            exact = [binding.of(key) for key in values] or [1]
            axes[binding.name] = Axis(exact, np.maximum(positions, 0))
        elif binding.value is not None:
            axes[binding.name] = Axis([binding.value], np.zeros(count, dtype=np.int64))
    return axes, keyed


class Choices:
    """Lists the ways to give a formula's variables their values from one table, the likeliest
    first.

    `keys` are the table's own. `given` has the values that the user gave, and `likely` some to
    try where the table has no key.
    """

    def __init__(
        self,
        keys: Mapping[Source, Keys],
        given: Mapping[str, Sequence[Exact]],
        likely: Mapping[str, Sequence[Exact]],
    ) -> None:
        self.keys, self.given, self.likely = keys, given, likely
        self._found: dict[frozenset[str], list[tuple[KeyBinding, ...]]] = {}

    def stated(self, names: frozenset[str]) -> list[tuple[KeyBinding, ...]]:
        """Return the ways to bind the variables `names` in which the rate is known."""
        return [x for x in self._all(names) if KeyBinding("i") not in x]

    def rateless(self, names: frozenset[str]) -> list[tuple[KeyBinding, ...]]:
        """Return the ways to bind the variables `names` in which the rate is left to be solved
        for."""
        return [x for x in self._all(names) if KeyBinding("i") in x]

    def _all(self, names: frozenset[str]) -> list[tuple[KeyBinding, ...]]:
        if names not in self._found:
            options = [list(self._options(x)) for x in dimensions(names) if x in names]
            ways = list(filter(self._is_sound, islice(product(*options), 100 * _MOST_BINDINGS)))
            ways.sort(key=lambda way: -sum(x.source is not None and x.source.is_own for x in way))
            self._found[names] = ways[:_MOST_BINDINGS]
        return self._found[names]

    def _options(self, name: str) -> Iterator[KeyBinding]:
        given = self.given.get(name, ())
        named = {*AXES, *(source.symbol for source in self.keys)}
        if len(given) != 1:
            for source in sorted(self.keys, key=lambda x: (x.symbol != name, x.axis != name)):
                is_free = source.is_own and (not source.axis or bool(given))
                is_titled = not source.is_own and source.axis == "i" and name not in named
                if name in (source.axis, source.symbol) or is_free or is_titled:
                    yield from self._readings(name, source)
        yield from (KeyBinding(name, value=x) for x in given or self.likely.get(name, ()))
        if name == "i" and not given:
            yield KeyBinding(name)

    def _readings(self, name: str, source: Source) -> Iterator[KeyBinding]:
        for in_percent in self._scales(name, source):
            yield (plain := KeyBinding(name, source, in_percent))
            rates = map(plain.of, self.keys[source].values) if name == "i" else ()
            if any(_twelfth(x) != x for x in rates):
                yield plain._replace(in_twelfths=True)

    def _scales(self, name: str, source: Source) -> list[bool]:
        """Return the ways to read a source's bare numbers as the variable `name`: True for
        percentages, and False for as written.

        The list is empty if the numbers cannot be that variable.
        """
        keys = self.keys[source].values
        if name in ("n", "m") or all(key.percent for key in keys):
            return [False]
        if name == "i" and not source.axis and any(key.value > _DEAREST_UNNAMED for key in keys):
            return []
        return [False, True] if name != "i" or all(-1 < key.value < 1 for key in keys) else [True]

    def _is_sound(self, way: tuple[KeyBinding, ...]) -> bool:
        """Whether a set of bindings uses no key twice, and prefers no title or guess to a key in
        the table."""
        used = [x.source for x in way if x.source]
        passed_over = {x.axis for x in self.keys if x.is_own and x not in used}
        return len(set(used)) == len(used) and not any(
            x.name in passed_over
            and not (x.source and x.source.is_own)
            and x.name not in self.given
            for x in way
        )
