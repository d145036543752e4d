import gzip
import os
import shutil

import pytest
from click.testing import CliRunner

from support import HEADER, jing, needs_jing, odd, tei, write
from teilint.cli import main
from teilint.commands.convert.documents import convert_documents
from teilint.findings import TeilintError
from teilint.session.options import Options
from teilint.session.session import Session

pytestmark = pytest.mark.usefixtures("shared_schemas")

TEI = "http://www.tei-c.org/ns/1.0"
XI = 'xmlns:xi="http://www.w3.org/2001/XInclude"'


def renamed(ident, name, more="", head=""):
    return (
        f'<elementSpec ident="{ident}" mode="change" {head}><altIdent>{name}</altIdent>{more}</elementSpec>'
    )


def changed(ident, attributes):
    return f'<elementSpec ident="{ident}" mode="change"><attList>{attributes}</attList></elementSpec>'


def attribute(ident, name=None, **values):
    items = "".join(f'<valItem ident="{i}"><altIdent>{n}</altIdent></valItem>' for i, n in values.items())
    listed = f'<valList type="closed" mode="replace">{items}</valList>' if values else ""
    named = f"<altIdent>{name}</altIdent>" if name else ""
    return f'<attDef ident="{ident}" mode="change">{named}{listed}</attDef>'


def new(ident, equiv="", head='ns="urn:x"'):
    return (
        f'<elementSpec ident="{ident}" mode="add" {head}>{equiv}<classes><memberOf key="att.global"/>'
        '<memberOf key="model.phrase"/></classes><content><macroRef key="macro.phraseSeq"/></content>'
        "</elementSpec>"
    )


GERMAN = (
    renamed("emph", "Betonung")
    + changed("hi", attribute("rend", "Gestalt", bold="fett", italic="kursiv"))
    + '<classSpec ident="att.typed" type="atts" mode="change">'
    + f"<attList>{attribute('type', 'Art')}</attList></classSpec>"
)


class Folder:
    def __init__(self, path):
        self.path = path

    def convert(self, specs, files, paths=("in",), output="out", **options):
        write(self.path / "p.odd", specs if specs.startswith("<TEI") else odd(specs))
        for name, content in files.items():
            write(self.path / name, content)
        return convert_documents(Session(Options()), paths, "p.odd", output, **options)

    def body(self, specs, body):
        """The result, and the body of the copy."""
        result = self.convert(specs, {"in/a.xml": tei(body)})
        return result, self.text("out/a.xml").split("\n")[1]

    def text(self, name):
        return (self.path / name).read_text(encoding="utf-8")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Folder(tmp_path)


def keys(remarks):
    return [each.wording.key.partition(".")[2] for each in remarks]


@pytest.mark.parametrize(
    ("encoding", "mark", "line_end"),
    [("utf-8", "\ufeff", "\r\n"), ("utf-16-le", "\ufeff", "\n"), ("iso-8859-1", "", "\r")],
)
def test_only_the_names_change(folder, encoding, mark, line_end):
    def document(emph, rend, bold, italic, type_):
        body = (
            f"<p>Grüße &amp; &#x41;&me;<!-- <Betonung> --><![CDATA[<Betonung>]]><?pi Betonung?>\n"
            f"<{emph}\n n = 'Betonung' >fett</{emph} ><{emph}/><hi {rend}\t= ' {bold}\n {italic}'>x</hi>"
            f'<name {type_}="fett"/></p>'
        )
        prolog = f'<?xml version="1.0" encoding="{encoding.removesuffix("-le")}"?>\n'
        prolog += '<!DOCTYPE TEI [<!ENTITY me "I">]>\n'
        return (mark + prolog + tei(body)).replace("\n", line_end).encode(encoding)

    original = document("Betonung", "Gestalt", "fett", "kursiv", "Art")
    result = folder.convert(GERMAN, {"in/a.xml": original})
    assert (folder.path / "out/a.xml").read_bytes() == document("emph", "rend", "bold", "italic", "type")
    assert (folder.path / "in/a.xml").read_bytes() == original
    assert (result.exit_status, result.valid) == (0, 1)
    assert result.renamed == {"element": 2, "attribute": 2, "value": 2}


@pytest.mark.parametrize(
    ("specs", "before", "after"),
    [
        (
            renamed("hi", "emph") + renamed("emph", "hi"),
            "<p><hi><emph/></hi></p>",
            "<p><emph><hi/></emph></p>",
        ),
        (
            changed("hi", attribute("rend", a="b", b="a")),
            '<p><hi rend="a b a"/></p>',
            '<p><hi rend="b a b"/></p>',
        ),
        (
            changed("hi", attribute("rend", "n") + attribute("n", "rend")),
            '<p n="1"><hi n="a" rend="2"/></p>',
            '<p n="1"><hi rend="a" n="2"/></p>',
        ),
        (changed("hi", attribute("xml:id", "id")), '<p><hi id="a"/></p>', '<p><hi xml:id="a"/></p>'),
        (renamed("emph", "em", head='ns="urn:x"'), "<p><x:em>a</x:em></p>", "<p><emph>a</emph></p>"),
        (new("b", '<equiv name="hi"/>'), '<p><x:b n="1">a</x:b></p>', '<p><hi n="1">a</hi></p>'),
        (new("b", '<equiv name="hi"/>', head=""), "<p><b/></p>", "<p><hi/></p>"),
        (
            new("b", '<equiv uri="https://www.tei-c.org/release/doc/tei-p5-doc/en/html/ref-hi.html"/>'),
            '<p><b xmlns="urn:x"><b/></b></p>',
            f'<p><hi xmlns="{TEI}"><hi/></hi></p>',
        ),
        (
            '<elementSpec ident="emph" mode="change"><altIdent xml:lang="en">stress</altIdent>'
            '<altIdent xml:lang="fr">accent</altIdent></elementSpec>',
            "<p><stress/><accent/></p>",
            "<p><emph/><emph/></p>",
        ),
        (
            renamed("item", "part") + renamed("l", "part"),
            "<list><part/></list><lg><part/></lg>",
            "<list><item/></list><lg><l/></lg>",
        ),
        (
            '<dataSpec ident="teidata.certainty" mode="change"><content>'
            '<valList type="closed" mode="replace">'
            '<valItem ident="high"><altIdent>hoch</altIdent></valItem></valList></content></dataSpec>',
            '<p cert="hoch" n="hoch"/>',
            '<p cert="high" n="hoch"/>',
        ),
    ],
)
def test_renamings_are_undone(folder, specs, before, after):
    result, body = folder.body(specs, before)
    assert (body, result.exit_status) == (after, 0)


@pytest.mark.parametrize(
    ("specs", "body", "said"),
    [
        (new("b", '<equiv name="hi" filter="b.xsl"/>'), "<p><x:b/></p>", ["filter"]),
        (new("b", '<equiv name="hi" predicate="@n"/>'), "<p><x:b/></p>", ["predicate"]),
        (new("b", '<equiv name="hi"/><equiv name="emph"/>'), "<p><x:b/></p>", ["several-equivalents"]),
        (new("b", '<equiv name="title" uri="http://purl.org/dc/terms/title"/>'), "<p><x:b/></p>", []),
        (new("name"), "<p><x:name/></p>", []),
        (renamed("hi", "b") + renamed("emph", "b"), "<p><b/></p>", ["several-elements"]),
        (changed("hi", attribute("rend", "r")), '<p><hi r="a" rend="b"/></p>', ["taken"]),
        (changed("title", attribute("level", a="x", m="x")), '<p><title level="x"/></p>', ["several-values"]),
    ],
)
def test_what_is_not_undone_is_reported(folder, specs, body, said):
    result, copy = folder.body(specs, body)
    assert (copy, keys(result.not_undone), result.exit_status) == (body, said, 1)
    assert [each.place[:2] for each in result.beyond_tei] == [(str(folder.path / "out/a.xml"), 2)]


def test_a_schema_in_a_namespace_of_its_own_moves_back_without_its_additions(folder):
    moved = odd(new("ship", head="") + new("name", head='ns="urn:y"')).replace('start="TEI"', 'ns="urn:own"')
    text = f'<TEI xmlns="urn:own">{HEADER}<text><body><p><ship><hi/></ship></p></body></text></TEI>'
    prefixed = '<o:p xmlns:o="urn:own"><o:ship><o:hi/></o:ship></o:p>'
    folder.convert(moved, {"in/a.xml": text, "in/b.xml": prefixed})
    inner = f'<ship xmlns="urn:own"><hi xmlns="{TEI}"/></ship>'
    assert folder.text("out/a.xml") == text.replace("urn:own", TEI).replace("<ship><hi/></ship>", inner)
    assert (
        folder.text("out/b.xml")
        == f'<o:p xmlns:o="{TEI}"><o_:ship xmlns:o_="urn:own"><o:hi/></o_:ship></o:p>'
    )


@pytest.mark.parametrize("compiled", [False, True])
def test_a_chain_of_odds(folder, compiled):
    write(folder.path / "base.odd", odd(renamed("emph", "em", head='ns="urn:x"') + new("stage")))
    if compiled:
        assert not CliRunner().invoke(main, ["compile", "base.odd", "--compiled-odd", "base.xml"]).exit_code
    top = odd(renamed("hi", "b") + '<elementRef key="stage"/>', source="base.xml" if compiled else "base.odd")
    assert folder.body(top, "<p><x:em/><b/><x:stage/></p>")[1] == "<p><emph/><hi/><x:stage/></p>"


def test_included_files_and_entities_are_converted_too(folder):
    includes = (
        '<xi:include href="../shared/p.xml" xpointer="a"/><p><xi:include href="t.txt" parse="text"/></p>'
    )
    files = {
        "in/a.xml": '<!DOCTYPE TEI SYSTEM "e.dtd">' + tei(f"<div {XI}>{includes}&part;</div>"),
        "in/e.dtd": '<!ENTITY part SYSTEM "part.xml">',
        "in/part.xml": "<p><Betonung/></p><p/>",
        "in/t.txt": "<Betonung>",
        "in/other.xml": "<settings/>",
        "shared/p.xml": f'<div xmlns="{TEI}"><p xml:id="a"><Betonung/></p><p><Betonung/></p></div>',
    }
    result = folder.convert(GERMAN, files)
    assert (result.exit_status, result.files, result.documents, result.valid) == (0, 5, 1, 1)
    assert (keys(result.notes), keys(result.skipped)) == (["widened"], ["not-tei"])
    for name in files.keys() - {"in/other.xml"}:
        assert folder.text(f"out/{name}") == files[name].replace("<Betonung/>", "<emph/>")


@pytest.mark.parametrize(
    ("declaration", "body", "said"),
    [
        ('<!ENTITY e "<Betonung/>">', "<p>&e;</p>", "not-written"),
        ('<!ENTITY e "fett">', '<p><hi Gestalt="fett &e;"/></p>', "not-written"),
        ('<!ATTLIST name Art CDATA "a">', "<p><name/></p>", "not-written"),
        ('<!ATTLIST Betonung n CDATA "1">', "<p><Betonung/></p>", "differs"),
    ],
)
def test_old_names_in_a_doctype_are_reported(folder, declaration, body, said):
    result = folder.convert(GERMAN, {"in/a.xml": f"<!DOCTYPE TEI [{declaration}]>{tei(body)}"})
    assert (keys(result.not_undone), result.exit_status) == ([said], 1)


def test_the_doctype_follows_a_renamed_root(folder):
    folder.convert(renamed("p", "para"), {"in/a.xml": f'<!DOCTYPE para []><para xmlns="{TEI}"/>'})
    assert folder.text("out/a.xml") == f'<!DOCTYPE p []><p xmlns="{TEI}"/>'


def test_the_command_reports_and_goes_on_past_a_broken_file(folder):
    write(folder.path / "p.odd", odd(GERMAN + new("ship")))
    for name in "ab":
        write(
            folder.path / f"in/{name}.xml",
            '<?xml-model href="../p.odd"?>' + tei("<p><Betonung/><x:ship/></p>"),
        )
    write(folder.path / "in/c.xml", "<TEI>")
    done = CliRunner().invoke(
        main, ["convert", "in", "--odd", "p.odd", "--output", "out"], standalone_mode=False
    )
    assert done.return_value == 2
    assert (
        f"{os.path.join('out', 'a.xml')}:2:11: <x:ship> is not allowed in <p>. (and 1 more like it)"
        in done.stdout
    )
    assert "still names the schema ../p.odd" in done.stdout
    assert f"Not converted:\n  {os.path.join('in', 'c.xml')}:1:" in done.stdout
    assert "Wrote 2 files to out, with 2 elements renamed." in done.stdout


@pytest.mark.parametrize("way", ["same", "inside", "folder link", "link", "hard link", "odd"])
def test_no_original_is_ever_overwritten(folder, way):
    original, root = tei("<p><Betonung/></p>"), folder.path
    write(root / "in/a.xml", original)
    write(root / "p.odd", odd(GERMAN))
    output = {"same": "in", "inside": "in/sub"}.get(way, "out")
    if way == "inside":
        write(root / "in/sub/a.xml", original)
    elif way == "folder link":
        (root / "out").symlink_to(root / "in")
    elif way != "same":
        (root / "out").mkdir()
        link = os.link if way == "hard link" else os.symlink
        link(root / ("p.odd" if way == "odd" else "in/a.xml"), root / "out/a.xml")
    before = {path: path.read_bytes() for path in root.rglob("*.*")}
    with pytest.raises(TeilintError, match="among the files that are read"):
        folder.convert(GERMAN, {}, output=output, replace=True)
    assert {path: path.read_bytes() for path in root.rglob("*.*")} == before


def test_other_files_are_replaced_only_on_request(folder):
    files = {"in/a.xml": tei("<p/>"), "in/b.xml": tei("<p/>"), "out/b.xml": "mine"}
    with pytest.raises(TeilintError, match="exists already"):
        folder.convert(GERMAN, files)
    assert (os.listdir("out"), folder.text("out/b.xml")) == (["b.xml"], "mine")
    folder.convert(GERMAN, {}, replace=True)
    assert folder.text("out/b.xml") == tei("<p/>")
    assert folder.convert(GERMAN, {}).exit_status == 0


def test_namesakes_from_two_folders_stay_apart(folder):
    folder.convert(GERMAN, {"a/x.xml": tei("<p>a</p>"), "b/x.xml": tei("<p>b</p>")}, paths=["a/x.xml", "b"])
    assert [folder.text(f"out/{name}/x.xml") for name in "ab"] == [tei("<p>a</p>"), tei("<p>b</p>")]


@needs_jing
def test_jing_accepts_the_copy_and_refuses_the_original(folder, vault, monkeypatch):
    monkeypatch.setenv("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1")
    body = '<p><Betonung><x:b/></Betonung><hi Gestalt="fett"/><name Art="a"/></p>'
    specs = odd(GERMAN + new("b", '<equiv name="hi"/>'), source="tei:4.10.2")
    assert folder.convert(specs, {"in/a.xml": tei(body)}).exit_status == 0
    with (
        gzip.open(vault.parent / "cases/tei_all/4.10.2.rng.gz") as packed,
        open("tei_all.rng", "wb") as plain,
    ):
        shutil.copyfileobj(packed, plain)
    complaints = jing("tei_all.rng", "in/a.xml", "out/a.xml")
    assert os.path.join("in", "a.xml") in complaints
    assert os.path.join("out", "a.xml") not in complaints
