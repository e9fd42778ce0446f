"""Causes, reasons, remarks and the verdict, in words."""

from collections import Counter

from tablegen.errata.causes import CAUSES
from tablegen.errata.findings import CheckReport, Finding, Reason, Remark, Severity, Topic
from tablegen.errata.identify.evidence import FLOAT_DIGITS
from tablegen.errata.identify.identity import Mislabel

REASONS = {
    Reason.NO_FUNCTION: "no known function has the evidence; try --formula or --rate",
    Reason.NO_FUNCTION_AT_THE_RATE: "no known function has the evidence at that rate;"
    " leave out --rate to have it found",
    Reason.SEARCH_CUT_SHORT: "no function was found before the search had to stop; try --formula"
    " or --rate, or check fewer cells with --sheet or --range",
    Reason.NOT_CALCULATED: "its formulas were never calculated; open the workbook and save it",
    Reason.ANOTHER_RULE: "these cells seem to follow another rule",
    Reason.DEPENDS_ON_THE_RATE: "the verdict depends on the rate; give --rate",
    Reason.NO_RELATION: "it has no part in the schedule's sums",
    Reason.NO_RATE: "no rate gives this interest, though the sums of the schedule were checked",
    Reason.HIDDEN_PLACES: "it is a unit out, and a misprint cannot be told from places that are"
    " not shown",
    Reason.ODD_PERIOD: "the period seems to be of another length",
    Reason.ANOTHER_RATE: "the rate seems to change for a row or two",
    Reason.BALANCE_JUMPS: "the balance jumps, as it would for a payment or rows that are not shown",
    Reason.RECURRING: "several rows are out in the same way, as for a charge that is not shown",
    Reason.OPEN_ROW: "the row does not add up, and no one misprint would explain that",
    Reason.MISHEADED: "its head does not agree with the part that it plays, as when the balance"
    " falls by the whole payment and not by the principal",
    Reason.SETTLEMENT: "the last row does not add up, as when a remainder is written off",
}
_TOPICS = {
    Topic.RATE_FROM_NUMBERS: "rate found from the numbers",
    Topic.RATE_BETWEEN: "it lies between {} and {}",
    Topic.FREQUENCY_INFERRED: "m is from a title or the numbers",
    Topic.RATE_KIND: "rates are quoted as {}",
    Topic.UNROUNDED: f"unrounded values, held to {FLOAT_DIGITS} digits",
    Topic.ON_THE_HEAD: "as its head claims, which the leading digits bear out",
    Topic.INTEREST_ROUNDED: "interest rounded each period",
    Topic.PAYMENT_ROUNDED: "only the payment rounded",
    Topic.ONLY_INTEREST_ROUNDED: "only the interest rounded",
    Topic.NOTHING_ROUNDED: "nothing rounded",
    Topic.WITHIN_ROUNDING: "places are hidden, so the last digits are held only to within rounding",
    Topic.IN_ADVANCE: "payments in advance",
    Topic.INTEREST_ADDED: "unpaid interest is added to the balance",
    Topic.BY_DAYS: "interest by days/{}",
    Topic.BY_ACTUAL_DAYS: "interest by days/{}, and by days/366 in a leap year",
    Topic.BY_COMPOUND_DAYS: "interest by days/{}, compounded daily",
    Topic.BY_COLUMN: "rates from their column",
    Topic.YEARLY_ROWS: "each row sums {} payments",
    Topic.TIED: "sums and products of the other columns",
    Topic.QUOTED: "{}",
    Topic.QUOTED_FROM: "{} from period {}",
    Topic.NEW_RATE: "The interest shows a new rate at period {}. Compare that with the contract.",
    Topic.RATE_TAKEN_AS: "{} was taken as {} a period, which the interest shows."
    " Compare that with the contract.",
}
_RULES = {"down": "truncated", "up": "rounded up"}


def counted(count: int, noun: str) -> str:
    """Write a count with its noun: "1 cell", "1,200 cells"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def remark_in_words(remark: Remark) -> str:
    """Return a remark on how a table was read, as a phrase for the reader."""
    return _TOPICS[remark.topic].format(*remark.figures)


def notes(report: CheckReport) -> list[str]:
    """Return the sentences to show under a report's verdict, on how the file and its rates were
    read."""
    return [*report.notes, *map(remark_in_words, dict.fromkeys(report.verdicts.notes))]


def cause_in_words(finding: Finding) -> str:
    """Return a finding's likely cause as a phrase, such as "swapped digits"."""
    if finding.mislabel:
        return _mislabelled(finding.mislabel)
    return CAUSES[finding.cause] + (f" ({CAUSES[finding.slip]})" if finding.slip else "")


def _mislabelled(mislabel: Mislabel) -> str:
    if mislabel.words:
        return f"mislabelled: the title says {mislabel.words}, and the values are {mislabel.actual}"
    at = "those at " if mislabel.variable else ""
    return f"mislabelled: the values are {at}{mislabel.actual}, not {mislabel.stated}"


def cells_by_rule(report: CheckReport) -> Counter[str]:
    """Count the checked cells of a report under each rounding rule."""
    rules: Counter[str] = Counter()
    for conclusion in report.verdicts.conclusions:
        rules[conclusion.rule] += conclusion.cells
    return rules


def verdict(report: CheckReport) -> str:
    """Return a report's opening sentences, such as "40 cells checked: 1 error. The table is
    rounded half-up"."""
    verdicts = report.verdicts
    tally = Counter(x.severity for x in verdicts.findings)
    lone = sum(x.cells.number == 1 for x in verdicts.unchecked)
    problems = {
        "error": tally[Severity.ERROR],
        "last-digit difference": tally[Severity.LAST_DIGIT],
        "spreadsheet error cell": len(report.errors),
        "unreadable cell": len(verdicts.unreadable) - len(report.errors),
        "unchecked column": len(verdicts.unchecked) - lone,
        "unchecked cell": lone,
    }
    found = ", ".join(counted(count, noun) for noun, count in problems.items() if count)
    omissions = {"cell": len(report.skipped), "scanned page": len(report.scanned_pages)}
    left_out = " and ".join(counted(count, noun) for noun, count in omissions.items() if count)
    passed = "none of them is wrong" if left_out else "all are right"
    outcome = found or (passed if verdicts.cells else "nothing could be checked")
    rules = " in places and ".join(_RULES.get(x, f"rounded {x}") for x in cells_by_rule(report))
    blank = sum(x.number for x in verdicts.blank)
    sentences = [
        f"{counted(verdicts.cells, 'cell')} checked: {outcome}.",
        rules and f"The table is {rules}.",
        left_out and f"Left out: {left_out}.",
        f"Blank: {counted(blank, 'cell')}." if blank else "",
    ]
    return " ".join(filter(None, sentences))
