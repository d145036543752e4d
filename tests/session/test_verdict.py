"""How findings, settings and what could not be checked make a file's report."""

import pytest

from teilint.findings import Diagnostic, Excerpt, SchemaUse, Severity, Span, TeilintError, verbatim
from teilint.findings.tallies import Tally
from teilint.limits import DEFAULT_LIMITS
from teilint.project.config import Config
from teilint.session.filters import RuleFilter
from teilint.session.options import Options
from teilint.session.verdict import Verdict

ERROR, WARNING, INFO = Severity
HERE = "/edition/a.xml"


def finding(rule="r", severity=ERROR, line=1, column=1, *, source="grammar", file=HERE):
    return Diagnostic(source, rule, severity, verbatim(f"About {rule}."), Span(file, line, column))


def verdict_of(*findings, severity=None, most=100, **options):
    limits = DEFAULT_LIMITS._replace(max_findings=most)
    config = Config("/edition/teilint.toml", severity=severity or {}, limits=limits)
    verdict = Verdict("a.xml", HERE, config, RuleFilter(Options(**options)))
    verdict.findings += findings
    return verdict


def report_of(verdict, dependencies=(), excerpts=False):
    return verdict.report(dependencies, excerpts=excerpts)


@pytest.mark.parametrize(
    ("severity", "setting", "valid"),
    [
        (ERROR, None, False),
        (WARNING, None, True),
        (ERROR, "warning", True),
        (INFO, "error", False),
        (ERROR, "off", True),
    ],
)
@pytest.mark.parametrize("is_listed", [True, False])
def test_only_what_is_graded_an_error_is_invalid(severity, setting, valid, is_listed):
    verdict = verdict_of(severity=setting and {"r": setting})
    if is_listed:
        verdict.findings.append(finding(severity=severity))
    else:
        verdict.unlisted.append(Tally(finding(severity=severity), 1))
    report = report_of(verdict)
    assert (report.valid, report.total(ERROR)) == (valid, int(not valid))
    verdict.fail(TeilintError("No schema."), "No schema.")
    assert (verdict.valid, report_of(verdict).not_checked) == (None if valid else False, ("No schema.",))


def test_nothing_passes_what_is_not_xml():
    report = report_of(verdict_of(finding(source="xml"), severity={"r": "off"}, ignore=("r",)))
    assert (report.valid, len(report.findings)) == (False, 1)
    assert report.notes == ("The rule r cannot be left out: where it fails, nothing else is checked.",)


def test_what_is_switched_off_is_noted_and_counted():
    verdict = verdict_of(
        finding("a"), finding("b"), finding("b", line=2), severity={"a": "off"}, ignore=("b",)
    )
    verdict.unlisted.append(Tally(finding("b"), 5))
    verdict.details["own"] = 1
    report = report_of(verdict)
    assert (report.valid, report.findings, report.details) == (True, (), {"own": 1, "filtered": {"b": 7}})
    assert report.notes == (
        "The rule a is switched off in /edition/teilint.toml.",
        "The rule b is switched off by --ignore.",
    )


@pytest.mark.parametrize(("setting", "valid", "shown"), [({}, None, [WARNING]), ({"r": "off"}, True, [])])
def test_a_rule_that_could_not_run_leaves_no_verdict_whatever_is_filtered(setting, valid, shown):
    verdict = verdict_of(severity=setting, ignore=("r",))
    verdict.unevaluated([finding(source="schematron")])
    report = report_of(verdict)
    assert (report.valid, [each.severity for each in report.findings]) == (valid, shown)


def test_only_errors_that_a_cause_may_explain_are_doubted():
    verdict = verdict_of(finding("a"), finding("b"), finding("a", INFO, 2))
    assert not verdict.doubt(["Unread."], lambda each: False)
    assert not verdict.not_checked
    verdict.unlisted.append(Tally(finding("a"), 3))
    assert verdict.doubt(["Unread."], lambda each: each.rule == "a")
    report = report_of(verdict)
    assert {(each.rule, each.severity) for each in report.findings} == {
        ("a", WARNING),
        ("b", ERROR),
        ("a", INFO),
    }
    assert (report.valid, report.omitted, report.not_checked) == (False, {"warning": 3}, ("Unread.",))


def test_the_limit_keeps_the_gravest_and_counts_the_rest():
    findings = finding("i", INFO), finding("w", WARNING, 2), finding("e", line=3), finding("w", WARNING, 4)
    report = report_of(verdict_of(*findings, most=2))
    assert ([each.line for each in report.findings], report.omitted) == ([2, 3], {"warning": 1, "info": 1})
    assert [(each.sample.rule, each.sample.file) for each in report.unlisted] == [
        ("w", "a.xml"),
        ("i", "a.xml"),
    ]


def test_findings_come_once_and_in_order_with_the_documents_own_first():
    twice = finding(line=2, column=5)
    part = finding(file="/edition/0.xml")
    verdict = verdict_of(part, twice, twice._replace(assertion="1", blame=verbatim("x")), finding(line=2))
    verdict.real_names = {"/edition/0.xml": "/real.xml"}
    places = [(each.file, each.line, each.column) for each in report_of(verdict).findings]
    assert places == [("a.xml", 2, 1), ("a.xml", 2, 5), ("/real.xml", 1, 1)]


def test_schemas_come_once_and_dependencies_are_the_other_files():
    verdict = verdict_of()
    verdict.schemas += [use := SchemaUse("odd", "/a.odd", "1", None, "given")] * 2
    report = report_of(verdict, [HERE, "/a.odd", "environment:date"])
    assert (report.path, report.schemas) == ("a.xml", (use,))
    assert report.dependencies == ("/a.odd", "/edition/teilint.toml")


@pytest.mark.parametrize(
    ("line", "column", "excerpt"),
    [
        ("  <p><q/> ", 6, Excerpt("<p><q/>", 3)),
        ("ab", 9, Excerpt("ab", 2)),
        ("", 1, None),
        ("a" * 100, 90, Excerpt("a" * 100, 89)),
        ("b" + "a" * 100, 1, Excerpt("b" + "a" * 99 + "…", 0)),
        ("a" * 200 + "b" + "a" * 200, 201, Excerpt("…" + "a" * 33 + "b" + "a" * 66 + "…", 34)),
        (" " * 200 + "b", 201, Excerpt("b", 0)),
    ],
)
def test_an_excerpt_is_a_window_on_the_line(line, column, excerpt):
    verdict = verdict_of(finding(line=7, column=column))
    verdict.source_line = lambda *place: {(HERE, 7): line}[place]
    assert (report_of(verdict, excerpts=True).excerpts, report_of(verdict).excerpts) == ((excerpt,), ())
