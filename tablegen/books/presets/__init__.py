"""The built-in books. Each is an ordinary book file in this folder."""

import json
import re
import tomllib
from pathlib import Path

from tablegen.render.translations import language_file

_FOLDER = Path(__file__).parent
PRESETS = {path.stem: path for path in sorted(_FOLDER.glob("*.toml"))}
_STRING = re.compile(r'""".*?"""|"[^"]*"', re.DOTALL)  # No preset has a quotation mark inside one.

_GUIDE = """\
# A book file for tablegen. Edit it, then run: tablegen build {file}
# Text, rates and ranges go in quotation marks. `tablegen list` shows what formulas can use.

"""
_REMARKS = {
    "subtitle": 'Also: author = "...", preface_file = "x.md", and language = "de", "es" or "fr".\n'
    "# `tablegen init --language de` writes this file with its own words and numbers translated.\n"
    "# For a handout: title_page = false, contents = false, notation = false, formulas = false.",
    "paper": 'An ISO size such as "a5", "letter", "legal", or a size such as "170x240mm" or "6x9in"',
    "orientation": '"portrait" or "landscape"',
    "rates": 'A list, with ranges as first..last:step, such as "3.75%, 4.25%, 5%..8%:0.5%".',
    "rate_kind": 'How the rates are quoted: "effective", "nominal:12", "discount" or "force".',
    "terms": 'Written like the rates; "inf" is for ever.',
    "term_label": "What the terms count. It stands over them, and in the look-up box.",
    "m": "Payments a period, for formulas such as a_m.",
    "rounding": '"half-up", "half-even", "down" or "up"',
    "decimal_mark": '"." or ",". Delete the line to have the language\'s own.',
    "grouping": 'Between thousands: "" for nothing, or " ", ",", "." or "\'".',
    "[[tables]]": "Repeat [[tables]] for each table. One may have its own rates, terms and m.",
    "layout": '"by-rate" is a page for each rate; "by-formula" puts the rates across.',
    "with": "Variables of your own, each written like the rates.",
    "down": 'What goes down, and across: "i", "n", "m", a variable or "formula".',
    "[words]": "Your own phrases, in place of the fixed ones.",
    "columns": "Any formula, with its own label, and places or significant digits.",
    "constants": "A panel beside each rate's table. Delete the list to have none.",
}


def preset_text(name: str, language: str) -> str:
    """A preset's file, with its titles, labels and notes, and its numbers, in the language."""
    text = PRESETS[name].read_text(encoding="utf-8")
    if language == "en":
        return text
    file = language_file(language)

    def translated(string: re.Match[str]) -> str:
        words = file.get("presets", {}).get(tomllib.loads(f"x = {string[0]}")["x"])
        return string[0] if words is None else json.dumps(words, ensure_ascii=False)

    mark, grouping = file["decimal_mark"], file.get("grouping", "")
    return (
        _STRING.sub(translated, text)
        .replace('decimal_mark = "."', f'language = "{language}"\ndecimal_mark = "{mark}"')
        .replace(f'grouping = "{mark}"', f'grouping = "{grouping}"')
    )


def commented(name: str, file: str, language: str) -> str:
    """A preset with a remark above the first use of each key."""
    remarks, lines = dict(_REMARKS), []
    for line in preset_text(name, language).splitlines():
        remark = remarks.pop(line.partition(" =")[0], "")
        lines += [f"# {remark}", line] if remark else [line]
    return _GUIDE.format(file=file) + "\n".join(lines) + "\n"
