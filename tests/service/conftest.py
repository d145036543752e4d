import pytest

from browser import CHROMIUM, browser
from service.daemon import PATIENCE, running, telling
from support import odd, write

CONFIG = """
tei_source = "starter"
[[documents]]
files = ["letters/*.xml"]
odd = "schema/letters.odd"
[[documents]]
files = ["linked/*.xml"]
odd = "schema/linked.odd"
"""


@pytest.fixture(scope="session")
def daemon(tmp_path_factory):
    """One server for the tests that do it no harm. It may go online, so that only its guards stop it."""
    home = tmp_path_factory.mktemp("served")
    write(home / "project/teilint.toml", CONFIG)
    write(home / "project/schema/letters.odd", odd('<elementSpec ident="hi" mode="delete"/>'))
    write(home / "project/schema/linked.odd", telling("doc(@source)", "tei:p[@source]"))
    arguments = ("--workers", 2, "--max-body", 4)
    with running(home, *arguments, TEILINT_OFFLINE="0", SECRET="canary-variable") as served:
        yield served


@pytest.fixture(scope="module")
def chromium():
    if not CHROMIUM:
        pytest.skip("Chromium is not installed")
    with browser() as launched:
        yield launched


@pytest.fixture
def tab(chromium):
    """A failing script or a breach of the content security policy fails the test."""
    from playwright.sync_api import expect

    expect.set_options(timeout=PATIENCE * 1000)
    page, faults = chromium.new_page(viewport={"width": 1300, "height": 850}), []
    page.set_default_timeout(PATIENCE * 1000)
    page.context.on("weberror", lambda error: faults.append(error.error))
    page.context.on("console", lambda line: "Content Security" in line.text and faults.append(line.text))
    yield page
    page.close()
    assert not faults
