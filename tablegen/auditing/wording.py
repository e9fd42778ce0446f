"""The names, places and figures that the parts of an audit's memo share."""

from collections.abc import Iterable
from fractions import Fraction

from tablegen.arithmetic.exact import exact_text, percent_text
from tablegen.arithmetic.expression import Expr
from tablegen.arithmetic.rounding import Rounding, round_value
from tablegen.auditing.approximation_errors import ApproximationErrors, AuditOptions
from tablegen.auditing.grid_extremes import Extreme
from tablegen.auditing.ranking import Ranking
from tablegen.auditing.rate_range import RateRange
from tablegen.auditing.safety import SafeRange, Safety
from tablegen.document import Math, Style, Text, joined, math
from tablegen.formula.evaluate import describe_cell, label
from tablegen.render.figures import styled
from tablegen.tables.grid import Axes

MOST_SETTINGS = 3  # Safe ranges for up to this many values of m are set side by side.
_MOST_RANGES = 8


def unbroken(settings: str) -> str:
    return settings.replace(" = ", "\u00a0=\u00a0")


def first_few(lines: Iterable[Text], most: int) -> list[Text]:
    kept = list(dict.fromkeys(lines))
    if len(kept) > most:
        kept[most:] = [(f"There are {len(kept) - most:,} more like these.",)]
    return kept


def describe_grid(axes: Axes) -> Text:
    spans: list[Text] = []
    for axis, values in axes.items():
        shown = values if len(values) <= 8 else (min(values), max(values))
        labels = [label(axis, x).replace("inf", "∞") for x in shown]
        words = (
            ", ".join(labels)
            if shown is values
            else f"{' to '.join(labels)} ({len(values):,} values)"
        )
        spans.append((math(axis), unbroken(f" = {words}")))
    return joined("; ", spans) or ("one cell",)


def rival_name(errors: ApproximationErrors) -> Text:
    """Its name or its formula, with the values of its own constants."""
    name, formula, _ = errors.rival
    values = {
        key: exact_text(x) if "/" in exact_text(x) else label(key, x)  # 100/3% would be misread.
        for key, x in errors.setting.items()
    }
    values |= {key: str(x) for key, x in errors.fit.constants.items()} if errors.fit else {}
    settings = [(math(f"{key} = {x}")._replace(whole=True),) for key, x in values.items()]
    shown: Text = (Math(formula),) if name == formula.source else (name,)
    return (*shown, " with ", *joined(", ", settings)) if settings else shown


def amount_words(amount: Expr) -> str:
    """A sum or a tolerance as it was given, in groups of three. One that never ends is rounded up."""
    if amount.op == "number":
        return grouped(exact_text(amount.value))
    return grouped(str(round_value(amount, Rounding(6, "up", significant=True))))


def grouped(figure: str) -> str:
    return styled(figure, Style(grouping=","))


def money_words(options: AuditOptions, relative: bool) -> str:
    money = options.money(relative)
    assert money is not None
    return (
        f"On a value of {amount_words(money)}"
        if relative
        else f"On a payment of {amount_words(money)} a period"
    )


def error_figure(error: Expr, options: AuditOptions, relative: bool) -> str:
    figure = round_value(error, options.digits(4))
    text = figure.percent() if relative else str(figure)
    return text if figure.units or options.rounding else "0"


def place_words(extreme: Extreme, ranking: Ranking, named: bool = False) -> str:
    """Where an error is: "at 9%" or "near 1.484%, with n = 50", and if `named`, "i = 9%"."""
    unsaid = ("i", "n") if extreme.at_every_term else ("i",)
    others = {k: x for k, x in extreme.cell.items() if k not in unsaid and len(ranking.axes[k]) > 1}
    settings, rates = unbroken(describe_cell(others)), ranking.options.between
    if "i" not in extreme.cell or "i" not in ranking.axes:
        return settings if named or not settings else f"at {settings}"
    rate, is_near = Fraction(extreme.cell["i"]), False
    if rates and rate not in rates.ends:
        places = 0
        while (rates.high - rates.low) * 10**places < 2000:
            places += 1
        rate, is_near = round_value(rate, Rounding(places)).fraction(), True
    if not named:
        return f"{'near' if is_near else 'at'} {percent_text(rate)}" + (
            settings and f", with {settings}"
        )
    if settings:
        return f"{'≈' if is_near else ''}{percent_text(rate)}, {settings}"
    return f"i\u00a0{'≈' if is_near else '='}\u00a0{percent_text(rate)}"


def tolerance_words(options: AuditOptions) -> str:
    assert options.tolerance is not None
    if options.relative:
        return f"within {amount_words(options.tolerance * 100)}%"
    return f"within {amount_words(options.tolerance)}"


def safe_words(safety: Safety, rates: RateRange) -> str:
    parts = [_range_words(safe, rates) for safe in safety.ranges[:_MOST_RANGES]]
    if (more := len(safety.ranges) - len(parts)) > 0:
        parts.append(f"and in {more:,} more ranges, which --format json lists")
    if safety.gaps:
        parts.append("undecided in part: see below")
    return "; ".join(parts) or f"at no rate {rates}"


def _range_words(safe: SafeRange, rates: RateRange) -> str:
    if safe.low is None and safe.high is None:
        return f"at all rates {rates}"
    low = percent_text(rates.low) if safe.low is None else safe.low.percent()
    high = percent_text(rates.high) if safe.high is None else safe.high.percent()
    if safe.low in safe.without or (safe.low is None and rates.above):
        low = f"above {low}"
    return f"from {low} to below {high}" if safe.high in safe.without else f"from {low} to {high}"
