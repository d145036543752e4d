"""The page with folders and zips: choices, batches, corrections and downloads."""

import json
import shutil

import pytest
from playwright.sync_api import expect

from browser import downloaded, drop_from_disk
from support import NAMESPACES, odd, tei, write

NAMES_ODD = '<?xml-model href="../rules/ours.odd"?>'
INCLUDE = '<xi:include xmlns:xi="http://www.w3.org/2001/XInclude" href="parts/één.xml"/>'
PHASED = """<schema xmlns="http://purl.oclc.org/dsdl/schematron" defaultPhase="draft">
<phase id="draft"><active pattern="a"/></phase><phase id="final"><active pattern="b"/></phase>
<pattern id="a"><rule context="/*"><assert test="*">Empty.</assert></rule></pattern>
<pattern id="b"><rule context="/*"><assert test="@n">Unnumbered.</assert></rule></pattern></schema>"""


@pytest.fixture
def page(tab, daemon):
    tab.goto(str(daemon.base_url))
    return tab


@pytest.fixture
def project(tmp_path):
    folder = tmp_path / "edition"
    write(folder / "rules/ours.odd", odd('<elementSpec ident="nonesuch" mode="delete"/>'))
    write(folder / "texts/a.xml", NAMES_ODD + tei("<p><Hi>a</Hi></p>\n<p><Hi>b</Hi></p>"))
    write(folder / "texts/b.xml", NAMES_ODD + tei("<p><Hi>c</Hi></p>"))
    write(folder / "texts/good.xml", NAMES_ODD + tei("<p/>"))
    write(folder / "teilint.toml", 'exclude = ["rules/", "parts/"]')
    return folder


def zipped(folder):
    return shutil.make_archive(folder, "zip", folder.parent, folder.name)


def press(page, label):
    page.get_by_role("button", name=label).first.click()


def summary(page):
    return expect(page.locator("#summary h2"))


@pytest.mark.parametrize("way", ["drop", "chooser", "zip"])
def test_a_folder_is_checked_by_the_schemas_that_it_names(page, project, way):
    expect(page.locator("#odd option:checked")).to_contain_text("The schema that each document names")
    if way == "zip":
        drop_from_disk(page, zipped(project))
    else:
        for large in (".git/objects/pack", "scans/1.tif"):  # past the server's limit, if they were sent
            write(project / large, bytes(5_000_000))
        drop_from_disk(page, project) if way == "drop" else page.set_input_files("#folder-file", project)
    summary(page).to_have_text("3 files: 1 valid, 2 not valid.")
    expect(page.locator(".details select:visible")).to_have_count(0)
    expect(page.locator(".mistakes td")).to_contain_text(["3", "2", "<Hi> is not allowed in <p>"])
    expect(page.locator(".about-rules")).to_contain_text("edition/rules/ours.odd, line 3")
    press(page, "Show one")
    expect(page.locator(".line.marked").first).to_have_text("<p><Hi>a</Hi></p>")


def test_editing_keeps_the_batch_and_the_findings_and_the_report_follows(page, project):
    drop_from_disk(page, zipped(project))
    summary(page).to_contain_text("2 not valid.")
    press(page, "a.xml")
    press(page, "Edit a copy")
    editor = page.get_by_role("textbox", name="Edit edition/texts/a.xml")
    expect(editor).to_be_focused()
    page.keyboard.insert_text("<oops/>")
    press(page, "Rename to <hi>")
    expect(page.get_by_role("alert")).to_contain_text("Check it again before you use a fix.")
    editor.press("Control+Enter")
    expect(page.locator(".findings li")).to_have_count(3)
    expect(editor).to_be_focused()
    for part in (editor, page.locator(".findings li").first, page.get_by_role("button", name="b.xml")):
        expect(part).to_be_in_viewport()
    summary(page).to_have_text("3 files: 1 valid, 2 not valid.")

    editor.fill(NAMES_ODD + tei("<p>mended</p>"))  # and not checked again
    report = json.loads(downloaded(page, "as JSON")[1])
    assert [file["valid"] for file in report["files"]] == [True, False, True]
    assert [each["count"] for each in report["statistics"]] == [1]
    name, text = downloaded(page, "Download the report")
    assert name == "teilint-report.txt"
    for line in ("3 files: 2 valid, 1 not valid.", "a.xml is valid.", "Error in edition/texts/b.xml, line 2"):
        assert line in text.decode()


def test_fixes_in_an_included_file_keep_its_bytes_and_can_be_undone(page, project):
    head = '\ufeff<?xml version="1.0" encoding="UTF-16"?>'
    part = f"{head}\r\n<p {NAMESPACES}>\r\n\U0001d504<Hi>\U0001d504</Hi><Hi/></p>"
    write(project / "texts/parts/één.xml", part.encode("utf-16-le"))
    write(project / "texts/a.xml", NAMES_ODD + tei(INCLUDE))
    drop_from_disk(page, zipped(project))
    summary(page).to_have_text("3 files: 1 valid, 2 not valid.")
    press(page, "a.xml")
    expect(page.locator("mark.current")).to_have_text("<Hi>")
    page.locator(".findings .place").first.focus()
    for left in (1, 0):
        page.keyboard.press("Tab")
        page.keyboard.press("Enter")
        expect(page.locator(".findings li")).to_have_count(left)
    summary(page).to_have_text("3 files: 2 valid, 1 not valid.")
    expected = part.replace("Hi", "hi").encode("utf-16-le")
    assert downloaded(page, "Download the corrected één.xml") == ("één.xml", expected)
    press(page, "Undo")
    expect(page.locator("mark.current")).to_have_text("<Hi/>")
    expect(page.get_by_role("button", name="Undo")).to_be_focused()


def test_mending_a_shared_file_changes_the_other_verdicts(page, project):
    write(project / "texts/parts/één.xml", f"<p {NAMESPACES}><Hi/></p>")
    for name in "ab":
        write(project / f"texts/{name}.xml", NAMES_ODD + tei(INCLUDE))
    drop_from_disk(page, project)
    summary(page).to_contain_text("2 not valid.")
    press(page, "Show one")
    press(page, "Rename to <hi>")
    summary(page).to_have_text("All 3 files are valid.")


def test_it_asks_which_odd_and_which_schema_spec(page, tmp_path):
    second = '</schemaSpec><schemaSpec ident="bare" start="TEI" source="starter">' + "".join(
        f'<moduleRef key="{key}" except="{left_out}"/>' if left_out else f'<moduleRef key="{key}"/>'
        for key, left_out in (("tei", ""), ("core", "hi"), ("header", ""), ("textstructure", ""))
    )
    letter = write(tmp_path / "letter.xml", tei("<p><hi/></p>"))
    drop_from_disk(page, letter, write(tmp_path / "one.txt", odd()), write(tmp_path / "two.xml", odd(second)))
    expect(page.get_by_role("status")).to_have_text("Which rules should apply?")
    press(page, "two.xml")
    expect(page.get_by_role("status")).to_have_text("Which schema should apply?")
    press(page, "bare")
    expect(page.get_by_role("status")).to_have_text("letter.xml is not valid: 1 error.")
    page.select_option("#odd", label="one.txt")
    expect(page.get_by_role("status")).to_have_text("letter.xml is valid.")
    expect(page.locator("#schema-spec")).to_be_hidden()


def test_a_grammar_and_its_schematron_apply_together_and_a_phase_can_be_chosen(page, tmp_path):
    drop_from_disk(page, write(tmp_path / "letter.txt", tei("<p/>")), write(tmp_path / "ours.sch", PHASED))
    expect(page.get_by_role("status")).to_have_text("letter.txt is valid.")
    drop_from_disk(
        page, write(tmp_path / "ours.rnc", "element letter { text }"), write(tmp_path / "to do", "Nothing.")
    )
    expect(page.locator(".banner")).to_contain_text("Checked against ours.rnc and ours.sch.")
    expect(page.locator(".below")).to_contain_text("to do: not recognised as a document")
    expect(page.locator(".findings")).not_to_contain_text("Unnumbered.")
    page.get_by_label("Schematron phase").select_option("final")
    expect(page.locator(".findings")).to_contain_text("Unnumbered.")


def test_one_file_has_its_commonest_mistakes_too(page, tmp_path):
    letter = write(tmp_path / "letter.xml", tei("<p><oops/></p>\n<p><Hi/><Hi/></p>"))
    drop_from_disk(page, letter, write(tmp_path / "ours.odd", odd()))
    expect(page.locator("mark.current")).to_have_text("<oops/>")
    press(page, "Show one")
    expect(page.locator("mark.current")).to_have_text("<Hi/>")


def test_a_release_is_offered_only_for_an_odd_that_names_none(page, tmp_path):
    page.evaluate("""() => {
        const [real, bad, releases] = [fetch, { status: 400 }, ["4.9.0", "4.8.0"]];
        window.fetch = async (address, options) => {
            if (address.includes("tei_source=4.8.0")) return Response.json({ detail: "No 4.8.0." }, bad);
            const answer = await real(address, options);
            if (!address.startsWith("inspect")) return answer;
            return Response.json({ ...(await answer.json()), releases });
        };
    }""")
    drop_from_disk(page, write(tmp_path / "letter.xml", tei("<p/>")), write(tmp_path / "ours.odd", odd()))
    expect(page.get_by_role("status")).to_have_text("letter.xml is valid.")
    expect(page.get_by_label("TEI release")).to_be_hidden()
    drop_from_disk(page, write(tmp_path / "ours.odd", odd(source=None)))
    page.get_by_label("TEI release").select_option("4.8.0")
    expect(page.locator(".banner")).to_contain_text("No 4.8.0.")


def test_a_schema_that_is_not_there_gives_no_verdict_and_the_folders_odd_is_offered(page, project):
    (project / "teilint.toml").unlink()
    (project / "rules/ours.odd").rename(project / "rules/renamed.txt")
    drop_from_disk(page, project)
    summary(page).to_have_text("3 files: 3 not checked.")
    expect(page.locator("#result")).to_contain_text("ours.odd")
    expect(page.locator(".good")).to_have_count(0)
    press(page, "renamed.txt")
    summary(page).to_have_text("3 files: 1 valid, 2 not valid.")


def test_a_large_batch_shows_its_progress_and_is_never_green_when_cut_short(page, project):
    """The test plays the server's stream, so that it decides when each result comes."""
    page.evaluate("""() => {
        const real = fetch;
        const body = new ReadableStream({ start: (stream) => (window.stream = stream) });
        window.fetch = async (address, options) =>
            address.includes("ndjson") ? new Response(body) : real(address, options);
    }""")

    def send(*events):
        lines = "".join(json.dumps(event) + "\n" for event in events)
        for piece in (lines[:30], lines[30:]):
            page.evaluate("text => stream.enqueue(new TextEncoder().encode(text))", piece)

    empty = {
        "valid": True,
        "schemas": [],
        "findings": [],
        "omitted": {},
        "not_checked": [],
        "notes": ["A note."],
    }
    drop_from_disk(page, project)
    send({"event": "start", "total": 1200})
    send(*({"event": "file", "file": {"path": f"{number}.xml", **empty}} for number in range(1000)))
    summary(page).to_have_text("1,000 of 1,200 files so far: 1,000 valid…")
    expect(page.get_by_role("progressbar")).to_have_attribute("value", "1000")
    assert page.locator("#files button").count() == 300
    page.get_by_role("searchbox").fill("999")
    press(page, "999.xml")
    expect(page.locator(".banner")).to_contain_text("Note: A note.")
    page.evaluate("stream.close()")
    summary(page).to_contain_text("The check was cut short after 1,000 of 1,200 files.")
    expect(page.locator("#summary")).to_have_class("unknown")
    expect(page.get_by_role("button", name="Download the report")).to_have_count(0)


def test_a_folder_of_more_than_a_hundred_files_in_a_narrow_window(page, project):
    for number in range(120):
        write(project / f"texts/a_rather_long_name_for_a_letter_{number:040}.xml", NAMES_ODD + tei("<p/>"))
    page.set_viewport_size({"width": 380, "height": 800})
    drop_from_disk(page, project)
    summary(page).to_have_text("123 files: 121 valid, 2 not valid.")
    assert page.evaluate("document.documentElement.scrollWidth") <= 380
    page.get_by_role("searchbox").focus()
    for key in ("Tab", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    expect(page.locator(".banner h2")).to_have_text("b.xml is not valid: 1 error.")


def test_corrections_are_not_lost_without_a_question(page, project):
    drop_from_disk(page, project)
    press(page, "b.xml")
    press(page, "Rename to <hi>")
    summary(page).to_have_text("3 files: 2 valid, 1 not valid.")
    with page.expect_event("dialog") as question:
        page.once("dialog", lambda dialog: dialog.dismiss())
        drop_from_disk(page, project)
    assert "not been downloaded" in question.value.message
    assert b"<hi>c</hi>" in downloaded(page, "Download the corrected file")[1]

    drop_from_disk(page, write(project / "texts/a.xml", NAMES_ODD + tei("<p>saved in an editor</p>")))
    summary(page).to_have_text("All 3 files are valid.")
