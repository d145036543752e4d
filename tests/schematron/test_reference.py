"""The conformance suite, and the schemas that real projects publish."""

import pytest
from lxml import etree

from support import SHARED, needs_shared, write
from teilint.documents import parse
from teilint.findings import Severity
from teilint.resources import Resolver
from teilint.schematron import Checker, embedded_rules, read_rules

pytestmark = needs_shared
KNOWN_DIFFERENCES = {"let-scope-pattern-01", "let-value-element-content-01"}  # see docs/schematron.md


def load(path, resolver):
    return parse(resolver.read_location(str(path)), resolver)


def verdict(case, folder):
    def content(holder):
        return etree.tostring(next(holder.iterchildren("*")), with_tail=False)

    paths = [
        write(folder / each.get("filename"), content(each))
        for each in case.find("{*}documents").iterchildren("*")
    ]
    schemas, resolver = case.find("{*}schemas"), Resolver(offline=True)
    rules = read_rules(load(write(folder / "schema.sch", content(schemas)), resolver), resolver)
    outcome = Checker(rules, resolver, phase=schemas.get("phase")).check(load(paths[0], resolver))
    if any(finding.severity == Severity.ERROR for finding in outcome.findings):
        return "invalid"
    return "error" if outcome.unevaluated else "valid"


def test_conformance_suite(tmp_path):
    cases = {path.stem: etree.parse(path).getroot() for path in (SHARED / "suites/schematron").glob("*.xml")}
    wrong = {name for name, case in cases.items() if verdict(case, tmp_path / name) != case.get("expect")}
    assert wrong == KNOWN_DIFFERENCES


@pytest.mark.parametrize(
    "path", sorted(SHARED.glob("cases/projects/*/published/**/*.*")), ids=lambda p: p.name
)
def test_published_schemas_compile_and_run(path):
    resolver = Resolver(offline=True)
    schema = load(path, resolver)
    rules = read_rules(schema, resolver) if path.suffix == ".sch" else embedded_rules([schema], resolver)
    checker = Checker(rules, resolver)
    assert checker.problems() == []
    project = next(folder for folder in path.parents if folder.name == "published").parent
    smallest = min(project.glob("docs/**/*.[xm][me][li]"), key=lambda each: each.stat().st_size)
    assert checker.check(load(smallest, resolver)).unevaluated == []
