from typing import Any

import click

from tablegen.cli import options
from tablegen.question import note_unused
from tablegen.render.output import Output


@click.command(
    "audit",
    cls=options.FormulaCommand,
    epilog=options.example(
        "audit rule-of-72 --rates 15% --tolerance 0.1",
        'audit "i-i^2/2" --exact delta --between 0% 10%',
        'audit "n/(1+i*(n+1)/2)" --exact a --terms 5..40:5 --relative --tolerance 1% --grid',
        'audit K/i --exact "ln(2)/delta" --between 2% 12% --fit K',
    ),
)
@click.argument("names", metavar="[NAME|FORMULA]...", nargs=-1)
@click.option("--exact", metavar="FORMULA", help="The exact value, for your own approximation.")
@click.option("--approx", metavar="FORMULA", multiple=True, help="Yours; repeat it to rank rivals.")
@options.grid_options
@options.variables_option
@click.option(
    "--between", nargs=2, metavar="LOW HIGH", help="Find the largest error at any rate here."
)
@click.option("--tolerance", metavar="SIZE", help="Find every rate with an error within this.")
@click.option(
    "--fit",
    metavar="NAME[=START]",
    multiple=True,
    help="Find the best value of this constant; up to four.",
)
@click.option("--relative", is_flag=True, help="Those three measure shares of the exact value.")
@click.option("--amount", metavar="SUM", help="Show the worst error on a payment of SUM a period.")
@click.option("--value", metavar="SUM", help="Show the worst error on a reserve or value of SUM.")
@click.option("--grid", is_flag=True, help="A table of every error, in place of the memo.")
@click.option("--down", metavar="AXIS", help="What goes down that table: i, n, m or a variable.")
@click.option("--across", metavar="AXIS", help="What goes across it.")
@click.option("--label", multiple=True, metavar="TEXT", help="Once for each approximation in it.")
@click.option(
    "--places",
    type=int,
    metavar="N",
    help="Decimal places. Unless set, errors have 4 significant digits, or 12 in csv and json.",
)
@click.option("--digits", type=int, metavar="N", help="Significant digits, instead of places.")
@options.rule_option
@options.output_options
def command(names: tuple[str, ...], output: Output, **settings: Any) -> None:
    """Measure the errors of approximations.

    NAME is an approximation or a family from `tablegen list`. With none, all are audited. With
    --exact, give your own FORMULA.
    """
    from tablegen.api.auditing import audit

    options.send(output, audit(*names, **settings))
    is_memo = not any(settings[name] for name in ("grid", "down", "across", "label"))
    for name in ("tolerance", "amount", "value") if is_memo and output.format == "csv" else ():
        if settings[name] is not None:
            note_unused(name, "csv has the grid's cells alone; every other format would use it")
