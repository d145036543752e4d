"""Runs those rules of the catalogue that are written in Schematron."""

from collections.abc import Iterator
from functools import cache

from teilint.documents import parse
from teilint.findings import Diagnostic, TeilintError
from teilint.findings.catalogue import graded, rules
from teilint.lint.odd.declarations import restored_attributes
from teilint.lint.odd.subject import Subject
from teilint.namespaces import SCHEMATRON, TEI
from teilint.resources import NO_FILES, Resolver, Resource
from teilint.schematron import Checker, RuleSet, read_rules

_UNLIMITED = 2**40


def schema() -> str:
    """The catalogue's rules as one Schematron schema, each a pattern under its id."""
    patterns = (
        f'<sch:pattern id="{rule.id}">\n{rule.schematron}\n</sch:pattern>\n'
        for rule in rules().values()
        if rule.schematron
    )
    return (
        f'<sch:schema xmlns:sch="{SCHEMATRON}" queryBinding="xslt2">\n'
        f'<sch:ns prefix="tei" uri="{TEI}"/><sch:ns prefix="sch" uri="{SCHEMATRON}"/>\n'
        f"{''.join(patterns)}</sch:schema>"
    )


@cache
def _rule_set() -> RuleSet:
    resolver = Resolver(NO_FILES)
    return read_rules(parse(Resource("rules.sch", schema().encode()), resolver), resolver)


def check(subject: Subject) -> Iterator[Diagnostic]:
    # Findings are dropped below, so none may be cut off before.
    limits = subject.resolver.limits._replace(max_findings=_UNLIMITED)
    checker = Checker(_rule_set(), Resolver(NO_FILES, limits=limits))
    for document in subject.documents:
        outcome = checker.check(document)
        if outcome.unevaluated:
            raise TeilintError(f"{document.location} could not be linted. {outcome.unevaluated[0].message}")
        if not outcome.findings:
            continue
        # A file may also hold groups that are not used, and other schemaSpecs.
        in_use = {document.xpath(each.node) for each in subject.declarations if each.document is document}
        findings = outcome.findings
        if any(each.rule == "missing-description" for each in findings):
            # TEI has described these, which a rule that sees only the ODD cannot know.
            known = {
                document.xpath(each.node)
                for each in restored_attributes(subject)
                if each.document is document
            }
            findings = [
                each for each in findings if each.rule != "missing-description" or each.xpath not in known
            ]
        for each in findings:
            steps = (each.xpath or "").split("/")
            if any("/".join(steps[: end + 1]) in in_use for end in range(len(steps))):
                yield graded(each._replace(source="lint", xpath=None))
