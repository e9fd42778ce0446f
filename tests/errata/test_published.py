from collections import Counter

import pytest
from support import SHARED, command, needs_shared
from sweeps import sample

pytestmark = needs_shared
TIE = {("last-digit", "a tie, rounded the other way"): 1}
TRUNCATED = {("last-digit", "truncation"): 25, ("error", "a wrong digit"): 1}


@pytest.mark.parametrize(
    ("name", "given", "cells", "formulas", "findings"),
    sample(
        [
            ("irs-table-b.csv", "", 18000, "a 1-v^n v^n", TIE),
            ("irs-table-b.pdf", "", 18000, "a 1-v^n v^n", TIE),
            ("irs-table-f.pdf", "", 2600, "adue_m(1)*v^(n/12)", TIE),
            ("irs-table-k.pdf", "", 500, "i/i_m", {}),
            ("belwertv-anlage-4.md", "", 1100, "a", {}),
            ("irs-table-k.csv", "", 500, "i/i_m", {}),
            ("irs-table-k.txt", "", 500, "i/i_m", {}),
            ("cfr-table-j.txt", "", 250, "i/d_m", {}),
            ("mislabelled-table-j.csv", "i/d_m", 500, "i/i_m", {("error", "mislabelled"): 1}),
            ("irs-table-d.csv", "(1-i)^n", 2000, "(1-i)^n", {}),
            ("hoover-1909-present-value.txt", "", 160, "v^n", TRUNCATED),
            ("bewg-21-annuity.csv", "", 1100, "a", {}),
            ("bewg-41-discount.csv", "", 1900, "v^n", {}),
            ("bewg-9a-midyear.csv", "(a+adue)/2", 101, "(a+adue)/2", {}),
            ("nta-4.5-percent.csv", "", 210, "a v^n 1/a", {}),
            ("openstax-annuity.csv", "", 54, "a", {("error", "a mistyped point"): 2}),
        ]
    ),
)
def test_published_tables(name, given, cells, formulas, findings):
    options = ["--formula", given] if given else []
    outcome = command("check", SHARED / "published" / name, *options, "--format=json")
    data = outcome.json()
    assert (data["cells"], data["formulas"]) == (cells, formulas.split())
    assert (
        Counter((x["severity"], x["cause"].partition(":")[0]) for x in data["findings"]) == findings
    )
    assert data["rounding"] == ("down" if name.startswith("nta") else "half-up")
    assert (data["unchecked"], data["unreadable"], outcome.status) == ([], [], int(bool(findings)))


def test_the_one_misprint_comes_before_the_roundings():
    path = SHARED / "published" / "hoover-1909-present-value.txt"
    first = command("check", path, "--format=json").json()["findings"][0]
    assert [first[key] for key in ("i", "n", "printed", "correct")] == [
        "0.07",
        "22",
        ".266",
        "0.226",
    ]
