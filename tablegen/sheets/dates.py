"""Dates in their usual spellings. Where the order of day, month and year is open, it is asked for.

General date parsers are not used, since they swap the day and the month of a date that does not fit,
and fill in what is missing from today's.
"""

import re
from collections.abc import Mapping
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from tablegen.errors import TablegenError, quoted, suggestion

ORDERS = DAY_FIRST, MONTH_FIRST, YEAR_FIRST = ("day-first", "month-first", "year-first")
_MONTHS = [
    "january januar janvier enero gennaio janeiro januari", "february februar février fevrier"
    " febrero febbraio fevereiro februari", "march märz mrz mars marzo março maart mrt",
    "april avril abril aprile", "may mai mayo maggio maio mei", "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho", "august août aout agosto augustus",
    "september septembre septiembre settembre setembro", "october oktober octobre octubre ottobre"
    " outubro", "november novembre noviembre novembro", "december dezember décembre decembre"
    " diciembre dicembre dezembro",
]  # fmt: skip
_MONTH_NUMBERS = {
    name[:length]: number
    for number, names in enumerate(_MONTHS, 1)
    for name in names.split()
    for length in (3, 4, None)
    if name[:length] != "jui"  # It begins both juin and juillet.
}
_TIME = re.compile(
    r"[ t,]+(at )?\d{1,2}:\d\d(:\d\d([.,]\d+)?)?( ?[ap]\.?m\.?)?"
    r" ?([a-z]{1,5})? ?([-+]\d\d?(:?\d\d)?)?( ?[(\[]?[a-z][a-z/_ ]+[)\]]?)?$"
)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +")
_NUMERIC = re.compile(r"(\d{1,4}) ?([-/.年년]) ?(\d{1,2}) ?(?:\2|[月월]) ?(\d{1,4})[日일.]?")
_ISO = re.compile(r"([0-9]{4})-([0-9]{2})-([0-9]{2})")
_COMPACT = re.compile(r"((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)")
_YEAR = r"(?P<year>(?:19|2[01])\d\d)"
_PERIODS = [
    re.compile(rf"{_YEAR}(?:[-/m]|年 ?)(?P<month>\d\d?)月?"),
    re.compile(rf"(?P<month>\d\d?)[-/]{_YEAR}"),
    re.compile(rf"{_YEAR}[- ]?q(?P<quarter>[1-4])"),
    re.compile(rf"q(?P<quarter>[1-4])[-/ ]?{_YEAR}"),
]
# A decimal, or words with a number that is too short or too long for a year.
_NO_DATE = re.compile(r"-?\d*\.\d+|[A-Za-z ]*(\d{0,3}|\d{5,7})")
_LONGEST = 80


class Day(NamedTuple):
    """The day that a cell means. A month or a quarter `is_period`, and stands for its first day."""

    date: date
    is_period: bool = False  # A month or a quarter, which stands for its first day.


def check_order(order: str | None) -> None:
    """Raise TablegenError unless `order` is None or an order of dates, such as "day-first"."""
    if order is not None and order not in ORDERS:
        raise TablegenError(
            f"{quoted(order)} is not an order of dates. {suggestion(str(order), ORDERS)}"
        )


@lru_cache(maxsize=1 << 16)
def readings(text: str) -> Mapping[str, Day]:
    """Return the day that a text means in each order of dates that can read it. It is empty for
    a text that is no date.

    A timestamp means the day that it shows.
    """
    if len(text) > _LONGEST or _NO_DATE.fullmatch(text):
        return {}
    if iso := _ISO.fullmatch(text):  # The usual date, at little cost.
        day = _day(iso[1], int(iso[2]), iso[3])
        return dict.fromkeys(ORDERS, day) if day else {}
    text = _WEEKDAY.sub("", _TIME.sub("", " ".join(text.lower().lstrip("'").split())))
    text = text.partition(" as of ")[0]  # A broker's date of posting, and then that of the trade.
    days: dict[str, Day | None]
    if numeric := _NUMERIC.fullmatch(text):
        first, mark, second, last = numeric.groups()
        days = {YEAR_FIRST: _day(first, int(second), last)}
        if len(first) == 4:
            days = dict.fromkeys(ORDERS, days[YEAR_FIRST])
        else:
            days[DAY_FIRST] = _day(last, int(second), first)
            days[MONTH_FIRST] = days[DAY_FIRST] if mark == "." else _day(last, int(first), second)
    elif compact := _COMPACT.fullmatch(text):
        days = dict.fromkeys(ORDERS, _day(compact[1], int(compact[2]), compact[3]))
    else:
        days = dict.fromkeys(ORDERS, _period(text) or _with_month_name(text))
    return {order: day for order in ORDERS if (day := days[order])}


def _period(text: str) -> Day | None:
    for pattern in _PERIODS:
        if match := pattern.fullmatch(text):
            parts = match.groupdict()
            month = int(parts.get("month") or 3 * int(parts["quarter"]) - 2)
            return _day(parts["year"], month, None)
    return None


def _with_month_name(text: str) -> Day | None:
    plain = re.sub(r"(?<=\d)(st|nd|rd|th|er)\b|\b(of|de)\b", "", text)
    words, numbers = re.findall(r"[^\W\d]+", plain), re.findall(r"\d+", plain)
    if len(words) != 1 or not (month := _MONTH_NUMBERS.get(words[0])):
        return None
    if len(numbers) == 2:
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        return _day(year, month, day)
    # Jan-24 is a spreadsheet's month, but Jan 24 may be a day.
    is_year = len(numbers) == 1 and (len(numbers[0]) == 4 or re.search(r"\D[-'’]\d\d$", plain))
    return _day(numbers[0], month, None) if is_year else None


def _day(year: str, month: int, day: str | None) -> Day | None:
    century = {2: 1900 if year >= "69" else 2000, 4: 0}.get(len(year))
    if century is None:
        return None
    try:
        return Day(date(century + int(year), month, int(day or 1)), is_period=day is None)
    except (ValueError, OverflowError):
        return None


def in_words(day: date) -> str:
    """Write a date as "15 January 2024"."""
    return f"{day.day} {day:%B} {day.year}"
