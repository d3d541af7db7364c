"""Real Chromium. Set CHROMIUM if it is not on the PATH under a usual name."""

import os
import shutil

import pytest

import atlas

QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="session")
def browser():
    from playwright.sync_api import sync_playwright

    names = [os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome"]
    path = next(filter(None, map(shutil.which, names)), None)
    assert path, "Chromium is not installed; set CHROMIUM to its path"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture
def visit(browser, tmp_path):
    """Opens a copy of a build's page, away from its folder. An error or a request is a failure."""
    faults, contexts = [], []

    def opened(folder, view="", **device):
        address = shutil.copy(folder / "index.html", tmp_path / f"{len(contexts)}.html").as_uri()
        size, own = {"viewport": {"width": 1280, "height": 800}}, (address, "data:", "blob:")
        contexts.append(browser.new_context(offline=True, **size | device))
        page = contexts[-1].new_page()
        page.set_default_timeout(15_000)
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda message: message.type != "error" or faults.append(message.text))
        page.on("request", lambda request: request.url.startswith(own) or faults.append(request))
        page.goto(f"{address}#{view}")
        page.wait_for_selector("#readout[data-state]")
        return page

    yield opened
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture(scope="session")
def iran(tmp_path_factory):
    settings = {"grid.resolution_arcmin": 10, "output.formats": ["web", "geotiff", "tables"]}
    return atlas.build(out=tmp_path_factory.mktemp("iran"), settings=settings, jobs=1).folder
