import os
import random
import signal
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from support import ROOT, command, refusal, seeds
from sweeps import only_in_ci, sample

import tablegen
from tablegen.books.book_file import checked_book
from tablegen.books.compose import compute
from tablegen.books.source import load_source
from tablegen.reports.answer_key import read_key

TABLEGEN = [sys.executable, "-m", "tablegen"]
linux = pytest.mark.skipif(sys.platform != "linux", reason="it uses Linux's limits and devices")


@linux
@pytest.mark.parametrize(
    ("arguments", "words"),
    sample(
        [
            (["eval", "9^9^9"], "10^10000"),
            (["eval", "exp(exp(exp(99)))"], "10^10000"),
            (["table", "(1+i)^(n*2^34)", "--places", "30"], "10^10000"),
            (["eval", "1e99999999"], "limit"),
            (["eval", "1", "--places", "1001"], "1,000"),
            (["eval", "(" * 10_000 + "1" + ")" * 10_000], "2,000"),
            (["eval", "(" * 60 + "1" + ")" * 60], "50 levels"),
            (["eval", "1/(5%-0.05)"], "divides by zero"),
            (["eval", "a(10, -100%)"], "above -100%"),
            (["table", "a", "--rates", "-100%"], "above -100%"),
            (["table", "a", "--terms", "1..1e12"], "10 million"),
            (["table", "a", "--terms", "1..9:0"], "above zero"),
            (["table", "a", "--terms", "9..1"], "backwards"),
            (["table", "a", "--terms", "1..900000", "--places", "1000"], "digits in all"),
            (["table", "a", "--terms", "1..900000", "--format", "html"], "500,000"),
            (["table", "s", "--terms", "1..900000", "--format", "csv"], "10^10000"),
            (["check", "bomb.xlsx"], "50 MB"),
            (["check", "/dev/zero"], "50 MB"),
            (["check", "missing.csv"], "check the name"),
            (["build", "actuarial", "-o", "bomb.xlsx/site"], "cannot write"),
            (["table", "a", "-o", "/dev/full"], "free some space"),
            (["table", "a", "-o", "a.docx"], "not a format"),
            (["tabel"], "--help"),
        ]
    ),
)
def test_refusals_under_a_memory_cap(arguments, words, here):
    import resource

    with zipfile.ZipFile("bomb.xlsx", "w", zipfile.ZIP_DEFLATED) as bomb:
        bomb.writestr("xl/sharedStrings.xml", b" " * (60_000_000 if "check" in arguments else 1))
    done = subprocess.run(
        [*TABLEGEN, *arguments],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31)),
    )
    assert (done.returncode, done.stdout) == (2, "")
    assert words in done.stderr
    assert "Traceback" not in done.stderr


@linux
def test_a_full_disk_behind_standard_output():
    with Path("/dev/full").open("wb") as full:
        done = subprocess.run(
            [*TABLEGEN, "eval", "1"], stdout=full, stderr=subprocess.PIPE, text=True
        )
    assert (done.returncode, done.stderr.count("\n"), "free some space" in done.stderr) == (
        2,
        1,
        True,
    )


@linux
@pytest.mark.parametrize(
    ("stop", "status", "said"), [("pipe", 141, b""), ("ctrl-c", 130, b"tablegen: interrupted\n")]
)
def test_a_closed_pipe_and_ctrl_c(stop, status, said):
    arguments = [*TABLEGEN, "table", "a", "--terms=1..20000", "--format=csv"]
    with subprocess.Popen(
        arguments,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        process.stdout.read(10)
        if stop == "pipe":
            process.stdout.close()
        else:
            process.send_signal(signal.SIGINT)
            process.stdout.read()
        assert (process.stderr.read(), process.wait()) == (said, status)


@pytest.mark.parametrize("encoding", ["ascii", "cp437"])
def test_a_console_that_is_not_utf8(encoding):
    settings = {**os.environ, "PYTHONIOENCODING": encoding}
    for arguments, status in ((["table", "δ×∞^-1"], 0), (["eval", "年"], 2)):
        done = subprocess.run([*TABLEGEN, *arguments], env=settings, capture_output=True)
        assert (done.returncode, b"Traceback" in done.stderr) == (status, False)


def test_a_failed_write_keeps_the_old_file(here):
    (here / "table.csv").write_text("old")
    refusal("table", "9^9^n", "-o", "table.csv")
    assert [x.read_text() for x in here.iterdir()] == ["old"]


def survivors(calls):
    """How many calls succeed. Each of the others must be refused in the one way that we refuse."""
    count = 0
    for call in calls:
        try:
            call()
            count += 1
        except tablegen.TablegenError:
            continue
    return count


def formula(chance, depth):
    if depth == 0:
        atoms = "0 1 2 0.5 5% -100% 1e-9 1e9 inf i n m a s v d delta i_m Ia abar A/G"
        return chance.choice(atoms.split())
    x, y = formula(chance, depth - 1), formula(chance, chance.randrange(depth))
    forms = "X+Y X-Y X*Y X/Y (X)^(Y) -X ln(X) exp(X) sqrt(X) abs(X) round(X,Y)"
    forms += " a(X,Y) Ga(g=X) Ds(X) d_m(m=X)"
    return chance.choice(forms.split()).replace("X", x).replace("Y", y)


def mutated(chance, text, extras):
    for _ in range(chance.randint(1, 3)):
        at = chance.randrange(len(text) + 1)
        text = (
            text[:at]
            + chance.choice([*extras, text[:0]])
            + text[at + chance.choice([0, 0, 1, 5]) :]
        )
    return text


@pytest.mark.parametrize("seed", seeds(1, 2))
def test_fuzzed_formulas(seed):
    chance = random.Random(seed)
    sources = [formula(chance, chance.randint(1, 3)) for _ in range(120)]
    sources += [mutated(chance, x, "(),=%^.e²\0") for x in sources[:60]]
    grid = {"rates": "-50%,0%,5%", "terms": "0,2.5,inf", "m": "2,inf"}
    assert survivors(lambda x=x: tablegen.table(x, **grid)._repr_html_() for x in sources) > 60


@pytest.mark.parametrize("seed", seeds(1, 2))
def test_fuzzed_ranges(seed):
    chance = random.Random(seed)
    extras = [*".,:;%/- 0½", "..", "inf", "e-9", "nan"]
    grids = [{"rates": mutated(chance, "1%..3%:0.5%,7%", extras)} for _ in range(100)]
    grids += [{"terms": mutated(chance, "1..5,10..30:10", extras)} for _ in range(100)]
    assert survivors(lambda x=x: tablegen.table("v^n", **x) for x in grids) > 10


@only_in_ci
@pytest.mark.parametrize("seed", seeds(1, 2))
def test_fuzzed_books_and_keys(seed, here):
    chance = random.Random(seed)
    values = [
        "[]",
        "{}",
        "true",
        "-1",
        "1.5",
        "inf",
        "1979-05-27",
        '""',
        "[[1]]",
        '["a", 1]',
        '"\\u0000"',
        "[{}]",
    ]
    book = command("init", "damages", "-o", "-").out.replace("1..80", "1..3")
    key = (ROOT / "examples" / "answer-key.toml").read_text()

    def attempt(text, read):
        lines = text.splitlines()
        at = chance.choice([k for k, line in enumerate(lines) if " = " in line and line[0] != "#"])
        lines[at] = chance.choice(
            [
                f"{lines[at].partition(' = ')[0]} = {chance.choice(values)}",
                mutated(chance, lines[at], '"[]=,%0 '),
            ]
        )
        (here / "file.toml").write_text("\n".join(lines))
        read(here / "file.toml")

    jobs = [(book, lambda x: compute(checked_book(load_source(x)))), (key, read_key)] * 70
    assert survivors(lambda x=x: attempt(*x) for x in jobs) > 5


@pytest.mark.parametrize("seed", seeds(1, 2))
@pytest.mark.parametrize("form", sample(["csv", "text", "md", "html", "xlsx"]))
def test_fuzzed_tables(form, seed, here):
    chance = random.Random(f"{form} {seed}")
    command(
        "table", "a", "v^n", "--rates=4%,5%", "--terms=0..5,inf", "--format", form, "-o", "clean"
    )
    clean = (here / "clean").read_bytes()
    if form == "html":
        clean = clean[clean.index(b"<main") : clean.index(b"</main")]
    extras = [
        x.encode()
        for x in [*'\n,.;|"%-0 \t<\0', "e999", "inf", "-100%", "1/0", "9" * 400, "\n\n5%\n"]
    ]

    def attempt():
        (here / "table").write_bytes(mutated(chance, clean, [*extras, b"\xff"]))
        tablegen.check("table")._repr_html_()

    read = survivors([attempt] * 25)
    assert read < 25 if form == "xlsx" else read > 12
