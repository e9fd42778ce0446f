"""A site's owner: the settings of a site file, which the manifest keeps whole for later builds."""

import io
import re
from base64 import b64decode, b64encode
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, fields, replace
from functools import partial
from html import escape
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote, urlsplit
from xml.etree import ElementTree

from tablegen import limits
from tablegen.document import plain
from tablegen.errors import TablegenError, quoted, warn
from tablegen.files.reading import decode, read_bytes
from tablegen.files.settings import Settings
from tablegen.render.commonmark import page_name, passages, read_text_file
from tablegen.site.colour import read_colour

NOT_FOUND = "404.html"
_LARGEST_FILE = 1_000_000  # Bytes. Every page loads the logo and the stylesheet.
_IMAGES = ("png", "jpeg", "gif", "webp")
_HOST = re.compile(r"\w[\w-]*(\.\w[\w-]*)*(:[0-9]{1,5})?")
_COMMENTS_AND_DATA = re.compile(r"""/\*.*?\*/|url\(\s*(["']?)data:.*?\1\s*\)""", re.I | re.S)


class OwnPage(NamedTuple):
    """One of the owner's pages: its name in the site, its title, and its text in CommonMark."""

    name: str
    title: str
    text: str


@dataclass(frozen=True)
class Brand:
    """A site's settings. `stylesheet` is the file's text, and `logo` its bytes in base 64."""

    title: str = ""
    description: str = ""
    author: str = ""
    footer: str = ""
    url: str = ""
    colour: str = ""
    stylesheet: str = ""
    logo_kind: str = ""
    logo: str = ""
    pages: tuple[OwnPage, ...] = ()
    default_book: str = ""

    def __bool__(self) -> bool:
        return self != Brand()

    @staticmethod
    def remembered(values: Mapping[str, Any]) -> "Brand":
        """Return the settings that a manifest has kept."""
        brand = Brand(**{x.name: values[x.name] for x in fields(Brand) if x.name in values})
        return replace(brand, pages=tuple(OwnPage(*page) for page in brand.pages))

    def on_pages(self) -> "tuple[bool, Brand]":
        """Return what shapes a book's pages. The rest is in the front's files."""
        menu = tuple(page._replace(text="") for page in self.pages)
        return bool(self), replace(
            self, colour="", stylesheet="", logo="", pages=menu, default_book=""
        )

    def default_folder(self, books: Mapping[str, Mapping[str, Any]]) -> str:
        """Return the folder of the book that `default_book` names, by its folder, its file or its
        title; or nothing, if there is none."""
        wanted = (self.default_book.casefold(), Path(self.default_book).stem.casefold())
        for key in (None, "name", "title"):
            for folder, book in books.items():
                if self.default_book and book.get(key or "", folder).casefold() in wanted:
                    return folder
        return ""

    @property
    def logo_file(self) -> str:
        return f"site-logo.{self.logo_kind.removesuffix('+xml')}"

    def logo_files(self) -> dict[str, bytes]:
        return {self.logo_file: b64decode(self.logo)} if self.logo else {}

    def address(self, page: str) -> str:
        """A page's canonical address. That of an index is its folder's."""
        return self.url + re.sub(r"(^|/)index\.html$", r"\1", page)

    def sitemap(self, files: Iterable[str]) -> bytes:
        pages = sorted(self.address(x) for x in files if x.endswith(".html") and x != NOT_FOUND)
        return "".join(
            [
                '<?xml version="1.0" encoding="UTF-8"?>\n',
                '<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">\n',
                *(f"<url><loc>{escape(address)}</loc></url>\n" for address in pages),
                "</urlset>\n",
            ]
        ).encode()


def site_settings(path: Path) -> Settings:
    keys = "title description author url logo colour color stylesheet footer pages default_book"
    return Settings.load(path, keys)


def read_brand(top: Settings) -> Brand:
    """Return the settings of a site file, with the contents of each file that it names."""
    path = Path(top.file)
    if top.warning:
        warn(top.warning)

    def read(key: str, reader: Callable[[str], str]) -> str:
        return top.read(key, lambda text: reader(text.strip()) if text.strip() else "", "")

    def content(name: str) -> bytes:
        if re.match("[a-z]+://", name):
            raise TablegenError("the site loads nothing from another host; give a file's path")
        data = read_bytes((path.parent / name).absolute())
        if len(data) > _LARGEST_FILE:
            raise TablegenError(f"{name} is over the limit of 1 MB; use a smaller file")
        return data

    logo, logo_kind = b"", ""
    if name := read("logo", str):
        with top.about("logo"):
            logo = content(name)
            logo_kind = _image_kind(name, logo)
    return Brand(
        title=read("title", partial(limits.one_line, "title")),
        description=read("description", partial(limits.one_line, "note")),
        author=read("author", partial(limits.one_line, "author")),
        footer=read("footer", partial(limits.one_line, "note")),
        url=read("url", _read_url),
        colour=read("colour", read_colour) or read("color", read_colour),
        stylesheet=read("stylesheet", lambda name: _stylesheet(name, decode(content(name))[0])),
        logo_kind=logo_kind,
        logo=b64encode(logo).decode(),
        pages=_pages(top, path.parent),
        default_book=read("default_book", str),
    )


def _pages(top: Settings, folder: Path) -> tuple[OwnPage, ...]:
    files = top.values.get("pages", [])
    taken = {"index.html": "the front page", NOT_FOUND: "the page for a wrong address"}
    pages = []
    with top.about("pages"):
        for file in files if isinstance(files, list) else [files]:
            if not isinstance(file, str):
                raise TablegenError('this must be a list of files, as in pages = ["about.md"]')
            if (name := page_name(file)) in taken:
                raise TablegenError(
                    f"{file} would be published as {name}, in place of {taken[name]}; rename it"
                )
            taken[name], text = file, read_text_file(folder / file)
            headings = (plain(x.text) for x in passages(text) if x.kind == "heading")
            title = limits.one_line("title", next(headings, "") or Path(file).stem)
            pages.append(OwnPage(name, title, text))
    return tuple(pages)


def _read_url(text: str) -> str:
    """The address of the site's folder, with a slash at its end."""
    parts = None if re.search(r'[\s?#<>"\\\[\]]', text) else urlsplit(text)
    if not parts or parts.scheme not in ("https", "http") or not _HOST.fullmatch(parts.netloc):
        raise TablegenError(
            f"{quoted(text)} is not the address of a site; write it in full, with no spaces, ? or #,"
            ' as in url = "https://example.github.io/tables/"'
        )
    folder = quote(parts.path.removesuffix("/index.html").rstrip("/"), safe="/%~@:+,")
    return f"{parts.scheme}://{parts.netloc.lower()}{folder}/"


def _image_kind(name: str, data: bytes) -> str:
    """Return the media subtype that an image's content has, such as png, or refuse the file."""
    from PIL import Image

    try:
        if not data.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<"):
            with Image.open(io.BytesIO(data), formats=[x.upper() for x in _IMAGES]) as image:
                image.load()
                return str(image.format).lower().replace("mpo", "jpeg")
        root = ElementTree.fromstring(data)
    except (OSError, ValueError, SyntaxError, LookupError, Image.DecompressionBombError):
        root = None
    if root is None or root.tag != "{http://www.w3.org/2000/svg}svg":
        raise TablegenError(
            f"{name} is not an image that a browser can show; save it as SVG, PNG, JPEG, GIF or WebP"
        )
    for element in root.iter():
        links = [x for key, x in element.items() if key.endswith("href")]
        is_linked = element.tag.endswith("}image") and not all(x.startswith("data:") for x in links)
        has_script = element.tag.endswith("}script") or any(x[:2] == "on" for x in element.attrib)
        if is_linked or has_script:
            raise TablegenError(f"{name} has a script, or links to an image; save it as plain SVG")
    return "svg+xml"


def _stylesheet(name: str, text: str) -> str:
    if "\0" in text:
        raise TablegenError(f"{name} is not text; give a CSS file")
    rules = _COMMENTS_AND_DATA.sub("", text).lower()
    if re.search(r"@import|(url|image-set)\([^)]*(//|https?:)", rules):
        raise TablegenError(
            f"{name} has an @import, or loads from another host, which the site never does;"
            " copy those rules into it, and put any font or image in the output folder"
        )
    if re.search(r"""url\(\s*["']?[^#"'\s]""", rules):
        warn(f"The files that {name} names are not copied; put them in the output folder.")
    return text
