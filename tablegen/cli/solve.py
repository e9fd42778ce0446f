import re
from typing import Any

import click

from tablegen.cli import options
from tablegen.errors import TablegenError, quoted
from tablegen.render.output import Output


@click.command(
    "solve",
    cls=options.FormulaCommand,
    epilog=options.example(
        "solve rate --n 60 --pv 25000 --payment -483.32 --m 12",
        'solve rate --n 12 --pv -1000 --payment 100 --then "100*a(20, x)"',
        "solve rate --flows -50,-100,600,300,-100",
        'solve equation "s(20, x) = 3*s(10, x)" --between 1% 20%',
    ),
)
@click.argument("unknown", metavar="rate|term|payment|pv|fv|equation")
@click.argument("rest", metavar='[FLOWS|"LEFT = RIGHT"]', nargs=-1)
@click.option("--n", metavar="TERM", help="The number of payments.")
@click.option("--rate", metavar="RATE", help="The rate for one period, such as 6%/12.")
@click.option("--payment", metavar="SUM", help="The level payment.")
@click.option("--pv", metavar="SUM", help="The sum at the start.")
@click.option("--fv", metavar="SUM", help="The sum at the end.")
@click.option("--due", is_flag=True, help="Payments fall at the start of each period.")
@click.option(
    "--flows", metavar="FLOWS", help="Uneven payments: a file, - for standard input, or -100,60,60."
)
@click.option(
    "--dates", metavar="ORDER", help="day-first, month-first or year-first, where that is open."
)
@click.option(
    "--columns",
    metavar="ROLE=COLUMN,...",
    help="By letter or head: time=A,amount=C, amount=B+C or in=Credit,out=Debit.",
)
@click.option("--sheet", metavar="NAME", help="The workbook's sheet that holds the flows.")
@click.option("--range", metavar="CELLS", help="Read only these cells, such as B9:C40.")
@options.quoting_options
@click.option("--m", metavar="M", help="Periods a year: also show the nominal and effective rate.")
@click.option(
    "--show-work", is_flag=True, help="Show the working; for a rate, by each hand method."
)
@click.option(
    "--trial-rate", metavar="RATE", help="The table's rate, for one period, from which they start."
)
@click.option(
    "--table-step", metavar="RATE", default="0.5%", help="Their table's step; 0.5% unless set."
)
@click.option("--between", nargs=2, metavar="LOW HIGH", help="The range of x, for an equation.")
@click.option(
    "--then", metavar="FORMULA", multiple=True, help="Its value at each exact solution, called x."
)
@options.rounding_options
@options.output_options
def command(unknown: str, rest: tuple[str, ...], output: Output, **settings: Any) -> None:
    """Solve for a rate, a term, a sum, or the x of an equation.

    Signs are a spreadsheet's: money received is positive, and money paid out is negative. A sum
    left out is 0. Each number may be a formula.
    """
    from tablegen.api.solving import solve

    if len(rest) > 1 and not all(re.fullmatch(r"[-+]?[\d.]+", x) for x in rest):
        raise TablegenError(
            f"{quoted(' '.join(rest))} is several arguments; put an equation in quotes, and write"
            " flows as one file or as -1000,600,600"
        )
    solution = solve(unknown, ",".join(rest) if rest else None, **settings)
    options.send(output, solution)
    if output.format == "csv" or (output.path and (solution.read or not solution.solutions)):
        for text in solution.notes:
            options.note(text)
    if not solution.solutions:
        raise click.exceptions.Exit(1)
