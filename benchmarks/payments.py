"""Every rate of 1,000 flows, beside libraries that find one; a sum down a column; a ledger."""

import random
import sys
from datetime import date, timedelta
from pathlib import Path

from timing import TABLEGEN, compare, compare_with_last_release

READ = "flows = [float(line) for line in open('flows.csv')]"


def peer(module: str) -> list[str]:
    return [sys.executable, "-c", f"from {module} import irr; {READ}; print(irr(flows))"]


def run() -> None:
    chance = random.Random(0)
    amounts = (chance.randint(-100_000, 100_000) / 100 for _ in range(1000))
    Path("flows.csv").write_text("".join(f"{amount}\n" for amount in amounts))
    ours = [*TABLEGEN, "solve", "rate", "--flows", "flows.csv"]
    compare("1,000 flows / numpy-financial", ours, peer("numpy_financial"), 1)
    compare("1,000 flows / pyxirr (one rate)", ours, peer("pyxirr"), float("inf"))
    for count in (5_000, 20_000):
        days = (date(2000, 1, 1) + timedelta(k) for k in range(count))
        rows = (
            f"{day},item {k},{chance.randint(-99_999, 99_999) / 100}\n"
            for k, day in enumerate(days)
        )
        Path(f"{count}.csv").write_text("Date,Text,Amount\n" + "".join(rows))
    few, many = (
        [*TABLEGEN, "solve", "pv", "--rate=0", f"--flows={x}.csv"] for x in (5_000, 20_000)
    )
    compare("reading 20,000 flows / 5,000", many, few, 4.5)
    compare_with_last_release("reading 20,000 flows", many[len(TABLEGEN) :], 1)
    grid = ["--rates=0.01%..10%:0.01%", "--terms=1..600", "-o", "sums.csv"]
    summed, level = ([*TABLEGEN, "table", formula, *grid] for formula in ("a_discounted", "a"))
    compare("a_discounted / a", summed, level, 100)
    loan = [*TABLEGEN, "schedule", "--amount=250000", "--rate=5%", "--per-year=12", "--n=360"]
    for apart in (12, 6):
        changes = [f"--rate-from={k}:{4 + k % 37 / 10:.1f}%" for k in range(1 + apart, 360, apart)]
        rounded = [*loan, *changes, "--format=csv"]
        what = f"--unrounded, {len(changes)} changes / rounded"
        compare(what, [*rounded, "--unrounded"], rounded, 5)
