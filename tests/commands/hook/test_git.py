"""What the hooks judge. They are run as pre-commit runs them."""

import json
import os
import subprocess

import pytest

from support import needs_git, odd, tei, teilint, write
from teilint.commands.hook.git import GitIndex

pytestmark = needs_git

GOOD, BAD = tei("<p/>"), tei("<p><nonsense/></p>")
INCLUDE = '<xi:include xmlns:xi="http://www.w3.org/2001/XInclude" href="{}"/>'
PART = '<p xmlns="http://www.tei-c.org/ns/1.0"/>'
SPEC = (
    '<elementSpec xmlns="http://www.tei-c.org/ns/1.0" ident="aside" mode="add" {}><desc>An aside.</desc>'
    '<classes><memberOf key="model.global"/></classes><content><textNode/></content></elementSpec>'
)


def git(*arguments):
    settings = ("-c", "user.name=Test", "-c", "user.email=t@example.org", "-c", "commit.gpgsign=false")
    return subprocess.run(
        ["git", *settings, *arguments], check=True, capture_output=True, text=True
    ).stdout.strip()


def hook(*arguments, **variables):
    done = teilint(*arguments, "--format", "json", env={**os.environ, "PRE_COMMIT": "1", **variables})
    return {file["path"]: file for file in json.loads(done.stdout)["files"]}


def checked(*paths, **variables):
    files = hook("check", "--no-schematron", "--changed", *paths, **variables)
    return {path: file["valid"] for path, file in files.items()}


def linted(*paths):
    return {path: file["valid"] for path, file in hook("lint", "--require", "clean", *paths).items()}


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    for name in [name for name in os.environ if name.startswith(("GIT_", "PRE_COMMIT"))]:
        monkeypatch.delenv(name)
    folder = tmp_path / "project"
    write(folder / "teilint.toml", 'odd = "schema/main.xml"\nexclude = ["schema/"]')
    write(folder / "schema/main.xml", odd(INCLUDE.format("aside.inc")))
    write(folder / "schema/aside.inc", SPEC.format('ns="urn:x"'))
    write(folder / "à Zoë.xml", GOOD)
    monkeypatch.chdir(folder)
    git("init")
    git("add", "-A")
    git("commit", "-m", "Start")
    return folder


def test_what_is_not_staged_is_not_judged(project):
    write(project / "draft.xml", BAD)
    write(project / "announced.xml", BAD)
    git("add", "-N", "announced.xml")
    write(project / "à Zoë.xml", BAD)
    assert checked("schema/main.xml") == {"à Zoë.xml": True}
    git("add", "à Zoë.xml")
    write(project / "à Zoë.xml", GOOD)
    (file,) = hook("check", "--changed", "à Zoë.xml").values()
    assert file["valid"] is False and "`git add`" in file["notes"][-1]


def test_a_part_counts_only_once_it_is_staged(project):
    write(project / "book.xml", tei(INCLUDE.format("parts/1.inc")))
    write(project / "parts/1.inc", PART)
    git("add", "book.xml")
    (file,) = hook("check", "--changed", "book.xml").values()
    assert file["valid"] is False and "git add" in file["findings"][0]["message"]
    git("add", "parts")
    assert checked("parts/1.inc") == {"book.xml": True}
    git("commit", "-m", "A book")
    git("rm", "--cached", "parts/1.inc")
    assert checked() == {"book.xml": False}


def test_links_and_files_outside_the_repository_are_followed(project):
    write(project.parent / "outside/1.inc", PART)
    (project / "linked").symlink_to("../outside")
    (project / "alias.xml").symlink_to("draft.txt")
    write(project / "draft.txt", GOOD)
    write(project / "book.xml", tei(INCLUDE.format("linked/1.inc") + INCLUDE.format("../outside/1.inc")))
    git("add", "book.xml", "linked", "alias.xml")
    assert checked("book.xml", "alias.xml") == {"book.xml": True, "alias.xml": None}


def test_a_push_is_judged_by_its_last_commit(project):
    start = git("rev-parse", "HEAD")
    write(project / "à Zoë.xml", BAD)
    git("commit", "-am", "A mistake")
    write(project / "à Zoë.xml", GOOD)
    git("add", "-A")
    assert checked("à Zoë.xml", PRE_COMMIT_FROM_REF=start, PRE_COMMIT_TO_REF="HEAD") == {"à Zoë.xml": False}


def test_an_odd_is_linted_when_a_part_changes_whatever_its_name(project):
    write(project / "other.xml", odd('<specGrpRef target="group.odd#g"/>'))
    write(project / "group.odd", tei(f'<specGrp xml:id="g">{SPEC.format("")}</specGrp>'))
    write(project / "schema/aside.inc", SPEC.format(""))
    git("add", "-A")
    assert linted("à Zoë.xml", "teilint.toml") == {}
    assert linted("schema/aside.inc") == {"schema/main.xml": False}
    assert linted("group.odd") == linted("other.xml") == {"other.xml": False}
    assert linted() == {"schema/main.xml": False}
    git("commit", "-m", "Unclean")
    git("rm", "group.odd")
    assert linted() == {"other.xml": None}


def test_what_git_ignores_may_be_a_schema_but_not_a_part(project):
    write(project / ".gitignore", "built/")
    write(project / "teilint.toml", 'odd = "built/my.odd"\nexclude = ["schema/"]')
    write(project / "built/my.odd", odd())
    write(project / "built/1.inc", PART)
    write(project / "book.xml", tei(INCLUDE.format("built/1.inc")))
    git("add", "-A")
    assert checked("teilint.toml") == {"book.xml": None, "à Zoë.xml": True}


def test_the_index_shows_where_its_repository_begins():
    assert GitIndex(os.getcwd()).kind(os.path.abspath(".git")) == "folder"
