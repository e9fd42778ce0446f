"""Files into an output folder, all or none, and never over a file that we did not write.

The manifest says which files are ours, and what each part of the site was made from. New files
are staged inside the folder and then renamed into place; a failure puts the old ones back.
"""

import hashlib
import json
import os
import re
import shutil
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from tablegen.errors import TablegenError
from tablegen.files.writing import cannot_write, check_replaceable, keep_access
from tablegen.site.inputs import fingerprint
from tablegen.site.lock import locked
from tablegen.version import __version__

MANIFEST = "manifest.json"
FRONT = "."  # The part whose files are in no book's folder.
_STAGE = ".tablegen-stage"
_OUR_NAMES = re.compile(r"([a-z0-9][a-z0-9._-]*/)?[a-z0-9][a-z0-9._-]*")


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _texts(book: Any) -> list[Any]:
    """What a later build takes from a book's entry."""
    return [
        book["title"],
        book["subtitle"],
        book.get("language", ""),
        *book.get("words", {}).values(),
        book.get("name", ""),
        book.get("origin") or "",
        *book.get("settings", {}).keys(),
    ]


def _owners_texts(site: Any) -> list[Any]:
    pages = [x for name, title, text in site.get("pages", []) for x in (name, title, text)]
    if not all(map(_OUR_NAMES.fullmatch, pages[::3])):
        raise ValueError("a page has a name that we would not give it")
    return [*pages, *(value for key, value in site.items() if key != "pages")]


def _part(name: str) -> str:
    return name.rpartition("/")[0] or FRONT


def _seal(part: str, inputs: str, notes: list[str], files: Mapping[str, str]) -> str:
    """Return a hash of a part's inputs, notes and files, which changes if a file is lost or edited."""
    return fingerprint(inputs, notes, sorted(x for x in files.items() if _part(x[0]) == part))


@contextmanager
def opened(path: Path) -> Iterator["Folder"]:
    """The folder, for this build alone. If it was made for a build that fails, it is removed."""
    with ExitStack() as stack:
        try:
            new = [x for x in (path, *path.parents) if not x.exists()]
            path.mkdir(parents=True, exist_ok=True)
            stack.enter_context(locked(path))
        except OSError as error:
            raise cannot_write(path, error) from None
        try:
            yield Folder(path)
        except BaseException:
            with suppress(OSError):
                for empty in new:
                    empty.rmdir()
            raise


class Folder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.stage = path / _STAGE
        try:
            self._undo()
            self.stage.mkdir()  # So that a folder we cannot write to fails before the long work.
            self.stage.rmdir()
            manifest = self._manifest()
        except OSError as error:
            raise cannot_write(path, error) from None
        self.books: dict[str, Any] = manifest["books"]
        self.files: dict[str, str] = manifest["files"]
        self.site: dict[str, Any] = manifest.get("site", {})
        self.parts: dict[str, Any] = manifest.get("parts", {})
        self.intact = {name: x for name, x in self.files.items() if self._holds(name, x)}

    def has(self, part: str, inputs: str) -> bool:
        """Whether the part is all here, as it was made from these inputs."""
        seal = self.parts.get(part, {}).get("seal")
        return bool(seal == _seal(part, inputs, self.notes(part), self.intact))

    def notes(self, part: str) -> list[str]:
        """The warnings that were given when the part was made."""
        return list(self.parts.get(part, {}).get("notes", []))

    def _manifest(self) -> Any:
        path = self.path / MANIFEST
        if not os.path.lexists(path):
            return {"books": {}, "files": {}}
        with suppress(ValueError, KeyError, TypeError, AttributeError, RecursionError):
            manifest = json.loads(path.read_bytes())
            books = manifest["books"].items()
            if (
                manifest["generator"] == "tablegen"
                and all(map(_OUR_NAMES.fullmatch, [*manifest["files"].keys(), *manifest["books"]]))
                and all(isinstance(text, str) for _, book in books for text in _texts(book))
                and all(isinstance(text, str) for text in _owners_texts(manifest.get("site", {})))
                and all(isinstance(x["notes"], list) for x in manifest.get("parts", {}).values())
            ):
                return manifest
        raise self._in_the_way([MANIFEST])

    def _in_the_way(self, names: list[str]) -> TablegenError:
        more = f" (and {len(names) - 1} more)" if len(names) > 1 else ""
        return TablegenError(
            f"{self.path / names[0]}{more} was not written by tablegen, or has been changed since,"
            " so nothing was built; move it away, or choose another folder with -o"
        )

    def _holds(self, name: str, *checksums: str | None) -> bool:
        path = self.path / name
        with suppress(PermissionError):
            if path.is_file() and not self._is_linked(name):
                return _checksum(path.read_bytes()) in checksums
        return False

    def _is_linked(self, name: str) -> bool:
        return any((self.path / part).is_symlink() for part in (name, name.partition("/")[0]))

    def publish(
        self,
        files: Mapping[str, bytes],
        books: Mapping[str, Any],
        more: Mapping[str, Any],
        made_from: Mapping[str, tuple[str, list[str]]] | None = None,
    ) -> None:
        """Write `files`. Of our older files, those of a part that is being written again go.

        `made_from` has the inputs and the notes of each part that a later build may skip.
        """
        sums = {name: _checksum(content) for name, content in files.items()}
        rebuilt = set(map(_part, files))
        kept = {
            name: checksum
            for name, checksum in self.intact.items()
            if _part(name) not in rebuilt and (self.path / name).exists()
        }
        parts = {k: x for k, x in self.parts.items() if k in set(map(_part, kept))}
        for part, (inputs, notes) in (made_from or {}).items():
            parts[part] = {"seal": _seal(part, inputs, notes, sums), "notes": notes}
        manifest = {"generator": "tablegen", "version": __version__, **more, "books": books}
        manifest["parts"] = dict(sorted(parts.items()))
        manifest["files"] = dict(sorted({**kept, **sums}.items()))
        text = json.dumps(manifest, indent=1, default=str) + "\n"
        try:
            self._check_ours(sums)
            self._write({**files, MANIFEST: text.encode()}, self.files.keys() - kept - files.keys())
        except OSError as error:
            raise cannot_write(self.path, error) from None

    def _check_ours(self, sums: Mapping[str, str]) -> None:
        """Refuse to write files, given by name and checksum, where someone else's stand."""
        foreign = [
            name
            for name, checksum in sums.items()
            if (os.path.lexists(self.path / name) or self._is_linked(name))
            and not self._holds(name, self.files.get(name), checksum)
        ]
        foreign += [x for x in sorted(set(map(_part, sums))) if (self.path / x).is_file()]
        if foreign:
            raise self._in_the_way(foreign)

    def _write(self, files: Mapping[str, bytes], outdated: set[str]) -> None:
        """Write the files that differ, and remove each outdated one that is still as we wrote it."""
        stale = [name for name in outdated if self._holds(name, self.files[name])]
        changed = {name: x for name, x in files.items() if not self._holds(name, _checksum(x))}
        for name in (*changed, *stale):
            check_replaceable(self.path / name)
        if changed or stale:
            self._swap(changed, stale)

    def _swap(self, files: Mapping[str, bytes], stale: list[str]) -> None:
        names = [*stale, *files]
        try:
            self.stage.mkdir()
            for place, name in enumerate(names):
                if name in files:
                    (self.stage / f"new-{place}").write_bytes(files[name])
                    keep_access(self.path / name, self.stage / f"new-{place}")
            # From here until the journal is removed, _undo can put everything back, even in a
            # later process if this one is killed.
            journal = [(name, name in files and _checksum(files[name])) for name in names]
            (self.stage / "draft").write_text(json.dumps(journal), encoding="utf-8")
            (self.stage / "draft").replace(self.stage / "journal")
            for place, name in enumerate(names):
                target = self.path / name
                target.parent.mkdir(exist_ok=True)
                if target.exists():
                    target.replace(self.stage / f"old-{place}")
                if name in files:
                    (self.stage / f"new-{place}").replace(target)
            (self.stage / "journal").unlink()
        finally:
            self._undo()

    def _undo(self) -> None:
        journal = self.stage / "journal"
        if journal.is_file():
            for place, (name, checksum) in enumerate(json.loads(journal.read_bytes())):
                if not _OUR_NAMES.fullmatch(name):
                    continue
                target, old = self.path / name, self.stage / f"old-{place}"
                if not (self.stage / f"new-{place}").exists() and self._holds(name, checksum):
                    target.unlink()
                    (self.stage / f"new-{place}").touch()
                if old.exists() and not os.path.lexists(target):
                    old.replace(target)
                elif "/" in name:
                    with suppress(OSError):
                        target.parent.rmdir()
        if self.stage.exists():
            shutil.rmtree(self.stage)
