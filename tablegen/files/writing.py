"""Writing a file whole or not at all."""

import errno
import os
import stat
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from tablegen.errors import TablegenError
from tablegen.files.reading import is_input


def cannot_write(path: Path, error: OSError) -> TablegenError:
    cure = "free some space" if error.errno == errno.ENOSPC else "choose a place you can write to"
    return TablegenError(f"cannot write {path}: {error.strerror or error}; {cure}")


def check_replaceable(path: Path) -> None:
    """Refuse an input or a read-only file, which renaming another over it would not respect."""
    if not path.is_file():
        return
    if is_input(path):
        raise TablegenError(f"{path} is the input, and is never changed; give -o another name")
    if not path.stat().st_mode & 0o222 or not os.access(path, os.W_OK):
        raise TablegenError(f"{path} is read-only; give -o another name, or allow writing to it")


def keep_access(old: Path, new: Path) -> None:
    """Give a file the permissions of any that it is to replace, and its owners where we may."""
    if old.is_file():
        if hasattr(os, "chown"):
            for owners in ((-1, old.stat().st_gid), (old.stat().st_uid, -1)):
                with suppress(OSError):
                    os.chown(new, *owners)
        with suppress(OSError):  # Some file systems have no permissions.
            new.chmod(stat.S_IMODE(old.stat().st_mode))


def write_whole(path: Path, chunks: Iterable[bytes]) -> None:
    """Write beside the file and then rename, so that a failure leaves the old file as it was."""
    try:
        if path.exists() and not path.is_file():  # A pipe or a device cannot be renamed over.
            with path.open("wb") as file:
                file.writelines(chunks)
            return
        check_replaceable(path)
        target = path.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = target.with_name(f".tablegen-{os.urandom(6).hex()}.part")
        try:
            with draft.open("xb") as file:
                keep_access(target, draft)  # First, so that a private file is never open to others.
                file.writelines(chunks)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise cannot_write(path, error) from None
