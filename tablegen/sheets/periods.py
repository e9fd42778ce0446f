"""The words for periods of time and for how often something is paid. No other file lists them."""

import math
import re
from enum import Enum
from functools import lru_cache

from tablegen.arithmetic.exact import Exact


class TimeUnit(Enum):
    """What a period counts. Each value is a pattern for its names, in lower case."""

    YEAR = r"y(?:ea)?rs?|fy|jahr(?:en?)?|ans|(?<![a-z] )an(?! [a-z])|années?|años?|anos?|anno|年数?"
    QUARTER = r"quarters?|qtrs?"
    MONTH = r"months?|mos?|monate?|mois|mes"
    WEEK = r"weeks?|wks?"
    DAY = r"days?"
    PERIOD = r"n|t|nper|times?|terms?|periods?|perioden?|laufzeit"


TIME_WORDS = "|".join(x.value for x in TimeUnit)
# The term of a loan or an annuity is in one of these. Days, in a title, are a day count's.
TERM_WORDS = "|".join(x.value for x in (TimeUnit.YEAR, TimeUnit.MONTH, TimeUnit.PERIOD))
FREQUENCIES: dict[str, Exact] = {
    r"(semi|half|bi)[- ]?(annual|year)\w*|halbjährlich|semestr\w+": 2,
    r"quarter\w*|vierteljährlich|trimestr\w+": 4,
    r"(semi|half)[- ]?month\w*": 24,
    r"bi[- ]?week\w*|fortnight\w*": 26,
    r"monthly|monatlich|mensu\w+|(each|per|a|every) month\b|^month$": 12,
    r"weekly|wöchentlich": 52,
    r"daily|täglich": 365,
    r"continuous\w*": math.inf,
    r"annual(ly)?|yearly|jährlich|annuel\w*": 1,
}
_INITIALS = {
    "y": TimeUnit.YEAR,
    "q": TimeUnit.QUARTER,
    "m": TimeUnit.MONTH,
    "p": TimeUnit.PERIOD,
    "cf": TimeUnit.PERIOD,
}
_COUNT = r"\d[\d.,/]*"
_LABELLED = re.compile(
    rf"({TIME_WORDS}|{'|'.join(_INITIALS)})\.?[ _]?[=#]? ?({_COUNT})|({_COUNT}) ?({TIME_WORDS})\.?"
)
_ACCOUNTING_YEAR = re.compile(r"(?:fy ?)?((?:19|2[01])\d\d)(?: ?[aefbp]|[-/–](?:\d\d)?(\d\d))")
_LONGEST = 60


@lru_cache(maxsize=1 << 14)
def period_in(text: str) -> tuple[TimeUnit, str] | None:
    """Split a label such as "Year 3", "Q2" or "18 months" into its unit and its figure.

    An accounting year, such as 2023/24 or 2025E, gives the year in which it starts. Any other text
    gives None.
    """
    words = " ".join(text.lower().split()) if len(text) <= _LONGEST else ""
    if year := _ACCOUNTING_YEAR.fullmatch(words):
        follows = not year[2] or int(year[2]) == (int(year[1]) + 1) % 100
        return (TimeUnit.YEAR, year[1]) if follows else None
    if not (match := _LABELLED.fullmatch(words)):
        return None
    word = match[1] or match[4]
    unit = _INITIALS.get(word) or next(x for x in TimeUnit if re.fullmatch(x.value, word))
    return unit, match[2] or match[3]
