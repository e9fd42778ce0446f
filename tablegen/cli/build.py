import click

from tablegen.cli import options


@click.command(
    "build",
    epilog=options.example(
        "build irs --rates 5.2% -o site", "build damages --language de -o damages.pdf"
    ),
)
@click.argument("books", metavar="[BOOK]...", nargs=-1)
@click.option(
    "-o",
    "--output",
    type=options.PATH,
    default="output",
    metavar="PATH",
    help="A folder, output unless set; or one file that ends in .pdf, .tex, .html, .xlsx or .csv.",
)
@click.option(
    "--site",
    type=options.PATH,
    metavar="FILE",
    help="Your name, logo, colour and pages, from `tablegen init site`. The folder remembers them.",
)
@click.option("--no-report", is_flag=True, help="Do not build the accuracy report.")
@options.fragment_option
@options.live_option
@click.option("--title", metavar="TEXT", help="For one book, in place of its own.")
@click.option("--rates", metavar="LIST", help="In place of every table's own, such as 5.2%.")
@click.option("--terms", metavar="LIST", help="In place of every table's own, such as 1..30.")
@click.option("--places", type=int, metavar="N", help="In place of every column's own.")
@options.own_words_options
@options.paper_option
@click.option("--language", metavar="CODE", help="en, de, es or fr, in place of the book's own.")
@options.no_formulas_option
@options.templates_option
def command(no_report: bool, no_formulas: bool, **settings: object) -> None:
    """Build books as a site, or one book as one file.

    A site has PDF, LaTeX and data downloads, and the accuracy report.

    BOOK is a preset from `tablegen list` or a TOML file. With none, all the presets are built;
    but --site alone, on a folder that has books, only gives those books its settings.
    What is already in the folder, intact and from the same inputs, is not made again.
    """
    from tablegen.site.question import BuildQuestion

    settings |= {"report": not no_report, "formulas": False if no_formulas else None}
    for path in BuildQuestion.of(settings).ask():
        click.echo(path)
