"""Numbers as tables and statements print them."""

import re
import unicodedata
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from tablegen import limits
from tablegen.arithmetic.exact import Exact, decimal_text, read_decimal, read_number
from tablegen.errors import TablegenError

LOOK_ALIKES = str.maketrans("OoQDlI|iSsBZzGbgqTA", "0000111155822669974")
_FOOTNOTE = re.compile(
    r"(?:\s?\^?(?:[*†‡§¶#]|\[\^?[\w ]{1,8}\]|\([a-z*†‡]\)|(?<=[0-9^ ])\([0-9]\)|[⁰¹²³⁴-⁹ᵃ-ᵢ]\)?)"
    r"|\^\(?\w{1,2}(?:, ?\w{1,2})*\)?){1,6}$"
)
_CURRENCY = (
    r"(?:[A-Z]{0,2}\$|[£¥฿₠-₿円元원]|R[sp]\.?|[Kk]r\.?|S?Fr\.|zł|Kč|Ft|руб\.?"
    r"|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|BRL|MXN|ZAR)"
)
_CURRENCY_BEFORE = re.compile(rf"([-+(]?) ?({_CURRENCY}) ?")
# A single letter that touches the digits is more likely a misread digit, or a footnote's mark.
_UNIT_AFTER = re.compile(
    rf"(?<=[-0-9.)])(?: ?({_CURRENCY}|[^\W\d_]{{2,12}}\.?|[^\W\d\0-\x7f])| ([A-Za-z]))(\)?)$"
)
DEBIT, CREDIT = "DR", "CR"
_SIDES = {"dr": DEBIT, "db": DEBIT, "d": DEBIT, "s": DEBIT, "cr": CREDIT, "c": CREDIT, "h": CREDIT}
_SIDE = re.compile(r"(?<=[0-9]) ?\(?([DC][Rr]|[dc]r|DB|(?<= )[DCSH])\.?\)?$|^([DC][Rr])\.? ")
_PLAIN = re.compile(r"-?[0-9]*\.?[0-9]+")
_PATTERNS = {
    mark: re.compile(
        rf"([-+]?)([1-9][0-9]{{0,2}}(?:[{group}'_ ][0-9]{{2,3}})*[{group}'_ ][0-9]{{3}}|[0-9]*)"
        rf"(?:[{mark}]([0-9]*(?: [0-9]+)*))?(?:e([-+]?[0-9]{{1,4}}))? ?(%?)",
        re.IGNORECASE,
    )
    for mark, group in (".,", ",.")
}
_LONGEST = limits.DECADES + limits.PLACES


class Printed(NamedTuple):
    """A number as it was written: its value is units / 10^places. A debit is negative."""

    units: int
    places: int
    percent: bool = False
    unit: str = ""  # Such as $, EUR or years.
    side: str = ""  # DEBIT or CREDIT, if it says.

    @property
    def is_credit(self) -> bool:
        return self.side == CREDIT

    def fraction(self) -> Fraction:
        if self.places < 0:
            return Fraction(self.units * 10**-self.places)
        return Fraction(self.units, 10**self.places)

    def digits(self) -> int:
        size = abs(self.units)
        return len(str(size) if size < 10**18 else decimal_text(size, 0))

    def __str__(self) -> str:
        return decimal_text(self.units, self.places)

    def __float__(self) -> float:
        return float(str(self))


@lru_cache(maxsize=1 << 16)
def normalised(text: str) -> str:
    """Return a text without footnote marks, and with plain digits, spaces and signs."""
    if _PLAIN.fullmatch(text):
        return text
    text = _FOOTNOTE.sub("", text.strip()) or text.strip()
    if not text.isascii():
        text = "".join(f" {c}" if unicodedata.category(c) == "No" else c for c in text)
        text = unicodedata.normalize("NFKC", text).translate(
            str.maketrans("−–·’⁄", "--.'/", "\u200b")
        )
    return text.removeprefix("'").strip()  # A spreadsheet's mark for a number kept as text.


@lru_cache(maxsize=1 << 16)
def _parts(text: str) -> tuple[str, str, str]:
    """Split a number's text into its figure with any sign in front, its unit, and its DR or CR:
    ("-5", "$", "") for "($5)"."""
    figure, unit, side = normalised(text), "", ""
    if marked := _SIDE.search(figure):
        figure, side = _SIDE.sub("", figure).strip(), _SIDES[(marked[1] or marked[2]).lower()]
    if before := _CURRENCY_BEFORE.match(figure):
        figure, unit = before[1] + figure[before.end() :], before[2]
    has_minus = figure.endswith("-")
    if after := _UNIT_AFTER.search(figure.removesuffix("-").rstrip()):
        figure, word = figure[: after.start()] + after[3] + "-" * has_minus, after[1] or after[2]
        is_percent = word.lower() in ("percent", "prozent", "pct")
        figure, unit = (figure + "%", unit) if is_percent else (figure, unit + word)
    if figure[:1] + figure[-1:] == "()":  # An accountant's minus.
        figure = "-" + figure[1:-1].strip()
    elif re.search(r"[0-9] ?-$", figure):
        figure = "-" + figure[:-1].rstrip()
    figure = re.sub(r"^([-+]) ", r"\1", figure)
    return "-" + figure if side == DEBIT and figure[:1] != "-" else figure, unit, side


def figure_in(text: str) -> str:
    """Return a number's text without its unit or footnote, and with any sign in front: "-5.00"
    for "($5.00)"."""
    return text if _PLAIN.fullmatch(text) else _parts(text)[0]


@lru_cache(maxsize=1 << 16)
def read_printed(text: str, mark: str) -> Printed | None:
    """Read a number as tables print it, with the decimal mark `mark`. Return None if the text is
    no such number."""
    plain, unit, side = (text, "", "") if _PLAIN.fullmatch(text) else _parts(text)
    match = _PATTERNS[mark].fullmatch(plain) if len(plain) < _LONGEST else None
    if not match or not (match[2] or match[3]):
        return None
    sign, whole, fraction, power, percent = match.groups("")
    fraction = fraction.replace(" ", "")
    digits = sign + (whole if whole.isdigit() else re.sub("[^0-9]", "", whole)) + fraction
    units = int(digits) if len(digits) < 600 else int(read_decimal(digits))
    places = len(fraction) - int(power or 0) + 2 * len(percent)
    is_short = abs(places) <= limits.PLACES + 10
    return Printed(units, places, bool(percent), unit, side) if is_short else None


def read_exact(text: str, mark: str) -> Exact | None:
    """Return the value of a decimal, of a fraction such as 9.5/12 or 4½, or of infinity; or None."""
    if number := read_printed(text, mark):
        return number.fraction()
    with suppress(TablegenError):
        found = read_number(figure_in(text).replace(mark, "."))
        return found[0] if found else None
    return None


def has_a_word(text: str) -> bool:
    """Whether a number's unit is a word that is no currency, as in "10 items"."""
    unit = "" if _PLAIN.fullmatch(text) else _parts(text)[1]
    return bool(re.search("[a-z]{3}", unit, re.I)) and not re.fullmatch(_CURRENCY, unit)


def mended(figure: str, mark: str) -> Printed | None:
    """Return the number that a spoilt figure most likely meant: 1.05 for "1.O5" or "1:05"."""
    plain = re.sub("[A-Za-z]", "0", figure.translate(LOOK_ALIKES))
    return read_printed(plain, mark) or read_printed(
        re.sub(r"(?<!^)[^0-9%]+|^[.,]", mark, plain), mark
    )
