"""A book's settings and where they came from. Loading them imports none of the arithmetic."""

import tomllib
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tablegen.books.presets import PRESETS, preset_text
from tablegen.errors import TablegenError, quoted, suggestion
from tablegen.files.settings import Settings
from tablegen.render.translations import read_language

INHERITED = "rates rate_kind terms m with places digits formulas"
BOOK_KEYS = (
    "title subtitle author preface title_page contents notation paper orientation rounding"
    f" decimal_mark grouping language words tables {INHERITED}"
)


@dataclass(frozen=True)
class Source:
    name: str
    path: Path
    written: Mapping[str, Any]  # The file's own values, before any override or translation.
    settings: Settings


def locate(name: str | Path) -> Path:
    """A preset's name, or the path of a file."""
    if isinstance(name, str) and name in PRESETS:
        return PRESETS[name]
    path = Path(name)
    if not path.suffix and not path.is_file() and str(name) != "-":
        hint = suggestion(str(name), [*PRESETS, *(p.name for p in Path().glob("*.toml"))])
        raise TablegenError(f"{quoted(name)} is neither a preset nor a book file. {hint}")
    return path


def load_source(name: str | Path, overrides: Mapping[str, object] | None = None) -> Source:
    """Each of `overrides` that is not None stands in for the file's key of that name."""
    path = locate(name)
    top = Settings.load(path, BOOK_KEYS)
    written = dict(top.values)
    given = {key: value for key, value in (overrides or {}).items() if value is not None}
    top.values |= given
    if path in PRESETS.values():
        language = top.read("language", read_language, "en")
        top.values = tomllib.loads(preset_text(path.stem, language)) | given
    stem = "book" if str(path) == "-" else unicodedata.normalize("NFC", path.stem)
    return Source(stem, path, written, top)
