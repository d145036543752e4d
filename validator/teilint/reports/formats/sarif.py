"""SARIF 2.1.0, within what GitHub's code scanning takes. Sections are those of the OASIS standard."""

import gzip
import json
import os
import re
from collections import Counter
from hashlib import sha256
from pathlib import Path
from typing import Any
from urllib.parse import quote

from teilint.findings import Finding, Severity
from teilint.findings.catalogue import rules
from teilint.findings.results import Report
from teilint.phrasing import counted, listing
from teilint.reports.baseline.identity import identity
from teilint.reports.exit_policy import unchecked
from teilint.reports.notices import NOT_CHECKED
from teilint.reports.repository import Placed, placed_findings
from teilint.version import __version__

# GitHub refuses a whole run of over 25,000 results, or of over 10 MB after gzip.
MOST_RESULTS = 20_000
MOST_PACKED_BYTES = 9_000_000
_LONGEST_DESCRIPTION = 1024
_SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
_LEVELS = {Severity.ERROR: "error", Severity.WARNING: "warning", Severity.INFO: "note"}
_RANKS = {severity: rank for rank, severity in enumerate(Severity)}
_TOO_MANY = "too-many-findings"
_Marked = list[tuple[Placed, str]]


def render(report: Report) -> str:
    """The log. A missing verdict is a result as well as a notification, as many viewers show only results."""
    marked = _fingerprinted(placed_findings(report))
    is_complete = not any(map(unchecked, report.files))
    most = min(len(marked), MOST_RESULTS)
    while True:
        text = json.dumps({"$schema": _SCHEMA, "version": "2.1.0", "runs": [_run(marked, most, is_complete)]})
        if not most or len(text) < MOST_PACKED_BYTES:
            return text + "\n"
        if (packed := len(gzip.compress(text.encode(), 6))) <= MOST_PACKED_BYTES:
            return text + "\n"
        most = int(most * 0.9 * MOST_PACKED_BYTES / packed)


def _run(marked: _Marked, most: int, is_complete: bool) -> dict[str, Any]:
    gravest_first = sorted(range(len(marked)), key=lambda index: _gravity(marked[index][0].finding))
    kept = [marked[index] for index in sorted(gravest_first[:most])]
    notifications = [
        {"level": "error", "message": _message(each.message), "locations": [_location(each.path)]}
        for each, _ in kept
        if each.finding.rule == NOT_CHECKED
    ]
    if cut := [marked[index][0] for index in gravest_first[most:]]:
        notice = _notice_of(cut)
        kept.insert(0, (notice, f"{_hashed('cut')}:1"))
        notifications.append({"level": "warning", "message": _message(notice.message)})
    indexes = {rule: index for index, rule in enumerate(sorted({each.finding.rule for each, _ in kept}))}
    return {
        "tool": {"driver": {"name": "teilint", "version": __version__, "rules": list(map(_rule, indexes))}},
        "invocations": [{"executionSuccessful": is_complete, "toolExecutionNotifications": notifications}],
        "columnKind": "unicodeCodePoints",
        "results": [_result(each, indexes[each.finding.rule], fingerprint) for each, fingerprint in kept],
    }


def _gravity(finding: Finding) -> tuple[int, bool]:
    return _RANKS[finding.severity], finding.rule != NOT_CHECKED


def _notice_of(cut: list[Placed]) -> Placed:
    """It has the severity and the file of the first that is cut, which is the gravest."""
    severities = Counter(each.finding.severity for each in cut)
    numbers = listing([counted(number, severity) for severity, number in severities.items()], "and")
    by_rule = Counter(each.finding.rule for each in cut).most_common()
    message = (
        f"This report leaves out {counted(len(cut), 'more finding')} to stay within the limits of GitHub's "
        f"code scanning: {numbers} in {counted(len({each.path for each in cut}), 'file')}, under "
        f"{listing([f'{rule} ({number:,})' for rule, number in by_rule], 'and', 5)}. "
        "The other formats list them."
    )
    finding = Finding("lint", _TOO_MANY, cut[0].finding.severity, message, cut[0].path)
    return Placed(finding, cut[0].path, (1, 1), (1, 2), message)


def _fingerprinted(findings: list[Placed]) -> _Marked:
    """Like findings in a file are told apart by their order."""
    seen: Counter[str] = Counter()
    marked = []
    for each in findings:
        kind = _hashed(each.path, each.finding.rule, _subject(each.finding))
        seen[kind] += 1
        marked.append((each, f"{kind}:{seen[kind]}"))
    return marked


def _subject(finding: Finding) -> str:
    """What it is about, without lines or words. One that has only words is known by its kind of place."""
    if finding.diagnostic.wording.key == "common.verbatim":
        return re.sub(r"\[\d+\]", "", finding.xpath or "")
    return identity(finding)


def _hashed(*parts: str) -> str:
    return sha256(json.dumps(parts).encode()).hexdigest()[:16]


def _rule(name: str) -> dict[str, Any]:
    if known := rules().get(name):
        short, full = known.summary, known.explanation
        advice = f"{full}\n\n`teilint rules {name}` shows examples."
    else:
        short = f'The Schematron rule "{name}" objects.'
        full = f'"{name}" is a Schematron rule of the project\'s ODD or schema, or of the TEI.'
        advice = f"{full} The message is the rule's own. Search the ODD or the schema for this name."
    return {
        "id": name,
        "shortDescription": {"text": _clipped(short)},
        "fullDescription": {"text": _clipped(full)},
        "help": {"text": advice},
        **({"defaultConfiguration": {"level": _LEVELS[known.severity]}} if known else {}),
    }


def _clipped(text: str) -> str:
    return text if len(text) <= _LONGEST_DESCRIPTION else text[: _LONGEST_DESCRIPTION - 1] + "…"


def _result(placed: Placed, rule_index: int, fingerprint: str) -> dict[str, Any]:
    finding, location = placed.finding, _location(placed.path)
    names = ("startLine", "startColumn", "endLine", "endColumn")
    location["physicalLocation"]["region"] = dict(zip(names, (*placed.start, *placed.end), strict=True))
    if finding.xpath:
        location["logicalLocations"] = [{"fullyQualifiedName": finding.xpath}]
    return {
        "ruleId": finding.rule,
        "ruleIndex": rule_index,
        "level": _LEVELS[finding.severity],
        "message": _message(placed.message),
        "locations": [location],
        # GitHub reads this key and no other.
        "partialFingerprints": {"primaryLocationLineHash": fingerprint},
    }


def _message(text: str) -> dict[str, str]:
    """Users' text must become neither a placeholder (3.11.5) nor a link (3.11.6)."""
    text = text.replace("{", "{{").replace("}", "}}")
    if "](" in text:
        text = text.replace("\\", "\\\\").replace("[", "\\[").replace("]", "\\]")
    return {"text": text}


def _location(path: str) -> dict[str, Any]:
    """3.4.3: a URI reference."""
    uri = Path(path).as_uri() if os.path.isabs(path) else quote(os.fsencode(path))
    return {"physicalLocation": {"artifactLocation": {"uri": uri}}}
