"""What a title claims, in English, about its function, its rate and its rounding."""

import re
from collections.abc import Sequence
from functools import lru_cache

from tablegen.arithmetic.exact import Exact
from tablegen.sheets import statements
from tablegen.sheets.sheet import Sheet

PRESENT, FUTURE = "present value", "future value"
ARREAR, ADVANCE = "in arrear", "in advance"
OPPOSITES = {PRESENT: FUTURE, FUTURE: PRESENT, ARREAR: ADVANCE, ADVANCE: ARREAR}

_SUBJECT = r"(?<!\ba )(?<!\bto )(?<!\bto the )(?<!from )\b"  # Not a sum that is merely spoken of.
_PAID = r"\b(payments?|payable|paid|received|deposit\w*|made|annuit\w+)\b[^.;]{0,30}"
_EACH = r"of (each|every|the)? ?(period|year|month|interval)"
_PHRASES = {
    PRESENT: rf"{_SUBJECT}present[- ](value|worth)|\bpv(if)?a?\b|\bpresent (and|or|&)",
    FUTURE: rf"{_SUBJECT}(future|accumulated)[- ](value|worth)|\bfv(if)?a?\b|\bfuture (and|or|&)"
    r"|\bcompound amount|^amount of (an annuity|\W?1\b)",
    ARREAR: rf"\bordinary\b|\bin arrears?\b|annuit\w+[- ]immediate|{_PAID}\bend {_EACH}",
    ADVANCE: rf"annuit\w+[- ]due\b(?! at)|\bin advance\b|{_PAID}\b(beginning|start) {_EACH}",
}
# A line with one of these explains how to use a table, and may well speak of another function.
_ADVICE = re.compile(
    r"\b(notes?|source|see|if|not|use[ds]?|using|multipl(y|ied)|divided?|convert\w*|add|subtract"
    r"|find|obtain|example|next|previous|follow\w+|overleaf|above|below|than|unlike|compare\w*"
    r"|whose|which|equals?|is|are)\b|^[*†]|^for\b"
)
_OTHER_PERCENTAGES = re.compile(
    r"\b(tax\w*|growth|grow\w+|inflation|increas\w+|ris\w+|escalat\w+|index\w*|fee|down|share"
    r"|ltv|vat|payout|surviv\w+|mortality|commission|charge|margin)\b"
)
_TIES_TO_EVEN = re.compile(
    r"half[- ]even|to (the )?even|banker|\b(gerade\w*|par|pair)\b", re.IGNORECASE
)
_LONGEST_TITLE = 200
_NEAREST_LINES = 6


@lru_cache(maxsize=1024)
def _mentions(line: str) -> frozenset[str]:
    text = " ".join(line[:2000].lower().split())
    said = (claim for claim, phrase in _PHRASES.items() if re.search(phrase, text))
    return frozenset(() if _ADVICE.search(text) else said)


def claims(lines: Sequence[str]) -> set[str]:
    """Return what the title `lines` assert of a table, out of "present value", "future value",
    "in arrear" and "in advance".

    Only the nearest lines count, and only if no line says the opposite.
    """
    mentioned = {x for line in lines for x in _mentions(line)}
    titles = [line for line in lines[-_NEAREST_LINES:] if len(line) < _LONGEST_TITLE]
    return {x for title in titles for x in _mentions(title) if OPPOSITES[x] not in mentioned}


def claimed_rate(lines: Sequence[str]) -> Exact | None:
    """Return the rate of interest in the title `lines`, or None unless they give just one and
    call it nothing else."""
    stated = {(rate, line.lower()) for line in lines for rate in statements.stated_rates(line)}
    rates = {rate for rate, _ in stated}
    if len(rates) != 1 or any(
        _OTHER_PERCENTAGES.search(line) or "/" in line or re.search(r"^\s*%|%\d", line)
        for _, line in stated
    ):
        return None
    return rates.pop()


def speaks_of_ties(sheet: Sheet) -> bool:
    """Whether a sheet has a note which says that ties are rounded to even."""
    return any(len(x.cells) == 1 and _TIES_TO_EVEN.search(x.cells[0]) for x in sheet.lines)
