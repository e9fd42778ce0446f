"""How wide and tall things will be on paper, estimated on the generous side.

LaTeX and Typst both set Computer Modern, so one estimate serves the two. Lengths are in points.
"""

import math
import unicodedata
from functools import cache, lru_cache
from typing import NamedTuple

from tablegen.document import Figure, Math, Span, Strong, Style, Text
from tablegen.formula.notation import Width
from tablegen.formula.typeset import typeset
from tablegen.render.figures import styled
from tablegen.render.markup import LONGEST_WORD
from tablegen.render.paper import paper_size

_EMS = {
    **dict.fromkeys("0123456789", 0.5),
    **dict.fromkeys(".,;:'!|ijlI\u202f’", 0.29),
    **dict.fromkeys(" ()frst-", 0.39),
    **dict.fromkeys("%mw−+=<>&#@", 0.84),
    **dict.fromkeys("—∞MW", 1.03),
}
_FORMULA_PIECE = 11.0  # A line can break at an operator, and few terms are longer than this.
_A4_WIDTH = 595.0
_FOOT_LINE = 10.0


class TypeSizes(NamedTuple):
    """The sizes of the words around a table."""

    title: float = 15.0
    caption: float = 10.0
    note: float = 8.5


class Page(NamedTuple):
    """The paper and its margins. `width` and `height` are those of the text block."""

    paper_width: float
    paper_height: float
    side: float
    top: float
    bottom: float
    foot: float = 0.0  # The part of `bottom` that is for a foot's second and later lines.

    @staticmethod
    def of(style: Style, side: float, footer: str) -> "Page":
        """`side` is the margin on A4. Smaller paper has smaller margins."""
        sides = paper_size(style.paper)
        width, height = sorted(sides, reverse=True) if style.landscape else sides
        scale = min(1.0, min(sides) / _A4_WIDTH)
        page = Page(
            width, height, round(side * scale), *(max(40, round(x * scale)) for x in (60, 56))
        )
        foot = _FOOT_LINE * max(0, _lines(footer, page.width - 30) - 1)
        return page._replace(bottom=page.bottom + foot, foot=foot)

    @staticmethod
    def of_text_block(width: float, height: float) -> "Page":
        return Page(width, height, 0, 0, 0)

    def of_a_fragment(self, footer: str) -> "Page":
        """The text block that another document can be counted on to have, on this paper.

        LaTeX's classes give 345 points by 550, or the paper's width less two inches, and the
        geometry package gives 70% of each side. The rule is stated inside the block.
        """
        width = min(340.0, 0.7 * self.paper_width, max(self.paper_width - 146, 130))
        height = min(550.0, 0.7 * self.paper_height) - (_FOOT_LINE + 2) * _lines(footer, width)
        side, spare = (self.paper_width - width) / 2, self.paper_height - height
        return self._replace(side=side, top=spare, bottom=0)

    @property
    def width(self) -> float:
        return self.paper_width - 2 * self.side

    @property
    def height(self) -> float:
        return self.paper_height - self.top - self.bottom


def _lines(small_print: str, width: float) -> int:
    return math.ceil(ems(small_print) * em(8) / width)


def em(size: float) -> float:
    """TeX's small sizes are cut wider than its 10-point fonts."""
    return size * (1.0 if size >= 10 else 1.03 if size >= 8.5 else 1.065 if size >= 7.5 else 1.14)


@cache
def _character(c: str) -> float:
    if _EMS.get(c):
        return _EMS[c]
    if unicodedata.east_asian_width(c) in "WF":
        return 1.0
    return 0.8 if c.isupper() else 0.54


def ems(text: str) -> float:
    return sum(map(_character, text))


def text_height(text: Text | str, style: Style, size: float, width: float) -> float:
    """Return the height of a paragraph that is wrapped to this width."""
    return line_count(text, style, size, width) * size * 1.25


def line_count(text: Text | str, style: Style, size: float, width: float) -> int:
    """Return how many lines the text takes. Wrapped lines are never quite full."""
    needed = text_ems(text, style) * em(size) / width
    return math.ceil(needed if needed <= 1 else needed * 1.15)


@lru_cache(maxsize=1024)
def _math_ems(span: Math) -> float:
    return typeset(span.formula.tree, Width(), span.display)


def _span_ems(span: Span, style: Style) -> float:
    if isinstance(span, Math):
        return _math_ems(span)
    if isinstance(span, Figure):
        return ems(styled(span.text, style))
    return (
        ems(span)
        if isinstance(span, str)
        else ems(span.text) * (1.15 if isinstance(span, Strong) else 1)
    )


def text_ems(text: Text | str, style: Style) -> float:
    return ems(text) if isinstance(text, str) else sum(_span_ems(span, style) for span in text)


def unbreakable_ems(text: Text | str, style: Style, rigid: bool = False) -> float:
    """Return the narrowest column that the text can wrap into.

    With `rigid`, as in a browser, no line breaks inside a formula or a long word.
    """
    widths = [0.0]
    for span in (text,) if isinstance(text, str) else text:
        if isinstance(span, str):
            widths += [ems(word) for word in span.split(" ") if rigid or len(word) <= LONGEST_WORD]
        elif isinstance(span, Math) and not rigid:
            widths.append(min(_span_ems(span, style), _FORMULA_PIECE * (1.6 if span.whole else 1)))
        else:
            widths.append(_span_ems(span, style))
    return max(widths) + 0.3
