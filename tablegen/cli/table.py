from typing import TYPE_CHECKING, Any

import click

from tablegen.cli import options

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
@options.output_options
def command(formulas: tuple[str, ...], output: "Output", **settings: Any) -> None:
    """Tabulate formulas over rates, terms and frequencies.

    Unless set, the rates are 1%..10%, the terms 1..30, and m is 1,2,4,12.
    """
    from tablegen.api import table

    made = table(*formulas, **settings)
    options.send(output, output.of_grid(made._grid, made._layout))
    if output.format == "csv":
        options.note(made._grid.quantities[0].rounding.statement())
    if output.format in ("csv", "json"):
        for text in made.notes:
            options.note(text)
