"""Typed cells. Each has a place, a text and one kind, and gives the number or date that it holds."""

import re
from collections.abc import Callable, Mapping, Sequence
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from tablegen.arithmetic.exact import Exact
from tablegen.sheets import numerals
from tablegen.sheets.dates import Day, readings
from tablegen.sheets.numerals import LOOK_ALIKES, Printed, read_exact, read_printed
from tablegen.sheets.periods import TimeUnit, period_in
from tablegen.sheets.sheet import NOT_CALCULATED, Displayed, Place, Spanned
from tablegen.sheets.statements import Key, read_key

_ERROR = re.compile(r"#(?:[A-Z/0_ÜÁ¡¿]+[!?]|N/A|NV|##+)|Err:\d{3}")
_NO_VALUE = re.compile(r"[-–—―−.…_* ]*|n[./]? ?a\.?|nan|null|none", re.IGNORECASE)
_UNKNOWN = re.compile(r"n/?a|n\.a\.|nan|-inf(inity)?|null|none|tb[cd]|\?+", re.IGNORECASE)
_NOT_DECIMAL = re.compile(r"[-+−]?[0-9., ]*([0-9]%? ?/ ?[0-9.]+|[¼-¾⅐-⅞]) ?%?|inf(inity)?|∞", re.I)
_COLUMN_NUMBER = re.compile(r"\(\d\d?\)")


class Kind(Enum):
    """What a cell holds."""

    NUMBER = auto()  # With any currency or unit. Fractions such as 9.5/12, and infinity, count.
    DATE = auto()
    PERIOD = auto()  # Such as "Year 3" or "Q1".
    TEXT = auto()
    BLANK = auto()  # Empty, or a dash or the like.
    ERROR = auto()  # Such as #REF!, in a workbook or exported from one.
    UNCALCULATED = auto()  # A formula with no stored value.


@lru_cache(maxsize=1 << 18)
def kind_of(text: str) -> Kind:
    """Return the kind of a cell's text, under either decimal mark. 20240115 counts as a number."""
    if text.removeprefix("-").replace(".", "", 1).isdecimal():
        return Kind.NUMBER
    if text == NOT_CALCULATED:
        return Kind.UNCALCULATED
    if _ERROR.fullmatch(text):
        return Kind.ERROR
    if _NO_VALUE.fullmatch(text.strip()):
        return Kind.BLANK
    if readings(text):
        return Kind.DATE
    if period_in(text):
        return Kind.PERIOD
    is_read = read_printed(text, ".") or read_printed(text, ",") or _NOT_DECIMAL.fullmatch(text)
    return Kind.NUMBER if is_read else Kind.TEXT


@lru_cache(maxsize=1 << 16)
def is_number(text: str) -> bool:
    """Whether a text is a number that could stand among a table's values.

    "10 items" and "(2)" are of the kind `NUMBER`, but are likelier to be heads, so they do not count.
    """
    if text.replace(".", "", 1).isdecimal():
        return True
    is_a_head = _COLUMN_NUMBER.fullmatch(text)
    return kind_of(text) == Kind.NUMBER and not is_a_head and not numerals.has_a_word(text)


def is_blank(text: str) -> bool:
    """Whether a text is empty, or is a dash, "n/a" or the like."""
    return kind_of(text) == Kind.BLANK


def has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def is_figure(text: str) -> bool:
    """Whether a text is a number, one with a character or two spoilt, or a formula that failed."""
    if (kind := kind_of(text)) in (Kind.NUMBER, Kind.ERROR, Kind.UNCALCULATED):
        return kind != Kind.NUMBER or is_number(text)
    digits = sum(map(str.isdigit, text))
    return digits >= 2 and len(text) - digits <= 3 and not re.search(r"[a-z]{2}|=|[a-z]\(", text)


class Period(NamedTuple):
    """A time that is written with its unit: "Year 3" has the unit `YEAR` and the value 3."""

    unit: TimeUnit
    value: Exact


class Conventions(NamedTuple):
    """How one sheet writes its numbers and its dates."""

    mark: str  # The decimal mark.
    is_mark_in_doubt: bool  # Every number that has a mark looks like 1,050.
    date_orders: Callable[[], Sequence[str]]  # Those that its dates allow, the likeliest first.


class Cell(NamedTuple):
    """One cell of a sheet. Its properties read its text by that sheet's conventions."""

    place: Place
    text: str
    kind: Kind
    conventions: Conventions

    @property
    def shown(self) -> Printed | None:
        """Its decimal number, to the places that a reader sees, or None."""
        mark = "." if isinstance(self.text, Displayed) else self.conventions.mark
        return read_printed(self.text, mark)

    @property
    def stored(self) -> Printed | None:
        """Its decimal number, with any places that a workbook's format hides, or None."""
        text = self.text
        return read_printed(text.stored, ".") if isinstance(text, Displayed) else self.shown

    @property
    def value(self) -> Exact | None:
        """The exact value that it stores, which may be a fraction or infinity, or None."""
        number = self.stored
        return number.fraction() if number else read_exact(self.text, self.conventions.mark)

    @property
    def meant(self) -> Printed | None:
        """Its number as shown, or what a spoilt one most likely meant: 1.05 for "1.O5"."""
        if (number := self.shown) or self.kind not in (Kind.NUMBER, Kind.TEXT, Kind.DATE):
            return number
        figure = numerals.figure_in(self.text)
        is_spoilt = has_digit(figure) and is_figure(figure)
        return numerals.mended(figure, self.conventions.mark) if is_spoilt else None

    @property
    def before_a_letter(self) -> Printed | None:
        """Its number if a last letter is taken for a footnote's mark, as in "4.3295b", or None."""
        is_lettered = re.search("[0-9] ?[a-hpr]$", self.text)
        return read_printed(self.text[:-1], self.conventions.mark) if is_lettered else None

    @property
    def key(self) -> Key | None:
        """The rate or term that it names, as "4½%", "n = 10" and "for ever" do, or None."""
        return read_key(self.text, self.conventions.mark)

    @property
    def key_meant(self) -> Key | None:
        """Its `key` once any letters among its digits are read as digits: 12 for "l2"."""
        text = self.text.translate(LOOK_ALIKES) if self.has_digit else ""
        return read_key(text, self.conventions.mark)

    @property
    def period(self) -> Period | None:
        """The period that it names, or None. A month such as 2008-09 may name a year too."""
        found = None if self.kind == Kind.NUMBER else period_in(self.text)
        value = found and read_exact(found[1], self.conventions.mark)
        return None if found is None or value is None else Period(found[0], value)

    @property
    def days(self) -> Mapping[str, Day]:
        """The day that it means in each order of dates that its sheet allows, the likeliest first.

        It is empty if the cell is no date. A number such as 20240115 has a day too.
        """
        days = readings(self.text)
        return days and {x: days[x] for x in self.conventions.date_orders() if x in days}

    @property
    def typed(self) -> str:
        """Its figure as written, without any unit, and with a point for the decimal mark."""
        figure = numerals.figure_in(self.text)
        is_swapped = self.conventions.mark == "," and not isinstance(self.text, Displayed)
        return figure.translate(str.maketrans(".,", ",.")) if is_swapped else figure

    @property
    def shape(self) -> str:
        """Its text with each word as a, each year as Y and other numbers as 0; or else "date"."""
        words = re.sub(r"[^\W\d]+\.?", "a", self.text)
        shape = re.sub("[0-9]+", "0", re.sub("[0-9]{4}", "Y", words))
        return "date" if self.kind == Kind.DATE else shape

    @property
    def numbering(self) -> tuple[str, int] | None:
        """A label's words, and its digits as one number: ("Lot 0", 42) for "Lot 42"; or None."""
        digits = re.sub(r"\D", "", self.text)[:9]
        return (re.sub(r"\d+", "0", self.text), int(digits)) if digits else None

    @property
    def is_figure(self) -> bool:
        """Whether it is a number, a spoilt number, an error or an uncalculated formula."""
        return is_figure(self.text)

    @property
    def has_digit(self) -> bool:
        return has_digit(self.text)

    @property
    def is_percent(self) -> bool:
        return self.text.endswith(("%", "cent"))

    @property
    def is_nothing(self) -> bool:
        """Whether it is empty, or an accountant's zero such as - or $ -."""
        return not self.text.strip("-–—―−.…_*$£€ \u00a0")

    @property
    def is_unreadable_value(self) -> bool:
        """Whether it is no number, yet stands for one: it is mostly digits, or says "n/a" or "?"."""
        if self.kind not in (Kind.TEXT, Kind.BLANK) or self.text.startswith("#"):
            return False
        digits, letters = (sum(map(x, self.text)) for x in (str.isdigit, str.isalpha))
        return digits > letters or bool(_UNKNOWN.fullmatch(self.text))

    @property
    def is_ambiguous(self) -> bool:
        """Whether its sheet's decimal mark is in doubt, and the other would give it another value."""
        if not self.conventions.is_mark_in_doubt or isinstance(self.text, Displayed):
            return False
        other = ".,".replace(self.conventions.mark, "")
        return read_exact(self.text, other) not in (None, self.value)

    @property
    def is_spanned(self) -> bool:
        """Whether it only continues the cell above, which covers several rows."""
        return isinstance(self.text, Spanned)

    def emptied(self) -> "Cell":
        return Cell(self.place._replace(text=""), "", Kind.BLANK, self.conventions)
