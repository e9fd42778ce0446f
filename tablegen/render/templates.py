"""The Jinja templates, with a user's own folder ahead of ours."""

import os
from datetime import UTC, datetime
from pathlib import Path

import jinja2

from tablegen.document import plain
from tablegen.errors import TablegenError, quoted
from tablegen.files.reading import decode, read_bytes

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries the templates inside the package; a checkout keeps them beside it.
BUILT_IN = next(p / "templates" for p in (_PACKAGE, _PACKAGE.parent) if (p / "templates").is_dir())


def source_date() -> datetime | None:
    """The date that files carry. Without SOURCE_DATE_EPOCH there is none, so builds repeat."""
    seconds = os.environ.get("SOURCE_DATE_EPOCH", "").strip()
    try:
        return datetime.fromtimestamp(int(seconds), UTC) if seconds else None
    except (ValueError, OverflowError, OSError):
        raise TablegenError(
            f"SOURCE_DATE_EPOCH is {quoted(seconds)}; set it to whole seconds since 1970, or unset it"
        ) from None


class _Compiled(jinja2.BytecodeCache):
    """Each template's code, kept for the next book. Jinja checks that its source is the same."""

    def __init__(self) -> None:
        self.kept: dict[str, bytes] = {}

    def load_bytecode(self, bucket: jinja2.bccache.Bucket) -> None:
        bucket.bytecode_from_string(self.kept.get(bucket.key, b""))

    def dump_bytecode(self, bucket: jinja2.bccache.Bucket) -> None:
        self.kept[bucket.key] = bucket.bytecode_to_string()


_COMPILED_HTML, _COMPILED_PAGED = _Compiled(), _Compiled()


class Templates:
    def __init__(self, folder: Path | None = None, site: object = None) -> None:
        """Every template is given `site`, the settings of the site's owner."""
        self.paths = {p.relative_to(BUILT_IN).as_posix(): p for p in BUILT_IN.glob("*/*")}
        self.overridden: list[str] = []
        if folder is not None:
            self._override(folder)
        loader = jinja2.FunctionLoader(self._source)
        common = jinja2.Environment(
            loader=loader,
            undefined=jinja2.StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
            keep_trailing_newline=True,
        )
        common.globals["site"] = site
        self._html = common.overlay(autoescape=True, bytecode_cache=_COMPILED_HTML)
        # Braces, % and # are the syntax of TeX and Typst, so their templates use other marks.
        self._paged = common.overlay(
            "<%", "%>", "<<", ">>", "<#", "#>", bytecode_cache=_COMPILED_PAGED
        )
        self._paged.filters["pt"] = lambda length: f"{length:.2f}"
        self._paged.filters["plain"] = plain

    def _override(self, folder: Path) -> None:
        if not folder.is_dir():
            raise TablegenError(f"the templates folder {folder} does not exist; check the name")
        known = sorted(self.paths)
        for path in sorted(p for p in [*folder.glob("*"), *folder.glob("*/*")] if p.is_file()):
            name = path.relative_to(folder).as_posix()
            name = next((k for k in known if k.endswith("/" + name)), name)
            self.paths[name] = path
            self.overridden += [name] if name in known else []
        if not self.overridden:
            raise TablegenError(
                f"{folder} holds no template. Copy one from {BUILT_IN} and edit it:"
                f" {', '.join(known)}"
            )

    def _source(self, name: str) -> tuple[str, str, None] | None:
        return (self.text(name), str(self.paths[name]), None) if name in self.paths else None

    def text(self, name: str) -> str:
        return decode(read_bytes(self.paths[name]))[0]

    def render(self, name: str, /, **values: object) -> str:
        environment = self._html if name.startswith("html/") else self._paged
        try:
            return environment.get_template(name).render(**values)
        except jinja2.TemplateSyntaxError as error:
            problem = f"{error.filename}, line {error.lineno}: {error.message}"
        except (jinja2.TemplateError, TypeError, ArithmeticError, RecursionError) as error:
            if not self.overridden:
                raise
            problem = f"{', '.join(self.overridden)}: {type(error).__name__}: {error}"
        raise TablegenError(f"the template {problem}; compare it with the one in {BUILT_IN}")
