import pytest

from schematron.helpers import checker, document, messages, show
from support import write
from teilint.resources import Resolver
from teilint.resources.files.base import Upload
from teilint.schematron.model import root_cause
from teilint.schematron.run import folders

FILES = {
    "b é#.xml": "<p>b</p>",
    "a.xml": "<p>a</p>",
    "c.tei": "<p>c</p>",
    "notes.txt": "words",
    "sub/d.xml": "<p>d</p>",
}


@pytest.fixture
def project(tmp_path):
    for name, text in FILES.items():
        write(tmp_path / "project/people" / name, text)
    return tmp_path / "project"


def run(project, expression, resolver=None, checked="texts/letter.xml"):
    rules = checker(
        show(expression), resolver=resolver or Resolver(project=project), location=project / "s/r.sch"
    )
    return rules.check(document("<p>unsaved</p>", project / checked))


def cause(outcome):
    [fault] = outcome.unevaluated
    return root_cause(fault.wording).key.removeprefix("unrunnable.")


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("collection('../people?select=*.xml')", "a b"),
        ("collection('../people/?select=*.xml;recurse=yes')", "a b d"),
        ("collection('../people?recurse=no&select=*.(xml|tei)')", "a b c"),
        ("collection('../people?on-error=ignore')", "a b c"),
        ("collection(resolve-uri('../people/sub', document-uri(/)))", "d"),
        ("count(collection('../people?select=none'))", "0"),
        ("uri-collection('../people') ! tokenize(., '/')[last()]", "a.xml b%20%C3%A9%23.xml c.tei notes.txt"),
        ("uri-collection('../people?select=b*') ! doc(.)", "b"),
        ("collection('../people?select=a.xml') is doc('../people/a.xml')", "true"),
        ("collection('../people?select=b*')/document-uri() = uri-collection('../people')", "true"),
    ],
)
def test_folders(project, expression, value):
    assert messages(run(project, expression)) == [value]


def test_the_document_stands_for_its_file(project):
    assert messages(run(project, "collection('../people?select=*.xml')", checked="people/a.xml")) == [
        "unsaved b"
    ]


@pytest.mark.parametrize(
    ("argument", "why"),
    [
        ("'../people'", "not-xml"),
        ("'../absent'", "needs-file"),
        ("'../people/a.xml'", "not-a-folder"),
        ("'urn:people'", "not-a-folder"),
        ("'../..'", "outside-project"),
        ("'../people?metadata=yes'", "collection-parameter"),
        ("'../people?recurse=maybe'", "collection-parameter"),
        ("'../people?select=(a'", "collection-parameter"),
        ("", "default-collection"),
        ("()", "default-collection"),
    ],
)
def test_what_cannot_be_listed_leaves_no_verdict(project, argument, why):
    assert cause(run(project, f"collection({argument})")) == why


def test_links_may_loop_but_not_leave(project):
    expression = "collection('../people?select=*.xml;recurse=yes')"
    (project / "people/sub/again").symlink_to(project / "people")
    assert messages(run(project, expression)) == ["a b d"]
    (project / "people/out").symlink_to(project.parent)
    assert cause(run(project, expression)) == "outside-project"


def test_without_a_project_the_folders_of_schema_and_document_count(project):
    expression = "collection('../people/sub')"
    assert cause(run(project, expression, Resolver())) == "outside-project"
    assert messages(run(project, expression, Resolver(), checked="people/a.xml")) == ["d"]


def test_a_new_file_makes_the_result_stale(project):
    resolver = Resolver(project=project)
    with resolver.recording() as read:
        run(project, "uri-collection('../people?recurse=yes')", resolver)
    assert resolver.still_holds(read)
    write(project / "people/sub/new.xml", "<p/>")
    assert not resolver.still_holds(read)


@pytest.mark.parametrize(
    ("limit", "why"), [("MOST_FILES", "large-collection"), ("MOST_ENTRIES", "large-folder")]
)
def test_limits(project, monkeypatch, limit, why):
    monkeypatch.setattr(folders, limit, 5 if limit == "MOST_ENTRIES" else 4)
    assert messages(run(project, "count(uri-collection('../people'))")) == ["4"]
    assert cause(run(project, "uri-collection('../people?recurse=yes')")) == why


def test_an_upload_lists_only_its_own_files(project):
    resolver = Resolver(Upload({str(project / "people/sent.xml"): b"<p>sent</p>"}))
    assert messages(run(project, "collection('../people?recurse=yes')", resolver)) == ["sent"]
    assert cause(run(project, "collection('../people/sub')", resolver)) == "needs-file"
