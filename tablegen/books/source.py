"""A book's settings and where they came from. Loading them imports none of the arithmetic."""

import tomllib
import unicodedata
from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tablegen.books.presets import PRESETS, preset_text
from tablegen.errors import TablegenError, quoted, suggestion
from tablegen.files.settings import Settings
from tablegen.render.commonmark import read_text_file
from tablegen.render.translations import read_language

INHERITED = "rates rate_kind terms m with places digits formulas term_label"
BOOK_KEYS = (
    "title subtitle author preface preface_file title_page contents notation paper orientation rounding"
    f" decimal_mark grouping language words tables {INHERITED}"
)


@dataclass(frozen=True)
class BookSource:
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


def load_source(name: str | Path, overrides: Mapping[str, object] | None = None) -> BookSource:
    """Read a preset or a book file. Each of `overrides` that is not None replaces the key of that
    name wherever the book has it, except that a `note` is added to each table's own."""
    path = locate(name)
    top = Settings.load(path, BOOK_KEYS)
    if "preface_file" in top.values:  # The manifest keeps the text, so the book can be made again.
        text = top.read("preface_file", lambda file: read_text_file(path.parent / file), "")
        top.values["preface_file"] = {"text": text}
    written = deepcopy(top.values)
    given = {key: value for key, value in (overrides or {}).items() if value is not None}
    top.options = {key: f"--{key.replace('_', '-')}" for key in given}
    if path in PRESETS.values():
        top.values |= given
        language = top.read("language", read_language, "en")
        top.values = tomllib.loads(preset_text(path.stem, language))
        top.file, top.source = f"the preset {path.stem}", ""
    for key, value in given.items():
        _overrule(top.values, key, value)
    stem = "book" if str(path) == "-" else unicodedata.normalize("NFC", path.stem)
    return BookSource(stem, path, written, top)


def _listed(values: dict[str, Any], key: str) -> list[Any]:
    items = values.get(key, [])
    return items if isinstance(items, list) else [items]


def _tables_in(values: dict[str, Any], key: str) -> list[dict[str, Any]]:
    """Whatever else is in the list will be refused when the book is checked."""
    return [item for item in _listed(values, key) if isinstance(item, dict)]


def _overrule(book: dict[str, Any], key: str, value: Any) -> None:
    tables = _tables_in(book, "tables")
    if key == "note":
        for table in tables:
            table[key] = [*_listed(table, key), *value]
        return
    levels = tables if key in INHERITED.split() else []
    if key == "places":
        levels = [book, *tables, *(x for table in tables for x in _tables_in(table, "columns"))]
    for level in levels:
        for replaced in (key, "digits") if key == "places" else (key,):
            level.pop(replaced, None)
    book[key] = value
    if (key, value) == ("formulas", False):
        book["notation"] = False
