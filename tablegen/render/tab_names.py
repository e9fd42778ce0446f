"""Names for a workbook's tabs, which are short, have few signs, and must be told apart."""

import re
import textwrap
from collections import defaultdict
from collections.abc import Sequence

from tablegen.document import Math, Text, plain, printable

_LONGEST = 31
_KEPT_START = 20  # Long names that agree this far would look alike if they were only cut.


def tab_names(names: Sequence[Text]) -> list[str]:
    """Return a tab's name for each. One that is too long loses its formula, and then the words
    that it shares with others: "Monthly…borrowed" and "Monthly…compounded half-yearly"."""
    texts = [_allowed(plain(name)) for name in names]
    texts = [
        text if len(text) <= _LONGEST else _allowed(plain(_without_formula(name))) or text
        for name, text in zip(names, texts, strict=True)
    ]
    alike: dict[str, set[str]] = defaultdict(set)
    for text in texts:
        alike[text[:_KEPT_START]].add(text)
    shared = {
        start: set.intersection(*(set(_words(x)) for x in group)) if len(group) > 1 else set[str]()
        for start, group in alike.items()
    }
    taken = {"history"}  # Excel keeps this name for itself.
    return [_unused(_shortened(x, shared[x[:_KEPT_START]]) or "Table", taken) for x in texts]


def _allowed(text: str) -> str:
    return " ".join(re.sub(r"[\[\]:*?/\\']", " ", printable(text)).split()).strip(", ")


def _without_formula(name: Text) -> Text:
    """Drop each formula, and the comma after it. The symbol of a setting such as j = 4% stays."""
    kept = []
    for before, span, after in zip(("", *name), name, (*name[1:], ""), strict=False):
        is_formula = isinstance(span, Math) and after != " = "
        if not (is_formula or (isinstance(before, Math) and span == ", ")):
            kept.append(span)
    return tuple(kept)


def _words(text: str) -> list[str]:
    """A setting such as "j = 4%" is one word."""
    return re.findall(r"[^\s,]+(?:,\d[^\s,]*)?(?: = [^\s,]+(?:,\d[^\s,]*)?)?", text)


def _shortened(text: str, shared: set[str]) -> str:
    if len(text) <= _LONGEST:
        return text
    first, *others = _words(text)
    if shared and (own := [word for word in others if word not in shared]):
        text = f"{first[:8]}…{' '.join(own)}"
    return textwrap.wrap(text, _LONGEST, break_on_hyphens=False)[0].strip(", ")


def _unused(name: str, taken: set[str]) -> str:
    found, copy = name, 1
    while found.lower() in taken:
        copy += 1
        found = f"{name[: _LONGEST - 7]} ({copy})"
    taken.add(found.lower())
    return found
