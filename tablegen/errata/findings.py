"""What a check finds, as frozen records. `wording.py` puts them into words."""

from collections.abc import Iterable, Mapping, Sequence
from enum import Enum, auto
from itertools import chain
from typing import NamedTuple

from tablegen.arithmetic.exact import Exact
from tablegen.errata.causes import Cause
from tablegen.errata.identify.evidence import Evidence
from tablegen.errata.identify.identity import Mislabel
from tablegen.errata.layout.series import CellRun
from tablegen.sheets.accounting import Area
from tablegen.sheets.sheet import Place
from tablegen.sheets.tables import TypedTable

SCHEDULE = "schedule"  # Stands for the formula of a loan schedule.


class Severity(Enum):
    """How wrong a cell is: by more than a unit of its last place, or by no more than that."""

    ERROR = "error"
    LAST_DIGIT = "last-digit"


class Reason(Enum):
    """Why some cells were left unchecked. `wording.REASONS` puts each into words."""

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
    """The subject of a remark on how a table was read, such as "the rate was found from the
    numbers"."""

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
    """A statement about how a table was read: its topic, and the figures that go into its
    sentence."""

    topic: Topic
    figures: tuple[str, ...] = ()


class Finding(NamedTuple):
    """One wrong cell or false heading: where it is, what it should be, and the likely cause."""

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
    """Some cells of a column that got no verdict, and the reason."""

    cells: CellRun
    reason: Reason


class Conclusion(NamedTuple):
    """What some cells were found to hold: the formula, its evidence, and the rates and terms
    covered."""

    formula: str
    evidence: Evidence
    cells: int
    rule: str
    values: Mapping[str, Iterable[Exact]]
    places: Iterable[int]
    remarks: Sequence[Remark]


class Verdicts(NamedTuple):
    """All that was decided about some tables: the cells that are wrong, unchecked, unreadable or
    blank.

    `used` has every cell that was judged or read as a key, so that the rest can be named.
    """

    findings: Sequence[Finding] = ()
    conclusions: Sequence[Conclusion] = ()
    unchecked: Sequence[Unchecked] = ()
    unreadable: Sequence[Place] = ()
    blank: Sequence[CellRun] = ()
    notes: Sequence[Remark] = ()
    tables: Sequence[TypedTable] = ()
    used: Sequence[Area] = ()

    @staticmethod
    def together(parts: Iterable["Verdicts"]) -> "Verdicts":
        """Join several sets of verdicts into one, field by field."""
        return Verdicts(*(tuple(chain(*field)) for field in zip(*parts, strict=True)))

    @property
    def cells(self) -> int:
        return sum(x.cells for x in self.conclusions)

    @property
    def unexplained(self) -> int:
        unchecked = sum(x.cells.number for x in self.unchecked)
        return len(self.findings) + len(self.unreadable) + unchecked


class CheckReport(NamedTuple):
    """The outcome of checking a whole file: the verdicts, and the figures that got none."""

    name: str
    verdicts: Verdicts
    errors: frozenset[Place]  # Those of the unreadable cells that hold an error, such as #NUM!.
    skipped: Sequence[Place]  # Numbers in a table that have no term or rate.
    unused: Sequence[Place]  # All other figures, such as those of titles, notes and dates.
    notes: Sequence[str]  # On how the file was read.
    scanned_pages: Sequence[int]


def by_formula(conclusions: Iterable[Conclusion]) -> list[Conclusion]:
    """Merge the conclusions that share a formula. Each result keeps the weakest evidence of its
    parts."""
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
