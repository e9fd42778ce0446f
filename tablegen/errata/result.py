"""The answer to `check`."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from tablegen.arithmetic.exact import exact_text
from tablegen.document import Document
from tablegen.errata import wording
from tablegen.errata.findings import CheckReport, Conclusion, by_formula
from tablegen.errata.pages import errata_document, marks
from tablegen.formula.evaluate import dimensions
from tablegen.formula.lower import AXES
from tablegen.render.output import Output
from tablegen.render.result import Result
from tablegen.sheets.accounting import in_runs
from tablegen.sheets.sheet import Place

_FIELDS = ("row", "column", "formula", *AXES, "printed", "correct", "cause", "severity", "sheet")


class Errata(Result):
    """What `check` found in a file.

    Attributes
    ----------
    clean : bool
        Whether some cells were checked, and none is wrong, unreadable or unchecked.
    verdict : str
        The outcome in words, such as "40 cells checked: 1 error."
    cells : int
        How many cells were checked.
    findings : list of dict
        For each wrong cell, its "row", "column", "printed", "correct", "cause" and more.
    formulas : list of str
        What the tables were found to hold. A loan or a fund is "schedule".
    rounding : str or None
        The rule by which most cells are rounded, if any were checked.

    Examples
    --------
    >>> import pathlib, tablegen
    >>> table = "n,5%\\n1,0.9524\\n2,1.8594\\n3,2.7322\\n4,3.5460\\n5,4.3295"
    >>> _ = pathlib.Path("annuities.csv").write_text(table)
    >>> errata = tablegen.check("annuities.csv")
    >>> errata.clean, errata.formulas, errata.findings[0]["correct"]
    (False, ['a'], '2.7232')
    """

    def __init__(self, report: CheckReport, pdf: bytes = b"") -> None:
        self._report, self._pdf = report, pdf
        self._conclusions = by_formula(report.verdicts.conclusions)
        self.cells, self.verdict = report.verdicts.cells, wording.verdict(report)
        rules = wording.cells_by_rule(report).most_common(1)  # Each sheet is held to its own.
        self.rounding = rules[0][0] if rules else None
        self.formulas = [x.formula for x in self._conclusions]
        self.clean = self.cells > 0 and not report.verdicts.unexplained

    @property
    def findings(self) -> list[dict[str, Any]]:
        """One record for each wrong cell or false heading, with the keys of the CSV's columns."""
        fields, *rows = self.records()
        return [dict(zip(map(str, fields), row, strict=True)) for row in rows]

    def records(self) -> Iterator[Sequence[object]]:
        """Yield the findings as rows for CSV, after a row of heads. A PDF's page and any other
        variables come last."""
        own = list({name: None for x in self._conclusions for name in x.values if name not in AXES})
        paged = ["page"] if self._pdf else []
        yield *_FIELDS, *paged, *(f"{x}_" if x in (*_FIELDS, "page") else x for x in own)
        for finding in self._report.verdicts.findings:
            place, cause = finding.place, wording.cause_in_words(finding)
            keys = {name: exact_text(value) for name, value in finding.where.items()}
            yield (
                *(place.row, place.column, finding.formula, *map(keys.get, AXES)),
                *(str(place.text), finding.correct, cause, finding.severity.value),
                *(place.sheet or None, *(place.page for _ in paged), *map(keys.get, own)),
            )

    def data(self) -> dict[str, Any]:
        """Return all that was found, and all that was left unchecked, as `--format json` gives
        it."""
        report, verdicts = self._report, self._report.verdicts
        return {
            "cells": self.cells,
            "rounding": self.rounding,
            "formulas": self.formulas,
            "findings": self.findings,
            "unchecked": [
                {**_located(first, "head"), "cells": count, "reason": wording.REASONS[reason]}
                for (first, count), reason in verdicts.unchecked
            ],
            "unreadable": [
                {**_located(x, "printed"), "is_error": x in report.errors}
                for x in verdicts.unreadable
            ],
            "skipped": [_located(x, "printed") for x in report.skipped],
            "unused": [
                {**_located(x.places[0], "printed"), "cells": len(x.places), "range": x.range}
                for x in in_runs(report.unused)
            ],
            "blank": [
                {**_located(first, "head"), "cells": count} for first, count in verdicts.blank
            ],
            "scanned_pages": list(report.scanned_pages),
            "notes": wording.notes(report),
            "conclusions": list(map(_concluded, self._conclusions)),
            "verdict": self.verdict,
        }

    def written(self, output: Output) -> Iterable[bytes]:
        if output.format != "pdf" or not self._pdf:
            return super().written(output)
        from tablegen.errata.marking import marked_pdf

        return [marked_pdf(self._pdf, marks(self._report))]

    def document(self) -> Document:
        return errata_document(self._report, whole=True)

    def summary(self) -> Document:
        return errata_document(self._report, whole=False)


def _located(place: Place, key: str) -> dict[str, object]:
    page = {"page": place.page} if place.page else {}
    return {
        "sheet": place.sheet or None,
        **page,
        "row": place.row,
        "column": place.column,
        key: str(place.text),
    }


def _concluded(conclusion: Conclusion) -> dict[str, object]:
    values, evidence = conclusion.values, conclusion.evidence
    grid = {x: list(map(exact_text, sorted(values[x]))) for x in dimensions(values) if x in values}
    return {
        "formula": conclusion.formula,
        "cells": conclusion.cells,
        "places": sorted(conclusion.places),
        **{name: grid.pop(name) for name in AXES if name in grid},
        **({"variables": grid} if grid else {}),
        "remarks": list(map(wording.remark_in_words, conclusion.remarks)),
        "evidence": {"digits": round(evidence.explained, 1), "needed": round(evidence.needed, 1)},
    }
