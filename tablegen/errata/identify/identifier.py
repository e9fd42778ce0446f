"""Which function each series holds, and at what rate. `evidence.py` has the rule that decides."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from tablegen.arithmetic.exact import Exact
from tablegen.errata.identify import claims
from tablegen.errata.identify.candidates import (
    BY_SUM,
    COMMON,
    DUAL_RATE,
    DUAL_VARIABLES,
    SUM_VARIABLES,
    TOTALS_PAID,
    for_a_loan_of,
    from_the_year,
    scaled,
    uncommon,
)
from tablegen.errata.identify.evidence import MARGIN, Evidence
from tablegen.errata.identify.families import (
    SeriesFamily,
    amounts,
    families,
    first_year,
    formulas_round,
    has_sums_for_keys,
    search_in,
    titled_amounts,
    titled_terms,
    variables_of,
)
from tablegen.errata.identify.identity import Identity, Mislabel
from tablegen.errata.identify.rates import SolvedRate, solve
from tablegen.errata.identify.sample import Sample
from tablegen.errata.identify.search import Search, Trial, best_of
from tablegen.errata.layout.keys import Origin
from tablegen.errata.layout.series import Series
from tablegen.errors import TablegenError
from tablegen.formula.lower import EFFECTIVE
from tablegen.progress import tracked
from tablegen.sheets import statements

_CLAIMED_SHARE = 0.4  # A user's formula is taken on trust unless fewer cells than this bear it out.
# Searches in vain take time. Once they have taken so many evaluations in one file, only the common
# functions are tried; and then only those that are named or have been found already.
_WORK_FOR_ALL, _WORK_FOR_COMMON = 2000, 2600
_LOW_PRECISION = 0.001  # Rough working moves a column's seeming rate by less than this share.
_EVERY_CELL = 200_000
_SCALED = (*COMMON[:5], "1/a(12*n, i/12)")  # Those that are also sought for a sum, at any rate.


class Claims(NamedTuple):
    """What the user says of the file: the formulas that it holds, and the values of the rate and
    other variables."""

    formulas: Sequence[str]
    given: Mapping[str, Sequence[Exact]]

    @property
    def rate(self) -> Exact | None:
        return self.given["i"][0] if "i" in self.given else None


class Identifier:
    """Identifies a file's tables in turn, and remembers the functions and rates that it has found."""

    def __init__(self, said: Claims) -> None:
        self.formulas, self.given = said
        self.known: dict[SeriesFamily, Identity] = {}
        self.rule = "half-up"
        self.is_second_pass = False
        self.solutions: list[SolvedRate] = []
        self.wasted = 0  # The evaluations of searches that found nothing.
        self.is_cut_short = False  # Whether the last table was not searched in full.

    def identify(self, all_series: Sequence[Series]) -> dict[Series, Identity]:
        """Return the function of each of one table's series that has the evidence. The others
        are left out."""
        rates = {
            key
            for x in all_series
            for source, keys in x.keys.items()
            if source.is_own and source.axis == "i"
            for key in keys.values
        }
        if self.given.keys() == {"i"} and len(rates) > 1:
            raise TablegenError("this table has several rates of its own; leave out --rate")
        self.is_second_pass = self.is_cut_short = False
        grouped, solved_before = families(all_series), list(self.solutions)
        found = self._block(grouped)
        if len(found) < len(all_series) and self.solutions != solved_before:
            self.is_second_pass = True  # A later column may have given the rate.
            found = self._block(grouped) | found
        for family, members in (x for x in grouped if x[0].names and not self.formulas):
            for series in (x for x in members if x not in found):
                search = self._search(family, [series])
                trials = self._at_known_rates(search, family.names, variables_of(series))
                if identity := claims.on_the_head(series, search, trials):
                    found[series] = identity
        found = _at_shared_rates(_at_the_tables_rate(found))
        return _against_titles(found, is_alone=len(grouped) == 1)

    def _block(self, grouped: list[tuple[SeriesFamily, list[Series]]]) -> dict[Series, Identity]:
        searches = [self._search(family, members) for family, members in grouped]
        named = [
            best_of(self._at_known_rates(search, family.names, variables_of(members[0])))
            for (family, members), search in zip(grouped, searches, strict=True)
        ]
        # That the names in a table are all true is one reading, with the evidence of them all.
        pooled = Evidence.after(sum(x.merit for x in named if x), sum(x.trials for x in searches))
        found: dict[Series, Identity] = {}
        for (family, members), search, trial in tracked(
            [*zip(grouped, searches, named, strict=True)], "Columns"
        ):
            lead: Identity | None
            if trial and pooled.is_enough and not self.formulas and _bears_out(trial, members):
                own = search.evidence(trial)
                lead = Identity(trial.fit, own if own.is_enough else pooled, trial.solution)
            else:
                lead = self._lead(family, members[0], search)
            found |= self._family(family, members, lead, search)
        return found

    def _at_known_rates(
        self, search: Search, formulas: Sequence[str], variables: tuple[str, ...]
    ) -> Iterator[Trial]:
        yield from search.at_stated_rates(formulas, variables)
        yield from search.at_solved_rates(formulas, self.solutions, variables)

    def _search(self, family: SeriesFamily, members: Sequence[Series]) -> Search:
        known = self.known.get(family)
        return search_in(
            family,
            members,
            self.given,
            [known.fit.kind] if known and not known.solution else [],
            self.rule,
        )

    def _family(
        self, family: SeriesFamily, members: list[Series], lead: Identity | None, search: Search
    ) -> dict[Series, Identity]:
        found = self._followers(family, lead, members, search) if lead else {}
        unplaced = [x for x in members if x not in found] if len(members) > 1 else []
        for series in (x for x in unplaced if x not in found):
            alone = self._search(family, [series])
            own = self._lead(family, series, alone)
            # Columns alike have failed together, so a flaw in this one is no mere misprint.
            if not own or not alone.weighed(own.fit).has_scattered_misses:
                continue
            if lead and len(unplaced) == 1 and len(members) > 2 and _breaks_rank(series, own, lead):
                own = own.despite(Mislabel(lead.fit.formula, own.fit.formula))
            rest = [x for x in unplaced if x not in found and x is not series]
            found |= {series: own} | (self._followers(family, own, rest, alone) if rest else {})
        if lead:
            self.known[family] = lead
        return _without_doubtful_heads(found, len(members))

    def _followers(
        self, family: SeriesFamily, lead: Identity, members: list[Series], search: Search
    ) -> dict[Series, Identity]:
        """Return the `members` of a family that also hold the function found for its `lead`,
        each with its identity."""
        if search.sample.series == members and (
            len(members) == 1 or not search.weighed(lead.fit).flaws
        ):
            return dict.fromkeys(members, lead)
        sample = Sample(members, apart=True)
        tally = sample.weigh(sample.values(lead.fit))
        holds = (tally.digits >= 0) | (
            (tally.misses == 1) & (len(members) > 1 or tally.agreeing > 0)
        )
        if lead.fit.formula in self.formulas:
            holds |= tally.agreeing >= _CLAIMED_SHARE * (tally.agreeing + tally.misses)
        found = {}
        for series, stays, flaws in zip(
            members, holds, tally.inexact + tally.misses - tally.slips, strict=True
        ):
            moved = None
            if flaws > 1:
                alone = self._search(family, [series])
                moved = claims.under_another_head(series, alone, alone.weighed(lead.fit))
            if moved or stays:
                found[series] = moved or lead
        return found

    def _as_claimed(self, family: SeriesFamily, first: Series, search: Search) -> Trial | None:
        """Return the best fit among the formulas that the user gave, or that the heads name."""
        names = self.formulas or family.names
        variables = (
            tuple(x for x in self.given if x != "i") if self.formulas else variables_of(first)
        )
        best = best_of(self._at_known_rates(search, names, variables))
        if self._is_settled(family, search, best):
            return best
        return best_of(search.at_any_rate(names, variables), best)

    def _lead(self, family: SeriesFamily, first: Series, search: Search) -> Identity | None:
        """Search for the function that a family's sample holds. Return the best, or None if it
        lacks the evidence."""
        best = claimed = self._as_claimed(family, first, search)
        wider = self._wider_searches(family, first, search)
        while not self._is_settled(family, search, best) and (trials := next(wider, None)):
            best = best_of(trials, best)
        evidence = best and self._evidence(family, search, best)
        if (
            self.formulas
            and claimed
            and best
            and _is_credible(claimed)
            and (not evidence or best.merit < claimed.merit + MARGIN)
        ):
            best, evidence = claimed, search.evidence(claimed)
        if not best or not evidence:
            self.wasted += search.sample.evaluations
            return None
        if best.solution and best.solution.digits:
            self.solutions = [best.solution, *self.solutions[:1]]
        if not best.is_rounded_as_usual:
            self.rule = best.tally.rules[0]
        identity = Identity(best.fit, evidence, best.solution)
        if self.formulas and best is not claimed:
            return identity.despite(Mislabel(self.formulas[0], best.fit.formula))
        if claimed and best.merit > claimed.merit + MARGIN:
            return claims.false_name(family.names, first, identity)
        return identity

    def _wider_searches(
        self, family: SeriesFamily, first: Series, search: Search
    ) -> Iterator[Iterator[Trial]]:
        """Yield batches of trials for a family that its heads do not settle, the likeliest
        first."""
        own, known = variables_of(first), self.known.get(family)
        hinted = [*(family.names if self.formulas else ()), *formulas_round(first)]
        if known and {x.name for x in known.fit.bindings} <= {"i", "n", "m", *own}:
            hinted.append(known.fit.formula)
        hinted = list(dict.fromkeys(hinted))
        yield search.at_stated_rates(hinted, own)
        if not search.sample.is_worth_a_search:
            yield search.at_solved_rates(hinted, self.solutions, own)
            return
        common = partial(self._within, _WORK_FOR_COMMON, search)
        rare = partial(self._within, _WORK_FOR_ALL, search)
        # The total paid on a dear loan tends to rate times term, which any product would fit.
        others = [x for x in uncommon(own) if x not in TOTALS_PAID or not search.sample.is_straight]
        by_year = from_the_year(year) if (year := first_year(first)) else []
        yield search.at_stated_rates(common(by_year), own)
        if not self.is_second_pass:
            yield search.at_stated_rates(common(COMMON), own, amounts(first))
            for tier in (others, *map(for_a_loan_of, titled_terms(first))):
                yield search.at_stated_rates(rare(tier), own, amounts(first))
        yield search.at_stated_rates(rare(DUAL_RATE), DUAL_VARIABLES)
        if has_sums_for_keys(search.sample.series):
            yield search.at_stated_rates(rare(BY_SUM), SUM_VARIABLES)
        sums = dict.fromkeys([*titled_amounts(first), 100, 1000])
        for allowed, formulas in (
            (iter, hinted),
            (common, [*by_year, *COMMON]),
            (rare, others),
            (rare, [scaled(x, amount) for amount in sums for x in _SCALED]),
        ):
            yield search.at_solved_rates(allowed(formulas), self.solutions, own)
            if not self.is_second_pass and (formulas is hinted or not search.sample.is_straight):
                yield search.at_any_rate(allowed(formulas), own)

    def _within(self, allowance: int, search: Search, formulas: Iterable[str]) -> Iterator[str]:
        """Yield the formulas until this search and the failed ones have used up an allowance."""
        for formula in formulas:
            if self.wasted + search.sample.evaluations > allowance:
                self.is_cut_short = True
                return
            yield formula

    def _evidence(self, family: SeriesFamily, search: Search, trial: Trial) -> Evidence | None:
        """Return a trial's evidence if it is enough, or None. Earlier pages with the same
        function add theirs."""
        own, known = search.evidence(trial), self.known.get(family)
        if (
            known
            and known.fit.formula == trial.fit.formula
            and trial.merit > 0
            and not trial.tally.drifts.any()
        ):
            own = max(
                own, known.evidence._replace(explained=known.evidence.explained + trial.merit)
            )
        return own if own.is_enough else None

    def _is_settled(self, family: SeriesFamily, search: Search, best: Trial | None) -> bool:
        return bool(
            best
            and best.has_scattered_misses
            and best.is_rounded_as_usual
            and (best.solution is None or best.solution.stands_out)
            and (
                self._evidence(family, search, best)
                or (best.fit.formula in self.formulas and _is_credible(best))
            )
        )


def _is_credible(claimed: Trial) -> bool:
    tally = claimed.tally
    agreeing, misses = tally.agreeing.sum(), tally.misses.sum()
    return bool(
        agreeing >= _CLAIMED_SHARE * (agreeing + misses)
        and tally.explained.sum() > claimed.solved_digits
    )


def _bears_out(named: Trial, members: Sequence[Series]) -> bool:
    """Whether a column fits the function that its head names well enough to share the evidence
    of the table's other named columns."""
    tally = named.tally
    if (
        named.has_scattered_misses
        and named.merit >= 0
        and (named.is_rounded_as_usual or len(members[0]) < 4)
    ):
        return True
    is_lone = len(members) == 1 and len(members[0]) < 4 and tally.misses.sum() <= 1
    return is_lone and (
        bool(tally.far.sum() == 0) or claims.is_written_out(named.fit.formula, members[0])
    )


def _without_doubtful_heads(found: dict[Series, Identity], count: int) -> dict[Series, Identity]:
    """Drop the columns whose heads are called wrong, unless most of a family of `count` are right."""
    right = {x: y for x, y in found.items() if not any(label.variable for label in y.mislabels)}
    return right if 2 * len(right) < count else found


def _breaks_rank(series: Series, own: Identity, lead: Identity) -> bool:
    """Whether a column under a bare rate holds another function (`own`) than its neighbours do
    (`lead`)."""
    is_bare = not statements.without_settings(series.head) and any(
        x.origin == Origin.HEAD for x in series.keys
    )
    return is_bare and own.fit.formula != lead.fit.formula and own.fit[1:] == lead.fit[1:]


def _at_the_tables_rate(found: dict[Series, Identity]) -> dict[Series, Identity]:
    """Return the identities, with any odd solved rate replaced by another column's plain rate
    that is very near it."""
    odd = {
        series: x.solution
        for series, x in found.items()
        if x.solution and not x.solution.stands_out
    }
    for series, other in list(found.items()) if odd else ():
        if series in odd or not (binding := other.fit.binding("i")):
            continue
        keys = series.keys[binding.source].values if binding.source else ()
        rates = {binding.value, *map(binding.of, keys)} - {None}
        if len(rates) != 1 or not (rate := rates.pop()) or other.fit.kind != EFFECTIVE:
            continue
        for x in [x for x, y in odd.items() if abs(y.low / rate - 1) < _LOW_PRECISION]:
            found[x] = found[x]._replace(fit=found[x].fit.at("i", rate), solution=other.solution)
    return found


def _at_shared_rates(found: dict[Series, Identity]) -> dict[Series, Identity]:
    """Return the identities, with solved rates that agree replaced by one rate that is solved
    from all their cells."""
    groups: list[tuple[SolvedRate, list[Series]]] = []
    for series, identity in found.items():
        if solution := identity.solution:
            group = next((x for x in groups if x[0].is_near(solution)), None)
            if group is None:
                groups.append(group := (solution, []))
            group[1].append(series)
    for first, members in groups:
        parts = [(Sample([x], cells=_EVERY_CELL), found[x].fit) for x in members]
        if shared := solve(parts, (first.low + first.high) / 2):
            found |= {
                x: found[x]._replace(fit=shared.applied(found[x].fit), solution=shared)
                for x in members
            }
    return found


def _against_titles(found: dict[Series, Identity], is_alone: bool) -> dict[Series, Identity]:
    is_alone = is_alone and len({x.fit.formula for x in found.values()}) == 1
    rates = {x.solution.rate for x in found.values() if x.solution}
    rated = {
        series: claims.against_titled_rate(series, x, len(rates) == 1)
        for series, x in found.items()
    }
    return {series: claims.against_words(series, x, is_alone) for series, x in rated.items() if x}
