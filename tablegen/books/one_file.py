"""A book as one file, with nothing beside it."""

from collections.abc import Iterable

from tablegen.books.book_file import checked_book
from tablegen.books.compose import compute
from tablegen.books.source import BookSource
from tablegen.errors import TablegenError
from tablegen.render.output import Output
from tablegen.tables.data import csv_chunks, long_rectangle
from tablegen.tables.layout import Setter
from tablegen.tables.live import LiveSetter


def book_chunks(source: BookSource, output: Output) -> Iterable[bytes]:
    if output.format == "json":
        raise TablegenError("a book is not written as JSON; for its data, end the name in .csv")
    document, grids, _ = compute(checked_book(source), LiveSetter if output.live else Setter)
    is_data = output.format == "csv"
    return csv_chunks(long_rectangle(grids)) if is_data else [output.of_document(document)]
