"""An option that is given more than once: its lists are joined, or its last value is taken."""

import re
from collections.abc import Mapping, Sequence

import click

from tablegen.cli.other_names import Argument
from tablegen.errors import TablegenError, warn

_LISTS = ("--across", "--columns")  # Besides those whose help shows a LIST.
_AMOUNTS = re.compile(r"[-+\d.,\s]+")


def with_repeats_settled(
    given: Sequence[Argument], options: Mapping[str, click.Option]
) -> list[Argument]:
    """Return the arguments with each option that takes one value or one list given only once."""
    settled: list[Argument] = []
    places: dict[click.Option, int] = {}
    for argument in given:
        option = options.get(argument.name)
        if option is None or option.multiple or len(argument.values) != option.nargs:
            settled.append(argument)
        elif option in places:
            settled[places[option]] = _merged(settled[places[option]], argument, option)
        else:
            places[option] = len(settled)
            settled.append(argument)
    return settled


def _merged(first: Argument, second: Argument, option: click.Option) -> Argument:
    both = [*first.values, *second.values]
    if first.name == "--flows" and all(map(_AMOUNTS.fullmatch, both)):
        return first._replace(values=[",".join(both)])
    if list(first.values) == list(second.values):
        return first
    if option.metavar == "LIST" or first.name in _LISTS:
        return first._replace(values=[", ".join(both)])
    for one, other in ((first, second), (second, first)):
        if one.typed != one.name:  # The user may not know that the two are one option.
            raise TablegenError(f"{one.typed} means {one}, but {other} is given too; give one")
    warn(f"{first} is not used: {second.name} takes one value, and the last one given counts.")
    return second
