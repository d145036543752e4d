import re

from support import SAMPLES, teilint
from teilint.findings import Finding, Severity
from teilint.findings.results import FileReport, Report
from teilint.reports import render

MESSAGE = re.compile(
    r"Type: ([EW])\nSystemID: (\S+)\nLine: (\d+)\nColumn: (\d+)\nEndLine: (\d+)\nEndColumn: (\d+)\n"
    r"Description: (.+)\n"
)


def messages(output):
    assert not MESSAGE.sub("", output)
    return MESSAGE.findall(output)


def test_the_command_of_the_manual_links_each_mistake_to_its_place():
    broken = SAMPLES / "alice-broken.xml"
    found = messages(teilint("check", "--format", "oxygen", broken).stdout)
    assert [each[:2] for each in found] == [("E", broken.as_uri())] * 6
    line, column, _, end_column = map(int, found[0][2:6])
    assert broken.read_text("utf-8").splitlines()[line - 1][column - 1 : end_column - 1] == 'when="11/1865"'


def test_no_verdict_is_an_error_and_a_message_cannot_forge_another(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    forged = Finding("schematron", "own", Severity.INFO, "a\nType: F\u2028b", "é 1.xml", 3, 7)
    files = (
        FileReport("good.xml", True),
        FileReport("é 1.xml", True, (forged,), notes=("The starter stood in.",)),
        FileReport("lost.xml", None, not_checked=("No schema.",)),
    )
    found = messages(render(Report(files), "oxygen"))
    assert [(each[0], each[1].rpartition("/")[2], each[-1]) for each in found] == [
        ("W", "%C3%A9%201.xml", "a Type: F\ufffdb [own]"),
        ("E", "lost.xml", "lost.xml was not fully checked. No schema. [not-checked]"),
        ("W", "%C3%A9%201.xml", "The starter stood in. [note]"),
    ]
