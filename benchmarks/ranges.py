"""Audits: a largest error beside Sollya's `infnorm`, fits beside the same audits with their
constants given, a grid of errors beside a table, and audits and the report beside the last release."""

import json
import re
import shutil
import subprocess
from decimal import Decimal
from pathlib import Path

from timing import TABLEGEN, compare, compare_with_last_release

FITS = [
    ("A/i+B", "ln(2)/delta", "AB"),
    ("(1+i)^p", "i/i_m(m=12)", "p"),
    ("A*exp(B*i)+C*exp(D*i)", "a(20)", "ABCD"),
]
SHORTCUT = "n/(1+i*(n+1)/2)"
APPROXIMATION = "(1+i)^(11/24)+i^2/30"
SCRIPT = """prec = 165!; diam = {diam}!;
f = (1+x)^(11/24) + x^2/30 - x/(12*((1+x)^(1/12)-1));
infnorm(f, [1/1000; 1/2]);
quit;
"""


def sollya(diam: str) -> list[str]:
    Path("norm.sollya").write_text(SCRIPT.format(diam=diam))
    return ["sollya", "--nocolor", "norm.sollya"]


def ten_digits(arguments: list[str]) -> set[str]:
    output = subprocess.run(arguments, capture_output=True, text=True).stdout
    ends = re.findall(r"\[([-0-9.e]+);([-0-9.e]+)\]", output)
    return {f"{Decimal(end):.9e}" for end in ends[-1]} if ends else set()


def largest_error() -> None:
    if not shutil.which("sollya"):
        print("Sollya is not installed, so the largest error is not timed.")
        return
    widths = (f"{digit}e-{power}" for power in range(1, 13) for digit in (5, 2, 1))
    diam = next(x for x in widths if len(ten_digits(sollya(x))) == 1)
    ours = [*TABLEGEN, "audit", "--exact=i/i_m(m=12)", f"--approx={APPROXIMATION}", "--digits=10"]
    ours += ["--between", "0.1%", "50%"]
    (theirs,) = ten_digits(sollya(diam))
    if f"{Decimal(theirs):f}" not in subprocess.run(ours, capture_output=True, text=True).stdout:
        raise SystemExit(f"Sollya's {theirs} is not our largest error")
    compare(f"largest error / Sollya at diam {diam}", ours, sollya(diam), 1.5)


def fits() -> None:
    for approximation, exact, names in FITS:
        audit = [*TABLEGEN, "audit", approximation, f"--exact={exact}", "--between", "1%", "25%"]
        fitting = [*audit, *(f"--fit={name}" for name in names)]
        found = json.loads(subprocess.check_output([*fitting, "--format=json"]))
        given = [f"--with={name}={x}" for name, x in found["approximations"][0]["fitted"].items()]
        compare(f"fit {approximation} / constants given", fitting, [*audit, *given], 3)


def grid() -> None:
    axes = ["--rates=0.1%..10%:0.1%", "--terms=1..100"]
    audit = [*TABLEGEN, "audit", SHORTCUT, "--exact=a", *axes, "--grid", "--tolerance=0.1"]
    table = [*TABLEGEN, "table", f"{SHORTCUT}-a", *axes]
    for form in ("text", "csv", "json"):
        ours, theirs = ([*x, f"--format={form}"] for x in (audit, table))
        compare(f"10,000 errors as {form} / table", ours, theirs, 2)


def against_the_release() -> None:
    for call, repeats, target in [
        ("audit --between 1% 10%", 1, 0.25),
        ("audit increasing --tolerance 0.001", 2, 1.1),
        ("report -o report.pdf", 3, 1.2),
    ]:
        compare_with_last_release(call, call.split(), target, repeats)


def run() -> None:
    largest_error()
    fits()
    grid()
    against_the_release()
