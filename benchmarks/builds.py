"""Building the presets, beside the first release and the last."""

import compileall
import shutil
import subprocess
import sys
from pathlib import Path

from timing import HERE, TABLEGEN, cost, last_release, show

RELEASE = "733bc12"
ITS_PRESETS = ["accounting", "actuarial", "appraisal", "damages", "engineering", "irs"]


def afresh(program: list[str], *books: str) -> float:
    shutil.rmtree("output", ignore_errors=True)
    seconds = cost([*program, "build", *books], 1).seconds
    if not Path("output/index.html").exists():
        raise SystemExit(f"failed: {' '.join(program)} build")
    return seconds


def first_release() -> list[str]:
    """The command that runs it, from a copy in the benchmark's temporary folder."""
    archive, folder = Path("release.zip").resolve(), Path("release").resolve()
    git = ["git", "-C", str(HERE.parent), "archive", "-o", str(archive), RELEASE]
    subprocess.run(git, check=True, capture_output=True)
    shutil.unpack_archive(archive, folder)
    compileall.compile_dir(folder / "tablegen", quiet=1)
    start = f"import sys; sys.path.insert(0, {str(folder)!r}); import tablegen.__main__"
    return [sys.executable, "-c", start]


def run() -> None:
    show("build actuarial", min(afresh(TABLEGEN, "actuarial") for _ in range(2)), 10, "s")
    show("build", afresh(TABLEGEN), 30, "s")
    try:
        released, last = first_release(), last_release()
    except (OSError, subprocess.CalledProcessError):
        print(f"skipped: the releases need git, and a clone that has commit {RELEASE}")
        return
    turns = [(afresh(last), afresh(TABLEGEN)) for _ in range(2)]
    then, now = (min(runs) for runs in zip(*turns, strict=True))
    show(
        "build, against the last release", now / then, 1.1, "x", f"{now:.2f} s against {then:.2f} s"
    )
    turns = [(afresh(released, *ITS_PRESETS), afresh(TABLEGEN, *ITS_PRESETS)) for _ in range(3)]
    then, now = (min(runs) for runs in zip(*turns, strict=True))
    again = cost([*TABLEGEN, "build", *ITS_PRESETS]).seconds
    for what, ours, other, target in [
        ("six presets, against the first release", now, then, 0.8),
        ("the same build again, against the first run", again, now, 0.1),
    ]:
        show(what, ours / other, target, "x", f"{ours:.2f} s against {other:.2f} s")
