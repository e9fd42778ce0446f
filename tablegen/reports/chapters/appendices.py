"""The other families of approximations, and the texts' worked figures."""

from collections.abc import Iterable, Iterator, Sequence

from tablegen.auditing.audit_pages import introduction
from tablegen.auditing.grid_extremes import figure
from tablegen.auditing.ranking import Ranking
from tablegen.auditing.wording import describe_grid
from tablegen.document import (
    Block,
    Display,
    Heading,
    Math,
    Paragraph,
    Row,
    number_column,
    stub_column,
    text_column,
    text_table,
)
from tablegen.reports.chapters.wording import column_of, found, paragraph, said, working
from tablegen.reports.key_report import KeyReport
from tablegen.reports.statements import Examined


def other_families(rankings: Iterable[Ranking]) -> Iterator[Block]:
    yield paragraph(
        "Each table has the best shortcut first. It gives the worst error on a grid, and the worst as"
        " a share of the exact value. Between the points of a grid an error may be larger."
        " Here and in Appendix B, formulas (1) to (7) are those of sections 2 and 3."
    )
    for ranking in rankings:
        rivals = ranking.rivals
        errors = column_of([figure(found(x.worst)) for x in rivals])
        shares = [said(figure(100 * found(x.worst_relative), 2) + "%") for x in rivals]
        rows: list[Row] = [
            ((x.rival.heading,), error, share, working(x.rival.formula))
            for x, error, share in zip(rivals, errors, shares, strict=True)
        ]
        columns = [
            stub_column("Shortcut"),
            number_column("Worst error"),
            number_column("Worst share"),
        ]
        yield Heading((ranking.family.title,))
        yield introduction(ranking)
        yield text_table([*columns, text_column("Formula")], rows)


def every_figure(examples: KeyReport, theorems: Sequence[Examined]) -> Iterator[Block]:
    yield from examples.workings(working)
    yield Heading(("Notes, 2.3 Example 4",))
    yield paragraph(
        "Payments of 400 a month run for ten years. Their value at an earlier date, and at a later one,"
        " can each be written in two ways."
    )
    for x in theorems:
        if x.grid and "=" in x.statement.tree.marks:
            outcome = "exactly equal" if x.holds else "not always equal"
            grid = describe_grid(x.grid.axes)
            yield Paragraph((f"{x.source}, the two sides are {outcome} for ", *grid, ":"))
            yield Display(Math(x.statement, display=True))
