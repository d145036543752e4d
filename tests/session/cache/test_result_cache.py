"""A cached result is what a new check would give, and is used whenever that is certain."""

import json
import os
import shutil
import subprocess
import sys
import threading
import time
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

import teilint
from session.cached_runs import check, verdicts
from support import TEILINT, odd, tei, write
from support import teilint as run
from teilint.commands.hook.changed_files import check_changed
from teilint.project.walk import Target
from teilint.relaxng.engine.validate import Validator
from teilint.resources import Cache, Resolver
from teilint.resources.files.base import Disk, Upload
from teilint.session.cache import results as result_cache
from teilint.session.document_check import DocumentCheck
from teilint.session.options import Options
from teilint.session.session import Session
from teilint.session.workers import batch
from teilint.watch.watcher import Watcher

pytestmark = pytest.mark.usefixtures("folder")


def rules(test, context="t:hi", before=""):
    return (
        '<schema xmlns="http://purl.oclc.org/dsdl/schematron" queryBinding="xslt3">'
        f'<ns prefix="t" uri="http://www.tei-c.org/ns/1.0"/>{before}'
        f'<pattern><rule context="{context}"><assert test="{test}">No.</assert></rule></pattern></schema>'
    )


def with_rules(folder, *arguments, **options):
    write(folder / "r.sch", rules(*arguments, **options))
    write(folder / "teilint.toml", 'schema = "r.sch"')


def entries():
    return list(Cache().files(result_cache.KIND))


def test_only_what_changed_is_checked_again(folder, checks):
    assert (verdicts(check()), checks()) == ([True, False], ["a.xml", "b.xml"])
    assert (verdicts(check()), checks()) == ([True, False], [])
    write(folder / "b.xml", tei("<p/>"))
    assert (verdicts(check()), checks()) == ([True, True], ["b.xml"])


@pytest.mark.parametrize(
    "setting", ['[severity]\nelement-not-allowed = "warning"', '[severity]\nelement-not-allowed = "off"']
)
def test_a_changed_configuration_has_other_results(folder, setting):
    write(folder / "teilint.toml", f'tei_source = "starter"\n{setting}')
    assert verdicts(check()) == [True, True]
    write(folder / "teilint.toml", 'tei_source = "starter"')
    assert verdicts(check()) == [True, False]


def test_without_the_cache_nothing_is_read_or_kept(checks):
    assert run("check", "--no-cache").returncode == 1
    teilint.check(".", cache=False)
    assert entries() == []


def test_excerpts_are_there_only_when_asked_for(checks):
    assert check().files[1].excerpts == ()
    checks()
    assert (check(excerpts=True).files[1].excerpts[0].text, checks()) == ("<p><q1/></p>", [])


def test_findings_past_the_limit_and_skipped_files_are_told_alike(folder, checks):
    write(folder / "teilint.toml", 'tei_source = "starter"\n[limits]\nmax_findings = 1')
    write(folder / "b.xml", tei("<p><q1/></p><p><q2/></p>" * 3))
    write(folder / "build.xml", "<project/>")
    check()
    checks()
    report = check()
    assert (report.files[1].omitted, report.skipped, checks()) == ({"error": 5}, ("build.xml",), [])


def test_paths_are_shown_as_this_run_writes_them(folder, monkeypatch):
    for path in ("b.xml", "./b.xml", str(folder / "b.xml")):
        assert check(path).files[0].findings[0].file == path
    monkeypatch.chdir(write(folder / "sub/x", "").parent)
    assert check(str(folder / "b.xml")).files[0].path == str(folder / "b.xml")


@pytest.mark.parametrize(
    "options",
    [{"schematron": False}, {"xinclude": False}, {"conformance": True}, {"ignore": ("unknown-element",)}],
)
def test_other_options_have_other_results(options, checks):
    check()
    checks()
    for expected in (["a.xml", "b.xml"], []):
        check(**options)
        assert checks() == expected


@pytest.mark.parametrize("name", ["code_fingerprint", "engine_versions"])
def test_another_installation_has_other_results(name, checks, monkeypatch):
    assert any(each.startswith("saxonche-") for each in result_cache.engine_versions())
    check()
    checks()
    monkeypatch.setattr(result_cache, name, lambda: "another")
    check()
    assert checks() == ["a.xml", "b.xml"]


def test_watch_and_the_hook_share_the_results(folder, checks):
    check()
    checks()
    rounds = Watcher(["."], Options(excerpts=True), poll=True).rounds()
    assert (verdicts(next(rounds).report), checks()) == ([True, False], [])
    write(folder / "b.xml", tei("<p/>"))
    assert (verdicts(next(rounds).report), checks()) == ([True, True], ["b.xml"])
    rounds.close()
    assert (verdicts(check_changed(Session(Options()), ["b.xml"])), checks()) == ([True], [])
    write(folder / "a.xml", tei("<q1/>"))
    assert (verdicts(check_changed(Session(Options()), ["a.xml"])), checks()) == ([False], ["a.xml"])
    assert (verdicts(check()), checks()) == ([False, True], [])


def test_uploads_and_a_compiled_schemas_results_are_not_kept(folder):
    upload = Upload({"a.xml": tei("<p/>").encode()})
    assert Session(Options(tei_source="starter"), upload).check(Target("a.xml")).report
    assert teilint.compile_odd(write(folder / "my.odd", odd())).validate("a.xml").valid
    assert entries() == []


def test_a_cached_run_loads_no_engine_and_starts_no_worker():
    program = (
        "import sys, teilint, teilint.session.workers.batch as batch\n"
        "batch._BYTES_PER_WORKER = 1\n"
        "teilint.check('.', jobs=2)\n"
        "print(*sys.modules)"
    )
    costly = {"saxonche", "asyncio", "teilint.session.document_check", "teilint.relaxng", "lxml"}
    cold, warm = (subprocess.check_output([sys.executable, "-c", program], text=True).split() for _ in "12")
    assert costly & set(cold) and not costly & set(warm)


def test_workers_keep_their_results(folder, checks, monkeypatch):
    monkeypatch.setattr(batch, "_BYTES_PER_WORKER", 1)
    take = batch._Batch.take
    with monkeypatch.context() as patch:
        is_main = lambda: threading.current_thread() is threading.main_thread()  # noqa: E731
        patch.setattr(batch._Batch, "take", lambda self: None if is_main() else take(self))
        teilint.check(".", jobs=2)
    assert (verdicts(check()), checks()) == ([True, False], [])


def test_a_shared_dependency_is_read_and_stored_once(folder, checks, monkeypatch):
    for number in range(40):
        write(folder / f"data/{number}.txt", "<x/>")
        write(folder / f"{number}.xml", tei("<p><hi/></p>"))
    with_rules(folder, "count(collection('data')) = 40")
    assert set(verdicts(check())) == {True}
    assert sum(entry.read_bytes().count(b"/data/") for entry in entries()) < 40 * 40
    checks()
    reads, read = [], Disk.read
    with monkeypatch.context() as patch:
        patch.setattr(Disk, "read", lambda self, path, most: reads.append(path) or read(self, path, most))
        teilint.check(".")
    assert (reads.count(str(folder / "data/7.txt")), checks()) == (1, [])
    for entry in entries():
        if b"data/7.txt" in entry.read_bytes():
            entry.unlink()
    assert set(verdicts(check())) == {True}
    write(folder / "data/7.txt", "<")
    assert None in verdicts(check())


def test_the_date_matters_only_to_documents_whose_rules_ask_for_it(folder, checks, monkeypatch):
    with_rules(folder, "$today gt xs:date('2001-01-01')", before='<let name="today" value="current-date()"/>')
    noon = time.time() // 86400 * 86400 + 43200
    for later, expected in ((0, ["a.xml", "b.xml"]), (60, []), (86400, ["a.xml"])):
        monkeypatch.setattr(time, "time", lambda later=later: noon + later)
        check()
        assert checks() == expected


@pytest.mark.parametrize("call", ["current-dateTime()", "current-time#0()", "random-number-generator()"])
def test_the_time_of_day_and_chance_are_never_kept(call, folder, checks):
    with_rules(folder, f"exists({call})")
    check()
    checks()
    assert (verdicts(check()), checks()) == ([True, True], ["a.xml"])


def test_another_time_zone_has_other_results(folder):
    with_rules(folder, "implicit-timezone() eq xs:dayTimeDuration('PT0S')")
    for zone, status in (("UTC", 0), ("Asia/Tokyo", 1)):
        assert run("check", env=os.environ | {"TZ": zone}).returncode == status


def test_a_remote_file_is_asked_about_in_each_run(folder, checks, monkeypatch):
    reply = [200, b"<yes/>"]

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(reply[0])
            self.end_headers()
            self.wfile.write(reply[1])

        def log_message(self, *_):
            pass

    monkeypatch.setenv("TEILINT_OFFLINE", "0")
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        with_rules(folder, f"doc('http://127.0.0.1:{server.server_port}/a')/yes")
        for status, body, valid, again in (
            (503, b"", None, True),
            (503, b"", None, True),
            (200, b"<yes/>", True, True),
            (200, b"<yes/>", True, False),
            (200, b"<no/>", False, True),
        ):
            reply[:] = status, body
            assert (verdicts(check("a.xml")), bool(checks())) == ([valid], again)
        server.shutdown()


def test_a_release_that_arrives_or_a_pin_that_moves_is_seen(folder, vault, checks, monkeypatch):
    selection = (
        '<moduleRef key="header" include="teiHeader fileDesc titleStmt publicationStmt sourceDesc"/>'
        '<moduleRef key="core" include="p title hi"/><moduleRef key="textstructure" include="TEI text body"/>'
    )
    write(folder / "my.odd", odd(selection, "tei", source=None))
    write(folder / "teilint.toml", 'odd = "my.odd"')
    monkeypatch.setenv("TEILINT_TEI_MIRROR", str(folder / ".mirror"))
    for release in ("starter", "4.8.0", "4.10.2"):
        if release != "starter":
            path = "xml/tei/odd/p5subset.xml"
            write(folder / ".mirror/current" / path, (vault / release / path).read_bytes())
        if release == "4.10.2":
            Resolver().sources.fetch()
        for expected in (["a.xml"], []):
            assert (check("a.xml", schematron=False).files[0].schemas[0].tei, checks()) == (release, expected)


def test_an_exemplars_name_means_a_file_once_there_is_one(folder):
    assert verdicts(check("a.xml", odd="tei_all")) == [True]
    write(folder / "tei_all", odd('<elementSpec ident="hi" mode="delete"/>'))
    assert verdicts(check("a.xml", odd="tei_all")) == [False]


def test_a_link_that_comes_to_lead_out_of_the_project_is_seen(folder, tmp_path_factory):
    write(folder / "a.xml", '<!DOCTYPE TEI [<!ENTITY e SYSTEM "e.ent">]>' + tei("<p>&e;</p>"))
    entity = write(folder / "e.ent", "text")
    assert verdicts(check("a.xml")) == [True]
    entity.symlink_to(shutil.move(entity, tmp_path_factory.mktemp("elsewhere")))
    assert verdicts(check("a.xml")) != [True]


def test_a_link_to_an_odd_that_is_pointed_at_its_twin(folder):
    write(folder / "teilint.toml", 'odd = "my.odd"')
    for name in ("one.odd", "two.odd"):
        (folder / "my.odd").unlink(missing_ok=True)
        (folder / "my.odd").symlink_to(write(folder / name, odd()))
        assert check("a.xml").files[0].schemas[0].name == name


@pytest.mark.parametrize(
    ("document", "checked_again"),
    [
        (
            '<?xml-model href="r.sch"?><?xml-model href="https://example.invalid/a.rng"?>' + tei("<p/>"),
            ["c.xml"],
        ),
        ('<?xml-model href="r.sch"?>' + tei("<p><hi>a</hi></p>"), []),
    ],
)
def test_a_missing_verdict_is_kept_only_if_its_cause_lasts(folder, checks, document, checked_again):
    write(folder / "r.sch", rules("number(.) idiv 0 = 1"))
    write(folder / "c.xml", document)
    assert verdicts(check("c.xml")) == [None]
    checks()
    assert (verdicts(check("c.xml")), checks()) == ([None], checked_again)


def test_a_cached_result_has_the_dependencies_of_a_new_one():
    new, cached = (Session(Options()).check(Target("a.xml")) for _ in range(2))
    assert cached.dependencies == new.dependencies


def test_a_fault_is_not_kept(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(Validator, "validate", lambda *_: 1 / 0)
        assert verdicts(teilint.check(".")) == [None, None]
    assert verdicts(check()) == [True, False]


def test_a_file_that_is_edited_between_the_look_up_and_the_check(folder, monkeypatch):
    real, before = DocumentCheck.run, (folder / "a.xml").read_bytes()
    with monkeypatch.context() as patch:
        patch.setattr(DocumentCheck, "run", lambda *all: write(folder / "a.xml", "<") and real(*all))
        assert verdicts(teilint.check("a.xml")) == [False]
    write(folder / "a.xml", before)
    assert verdicts(check("a.xml")) == [True]


def test_a_file_that_differs_between_two_reads_of_one_check(folder, monkeypatch):
    with_rules(folder, "doc('x.txt')/yes and unparsed-text('x.txt') = '&lt;yes/>'")
    path, read = write(folder / "x.txt", "<yes/>"), Disk.read
    contents = iter([b"<yes/>", b"<no/>"])

    def changing(self, name, most):
        return (name == str(path) and next(contents, None)) or read(self, name, most)

    with monkeypatch.context() as patch:
        patch.setattr(Disk, "read", changing)
        assert verdicts(teilint.check("a.xml")) == [False]
    assert verdicts(check("a.xml")) == [True]


@pytest.mark.parametrize("damage", [lambda data: data[:-9], lambda data: data.replace(b"false", b"true ")])
def test_a_damaged_entry_is_made_again(damage):
    check()
    for entry in entries():
        entry.write_bytes(damage(entry.read_bytes()))
    assert verdicts(check()) == [True, False]


def test_a_cache_that_cannot_be_written(folder, monkeypatch):
    monkeypatch.setenv("TEILINT_CACHE_DIR", str(folder / "a.xml/cache"))
    assert verdicts(check()) == verdicts(check()) == [True, False]


def test_concurrent_runs_and_the_cache_command():
    runs = [subprocess.Popen([*TEILINT, "check", "--format=json"], stdout=subprocess.PIPE) for _ in range(3)]
    assert [json.loads(each.communicate()[0]) for each in runs] == [check().to_json()] * 3
    assert ["result", "2"] in [line.split()[:2] for line in run("cache", "info").stdout.splitlines()]
    run("cache", "clear")
    assert [each for each in Cache().folder.glob("entries*/**/*") if each.is_file()] == []
