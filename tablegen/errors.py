"""The errors that users see. Each message names the cause and the cure."""

import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar


def _harmless(message: str) -> str:
    """Users' text in a message must not be able to send commands to a terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", lambda c: repr(c[0])[1:-1], message)


class TablegenError(ValueError):
    """Input that cannot be used, or work that cannot be finished."""

    def __init__(self, message: str) -> None:
        super().__init__(_harmless(message))


class NoValueError(TablegenError):
    """The formula is sound, but has no value here. A table shows a dash."""

    VERDICT = "has no value"

    def about(self, source: str) -> "NoValueError":
        return type(self)(f"{quoted(source)} {self.VERDICT}: {self}")


class NoLimitError(NoValueError):
    """There may be a value here, but it was not found. A table shows a dash, and says so."""

    VERDICT = "could not be worked out"


class ZeroDivisorError(NoValueError):
    def __init__(self, message: str = "it divides by zero") -> None:
        super().__init__(message)


class UndecidedError(TablegenError):
    """The precision cap was reached before a digit or a sign was certain."""

    def __init__(self, message: str = "") -> None:
        super().__init__(
            message
            or "the value is too close to a rounding boundary, or to zero, to decide at the precision"
            " cap; simplify the formula, or try other places or another rounding rule"
        )


class TablegenWarning(UserWarning):
    """The answer stands, but may not be what was meant. A command prints it as a note."""


_is_quiet = ContextVar("quiet", default=False)


def warn(message: str) -> None:
    """Give the user a note: a warning in Python, and a line on standard error from a command."""
    if not _is_quiet.get():
        warnings.warn(_harmless(message), TablegenWarning, stacklevel=2)


@contextmanager
def without_notes() -> Iterator[None]:
    """Give no notes while an input is read for a second time."""
    token = _is_quiet.set(True)
    try:
        yield
    finally:
        _is_quiet.reset(token)


def nearest(word: str, choices: Iterable[str]) -> str:
    """The choice that differs by no more than about one slip in four letters, or else nothing."""
    from difflib import SequenceMatcher

    def likeness(choice: str) -> tuple[float, float]:
        return (
            SequenceMatcher(None, word.lower()[:80], choice.lower()).ratio(),
            SequenceMatcher(None, word[:80], choice).ratio(),
        )

    best = max(choices, key=likeness, default="")
    return best if likeness(best)[0] >= 0.72 else ""


def suggestion(word: str, choices: Iterable[str]) -> str:
    """'Did you mean ...?' for the nearest choice, or the choices themselves if none is near."""
    known = list(choices)
    if meant := nearest(word, known):
        return f"Did you mean '{meant}'?"
    if len(known) > 20:
        return "`tablegen list` shows the names."
    return f"Choose from: {', '.join(known)}."


def quoted(text: object) -> str:
    """A user's text for a message, cut short if it is long."""
    shown = str(text)
    return f"'{shown if len(shown) <= 60 else shown[:57] + '...'}'"


@contextmanager
def about_option(option: str) -> Iterator[None]:
    try:
        yield
    except TablegenError as error:
        raise TablegenError(f"--{option}: {error}") from None


@contextmanager
def ordinary_errors() -> Iterator[None]:
    """Running out of stack or memory comes from the size of the input, and is reported as such."""
    try:
        yield
    except RecursionError:
        raise TablegenError("the input is nested past the limit; flatten it") from None
    except MemoryError:
        raise TablegenError("the memory ran out; use fewer rates, terms or places") from None
