"""A checked answer key, as a result."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from tablegen.arithmetic.rounding import RULES
from tablegen.document import (
    Block,
    Display,
    Document,
    Heading,
    Math,
    Paragraph,
    Section,
    Strong,
    Table,
    Text,
    number_column,
    plain,
    stub_column,
    text_column,
    text_table,
)
from tablegen.formula.parse import Formula
from tablegen.render.output import Output
from tablegen.render.result import Result
from tablegen.reports.answer_key import EXTRA_PLACES, AnswerKey, MarkedAnswer
from tablegen.reports.review import review_outcome, review_sections

_FIELDS = ("source", "quantity", "formula", "printed", "computed", "correct", "verdict")
_WORST_FIRST = ("misprint", "rounded-inputs", "agrees")
_FINDINGS = "Source, Quantity, Printed, Should be, Verdict"
_FIGURES = ("Printed", "Computed", "Should be")
_CAUSES = " A cause is a usual mistake that gives exactly the printed figure."
FormulaSetter = Callable[[Formula], Text]


def _typeset(formula: Formula) -> Text:
    return (Math(formula, display=True),)


def _cause(answer: MarkedAnswer) -> Text:
    if len(answer.causes) > 1:
        return (f"several fit: {'; '.join(answer.causes)}",)
    return (answer.cause or "",)


class KeyReport(Result):
    """The answer to `report FILE`: the key's shortcuts, answers and statements, each with a verdict."""

    def __init__(self, key: AnswerKey) -> None:
        self.key = key
        self.answers = [x for problem in key.problems for x in problem.answers]
        self.verdicts = Counter(x.verdict for x in self.answers)

    @property
    def is_clean(self) -> bool:
        """Whether no answer is a misprint, every statement holds and every shortcut is within."""
        are_within = all(x.errors.verdict == "within" for x in self.key.shortcuts)
        are_true = all(x.holds for x in self.key.statements)
        return not self.verdicts["misprint"] and are_true and are_within

    def _examples(self) -> Iterator[Sequence[object]]:
        for x in self.answers:
            values = map(str, (x.printed, x.computed, x.correct))
            yield (x.source, x.quantity, x.formula.source, *values, x.verdict)

    def records(self) -> Iterator[Sequence[object]]:
        yield _FIELDS
        yield from self._examples()
        for x in self.key.statements:
            yield (x.source, "statement", x.statement.source, "", "", "", x.verdict)
        for found in (x.data() for x in self.key.shortcuts):
            largest = found["largest"]["error"] if found["largest"] else ""
            yield (found["name"], "shortcut", found["formula"], "", largest, "", found["verdict"])

    def data(self) -> dict[str, Any]:
        rows = zip(self._examples(), self.answers, strict=True)
        return {
            "examples": [dict(zip(_FIELDS, row, strict=True), cause=x.cause) for row, x in rows],
            "claims": [],
            "theorems": [x.data() for x in self.key.statements],
            "shortcuts": [x.data() for x in self.key.shortcuts],
        }

    def tally(self) -> str:
        return (
            f"Printed figures that agree with the exact value: {self.verdicts['agrees']} of"
            f" {self.verdicts.total()}. From rounded inputs: {self.verdicts['rounded-inputs']}."
            f" Misprints: {self.verdicts['misprint']}."
        )

    def _table(
        self,
        answers: Iterable[MarkedAnswer],
        heads: str,
        shown: FormulaSetter = _typeset,
        as_numbers: bool = False,
    ) -> Table:
        """A row for each answer, under the heads listed."""
        rows = []
        for x in answers:
            figures = {"Printed": x.printed, "Computed": x.computed, "Should be": x.correct}
            cells: dict[str, str | Text] = {
                "Source": (x.source,),
                "Quantity": (x.quantity,),
                **{head: x.style.of(y, as_numbers) for head, y in figures.items()},
                "Verdict": (x.verdict if x.verdict == "agrees" else Strong(self.word(x.verdict)),),
                "Cause": _cause(x),
                "Formula": shown(x.formula),
            }
            rows.append(tuple(cells[head] for head in heads.split(", ")))
        stub, *others = heads.split(", ")
        columns = [number_column(x) if x in _FIGURES else text_column(x) for x in others]
        return text_table([stub_column(stub), *columns], rows)

    def exceptions(self) -> list[Table]:
        wrong = [x for x in self.answers if x.verdict != "agrees"]
        return [self._table(wrong, _FINDINGS)] if wrong else []

    def _rules(self) -> str:
        return (
            f"A figure agrees if it is the exact value rounded {RULES[self.key.rule]} at its own"
            " places. The exact value ignores any “round” in a formula, which marks a factor"
            " read from a table. A figure that comes out only from such factors is marked as"
            " from rounded inputs, and any other as a misprint."
        )

    def workings(self, shown: FormulaSetter) -> Iterator[Block]:
        """Every problem in turn, with a table of its figures."""
        more = f"Computed values have {EXTRA_PLACES} more places, rounded half-up."
        yield Paragraph((f"{self._rules()} {more}",))
        for problem in self.key.problems:
            yield Heading((problem.source,))
            if problem.text:
                yield Paragraph((problem.text,))
            yield self._table(
                problem.answers, "Quantity, Printed, Computed, Verdict, Formula", shown
            )

    def word(self, verdict: str) -> str:
        return verdict

    def _statements(self) -> Iterator[Block]:
        for x in self.key.statements:
            yield Heading((x.source,))
            yield Display(Math(x.statement, display=True))
            yield from map(Paragraph, x.explanation())

    def verdict_line(self) -> str:
        """Return the outcome of each part of the key, for someone who has not opened the document."""
        key = self.key
        parts = [plain(review_outcome(key.shortcuts))] if key.shortcuts else []
        parts += [self._outcome()] if key.problems else []
        if key.statements:
            held = sum(x.holds for x in key.statements)
            parts.append(f"Statements that hold: {held} of {len(key.statements)}.")
        return " ".join(parts)

    def _outcome(self) -> str:
        """How many answers are wrong."""
        total = self.verdicts.total()
        wrong, rounded = self.verdicts["misprint"], self.verdicts["rounded-inputs"]
        if not wrong and not rounded:
            return "The answer is right." if total == 1 else f"All {total} answers are right."
        words = f"Of {total} answer{'' if total == 1 else 's'}, {wrong or 'none'}"
        words += " are wrong" if wrong > 1 else " is wrong"
        if rounded:
            words += f", and {rounded} can be had only from rounded factors"
        return f"{words}."

    def document(self) -> Document:
        return self._document("html")

    def document_for(self, output: Output) -> Document:
        return super().document_for(output) if output.live else self._document(output.format)

    def _document(self, form: str) -> Document:
        charts = form not in ("text", "md")
        sections = list(review_sections(self.key.shortcuts, charts)) if self.key.shortcuts else []
        if self.key.problems:
            answers = sorted(self.answers, key=lambda x: _WORST_FIRST.index(x.verdict))
            has_causes = any(x.causes for x in answers)
            heads = f"{_FINDINGS}{', Cause' * has_causes}, Formula"
            notes = ((self._rules() + _CAUSES * has_causes,),)
            table = replace(self._table(answers, heads, as_numbers=form == "xlsx"), notes=notes)
            title = ("Answers",) if sections else ()
            sections.append(Section("findings", title, (Paragraph((self._outcome(),)), table)))
        if self.key.statements:
            sections.append(Section("theorems", ("Statements",), tuple(self._statements())))
        if texts := [(Strong(x.source), f": {x.text}") for x in self.key.problems if x.text]:
            sections.append(Section("examples", ("The problems",), tuple(map(Paragraph, texts))))
        return Document(self.key.title, tuple(sections), "article")
