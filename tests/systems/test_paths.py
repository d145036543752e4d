"""Projects on drives and shares, and names that are spelt in two ways."""

import json
import ntpath
import unicodedata
from types import SimpleNamespace

import pytest

from support import odd, tei, teilint, write
from systems.pretence import pretending
from teilint.resources import Unavailable, locations
from teilint.resources.files import paths
from teilint.resources.files.globs import Globs

RULE = (
    '<constraintSpec ident="known" scheme="schematron"><constraint><sch:rule context="tei:name[@key]">'
    "<sch:assert test=\"@key = doc(resolve-uri('../keys.xml', base-uri(/)))//@n\">Unknown key.</sch:assert>"
    "</sch:rule></constraint></constraintSpec>"
)
INCLUDE = '<xi:include xmlns:xi="http://www.w3.org/2001/XInclude" href="{}"/>'
PROJECT = {
    "teilint.toml": 'tei_source = "starter"\nexclude = ["keys.xml"]\n'
    '[[documents]]\nfiles = ["letters/*.xml"]\nodd = "schema/our.odd"\n',
    "schema/our.odd": odd(RULE, "tei core header textstructure namesdates"),
    "keys.xml": '<keys><key n="a"/></keys>',
    "parts/one two.xml": '<p xmlns="http://www.tei-c.org/ns/1.0"><Hi>part</Hi></p>',
    "letters/1.xml": tei('<p xml:id="one"><name key="a"/><name key="b"/></p>'),
    "letters/2.xml": tei(INCLUDE.format("../parts/one%20two.xml")),
    "letters/3.xml": tei('<p><ref target="1.xml#one"/><ref target="1.xml#two"/><ref target="#one"/></p>'),
}
EXPECTED = [
    ("letters/1.xml", "known"),
    ("parts/one two.xml", "element-not-allowed"),
    ("letters/3.xml", "broken-link"),
    ("letters/3.xml", "dangling-pointer"),
]


def decomposed(name):
    return unicodedata.normalize("NFD", name)


def below(folder, files=PROJECT):
    return {f"{folder}/{name}": content for name, content in files.items()}


def findings(done):
    files = json.loads(done.output)["files"]
    assert not any(file["not_checked"] for file in files), files
    found = [(f["file"].replace("\\", "/"), f["rule"]) for file in files for f in file["findings"]]
    return [("/".join(file.split("/")[-2:]), rule) for file, rule in found]


@pytest.mark.parametrize("top", ["C:\\Édition 1", "\\\\server\\share\\edition"])
def test_a_project_on_windows_gets_the_same_findings_from_every_drive(top):
    check = ["check", "--format", "json"]
    letters, ours, baseline = f"{top}\\letters", f"{top}\\schema\\our.odd", "D:\\work\\known.json"
    elsewhere = {"D:\\work\\4.xml": tei('<p><ref target="#one"/><ref target="/edition/x.xml"/></p>')}
    first, again, afar, typed, both, _, excused, lint, fixed, part = pretending(
        "win32",
        below(top) | elsewhere,
        [top, *check, "letters"],
        [top, *check, "letters"],
        ["D:\\work", *check, letters],
        [top, *check, "LETTERS"],
        ["D:\\work", *check, "--odd", ours, letters, "4.xml"],
        ["D:\\work", "check", letters, "--write-baseline", baseline],
        ["D:\\work", "check", letters, "--baseline", baseline],
        ["D:\\work", "lint", ours],
        ["D:\\work", "check", top, "--fix"],
        ["cat", f"{top}\\parts\\one two.xml"],
    )
    assert findings(first) == findings(again) == findings(afar) == EXPECTED
    assert [rule for _, rule in findings(typed)] == [rule for _, rule in EXPECTED]
    assert findings(both) == [*EXPECTED, ("4.xml", "dangling-pointer")]
    assert (excused.status, lint.status) == (0, 0), excused.output + lint.output
    assert part.output == PROJECT["parts/one two.xml"].replace("Hi", "hi"), fixed.output


def test_init_on_windows_writes_a_configuration_that_holds_on_any_system():
    files = {name: content for name, content in PROJECT.items() if name != "teilint.toml"}
    _, written = pretending("win32", below("C:\\p", files), ["C:\\p", "init"], ["cat", "C:\\p\\teilint.toml"])
    assert '"schema/our.odd"' in written.output and "\\" not in written.output


@pytest.mark.parametrize(("system", "top"), [("darwin", "/Users/me"), ("win32", "C:\\p")])
def test_a_group_applies_however_a_name_is_typed_but_not_to_a_folder_of_another_name(system, top):
    config = 'tei_source = "starter"\n[[documents]]\nfiles = ["Été/*.xml", "notes/*.xml"]\nodd = "our.odd"\n'
    files = {"teilint.toml": config, "our.odd": odd(), decomposed("Été/1.xml"): tei("<p/>")}
    stored, typed, other = pretending(
        system,
        below(top, files | {"Notes/2.xml": tei("<p/>")}),
        [top, "check", decomposed("Été/1.xml")],
        [top, "check", decomposed("éTÉ/1.XML")],
        [top, "check", "Notes/2.xml"],
    )
    assert "Schema: our.odd" in stored.output and "Schema: our.odd" in typed.output
    assert "our.odd" not in other.output  # As on the Linux machine that checks the repository.


def test_a_pattern_matches_accents_in_either_form(tmp_path):
    for pattern, name in [("été/*.xml", decomposed("été")), (decomposed("/été/?.xml"), "été")]:
        globs = Globs(str(tmp_path), [pattern])
        assert globs.may_match(str(tmp_path / name), is_folder=True)
        assert globs.match(str(tmp_path / name / decomposed("é.xml")))


@pytest.mark.parametrize(
    ("written", "stored", "advice"),
    [("Our/One.odd", "our/one.odd", "There is our/one.odd"), ("é.odd", decomposed("é.odd"), "accents")],
)
def test_a_reference_that_worked_on_another_system_is_explained(tmp_path, written, stored, advice):
    write(tmp_path / stored, odd())
    if (tmp_path / written).exists():
        pytest.skip("this file system takes both spellings")
    write(tmp_path / "letter.xml", f'<?xml-model href="{written}"?>{tei("<p/>")}')
    done = teilint("check", "--tei-source", "starter", "letter.xml", cwd=tmp_path)
    assert done.returncode != 0 and advice in done.stdout + done.stderr


@pytest.fixture
def windows_paths(monkeypatch):
    fake = SimpleNamespace(name="nt", path=ntpath, getcwd=lambda: "C:\\work")
    monkeypatch.setattr(locations, "os", fake)
    monkeypatch.setattr(paths, "os", fake)


@pytest.mark.parametrize(
    ("reference", "base", "expected"),
    [
        ("file:///c%3A/my%20edition/a.xml", None, "c:\\my edition\\a.xml"),
        ("file:/C:/a.rng", "D:\\b.xml", "C:\\a.rng"),
        ("file://C:/a.rng", "D:\\b.xml", "C:\\a.rng"),
        ("file://localhost/C|/a.rng", "D:\\b.xml", "C:\\a.rng"),
        ("C:\\schemas\\a.rng", "D:\\b.xml", "C:\\schemas\\a.rng"),
        ("..\\a.rng", "D:\\x\\b.xml", "D:\\a.rng"),
        ("file://server/share/a%23.xml", None, "\\\\server\\share\\a#.xml"),
        ("file:////server/share/a.xml", None, "\\\\server\\share\\a.xml"),
        ("file://///SERVER/other/a.xml", "\\\\server\\share\\b.xml", "\\\\SERVER\\other\\a.xml"),
        ("../../../a.xml", "\\\\server\\share\\x\\b.xml", "\\\\server\\share\\a.xml"),
    ],
)
def test_addresses_on_windows(windows_paths, reference, base, expected):
    assert locations.join(reference, base) == expected


@pytest.mark.parametrize(
    "reference",
    [
        "file://other/s/a.xml",
        "//other/s/a.xml",
        "\\\\other\\s\\a",
        "%5C%5Cother/s/a",
        "\\\\?\\UNC\\other\\s\\a",
    ],
)
def test_a_document_cannot_make_windows_sign_in_to_another_computer(windows_paths, reference):
    for base in ("C:\\work\\a.xml", "\\\\server\\share\\a.xml"):
        with pytest.raises(Unavailable, match="another computer"):
            locations.require_readable(locations.join(reference, base))


def test_there_is_no_way_and_no_common_folder_between_drives(windows_paths):
    assert paths.relative_path("C:\\a\\b.xml", "c:\\A\\c") == "..\\b.xml"
    assert paths.relative_path("D:\\a\\b.xml", "C:\\a") == "D:\\a\\b.xml"
    assert paths.common_folder(["C:\\a\\b", "C:\\a\\c"]) == "C:\\a"
    assert paths.common_folder(["C:\\a", "C:\\b"]) is paths.common_folder(["C:\\a", "\\\\s\\h\\a"]) is None
