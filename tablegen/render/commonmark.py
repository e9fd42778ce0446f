"""An owner's own text, read from CommonMark. Raw HTML, and a link of an unsafe kind, stay text."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from tablegen.document import Inline, Passage, plain
from tablegen.errors import TablegenError, warn
from tablegen.files.names import slug
from tablegen.files.reading import decode, read_bytes

if TYPE_CHECKING:
    from markdown_it.tree import SyntaxTreeNode

_LARGEST_FILE = 1_000_000  # Bytes.
_DEEPEST = 40  # The parser drops whatever lies deeper. A level of a list counts twice.
_SCHEME = re.compile(r"([^/?#]*):")
_SAFE_SCHEMES = ("http", "https", "mailto", "tel")
_FRONT_MATTER = re.compile(r"\A---\n(?:\w[\w-]*:.*\n(?:[ -].*\n)*?)+---\n")
_TABLE_RULE = re.compile(r"(?m)^(?=.*\|)(?=.*--)[-|: ]+$")  # As in |---|---|.
_OTHER_PAGE = re.compile(r"((?:\.\.?/)*)([^/:?#]+)\.md(#.*)?")
_STYLES: dict[str, Literal["strong", "emphasis"]] = {"strong": "strong", "em": "emphasis"}


def read_text_file(path: Path) -> str:
    """Return the text of a Markdown file, less any front matter that another site's tool needed."""
    data = read_bytes(path.absolute())
    if len(data) > _LARGEST_FILE:
        raise TablegenError(f"{path.name} is over the limit of 1 MB; use a smaller file")
    text, guessed = decode(data)
    if "\0" in text:
        raise TablegenError(f"{path.name} is not text; save it as plain text or Markdown")
    if guessed:
        warn(f"{path.name} is not UTF-8 and was read as {guessed}.")
    text, count = _FRONT_MATTER.subn("", re.sub(r"\r\n?", "\n", text))
    if count:
        warn(f"The settings between --- lines at the top of {path.name} are not used.")
    if _TABLE_RULE.search(text):
        warn(f"CommonMark has no tables, so the one in {path.name} stays plain text; use a list.")
    return text


def page_name(file: str) -> str:
    """Return the name under which a file is published: about-us.html for About Us.md."""
    return f"{slug(Path(file).stem, 'page')}.html"


def passages(text: str) -> tuple[Passage, ...]:
    """Return the text's blocks. Headings start at level 2, since a page has one title over them."""
    from markdown_it import MarkdownIt
    from markdown_it.tree import SyntaxTreeNode

    class Parser(MarkdownIt):
        def validateLink(self, url: str) -> bool:
            scheme = _SCHEME.match(url)
            return not scheme or scheme[1].lower() in _SAFE_SCHEMES

    tokens = Parser("commonmark", {"html": False, "maxNesting": _DEEPEST}).parse(text)
    if any(token.level >= _DEEPEST - 1 for token in tokens):
        raise TablegenError("lists and quotes are nested past the limit; flatten them")
    return tuple(map(_passage, SyntaxTreeNode(tokens).children))


def _passage(node: "SyntaxTreeNode", number: int | None = None) -> Passage:
    match node.type:
        case "paragraph":
            return Passage("paragraph", _spans(node.children[0]))
        case "heading":
            return Passage("heading", _spans(node.children[0]), number=max(2, int(node.tag[1])))
        case "bullet_list" | "ordered_list":
            first = int(node.attrs.get("start", 1))
            items = enumerate(node.children, first)
            numbered = (_passage(x, k if node.type == "ordered_list" else None) for k, x in items)
            return Passage("list", children=tuple(numbered))
        case "list_item":
            return Passage("item", children=tuple(map(_passage, node.children)), number=number)
        case "blockquote":
            return Passage("quote", children=tuple(map(_passage, node.children)))
        case "hr":
            return Passage("rule")
    lines = node.content.expandtabs(4).removesuffix("\n").split("\n")
    kept = (
        re.sub(" (?= )|^ ", "\u00a0", line) for line in lines
    )  # Runs of spaces are not closed up.
    return Passage("code", tuple(x for line in kept for x in (Inline(" ", "break"), line))[1:])


def _spans(node: "SyntaxTreeNode") -> tuple[str | Inline, ...]:
    return tuple(map(_span, node.children))


def _span(node: "SyntaxTreeNode") -> str | Inline:
    inner = _spans(node)
    match node.type:
        case "strong" | "em":
            return Inline(plain(inner), _STYLES[node.type], inner)
        case "link":
            return Inline(plain(inner), "link", inner, _published(str(node.attrs["href"])))
        case "image":
            warn(
                f"The picture {node.attrs['src']} is not shown; its description stands in its place."
            )
            return plain(inner)
        case "code_inline":
            return Inline(node.content, "code", (node.content,))
        case "hardbreak":
            return Inline(" ", "break")
    return " " if node.type == "softbreak" else node.content


def _published(address: str) -> str:
    """A link to another of the owner's files leads to its page."""
    from urllib.parse import unquote

    file = _OTHER_PAGE.fullmatch(address)
    return f"{file[1]}{page_name(unquote(file[2]) + '.md')}{file[3] or ''}" if file else address
