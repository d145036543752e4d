"""`teilint init` must never make things worse."""

import shutil
import tomllib
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import pytest

import teilint
from support import HEADER, NAMESPACES, SHARED, needs_shared, odd, tei, write
from support import teilint as run
from teilint.commands.init.project import init_project
from teilint.session.options import Options
from teilint.session.session import Session

pytestmark = pytest.mark.usefixtures("shared_schemas")

MODULES = "tei core header textstructure"
NO_HI = '<elementSpec ident="hi" mode="delete"/>'
SHIP = (
    '<elementSpec ident="ship" ns="urn:x"><classes><memberOf key="model.pLike"/></classes>'
    "<content><empty/></content></elementSpec>"
)
ANYTHING = (
    '<grammar xmlns="http://relaxng.org/ns/structure/1.0"><start><ref name="any"/></start><define name="any">'
    "<element><anyName/><zeroOrMore><choice><text/><attribute><anyName/></attribute>"
    '<ref name="any"/></choice></zeroOrMore></element></define></grammar>'
)
PERSONS = tei('<listPerson><person xml:id="ann"/><person xml:id="bob"/></listPerson>')
PROJECTS = SHARED / "cases/projects"


@pytest.fixture(params=["a release", "no release"])
def with_and_without_a_release(request):
    if request.param == "a release":
        request.getfixturevalue("vault")


def init(folder, files=None):
    """The settings that are in use, and what was said."""
    for name, content in (files or {}).items():
        write(folder / name, content)
    path, remarks = init_project(Session(Options()), str(folder), False)
    return tomllib.loads(path.read_text()), "\n".join(remarks)


def letters(*bodies, folder="letters"):
    return {f"{folder}/{number:02}.xml": tei(body) for number, body in enumerate(bodies)}


def odds_of(settings):
    return [group.get("odd") or group["schema"] for group in settings.get("documents", ())]


def naming(href, document):
    return f'<?xml-model href="{href}"?>{document}'


def test_it_writes_a_working_file(tmp_path):
    write(tmp_path / "odd/names.odd", odd(modules="tei core header textstructure namesdates"))
    write(tmp_path / "odd/figures.odd", odd(modules="tei core header textstructure figures"))
    write(tmp_path / "letters [1]/a.xml", tei("<p><persName/></p>"))
    write(tmp_path / "b.xml", tei("<p><figure/></p>"))
    write(tmp_path / "c.xml", '<?xml-model href="https://example.invalid/c.rnc"?><c/>')
    write(tmp_path / "out/c.rnc", "element c { empty }")
    assert run("init", cwd=tmp_path).returncode == 0
    report = teilint.check(tmp_path)
    assert [(file.schemas[0].name.rpartition("/")[2], file.valid) for file in report.files] == [
        ("figures.odd", True),
        ("c.rnc", True),
        ("names.odd", True),
    ]
    assert "--force" in run("init", cwd=tmp_path).stderr


def test_it_takes_the_whole_odd_not_a_part_or_one_for_another_root(tmp_path):
    write(tmp_path / "a-part.xml", odd())
    include = (
        '<include xmlns="http://www.w3.org/2001/XInclude" href="a-part.xml" xpointer="element(/1/2/1/1)"/>'
    )
    write(tmp_path / "whole.odd", tei(include))
    write(tmp_path / "letter.xml", tei("<p/>"))
    write(tmp_path / "another-root.odd", odd().replace('start="TEI"', 'start="div"'))
    assert "whole.odd is set for 1 of" in run("init", cwd=tmp_path).stdout


def test_a_poor_choice_is_commented_out(tmp_path, with_and_without_a_release):
    files = letters(*["<p/>"] * 15, *["<p><hi/></p>"] * 5)
    settings, said = init(tmp_path, {"my.odd": odd(NO_HI), **files})
    assert "documents" not in settings
    assert "my.odd: 15 of 20 sampled files are valid" in said
    assert "tei_all: 20 of 20 sampled files are valid" in said
    assert '\n# odd = "my.odd"' in (tmp_path / "teilint.toml").read_text()


def test_a_file_outside_the_sample_counts(tmp_path):
    settings, said = init(tmp_path, {"my.odd": odd(NO_HI), **letters(*["<p/>"] * 39, "<p><hi/></p>")})
    assert "documents" not in settings
    assert "my.odd: 20 of 20" in said and "such as letters/39.xml" in said


def test_schematron_counts(tmp_path):
    rule = '<sch:rule context="tei:hi"><sch:report test="true()">No.</sch:report></sch:rule>'
    spec = f'<constraintSpec ident="hi" scheme="schematron"><constraint>{rule}</constraint></constraintSpec>'
    settings, said = init(tmp_path, {"letters.odd": odd(spec), "other.odd": odd(), **letters("<p><hi/></p>")})
    assert odds_of(settings) == ["other.odd"]
    assert "letters.odd: 0 of 1" in said


def test_an_extension_is_set_although_some_files_have_errors(tmp_path, with_and_without_a_release):
    files = letters("<x:ship/>", "<x:ship/>", "<x:ship/>", "<x:boat/>", "<x:ship>")
    settings, _ = init(tmp_path, {"my.odd": odd(SHIP), **files})
    assert settings["documents"] == [{"files": ["letters/*.xml"], "odd": "my.odd"}]


def test_the_end_of_a_chain_and_a_real_file_are_preferred(tmp_path):
    child = odd(source="../letters.odd")
    write(tmp_path / "schema/z.odd", child)
    (tmp_path / "a-link.odd").symlink_to("schema/z.odd")
    (tmp_path / "linked").symlink_to("schema")
    settings, said = init(tmp_path, {"letters.odd": odd(), **letters("<p/>")})
    assert odds_of(settings) == ["schema/z.odd"]
    assert "link" not in said


def test_a_group_takes_in_nothing_else(tmp_path):
    others = {
        "named.xml": naming("../any.rng", tei("<p/>")),
        "my.xml": odd(),
        "spec.xml": tei('<specGrp xml:id="a"/>'),
        "build.xml": "<project/>",
    }
    files = {f"letters/{name}": content for name, content in others.items()}
    init(tmp_path, {**files, **letters(*["<p/>"] * 5), "any.rng": ANYTHING, "letters/sub/a.xml": "<a/>"})
    [choice] = Session(Options()).config(str(tmp_path)).choices
    taken = {str(p.relative_to(tmp_path)) for p in tmp_path.rglob("*.xml") if choice.files.match(str(p))}
    assert taken == letters(*range(5)).keys()


def test_the_schema_that_neighbours_name_competes(tmp_path):
    files = {"letters/named.xml": naming("../any.rng", tei("<x:ship/>")), **letters("<x:ship/>")}
    settings, said = init(tmp_path, {"my.odd": odd(), "any.rng": ANYTHING, **files})
    assert odds_of(settings) == [["any.rng"]]
    assert "any.rng: 1 of 1" in said and "my.odd: 0 of 1" in said


def test_the_checks_grow_with_the_folders_and_not_with_the_odds_too(tmp_path, monkeypatch):
    def checks_for(number):
        files = {}
        for n in range(number):
            values = f'<valList type="closed" mode="add"><valItem ident="v{n}"/></valList>'
            attribute = f'<attList><attDef ident="kind">{values}</attDef></attList>'
            files[f"schema/{n}.odd"] = odd(f'<elementSpec ident="p" mode="change">{attribute}</elementSpec>')
            files |= letters(f'<p kind="v{n}"/>', folder=f"f{n + 100}")
        calls.clear()
        settings, _ = init(tmp_path / str(number), files)
        assert odds_of(settings) == [f"schema/{n}.odd" for n in range(number)]
        return len(calls)

    calls, check = [], Session.check
    monkeypatch.setattr(Session, "check", lambda *given, **named: calls.append(1) or check(*given, **named))
    assert 0 < checks_for(18) == 3 * checks_for(6)


def test_progress_goes_to_standard_error_in_a_few_lines(tmp_path):
    for name, content in {"my.odd": odd(), **letters("<p/>", "<p/>")}.items():
        write(tmp_path / name, content)
    stages = {line.partition(" (")[0] for line in run("init", cwd=tmp_path).stderr.splitlines()}
    assert stages == {
        "Reading files",
        "Compiling ODDs",
        "Trying schemas on documents",
        "Checking the documents",
    }


def test_the_copy_that_fits_is_mapped_and_no_other(tmp_path):
    files = {
        "a.xml": naming("https://example.invalid/new/a.rnc", "<a/>"),
        "a.rnc": "element old { empty }",
        "new/a.rnc": "element a { empty }",
        "b.xml": naming("gone/b.rnc", "<b><c/></b>"),
        "b.rnc": "element b { empty }",
        "c.xml": naming("out/my.rng", tei("<p/>")),
        "my.odd": odd(),
    }
    settings, said = init(tmp_path, files)
    assert settings["mappings"] == {"https://example.invalid/new/a.rnc": "new/a.rnc", "out/my.rng": "my.odd"}
    assert "The mapping to b.rnc is commented out" in said


def test_a_schema_that_can_be_had_is_replaced_only_by_its_like(tmp_path, monkeypatch):
    for name in ("same", "laxer"):
        write(tmp_path / f"site/{name}.rnc", "element a { empty }")
    monkeypatch.delenv("TEILINT_OFFLINE")
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path / "site")
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        site = f"http://127.0.0.1:{server.server_port}"
        files = {
            "same.xml": naming(f"{site}/same.rnc", "<a/>"),
            "same.rnc": "element a { empty }",
            "laxer.xml": naming(f"{site}/laxer.rnc", "<a>wrong</a>"),
            "laxer.rnc": "element a { text }",
        }
        try:
            settings, _ = init(tmp_path / "project", files)
        finally:
            server.shutdown()
    assert settings["mappings"] == {f"{site}/same.rnc": "same.rnc"}


def test_a_release_is_pinned_only_if_its_name_leads_to_the_source_in_use(tmp_path, vault, monkeypatch):
    assert init(tmp_path / "a", {"a.xml": "<a/>"})[0]["tei_source"] == "4.10.2"
    changed = (vault / "4.10.2/xml/tei/odd/p5subset.xml").read_bytes() + b"<!-- ours -->"
    monkeypatch.setenv("TEILINT_TEI_SOURCE", str(write(tmp_path / "ours.xml", changed)))
    assert "tei_source" not in init(tmp_path / "b", {"a.xml": "<a/>"})[0]


def test_other_configurations_stay_in_use(tmp_path):
    files = {"my.odd": odd(), "own/teilint.toml": "", **letters("<p/>", folder="own/a"), **letters("<p/>")}
    assert init(tmp_path, files)[0]["documents"] == [{"files": ["letters/*.xml"], "odd": "my.odd"}]
    write(tmp_path / "b/pyproject.toml", "[tool.teilint]")
    for folder, name in (("letters", "teilint.toml"), ("b", "pyproject.toml")):
        with pytest.raises(teilint.TeilintError, match=f"{name} applies to this folder already"):
            init(tmp_path / folder)
    write(tmp_path / "teilint.toml", "not TOML")
    assert run("init", "--force", cwd=tmp_path).returncode == 0
    assert odds_of(tomllib.loads((tmp_path / "teilint.toml").read_text())) == ["my.odd"]


def test_a_register_is_shared(tmp_path):
    repeats = '<listPerson><person xml:id="ann"/></listPerson><p corresp="#ann"/>'
    files = letters('<p corresp="#ann"/>', '<p corresp="#bob #nobody"/>', repeats)
    files |= {"my.odd": odd(modules=f"{MODULES} namesdates linking"), "persons.xml": PERSONS}
    assert init(tmp_path, files)[0]["shared_ids"] == ["/persons.xml"]
    [warning] = [finding for file in teilint.check(tmp_path).files for finding in file.findings]
    assert "#nobody" in warning.message


def test_a_corpus_is_shared_with_its_parts(tmp_path):
    header = HEADER.replace("<title>", '<title xml:id="ann">')
    part = '<include xmlns="http://www.w3.org/2001/XInclude" href="letters/00.xml"/>'
    files = letters(
        *['<sp who="#ann"/>'] * 2, '<listPerson><person xml:id="ann"/></listPerson><sp who="#ann"/>'
    )
    files["corpus.xml"] = f"<teiCorpus {NAMESPACES}>{header}{part}</teiCorpus>"
    assert init(tmp_path, files)[0]["shared_ids"] == ["/corpus.xml"]


@pytest.mark.parametrize(
    "files",
    [
        pytest.param(letters('<note xml:id="n1"/>', '<p corresp="#n1"/>'), id="the note of another letter"),
        pytest.param(
            letters('<listPerson><person xml:id="ann"/></listPerson><sp who="#ann"/>', '<sp who="#ann"/>'),
            id="the cast of another play",
        ),
        pytest.param(
            {"a.xml": tei("<p/>").replace("<title>", '<title xml:id="t">'), **letters('<p corresp="#t"/>')},
            id="the header of another text",
        ),
        pytest.param(
            {
                "persons.xml": PERSONS.replace("</listPerson>", '<note xml:id="n1"/></listPerson>'),
                **letters('<p corresp="#ann"/>', '<note xml:id="n1"/>', '<p corresp="#n1"/>'),
            },
            id="a register with an identifier that letters use for themselves",
        ),
        pytest.param(
            {"persons.xml": PERSONS, **letters('<p xml:id="Ann" corresp="#ann #bob"/>')},
            id="a slip for an identifier of its own",
        ),
    ],
)
def test_nothing_is_shared_that_hides_a_slip(tmp_path, files):
    assert "shared_ids" not in init(tmp_path, files)[0]


@needs_shared
@pytest.mark.parametrize("name", sorted(each.parent.name for each in PROJECTS.glob("*/docs")))
def test_a_real_project_is_no_worse_afterwards(tmp_path, vault, monkeypatch, name):
    folder = shutil.copytree(PROJECTS / name, tmp_path / name, copy_function=shutil.copyfile)
    folder.chmod(0o755)
    monkeypatch.chdir(folder)
    before = teilint.check(".", jobs=1).files
    assert init(folder)[0].keys() & {"documents", "mappings"}
    after = {file.path: file for file in teilint.check(".", jobs=1).files}
    judged = [file for file in before if file.valid is not None]
    assert [f.path for f in judged if f.valid and not after[f.path].valid] == []
    assert [f.path for f in judged if after[f.path].valid is None] == []
    errors = teilint.Severity.ERROR
    assert sum(after[f.path].total(errors) for f in judged) <= sum(f.total(errors) for f in judged)


def test_infer_is_suggested_only_where_there_is_no_schema(tmp_path):
    _, said = init(tmp_path / "bare", letters("<p/>", folder="my letters"))
    assert 'run `teilint infer "my letters/" --output project.odd`' in said
    _, said = init(tmp_path / "with", {**letters("<p/>"), "letters.odd": odd()})
    assert "teilint infer" not in said
