"""The pages of the static site. Every address in them is relative."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from tablegen.books.compose import Computed
from tablegen.document import Passage, Style
from tablegen.errors import without_notes
from tablegen.render.commonmark import passages
from tablegen.render.font import math_font
from tablegen.render.printing import contents
from tablegen.render.templates import Templates
from tablegen.render.translations import Words
from tablegen.render.web import PageWriter, inline, style_sheet
from tablegen.site.brand import NOT_FOUND, Brand, OwnPage
from tablegen.site.colour import colour_rules
from tablegen.site.lookup import book_script, box_script, group_names, key_to

_DOWNLOADS = {"pdf": "PDF", "tex": "LaTeX", "csv": "CSV", "xlsx": "XLSX", "json": "JSON"}
_DOWNLOADS["zip"] = "LaTeX"  # With its charts.


def downloads(slug: str, endings: str) -> list[tuple[str, str]]:
    return [(f"{slug}.{ending}", _DOWNLOADS[ending]) for ending in endings.split()]


def book_downloads(slug: str) -> list[tuple[str, str]]:
    return downloads(slug, "pdf tex csv xlsx")


def _front_style(books: Mapping[str, Mapping[str, Any]]) -> Style:
    """Return the front page's language and words: those of its books, if they have one language."""
    languages = {book.get("language", "en") for book in books.values()}
    if len(languages) != 1:
        return Style()
    own = [book.get("words", {}).items() for book in books.values()]
    # The look-up box serves every book, so one book's words for it, such as "Years", will not do.
    words = tuple(
        pair
        for pairs in own
        for pair in pairs
        if not pair[0].startswith(("term", "table", "lookup.")) or all(pair in x for x in own)
    )
    return Style(language=languages.pop(), words=words)


def _under_its_title(page: OwnPage) -> list[Passage]:
    """Return a page's text with its first heading as its title, or with its title put first."""
    with without_notes():  # They were given when the site file was read.
        text = list(passages(page.text))
    first = next((k for k, x in enumerate(text) if x.kind == "heading"), None)
    if first is None:
        return [Passage("heading", (page.title,), number=1), *text]
    text[first] = replace(text[first], number=1)
    return text


def front_files(
    books: Mapping[str, Mapping[str, Any]],
    templates: Templates,
    report: bool,
    brand: Brand,
    zipped: bool = True,
) -> dict[str, bytes]:
    """Return the front page, the owner's pages, and the files that all pages share.

    `zipped` says whether the report's folder has its LaTeX and charts in one archive.
    """
    style = _front_style(books)
    front = templates.render(
        "html/front.html",
        address="index.html",
        books=books,
        default_book=brand.default_folder(books),
        report=report,
        downloads=book_downloads,
        report_downloads=downloads("report", f"pdf {'zip' if zipped else 'tex'} json"),
        html=PageWriter(style),
    )
    own_rules = (colour_rules(brand.colour) if brand.colour else "") + brand.stylesheet
    files = {
        "index.html": front.encode(),
        "site.css": (style_sheet(templates, "math.woff") + own_rules).encode(),
        "site.js": (templates.text("html/tables.js") + box_script(templates)).encode(),
        "math.woff": math_font(),
    }
    for page in brand.pages:
        files[page.name] = templates.render(
            "html/own_page.html",
            address=page.name,
            title=page.title,
            passages=_under_its_title(page),
            html=PageWriter(style),
        ).encode()
    if brand:
        files[NOT_FOUND] = templates.render(
            "html/not_found.html",
            address=NOT_FOUND,
            html=PageWriter(style),
            style=inline(templates.text("html/page.css") + own_rules),
        ).encode()
    return files | brand.logo_files()


def book_pages(
    slug: str, book: Computed, templates: Templates, report: bool
) -> Iterator[tuple[str, bytes]]:
    document = book.document
    names, words = group_names(book), Words(document.style)
    groups = list(dict.fromkeys(names.values()))
    shared = {"document": document, "downloads": book_downloads(slug), "groups": groups}
    yield "lookup.js", book_script(book).encode()
    page = templates.render(
        "html/book.html",
        address=f"{slug}/index.html",
        report=report,
        contents=contents(document.sections),
        html=PageWriter(document.style),
        **shared,
    )
    yield "index.html", page.encode()
    around = [None, *document.sections, None]
    for previous, section, following in zip(around, document.sections, around[2:], strict=False):
        page = templates.render(
            "html/section.html",
            address=f"{slug}/{section.slug}.html",
            section=section,
            group=names.get(section.slug, ""),
            key=key_to(book.parts[section.slug], words) if section.slug in book.parts else (),
            previous=previous,
            following=following,
            html=PageWriter(document.style),
            **shared,
        )
        yield f"{section.slug}.html", page.encode()
