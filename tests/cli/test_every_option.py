"""Every option counts: given in a working call, it changes the answer, is named, or is refused."""

import random
import re
import shlex
import shutil
from importlib import import_module
from inspect import signature
from pathlib import Path

import click
import pytest
from support import command, seeds

import tablegen
from tablegen.cli import COMMANDS
from tablegen.cli.format_options import FORMAT_OPTIONS
from tablegen.solving.question import SolveQuestion

FILES = {
    "flows.csv": "Date,Flow,Fee\n01/02/2020,-100,-1\n03/04/2021,60,-1\n05/06/2022,60,-1\n",
    "table.csv": "n,4%,5%\n1,0.9615,0.9524\n2,1.8861,1.8594\n3,2.7751,2.7322\n4,3.6299,3.5460\n",
    "book.toml": 'format = 1\ntitle = "B"\nrates = "4%"\nterms = "1..2"\n[[tables]]\ncolumns = ["a"]\n',
    "site.toml": 'format = 1\ntitle = "Oak"\n',
    "key.toml": 'format = 1\n[[problems]]\nsource = "Q"\nfigures = [{formula="1", printed="1"}]\n',
}
DATED = "--flows flows.csv --dates day-first --columns time=A,amount=B"
CALLS = {
    "eval": ["a --rate 6% --n 10", "'a(10, 5%)'", "'P*i_m' --rate 6% --m 4 --with P=3"],
    "table": ["a --rates 4%,5% --terms 1..2", "i_m d_m --rates 5% --m 2,4", "Ga --with g=1% --terms 3"],
    "solve": [
        "rate --n 12 --pv -1000 --payment 100",
        "fv --n 10 --rate 5% --pv -100",
        "term --rate 5% --pv -1000 --payment 100",
        "payment --years 2 --per-year 12 --rate 6% --pv 1000",
        "pv --flows -100,60,60 --rate 5%",
        f"rate {DATED}",
        "equation 'x^2 = 2' --between 1 2",
    ],
    "schedule": [
        "--amount 1000 --rate 12% --n 6 --per-year 12",
        "--amount 1000 --rate 1% --payment 300",
        "--amount 1000 --rate 1% --n 2 --pay 1..2:600",
        "--fv 1000 --rate 3% --n 5",
        "--payment 100 --rate 3% --n 5",
    ],
    "audit": [
        "1+i/2 --exact i/delta --rates 4%,5%",
        "1+i/2 --exact i/delta --between 2% 3%",
        "n/1.2 --exact a --rates 4%,5% --terms 5,9",
        "rule-of-72 --rates 8%",
    ],
    "prove": ["'d < i' --between 1% 2%", "'a < a_m' --between 1% 2% --terms 3 --m 2"],
    "check": ["table.csv", "table.csv --formula a"],
    "report": ["key.toml"],
    "build": ["book.toml --no-report -o out/site", "book.toml -o out/book.csv"],
    "init": ["damages -o out/a.toml", "site -o out/a.toml"],
    "list": [""],
}  # fmt: skip
# Values for each option that takes one. None of them is a default.
VALUES = {
    "--rate": ["7%", "3%"], "--rates": ["7%", "2%,3%"], "--n": ["3", "7"], "--terms": ["4", "6,7"],
    "--m": ["3", "6"], "--with": ["q=2%"], "--rate-kind": ["nominal:2", "force"], "--years": ["3"],
    "--places": ["3", "8"], "--digits": ["2", "9"], "--rounding": ["up", "down"], "--pv": ["-900"],
    "--payment": ["250", "110"], "--fv": ["50", "800"], "--flows": ["-100,50,70"], "--per-year": ["4"],
    "--dates": ["month-first"], "--columns": ["amount=B+C"], "--sheet": ["Other"], "--range": ["A1:B3"],
    "--trial-rate": ["4%"], "--table-step": ["2%"], "--between": ["1.5% 2.5%"], "--then": ["2*x"],
    "--amount": ["700"], "--payment-rounding": ["up", "down"], "--pay": ["2:0"], "--extra": ["10"],
    "--rate-from": ["2:5%"], "--start": ["2027-03-01"], "--exact": ["d"], "--approx": ["i+1"],
    "--tolerance": ["0.01"], "--fit": ["K"], "--value": ["5000"], "--formula": ["s"], "--down": ["m"],
    "--across": ["n", "m"], "--layout": ["long"], "--constants": ["d"], "--site": ["site.toml"],
}  # fmt: skip


def options_of(name):
    parameters = import_module(f"tablegen.cli.{name}").command.params
    return [x for x in parameters if isinstance(x, click.Option)]


def long_name(option):
    return max(option.opts, key=len)


def answers(name, words):
    """What a call gives readers and scripts, and its notes; or None if it is refused."""
    shutil.rmtree("out", ignore_errors=True)
    Path("out").mkdir()
    forms = [[]] if name in ("build", "init") else [[], ["--format", "json"]]
    outcomes = [command(name, *words, *form) for form in forms]
    if outcomes[0].status == 2:
        return None
    files = {x: x.read_bytes() for x in Path("out").rglob("*") if x.is_file()}
    return ([x.out for x in outcomes], files), outcomes[0].err


def with_option(words, option, chance):
    """The call with the option added, or if it is there already, changed."""
    name = long_name(option)
    if option.is_flag:
        return [x for x in words if x != name] if name in words else [*words, name]
    value = chance.choice(
        [x for x in VALUES[name] if f"{name} {x} " not in f"{' '.join(words)} "]
    ).split()
    if name in words and not option.multiple:
        at = words.index(name)
        return [*words[: at + 1], *value, *words[at + 1 + option.nargs :]]
    return [*words, name, *value]


def dropped(name, call, chance, only=None):
    """The options that make no difference to a call, with no word said."""
    words = shlex.split(call)
    before, _ = answers(name, words)
    for option in options_of(name):
        if long_name(option) in FORMAT_OPTIONS or only not in (None, long_name(option)):
            continue
        changed = with_option(words, option, chance)
        after = answers(name, changed)
        if (
            after
            and after[0] == before
            and not re.search(rf"{long_name(option)}(?![-\w])", after[1])
        ):
            yield shlex.join(changed)


@pytest.fixture
def files(here, shared_report):
    for name, text in FILES.items():
        (here / name).write_text(text)


@pytest.mark.parametrize("seed", seeds(1, 2))
@pytest.mark.parametrize(("name", "call"), [(x, call) for x in COMMANDS for call in CALLS[x]])
def test_no_option_is_dropped_in_silence(name, call, seed, files):
    assert list(dropped(name, call, random.Random(f"{seed} {call}"))) == []


def test_an_option_that_does_nothing_is_caught(files, monkeypatch):
    real = SolveQuestion.of
    monkeypatch.setattr(SolveQuestion, "of", lambda given: real({**given, "due": False}))
    call = CALLS["solve"][0]
    assert list(dropped("solve", call, random.Random(0), "--due")) == [f"{call} --due"]


@pytest.mark.parametrize(
    ("call", "option"),
    [
        ("table a --format csv", "--title T"),
        ("table a -o t.json", "--paper a5"),
        ("eval 1", "--landscape"),
        ("schedule --amount 9 --rate 1% --n 2 --csv", "--currency $"),
    ],
)
def test_an_option_for_another_format_is_named(call, option, here):
    assert f"{option.split()[0]} is not used" in command(*call.split(), *option.split()).err
    assert "is not used" not in command(*call.split()).err


def test_python_names_the_same_options():
    with pytest.warns(UserWarning, match="--m is not used.*a_m would use it"):
        tablegen.evaluate("a", rate="6%", n=10, m=12)
    with pytest.warns(UserWarning, match="--due is not used"):
        tablegen.solve("fv", pv=-1, rate="5%", n=2, due=True)
    with pytest.warns(UserWarning, match="--terms is not used"):
        tablegen.table("d", rates="5%", terms=10)


STATED_DEFAULT = re.compile(r"(?:^|[;,:] )([^\s;,]+(?:,\S+)?) unless set|(\S+) \(the default\)")
HELP_CALLS = {
    **{name: calls[0] for name, calls in CALLS.items()},
    "table": "a",
    "solve": "rate --n 12 --pv -1000 --payment 100 --show-work",
    "prove": "'a < a_m' --between 1% 2%",
    "build": "book.toml --no-report",
    "init": "damages",
}


@pytest.mark.parametrize("name", COMMANDS)
def test_each_default_in_the_help_is_the_real_one(name, files):
    words = shlex.split(HELP_CALLS[name])
    for option in options_of(name):
        stated = STATED_DEFAULT.search(option.help or "")
        default = stated and (stated[1] or stated[2])
        if not default or "M" in default or "PRESET" in default or long_name(option) in words:
            continue  # A capital stands for another argument, as in nominal:M.
        assert command(name, *words, long_name(option), default).out == command(name, *words).out


@pytest.mark.parametrize("name", ["eval", "table", "solve", "schedule", "audit", "prove", "check"])
def test_the_command_and_the_function_have_one_default(name):
    keywords = signature(getattr(tablegen, {"eval": "evaluate"}.get(name, name))).parameters
    for option in options_of(name):
        if isinstance(option.default, str) and option.name in keywords:
            assert option.default == keywords[option.name].default


def real_choices():
    from tablegen.arithmetic.rounding import RULES
    from tablegen.render.output import FORMATS
    from tablegen.render.paper import read_paper
    from tablegen.render.translations import LANGUAGES
    from tablegen.tables.axes import CONVENTIONS

    return {
        "--rounding": RULES,
        "--format": FORMATS,
        "--language": LANGUAGES,
        "--rate-kind": CONVENTIONS,
        "--dates": ["day-first", "month-first", "year-first"],
        "--layout": ["by-rate", "by-formula", "long"],
    }, read_paper


@pytest.mark.parametrize("name", COMMANDS)
def test_each_list_of_choices_in_the_help_is_the_real_one(name):
    choices, read_paper = real_choices()
    for option in options_of(name):
        words = set(re.findall(r"[\w-]+", option.help or ""))
        assert set(choices.get(long_name(option), ())) <= words, option
        if long_name(option) == "--paper":
            sizes = re.findall(r"\b(?:[abc]\d+|letter|legal|\d+x\d+\w+)\b", option.help)
            assert len([read_paper(size) for size in sizes]) > 3
