"""An HTML fragment in someone else's page."""

import re

import pytest
from markdown_it import MarkdownIt
from support import command
from sweeps import sample

HOST = """<!doctype html><meta charset="utf-8">
<style>body {{ font: 19px monospace; color: #053 }}</style>
<div id="own"><p class="note">Text <mark>here</mark> <math><mi>x</mi></math></p>
<table class="figures"><caption>C</caption><tr><th class="text">1<td>2</table></div>{}"""
STYLES = """() => [...document.querySelectorAll("html, body, #own, #own *")].map((x) => {
  const style = getComputedStyle(x);
  const names = [...style].filter((k) => !/height|block-size|origin/.test(k));
  return names.map((k) => style.getPropertyValue(k)).join();
})"""
NOTE = "*Source*: $5 <b>x</b> {{ y }} `z`"


def fragment(formula):
    options = ["--rates=4%,5%", "--terms=1..3", "--title=T", f"--note={NOTE}"]
    return command("table", formula, *options, "--fragment", "--format=html").out


@pytest.mark.parametrize("media", sample(["screen", "print"]))
def test_two_take_the_hosts_font_and_colour_and_change_nothing_else(here, new_page, media):
    page, seen = new_page(), []
    page.emulate_media(media=media)
    for inside in ("", fragment("a") + fragment("s")):
        (here / "host.html").write_text(HOST.format(inside), "utf-8")
        page.goto((here / "host.html").as_uri())
        seen.append(page.evaluate(STYLES))
    assert seen[0] == seen[1]
    look = "xs => xs.map(x => getComputedStyle(x)).map(x => x.fontFamily + x.color)"
    assert set(page.locator(".tablegen :is(td, p, caption)").evaluate_all(look)) == {
        "monospacergb(0, 85, 51)"
    }
    assert page.locator(".tablegen [id], script").count() == 0
    assert page.get_by_text(NOTE, exact=True).count() == 2


def test_markdown_passes_it_through_whole():
    text = fragment("a")
    assert MarkdownIt().render(text) == text
    assert re.findall(r"[*`$]|\{\{", text.partition("</style>")[2]) == []
