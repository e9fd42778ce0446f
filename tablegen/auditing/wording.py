"""The names, places and figures that the parts of an audit's memo share."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from tablegen.arithmetic.exact import Exact, exact_text, percent_text
from tablegen.arithmetic.expression import Expr
from tablegen.arithmetic.rounding import Rounded, Rounding, round_value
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
_MOST_RANGES, _MOST_RUNS, _MOST_LISTED, _SHORTEST_RUN = 8, 3, 8, 4


def unbroken(settings: str) -> str:
    return settings.replace(" = ", "\u00a0=\u00a0")


def first_few(lines: Iterable[Text], most: int) -> list[Text]:
    kept = list(dict.fromkeys(lines))
    if len(kept) > most:
        kept[most:] = [(f"There are {len(kept) - most:,} more like these.",)]
    return kept


def describe_grid(axes: Axes) -> Text:
    """Return the axes in words, such as "n = 5 to 40 by 5; m = 2 to 12, and ∞"."""
    spans = [(math(axis), unbroken(f" = {_listed(axis, x)}")) for axis, x in axes.items()]
    return joined("; ", spans) or ("one cell",)


def _listed(axis: str, values: Sequence[Exact]) -> str:
    """A long list is shortened only by its even runs, so that it suggests no value that it lacks."""

    def shown(value: Exact) -> str:
        return label(axis, value).replace("inf", "∞")

    if len(values) <= _MOST_LISTED:
        return ", ".join(map(shown, values))
    parts: list[str] = []
    rest = sorted(values)
    while rest and len(parts) <= _MOST_LISTED:
        step = rest[1] - rest[0] if rest[1:] else 0
        run = 1
        while run < len(rest) and rest[run] - rest[run - 1] == step:
            run += 1
        if run < _SHORTEST_RUN:
            parts.append(shown(rest.pop(0)))
            continue
        size = percent_text(step) if shown(rest[0]).endswith("%") else exact_text(step)
        by = "" if size == "1" and rest[0] % 1 == 0 else f" by {size}"
        parts.append(f"{shown(rest[0])} to {shown(rest[run - 1])}{by}")
        del rest[:run]
    if rest:
        least, most = shown(min(values)), shown(max(values))
        return f"{len(values):,} listed values, the least {least} and the greatest {most}"
    return ", ".join([*parts[:-1], f"and {parts[-1]}"]) if parts[1:] else parts[0]


def rival_name(errors: ApproximationErrors, in_sentence: bool = False) -> Text:
    """Return its name in words or else its formula, with the values of its own constants."""
    rival = errors.rival
    shown: Text = (rival.title if in_sentence else rival.heading,)
    if not rival.title:
        shown = (Math(rival.formula),)
    settings = [(math(x)._replace(whole=True),) for x in rival_constants(errors)]
    return (*shown, " with ", *joined(", ", settings)) if settings else shown


def rival_constants(errors: ApproximationErrors) -> list[str]:
    """Return the values that were given or fitted for its own constants, such as "K = 0.7"."""
    values = {
        key: exact_text(x) if "/" in exact_text(x) else label(key, x)  # 100/3% would be misread.
        for key, x in errors.setting.items()
    }
    values |= {key: str(x) for key, x in errors.fit.constants.items()} if errors.fit else {}
    return [f"{key} = {x}" for key, x in values.items()]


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


def size_words(error: Expr, options: AuditOptions, relative: bool) -> str:
    """Return the size of an error that is not zero, to follow "out by" in a sentence."""
    figure = round_value(error, options.digits(4))
    if not figure.units:
        return below_the_last_place(figure.places, options.rule, relative)
    return (figure.percent() if relative else str(figure)).lstrip("-")


def below_the_last_place(places: int, rule: str, in_percent: bool = False) -> str:
    """Return what is known of a size that rounds to zero, such as "less than 0.005"."""
    bound = Rounded(5, places + 1) if rule.startswith("half") else Rounded(1, places)
    words = "no more than" if rule == "half-even" else "less than"
    return f"{words} {bound.percent() if in_percent else bound}"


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


def tolerance_size(options: AuditOptions) -> str:
    """Return the tolerance, in percent if it is relative."""
    assert options.tolerance is not None
    if options.relative:
        return f"{amount_words(options.tolerance * 100)}%"
    return amount_words(options.tolerance)


def tolerance_words(options: AuditOptions) -> str:
    return f"within {tolerance_size(options)}"


def term_runs(runs: Sequence[tuple[Exact, Exact]]) -> str:
    """Return runs of terms in words, such as "1 to 7 or 31"."""
    parts = [" to ".join(dict.fromkeys(map(exact_text, run))) for run in runs[:_MOST_RUNS]]
    return " or ".join(parts) + (", among others" if runs[_MOST_RUNS:] else "") or "none"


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
