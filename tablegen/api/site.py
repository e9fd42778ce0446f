"""Books, built."""

from __future__ import annotations

from collections.abc import Sequence
from os import PathLike

from tablegen.api import hints
from tablegen.api.arguments import public


@public
def build(
    *books: str | PathLike[str],
    output: str | PathLike[str] = "output",
    site: str | PathLike[str] | None = None,
    templates: str | PathLike[str] | None = None,
    fragment: bool = False,
    live: bool = False,
    report: bool = True,
    title: str | None = None,
    paper: str | None = None,
    language: str | None = None,
    formulas: bool | None = None,
    rates: hints.Values | None = None,
    terms: hints.Values | None = None,
    places: int | None = None,
    note: str | Sequence[str] = (),
    term_label: str | None = None,
) -> hints.Path:
    """Build books as a static site with its downloads, or one book as one file.

    Parameters
    ----------
    *books : str or path
        Presets or book files. With none, all the presets.
    output : str or path, default "output"
        A folder, or one file that ends in .pdf, .tex, .html, .xlsx, .csv, .md or .txt.
    site : str or path, optional
        A site file, with the owner's name, logo, colour and pages. The folder remembers it.
    templates : str or path, optional
        A folder of templates to use in place of the built-in ones.
    fragment : bool, default False
        Write LaTeX or HTML to put into a document of your own.
    live : bool, default False
        Write a workbook with formulas that follow a changed rate or term.
    report : bool, default True
        Build the accuracy report too, if `output` is a folder.
    title : str, optional
        In place of one book's own title.
    paper : str, optional
        In place of the books' own paper, such as "a5" or "170x240mm".
    language : str, optional
        In place of the books' own language: "en", "de", "es" or "fr".
    formulas : bool, optional
        With False, columns are named in words, and there is no page of notation.
    rates : number, list or str, optional
        In place of the rates of every table, such as "5.2%".
    terms : number, list or str, optional
        In place of the terms of every table, such as "1..30".
    places : int, optional
        In place of the places or digits of every column. Constants keep their own.
    note : str or list of str, optional
        Your own words under every table.
    term_label : str, optional
        What the terms of every table count, such as "Years".

    Returns
    -------
    pathlib.Path
        The site's front page, or the one file.

    Raises
    ------
    TablegenError
        If a file or an argument cannot be used. Nothing is then written.

    Examples
    --------
    >>> import tablegen, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     tablegen.build("irs", rates="5.2%", output=f"{folder}/irs.pdf").name
    'irs.pdf'
    """
    from tablegen.site.question import BuildQuestion

    return BuildQuestion.of(locals()).ask()[0]
