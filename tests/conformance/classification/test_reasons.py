"""What the classification says about an ODD is true, and following its advice helps."""

import json

import pytest

from support import odd, teilint, write

pytestmark = pytest.mark.usefixtures("shared_schemas")

INLINE = '<classes><memberOf key="model.hiLike"/></classes><content><textNode/></content>'


def element(ident, attributes, inner=""):
    return f'<elementSpec ident="{ident}" {attributes}>{inner}</elementSpec>'


def changed_hi(inner):
    return odd(element("hi", 'mode="change"', inner))


def whole_in(namespace, specs=""):
    return odd(specs).replace("start=", f'ns="{namespace}" start=')


OPEN = INLINE.replace("<textNode/>", '<anyElement except="urn:y"/>')
MOVE = 'mode="change" ns="urn:x"'
ODDS = {
    "whole": whole_in("urn:x", element("ship", 'mode="add"', INLINE)),
    "mended": odd(element("ship", 'mode="add" ns="urn:x"', INLINE)),
    "nowhere": whole_in(""),
    "unmoved": whole_in("http://www.tei-c.org/ns/1.0"),
    "on-whole": odd(source="whole.odd"),
    "on-compiled": odd(source="compiled-whole.odd"),
    "one": odd(element("hi", MOVE)),
    "on-one": odd(source="one.odd"),
    "replaced": odd(element("hi", 'mode="replace" ns="urn:x"', INLINE)),
    "mandatory": odd(element("title", MOVE)),
    "renamed-root": odd(element("TEI", MOVE, "<altIdent>doc</altIdent>")),
    "renamed": odd(element("hi", MOVE, "<altIdent>mark</altIdent>")),
    "namesake": odd(element("hi", 'mode="add" ns="urn:x"', INLINE) + element("hi", 'mode="delete"')),
    "namesake-in-module": odd(element("persName", 'mode="add" ns="urn:x" module="core"', INLINE)),
    "joins": changed_hi('<classes mode="change"><memberOf key="att.typed"/></classes>'),
    "wildcard": changed_hi("<content><rng:element><rng:anyName/><rng:empty/></rng:element></content>"),
    "open": odd("\n" + element("hold", 'mode="add" ns="urn:x"', OPEN)),
    "pattern": changed_hi('<content><rng:element name="a"><rng:empty/></rng:element></content>'),
    "own-alias": changed_hi('<attList><attDef ident="a"><altIdent>b</altIdent></attDef></attList>'),
    "deletes": odd(element("titlePart", 'mode="delete"')),
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("odds")
    for name, text in ODDS.items():
        write(folder / f"{name}.odd", text)
    return folder


@pytest.fixture(scope="module")
def linted(folder):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TEILINT_OFFLINE", "1")
        patch.setenv("TEILINT_CACHE_DIR", str(folder / "cache"))
        for name in ("whole", "namesake"):
            teilint("compile", f"{name}.odd", "--compiled-odd", f"compiled-{name}.odd", cwd=folder)
        names = sorted(path.name for path in folder.glob("*.odd"))
        done = teilint("lint", *names, "--require", "clean", "--format", "json", cwd=folder)
    return {file["path"].removesuffix(".odd"): file for file in json.loads(done.stdout)["files"]}


def unclean(file):
    return [reason for reason in file["reasons"] if reason["effect"] == "unclean"]


@pytest.mark.parametrize(
    ("name", "line", "advice"),
    [
        ("whole", 2, "ns on the schemaSpec"),
        ("nowhere", 2, "moved to no namespace. The ns on the schemaSpec"),
        ("compiled-whole", None, "ns on the schemaSpec"),
        ("on-whole", 2, "The ODD on which this one builds"),
        ("on-compiled", 2, "The ODD on which this one builds"),
        ("on-one", 2, "The ODD on which this one builds"),
        ("one", 3, "<hi> is moved to the namespace urn:x"),
        ("replaced", 3, "Remove ns from its elementSpec"),
        ("mandatory", 3, "Remove ns from its elementSpec"),
        ("renamed-root", 3, "TEI's <TEI> is moved"),
    ],
)
def test_teis_elements_in_another_namespace_are_one_unclean_reason(linted, name, line, advice):
    file = linted[name]
    (reason,) = unclean(file)
    assert (file["classification"], file["clean"], file["valid"]) == ("extension", False, False)
    assert (reason["kind"], reason["line"]) == ("moved", line or reason["line"])
    assert advice in reason["message"]


@pytest.mark.parametrize("name", ["whole", "one"])
def test_a_move_has_a_witness(linted, folder, name):
    witness = write(folder / f"{name}.xml", unclean(linted[name])[0]["witness"])
    assert teilint("check", "--no-schematron", "--odd", folder / f"{name}.odd", witness).returncode == 0
    assert teilint("check", "--tei-source", "starter", witness).returncode == 1


@pytest.mark.parametrize(
    "name", ["mended", "unmoved", "renamed", "namesake", "compiled-namesake", "namesake-in-module"]
)
def test_an_element_of_ones_own_stays_clean_whatever_it_is_called(linted, name):
    assert (linted[name]["clean"], unclean(linted[name])) == (True, [])


def test_a_wildcard_that_admits_teis_elements_is_blamed_and_they_are_not(linted):
    reasons = linted["open"]["reasons"]
    assert {reason["line"] for reason in reasons} == {4}
    (broadened,) = (reason for reason in reasons if reason["kind"] != "new-element")
    assert broadened["message"].startswith("A wildcard admits <TEI>")
    assert broadened["witness"]


def test_a_namesake_is_summed_up_as_an_addition(linted):
    assert linted["namesake-in-module"]["summary"][1:] == ["Adds <persName>."]


@pytest.mark.parametrize(
    ("name", "says", "never"),
    [
        ("joins", "It is TEI's", "attDef"),
        ("wildcard", "Let the wildcard", "elementSpec"),
        ("wildcard", "That is a clean extension.", "example.org"),
        ("pattern", "RELAX NG pattern", "elementSpec"),
        ("own-alias", "on its attDef", "TEI's a"),
        ("deletes", "Remove the deletion of <titlePart>", "Add"),
    ],
)
def test_advice_fits_what_the_odd_did(linted, name, says, never):
    said = " ".join(reason["message"] for reason in linted[name]["reasons"])
    assert says in said
    assert never not in said
