"""--allow-origin, and a server without Java."""

import pytest

from service.daemon import ALICE, ALICE_ODD, problem, running
from support import teilint
from teilint.findings import TeilintError
from teilint.service.http.origins import as_origin
from teilint.service.settings import ServiceSettings

EDITOR = "https://editor.example"


@pytest.fixture(scope="module")
def shared_server(tmp_path_factory):
    home = tmp_path_factory.mktemp("origins")
    arguments = ("--allow-origin", "HTTPS://Editor.example:443/", "--watch", ".")
    with running(home, *arguments, PATH=str(home), JAVA_HOME=str(home)) as served:
        yield served


def test_only_the_named_site_is_answered_and_may_read_failures_too(shared_server):
    for address, status in (("/validate?odd=sample-alice", 200), ("/validate?odd=none", 404)):
        answer = shared_server.post(address, content=ALICE, headers={"Origin": EDITOR})
        assert (answer.status_code, answer.headers["access-control-allow-origin"]) == (status, EDITOR)
    for origin in (f"{EDITOR}.org", "http://editor.example", "null"):
        answer = shared_server.post("/validate", content=ALICE, headers={"Origin": origin})
        assert "--allow-origin" in problem(answer, 403)["detail"]
        assert "access-control-allow-origin" not in answer.headers


def test_the_watched_documents_are_for_no_other_site(shared_server):
    assert shared_server.get("/watch").status_code == 200
    assert problem(shared_server.get("/watch", headers={"Origin": EDITOR}), 403)


def test_a_page_of_another_site_reads_a_report_in_a_browser(tmp_path, daemon, chromium):
    site = f"http://127.0.0.1:{daemon.port}"
    script = """async ([address, body]) => {
        const headers = {"Content-Type": "application/xml", "Authorization": "Bearer x"};
        try { return (await (await fetch(address, {method: "POST", headers, body})).json()).files[0].valid; }
        catch { return "refused"; }
    }"""
    with (
        running(tmp_path, "--allow-origin", site) as served,
        chromium.new_context(bypass_csp=True) as context,
    ):
        page, sent = context.new_page(), [f"{served.base_url}/validate?odd=sample-alice", ALICE.decode()]
        for origin, expected in ((site, True), (site.replace("127.0.0.1", "localhost"), "refused")):
            page.goto(origin)
            assert page.evaluate(script, sent) == expected


def test_any_site_may_be_allowed_but_may_not_then_register_unasked(tmp_path):
    assert ServiceSettings(None, tmp_path, allowed_origins=(as_origin("*"),)).needs_token
    assert not ServiceSettings(None, tmp_path, allowed_origins=(EDITOR,)).needs_token


@pytest.mark.parametrize("written", ["editor.example", f"{EDITOR}/path", "null", ""])
def test_what_is_no_site_is_refused(written):
    with pytest.raises(TeilintError, match="takes a site"):
        as_origin(written)


def test_the_command_refuses_it_before_it_listens():
    assert "takes a site" in teilint("serve", "--port", "0", "--allow-origin", "editor", timeout=90).stderr


def test_without_java_the_server_says_what_it_lacks(shared_server):
    assert "Java" in problem(shared_server.post("/compile?to=rnc", content=ALICE_ODD), 501)["detail"]
