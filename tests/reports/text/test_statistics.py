"""One cause, one message: mistakes are counted, filtered and traced to the ODD."""

import json
import os

import pytest

import teilint as api
from support import odd, tei, teilint, write
from teilint.findings.packing import packed, unpacked
from teilint.findings.results import FileReport, Report
from teilint.project.walk import Target
from teilint.service.uploads.redaction import PathRedactor
from teilint.session.options import Options
from teilint.session.results import Checked
from teilint.session.session import Session

SCH = '<schema xmlns="http://purl.oclc.org/dsdl/schematron" queryBinding="xslt2">{}</schema>'
XSD = """<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="a"><complexType><sequence>
<element name="n" type="integer" maxOccurs="unbounded"/></sequence></complexType></element></schema>"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "my.odd", odd())
    return tmp_path


def configure(folder, more=""):
    write(folder / "teilint.toml", f'odd = "my.odd"\n{more}')


def run(*arguments):
    done = teilint("check", "--format", "json", *arguments)
    return done.returncode, json.loads(done.stdout)


def counts(report):
    return [
        (each["message"].partition(". ")[0], each["count"], each["files"]) for each in report["statistics"]
    ]


def rule(test, words, ident="mine"):
    return (
        f'<pattern><rule context="*:p"><assert id="{ident}" test="{test}">{words}</assert></rule></pattern>'
    )


MIXED = "<p>" + "<x/>" * 7 + "".join(f'<date when="{n}. Mai"/>' for n in range(5)) + '<hi y="1"/></p>'


@pytest.mark.parametrize(
    "limit", ["", "[limits]\nmax_findings = 2", '[limits]\nmax_findings = 2\n[severity]\na = "off"']
)
def test_the_counts_are_the_same_under_any_limit(folder, limit):
    configure(folder, limit)
    write(folder / "a.xml", tei(MIXED))
    write(folder / "b.xml", tei("<p><x/></p>"))
    assert counts(run()[1]) == [
        ("<x> is not allowed in <p>", 8, 2),
        ('@when on <date> cannot be "…"', 5, 1),
        ("@y is not allowed on <hi>", 1, 1),
    ]


def test_computed_words_and_xml_schemas_are_counted_past_the_limit(folder):
    write(folder / "teilint.toml", "[limits]\nmax_findings = 1")
    write(
        folder / "a.sch",
        SCH.format(rule("false()", 'No "<value-of select="."/>" here.') + rule("false()", "Other.")),
    )
    write(folder / "a.xml", tei("<p>one</p><p>two words</p>"))
    assert {
        each["message"]: each["count"] for each in run("a.xml", "--schema", "a.sch")[1]["statistics"]
    } == {
        'No "…" here.': 4,
        "Other.": 4,
    }
    write(folder / "a.xsd", XSD)
    write(folder / "n.xml", "<a><n>x</n><n>y</n><n>z</n></a>")
    assert counts(run("n.xml", "--schema", "a.xsd")[1]) == [('<n> cannot contain "…"', 3, 1)]


def test_a_flood_of_errors_leaves_a_small_result_that_survives_packing(folder):
    configure(folder, "[limits]\nmax_findings = 5")
    write(folder / "a.xml", tei("<p>" + "".join(f'<x/><date when="x{n}"/>' for n in range(5000)) + "</p>"))
    sent = json.dumps(packed(Session(Options()).check(Target("a.xml"))))
    assert len(sent) < 30_000
    report = PathRedactor([], {"a.xml": "theirs.xml"}).report(unpacked(Checked, json.loads(sent)).report)
    statistics = Report((report,)).statistics
    assert [(each["count"], each["files"]) for each in statistics] == [(5000, 1), (5000, 1)]


def test_endless_kinds_and_bare_numbers_still_add_up(folder):
    configure(folder, "[limits]\nmax_findings = 1")
    write(folder / "a.xml", tei("<p>" + "".join(f"<x{n}/>" for n in range(1100)) + "</p>"))
    statistics = api.check("a.xml").statistics
    assert (sum(each["count"] for each in statistics), statistics[0]["count"]) == (1100, 99)
    assert Report((FileReport("a", False, omitted={"error": 4}),)).statistics[0]["count"] == 4


def test_a_pipe_keeps_all_and_ends_with_the_table(folder):
    configure(folder)
    write(folder / "a.xml", tei("<p><x/></p>\n" * 30))
    whole = teilint("check").stdout
    assert whole.count("[element-not-allowed]") == 30
    assert "   30      1  <x> is not allowed in <p>." in whole[whole.index("The commonest") :]
    only = teilint("check", "--statistics")
    assert (only.returncode, len(only.stdout.splitlines())) == (1, 3)
    assert "at a.xml:2:4" in only.stdout
    write(folder / "a.xml", tei("<p><x/></p>"))
    assert "commonest" not in teilint("check").stdout


def test_a_filter_gives_its_room_to_the_rest_and_is_noted(folder):
    configure(folder, "[limits]\nmax_findings = 2")
    write(folder / "a.xml", tei(MIXED))
    status, report = run("--ignore", "element-not-allowed")
    (file,) = report["files"]
    assert (status, [f["rule"] for f in file["findings"]], file["omitted"]) == (
        1,
        ["invalid-value"] * 2,
        {"error": 4},
    )
    assert file["notes"] == ["The rule element-not-allowed is switched off by --ignore."]
    assert [number for _, number, _ in counts(report)] == [5, 1]
    status, report = run("--select", "duplicate-id,invalid-valeu")
    (file,) = report["files"]
    assert (status, file["omitted"], report["statistics"]) == (0, {}, [])
    assert file["filtered"] == {"attribute-not-allowed": 1, "element-not-allowed": 7, "invalid-value": 5}
    assert 'Did you mean "invalid-value"?' in file["notes"][0]


def test_no_filter_passes_what_was_not_checked(folder):
    configure(folder)
    write(folder / "broken.xml", "<TEI>")
    write(folder / "rootless.xml", "<TEI/>")
    assert [file["valid"] for file in run("--select", "duplicate-id")[1]["files"]] == [False, False]
    write(folder / "a.sch", SCH.format(rule("doc('gone.xml')", "No.") + rule("false()", "No.", "other")))
    write(folder / "a.xml", tei("<p/>"))
    status, report = run("a.xml", "--schema", "a.sch", "--ignore", "mine", "--ignore", "other")
    assert (status, report["files"][0]["filtered"]) == (2, {"other": 3})


def test_statistics_follow_a_baseline_and_a_filter_does_not_empty_it(folder):
    configure(folder)
    write(folder / "a.xml", tei(MIXED))
    teilint("check", "--write-baseline", "known.json")
    teilint("check", "--write-baseline", "known.json", "--select", "invalid-value")
    write(folder / "a.xml", tei(f"{MIXED}<p><x/></p>"))
    assert counts(run("--baseline", "known.json")[1]) == [("<x> is not allowed in <p>", 1, 1)]


def change(ident, inside):
    return f'<elementSpec ident="{ident}" mode="change">{inside}</elementSpec>'


def attribute(ident, name, how, inside=""):
    return change(ident, f'<attList><attDef ident="{name}" {how}>{inside}</attDef></attList>')


NO_HI = '<elementSpec ident="hi" mode="delete"/>'
NO_CLASSES = change("hi", '<classes mode="replace"><memberOf key="att.global"/></classes>')
LIST = '<valList type="closed" mode="replace"><valItem ident="a"/></valList>'
ONLY_TEXT = change("p", "<content><textNode/></content>")


@pytest.mark.parametrize(
    ("specs", "body", "cause"),
    [
        (NO_HI, "<p><hi/></p>", "my.odd:3 deletes <hi>."),
        (NO_HI, "<p/><hi/>", None),
        (NO_CLASSES, "<p><hi/></p>", "my.odd:3 takes <hi> out of the class model."),
        (NO_CLASSES, "<p/><hi/>", None),
        (ONLY_TEXT, "<p><hi/></p>", "my.odd:3 replaces the content of <p>."),
        (ONLY_TEXT, "<p><body><p/></body></p>", None),
        (f"{ONLY_TEXT}\n{NO_HI}", "<p><hi/></p>", None),
        (attribute("p", "n", 'mode="delete"'), '<p n="1"/>', "my.odd:3 deletes @n from <p>."),
        (attribute("p", "when", 'mode="delete"'), '<p when="1"/>', None),
        (
            '<classSpec ident="att.typed" type="atts" mode="delete"/>',
            '<div type="a"><p/></div>',
            "my.odd:3 deletes the class att.typed.",
        ),
        (attribute("p", "n", 'mode="change"', LIST), '<p n="b"/>', "my.odd:3 lists the only values"),
        (attribute("hi", "n", 'mode="change" usage="req"'), "<p><hi/></p>", "my.odd:3 makes @n required."),
        (
            "",
            "<p><persName/></p>",
            "my.odd:2 begins a schemaSpec that does not select the module namesdates.",
        ),
        (
            '<moduleRef key="namesdates" except="persName"/>',
            "<p><persName/></p>",
            "my.odd:3 selects the module",
        ),
    ],
)
def test_the_line_of_the_odd_is_named_only_if_it_is_the_cause(folder, specs, body, cause):
    write(folder / "my.odd", odd(specs))
    write(folder / "a.xml", tei(body))
    (mistake,) = api.check("a.xml", odd="my.odd", schematron=False).statistics
    assert (mistake["cause"] and mistake["cause"]["message"][: len(cause or "")]) == cause


def test_in_a_chain_the_line_is_named_only_if_it_alone_is_the_cause(folder):
    write(folder / "base.odd", odd(f'{NO_HI}<moduleRef key="namesdates" except="placeName"/>'))
    write(folder / "my.odd", odd(source="base.odd"))
    write(folder / "a.xml", tei("<p><hi/><persName/><placeName/></p>"))
    causes = [each["cause"] for each in api.check("a.xml", odd="my.odd").statistics]
    assert [each and (each["file"], each["line"]) for each in causes] == [
        ("base.odd", 3),
        ("my.odd", 2),
        None,
    ]


@pytest.mark.parametrize("form", ["text", "github", "junit", "sarif"])
def test_a_rule_that_cannot_be_evaluated_is_said_once(folder, form):
    write(folder / "a.sch", SCH.format(rule("doc('https://example.org/list.xml')", "No.")))
    (folder / "my.odd").unlink()
    for number in range(4):
        write(folder / f"{number}.xml", tei("\n" * number + "<p/>"))
    done = teilint("check", "--schema", "a.sch", "--format", form)
    assert done.returncode == 2
    assert (done.stdout + done.stderr).count("cannot be checked") == 1
    assert "https://example.org/list.xml" in done.stdout
    assert "affects 4 files" in done.stdout


def linked(folder, name, body="<p/>"):
    write(folder / name / "a.xml", f'<?xml-model href="link.odd"?>{tei(body)}')
    os.symlink("../my.odd", folder / name / "link.odd")


def test_an_odd_behind_links_is_one_odd(folder):
    write(folder / "my.odd", odd('<elementSpec ident="nothing" mode="delete"/>'))
    linked(folder, "a")
    linked(folder, "b")
    session = Session(Options())
    assert len({session.check(Target(f"{name}/a.xml")).odds for name in "ab"}) == 1
    _, report = run("a", "b")
    assert {file["schema"]["name"] for file in report["files"]} == {"my.odd"}
    assert [finding["file"] for finding in report["schema_findings"]] == ["my.odd"]
    linted = teilint("lint", "a/link.odd", "b/link.odd", "--format", "json")
    assert len(json.loads(linted.stdout)["files"]) == 1


def test_references_in_a_linked_odd_start_from_the_link(folder):
    write(folder / "my.odd", odd('<xi:include xmlns:xi="http://www.w3.org/2001/XInclude" href="part.inc"/>'))
    part = '<elementSpec xmlns="http://www.tei-c.org/ns/1.0" ident="{}" mode="delete"/>'
    write(folder / "part.inc", part.format("emph"))
    for name, deleted in (("a", "hi"), ("b", "emph")):
        linked(folder, name, "<p><hi/></p>")
        write(folder / name / "part.inc", part.format(deleted))
    files = api.check("a/a.xml", "b/a.xml").files
    assert [(file.valid, file.schemas[0].name) for file in files] == [(False, "a/link.odd"), (True, "my.odd")]


def test_skipped_files_are_named_with_their_reasons(folder):
    configure(folder)
    write(folder / "build.xml", "<project/>")
    write(folder / "a.xml", tei("<p/>"))
    report = run()[1]
    assert report["skipped"] == ["build.xml", "my.odd"]
    assert report["skip_reasons"] == {"build.xml": "not-tei", "my.odd": "schema"}
    assert "Skipped as not TEI: build.xml.\nSkipped as part of a schema: my.odd.\n" in teilint("check").stdout
