"""What this stage hands on: each series's function, and how well that is known."""

from typing import NamedTuple

from tablegen.errata.identify.bindings import BoundFormula
from tablegen.errata.identify.evidence import Evidence
from tablegen.errata.identify.rates import SolvedRate


class Mislabel(NamedTuple):
    """A false claim in a heading or an option: the formula, rate or frequency `stated`, and the
    `actual` one."""

    stated: str
    actual: str
    words: str = ""  # Of a title that makes the claim in English.
    variable: str = ""  # Whose value is misstated, if it is not the formula that is.


class Identity(NamedTuple):
    """The function that a series was found to hold, with the evidence and any false claims about
    it."""

    fit: BoundFormula
    evidence: Evidence  # It falls short only under a formula that the user gave.
    solution: SolvedRate | None = None  # Where the rate was found from the numbers alone.
    mislabels: tuple[Mislabel, ...] = ()
    is_on_the_head: bool = (
        False  # Only its leading digits bear out the function that its head names.
    )

    def despite(self, mislabel: Mislabel) -> "Identity":
        """Return a copy that records one more false claim."""
        return self._replace(mislabels=(*self.mislabels, mislabel))
