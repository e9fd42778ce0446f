"""The rate, term, frequency and variables that some formulas leave out, and what would use each."""

from collections.abc import Collection, Iterable, Sequence

from tablegen.formula.lower import in_our_names
from tablegen.formula.parse import Formula
from tablegen.formula.rewrite import descendants
from tablegen.interest import FUNCTIONS

_M_THLY_FACTORS = {"P/A": "a_m", "F/A": "s_m"}


def unused_inputs(
    formulas: Sequence[Formula],
    used: Collection[str],
    variables: Iterable[str],
    fields: tuple[str, str, str] = ("rates", "terms", "m"),
) -> dict[str, str]:
    """Return the entries for `Question.unused` of a command that evaluates formulas.

    `used` holds the names on which their values depend, and `fields` the question's own names for
    i, n and m.
    """
    lacks = "the formula has no" if len(formulas) == 1 else "no formula has"
    rate, term, frequency = fields
    cures = {
        "i": (rate, f"{lacks} i; a function takes it where its rate is left out, as in a(10)"),
        "n": (term, f"{lacks} n; a function takes it where its term is left out, as in a(i=5%)"),
        "m": (frequency, f"{lacks} m; {_user_of_m(formulas)}"),
    }
    unused = dict(cure for name, cure in cures.items() if name not in used)
    if "i" not in used:
        unused["rate_kind"] = f"{lacks} i; a rate inside a formula is written as nominal(6%, 12)"
    for name in variables:
        if name not in used:
            unused[f"variables {name}"] = f"{lacks} {name}; write it in, or leave it out"
    return unused


def _user_of_m(formulas: Sequence[Formula]) -> str:
    """Name the m-thly relatives of the functions in the formulas, or else a use of m."""
    names = [in_our_names(node).text for x in formulas for node in descendants(x.tree)]
    relatives = dict.fromkeys(_M_THLY_FACTORS.get(name, f"{name}_m") for name in names)
    found = [name for name in relatives if name in FUNCTIONS and name not in ("i_m", "d_m")]
    compounding = "--rate-kind nominal would compound the rate m times a period"
    if not found:
        return compounding
    return f"{' or '.join(found)} would use it for m payments a period, and {compounding}"
