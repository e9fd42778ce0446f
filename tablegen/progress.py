"""A progress line for long work. It is silent unless a command turns it on for a terminal."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TextIO, TypeVar

Item = TypeVar("Item")
QUIET_SECONDS = 0.5
CLEAR_LINE = "\r" + " " * 70 + "\r"


class _Line:
    def __init__(self, stream: TextIO) -> None:
        self.stream = stream
        self.next_update = time.monotonic() + QUIET_SECONDS
        self.count = ""  # What the outermost tracked loop has to show.
        self.drawn = False

    def draw(self, text: str) -> None:
        if time.monotonic() >= self.next_update:
            self.next_update = time.monotonic() + 0.1
            self.drawn = True
            print(CLEAR_LINE + text[:70], end="", file=self.stream, flush=True)

    def clear(self) -> None:
        if self.drawn:
            self.drawn = False
            print(CLEAR_LINE, end="", file=self.stream, flush=True)


_line: ContextVar[_Line | None] = ContextVar("progress", default=None)


@contextmanager
def shown_on(stream: TextIO) -> Iterator[None]:
    line = _Line(stream)
    token = _line.set(line if stream.isatty() else None)
    try:
        yield
    finally:
        line.clear()
        _line.reset(token)


def show(text: str) -> None:
    if line := _line.get():
        line.draw(text)


def clear() -> None:
    if line := _line.get():
        line.clear()


def tracked(items: Sequence[Item], label: str) -> Iterator[Item]:
    """Yield the items, and count them off on the progress line as "label: 3 of 10".

    Of nested loops the outermost is shown. The inner ones see that it appears during a long step.
    """
    line = _line.get()
    if line is None or len(items) < 2:
        yield from items
        return
    is_outermost = not line.count
    try:
        for done, item in enumerate(items):
            if is_outermost:
                line.count = f"{label}: {done + 1} of {len(items)}"
            line.draw(line.count)
            yield item
    finally:
        if is_outermost:
            line.count = ""
            line.clear()
