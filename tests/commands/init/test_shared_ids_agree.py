"""`check` proposes a file for `shared_ids` exactly when `init` shares it."""

import tomllib

import pytest

from support import HEADER, NAMESPACES, tei, write
from teilint.commands.check import check_paths
from teilint.commands.init.project import init_project
from teilint.session.options import Options
from teilint.session.session import Session


def persons(names):
    return "<listPerson>" + "".join(f'<person xml:id="{each}"/>' for each in names.split()) + "</listPerson>"


def pointing(names, before=""):
    return tei(before + "".join(f'<p><ref target="#{each}"/></p>' for each in names.split()))


LIST = tei(persons("ann bob"))
EDITION = {"a.xml": pointing("ann bob"), "list.xml": LIST}
INCLUDE = '<include xmlns="http://www.w3.org/2001/XInclude" href="{}"/>'
CORPUS_HEADER = HEADER.replace("<title>", '<title xml:id="ann">')
PROJECTS = {
    "a list": (EDITION, ["list.xml"]),
    "one pointer": ({**EDITION, "a.xml": pointing("ann")}, []),
    "one pointer in each of two": (
        {**EDITION, "a.xml": pointing("ann"), "b.xml": pointing("ann")},
        ["list.xml"],
    ),
    "a number in prose": ({**EDITION, "a.xml": pointing("ann", "<p>see #bob</p>")}, []),
    "notes": ({**EDITION, "list.xml": tei('<p><note xml:id="ann"/><note xml:id="bob"/></p>')}, []),
    "notes after a DOCTYPE": (
        {
            **EDITION,
            "list.xml": '<!DOCTYPE TEI [<!ENTITY e "<hi/>">]>' + tei('<p xml:id="ann"/><p xml:id="bob"/>'),
        },
        [],
    ),
    "another play": ({**EDITION, "list.xml": pointing("ann", persons("ann bob"))}, []),
    "a text that most point at": (
        {**EDITION, "b.xml": pointing("bob"), "list.xml": pointing("ann", persons("ann bob"))},
        ["list.xml"],
    ),
    "two lists": ({**EDITION, "copy.xml": LIST}, []),
    "a copy that git ignores": ({**EDITION, "out/list.xml": LIST, ".gitignore": "out/"}, ["list.xml"]),
    "a copy in another project": ({**EDITION, "old/list.xml": LIST, "old/teilint.toml": ""}, ["list.xml"]),
    "a near miss elsewhere": ({**EDITION, "b.xml": pointing("ann", '<p xml:id="Ann"/>')}, []),
    "records": ({"a.xml": pointing("s2 s3", persons("s1")), "list.xml": tei(persons("s1 s2 s3"))}, []),
    "an included list": (
        {**EDITION, "b.xml": pointing("ann", INCLUDE.format("list.xml"))},
        ["list.xml"],
    ),
    "a corpus": (
        {
            "a.xml": pointing("ann"),
            "b.xml": pointing("ann"),
            "corpus.xml": f"<teiCorpus {NAMESPACES}>{CORPUS_HEADER}{INCLUDE.format('b.xml')}</teiCorpus>",
        },
        ["corpus.xml"],
    ),
}


@pytest.mark.usefixtures("shared_schemas")
@pytest.mark.parametrize(("files", "shared"), PROJECTS.values(), ids=PROJECTS)
def test_check_proposes_what_init_shares(tmp_path, monkeypatch, files, shared):
    for name, content in files.items():
        write(tmp_path / name, content)
    monkeypatch.chdir(tmp_path)
    expected, options = [f"/{name}" for name in shared], Options(tei_source="starter")
    for paths, cache in ((["."], True), (["a.xml"], True), (["a.xml"], not shared)):
        report = check_paths(Session(options._replace(cache=cache)), paths, jobs=1)
        messages = [each.message for file in report.files for each in file.findings]
        lines = [each.rpartition(": ")[2] for each in messages if "shared_ids = " in each]
        assert messages
        assert tomllib.loads("".join(lines)).get("shared_ids", []) == expected
    path, _ = init_project(Session(options), str(tmp_path), False)
    assert tomllib.loads(path.read_text()).get("shared_ids", []) == expected
