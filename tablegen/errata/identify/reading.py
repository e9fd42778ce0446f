"""A table's layout together with the function that each of its series was found to hold."""

from collections.abc import Mapping
from typing import NamedTuple

from tablegen.errata.identify.identity import Identity
from tablegen.errata.layout.keys import Origin
from tablegen.errata.layout.series import Series, TableLayout


class IdentifiedTable(NamedTuple):
    """A table's layout, and the function found for each of its series that has one."""

    layout: TableLayout
    identities: Mapping[Series, Identity]
    is_cut_short: bool  # Some functions were not tried, to save time.

    @property
    def is_whole(self) -> bool:
        """Whether every column of numbers in the table holds a known function, or is a key of
        one."""
        series = self.layout.series
        used = {x.source for y in self.identities.values() for x in y.fit.bindings}
        stubs = {x for y in series[:1] for x in y.keys if x.origin == Origin.COLUMN}
        return len(self.identities) == len(series) and (
            not series or len(stubs - used) < 1 + (not stubs & used)
        )

    @property
    def is_table(self) -> bool:
        """Whether it is a real table, and not just a list of names with values, such as a loan's
        terms."""
        series = self.layout.series
        is_keyed = any(
            x.origin in (Origin.COLUMN, Origin.FREQUENCY) for y in series for x in y.keys
        )
        heads = {
            y.values[0]
            for x in series
            for source, y in x.keys.items()
            if source.origin == Origin.HEAD
        }
        is_grid = is_keyed or len(heads) > 2 or any(len(x) > 1 for x in series)
        return is_grid or bool(self.identities or self.layout.uncalculated)

    @property
    def cells(self) -> int:
        return sum(map(len, self.identities))
