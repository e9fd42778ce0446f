"""A key's shortcuts as a document: a table of verdicts, with failures on top, and then each memo."""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction

from tablegen.auditing import memo
from tablegen.auditing.audit_pages import method
from tablegen.auditing.wording import (
    describe_grid,
    error_figure,
    tolerance_size,
)
from tablegen.document import (
    NO_VALUE,
    Paragraph,
    Row,
    Section,
    Strong,
    Sum,
    Table,
    Text,
    number_column,
    stub_column,
    text_column,
    text_table,
)
from tablegen.reports.shortcuts import Shortcut

_WORST_FIRST = ("exceeds", "undecided", "within")
_RULE = (
    "“Within” is proved for every rate in the range, at each term and `m` that is listed, and never"
    " inferred from a grid of rates. A tolerance with % is a share of the exact value."
)


def review_sections(shortcuts: Sequence[Shortcut], charts: bool) -> Iterator[Section]:
    """Yield the verdicts, each shortcut's memo in the same order, and the method."""
    ordered = sorted(shortcuts, key=lambda x: (_WORST_FIRST.index(x.errors.verdict), -_stake(x)))
    yield Section("shortcuts", (), (Paragraph(review_outcome(ordered)), _verdicts(ordered)))
    for place, x in enumerate(ordered, 1):
        blocks = (Paragraph(_verdict(x)), *memo.findings(x.ranking, charts), memo.basis(x.ranking))
        yield Section(f"shortcut-{place}", (x.name,), blocks)
    yield Section("method", ("Method",), (Paragraph(method(ordered[0].ranking.options)),))


def _money(shortcut: Shortcut) -> str | None:
    """Return the size of the largest error on its value, if it has one."""
    has_value = shortcut.ranking.options.value is not None
    money = shortcut.errors.in_money(relative=True) if has_value else None
    return money and money.lstrip("-")


def _stake(shortcut: Shortcut) -> Fraction:
    return Fraction(_money(shortcut) or 0)


def review_outcome(ordered: Sequence[Shortcut]) -> Text:
    """Return the sentence that says how many shortcuts have each verdict."""
    total, count = len(ordered), Counter[str](x.errors.verdict for x in ordered)
    if count["within"] == total:
        subject = "The shortcut is" if total == 1 else f"All {total} shortcuts are"
        return (Strong(f"{subject} proved to be within tolerance."),)
    parts = [
        f"{count[verdict]} {one if count[verdict] == 1 else several}"
        for verdict, one, several in (
            ("exceeds", "exceeds its tolerance", "exceed their tolerances"),
            ("undecided", "is undecided", "are undecided"),
            ("within", "is within tolerance", "are within tolerance"),
        )
        if count[verdict]
    ]
    rest = "".join(f"{' and' if x == parts[-1] else ','} {x}" for x in parts[1:])
    return (f"Of {total} shortcut{'s' * (total > 1)}, ", Strong(parts[0]), f"{rest}.")


def _scope(shortcut: Shortcut) -> Text:
    axes = {name: x for name, x in shortcut.errors.axes.items() if name != "i"}
    rates = str(shortcut.errors.searched).removeprefix("from ")
    return (rates, "; ", *describe_grid(axes)) if axes else (rates,)


def _verdicts(ordered: Sequence[Shortcut]) -> Table:
    has_values = any(x.ranking.options.value is not None for x in ordered)
    columns = [stub_column("Shortcut"), text_column("Verdict")]
    columns += map(number_column, ("Tolerance", "Largest error", *["At stake"] * has_values))
    rows: list[Row] = []
    for x in ordered:
        options, verdict = x.ranking.options, x.errors.verdict
        extreme = x.errors.greatest(options.relative)
        largest = error_figure(extreme.value, options, options.relative) if extreme else NO_VALUE
        rows.append(
            (
                (x.name,),
                (verdict if verdict == "within" else Strong(verdict),),
                tolerance_size(options),
                "unbounded" if x.errors.is_unbounded(options.relative) else largest,
                *[Sum(_money(x) or NO_VALUE)] * has_values,
                _scope(x),
            )
        )
    at_stake = " At stake is the largest error on the shortcut’s value." * has_values
    return text_table([*columns, text_column("Covers")], rows, notes=(_RULE + at_stake,))


def _verdict(shortcut: Shortcut) -> Text:
    errors, size = shortcut.errors, tolerance_size(shortcut.ranking.options)
    if errors.verdict != "undecided":
        return (Strong(f"{errors.verdict.title()} its tolerance of {size}."),)
    has_gaps = any(safety.gaps for _, safety in errors.safe)
    why = "it could not be settled" if has_gaps else "a formula has no value"
    return (
        Strong("Undecided."),
        f" The error was not found to pass {size}, but at some rates {why}; the notes name them.",
    )
