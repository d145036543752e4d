import json
import os
import stat
import subprocess
from pathlib import Path

import pytest

from support import HEADER, SAMPLES, TEILINT, needs_git, needs_posix, odd, tei, teilint, write
from teilint.commands import fix as fix_module
from teilint.commands.check import check_paths
from teilint.commands.fix import fix_documents
from teilint.session.options import Options
from teilint.session.session import Session

ALICE = str(SAMPLES / "alice.odd")
CHECK = ("check", "--odd", ALICE)
WRONG, RIGHT = tei("<p><persname>Al</persname></p>"), tei("<p><persName>Al</persName></p>")
XI = 'xmlns:xi="http://www.w3.org/2001/XInclude"'
PART = '<p xmlns="http://www.tei-c.org/ns/1.0">{}</p>'
NO_QUEEN = """<elementSpec ident="persName" mode="change"><constraintSpec ident="queen" scheme="schematron">
<constraint><sch:rule context="tei:persName"><sch:report test=". = 'Queen'">No queen.</sch:report></sch:rule>
</constraint></constraintSpec></elementSpec>"""


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    (folder := tmp_path / "project").mkdir()
    monkeypatch.chdir(folder)


def put(name, content):
    return write(Path(name), content)


def including(*names, more=""):
    return tei("".join(f'<xi:include {XI} href="{name}"/>' for name in names) + more)


def fix(*paths, write=True, unsafe=False, **options):
    session, paths = Session(Options(**{"odd": ALICE, **options})), paths or (".",)
    return fix_documents(session, check_paths(session, paths, jobs=1), paths, write=write, unsafe=unsafe)


def counts(result):
    return {file.path: file.mistakes for file in result.fixed_files}


def test_fix_mends_and_reports_what_is_left():
    a, b = put("a.xml", WRONG), put("b.xml", tei("<p>A & B & C <nothing/></p>"))
    assert teilint(*CHECK).stderr == "--fix could fix 2 findings; --diff shows how.\n"
    done = teilint(*CHECK, "--fix")
    assert (a.read_text(), b.read_text()) == (RIGHT, tei("<p>A &amp; B &amp; C <nothing/></p>"))
    assert done.stderr.splitlines() == [
        "Fixed 1 mistake in a.xml.",
        "Fixed 2 mistakes in b.xml.",
        "--fix fixed 3 mistakes in 2 files.",
    ]
    again = teilint(*CHECK)
    assert (done.returncode, done.stdout, "") == (1, again.stdout, again.stderr)
    assert teilint(*CHECK, "--fix").stderr == "--fix fixed nothing.\n"


def test_json_stays_json():
    put("a.xml", WRONG)
    preview = teilint(*CHECK, "--diff", "--format", "json")
    assert (preview.returncode, json.loads(preview.stdout)["files"][0]["valid"]) == (1, False)
    assert "+<p><persName>" in preview.stderr
    done = teilint(*CHECK, "--fix", "--format", "json")
    (file,) = json.loads(done.stdout)["files"]
    assert (done.returncode, file["valid"], file["mended"]) == (0, True, [{"file": "a.xml", "count": 1}])


@needs_git
def test_a_diff_writes_nothing_and_can_be_applied():
    head = '<?xml version="1.0" encoding="UTF-8"?>\r\n'
    body = "<p>é</p>\r\n" * 9 + "<p>{}</p>\r\n<p/>" * 2
    wrong = f"\r\n\r\n{head}{tei(body.format('&nbsp;', '&'))}".encode()
    file = put("a b.xml", wrong)
    diff = subprocess.run([*TEILINT, *CHECK, "--fix", "--diff"], capture_output=True)
    assert (diff.returncode, file.read_bytes()) == (1, wrong)
    subprocess.run(["git", "apply", "-p0", "--whitespace=nowarn"], input=diff.stdout, check=True)
    assert file.read_bytes() == (head + tei(body.format("&#160;", "&amp;"))).encode()
    clean = teilint(*CHECK, "--diff")
    assert (clean.returncode, clean.stdout) == (0, "")


def test_a_diff_of_utf16_is_readable():
    put("a.xml", WRONG.encode("utf-16"))
    assert "\n+<p><persName>Al</persName></p>\n" in teilint(*CHECK, "--diff").stdout


def test_no_diff_is_no_pass():
    put("a.xml", tei("<nothing/>"))
    done = teilint(*CHECK, "--diff")
    assert (done.returncode, done.stdout) == (1, "")
    assert "1 invalid" in done.stderr


@pytest.mark.parametrize(
    "arguments", [("--fix", "-"), ("--diff", "-"), ("--diff", "--write-baseline=b.json")]
)
def test_what_cannot_be_done_is_refused(arguments):
    done = teilint(*CHECK, *arguments, input=WRONG)
    assert (done.returncode, done.stdout, os.listdir()) == (2, "", [])


def test_each_fix_may_reveal_more():
    right = tei('<div type="a"><p>&#160;<persName cert="high">A</persName><nothing/></p></div><div/>')
    wrong = right.replace(' xmlns="http://www.tei-c.org/ns/1.0"', "").replace("&#160;", "&nbsp;")
    file = put("a.xml", wrong.replace("persName", "persname").replace('cert="high"', 'Cert="high"'))
    assert counts(fix(odd="tei_all", tei_source="starter")) == {"a.xml": 4}
    assert file.read_text().replace(' xmlns="http://www.tei-c.org/ns/1.0"', "") == right.replace(
        ' xmlns="http://www.tei-c.org/ns/1.0"', ""
    )


def test_a_fix_that_brings_an_error_is_dropped_alone():
    put("my.odd", odd(NO_QUEEN, modules="tei core header textstructure namesdates"))
    names = ["Al", "Queen", "Bill", "Cat", "Queen", "Dodo"]
    file = put("a.xml", tei("".join(f"<p><persname>{name}</persname></p>" for name in names)))
    result = fix("a.xml", odd="my.odd", select=("element-not-allowed",))
    assert counts(result) == {"a.xml": 4}
    assert file.read_text().count("<persname>Queen<") == file.read_text().count("<persname>") == 2
    assert "Fixing 2 mistakes would bring another finding" in result.refused["a.xml"]


def test_a_fix_after_which_less_can_be_checked_is_dropped():
    unrunnable = NO_QUEEN.replace(". = 'Queen'", "xs:integer(.) = 1")
    put("my.odd", odd(unrunnable, modules="tei core header textstructure namesdates"))
    file = put("a.xml", WRONG)
    assert list(fix("a.xml", odd="my.odd").refused) == ["a.xml"]
    assert file.read_text() == WRONG


def test_an_old_error_is_not_new_for_having_moved():
    file = put("a.xml", tei("<P>x</P><p rend='a'\n rend='a'>&eacute;<persname/><nothing/></p>"))
    assert not fix().refused
    assert file.read_text() == tei("<p>x</p><p rend='a'>&#233;<persName/><nothing/></p>")


@pytest.mark.parametrize(
    ("options", "settings", "body"),
    [
        ({"select": ("element-not-allowed",)}, "", '<p Rend="a"><persName/></p>'),
        ({"ignore": ("element-not-allowed",)}, "", '<p rend="a"><persname/></p>'),
        ({}, '[severity]\nattribute-not-allowed = "off"', '<p Rend="a"><persName/></p>'),
    ],
)
def test_only_the_rules_in_force_are_mended(options, settings, body):
    put("teilint.toml", settings)
    file = put("a.xml", tei('<p Rend="a"><persname/></p>'))
    fix(**options)
    assert file.read_text() == tei(body)


def test_a_rule_that_is_shown_in_spite_of_a_filter_is_not_mended():
    put("a.xml", tei("<p>&nbsp;</p>"))
    assert not fix(ignore=("undeclared-entity",)).fixed_files
    assert teilint(*CHECK, "--ignore", "undeclared-entity").stderr == ""


def test_findings_past_the_limit_are_mended():
    put("teilint.toml", "[limits]\nmax_findings = 2")
    put("a.xml", tei("<p><nothing/></p>" * 3 + "<p><persname/></p>" * 5))
    assert counts(fix()) == {"a.xml": 5}


def test_a_baseline_is_applied_to_what_is_left():
    file = put("a.xml", tei("<p><persname/><nothing/></p>"))
    teilint(*CHECK, "--write-baseline", "old.json")
    assert teilint(*CHECK, "--fix", "--baseline", "old.json").returncode == 0
    assert file.read_text() == tei("<p><persName/><nothing/></p>")


def test_a_shared_part_is_mended_once():
    part = put("part.xml", PART.format("<persname>A & B</persname>"))
    put("a.xml", including("part.xml", "part.xml"))
    put("b.xml", including("part.xml"))
    assert counts(fix()) == {"part.xml": 2}
    assert part.read_text() == PART.format("<persName>A &amp; B</persName>")


@pytest.mark.parametrize("other", ["ANN", "Ann"])
def test_a_part_is_not_mended_against_another_document(other):
    put("part.xml", PART.format('<persName ref="#Ann"/>'))
    put("a.xml", including("part.xml", more='<p xml:id="ann"/>'))
    put("b.xml", including("part.xml", more=f'<p xml:id="{other}">&nbsp;</p>'))
    result = fix(unsafe=True)
    assert (counts(result), list(result.refused)) == ({"b.xml": 1}, ["part.xml"])


def test_an_entity_in_a_file_is_mended_and_its_reference_stays():
    part = put("part.ent", "<p><persname>&al;</persname></p>")
    put("a.xml", '<!DOCTYPE TEI [<!ENTITY al "Al"><!ENTITY part SYSTEM "part.ent">]>' + tei("&part;"))
    assert counts(fix()) == {"part.ent": 1}
    assert part.read_text() == "<p><persName>&al;</persName></p>"


def test_nothing_outside_the_project_is_changed_unless_named():
    put("../part.xml", PART.format("<persname/>"))
    put("../other.xml", WRONG)
    put("a.xml", including("../part.xml"))
    os.symlink("../other.xml", "link.xml")
    result = fix()
    assert not result.fixed_files
    assert ["outside the project" in cause for cause in result.refused.values()] == [True, True]
    assert len(fix("a.xml", "link.xml", "../part.xml").fixed_files) == 2


def test_a_copy_of_a_remote_file_is_not_changed():
    put("teilint.toml", '[mappings]\n"https://example.org/" = "copies/"')
    put("copies/part.xml", PART.format("<persname/>"))
    put("a.xml", including("https://example.org/part.xml"))
    assert fix().refused == {"copies/part.xml": "It is a copy of a remote file."}


def test_no_schema_is_changed():
    put("header.xml", HEADER.replace("<teiHeader>", '<teiHeader xmlns="http://www.tei-c.org/ns/1.0" N="1">'))
    include = f'<xi:include {XI} href="header.xml"/>'
    put("my.odd", odd().replace(HEADER, include))
    put("a.xml", tei("<p/>").replace(HEADER, include))
    put("other.xml", odd("<!-- -->&nbsp;"))
    result = fix(odd="my.odd")
    assert (result.fixed_files, list(result.refused)) == ([], ["header.xml", "other.xml"])


def test_other_xml_in_the_folder_is_not_changed():
    file = put("build.xml", "<project>A & B&nbsp;</project>")
    assert "not TEI" in fix().refused["build.xml"]
    assert file.read_text() == "<project>A & B&nbsp;</project>"


@needs_posix
def test_links_and_permissions_stay():
    file = put("a.xml", WRONG)
    file.chmod(0o640)
    if os.geteuid() == 0:
        os.chown(file, 1234, 5678)
    before = file.stat()
    os.symlink("a.xml", "soft.xml")
    os.link(put("b.xml", WRONG), "hard.xml")
    assert sum(counts(fix()).values()) == 2
    after = file.stat()
    assert (stat.S_IMODE(after.st_mode), after.st_uid, after.st_gid) == (0o640, before.st_uid, before.st_gid)
    assert os.path.islink("soft.xml")
    assert os.path.samefile("b.xml", "hard.xml")
    assert [Path(name).read_text() for name in os.listdir()] == [RIGHT] * 4


def test_a_read_only_file_is_refused():
    put("a.xml", WRONG).chmod(0o444)
    put("b.xml", WRONG)
    assert counts(fix(write=False)) == {"a.xml": 1, "b.xml": 1}
    result = fix()
    assert (counts(result), result.refused) == ({"b.xml": 1}, {"a.xml": "It is read-only."})


def test_a_file_that_changed_meanwhile_is_refused(monkeypatch):
    file, overwrite = put("a.xml", WRONG), fix_module.overwrite

    def saved_first(*arguments):
        file.write_text(WRONG.replace("Al", "Bo"))
        overwrite(*arguments)

    monkeypatch.setattr(fix_module, "overwrite", saved_first)
    result = fix()
    assert "changed since it was checked" in result.refused["a.xml"]
    assert (result.fixed_files, file.read_text(), os.listdir()) == ([], WRONG.replace("Al", "Bo"), ["a.xml"])


def test_a_failed_write_leaves_the_old_file(monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    file = put("a.xml", WRONG)
    monkeypatch.setattr(os, "fsync", full)
    assert "No space left" in fix().refused["a.xml"]
    assert (file.read_text(), os.listdir()) == (WRONG, ["a.xml"])


@needs_git
def test_a_hook_keeps_unstaged_work_and_stops_the_commit():
    a, b = put("a.xml", WRONG), put("b.xml", WRONG)
    for command in (["init", "-q"], ["add", "."]):
        subprocess.run(["git", *command], check=True)
    b.write_text(unstaged := WRONG.replace("Al", "Bo"))
    hook = {"env": {**os.environ, "PRE_COMMIT": "1"}}
    done = teilint(*CHECK, "--changed", "--fix", "a.xml", **hook)
    assert (done.returncode, a.read_text()) == (1, RIGHT)
    assert "1 valid" in done.stdout
    done = teilint(*CHECK, "--changed", "--fix", "b.xml", **hook)
    assert (done.returncode, b.read_text()) == (1, unstaged)
    assert "b.xml: It has changes that git does not have" in done.stderr


def test_a_link_is_mended_once_its_target_can_be_read():
    put("people.xml", tei('<p xml:id="ann">A & B</p>'))
    file = put("a.xml", tei('<p><persName ref="people.xml#Ann"/></p>'))
    assert counts(fix(unsafe=True)) == {"a.xml": 1, "people.xml": 1}
    assert "people.xml#ann" in file.read_text()
