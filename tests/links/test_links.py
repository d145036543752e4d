import os
import random
import re

import pytest

from editing import edited
from service.in_process import checked_alone
from support import write
from teilint.commands.check import check_paths
from teilint.links import shared_ids
from teilint.links.match_patterns import MatchPattern, StepBudget, UnusablePattern
from teilint.namespaces import TEI, XINCLUDE
from teilint.project.walk import Target
from teilint.resources.files.base import Disk
from teilint.session.options import Options
from teilint.session.session import Session

GRAMMAR = """start = any  any = element * { attribute xml:id { xsd:ID }?,
  attribute (ref | ana | url | facs) { list { xsd:anyURI* } }*,
  attribute (ident | matchPattern | replacementPattern | xml:base) { text }*, any* }"""


def whole(body, header=""):
    return f'<TEI xmlns="{TEI}" xmlns:xi="{XINCLUDE}"><teiHeader>{header}</teiHeader>\n{body}</TEI>'


def refs(*pointers):
    return "\n".join(f'<name ref="{each}"/>' for each in pointers)


def prefix(replacement, match="(.+)", ident="psn"):
    return f'<prefixDef ident="{ident}" matchPattern="{match}" replacementPattern="{replacement}"/>'


class Edition:
    def __init__(self, folder):
        self.folder = folder
        self.configure("")
        write(folder / "any.rnc", GRAMMAR)
        write(folder / "people.xml", whole('<person xml:id="alice"/><xi:include href="lists/more.xml"/>'))
        write(folder / "lists/more.xml", '<list><person xml:id="zoë"/></list>')
        write(folder / "lists/à b.xml", "<list/>")
        write(folder / "broken.xml", "<list>")
        write(folder / "notes.txt", "Not XML")

    def configure(self, settings):
        write(self.folder / "teilint.toml", f'schema = "any.rnc"\n{settings}')
        self.session = Session(Options())

    def checked(self, body, header="", name="letter.xml"):
        self.text = whole(body, header)
        checked = self.session.check(Target(str(write(self.folder / name, self.text))))
        assert checked.report.valid, checked.report
        return checked

    def findings(self, *arguments, **options):
        return self.checked(*arguments, **options).report.findings

    def kinds(self, *arguments, **options):
        keys = (each.diagnostic.wording.key for each in self.findings(*arguments, **options))
        return [key.removeprefix("broken-link.") for key in keys]


@pytest.fixture
def edition(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TEILINT_DEBUG", "1")
    return Edition(tmp_path)


@pytest.mark.parametrize(
    "pointers",
    [
        "people.xml people.xml#alice ./lists/../people.xml?v=2#alice people.xml#zo%C3%AB people.xml#zoë",
        "lists/%C3%A0%20b.xml lists/ ./lists notes.txt#line=3 notes.txt#x broken.xml people.html#x",
        "people.xml#xpath(id(a) b.xml) people.xml#range(a,b) letter.xml#here",
        "Leipzig Frankfurt/Main e3-0058.03 VSK.SR.x key#1 /akn/ke/main.xml ?q=1 10.1000/1.2",
        "https://example.org/no.xml#x //example.org/no.xml urn:x:no.xml mailto:a@b.xml file://host/no.xml",
        "scan.JPG scans/1.tif#xywh=1,2,3,4 book.pdf",
    ],
)
def test_sound_links_and_plain_words(edition, pointers):
    assert edition.kinds(f'<p xml:id="here"/>{refs(pointers)}') == []


@pytest.mark.parametrize(
    ("pointer", "kind"),
    [
        ("missing.xml", "no-file"),
        ("missing.xml#xpath(a)", "no-file"),
        ("missing.txt?x=1", "no-file"),
        ("missing/", "no-file"),
        ("./missing", "no-file"),
        ("a%00b.xml", "no-file"),
        ("file://FOLDER/missing.xml", "no-file"),
        ("FOLDER/missing.xml", "no-file"),
        ("file://FOLDER/people.xml#nobody", "no-id"),
        ("people.xml#nobody", "no-id"),
        ("letter.xml#nobody", "no-id"),
        ("people.xml#", "empty"),
        ("broken.xml#x", "unreadable"),
    ],
)
def test_broken_links(edition, pointer, kind):
    assert edition.kinds(refs(pointer.replace("FOLDER", str(edition.folder)))) == [kind]


def test_all_uses_of_a_target_make_one_finding(edition):
    file, identifier = edition.findings(refs("no.xml#a", "people.xml#x", "./no.xml#b", "./people.xml#%78"))
    assert file.message == (
        '@ref on <name> points to "no.xml", but no.xml does not exist. It is used 1 more time, on line 4.'
    )
    assert (identifier.line, identifier.message.endswith("on line 5.")) == (3, True)


@pytest.mark.parametrize(
    ("wrong", "right"),
    [
        ("People.xml#alice", "people.xml#alice"),
        ("Lists/More.xml", "lists/more.xml"),
        ("poeple.xml?a=1#alice", "people.xml?a=1#alice"),
        ("people#alice", "people.xml#alice"),
        ("../people.xml", "people.xml"),
        ("lists\\more.xml", "lists/more.xml"),
        ("people.xml#Alice", "people.xml#alice"),
        ("people.xml#alcie", "people.xml#alice"),
        ("psn:alcie", "psn:alice"),
    ],
)
def test_near_misses_are_mended(edition, wrong, right):
    header = prefix("people.xml#$1")
    (finding,) = edition.findings(refs(wrong, f"notes.txt {wrong}"), header)
    (fix,) = finding.fixes
    assert f'Did you mean "{right}"?' in finding.message
    assert (edited(edition.text, fix.edits), fix.safe) == (
        whole(refs(right, f"notes.txt {right}"), header),
        False,
    )


def test_another_number_or_letter_is_no_near_miss(edition):
    for name in ("letter12.xml", "a.xml", "volume_a.xml"):
        write(edition.folder / name, "<p/>")
    findings = edition.findings(refs("letter13.xml", "b.xml", "volume_b.xml"))
    assert ["Did you mean" in each.message for each in findings] == [False] * 3


def test_a_wrong_case_is_found_where_the_file_system_ignores_it(edition):
    class CaseBlind(Disk):
        def kind(self, path):
            folder, name = os.path.split(path)
            return super().kind(os.path.join(folder, name.lower()))

    edition.session = Session(Options(), CaseBlind())
    assert edition.kinds(refs("people.xml", "People.xml")) == ["no-file"]


def test_xml_base(edition):
    inner = refs("more.xml#zoë", "people.xml")
    assert edition.kinds(f'<div xml:base="lists/">{inner}</div>{refs("people.xml")}') == ["no-file"]
    inner = refs("#alice", "#here", "#nobody")
    assert edition.kinds(f'<div xml:id="here" xml:base="people.xml">{inner}</div>') == ["no-id"]
    for base in ("https://example.org/", "urn:cts:x"):
        assert edition.kinds(f'<div xml:base="{base}">{refs("no.xml /no.xml #no")}</div>') == []


def test_a_part_points_from_its_own_folder(edition):
    write(edition.folder / "lists/part.xml", f'<p xmlns="{TEI}">{refs("more.xml", "people.xml")}</p>')
    (finding,) = edition.findings('<xi:include href="lists/part.xml"/>')
    assert (finding.file, finding.line) == ("lists/part.xml", 2)
    assert 'Did you mean "../people.xml"?' in finding.message


def test_the_first_definition_that_matches_expands(edition):
    header = prefix("https://example.org/$1", r"(\d+)") + prefix("$1.xml#$2", r"^([a-z]+?)-(\p{L}+)$")
    pointers = refs("psn:12", "psn:people-zoë", "psn:people-x", "psn:no-x", "psn:A", "own:here", "own:no")
    kinds = edition.kinds(f'<p xml:id="here"/>{pointers}', header + prefix("#$1", ident="own"))
    assert kinds == ["no-id", "no-file", "unmatched", "no-id"]


def test_each_text_of_a_corpus_has_its_own_prefixes(edition):
    text = f"<TEI><teiHeader>{prefix('lists/more.xml#$1')}</teiHeader>{refs('psn:alice')}</TEI>"
    findings = edition.findings(f"{refs('psn:alice')}\n{text}", prefix("people.xml#$1"))
    assert [each.line for each in findings] == [3]


@pytest.mark.parametrize("replacement", ["../people.xml#$1", "people.xml#$1"])
def test_definitions_in_included_and_shared_headers(edition, replacement):
    write(edition.folder / "header.xml", f'<p xmlns="{TEI}">{prefix(replacement)}</p>')
    body, name = refs("psn:alice", "psn:nobody"), "letters/1.xml"
    assert edition.kinds(body, '<xi:include href="../header.xml"/>', name=name) == ["no-id"]
    edition.configure('shared_ids = "header.xml"')
    assert edition.kinds(body, name=name) == ["no-id"]


@pytest.mark.parametrize(
    ("pattern", "kind"),
    [
        ("(a+)+b", "unmatched"),
        ("((a*)*)*b", "unmatched"),
        ("((a{999}){999}){999}", "pattern"),
        ("(((){9999}){9999}){9999}", "pattern"),
        ("(" * 5000, "pattern"),
        (r"(a)\1", "pattern"),
        ("a)", "pattern"),
    ],
    ids=range(7),
)
def test_hostile_patterns_end(edition, pattern, kind):
    assert edition.kinds(refs("psn:" + "a" * 200), prefix("psn:$1", pattern)) == [kind]


def test_a_slow_pattern_is_given_up_for_the_whole_document(edition):
    pointers = refs(*(f"psn:{'a' * 100}{number}" for number in range(200)))
    assert edition.kinds(pointers, prefix("people.xml#alice", "(.*?){50}x|.*")) == ["pattern"]


def test_patterns_match_as_pythons_do():
    chance = random.Random(1)
    atoms = ["a", "b", ".", "[ab]", "(a|ab)", "(b+)", "(?:a|b)", "(.(b)?)"]
    for _ in range(300):
        repeats = ["", "", "*", "+?", "?", "{1,2}", "*?"]
        source = "".join(chance.choice(atoms) + chance.choice(repeats) for _ in range(3))
        text = "".join(chance.choices("ab", k=chance.randrange(6)))
        match = re.fullmatch(source, text)
        assert MatchPattern(source).groups(text, StepBudget()) == (match and [text, *match.groups("")]), (
            source,
            text,
        )
    with pytest.raises(UnusablePattern):
        MatchPattern("(.*){200}x").groups("a" * 2000, StepBudget())


def test_a_mapped_address_is_local(edition):
    edition.configure('[mappings]\n"https://example.org/ed/" = "./"')
    pointers = ("people.xml#alice", "people.xml#nobody", "missing.xml", "about", "../other.xml")
    assert edition.kinds(refs(*(f"https://example.org/ed/{each}" for each in pointers))) == [
        "no-id",
        "no-file",
    ]


def test_media_on_request_and_exemptions(edition):
    write(edition.folder / "1.jpg", b"")
    body = '<graphic url="1.jpg"/><graphic url="2.jpg"/><pb facs="3"/>'
    body += '<p ana="no.xml #no x:y" ref="tmp-1.xml #tmp"/>'
    assert len(edition.kinds(body)) == 5
    edition.configure(
        '[links]\nmedia = true\nignore_attributes = ["p/@ana"]\nignore_patterns = ["tmp-*", "#t?p"]'
    )
    assert [each.arguments["address"] for each in edition.findings(body)] == ["2.jpg", "3"]


@pytest.mark.parametrize(
    "setting", ['media = "yes"', 'ignore_attributes = ["a b"]', 'ignore_patterns = ["^a"]', "medai = true"]
)
def test_wrong_settings_are_refused(edition, setting):
    edition.configure(f"[links]\n{setting}")
    (cause,) = edition.session.check(Target("people.xml")).report.not_checked
    assert f"`{setting.split()[0]}`" in cause


def test_targets_are_dependencies_and_large_ones_are_not_read(edition):
    edition.configure("[links]\nmedia = true")
    write(edition.folder / "large [1].xml", b" " * 300_000)
    write(edition.folder / "scan.tif", b"")
    (edition.folder / "empty").mkdir()
    body = refs("large%20%5B1%5D.xml", "scan.tif", "notes.txt", "empty/", "people.xml#zoë", "new.xml", "new/")
    changes = [
        *((edition.folder / name).unlink for name in ("large [1].xml", "scan.tif", "notes.txt")),
        (edition.folder / "empty").rmdir,
        lambda: write(edition.folder / "lists/more.xml", "<list/>"),
        lambda: write(edition.folder / "new.xml", "<list/>"),
        (edition.folder / "new").mkdir,
    ]
    checked = edition.checked(body)
    assert not any(
        key.endswith(("large [1].xml", "scan.tif")) and "\0" not in key for key in checked.dependencies
    )
    for change, expected in zip(changes, [3, 4, 5, 6, 7, 6, 5], strict=True):
        assert edition.session.resolver.still_holds(checked.dependencies)
        change()
        assert not edition.session.resolver.still_holds(checked.dependencies)
        checked = edition.checked(body)
        assert len(checked.report.findings) == expected


def test_a_target_is_parsed_once(edition, monkeypatch):
    parsed, parse = [], shared_ids.parse
    monkeypatch.setattr(shared_ids, "parse", lambda *a, **k: parsed.append(a[0].location) or parse(*a, **k))
    edition.configure('shared_ids = "people.xml"')
    for name in ("a.xml", "b.xml"):
        assert edition.kinds(refs("people.xml#alice", "#zoë"), name=name) == []
    assert parsed == [str(edition.folder / "people.xml")]


def test_an_upload_gets_no_warning_about_files(edition):
    text = whole(refs("missing.xml", f"{edition.folder}/people.xml#nobody", "psn:x"), prefix("people.xml#$1"))
    options = Options(schemas=(str(edition.folder / "any.rnc"),))
    file = checked_alone("letter.xml", text, options, edition.folder)
    assert (file["valid"], file["findings"]) == (True, [])


def test_cached_results_follow_the_targets(edition):
    edition.configure("[links]\nmedia = true")
    write(edition.folder / "a.xml", whole(refs("t/index.xml#ann", "t/1.jpg", "t/", "t/notes.txt", "#ann")))
    chance, outcomes = random.Random(3), set()
    for _ in range(30):
        path = edition.folder / "t" / chance.choice(["index.xml", "indx.xml", "1.jpg", "notes.txt"])
        if path.exists() and chance.random() < 0.6:
            path.unlink()
        else:
            write(path, chance.choice(['<p xml:id="ann"/>', '<p xml:id="Ann"/>', "<p>"]))
        cached, fresh = (
            check_paths(Session(Options(cache=each)), ["a.xml"], jobs=1).files[0].findings
            for each in (True, False)
        )
        assert cached == fresh
        outcomes.add(fresh)
    assert len(outcomes) > 5
