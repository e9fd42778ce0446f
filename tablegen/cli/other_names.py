"""Commands and options under the other names that people know them by.

No name is to be added: one that guesses is worse than a refusal that shows the right call. The
arguments are rewritten before Click sees them, so each command knows one name for each option.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

import click

from tablegen.errors import TablegenError, nearest, quoted

OTHER_COMMANDS = {
    **{x: ["solve", x] for x in ("irr", "xirr", "npv", "xnpv", "pmt", "pv", "fv", "nper", "rate")},
    **{x: ["schedule"] for x in ("amortize", "amortise", "amortization", "loan", "mortgage")},
    "evaluate": ["eval"],
    "tables": ["table"],
}
# Each of our options, and its other names. A name means the first here that the command has.
_OTHER_OPTIONS = {
    "--rates": "--rate --interest --i",
    "--rate": "--rates --interest --i",
    "--between": "--rates",
    "--terms": "--term --years --periods --nper --n",
    "--n": "--term --terms --years --periods --nper",
    "--pv": "--principal --loan --present-value",
    "--value": "--principal --loan --pv --present-value --reserve",
    "--amount": "--principal --loan --pv",
    "--fv": "--future-value --balloon --residual --target",
    "--payment": "--pmt --deposit",
    "--per-year": "--frequency --payments-per-year",
    "--m": "--frequency",
    "--due": "--advance --in-advance",
    "--start": "--start-date --first-payment-date",
    "--flows": "--cash-flows --cashflows",
    "--show-work": "--show-working --working --steps",
    "--places": "--decimals --decimal-places --dp",
    "--digits": "--significant-figures --sig-figs --sf",
    "--language": "--lang",
    "--paper": "--paper-size --page-size",
    "--output": "--out",
}
_TIMES_A_YEAR = {
    **dict.fromkeys(("annual", "annually", "yearly"), "1"),
    **dict.fromkeys(("semiannual", "semiannually", "semi-annual", "semi-annually"), "2"),
    "half-yearly": "2",
    "quarterly": "4",
    "monthly": "12",
    "fortnightly": "26",
    "weekly": "52",
}
# With payments or compounding within the year, these could be read two ways.
_TWO_MEANINGS = {
    "--term": "may count years or payments; give --years or --n",
    "--terms": "may count years or payments; give --years or --n",
    "--apr": "is nominal in the US and effective in Europe; give --rate, and for the second"
    " --rate-kind effective",
}


class Argument(NamedTuple):
    """An option with its values, or a bare word: as it was typed, and as Click is to have it."""

    typed: str
    name: str
    values: Sequence[str] = ()

    def __str__(self) -> str:
        return " ".join([self.name, *self.values])


def in_our_names(arguments: Sequence[str], options: Mapping[str, click.Option]) -> list[Argument]:
    """Return the arguments, with each option under the name that the command has in `options`."""
    given = list(_read(arguments, options))
    _check_one_meaning(given, options)
    return given


def _read(arguments: Sequence[str], options: Mapping[str, click.Option]) -> Iterator[Argument]:
    rest = iter(arguments)
    for argument in rest:
        if argument == "--":
            yield Argument(argument, argument, list(rest))
            return
        typed, equals, attached = argument.partition("=")
        meant = _meanings(typed, options)
        takes_value = any(x not in options or not options[x].is_flag for x, _ in meant)
        is_open = takes_value and any(value is None for _, value in meant)
        if not meant or (equals and not (is_open and typed.startswith("--"))):
            yield Argument(typed, argument)
            continue
        own = [attached] if equals else list(islice(rest, int(is_open)))
        for name, value in meant:
            values = own if value is None else [value]
            if name == "--between" and own:
                values = _ends(own[0]) or [*own, *islice(rest, int(typed == name))]
            yield Argument(typed, name, [_in_figures(x, typed, name) for x in values])


def _in_figures(value: str, typed: str, name: str) -> str:
    """Return an option's value with a word for a frequency, such as "monthly", as its number."""
    if name in ("--per-year", "--m"):
        return _TIMES_A_YEAR.get(value.lower(), value)
    return _compounded(value) if name == "--rate-kind" != typed else value


def _meanings(typed: str, options: Mapping[str, click.Option]) -> list[tuple[str, str | None]]:
    """The options that a name stands for, each with its value if the name settles that too."""
    if typed in options:
        return [(typed, None)]
    if "--per-year" in options:  # These commands take no formula, so -n is not one.
        if typed == "-n":
            return [("--n", None)]
        if typed == "--months":
            return [("--n", None), ("--per-year", "12")]
        if typed.startswith("--") and typed[2:] in _TIMES_A_YEAR:
            return [("--per-year", _TIMES_A_YEAR[typed[2:]])]
    if typed in ("--compounding", "--compounded") and "--rate-kind" in options:
        return [("--rate-kind", None)]
    if typed in ("--csv", "--json") and "--format" in options:
        return [("--format", typed[2:])]
    ours = (x for x, others in _OTHER_OPTIONS.items() if x in options and typed in others.split())
    return [(name, None) for name in islice(ours, 1)]


def _ends(text: str) -> list[str]:
    """LOW and HIGH, from LOW..HIGH."""
    found = re.fullmatch(r"([^:,]+?)\.\.([^:,]+)", text)
    return list(found.groups()) if found else []


def _compounded(often: str) -> str:
    """The kind of rate that is compounded so often."""
    if often.lower() in ("continuous", "continuously"):
        return "force"
    return f"nominal:{_TIMES_A_YEAR.get(often.lower(), often)}"


def _check_one_meaning(given: Sequence[Argument], options: Mapping[str, click.Option]) -> None:
    """Refuse other names whose meaning the rest of the call leaves in doubt."""
    names = {x.name for x in given}
    for x in given:
        is_doubtful = x.typed == "--apr" or ("--per-year" in names and x.typed in _TWO_MEANINGS)
        if is_doubtful and "--rate-kind" in options:
            raise TablegenError(f"{x.typed} {_TWO_MEANINGS[x.typed]}")
        if x.typed == x.name or x.name not in options:
            continue
        if x.name == "--between" and len(x.values) == 1:
            raise TablegenError(f"{quoted(x.values[0])} is not a range; give --between LOW HIGH")
        has_period = "--per-year" not in options or names & {"--per-year", "--years"}
        if x.name == "--rate-kind" and not has_period:
            raise TablegenError(f"{x.typed} leaves open how often payments fall; add --per-year")


def usage_message(error: click.UsageError) -> str:
    """Click's message, with only a near spelling offered: it would offer --rate for --start."""
    if not isinstance(error, click.NoSuchOption) or error.ctx is None:
        return error.format_message()
    known = [x[2:] for p in error.ctx.command.params for x in p.opts if x.startswith("--")]
    meant = nearest(error.option_name.lstrip("-"), known)
    return f"No such option {error.option_name!r}." + (f" Did you mean --{meant}?" if meant else "")
