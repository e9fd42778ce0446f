"""Typst source to PDF, with the fonts that its text needs and no memory held afterwards."""

import re
import tempfile
import unicodedata
from collections.abc import Mapping
from datetime import datetime
from functools import lru_cache
from pathlib import Path

from tablegen.errors import TablegenError, warn

_LAST_LATIN = "\u017f"
_CACHE_RUNS = 11  # Typst keeps a run's work, about 10 kB a cell, until ten more runs have passed.
_LARGE_SOURCE = 100_000  # Characters: some 8,000 cells.
LACKS_A_FONT = "No font on this machine"  # A build keeps no part whose note starts so.
_MOST_NAMED = 12


def compiled(source: str, files: Mapping[str, bytes], date: datetime | None, cure: str) -> bytes:
    import typst

    # The machine's fonts are a last resort, since they make the bytes depend on the machine.
    unusual = (c for c in set(source) if c > _LAST_LATIN and unicodedata.category(c) != "Cf")
    lacking = _without_glyph("".join(sorted(unusual)), system_fonts=False)
    if boxes := _without_glyph(lacking, system_fonts=True):
        named = ", ".join(f"{c} (U+{ord(c):04X})" for c in boxes[:_MOST_NAMED])
        more = f" and {len(boxes) - _MOST_NAMED} more" * (len(boxes) > _MOST_NAMED)
        warn(
            f"{LACKS_A_FONT} has {named}{more}, so the PDF shows an empty box for each."
            " Install a font that does, such as one of the Noto family, or change the text."
        )
    with tempfile.TemporaryDirectory() as folder:
        for name, content in {**files, "main.typ": source.encode()}.items():
            Path(folder, name).write_bytes(content)
        try:
            pdf = typst.compile(
                Path(folder, "main.typ"),
                root=Path(folder),
                ignore_system_fonts=not lacking,
                timestamp=date,
                pdf_tags=False,
            )
        except typst.TypstError as error:
            raise TablegenError(f"the PDF could not be set: {error}; {cure}") from None
    if len(source) > _LARGE_SOURCE:
        idle = typst.Compiler(ignore_system_fonts=True)
        for _ in range(_CACHE_RUNS):
            idle.compile(b" ", format="svg")
    return pdf


@lru_cache(maxsize=32)
def _without_glyph(characters: str, system_fonts: bool) -> str:
    """Return those of the characters that no font has.

    PDF/A forbids a missing glyph, so Typst names the line of each one in a trial page.
    """
    import typst

    if not characters:
        return ""
    trial = "".join(f"#par[\\u{{{ord(c):x}}}]\n" for c in characters)
    try:
        typst.compile(
            trial.encode(),
            ignore_system_fonts=not system_fonts,
            pdf_standards=["a-2b"],
            timestamp=0,
        )
    except typst.TypstError as error:
        lines = re.findall(r"could not be displayed.*\n.*\.typ:(\d+):", error.diagnostic)
        return "".join(characters[line - 1] for line in sorted(set(map(int, lines))))
    return ""
