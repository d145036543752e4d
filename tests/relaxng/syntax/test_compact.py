"""A random schema, written in both syntaxes, must be read as one and the same grammar."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from grammars import grammar
from teilint.escaping import escaped_text
from teilint.findings import TeilintError
from teilint.namespaces import RELAXNG, XSD_DATATYPES

# Each strategy gives a pair: the compact form, and the XML form.
texts = st.text(" \t\nab#\"'\\x{}<&é𝔸", max_size=6)
gaps = st.sampled_from([" ", "\n", "\r\n", " # a note, with \"'{\n", " ## documentation\n"])
locals_ = st.sampled_from(["a", "é-1.b", "text", "element", "div"])


@st.composite
def literals(draw, text):
    """In pieces joined by ~. A quotation mark cannot be escaped, so it goes inside the other kind."""
    pieces = []
    for character in text or [""]:
        quote = {'"': "'", "'": '"'}.get(character) or draw(st.sampled_from(['"', "'", '"""', "'''"]))
        must_escape = character == "\n" and len(quote) == 1
        is_escaped = character and (must_escape or draw(st.booleans()))
        pieces.append(quote + (f"\\x{{{ord(character):X}}}" if is_escaped else character) + quote)
    return " ~ ".join(pieces)


@st.composite
def values(draw):
    text = draw(texts)
    literal, content = draw(literals(text)), escaped_text(text)
    length = '<param name="maxLength">3</param>'
    return draw(
        st.sampled_from(
            [
                (literal, f"<value>{content}</value>"),
                (f"string {literal}", f'<value type="string">{content}</value>'),
                ('xsd:token { maxLength = "3" }', f'<data type="token">{length}</data>'),
                (
                    f"xsd:NCName - {literal}",
                    f'<data type="NCName"><except><value>{content}</value></except></data>',
                ),
                (f"list {{ {literal}+ }}", f"<list><oneOrMore><value>{content}</value></oneOrMore></list>"),
            ]
        )
    )


names = st.one_of(
    locals_.map(lambda name: (name, f"<name>{name}</name>")),
    locals_.map(lambda name: (f"\\{name}", f"<name>{name}</name>")),
    locals_.map(lambda name: (f"x:{name}", f'<name ns="urn:x">{name}</name>')),
    st.just(("(a | x:*)", '<choice><name>a</name><nsName ns="urn:x"/></choice>')),
    st.just(("* - x:*", '<anyName><except><nsName ns="urn:x"/></except></anyName>')),
)


@st.composite
def elements(draw, contents):
    (name, name_xml), (content, content_xml), gap = draw(names), draw(contents), draw(gaps)
    if draw(st.booleans()):
        local, (value, value_xml) = draw(locals_), draw(values())
        content = f"attribute {local} {{ {value} }},{gap}({content})"
        content_xml = f'<attribute name="{local}">{value_xml}</attribute>{content_xml}'
    note = draw(st.sampled_from(["", '[ x:note = "a" x:b [ "c" ] ] ']))
    return f"{note}element {name}{gap}{{{content}{gap}}}", f"<element>{name_xml}{content_xml}</element>"


@st.composite
def compounds(draw, parts):
    operands, gap = draw(st.lists(parts, min_size=1, max_size=3)), draw(gaps)
    sign, kind = draw(st.sampled_from([(",", "group"), ("|", "choice"), ("&", "interleave")]))
    compact = f"({f'{gap}{sign} '.join(each for each, _ in operands)})"
    xml = f"<{kind}>{''.join(each for _, each in operands)}</{kind}>"
    sign, kind = draw(
        st.sampled_from([("", "group"), ("?", "optional"), ("*", "zeroOrMore"), ("+", "oneOrMore")])
    )
    return compact + sign, f"<{kind}>{xml}</{kind}>"


constants = st.sampled_from([("text", "<text/>"), ("empty", "<empty/>"), ("\\start", '<ref name="start"/>')])
patterns = st.recursive(
    constants | elements(values()), lambda inner: compounds(inner) | elements(inner), max_leaves=6
)


def outcome(schema):
    try:
        return grammar(schema).table
    except TeilintError as error:
        (finding,) = error.findings
        assert finding.message.startswith("In <"), "only a restriction of section 7 may refuse it"
        return finding.message


@settings(max_examples=120)
@given(elements(patterns))
def test_both_syntaxes_give_one_grammar(pair):
    compact, xml = pair
    assert outcome(
        f'default namespace = "urn:d"\nnamespace x = "urn:x"\nstart = \\start\n\\start = {compact}'
    ) == outcome(
        f'<grammar xmlns="{RELAXNG}" ns="urn:d" datatypeLibrary="{XSD_DATATYPES}">'
        f'<start><ref name="start"/></start><define name="start">{xml}</define></grammar>'
    )


@pytest.mark.parametrize(
    ("schema", "line", "words"),
    [
        ("# A note\n\nelement a { text, xsd:date }", 3, "must be the whole content"),
        ("element a {\n'\\x{110000}' }", 2, "U+110000"),
        ("element a {\n'\x07' }", 2, "U+0007"),
        ("element a {\ntext", 2, 'Expected "}", but found the end of the file.'),
        ('element a {\ntext >> b [ c = "" xmlns:d = "" ] }', 2, 'prefix "xmlns"'),
        (
            'namespace b = "urn:b" namespace c = "urn:b" element a {\ntext >> d [ b:e = "" c:e = "" ] }',
            2,
            "XML",
        ),
        ("\nelement a { " + "(" * 20_000, 2, "nested too deeply"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_fault_has_its_line_and_no_column_of_the_translation(schema, line, words):
    with pytest.raises(TeilintError) as refusal:
        grammar(schema)
    (finding,) = refusal.value.findings
    assert (finding.file, finding.line, finding.column) == ("schema", line, 1)
    assert words in finding.message
