"""Sizes of paper, by name or by measure."""

import re

from tablegen.errors import TablegenError, nearest, quoted


def _series(letter: str, width: int, height: int) -> dict[str, str]:
    """Return an ISO series from its largest sheet. Each is half the last, in whole millimetres."""
    sizes = {}
    for number in range(11):
        sizes[f"{letter}{number}"] = f"{width}x{height}mm"
        width, height = height // 2, width
    return sizes


_ISO = {"a": (841, 1189), "b": (1000, 1414), "c": (917, 1297)}
_OTHERS = {"letter": "8.5x11in", "legal": "8.5x14in"}
_NAMED = {
    k: x for letter, size in _ISO.items() for k, x in _series(letter, *size).items()
} | _OTHERS
PAPERS = ", ".join([*(f"{letter}0 to {letter}10" for letter in _ISO), *_OTHERS])
_POINTS = {"mm": 72 / 25.4, "cm": 72 / 2.54, "in": 72.0}
_LENGTH = r"([0-9]{1,6}(?:[.,][0-9]+)?)"
_SIZE = re.compile(rf"{_LENGTH}(mm|cm|in)?[x×*]{_LENGTH}(mm|cm|in)")
_LEAST_MM, _MOST_MM = 26, 2000  # The width of a10; and TeX stops not far above the other.
PAGE_MM = 70  # Narrower paper has no room for running heads and page numbers.


def read_paper(paper: str) -> str:
    """Return the paper as it was given, or raise TablegenError if it is not one."""
    paper_size(paper)
    return paper


def _closed_up(paper: str) -> str:
    return "".join(str(paper).lower().split())


def paper_size(paper: str) -> tuple[float, float]:
    """Return the width and the height in points."""
    text = _closed_up(paper)
    size = _SIZE.fullmatch(_NAMED.get(text, text))
    if not size:
        meant = nearest(text, _OTHERS)
        hint = f"Did you mean '{meant}'?" if meant else f"Choose from: {PAPERS}."
        raise TablegenError(
            f"{quoted(paper)} is not a paper. {hint} A size is written like 170x240mm or 6x9in."
        )
    width, height = (
        float(length.replace(",", ".")) * _POINTS[unit]
        for length, unit in ((size[1], size[2] or size[4]), (size[3], size[4]))
    )
    if not all(_LEAST_MM <= round(x / _POINTS["mm"]) <= _MOST_MM for x in (width, height)):
        raise TablegenError(
            f"each side of the paper must be from {_LEAST_MM} to {_MOST_MM:,} mm, and"
            f" {quoted(paper)} is not; check the unit"
        )
    return round(width, 2), round(height, 2)


def takes_pages(paper: str) -> bool:
    """Say whether the paper is wide enough for a document of several pages."""
    return round(min(paper_size(paper)) / _POINTS["mm"]) >= PAGE_MM


def is_card(paper: str) -> bool:
    """Say whether tables on this paper must keep to one side: it is narrow, or of ISO size 7."""
    return not takes_pages(paper) or _closed_up(paper) in [f"{letter}7" for letter in _ISO]
