"""Errata as a document: the verdict, the lists, and the table with its wrong digits marked."""

import re
from collections.abc import Iterable, Iterator, Sequence

from tablegen.arithmetic.exact import decimal_text
from tablegen.document import (
    Block,
    Column,
    Document,
    Heading,
    Marked,
    Paragraph,
    Row,
    Section,
    Span,
    Strong,
    Table,
    Text,
    math,
    number_column,
    stub_column,
    text_column,
    text_table,
)
from tablegen.errata import wording
from tablegen.errata.causes import wrong_positions
from tablegen.errata.findings import (
    SCHEDULE,
    CheckReport,
    Conclusion,
    Finding,
    Severity,
    by_formula,
)
from tablegen.errata.marking import Mark
from tablegen.errata.wording import cause_in_words, counted
from tablegen.formula.evaluate import dimensions, label
from tablegen.interest import FUNCTIONS
from tablegen.sheets.accounting import in_runs
from tablegen.sheets.sheet import Place

_CellKey = tuple[str, int, int, int]  # The start of a Place.
_BRIEF_ROWS = 20
_LISTED_ROWS = 2000
_SHOWN_CELLS = 5000  # Past this, only the rows near a finding are shown.
_CELL_CHARACTERS = 60


def _short(text: str) -> str:
    return text if len(text) <= _CELL_CHARACTERS else "…" + text[1 - _CELL_CHARACTERS :]


def _where(place: Place) -> Text:
    if place.page:
        return (f"page\u00a0{place.page}, line\u00a0{place.row}, column\u00a0{place.column}",)
    if not place.sheet:
        return (f"row\u00a0{place.row}, column\u00a0{place.column}",)
    return (f"{place.sheet}, {place.address}",)


def _correct(finding: Finding) -> str:
    """Return a finding's right value as its cell would show it, so as a percentage if that is one."""
    correct = finding.correct or "none"
    if "%" in finding.place.text and re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", correct):
        whole, _, fraction = correct.partition(".")
        return decimal_text(int(whole + fraction), len(fraction) - 2) + "%"
    return correct


def _named(formula: str, is_a_loan: bool = False) -> Span:
    return math(formula) if formula != SCHEDULE else "loan schedule" if is_a_loan else "schedule"


def _grid(conclusion: Conclusion) -> Text:
    parts = []
    for axis in (x for x in dimensions(conclusion.values) if conclusion.values.get(x)):
        ends = dict.fromkeys(label(axis, end(conclusion.values[axis])) for end in (min, max))
        parts.append(f"{axis}\u00a0=\u00a0{' to '.join(ends)}")
    return (
        "; ".join(
            filter(None, [", ".join(parts), *map(wording.remark_in_words, conclusion.remarks)])
        ),
    )


def _strength(conclusion: Conclusion) -> Text:
    evidence = conclusion.evidence
    figures = f"{max(int(evidence.explained), 0):,} digits, {evidence.needed:.0f} needed"
    return (figures if evidence.is_enough else f"on your word: {figures}",)


def _advice(finding: Finding) -> str:
    if finding.mislabel:
        return f"The table is likely {cause_in_words(finding)}"
    return f"Should be {_correct(finding)}; likely cause: {cause_in_words(finding)}"


def marks(report: CheckReport) -> Iterator[Mark]:
    """Yield a mark for each wrong, unreadable or unchecked cell in a report, to be drawn on the
    PDF's own pages."""
    yield from (Mark(x.place, x.severity.value, _advice(x)) for x in report.verdicts.findings)
    yield from (Mark(x, "unchecked", "Could not be read") for x in report.verdicts.unreadable)
    for (first, count), reason in report.verdicts.unchecked:
        yield Mark(
            first,
            "unchecked",
            f"Unchecked, {counted(count, 'cell')} from here: {wording.REASONS[reason]}",
        )


def errata_document(report: CheckReport, whole: bool) -> Document:
    """Make the document of a report. If `whole`, its lists are long and the marked table follows
    them."""
    marked = {
        x.place[:4]: Marked(
            _short(x.place.text),
            wrong_positions(_short(x.place.text), _short(_correct(x)), x.mark),
            x.severity.value,
            _advice(x),
        )
        for x in report.verdicts.findings
        if not x.mislabel
    }
    lists = tuple(_lists(report, marked, _LISTED_ROWS if whole else _BRIEF_ROWS))
    sections = [Section("errata", (), lists)]
    if whole:
        sections.append(Section("table", ("The table as printed",), tuple(_tables(report, marked))))
    return Document(f"Errata of {report.name}", tuple(sections), "article")


def _listed(title: str, heads: Sequence[Column], rows: Sequence[Row], most: int) -> Iterator[Block]:
    if rows:
        more = len(rows) - most
        rest = [f"And {more:,} more; --format json lists them all."] if more > 0 else []
        yield Heading((title,))
        yield text_table(heads, list(rows[:most]), notes=rest)


def _lists(report: CheckReport, marked: dict[_CellKey, Marked], most: int) -> Iterator[Block]:
    """Yield the verdict, the notes and each list of cells, with no more than `most` rows to a list."""
    yield Paragraph((Strong(wording.verdict(report)),))
    yield from (Paragraph((note,)) for note in wording.notes(report)[:most])
    if report.scanned_pages:
        pages = ", ".join(map(str, report.scanned_pages))
        yield Paragraph((f"These pages are pictures with no text, and were not read: {pages}.",))
    yield from _read_as(report.verdicts.conclusions)
    yield from _findings(report.verdicts.findings, marked, most)
    yield from _without_a_verdict(report, most)


def _read_as(conclusions: Sequence[Conclusion]) -> Iterator[Block]:
    rows: list[Row] = [
        (
            (
                _named(x.formula, is_a_loan="n" in x.values),
                *([f": {FUNCTIONS[x.formula].meaning}"] if x.formula in FUNCTIONS else []),
            ),
            _grid(x),
            (" to ".join(dict.fromkeys(str(end(x.places)) for end in (min, max))),),
            str(x.cells),
            _strength(x),
        )
        for x in by_formula(conclusions)
    ]
    heads = [stub_column("Formula"), text_column("Over"), text_column("Places")]
    heads += [number_column("Cells"), text_column("Evidence")]
    return _listed("Read as", heads, rows, _LISTED_ROWS)


def _findings(
    findings: Sequence[Finding], marked: dict[_CellKey, Marked], most: int
) -> Iterator[Block]:
    for x in (x for x in findings if x.mislabel):
        yield Paragraph(
            ("Error: from ", *_where(x.place), f", the table is likely {cause_in_words(x)}.")
        )
    heads = [stub_column("Where"), text_column("Cell"), number_column("Printed")]
    heads += [number_column("Should be"), text_column("Likely cause")]
    for severity, title, count in (
        (Severity.ERROR, "Errors", max(most, 200)),
        (Severity.LAST_DIGIT, "Last-digit differences", most),
    ):
        rows: list[Row] = [
            (
                _where(x.place),
                (
                    _named(x.formula),
                    *(f", {axis}\u00a0=\u00a0{label(axis, key)}" for axis, key in x.where.items()),
                ),
                (marked[x.place[:4]],),
                (Marked(_short(_correct(x))),),
                (cause_in_words(x),),
            )
            for x in findings
            if x.severity == severity and not x.mislabel
        ]
        yield from _listed(title, heads, rows, count)


def _without_a_verdict(report: CheckReport, most: int) -> Iterator[Block]:
    """Yield the lists of cells that are errors, unreadable, unchecked, blank, left out or unused."""
    verdicts = report.verdicts

    def singly(title: str, places: Iterable[Place]) -> Iterator[Block]:
        rows: list[Row] = [(_where(x), (_short(x.text),)) for x in places]
        return _listed(title, [stub_column("Where"), text_column("Printed")], rows, most)

    def in_groups(
        title: str, head: str, groups: Iterable[tuple[Place, int]], limit: int = most
    ) -> Iterator[Block]:
        rows: list[Row] = [
            (_where(x), (_short(" ".join(x.text.split())),), str(k)) for x, k in groups
        ]
        return _listed(
            title, [stub_column("From"), text_column(head), number_column("Cells")], rows, limit
        )

    errors = in_runs(x for x in verdicts.unreadable if x in report.errors)
    title = "Cells that hold a spreadsheet's error"
    yield from in_groups(title, "Error", ((x[0], len(x)) for (x,) in errors))
    others = (x for x in verdicts.unreadable if x not in report.errors)
    yield from singly("Cells that could not be read", others)
    for reason in dict.fromkeys(x.reason for x in verdicts.unchecked):
        cells = (x.cells for x in verdicts.unchecked if x.reason == reason)
        yield from in_groups(f"Unchecked, since {wording.REASONS[reason]}", "Head", cells)
    yield from in_groups("Blank cells", "Head", verdicts.blank)
    title = f"Left out: {counted(len(report.skipped), 'cell')} whose row gives no term or rate"
    yield from singly(title, report.skipped)
    title = "Not checked: figures in titles, notes, dates and hidden cells"
    yield from in_groups(
        title, "Printed", ((x[0], len(x)) for (x,) in in_runs(report.unused)), most // 2
    )


def _tables(report: CheckReport, marked: dict[_CellKey, Marked]) -> Iterator[Block]:
    yield Paragraph(("Wrong digits are underlined. Errors stand out more than last digits do.",))
    large = sum(len(table.rows) * table.width for table in report.verdicts.tables) > _SHOWN_CELLS
    if large:
        yield Paragraph(("The file is long, so only the rows near a finding are shown.",))
    wrong_rows = {key[:3] for key in list(marked)[:_LISTED_ROWS]}
    for table in report.verdicts.tables:
        lines = [
            x
            for x in table.rows
            if not large
            or any((table.sheet.name, x.page, x.number + k) in wrong_rows for k in range(-2, 3))
        ]
        used = [k for k in range(table.width) if any(line.at(k) for line in lines)]
        columns = tuple(
            Column(
                (_short(" ".join(x.at(k) for x in table.heads).strip()),),
                "number" if place else "key",
            )
            for place, k in enumerate(used)
        )
        rows = tuple(
            tuple(
                (marked.get((table.sheet.name, x.page, x.number, k + 1), Marked(_short(x.at(k)))),)
                for k in used
            )
            for x in lines
        )
        if rows:
            page = f"Page {lines[0].page}" if lines[0].page else ""
            span = f"Rows {lines[0].number} to {lines[-1].number}"
            caption = ", ".join(filter(None, (table.sheet.name, page, span)))
            yield Table(columns, rows, (caption,), grouped=True)
