"""The shortcuts in a key, each audited over its own range against its own tolerance."""

from typing import Any, NamedTuple

from tablegen.arithmetic.exact import exact_text
from tablegen.arithmetic.rounding import round_value
from tablegen.auditing.approximation_errors import ApproximationErrors, AuditOptions
from tablegen.auditing.audit import extreme_data
from tablegen.auditing.catalogue import Family, catalogue, chosen, own_family
from tablegen.auditing.questions import absolute_reading, read_tolerance
from tablegen.auditing.ranking import Ranking, rank
from tablegen.auditing.rate_range import RateRange
from tablegen.errors import quoted, suggestion, warn
from tablegen.files.settings import Settings
from tablegen.formula.lower import lower
from tablegen.formula.parse import parse
from tablegen.formula.sums import sum_of_money
from tablegen.progress import tracked
from tablegen.tables.axes import read_runs

_KEYS = "name approx exact between terms m tolerance relative value"
_AXIS_KEYS = {"n": "terms", "m": "m"}


class Shortcut(NamedTuple):
    """`ranking` has the one approximation, with the options that the key gave it."""

    name: str
    ranking: Ranking

    @property
    def errors(self) -> ApproximationErrors:
        return self.ranking.entered[0]

    def data(self) -> dict[str, Any]:
        errors, options = self.errors, self.ranking.options
        extreme = errors.greatest(options.relative)
        assert options.tolerance is not None
        return {
            "name": self.name,
            "verdict": errors.verdict,
            "largest": extreme and extreme_data(errors, extreme),
            "formula": errors.rival.formula.source,
            "exact": self.ranking.family.exact.source,
            "between": list(map(exact_text, errors.searched.ends)),
            "at": {k: list(map(exact_text, x)) for k, x in errors.axes.items() if k != "i"},
            "tolerance": exact_text(round_value(options.tolerance, options.digits(12)).fraction()),
            "relative": options.relative,
            "on_value": None if options.value is None else errors.in_money(relative=True),
        }


def read_shortcuts(top: Settings, rule: str) -> list[Shortcut]:
    """Return the key's shortcuts, in order. All are read before any is searched, so that a mistake
    in the last is reported at once."""
    tables = _named_tables(top)
    shortcuts = [_shortcut(table, rule) for table in tables]
    for table, shortcut in tracked(list(zip(tables, shortcuts, strict=True)), "Auditing"):
        with table.about(_formula_key(table)):
            shortcut.errors.settle()
    return shortcuts


def _named_tables(top: Settings) -> list[Settings]:
    """Return the tables, made so that any error names its shortcut as well as its key."""
    listed = top.values.get("shortcuts", [])
    tables = []
    for place, values in enumerate(listed if isinstance(listed, list) else [listed], 1):
        if not isinstance(values, dict):
            raise top.error(
                f"shortcuts[{place}]", "this must be a table; begin it with [[shortcuts]]"
            )
        name = f"{quoted(values['name'])}, " if "name" in values else ""
        tables.append(Settings(values, _KEYS, top.file, f"{name}shortcuts[{place}]."))
    return tables


def _formula_key(table: Settings) -> str:
    return "approx" if "approx" in table.values else "name"


def _shortcut(table: Settings, rule: str) -> Shortcut:
    family = _family(table)
    for key, example in (("between", '["1%", "10%"]'), ("tolerance", '"0.001"')):
        if key not in table.values:
            raise table.error(key, f"this key is missing; add one such as {key} = {example}")
    relative = "relative" in table.values and table.flag("relative")
    options = AuditOptions(
        between=table.read("between", lambda text: RateRange.read(text.split(",")), None),
        relative=relative,
        tolerance=table.read("tolerance", read_tolerance, None),
        value=table.read("value", sum_of_money, None),
        rule=rule,
        readings=()
        if relative
        else (*absolute_reading(table.text("tolerance"), "relative = true"),),
    )
    given = {axis: table.text(key) for axis, key in _AXIS_KEYS.items() if key in table.values}
    used = family.error(family.rivals[0]).names
    for axis, text in given.items():
        with table.about(_AXIS_KEYS[axis]):
            read_runs(axis, text)
        if axis not in used:
            warn(str(table.error(_AXIS_KEYS[axis], f"this is not used: no formula has {axis}.")))
    if "i" not in used:
        raise table.error(
            _formula_key(table), "neither formula has the rate in it; write i for that"
        )
    with table.about("terms" if "n" in given else "between"):
        ranking = rank(family, given, options)
    return Shortcut(table.text("name", table.text("approx", "")), ranking)


def _family(table: Settings) -> Family:
    """Return a family of one: the key's own formulas, or else the catalogue's for its name."""
    if table.values.keys() & {"approx", "exact"}:
        approx, exact = (table.text(key) for key in ("approx", "exact"))
        for key, source in (("approx", approx), ("exact", exact)):
            with table.about(key):
                lower(parse(source))
        return own_family(exact, [approx])
    name = table.text("name").strip().lower()
    known = [rival.name for family in catalogue().values() for rival in family.rivals]
    rivals = [x.name for x in catalogue()[name].rivals] if name in catalogue() else []
    if rivals[1:]:
        raise table.error("name", f"this is a whole family. Choose from: {', '.join(rivals)}.")
    if name not in (*known, *catalogue()):
        hint = f"{suggestion(name, known)} For a shortcut of your own, add approx and exact."
        raise table.error("name", f"this is not in the catalogue. {hint}")
    return chosen([name], None, [])[0]
