import os
import shutil
from hashlib import sha256

import pytest

from support import odd, tei, write
from teilint import api
from teilint.findings import TeilintError
from teilint.findings.report import public_report
from teilint.session.options import Options
from teilint.session.session import Session
from teilint.watch import changes
from teilint.watch.watcher import Watcher

GOOD, BAD = tei("<p>Fine.</p>"), tei("<p><nonsense/></p>")
BOTH = {"a.xml": True, "b.xml": True}
NO_HI = '<elementSpec ident="hi" mode="delete"/>'
XI = 'xmlns:xi="http://www.w3.org/2001/XInclude"'
PART = '<p xmlns="http://www.tei-c.org/ns/1.0">{}</p>'
either_way = pytest.mark.parametrize("poll", [False, True], ids=["notified", "polling"])


@pytest.fixture(autouse=True)
def no_net(monkeypatch):
    """So that it is notifications that are tested, not the look at everything behind them."""
    monkeypatch.setattr(changes, "_RESCAN_SECONDS", 600)


def after_check(monkeypatch, action):
    """Have `action(path)` run between each check and the use of its result."""
    real = Session.check

    def checked(session, target):
        result = real(session, target)
        action(target.path)
        return result

    monkeypatch.setattr(Session, "check", checked)


@either_way
def test_a_save_checks_that_file_alone_and_says_what_it_mended(project, watch, poll):
    w = watch(poll=poll)
    assert (w.verdicts, w.first.changed) == (BOTH, ("a.xml", "b.xml"))
    assert [request.name for request in w.first.odds] == [str(project.parent / "schema/main.odd")]
    write(project / "b.xml", BAD)
    assert w.until({"a.xml": True, "b.xml": False}) == {"b.xml"}
    assert w.last.digests["b.xml"] == sha256(BAD.encode()).hexdigest()
    write(project / "b.xml", GOOD)
    w.until(BOTH)
    assert (w.last.fixed, w.last.saved) == ({"b.xml": 1}, ("b.xml",))


def test_a_save_or_a_new_file_searches_no_folder(project, watch, monkeypatch):
    w = watch()
    monkeypatch.setattr(Session, "search", None)
    write(project / "a.xml", BAD)
    write(project / "0.xml", GOOD)
    w.until({"0.xml": True, "a.xml": False, "b.xml": True})
    assert list(w.verdicts) == ["0.xml", "a.xml", "b.xml"]


@either_way
def test_editors_that_rename_and_their_litter(project, watch, poll):
    w = watch(poll=poll)
    for name in (".a.xml.swp", "a.xml~", "#a.xml#", "~$a.xml", ".~lock.a.xml#", "4913", ".git/x.xml"):
        write(project / name, "<")
    (project / ".#a.xml").symlink_to("someone@host.1234")
    os.utime(project / "b.xml")
    write(project / "a.xml.tmp", BAD).replace(project / "a.xml")
    assert w.until({"a.xml": False, "b.xml": True}) == {"a.xml"}
    (project / "a.xml").replace(project / "a.xml~")
    write(project / "a.xml", GOOD)
    assert (w.next().changed, w.last.removed, w.verdicts) == (("a.xml",), (), BOTH)


def test_a_half_written_file_mends_nothing(project, watch):
    write(project / "a.xml", BAD)
    w = watch()
    write(project / "a.xml", BAD[:200])
    assert (w.next().fixed, w.last.report.files[0].findings[0].source) == ({}, "xml")


@either_way
def test_files_and_folders_come_move_and_go(project, watch, poll):
    w = watch(poll=poll)
    write(project / "new/deep/é 1.xml", BAD)
    assert w.until({**BOTH, "new/deep/é 1.xml": False}) == {"new/deep/é 1.xml"}
    (project / "new").rename(project / "old")
    w.until({**BOTH, "old/deep/é 1.xml": False})
    write(project / "old/deep/é 1.xml", GOOD)
    w.until({**BOTH, "old/deep/é 1.xml": True})
    shutil.rmtree(project / "old")
    assert (w.until(BOTH), w.last.removed) == (set(), ("old/deep/é 1.xml",))
    (project / "a.xml").rename(project / "c.xml")
    w.until({"b.xml": True, "c.xml": True})


def test_the_watched_folder_itself_may_go_and_return(project, watch):
    write(project / "sub/c.xml", GOOD)
    w = watch("sub")
    shutil.rmtree(project / "sub")
    w.until({"sub": None})
    write(project / "sub/d.xml", BAD)
    w.until({"sub/d.xml": False})
    write(project / "sub/d.xml", GOOD)
    w.until({"sub/d.xml": True})


@either_way
def test_a_broken_odd_outside_is_reported_and_watching_goes_on(project, watch, poll):
    main = project.parent / "schema/main.odd"
    w = watch(poll=poll)
    write(main, odd()[:-9])
    w.until({"a.xml": None, "b.xml": None})
    assert w.last.report.schema_findings[0].file == str(main) and w.last.odds == w.first.odds
    write(main, odd(NO_HI))
    w.until({"a.xml": False, "b.xml": True})


def test_what_an_odd_includes_affects_exactly_its_documents(project, watch):
    write(
        project / "teilint.toml", 'odd = "../schema/main.odd"\n[[documents]]\nfiles = "a.xml"\nodd = ".a.odd"'
    )
    write(project / ".a.odd", odd(f'<xi:include {XI} href="../specs/hi.xml"/>'))
    w = watch()
    assert w.verdicts == {"a.xml": None, "b.xml": True}
    write(project.parent / "specs/hi.xml", NO_HI.replace(" ", ' xmlns="http://www.tei-c.org/ns/1.0" ', 1))
    assert w.until({"a.xml": False, "b.xml": True}) == {"a.xml"}


def test_an_included_file_is_checked_through_its_document(project, watch):
    write(project / "a.xml", tei(f'<xi:include {XI} href="part.xml"/>'))
    write(project / "part.xml", PART.format(""))
    w = watch()
    assert (w.verdicts, w.first.report.skipped) == (BOTH, ("part.xml",))
    write(project / "part.xml", PART.format("<nonsense/>"))
    assert w.until({"a.xml": False, "b.xml": True}) == {"a.xml"}
    assert (w.last.saved, w.last.report.files[0].findings[0].file) == (("a.xml",), "part.xml")


def test_a_file_that_a_rule_reads(project, watch):
    rule = (
        """<rule context="*:hi"><assert test="doc('list.txt')//*[. = current()]">Unlisted.</assert></rule>"""
    )
    namespace = 'xmlns="http://purl.oclc.org/dsdl/schematron" queryBinding="xslt2"'
    write(project / "r.sch", f"<schema {namespace}><pattern>{rule}</pattern></schema>")
    write(project / "list.txt", "<list><i>word</i></list>")
    w = watch(schemas=("r.sch",), schematron=True)
    write(project / "list.txt", "<list><i>other</i></list>")
    assert w.until({"a.xml": False, "b.xml": True}) == {"a.xml"}


def test_a_new_file_of_shared_identifiers(project, watch):
    write(project / "teilint.toml", 'odd = "../schema/main.odd"\nshared_ids = ["ids/*.xml"]')
    write(project / "a.xml", tei('<p><ref target="#x">x</ref></p>'))
    w = watch()
    assert w.first.report.files[0].findings
    write(project / "ids/1.xml", tei('<p xml:id="x"/>'))
    assert w.until({**BOTH, "ids/1.xml": True}) == {"a.xml", "ids/1.xml"}
    assert not w.last.report.files[0].findings


def test_configurations_and_ignore_files(project, watch):
    write(project / "sub/c.xml", tei("<p><hi>x</hi></p>"))
    write(project.parent / "schema/strict.odd", odd(NO_HI))
    w = watch()
    write(project / "sub/teilint.toml", 'odd = "../../schema/strict.odd"')
    assert w.until({**BOTH, "sub/c.xml": False}) == {"sub/c.xml"}
    write(project / "sub/teilint.toml", "odd = ")
    w.until({**BOTH, "sub": None})
    (project / "sub/teilint.toml").unlink()
    assert w.until({**BOTH, "sub/c.xml": True}) == {"sub/c.xml"}
    write(project / ".gitignore", "sub/\n")
    assert w.until(BOTH) == set()
    write(project / "teilint.toml", "odd = ")
    w.until({".": None})
    write(project / "teilint.toml", 'odd = "../schema/strict.odd"')
    w.until({"a.xml": False, "b.xml": True})


def test_a_configuration_above_the_watched_folder(project, watch):
    write(project / "sub/c.xml", GOOD)
    write(project / "sub/d.xml", GOOD)
    w = watch("sub")
    write(project / "teilint.toml", 'odd = "../schema/main.odd"\nexclude = "d.xml"')
    w.until({"sub/c.xml": True})


def test_a_catalog_that_another_names(project, watch):
    catalog = '<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">{}</catalog>'.format
    write(project / "teilint.toml", 'odd = "../schema/main.odd"\ncatalogs = "one.cat"')
    write(project / "one.cat", catalog('<nextCatalog catalog="two.cat"/>'))
    write(project / "two.cat", catalog('<uri name="urn:part" uri="good.part"/>'))
    write(project / "good.part", PART.format(""))
    write(project / "bad.part", PART.format("<nonsense/>"))
    write(project / "a.xml", tei(f'<xi:include {XI} href="urn:part"/>'))
    w = watch()
    assert w.verdicts == BOTH
    write(project / "two.cat", catalog('<uri name="urn:part" uri="bad.part"/>'))
    w.until({"a.xml": False, "b.xml": True})


def test_a_linked_document_is_followed_to_its_target(project, watch):
    (project / "c.xml").symlink_to(write(project.parent / "elsewhere.xml", GOOD))
    w = watch()
    write(project.parent / "elsewhere.xml", BAD)
    w.until({**BOTH, "c.xml": False})


def test_a_source_that_arrives_is_noticed_at_the_next_save(project, watch, monkeypatch, tmp_path):
    monkeypatch.setenv("TEILINT_CACHE_DIR", str(tmp_path / "cache"))
    write(project.parent / "schema/main.odd", odd(source="9.9.9"))
    w = watch()
    assert w.verdicts == {"a.xml": None, "b.xml": None}
    sources = Session(Options()).project().store.sources
    sources.add(write(tmp_path / "p5subset.xml", sources.find("starter").read()), "9.9.9")
    write(project / "a.xml", GOOD)
    w.until(BOTH)


def test_a_result_for_a_version_that_was_replaced_meanwhile_is_never_given(project, watch, monkeypatch):
    w = watch()
    after_check(monkeypatch, lambda path: write(project / path, BAD))
    write(project / "a.xml", GOOD)
    while True:
        w.next()
        assert w.verdicts["a.xml"] is not True
        if not w.last.pending:
            break
    assert w.last.digests["a.xml"] == sha256(BAD.encode()).hexdigest()


def test_a_save_does_not_wait_for_a_long_recheck(project, watch, monkeypatch):
    names = [f"many/{number:02}.xml" for number in range(30)]
    for name in names:
        write(project / name, tei("<p><hi>x</hi></p>"))
    w = watch(poll=True)
    monkeypatch.setattr(changes.Changes, "take", lambda self, seconds: hints.pop() if hints else set())
    hints = [{str(write(project.parent / "schema/main.odd", odd(NO_HI)))}]
    after_check(
        monkeypatch, lambda path: path == names[2] and hints.append({str(write(project / names[-1], GOOD))})
    )
    early = w.next()
    assert (early.changed[0], early.pending, w.verdicts[names[-1]]) == (names[-1], 26, True)
    assert w.verdicts[names[-2]] is None and names[-2] not in early.digests
    w.until({"a.xml": False, "b.xml": True, **dict.fromkeys(names, False), names[-1]: True})


def test_a_burst_ends_in_the_report_that_check_gives(project, watch):
    w = watch()
    expected = {f"{number % 7}/{number}.xml": number % 3 > 0 for number in range(150)}
    for content in (lambda valid: "<", lambda valid: GOOD if valid else BAD):
        for name, valid in expected.items():
            write(project / name, content(valid))
    write(project / "pom.xml", "<project/>")
    w.until({**BOTH, **expected})
    while not w.last.report.skipped:
        w.next()
    assert public_report(w.last.report) == api.check(".", schematron=False, jobs=1)


def test_lost_notifications_are_made_up_for(project, watch, monkeypatch):
    monkeypatch.setattr(changes, "_RESCAN_SECONDS", 0.1)
    monkeypatch.setattr("teilint.watch.notifications._may_matter", lambda change, path: False)
    w = watch()
    write(project / "c.xml", BAD)
    w.until({**BOTH, "c.xml": False})


def test_a_name_that_is_not_unicode_does_not_end_the_watch(project, watch):
    w = watch()
    name = os.fsdecode(b"caf\xe9.xml")
    write(project / name, GOOD)
    w.until({**BOTH, name: True})


def test_polling_sees_an_edit_that_keeps_size_and_date(project, watch):
    path = write(project / "a.xml", tei("<p><hi/></p>"))
    w, before = watch(poll=True), path.stat()
    os.utime(write(path, tei("<p><ho/></p>")), ns=(before.st_atime_ns, before.st_mtime_ns))
    w.until({"a.xml": False, "b.xml": True})


def test_interim_rounds_begin_before_anything_is_checked(watch):
    w = watch(interim=True)
    assert (w.first.pending, w.verdicts) == (2, {"a.xml": None, "b.xml": None})
    w.until(BOTH)


@pytest.mark.parametrize(("name", "cause"), [("nowhere", "does not exist"), ("a.xml", "is a file")])
def test_only_folders_are_watched(project, name, cause):
    with pytest.raises(TeilintError, match=cause):
        Watcher([name], Options())


def test_a_file_that_never_settles_holds_back_no_other(project, watch, monkeypatch):
    after_check(monkeypatch, lambda path: write(project / "a.xml", tei(f"<p>{os.urandom(8).hex()}</p>")))
    w = watch()
    assert (w.first.pending, w.verdicts) == (1, {"a.xml": None, "b.xml": True})


@either_way
@pytest.mark.parametrize("watched", [".", "texts"])
def test_shared_identifiers_are_followed_where_no_document_is_looked_for(project, watch, poll, watched):
    settings = 'odd = "../schema/main.odd"\nshared_ids = ["ids/**/*.xml"]\nexclude = ["ids/", "/*.xml"]'
    write(project / "teilint.toml", settings)
    write(project / "ids/0.xml", tei('<p xml:id="other"/>'))
    write(project / "texts/c.xml", tei('<p><ref target="#x">x</ref></p>'))
    w = watch(watched, poll=poll)
    assert w.first.report.files[0].findings
    write(project / "ids/new/1.xml", tei('<p xml:id="x"/>'))
    while w.next().report.files[0].findings:
        assert w.last.changed == ("texts/c.xml",)
    (project / "ids/new/1.xml").unlink()
    assert w.next().report.files[0].findings


@pytest.mark.parametrize("poll", [False, True])
def test_the_targets_of_links_are_followed(project, watch, poll):
    write(project / "teilint.toml", 'odd = "../schema/main.odd"\n[severity]\nbroken-link = "error"')
    write(project / "a.xml", tei('<p><ref target="../lists/people.xml#ann"/></p>'))
    watched = watch(poll=poll)
    assert watched.verdicts == {"a.xml": False, "b.xml": True}
    people = project.parent / "lists/people.xml"
    for text, valid in (('<p xml:id="ann"/>', True), ("<p/>", False), ('<p xml:id="ann"/>', True)):
        write(people, text)
        assert watched.until({"a.xml": valid, "b.xml": True}) == {"a.xml"}
    people.unlink()
    assert watched.until({"a.xml": False, "b.xml": True}) == {"a.xml"}
