"""A baseline that the release wrote excuses the same findings today, and no others."""

import json
from collections import Counter
from functools import partial

import pytest

from released.installs import since_second_release
from released.projects import write_faulty_project
from support import odd, write


def findings(report):
    return Counter(
        (file["path"], each["file"], each["line"], each["rule"])
        for file in report["files"]
        for each in file["findings"]
    )


class Faulty:
    """A project, with a baseline that the release wrote from its folder, and one from the folder above."""

    def __init__(self, old, folder, is_first_release):
        self.folder = folder
        self.write = partial(write_faulty_project, folder, is_first_release)
        self._documents = self.write("oar")
        self.reports = {where: self.check(old, where, where, "--write-baseline") for where in PLACES}

    def check(self, install, where, written, flag="--baseline"):
        prefix = f"{self.folder.name}/" * (where == "above")
        arguments = (flag, f"{prefix}{written}.json", *(prefix + name for name in self._documents))
        cwd = self.folder.parent if prefix else self.folder
        return install.json("check", "--conformance", "--jobs", 1, *arguments, cwd=cwd)


PLACES = ("inside", "above")


@pytest.fixture(scope="module")
def faulty(old, tmp_path_factory, is_first_release):
    return Faulty(old, tmp_path_factory.mktemp("above").resolve() / "voyage", is_first_release)


def test_the_baseline_has_every_document_and_every_rule_about_documents(old, faulty, is_first_release):
    documents = json.loads((faulty.folder / "inside.json").read_text())["documents"]
    assert documents.keys() == {file["path"] for file in faulty.reports["inside"]["files"]}
    entries = [entry for each in documents.values() for entry in each]
    about_documents = [rule for rule in old.json("rules")["rules"] if rule["subject"] == "document"]
    # No baseline excuses XML that cannot be read, or rules that did not run.
    fatal = {
        rule["id"] for rule in about_documents if (rule.get("source"), rule["severity"]) == ("xml", "error")
    }
    rules = {rule["id"] for rule in about_documents} - fatal - {"schema"}
    if is_first_release:
        program = "from teilint.project.config import CHECK_RULES as r; print(*r)"
        rules.update(old.python("-c", program).split())
    assert rules - {entry["rule"] for entry in entries} <= {"entity-unavailable"}
    assert any(entry.get("part") for entry in entries)


@pytest.mark.parametrize("written", PLACES)
@pytest.mark.parametrize("where", PLACES)
def test_it_excuses_what_it_excused(old, new, faulty, where, written):
    """Read from another folder than it was written in, the release itself missed a few."""
    then = faulty.reports[written] if where == written else faulty.check(old, where, written)
    today = faulty.check(new, where, written)
    assert findings(today) - findings(then) == {}
    if where == written:
        assert findings(then) == {}
        excused = [{file["path"]: file.get("baselined") for file in each["files"]} for each in (then, today)]
        assert excused[1] == excused[0]


@pytest.mark.parametrize(("word", "times"), [("sail", 1), ("oar", 2)])
def test_it_excuses_no_other_mistake_and_no_further_one(old, new, faulty, word, times):
    try:
        faulty.write(word, times)
        then, today = (faulty.check(install, "inside", "inside") for install in (old, new))
    finally:
        faulty.write("oar")
    assert findings(then).total() > 30
    assert findings(today) == findings(then)


def widened(*values):
    items = "".join(f'<valItem ident="{value}"/>' for value in values)
    return odd(f"""<elementSpec ident="lb" mode="change"><content><textNode/></content></elementSpec>
<elementSpec ident="hi" mode="change"><attList><attDef ident="ink"><desc>Its ink.</desc>
<valList type="closed">{items}</valList></attDef></attList></elementSpec>""")


@since_second_release
@pytest.mark.parametrize(("values", "status"), [(["red", "blue"], 0), (["red"], 0), (["red", "gold"], 1)])
def test_it_excuses_the_widenings_that_it_excused_and_no_others(old, new, tmp_path, values, status):
    write(tmp_path / "a.odd", widened("red", "blue"))
    old.run("lint", "a.odd", "--write-baseline", "baseline.json", cwd=tmp_path)
    write(tmp_path / "a.odd", widened(*values))
    command = ("lint", "a.odd", "--require", "clean")
    assert new.run(*command, cwd=tmp_path).returncode == 1
    assert new.run(*command, "--baseline", "baseline.json", cwd=tmp_path).returncode == status
