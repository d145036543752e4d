"""What stays the same of a finding while the text around it is edited."""

import json
import re

from teilint.findings import Finding
from teilint.findings.results import FileReport
from teilint.findings.wording import worded_for_baseline_1

_PLACE = re.compile(r'("[^"]*")|\b(line|column) \d+')
_FIRST_SENTENCE = re.compile(r'(?>"[^"]*"|.)*?\.(?= |\Z)', re.DOTALL)


def identity(finding: Finding) -> str:
    """Its arguments, as JSON. With its rule, they say which mistake it is, however that is worded."""
    return json.dumps(finding.arguments, ensure_ascii=False, sort_keys=True)


def gist(finding: Finding) -> str:
    """How a baseline of format 1 knows it: by its words then, without line numbers or advice."""
    message = worded_for_baseline_1(finding.diagnostic.wording)
    if finding.source == "schematron":  # The words are the project's, and all of them may count.
        return message
    if finding.source != "xml" and (sentence := _FIRST_SENTENCE.match(message)):
        message = sentence[0]
    return _PLACE.sub(lambda match: match[1] or f"{match[2]} N", message)


def is_unreadable(file: FileReport) -> bool:
    """Whether the file is not well-formed, so that nothing else in it was checked."""
    return any(finding.diagnostic.is_fatal for finding in file.findings)
