import pytest

from links.test_links import GRAMMAR, refs, whole
from support import write
from teilint.commands.check import check_paths, merge_warnings
from teilint.commands.hook.changed_files import check_changed
from teilint.findings import Severity
from teilint.links import id_survey
from teilint.reports.baseline.file import Baseline
from teilint.reports.exit_policy import exit_status
from teilint.session.options import Options
from teilint.session.session import Session
from teilint.watch.state import WatchedFolders

PEOPLE = ["ann", "bob", "carl", "dora", "emil"]


def persons(*names):
    return "".join(f'<person xml:id="{name}"/>' for name in names)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    folder = tmp_path / "edition"
    configure(folder)
    write(folder / "any.rnc", GRAMMAR)
    write(folder / "lists/people.xml", whole(persons(*PEOPLE) + f"<!-- {persons('gone')} -->"))
    write(folder / "a.xml", whole(refs("#ann", "#bob")))
    write(folder / "b.xml", whole(refs("#ann")))
    monkeypatch.chdir(folder)
    monkeypatch.setenv("TEILINT_CACHE_DIR", str(tmp_path / "cache"))
    return folder


def configure(folder, settings=""):
    write(folder / "teilint.toml", f'schema = "any.rnc"\n{settings}')


def check(*paths, **options):
    return check_paths(Session(Options(excerpts=True)), paths or ["."], jobs=1, **options)


def findings(report):
    return [finding for file in report.files for finding in file.findings]


def test_the_holder_is_named_once_with_a_line_that_fixes_it(folder):
    report = check()
    (finding,) = findings(report)
    assert "lists/people.xml holds such identifiers" in finding.message
    assert "2 identifiers used in 2 files" in finding.message
    assert report.files[1].notes == (
        "Pointers to identifiers in lists/people.xml are reported once, in a.xml.",
    )
    assert exit_status(report, Severity.WARNING) == 1
    configure(folder, finding.message.rpartition(": ")[2])
    assert findings(check()) == []


def test_the_present_line_is_extended_and_many_files_make_one_pattern(folder):
    configure(folder, 'shared_ids = ["lists/*.xml"]')
    for name in "wxyz":
        write(folder / f"places [1]/{name}.xml", f'<place xml:id="{name}"/>')
    write(folder / "b.xml", whole(refs("#ann", "#w", "#x", "#y", "#z")))
    write(folder / "a.xml", whole(refs("#w", "#x", "#y", "#z")))
    (finding,) = findings(check("b.xml"))
    line = finding.message.rpartition(": ")[2]
    assert line == r'shared_ids = ["lists/*.xml", "places \\[1\\]/*.xml"]'
    write(folder / "places [1]/unused.xml", '<place xml:id="unused"/>')
    assert findings(check("b.xml"))[0].message.count("places \\\\[1") == 4
    configure(folder, line)
    assert findings(check()) == []


def test_every_front_end_says_the_same():
    session = Session(Options())
    state = WatchedFolders(["."], session)
    for location in state.start().stale:
        state.check(location)
    assert findings(state.report()) == findings(check_changed(session, ["."], jobs=1)) == findings(check())


def test_a_slip_among_many_is_shown_in_its_place(folder):
    write(folder / "b.xml", whole(refs(*(f"#{name}" for name in PEOPLE), "#gone")))
    for paths in (["."], ["b.xml"]):
        _, slip = findings(report := check(*paths))
        assert (slip.file, slip.line, slip.arguments["pointer"]) == ("b.xml", 7, "#gone")
        assert all(len(file.excerpts) == len(file.findings) for file in report.files)


@pytest.mark.parametrize(
    ("own", "other"),
    [
        (persons("queen"), persons("king") + refs("#king")),
        ("", '<note xml:id="king"/>' + refs("#king")),
        ('<p xml:id="first"/>', '<p xml:id="king"/>'),
        (persons("King"), persons("king")),
    ],
)
def test_another_documents_own_identifier_explains_nothing(folder, own, other):
    write(folder / "c.xml", whole(own + refs("#king")))
    write(folder / "d.xml", whole(other))
    assert [each.file for each in findings(check())] == ["a.xml", "c.xml"]


def test_a_holder_counts_also_for_what_another_document_defines_for_itself(folder):
    write(folder / "c.xml", whole(f"<text>{persons('ann')}{refs('#ann')}</text>"))
    assert len(findings(check())) == 1


def test_errors_stay(folder):
    configure(folder, '[severity]\ndangling-pointer = "error"')
    assert len(findings(check())) == 3


def test_a_baseline_sees_every_finding(folder):
    baseline = Baseline("baseline.json")
    baseline.record(check(once=False))
    assert findings(baseline.applied(check("b.xml", once=False))) == []
    write(folder / "b.xml", whole(refs("#ann", "#carl", "#dora")))
    (new,) = findings(merge_warnings(baseline.applied(check(once=False)), Session(Options())))
    assert (new.arguments["pointer"], "holds" in new.message) == ("#carl", True)


def test_only_changed_files_are_searched_again(folder, monkeypatch):
    scanned, scan = [], id_survey.scan_ids
    monkeypatch.setattr(id_survey, "scan_ids", lambda data: scanned.append(data) or scan(data))
    check("lists")
    assert scanned == []
    check()
    check("a.xml")
    assert len(scanned) == 3
    write(folder / "lists/people.xml", whole(persons("ann")))
    assert (len(findings(check())), len(scanned)) == (2, 4)


def test_a_huge_folder_is_searched_in_part_and_likely_files_first(folder, monkeypatch):
    monkeypatch.setattr(id_survey, "_MOST_OTHER_FILES", 1)
    write(folder / "z.xml", whole(persons("zeno", "zoe")))
    write(folder / "a.xml", whole(refs("#ann", "#bob", "#zeno", "#zoe")))
    assert ["holds" in each.message for each in findings(check("a.xml"))] == [True, False, False]


def test_well_known_prefixes_are_said_once(folder):
    write(folder / "a.xml", whole(refs("dc:creator", "psn:a", "foaf:knows")))
    write(folder / "b.xml", whole(refs("dc:title", "psn:b")))
    known, *private = findings(check())
    assert '"dc:" and "foaf:" in 2 files' in known.message
    assert [each.arguments["prefix"] for each in private] == ["psn:", "psn:"]
