import pytest
from playwright.sync_api import Error, sync_playwright
from support import program, unavailable

# Chromium would draw its own toolbar as web pages, and set up a new frame for each address.
UNUSED = "InitialWebUI,WebUIOmniboxPopup,WebUIOmniboxAimPopup,RenderDocument,BackForwardCache"
QUIET_START = ["--disable-background-networking", f"--disable-features={UNUSED}"]
FEW_PROCESSES = ["--disable-gpu", "--no-zygote", "--renderer-process-limit=1"]


@pytest.fixture(scope="module")
def browser():
    path = program("chromium")
    with sync_playwright() as playwright:
        try:
            started = playwright.chromium.launch(
                executable_path=path, args=[*QUIET_START, *FEW_PROCESSES]
            )
        except Error as error:
            unavailable(f"chromium is installed but cannot start: {error.message[:200]}")
        yield started
        started.close()


@pytest.fixture
def new_page(browser):
    """Pages that must log no error and ask no other host for anything."""
    problems, pages = [], []

    def make(**options):
        page = browser.new_page(**options)
        page.on("console", lambda x: x.type == "error" and problems.append(x.text))
        page.on("pageerror", lambda x: problems.append(str(x)))
        page.on("request", lambda x: x.url.startswith(("file:", "data:")) or problems.append(x.url))
        pages.append(page)
        return page

    yield make
    for page in pages:
        page.close()
    assert problems == []
