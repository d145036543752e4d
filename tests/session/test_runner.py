"""Which of the schemas' parts the runner applies, and what it says of the rest."""

import pytest

from support import odd, schematron, tei, write
from teilint.commands.check import check_paths
from teilint.session.options import Options
from teilint.session.session import Session

SCH, RNG = "http://purl.oclc.org/dsdl/schematron", "http://relaxng.org/ns/structure/1.0"
FIRES = '<report id="{}" test="true()">Seen.</report>'
GRAMMAR = f'<element name="a" xmlns="{RNG}">{{}}<empty/></element>'
WITH_RULE = GRAMMAR.format(f'<pattern xmlns="{SCH}"><rule context="a">{FIRES.format("r")}</rule></pattern>')
NOT_RUN = "names it as a grammar only"


@pytest.fixture
def checked(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(files, **options):
        for name, content in files.items():
            write(tmp_path / name, content)
        (report,) = check_paths(Session(Options(**options)), ["d.xml"], jobs=1).files
        return report

    return run


def naming(*kinds):
    return "".join(f'<?xml-model href="a.rng" schematypens="{kind}"?>' for kind in kinds) + "<a/>"


@pytest.mark.parametrize(
    ("grammar", "kinds", "valid", "is_noted"),
    [
        (WITH_RULE, [RNG], True, True),
        (WITH_RULE, [RNG, SCH], False, False),
        (GRAMMAR.format(""), [RNG], True, False),
    ],
)
def test_rules_in_a_grammar_run_or_are_said_not_to(checked, grammar, kinds, valid, is_noted):
    report = checked({"a.rng": grammar, "d.xml": naming(*kinds)})
    assert (report.valid, NOT_RUN in " ".join(report.notes)) == (valid, is_noted)


def test_a_grammar_that_is_named_as_rules_checks_nothing(checked):
    report = checked({"a.rng": GRAMMAR.format(""), "d.xml": naming(SCH)})
    assert report.valid is None
    assert report.not_checked[0].endswith("Correct the schematypens of the instruction.")


def test_a_phase_is_for_the_schemas_that_have_it(checked):
    phased = schematron(FIRES.format("outside"), beside='<phase id="final"/>')
    files = {"a.sch": phased, "b.sch": schematron(FIRES.format("b")), "d.xml": "<a/>"}
    report = checked(files, schemas=("a.sch", "b.sch"), phase="final")
    assert ([each.rule for each in report.findings], report.not_checked) == (["b"], ())


def test_a_schema_that_cannot_run_does_not_stop_the_next(checked):
    names = "".join(
        f'<?xml-model href="{each} schematypens="{SCH}"?>' for each in ('a.sch" phase="no"', 'b.sch"')
    )
    report = checked(
        {
            "a.sch": schematron(FIRES.format("a")),
            "b.sch": schematron(FIRES.format("b")),
            "d.xml": names + "<a/>",
        }
    )
    assert ([each.rule for each in report.findings], len(report.not_checked)) == (["b"], 1)


@pytest.mark.parametrize(
    ("ignore", "rules"),
    [((), ["attribute-not-allowed"]), (("attribute-not-allowed",), ["element-not-allowed"])],
)
def test_filtered_findings_of_a_dtd_take_no_room(checked, ignore, rules):
    files = {
        "teilint.toml": "[limits]\nmax_findings = 1",
        "a.dtd": "<!ELEMENT a (b*)><!ELEMENT b EMPTY>",
        "d.xml": '<a><b n="1"/>\n<c/></a>',
    }
    assert [each.rule for each in checked(files, schemas=("a.dtd",), ignore=ignore).findings] == rules


def test_an_unread_dtd_excuses_no_other_error_in_a_document_without_a_namespace(checked):
    document = '<!DOCTYPE a SYSTEM "https://example.invalid/a.dtd"><a><b/></a>'
    assert checked({"a.rng": GRAMMAR.format(""), "d.xml": document}, schemas=("a.rng",)).valid is False


def test_the_line_of_the_users_odd_is_blamed(checked):
    files = {"a.odd": odd('<elementSpec ident="hi" mode="delete"/>'), "d.xml": tei("<p><hi/></p>")}
    assert "a.odd:3" in str(checked(files, odd="a.odd").findings[0].diagnostic.blame)
