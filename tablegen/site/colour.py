"""An owner's colour, and the shades of it that can be read on a light page and on a dark one."""

import colorsys
import re
from contextlib import suppress

from tablegen.errors import TablegenError, quoted

_CONTRAST = 4.5  # What WCAG asks of text, at level AA.
# Of the backgrounds in page.css, the darkest of the light page and the lightest of the dark one.
_LIGHT, _DARK = "#f0ede4", "#2b2b2f"
_NUMBER = r"(-?[0-9.]{1,12}(?:%|deg)?)"
_FUNCTION = re.compile(
    rf"(rgb|hsl)a?\( *{_NUMBER}[ ,]+{_NUMBER}[ ,]+{_NUMBER}(?: *[,/] *{_NUMBER})? *\)"
)


def read_colour(text: str) -> str:
    """Return an opaque CSS colour as #rrggbb. It may be in hex, a name, rgb() or hsl()."""
    from PIL import ImageColor

    call = _FUNCTION.fullmatch(text.lower())
    for written in (text, f"#{text}"):
        with suppress(ValueError):
            channels = _from_function(call) if call else ImageColor.getrgb(written)
            if channels[3:] in ((), (255,)):
                return f"#{bytes(channels[:3]).hex()}"
    raise TablegenError(
        f'{quoted(text)} is not a solid colour; write it like "#1f4e8c", "navy" or "rgb(31 78 140)"'
    )


def _from_function(call: re.Match[str]) -> tuple[int, ...]:
    """Return red, green, blue and alpha, from 0 to 255, for the arguments of rgb() or hsl()."""

    def share(text: str, whole: float) -> float:
        return float(text.removesuffix("%")) / (100 if text.endswith("%") else whole)

    name, first, second, third, alpha = call.groups("1")
    if name == "hsl":
        hue = float(first.removesuffix("deg")) / 360 % 1
        shares = colorsys.hls_to_rgb(hue, share(third, 100), share(second, 100))
    else:
        shares = share(first, 255), share(second, 255), share(third, 255)
    return tuple(int(255 * x + 0.5) for x in (*shares, share(alpha, 1)))


def colour_rules(colour: str) -> str:
    """The CSS that gives the site this colour."""
    light, dark = _readable(colour, _LIGHT, towards=0), _readable(colour, _DARK, towards=1)
    return (
        f":root {{ --brand: {colour}; --link: {light}; }}\n"
        f"@media screen and (prefers-color-scheme: dark) {{ :root {{ --link: {dark}; }} }}\n"
    )


def _readable(colour: str, background: str, towards: int) -> str:
    """The nearest shade of the same hue, on the way to black or to white, that has the contrast."""
    hue, lightness, saturation = colorsys.rgb_to_hls(*_channels(colour))
    for step in range(101):
        channels = colorsys.hls_to_rgb(
            hue, lightness + (towards - lightness) * step / 100, saturation
        )
        shade = f"#{bytes(round(255 * x) for x in channels).hex()}"
        darker, lighter = sorted(_luminance(x) + 0.05 for x in (shade, background))
        if lighter / darker >= _CONTRAST:
            break
    return shade


def _channels(colour: str) -> list[float]:
    return [x / 255 for x in bytes.fromhex(colour[1:])]


def _luminance(colour: str) -> float:
    red, green, blue = (
        x / 12.92 if x <= 0.04045 else ((x + 0.055) / 1.055) ** 2.4 for x in _channels(colour)
    )
    return float(0.2126 * red + 0.7152 * green + 0.0722 * blue)
