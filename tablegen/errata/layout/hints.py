"""The formulas, variables and kinds of rate that a table's words name. The numbers decide."""

import re
from contextlib import suppress
from functools import lru_cache

from tablegen.errors import TablegenError
from tablegen.formula.evaluate import lower_with
from tablegen.formula.lower import AXES, EFFECTIVE, ELEMENTARY, RateKind
from tablegen.formula.parse import parse
from tablegen.interest import FUNCTIONS
from tablegen.sheets.statements import AXIS_WORDS
from tablegen.tables.axes import read_rate_kind

# The actuarial notation, as it comes off a typeset page, in the names of our formulas.
_NOTATION = (
    (r"−", "-"),
    (r"δ", "delta"),
    (r"¨ ?a|a ?[¨\u0308]|ä", "adue"),
    (r"¨ ?s|s ?[¨\u0308]", "sdue"),
    (r"[¯\u0304] ?a|a ?[¯\u0304]|ā", "abar"),
    (r"[¯\u0304] ?s|s ?[¯\u0304]", "sbar"),
    (r"\(([IDG]) ?(\w+)\)(?=_)", r"\1\2"),
    (r"_n (?=\()", "*"),
    (r"_n\b", ""),
    (r"_\(n ([^()]+)\)", r"(n, \1)"),
    (r"(\)|[-+/(] ?(?:[0-9]+|\w)) (?=\((?!m =)|[a-z]\b(?! =))", r"\1*"),
    (r"\b([id]|[as](?:due)?)\^\(m\)", r"\1_m"),
    (r"\b([id]|[as](?:due)?)\^\(([0-9]+)\)", r"\1_m(m=\2)"),
)
_LONGEST = 2200


@lru_cache(maxsize=4096)
def axis_named(head: str) -> str:
    """Return the variable that a head names: "i" for "Rate", "n" for "Years", "m" for
    "Frequency", or else ""."""
    words = re.sub("(?<=[a-z])(?=[A-Z])|_(?!m)", " ", head[:200]).lower()
    if rate_kinds(words) and len(words.split()) == 1:
        return "i"
    named = [
        axis for axis, x in AXIS_WORDS.items() if re.search(rf"(?<![^\W\d])({x})(?![^\W\d])", words)
    ]
    return named[0] if len(named) == 1 or "m" in named else ""


def rate_kinds(text: str) -> list[RateKind]:
    """Return the ways of quoting a rate that a text names, such as nominal or force, in words or
    in symbols."""
    found = re.findall(r"\b(?:nominal|discount|force)(?::[\w./]+)?", text[:_LONGEST].lower())
    symbols = r"(?m)(?:^|[:,] )(delta|d|[id]_m)(?:\(m=([\w./]+)\))?(?=$| =|, -?[0-9])"
    for symbol, m in re.findall(symbols, _in_our_names(text[:_LONGEST])):
        name = {"delta": "force", "i_m": "nominal"}.get(symbol, "discount")
        found.append(f"{name}:{m}" if m else name)
    kinds = []
    for name in dict.fromkeys(found):
        with suppress(TablegenError):
            kinds.append(read_rate_kind(name))
    return kinds


@lru_cache(maxsize=4096)
def _in_our_names(text: str) -> str:
    for notation, name in _NOTATION:
        text = re.sub(notation, name, text)
    return text


def _names_are_known(text: str, own: tuple[str, ...]) -> bool:
    """Whether every name in a text is a function, a usual variable or one of the table's `own`
    variables."""
    names = re.findall(r"(?<![\w.])[^\W\d]\w*+(?! ?=)", re.sub("[PFA]/[PFAG]", "", text))
    return all(x in FUNCTIONS or x in (*ELEMENTARY, *AXES, *own, "inf", "t") for x in names)


@lru_cache(maxsize=4096)
def formulas_in(text: str, own: tuple[str, ...] = ()) -> tuple[str, ...]:
    """Return the formulas in a head or a title, such as "1/a" in "Payment: 1/a". A bare n or m
    is none.

    `own` names the variables that the table has besides i, n and m.
    """
    found = []
    for line in _in_our_names(text[:_LONGEST]).split("\n"):
        line = re.sub(r" \(m = [^)]*\)$|(, \w+ = [^\s()]+)+$", "", line)
        starts = [0, *(match.end() for match in re.finditer(", |: | = ", line))][:8]
        for part in (line[start:].strip() for start in starts):
            with suppress(TablegenError):
                worded = re.search("[A-Za-z]", part) and part not in ("n", "m", "inf", *own)
                is_known = worded and _names_are_known(part, own)
                if is_known and (lower_with(parse(part), EFFECTIVE, own).names or "(" in part):
                    found.append(part)
                    break
    return tuple(found)
