"""/diff and /explain give what the commands give."""

import json

import pytest

from service.daemon import ALICE_ODD, problem, zipped
from support import SAMPLES, odd, teilint, write

OLD = odd()
NEW = odd('<elementSpec ident="hi" mode="delete"/>')
PART = '<elementSpec xmlns="http://www.tei-c.org/ns/1.0" ident="hi" mode="delete"/>'
IN_PARTS = odd('<xi:include xmlns:xi="http://www.w3.org/2001/XInclude" href="part.xml"/>')


@pytest.mark.parametrize(
    ("flags", "params"),
    [(["--format", "json"], {}), ([], {"format": "text"}), (["--all"], {"format": "text", "all": "true"})],
)
def test_diff_is_that_of_the_command(daemon, tmp_path, flags, params):
    write(tmp_path / "a.odd", OLD), write(tmp_path / "b.odd", NEW)
    answer = daemon.post("/diff", files={"old": ("a.odd", OLD), "new": ("b.odd", NEW)}, params=params)
    assert answer.status_code == 200 and "hi" in answer.text
    assert answer.text.strip() == teilint("diff", "a.odd", "b.odd", *flags, cwd=tmp_path).stdout.strip()


def test_the_sides_of_a_diff_may_be_on_offer_in_a_project_or_grammars(daemon):
    project = zipped({"a.odd": OLD, "new/b.odd": IN_PARTS, "new/part.xml": PART})
    grammar = daemon.post("/compile", content=OLD).content
    answers = {
        ("a.odd", "new/b.odd"): daemon.post("/diff?old_path=a.odd&new_path=new/b.odd", content=project),
        ("a.odd", "schema/letters.odd"): daemon.post("/diff?old_path=a.odd&new=letters", content=project),
        ("a.rng", "schema/letters.odd"): daemon.post("/diff?new=letters", files={"old": ("a.rng", grammar)}),
    }
    for names, answer in answers.items():
        found = answer.json()
        assert (found["old"]["name"], found["new"]["name"], found["compatible"]) == (*names, False)
        assert [change["name"] for change in found["became_invalid"]] == ["hi"]
        assert str(daemon.home) not in answer.text


def test_one_odd_is_compared_on_another_release(daemon):
    pinned = odd(source="tei:9.9.9")
    params = {"old_tei_source": "starter", "new_tei_source": "starter"}
    assert daemon.post("/diff", files={"old": pinned}, params=params).json()["compatible"] is True
    first = daemon.get("/diff?old=letters&new_tei_source=starter")
    again = daemon.get(first.url, headers={"If-None-Match": first.headers["etag"]})
    assert (first.json()["compatible"], again.status_code) == (True, 304)


def test_a_strangers_side_reads_no_file_of_the_server(daemon):
    secret = write(daemon.home / "project/schema/part.xml", PART)
    answer = daemon.post("/diff?old=letters", files={"new": IN_PARTS.replace("part.xml", secret.as_uri())})
    assert "was not read" in problem(answer, 422)["detail"]


@pytest.mark.parametrize("name", ["q", "q/@who", "hi", "tbe:animalName", "att.global"])
def test_explain_is_that_of_the_command(daemon, name):
    expected = json.loads(
        teilint("explain", name, "--odd", "alice.odd", "--format", "json", cwd=SAMPLES).stdout
    )
    found = daemon.post("/explain", files={"odd": ("alice.odd", ALICE_ODD)}, params={"name": name}).json()
    assert found == expected | {"schema": expected["schema"] | {"why": found["schema"]["why"]}}


def test_explain_names_an_offered_odd_without_the_servers_folders(daemon):
    answer = daemon.get("/explain?odd=letters&name=hi", headers={"Accept": "text/plain"})
    assert "schema/letters.odd" in answer.text and str(daemon.home) not in answer.text
    raw = daemon.post("/explain?name=p/@n", content=OLD).json()
    assert (raw["label"], raw["schema"]["odd"]) == ("n", "customisation.odd")


@pytest.mark.parametrize(
    ("address", "sent", "status", "mark"),
    [
        ("/diff?old=letters", {}, 400, "two schemas"),
        ("/diff?old=letters&new=leters", {}, 404, "letters"),
        ("/diff?old=letters&new=letters", {"files": {"old": OLD}}, 400, "once"),
        ("/diff?old=letters&new_path=a.odd", {}, 400, "project"),
        ("/diff?old=letters&new_tei_source=/etc/passwd", {}, 400, "must be a release"),
        ("/diff?old=letters", {"files": {"new": zipped({"a.odd": OLD})}}, 400, "one zip"),
        ("/diff?old=letters", {"files": {"new": ("b.odd", "<TEI")}}, 422, "b.odd:1:1"),
        ("/explain?odd=letters", {}, 400, "?name="),
        ("/explain?name=p", {}, 400, "several ODDs"),
        ("/explain?odd=letters&name=titel", {}, 404, "Did you mean"),
    ],
)
def test_failures(daemon, address, sent, status, mark):
    answer = daemon.post(address, **sent)
    assert mark in problem(answer, status)["detail"] and str(daemon.home) not in answer.text
