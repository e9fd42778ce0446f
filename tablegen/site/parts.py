"""The parts of a site, as jobs. Each job imports what it needs in the process that runs it."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import NamedTuple

from tablegen.books.source import BookSource
from tablegen.render.templates import Templates
from tablegen.site.book_folders import BookEntry
from tablegen.site.brand import Brand
from tablegen.site.workers import Job

_CELLS_A_SECOND = 3_500  # Three quarters of the time goes on the PDF.


class Design(NamedTuple):
    """How the site looks: a user's folder of templates, and the owner's settings."""

    templates: Path | None
    brand: Brand


def book_job(name: str, source: BookSource, cells: int, design: Design, report: bool) -> Job:
    make = partial(_book_files, name, source, design, report)
    return Job(f"the book '{name}'", 0.1 + cells / _CELLS_A_SECOND, make)


def report_job(design: Design) -> Job:
    return Job("the report", 8, partial(_report_files, design))


def front_job(shelf: Mapping[str, BookEntry], design: Design, report: bool, zipped: bool) -> Job:
    return Job("the front page", 0.5, partial(_front_files, shelf, design, report, zipped))


def _book_files(name: str, source: BookSource, design: Design, report: bool) -> dict[str, bytes]:
    from tablegen.books.book_file import checked_book
    from tablegen.books.compose import compute
    from tablegen.render.printing import as_latex, as_pdf
    from tablegen.render.workbook import as_xlsx
    from tablegen.site.pages import book_pages
    from tablegen.tables.data import csv_chunks, long_rectangle

    templates = Templates(*design)
    document, grids, _ = computed = compute(checked_book(source))
    return {
        **dict(book_pages(name, computed, templates, report=report)),
        f"{name}.pdf": as_pdf(document, templates),
        f"{name}.tex": as_latex(document, templates)[0].encode(),
        f"{name}.csv": b"".join(csv_chunks(long_rectangle(grids))),
        f"{name}.xlsx": as_xlsx(document),
    }


def _report_files(design: Design) -> dict[str, bytes]:
    from tablegen.site.report import report_files

    return report_files(Templates(*design))


def _front_files(
    shelf: Mapping[str, BookEntry], design: Design, report: bool, zipped: bool
) -> dict[str, bytes]:
    from tablegen.site.pages import front_files

    return front_files(shelf, Templates(*design), report, design.brand, zipped)
