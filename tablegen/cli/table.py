from dataclasses import replace
from typing import Any

import click

from tablegen.cli import options
from tablegen.document import DECIMAL_MARKS
from tablegen.render.output import Output


@click.command(
    "table",
    cls=options.FormulaCommand,
    epilog=options.example(
        'table a s "v^n" --rates 4%,5% --terms 1..20 --places 4',
        'table "P/a" --with P=100000..500000:50000 --rates 4%..7% --terms 25 --places 2',
    ),
)
@click.argument("formulas", metavar="FORMULA...", nargs=-1, required=True)
@options.grid_options
@options.variables_option
@options.rate_kind_option
@click.option("--down", metavar="AXIS", help="What goes down: i, n, m, a variable, or formula.")
@click.option("--across", metavar="AXIS", help="What goes across. Other axes give a table each.")
@click.option("--layout", metavar="LAYOUT", help="by-rate (a page a rate), by-formula or long.")
@options.rounding_options
@click.option("--label", multiple=True, metavar="TEXT", help="Repeat it, once for each formula.")
@options.no_formulas_option
@options.own_words_options
@click.option(
    "--constants", multiple=True, metavar="FORMULAS", help="Beside each table, such as d,delta."
)
@click.option("--language", default="en", metavar="CODE", help="en (the default), de, es or fr.")
@click.option(
    "--decimal-mark", type=click.Choice(DECIMAL_MARKS), help="The language's own unless set."
)
@options.grouping_option
@options.live_option
@options.output_options
def command(
    formulas: tuple[str, ...], output: Output, no_formulas: bool, live: bool, **settings: Any
) -> None:
    """Tabulate formulas over rates, terms and your own variables.

    Unless set, the rates are 1%..10%, the terms 1..30, and m is 1,2,4,12.
    """
    from tablegen.api.tables import table

    output = replace(output, live=live)
    settings["grouping"] = settings["grouping"] or ""
    is_data = output.format in ("csv", "json")
    options.keep_data_plain(output, settings["grouping"], settings["decimal_mark"])
    if is_data:
        settings["decimal_mark"], no_formulas = ".", False
    result = table(formulas, formulas=not no_formulas, for_pages=not is_data, **settings)
    options.send(output, result)
    if output.format == "csv":
        options.note(result.rule)
    for text in result.notes if is_data else ():
        options.note(text)
