import pytest

from grammars import check
from teilint.findings.wording import worded_for_baseline_1
from teilint.namespaces import XINCLUDE

X = 'namespace x = "urn:x"\n'
BOX = X + "element x:box { element x:item { empty }* }"
TWINS = X + "element r { (element a { empty } | element x:a { attribute n { text }? })* }"
TWO_WAYS = 'element r { (attribute t { "a" }, attribute n { text }?) | attribute t { "b" } }'
OPEN = "element r { element * - a { attribute * - xml:id { text }* }*, element a { attribute n { text } }? }"


def numbers(items):
    return f"element r {{ attribute n {{ list {{ {items} }} }} }}".replace("N", "xsd:integer")


@pytest.mark.parametrize(
    ("schema", "document", "message"),
    [
        (
            BOX,
            '<box xmlns="urn:x"><item xmlns="urn:y"/></box>',
            '<item> in the namespace urn:y is not allowed in <box>. Did you mean <item xmlns="urn:x">?',
        ),
        (
            BOX,
            '<x:box xmlns:x="urn:x"><x:item xmlns:x="urn:y"/></x:box>',
            'in the namespace urn:y is not allowed in <x:box>. Did you mean <x:item xmlns:x="urn:x">?',
        ),
        (
            BOX,
            '<box xmlns="urn:x"><y:items xmlns:y="urn:y"/></box>',
            "no such element. Expected here: <item>.",
        ),
        (BOX, '<item xmlns="urn:y"/>', "cannot start with <item>. This <item> is in the namespace urn:y."),
        (BOX, '<box xmlns="urn:y"/>', "urn:y, so the schema does not recognise it as the root. Write"),
        (TWINS, "<r><b/></r>", 'Expected here: <a xmlns=""> or <a xmlns="urn:x">.'),
        (TWINS, '<r><a xmlns="urn:x" z=""/></r>', "use @n. This <a> is in the namespace urn:x."),
        (
            X + "element r { element x:a { empty }, element a { empty } }",
            "<r><a/></r>",
            '<a xmlns="urn:x"> must come before it. This <a> is in no namespace.',
        ),
        (
            X + "element r { attribute x:n { text }? }",
            '<r xmlns:x="urn:y" x:n=""/>',
            "@x:n in the namespace urn:y is not allowed on <r>. Did you mean @n (with a prefix for the",
        ),
        (
            "element r { empty }",
            '<r xmlns:i="http://www.w3.org/2003/XInclude"><i:include/></r>',
            "2003/XInclude is not allowed in <r>. Nothing was included, "
            f"because the namespace of XInclude is {XINCLUDE}.",
        ),
        (OPEN, '<r><b xml:id="b"/></r>', "Remove it, or use any attribute other than @xml:id."),
        (OPEN, '<r><a n=""/><b/></r>', "<b> is not allowed at this point in <r>."),
        (
            "element r { element a { empty }, element a { attribute n { text } } }",
            '<r><a n=""/><a n=""/></r>',
            "The schema allows it on <a> only in other places",
        ),
        ("element r { attribute type { text } }", '<r type="" z=""/>', "on <r>. Remove it."),
        ("element r { attribute type { text } }", '<r type="" Type=""/>', "has @type already."),
        ("element r { attribute type { text }? }", "<r><typ/></r>", "no such element. <r> must be empty."),
        ("element r { attribute type { text }? }", "<r><type/></r>", "has an attribute of that name"),
        (TWO_WAYS, '<r t="b" n=""/>', 'together with t="b".'),
        (
            "element r { attribute k { text }, (attribute a { text } | attribute b { text }) }",
            '<r k="" a="" b=""/>',
            "together with @a. Remove",
        ),
        ("element r { element a { empty }, text }", "<r>x<a/></r>", '"x" is not allowed at this point'),
        ("element r { xsd:integer }", "<r>1<b/>2</r>", "<b> is not allowed in <r>."),
        (
            "element r { xsd:integer | element a { empty } }",
            "<r>x</r>",
            "Instead of a value it may contain <a>.",
        ),
        ("element r { element a { notAllowed }? }", "<r><a/></r>", "No content makes <a> valid"),
        ('element r { attribute n { string "a" } }', '<r n=" a"/>', "White space counts"),
        ('element r { attribute n { "a" } }', '<r n="&#160;"/>', "cannot be only white space"),
        ('element r { attribute n { "a"? } }', '<r n="b"/>', '"a", or else be empty.'),
        (numbers("(N, N)+"), '<r n="1 2 3"/>', "It cannot have 3 values."),
        (numbers("N, N, N+"), '<r n="1"/>', "at least 3 values, separated by spaces"),
        (numbers("N, N?"), f'<r n="{"1 " * 20}"/>', "It needs 1 or 2 values"),
        (numbers('N, "cm"'), '<r n="cm 1"/>', "not in an order"),
        (
            "element r { element a { attribute to { xsd:IDREF }, attribute xml:id { text } } }",
            '<r><a to="b" xml:id="b"/></r>',
            "does not make it an identifier",
        ),
        (
            "element r { element a { attribute xml:id { xsd:ID } }* }",
            f'<r><a xml:id="x"/><include xmlns="{XINCLUDE}" xpointer="x"/></r>',
            "brings in more than once",
        ),
    ],
)
def test_what_is_said_is_true(schema, document, message):
    (finding,) = check(schema, document)
    assert message in finding.message


@pytest.mark.parametrize(
    ("attributes", "rule"),
    [
        ("empty", "attribute-not-allowed"),
        ("(attribute n { text } | attribute m { text })?", "attribute-not-allowed"),
        ('attribute n { "A" }', "invalid-value"),
        ("attribute n { xsd:IDREF }", "unknown-id"),
        ("attribute n { xsd:ID }, attribute m { xsd:ID }", "duplicate-id"),
    ],
)
def test_a_default_of_a_dtd_is_said_to_be_one(attributes, rule):
    schema, other = f"element r {{ {attributes} }}", 'm="a"' * ("attribute m" in attributes)
    (supplied,) = check(schema, f'<!DOCTYPE r [<!ATTLIST r n CDATA "a">]><r {other}/>')
    (written,) = check(schema, f'<!DOCTYPE r [<!ATTLIST r n CDATA "a">]><r {other} n="a"/>')
    assert (supplied.rule, written.rule, supplied.fixes) == (rule, rule, ())
    assert "the DTD supplies it" in supplied.message
    assert "DTD" not in written.message


def test_one_mistake_has_the_same_arguments_wherever_it_is():
    schema = "element r { element s { element h { empty }?, (element a { empty } | element b { empty })* }* }"
    found = check(schema, "<r><s><x/></s><s><a/><x/></s><s><a/><h/></s><s><b/><h/></s></r>")
    assert [each.wording.identity() for each in found] == [
        {"element": name, "parent": "s"} for name in "xxhh"
    ]


@pytest.mark.parametrize(
    ("schema", "document", "released"),
    [
        (BOX, '<box xmlns="urn:x"><item xmlns=""/></box>', "<item> is not allowed in <box>."),
        (BOX, "<box/>", "<box> is in no namespace, so no element is recognised."),
        (OPEN, '<r><a n=""/><a n=""/></r>', "<a> is not allowed after <a> in <r>."),
        (OPEN, '<r><a n=""/><b/></r>', "<b> is not allowed in <r>."),
        ("element r { attribute n { text }? }", "<r><n/></r>", "<n> is not allowed at this point in <r>."),
        ("element r { empty }", "<r>&#160;</r>", 'The text "" is not allowed directly in <r>.'),
        ('element r { attribute n { "a" } }', "<r n='5\"'/>", '@n on <r> cannot be "5"". It must be "a".'),
        (TWO_WAYS, '<r t="b" n=""/>', "@n cannot be used on <r> together with @t."),
        (
            "start = element r { a, a, (a | element b { empty }), element c { empty } } "
            "a = element a { empty }",
            "<r><c/></r>",
            "<c> is not allowed yet in <r>: <a> (2 times) and one of <a> or <b> must come before it.",
        ),
        (
            "element r { attribute a { text }, (attribute b { text } | attribute c { text }) }",
            "<r/>",
            "<r> needs the attributes @a and @b or @c.",
        ),
        (
            "element r { element a { attribute id { xsd:ID } }* }",
            '<r><a id="x"/>\n<a id="x"/></r>',
            'The id "x" is already used by <a> on line 1.',
        ),
    ],
)
def test_released_baselines_know_the_first_sentence(schema, document, released):
    (finding,) = check(schema, document)
    assert worded_for_baseline_1(finding.wording).startswith(released)
