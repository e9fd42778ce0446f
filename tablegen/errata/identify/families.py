"""Series that most likely hold one function, and what the words round them suggest of it."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from tablegen.arithmetic.exact import Exact
from tablegen.errata.identify.bindings import Choices
from tablegen.errata.identify.sample import Sample
from tablegen.errata.identify.search import Search
from tablegen.errata.layout import hints
from tablegen.errata.layout.keys import Origin
from tablegen.errata.layout.series import Series
from tablegen.formula.lower import AXES, EFFECTIVE, RateKind
from tablegen.sheets import statements

_MOST_SEARCHED = 8  # Of a family's series. The rest are held to what these show.
_NEAREST_LINES = 8
_USUAL_FREQUENCIES = (12, 4, 2, 52)
_CALENDAR = range(1700, 2400)
_LEAST_SUM = 500  # More than the months of a loan for forty years.
_USUAL_AMOUNTS = (-1, *(10**power for power in range(2, 7)))


class SeriesFamily(NamedTuple):
    """What the series that probably hold one function have in common: their heads and their
    label."""

    words: str  # The heads, without their rates and other settings.
    label: str
    names: tuple[str, ...]  # The formulas among those.
    twin: int  # Columns with the very same heads and keys cannot hold the same function.


def variables_of(series: Series) -> tuple[str, ...]:
    """Return the names of the variables besides i, n and m that a series's table gives, such as
    g in "g = 2%"."""
    return tuple(sorted({source.symbol for source in series.keys} - {"", *AXES}))


def _formulas_in(texts: Sequence[str], series: Series) -> tuple[str, ...]:
    own = variables_of(series)
    found = [x for text in texts for x in hints.formulas_in(text, own)]
    is_typeset = series.table.sheet.is_typeset  # Then the spaces in them are the compositor's.
    return tuple(re.sub(r" ?([-+/]) ?| (?=\))", r"\1", x) if is_typeset else x for x in found)


def formulas_round(series: Series) -> tuple[str, ...]:
    """Return the formulas in the titles and notes nearest to a series, such as "Factor = 1+i/2"."""
    table = series.table
    return _formulas_in(
        [*table.titles[-_NEAREST_LINES:], *(x.text() for x in table.below[:_NEAREST_LINES])], series
    )


def families(all_series: Sequence[Series]) -> list[tuple[SeriesFamily, list[Series]]]:
    """Group a table's series by their heads and keys, so that each group probably holds one
    function."""
    found = defaultdict(list)
    seen: Counter[object] = Counter()
    for series in all_series:
        names = _formulas_in([series.label, series.head], series)
        is_setting = not statements.without_settings("".join(series.heads[-1:]))
        words = "" if is_setting else statements.without_settings(series.head)
        keys = tuple(x.values[0] if x.column is None else x.column for x in series.keys.values())
        family = SeriesFamily(words, series.label, names, seen[words, series.label, names, keys])
        seen[words, series.label, names, keys] += 1
        found[family, tuple(series.keys)].append(series)
    return [(family, members) for (family, _), members in found.items()]


def search_in(
    family: SeriesFamily,
    members: Sequence[Series],
    given: Mapping[str, Sequence[Exact]],
    kinds: Sequence[RateKind],
    rule: str,
) -> Search:
    """Set up the search for a family's function, on a sample of its `members`.

    `given` has the user's values, `kinds` more ways to quote a rate, and `rule` the usual
    rounding.
    """
    first = members[0]
    sample = Sample(members[:: -(-len(members) // _MOST_SEARCHED)])
    words = "\n".join([*first.table.titles[-_NEAREST_LINES:], *first.heads, first.label])
    corners = "\n".join(cell for line in first.table.heads for cell in line.cells[:3])
    quoted = [EFFECTIVE, *hints.rate_kinds(words), *hints.rate_kinds(corners), *kinds]
    # The upper half of a split head, such as Semi over Annually, is easily lost.
    keys = {
        x: y for x, y in sample.keys.items() if not (family.twin and x[:2] == (Origin.HEAD, "m"))
    }
    choices = Choices(keys, given, {"m": _USUAL_FREQUENCIES})
    return Search(sample, choices, list(dict.fromkeys(quoted)), rule)


def first_year(series: Series) -> Exact | None:
    """Return the first year in a series's stub if that holds calendar years, and otherwise None."""
    stubs = (keys.values for source, keys in series.keys.items() if source.origin == Origin.COLUMN)
    years = (x for x in stubs if x and all(key.value in _CALENDAR for key in x))
    return next((x[0].value for x in years), None)


def has_sums_for_keys(members: Sequence[Series]) -> bool:
    """Whether some of the series's unnamed keys are too large to be terms, and so may be sums of
    money."""
    keys = (
        key
        for series in members
        for source, keys in series.keys.items()
        if source.is_own and not source.axis
        for key in keys.values
    )
    return any(_LEAST_SUM <= key.value < math.inf for key in keys)


def titled_amounts(series: Series) -> list[Exact]:
    """Return up to four sums of money that stand in the heads and titles over a series, the
    nearest first."""
    return statements.amounts(
        " ; ".join([*series.heads, *reversed(series.table.titles[-_NEAREST_LINES:])])
    )[:4]


def amounts(series: Series) -> list[Exact]:
    """Return the sums that a series may be tabulated for in place of 1: -1, 100, 1,000 and so
    on, and any in its titles."""
    return list(dict.fromkeys([*_USUAL_AMOUNTS, *titled_amounts(series)]))


def titled_terms(series: Series) -> list[Exact]:
    """Return the terms that the titles over a series give, such as the 30 of "A 30-year loan"."""
    titled = (
        keys for source, keys in series.keys.items() if source.axis == "n" and not source.is_own
    )
    return [x.values[0].value for x in titled]
