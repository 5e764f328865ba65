import contextlib
import shutil
import warnings
from pathlib import Path

import pytest

from tests.outputs import made_up_run


@pytest.fixture(scope="session")
def made_up(tmp_path_factory):
    """All outputs for `odd` (awkward names, failed checks, coordinates) and `plain`."""
    folder, out = tmp_path_factory.mktemp("outputs"), Path("results/made-up")
    with contextlib.chdir(folder), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        made_up_run.write_dataset(out, "plain", ["a", "b", "c"])
        made_up_run.write_dataset(
            out,
            "odd",
            made_up_run.AWKWARD,
            made_up_run.AWKWARD_LABEL,
            flagged=[("response", 2), ("static", 4)],
            placed=True,
        )
        made_up_run.write_outputs(out, "plain", kinds=["png"])
        made_up_run.write_outputs(out, "odd")
        made_up_run.write_page(out, ["plain", "odd"])
    return folder / out


@pytest.fixture(scope="session")
def browser():
    playwright = pytest.importorskip("playwright.sync_api", reason="needs playwright")
    chromium = next(filter(None, map(shutil.which, ["chromium", "chromium-browser"])), None)
    if not chromium:
        pytest.skip("needs chromium on the PATH")
    with playwright.sync_playwright() as driver:
        # Software WebGL, for the brain view.
        flags = ["--enable-unsafe-swiftshader", "--disable-background-networking"]
        launched = driver.chromium.launch(executable_path=chromium, args=flags)
        yield launched
        launched.close()


@pytest.fixture
def page(browser):
    """A tab that fails its test on a script error, a dialog or any attempt to use the network."""
    page, faults = browser.new_page(offline=True), []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("request", lambda request: request.url.startswith("http") and faults.append(request))
    yield page
    page.close()
    assert faults == []
