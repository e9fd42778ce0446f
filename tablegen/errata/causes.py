"""The likely cause of a wrong cell, from its digits and the right ones."""

import re
from collections.abc import Collection
from difflib import SequenceMatcher
from enum import Enum, auto

from tablegen.arithmetic.rounding import round_ratio


class Cause(Enum):
    """The likely reason why a cell is wrong. `CAUSES` puts each into words."""

    UNKNOWN = auto()
    LETTER = auto()
    MISTYPED_POINT = auto()
    SIGN = auto()
    NEIGHBOUR = auto()
    SWAP = auto()
    SLIPPED_POINT = auto()
    LOST_DIGIT = auto()
    WRONG_DIGIT = auto()
    EXTRA_DIGIT = auto()
    LOW_PRECISION = auto()
    TIE = auto()
    ROUNDING = auto()
    TRUNCATION = auto()
    DOUBLE_ROUNDING = auto()
    NO_VALUE = auto()
    MISLABELLED = auto()
    MISTYPED_RATE = auto()
    MISTYPED_TERM = auto()
    MISTYPED_KEY = auto()
    MISTYPED_PERIOD = auto()
    NOT_THE_SUM = auto()
    NOT_CARRIED_DOWN = auto()
    NOT_THE_INTEREST = auto()
    NOT_THE_PRODUCT = auto()
    NOT_THE_TOTAL = auto()
    ROW = auto()


CAUSES = {
    Cause.UNKNOWN: "unknown",
    Cause.LETTER: "a letter for a digit",
    Cause.MISTYPED_POINT: "a mistyped point",
    Cause.SIGN: "a wrong sign",
    Cause.NEIGHBOUR: "a neighbouring cell's value",
    Cause.SWAP: "swapped digits",
    Cause.SLIPPED_POINT: "a slipped point",
    Cause.LOST_DIGIT: "a lost digit",
    Cause.WRONG_DIGIT: "a wrong digit",
    Cause.EXTRA_DIGIT: "an extra digit",
    Cause.LOW_PRECISION: "low working precision",
    Cause.TIE: "a tie, rounded the other way",
    Cause.ROUNDING: "rounding, where the table does not round",
    Cause.TRUNCATION: "truncation",
    Cause.DOUBLE_ROUNDING: "double rounding",
    Cause.NO_VALUE: "there is no such value",
    Cause.MISTYPED_RATE: "a mistyped rate: the row holds the values for this one",
    Cause.MISTYPED_TERM: "a mistyped term: the row holds the values for this one",
    Cause.MISTYPED_KEY: "a mistyped key: the row holds the values for this one",
    Cause.MISTYPED_PERIOD: "a mistyped period",
    Cause.NOT_THE_SUM: "it does not add up with the figures beside it",
    Cause.NOT_CARRIED_DOWN: "it does not follow from the row before",
    Cause.NOT_THE_INTEREST: "it is not the balance times the rate",
    Cause.NOT_THE_PRODUCT: "it is not the product of the figures beside it",
    Cause.NOT_THE_TOTAL: "it is not the total of its rows",
    Cause.ROW: "this row does not add up, and more than one of its figures could be the wrong one",
}


def _figures(text: str) -> str:
    return re.sub("[^0-9]", "", text)


def _lacks_one(short: str, long: str) -> bool:
    return len(long) == len(short) + 1 and any(
        long[:k] + long[k + 1 :] == short for k in range(len(long))
    )


def spoilt_cause(typed: str) -> Cause:
    """Say why a figure is no number as it was typed: 1.O5 has a letter, and 1:05 a mistyped point."""
    return Cause.LETTER if re.search("[A-Za-z|]", typed) else Cause.MISTYPED_POINT


def slip_in(printed: str, correct: str, typed: str = "") -> Cause | None:
    """Name the one slip of the hand that turns `correct` into `printed`, or return None.

    The arguments are as for `error_cause`. "5.7684" for "5.7864" gives `Cause.SWAP`.
    """
    cause = error_cause(printed, correct, typed=typed)
    return None if cause in (Cause.UNKNOWN, Cause.LOW_PRECISION) else cause


def error_cause(
    printed: str, correct: str, neighbours: Collection[str] = (), typed: str = ""
) -> Cause:
    """Name the likeliest reason why `printed` stands where `correct` should.

    Those two, and the right values of any neighbouring cells, are plain decimals such as "-1032.80".
    `typed` is the figure as it was written, if that differs, with a point for its decimal mark.
    """
    typed = typed or printed
    if places := len(correct.partition(".")[2]):  # Put back any zeros that were dropped.
        whole, _, fraction = printed.partition(".")
        printed = f"{whole}.{fraction.ljust(places, '0')}"
    ours, theirs, keyed = _figures(correct), _figures(printed), _figures(typed)
    bare = ours.lstrip("0")
    same_figures = bare == keyed.lstrip("0")
    same_point = printed.find(".") == correct.find(".") and len(ours) == len(theirs)
    differ = _differences(ours, theirs) if same_point else []
    shown = keyed if correct.startswith("0") == typed.startswith("0") else "0" + keyed
    has_other_mark = "." not in typed and re.search("[0-9][,' ][0-9]", typed)
    # In order: the first that holds is the cause.
    signs = {
        Cause.MISTYPED_POINT: same_figures and has_other_mark,
        Cause.SIGN: printed.lstrip("-") == correct.lstrip("-"),
        Cause.NEIGHBOUR: printed in neighbours,
        Cause.SWAP: len(keyed) <= len(ours) and _are_swapped(ours, theirs, differ),
        Cause.SLIPPED_POINT: same_figures
        or (bare.rstrip("0") == keyed.strip("0") and not same_point),
        Cause.LOST_DIGIT: _lacks_one(shown, ours) or _lacks_one(keyed, ours),
        Cause.WRONG_DIGIT: len(differ) == 1,
        Cause.EXTRA_DIGIT: _lacks_one(ours, shown) or _lacks_one(ours, keyed),
        Cause.LOW_PRECISION: min(differ, default=-1) >= len(ours) - len(bare) + 4,
    }
    return next((cause for cause, holds in signs.items() if holds), Cause.UNKNOWN)


def _differences(ours: str, theirs: str) -> list[int]:
    """Return the positions at which two strings of digits of one length differ."""
    return [k for k, (x, y) in enumerate(zip(ours, theirs, strict=True)) if x != y]


def _are_swapped(ours: str, theirs: str, differ: list[int]) -> bool:
    """Return whether the two digits that `differ` are neighbours that have changed places."""
    pair = slice(differ[0], differ[0] + 2) if len(differ) == 2 else slice(0)
    return ours[pair] == theirs[pair][::-1] != ""


def last_digit_cause(printed: int, finer: int, scale: int) -> Cause:
    """Say why a figure is one out in its last digit: a tie, truncation, double rounding or the
    like.

    `printed` is in units of the last place, and the exact value in those units is finer / scale.
    """
    if 2 * (abs(finer) % scale) == scale:
        return Cause.TIE
    if printed == round_ratio(finer, scale, "half-up"):
        return Cause.ROUNDING
    if printed == round_ratio(finer, scale, "down"):
        return Cause.TRUNCATION
    for extra in (10, 100):
        if printed == round_ratio(round_ratio(finer * extra, scale, "half-up"), extra, "half-up"):
            return Cause.DOUBLE_ROUNDING
    return Cause.LOW_PRECISION


def wrong_positions(text: str, correct: str, mark: str) -> frozenset[int]:
    """Return the indexes of the characters in a cell's `text` that differ from the `correct`
    decimal.

    `mark` is the cell's decimal mark. Where a character is missing, the one after the gap
    counts.
    """
    other = "," if mark == "." else "."
    shown = correct.replace(".", mark)
    if not re.match(r"\W*0", text) or text.startswith(mark):
        shown = re.sub(r"^(-?)0(?=\D)", r"\1", shown)
    kept = [
        k for k, c in enumerate(text) if mark not in text or c not in other + " '\u202f\u00a0$£€"
    ]
    bare = "".join(text[k] for k in kept).replace("−", "-")
    if len(bare) == len(shown):
        return frozenset(k for k, a, b in zip(kept, bare, shown, strict=True) if a != b)
    wrong: set[int] = set()
    for change, start, stop, _, _ in SequenceMatcher(None, bare[:200], shown[:200]).get_opcodes():
        if change != "equal":
            wrong |= set(kept[start:stop] or kept[start : start + 1] or kept[-1:])
    return frozenset(wrong)
