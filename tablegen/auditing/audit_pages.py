"""A ranking as charts, tables and an account of the method."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from tablegen.arithmetic.columns.digits import strings
from tablegen.arithmetic.exact import Exact, exact_text, percent_text
from tablegen.arithmetic.expression import Expr
from tablegen.arithmetic.ranges.every_term import are_whole
from tablegen.arithmetic.rounding import RULES, Rounding
from tablegen.auditing.approximation_errors import ApproximationErrors, AuditOptions
from tablegen.auditing.grid_extremes import figure, is_quick, sampled, thinned
from tablegen.auditing.ranking import Ranking
from tablegen.auditing.rate_range import GridPoint, blank_words
from tablegen.auditing.safe_terms import finite_terms, rates_with_terms, safe_terms
from tablegen.auditing.wording import (
    MOST_SETTINGS,
    describe_grid,
    error_figure,
    first_few,
    money_words,
    place_words,
    rival_name,
    safe_words,
    term_runs,
    tolerance_words,
)
from tablegen.document import (
    NO_VALUE,
    Column,
    HeatMap,
    LineChart,
    Math,
    Paragraph,
    Row,
    Sum,
    Table,
    Text,
    joined,
    math,
    number_column,
    prose,
    stub_column,
    text_column,
    text_table,
)
from tablegen.formula.evaluate import describe_cell
from tablegen.tables.axes import NOUNS
from tablegen.tables.grid import Axes, Quantity, tabulate

_MOST_NOTES, _MOST_RIVALS = 6, 8  # The ranking has every rival; the chart and the rates, the best.
_USUAL_ROWS, _MOST_ROWS, _MOST_RATES_ACROSS = 12, 25, 7
_FINE_STEPS, _COARSE_STEPS = 601, 41
_MAP_RATES, _MAP_TERMS, _COARSE_MAP = 200, 100, 10


def introduction(ranking: Ranking, named: Sequence[ApproximationErrors] = ()) -> Paragraph:
    """The exact value, the formulas of any rivals that are known by name, and the grid."""
    family, between = ranking.family, ranking.options.between
    formulas: list[Text] = [("The exact value is ", Math(family.exact))]
    formulas += [(f"{x.rival.title} ({x.rival.name}) is ", Math(x.rival.formula)) for x in named]
    sentences: list[Text] = [(*joined("; ", formulas), ".")]
    sentences += [("Here ", *prose(f"`{name} = {x.source}`.")) for name, x, _ in family.where]
    if axes := {k: x for k, x in ranking.axes.items() if k != "i" or not between}:
        sentences.append(("Grid: ", *describe_grid(axes), "."))
    return Paragraph(joined(" ", sentences))


def method(options: AuditOptions) -> Text:
    words = [
        "An error is the approximation less the exact value, and a relative error is its share of"
        " that value. Decimals are correct if every error is under half a unit of the last."
    ]
    if options.between:
        words.append(
            "Largest errors, signs and decimals are proved for every rate in the range, by"
            " Taylor polynomials with their remainders."
        )
    else:
        words.append("Between the points of a grid an error may be larger.")
    if options.fit:
        words.append(
            "Fitted constants are rounded first, and every error is that of the rounded ones."
        )
    words.append(f"Each figure is exact, and rounded once, {RULES[options.rule]}.")
    return (" ".join(words),)


def largest_errors(ranking: Ranking) -> Table:
    options, rivals = ranking.options, ranking.rivals
    columns = [stub_column("Best first" if len(rivals) > 1 else "Approximation")]
    cells: list[list[str | Text]] = [list(map(rival_name, rivals))]
    extremes = {kind: [x.greatest(kind) for x in rivals] for kind in (False, True)}
    places: dict[bool, list[str | Text]] = {
        kind: [(place_words(x, ranking, named=True) if x else "",) for x in found]
        for kind, found in extremes.items()
    }
    for relative, found in extremes.items():
        columns.append(number_column("Relative" if relative else "Error"))
        cells.append([error_figure(x.value, options, relative) if x else NO_VALUE for x in found])
        if options.money(relative) is not None:
            columns.append(number_column("On the value" if relative else "On the payment"))
            cells.append([Sum(x.in_money(relative) or NO_VALUE) for x in rivals])
        if relative or places[False] != places[True]:  # One place may serve for both.
            columns.append(text_column("At"))
            cells.append(places[relative])
    columns += [number_column("Decimals"), text_column("Sign")]
    cells += [list(map(_decimals, rivals)), [(x.direction or "",) for x in rivals]]
    scope = f"over every rate {options.between}" if options.between else "on the grid"
    table = text_table(columns, list(zip(*cells, strict=True)), (f"Largest errors {scope}",))
    notes = (note for x in rivals for note in _remarks(x))
    return replace(table, notes=tuple(first_few(notes, _MOST_NOTES)))


def _decimals(errors: ApproximationErrors) -> str | Text:
    if errors.correct_decimals is None:
        return "all" if errors.greatest(relative=False) else NO_VALUE
    return str(errors.correct_decimals) if errors.has_correct_units else "none"


def _remarks(errors: ApproximationErrors) -> Iterator[Text]:
    name = rival_name(errors, in_sentence=True)
    if not errors.options.between and (reasons := errors.on_grid.reasons):
        yield (f"Cells that could not be worked out are left out: {'; '.join(reasons)}.",)
    told = set()
    for relative, kind in ((False, "error"), (True, "relative error")):
        if found := errors.over_range(relative):
            gaps = [("Left out of the", *gap) for gap in found.left_out]
            gaps += [("There is no figure for the", *found.obstacle)] if found.obstacle else []
            for lead, curve, blank in gaps:
                if (words := blank_words(blank, curve.cell)) not in told:
                    told.add(words)
                    yield (f"{lead} largest {kind} of ", *name, f". {words}")


def safe_rates(ranking: Ranking) -> Table:
    """A row for each rival, with a column for each m; or if there are many, a row for each pair."""
    rivals, rates = ranking.rivals, ranking.rates
    found = [(x, cell, safety) for x in rivals for cell, safety in x.safe]
    settings = [cell for cell, _ in rivals[0].safe]
    rows: list[Row]
    if len(settings) <= MOST_SETTINGS and all([c for c, _ in x.safe] == settings for x in rivals):
        heads = [f"Safe{_at(cell)}" for cell in settings]
        rows = [(rival_name(x), *((safe_words(y, rates),) for _, y in x.safe)) for x in rivals]
    else:
        heads = ["With", "Safe"]
        rows = [
            (rival_name(x), (describe_cell(cell),), (safe_words(y, rates),)) for x, cell, y in found
        ]
    caption = (
        f"Rates {ranking.rates} with {_error_kind(ranking)} {tolerance_words(ranking.options)}"
    )
    terms = ", at every term of the grid" if "n" in ranking.axes else ""
    rule = (
        f"Each range is proved from end to end{terms}. Its ends are rounded inward, so that they are"
        " safe too. A rate at which a formula has no value is not safe."
    )
    doubts = (
        ("Undecided for ", *rival_name(x, in_sentence=True), f". {blank_words(blank, cell)}")
        for x, cell, safety in found
        for blank in safety.gaps
    )
    table = text_table([stub_column("Approximation"), *map(text_column, heads)], rows, (caption,))
    return replace(table, notes=((rule,), *first_few(doubts, _MOST_NOTES)))


def safe_terms_by_rate(ranking: Ranking) -> Table | None:
    """A row for each rival and a column for each of a few rates, where both rate and term vary."""
    if not (rates := rates_with_terms(ranking.rivals[0])):
        return None
    if len(rates) > _MOST_RATES_ACROSS:
        usual = _usual_rows(ranking, _section_cell(ranking))
        rates = sorted(x for x in usual if rates[0] <= x <= rates[-1]) or rates[:1]
    found = [
        (x, safe_terms(x, rates)) for x in ranking.rivals[:_MOST_RIVALS] if rates_with_terms(x)
    ]
    rows = [(rival_name(x), *((term_runs(runs),) for runs in y.runs.values())) for x, y in found]
    terms, is_filled = found[0][1].terms, all(y.is_filled for _, y in found)
    caption = (
        f"{'Whole terms' if is_filled else 'Terms of the grid'} from {exact_text(terms[0])} to"
        f" {exact_text(terms[-1])} with {_error_kind(ranking)} {tolerance_words(ranking.options)}"
    )
    heads = [text_column(percent_text(x)) for x in rates]
    return text_table([stub_column("Approximation"), *heads], rows, (caption,))


def _error_kind(ranking: Ranking) -> str:
    return "a relative error" if ranking.options.relative else "an absolute error"


def _section_cell(ranking: Ranking) -> dict[str, Exact]:
    """The term and frequency of the best rival's largest error, at which rates are compared."""
    worst = ranking.rivals[0].greatest(ranking.options.relative)
    cell = worst.cell if worst else {}
    used = {name for x in ranking.rivals for name in x.axes}
    return {k: cell.get(k, x[-1]) for k, x in ranking.axes.items() if k != "i" and k in used}


def _at(cell: GridPoint) -> str:
    return f", at {describe_cell(cell)}" if cell else ""


def _along(rates: Sequence[Exact], cell: dict[str, Exact]) -> Axes:
    return {"i": rates, **{name: [x] for name, x in cell.items()}}


def _roundest(grid: Sequence[Exact], most: int) -> list[Exact]:
    """The ends of three or more rates, and the roundest between them."""
    step = Fraction(grid[2] - grid[1])
    for unit in (step * times for times in (1, 2, Fraction(5, 2), 4, 5, 10)):
        rates = [grid[0], *(x for x in grid[1:-1] if x % unit == 0), grid[-1]]
        if len(rates) <= most:
            return rates
    return thinned(rates, most)


def _usual_rows(ranking: Ranking, cell: dict[str, Exact]) -> Sequence[Exact]:
    """The ends of the grid, and the roundest rates between them, unless the error vanishes there."""
    grid, best = [Fraction(x) for x in ranking.axes["i"]], ranking.rivals[0]
    # The other tables need their share of the page.
    most = _USUAL_ROWS if len(ranking.rivals) < 3 and not best.safe else _USUAL_ROWS // 2 + 1
    if len(grid) < 3:
        return grid
    step, rates = grid[2] - grid[1], _roundest(grid, most)
    sizes = sampled(best.error(relative=False), _along(rates, cell))
    if 2 * np.count_nonzero(sizes) < len(rates) and best.direction != "exact":
        return [x + step / 2 for x in rates if x + step / 2 < grid[-1]]
    return rates


def _measure(errors: ApproximationErrors, relative: bool) -> Expr:
    """The error, or its share in percent."""
    return 100 * errors.error(relative) if relative else errors.error(relative)


def by_rate(ranking: Ranking, rates_are_given: bool) -> Table:
    options, rivals = ranking.options, ranking.rivals[:_MOST_RIVALS]
    cell, first = _section_cell(ranking), rivals[0]
    rates = (
        thinned(ranking.axes["i"], _MOST_ROWS) if rates_are_given else _usual_rows(ranking, cell)
    )
    values, digits = options.rounding or Rounding(8, options.rule), options.digits(4)
    money = [relative for relative in (True, False) if options.money(relative) is not None]
    cents = options.cents()

    def in_money(errors: ApproximationErrors, relative: bool) -> Expr:
        return errors.error(relative) * (options.money(relative) or 1)

    shown = [(Column(("Exact",)), first.sides[1], values)]
    if len(rivals) == 1:
        shown += [
            (Column(("Approximate",)), first.sides[0], values),
            (Column(("Error",)), _measure(first, False), digits),
            (Column(("Error, %",)), _measure(first, True), digits),
            *((Column((money_words(options, x),)), in_money(first, x), cents) for x in money),
        ]
        caption = "Errors by rate"
    elif money:
        shown += [(Column(rival_name(x)), in_money(x, money[0]), cents) for x in rivals]
        caption = f"Errors by rate, o{money_words(options, money[0])[1:]}"
    else:
        shown += [(Column(rival_name(x)), _measure(x, options.relative), digits) for x in rivals]
        caption = "Relative errors by rate, in percent" if options.relative else "Errors by rate"
    quantities = [Quantity(first.rival.formula, expr, rounding) for _, expr, rounding in shown]
    grid = tabulate(quantities, _along(rates, cell))
    cells = [
        [Sum(x) if quantity.rounding is cents else x for x in strings(grid.spread(place))]
        for place, quantity in enumerate(quantities)
    ]
    columns = (Column((math("i"),), "key"), *(column for column, *_ in shown))
    rows = tuple(zip(map(percent_text, rates), *cells, strict=True))
    return Table(columns, rows, (caption + _at(cell),), grouped=len(rows) > _USUAL_ROWS)


def error_chart(ranking: Ranking) -> LineChart | None:
    """Over the range, or between the ends of the grid, and finely enough to show what a grid hides."""
    options, rivals = ranking.options, ranking.rivals[:_MOST_RIVALS]
    grid = [Fraction(x) for x in ranking.axes.get("i", [0])]
    low, high = options.between.ends if options.between else (min(grid), max(grid))
    if low == high:
        return None
    cell = _section_cell(ranking)
    measures = [_measure(x, options.relative) for x in rivals]
    for steps in (_FINE_STEPS, _COARSE_STEPS):
        rates = [low + (high - low) * k / steps for k in range(steps + 1)]
        axes = _along(rates, cell)
        if all(is_quick(measure, axes) for measure in measures):
            break
    lines = [
        (rival_name(x), tuple(sampled(measure, axes).ravel().tolist()))
        for x, measure in zip(rivals, measures, strict=True)
    ]
    noun = "relative error" if options.relative else "error"
    whose: Text = (" of ", *rival_name(rivals[0], in_sentence=True)) if len(rivals) == 1 else ()
    return LineChart(
        (f"The {noun}", *whose, f" against the rate{_at(cell)}."),
        tuple(float(100 * x) for x in rates),
        tuple(lines),
        y_label=f"{noun}, %" if options.relative else noun,
    )


def error_map(ranking: Ranking, down: str = "n") -> HeatMap | None:
    """The best rival's error over the rates and the terms, or another axis, if both vary."""
    options, best = ranking.options, ranking.rivals[0]
    grid = sorted(Fraction(x) for x in best.axes.get("i", [0]))
    low, high = options.between.ends if options.between else (grid[0], grid[-1])
    steps = finite_terms(best) if down == "n" else sorted(best.axes.get(down, ()))
    if low == high or len(steps) < 2 or "i" not in best.axes:
        return None
    cell = {name: x for name, x in _section_cell(ranking).items() if name != down}
    measure = _measure(best, options.relative)
    for across, most in ((_MAP_RATES, _MAP_TERMS), (_COARSE_MAP, _COARSE_MAP)):
        rates = [low + (high - low) * k / across for k in range(across + 1)]
        shown = _filled(steps, most) if down == "n" else thinned(steps, most)
        axes = {**_along(rates, cell), down: shown}
        if is_quick(measure, axes):
            break
    errors = np.reshape(sampled(measure, axes), (len(rates), -1)).T
    noun, axis = "relative error" if options.relative else "error", NOUNS[down]
    name = rival_name(best, in_sentence=True)
    caption: Text = (f"The {noun} of ", *name, f" over rate and {axis}{_at(cell)}.")
    tolerance = None
    if options.tolerance is not None:
        tolerance = float(figure(options.tolerance * (100 if options.relative else 1), 15))
    return HeatMap(
        caption,
        tuple(map(percent_text, rates)),
        axis,
        tuple(map(exact_text, shown)),
        tuple(map(tuple, errors.tolist())),
        tolerance,
        f"{noun}, %" if options.relative else noun,
    )


def _filled(terms: Sequence[Exact], most: int) -> Sequence[Exact]:
    """Evenly spaced terms between the ends of these, and whole ones if these are."""
    first, last = Fraction(terms[0]), Fraction(terms[-1])
    even = [first + (last - first) * k / most for k in range(most + 1)]
    return sorted({round(x) for x in even}) if are_whole(terms) else even
