"""The release's routes answer as they did, from the data folder that the release filled."""

import pytest

from released.installs import since_second_release, until
from released.shapes import broken_fields
from support import odd, tei

KEPT, PASSING = odd("<!-- kept -->"), odd("<!-- passing -->")
TO_RELAX_NG = "Conversions/ODD%3Atext%3Axml/ODDC%3Atext%3Axml/relaxng%3Aapplication%3Axml-relaxng"


def answers(client, folder, is_first_release):
    """By the method and the route, as its description has them."""
    document, ships = (folder / "log/invalid.xml").read_bytes(), (folder / "ships.odd").read_bytes()
    until(lambda: client.get("/watch/file", params={"path": "log/invalid.xml"}).is_success)
    found = {("get", "/openapi.json"): [client.get("/openapi.json")]}
    kept = next(each["id"] for each in client.get("/odds").json()["odds"] if each["name"] == "kept.odd")

    def ask(method, route, ident=kept, **request):
        address = route.format(id=ident, page="element-p.html", conversion=TO_RELAX_NG)
        found.setdefault((method, route), []).append(client.request(method, address, **request))
        return found[method, route][-1]

    both = {"document": ("d.xml", document), "odd": ("ships.odd", ships)}
    ask("post", "/validate", files=both, params={"text": "true", "conformance": "true"})
    ask("post", "/validate", content=document, params={"odd": kept, "name": "d.xml", "format": "sarif"})
    ask("post", "/validate", content=document, params={"odd": "absent"})
    ask("post", "/lint", content=ships, params={"require": "subset"})
    ask("post", "/compile", content=ships, params={"to": "sch"})
    ask("post", "/compile", content=odd(modules="absent"))
    ask("post", "/odds", content=KEPT)
    ask("delete", "/odds/{id}", ask("post", "/odds", content=PASSING).json()["id"])
    ask("get", "/watch/file", params={"path": "log/invalid.xml"})
    if not is_first_release:
        project = [("file", (name, (folder / name).read_bytes())) for name in ("ships.odd", "log/many.xml")]
        ask("post", "/validate", files=project, params={"odd_path": "ships.odd"})
        ask("post", "/inspect", files=project)
        ask("post", "/file", files=project, params={"path": "ships.odd"})
        ask("post", "/edit", files={"file": ("d.xml", document), "text": ("text", "<a/>")})
        ask("post", "/diff", files={"old": ("a.odd", KEPT), "new": ("b.odd", ships)})
        ask("post", "/explain", content=ships, params={"name": "ship"})
        ask("post", "/ege-webservice/{conversion}", files={"upload": ("ships.odd", ships)})
    with client.stream("GET", "/watch/events") as stream:
        next(stream.iter_lines())
        found["get", "/watch/events"] = [stream]
    for route, methods in found["get", "/openapi.json"][0].json()["paths"].items():
        if "get" in methods and ("get", route) not in found:
            ask("get", route)
    return found


@pytest.fixture(scope="module")
def served(old, new, small, is_first_release):
    with old.serving("--watch", ".", cwd=small) as client:
        assert client.post("/odds", content=KEPT, params={"name": "kept.odd"}).status_code == 201
        then = answers(client, small, is_first_release)
    with new.serving("--watch", ".", cwd=small) as client:
        return then, answers(client, small, is_first_release)


def operations(description):
    """Each route's methods, parameters with their choices, statuses and media types, as a set of facts."""
    facts = set()
    for route, methods in description["paths"].items():
        for method, operation in methods.items():
            for each in operation["parameters"]:
                each = description["components"]["parameters"].get(each.get("$ref", "").split("/")[-1], each)
                kinds = each["schema"].get("enum") or [each["schema"]["type"]]
                facts |= {(method, route, each["in"], each["name"], kind) for kind in kinds}
            for status, response in operation["responses"].items():
                facts |= {(method, route, status, media) for media in response.get("content", [None])}
            bodies = operation.get("requestBody", {}).get("content", ())
            facts |= {(method, route, "body", media) for media in bodies}
    return facts


def test_every_route_is_still_described(served):
    then, today = (operations(each["get", "/openapi.json"][0].json()) for each in served)
    assert {fact[:2] for fact in then} <= served[0].keys()
    assert then - today == set()


def test_every_route_answers_with_the_same_status_and_fields(served):
    broken = {}
    for route, responses in served[0].items():
        for then, today in zip(responses, served[1][route], strict=True):
            media = then.headers.get("content-type")
            assert (today.status_code, today.headers.get("content-type")) == (then.status_code, media), route
            if "json" in (media or "") and route[1] != "/openapi.json":
                broken |= {
                    (*route, path): types for path, types in broken_fields(then.json(), today.json()).items()
                }
    assert broken == {}


def test_a_registered_odd_keeps_its_id_name_and_date(served):
    then, today = (each["get", "/odds/{id}"][0].json() for each in served)
    assert then["name"] == "kept.odd" and then["registered"]
    assert then.items() <= today.items()
    assert served[1]["post", "/odds"][0].status_code == 200
    assert served[1]["post", "/validate"][1].json()["runs"][0]["results"]


@since_second_release
def test_a_registered_bundle_keeps_its_id_and_all_its_files(old, new, small):
    include = '<include xmlns="http://www.w3.org/2001/XInclude" href="parts/hi.xml"/>'
    part = '<elementSpec xmlns="http://www.tei-c.org/ns/1.0" ident="hi" mode="delete"/>'
    files = [("file", ("s/whole.odd", odd(include))), ("file", ("s/parts/hi.xml", part))]
    with old.serving(cwd=small) as client:
        then = client.post("/odds", files=files, params={"odd_path": "s/whole.odd"}).json()
    assert (old.home / f"service/odds/{then['id']}.bundle").exists()
    with new.serving(cwd=small) as client:
        assert then.items() <= client.get(f"/odds/{then['id']}").json().items()
        report = client.post("/validate", content=tei("<p><hi/></p>"), params={"odd": then["id"]}).json()
        again = client.post("/odds", files=files, params={"odd_path": "s/whole.odd"})
    assert [each["rule"] for each in report["files"][0]["findings"]] == ["element-not-allowed"]
    assert (again.status_code, again.json()["id"]) == (200, then["id"])
