"""A real server and a real browser, on 127.0.0.1."""

import os

import pytest
from playwright.sync_api import Error, sync_playwright

from tests.browser.driver import Screen, launch, serving


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        try:
            found = launch(playwright)
        except Error as error:
            if os.environ.get("FISCAST_REQUIRE_BROWSER"):
                raise
            pytest.skip(f"no Chromium, Chrome or Edge was found: {error.message.splitlines()[0]}")
        yield found
        found.close()


@pytest.fixture
def screen(browser, tmp_path):
    """A browser page on a cold server with an empty store. No request may leave the machine."""
    with serving(tmp_path) as address, browser.new_context() as context:
        found = Screen(context, address)
        yield found
        assert found.outside == []
    assert "Traceback" not in (tmp_path / "server.log").read_text(encoding="utf-8")
