"""Errors over rate and term: the map, the sentence, the table and the DataFrame.

The right values are in exact fractions, from the payments one by one.
"""

from decimal import Decimal
from fractions import Fraction

import pandas as pd
import pytest
from support import annuity, command, refusal, rounded

import tablegen
from tablegen.document import HeatMap, LineChart, Marked, Table, plain
from tablegen.render.charts import drawn

SHORTCUT = "n/(1+i*(n+1)/2)"
GIVEN = {"exact": "a", "rates": "1%..10%", "terms": "5..40:5", "relative": True, "tolerance": "1%"}
JOB = ["audit", SHORTCUT, "--exact=a", "--rates=1%..10%", "--terms=5..40:5", "--relative"]
RATES, TERMS = [Fraction(k, 100) for k in range(1, 11)], range(5, 41, 5)
ONE_PERCENT = Fraction(1, 100)


def share(i, n):
    return n / (1 + i * Fraction(n + 1, 2)) / annuity(n, i) - 1


def opening(audit):
    return plain(audit.document().blocks()[0].text).replace("\u00a0", " ")


def test_the_memo_opens_with_the_terms_that_are_safe_and_maps_the_error():
    audit = tablegen.audit(SHORTCUT, **GIVEN)
    last = [max(n for n in range(5, 41) if share(RATES[k], n) <= ONE_PERCENT) for k in (0, 4)]
    assert share(RATES[-1], 5) > ONE_PERCENT
    safe = "within 1% up to {} periods at 1%, up to {} periods at 5%, and for no term at 10%"
    assert opening(audit).split(". ")[0].endswith(safe.format(*last))
    (chart,) = (x for x in audit.document().blocks() if isinstance(x, HeatMap | LineChart))
    assert (chart.tolerance, chart.steps) == (1, tuple(map(str, range(5, 41))))
    assert chart.errors[-1][0] == pytest.approx(1.097, abs=5e-4)
    assert chart.errors[-1][-1] == pytest.approx(34.11, abs=5e-3)


def test_safe_terms_need_not_start_at_the_first_and_an_exact_tie_is_safe():
    audit = tablegen.audit("i*(n-10)", exact="0", rates="1%,2%", terms="0,30", tolerance="0.04")
    assert "for n = 6 to 14 at 1%, and for n = 8 to 12 at 2%" in opening(audit)


def test_where_the_term_makes_no_difference_the_memo_opens_with_the_safe_rates():
    given = GIVEN | {"exact": "a_m(m=12)", "tolerance": "0.25%"}
    first, second, *_ = opening(tablegen.audit("a*(1+i/2)", **given)).split(". ")
    assert first.endswith("is within 0.25% from 0.01% to 5.5548%")
    shares = [(1 + i / 2) * 12 * ((1 + i) ** (1 / 12) - 1) / i - 1 for i in (0.055548, 0.055549)]
    assert shares[0] < 0.0025 < shares[1]
    assert second.endswith("at 10%")


def test_a_grid_on_which_every_term_is_safe_does_not_hide_the_rates_between():
    given = {"exact": "a", "rates": "1%..3%", "terms": "10,20", "tolerance": "0.001"}
    with pytest.warns(UserWarning, match="not between them"):
        audit = tablegen.audit("a(n, round(i, 2))", **given)
    assert "every term" not in opening(audit)
    assert "is within 0.001 from" in opening(audit)


@pytest.mark.parametrize(
    "errors", [((-2.0, 0.5), (0.0, 3.0)), ((0.0, 0.0),) * 2, ((float("nan"), 1e-30),) * 2]
)
def test_a_map_tells_its_sides_apart_without_colour(errors):
    svg = drawn(HeatMap((), ("1%", "2%"), "term", ("1/3", "inf"), errors, 1.0), "svg").decode()
    drawn_parts = [x in svg for x in ("<pattern", "too low", "within 1")]
    assert drawn_parts == [errors[0][0] < 0] * 3
    assert ("too high" in svg) == (errors[1][1] > 0)


def test_the_grid_has_all_80_errors_and_marks_those_past_the_tolerance():
    text = command(*JOB, "--tolerance=1%", "--grid", "--places=3").out
    rows = [line.split() for line in text.splitlines() if line[:2].strip().isdigit()]
    assert rows == [
        [
            str(n),
            *(
                f"{rounded(100 * share(i, n), 3)}%" + "*" * (share(i, n) > ONE_PERCENT)
                for i in RATES
            ),
        ]
        for n in TERMS
    ]
    past = [share(i, n) > ONE_PERCENT for i in RATES for n in TERMS]
    assert f"Of 80 errors, {sum(past)} are past 1%." in text
    cells = command(*JOB, "--tolerance=1%", "--grid", "--format=json").json()["cells"]
    assert [x["exceeds"] for x in cells] == past
    blocks = tablegen.audit(SHORTCUT, **GIVEN, grid=True).document().blocks()
    (table,) = (x for x in blocks if isinstance(x, Table))
    assert sum(isinstance(cell[0], Marked) for row in table.rows for cell in row) == sum(past)


def test_a_mark_follows_the_exact_error_and_not_the_printed_one():
    given = [
        "audit",
        "i+1e-30*(n-2)",
        "--exact=0",
        "--rates=5%",
        "--terms=1..3",
        "--tolerance=0.05",
    ]
    cells = command(*given, "--grid", "--format=json").json()["cells"]
    assert [x["exceeds"] for x in cells] == [False, False, True]


def test_the_grid_is_laid_out_as_a_table_is():
    layout = [
        "--rates=4%,5%",
        "--terms=5,10",
        "--down=i",
        "--across=n",
        "--places=5",
        "--format=csv",
    ]
    ours = command("audit", SHORTCUT, "--exact=a", *layout).out
    assert ours == command("table", f"{SHORTCUT}-a", *layout).out
    assert "Quick, " in command(*JOB, "--label=Quick").out
    assert "one label for each" in refusal(*JOB, "--label=A", "--label=B")
    assert "one family" in refusal("audit", "--grid")
    assert "--value is not used" in command(*JOB, "--grid", "--value=100").err


def test_the_errors_in_pandas():
    audit = tablegen.audit(SHORTCUT, "n", **GIVEN)
    frame = audit.to_frame(floats=True)
    assert list(frame) == ["name", "i", "n", "exact", "approximate", "error", "relative"]
    worst = frame.groupby("name")["relative"].max()
    assert worst[SHORTCUT] == pytest.approx(float(share(RATES[-1], 40)))
    merged = frame.merge(pd.DataFrame({"i": [0.03, 0.07], "reserve": [1, 2]}), on="i")
    assert len(merged) == 2 * 2 * 8
    assert len(merged.plot(x="n", y="error").lines) == 1
    wide = tablegen.audit(SHORTCUT, **GIVEN, places=9).to_frame(wide=True)
    assert wide.values.tolist() == [
        [Decimal(rounded(share(i, n), 9)) for i in RATES] for n in TERMS
    ]


def test_a_frame_of_several_families_and_of_variables_named_like_its_columns():
    frame = tablegen.audit("rule-of-72", "annuity-simple", rates="8%", terms=5, m=2).to_frame()
    assert frame["n"].isna().tolist() == [False, True]
    own = tablegen.audit("i*error", exact="i", rates="5%", variables={"error": "1,3"}).to_frame()
    assert own[["error_", "error"]].values.tolist() == [[1, 0], [3, Decimal("0.1")]]
