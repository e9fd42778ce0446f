"""A workbook's number as its format shows it (ECMA-376 part 1, 18.8.31).

Only the figure is made. Literals, colours, padding and separators do not change its value.
"""

import operator
import re
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from tablegen.arithmetic.exact import decimal_text, exact_text
from tablegen.arithmetic.rounding import Rounding, round_value
from tablegen.sheets.sheet import Displayed

_LITERAL = r'"[^"]*"|\\.|[_*].|\[[^]]*\]'
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)\s*(-?[0-9]*\.?[0-9]+)\]")
_TESTS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}


class _Section(NamedTuple):
    condition: tuple[str, Fraction] | None
    code: str  # Without its literals.
    literals: str


@lru_cache(maxsize=1024)
def _sections(pattern: str) -> list[_Section]:
    texts = [""]
    for token in re.findall(f"{_LITERAL}|.", pattern):
        texts[-1:] = [texts[-1], ""] if token == ";" else [texts[-1] + token]
    return [
        _Section(
            (test[1], Fraction(test[2])) if (test := _CONDITION.search(text)) else None,
            re.sub(_LITERAL, "", text),
            "".join(x + y for x, y in re.findall(r'"([^"]*)"|\\(.)', text)),
        )
        for text in texts[:3]  # The fourth is for text.
    ]


def _section_for(value: Fraction, sections: list[_Section]) -> _Section:
    """Return the section of a number format that applies to a value: by its conditions, or else
    by the value's sign."""
    usual = [(">" if len(sections) > 2 else ">=", Fraction(0)), ("<", Fraction(0))]
    for section, default in zip(sections[:-1], usual, strict=False):
        test, bound = section.condition or default
        if _TESTS[test](value, bound):
            return section
    return sections[-1]


def displayed(number: float, pattern: str) -> str:
    """Return a workbook's number as the format `pattern` shows it. The result keeps the stored
    value too."""
    value = Fraction(f"{number:.15g}")  # A spreadsheet shows no more digits than these.
    _, code, literals = _section_for(value, _sections(pattern or "General"))
    value *= 100 ** code.count("%")
    sign = "%" if "%" in code + literals else ""
    figure = re.search(
        r"([0#?][0#?, ]*)?(?:\.([0#?, ]*))?(?<=[0#?,. ])(e[-+])?", code.lstrip("$( -"), re.I
    )
    if re.search("general|@|/", code, re.IGNORECASE):
        text = exact_text(value)
    elif not figure or not re.search("[0#?]", code):
        text, sign = literals.strip(), ""  # Such as a dash for zero, or nothing at all.
    else:
        whole, places = (len(re.findall("[0#?]", x or "")) for x in figure.group(1, 2))
        if figure[3]:
            text = _scientific(value, whole, places)
        else:
            thousands = len(figure[0].rstrip()) - len(figure[0].rstrip(", "))
            shown = round_value(value / 1000**thousands, Rounding(places))
            text = f"{shown}e{3 * thousands}" if thousands else str(shown)
    cell = Displayed(text + sign)
    cell.stored = exact_text(value) + sign
    return cell


def _scientific(value: Fraction, whole: int, places: int) -> str:
    """Write a value with an exponent and so many `places`. The exponent is a multiple of
    `whole`, the digits before the point."""
    decade = -round_value(value, Rounding(1, "down", significant=True)).places
    power = decade - decade % max(whole, 1)
    units = round_value(value / Fraction(10) ** power, Rounding(places)).units
    return f"{decimal_text(units, places)}e{power}"
