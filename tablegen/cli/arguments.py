"""A command's arguments, made ready for Click, with a note wherever one might be misread."""

from collections.abc import Sequence

import click

from tablegen.cli.format_options import note_other_formats
from tablegen.cli.other_names import Argument, in_our_names
from tablegen.cli.readings import note_readings, with_balloon_signed
from tablegen.cli.repeats import with_repeats_settled


def prepared(
    command: click.Command, typed_command: str, arguments: Sequence[str]
) -> list[Argument]:
    """Return the arguments with each option once, under the name that the command knows.

    `typed_command` is the name by which the user called the command, such as "mortgage".
    """
    options = {name: x for x in command.params if isinstance(x, click.Option) for name in x.opts}
    given = with_repeats_settled(in_our_names(arguments, options), options)
    if not any(x.name in ("-h", "--help") for x in given):
        given = with_balloon_signed(given) if command.name == "solve" else given
        note_readings(str(command.name), typed_command, given)
        note_other_formats(str(command.name), given)
    return given
