import subprocess
import sys

import pytest

from schematron.helpers import check, checker, document, messages, pattern, report, schema, show
from support import write
from teilint.findings import Severity, TeilintError
from teilint.findings.tallies import count_by_severity
from teilint.limits import Limits
from teilint.resources import Resolver
from teilint.schematron.run.saxon import SaxonEngine

MIXED = '<?first?>\n<a xmlns:x="urn:x">one\n <b\n  n="1" x:m="2"/>two\n <!--c-->\n <?pi?></a>'


@pytest.mark.parametrize(
    ("context", "places"),
    [
        ("/", [(2, 1, "/")]),
        ("b", [(3, 2, "/a/b")]),
        ("@n", [(4, 3, "/a/b/@n")]),
        ("@*:m", [(4, 9, "/a/b/@x:m")]),
        ("text()[normalize-space()]", [(2, 20, "/a/text()"), (4, 18, "/a/text()")]),
    ],
)
def test_findings_point_at_the_context_node(context, places):
    found = check(pattern(context, report()), MIXED).findings
    assert [(finding.line, finding.column, finding.xpath) for finding in found] == places


def test_comments_and_instructions_are_contexts():
    found = check(pattern("comment() | processing-instruction()", report()), MIXED).findings
    assert [(finding.line, finding.column) for finding in found] == [(1, 1), (5, 2), (6, 2)]


def test_an_included_node_has_its_own_file_and_base(tmp_path):
    part = write(tmp_path / "sub/part.xml", "\n<b/>")
    text = '<a><include xmlns="http://www.w3.org/2001/XInclude" href="sub/part.xml"/></a>'
    main = tmp_path / "my é.xml"
    rules = show("base-uri(), base-uri(..), document-uri(/), count(@*)", "b")
    [found] = checker(rules).check(document(text, main)).findings
    assert (found.file, found.line) == (str(part), 2)
    assert found.message == f"{part.as_uri()} {main.as_uri()} {main.as_uri()} 0"


def test_only_the_first_matching_rule_of_each_pattern_fires():
    rules = f"""<pattern><rule context="b[@n] | b[@m]">{report(message="1")}</rule>
        <rule context="*">{report(message="2")}</rule></pattern>{pattern("b", report(message="3"))}"""
    assert messages(check(rules, '<a><b n="" m=""/><b/></a>')) == ["2", "1", "3", "2", "3"]


def test_roles():
    roles = ["WARN", "warning", "nonFatal", "info", "Information", "fatal", "other"]
    body = "".join(f'<report test="1" role="{role}"/>' for role in roles) + report()
    found = check(f'<pattern><rule context="a" role="info">{body}</rule></pattern>').findings
    assert "".join(finding.severity[0] for finding in found) == "wwwiieei"


def test_messages():
    rules = """<pattern xmlns:sqf="http://www.schematron-quickfix.com/validator/process"><rule context="b">
        <let name="n" value="@n"/><xsl:variable name="twice" select="$n * 2"/>
        <assert test="0" diagnostics="d" sqf:fix="x">  <name/> in\t<emph><name path=".."/></emph>,
            <name path="name(..)"/>: <value-of select="//*[@n = current()/@n]/name(), 'é😀'"/>.</assert>
        <assert test="@missing"/>
        <report test="1"><xsl:if test="$n">yes</xsl:if></report>
        <sqf:fix id="x"><sqf:delete/></sqf:fix></rule></pattern>
        <diagnostics><diagnostic id="d">Use <value-of select="$twice"/>.</diagnostic></diagnostics>"""
    assert messages(check(rules, '<a><b n="2"/></a>')) == [
        "b in a, a: b é😀. Use 4.",
        'A rule without a message requires "@missing" here.',
        "yes",
    ]


def test_subject_moves_the_finding():
    rules = pattern("a", '<report test="1" subject="b/@n"/><report test="1" subject="none"/>')
    assert [finding.xpath for finding in check(rules, '<a><b n=""/></a>').findings] == ["/a", "/a/b/@n"]


LOOP = '<xsl:function name="f:f"><xsl:param name="n"/><xsl:sequence select="1 + f:f($n + 1)"/></xsl:function>'


@pytest.mark.parametrize(
    ("before", "broken"),
    [
        ("", pattern("a", report("1 +"))),
        ("", pattern("a", report("1) or (2"))),
        ("", pattern("a[1 +]", report())),
        ("", pattern("a", report("f:undefined()"))),
        ("", pattern("a", '<let name="v" value="$none"/>' + report("$v"))),
        ("", pattern("a", report("xs:integer(@n) = 1"))),
        ("", pattern("a", '<let name="v" value="xs:integer(@n)"/>' + report("$v = 1"))),
        ("", pattern("a[xs:integer(@n) = 1]", report())),
        ("", pattern("a[@n > 1]/@n", report())),
        ("", pattern("(a | b)[xs:date(current()/@n)]", report())),
        ("", pattern("descendant::a[xs:integer(@n) = 1]", report())),
        ('<let name="g" value="xs:integer(/a/@n)"/>', pattern("a", report("$g = 1"))),
        ('<let name="g" value="xs:integer(/a/@n)"/>', pattern("a[$g = 1]", report())),
        ('<let name="g" value="1 +"/>', pattern("a", report("$g"))),
        ('<let name="g" value="$g"/>', pattern("a", report("$g"))),
    ],
)
def test_a_broken_rule_is_reported_and_the_others_run(before, broken):
    rules = f"{before}{pattern('a', report(message='1'))}\n{broken}\n{pattern('a', report(message='2'))}"
    outcome = check(rules, '<a n="x"/>')
    assert [finding.message for finding in outcome.findings] == ["1", "2"]
    [fault] = outcome.unevaluated
    assert (fault.file, fault.line) == ("rules.sch", 3)
    assert "teilint" not in fault.message
    assert "file:" not in fault.message


def test_a_broken_assertion_spares_its_neighbours_and_its_rule_still_comes_first():
    rules = f"""<pattern><rule context="a">{report("$no")}{report("error()")}{report()}</rule>
        <rule context="*">{report(message="second")}</rule></pattern>"""
    outcome = check(rules)
    assert ([finding.message for finding in outcome.findings], len(outcome.unevaluated)) == (["hit"], 1)


def test_endless_recursion_is_reported():
    [fault] = check(LOOP + pattern("a", report("f:f(1) = 0"))).unevaluated
    assert "recursion" in fault.message


def test_a_message_that_fails_keeps_its_finding():
    outcome = check(pattern("a", report(message='Bad <value-of select="xs:date(@n)"/>')), '<a n="x"/>')
    assert ([finding.message for finding in outcome.findings], len(outcome.unevaluated)) == (["Bad …"], 1)


@pytest.mark.parametrize(
    "rules",
    [
        f'<pattern><rule context="b[. = \'x\']"/><rule context="b[. > 0]">{report()}</rule></pattern>',
        pattern("c/b[. > 0]", report()),
        pattern("*[@numbers]/b[. > 0]", report()),
        pattern("b[. castable as xs:integer][. > 0]", report()),
    ],
)
def test_a_guarded_context_is_no_failure(rules):
    assert messages(check(rules, '<a><b>x</b><c numbers=""><b>1</b><b>0</b></c></a>')) == ["hit"]


def test_problems_cover_rules_that_no_document_has_needed():
    rules = checker(f'{pattern("absent", report("1 +"))}\n<let name="unused" value="2 +"/>{show("1")}')
    assert messages(rules.check(document("<a/>"))) == ["1"]
    assert [finding.line for finding in rules.problems()] == [2, 3]
    assert messages(rules.check(document("<a/>"))) == ["1"]


def test_errors_are_kept_first_past_the_limit():
    rules = pattern("b", '<report test="1" role="warn"/>') + pattern("c", report())
    outcome = check(rules, "<a><b/><b/><b/><c/></a>", resolver=Resolver(limits=Limits(max_findings=2)))
    assert [finding.xpath for finding in outcome.findings] == ["/a/b[1]", "/a/c"]
    assert count_by_severity(outcome.unlisted) == {Severity.WARNING: 2}


def test_many_documents_need_few_compilations(monkeypatch):
    plans, compile_plan = [], SaxonEngine.compile
    monkeypatch.setattr(
        SaxonEngine, "compile", lambda self, plan: plans.append(plan) or compile_plan(self, plan)
    )
    rules = checker("".join(pattern(f"e{n}", report(message=n)) for n in range(30)))
    for n in range(30):
        assert messages(rules.check(document(f"<e{n}/>"))) == [str(n)]
    assert [len(plan.rules) for plan in plans] == [1, 2, 3, 30]


def test_saxon_is_not_started_when_no_rule_can_fire():
    script = """import sys
from teilint import documents, resources, schematron
resolver = resources.Resolver()
rules, text = (documents.parse(resources.Resource("x", data.encode()), resolver) for data in sys.argv[1:])
checker = schematron.Checker(schematron.read_rules(rules, resolver), resolver)
print(checker.check(text), "saxonche" in sys.modules)"""
    command = [sys.executable, "-c", script, schema(pattern("*[@when]", report())), "<a/>"]
    assert subprocess.check_output(command, text=True).endswith("unlisted=()) False\n")


@pytest.mark.parametrize(
    "text",
    [
        "<a>" * 900 + "<b/>" + "</a>" * 900,
        "<a>" + "&amp;" * 120_000 + "<b/></a>",
        "<b " + " ".join(f'a{n}=""' for n in range(300)) + "/>",
        "<\ua751>\x85<b/></\ua751>",
        '<a xml:id="1 1"><b xml:id="1 1"/></a>',
    ],
    ids=["deep", "references", "attributes", "fifth edition name", "bad ids"],
)
def test_saxon_takes_what_our_parser_takes(text):
    assert messages(check(pattern("b", report()), text)) == ["hit"]


def test_many_rules_match_one_node():
    assert len(messages(check(pattern("a", report()) * 600))) == 600


def test_ids_declared_in_a_dtd():
    text = '<!DOCTYPE a [<!ELEMENT b ANY><!ATTLIST b name ID #IMPLIED>]><a><b name="x">found</b></a>'
    assert messages(check(show("id('x')"), text)) == ["found"]


def test_a_missing_second_engine_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyschematron.direct_mode.schematron.parsers.xml.parser", None)
    with pytest.raises(TeilintError, match=r"teilint\[pyschematron\]"):
        checker("", engine="pyschematron")


@pytest.mark.parametrize(
    ("context", "places"),
    [
        ("c", ["1/3", "3/3", "1/1"]),
        ("text()", ["2/3"]),
        ("@*", ["1/2", "2/2", "1/1"]),
        ("a", ["2/2"]),
        ("/", ["1/1"]),
    ],
)
def test_position_counts_among_the_children_or_the_attributes_of_one_parent(context, places):
    text = '<!----><a><b m="" n=""><c/>text<c/></b><b n=""><c/></b></a>'
    rules = pattern(
        context,
        '<let name="at" value="fn:position()"/>'
        + report(message='<value-of select="$at"/>/<value-of select="last()"/>'),
    )
    assert messages(check(rules, text)) == places
