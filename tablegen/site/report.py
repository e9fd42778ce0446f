"""The accuracy report on the site: a page for each chapter, and its downloads."""

import io
import zipfile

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
            downloads=downloads(REPORT, "pdf zip json"),
            html=PageWriter(document.style),
        ).encode()
        for place, name in enumerate(names)
    }
    return {
        **pages,
        f"{REPORT}.pdf": as_pdf(document, templates),
        f"{REPORT}.tex": latex.encode(),
        f"{REPORT}.json": json_bytes(report.data()),
        f"{REPORT}.zip": _zipped({f"{REPORT}.tex": latex.encode(), **charts}),
        **charts,
    }


def _zipped(files: dict[str, bytes]) -> bytes:
    """Return an archive with no date in it but the format's earliest, so that builds repeat."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in files.items():
            member = zipfile.ZipInfo(name)
            member.create_system, member.external_attr = 3, 0o644 << 16  # Readable, as on Unix.
            archive.writestr(member, content, zipfile.ZIP_DEFLATED)
    return file.getvalue()
