"""Every command and front end that judges documents gives one awkward project the same verdicts."""

import json
import os
import subprocess

import pytest

import teilint as api
from lsp.client import Editor
from service.daemon import running
from support import TEILINT, needs_git, odd, tei, teilint, write

XINCLUDE = '<xi:include xmlns:xi="http://www.w3.org/2001/XInclude" href="{}"/>'
ODD = odd("""
<elementSpec ident="hi" mode="delete"/>
<elementSpec ident="ship" ns="urn:x"><desc>A ship.</desc>
  <classes><memberOf key="model.hiLike"/></classes><content><textNode/></content></elementSpec>
<constraintSpec ident="named" scheme="schematron"><constraint><sch:rule context="tei:name">
  <sch:assert test="normalize-space()">Give the name.</sch:assert></sch:rule></constraint></constraintSpec>
""")
CONFIG = """
exclude = ["schema/"]
[[documents]]
files = ["*.xml"]
odd = "schema/a.odd"
[mappings]
"https://example.org/entities.ent" = "parts/entities.ent"
[severity]
attribute-not-allowed = "warning"
dangling-pointer = "error"
"""
PARAGRAPH = '<p xmlns="http://www.tei-c.org/ns/1.0">{}</p>'
ENTITIES = '<!DOCTYPE TEI [<!ENTITY % all SYSTEM "https://example.org/entities.ent">%all;]>'
# By name: the content, and the verdict.
DOCUMENTS = {
    "plain.xml": (tei("<p/>"), True),
    "extension.xml": (tei("<p><x:ship>Pilgrim</x:ship></p>"), True),
    "deleted.xml": (tei("<p><hi/></p>"), False),
    "rule.xml": (tei("<p><name/></p>"), False),
    "graded-down.xml": (tei('<p nonsense="1"/>'), True),
    "graded-up.xml": (tei('<p><ref target="#nobody"/></p>'), False),
    "utf-16 é.xml": (tei("<p>é\r\n</p>").encode("utf-16"), True),
    "includes-good.xml": (tei(XINCLUDE.format("parts/good.inc")), True),
    "includes-bad.xml": (tei(XINCLUDE.format("parts/bad.inc")), False),
    "entity-good.xml": (ENTITIES + tei("<p>&good;</p>"), True),
    "entity-bad.xml": (ENTITIES + tei("<p>&bad;</p>"), False),
    "entity-absent.xml": ('<!DOCTYPE TEI SYSTEM "absent.dtd">' + tei("<p>&far;</p>"), None),
    "spec-in-header.xml": (
        tei("<p><hi/></p>").replace(
            "</fileDesc>", '</fileDesc><encodingDesc><schemaSpec ident="a"/></encodingDesc>'
        ),
        False,
    ),
    "not-well-formed.xml": (tei("<p>"), False),
}
VERDICTS = {name: verdict for name, (_, verdict) in DOCUMENTS.items()}
FILES = {
    "teilint.toml": CONFIG,
    "schema/a.odd": ODD,
    "parts/good.inc": PARAGRAPH.format(""),
    "parts/bad.inc": PARAGRAPH.format("<hi/>"),
    "parts/entities.ent": '<!ENTITY good "Ann"><!ENTITY bad "<name/>">',
    **{name: content for name, (content, _) in DOCUMENTS.items()},
}

pytestmark = pytest.mark.usefixtures("shared_schemas")


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    for name, content in FILES.items():
        write(tmp_path / "project" / name, content)
    monkeypatch.chdir(tmp_path / "project")
    return tmp_path / "project"


def verdicts(report):
    return {file["path"]: file["valid"] for file in report["files"]}


def answer(*arguments, **options):
    return json.loads(teilint(*arguments, "--format", "json", **options).stdout)


@pytest.mark.parametrize("arguments", [[], list(DOCUMENTS), ["--conformance"], ["--no-cache", "--jobs", "2"]])
def test_check_and_check_again(arguments):
    assert verdicts(answer("check", *arguments)) == VERDICTS
    assert verdicts(answer("check", *arguments)) == VERDICTS


def test_check_with_fix():
    assert verdicts(answer("check", "--fix")) == VERDICTS


@needs_git
def test_the_hook(project):
    for command in ("init", "add ."):
        subprocess.run(["git", *command.split()], check=True, capture_output=True)
    write(project / "parts/bad.inc", FILES["parts/good.inc"])  # Not staged, so it does not count.
    report = answer("check", "--changed", "schema/a.odd", env={**os.environ, "PRE_COMMIT": "1"})
    assert verdicts(report) == VERDICTS


def test_watch():
    with subprocess.Popen([*TEILINT, "watch", "--format", "json"], stdout=subprocess.PIPE) as process:
        try:
            report = next(each for each in map(json.loads, process.stdout) if not each["pending"])
        finally:
            process.terminate()
    assert verdicts(report) == VERDICTS


def test_python():
    assert verdicts(api.check(".").to_json()) == VERDICTS
    schema = api.compile_odd("schema/a.odd")
    assert {name: schema.validate(name).valid for name in DOCUMENTS} == VERDICTS


def test_diff():
    impact = answer("diff", "schema/a.odd", "schema/a.odd", "--documents", ".")["documents"]
    found = dict.fromkeys(DOCUMENTS.keys() - {*impact["skipped"]}, True)
    found |= dict.fromkeys(impact["already_invalid"], False)
    found |= {each["path"]: None for each in impact["not_checked"]}
    # What is not XML has no verdict to compare.
    assert found == VERDICTS | {"not-well-formed.xml": None}
    assert impact["became_invalid"] == []


def test_the_service(tmp_path):
    with running(tmp_path / "server") as daemon:
        assert verdicts(daemon.upload(FILES).json()) == VERDICTS


def test_an_editor(project):
    words = {"valid": True, "invalid": False, "none": None}
    with Editor(root=project) as editor:
        texts = {
            name: each if isinstance(each, str) else each.decode("utf-16") for name, each in FILES.items()
        }
        uris = {name: editor.open(project / name, texts[name]) for name in DOCUMENTS}
        assert {name: words[editor.status(uri)["verdict"]] for name, uri in uris.items()} == VERDICTS
