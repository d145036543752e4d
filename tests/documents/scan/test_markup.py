import re
from pathlib import Path

import pytest

import teilint
from teilint.assist.editing.buffers import as_bytes
from teilint.assist.editing.prolog import opening_of
from teilint.assist.navigation.divisions import outline
from teilint.assist.navigation.skimming import SkimmedFile
from teilint.documents.scan import markup, tags
from teilint.project.file_kind import is_odd

SPEC = '<schemaSpec ident="s" xml:id="s"/>'


@pytest.mark.parametrize("hiding", ["<!--\n{} -->", "<![CDATA[\n{}]]>", "<?note\n{}?>"])
def test_all_readers_agree_on_what_holds_no_markup(hiding):
    for text, is_seen in ((hiding.format(SPEC), False), (hiding.format("") + SPEC, True)):
        assert is_odd("a.xml", text) == is_seen
        assert bool(outline(text)) == is_seen
        assert bool(SkimmedFile("a.xml", text).holder("s")) == is_seen
        assert any(token.name for token in tags.tokens(text)) == is_seen
        assert any(markup.Search("schemaSpec", text)) == is_seen


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("<egXML><egXML></egXML><a/></egXML><x:a/>", ["x:a"]),
        ('<egXML xmlns="e"/><a/><egXML></egXML>', ["a"]),
        ("<egXML><!-- </egXML> --><a/></egXML>", []),
        ("<egXML><a></a><ab/>", ["a", "a"]),
        ("<!-- <![CDATA[ <?open <a/>", ["a"]),
        ("<!-- <![CDATA[ <a/> ]]> <a", ["a"]),
    ],
)
def test_tags_are_found_outside_closed_examples_and_comments(text, found):
    assert [tag.name for tag in tags.find_tags(text, "a")] == found


def test_a_header_whose_tag_is_being_typed_is_still_a_header():
    assert not is_odd("a.xml", f"<TEI><teiHeader {SPEC}</teiHeader>")
    assert is_odd("a.xml", f"<TEI><teiHeader/>{SPEC}")


@pytest.mark.parametrize(
    "subset", ['<!ENTITY e "]><a>">', "<!ENTITY e ']>'>", "<!-- it's ]> -->", '<?note " ]> ?>']
)
def test_all_readers_agree_on_where_a_doctype_ends(subset):
    doctype = f'<!DOCTYPE r SYSTEM "[>" [{subset}] >'
    text = doctype + "<r a='\"'/>"
    assert re.match(markup.DOCTYPE, text)[0] == doctype
    assert tags.token_at(text, 0) == ("doctype", 0, len(doctype), "")
    assert opening_of(text)[0] == doctype


@pytest.mark.parametrize("opening", ["<!-- ", "<![CDATA[ ", "<?a ", "<egXML> ", "<!DOCTYPE a [ "])
def test_what_is_left_open_again_and_again_hides_nothing_before_it(opening):
    text = SPEC + opening * 1000
    assert len(outline(text)) == 1
    assert SkimmedFile("a.xml", text).part("s").text == SPEC
    assert list(tags.tokens(text))[-1].end == len(text)


def test_an_editors_text_keeps_a_declaration_whose_quotes_differ():
    assert b"latin1" not in as_bytes('\ufeff<?xml version="1.0" encoding="latin1"?><a/>')
    assert b"latin1" in as_bytes("<?xml version='1.0' encoding=\"latin1'?><a/>")


def test_no_other_module_has_a_pattern_for_comments_or_sections():
    top, pattern = Path(teilint.__file__).parent, re.compile(r"!--[.(\[]|\\\[CDATA|!DOCTYPE[({\\]|\\\?\.\*")
    holders = {path.parent for path in top.rglob("*.py") if pattern.search(path.read_text("utf-8"))}
    assert holders == {top / "documents" / "scan"}
