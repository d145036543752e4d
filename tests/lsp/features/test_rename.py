"""References and rename. In the files of a project, «ann» marks what must be found, and be renamed."""

import re

import pytest

from lsp.client import CARET, Editor, Refused, covered, edited, edits_by_uri
from pointing import ANY_TEI, XI, in_tei, prefix
from support import tei, write

MARK = re.compile("«(.*?)(?:→(.*?))?»")
CONFIG = '[[documents]]\nfiles = ["*.xml"]\nschema = "any.rng"\n'
SHARING = f'shared_ids = ["people.xml"]\n{CONFIG}'
PEOPLE = in_tei(f'<person xml:id="«a{CARET}nn»"/><person xml:id="anna"/><person xml:id="bo"/>')


class Project:
    """The file with the caret is open, and so are those whose names begin with +, which are not saved."""

    def __init__(self, editor, folder, files):
        self.editor, self.folder = editor, folder
        self.marked, self.texts = {}, {}
        for name, marked in {"teilint.toml": CONFIG, "any.rng": ANY_TEI, **files}.items():
            if marked is None:
                continue
            path, text = folder / name.lstrip("+"), MARK.sub(r"\1", marked)
            self.marked[path.as_uri()] = marked.replace(CARET, "")
            self.texts[path.as_uri()] = text.replace(CARET, "")
            if name[0] != "+":
                write(path, text.replace(CARET, ""))
            if CARET in text:
                self.at = editor.open_at(path, text)
            elif name[0] == "+":
                editor.open(path, text)

    def rename(self, name="zoe"):
        edits = edits_by_uri(self.editor.request("textDocument/rename", {**self.at, "newName": name}))
        assert edits.keys() <= self.texts.keys()
        return {uri: edited(text, edits.get(uri, [])) for uri, text in self.texts.items()}

    def expected(self, name="zoe"):
        return {uri: MARK.sub(lambda m: m[2] or name, text) for uri, text in self.marked.items()}

    def references(self, declaration=True):
        params = {**self.at, "context": {"includeDeclaration": declaration}}
        found = self.editor.request("textDocument/references", params)
        return sorted((each["uri"], covered(self.texts[each["uri"]], each["range"])) for each in found)

    def cautions(self):
        return " ".join(each["message"] for each in self.editor.sent("window/showMessage"))


@pytest.fixture
def project(editor, tmp_path):
    return lambda files: Project(editor, tmp_path, files)


def fragment(content):
    return in_tei(content, "div")


RENAMED = {
    "lists of pointers, and nothing else": {
        "a.xml": in_tei(
            f"""<p xml:id="«ann»" n="ann">ann #ann</p><p xml:id="anna"/><!-- <p ref="#ann"/> -->
            <sp who='#anna #«ann»\n\t#«a{CARET}nn»&#10;#«ann»' key="ann"/><![CDATA[<p ref="#ann"/>]]>
            <p ref="https://example.org/#ann b.xml#ann a.xml#«ann» #ann.1"/>"""
        ),
        "b.xml": in_tei('<p xml:id="ann" ref="#ann"/>'),
    },
    "other files, saved or not": {
        "people.xml": PEOPLE,
        "letters/1.xml": in_tei('<p ref="../people.xml#«ann» people.xml#ann #ann"/>'),
        "letters/people.xml": in_tei('<p xml:id="ann"/>'),
        "based.xml": in_tei('<div xml:base="letters/"><p ref="people.xml#ann ../people.xml#«ann»"/></div>'),
        "2.xml": in_tei('<p ref="people.xml#ann"/>'),
        "+2.xml": in_tei('\n\n<p n="𐌰" ref="./people.xml#«ann»"/>').replace("\n", "\r\n"),
        "+new.xml": in_tei('<p xml:base="people.xml" ref="#«ann»"/>'),
        "windows.xml": in_tei('\n<p n="𐌰é" ref="people.xml#«ann»"/>').replace("\n", "\r\n"),
    },
    "shared identifiers, unless a file has its own": {
        "teilint.toml": SHARING,
        "people.xml": PEOPLE,
        "a.xml": in_tei('<p ref="#«ann»"/>'),
        "b.xml": in_tei('<p xml:id="ann" ref="#ann people.xml#«ann»"/><p xml:id="zoe"/>'),
    },
    "prefixes": {
        "people.xml": in_tei('<person xml:id="«p_ann→p_zoe»"/>'),
        "a.xml": in_tei(
            prefix("psn", "([a-z]+)", "people.xml#p_$1")
            + prefix("all", "no/(.+)", "people.xml#$1")
            + prefix("far", "(.+)", "https://example.org/#p_$1")
            + f'<p ref="psn:«a{CARET}nn→zoe» all:«no/p_ann→no/p_zoe» far:ann none:p_ann"/>'
        ),
        "b.xml": in_tei(prefix("psn", "(.+)", "#p_$1") + '<p xml:id="p_ann" ref="psn:ann"/>'),
    },
    "includes": {
        "teilint.toml": f'exclude = ["parts/"]\n{SHARING}',
        "people.xml": in_tei('<person xml:id="ann"/>'),
        "book.xml": in_tei(
            '<xi:include href="parts/1.inc"/><xi:include href="2.xml"/><p ref="#«ann»"/>'
            '<xi:include href="3.xml"><xi:fallback><p ref="#«ann»"/></xi:fallback></xi:include>'
        ),
        "parts/1.inc": fragment('<p xml:id="«ann»"><p/></p>'),
        "2.xml": fragment(f'<p ref="#«a{CARET}nn»"/>'),
        "3.xml": fragment('<p ref="#«ann» book.xml#«ann»"/>'),
        "reader.xml": in_tei(
            '<xi:include href="parts/1.inc" xpointer="«ann»"/><p ref="#«ann»"/>'
            '<xi:include href="parts/1.inc" xpointer="element(«ann»/1)"/>'
            """<xi:include href="book.xml" xpointer="xpointer(id('«ann»')/*)"/>"""
        ),
        "other.xml": in_tei('<xi:include href="people.xml" xpointer="ann"/>'),
    },
    "a text of a corpus": {
        "corpus.xml": in_tei('<p xml:id="«ann»"/><xi:include href="1.xml"/>', "teiCorpus"),
        "1.xml": in_tei(f'<p ref="#«a{CARET}nn»"/>'),
    },
    "entities": {
        "book.xml": '<!DOCTYPE TEI [<!ENTITY one SYSTEM "1.xml">]>'
        + in_tei(f'<p xml:id="«{CARET}ann»"/>&one;'),
        "1.xml": '<p ref="#«ann»"/><p ref="#«ann»"/>',
    },
    "schemes and escapes": {
        "a.xml": in_tei(
            f"""<p xml:id="«ann{CARET}»" ref="#«%61nn» #«&#97;nn» #string-range(«ann», 0, 4) #«ann»"/>
            <p ref="#range(left(«ann»),right(anna)) #xpath(//ann[@xml:id='«ann»']/ann)
              #xpath(id('x «ann»'))"/>"""
        ),
    },
    "TEI's own attributes, also where they are not allowed": {
        "teilint.toml": "",
        "a.xml": tei(
            f'<p xml:id="«{CARET}ann»" corresp="#«ann»" target="#«ann»"><unknown ref="#«ann»"/></p>'
        ),
    },
}


@pytest.mark.parametrize("case", RENAMED)
def test_every_reference_is_found_and_renamed_and_nothing_else(project, case):
    made, name = project(RENAMED[case]), "p_zoe" if case == "prefixes" else "zoe"
    marks = [(uri, mark[1]) for uri, text in made.marked.items() for mark in MARK.finditer(text)]
    assert made.references() == sorted(marks)
    assert len(made.references(declaration=False)) == len(marks) - 1
    assert made.rename(name) == made.expected(name)
    assert not made.cautions()


def test_what_only_looks_like_a_pointer_is_left_and_named(project):
    example = '<egXML xmlns="http://www.tei-c.org/ns/Examples"><p ref="people.xml#ann"/></egXML>'
    made = project(
        {
            "teilint.toml": CONFIG.replace("*.xml", "[a-p]*.xml"),
            "people.xml": PEOPLE,
            "a.xml": in_tei(
                f"""<p key="people.xml#ann"/>\n{example}\n<p ref="people.xml#xpath(*[@*='ann'])"/>"""
            ),
            "web.xml": '<a href="people.xml#ann"/>',
        }
    )
    assert made.rename() == made.expected()
    assert re.findall(r"\w+\.xml:\d", made.cautions()) == ["a.xml:2", "a.xml:3", "a.xml:4", "web.xml:1"]


def test_a_broken_file_that_cannot_concern_the_identifier_is_named(project):
    made = project({"people.xml": PEOPLE, "broken.xml": in_tei('<p xml:id="ann" ref="#ann">'), "z.xml": "<"})
    assert made.rename() == made.expected()
    assert "broken.xml could not be read" in made.cautions()


REFUSED = {
    "cannot be an identifier": ("#zoe", {}),
    "It must begin with a letter": ("1a", {}),
    "Leave out the # and any prefix": ("psn:zoe", {}),
    '"bo" is already an identifier in .*people.xml': ("bo", {}),
    "already an identifier in .*a.xml": (
        "zoe",
        {"teilint.toml": SHARING, "a.xml": in_tei('<p xml:id="zoe" ref="#ann"/>')},
    ),
    "already an identifier in .*book.xml": (
        "zoe",
        {"book.xml": in_tei('<p xml:id="zoe"/><xi:include href="people.xml"/>')},
    ),
    "already an identifier in .*places.xml": (
        "zoe",
        {"teilint.toml": f'shared_ids = ["p*.xml"]\n{CONFIG}', "places.xml": in_tei('<p xml:id="zoe"/>')},
    ),
    "a.xml may use it, and cannot be read": ("zoe", {"a.xml": in_tei('<p ref="people.xml#ann">')}),
    "people.xml may use it": ("zoe", {"people.xml": PEOPLE + "<"}),
    "book.xml may use it": (
        "zoe",
        {
            "book.xml": in_tei("".join(f'<xi:include href="{n}.xml"/>' for n in ("lost", "people", "a"))),
            "a.xml": fragment('<p ref="#ann"/>'),
        },
    ),
    "defined more than once": ("zoe", {"people.xml": PEOPLE.replace("anna", "ann")}),
    "a.xml:2 it also stands for another": (
        "zoe",
        {
            "a.xml": fragment('<p ref="#ann"/>'),
            "1.xml": in_tei('<xi:include href="people.xml"/><xi:include href="a.xml"/>'),
            "2.xml": in_tei('<p xml:id="ann"/><xi:include href="a.xml"/>'),
        },
    ),
    "comes from an entity": (
        "zoe",
        {"a.xml": '<!DOCTYPE TEI [<!ENTITY her "people.xml#ann">]>' + in_tei('<p ref="&her;"/>')},
    ),
    "fits the <prefixDef>": (
        "Zoe",
        {"a.xml": in_tei(prefix("psn", "([a-z]+)", "people.xml#$1") + '<p ref="psn:ann"/>')},
    ),
    "Put the cursor in an xml:id": (
        "zoe",
        {
            "people.xml": in_tei('<list xml:id="all"><p xml:id="ann"/></list>'),
            "a.xml": in_tei(f'<xi:include href="people.xml" xpointer="element(a{CARET}ll/1)"/>'),
        },
    ),
    "no identifier here": ("zoe", {"people.xml": in_tei(f'<p xml:id="ann" key="#a{CARET}nn"/>')}),
}


@pytest.mark.parametrize("reason", REFUSED)
def test_a_rename_that_would_break_something_is_refused(project, reason):
    name, files = REFUSED[reason]
    with pytest.raises(Refused, match=reason):
        project({"people.xml": PEOPLE, **files}).rename(name)


def test_the_name_to_edit_is_the_identifier_even_behind_a_prefix(project, editor):
    made = project(RENAMED["prefixes"])
    answer = editor.request("textDocument/prepareRename", made.at)
    text = made.texts[made.at["textDocument"]["uri"]]
    assert (covered(text, answer["range"]), answer["placeholder"]) == ("ann", "p_ann")


def test_a_name_that_a_closed_file_cannot_hold_is_written_by_number(project, tmp_path):
    old = '<?xml version="1.0" encoding="ISO-8859-1"?>' + in_tei('<p n="é" ref="people.xml#«ann→é&#380;»"/>')
    made = project({"people.xml": PEOPLE, "old.xml": old})
    write(tmp_path / "old.xml", MARK.sub(r"\1", old).encode("latin-1"))
    assert made.rename("éż") == made.expected("éż")


def test_without_a_configuration_the_open_folder_is_the_project(environment, tmp_path):
    files = {
        "teilint.toml": None,
        "lists/people.xml": PEOPLE,
        "letters/a.xml": in_tei('<ref target="../lists/people.xml#«ann»"/>'),
        "letters/part.xml": f'<xi:include {XI} href="../lists/people.xml" xpointer="«ann»"/>',
    }
    with Editor(root=tmp_path, env=environment) as editor:
        made = Project(editor, tmp_path, files)
        assert made.rename() == made.expected()
