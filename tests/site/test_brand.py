"""A site under its owner's name."""

import hashlib
import html
import io
import json
import re
import shutil
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest
from axe_playwright_python.sync_playwright import Axe
from PIL import Image
from support import ROOT, command, refusal
from sweeps import sample

import tablegen
from tablegen.document import Document, Section, math
from tablegen.site import parts, workers

BOOK = 'format = 1\nnotation = false\nrates = "4%"\nterms = "1..3"\n[[tables]]\ncolumns = ["a"]\n'
URL = "https://hale.example/tables/"
SITE = {
    "title": 'Hale & "Moss" <b>',
    "description": "Factors <i> for valuers",
    "author": "H&M LLP",
    "footer": "Regulated <script>",
    "url": URL.rstrip("/"),
    "colour": "#ffe000",
    "logo": "logo.png",
    "stylesheet": "house.css",
}


def picture(colour):
    file = io.BytesIO()
    Image.new("RGB", (30, 20), colour).save(file, "PNG")
    return file.getvalue()


def write_site(folder, **changes):
    lines = [f"{key} = {json.dumps(value)}" for key, value in (SITE | changes).items()]
    (folder / "firm/site.toml").write_text("\n".join(["format = 1", *lines]))
    return folder / "firm/site.toml"


def contents(folder):
    return {
        x.relative_to(folder).as_posix(): x.read_bytes() for x in folder.rglob("*.*") if x.is_file()
    }


def build(*arguments):
    outcome = command("build", *arguments, "--no-report")
    assert outcome.status == 0, outcome


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    """One book was there before the settings, and the other came after them."""
    folder = tmp_path_factory.mktemp("brand")
    (folder / "firm").mkdir()
    (folder / "firm/logo.png").write_bytes(picture("red"))
    (folder / "firm/house.css").write_text("h1 { letter-spacing: 3px } /* </style> */")
    for name in "ab":
        (folder / f"{name}.toml").write_text(f'title = "Book {name}"\n{BOOK}')
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(workers, "cores", lambda: 1)
        tablegen.build(folder / "a.toml", output=folder / "output", report=False)
        tablegen.build(site=write_site(folder), output=folder / "output")
        tablegen.build(folder / "b.toml", output=folder / "output", report=False)
    return folder


@pytest.fixture
def project(published, here, monkeypatch):
    monkeypatch.setattr(workers, "cores", lambda: 1)
    return shutil.copytree(published, here, dirs_exist_ok=True)


def test_every_page_has_the_name_its_own_description_and_its_address(published):
    files = contents(published / "output")
    pages = {name: x.decode() for name, x in files.items() if name.endswith(".html")}
    for page in pages.values():
        assert all(html.escape(SITE[key]) in page for key in ("title", "author", "footer"))
    assert "canonical" not in pages.pop("404.html")
    addresses = [URL + x for x in ("", "a/", "a/rate-4.html", "b/", "b/rate-4.html")]
    found = [re.search('rel="canonical" href="(.*?)"', x)[1] for x in pages.values()]
    assert sorted(found) == addresses
    assert [x[0].text for x in ElementTree.fromstring(files["sitemap.xml"])] == addresses
    assert len({re.search('"description" content="(.+?)">', x)[1] for x in pages.values()}) == 5


def test_the_order_of_builds_leaves_no_trace(project):
    build("b.toml", "a.toml", "--site=firm/site.toml", "-o", "anew")
    assert contents(project / "anew") == contents(project / "output")


@pytest.mark.parametrize("scheme", sample(["light", "dark"]))
def test_the_pages_in_a_browser(published, new_page, scheme, tmp_path):
    page = new_page(color_scheme=scheme, viewport={"width": 320, "height": 600})
    lost = shutil.copy(published / "output/404.html", tmp_path)  # As a host shows it, anywhere.
    for path in (
        published / "output/index.html",
        published / "output/a/rate-4.html",
        tmp_path / lost,
    ):
        page.goto(path.as_uri())
        assert page.locator(".masthead img").evaluate("x => x.naturalWidth") == 30
        assert page.locator("h1").evaluate("x => getComputedStyle(x).letterSpacing") == "3px"
        assert page.evaluate("document.documentElement.scrollWidth") == 320
        colour = page.locator(".masthead a").evaluate("x => getComputedStyle(x).color")
        red, green, blue = map(int, re.findall("[0-9]+", colour))
        assert (green / red, blue) == (pytest.approx(224 / 255, abs=0.02), 0)
        contrast = Axe().run(page, options={"preload": False, "runOnly": ["color-contrast"]})
        assert (contrast.response["violations"], len(contrast.response["passes"])) == ([], 1)
    assert page.get_by_role("link", name="All tables").get_attribute("href") == URL


def test_a_change_rebuilds_only_what_it_affects(project, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(parts, "book_job", None)
        (project / "firm/logo.png").write_bytes(picture("blue"))
        build("a.toml", "--site", write_site(project, colour="navy"))
    assert (project / "output/site-logo.png").read_bytes() == picture("blue")
    assert "--link: #000080" in (project / "output/site.css").read_text()
    build("a.toml", "--site", write_site(project, footer="New", logo="", url=""))
    assert "<p>New</p>" in (project / "output/b/rate-4.html").read_text()
    assert {"site-logo.png", "sitemap.xml"} & set(contents(project / "output")) == set()


@pytest.mark.parametrize(
    ("key", "value", "said"),
    [
        ("colour", "#12", "not a solid colour"),
        ("colour", "red; } body { display: none", "not a solid colour"),
        ("colour", "#11223344", "not a solid colour"),
        ("url", "hale.example/tables", "write it in full"),
        ("url", "ftp://hale.example", "write it in full"),
        ("url", "https://hale.example/?page=1", "write it in full"),
        ("url", "https://", "write it in full"),
        ("logo", "lost.png", "cannot read"),
        ("logo", "house.css", "not an image"),
        ("logo", "cut.png", "not an image"),
        ("logo", "script.svg", "has a script"),
        ("logo", "https://hale.example/logo.png", "another host"),
        ("stylesheet", "fonts.css", "another host"),
        ("logos", "logo.png", "Did you mean 'logo'?"),
    ],
)
def test_a_bad_setting_is_named_and_changes_nothing(key, value, said, project):
    (project / "firm/cut.png").write_bytes(picture("red")[:50])
    (project / "firm/script.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg"><script/></svg>'
    )
    (project / "firm/fonts.css").write_text("@font-face { src: url('//fonts.example/a.woff') }")
    before = contents(project / "output")
    message = refusal("build", "--site", write_site(project, **{key: value}))
    assert f"site.toml: {key}: " in message
    assert said in message
    assert contents(project / "output") == before


def test_an_input_or_a_read_only_page_is_not_replaced(project):
    assert "is the input" in refusal(
        "build", "--site", write_site(project, stylesheet="../output/site.css")
    )
    (project / "output/site.css").chmod(0o444)
    assert "read-only" in refusal("build", "--site", write_site(project, colour="teal"))
    (project / "t.txt").write_text(BOOK)
    with pytest.raises(tablegen.TablegenError, match="is the input"):
        tablegen.build("t.txt", output="t.txt")


def test_a_folder_of_the_first_release_takes_the_starter_file(here):
    shutil.copy(ROOT / "tests/released/manifest.json", here)
    (here / "zinsen").mkdir()
    manifest = json.loads((here / "manifest.json").read_text())
    (here / "zinsen/index.html").touch()
    manifest["files"]["zinsen/index.html"] = hashlib.sha256().hexdigest()
    (here / "manifest.json").write_text(json.dumps(manifest))
    assert "build --site site.toml" in command("init", "site").err
    build("--site=site.toml", "-o", ".")
    pages = [x for x in manifest["files"] if x.startswith("zinsen/") and x.endswith(".html")]
    assert len(pages) > 2
    assert all('class="masthead"' in (here / x).read_text("utf-8") for x in pages)


def test_the_report_is_under_the_name_too(project, monkeypatch):
    section = Section("rates", ("Rate ", math("i")), ())
    report = SimpleNamespace(
        document=lambda: Document("R", (Section("start", (), ()), section), "article"), data=dict
    )
    monkeypatch.setattr("tablegen.site.report.Report", lambda: report)
    monkeypatch.setattr(
        "tablegen.site.workers.cores", lambda: 1
    )  # Another process has the real one.
    command("build", "a.toml")
    build("a.toml", "--site", write_site(project, footer="New"))
    page = (project / "output/report/rates.html").read_text("utf-8")
    assert "<p>New</p>" in page
    assert 'content="Rate i – R. Factors' in page
    assert f"{URL}report/rates.html" in (project / "output/sitemap.xml").read_text()
