"""A user's program, which must pass `mypy --strict` against the installed package, and run."""

from decimal import Decimal
from pathlib import Path
from typing import Any, TypeAlias, assert_type

import pandas as pd

import tablegen

Column: TypeAlias = "pd.Series[Any]"
loans = pd.DataFrame({"rate": [0.04, 0.05], "sum": [1000, 2000]})

assert_type(tablegen.evaluate("a", rate="5%", n=10, rounding="down"), Decimal)
assert_type(tablegen.evaluate("a", rate=loans["rate"], n=10), Column)
assert_type(tablegen.evaluate("a", rate=0.05, n=[5, 10]), Column)
assert_type(tablegen.evaluate("P*2", variables={"P": loans["sum"]}), Column)
assert_type(tablegen.evaluate("a(10, 5%)", show_work=True).value, Decimal)

table: tablegen.InterestTable = tablegen.table("a", "s", rates=[0.04, "5%"], terms=range(1, 4))
assert_type(table.to_frame(floats=True), pd.DataFrame)
assert_type(tablegen.solve("rate", flows=[-100, 60, 60]).solutions, list[Decimal])
loan: tablegen.Schedule = tablegen.schedule(amount=900, rate="1%", n=3, extra={2: 50})
assert_type(loan.to_frame(), pd.DataFrame)
assert_type(tablegen.audit("rule-of-72", rates="8%").to_frame(floats=True), pd.DataFrame)
proof: tablegen.Proof = tablegen.prove("d < i", between=["1%", "2%"])


def checked(result: tablegen.Result) -> tablegen.Errata:
    path: Path = result.save("table.csv")
    return tablegen.check(path)


def misspelt() -> None:
    """Under --strict an ignore that is not needed is an error, so each of these must be caught."""
    tablegen.evaluate("1", rounding="nearest")  # type: ignore[call-overload]
    tablegen.table("a", layout="wide")  # type: ignore[arg-type]
    tablegen.solve("rate", flows="a.csv", dates="american")  # type: ignore[arg-type]


assert checked(table).clean
