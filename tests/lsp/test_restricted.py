"""`teilint lsp --restricted`: the folder's files reach nothing outside it."""

import pytest

from lsp.client import Editor
from support import needs_posix, odd, schematron, tei, web_server, write

SECRET = "canary-content"
XI = 'xmlns:xi="http://www.w3.org/2001/XInclude"'
MODEL = '<?xml-model href="r.sch"?>'


def telling(expression):
    return schematron(f'<report test="true()" role="info">[<value-of select="{expression}"/>]</report>')


@pytest.fixture(scope="module")
def top(tmp_path_factory):
    folder = tmp_path_factory.mktemp("restricted")
    write(folder / "secret.xml", f'<p xmlns="http://www.tei-c.org/ns/1.0" xml:id="s">{SECRET}</p>')
    write(folder / "secret.sch", telling(f"'{SECRET}'"))
    write(folder / "pyproject.toml", "[project]")
    (folder / "open").mkdir()
    return folder


@pytest.fixture(scope="module")
def server(top):
    with web_server({"/secret.xml": (top / "secret.xml").read_text()}) as running:
        yield running


@pytest.fixture(scope="module")
def restricted(environment, top):
    with Editor("--restricted", root=top / "open", env=environment | {"TEILINT_OFFLINE": "0"}) as editor:
        yield editor


WAYS = {
    "doc": {"a.xml": MODEL + tei("<p/>"), "r.sch": telling("doc('TARGET')")},
    "text": {"a.xml": MODEL + tei("<p/>"), "r.sch": telling("unparsed-text('TARGET')")},
    "include": {"a.xml": tei(f'<xi:include {XI} href="TARGET"><xi:fallback><p/></xi:fallback></xi:include>')},
    "entity": {"a.xml": '<!DOCTYPE TEI [<!ENTITY e SYSTEM "TARGET">]>' + tei("&e;")},
    "schema": {"a.xml": '<?xml-model href="TARGET"?>' + tei("<p/>")},
    "catalog": {"a.xml": MODEL + tei("<p/>"), "r.sch": telling("1"), "teilint.toml": 'catalogs = ["TARGET"]'},
    "mapping": {
        "a.xml": MODEL + tei("<p/>"),
        "r.sch": telling("doc('urn:a')"),
        "teilint.toml": '[mappings]\n"urn:a" = "TARGET"',
    },
    "ODD": {
        "a.xml": tei("<p/>"),
        "p.odd": odd(f'<xi:include {XI} href="TARGET"/>'),
        "teilint.toml": 'odd = "p.odd"',
    },
}


@pytest.mark.parametrize("how", ["path", "address", pytest.param("link", marks=needs_posix)])
@pytest.mark.parametrize("way", WAYS)
def test_nothing_outside_is_read(restricted, top, server, way, how):
    folder = top / "open" / f"{way}-{how}"
    target = {"path": "../../secret.xml", "address": f"{server.url}/secret.xml", "link": "link.xml"}[how]
    for name, text in WAYS[way].items():
        write(folder / name, text.replace("TARGET", target))
    if how == "link":
        (folder / target).symlink_to(top / "secret.xml")
    restricted.received.clear()
    status = restricted.status(uri := restricted.open(folder / "a.xml"))
    assert status["verdict"] == "none"
    restricted.until(lambda: "not trusted" in str(restricted.received))
    assert SECRET not in str(restricted.received)
    assert server.requests == []
    restricted.close(uri)


def test_what_is_inside_is_read(restricted, top):
    write(top / "open/people.xml", "<a>Ada</a>")
    write(top / "open/inside/r.sch", telling("doc('../people.xml'), count(collection('..?select=p*.xml'))"))
    uri = restricted.open(write(top / "open/inside/a.xml", MODEL + tei("<p/>")))
    assert "[Ada 1]" in [each["message"] for each in restricted.diagnostics(uri, "valid")]


def test_an_open_text_from_elsewhere_is_checked_but_not_shown_to_the_folder(restricted, top):
    outside = restricted.open(write(top / "mine.xml", tei(f"<p>{SECRET}</p>")))
    assert restricted.status(outside)["verdict"] == "valid"
    write(top / "open/peeking/r.sch", telling("doc('../../mine.xml')"))
    uri = restricted.open(write(top / "open/peeking/a.xml", MODEL + tei("<p/>")))
    assert restricted.status(uri)["verdict"] == "none"


def test_a_hover_shows_nothing_from_outside(restricted, top):
    uri = restricted.open(write(top / "open/hover.xml", tei('<p corresp="../secret.xml#s"/>')))
    assert SECRET not in str(restricted.request("textDocument/hover", restricted.at(uri, "secret.xml#s", 11)))


def test_a_configuration_above_the_folder_is_not_passed_over(environment, tmp_path):
    write(tmp_path / "teilint.toml", 'odd = "p.odd"')
    document = write(tmp_path / "open/a.xml", tei("<p/>"))
    with Editor("--restricted", root=document.parent, env=environment) as editor:
        status = editor.status(editor.open(document))
    assert status["verdict"] == "none"
    assert "teilint.toml was not read" in status["detail"]
