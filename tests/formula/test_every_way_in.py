"""Each function has the same value however it is reached."""

import os
from decimal import Decimal

import pandas as pd
import pytest
from support import command
from sweeps import sample

import tablegen
from tablegen.interest import FUNCTIONS

ARGUMENTS = {
    **{"n": "n", "nper": "n", "i": "i", "rate": "i", "m": "m", "g": "2%", "t": "3"},
    **{"P": "7", "Q": "2", "k": "4.5", "j": "i", "h": "i+1%", "acc": "1+i*t^2"},
    **{"pmt": "-90", "pv": "400", "fv": "50", "type": "1", "per": "2", "start": "2", "end": "4"},
    **{"amounts": "-100, 60, n", "stretches": "n, i, 2, 3%", "npery": "m"},
}
ONLY_ABOVE_ZERO = dict.fromkeys(("EFFECT", "NOMINAL", "PDURATION"), ARGUMENTS | {"rate": "abs(i)"})
RATES = ["0.0625", "0.05", "-0.02"] if os.environ.get("CI") else ["0.0625"]
GRID = {"rates": RATES, "terms": [6, 9], "m": [4]}
POINTS = [(rate, n) for rate in GRID["rates"] for n in GRID["terms"]]
CALLS = [
    f"{name}({', '.join(ONLY_ABOVE_ZERO.get(name, ARGUMENTS)[x] for x in function.parameters)})"
    for name, function in FUNCTIONS.items()
]
OTHERS = ["sqrt(1+i)", "ln(n)", "exp(i)", "abs(-i)", "round(a, 2)"]
BOUND = ["sum(t*v^t, t, 1, n)", "sum(sum(v^u, u, 1, t), t, 1, 3)", "integral(i*t^2, t, 0, n)"]


@pytest.mark.parametrize("call", sample([*CALLS, *OTHERS, *BOUND]))
def test_eval_a_table_rows_and_an_audit_agree(call):
    formula = f"{call}+n*i/m"  # So that every function has every axis.
    expected = [
        Decimal(command("eval", formula, "--rate", i, "--n", n, "--m=4", "--places=8").out)
        for i, n in POINTS
    ]
    assert len(set(expected)) == len(POINTS)

    assert tablegen.table(formula, **GRID, places=8).to_frame()[formula].tolist() == expected

    frame = pd.DataFrame(POINTS, columns=["i", "n"]).astype({"i": float})
    rows = tablegen.evaluate(formula, rate=frame["i"], n=frame["n"], m=4, places=8)
    assert rows.tolist() == expected

    audit = tablegen.audit(exact=formula, approx="0", **GRID, places=8)
    heads, *records = audit.records()
    assert [Decimal(x[list(heads).index("exact")]) for x in records] == expected


@pytest.mark.parametrize("call", [*CALLS, *OTHERS, *BOUND])
def test_the_numbers_of_each_step_of_the_working_come_to_its_value(call):
    data = tablegen.evaluate(f"2*{call}", rate="5%", n=6, m=4, places=9, show_work=True).data()
    for step in data["steps"]:
        # A sum or a round() is its own formula.
        numbers = step["numbers"] if step["formula"] else step["symbol"]
        for formula in (numbers, step["symbol"]):
            again = tablegen.evaluate(formula, rate="5%", n=6, places=9)
            assert again == pytest.approx(Decimal(step["value"]), rel=Decimal("1e-5")), step
