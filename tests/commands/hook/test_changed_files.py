"""`check --changed`, and the hooks under the real pre-commit."""

import os
import shutil
import site
import subprocess
import sys

import pytest

from support import ROOT, needs_git, odd, tei, write
from teilint.commands.hook.changed_files import check_changed
from teilint.session.options import Options
from teilint.session.session import Session

NO_HI = '<elementSpec ident="hi" mode="delete"/>'
NEW_ELEMENT = (
    '<elementSpec ident="note2" mode="add" {}><desc>A note.</desc><classes><memberOf key="model.global"/>'
    "</classes><content><textNode/></content></elementSpec>"
)
INCLUDE = '<xi:include xmlns:xi="http://www.w3.org/2001/XInclude" href="{}"/>'
PART = '<p xmlns="http://www.tei-c.org/ns/1.0">{}</p>'
LETTER = "letters/à Zoë 1.xml"
CONFIG = 'odd = "main.odd"\nexclude = ["drafts/"]\n'


@pytest.fixture
def project(tmp_path, monkeypatch):
    folder = tmp_path / "project"
    write(folder / "teilint.toml", CONFIG)
    write(folder / "main.odd", odd())
    write(folder / LETTER, tei("<p><hi>Dear</hi> Zoë</p>"))
    write(folder / "book.xml", tei(INCLUDE.format("part.xml")))
    write(folder / "part.xml", PART.format(""))
    write(folder / "pom.xml", "<project/>")
    write(folder / "drafts/draft.xml", "<")
    monkeypatch.chdir(folder)
    return folder


def affected(*changed):
    session = Session(Options(schematron=False))
    report = check_changed(session, changed, jobs=1)
    return {file.path: file.valid for file in report.files}


def test_changed_files_select_the_documents_that_they_affect(project):
    everything = {"book.xml": True, LETTER: True}
    for _ in ("dependencies unknown", "dependencies cached"):
        assert affected(LETTER) == affected("letters") == {LETTER: True}
        assert affected("part.xml") == {"book.xml": True}
        assert affected("main.odd") == affected("teilint.toml") == everything
        assert affected("pom.xml", "drafts/draft.xml", "README.md") == affected() == {}
    assert affected("letters/teilint.toml") == {LETTER: True}
    assert affected(str(write(project / "letters/pyproject.toml", "[tool.other]"))) == {}


def test_known_dependencies_spare_the_other_documents_until_they_change(project, monkeypatch):
    affected("README.md")
    checked, real = [], Session.check_anew
    monkeypatch.setattr(Session, "check_anew", lambda s, t, at: checked.append(t.path) or real(s, t, at))
    affected(LETTER)
    assert set(checked) <= {"main.odd"}  # The ODD has no verdict without a TEI release.
    write(project / "part.xml", PART.format(INCLUDE.format("deeper.inc")))
    assert affected("deeper.inc")["book.xml"] is False


def test_a_broken_configuration_is_not_passed_over(project):
    write(project / "teilint.toml", "odd = ")
    assert affected("teilint.toml") == affected(LETTER) == {".": None}


def test_a_new_file_of_shared_identifiers_affects_those_that_look_there(project):
    write(project / "teilint.toml", CONFIG + 'shared_ids = ["drafts/ids*.xml"]')
    write(project / LETTER, tei('<p><ref target="#x">x</ref></p>'))
    affected("README.md")
    write(project / "drafts/ids.xml", tei('<p xml:id="x"/>'))
    assert affected("drafts/ids.xml") == {LETTER: True}


@needs_git
def test_the_hooks_under_pre_commit(project, tmp_path):
    # The hook's environment gets teilint from the clone, and what it depends on from this one.
    borrowed = write(
        tmp_path / "borrowed/sitecustomize.py", f"import sys\nsys.path += {site.getsitepackages()!r}\n"
    )
    environment = {key: value for key, value in os.environ.items() if not key.startswith(("GIT_", "PIP_"))}
    environment |= {
        "PRE_COMMIT_HOME": str(tmp_path / "pre-commit"),
        "PYTHONPATH": str(borrowed.parent),
        "GIT_CONFIG_GLOBAL": str(write(tmp_path / "gitconfig", "[user]\nname = Test\nemail = t@example.org")),
        "PIP_NO_INDEX": "1",
        "PIP_NO_DEPS": "1",
        "PIP_IGNORE_INSTALLED": "1",
        "PIP_NO_BUILD_ISOLATION": "0",  # pip reads this one inverted
        "VIRTUALENV_NO_PERIODIC_UPDATE": "1",
    }

    def run(*command, cwd=project):
        done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True, timeout=300)
        return done.returncode, done.stdout + done.stderr

    def commit(cwd=project):
        run("git", "add", "-A", cwd=cwd)
        return run("git", "commit", "-qm", "A change", cwd=cwd)

    def refused(*words):
        status, output = commit()
        assert status == 1 and all(word in output for word in words), output
        assert "Traceback" not in output
        run("git", "reset", "--hard")

    source = tmp_path / "source"
    for name in ("validator", "rules", "samples"):
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE", ".pre-commit-hooks.yaml"):
        shutil.copy(ROOT / name, source)
    run("git", "init", cwd=source)
    commit(source)
    revision = run("git", "rev-parse", "HEAD", cwd=source)[1].strip()
    hooks = "[{id: teilint}, {id: teilint-odd}]"
    write(
        project / ".pre-commit-config.yaml",
        f"repos: [{{repo: '{source.as_uri()}', rev: '{revision}', hooks: {hooks}}}]",
    )
    run("git", "init")
    run(sys.executable, "-m", "pre_commit", "install")
    write(project / "main.odd", odd(NEW_ELEMENT.format('ns="urn:x"')))

    status, output = commit()
    assert (status, output.count("Passed")) == (0, 2), output
    assert list(tmp_path.glob("pre-commit/*/py_env*/lib/*/site-packages/teilint/shipped/rules"))
    write(project / LETTER, tei("<p><Hi>Dear</Hi></p>"))
    refused(f"{LETTER}:2:4: error:", "Did you mean <hi>?")
    write(project / "main.odd", odd(NO_HI + NEW_ELEMENT.format("")))
    refused(f"{LETTER}:2:4: error:", "--require clean is not met")
    (project / "part.xml").unlink()
    refused("book.xml:2:1: error:", "part.xml")

    write(project / "part.xml", PART.format(INCLUDE.format("new.inc")))
    write(project / "new.inc", '<hi xmlns="http://www.tei-c.org/ns/1.0"/>')
    write(project / "draft.xml", tei("<p><nonsense/></p>"))
    run("git", "add", "part.xml")
    status, output = run("git", "commit", "-qm", "A part is untracked")
    assert (status, "new.inc" in output, "draft.xml" in output) == (1, True, False), output
    run("git", "add", "new.inc")
    write(project / "main.odd", odd("<!-- edited -->"))
    assert run("git", "commit", "-qam", "An untracked draft is no obstacle")[0] == 0


def test_a_changed_target_selects_the_documents_that_link_to_it(project):
    write(project / "links.xml", tei('<p><ref target="drafts/ids.xml#ann gone.xml"/></p>'))
    write(project / "drafts/ids.xml", '<p xml:id="ann"/>')
    for _ in ("dependencies unknown", "dependencies cached"):
        assert affected("drafts/ids.xml") == affected("gone.xml") == {"links.xml": True}
        assert affected("pom.xml", "drafts/draft.xml") == {}
