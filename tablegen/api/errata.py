"""The wrong cells of a table."""

from __future__ import annotations

from collections.abc import Sequence
from os import PathLike

from tablegen.api import hints
from tablegen.api.arguments import public


@public
def check(
    file: str | PathLike[str],
    *,
    formula: str | Sequence[str] = (),
    rate: hints.Number | None = None,
    decimal_mark: hints.DecimalMark | None = None,
    variables: hints.Variables | None = None,
    sheet: str | None = None,
    range: str | None = None,
    title: str | None = None,
) -> hints.Errata:
    """Find the wrong cells of the interest tables and loan schedules in a file.

    Parameters
    ----------
    file : str or path
        A PDF, a workbook, CSV, HTML, Markdown or plain text; or "-" for standard input.
    formula : str or list of str, optional
        What the tables hold, such as "i/d_m". Without it, the usual functions are tried.
    rate : number or str, optional
        The rate of a table or a schedule that is all at one rate, such as "5%".
    decimal_mark : {".", ","}, optional
        Settles a file whose numbers could be read in both ways.
    variables : mapping, optional
        The values of the formula's own variables, such as ``{"g": "2%"}``.
    sheet : str, optional
        The one sheet of a workbook to check.
    range : str, optional
        The only cells to check, such as "B9:L19".
    title : str, optional
        The title of the document that the result makes.

    Returns
    -------
    Errata
        The findings, and what was left unchecked. `clean` is true only if all was checked and right.

    Raises
    ------
    TablegenError
        If the file cannot be read or holds no table, or an argument is not valid.

    Examples
    --------
    >>> import pathlib, tempfile, tablegen
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "annuities.csv")
    ...     _ = file.write_text("n,5%\\n1,0.9524\\n2,1.8594\\n3,2.7322\\n4,3.5460\\n5,4.3295")
    ...     errata = tablegen.check(file)
    >>> [(x["printed"], x["correct"], x["cause"]) for x in errata.findings]
    [('2.7322', '2.7232', 'swapped digits')]
    """
    from tablegen.errata.question import CheckQuestion

    return CheckQuestion.of(locals()).ask()
