from typing import Any

import click

from tablegen.cli import options
from tablegen.render.output import Output


@click.command(
    "schedule",
    epilog=options.example(
        "schedule --amount 320000 --rate 4.75% --per-year 12 --years 25 --start 2027-03-01 -o a.pdf",
        "schedule --amount 250000 --rate 6% --per-year 12 --n 360 --pay 1..120:interest",
        "schedule --fv 50000 --rate 2% --n 4",
    ),
)
@click.option("--amount", metavar="SUM", help="The sum lent. Leave it out for a fund or savings.")
@click.option(
    "--rate", required=True, metavar="RATE", help="For one period, or with --per-year a year."
)
@click.option("--n", metavar="COUNT", help="The number of payments.")
@options.quoting_options
@click.option("--payment", metavar="SUM", help="The level payment, if it is not to be worked out.")
@click.option("--payment-rounding", metavar="RULE", help="For the level payment: up, say.")
@click.option(
    "--pay",
    metavar="FIRST..LAST:X",
    multiple=True,
    help="In those periods pay X: a sum, interest, or interest+SUM. The payment is then recast.",
)
@click.option("--equal-principal", is_flag=True, help="Repay equal parts, with interest on top.")
@click.option(
    "--fv",
    metavar="SUM",
    help="The last balance: a balloon, such as 8000 or 30%, or a fund's target.",
)
@click.option(
    "--extra",
    metavar="[FIRST..LAST:]SUM",
    multiple=True,
    help="Paid besides: every period, in a span, or in one.",
)
@click.option(
    "--rate-from", metavar="PERIOD:RATE", multiple=True, help="A new rate; the payment is recast."
)
@click.option("--due", is_flag=True, help="Payments fall at the start of each period.")
@click.option("--unrounded", is_flag=True, help="Carry exact values, as textbooks do.")
@click.option("--places", type=int, metavar="N", help="Decimal places; 2 unless set.")
@options.rule_option
@click.option("--start", metavar="DATE", help="The first payment's date, such as 2027-03-01.")
@click.option("--yearly", is_flag=True, help="Show a row for each year, and not each payment.")
@click.option("--currency", metavar="SIGN", help="For readers, such as $ or CHF.")
@options.grouping_option
@options.output_options
def command(output: Output, **settings: Any) -> None:
    """Write the schedule of a loan or a fund. Every row adds up."""
    from tablegen.api.loans import schedule

    options.keep_data_plain(output, settings["grouping"])
    result = schedule(**settings)
    options.send(output, result)
    if output.format == "csv":
        options.note(" ".join(result.notes))
