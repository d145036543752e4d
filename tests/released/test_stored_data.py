"""What the release wrote on a user's disk is read by today's code, with the same effect."""

import tomllib

from released.projects import SHIPS
from support import odd, tei, write

EVERY_KEY = """
version = 1
tei_source = "starter"
odd = "schema/two.odd"
schema_spec = "second"
exclude = ["drafts/", "schema/", "catalog.xml"]
shared_ids = ["index.xml"]
catalogs = ["catalog.xml"]
xinclude = false

[[documents]]
files = ["letters/*.xml"]
odd = "schema/two.odd"
schema_spec = "test"
tei_source = "starter"

[[documents]]
files = ["lists/*.xml"]
schema = ["https://example.org/list.rnc", "https://example.org/list.sch"]
phase = "final"

[mappings]
"https://example.org/list.rnc" = "schema/list.rnc"

[severity]
attribute-not-allowed = "warning"
undefined-uri-prefix = "off"

[limits]
max_bytes = 9000000
max_depth = 100
max_entity_bytes = 100000
max_include_depth = 5
max_occurs = 500
max_findings = 2
max_download_bytes = 1000000
timeout_seconds = 60
"""
LINKS = """
[links]
media = true
ignore_attributes = ["@ref"]
ignore_patterns = ["#tmp-*"]
"""
PHASED = """<schema xmlns="http://purl.oclc.org/dsdl/schematron" queryBinding="xslt2">
<phase id="final"><active pattern="late"/></phase>
<pattern id="early"><rule context="list"><report id="early" test="true()">Early.</report></rule></pattern>
<pattern id="late"><rule context="list"><report id="late" test="true()">Late.</report></rule></pattern>
</schema>"""
CATALOG = """<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
<uri name="https://example.org/list.sch" uri="schema/list.sch"/></catalog>"""


def outcome(report):
    return {
        file["path"]: (
            file["valid"],
            [(schema["name"], schema["tei"]) for schema in file["schemas"]],
            [(each["rule"], each["severity"], each["line"]) for each in file["findings"]],
            file["omitted"].get("error", 0),
        )
        for file in report["files"]
    }


def test_the_configuration_that_init_wrote(old, new, tmp_path):
    write(tmp_path / "schema/ships.odd", SHIPS)
    write(tmp_path / "log/valid.xml", tei('<p><x:ship rig="brig"><name/></x:ship></p>'))
    write(tmp_path / "log/invalid.xml", tei("<p><x:ship/></p>"))
    assert old.run("init", cwd=tmp_path).returncode == 0
    then, today = (outcome(install.json("check", "log", cwd=tmp_path)) for install in (old, new))
    assert then["log/valid.xml"][:2] == (True, [("schema/ships.odd", "starter")])
    assert today == then


def test_a_configuration_with_every_key(old, new, tmp_path, is_first_release):
    configuration = EVERY_KEY if is_first_release else EVERY_KEY + LINKS
    table = tomllib.loads(configuration)
    keys = "from teilint.project.config import Limits, _KEYS, _CHOICE_KEYS"
    known = old.python("-c", f"{keys}; print(*_KEYS, *_CHOICE_KEYS, *Limits._fields)").split()
    assert set(known) <= {*table, *table["limits"], *(key for each in table["documents"] for key in each)}
    second = '<schemaSpec ident="second" start="p"><moduleRef key="tei"/><moduleRef key="core"/></schemaSpec>'
    include = '<include xmlns="http://www.w3.org/2001/XInclude" href="absent.xml"/>'
    files = {
        "teilint.toml": configuration,
        "catalog.xml": CATALOG,
        "schema/two.odd": odd(source=None).replace("</body>", f"{second}</body>"),
        "schema/list.rnc": "element list { empty }",
        "schema/list.sch": PHASED,
        "index.xml": '<p xmlns="http://www.tei-c.org/ns/1.0" xml:id="bob"/>',
        "drafts/draft.xml": "<TEI",
        "lists/list.xml": "<list/>",
        "letters/graded.xml": tei('<p a="1"><ref target="#bob own:thing"/></p>'),
        "letters/linked.xml": tei(
            "<p/>" if is_first_release else '<p><name ref="#none"/><ref target="#tmp-1"/></p>'
        ),
        "letters/many.xml": tei(f"<p>{include}\n<a/><b/></p>"),
    }
    for name, text in files.items():
        write(tmp_path / name, text)
    then, today = (outcome(install.json("check", cwd=tmp_path)) for install in (old, new))
    assert {path: each[2] for path, each in then.items()} == {
        "index.xml": [],
        "letters/graded.xml": [("attribute-not-allowed", "warning", 2)],
        "letters/linked.xml": [],
        "letters/many.xml": [("element-not-allowed", "error", 2), ("element-not-allowed", "error", 3)],
        "lists/list.xml": [("late", "error", 1)],
    }
    assert today == then


def test_a_source_that_was_added(old, new, tmp_path):
    spec = '<moduleSpec ident="own"/><elementSpec ident="TEI" module="own"><content><empty/></content>'
    write(tmp_path / "p5subset.xml", tei(f"{spec}</elementSpec>"))
    assert old.run("source", "add", "p5subset.xml", "--release", "4.7.1", cwd=tmp_path).returncode == 0
    (tmp_path / "p5subset.xml").unlink()
    write(tmp_path / "own.odd", odd(modules="own", source="tei:4.7.1"))
    write(tmp_path / "empty.xml", '<TEI xmlns="http://www.tei-c.org/ns/1.0"/>')
    assert "4.7.1" in new.run("source", "list").stdout
    report = new.json("check", "--odd", "own.odd", "empty.xml", cwd=tmp_path)
    assert outcome(report) == {"empty.xml": (True, [("own.odd", "4.7.1")], [], 0)}
