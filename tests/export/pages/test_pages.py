import re
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import html

from browser import browser, needs_chromium
from support import SAMPLES, odd, teilint, write
from teilint.commands.compile import save_pages
from teilint.commands.pages import element_pages, reference_pages
from teilint.findings import TeilintError
from teilint.reference.names import file_names
from teilint.resources import NO_FILES
from teilint.schemas.request import Request
from teilint.session.options import Options
from teilint.session.session import Session

pytestmark = pytest.mark.usefixtures("shared_schemas")

ALICE = SAMPLES / "alice.odd"
OUTSIDE = ("http://", "https://", "mailto:")


def parsed(files):
    return {name: html.fromstring(content) for name, content in files.items() if name.endswith(".html")}


def dead_links(files):
    pages = parsed(files)
    ids = {name: set(page.xpath("//@id")) for name, page in pages.items()}
    dead = set()
    for name, page in pages.items():
        for link in set(page.xpath("//@href | //@src")):
            file, _, anchor = link.partition("#")
            if not link.startswith(OUTSIDE) and (
                (file or name) not in files or (anchor and anchor not in ids[file or name])
            ):
                dead.add((name, link))
    for file, anchor in re.findall(r'"([\w.-]+\.html)#?([^"]*)"\],?\n', files["search-index.js"].decode()):
        if file not in files or (anchor and anchor not in ids[file]):
            dead.add(("search-index.js", f"{file}#{anchor}"))
    return dead


def test_the_pages_of_tei_lite_have_no_dead_link(opened, vault):
    files = opened("tei_lite").pages()
    assert sum(name.startswith("element-") for name in files) == 140
    assert dead_links(files) == set()
    assert b"TEI conformance: conformant" in files["index.html"]
    del files["element-p.html"]
    assert ("element-div.html", "element-p.html") in dead_links(files)


def test_the_pages_have_the_odds_prose_examples_and_verdict(opened):
    project = opened(ALICE)
    files = project.pages()
    pages = parsed(files)
    front = pages["index.html"].text_content()
    for part in ("Half of those whom Alice meets", "TEI conformance: extension", "It is a clean extension"):
        assert part in front
    names = element_pages(project.session, project.request)
    assert names["animalName"] == names["{http://teibyexample.org/ns/TBE}animalName"]
    assert ">Dinah</tbe:animalName>" in pages[names["animalName"]].text_content()
    assert set(names.values()) <= set(files)
    assert dead_links(files) == set()


def test_the_same_odd_gives_the_same_bytes_anywhere(tmp_path, monkeypatch):
    for seed in "12":
        monkeypatch.setenv("PYTHONHASHSEED", seed)
        monkeypatch.setenv("TEILINT_CACHE_DIR", str(tmp_path / f"cache{seed}"))
        path = write(tmp_path / seed / "alice.odd", ALICE.read_bytes())
        assert teilint("compile", path, "--html", path.parent / "pages").returncode == 0
    first, second = ({p.name: p.read_bytes() for p in (tmp_path / seed / "pages").iterdir()} for seed in "12")
    assert first == second


def test_an_odds_text_is_never_markup(project):
    text = "&lt;script>x&lt;/script>&quot; onclick=&quot;x"
    prose = f"""<div xml:id="here" xml:lang="{text}"><head>{text}</head><p>{text}
      <script xmlns="http://www.w3.org/1999/xhtml">x</script><graphic url="https://example.org/{text}"/>
      <ref target="javascript:x">a</ref><ref target="//example.org">b</ref><ptr target="data:text/html,x"/>
      <ref target="other.html">c</ref><ptr target="#nowhere"/><ptr target="#here"/><gi>{text}</gi>
      <ref target="https://example.org/&quot;onclick=&quot;x">d</ref></p><eg>{text}</eg></div>"""
    specs = f"""<elementSpec ident="p" mode="change"><gloss>{text}</gloss>
      <desc xml:lang="{text}">{text}</desc>
      <constraintSpec ident="{text}" scheme="schematron"><constraint>
      <sch:assert test="'{text}'">{text}</sch:assert>
      </constraint></constraintSpec><attList><attDef ident="a"><defaultVal>{text}</defaultVal>
      <valList type="closed"><valItem ident="{text}"/></valList></attDef></attList>
      <exemplum><p>{text}</p><eg>{text}</eg></exemplum>
      <remarks>{prose.replace(' xml:id="here"', "")}</remarks></elementSpec>"""
    files = project(
        specs,
        edit=lambda odd: (
            odd.replace("</body>", f"{prose}</body>").replace("A test", text).replace('"test"', f'"{text}"')
        ),
    ).pages()
    pages = parsed(files)
    for page in pages.values():
        assert page.xpath("//script/@src") == ["search-index.js", "search.js"]
        assert not page.xpath(
            "//script[not(@src)] | //style | //img | //@style | //@*[starts-with(name(), 'on')]"
        )
    assert dead_links(files) == set()
    links = pages["index.html"].xpath("//div[@class='prose']//@href")
    assert links == ["index.html#id-here", 'https://example.org/"onclick="x']
    assert "<script>x</script>" in pages["element-p.html"].text_content()


def test_prose_in_several_languages_follows_doclang(project):
    prose = '<div xml:lang="en"><p>Welcome</p></div><div xml:lang="de"><p>Willkommen</p></div></body>'
    for language, shown, hidden in (("de", b"Willkommen", b"Welcome"), ("fi", b"Welcome", b"Willkommen")):
        edited = odd().replace("</body>", prose).replace("start=", f'docLang="{language}" start=')
        front = project(edit=lambda _, edited=edited: edited).pages()["index.html"]
        assert shown in front
        assert hidden not in front


@given(st.sets(st.text(max_size=80) | st.text("aA:_./\\", max_size=3), max_size=12))
def test_file_names_are_safe_and_differ_by_more_than_case(idents):
    names = file_names(f"element-{ident}" for ident in idents).values()
    assert len({name.lower() for name in names}) == len(idents)
    assert all(re.fullmatch(r"element-[A-Za-z0-9_.-]{0,80}\.html", name) for name in names)


def test_a_strangers_odd_reads_no_file(tmp_path):
    parent = write(tmp_path / "parent.odd", odd())
    session = Session(Options(), NO_FILES)
    assert "element-p.html" in reference_pages(session, Request("odd", "a.odd", data=odd().encode()))
    with pytest.raises(TeilintError, match="may not refer"):
        reference_pages(session, Request("odd", "a.odd", data=odd(source=parent).encode()))


def test_saving_touches_only_our_own_unedited_pages(opened, tmp_path):
    alice, reading = opened(ALICE).pages(), opened(SAMPLES / "reading.odd").pages()
    folder = tmp_path / "pages"
    theirs = write(folder / "index.html", "mine")
    with pytest.raises(TeilintError, match="Nothing was written"):
        save_pages(folder, alice)
    assert list(folder.iterdir()) == [theirs]
    theirs.rename(folder / "notes.html")
    save_pages(folder, alice)
    write(folder / "element-copy.html", alice["element-p.html"])
    write(folder / "element-person.html", b"edited" + alice["element-person.html"])
    write(folder / "element-p.html", alice["element-p.html"].replace(b"\n", b"\r\n"))
    save_pages(folder, reading)
    kept = {"notes.html", "element-copy.html", "element-person.html"}
    assert {path.name for path in folder.iterdir()} == {*reading, *kept}
    assert (folder / "element-p.html").read_bytes() == reading["element-p.html"]


class Strict(SimpleHTTPRequestHandler):
    def end_headers(self):
        self.send_header("Content-Security-Policy", "default-src 'none'; script-src 'self'; style-src 'self'")
        super().end_headers()

    def log_message(self, *_):
        pass


@pytest.mark.browser
@needs_chromium
def test_search_works_from_files_and_under_a_strict_policy(opened, tmp_path):
    save_pages(tmp_path, opened(ALICE).pages())
    with (
        ThreadingHTTPServer(("127.0.0.1", 0), partial(Strict, directory=tmp_path)) as server,
        browser() as chromium,
    ):
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            page, complaints = chromium.new_page(), []
            page.on("pageerror", complaints.append)
            page.on(
                "console",
                lambda message: "favicon" in str(message.location) or complaints.append(message.text),
            )
            for base in (tmp_path.as_uri(), f"http://127.0.0.1:{server.server_port}"):
                page.goto(f"{base}/index.html")
                page.fill("#search input", "animalname")
                page.keyboard.press("Enter")
                page.wait_for_url("**/element-tbe_animalName.html")
                assert page.inner_text("h1") == "<tbe:animalName>"
            assert complaints == []
        finally:
            server.shutdown()
