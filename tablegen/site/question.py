"""The question that `build` answers: which books, with what in place of their own settings, where."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from tablegen import limits
from tablegen.books.presets import PRESETS
from tablegen.books.source import BookSource, load_source
from tablegen.errors import TablegenError, warn
from tablegen.files.arguments import path_argument, texts_argument
from tablegen.files.writing import write_whole
from tablegen.question import Question
from tablegen.render.output import NOT_A_WORKBOOK, Output
from tablegen.site.brand import site_settings
from tablegen.site.build import SiteBuild, checked_quietly
from tablegen.site.publish import opened

_AS_GIVEN = ("title", "paper", "language", "formulas", "places", "term_label")


@dataclass(frozen=True, kw_only=True, eq=False)
class BuildQuestion(Question[list[Path]]):
    """The arguments of `tablegen.build`. The answer is the files that a reader would open."""

    books: Sequence[Any]
    output: Any
    site: Any
    templates: Any
    fragment: bool
    live: bool
    report: bool = True
    title: str | None
    paper: str | None
    language: str | None
    formulas: bool | None
    rates: Any
    terms: Any
    places: int | None
    note: str | Sequence[str]
    term_label: str | None

    @cached_property
    def _path(self) -> Path:
        return path_argument("output", self.output)

    @cached_property
    def _names(self) -> list[str | Path]:
        names = (x if isinstance(x, str) else path_argument("a book", x) for x in self.books)
        return list(dict.fromkeys(names))

    @cached_property
    def _overrides(self) -> dict[str, object]:
        """What replaces the books' own keys, written as a book file would have it."""
        given: dict[str, object] = {key: getattr(self, key) for key in _AS_GIVEN}
        for key, values in (("rates", self.rates), ("terms", self.terms)):
            if values is not None:
                from tablegen.formula.evaluate import as_texts

                given[key] = ", ".join(as_texts(values))
        notes = [limits.one_line("note", x) for x in texts_argument("note", self.note)]
        return {key: x for key, x in (given | {"note": notes or None}).items() if x is not None}

    @cached_property
    def _sources(self) -> list[BookSource]:
        return [load_source(name, self._overrides) for name in self._names or PRESETS]

    def _refusals(self) -> dict[str, object]:
        """Return each message, with whether the options deserve it."""
        path, is_one_book = self._path, len(self._names) == 1
        if Output.names_a_file(path):
            one_book = f"name one, as in `tablegen build actuarial -o {path}`, or give -o a folder"
            return {
                f"{path} can hold one book; {one_book}": not is_one_book,
                "--site is for a whole site; give -o a folder, or leave it out": self.site,
            }
        return {
            "--title is for one book; name one, or give a site its title by --site": (
                self.title is not None and not is_one_book
            ),
            "--fragment is for one file; add -o FILE.tex or FILE.html, or leave it out": (
                self.fragment
            ),
            NOT_A_WORKBOOK: self.live,
        }

    def answer(self) -> list[Path]:
        if not isinstance(self.formulas, bool | None):
            raise TablegenError(f"formulas must be True or False, not {self.formulas!r}")
        for message, is_deserved in self._refusals().items():
            if is_deserved:
                raise TablegenError(message)
        templates = None if self.templates is None else path_argument("templates", self.templates)
        for warning in filter(None, (source.settings.warning for source in self._sources)):
            warn(warning)
        make = self._one_file if Output.names_a_file(self._path) else self._whole_site
        return make(templates)

    def _one_file(self, templates: Path | None) -> list[Path]:
        from tablegen.books.one_file import book_chunks

        name = Output.format_for(None, self._path, self.fragment)
        as_asked = Output(name, self._path, self.fragment, templates, live=self.live)
        write_whole(self._path, book_chunks(self._sources[0], as_asked))
        return [self._path]

    def _whole_site(self, templates: Path | None) -> list[Path]:
        owner = None if self.site is None else site_settings(path_argument("site", self.site))
        with opened(self._path) as folder:
            sources, report = self._sources, self.report
            if owner and not (self._names or self._overrides) and folder.books:
                sources, report = [], False  # The presets would be a surprise among its books.
            books = SiteBuild(folder, templates, owner, report).run(sources)
        return [self._path / "index.html", *(self._path / x / f"{x}.pdf" for x in books)]

    def unused(self) -> dict[str, str]:
        unused = {}
        if Output.names_a_file(self._path):
            unused["report"] = "one file never has the report"
        for key, axis in (("rates", "i"), ("terms", "n"), ("term_label", "n")):
            plans = (x.plan for source in self._sources for x in checked_quietly(source).tables)
            if key in self._overrides and not any(axis in plan.axes for plan in plans):
                unused[key] = f"no table has {axis}"
        return unused
