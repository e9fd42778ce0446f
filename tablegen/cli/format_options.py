"""The options that only choose a format or how it is set, and so change no figure."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from tablegen.cli.other_names import Argument
from tablegen.errors import TablegenError
from tablegen.question import note_unused
from tablegen.render.output import FORMATS, Output

_FOR_READERS = ("pdf", "tex", "html", "xlsx", "md", "text")
_ON_PAPER = ("pdf", "tex")
# Each with the formats in which it has an effect, or is refused.
FORMAT_OPTIONS = {
    **dict.fromkeys(("--format", "--output", "--fragment", "--live"), FORMATS),
    **dict.fromkeys(("--grouping", "--decimal-mark"), FORMATS),
    **dict.fromkeys(("--title", "--note", "--term-label", "--currency"), _FOR_READERS),
    **dict.fromkeys(("--label", "--no-formulas", "--language"), _FOR_READERS),
    **dict.fromkeys(("--paper", "--landscape"), _ON_PAPER),
    "--templates": ("pdf", "tex", "html"),
}


def note_other_formats(command: str, given: Sequence[Argument]) -> None:
    """Give a note on each option that has no effect in the format that was chosen."""
    values = {x.name: "".join(x.values) for x in given}
    target = values.get("-o") or values.get("--output") or "-"
    path = None if target == "-" else Path(target)
    if command == "init" or (command == "build" and not (path and Output.names_a_file(path))):
        return  # A site has every format.
    with suppress(TablegenError):  # The command itself refuses a format that there is not.
        chosen = Output.format_for(values.get("--format"), path, "--fragment" in values)
        for name in values:
            if chosen not in (formats := FORMAT_OPTIONS.get(name, FORMATS)):
                cure = f"{chosen} has no place for it; it is for {', '.join(formats)}"
                note_unused(name.removeprefix("--"), cure)
