from types import SimpleNamespace

import pytest

import teilint
from support import SHARED, needs_shared, odd, tei, write
from teilint.documents import parse
from teilint.odd import compile_tei_all
from teilint.odd.stylesheets import reading
from teilint.resources import NO_FILES, Resolver, Resource, TeiSources
from teilint.schemas import editors
from teilint.schemas.compiling import Compiler
from teilint.schemas.differences import differences_of
from teilint.schemas.request import Request
from teilint.schemas.schema import LoadedSchema
from unportable import COUNTED_PART, ITEM, OF_GRAMMARS, PARTS, attributes, changed, content, counting, rule

pytestmark = pytest.mark.usefixtures("shared_schemas")

EXCUSED = [case for case in OF_GRAMMARS if case.excused]
CLOSED_REND = OF_GRAMMARS[0].specs


def errors(schema, body):
    report = schema.validate(tei(body).encode())
    assert report.valid is False
    return [each.message for each in report.findings if each.severity == "error"]


def excused(schema, body):
    return ["Stylesheets" in message for message in errors(schema, body)]


def compiled(folder, specs, **options):
    return teilint.compile_odd(write(folder / "my.odd", odd(specs, **options)))


@pytest.mark.parametrize("case", EXCUSED, ids=[case.key for case in EXCUSED])
def test_an_error_that_comes_of_a_difference_names_its_line(case, tmp_path):
    message, *_ = errors(compiled(tmp_path, case.specs), case.excused)
    assert "The TEI Stylesheets ignore" in message
    assert f"line 4 of {tmp_path / 'my.odd'}" in message or "line 4 of my.odd" in message


def test_only_the_errors_that_an_editor_would_not_show(tmp_path):
    body = '<p rend="italic" font="big"><item/></p><p rend="small"/>'
    assert excused(compiled(tmp_path, CLOSED_REND), body) == [True, False, False, True]


def test_a_value_that_neither_grammar_takes(tmp_path):
    specs = changed("att.global", "cert", '<datatype><dataRef name="boolean"/></datatype>', "classSpec")
    assert excused(compiled(tmp_path, specs), '<p cert="high"/><p cert="maybe"/>') == [True, False]


def test_only_the_child_that_the_other_grammar_takes(tmp_path):
    schema = compiled(tmp_path, content(counting("item", 'minOccurs="0" maxOccurs="2"')))
    assert excused(schema, f"<list>{'<item/>' * 3}</list>") == [True]
    assert excused(schema, f"<list>{'<item/>' * 4}</list>") == [True, False]


def test_content_that_the_other_grammar_faults_at_another_place(tmp_path):
    third = (
        '<elementSpec ident="last" ns="urn:x"><classes><memberOf key="model.part"/></classes></elementSpec>'
    )
    schema = compiled(
        tmp_path, PARTS + third + content('<classRef key="model.part" include="item label last"/>')
    )
    assert excused(schema, "<list><item/><label/><x:last/></list>") == [True, True]
    assert excused(schema, "<list><item/><label/></list>") == [False]


def test_counts_that_the_stylesheets_keep_in_a_sequence(tmp_path):
    specs = COUNTED_PART + content('<classRef key="model.part" expand="sequence"/>')
    assert not any(excused(compiled(tmp_path, specs), "<list><item/><label/></list>"))


def test_of_several_lines_the_one_that_bears_on_the_error_is_named(tmp_path):
    level = changed("title", "level", '\n<valList mode="change"/>')
    schema = compiled(tmp_path, CLOSED_REND + level)
    first, second = errors(schema, '<p><title rend="big"/><title level="z"/></p>')
    assert ("line 4 of" in first, "line 5 of" in second) == (True, True)


def test_a_change_that_adds_a_required_attribute(tmp_path):
    specs = attributes("hi", '<attDef ident="ink" ns="urn:x" mode="change" usage="req"/>')
    assert excused(compiled(tmp_path, specs), "<p><hi/></p>") == [True]


def test_the_line_may_be_in_an_odd_that_is_the_source(tmp_path):
    write(tmp_path / "parent.odd", odd(CLOSED_REND))
    (message,) = errors(compiled(tmp_path, "", source="parent.odd"), '<p rend="italic"/>')
    assert "line 4 of" in message
    assert "parent.odd, so an editor may accept" in message


def test_an_odd_that_is_uploaded():
    resolver = Resolver(NO_FILES, offline=True)
    request = Request("odd", "sent.odd", data=odd(CLOSED_REND).encode())
    compiler = Compiler(request, resolver, TeiSources(resolver), None)
    schema = LoadedSchema(compiler.compiled(), "", resolver)
    document = parse(Resource("sent.xml", tei('<p rend="italic"/>').encode()), resolver)
    store = SimpleNamespace(remembered=lambda kind, request, make: SimpleNamespace(value=make(compiler)))
    (error,) = editors.with_stylesheets_advice(
        schema.validator.validate(document), document, schema, request, store
    )
    assert "ignore line 4 of sent.odd" in error.message


def test_the_second_grammar_is_made_once_and_only_for_errors(tmp_path, monkeypatch):
    calls, reread = [], reading.reread
    monkeypatch.setattr(reading, "reread", lambda *given: calls.append(1) or reread(*given))
    schema = compiled(tmp_path, CLOSED_REND)
    assert (schema.validate(tei("<p/>").encode()).valid, calls) == (True, [])
    for each in (schema, schema, teilint.compile_odd(tmp_path / "my.odd")):
        assert excused(each, '<p rend="italic"/>') == [True]
    assert calls == [1]


@pytest.mark.parametrize(
    ("module", "step"), [(reading, "divergences"), (reading, "reread"), (editors, "_advised")]
)
def test_a_fault_costs_only_the_advice_and_is_told_once(module, step, tmp_path, monkeypatch):
    monkeypatch.delenv("TEILINT_DEBUG", raising=False)
    monkeypatch.setattr(module, step, lambda *given: 1 / 0)
    schema = compiled(tmp_path, CLOSED_REND)
    for _ in range(2):
        first, second = errors(schema, '<p rend="italic"/><p rend="small"/>')
        assert "fault in teilint itself (ZeroDivisionError)" in first and "fault" not in second
        assert "Stylesheets" not in first + second


def test_a_reading_that_gives_no_grammar_is_no_fault(tmp_path, monkeypatch):
    def refuse(*given):
        raise teilint.TeilintError("No grammar.")

    monkeypatch.setattr(reading, "reread", refuse)
    (message,) = errors(compiled(tmp_path, CLOSED_REND), '<p rend="italic"/>')
    assert "fault in teilint" not in message and "Stylesheets" not in message


def test_a_release_and_a_plain_odd_have_no_differences(tmp_path):
    resolver = Resolver(offline=True)
    assert differences_of(compile_tei_all(resolver, TeiSources(resolver), tei_source="starter")) == {}
    assert schema_of(tmp_path, content(ITEM)).compiled.differences == {}


def schema_of(folder, specs):
    resolver = Resolver(offline=True)
    request = Request("odd", str(write(folder / "my.odd", odd(specs))))
    return LoadedSchema(Compiler(request, resolver, TeiSources(resolver), None).compiled(), "", resolver)


@pytest.mark.parametrize("cause", ['xml:lang="de"', 'scheme="isoschematron"'])
def test_a_rule_that_the_stylesheets_do_not_extract(cause, tmp_path):
    other = rule("kept").replace("@n", "@rend")
    schema = schema_of(tmp_path, f"{other}\n{rule('lost', more=cause)}")
    document = parse(Resource(str(tmp_path / "a.xml"), tei("<p><hi/></p>").encode()), Resolver())
    found = schema.checker(schema.rules, None, "saxon").check(document).findings
    advised = editors.with_stylesheets_rule_advice(found, schema)
    assert {each.rule: "line 4 of" in each.message for each in advised} == {"kept": False, "lost": True}


@needs_shared
def test_eltec_level_2(vault):
    schema = teilint.compile_odd(SHARED / "cases/projects/eltec/schema/ODD/eltec-2.xml")
    found = errors(schema, '<p><s><w pos="NOUN" msd="Case=Nom" font="big">a</w></s></p>')
    (message,) = (each for each in found if "Stylesheets" in each)
    assert "@msd" in message
    assert "ignore line 75 of" in message
