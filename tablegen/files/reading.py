"""Reading users' files however they were saved."""

import codecs
import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import IO

from tablegen import limits
from tablegen.errors import TablegenError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN_SIGNS = "€£–—‘’“”„…«»\u00a0".encode("cp1252")  # They often stand together, as in "– €".

FileId = tuple[int, int] | str
_INPUTS: ContextVar[set[FileId]] = ContextVar("inputs")


@contextmanager
def keeping_inputs(earlier: Iterable[FileId] = ()) -> Iterator[set[FileId]]:
    """Gather the files that are read meanwhile. Until it ends, no output may replace one."""
    inputs = _INPUTS.get(set())
    inputs.update(earlier)
    token = _INPUTS.set(inputs)
    try:
        yield inputs
    finally:
        _INPUTS.reset(token)


def _identity(status: os.stat_result, path: Path) -> FileId:
    """Return the device and inode, which every name of a file shares; or else its full path, on a
    file system that gives every file the inode 0."""
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.normcase(path.resolve())


def is_input(path: Path) -> bool:
    """Whether this file has been read, under any of its names, inside `keeping_inputs`."""
    return _identity(path.stat(), path) in _INPUTS.get(set())


def _read_input(file: IO[bytes], path: Path) -> bytes:
    with suppress(OSError):  # A stream in memory is no file.
        _INPUTS.get(set()).add(_identity(os.fstat(file.fileno()), path))
    return file.read(limits.FILE_BYTES + 1)


def too_big(name: str) -> TablegenError:
    return TablegenError(
        f"{name} is over the limit of {limits.FILE_BYTES // 10**6} MB; split it into smaller files"
    )


def read_bytes(path: Path) -> bytes:
    """A file, or standard input for '-'."""
    try:
        if str(path) == "-":
            data = _read_input(sys.stdin.buffer, path)
        else:
            with path.open("rb") as file:
                data = _read_input(file, path)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise TablegenError(f"cannot read {path}: {cause}; check the name") from None
    if len(data) > limits.FILE_BYTES:
        raise too_big(str(path))
    return data


def decode(data: bytes) -> tuple[str, str]:
    """(text, the name of the encoding if it had to be guessed)."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "")
    start = data[:4000]
    if not encoding and start.count(0) > len(start) / 4:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        text, guessed = data.decode(encoding or "utf-8"), ""
    except UnicodeDecodeError:
        guessed = encoding or _legacy_encoding(data)
        text = data.decode(guessed, errors="replace")
    lines = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return lines.replace("\ufeff", "").rstrip("\x1a\0"), guessed


def _legacy_encoding(data: bytes) -> str:
    from charset_normalizer import from_bytes

    # Only the lines with other than ASCII in them are evidence. Where such bytes stand alone among
    # plain letters the text is in a Latin script, and too little for a guess to beat Windows-1252.
    evidence = b"\n".join([line for line in data.splitlines() if not line.isascii()][:200])
    runs = re.findall(rb"[\x80-\xff]{3,}", evidence)
    if all(len(run.translate(None, _WESTERN_SIGNS)) < 2 for run in runs):
        return "cp1252"
    best = from_bytes(evidence).best()
    return best.encoding if best else "cp1252"
