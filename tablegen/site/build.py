"""The main job: books and the accuracy report, as a site with its downloads."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from tablegen.books.presets import PRESETS
from tablegen.books.source import BOOK_KEYS, Source, load_source
from tablegen.errors import TablegenError, quoted, warn
from tablegen.files.reading import keeping_inputs
from tablegen.files.settings import Settings
from tablegen.files.writing import write_whole
from tablegen.render.output import NOT_A_WORKBOOK, Output
from tablegen.render.templates import Templates, source_date
from tablegen.render.typst_engine import LACKS_A_FONT
from tablegen.site import parts, workers
from tablegen.site.book_folders import REPORT, by_folder, entry, origin
from tablegen.site.brand import Brand, read_brand
from tablegen.site.inputs import fingerprint, shared_inputs
from tablegen.site.publish import FRONT, MANIFEST, Folder, opened

if TYPE_CHECKING:
    from tablegen.books.book_file import Book

_REPORT_LINKS = ("index.html", "report.pdf", "report.tex", "report.json")


@keeping_inputs()
def build(
    names: Sequence[str | Path],
    output: Path,
    templates: Path | None,
    fragment: bool,
    overrides: Mapping[str, object],
    report: bool = True,
    live: bool = False,
    site_file: Path | None = None,
) -> list[Path]:
    """One file, if `output` ends as one does, or else a site. Returns what a reader would open."""
    one_file = Output.names_a_file(output)
    if one_file and len(set(names)) != 1:
        raise TablegenError(
            f"{output} can hold one book; name one, as in `tablegen build actuarial -o {output}`,"
            " or give -o a folder"
        )
    if overrides.get("title") is not None and len(set(names)) != 1:
        raise TablegenError("--title is for one book; name one, or give a site its title by --site")
    if one_file and site_file:
        raise TablegenError("--site is for a whole site; give -o a folder, or leave it out")
    if fragment and not one_file:
        raise TablegenError("--fragment is for one LaTeX file; add -o FILE.tex, or leave it out")
    if live and not one_file:
        raise TablegenError(NOT_A_WORKBOOK)
    sources = [load_source(name, overrides) for name in dict.fromkeys(names or list(PRESETS))]
    for source in sources:
        if source.settings.warning:
            warn(source.settings.warning)
    if one_file:
        from tablegen.books.one_file import book_chunks

        name = Output.format_for(None, output, fragment)
        as_asked = Output(name, output, fragment, templates, live=live)
        write_whole(output, book_chunks(sources[0], as_asked))
        return [output]
    site = _Site(templates, None if site_file is None else read_brand(site_file))
    is_only_branding = site_file and not names and all(x is None for x in overrides.values())
    with opened(output) as folder:
        if is_only_branding and folder.books:  # The presets would be a surprise among them.
            sources, report = [], False
        books = site.build(folder, sources, report)
    return [output / "index.html", *(output / name / f"{name}.pdf" for name in books)]


class _Site:
    """A site's parts are its books, the report and the front. Only those that differ are made."""

    def __init__(self, template_folder: Path | None, brand: Brand | None) -> None:
        """With no `brand`, the folder keeps the one that it has."""
        templates, date = Templates(template_folder), source_date()
        self.templates, self.brand = template_folder, brand
        self.shared = shared_inputs(templates)
        self.settings = {"date": date and date.isoformat(), "templates": templates.overridden}

    def build(self, folder: Folder, sources: Sequence[Source], report: bool) -> list[str]:
        """Build beside any books already there. Returns the folder of each book."""
        site = folder.path
        shelf = {k: book for k, book in folder.books.items() if (site / k / "index.html").exists()}
        listed = by_folder(sources, shelf, site)
        linked = report or all(f"{REPORT}/{name}" in folder.intact for name in _REPORT_LINKS)
        remembered = Brand.remembered(folder.site)
        brand = remembered if self.brand is None else self.brand
        design, on_pages = parts.Design(self.templates, brand), brand.on_pages()
        rebranded = on_pages != remembered.on_pages()
        others = {
            name: _from_the_manifest(folder, name)
            for name in sorted(shelf.keys() - listed)
            if rebranded or (not linked and _links_to_the_report(folder, name))
        }
        inputs: dict[str, str] = {}
        jobs: dict[str, workers.Job] = {}

        def is_wanted(part: str, *own: object) -> bool:
            inputs[part] = fingerprint(self.shared, on_pages, part, *own)
            return not folder.has(part, inputs[part])

        for name, source in (listed | others).items():
            if is_wanted(name, source.name, source.settings.values, linked) or name not in shelf:
                book = _checked(source)
                cells = sum(table.plan.cells for table in book.tables)
                jobs[name] = parts.book_job(name, source, cells, design, linked)
                if name in shelf and (old := shelf[name]["title"]) != book.title:
                    warn(f"{quoted(book.title)} replaces {quoted(old)}, of the same file name.")
                shelf[name] = entry(book) if name in listed else shelf[name]
            if name in listed:
                shelf[name] |= {"origin": origin(source, site)}
        shelf = dict(sorted(shelf.items()))
        if (report or (linked and rebranded)) and is_wanted(REPORT):
            jobs[REPORT] = parts.report_job(design)
        # The sitemap is one of the front's files, and lists the pages of every other part.
        if is_wanted(FRONT, shelf, linked, brand) or (jobs and brand.url):
            jobs[FRONT] = parts.front_job(shelf, design, linked)

        made = dict(zip(jobs, workers.run(list(jobs.values())), strict=True))
        notes = {k: made[k].notes if k in made else folder.notes(k) for k in inputs}
        for note in dict.fromkeys(note for said in notes.values() for note in said):
            warn(note)
        files = {
            name if part == FRONT else f"{part}/{name}": content
            for part in made
            for name, content in made[part].files.items()
        }
        if FRONT in made and brand.url:
            kept = (name for name in folder.intact if name.partition("/")[0] not in made)
            files["sitemap.xml"] = brand.sitemap({*files, *kept})
        # A part that lacked a font is made again next time, since one may have been installed.
        records = {
            part: (inputs[part], list(dict.fromkeys(notes[part])))
            for part in made
            if not any(note.startswith(LACKS_A_FONT) for note in notes[part])
        }
        owner = {"site": {key: x for key, x in asdict(brand).items() if x}} if brand else {}
        folder.publish(files, shelf, self.settings | owner, records)
        return list(listed)


def _checked(source: Source) -> "Book":
    from tablegen.books.book_file import checked_book

    with workers.kept_notes():  # The book's job will give them.
        return checked_book(source)


def _links_to_the_report(folder: Folder, name: str) -> bool:
    page = f"{name}/index.html"
    return page in folder.intact and f'"../{REPORT}/'.encode() in (folder.path / page).read_bytes()


def _from_the_manifest(folder: Folder, name: str) -> Source:
    """A book that was not named, and must be made again to match the rest."""
    path, book = folder.path / MANIFEST, folder.books[name]
    values = book.get("settings", {})
    settings = Settings(values, f"format {BOOK_KEYS}", str(path), f"books.{name}.")
    return Source(book.get("name", name), path, values, settings)
