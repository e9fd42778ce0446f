"""A document on paper: LaTeX source, and PDF by way of Typst. The two share one layout."""

import re
import zlib
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import groupby
from typing import TypeVar

from tablegen.document import Chart, Document, Section, Text, block_kind, plain
from tablegen.errors import warn
from tablegen.files.names import slug
from tablegen.render import markup
from tablegen.render.charts import drawn
from tablegen.render.figures import is_figures
from tablegen.render.long_pdf import in_parts
from tablegen.render.measure import TypeSizes, text_ems
from tablegen.render.page_layout import (
    UNDER_A_CHAPTER,
    LaidSection,
    PageLayout,
    laid_out,
    laid_out_as_fragment,
)
from tablegen.render.shelves import SHELF_GAP
from tablegen.render.templates import Templates, source_date
from tablegen.render.translations import Words
from tablegen.render.typst_engine import compiled

AnySection = TypeVar("AnySection", Section, LaidSection)
_RUNNING_HEAD = 50  # Characters, on paper that is wide enough.
_MOST_LISTED = 10_000  # The contents are set in one part, at some 40 kB an entry.
_CONTENTS_COLUMN = 95.0  # The width of a rate with its page number.


def contents(sections: Iterable[AnySection]) -> list[tuple[str, list[AnySection]]]:
    return [(part, list(run)) for part, run in groupby(sections, lambda section: section.part)]


def _charts(document: Document) -> list[Chart]:
    return [block for block in document.blocks() if isinstance(block, Chart)]


def _values(layout: PageLayout, chart_names: list[str]) -> dict[str, object]:
    document, page = layout.document, layout.page
    most = min(_RUNNING_HEAD, int(page.width / 9.5))

    def shortened(text: Text | str) -> Text:
        spans = (text,) if isinstance(text, str) else text
        return tuple(
            x[: most - 1] + "…" if isinstance(x, str) and len(x) > most else x for x in spans
        )

    def running_title(section: LaidSection) -> Text:
        fits = text_ems(section.title, document.style) * 9.5 < page.width / 2
        return shortened(section.title if fits or section.rate else section.short)

    preface, preface_title = document.preface, (Words(document.style)("preface"),)
    if preface and preface[0].kind == "heading" and not layout.runs_on:  # It has its own title.
        preface, preface_title = preface[1:], (plain(preface[0].text),)
    return {
        "preface": preface,
        "preface_title": preface_title,
        "document": document,
        "page": page,
        "runs_on": layout.runs_on,
        "spread": layout.spread,
        "handout": layout.handout,
        "sizes": layout.handout.sizes if layout.handout else TypeSizes(),
        "words": Words(document.style),
        "contents": contents(layout.sections),
        "contents_columns": max(1, min(5, int(page.width / _CONTENTS_COLUMN))),
        "shelf_gap": SHELF_GAP,
        "kind": block_kind,
        "plain": plain,
        "is_figures": is_figures,
        "shortened": shortened,
        "running_title": running_title,
        "chart_name": lambda chart: chart_names[_charts(document).index(chart)],
    }


def as_latex(
    document: Document, templates: Templates, stem: str = "", fragment: bool = False
) -> tuple[str, dict[str, bytes]]:
    """Return the LaTeX source, and the chart files that go beside it, by name.

    `stem` names those files and a fragment's labels. Without one, no chart is drawn.
    """
    charts = _charts(document)
    safe = re.sub(r"[^A-Za-z0-9-]+", "-", stem)
    names = [f"{safe}-chart-{k + 1}.pdf" if stem else "" for k in range(len(charts))]
    label = re.sub(r"[^\w.:+-]+", "-", stem, flags=re.ASCII).strip("-")
    label = label or slug(document.title * document.shows_title, "table")
    layout = laid_out_as_fragment(document, label) if fragment else laid_out(document)
    source = templates.render(
        "latex/fragment.tex" if fragment else "latex/document.tex",
        fragment=fragment,
        under_a_chapter=UNDER_A_CHAPTER,
        tex=markup.LatexText(document.style),
        label_for=lambda text: zlib.crc32(plain(text).encode(errors="replace")),
        **_values(layout, names),
    )
    return source, {name: drawn(x, "pdf") for name, x in zip(names, charts, strict=True) if name}


def as_pdf(document: Document, templates: Templates) -> bytes:
    if document.contents and len(document.sections) > _MOST_LISTED:
        warn(f"A PDF of over {_MOST_LISTED:,} tables has no contents; its bookmarks list them.")
        document = replace(document, contents=False)
    charts = {f"chart-{k}.svg": drawn(x, "svg") for k, x in enumerate(_charts(document), 1)}
    layout, date = laid_out(document), source_date()
    values = _values(layout, list(charts))
    cure = "check your templates" if templates.overridden else "try another format"

    def part(sections: list[LaidSection], first_page: int, pages: Mapping[str, int]) -> bytes:
        source = templates.render(
            "typst/document.typ",
            typ=markup.TypstText(document.style),
            date=date,
            body=contents(sections),
            first_page=first_page,
            pages=pages,
            **values,
        )
        return compiled(source, charts, date, cure)

    return in_parts(layout, part)
