import os

import pytest

from support import odd, tei, teilint, write
from teilint.commands.check import check_paths
from teilint.project.walk import Target
from teilint.resources import Resolver
from teilint.resources.files.overlay import Overlay
from teilint.resources.resolver import ambient_catalogs
from teilint.service.workers.dispatch import scrubbed_environment
from teilint.session.options import Options
from teilint.session.session import Session

INCLUDE = '<xi:include xmlns:xi="http://www.w3.org/2001/XInclude" href="{}"/>'
PART = '<p xmlns="http://www.tei-c.org/ns/1.0"><hi/></p>'


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "teilint.toml", 'odd = "schema/my.odd"\nexclude = ["schema/"]')
    write(tmp_path / "schema/my.odd", odd())
    write(tmp_path / "texts/a.xml", tei(INCLUDE.format("part.inc")))
    return tmp_path


def test_unsaved_buffers_count_for_documents_parts_and_the_odd(folder):
    buffers = Overlay()
    session = Session(Options(schematron=False), buffers)

    def verdicts(name=None, text=None):
        if name:
            buffers.put(str(folder / name), text.encode(), is_listed=True)
        return {file.path: file.valid for file in check_paths(session, ["texts"], jobs=1).files}

    assert verdicts() == {"texts/a.xml": False}
    assert verdicts("texts/part.inc", PART) == {"texts/a.xml": True}
    assert verdicts("texts/new.xml", tei("<p/>")) == {"texts/a.xml": True, "texts/new.xml": True}
    without_hi = odd('<elementSpec ident="hi" mode="delete"/>')
    assert verdicts("schema/my.odd", without_hi) == {"texts/a.xml": False, "texts/new.xml": True}


@pytest.mark.parametrize(
    "name", ["texts/a.xml", "texts/part.inc", "texts/teilint.toml", "teilint.toml", "schema/my.odd"]
)
def test_a_result_holds_until_something_that_it_read_or_missed_changes(folder, name):
    session = Session(Options(schematron=False))
    dependencies = session.check(Target("texts/a.xml")).dependencies
    write(folder / "texts/unrelated.xml", "<")
    os.utime(folder / "texts/a.xml")
    assert session.resolver.still_holds(dependencies)
    write(folder / name, "changed")
    assert list(session.resolver.changed(dependencies)) == [str(folder / name)]


def test_an_edit_that_keeps_size_and_date_is_seen(folder, monkeypatch):
    monkeypatch.setattr("teilint.resources.files.base._SETTLING_NS", 0)
    path, resolver = write(folder / "a.txt", "one"), Resolver()
    before, first = path.stat(), resolver.digest_of(str(path))
    while path.stat().st_ctime_ns == before.st_ctime_ns:
        os.utime(write(path, "two"), ns=(before.st_atime_ns, before.st_mtime_ns))
    assert resolver.digest_of(str(path)) != first


@pytest.mark.parametrize(
    "command",
    [
        ("check", "b.xml"),
        ("lint",),
        ("compile", "schema/my.odd"),
        ("explain", "p"),
        ("diff", "tei_all", "tei_all"),
    ],
)
def test_every_command_takes_the_source_from_the_environment(folder, monkeypatch, command):
    write(folder / "schema/my.odd", odd(source=None))
    write(folder / "b.xml", tei("<p/>"))
    assert teilint(*command).returncode == 2
    monkeypatch.setenv("TEILINT_TEI_SOURCE", "starter")
    assert teilint(*command).returncode == 0
    assert teilint(*command, "--tei-source", "9.9.9").returncode == 2


@pytest.mark.parametrize(
    ("value", "names"),
    [
        ("my catalog.xml", ["my catalog.xml"]),
        ("a.xml b.xml", ["a.xml", "b.xml"]),
        ("my catalog.xml; b.xml", ["my catalog.xml", "b.xml"]),
    ],
)
def test_the_services_workers_get_the_same_catalogs(folder, monkeypatch, value, names):
    expected = [str(write(folder / name, "<catalog/>")) for name in names]
    monkeypatch.setenv("XML_CATALOG_FILES", value)
    assert ambient_catalogs() == expected
    monkeypatch.setenv("XML_CATALOG_FILES", scrubbed_environment(True, "scratch")["XML_CATALOG_FILES"])
    monkeypatch.chdir(os.sep)
    assert ambient_catalogs() == expected
