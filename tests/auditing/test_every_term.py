"""Proofs for every term at once, and audits that leave out terms which cannot matter."""

import random
from fractions import Fraction

import pytest
from support import command, seeds
from sweeps import sample

import tablegen

RATES = ("above 0%", "50%")


@pytest.mark.parametrize(
    ("statement", "any_term", "whole_terms"),
    [
        ("a < a_m < abar", "proved", "proved"),
        ("a < 1/i", "proved", "proved"),
        ("a < n < s*(1+i)", "proved", "proved"),
        ("1/a = 1/s+i", "proved", "proved"),
        ("0 < Ibarabar", "proved", "proved"),
        ("Ia_m = Ia*i/i_m", "refuted", "proved"),
        ("(1+i)^n >= 1+n*i", "refuted", "proved"),
        ("a(n-1) <= adue(n-1)", "undecided", "proved"),
        ("a < 15", "refuted", "refuted"),
        ("a*(n-7.3)^2 > 0", "undecided", "undecided"),
        ("a = sum(v^t, t, 1, n)", "undecided", "undecided"),
    ],
)
def test_verdicts(statement, any_term, whole_terms):
    proofs = [tablegen.prove(statement, between=RATES, terms=x, m=4) for x in ("any", "whole")]
    assert [x.verdict for x in proofs] == [any_term, whole_terms]


def test_zero_and_negative_rates_are_covered():
    def verdict(statement):
        return tablegen.prove(statement, between=("-20%", "20%"), terms="any", m=2).verdict

    assert verdict("a*(1+i)^0.25 <= a_m") == verdict("(1-v^n)/i = a") == "proved"
    assert verdict("a <= a_m") == "refuted"
    assert verdict("a*i^2 > 0") == "refuted"
    assert verdict("a/i^2 > 0") == "undecided"


def test_eval_confirms_the_term_of_a_counterexample():
    given = ["prove", "Ia_m <= Ia*i/i_m", "--between", *RATES, "--terms=any", "--m=4"]
    cell = command(*given, "--format=json").json()["counterexample"]
    at = {"rate": cell["i"], "n": cell["n"], "m": 4}
    assert tablegen.evaluate("Ia_m", **at) > tablegen.evaluate("Ia*i/i_m", **at)


def test_what_does_not_cancel_says_so():
    outcome = command("prove", "Da < Ds", "--between", *RATES, "--terms=any")
    assert (outcome.status, "could not be cancelled" in outcome.out) == (1, True)
    assert "everywhere else" not in outcome.out


@pytest.mark.parametrize("seed", seeds(1, 8))
def test_what_fails_only_at_an_odd_term_is_never_proved(seed):
    chance = random.Random(seed)
    for _ in range(12):
        k, digits = chance.randint(2, 40), chance.randint(1, 999)
        term, factor = chance.choice(
            [
                (f"2e{k}", f"(1-n/1e{k})"),
                (f"1e-{k + 1}", f"(n-1e-{k})"),
                (f"{k}.{digits}", f"(n-{k}.{digits})^2"),
                (f"{k}.5", "(0.5-abs(n-round(n, 0)))"),
                (f"{100 * k}", f"(v^n-1e-{k})"),
                (f"1e-{k + 1}", f"((1+i)^n-(1+i)^1e-{k})"),
                (f"{k}", f"(n*(n+1)*(n-{k})^2)"),
                ("0.5", "((1+i)^n-1-n*i+1e-9)"),
            ]
        )
        margin = f"{chance.choice(['(a_m-a)', 's', 'Ia', 'v^n', '1'])}*{factor}"
        assert tablegen.evaluate(factor, rate="10%", n=term, digits=3) <= 0
        for terms in ["any", "whole"][: 1 + (Fraction(term).denominator == 1)]:
            proof = tablegen.prove(f"{margin} > 0", between=("5%", "10%"), terms=terms, m=2)
            assert proof.verdict != "proved", margin


def test_a_gap_at_one_listed_term_is_reported_for_all():
    proof = tablegen.prove("a/i^2 > 0", between=(0, "9%"), terms="1..3")
    assert [x["n"] for x in proof.gaps] == ["1", "2", "3"]


@pytest.mark.parametrize("relative", [False, True])
@pytest.mark.parametrize(
    ("exact", "approx"),
    sample([("Ia_m", "Ia*sqrt(1+i)"), ("v^n", "v^n*(1+i^2)"), ("1/a_m", "1/a"), ("a+n", "adue+n")]),
)
def test_a_list_of_terms_gives_what_its_terms_give_one_by_one(exact, approx, relative):
    def found(terms):
        given = {"between": ("1%", "9%"), "tolerance": "0.004", "relative": relative, "m": 2}
        (x,) = tablegen.audit(approx, exact=exact, terms=terms, **given).approximations
        ends = [Fraction(safe["to"] or 1) for safe in x["safe"][0]["ranges"]]
        return abs(Fraction(x["largest"]["error"])), min(ends, default=0)

    sizes, ends = zip(*map(found, (2, 9, 5)), strict=True)
    assert found((2, 9, 5)) == (max(sizes), min(ends))
