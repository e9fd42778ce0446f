"""The accuracy report on the site: a page for each chapter, and its downloads."""

from tablegen.render.data import json_bytes
from tablegen.render.printing import as_latex, as_pdf
from tablegen.render.templates import Templates
from tablegen.render.web import PageWriter
from tablegen.reports.accuracy import Report
from tablegen.site.book_folders import REPORT
from tablegen.site.pages import downloads


def report_files(templates: Templates) -> dict[str, bytes]:
    report = Report()
    document = report.document()
    latex, charts = as_latex(document, templates, REPORT)
    names = ["index.html", *(f"{section.slug}.html" for section in document.sections[1:])]
    chapters = list(zip(names, document.sections, strict=True))
    pages = {
        name: templates.render(
            "html/report.html",
            address=f"{REPORT}/{name}",
            document=document,
            chapters=chapters,
            place=place,
            downloads=downloads(REPORT, "pdf tex json"),
            html=PageWriter(document.style),
        ).encode()
        for place, name in enumerate(names)
    }
    return {
        **pages,
        f"{REPORT}.pdf": as_pdf(document, templates),
        f"{REPORT}.tex": latex.encode(),
        f"{REPORT}.json": json_bytes(report.data()),
        **charts,
    }
