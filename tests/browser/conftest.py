"""Fixtures for checking the built site in Chromium. MACROBOOK_SITE names another build."""

import os
import re
from contextlib import contextmanager
from pathlib import Path

import pytest
from playwright.sync_api import expect

from booktools import ROOT
from booktools.site.browser import chromium, serve, settle

SITE = Path(os.environ.get("MACROBOOK_SITE") or ROOT / "_build/html")
DESKTOP = {"viewport": {"width": 1400, "height": 900}}
PHONE = {"viewport": {"width": 360, "height": 740}, "has_touch": True, "is_mobile": True}
PATIENCE = 120_000  # milliseconds
# Python then waits for a click, which spares a test that only edits.
SAVE_DATA = "Object.defineProperty(navigator, 'connection', { value: { saveData: true } })"

expect.set_options(timeout=PATIENCE // 2)


def pytest_generate_tests(metafunc):
    """A test that takes `name` runs on every page."""
    if "name" in metafunc.fixturenames:
        names = sorted(page.relative_to(SITE).as_posix() for page in SITE.glob("chapters/*.html"))
        if not names:
            pytest.fail(f"There is no site in {SITE}. Run `make book` first.", pytrace=False)

        metafunc.parametrize("name", names)


@pytest.fixture(scope="session")
def site():
    return SITE


@pytest.fixture(scope="session")
def address():
    # Served from a subfolder, as on GitHub Pages, where a link that starts with / would break.
    with serve(SITE.parent) as root:
        yield f"{root}{SITE.name}/"


@pytest.fixture(scope="session")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="session")
def visit(browser, address):
    """`with visit(name) as page` fails if a script or a request fails, or one leaves the site."""

    @contextmanager
    def visit(name, phone=False, theme="light", save_data=False):
        faults = []

        def refuse(route):
            faults.append(f"A request left the site: {route.request.url}")
            route.abort()

        def note_error(message):
            if message.type == "error":
                faults.append(f"{message.text} ({message.location['url']})")

        with browser.new_context(**(PHONE if phone else DESKTOP), color_scheme=theme) as context:
            context.set_default_timeout(PATIENCE // 2)
            context.route(re.compile(f"^(?!{re.escape(address)})"), refuse)
            if save_data:
                context.add_init_script(SAVE_DATA)
            page = context.new_page()
            page.on("pageerror", lambda error: faults.append(f"A script failed: {error}"))
            page.on("console", note_error)
            page.goto(address + name)
            settle(page)
            yield page
        assert not faults

    return visit


class Cell:
    """A live cell as a reader uses it. It is the first whose code in the book has `words`."""

    def __init__(self, page, words):
        found = page.locator(".live-cell", has=page.locator(".highlight", has_text=words))
        self.page, self.element = page, found.first
        self.editor = self.element.get_by_role("textbox")
        self.status = self.element.get_by_role("status")
        self.output = self.element.locator(".live-output")
        self.out_of_date = self.element.get_by_text("Out of date")

    def button(self, name):
        return self.element.get_by_role("button", name=name, exact=True)

    def wait(self):
        stop = self.page.get_by_role("button", name="Stop", exact=True)
        expect(stop).to_be_hidden(timeout=PATIENCE)

    def run(self, code=None):
        if code is not None:
            self.write(code)
        self.button("Run").click()
        self.wait()

    def write(self, code):
        if not self.editor.is_visible():
            self.button("Edit").or_(self.element.get_by_text("Work here")).last.click()
        self.editor.press("ControlOrMeta+a")
        self.page.keyboard.insert_text(code)
        expect(self.editor.locator(".cm-line")).to_have_text(code.split("\n"))


@pytest.fixture(scope="session")
def cell():
    return Cell
