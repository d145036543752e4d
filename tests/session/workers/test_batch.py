import os
import sys
from threading import current_thread, main_thread

import pytest

import teilint
from support import SAMPLES, odd, tei, write
from teilint.commands.check import check_paths
from teilint.relaxng.engine.validate import Validator
from teilint.session.options import Options
from teilint.session.session import Session
from teilint.session.workers import batch

XI = 'xmlns:xi="http://www.w3.org/2001/XInclude"'


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "teilint.toml", 'tei_source = "starter"\nexclude = ["drafts/"]')
    return tmp_path


def test_walking_a_folder(folder):
    for name in [
        "b.xml",
        "a/z.TEI",
        "a/keep.tmp.xml",
        "a/old.tmp.xml",
        "drafts/c.xml",
        "out/c.xml",
        ".x/c.xml",
    ]:
        write(folder / name, tei("<p/>"))
    write(folder / "build.xml", "<project/>")
    write(folder / "notes.txt", "<")
    write(folder / ".gitignore", "out/\n*.tmp.xml\n\\\n")
    write(folder / "a/.gitignore", "!keep.tmp.xml")
    (folder / ".git").mkdir()
    os.symlink(folder, folder / "a/loop")
    report = teilint.check(".", "b.xml")
    assert [file.path for file in report.files] == ["a/keep.tmp.xml", "a/z.TEI", "b.xml"]
    assert (report.skipped, report.exit_status) == (("build.xml",), 0)
    assert [file.path for file in teilint.check("out", "drafts/c.xml").files] == ["out/c.xml", "drafts/c.xml"]
    assert teilint.check("build.xml").exit_status == 1


def test_the_odd_and_included_parts_are_not_taken_for_documents(folder):
    write(folder / "my.odd", odd())
    write(folder / "book.xml", tei(f'<xi:include {XI} href="été.xml"/>'))
    write(folder / "été.xml", '<div xmlns="http://www.tei-c.org/ns/1.0">\n\n  <q1/></div>')
    report = teilint.check(".", odd="my.odd")
    assert report.skipped == ("my.odd", "été.xml")
    assert [finding[4:7] for finding in report.files[0].findings] == [("été.xml", 3, 3)]


def test_an_unreadable_file_does_not_stop_the_others(folder):
    write(folder / "a.xml", tei("<p/>"))
    write(folder / "sub/teilint.toml", "colour = 1")
    write(folder / "sub/b.xml", tei("<p/>"))
    report = teilint.check("gone.xml", ".")
    assert [(f.path, f.valid) for f in report.files] == [("gone.xml", None), ("a.xml", True), ("sub", None)]


@pytest.fixture
def many(folder, monkeypatch):
    """Enough files for workers."""
    monkeypatch.setattr(batch, "_BYTES_PER_WORKER", 1)
    for number in range(12):
        write(
            folder / f"{number:02}.xml",
            (SAMPLES / ["alice.xml", "alice-broken.xml"][number % 2]).read_bytes(),
        )
    return Session(Options(odd=str(SAMPLES / "alice.odd"), excerpts=True, cache=False))


@pytest.fixture
def idle(monkeypatch):
    """This process takes no file, so that the workers get them all."""
    take = batch._Batch.take
    return lambda: monkeypatch.setattr(
        batch._Batch, "take", lambda self: None if current_thread() is main_thread() else take(self)
    )


def test_workers_give_the_same_report(many, idle):
    alone = check_paths(many, ["."], jobs=1)
    assert [file.valid for file in alone.files] == [True, False] * 6
    idle()
    helped = check_paths(many, ["."], jobs=3)
    assert (helped, helped.to_json()) == (alone, alone.to_json())


def test_a_worker_that_dies_costs_one_verdict(many, idle, folder, monkeypatch):
    hook = (
        "import os, sys\nsys.addaudithook(lambda e, a: e == 'open' and '04.xml' in str(a[0]) and os._exit(9))"
    )
    monkeypatch.setenv("PYTHONPATH", str(write(folder / ".hook/sitecustomize.py", hook).parent))
    idle()
    report = check_paths(many, ["."], jobs=2)
    assert [file.path for file in report.files if file.valid is None] == ["04.xml"]
    assert len(report.files) == 12


def test_workers_that_cannot_start_cost_nothing(many, monkeypatch):
    monkeypatch.setattr(sys, "executable", "/nowhere")
    assert [file.valid for file in check_paths(many, ["."], jobs=2).files] == [True, False] * 6


def test_a_fault_of_ours_costs_one_file_its_verdict(many, monkeypatch):
    real = Validator.validate
    monkeypatch.setattr(
        Validator,
        "validate",
        lambda self, doc, *rest: 1 / 0 if "04" in doc.location[-6:] else real(self, doc, *rest),
    )
    report = check_paths(many, ["."], jobs=1)
    assert [file.valid for file in report.files] == [True, False] * 2 + [None, False] + [True, False] * 3
    assert "fault in teilint itself stopped the check of 04.xml" in report.files[4].not_checked[0]


def test_files_that_include_each_other_are_not_both_skipped(folder):
    for name, other in (("a.xml", "b.xml"), ("b.xml", "a.xml")):
        write(folder / name, tei(f'<xi:include {XI} href="{other}"/>'))
    assert [file.valid for file in teilint.check(".").files] == [False, False]


def test_a_broken_part_is_reported_once_and_an_odd_is_not_judged_by_the_starter(folder):
    write(folder / "book.xml", tei(f'<xi:include {XI} href="part.xml"/>'))
    write(folder / "part.xml", "<div>")
    write(folder / "my.odd", odd())
    report = teilint.check(".")
    assert [(file.path, file.findings[0].file) for file in report.files] == [("book.xml", "part.xml")]
    assert report.skipped == ("my.odd", "part.xml")


@pytest.mark.parametrize("schema", ["gone.rnc", "broken.rnc"])
def test_a_file_whose_schema_cannot_be_used_is_not_skipped(folder, schema):
    group = f'[[documents]]\nfiles = ["music/*.xml"]\nschema = "{schema}"'
    write(folder / "teilint.toml", f'tei_source = "starter"\n{group}')
    write(folder / "broken.rnc", "element score {")
    write(folder / "music/a.xml", "<score/>")
    write(folder / "letter.xml", tei("<p/>"))
    report = teilint.check(".")
    assert [(file.path, file.valid) for file in report.files] == [("letter.xml", True), ("music/a.xml", None)]
    assert report.exit_status == 2
