"""Reasons for no verdict that differ only in their place are one."""

import os
import pickle

import pytest

import teilint
from teilint.commands.check import check_paths
from teilint.findings.errors import NotChecked
from teilint.findings.grouping import key_of
from teilint.reports.text.lines import failures
from teilint.reports.text.terminal import Styler
from teilint.session.options import Options
from teilint.session.session import Session
from teilint.watch.view import View
from teilint.watch.watcher import Round

GRAMMAR = """<element name="a" xmlns="http://relaxng.org/ns/structure/1.0">
<attribute name="n"/><text/></element>"""
INCLUDE = '<a><include xmlns="http://www.w3.org/2001/XInclude" href="{}"/></a>'
CASES = {
    "include": (INCLUDE.format("https://example.org/terms.xml"), ""),
    "entity": ('<!DOCTYPE a [<!ENTITY e SYSTEM "https://example.org/e.xml">]><a>&e;</a>', ""),
    "entity of a DTD": ('<!DOCTYPE a SYSTEM "https://example.org/a.dtd"><a>&e;</a>', ""),
    "unread DTD": ('<!DOCTYPE a SYSTEM "https://example.org/a.dtd"><a/>', ""),
    "size": (f"<a>{'x' * 500}</a>", "max_bytes = 400"),
    "depth": ("<a><a><a><a/></a></a></a>", "max_depth = 2"),
    "entity size": (f'<!DOCTYPE a [<!ENTITY e "{"x" * 90}">]><a>&e;&e;&e;</a>', "max_entity_bytes = 100"),
    "XML 1.1": ('<?xml version="1.1"?><a>&#1;</a>', ""),
}
NAMES = ["d1.xml", "d2.xml", "d3.xml"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.rng").write_text(GRAMMAR)
    return tmp_path


def report_on(folder, texts, limit=""):
    (folder / "teilint.toml").write_text(f"[limits]\n{limit}\n")
    for lines, (name, text) in enumerate(zip(NAMES, texts, strict=True)):
        (folder / name).write_text(text.replace("<a", "\n" * lines + "<a", 1))
    return check_paths(Session(Options(schemas=(os.path.abspath("a.rng"),), offline=True)), NAMES)


@pytest.mark.parametrize("case", CASES)
def test_a_reason_is_said_once_for_all_files(folder, case):
    text, limit = CASES[case]
    for _ in ("checked", "cached"):
        report = report_on(folder, [text] * 3, limit)
        assert [len(file.not_checked) for file in report.files] == [1, 1, 1]
        said = failures(report)
        assert said.count("Not fully checked") == 1, said
        assert said.startswith("Not fully checked: d1.xml, d2.xml and d3.xml\n")
    view = View(".", Styler(colour=False))
    view.update(Round(report, (), (), {}, (), {}), "")
    assert "\n".join(view.lines(100, 50)).count("Not fully checked") == 1


def test_other_causes_stay_apart_and_places_are_kept(folder):
    report = report_on(folder, [INCLUDE.format(f"https://example.org/{name}.xml") for name in "aba"])
    first, second = failures(report).split("Not fully checked: ")[1:]
    assert first.startswith("d1.xml and d3.xml\n  d1.xml:1:4: ")
    assert first.endswith("\n  The same for d3.xml:3:4.\n")
    assert second.startswith("d2.xml\n  d2.xml:2:4: ") and "The same" not in second
    assert report.to_json()["files"][2]["not_checked"][0].startswith("d3.xml:3:4: ")


@pytest.mark.parametrize("text", ["sub/{} is missing.", "{}.dtd is missing.", "x{} is missing."])
def test_a_longer_name_is_not_the_documents(text):
    assert len({key_of(NotChecked.of(text.format(name), name)) for name in NAMES}) == 3


def test_programs_get_the_released_tuples_with_their_statistics(folder):
    (folder / "teilint.toml").write_text("[limits]\nmax_findings = 1\n")
    (folder / "d.xml").write_text('<a n="1" b="" c=""/>')
    (folder / "other.xml").write_text('<other xmlns="urn:x"/>')
    checked = teilint.check(".", schemas=["a.rng"])
    (file,), skipped, about_schemas = pickle.loads(pickle.dumps(checked))
    assert (type(file), len(file), file.omitted) == (teilint.FileReport, 10, {"error": 1})
    report = teilint.Report((teilint.FileReport(*file),), skipped, about_schemas)
    assert report.skip_reasons == {"other.xml": "not-tei"}
    assert [each["rule"] for each in report.statistics] == ["attribute-not-allowed"] * 2
