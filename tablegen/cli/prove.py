from typing import Any

import click

from tablegen.cli import options
from tablegen.render.output import Output


@click.command(
    "prove",
    cls=options.FormulaCommand,
    epilog=options.example(
        'prove "d < d_m < delta < i_m < i" --between 0% 100% --m any',
        'prove "a < a_m < abar" --between "above 0%" 50% --terms any',
    ),
)
@click.argument("statement")
@click.option(
    "--between",
    nargs=2,
    required=True,
    metavar="LOW HIGH",
    help='The range of rates. LOW may be open: "above 0%".',
)
@click.option(
    "--terms", metavar="LIST", help="The values of n, or any, or whole; 1,2,5,10..50:10 unless set."
)
@click.option("--m", metavar="LIST", help="The values of m, or any; 2,4,12 unless set.")
@options.variables_option
@options.output_options
def command(statement: str, output: Output, **settings: Any) -> None:
    """Prove an inequality for every rate in a range, or refute it.

    STATEMENT is a chain of formulas joined by <, <=, =, >= or >. The exit status is 0 only if it
    is proved.
    """
    from tablegen.api.auditing import prove

    proof = prove(statement, **settings)
    options.send(output, proof)
    if output.path:
        options.note(proof.verdict)
    if proof.verdict != "proved":
        raise click.exceptions.Exit(1)
