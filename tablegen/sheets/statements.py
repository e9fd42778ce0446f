"""The rates, terms and other settings that a title, a head or a stub cell states."""

import math
import re
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from tablegen.arithmetic.exact import Exact, read_number
from tablegen.errors import TablegenError
from tablegen.sheets.dates import readings
from tablegen.sheets.numerals import has_a_word, normalised, read_printed
from tablegen.sheets.periods import FREQUENCIES, TERM_WORDS, period_in

AXIS_WORDS = {
    "m": r"m|freq\w*|(payments|times|periods) (a|per) \w+",
    "i": r"i|r|%|(interest ?)?rates?|interest|yield|per ?cent|zins\w*|taux|tasa|利率",
    "n": TERM_WORDS,
}
_FIGURE = r"(?:[0-9]+ +)?[0-9]*[.,]?[0-9]+(?:/[0-9]+)?"
_PERCENT = re.compile(
    r"(?<![\w.,])(-?(?:[0-9]+[ -]+(?=[0-9]+/))?[0-9]*[.,]?[0-9]+(?:/[0-9]+)?) ?"
    r"(?:%|per ?cent|prozent|v\. ?h\.|p\.c\.)",
    re.IGNORECASE,
)
_SETTING = r"\(?\b{}\s*[=:]?\s*(inf|∞|-?[0-9]*[.,]?[0-9]+(?:/[0-9]+)?)(?![0-9.,]* ?%)\)?"
_VARIABLE = re.compile(
    rf"(?<![\w^])(?!(?i:d|delta|[id]_m|{'|'.join(AXIS_WORDS.values())})\b)"
    r"(?P<name>[A-Za-z]\w*)"
    r" ?= ?(?P<value>-?[0-9]+(?:[.,' ][0-9]+)*(?: ?%)?)"
)
_LONGEST = 2200


class Key(NamedTuple):
    """A rate, term or frequency that a table is looked up by. A percentage has been divided by
    100 already."""

    value: Exact
    percent: bool = False

    def __float__(self) -> float:
        try:
            return float(self.value)
        except OverflowError:
            return math.inf


@lru_cache(maxsize=1 << 14)
def _key(text: str, mark: str) -> Key | None:
    if len(text) < 14 and text.isdecimal():
        return Key(int(text))
    plain = " ".join(normalised(text)[:60].lower().split())
    if re.fullmatch(r"perp\w*\.?|for ?ever|ewig", plain):
        return Key(math.inf)
    period = None if readings(plain) else period_in(plain)
    plain = period[1] if period else re.sub(r"^[inmt] ?=? ?(?=[-0-9.])", "", plain)
    if percent := _PERCENT.fullmatch(plain):
        plain = re.sub("(?<=[0-9])-", " ", percent[1]) + "%"
        mark = "," if "," in plain else "."
    number = read_printed(plain, mark) or read_printed(plain, "," if mark == "." else ".")
    if number is not None and not has_a_word(plain) and not re.fullmatch(r"\(\d\d?\)", plain):
        value = number.fraction()
        if number.digits() > 14:  # Such as 0.30000000000000004, from a step added in doubles.
            value = Fraction(f"{float(number):.12g}") if abs(value) < 10**300 else value
        return Key(value.numerator if value.denominator == 1 else value, number.percent)
    with suppress(TablegenError):
        found = read_number(plain)
        return found and Key(*found)
    return None


def read_key(text: str, mark: str) -> Key | None:
    """Return the rate, term or frequency that a whole text names, as "4½%", "n = 10" and "for
    ever" do; or None."""
    return _key(getattr(text, "stored", text), mark)


@lru_cache(maxsize=4096)
def percentages(text: str) -> tuple[Key, ...]:
    """Return each percentage in a text, such as the 5% of "Interest at 5 per cent"."""
    found = (read_key(match[0], ".") for match in _PERCENT.finditer(normalised(text[:_LONGEST])))
    return tuple(key for key in found if key)


@lru_cache(maxsize=4096)
def stated_rates(text: str) -> tuple[Exact, ...]:
    """Return the rates in a title: its percentages, and any bare number after a word such as
    "rate"."""
    text = _VARIABLE.sub("", text[:_LONGEST])
    rates = [key.value for key in percentages(text)]
    pattern = _SETTING.format(r"(?:[ir](?= ?[=:]| 0?[.,])|rate|interest|zins\w*)")
    for match in re.finditer(pattern, text, re.IGNORECASE):
        if (key := read_key(match[1], ".")) and key.value <= 100:
            rates += (
                [key.value, Fraction(key.value) / 100]
                if key.value < 1
                else [Fraction(key.value) / 100]
            )
    return tuple(rate for rate in rates if rate > -1)


def variables(text: str) -> dict[str, Key]:
    """Return the settings in a text by name, such as g = 2%, other than of the rate, the term
    and the frequency."""
    found = (
        (x["name"], read_key(x["value"], "."))
        for x in _VARIABLE.finditer(normalised(text[:_LONGEST]))
    )
    return {name: key for name, key in found if key}


def stated_terms(text: str) -> list[Exact]:
    """Return the terms that a text states, such as the 30 of "30-year loan" or of "n = 30"."""
    found = re.findall(
        r"\b(?:n ?=|term:?|years:?) ?([0-9]+)\b(?![.,%]| [0-9])"
        rf"|\b([0-9]{{1,4}})[- ](?:{TERM_WORDS})\b",
        text[:_LONGEST].lower(),
    )
    return [int((named or counted)[:6]) for named, counted in found]


def amounts(text: str) -> list[Exact]:
    """Return the sums of 50 or more in a text, such as the 250,000 of "Payments on $250,000"."""
    found = re.findall(
        r"(?<![0-9.,])([1-9][0-9]{0,8}(?:[,.' ][0-9]{3}){0,3})(?:[.,]([0-9]{2}))?(?![0-9]| ?%)",
        text[:_LONGEST],
    )
    sums = (int(re.sub("[^0-9]", "", x)) + Fraction(int(cents or 0), 100) for x, cents in found)
    return [x for x in sums if x >= 50]


@lru_cache(maxsize=4096)
def frequency(text: str) -> Exact | None:
    """Return how many times a year a text says that something is paid: 12 for "monthly" or "m =
    12"; or None."""
    words = " ".join(text[:_LONGEST].lower().split())
    if setting := re.search(r"(?<![\w(])\(?m ?= ?(inf|∞|[0-9./]+)", words):
        key = read_key(setting[1], ".")
        return key.value if key and key.value > 0 else None
    return next((m for word, m in FREQUENCIES.items() if re.search(rf"\b({word})", words)), None)


@lru_cache(maxsize=4096)
def without_settings(text: str) -> str:
    """Return a head in lower case without its rate, term and frequency, so that the heads of one
    function match."""
    words = _VARIABLE.sub("", normalised(" ".join(text[:_LONGEST].split()))).lower()
    words = re.sub("|".join(FREQUENCIES), "", _PERCENT.sub("", words))
    setting = rf"\b[inm] ?= ?\S*|(?<!\S){_FIGURE}(?: ?(?:{TERM_WORDS}))?(?!\S)"
    return " ".join(re.sub(setting, "", words).split())


def count_decimals(text: str) -> int:
    """Count the figures in a text that have two decimal places or more and are not percentages."""
    return len(re.findall(r"[.,][0-9]{2}(?![0-9]* ?%)", text))


def has_words(text: str) -> bool:
    """Whether a text has a letter or a percent sign, which could say what its figures are."""
    return bool(re.search(r"[^\W\d]|%", text))
