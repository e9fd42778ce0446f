from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

from tablegen.cli import options
from tablegen.document import DECIMAL_MARKS, GROUPINGS
from tablegen.errors import TablegenError

if TYPE_CHECKING:
    from tablegen.output import Output


@click.command(
    "table",
    cls=options.FormulaCommand,
    epilog=options.example('table a s "v^n" --rates 4%,5% --terms 1..20 --places 4'),
)
@click.argument("formulas", metavar="FORMULA...", nargs=-1, required=True)
@options.grid_options
@options.rate_kind_option
@click.option("--layout", metavar="LAYOUT", help="by-rate, by-formula or long; else chosen to fit.")
@options.rounding_options
@click.option("--decimal-mark", type=click.Choice(DECIMAL_MARKS), default=".", help="For readers.")
@click.option(
    "--grouping",
    type=click.Choice(GROUPINGS),
    default="",
    metavar="SIGN",
    help="Between thousands: a space, comma, point or '.",
)
@options.output_options
def command(
    formulas: tuple[str, ...], output: "Output", decimal_mark: str, grouping: str, **settings: Any
) -> None:
    """Tabulate formulas over rates, terms and frequencies.

    Unless set, the rates are 1%..10%, the terms 1..30, and m is 1,2,4,12.
    """
    from tablegen.api import table

    if output.format in ("csv", "json") and (decimal_mark, grouping) != (".", ""):
        raise TablegenError("csv and json always have plain numbers; for a spreadsheet, use xlsx")
    output = replace(
        output, style=replace(output.style, decimal_mark=decimal_mark, grouping=grouping)
    )
    made = table(*formulas, **settings)
    options.send(output, output.of_grid(made._grid, made._layout))
    if output.format == "csv":
        options.note(made._grid.quantities[0].rounding.statement())
    if output.format in ("csv", "json"):
        for text in made.notes:
            options.note(text)
