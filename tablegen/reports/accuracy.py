"""The accuracy report: a short paper, and its findings as data."""

from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

from tablegen.arithmetic.rounding import rule_statement
from tablegen.auditing.catalogue import catalogue
from tablegen.auditing.ranking import rank
from tablegen.document import Document, Section
from tablegen.reports.answer_key import BUILT_IN, read_key
from tablegen.reports.chapters import appendices, classics, summary, texts
from tablegen.reports.chapters.factors import compound_against_simple, rank_factors
from tablegen.reports.claims import claims_and_readings
from tablegen.reports.key_report import KeyReport

_IN_THEIR_OWN_CHAPTER = ("arrear", "advance")


class Report(KeyReport):
    """The answer to `report` with no file."""

    def __init__(self) -> None:
        theorems = read_key(Path(__file__).with_name("theorems.toml")).statements
        super().__init__(read_key(BUILT_IN)._replace(statements=theorems))
        self.claims, self.readings = claims_and_readings()

    def word(self, verdict: str) -> str:
        return verdict.replace("-", " ")

    def records(self) -> Iterator[Sequence[object]]:
        """The printed figures alone."""
        return islice(super().records(), 1 + self.verdicts.total())

    def data(self) -> dict[str, Any]:
        claims, readings = ([x.data() for x in found] for found in (self.claims, self.readings))
        return {**super().data(), "claims": claims, "readings": readings}

    def _document(self, form: str) -> Document:
        factors, theorems = rank_factors(), self.key.statements
        families = {
            name: rank(family, {})
            for name, family in catalogue().items()
            if name not in _IN_THEIR_OWN_CHAPTER
        }
        chapters = [
            (
                "findings",
                "1. Which shortcut to use",
                summary.which_shortcut(factors, families, self.verdicts),
            ),
            ("de-morgan", "2. De Morgan’s 98 years", classics.de_morgan(self.key)),
            ("quarterly", "3. A quarterly loan, by each method", classics.quarterly(self.key)),
            ("theorems", "4. Compound against simple", compound_against_simple(factors, theorems)),
            ("claims", "5. What the texts say", texts.what_the_texts_say(self, self.claims)),
            (
                "approximations",
                "Appendix A. The other shortcuts",
                appendices.other_families(families.values()),
            ),
            (
                "examples",
                f"Appendix B. The {self.verdicts.total()} printed figures",
                appendices.every_figure(self, theorems),
            ),
            ("readings", "Appendix C. How we read our copies", texts.how_we_read(self.readings)),
            ("sources", "Sources and method", texts.sources()),
        ]
        return Document(
            "Accuracy report",
            tuple(Section(slug, (title,), tuple(blocks)) for slug, title, blocks in chapters),
            "article",
            "How wrong the shortcuts of compound interest can be",
            footer=rule_statement("half-up"),
        )
