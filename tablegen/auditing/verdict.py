"""The sentences with which an audit opens: how wrong, which way, where, and which rival to use."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction

from tablegen.arithmetic.exact import exact_text, percent_text
from tablegen.arithmetic.point.constant import sign
from tablegen.arithmetic.point.value import value_at
from tablegen.arithmetic.rounding import Rounding, round_value
from tablegen.auditing.approximation_errors import BEST_WITHIN, ApproximationErrors
from tablegen.auditing.grid_extremes import Extreme, figure, size_order
from tablegen.auditing.ranking import Ranking, ranked
from tablegen.auditing.safe_terms import TermRun, rates_with_terms, safe_terms
from tablegen.auditing.wording import (
    MOST_SETTINGS,
    below_the_last_place,
    grouped,
    money_words,
    place_words,
    rival_name,
    safe_words,
    size_words,
    term_runs,
    tolerance_words,
    unbroken,
)
from tablegen.document import Math, Paragraph, Span, Strong, Text, joined
from tablegen.errors import TablegenError
from tablegen.formula.evaluate import describe_cell

GRID_MISLEADS = "The error is zero at every rate of the grid, but not between them."
_SIDES = {1: "too high", -1: "too low", 0: "out"}
_DIRECTIONS = {
    "too high": "is always too high",
    "too low": "is always too low",
    "never low": "is never too low",
    "never high": "is never too high",
    "both ways": "errs both ways",
    "undecided": "may or may not err the other way too",
}


def verdict(ranking: Ranking) -> Iterator[Paragraph]:
    """Yield the answer, and then a paragraph of what qualifies it, if there is any."""
    best = ranking.rivals[0]
    by_term, by_rate = list(_safe_terms(best, ranking)), list(_safe(best, ranking))
    if rates_with_terms(best) and not by_term:  # Then the rates say where it is safe.
        by_term, by_rate = list(_safe(best, ranking, Strong)), []
    lead = [*_choice(ranking), *by_term]
    subject: Text = ("it",) if lead else _called(best)
    answer = [*lead, *_how_wrong(best, subject, ranking), *_margin(ranking)]
    for sentences in (answer, [*by_rate, *_best(best), *_cautions(ranking)]):
        if sentences:
            yield Paragraph(joined(" ", sentences))


def _called(errors: ApproximationErrors) -> Text:
    return rival_name(errors, in_sentence=True)


def _safe_terms(errors: ApproximationErrors, ranking: Ranking) -> Iterator[Text]:
    """Up to which term it is safe, at the ends of the rates and at the roundest between them that
    sets a limit. Nothing is said if the term makes no difference at any rate of the grid."""
    if not (rates := rates_with_terms(errors)):
        return
    found = safe_terms(errors, rates)
    first, last = found.terms[0], found.terms[-1]
    limited = [x for x in rates if found.runs[x] != [(first, last)]]
    if not any(found.runs[x] for x in limited):
        return
    middle = (rates[0] + rates[-1]) / 2
    inner = sorted(
        (x for x in limited if rates[0] < x < rates[-1]),
        key=lambda x: (not found.runs[x], Fraction(x).denominator, abs(x - middle)),
    )

    def words(runs: list[TermRun]) -> str:
        if not runs or runs == [(first, last)]:
            return "for every term" if runs else "for no term"
        if len(runs) == 1 and runs[0][0] == first != runs[0][1]:
            return f"up to {exact_text(runs[0][1])} period{'' if runs[0][1] == 1 else 's'}"
        return f"for n\u00a0=\u00a0{term_runs(runs)}"

    shown = [rates[0], *inner[:1], rates[-1]]
    parts = [f"{words(found.runs[x])} at {percent_text(x)}" for x in shown]
    which = "whole terms" if found.is_filled else "the grid’s terms"
    others = [name for name, x in errors.axes.items() if name not in ("i", "n") and len(x) > 1]
    also = f", and each {' and '.join(others)} of the grid" if others else ""
    yield (
        f"Among {which} from {exact_text(first)} to {exact_text(last)}{also}, the error of ",
        *_called(errors),
        " is ",
        Strong(f"{tolerance_words(ranking.options)} {', '.join(parts[:-1])}, and {parts[-1]}"),
        ".",
    )


def _scope(errors: ApproximationErrors, ranking: Ranking) -> str:
    """Return the phrase that says where a verdict holds, such as "on the grid, with n = 10"."""
    options, axes = ranking.options, errors.axes
    words = f"at rates {options.between}" if options.between else "on the grid"
    if options.between and len(axes.get("n", ())) > 1:
        words += " and the terms of the grid"
    if fixed := {name: x[0] for name, x in axes.items() if name != "i" and len(x) == 1}:
        words += f", with {unbroken(describe_cell(fixed))}"
    if errors.is_partial(options.relative):
        words += ", wherever there is a value"
    return words


def _unranked(ranking: Ranking) -> list[ApproximationErrors]:
    relative = ranking.options.relative
    return [x for x in ranking.rivals if not (x.greatest(relative) or x.is_unbounded(relative))]


def _choice(ranking: Ranking) -> Iterator[Text]:
    best, *others = ranking.rivals
    is_hidden = not ranking.options.between and best.grid_misleads
    if others and best.greatest(ranking.options.relative) and not is_hidden:
        lead = "Of those that could be ranked, use" if _unranked(ranking) else "Use"
        formula = best.rival.formula  # That of a hand method would only repeat its name.
        shown = (", ", Math(formula)) if best.rival.title and formula.tree.kind != "call" else ()
        ending = " where it has a value." if best.is_partial(ranking.options.relative) else "."
        yield (Strong(lead), " ", *_called(best), *shown, ending)


def _by_how_much(side: int, size: str, extreme: Extreme, ranking: Ranking) -> str:
    place = place_words(extreme, ranking)
    return f"{_SIDES[side]} by {size}" + (place and f", {place}")


def _side(errors: ApproximationErrors, extreme: Extreme, relative: bool) -> int:
    """1 if the approximation is too high there. A share of a negative value has the other sign, and
    one that is only approached, where the exact value is zero or missing, has no side."""
    if not relative:
        return sign(extreme.value)
    with suppress(TablegenError):
        return sign(extreme.value) * sign(value_at(errors.sides[1], extreme.cell, limit_in="i"))
    return 0


def _in_money(errors: ApproximationErrors, relative: bool) -> tuple[str, str]:
    """The size of its largest error in money, and the words for how that is rounded."""
    whole, rule = str(errors.in_money(relative, 0)).lstrip("-"), errors.options.rule
    if len(whole) > 3:
        how = "to the nearest unit" if rule.startswith("half") else f"rounded {rule} to a unit"
        return grouped(whole), f", and {how}"
    cents = str(errors.in_money(relative)).lstrip("-")
    if not cents.strip("0."):
        return below_the_last_place(2, rule), ""
    return grouped(cents), ", and to two places"


def _how_wrong(errors: ApproximationErrors, subject: Text, ranking: Ranking) -> Iterator[Text]:
    options, scope = ranking.options, _scope(errors, ranking)
    purpose: Text = ("In place of ", Math(ranking.family.exact), f", {scope}, ")
    extreme = errors.greatest(options.relative)
    if extreme is None:
        if errors.is_unbounded(options.relative):
            yield (*purpose, "the error of ", *_called(errors), " grows without limit.")
        else:
            yield (*purpose, "the largest error of ", *_called(errors), " was not found.")
        return
    if not sign(extreme.value):
        yield (*purpose, *subject, " has no error.")
        return
    stress: Callable[[str], Span] = Strong  # For the first figure alone.
    for relative in (True, False):
        if options.money(relative) and (costliest := errors.greatest(relative)):
            size, rule = _in_money(errors, relative)
            side = _side(errors, costliest, relative)
            words = _by_how_much(side, f"up to {size}" if rule else size, costliest, ranking)
            yield (
                f"{money_words(options, relative)}{rule}, ",
                *subject,
                " is ",
                stress(words),
                ".",
            )
            subject, stress = ("it",), str
    size = size_words(extreme.value, options, options.relative)
    words = _by_how_much(_side(errors, extreme, options.relative), size, extreme, ranking)
    yield (*purpose, *subject, " is at worst ", stress(words), ".")
    if errors.direction in _DIRECTIONS and (options.between or errors.on_grid.cells > 1):
        where = "In that range" if options.between else "On the grid"
        yield (f"{where} it {_DIRECTIONS[errors.direction]}.",)


def _margin(ranking: Ranking) -> Iterator[Text]:
    """By how much the best beats the next."""
    options, relative = ranking.options, ranking.options.relative
    if len(ranking.rivals) < 2:
        return
    best, second = ranking.rivals[:2]
    least, next_least = best.greatest(relative), second.greatest(relative)
    if least is None or next_least is None:
        if least and second.is_unbounded(relative):
            yield ("The error of ", *_called(second), " grows without limit.")
        return
    if size_order(least, next_least) == 0:
        yield ("By that measure, ", *_called(second), " is just as good.")
        return
    words = f"is out by {size_words(next_least.value, options, relative)}"
    if sign(least.value):
        ratio = grouped(figure(value_at(abs(next_least.value / least.value))))
        words += ", a little more" if ratio == "1.00" else f", about {ratio} times as much"
    yield ("At worst the next best, ", *_called(second), f", {words}.")
    if options.money(not relative) is not None and best.greatest(not relative):
        cheapest = ranked(ranking.rivals, not relative)[0]
        if cheapest is not best:
            size, _ = _in_money(cheapest, not relative)
            lead = f"{money_words(options, not relative)}, though, "
            yield (lead, *_called(cheapest), f" does better: its largest error is {size}.")


def _safe(
    errors: ApproximationErrors, ranking: Ranking, stress: Callable[[str], Span] = str
) -> Iterator[Text]:
    found = [(cell, safe_words(safety, ranking.rates)) for cell, safety in errors.safe]
    parts = list({words for _, words in found})
    if len(parts) > 1:
        parts = [f"{words} with {unbroken(describe_cell(cell))}" for cell, words in found]
    if 0 < len(parts) <= MOST_SETTINGS and not any(safety.gaps for _, safety in errors.safe):
        bound = tolerance_words(ranking.options)
        has_terms = len(errors.axes.get("n", ())) > 1
        lead = "For all the grid’s terms at once, the error of " if has_terms else "The error of "
        yield (lead, *_called(errors), " is ", stress(f"{bound} {'; '.join(parts)}"), ".")


def _best(errors: ApproximationErrors) -> Iterator[Text]:
    """Whether fitted constants are proved to be the best."""
    if errors.fit is None:
        return
    options, least = errors.options, errors.fit.least
    bound = ""
    if least:
        rounded = round_value(least, options.digits(4).toward(-1))
        if not rounded.units:
            rounded = round_value(least, Rounding(1, "down", significant=True))
        bound = rounded.percent() if options.relative else str(rounded)
        bound = f"no constants can bring the largest error below {bound}"
    if errors.is_proved_best and least:
        within = percent_text(BEST_WITHIN)
        yield (
            f"The fit is proved best, to within {within} of its error: by alternation, {bound}.",
        )
    elif errors.is_proved_best:
        yield ("The fit is proved best, as it leaves no error.",)
    else:
        yield ("The fit is the best that a search found; it is not proved that none is better.",)
        if bound:
            yield (f"It is certain only that {bound}.",)


def _cautions(ranking: Ranking) -> Iterator[Text]:
    options, rivals = ranking.options, ranking.rivals
    if options.amount is not None and options.value is None:
        yield (
            "The sum here is a payment, which multiplies the error itself. It is not a reserve or"
            " other present value: for the error on one of those, give the sum with --value.",
        )
    yield from ((x,) for x in options.readings)
    if any(x.grid_misleads for x in rivals):
        yield (GRID_MISLEADS + ("" if options.between else " Give a range with --between."),)
    for x in rivals[:1] if options.value is not None else ():
        extreme = x.greatest(relative=True)
        if extreme and _side(x, extreme, relative=True) == -sign(extreme.value) != 0:
            yield (
                "The exact value is negative there, so in the tables a share of it has the opposite"
                " sign to the error.",
            )
    searches = [x.over_range(options.relative) for x in rivals]
    if any(found.left_out for found in searches if found):
        yield ("Rates at which a formula has no value are left out; the notes name them.",)
