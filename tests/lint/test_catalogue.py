import json
import re

import pytest
from click.testing import CliRunner

from lint.bench import check, findings_for, whole_odd
from service.in_process import answer_to
from support import ROOT, SAMPLES, VAULT, odd, tei, teilint, write
from teilint import load_schema
from teilint.cli.rules import command
from teilint.findings import Finding, Severity
from teilint.findings.catalogue import rules
from teilint.findings.manual import manual
from teilint.findings.results import Report
from teilint.project.walk import Target
from teilint.reports.notices import notices
from teilint.service.workers.jobs import Job, UploadedFile
from teilint.session.options import Options
from teilint.session.session import Session

pytestmark = pytest.mark.usefixtures("shared_schemas")

# The classification emits these, so their examples go through the whole command.
OF_THE_COMMAND = ("lost-required-child", "requirement-not-met")


def notices_for(rule, settings, folder):
    config = str(write(folder / "teilint.toml", settings))
    for name in ("alice.odd", "alice-broken.xml"):
        path = write(folder / name, (SAMPLES / name).read_bytes())
    if rule.id == "unusable-odd":
        job = Job("validate", documents=(UploadedFile(path.name, path.read_bytes()),))
        answer = answer_to(job, Options(config=config), folder)
        return [Finding.from_json(each) for each in answer.facts.get("problem", {}).get("findings", ())]
    report = Session(Options(config=config)).check(Target(str(path))).report
    return [each for each in notices(Report((report,))) if each.source == "lint"]


def run_example(rule, example, folder):
    if rule.subject == "report":
        return notices_for(rule, example, folder)
    if rule.source == "schematron":
        schema = write(folder / "rules.sch", rule.given)
        return load_schema(schema).validate(tei(example).encode()).findings
    if rule.subject == "document":
        return check(folder, example, specs=rule.given or "", conformance=rule.id == "beyond-tei").findings
    if rule.id not in OF_THE_COMMAND:
        write(folder / "parent.odd", odd(rule.given or ""))
        return findings_for(write(folder / "test.odd", whole_odd(example)))
    path = write(folder / "test.odd", whole_odd(example))
    done = teilint("lint", path, "--format", "json", *(rule.given or "").split())
    return [Finding.from_json(each) for each in json.loads(done.stdout)["files"][0]["findings"]]


@pytest.mark.parametrize("rule", rules().values(), ids=rules())
def test_the_examples(rule, tmp_path, request):
    if 'source="tei:' in rule.failing:
        assert request.getfixturevalue("vault") == VAULT
    failed = run_example(rule, rule.failing, tmp_path)
    assert rule.id in {each.rule for each in failed}
    assert {each.source for each in failed} == {rule.source}
    # What stops the compilation is an error, whatever the catalogue says.
    if rule.id != "unknown-target":
        assert {each.severity for each in failed if each.rule == rule.id} == {rule.severity}
    assert list(run_example(rule, rule.passing, tmp_path)) == []


def test_lint_rules_about_documents_are_warnings():
    about_documents = [
        rule for rule in rules().values() if (rule.subject, rule.source) == ("document", "lint")
    ]
    assert {rule.severity for rule in about_documents} == {Severity.WARNING}
    assert {rule.subject for rule in rules().values()} == {"odd", "document", "report"}


def test_the_manual_is_current():
    page = (ROOT / "docs" / "rules.md").read_text(encoding="utf-8")
    assert page == manual(), "Run: teilint rules --format markdown > docs/rules.md"


def test_the_command_lists_and_explains():
    def output(*arguments):
        return CliRunner().invoke(command, arguments, catch_exceptions=False).stdout

    assert set(re.findall(r"^  (\S+)", output(), re.MULTILINE)) == rules().keys()
    assert [each["id"] for each in json.loads(output("--format", "json"))["rules"]] == list(rules())
    (one,) = json.loads(output("invalid-odd-value", "--format", "json"))["rules"]
    assert (one["severity"], 'type="close"' in one["failing"]) == ("error", True)
    assert 'type="close"' in output("invalid-odd-value").partition("Reported:")[2]
    assert output("--format", "markdown") == manual()


def test_an_unknown_rule_gets_a_suggestion():
    done = teilint("rules", "dangling-pointers")
    assert (done.returncode, done.stdout) == (2, "")
    assert 'Did you mean "dangling-pointer"?' in done.stderr


def test_the_base_of_the_examples_is_clean(tmp_path):
    assert findings_for(write(tmp_path / "test.odd", odd())) == []
