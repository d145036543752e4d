import json
import shutil
from collections import defaultdict

import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st

from support import odd, tei, write
from teilint.cli.check import command
from teilint.findings import Finding, Severity, TeilintError, wording
from teilint.findings.results import FileReport, Report
from teilint.reports.baseline.file import Baseline
from teilint.reports.exit_policy import exit_status

OLD = '<p>one <nonsense/></p>\n<p>two <nonsense/></p>\n<p xml:id="x"/>\n<p xml:id="x"/>'
CONFIG = 'odd = "../main.odd"\n'
WRITE, USE = ("--write-baseline", "known.json"), ("--baseline", "known.json")


def run(*arguments):
    return CliRunner().invoke(command, ["--no-schematron", *arguments], standalone_mode=False)


def check(*arguments):
    result = run("--format", "json", *arguments)
    assert result.exception is None
    return result.return_value, json.loads(result.stdout)["files"]


@pytest.fixture
def project(tmp_path, monkeypatch):
    folder = tmp_path / "project"
    write(tmp_path / "main.odd", odd())
    write(folder / "teilint.toml", CONFIG)
    write(folder / "texts/é.xml", tei(OLD))
    monkeypatch.chdir(folder)
    assert check(*WRITE)[0] == 0
    return folder


def test_old_errors_pass_after_lines_move_but_the_file_is_not_valid(project):
    written = (project / "known.json").read_bytes()
    write(project / "texts/é.xml", tei(f"<p>New.</p>\n\n<div>{OLD}</div>"))
    status, [file] = check(*USE)
    assert (status, file["valid"], file["findings"], file["baselined"]) == (0, False, [], {"error": 3})
    assert "1 invalid" in run(*USE).stdout
    write(project / "texts/é.xml", tei(f"\n\n{OLD}"))
    check(*USE, "--write-baseline")
    assert (project / "known.json").read_bytes() == written


def test_one_more_of_the_same_error_fails_and_is_the_one_shown(project):
    write(project / "texts/é.xml", tei(f"<p>new <nonsense/></p>\n{OLD}"))
    status, [file] = check(*USE)
    assert (status, [finding["line"] for finding in file["findings"]]) == (1, [2])


def test_the_same_error_in_another_file_fails(project):
    write(project / "other.xml", tei(OLD))
    assert check(*USE)[0] == 1


def test_it_holds_in_another_checkout_and_from_another_folder(project, monkeypatch):
    xi = 'xmlns:xi="http://www.w3.org/2001/XInclude"'
    write(project / "texts/part.inc", '<p xmlns="http://www.tei-c.org/ns/1.0" xml:id="x"><nonsense/></p>')
    write(project / "texts/é.xml", tei(f'<xi:include {xi} href="part.inc"/>{OLD}'))
    check(*WRITE)
    monkeypatch.chdir(shutil.copytree(project, project.parent / "copy") / "texts")
    assert check("--baseline", "../known.json")[0] == 0
    monkeypatch.chdir(project)
    assert check("--baseline", "../copy/known.json", "../copy")[0] == 0


def test_writing_for_some_files_keeps_the_others_unless_they_are_gone(project):
    write(project / "other.xml", tei(OLD))
    check(*WRITE, "other.xml")
    assert check(*USE)[0] == 0
    (project / "texts/é.xml").unlink()
    check(*WRITE, "other.xml")
    assert list(json.loads((project / "known.json").read_bytes())["documents"]) == ["other.xml"]


def test_what_was_not_checked_or_listed_is_never_excused(project):
    written = (project / "known.json").read_bytes()
    write(project / "texts/é.xml", tei(OLD + "<p>"))
    assert check(*WRITE)[0] == 1
    write(project / "texts/é.xml", tei(OLD))
    write(project / "teilint.toml", 'odd = "missing.odd"')
    assert check(*WRITE)[0] == 2
    assert (project / "known.json").read_bytes() == written
    write(project / "teilint.toml", CONFIG + "[limits]\nmax_findings = 2")
    status, [file] = check(*WRITE)
    assert status == 1 and "max_findings" in "".join(file["notes"])


def test_fail_on_warning_counts_only_new_warnings(project):
    write(
        project / "teilint.toml",
        CONFIG + '[severity]\nelement-not-allowed = "warning"\nduplicate-id = "info"',
    )
    assert (check()[0], check("--fail-on", "warning")[0]) == (0, 1)
    assert check(*WRITE, "--fail-on", "warning")[0] == 0


def test_a_wrong_name_is_refused_and_nothing_is_overwritten(project):
    assert "does not exist" in str(run("--baseline", "none.json").exception)
    assert "not a teilint baseline" in str(run("--write-baseline", "texts/é.xml").exception)
    assert "Name the baseline" in str(run("--write-baseline").exception)
    assert (project / "texts/é.xml").read_text() == tei(OLD)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"[]", "damaged"),
        (b"\xff", "damaged"),
        (b"<<<<<<< HEAD", "merge conflict"),
        (b'{"teilint_baseline": 3}', "another teilint"),
        (b'{"teilint_baseline": 1, "documents": {"a": [{"rule": "r"}]}}', "damaged"),
    ],
)
def test_a_bad_file_is_named(data, cause):
    with pytest.raises(TeilintError, match=cause):
        Baseline.parse("known.json", data)


def report_of(messages, first_line=1, **fields):
    findings = (
        Finding("schematron", "r", Severity.ERROR, message, "a.xml", line)
        for line, message in enumerate(messages, first_line)
    )
    return Report((FileReport("a.xml", not messages, tuple(findings), **fields),))


def test_old_errors_do_not_excuse_a_check_that_did_not_run():
    baseline, report = Baseline("known.json"), report_of(["Old."], not_checked=("No rules.",))
    baseline.record(report)
    assert (exit_status(report), exit_status(baseline.applied(report))) == (1, 2)


messages = st.lists(st.sampled_from(["A.", "A. B.", 'line 1 "é"\n', "line 2", "\udce9"]), max_size=8)


@given(messages, messages)
def test_exactly_the_surplus_is_new(old, new):
    baseline = Baseline("known.json")
    baseline.record(report_of(old))
    [file] = Baseline.parse("known.json", baseline.serialised()).applied(report_of(new, 40)).files
    surplus = [message for message in set(new) for _ in range(new.count(message) - old.count(message))]
    assert sorted(finding.message for finding in file.findings) == sorted(surplus)
    assert file.valid == (not new)


def test_the_working_folder_in_users_text_stays_there(project, monkeypatch):
    write(project / "texts/é.xml", tei(f'<p><date when="see {project}/x"/></p>'))
    assert f"see {project}"[:55] in check()[1][0]["findings"][0]["message"]
    check(*WRITE)
    monkeypatch.chdir(project.parent)
    assert check("--baseline", "project/known.json", "project")[0] == 0


def in_format_1(*documents):
    entry = {"rule": "element-not-allowed", "severity": "error", "count": 1, "marks": ""}
    entries = [entry | {"message": "<nonsense> is not allowed in <p>."}]
    return json.dumps({"teilint_baseline": 1, "documents": dict.fromkeys(documents, entries)})


@pytest.mark.parametrize("is_old", [False, True], ids=["format 2", "format 1"])
def test_rewording_excuses_the_same_findings(project, monkeypatch, is_old):
    write(project / "texts/é.xml", tei("<p><nonsense/></p>"))
    write(project / "known.json", in_format_1("texts/é.xml")) if is_old else check(*WRITE)
    tables = wording._tables
    reworded = {"messages": defaultdict(lambda: "Something else.")}
    monkeypatch.setattr(wording, "_tables", lambda group: tables(group) | reworded)
    assert check()[1][0]["findings"][0]["message"].startswith("Something else.")
    assert check(*USE)[0] == 0
    write(project / "texts/é.xml", tei("<p><rubbish/></p>"))
    assert check(*USE)[0] == 1


def test_writing_over_format_1_keeps_the_documents_that_were_not_checked(project):
    for name in ("a.xml", "texts/é.xml"):
        write(project / name, tei("<p><nonsense/></p>"))
    write(project / "known.json", in_format_1("a.xml", "texts/é.xml"))
    assert (check(*WRITE, "a.xml")[0], check(*USE)[0]) == (0, 0)
    table = json.loads((project / "known.json").read_bytes())
    assert table["teilint_baseline"] == 2
    assert [("arguments" in e, "message" in e) for (e,) in table["documents"].values()] == [
        (True, False),
        (False, True),
    ]
