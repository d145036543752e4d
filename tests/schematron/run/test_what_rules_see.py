"""Rules see what a document's DTD and includes give it, in any namespace."""

import subprocess
import sys

import pytest

from schematron.helpers import check, checker, document, messages, show
from support import SAMPLES, TEILINT, odd, schematron, tei, teilint, write

XI = 'xmlns:xi="http://www.w3.org/2001/XInclude"'
TYPES = "<!ATTLIST w id ID #IMPLIED><!ATTLIST r one IDREF #IMPLIED all IDREFS #IMPLIED no CDATA #IMPLIED>"
READINGS = '<a><w id="A"/><r one="A" all="B A" no="A"/></a>'


def seen(expression, path):
    return messages(checker(show(expression)).check(document(path.read_text(), path)))


def test_idref_finds_what_the_dtd_declares():
    rules = show("idref('A') ! name(), name(element-with-id('A'))")
    assert messages(check(rules, f"<!DOCTYPE a [{TYPES}]>{READINGS}")) == ["one all w"]


def test_idref_finds_what_the_dtd_of_an_included_part_declares(tmp_path):
    write(tmp_path / "part.xml", f"<!DOCTYPE a [{TYPES}]>{READINGS}")
    whole = write(tmp_path / "whole.xml", f'<b><xi:include {XI} href="part.xml"/></b>')
    assert seen("idref('A') ! name(), name(id('A'))", whole) == ["one all w"]


@pytest.mark.parametrize(
    ("part", "pointer", "language"),
    [
        ('<t xml:lang="la"><d/></t>', "element(/1/1)", "la"),
        ('<t xml:lang="la"><d xml:lang="grc"/></t>', "element(/1/1)", "grc"),
        ('<t xml:lang="EN"><d/></t>', "element(/1/1)", "en"),
        ("<d/>", "element(/1)", ""),
        (f'<t xml:lang="la"><xi:include {XI} href="inner.xml" xpointer="element(/1/1)"/></t>', "d", "de"),
    ],
)
def test_an_included_part_keeps_its_language(tmp_path, part, pointer, language):
    write(tmp_path / "inner.xml", '<t xml:lang="de"><s><d xml:id="d"/></s></t>')
    write(tmp_path / "part.xml", part)
    include = f'<xi:include {XI} href="part.xml" xpointer="{pointer}"/>'
    whole = write(tmp_path / "whole.xml", f'<a xml:lang="en">{include}<e/></a>')
    found = seen("concat('[', //d/ancestor-or-self::*[@xml:lang][1]/@xml:lang, ']'), //e/lang('en')", whole)
    assert found == [f"[{language}] true"]


def test_a_grammar_sees_no_added_language(tmp_path):
    write(tmp_path / "part.xml", "<d/>")
    write(tmp_path / "whole.xml", f'<a xml:lang="en"><xi:include {XI} href="part.xml"/></a>')
    write(tmp_path / "g.rnc", "element a { attribute xml:lang { text }, element d { empty } }")
    assert teilint("check", "--schema", "g.rnc", "whole.xml", cwd=tmp_path).returncode == 0


@pytest.mark.parametrize("name", ["http://example.org/règles", "urn:two words", "urn:書簡"])
def test_any_namespace_name_may_be_in_scope(tmp_path, name):
    declared = f'xmlns:u="{name}" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" '
    rules = (
        '<xsl:key name="k" match="*" use="local-name()"/><sch:rule context="tei:p">'
        '<sch:let name="v"><u:x u:y="1"/></sch:let><sch:report test="key(\'k\', \'p\') and $v/u:x/@u:y">hit'
        "</sch:report></sch:rule>"
    )
    example = '<exemplum><egXML xmlns="http://www.tei-c.org/ns/Examples"><p><u:own/></p></egXML></exemplum>'
    specs = (
        f'<constraintSpec ident="r" scheme="schematron"><constraint>{rules}</constraint></constraintSpec>'
        f'<elementSpec ident="own" ns="{name}"><desc>Ours</desc><classes><memberOf key="model.phrase"/>'
        f"</classes><content><textNode/></content>{example}</elementSpec>"
    )
    write(tmp_path / "p.odd", odd(specs).replace("<TEI ", f"<TEI {declared}"))
    write(tmp_path / "a.xml", tei("<p><u:own/></p>").replace("<TEI ", f"<TEI {declared}"))
    assert (
        teilint("compile", "p.odd", "--sch", "p.sch", "--compiled-odd", "c.odd", cwd=tmp_path).returncode == 0
    )
    for schema in ("p.odd", "p.sch", "c.odd"):
        done = teilint("check", "--schema", schema, "a.xml", cwd=tmp_path)
        assert done.returncode == 1 and "hit" in done.stdout, done.stderr
    assert teilint("lint", "p.odd", cwd=tmp_path).returncode == 0


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a limit on addresses")
def test_without_room_for_saxon_the_grammar_still_runs(tmp_path):
    def limited(*arguments):
        command = ["sh", "-c", 'ulimit -v 4000000; exec "$@"', "sh", *TEILINT, *arguments]
        return subprocess.run(command, capture_output=True, text=True, cwd=tmp_path)

    write(tmp_path / "r.sch", schematron('<assert test="1">No.</assert>'))
    write(tmp_path / "g.rnc", "element a { empty }")
    write(tmp_path / "sound.xml", "<a/>")
    write(tmp_path / "faulty.xml", "<a><b/></a>")
    check = ["check", "--schema", "g.rnc", "--schema", "r.sch"]
    done = limited(*check, "sound.xml", "faulty.xml")
    assert done.returncode == 2
    assert "Saxon" in done.stderr and "<b>" in done.stdout
    assert teilint(*check, "sound.xml", cwd=tmp_path).returncode == 0
    done = limited("compile", SAMPLES / "alice.odd", "--rng", "a.rng")
    assert done.returncode == 0 and "Saxon" in done.stderr + done.stdout
