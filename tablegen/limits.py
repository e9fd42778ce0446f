"""Sizes past which work is refused rather than left to run out of time or memory."""

from tablegen.errors import TablegenError

PLACES = 1_000
CELLS = 10_000_000
DIGITS_A_CELL = 40  # A longer cell weighs as more than one against CELLS.
DECADES = 10_000
FORMULA_CHARACTERS = 2_000
FORMULA_LEVELS = 50
FILE_BYTES = 50_000_000
VARIABLES = 20  # Each is a dimension of an array, and numpy has 32.
SUM_TERMS = 10_000
NESTED_SUM_TERMS = 200_000
FITTED = 4
RIVALS = 1_000
FLOWS = 20_000
PAYMENTS = 20_000
RANGE_STEPS = 400_000  # For one statement, equation or approximation over a range,
STEPS_A_SEARCH = 2_000  # and this many more for each n and m.
PAGE_CELLS = 500_000  # Typeset output holds each cell as an object, so it stops far sooner.
_CHARACTERS = {
    "title": 200,
    "subtitle": 400,
    "author": 200,
    "label": 120,
    "note": 1000,
    "term_label": 60,
}


def one_line(kind: str, text: str) -> str:
    """A title, a label or the like, with single spaces, if it is short enough to be set."""
    line = " ".join(str(text).split())
    if len(line) > _CHARACTERS[kind]:
        raise TablegenError(
            f"the limit is {_CHARACTERS[kind]} characters a {kind.replace('_', ' ')}; shorten it"
        )
    return line


def too_large() -> TablegenError:
    return TablegenError(
        f"a value reaches 10^{DECADES}, which is the limit; use a smaller rate, term or power"
    )


def too_small() -> TablegenError:
    return TablegenError(
        f"a value is below 10^-{DECADES}, which is the limit; ask for places, not digits"
    )


def check_cells(cells: int, digits: int = 1) -> None:
    if cells > CELLS:
        size = f"{cells:,}" if cells < 10**18 else "over 10^18"
        raise TablegenError(
            f"that makes {size} cells, and the limit is {CELLS:,} (10 million);"
            " use fewer rates or terms, or a longer step"
        )
    if cells * digits > CELLS * DIGITS_A_CELL:
        raise TablegenError(
            f"{cells:,} cells of {digits:,} digits are over the limit of"
            f" {CELLS * DIGITS_A_CELL:,} digits in all; use fewer places, rates or terms"
        )


def check_page_cells(cells: int) -> None:
    if cells > PAGE_CELLS:
        raise TablegenError(
            f"{cells:,} cells are over the limit of {PAGE_CELLS:,} for typeset pages;"
            " use fewer rates or terms, or write the table as csv or json"
        )
