"""TOML files of settings, read so that each error names the file, the key and its line."""

import re
import tomllib
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from decimal import Decimal
from pathlib import Path
from typing import Any, TypeVar

from tablegen.errors import TablegenError, quoted, suggestion
from tablegen.files.reading import decode, read_bytes

FORMAT = 1
Setting = TypeVar("Setting")


class _Digits(str):
    """A TOML float as it was written, so that it never passes through a binary one."""


class Settings:
    """One TOML table, with only the keys that it is allowed.

    `prefix` is the way to it, such as "tables[2].", and `source` is the text of the whole file.
    """

    def __init__(
        self,
        values: dict[str, Any],
        keys: str | None,
        file: str,
        prefix: str = "",
        source: str = "",
    ) -> None:
        self.values, self.file, self.prefix, self.source = values, file, prefix, source
        self.options: dict[str, str] = {}  # For each key that an option overrules, that option.
        self.warning = ""
        for key in values:
            if keys is not None and key not in keys.split():
                raise self.error(key, f"there is no such key. {suggestion(key, keys.split())}")

    @staticmethod
    def load(path: Path, keys: str) -> "Settings":
        text, guessed = decode(read_bytes(path))
        # Text pasted from a page or a word processor has no-break spaces around its = signs.
        text = re.sub(
            r"(?m)^[a-z_ \u00a0]+=[ \u00a0]*", lambda x: x[0].replace("\u00a0", " "), text
        )
        try:
            values = tomllib.loads(text, parse_float=lambda x: _Digits(x.replace("_", "")))
        except (ValueError, RecursionError) as error:
            raise TablegenError(f"{path} is not valid TOML: {error}.{_hint(text, error)}") from None
        version = values.get("format")
        if version is None:
            raise TablegenError(
                f"{path}: format: this key is missing; begin with format = {FORMAT}"
            )
        if str(version) not in (str(FORMAT), f"{FORMAT}.0"):
            raise TablegenError(
                f"{path}: format: this tablegen reads format = {FORMAT}, not {quoted(version)};"
                " correct it, or upgrade tablegen"
            )
        settings = Settings(values, f"format {keys}", str(path), source=text)
        if guessed:
            settings.warning = (
                f"{path} is not UTF-8 and was read as {guessed}; if an accent comes out wrong,"
                " save the file as UTF-8"
            )
        return settings

    def error(self, key: str, problem: object) -> TablegenError:
        if key in self.options:
            return TablegenError(f"{self.options[key]}: {problem}")
        line = _line_of(self.prefix + key.partition(", ")[0], self.source)
        place = f" (line {line})" if line else ""
        return TablegenError(f"{self.file}: {self.prefix}{key[:60]}: {problem}{place}")

    @contextmanager
    def about(self, key: str) -> Iterator[None]:
        try:
            yield
        except TablegenError as error:
            raise self.error(key, error) from None

    def text(self, key: str, default: str | None = None, comma: str = ",") -> str:
        """Text or a number. A list is read as its items, separated by commas."""
        value = self.values.get(key, default)
        if value is None:
            raise self.error(key, f'this key is missing; add {key} = "..."')
        items = value if isinstance(value, list) else [value]
        if not all(isinstance(item, str) or type(item) is int for item in items):
            raise self.error(key, "this must be text in quotation marks")
        # By way of Decimal, since str() refuses a very long integer.
        return comma.join(x if isinstance(x, str) else format(Decimal(x), "f") for x in items)

    def read(self, key: str, reader: Callable[[str], Setting], default: Setting) -> Setting:
        if key not in self.values:
            return default
        text = self.text(key)
        with self.about(key):
            return reader(text)

    def whole(self, key: str) -> int | None:
        if key not in self.values:
            return None
        if not (digits := re.fullmatch(r"(-?[0-9]{1,9})(\.0*)?", self.text(key).strip())):
            raise self.error(key, "this must be a whole number, such as 4")
        return int(digits[1])

    def flag(self, key: str) -> bool:
        """Return a key that is true or false, and true unless set."""
        value = self.values.get(key, True)
        if not isinstance(value, bool):
            raise self.error(key, "this must be true or false, with no quotation marks")
        return value

    def table(self, key: str, example: str) -> "Settings":
        """A table whose keys the user chooses."""
        values = self.values.get(key, {})
        if not isinstance(values, dict):
            raise self.error(key, f"this must be a table, as in {example}")
        return Settings(values, None, self.file, f"{self.prefix}{key}.", self.source)

    def choice(self, key: str, choices: list[str], default: str) -> str:
        value = self.text(key, default)
        chosen = value if value in choices else value.strip().lower()
        if chosen not in choices:
            hint = suggestion(value, choices).replace(", , ", ", ")
            raise self.error(key, f"{quoted(value)} is not a choice. {hint}")
        return chosen

    def tables(self, key: str, keys: str, shorthand: str = "") -> list["Settings"]:
        """A list of tables. Bare text in the list stands for {shorthand = text}."""
        items = self.values.get(key, [])
        found = []
        for place, item in enumerate(items if isinstance(items, list) else [items], 1):
            values = {shorthand: item} if shorthand and isinstance(item, str) else item
            if not isinstance(values, dict):
                raise self.error(
                    f"{key}[{place}]", f"this must be a table; begin it with [[{key}]]"
                )
            prefix = f"{self.prefix}{key}[{place}]."
            found.append(Settings(values, keys, self.file, prefix, self.source))
        return found


def _line_of(key: str, text: str) -> int:
    """Return the line on which a key such as tables[2].columns[1] is set, or else that of the table
    which lacks it, or else 0.

    tomllib keeps no positions, so this finds the shortest start of the file that has the key.
    """
    steps = [int(k) - 1 if k else name for k, name in re.findall(r"\[(\d+)\]|([^.\[]+)", key)]
    lines = text.split("\n")

    def depth_by(line: int) -> int:
        for end in range(line, len(lines) + 1):  # A line may end inside a list or a long text.
            for closing in ("", "]", "]}", "]}]", '"""', "'''"):
                with suppress(ValueError):
                    return _depth(tomllib.loads("\n".join([*lines[:end], closing])), steps)
        return 0

    return bisect_left(range(len(lines) + 1), depth_by(len(lines)), key=depth_by)


def _depth(values: Any, steps: Sequence[str | int]) -> int:
    """Return how many of these keys and places can be followed, one inside another."""
    for depth, step in enumerate(steps):
        if isinstance(step, int) and not isinstance(values, list):
            values = [values]  # One item may stand for a list of one.
        try:
            values = values[step]
        except (LookupError, TypeError):
            return depth
    return len(steps)


def _hint(text: str, error: Exception) -> str:
    place = re.search(r"line (\d+)", str(error))
    line = text.split("\n")[int(place[1]) - 1] if place else ""
    if re.search("[“”‘’]", line):
        return ' Use straight quotation marks, "like these".'
    if "\\" in line:
        return " Put text that holds a backslash in single quotation marks."
    return ' Text, rates and ranges go in quotation marks, as in rates = "4%, 5%".'
