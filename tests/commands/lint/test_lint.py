"""What `teilint lint` says to whoever maintains the ODD."""

import json

import pytest
from click.testing import CliRunner

from conformance.classification.test_classify import attribute, element, member
from support import odd, write
from teilint.cli.lint import command

pytestmark = pytest.mark.usefixtures("shared_schemas")

DESCRIBED = "<desc>Mine.</desc><content><textNode/></content>"
WIDENED = element("hi", member("model.pLike"))


@pytest.fixture(scope="module")
def cache(tmp_path_factory):
    return str(tmp_path_factory.mktemp("cache"))


@pytest.fixture
def lint(tmp_path, cache, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TEILINT_CACHE_DIR", cache)
    monkeypatch.delenv("PRE_COMMIT", raising=False)

    def run(text, *arguments):
        write(tmp_path / "my.odd", text)
        return CliRunner().invoke(command, ["my.odd", *arguments], catch_exceptions=False).stdout

    return run


def findings(lint, text):
    return json.loads(lint(text, "--format", "json"))["files"][0]["findings"]


@pytest.mark.parametrize(
    ("specs", "verdict"),
    [
        ("", "TEI-conformant."),
        (
            element("titlePart", "", "delete"),
            "TEI-conformant, but short of a strict subset for 1 reason; fix line 3.",
        ),
        (element("q", attribute("a", extra='ns="urn:x"')), "a clean extension of TEI."),
        (
            element("q", attribute("a", extra='ns="urn:x"')) + f"\n{WIDENED}",
            "an extension of TEI, unclean for 1 reason; fix line 4.",
        ),
        (
            f"{WIDENED}\n" + element("q", attribute("a", extra="")),
            "an extension of TEI, unclean for 2 reasons; fix lines 3 and 4.",
        ),
        ('<moduleRef key="nothing"/>', "no verdict, as it could not be used."),
    ],
)
def test_it_ends_with_the_verdict(lint, specs, verdict):
    said = lint(odd(specs))
    assert said.splitlines()[-1] == f"my.odd: {verdict}"
    assert "1 valid" not in said


def test_a_namespace_may_have_any_letters(lint):
    space = 'ns="http://example.org/édition"'
    own = f'<elementSpec ident="a" {space}>{member("model.pLike")}{DESCRIBED}</elementSpec>'
    assert lint(odd(own + element("q", attribute("a", extra=space)))).endswith("a clean extension of TEI.\n")


def test_the_verdict_names_a_part_and_an_unmet_requirement(lint, tmp_path):
    write(tmp_path / "part.xml", "\n" + WIDENED.replace(" ", ' xmlns="http://www.tei-c.org/ns/1.0" ', 1))
    text = odd('<xi:include xmlns:xi="http://www.w3.org/2001/XInclude" href="part.xml"/>')
    assert lint(text, "--require", "clean").endswith("fix line 2 of part.xml. --require clean is not met.\n")


def test_repeats_are_one_finding_with_a_count(lint):
    text = odd("\n".join(element(f"absent{n}", "<desc/>") for n in range(5)))
    said = lint(text)
    assert said.count("[change-of-absent]") == 1
    assert "5 times in all; also on line 4 (absent1), line 5 (absent2), line 6 (absent3) and line 7" in said
    assert lint(text, "--all").count("[change-of-absent]") == len(findings(lint, text)) == 5


def test_a_few_different_mistakes_and_all_errors_stay_apart(lint):
    assert lint(odd(element("one", "") + element("two", ""))).count("[change-of-absent]") == 2
    text = odd("\n".join(element("q", attribute(f"a{n}", extra="")) for n in range(5)))
    assert lint(text, "--require", "clean").count("[requirement-not-met]") == 5


def test_what_tei_causes_is_a_note(lint, vault):
    text = odd(source="tei:4.10.2")
    (note,) = findings(lint, text)
    assert (note["rule"], note["severity"]) == ("lost-required-child", "info")
    lines = lint(text).splitlines()
    assert (lines[0], lines[-1]) == (
        "my.odd: TEI-conformant. It only restricts TEI.",
        "my.odd: TEI-conformant.",
    )
    (own,) = findings(lint, odd('<moduleRef key="transcr" except="metamark"/>', source="tei:4.10.2"))
    assert (own["rule"], own["severity"]) == ("lost-required-child", "warning")


def test_a_tei_attribute_that_is_added_back_needs_no_description(lint):
    def added(name):
        return element(name, attribute("type", extra='mode="add"'))

    text = odd(f'<classSpec ident="att.typed" type="atts" mode="delete"/>\n{added("div")}\n{added("p")}')
    assert [each["line"] for each in findings(lint, text) if each["rule"] == "missing-description"] == [5]


def test_another_root_gives_parts_of_a_tei_document(lint):
    text = odd().replace('start="TEI"', 'start="div"')
    said = lint(text)
    assert "Documents that start with <div> are valid as parts of a TEI document." in said
    assert "is valid TEI" not in said
    assert "part" not in lint(odd())


@pytest.mark.parametrize(
    ("name", "source"), [("hi", "starter"), ("persName", "starter"), ("persName", "a.odd")]
)
def test_an_addition_under_a_name_of_teis_is_a_warning(lint, tmp_path, name, source):
    write(tmp_path / "a.odd", odd())
    text = odd(element(name, member("model.hiLike") + DESCRIBED, "add"), source=source)
    (warning,) = findings(lint, text)
    assert (warning["rule"], warning["severity"], warning["line"]) == ("add-of-existing", "warning", 3)
    assert "a new meaning" in warning["message"]
    assert findings(lint, text.replace('mode="add"', 'mode="add" ns="urn:x"')) == []
