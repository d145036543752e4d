"""A file that the user meant is checked by every front end, whatever its ending."""

import subprocess
from pathlib import Path

import pytest

from lsp.client import Editor
from service.daemon import running
from support import needs_posix, odd, tei, teilint, write
from teilint import check
from teilint.session.options import Options
from teilint.session.session import Session

GROUP = '[[documents]]\nfiles = ["*.txt", "README", "all/"]\nschema = "g.rnc"'
FILES = {
    "teilint.toml": GROUP,
    "g.rnc": "element a { empty }",
    "sound.txt": "<a/>",
    "other-root.txt": "<b/>",
    "empty.txt": "",
    "README": "<a><b/></a>",
    "music.MEI": '<?xml-model href="g.rnc"?><a>',
    "all/one": '<?xml version="1.0"?><a>',
    "all/two.dat": "<a/>",
    "all/notes.md": "<p>Notes<br>",
    "all/scan.jpg": "\0",
    "all/copy.rnc": "element a { empty }",
    "unlisted.dat": "<a>",
}
VERDICTS = {
    **dict.fromkeys(["sound.txt", "all/two.dat"], True),
    **dict.fromkeys(["other-root.txt", "empty.txt", "README", "music.MEI", "all/one"], False),
}


@pytest.fixture
def project(tmp_path, monkeypatch):
    for name, content in FILES.items():
        write(tmp_path / "project" / name, content)
    monkeypatch.chdir(tmp_path / "project")
    return tmp_path / "project"


def git(*arguments):
    subprocess.run(["git", *arguments], check=True, capture_output=True)


def test_the_command(project):
    report = check(".")
    assert {Path(file.path).as_posix(): file.valid for file in report.files} == VERDICTS
    assert [Path(each).as_posix() for each in report.skipped] == ["all/notes.md"]


def test_a_schema_for_the_whole_project_lists_nothing(project):
    write(project / "teilint.toml", 'schema = "g.rnc"')
    assert [file.path for file in check(".").files] == ["music.MEI"]


def test_the_hook(project):
    assert "README" in teilint("check", "--changed", "README").stdout
    assert "empty.txt" in teilint("check", "--changed", "g.rnc").stdout


def test_the_watcher_would_find_a_new_one(project):
    search = Session(Options()).search(["."])
    assert [search.would_find(str(project / name)) for name in ("new.txt", "new.dat")] == ["new.txt", None]


def test_the_service(tmp_path):
    with running(tmp_path) as daemon:
        assert {file["path"]: file["valid"] for file in daemon.upload(FILES).json()["files"]} == VERDICTS
        kinds = {file["path"]: file["kind"] for file in daemon.upload(FILES, "/inspect").json()["files"]}
    assert {path for path, kind in kinds.items() if kind == "document"} == VERDICTS.keys()


def test_the_editor(project):
    with Editor(root=project) as editor:
        statuses = {name: editor.status(editor.open(project / name)) for name in (*VERDICTS, "all/notes.md")}
    words = {name: "valid" if valid else "invalid" for name, valid in VERDICTS.items()}
    assert {name: each["verdict"] for name, each in statuses.items()} == words | {"all/notes.md": "skipped"}
    assert statuses["README"]["listed"] and "listed" not in statuses["music.MEI"]


@pytest.mark.parametrize("flag", [None, "--assume-unchanged", "--skip-worktree"])
@pytest.mark.parametrize("changed", ["out/a.xml", "p.odd"])
def test_the_hook_judges_what_is_staged_whatever_git_is_told(tmp_path, monkeypatch, flag, changed):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PRE_COMMIT", "1")
    files = {".gitignore": "out/", "teilint.toml": 'odd = "p.odd"', "p.odd": odd(), "out/a.xml": tei("<pp/>")}
    for name, content in files.items():
        write(tmp_path / name, content)
    git("init")
    git("add", "--force", ".")
    if flag:
        git("update-index", flag, "out/a.xml")
    write(tmp_path / "out/a.xml", tei("<p/>"))
    write(tmp_path / "out/untracked.xml", "<TEI")
    done = teilint("check", "--changed", changed)
    assert "<pp>" in done.stdout and "untracked" not in done.stdout


def test_a_changed_file_is_judged_outside_a_commit_too(tmp_path):
    for name, content in {".gitignore": "out/", "out/a.xml": "<TEI", "out/b.xml": "<TEI"}.items():
        write(tmp_path / name, content)
    shown = teilint("check", "--changed", "out/a.xml", cwd=tmp_path).stdout
    assert "a.xml" in shown and "b.xml" not in shown


@needs_posix
@pytest.mark.parametrize(("real", "link"), [("p.xml", "p.xml"), ("p.odd", "p.xml"), ("p.xml", "p.odd")])
def test_a_link_to_an_odd_is_skipped_whatever_their_endings(tmp_path, monkeypatch, real, link):
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "shared/any.rnc", "start = a a = element * { attribute * { text }*, mixed { a* } }")
    write(tmp_path / "shared" / real, '<?xml-model href="any.rnc"?>' + odd())
    (tmp_path / "one").mkdir()
    (tmp_path / "one" / link).symlink_to(f"../shared/{real}")
    report = check(".")
    assert (report.exit_status, report.skip_reasons) == (0, {f"one/{link}": "link"})
