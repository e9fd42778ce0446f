"""The order of an audit's memo: the answer, the charts, the tables, and the method last."""

from collections.abc import Iterator, Sequence

from tablegen.auditing import audit_pages as pages
from tablegen.auditing.ranking import Ranking
from tablegen.auditing.verdict import verdict
from tablegen.document import Block, Document, Paragraph, Section, Strong


def findings(
    ranking: Ranking, charts: bool = True, by_rate: bool = True, rates_are_given: bool = False
) -> Iterator[Block]:
    """Yield the memo's blocks for one family: the verdict, the `charts`, the largest errors, where
    a tolerance is met, and the errors `by_rate`.

    Where rate and term both vary the chart is a map, and lines are added only to compare rivals.
    `rates_are_given` says that the user chose the grid's rates.
    """
    yield from verdict(ranking)
    if charts:
        error_map = pages.error_map(ranking)
        lines = None if error_map and len(ranking.rivals) == 1 else pages.error_chart(ranking)
        yield from filter(None, (error_map, lines))
    yield pages.largest_errors(ranking)
    if ranking.options.tolerance is not None:
        yield from filter(None, (pages.safe_terms_by_rate(ranking), pages.safe_rates(ranking)))
    if by_rate and "i" in ranking.axes:
        yield pages.by_rate(ranking, rates_are_given)


def basis(ranking: Ranking) -> Paragraph:
    """Return the formulas and the grid on which the findings rest."""
    return pages.introduction(ranking, [x for x in ranking.rivals if x.rival.title])


def title(rankings: Sequence[Ranking]) -> str:
    family, *others = (x.family for x in rankings)
    if not others and family.name != "own":
        return family.title
    is_one = not others and len(rankings[0].entered) == 1
    return "Audit of an approximation" if is_one else "Audit of approximations"


def memo(
    rankings: Sequence[Ranking], charts: bool, by_rate: bool, rates_are_given: bool
) -> Document:
    """Return the memo. Several families have a section each, and one needs no headings."""
    method, sections = pages.method(rankings[0].options), []
    for x in rankings:
        blocks = tuple(findings(x, charts, by_rate, rates_are_given))
        if len(rankings) > 1:
            sections.append(Section(x.family.name, (x.family.title,), (*blocks, basis(x))))
        else:
            ending = Paragraph((Strong("Method."), " ", *basis(x).text, " ", *method))
            sections.append(Section(x.family.name, (), (*blocks, ending)))
    if len(rankings) > 1:
        sections.append(Section("key", ("Method",), (Paragraph(method),)))
    return Document(title(rankings), tuple(sections), "article")
