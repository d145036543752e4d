"""What stays the same of a finding while the text around it is edited."""

import re

from teilint.findings import FileReport, Finding, Severity

_PLACE = re.compile(r'("[^"]*")|\b(line|column) \d+')
_FIRST_SENTENCE = re.compile(r'(?>"[^"]*"|.)*?\.(?= |\Z)', re.DOTALL)


def gist(finding: Finding) -> str:
    """The message without line numbers, and without advice, which depends on the rest of the file."""
    message = finding.message
    if finding.source == "schematron":  # The words are the project's, and all of them may count.
        return message
    if finding.source != "xml" and (sentence := _FIRST_SENTENCE.match(message)):
        message = sentence[0]
    return _PLACE.sub(lambda match: match[1] or f"{match[2]} N", message)


def is_unreadable(file: FileReport) -> bool:
    """Whether the file is not well-formed, so that nothing else in it was checked."""
    return any(finding.source == "xml" and finding.severity is Severity.ERROR for finding in file.findings)
