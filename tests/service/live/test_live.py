import json

import pytest
from playwright.sync_api import expect

from service.daemon import problem, running, until
from support import needs_posix, odd, tei, write

XI = 'xmlns:xi="http://www.w3.org/2001/XInclude"'


@pytest.fixture
def watched(tmp_path):
    project = tmp_path / "project"
    write(project / "teilint.toml", 'odd = "letters/our.odd"')
    write(project / "letters/our.odd", odd())
    write(project / "letters/good.xml", tei("<p><hi>a</hi></p>"))
    write(project / "letters/bad.xml", tei("<p><Hi>a</Hi></p>"))
    with running(tmp_path, "--watch", "letters") as daemon:
        yield daemon, project / "letters"


def states(daemon):
    with daemon.stream("GET", "/watch/events") as response:
        assert response.headers["content-type"].startswith("text/event-stream")
        yield from (json.loads(line[5:]) for line in response.iter_lines() if line.startswith("data:"))


@needs_posix
def test_events_follow_the_folder_and_show_nothing_outside(watched):
    daemon, folder = watched
    events = states(daemon)

    def wait_for(expected):
        return next(
            s
            for s in events
            if {file["path"]: file["valid"] for file in s["files"]}.items() >= expected.items()
        )

    wait_for({"bad.xml": False, "good.xml": True})
    secret = write(folder.parent / "secret.xml", '<canary xmlns="http://www.tei-c.org/ns/1.0"/>')
    (folder / "link.xml").symlink_to(secret)
    write(folder / "whole.xml", tei(f'<p><xi:include {XI} href="../secret.xml"/></p>'))
    state = wait_for({"whole.xml": False})
    answer = daemon.get("/watch/file?path=whole.xml")
    assert "outside the watched folders" in answer.json()["report"]["findings"][0]["message"]
    overview = daemon.get("/watch/overview")
    assert [each["document"] for each in overview.json()["statistics"]] == ["bad.xml", "whole.xml"]
    for private in ("canary", "link.xml", str(daemon.home)):
        assert private not in answer.text + json.dumps(state) + overview.text
    for path in ("link.xml", "../secret.xml", str(secret), "../teilint.toml"):
        problem(daemon.get("/watch/file", params={"path": path}), 404)

    (folder / "bad.xml").unlink()
    until(lambda: "bad.xml" not in daemon.get("/watch").text)
    daemon.process.terminate()
    assert all(state["status"] == "watching" for state in events)
    assert daemon.process.wait(60) == 0


def test_the_live_page(watched, tab):
    daemon, folder = watched
    tab.goto(str(daemon.base_url))
    expect(tab.locator("mark.current")).to_have_text("<Hi>")
    expect(tab.locator("#odds")).to_contain_text("our.odd conforms to TEI")
    expect(tab.locator(".note a").last).to_have_text("<hi>")

    tab.get_by_role("button", name="All files").click()
    expect(tab.locator(".mistakes tbody tr")).to_contain_text(["<Hi> is not allowed in <p>"])
    write(folder / "our.odd", odd('<elementSpec ident="nonesuch" mode="delete"/>'))
    expect(tab.locator(".about-rules")).to_contain_text("our.odd, line 3")
    tab.get_by_role("button", name="Show one").click()
    expect(tab.locator("mark.current")).to_have_text("<Hi>")

    write(folder / "bad.xml", tei("<p>mended</p>"))
    expect(tab.locator(".banner h2")).to_have_text("bad.xml is valid.")
    expect(tab.locator("#mended")).to_have_text("Just fixed: 1 error in bad.xml.")
    expect(tab.locator(".source")).to_contain_text("<p>mended</p>")

    write(
        folder / "our.odd",
        odd(
            '<elementSpec ident="hi" mode="delete"/><elementSpec ident="new" mode="add">'
            '<classes><memberOf key="model.pLike"/></classes></elementSpec>'
        ),
    )
    expect(tab.locator("#files section").first).to_contain_text("Not valid (1)✕good.xml")
    expect(tab.locator("#odds")).to_contain_text("extension")
    write(folder / "our.odd", odd('<moduleRef key="nonesuch"/>'))
    tab.get_by_role("button", name="our.odd cannot be used").click()
    expect(tab.locator(".line.marked")).to_contain_text("nonesuch")
