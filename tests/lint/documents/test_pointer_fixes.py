import pytest

from editing import edited
from grammars import validator
from teilint.documents import parse
from teilint.links.shared_ids import Targets
from teilint.lint.documents.suggestions import Suggestions
from teilint.lint.documents.suspects import lint_document
from teilint.namespaces import TEI
from teilint.resources import Resolver, Resource
from teilint.schemas.schema import Deprecations

ANYTHING = validator("""start = any  any = element * {
  attribute xml:id { xsd:ID }?, attribute (ref | url) { list { xsd:anyURI+ } }*,
  attribute (ident | xml:base) { text }*, any* }""")
IDS = "".join(f'<p xml:id="{each}"/>' for each in ["alice", "Rex", "REX", "l11.2", "witnessA", "tea.png"])


def whole(body, root="TEI"):
    return f'<{root} xmlns="{TEI}"><teiHeader><prefixDef ident="psn"/></teiHeader>{IDS}{body}</{root}>'


def lint(text, shared=None):
    document = parse(Resource("document.xml", text.encode()), Resolver())
    validation = ANYTHING.validate(document)
    assert validation.findings == []
    return lint_document(document, validation, Deprecations([]), Suggestions(document), shared)


@pytest.mark.parametrize(
    ("wrong", "right"),
    [
        ("alice", "#alice"),
        ("#Alice", "#alice"),
        ("#alcie", "#alice"),
        ("#%41lice", "#alice"),
        ("#rex", "#REX"),
        ("PSN:a", "psn:a"),
        ("psnn:a", "psn:a"),
    ],
)
def test_every_use_is_mended_and_nothing_else(wrong, right):
    body = '<p ref="{0}"/>\n<p ref="#alice  {0} other.xml"/><p ref="{0}"/>'
    (finding,) = lint(text := whole(body.format(wrong)))
    (fix,) = finding.fixes
    assert (mended := edited(text, fix.edits), fix.safe) == (whole(body.format(right)), False)
    assert lint(mended) == []


@pytest.mark.parametrize(
    "body",
    [
        '<p ref="queen"/>',
        '<p ref="tea.png"/>',
        '<p url="alice"/>',
        '<p xml:id="self" ref="self"/>',
        '<p xml:base="people/" ref="alice"/>',
    ],
)
def test_a_file_is_not_taken_for_an_identifier(body):
    assert lint(whole(body)) == []


def test_a_shared_identifier_needs_its_hash_too():
    (finding,) = lint(text := whole('<p ref="queen king"/>'), lambda: Targets(["queen"]))
    assert edited(text, finding.fixes[0].edits) == whole('<p ref="#queen king"/>')


@pytest.mark.parametrize("pointer", ["#l1.12", "#witnessB"])
def test_another_number_or_letter_is_not_suggested(pointer):
    (finding,) = lint(whole(f'<p ref="{pointer}"/>'))
    assert ("Did you mean" in finding.message, finding.fixes) == (False, ())


def test_another_part_may_have_the_identifier_in_that_case():
    (finding,) = lint(whole('<p ref="#Alice"/>', root="div"))
    assert [fix.safe for fix in finding.fixes] == [False]


def test_a_pointer_that_a_dtd_supplies():
    (finding,) = lint('<!DOCTYPE TEI [<!ATTLIST name ref CDATA "#Alice">]>' + whole("<name/>"))
    assert ("the DTD supplies it" in finding.message, finding.fixes) == (True, ())
