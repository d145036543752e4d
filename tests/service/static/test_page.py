import pytest
from lxml import etree
from playwright.sync_api import expect

from browser import downloaded
from service.daemon import ALICE_ODD, BROKEN
from support import odd, tei


@pytest.fixture
def page(tab, daemon):
    tab.goto(str(daemon.base_url))
    return tab


def drop(page, place, name, content):
    transfer = page.evaluate_handle(
        "([name, bytes]) => { const t = new DataTransfer();"
        "t.items.add(new File([new Uint8Array(bytes)], name)); return t }",
        [name, list(content)],
    )
    page.dispatch_event(place, "drop", {"dataTransfer": transfer})


def choose(page, name, content):
    page.set_input_files("#document-file", {"name": name, "mimeType": "text/xml", "buffer": content})


def test_the_sample_by_keyboard_with_links_to_the_reference(page):
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.get_by_role("status")).to_have_text("alice-broken.xml is not valid: 6 errors.")
    expect(page.locator(".line.marked")).to_have_count(6)
    assert page.locator(".line.marked").evaluate_all("rows => rows.map(row => +row.dataset.line)") == [
        15,
        34,
        37,
        39,
        41,
        47,
    ]
    page.get_by_role("button", name="Edit a copy").focus()
    for key in ("Tab", "ArrowDown", "ArrowDown"):
        page.keyboard.press(key)
    expect(page.locator("mark.current")).to_have_text('tbe:ontStatus="imaginary"')
    expect(page.locator("mark.current")).to_be_in_viewport()
    with page.expect_popup() as popup:
        page.locator(".note a").click()
    expect(popup.value.locator("body")).to_contain_text("What an animal is called.")

    choose(page, "mine.xml", tei("<p><hi>a</hi></p>").encode())
    expect(page.locator(".banner h2")).to_have_text("mine.xml could not be fully checked.")
    page.select_option("#odd", "tei_all")
    expect(page.locator(".banner")).to_contain_text("mine.xml is valid.Checked against tei_all")


def test_a_dropped_odd_its_witnesses_and_downloads(page):
    drop(page, "#odd-zone", "mine.xml", ALICE_ODD + b"<!-- dropped -->")
    expect(page.locator(".banner h2")).to_have_text("mine.xml is a clean extension of TEI.")
    page.locator(".reasons summary").last.click()
    expect(page.locator(".reasons pre").last).to_contain_text("animalName")
    name, grammar = downloaded(page, "RELAX NG")
    assert name == "mine.rng"
    assert etree.fromstring(grammar).tag.endswith("grammar")
    page.get_by_role("button", name="Keep it").click()
    expect(page.get_by_role("link", name="reference pages")).to_be_visible()
    drop(page, "body", "broken.xml", BROKEN)
    expect(page.locator(".findings li")).to_have_count(6)

    drop(page, "body", "bad.odd", odd('<moduleRef key="nonesuch"/>').encode())
    expect(page.locator(".banner h2")).to_have_text("bad.odd cannot be used.")
    expect(page.locator(".line.marked")).to_contain_text("nonesuch")


def test_legacy_encodings_show_right_dropped_and_edited(page):
    text = '<?xml version="1.0" encoding="KOI8-R"?>' + tei("<p>Привет <мир/></p>")
    page.select_option("#odd", "tei_all")
    drop(page, "body", "old.xml", text.encode("koi8-r"))
    expect(page.locator(".line.marked")).to_have_text("<p>Привет <мир/></p>")
    page.get_by_role("button", name="Edit a copy").click()
    page.keyboard.insert_text("<ещё/>")
    page.keyboard.press("Control+Enter")
    expect(page.locator(".findings li")).to_have_count(2)
    page.get_by_role("button", name="Done").click()
    expect(page.locator("mark")).to_have_text(["<ещё/>", "<мир/>"])
    expected = text.replace("<мир", "<ещё/><мир").encode("koi8-r")
    assert downloaded(page, "Download the corrected file") == ("old.xml", expected)


def test_pasted_text(page):
    page.get_by_role("button", name="Paste text").click()
    page.keyboard.insert_text(tei("<p>unclosed"))
    page.get_by_role("button", name="Check this text").click()
    expect(page.locator(".banner")).to_contain_text(
        "pasted-text.xml is not valid: 1 error.The file cannot be read"
    )


def test_text_is_never_markup(page):
    markup = "<img src=x onerror=alert(1)>"
    escaped = markup.replace("<", "&lt;")
    page.select_option("#odd", "tei_all")
    choose(page, f"{markup}.xml", tei(f'<p><![CDATA[{markup}]]><date when="{escaped}"/></p>').encode())
    for place in (".banner h2", ".findings", ".line.marked"):
        expect(page.locator(place)).to_contain_text(markup)
    assert page.locator("img").count() == 0


@pytest.mark.parametrize(("gap", "width"), [("\n", 1300), (" ", 380)], ids=["many lines", "one line, narrow"])
def test_a_finding_deep_in_a_large_file_is_one_click_away(page, gap, width):
    lines = [f"<p>\U0001d504 {'words ' * 9}{f'<x:n{n}/>' * (n % 100 == 99)}</p>" for n in range(10_000)]
    page.set_viewport_size({"width": width, "height": 800})
    page.select_option("#odd", "tei_all")
    choose(page, "large.xml", tei(gap.join(lines)).encode())
    page.locator(".findings .place").nth(90).click()
    expect(page.locator("mark.current")).to_have_text("<x:n9099/>")
    expect(page.locator("mark.current")).to_be_in_viewport()
    assert page.locator(".line").count() < 1000
    assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_a_refusal_is_shown(page):
    choose(page, "huge.xml", b" " * 4_300_000)
    expect(page.locator(".banner")).to_contain_text("at most 4 MB")
