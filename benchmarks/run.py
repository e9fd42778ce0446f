"""tablegen beside its peers, as whole processes, in one run. It needs a POSIX system."""

import compileall
import os
import platform
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).resolve().parent
TABLE_B = HERE.parent.parent / "shared" / "published" / "irs-table-b.csv"
TABLEGEN = [sys.executable, "-m", "tablegen"]
# tablegen starts numpy with one BLAS thread, so the peers are given the same start.
SETTINGS = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def cost(arguments: list[str], repeats: int = 5) -> Cost:
    """The fastest of several runs."""
    runs = []
    for _ in range(repeats):
        start = time.perf_counter()
        quiet = subprocess.DEVNULL
        process = subprocess.Popen(arguments, stdout=quiet, stderr=quiet, env=SETTINGS)
        _, status, usage = os.wait4(process.pid, 0)
        if os.waitstatus_to_exitcode(status) != ("check" in arguments):  # Table B has a finding.
            raise SystemExit(f"failed: {' '.join(arguments)}")
        unit = 1 if sys.platform == "darwin" else 1024
        runs.append(Cost(time.perf_counter() - start, usage.ru_maxrss * unit / 1e6))
    return min(runs)


def table(formula: str, places: int, file: str, step: str = "0.01%") -> list[str]:
    grid = [f"--rates={step}..10%:{step}", "--terms=1..600", f"--places={places}"]
    return [*TABLEGEN, "table", formula, *grid, "-o", file]


def peer(name: str, places: int) -> list[str]:
    return [sys.executable, str(HERE / "peers.py"), name, str(places), f"{name}-{places}.csv"]


def wrong_cells(files: list[str], places: int) -> list[int]:
    """Against a = 10000 (x^n - 10000^n) / (k x^n), with x = 10000 + k, in whole numbers."""
    tables = [[row.split(",") for row in Path(x).read_text().splitlines()] for x in files]
    wrong = [0] * len(files)
    for k in range(1, 1001):
        grown = base = 1
        for n in range(1, 601):
            grown, base = grown * (10_000 + k), base * 10_000
            units = (2 * 10 ** (places + 4) * (grown - base) // (k * grown) + 1) // 2
            for place, rows in enumerate(tables):
                wrong[place] += int(rows[n][k].replace(".", "")) != units
    return wrong


def show(what: str, figure: float, target: float, unit: str, detail: str = "") -> None:
    verdict = "met" if figure <= target else "MISSED"
    print(f"{what:<44}{figure:7.2f} {unit:<3} target {target:<5g}{verdict:<7}{detail}", flush=True)


def compare(what: str, ours: list[str], theirs: list[str], target: float) -> Cost:
    """The two take turns, so that a slow spell of the machine falls on both."""
    turns = [(cost(ours, 1), cost(theirs, 1)) for _ in range(7)]
    mine, other = (min(runs) for runs in zip(*turns, strict=True))
    times = f"{mine.seconds:.2f} s against {other.seconds:.2f} s"
    show(what, mine.seconds / other.seconds, target, "x", times)
    return mine


def main() -> None:
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
    compileall.compile_dir(HERE.parent / "tablegen", quiet=1)  # As installing does for the peers.
    six, thirty = (table("a", places, f"tablegen-{places}.csv") for places in (6, 30))
    compare("a, 6 places / numpy-financial", six, peer("numpy-financial", 6), 1.25)
    compare("a, 30 places / Arb", thirty, peer("arb", 30), 0.5)
    compare("1/(i+1/s(n,4%)) / a", table("1/(i+1/s(n,4%))", 6, "own.csv"), six, 2)
    large = compare("6 million cells / 600,000", table("a", 6, "large.csv", "0.001%"), six, 12)
    show("6 million cells, peak memory", large.megabytes, 500, "MB")
    show("eval", cost([*TABLEGEN, "eval", "a_m(40, 4.5%, 12)"]).seconds, 0.3, "s")
    show("build actuarial", cost([*TABLEGEN, "build", "actuarial"], 2).seconds, 10, "s")
    show("build", cost([*TABLEGEN, "build"], 1).seconds, 30, "s")
    if TABLE_B.exists():
        show("check IRS Table B", cost([*TABLEGEN, "check", str(TABLE_B)], 3).seconds, 3, "s")
    cost(peer("numpy-financial", 30), 1)
    cost(peer("arb", 6), 1)
    names = ["tablegen", "numpy-financial", "arb"]
    for places in (6, 30):
        counts = wrong_cells([f"{name}-{places}.csv" for name in names], places)
        listed = ", ".join(f"{name} {count:,}" for name, count in zip(names, counts, strict=True))
        print(f"Wrong cells of 600,000 at {places} places: {listed}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        main()
