"""A book's fixed phrases in its language. Each language is a file in languages/."""

import re
from collections.abc import Collection, Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from tablegen.arithmetic.rounding import Rounding
from tablegen.document import Span, Style, Text, plain, printable
from tablegen.errors import TablegenError, quoted, suggestion
from tablegen.interest import FUNCTIONS

_FOLDER = Path(__file__).parent / "languages"
LANGUAGES = sorted(path.stem for path in _FOLDER.glob("*.toml"))
_GAP = re.compile(r"\{(\w+)\}")  # Where a phrase takes a number, a formula or another phrase.
_TAG = re.compile(r"([a-z]{2,3})(?:[-_]([a-z]{2}))?", re.IGNORECASE)
_LONGEST = 600


@cache
def language_file(language: str) -> dict[str, Any]:
    """de-CH has the file of de, and a language that has no file has that of English."""
    import tomllib

    base = language.partition("-")[0]
    return tomllib.loads(
        (_FOLDER / f"{base if base in LANGUAGES else 'en'}.toml").read_text("utf-8")
    )


def _flattened(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def _phrases(language: str) -> dict[str, str]:
    """English stands in for any phrase that the language lacks."""
    phrases = {f"meanings.{name}": function.meaning for name, function in FUNCTIONS.items()}
    for name in ("en", language):
        phrases.update(_flattened(language_file(name)["words"]))
    return phrases


class Words:
    def __init__(self, style: Style) -> None:
        self.language = style.language
        self.own = {key: printable(phrase) for key, phrase in style.words}
        self.phrases = _phrases(style.language) | self.own

    def __call__(self, key: str, **fillings: str) -> str:
        return plain(self.text(key, **fillings))

    def text(self, key: str, **fillings: Span) -> Text:
        pieces = _GAP.split(self.phrases[key])
        return tuple(fillings[x] if k % 2 else x for k, x in enumerate(pieces) if x)

    def group(self, name: str) -> dict[str, str]:
        """The phrases of one table, such as `lookup`, with their gaps unfilled."""
        keys = (key for key in self.phrases if key.startswith(f"{name}."))
        return {key.partition(".")[2]: self.phrases[key] for key in keys}

    def rule(self, rule: str) -> str:
        return self("rounded", rule=self(f"rules.{rule}"))

    def rounding(self, roundings: Collection[Rounding]) -> str:
        """The rule, with the places too if they are the same throughout."""
        first, *others = roundings
        if others:
            return self.rule(first.rule)
        unit = ("digit" if first.significant else "place") + "s" * (first.count != 1)
        extent = self(unit, count=str(first.count))
        return self("rounded_to", extent=extent, rule=self(f"rules.{first.rule}"))


def read_language(text: str, has_words: bool = False) -> str:
    """A tag such as de or es-MX. One that has no file needs the user's own words."""
    tag = _TAG.fullmatch(str(text).strip())
    if not tag or not (has_words or tag[1].lower() in LANGUAGES):
        raise TablegenError(
            f"{quoted(text)} is not a built-in language. Choose from: {', '.join(LANGUAGES)};"
            " for another, give its code and its [words] in a book file."
        )
    return tag[1].lower() + (f"-{tag[2].upper()}" if tag[2] else "")


def read_words(table: object, variables: Collection[str] = ()) -> tuple[tuple[str, str], ...]:
    """A user's phrases, each under its key or under the English phrase that it replaces."""
    if not isinstance(table, Mapping):
        raise TablegenError('this must be a table: [words], and then contents = "Index", say')
    english = _phrases("en") | {f"meanings.{name}": name for name in variables}
    keys = {phrase: key for key, phrase in reversed(english.items())}
    found = {}
    for given, phrase in _flattened(table):
        key = given if given in english else keys.get(given)
        if key is None:
            hint = suggestion(given, english).replace(
                "`tablegen list` shows the names.", f"{_FOLDER / 'en.toml'} lists them."
            )
            raise TablegenError(f"{quoted(given)} is not a fixed phrase. {hint}")
        if not isinstance(phrase, str) or not 0 < len(phrase.strip()) <= _LONGEST:
            raise TablegenError(
                f"{given} must be text in quotation marks, of 1 to {_LONGEST} characters"
            )
        for gap in sorted(set(_GAP.findall(phrase)) - set(_GAP.findall(english[key]))):
            raise TablegenError(
                f'{given} has no {{{gap}}} to fill; in English it is "{english[key]}"'
            )
        found[key] = phrase.strip()
    return tuple(found.items())


def usual_mark(language: str, grouping: str) -> str:
    """The language's decimal mark, unless the user has taken that sign for thousands."""
    mark = str(language_file(language)["decimal_mark"])
    return "." if mark == grouping else mark
