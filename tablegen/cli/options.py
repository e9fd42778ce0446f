"""Options that several commands share, and the way results leave."""

import re
import sys
from collections.abc import Callable
from functools import wraps
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from tablegen.errors import TablegenError, quoted
from tablegen.files.writing import write_whole
from tablegen.render.output import Output
from tablegen.render.paper import PAPERS

if TYPE_CHECKING:
    from tablegen.render.result import Result

Callback = TypeVar("Callback", bound=Callable[..., Any])
PATH = click.Path(path_type=Path, readable=False)


class FormulaCommand(click.Command):
    """Lets a formula such as -1/3 start with a minus sign without being taken for an option."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Click is given the options with their values, then `--`, and then the formulas."""
        known = [x for x in self.params if isinstance(x, click.Option)]
        counts = {name: x.nargs for x in known if not x.is_flag for name in x.opts}
        options: list[str] = []
        formulas: list[str] = []
        rest = iter(args)
        for argument in rest:
            if argument == "--":
                formulas += rest
            elif re.match("--|-o|-h$", argument):
                values = list(islice(rest, counts.get(argument, 0)))
                options += [argument, *values]
                if len(values) < counts.get(argument, 0):  # Click says that a value is missing.
                    return super().parse_args(ctx, options)
            else:
                formulas.append(argument)
        return super().parse_args(ctx, [*options, "--", *formulas])


def example(*lines: str) -> str:
    return "\b\nExample:\n" + "\n".join(f"  tablegen {line}" for line in lines)


def _all(*options: Callable[[Any], Any]) -> Callable[[Callback], Callback]:
    def decorate(callback: Callback) -> Callback:
        for option in reversed(options):
            callback = option(callback)
        return callback

    return decorate


rule_option = click.option(
    "--rounding",
    default="half-up",
    metavar="RULE",
    help="half-up (the default), half-even, down or up.",
)
grouping_option = click.option(
    "--grouping", metavar="SIGN", help="Between thousands: a space, comma, point or '."
)
rounding_options = _all(
    click.option("--places", type=int, metavar="N", help="Decimal places; 6 unless set."),
    click.option("--digits", type=int, metavar="N", help="Significant digits, instead of places."),
    rule_option,
)
quoting_options = _all(
    click.option("--years", metavar="COUNT", help="Instead of --n, with --per-year."),
    click.option("--per-year", metavar="M", help="Payments a year. The rate is then a yearly one."),
    click.option(
        "--rate-kind",
        metavar="KIND",
        help="How that is quoted: nominal:M unless set; or nominal:2 as in Canada, effective,"
        " discount or force.",
    ),
)
grid_options = _all(
    click.option("--rates", metavar="LIST", help="Such as 4.5% or 1%..10%:0.5%,12%."),
    click.option("--terms", metavar="LIST", help="Such as 1..50,60..100:10,inf."),
    click.option("--m", metavar="LIST", help="Payments a period, such as 1,2,4,12,inf."),
)


def _named_lists(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    variables: dict[str, str] = {}
    for text in given:
        name, equals, values = (part.strip() for part in text.partition("="))
        if not equals or "=" in values:
            raise TablegenError(
                f"--with takes one name and its values, not {quoted(text)};"
                " write --with g=0%..5%, and repeat it for each variable"
            )
        if name in variables:
            raise TablegenError(f"--with gives {quoted(name)} twice; list all its values in one")
        variables[name] = values
    return variables


variables_option = click.option(
    "--with",
    "variables",
    multiple=True,
    metavar="NAME=LIST",
    callback=_named_lists,
    help="A variable of your own, such as g=2%. Repeat it for more.",
)
paper_option = click.option(
    "--paper", metavar="SIZE", help=f"{PAPERS}, or such as 85x55mm or 6x9in."
)
fragment_option = click.option(
    "--fragment", is_flag=True, help="LaTeX or HTML to put into a document of your own."
)
live_option = click.option(
    "--live", is_flag=True, help="With -o FILE.xlsx: formulas that follow a changed rate or term."
)
no_formulas_option = click.option(
    "--no-formulas", is_flag=True, help="Name the columns in words, and show no formula."
)
own_words_options = _all(
    click.option(
        "--note",
        multiple=True,
        metavar="TEXT",
        help="Your own words under a table. Repeat it for more.",
    ),
    click.option("--term-label", metavar="TEXT", help="What the terms count, such as Years."),
)
rate_kind_option = click.option(
    "--rate-kind",
    default="effective",
    metavar="KIND",
    help="How rates are quoted: effective (the default), nominal:M, discount, discount:M or force.",
)
templates_option = click.option(
    "--templates", type=PATH, metavar="DIR", help="Templates to use in place of the built-in ones."
)


def output_options(callback: Callable[..., None]) -> Callable[..., None]:
    """The callback gets these as one argument, `output`."""

    @wraps(callback)
    def gathered(
        form: str | None,
        path: Path | None,
        fragment: bool,
        templates: Path | None,
        paper: str | None,
        landscape: bool,
        title: str | None,
        **rest: object,
    ) -> None:
        path = None if str(path) == "-" else path
        name = Output.format_for(form, path, fragment)
        if name in ("pdf", "xlsx") and path is None and sys.stdout.isatty():
            raise TablegenError(f"a terminal cannot show {name}; add -o FILE.{name}")
        callback(output=Output(name, path, fragment, templates, paper, landscape, title), **rest)

    return _all(
        click.option(
            "--format",
            "form",
            metavar="FORMAT",
            help="text, html, tex, pdf, csv, xlsx, json or md.",
        ),
        click.option(
            "-o", "--output", "path", type=PATH, metavar="FILE", help="Its ending sets the format."
        ),
        click.option("--title", metavar="TEXT", help="Your own title for the document."),
        paper_option,
        click.option("--landscape", is_flag=True, help="Turn the paper sideways."),
        fragment_option,
        templates_option,
    )(gathered)


def note(text: str) -> None:
    click.echo(text, err=True)


def send(output: Output, result: "Result") -> None:
    """Text follows the console's encoding. Every other format is UTF-8, as it declares."""
    if output.path is not None:
        write_whole(output.path, result.written(output))
    elif output.format == "text":
        sys.stdout.writelines(chunk.decode() for chunk in result.written(output))
    else:
        sys.stdout.buffer.writelines(result.written(output))


def keep_data_plain(output: Output, grouping: str, decimal_mark: str | None = None) -> None:
    if output.format in ("csv", "json") and (grouping or decimal_mark == ","):
        raise TablegenError("csv and json always have plain numbers; for a spreadsheet, use xlsx")
