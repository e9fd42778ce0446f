"""Every schedule that we write is clean."""

import random
from pathlib import Path

import pytest
from support import command, seeds
from sweeps import sample

import tablegen

pytestmark = pytest.mark.usefixtures("here")
MONTHLY = "--amount=250000 --rate=6% --per-year=12"
KINDS = [
    "--amount=200000 --rate=6% --per-year=365 --n=365",
    "--amount=5000 --rate=19.9% --per-year=365 --n=90 --unrounded",
    "--amount=1000 --rate=9% --n=10 --pay=1..9:0",
    "--amount=1000 --rate=9% --n=10 --pay=1..9:interest",
    "--amount=1000 --rate=1% --n=3 --pay=1:0",
    "--amount=1000 --rate=7% --n=2",
    f"{MONTHLY} --n=360 --pay=1..120:interest",
    f"{MONTHLY} --n=60 --pay=4..6:0 --extra=10..20:500 --rate-from=30:7.5%",
    f"{MONTHLY} --n=60 --pay=1..12:interest+100 --unrounded",
    "--amount=100000 --rate=0.5% --n=12 --equal-principal",
    "--amount=100000 --rate=0.5% --n=12 --equal-principal --unrounded --due",
    "--amount=20000 --rate=6% --per-year=12 --n=36 --fv=8000",
    "--amount=20000 --rate=6% --per-year=12 --n=36 --fv=8000 --due",
    "--fv=50000 --rate=2% --n=4",
    "--fv=50000 --rate=2% --n=8 --due",
    "--payment=750 --rate=6% --n=5",
    f"{MONTHLY} --n=120 --yearly",
    f"{MONTHLY} --n=120 --yearly --start=2027-03-01",
    f"{MONTHLY} --n=300 --start=2027-03-01 --currency=£",
    f"{MONTHLY} --n=48 --start=2027-01-31 --pay=1..14:interest --extra=20:9000",
]


def checked(arguments, ending):
    assert command("schedule", *arguments, "-o", f"ours.{ending}").status == 0
    return tablegen.check(f"ours.{ending}")


@pytest.mark.parametrize("arguments", KINDS)
def test_each_kind(arguments):
    errata = checked(arguments.split(), "csv")
    cells = sum(x.count(".") for x in Path("ours.csv").read_text().splitlines())
    assert (errata.clean, errata.formulas, errata.cells) == (True, ["schedule"], cells), errata


@pytest.mark.parametrize("ending", sample(["xlsx", "html", "md", "txt", "pdf"]))
@pytest.mark.parametrize("arguments", [KINDS[3], KINDS[13], *KINDS[-3:]])
def test_each_format(arguments, ending):
    errata = checked(arguments.split(), ending)
    assert (errata.clean, errata.formulas) == (True, ["schedule"]), errata


@pytest.mark.parametrize("seed", seeds(6, 60))
def test_seeded_kinds_and_combinations(seed):
    chance = random.Random(seed)
    per_year, count = chance.choice([(1, 12), (4, 20), (12, 36), (12, 120), (52, 104), (365, 200)])
    rate, half = chance.randint(8, 120) / 8, count // 2
    choices = [
        f"--pay=2..{chance.randint(2, half - 1)}:{chance.choice(['0', 'interest', 'interest+50'])}",
        f"--extra={half + 1}:{chance.choice([100, 1000])}",
        f"--rate-from={half}:{rate + 1.25}%",
        chance.choice(["--equal-principal", "--fv=2000"]),
        "--due",
        "--unrounded",
    ]
    arguments = [f"--amount={chance.randint(10, 500) * 1000}", f"--rate={rate}%", f"--n={count}"]
    arguments += [f"--per-year={per_year}", *chance.sample(choices, chance.randint(0, 3))]
    errata = checked(arguments, "csv")
    assert errata.clean, (arguments, errata)
