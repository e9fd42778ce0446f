"""The report's first page."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction

from tablegen.auditing.approximation_errors import AuditOptions
from tablegen.auditing.catalogue import catalogue
from tablegen.auditing.ranking import Ranking, rank
from tablegen.auditing.rate_range import RateRange
from tablegen.auditing.wording import grouped
from tablegen.document import Block, Bullets, Strong
from tablegen.reports.chapters.factors import KINDS, RATES, VALUE, Factors, errors_by_rate
from tablegen.reports.chapters.wording import found, paragraph, said, size

_DOUBLING_RATES = RateRange(Fraction(1, 100), Fraction(1, 4))


def which_shortcut(
    factors: Factors, families: Mapping[str, Ranking], verdicts: Counter[str]
) -> Iterator[Block]:
    yield paragraph(
        "Textbooks and offices use shortcuts in place of the exact formulas of compound interest. We"
        " measured how far each can be out, and worked the examples of four texts again. If you can"
        " compute the exact value, do. If you need a shortcut, use these."
    )
    money = (factors["arrear", 12][kind].in_money(relative=True, places=0) for kind in KINDS)
    compound, simple, blend = (grouped(str(x).lstrip("-")) for x in money)
    family = catalogue()["doubling"]
    family = replace(family, rivals=tuple(x for x in family.rivals if "69" not in x.name))
    doubling = {
        x.rival.name: size(found(x.greatest(relative=False)))
        for x in rank(family, {}, AuditOptions(_DOUBLING_RATES)).rivals
    }
    rate = {x.rival.name: size(100 * found(x.worst)) for x in families["unknown-rate"].rivals}
    advice = {
        "For monthly payments, blend the two usual factors.": (
            "To turn a yearly annuity into a monthly one, take two thirds of the compound factor"
            " `(1+i)^(11/24)` and one third of the simple factor `1+11*i/24`. On an annuity worth"
            f" {VALUE:,}, at any rate {RATES}, the blend’s largest error is {blend}. Alone, the"
            f" compound factor is at worst {compound} too low, and the simple one {simple} too high."
        ),
        "For the time that money takes to double, improve on the rule of 72.": (
            f"Over every rate {_DOUBLING_RATES}, the largest error of `0.6931*sqrt(1+i)/i` is"
            f" {doubling['doubling-root']} of a year. That of the rule of 72 is"
            f" {doubling['rule-of-72']} years, and of the rule of 70, {doubling['rule-of-70']}."
        ),
        "To find an annuity’s rate from a table, use McLauchlan’s formula.": (
            f"From a table of whole percents its worst error was {rate['mclauchlan']} of a"
            f" percentage point, against {rate['de-morgan']} for De Morgan’s and"
            f" {rate['rate-interpolation']} for a straight line between two entries. These three"
            " figures are from a grid of rates up to 10% and terms up to 100; the others here are"
            " proved for every rate."
        ),
    }
    yield Bullets(tuple((Strong(head), " ", *said(words)) for head, words in advice.items()))
    yield errors_by_rate()
    yield paragraph(
        f"The texts come out well. Of their {verdicts.total()} printed figures, {verdicts['agrees']}"
        f" are right to the last digit, {verdicts['rounded-inputs']} follow from rounded tables, and"
        f" {verdicts['misprint']} are misprints. Those misprints are in the old texts, not in our"
        " tables: every number of ours is the exact value, rounded once."
    )
    yield paragraph(
        "Sections 2 and 3 work two classic problems in finding a rate, De Morgan’s 98 years and a"
        " quarterly loan. Section 4 compares the compound and simple factors, and section 5 weighs what"
        " the texts claim. Throughout, `i` is the rate of interest, and an error is the shortcut less"
        " the exact value."
    )
