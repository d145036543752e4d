import pytest

from schematron.helpers import check, checker, document, messages, pattern, report, show
from teilint.findings import Severity
from teilint.findings.tallies import count_by_severity
from teilint.limits import Limits
from teilint.resources import Resolver


@pytest.mark.parametrize(
    ("on_rule", "on_report", "severity"),
    [
        ("", 'severity="warning"', "warning"),
        ("", 'severity="info" role="error"', "info"),
        ('role="warn"', 'severity="fatal"', "error"),
        ('severity="info"', 'role="title"', "info"),
        ("", 'severity="unheard of"', "error"),
        ("", 'severity="$level"', "info"),
        ("", 'role="$level"', "info"),
        ("", """severity="{if (@n) then 'warning' else 'error'}" """, "warning"),
    ],
)
def test_severity(on_rule, on_report, severity):
    body = f'<let name="level" value="@n"/><report test="1" {on_report}>is <value-of select="@n"/></report>'
    outcome = check(f'<pattern><rule context="a" {on_rule}>{body}</rule></pattern>', '<a n="info"/>')
    assert (messages(outcome), outcome.findings[0].severity) == (["is info"], severity)


def test_a_computed_severity_counts_past_the_limit():
    rules = pattern("b", '<report test="1" severity="{@n}"/>')
    resolver = Resolver(limits=Limits(max_findings=1))
    outcome = check(rules, '<a><b n="info"/><b n=""/></a>', resolver=resolver)
    assert ([each.xpath for each in outcome.findings], count_by_severity(outcome.unlisted)) == (
        ["/a/b[2]"],
        {Severity.INFO: 1},
    )


def test_every_rule_of_a_group_fires():
    rules = "".join(f'<rule context="{at}">{report("$v", at)}</rule>' for at in ("a", "*"))
    group = (
        f'<phase id="p"><active pattern="g"/></phase><group id="g"><let name="v" value="1"/>{rules}</group>'
    )
    assert messages(check(group, phase="p")) == ["a", "*"]


def test_parameters_have_defaults_and_variables_types():
    rules = """<param name="most" value="1 + 1"/><pattern abstract="true" id="m"><param name="it" value="a"/>
        <param name="size"/><rule context="$it"><let name="n" value="@n" as="xs:integer"/>
        <report test="$n instance of xs:integer"><value-of select="$n + $size + $most"/></report>
        </rule></pattern><pattern is-a="m"><param name="size" value="10"/></pattern>"""
    assert messages(check(rules, '<a n="100"/>')) == ["112"]
    assert len(check(rules, '<a n="x"/>').unevaluated) == 1


@pytest.mark.parametrize(
    ("visit", "found"),
    [
        ("c", [("1 of 2: x", "/a/b/c[1]"), ("2 of 2: y", "/a/b/c[2]")]),
        ("tokenize(@n)", [("1 of 2: p", "/a/b"), ("2 of 2: q", "/a/b")]),
        ("analyze-string(@n, 'q')/*:match", [("1 of 1: q", "/a/b")]),
        ("none", []),
    ],
)
def test_visit_each(visit, found):
    words = '<value-of select="position()"/> of <value-of select="last()"/>: <value-of select="$it"/>'
    body = f'<let name="it" value="string(.)"/>{report(message=words)}'
    outcome = check(
        f'<pattern><rule context="b" visit-each="{visit}">{body}</rule></pattern>',
        '<a><b n="p q"><c>x</c><c>y</c></b></a>',
    )
    assert list(zip(messages(outcome), (each.xpath for each in outcome.findings), strict=True)) == found


@pytest.mark.parametrize("visit", ["xs:integer(@n)", "1 +", ""])
def test_a_failing_visit_each_leaves_no_verdict(visit):
    outcome = check(
        f'<pattern><rule context="a" visit-each="{visit}">{report(".")}</rule></pattern>', '<a n="x"/>'
    )
    assert (outcome.findings, len(outcome.unevaluated)) == ([], 1)


def phases(*settings):
    return "".join(
        f'<phase id="p{n}" {setting}><let name="v" value="{n}"/><active pattern="o{n}"/></phase>\n'
        f'<pattern id="o{n}"><rule context="b | @n">{report(message=n)}</rule></pattern>'
        for n, setting in enumerate(settings)
    )


def test_each_document_chooses_its_phase():
    written = phases('when="/b/@one"', "", 'when="/b/@*"')
    for rules in (checker(written, phase="#ANY"), checker(written, 'defaultPhase="#ANY"')):
        for text, fired in (('<b one=""/>', "0"), ('<b two=""/>', "2"), ("<b/>", "012")):
            assert messages(rules.check(document(text))) == list(fired)
    assert messages(check(written, '<b one=""/>')) == list("012")
    assert messages(check(written, '<b one=""/>', phase="p1")) == ["1"]


def test_a_phase_starts_from_some_nodes():
    text = '<a n=""><b/><c n=""><b/><c><b/></c></c></a>'
    found = check(phases('from="//c[$v = 0]"'), text, phase="p0").findings
    assert [each.xpath for each in found] == ["/a/c/@n", "/a/c/b", "/a/c/c/b"]


@pytest.mark.parametrize(
    ("setting", "phase"),
    [('when="xs:date(/b)"', "#ANY"), ('when="("', "#ANY"), ('from="1"', "p0"), ('from="y:b"', "p0")],
)
def test_a_phase_that_fails_is_reported_once(setting, phase):
    outcome = check(phases(setting) + show("1"), "<b/>", phase=phase)
    assert (outcome.findings, [each.line for each in outcome.unevaluated]) == ([], [2])
