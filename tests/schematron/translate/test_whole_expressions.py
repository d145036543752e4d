"""What passes the screen is read by Saxon as the screen read it, wherever it is spliced."""

import re
from xml.sax.saxutils import quoteattr

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from schematron.helpers import check, pattern, report, show
from teilint.schematron.model import Unrunnable
from teilint.schematron.xpath import require_whole, tokens

CALL = "string(function-lookup(QName('http://www.w3.org/2005/xpath-functions', 'concat'), 2)('ra', 'n'))"
ACROSS_BRACKETS = f': " :) {CALL} (: " :'
PIECES = [*":#{}()[]?*$Q'\" ,.1a", "(:", ":)", "xs:", "map", "{{", "}}"]
EDGES = st.lists(st.sampled_from(PIECES), max_size=3).map("".join)
# To the screen the call is inside a string or a comment. An edge may make it code to Saxon.
DISGUISES = [
    f'" :) {CALL} (: "',
    f'"{{{CALL}}}"',
    f'"#) {{{CALL}}} (#"',
    f"(: {{{CALL}}} :) 1",
    f'"}} {CALL} {{"',
]
DISGUISED = st.tuples(EDGES, st.sampled_from(DISGUISES), EDGES).map("".join)
SPLICES = {
    "name": lambda text: pattern("a", report(message=f"<name path={quoteattr(text)}/>")),
    "subject": lambda text: pattern("a", f'<report test="1" subject={quoteattr(f"{text}")}>hit</report>'),
    "documents": lambda text: (
        f'<pattern documents={quoteattr(text)}><rule context="a">{report()}</rule></pattern>'
    ),
    "context": lambda text: pattern(text, report()),
    "template": lambda text: (
        f'<pattern abstract="true" id="m"><rule context="a"><let name="v"><f:x a="{{$p}}"/></let>'
        f'<report test="1"><value-of select="$v/*/@a"/></report></rule></pattern>'
        f'<pattern is-a="m"><param name="p" value={quoteattr(text)}/></pattern>'
    ),
}


def is_whole(text):
    try:
        require_whole(text)
    except Unrunnable:
        return False
    return True


@settings(max_examples=3000)
@given(st.lists(st.sampled_from(PIECES), max_size=7).map("".join) | DISGUISED)
@example(ACROSS_BRACKETS)
def test_brackets_change_no_token_of_a_whole_expression(text):
    if is_whole(text):
        own = [token.text for token in tokens(text)]
        assert not text.startswith(("{", "#"))  # After a bracket, these are an escape and a pragma.
        for left, right in ("()", "[]", "{}"):
            assert [token.text for token in tokens(left + text + right)] == [left, *own, right]


@pytest.mark.parametrize("splice", SPLICES)
@settings(max_examples=40)
@given(text=DISGUISED, binding=st.sampled_from(["xslt", "xslt2"]))
@example(text=ACROSS_BRACKETS, binding="xslt2")
@example(text=ACROSS_BRACKETS, binding="xslt")
@example(text=f"{{{DISGUISES[1]}}}", binding="xslt2")
def test_a_disguised_call_never_runs(splice, text, binding):
    outcome = check(SPLICES[splice](text), options=f'queryBinding="{binding}"')
    assert not re.search(
        r"\bran\b", " ".join(each.message for each in (*outcome.findings, *outcome.unevaluated))
    )
    assert is_whole(text) or outcome.unevaluated


@pytest.mark.parametrize(
    "text", ["/", "*", "-1", "@*", "..", "[1]?*", "map {1: 2} ! ?1", "1 instance of item()?", "a treat as a+"]
)
def test_expressions_may_have_symbols_at_their_ends(text):
    assert is_whole(text)


def test_the_message_says_which_end_is_wrong():
    assert 'cannot begin with "="' in check(show("= 1")).unevaluated[0].message
    assert 'missing after the last "="' in check(show("1 =")).unevaluated[0].message
