"""JUnit XML, with a test case for each file."""

import re
from collections.abc import Sequence

from lxml import etree

from teilint.findings import Finding, Severity
from teilint.findings.results import FileReport, Report
from teilint.phrasing import counted
from teilint.reports.exit_policy import baselined_errors, fails, is_undecided, unchecked, unlisted
from teilint.reports.text.unevaluated import set_apart

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def render(report: Report, fail_on: Severity = Severity.ERROR) -> str:
    """The report as JUnit XML, in ASCII, so that no terminal's encoding can damage it."""
    root = etree.Element("testsuites", name="teilint")
    suite = etree.SubElement(root, "testsuite", name="teilint")
    rest, rules = set_apart(report)
    suite.extend(
        _case(file, own.findings, fail_on) for file, own in zip(report.files, rest.files, strict=True)
    )
    for element in (root, suite):
        element.set("tests", str(len(report.files)))
        element.set("failures", str(len(suite.findall("*/failure"))))
        element.set("errors", str(len(suite.findall("*/error"))))
    suite.set("skipped", str(len(suite.findall("*/skipped"))))
    if about_schemas := [*report.schema_findings, *(rule.finding for rule in rules)]:
        etree.SubElement(suite, "system-out").text = _text("\n".join(map(_line, about_schemas)))
    body = etree.tostring(root, encoding="ascii", xml_declaration=False, pretty_print=True).decode()
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{body}'


def _case(file: FileReport, listed: Sequence[Finding], fail_on: Severity) -> etree._Element:
    case = etree.Element("testcase", name=_text(file.path), classname="teilint")
    cause, rest = unchecked(file), unlisted(file)
    lines = [cause, *map(_line, listed), rest and rest[1], *file.notes]
    details = _text("\n".join(filter(None, lines)))
    if is_undecided(file):
        etree.SubElement(case, "error", type="not-checked", message=_text(cause or "")).text = details
    elif fails(file, fail_on):
        gravest = Severity.ERROR if file.total(Severity.ERROR) else Severity.WARNING
        message = counted(file.total(gravest), gravest)
        if first := next((finding for finding in file.findings if finding.severity is gravest), None):
            message += f". Line {first.line}: {first.message}"
        etree.SubElement(case, "failure", type=gravest.value, message=_text(message)).text = details
    elif known := baselined_errors(file):
        message = f"Invalid, with {counted(known, 'error')} that the baseline knows."
        etree.SubElement(case, "skipped", message=message).text = details
    elif details:
        etree.SubElement(case, "system-out").text = details
    return case


def _line(finding: Finding) -> str:
    place = f"{finding.file}:{finding.line}:{finding.column}"
    return f"{place}: {finding.severity}: {finding.message} [{finding.rule}]"


def _text(text: str) -> str:
    return _NOT_XML.sub("\ufffd", text)
