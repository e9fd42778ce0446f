"""Whole processes, timed side by side. It needs a POSIX system."""

import compileall
import os
import subprocess
import sys
import time
from functools import cache
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).resolve().parent
TABLEGEN = [sys.executable, "-m", "tablegen"]
LAST_RELEASE = "394adf0"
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
        if os.waitstatus_to_exitcode(status) not in (0, 1):  # 1 is the answer "no".
            raise SystemExit(f"failed: {' '.join(arguments)}")
        unit = 1 if sys.platform == "darwin" else 1024
        runs.append(Cost(time.perf_counter() - start, usage.ru_maxrss * unit / 1e6))
    return min(runs)


def show(what: str, figure: float, target: float, unit: str, detail: str = "") -> None:
    verdict = "met" if figure <= target else "MISSED"
    print(f"{what:<56}{figure:7.2f} {unit:<3} target {target:<5g}{verdict:<7}{detail}", flush=True)


def compare(what: str, ours: list[str], theirs: list[str], target: float, repeats: int = 7) -> Cost:
    """The two take turns, so that a slow spell of the machine falls on both."""
    turns = [(cost(ours, 1), cost(theirs, 1)) for _ in range(repeats)]
    mine, other = (min(runs) for runs in zip(*turns, strict=True))
    times = f"{mine.seconds:.2f} s against {other.seconds:.2f} s"
    show(what, mine.seconds / other.seconds, target, "x", times)
    return mine


@cache
def last_release() -> list[str]:
    """The command that runs the last release, which is unpacked from git into the current folder."""
    folder = Path("last-release").resolve()
    folder.mkdir()
    archive = subprocess.check_output(["git", "archive", LAST_RELEASE], cwd=HERE.parent)
    subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
    compileall.compile_dir(folder / "tablegen", quiet=1)
    return ["env", f"PYTHONPATH={folder}", *TABLEGEN]


def compare_with_last_release(
    what: str, arguments: list[str], target: float, repeats: int = 7
) -> Cost:
    """Time one command here and in the last release, to show that it has not become slower."""
    ours, theirs = ["env", *TABLEGEN, *arguments], [*last_release(), *arguments]
    return compare(f"{what}, to the last release", ours, theirs, target, repeats)
