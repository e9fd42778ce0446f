"""What a check finds, as frozen records. `wording.py` puts them into words."""

from collections.abc import Iterable, Mapping, Sequence
from enum import Enum, auto
from itertools import chain
from typing import NamedTuple

from tablegen.arithmetic.exact import Exact
from tablegen.errata.causes import Cause
from tablegen.errata.identify.evidence import Evidence
from tablegen.errata.identify.identity import Mislabel
from tablegen.errata.layout.series import Cells
from tablegen.sheets.accounting import Area
from tablegen.sheets.sheet import Place
from tablegen.sheets.tables import Table

SCHEDULE = "schedule"  # Stands for the formula of a loan schedule.


class Severity(Enum):
    ERROR = "error"
    LAST_DIGIT = "last-digit"


class Reason(Enum):
    """Why cells are unchecked."""

    NO_FUNCTION = auto()
    NO_FUNCTION_AT_THE_RATE = auto()
    SEARCH_CUT_SHORT = auto()
    NOT_CALCULATED = auto()
    ANOTHER_RULE = auto()
    DEPENDS_ON_THE_RATE = auto()
    NO_RELATION = auto()
    NO_RATE = auto()
    HIDDEN_PLACES = auto()
    ODD_PERIOD = auto()
    ANOTHER_RATE = auto()
    BALANCE_JUMPS = auto()
    RECURRING = auto()
    SETTLEMENT = auto()
    OPEN_ROW = auto()
    MISHEADED = auto()


class Topic(Enum):
    """What a remark on a reading is about, or a note on the file."""

    RATE_FROM_NUMBERS = auto()
    RATE_BETWEEN = auto()
    FREQUENCY_INFERRED = auto()
    RATE_KIND = auto()
    UNROUNDED = auto()
    ON_THE_HEAD = auto()
    INTEREST_ROUNDED = auto()
    PAYMENT_ROUNDED = auto()
    ONLY_INTEREST_ROUNDED = auto()
    NOTHING_ROUNDED = auto()
    WITHIN_ROUNDING = auto()
    IN_ADVANCE = auto()
    INTEREST_ADDED = auto()
    BY_DAYS = auto()
    BY_ACTUAL_DAYS = auto()
    BY_COMPOUND_DAYS = auto()
    BY_COLUMN = auto()
    YEARLY_ROWS = auto()
    TIED = auto()
    QUOTED = auto()
    QUOTED_FROM = auto()
    NEW_RATE = auto()
    RATE_TAKEN_AS = auto()


class Remark(NamedTuple):
    topic: Topic
    figures: tuple[str, ...] = ()


class Finding(NamedTuple):
    place: Place
    formula: str
    where: Mapping[str, Exact]
    correct: str | None
    cause: Cause
    severity: Severity = Severity.ERROR
    mark: str = "."  # The decimal mark of its table.
    slip: Cause | None = None  # Of the hand, where the cause is a relation that fails.
    mislabel: Mislabel | None = None  # Where it is about a heading, and not about one cell.


class Unchecked(NamedTuple):
    cells: Cells
    reason: Reason


class Conclusion(NamedTuple):
    """What some cells were taken to be."""

    formula: str
    evidence: Evidence
    cells: int
    rule: str
    values: Mapping[str, Iterable[Exact]]
    places: Iterable[int]
    remarks: Sequence[Remark]


class Verdicts(NamedTuple):
    """On some tables. `used` has every cell that was read as a key or is named in another field."""

    findings: Sequence[Finding] = ()
    conclusions: Sequence[Conclusion] = ()
    unchecked: Sequence[Unchecked] = ()
    unreadable: Sequence[Place] = ()
    blank: Sequence[Cells] = ()
    notes: Sequence[Remark] = ()
    tables: Sequence[Table] = ()
    used: Sequence[Area] = ()

    @staticmethod
    def together(parts: Iterable["Verdicts"]) -> "Verdicts":
        return Verdicts(*(tuple(chain(*field)) for field in zip(*parts, strict=True)))

    @property
    def cells(self) -> int:
        return sum(x.cells for x in self.conclusions)

    @property
    def unexplained(self) -> int:
        unchecked = sum(x.cells.number for x in self.unchecked)
        return len(self.findings) + len(self.unreadable) + unchecked


class Report(NamedTuple):
    """On a whole file."""

    name: str
    verdicts: Verdicts
    errors: frozenset[Place]  # Those of the unreadable cells that hold an error, such as #NUM!.
    skipped: Sequence[Place]  # Numbers in a table that have no term or rate.
    unused: Sequence[Place]  # All other figures, such as those of titles, notes and dates.
    notes: Sequence[str]  # On how the file was read.
    scanned_pages: Sequence[int]


def by_formula(conclusions: Iterable[Conclusion]) -> list[Conclusion]:
    """One for each formula, with the evidence of the table that has least to spare."""
    groups: dict[str, list[Conclusion]] = {}
    for conclusion in conclusions:
        groups.setdefault(conclusion.formula, []).append(conclusion)
    return [
        Conclusion(
            formula,
            min((x.evidence for x in group), key=lambda x: x.explained - x.needed),
            sum(x.cells for x in group),
            group[0].rule,
            {
                name: sorted(set().union(*(x.values.get(name, ()) for x in group)))
                for name in {name: None for x in group for name in x.values}
            },
            sorted({places for x in group for places in x.places}),
            list(dict.fromkeys(remark for x in group for remark in x.remarks)),
        )
        for formula, group in groups.items()
    ]
