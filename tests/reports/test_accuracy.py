import json
import re
from collections import Counter
from fractions import Fraction

import pytest
from support import ROOT, command, needs_shared, pdf_text, refusal, rounded, shared_rows


@pytest.fixture
def report(site):
    return json.loads((site / "report" / "report.json").read_text())


@needs_shared
def test_all_77_figures(report):
    cases = shared_rows("cases/worked-examples.csv")
    assert len(cases) == 77
    for ours, case in zip(report["examples"], cases, strict=True):
        places = len(case["printed"].partition(".")[2]) + 4
        expected = (case["printed"], rounded(Fraction(case["exact"]), places), case["verdict"])
        assert (ours["printed"], ours["computed"], ours["verdict"]) == expected


def test_the_figures_that_decide_the_claims(report):
    findings = " ".join(x["finding"] for x in report["claims"])
    figures = "11.72% 11.32% -0.000560 0.001125 0.0000018 0.0066 2.34 7.78% 7.91% 0.293 0.0449808"
    words = ["0.0449944", "differ at 5%, as 1.019 and 1.018"]
    assert [x for x in [*figures.split(), *words] if x not in findings] == []
    assert [x["holds"] for x in report["claims"] + report["readings"]] == [True] * 9


def test_all_21_chains_are_proved(report):
    assert {x["holds"] for x in report["theorems"]} == {True}
    proved = [x for x in report["theorems"] if x["proved"]]
    assert [x["proof"]["between"] for x in proved] == [["0", "1"]] * 21
    terms = Counter(x["proof"]["terms"] for x in proved)
    assert terms == {None: 9, "any": 11, "whole": 1}
    assert all((x["smallest_margin"]["n"] is None) == (not x["proof"]["terms"]) for x in proved)
    for x in proved:  # Whatever has m in it is proved for every m, and at no list of them.
        assert (x["proof"]["m"], x["proof"]["at"]) == ("any" if "m" in x["statement"] else None, {})
    assert len(report["theorems"]) == 23
    # Four links, at 35 rates, 7 terms and 7 frequencies.
    assert report["theorems"][3]["comparisons"] == 4 * 35 * 7 * 7


def verdicts(folder, *statements):
    lines = [f"[[statements]]\nstatement = '{x}'\n{keys}\n" for x, keys in statements]
    (folder / "key.toml").write_text("format = 1\n" + "".join(lines), encoding="utf-8")
    outcome = command("report", "key.toml", "--format=json")
    assert command("report", "key.toml").status == outcome.status
    return outcome.status, [x["verdict"] for x in outcome.json()["theorems"]]


def test_a_false_statement_would_not_hold_on_a_grid(here):
    grid = 'grid = { rates = "1%..3%", terms = "1,2", m = "1,2" }'
    statements = ["a ≤ a_m", "a < a_m", "a = adue*v", "a = s", "a_m > a", "a(1) < s(1) < 1-1e-30"]
    holds = "holds on the grid"
    expected = [holds, "refuted", holds, "refuted", "refuted", "refuted"]
    assert verdicts(here, *((x, grid) for x in statements)) == (1, expected)
    assert verdicts(here, ("0 < 1/(n-1)", grid)) == (1, ["undecided"])


def test_a_users_statements_are_proved(here):
    closed, above = 'between = ["0%", "50%"]', 'between = ["above 0%", "50%"]'
    assert verdicts(here, ("d < i", closed), ("1/i < 1/d", above)) == (0, ["proved"] * 2)
    found = verdicts(here, ("1/i < 1/d", closed), ("i < 0.4", closed))
    assert found == (1, ["undecided", "refuted"])
    every = [("Ia_m = Ia*i/i_m", f'{closed}\nm = 4\nterms = "{x}"') for x in ("whole", "any")]
    assert verdicts(here, *every) == (1, ["proved", "refuted"])
    (here / "key.toml").write_text("format = 1\n[[statements]]\nstatement = 'd < i'")
    assert "statements[1].between" in refusal("report", "key.toml")


def test_the_paper_opens_with_advice_and_then_the_two_classic_cases(site):
    pages = pdf_text(site / "report" / "report.pdf").split("\f")
    assert all(x in pages[0] for x in ("Which shortcut to use", "not in our tables", "1,374"))
    assert all(x in " ".join(pages[1:4]) for x in ("0.0449808", "0.0449944", "8.9049%"))
    whole = " ".join(pages)
    assert re.findall(r"arrear-blend|\b0\.00000|De Morgan\(|do not hold", whole) == []
    assert whole.count("machine-read") == 1
    assert all(x in whole for x in ("Georgakis", "1874", "All 21 chains", "round(", "19.474365"))


def test_the_site_has_contents_and_a_page_for_each_chapter(site):
    page = (site / "report" / "index.html").read_text(encoding="utf-8")
    chapters = re.findall(r'<li id="([a-z-]+)"><a href="\1.html"', page)
    assert {"approximations", "examples", "theorems", "claims", "sources"} < set(chapters)
    assert "8.9049%" in (site / "report" / "quarterly.html").read_text(encoding="utf-8")


def test_a_users_key():
    outcome = command("report", ROOT / "examples" / "answer-key.toml", "--format=json")
    verdicts = [x["verdict"] for x in outcome.json()["examples"]]
    assert (outcome.status, verdicts) == (1, ["agrees", "agrees", "rounded-inputs", "misprint"])


def test_no_tolerance_hides_a_last_digit(here):
    key = 'format = 1\n[[problems]]\nfigures = [{{ formula = "{}", printed = {} }}]\n'
    for formula, printed, verdict in [
        ("500*a(40, 4.5%)", "9200.80", "misprint"),
        ("500*round(a(40, 4.5%), 4)", "9200.80", "rounded-inputs"),
        ("500*round(a(40, 4.5%), 4)", "9200.79", "agrees"),
        ("500*round(a(40, 4.5%), 4)", "9200.81", "misprint"),
    ]:
        (here / "key.toml").write_text(key.format(formula, printed))
        assert command("report", "key.toml", "--format=csv").rows()[0]["verdict"] == verdict
    (here / "key.toml").write_text(key.format("a", "1"))
    assert "problems[1].figures[1].formula" in refusal("report", "key.toml")
