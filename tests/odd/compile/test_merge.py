import pytest

from odd.workbench import BASE, attributes, build, change, content, holds, warned

NEW = '<classes><memberOf key="model.inline"/></classes>'


def test_a_module_gives_its_elements_and_no_others(tmp_path):
    result = build(tmp_path)
    holds(result, ["<head/><p>a<hi><lb/></hi></p>"], ["<p><who/></p>", "<head/>"])
    assert result.left_out == {"{http://www.tei-c.org/ns/1.0}who": "extra"}
    assert result.warnings == ()


@pytest.mark.parametrize(
    ("select", "specs"),
    [
        ('<moduleRef key="base" include="doc p lb"/>', ""),
        ('<moduleRef key="base" except="hi head pb"/>', ""),
        (
            '<moduleRef key="base" include="doc"/><moduleRef key="base" include="p"/>',
            '<elementRef key="lb"/>',
        ),
        (BASE, '<elementSpec ident="hi" mode="delete"/><elementRef key="head" mode="delete"/>'),
    ],
)
def test_ways_to_select(tmp_path, select, specs):
    holds(build(tmp_path, specs, select=select), ["<p><lb/></p>"], ["<p><hi/></p>", "<head/><p/>"])


def test_a_class_reference_selects_attributes(tmp_path):
    result = build(tmp_path, '<classRef key="att.sorted" include="kind"/>')
    holds(result, ['<p><hi kind="a"/></p>'], ['<p><hi subkind="a"/></p>'])


def test_replace_keeps_nothing_and_change_keeps_the_rest(tmp_path):
    replaced = f'<elementSpec ident="hi" mode="replace">{NEW}</elementSpec>'
    holds(build(tmp_path, replaced), ["<p><hi/></p>"], ['<p><hi n="1"/></p>', "<p><hi>a</hi></p>"])
    holds(build(tmp_path, content("hi", "<empty/>")), ['<p><hi n="1"/></p>'], ["<p><hi>a</hi></p>"])


def test_a_change_may_come_before_the_addition(tmp_path):
    specs = content("new", "<textNode/>") + f'<elementSpec ident="new" ns="urn:x">{NEW}</elementSpec>'
    holds(build(tmp_path, specs), ["<p><x:new>a</x:new></p>"], ["<p><new>a</new></p>"])


def test_a_namesake_in_another_namespace(tmp_path):
    specs = f'<elementSpec ident="hi" ns="urn:x">{NEW}</elementSpec>'
    specs += '<elementSpec ident="hi" ns="urn:x" mode="change">'
    specs += '<attList><attDef ident="k"/></attList></elementSpec>'
    holds(
        build(tmp_path, specs),
        ['<p><hi>a</hi><x:hi k="1"/></p>'],
        ["<p><x:hi>a</x:hi></p>", '<p><hi k="1"/></p>'],
    )


def test_memberships(tmp_path):
    replaced = build(tmp_path, change("hi", NEW))
    holds(replaced, ["<p><hi/></p>"], ['<p><hi n="1"/></p>'])
    classes = '<classes mode="change"><memberOf key="att.sorted" mode="delete"/></classes>'
    holds(build(tmp_path, change("hi", classes)), ['<p><hi n="1"/></p>'], ['<p><hi kind="a"/></p>'])


@pytest.mark.parametrize(
    ("values", "allowed"),
    [
        ('<valList mode="change"><valItem ident="a" mode="delete"/><valItem ident="c"/></valList>', "bc"),
        ('<valList mode="replace" type="closed"><valItem ident="c"/></valList>', "c"),
        ('<valList mode="delete"/>', "abcd"),
        (
            '<valList mode="change"><valItem ident="a" mode="change">'
            "<altIdent>d</altIdent></valItem></valList>",
            "bd",
        ),
        ('<valList type="closed"><valItem ident="c"/></valList>', "ab"),
    ],
)
def test_value_lists(tmp_path, values, allowed):
    result = build(tmp_path, attributes("hi", f'<attDef ident="level" mode="change">{values}</attDef>'))
    uses = {value: f'<p><hi level="{value}"/></p>' for value in "abcd"}
    holds(result, [uses[v] for v in allowed], [uses[v] for v in "abcd" if v not in allowed])
    assert warned(result) == ([] if "mode" in values else [("ignored-value-list", 3)])


def test_renaming_follows_the_target_language(tmp_path):
    specs = change("hi", '<altIdent xml:lang="de">her</altIdent><altIdent xml:lang="fr">mis</altIdent>')
    result = build(tmp_path, specs, head='start="doc" source="source.xml" targetLang="fr"')
    holds(result, ["<p><mis/></p>"], ["<p><her/></p>", "<p><hi/></p>"])


@pytest.mark.parametrize(
    ("specs", "rule", "words"),
    [
        ('<moduleRef key="extra" include="whom"/>', "unknown-name", "Did you mean <who>?"),
        ('<moduleRef key="extra" include="hi"/>', "wrong-module", "module base"),
        ('<moduleRef ident="extra"/>', "missing-odd-attribute", 'key="extra"'),
        ('<elementspec ident="p"/>', "unknown-odd-element", "<elementSpec>"),
        ('<elementSpec ident="who" mode="change"/>', "change-of-absent", "module extra"),
        ('<elementSpec ident="heads" mode="delete"/>', "delete-of-absent", "Check its spelling"),
        (content("head", '<dataRef key="p"/>'), "unknown-reference", "<p> is an element"),
        (content("head", '<dataRef key="date"/>'), "unknown-reference", 'name="date"'),
        ('<elementSpec ident="lb"/>', "add-of-existing", "<lb>"),
        (content("p", '<macroRef key="macro.runing"/>'), "unknown-reference", '"macro.running"'),
        (change("p", '<constraintSpec ident="c" mode="delete"/>'), "delete-of-absent", '"c"'),
    ],
)
def test_untidy_odds_compile_with_a_warning(tmp_path, specs, rule, words):
    result = build(tmp_path, specs)
    assert warned(result) == [(rule, 3)]
    assert words in result.warnings[0].message


def test_the_model_tells_which_lines_touched_what(tmp_path):
    specs = (
        attributes("hi", '\n<attDef ident="kind" mode="change" usage="req"/>')
        + "\n"
        + content("hi", "<empty/>")
    )
    result = build(tmp_path, specs)

    def lines(*about):
        return [touch.place.position().line for touch in result.schema.touches_of("hi", *about)]

    assert (lines("spec"), lines("attribute", "kind"), lines("content")) == ([3, 5], [4], [5])
    assert [spec.mode for spec in result.odd.specs] == ["change", "change"]
    in_force = {key.local: (a.origin, a.owner) for key, a in result.schema.attributes["hi"].by_key.items()}
    assert in_force["kind"] == ("att.sorted", "hi")
    assert in_force["rend"] == ("att.styled", "att.styled")
    assert result.define_origins()["hi"][1].line == 5
