"""The register of interest functions. One decorated definition makes a function usable in
formulas, typesets it, lists it, and puts it on the notation page."""

from collections.abc import Callable
from typing import Literal, NamedTuple, TypeVar

from tablegen.arithmetic.expression import Expr
from tablegen.interest.rate import Rate

Compute = TypeVar("Compute", bound=Callable[..., Expr | Rate])
Accumulation = Callable[[Expr], Expr]
AmountList = list[Expr]
Stretches = list[tuple[Expr, Rate]]


class Symbol(NamedTuple):
    """A symbol of the International Actuarial Notation."""

    letter: str
    accent: Literal["", "dots", "bar"] = ""
    prefix: str = ""  # The I of (Ia).
    prefix_mark: Literal["", "bar", "m"] = ""


class Function(NamedTuple):
    name: str
    compute: Callable[..., Expr | Rate]
    parameters: dict[str, object]  # Each name with its type: Expr, Rate or one of those above.
    meaning: str
    definition: str  # The same function as a formula, for readers. A test holds the two together.
    symbol: Symbol | None
    optional: tuple[str, ...]  # The parameters that have defaults.
    added: bool  # Since the first release, so that a user's own name for something wins over it.


FUNCTIONS: dict[str, Function] = {}


def function(
    meaning: str,
    definition: str = "",
    symbol: Symbol | None = None,
    name: str = "",
    added: bool = False,
) -> Callable[[Compute], Compute]:
    def register(compute: Compute) -> Compute:
        parameters = {key: kind for key, kind in compute.__annotations__.items() if key != "return"}
        key = name or compute.__name__
        optional = tuple(parameters)[len(parameters) - len(compute.__defaults__ or ()) :]
        FUNCTIONS[key] = Function(
            key, compute, parameters, meaning, definition, symbol, optional, added
        )
        return compute

    return register
