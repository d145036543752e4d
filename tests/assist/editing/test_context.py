import pytest

from support import odd, tei, write
from teilint.assist.editing.buffers import EditorBuffers
from teilint.assist.editing.context import EditingContexts
from teilint.session.options import Options

GRAMMAR = '<element xmlns="http://relaxng.org/ns/structure/1.0" name="{}"><empty/></element>'
MODEL = '<?xml-model href="a.rng"?>'
INCLUDE = '<xi:include xmlns:xi="http://www.w3.org/2001/XInclude" href="{}"/>'


@pytest.fixture
def contexts():
    return EditingContexts(Options(tei_source="starter"), EditorBuffers())


def names(context):
    return [request.name for request, _ in context.grammars]


@pytest.mark.parametrize(
    "text",
    [
        f"{MODEL}<TEI><p><",
        f'{MODEL}<TEI n="1" n="2"><p>',
        f"{MODEL}<TEI xml",
        f"{MODEL}<",
        f'<?xml version="1.0" encoding="UTF-16"?>{MODEL}<TEI n="&unknown;">',
        f'<!-- <?xml-model href="b.rng"?> -->{MODEL}<!DOCTYPE TEI [<!ENTITY a "]>"><!broken>]><TEI>',
    ],
)
def test_a_half_written_text_names_its_schema(tmp_path, contexts, text):
    write(tmp_path / "a.rng", GRAMMAR.format("TEI"))
    assert names(contexts.of(str(tmp_path / "a.xml"), text)) == [str(tmp_path / "a.rng")]


def test_the_configuration_comes_first_and_is_followed(tmp_path, contexts):
    write(tmp_path / "b.rng", GRAMMAR.format("other"))
    path = str(tmp_path / "a.xml")
    assert not contexts.of(path, "<other>").is_ours
    write(tmp_path / "teilint.toml", 'schema = "b.rng"')
    assert names(contexts.of(path, f"{MODEL}<TEI>")) == [str(tmp_path / "b.rng")]
    assert contexts.of(path, "<other>").is_ours
    assert not contexts.of(path, "<project xmlns='urn:maven'>").is_ours


def test_a_fragment_has_the_schemas_of_the_outermost_document(tmp_path, contexts):
    write(tmp_path / "teilint.toml", "")
    write(tmp_path / "main/a.rng", GRAMMAR.format("TEI"))
    doctype = '<!DOCTYPE TEI [<!ENTITY one SYSTEM "../parts/one.xml">]>'
    write(tmp_path / "main/book.xml", book := MODEL + doctype + tei("&one;"))
    write(
        tmp_path / "parts/one.xml", f"<div><!-- {INCLUDE.format('two.xml')} -->{INCLUDE.format('t%77o.xml')}"
    )
    context = contexts.of(str(tmp_path / "parts/two.xml"), "<p>")
    inner, outer = context.inclusions
    assert (inner.path, inner.is_entity) == (str(tmp_path / "parts/one.xml"), False)
    assert (context.whole, book[outer.start : outer.end]) == (str(tmp_path / "main/book.xml"), "&one;")
    assert context.is_ours and names(context) == [str(tmp_path / "main/a.rng")]


@pytest.mark.parametrize(("root", "expected"), [("page", "a.rng"), ("line", "tei_all")])
def test_a_part_keeps_a_grammar_of_its_own_that_starts_with_it(tmp_path, contexts, root, expected):
    write(tmp_path / "a.rng", GRAMMAR.format("page"))
    write(tmp_path / "book.xml", tei(INCLUDE.format("a.xml")))
    (name,) = names(contexts.of(str(tmp_path / "a.xml"), f"{MODEL}<{root}>"))
    assert name.endswith(expected)


def test_files_that_include_each_other_end_the_search(tmp_path, contexts):
    write(tmp_path / "a.xml", f"<div>{INCLUDE.format('b.xml')}</div>")
    write(tmp_path / "b.xml", f"<div>{INCLUDE.format('a.xml')}</div>")
    assert contexts.of(str(tmp_path / "a.xml")).whole == str(tmp_path / "b.xml")


def test_an_odd_is_known_by_its_name_or_its_content(tmp_path, contexts):
    assert contexts.of(str(tmp_path / "a.odd"), "<TEI>").is_odd
    assert contexts.of(str(tmp_path / "a.xml"), odd()[:-20]).is_odd
    about = tei("<p>schemaSpec<!-- <schemaSpec> --><egXML><schemaSpec/></egXML></p>")
    assert not contexts.of(str(tmp_path / "a.xml"), about).is_odd
