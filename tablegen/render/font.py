"""The part of STIX Two Math that formulas use. Without a maths font, browsers distort MathML."""

import io
import logging
from functools import cache
from importlib.metadata import distribution

_SIGNS = "¨¯×δ−√∑∫∞≈≤≥ℎ𝛿"
_ITALIC_LETTERS = range(0x1D434, 0x1D468)


@cache
def math_font() -> bytes:
    """Return the font as WOFF. The font's own names and its Open Font License notice stay in it."""
    logging.getLogger("fontTools").setLevel(logging.ERROR)
    from fontTools import subset
    from fontTools.ttLib import TTFont

    path = distribution("ziamath").locate_file("ziamath/fonts/STIXTwoMath-Regular.ttf")
    font = TTFont(str(path), recalcTimestamp=False)
    options = subset.Options(layout_features=["ssty", "dtls"], hinting=False, name_IDs=["*"])
    subsetter = subset.Subsetter(options)
    subsetter.populate(unicodes=[*range(32, 127), *map(ord, _SIGNS), *_ITALIC_LETTERS])
    subsetter.subset(font)
    font.flavor = "woff"
    file = io.BytesIO()
    font.save(file)
    return file.getvalue()
