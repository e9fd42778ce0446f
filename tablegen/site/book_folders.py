"""Which folder of a site each book has. A book keeps its own, and never takes another's.

A book is known by its file's name and by its origin, which is a hash of the way from the site to
that file. So a project can move with its site, and the manifest shows no path.
"""

import hashlib
import os
import unicodedata
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tablegen.books.presets import PRESETS
from tablegen.books.source import BookSource
from tablegen.errors import TablegenError, quoted, warn
from tablegen.files.names import slug

if TYPE_CHECKING:
    from tablegen.books.book_file import Book

BookEntry = Mapping[str, Any]
REPORT = "report"
_NAMELESS = "book"


def entry(book: "Book") -> dict[str, Any]:
    """What the manifest keeps of a book, for later builds and their front page."""
    return {
        "title": book.title,
        "subtitle": book.subtitle,
        "name": book.name,
        "language": book.style.language,
        "words": dict(book.style.words),
        "settings": book.settings.values,
    }


def origin(source: BookSource, site: Path) -> str | None:
    """Return a hash of where the book's file lies, seen from the site; or None for a pipe."""
    if source.path in PRESETS.values():
        return "preset"
    if not source.path.is_file():
        return None
    way = source.path.parent.resolve()
    with suppress(ValueError):  # On Windows there is no way from one drive to another.
        way = Path(os.path.relpath(way, site.resolve()))
    return _short_hash(way.as_posix())


def by_folder(
    sources: Sequence[BookSource], shelf: Mapping[str, BookEntry], site: Path
) -> dict[str, BookSource]:
    """Return the sources, each under its folder's name. `shelf` has the books already there."""
    homes = {(old.get("name"), old.get("origin")): name for name, old in shelf.items()}
    keys = [(source.name, origin(source, site)) for source in sources]
    own = [homes.get(key) if key[1] else None for key in keys]
    found: dict[str, BookSource] = {}
    for source, (_, place), name in zip(sources, keys, own, strict=True):
        if name is None:
            for other in found.values():
                if _is_alike(other.name, source.name):
                    raise TablegenError(
                        f"{other.settings.file} and {source.settings.file} would both be built in"
                        f" the folder '{_usual_folder(source)}'; rename one of the files"
                    )
            free = {k: old for k, old in shelf.items() if k not in (*found, *own)}
            name = _taken_over(source, place, free, site)
        found[name or _new_folder(source, place, {*shelf, *found}, site)] = source
    return found


def _taken_over(
    source: BookSource, place: str | None, shelf: Mapping[str, BookEntry], site: Path
) -> str | None:
    """The folder of a book that has moved, or whose origin is not known."""
    namesakes = {name: old for name, old in shelf.items() if _may_be_named(source, name, old)}
    versions, file = (source.written, source.settings.values), source.settings.file
    for name, old in namesakes.items():
        if old.get("settings") in versions:
            if place and old.get("origin"):
                warn(f"{file} is the same as the book in {site / name}, and is now its source.")
            return name
    for name, old in namesakes.items():
        has_origins = place and old.get("origin")
        if not has_origins and any(_is_revision(source, now, old) for now in versions):
            warn(f"{file} is taken to be a new version of the book in {site / name}.")
            return name
    return None


def _new_folder(source: BookSource, place: str | None, taken: set[str], site: Path) -> str:
    usual = name = _usual_folder(source)
    while name in taken:
        name = f"{usual}-{_short_hash(f'{name} {source.name} {place}')}"
    if name != usual:
        warn(
            f"{site / usual} holds a different book, so {quoted(source.name)} goes in {site / name}."
            " To replace that book instead, delete both folders and build again."
        )
    return name


def _short_hash(text: str) -> str:
    return hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()[:8]


def _untitled(settings: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in settings.items() if key not in ("title", "subtitle")}


def _usual_folder(source: BookSource) -> str:
    name = slug(source.name, _NAMELESS)
    return f"{name}-tables" if name == REPORT else name


def _is_spelt_out(name: str) -> bool:
    """Whether the name's folder has all its letters."""
    return all(c.isascii() for c in unicodedata.normalize("NFKD", name.casefold()) if c.isalpha())


def _is_alike(one: str, other: str) -> bool:
    spelt_out = _is_spelt_out(one + other) and slug(one, "")
    return one == other or (bool(spelt_out) and slug(one, "") == slug(other, ""))


def _may_be_named(source: BookSource, folder: str, old: BookEntry) -> bool:
    """Say whether a book in the site may have this file's name. An entry that keeps no name is
    judged by its folder, which was made from the name."""
    return bool(old["name"] == source.name) if "name" in old else folder == _usual_folder(source)


def _is_revision(source: BookSource, now: Mapping[str, Any], old: BookEntry) -> bool:
    """Whether either the title or all the rest is as it was.

    Where only a folder such as "book" is left of the old name, it takes a title of the book's own.
    """
    before = old.get("settings", {})
    same_title = now.get("title") == before.get("title")
    if "name" in old or (_is_spelt_out(source.name) and slug(source.name, "")):
        return same_title or _untitled(now) == _untitled(before)
    return same_title and "title" in now
