"""Sums of money, as people type them."""

import re
from fractions import Fraction

from tablegen.arithmetic.exact import read_number
from tablegen.arithmetic.expression import Expr, number
from tablegen.errors import TablegenError, quoted
from tablegen.formula.evaluate import constant
from tablegen.sheets.numerals import read_printed

# It ends in a digit, and has nothing that print would take for a footnote or a minus.
_FIGURE = re.compile(r"[^()^*]*\d\.?\s*")


def percentage(text: str) -> Fraction | None:
    """Return the share that text such as "30%" stands for, or None if it is not a percentage."""
    value, is_percent = read_number(text.strip().strip("()")) or (0, False)
    return Fraction(value) if is_percent else None


def sum_of_money(text: str) -> Expr:
    """Return the value of an option such as $50,000,000, or of any formula. Brackets only group."""
    if re.fullmatch(r"(?i)\W*\d[\d.,]*\s*(k|m|mn|bn|million|thousand)\s*", text):
        raise TablegenError(f"write {quoted(text)} out in figures, as in 450000 or 450,000")
    printed = read_printed(text, ".") if _FIGURE.fullmatch(text) else None
    return constant(text) if printed is None or printed.side else number(printed.fraction())
