import os
import re
import shutil
from contextlib import contextmanager
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.installation import Installation, wait_until


class Visitor:
    """One person in a browser of their own. SCREENSHOTS names a folder for pictures of what they see."""

    def __init__(self, browser, address, faults):
        self.address = address
        self.page = page = browser.new_context(locale="pl-PL", viewport={"width": 1360, "height": 860}).new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("request", lambda request: request.url.startswith((address, "data:")) or faults.append(request.url))

    def sign_in(self, path, email, password):
        self.page.goto(self.address + path)
        self.page.fill("[name=username]", email)
        self.page.fill("[name=password]", password)
        self.press("Zaloguj się")
        return self

    def follow(self, name):
        escaped = re.escape(name).replace("/", r"\/")
        self.page.get_by_role("link", name=re.compile(rf"(^|\s){escaped}\s*$")).first.click()
        self.page.wait_for_load_state()

    def press(self, name):
        with self.page.expect_navigation():
            self.page.get_by_role("button", name=re.compile(rf"^\s*{name}\s*(arrow_forward)?\s*$")).click()

    def fill(self, **values):
        for name, value in values.items():
            field = self.page.locator(f'[name="{name}"]')
            is_list = field.evaluate("field => field.tagName") == "SELECT"
            field.select_option(label=value) if is_list else field.fill(value)

    def reloads_until(self, locator):
        wait_until(lambda: self.page.reload() and locator.count())

    def upload(self, action, text, start=None):
        self.page.goto(start or self.address + "/admin/")
        self.follow(action)
        file = {"name": "plik.csv", "mimeType": "text/csv", "buffer": text.encode("cp1250")}
        self.page.set_input_files("[name=file]", file)
        self.press(action)
        if self.page.get_by_role("button", name="Zapisz dane").count():
            self.press("Zapisz dane")

    def sees(self, text, picture):
        expect(self.page.get_by_text(text).first).to_be_visible(timeout=60_000)
        self.picture(picture)

    def picture(self, picture):
        if folder := os.environ.get("SCREENSHOTS"):
            self.page.screenshot(path=Path(folder) / f"{picture}.png", full_page=True)


@pytest.fixture(scope="package")
def chromium():
    """A process can run only one Playwright at a time, so the installations share it."""
    program = shutil.which(os.environ.get("CHROMIUM", "chromium")) or shutil.which("chromium-browser")
    assert program, "Install Chromium, or name it in CHROMIUM."
    with sync_playwright() as playwright:
        yield lambda: playwright.chromium.launch(executable_path=program)


@contextmanager
def browsing(chromium, installation, *options):
    """Gives a maker of visitors, and the logins that `serve` printed."""
    faults = []
    with installation.serving(*options) as (address, greeting), chromium() as browser:
        logins = {role: (email, password) for role, email, password in re.findall(r"(\w+) +(\S+@\S+) +(\S+)", greeting)}
        yield lambda: Visitor(browser, address, faults), logins
    assert (faults, installation.processes()) == ([], [])


@pytest.fixture(scope="package")
def demo_installation(migrated_home, tmp_path_factory):
    return Installation(shutil.copytree(migrated_home, tmp_path_factory.mktemp("demo") / "home"))


@pytest.fixture(scope="package")
def demo(demo_installation, chromium):
    """One `serve --demo` for all, so each test keeps to records of its own."""
    installation = demo_installation
    installation.environment["DJANGO_SUPERUSER_PASSWORD"] = "zielony-licznik-7"
    with browsing(chromium, installation, "--demo") as (visitor, logins):
        installation.run("createsuperuser", "--no-input", "--email", "root@example.com")
        yield visitor, logins | {"root": ("root@example.com", "zielony-licznik-7")}
