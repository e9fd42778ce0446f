"""Everything besides a book's own settings that shapes the bytes of a build."""

import hashlib
import json
import sys
import zlib
from collections.abc import Mapping
from functools import cache
from importlib import metadata
from pathlib import Path

from tablegen.render.templates import Templates, source_date
from tablegen.version import __version__

_PACKAGE = Path(__file__).resolve().parent.parent
_LIBRARIES = (
    "fonttools jinja2 markdown-it-py markupsafe matplotlib mpmath numpy pypdf pypdfium2 typst"
    " xlsxwriter ziamath"
)


def fingerprint(*inputs: object) -> str:
    return hashlib.sha256(json.dumps(inputs, default=repr).encode()).hexdigest()


def shared_inputs(templates: Templates) -> str:
    return fingerprint(__version__, _program(), _contents(templates.paths), source_date())


@cache
def _program() -> str:
    """In a checkout the code changes while the version does not."""
    files = {
        path.relative_to(_PACKAGE).as_posix(): path
        for path in _PACKAGE.rglob("*")
        if path.suffix in (".py", ".toml")
    }
    versions = [_version(name) for name in _LIBRARIES.split()]
    return fingerprint(_contents(files), versions, sys.version_info[:2], zlib.ZLIB_RUNTIME_VERSION)


def _version(library: str) -> str | None:
    return next((x.version for x in metadata.distributions(name=library)), None)


def _contents(files: Mapping[str, Path]) -> dict[str, str]:
    return {name: _digest(path) for name, path in sorted(files.items())}


def _digest(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:  # If the build needs this file, it will say so.
        return ""
