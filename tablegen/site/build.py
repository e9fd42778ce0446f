"""The main job: books and the accuracy report, as a site with its downloads."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from tablegen.books.source import BOOK_KEYS, BookSource
from tablegen.errors import quoted, suggestion, warn
from tablegen.files.settings import Settings
from tablegen.render.templates import Templates, source_date
from tablegen.render.typst_engine import LACKS_A_FONT
from tablegen.site import parts, workers
from tablegen.site.book_folders import REPORT, by_folder, entry, origin
from tablegen.site.brand import Brand, read_brand
from tablegen.site.inputs import fingerprint, shared_inputs
from tablegen.site.publish import FRONT, MANIFEST, Folder

if TYPE_CHECKING:
    from tablegen.books.book_file import Book

_REPORT_LINKS = ("index.html", "report.pdf", "report.tex", "report.json")


class SiteBuild:
    """One build in a folder. A site's parts are its books, the report and the front, and only
    those whose inputs have changed are made."""

    def __init__(
        self, folder: Folder, template_folder: Path | None, owner: Settings | None, report: bool
    ) -> None:
        """With no site file as `owner`, the folder keeps the settings that it has."""
        self.folder, self.owner, self.report = folder, owner, report
        self.templates = Templates(template_folder)
        self.shared = shared_inputs(self.templates)
        remembered = Brand.remembered(folder.site)
        self.brand = read_brand(owner) if owner else remembered
        self.is_rebranded = self.brand.on_pages() != remembered.on_pages()
        self.design = parts.Design(template_folder, self.brand)
        self.has_report = report or all(f"{REPORT}/{x}" in folder.intact for x in _REPORT_LINKS)
        self.books = {
            name: book
            for name, book in folder.books.items()
            if (folder.path / name / "index.html").exists()
        }
        self.inputs: dict[str, str] = {}  # What each part that was considered is made from.
        self.jobs: dict[str, workers.Job] = {}

    def run(self, sources: Sequence[BookSource]) -> list[str]:
        """Build these books beside any that are already there, and return the folder of each."""
        named = by_folder(sources, self.books, self.folder.path)
        outdated = self._outdated(named)
        for name, source in named.items():
            self._add_book(name, source)
        for name, source in outdated.items():
            self._plan_book(name, source)
        self.books = dict(sorted(self.books.items()))
        self._check_default_book()
        self._plan_report_and_front()
        self._publish(dict(zip(self.jobs, workers.run(list(self.jobs.values())), strict=True)))
        return list(named)

    def _outdated(self, named: Mapping[str, BookSource]) -> dict[str, BookSource]:
        """Return the books that were not named, and must be made again to match the rest."""
        return {
            name: _from_the_manifest(self.folder, name)
            for name in sorted(self.books.keys() - named)
            if self.is_rebranded
            or (not self.has_report and _links_to_the_report(self.folder, name))
        }

    def _is_wanted(self, part: str, *own: object) -> bool:
        """Record what a part is made from, and say whether the folder lacks it as so made."""
        self.inputs[part] = fingerprint(self.shared, self.brand.on_pages(), part, *own)
        return not self.folder.has(part, self.inputs[part])

    def _plan_book(self, name: str, source: BookSource) -> "Book | None":
        """Add the job that makes a book, and return the book, unless it is there already."""
        is_wanted = self._is_wanted(name, source.name, source.settings.values, self.has_report)
        if not is_wanted and name in self.books:
            return None
        book = checked_quietly(source)
        cells = sum(table.plan.cells for table in book.tables)
        self.jobs[name] = parts.book_job(name, source, cells, self.design, self.has_report)
        return book

    def _add_book(self, name: str, source: BookSource) -> None:
        if book := self._plan_book(name, source):
            if name in self.books and (old := self.books[name]["title"]) != book.title:
                warn(f"{quoted(book.title)} replaces {quoted(old)}, of the same file name.")
            self.books[name] = entry(book)
        self.books[name] |= {"origin": origin(source, self.folder.path)}

    def _check_default_book(self) -> None:
        """Refuse a default_book that is not in the site. One that is only remembered gets a note."""
        name = self.brand.default_book
        if name and not self.brand.default_folder(self.books):
            problem = f"{quoted(name)} is not a book of this site."
            if self.owner:
                raise self.owner.error("default_book", f"{problem} {suggestion(name, self.books)}")
            warn(f"default_book is not used: {problem}")

    def _plan_report_and_front(self) -> None:
        if (self.report or (self.has_report and self.is_rebranded)) and self._is_wanted(REPORT):
            self.jobs[REPORT] = parts.report_job(self.design)
        is_zipped = (
            self.report or REPORT in self.jobs or f"{REPORT}/{REPORT}.zip" in self.folder.intact
        )
        is_wanted = self._is_wanted(FRONT, self.books, self.has_report, is_zipped, self.brand)
        # The sitemap is one of the front's files, and lists the pages of every other part.
        if is_wanted or (self.jobs and self.brand.url):
            self.jobs[FRONT] = parts.front_job(self.books, self.design, self.has_report, is_zipped)

    def _files(self, made: Mapping[str, workers.Made]) -> dict[str, bytes]:
        files = {
            name if part == FRONT else f"{part}/{name}": content
            for part in made
            for name, content in made[part].files.items()
        }
        if FRONT in made and self.brand.url:
            kept = (x for x in self.folder.intact if (x.rpartition("/")[0] or FRONT) not in made)
            files["sitemap.xml"] = self.brand.sitemap({*files, *kept})
        return files

    def _publish(self, made: Mapping[str, workers.Made]) -> None:
        """Give the notes of every part, whether it was made or skipped, and write what was made."""
        notes = {k: made[k].notes if k in made else self.folder.notes(k) for k in self.inputs}
        for note in dict.fromkeys(note for said in notes.values() for note in said):
            warn(note)
        # A part that lacked a font is made again next time, since one may have been installed.
        records = {
            part: (self.inputs[part], list(dict.fromkeys(notes[part])))
            for part in made
            if not any(note.startswith(LACKS_A_FONT) for note in notes[part])
        }
        self.folder.publish(self._files(made), self.books, self._settings(), records)

    def _settings(self) -> dict[str, object]:
        """Return what the manifest keeps of the whole site."""
        date = source_date()
        owner = {key: value for key, value in asdict(self.brand).items() if value}
        settings = {"date": date and date.isoformat(), "templates": self.templates.overridden}
        return {**settings, **({"site": owner} if owner else {})}


def checked_quietly(source: BookSource) -> "Book":
    from tablegen.books.book_file import checked_book

    with workers.kept_notes():  # The book's job will give them.
        return checked_book(source)


def _links_to_the_report(folder: Folder, name: str) -> bool:
    page = f"{name}/index.html"
    return page in folder.intact and f'"../{REPORT}/'.encode() in (folder.path / page).read_bytes()


def _from_the_manifest(folder: Folder, name: str) -> BookSource:
    """Return a book as its manifest entry has it."""
    path, book = folder.path / MANIFEST, folder.books[name]
    values = book.get("settings", {})
    settings = Settings(values, f"format {BOOK_KEYS}", str(path), f"books.{name}.")
    return BookSource(book.get("name", name), path, values, settings)
