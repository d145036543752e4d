"""Rules that could not be evaluated. Each file's result has them all, and a report says each once."""

from typing import NamedTuple

from teilint.findings import Finding, Message, say
from teilint.findings.results import FileReport, Report


class UnevaluatedRule(NamedTuple):
    """A rule that failed on `paths`, with the `first` one's finding and the distinct `causes` of all."""

    first: Finding
    paths: list[str]
    causes: set[Message]

    @property
    def cause(self) -> Message:
        return _root_cause(self.first)

    @property
    def finding(self) -> Finding:
        """With the number of files. "At line 5 of the document" needs the document's name too."""
        diagnostic, number = self.first.diagnostic, len(self.paths)
        advice = (
            say("schema.one-file", file=self.paths[0])
            if number == 1
            else say("schema.files", count=number, file=self.paths[0])
        )
        others = say("schema.other-causes", count=len(self.causes) - 1) if len(self.causes) > 1 else None
        return Finding.of(diagnostic._replace(wording=diagnostic.wording.then(advice, others)))


def _root_cause(finding: Finding) -> Message:
    message = finding.diagnostic.wording
    while isinstance(inner := message.arguments.get("reason"), Message):
        message = inner
    return message


def set_apart(report: Report) -> tuple[Report, list[UnevaluatedRule]]:
    """The report without the findings about such rules, and the rules."""
    if not any(file.not_checked and file.findings for file in report.files):
        return report, []
    from teilint.findings.grouping import group_by, is_unevaluated, key_of

    apart: list[tuple[str, Finding]] = []

    def rest(file: FileReport) -> FileReport:
        kept = []
        for index, finding in enumerate(file.findings):
            if is_unevaluated(finding.diagnostic):
                apart.append((file.path, finding))
            else:
                kept.append(index)
        excerpts = tuple(file.excerpts[index] for index in kept if file.excerpts)
        return file._replace(findings=tuple(file.findings[index] for index in kept), excerpts=excerpts)

    files = tuple(rest(file) if file.not_checked else file for file in report.files)
    rules = []
    for group in group_by(apart, lambda pair: key_of(pair[1].diagnostic)):
        paths, findings = zip(*group, strict=True)
        rules.append(
            UnevaluatedRule(findings[0], list(dict.fromkeys(paths)), set(map(_root_cause, findings)))
        )
    return report._replace(files=files), rules
