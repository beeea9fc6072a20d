import shutil
from pathlib import Path

import pytest

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@pytest.fixture(scope="session")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("chromium is not installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=[*QUIET, "--disable-quic"])


@pytest.fixture
def open_page(browser):
    """Opens a report. The test fails if it logs anything, or asks for anything but itself."""
    page = browser.new_page(viewport={"width": 1280, "height": 900})
    page.set_default_timeout(120_000)
    complaints, opened = [], []
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(str(error)))
    page.on("dialog", lambda dialog: (complaints.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: request.url in opened or complaints.append(request.url))

    def open_(path):
        opened.append(Path(path).resolve().as_uri())
        page.goto(opened[-1])
        page.wait_for_selector("body[data-ready]")
        return page

    yield open_
    page.close()
    assert complaints == []
