"""A browser asks again with an ETag, and keeps the headers of the 304."""

import pytest
from playwright.sync_api import expect

from service.daemon import running
from support import tei, write


def visits(tab, address):
    """The first visit, a reload, and a second tab with the same cache."""
    tab.goto(address)
    yield tab
    tab.reload()
    yield tab
    with tab.expect_popup() as second:
        tab.evaluate("address => { window.open(address) }", address)
    second.value.wait_for_url(address)  # The buttons work once the scripts have come.
    yield second.value


@pytest.mark.parametrize("path", ["/", "/check"])
def test_the_page_that_checks(tab, daemon, path):
    before = daemon.metric(f'requests_total{{route="{path}",status="304"}}')
    for page in visits(tab, str(daemon.base_url.join(path))):
        page.get_by_role("button", name="Paste text").click()
        page.keyboard.insert_text(tei("<p>unclosed"))
        page.get_by_role("button", name="Check this text").click()
        expect(page.locator(".banner")).to_contain_text("is not valid: 1 error.")
    assert daemon.metric(f'requests_total{{route="{path}",status="304"}}') > before


@pytest.mark.parametrize("name", ["", "element-p.html"])
def test_the_reference(tab, daemon, name):
    for page in visits(tab, str(daemon.base_url.join(f"/odds/sample-alice/reference/{name}"))):
        page.wait_for_load_state()
        assert page.evaluate("document.styleSheets[0].cssRules.length") > 0
        assert page.evaluate("window.origin") != "null"


def test_the_live_page(tab, tmp_path):
    write(tmp_path / "project/teilint.toml", 'tei_source = "starter"')
    write(tmp_path / "project/letter.xml", tei("<p/>"))
    with running(tmp_path, "--watch", ".") as daemon:
        for page in visits(tab, str(daemon.base_url)):
            expect(page.locator("body")).to_contain_text("letter.xml")
        for page in tab.context.pages:
            page.goto("about:blank")


def test_data_keeps_its_strict_policy(daemon):
    first = daemon.get("/odds/sample-alice.rng")
    again = daemon.get("/odds/sample-alice.rng", headers={"if-none-match": first.headers["etag"]})
    assert "sandbox" in first.headers["content-security-policy"]
    assert (again.status_code, again.headers.get("content-security-policy")) == (304, None)
