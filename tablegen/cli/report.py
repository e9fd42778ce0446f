from pathlib import Path

import click

from tablegen.cli import options
from tablegen.render.output import Output


@click.command("report", epilog=options.example("report -o report.pdf"))
@click.argument("file", metavar="[FILE.toml]", type=options.PATH, required=False)
@options.output_options
def command(file: Path | None, output: Output) -> None:
    """Write the accuracy report, or check your own answers, statements or shortcuts.

    With a file, the exit status is 1 if it has a misprint, a statement that may not hold, or a
    shortcut that is not proved to be within its tolerance.
    """
    from tablegen.reports.accuracy import Report
    from tablegen.reports.answer_key import read_key
    from tablegen.reports.key_report import KeyReport

    report = KeyReport(read_key(file)) if file else Report()
    if report.key.warning:
        options.note(report.key.warning)
    options.send(output, report)
    if file and output.path:
        options.note(report.verdict_line())
    if file and not report.is_clean:
        raise click.exceptions.Exit(1)
