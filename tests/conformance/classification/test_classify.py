import json
import random
import re

import pytest

from generating import Generator
from grammars import check
from support import SAMPLES, SHARED, odd, tei, teilint, write
from teilint.commands.lint.odd import lint_odd
from teilint.namespaces import TEI
from teilint.schemas.request import Request
from teilint.session.options import Options
from teilint.session.session import Session

pytestmark = pytest.mark.usefixtures("shared_schemas")

ALL = "tei core header textstructure namesdates figures linking"


def element(ident, inner, mode="change"):
    return f'<elementSpec ident="{ident}" mode="{mode}">{inner}</elementSpec>'


def attribute(ident, inner="", extra='mode="change"'):
    return f'<attList><attDef ident="{ident}" {extra}>{inner}</attDef></attList>'


def member(key):
    return f'<classes mode="change"><memberOf key="{key}"/></classes>'


def own(classes):
    content = "<content><anyElement/></content>"
    return f'<elementSpec ident="a" ns="urn:x" mode="add">{member(classes)}{content}</elementSpec>'


@pytest.fixture
def session():
    return Session(Options(tei_source="starter"))


def linted(session, text, **options):
    return lint_odd(session, Request("odd", "my.odd", data=text.encode()), **options).for_programs()


@pytest.mark.parametrize(
    ("specs", "verdict", "reasons"),
    [
        (
            element("name", attribute("type", extra='mode="change" usage="req"')),
            ("conformant", True, True),
            [],
        ),
        (
            element("titlePart", "", "delete"),
            ("conformant", False, True),
            [("lost-required-child", "docTitle", 3)],
        ),
        (own("model.pLike"), ("extension", False, True), [("new-element", "x:a", 3)]),
        (
            element("hi", "\n" + member("model.pLike")),
            ("extension", False, False),
            [("content-broadened", "hi", 4)],
        ),
        (
            element("hi", "\n" + member("att.datable.w3c")),
            ("extension", False, False),
            [("new-attribute", "when", 4)],
        ),
        (element("hi", "\n<altIdent>mark</altIdent>"), ("extension", False, False), [("renamed", "mark", 4)]),
        (
            element("sourceDesc", "", "delete"),
            ("extension", False, False),
            [("mandatory-component-removed", "fileDesc", 3)],
        ),
        (
            element("body", '\n<content><elementRef key="p" minOccurs="0"/></content>'),
            ("extension", False, False),
            [("content-broadened", "body", 4)],
        ),
        (
            '<dataSpec ident="teidata.certainty" mode="change">\n<content><textNode/></content></dataSpec>',
            ("extension", False, False),
            [("datatype-broadened", "cert", 4)],
        ),
        (
            element("p", attribute("xml:id", '<datatype><dataRef name="NCName"/></datatype>')),
            ("extension", False, False),
            [("datatype-broadened", "xml:id", 3)],
        ),
        (
            element(
                "p",
                attribute("cert", r'<datatype><dataRef name="token" restriction="0\.[0-9]+"/></datatype>'),
            ),
            ("undetermined", None, None),
            [("undetermined", "cert", 3)],
        ),
    ],
)
def test_one_cause_gives_one_reason_at_its_line(session, specs, verdict, reasons):
    details = linted(session, odd(specs, ALL)).details
    assert (details["classification"], details["subset"], details["clean"]) == verdict
    assert [(reason["kind"], reason["name"], reason["line"]) for reason in details["reasons"]] == reasons
    assert all(reason["convertible"] == (reason["kind"] == "renamed") for reason in details["reasons"])


def test_an_own_element_cannot_stand_in_for_a_mandatory_one(session):
    parts = "".join(f'<elementRef key="{key}"/>' for key in ("titleStmt", "publicationStmt", "a"))
    specs = own("att.global") + element("fileDesc", f"<content><sequence>{parts}</sequence></content>")
    assert linted(session, odd(specs, ALL)).details["clean"] is False


def test_another_root_is_compared_with_teis_declaration_of_it(session):
    def verdict(include):
        text = odd(f'<moduleRef key="textstructure" include="{include}"/>', "tei")
        details = linted(session, text.replace('start="TEI"', 'start="titlePage"')).details
        return details["classification"], details["subset"]

    assert verdict("titlePage docTitle titlePart") == ("conformant", True)
    assert verdict("titlePage docTitle") == ("conformant", False)


def test_require_is_a_gate(session):
    kinds = ["", element("titlePart", "", "delete"), own("model.pLike"), element("hi", member("model.pLike"))]
    passed = {
        require: [linted(session, odd(specs, ALL), require=require).valid for specs in kinds]
        for require in ("subset", "conformant", "clean")
    }
    assert passed == {
        "subset": [True, False, False, False],
        "conformant": [True, True, False, False],
        "clean": [True, True, True, False],
    }


def random_change(chance, name):
    children = [
        f'<elementRef key="{key}" minOccurs="{chance.choice("01")}"/>' for key in ("hi", "p", "lb", "item")
    ]
    kind = chance.choice(["sequence", "alternate"])
    datatype = (
        f'<datatype><dataRef name="{chance.choice(["NCName", "date", "integer", "token"])}"/></datatype>'
    )
    value = chance.choice(["high", "a b", "1"])
    values = f'<valList type="closed" mode="replace"><valItem ident="{value}"/></valList>'
    return chance.choice(
        [
            element(name, "", "delete"),
            element(name, f"<content><{kind}>{''.join(chance.sample(children, 2))}</{kind}></content>"),
            element(name, "<content><empty/></content>"),
            element(name, member(chance.choice(["model.pLike", "model.hiLike", "att.typed"]))),
            element(
                name, attribute(chance.choice(["n", "rend", "cert"]), datatype, 'mode="change" usage="req"')
            ),
            element(
                name, attribute(chance.choice(["n", "xml:lang", "cert"]), values, 'mode="change" usage="req"')
            ),
        ]
    )


@pytest.mark.parametrize("seed", range(2))
def test_random_odds(session, seed):
    chance, store = random.Random(seed), session.project().store
    stock = store.schema(Request("exemplar", "tei_all", "starter")).validator
    subsets = []
    for _ in range(12):
        names = chance.sample(["div", "name", "list", "q", "head", "date", "lg"], 2)
        text = odd("".join(random_change(chance, name) for name in names), ALL)
        details = linted(session, text).details
        validator = store.schema(Request("odd", "my.odd", data=text.encode())).validator
        subsets.append(details["subset"])
        for witness in filter(None, (reason["witness"] for reason in details["reasons"])):
            assert check(stock, witness) and not check(validator, witness)
        if details["subset"]:
            generator = Generator(validator.grammar, chance, [f"{{{TEI}}}{name}" for name in names])
            valid = [each for each in (generator.document() for _ in range(40)) if not check(validator, each)]
            assert len(valid) > 10
            assert not [each for each in valid if check(stock, each)]
    assert set(subsets) == {True, False}


def test_the_tutorials_stages(vault):
    stages = sorted((SHARED / "cases" / "tbe").glob("*.odd"))
    files = json.loads(teilint("lint", *stages, "--format", "json").stdout)["files"]
    verdicts = [(file["classification"], file["clean"]) for file in files]
    assert verdicts == [("conformant", True)] * 4 + [("extension", True)] * 2
    assert {reason["name"] for reason in files[5]["reasons"]} == {"tbe:animalName", "tbe:ontStatus"}


def test_lint_leads_with_the_verdict_and_writes_witnesses(tmp_path):
    done = teilint("lint", SAMPLES / "alice.odd", "--witness-dir", tmp_path)
    assert (done.returncode, "a clean extension" in done.stdout.splitlines()[0]) == (0, True)
    assert "2 valid" in teilint("check", "--no-schematron", "--odd", SAMPLES / "alice.odd", tmp_path).stdout
    assert "2 invalid" in teilint("check", "--tei-source", "starter", tmp_path).stdout


def test_a_broken_odd_has_no_classification(session):
    report = linted(session, odd('<moduleRef key="namedates"/>'))
    assert (report.valid, report.details["classification"], report.findings[0].line) == (None, None, 3)


def test_check_says_which_documents_are_plain_tei(tmp_path):
    text = tei('<x:a><x:b/></x:a><p x:n="1"/>')
    write(tmp_path / "my.odd", odd(own("model.pLike") + element("p", attribute("n", extra='ns="urn:x"'))))
    paths = [write(tmp_path / f"{n}.xml", each) for n, each in enumerate([tei("<p/>"), text, tei("")])]
    done = teilint("check", "--odd", tmp_path / "my.odd", "--conformance", "--format", "json", *paths)
    plain, extended, invalid = json.loads(done.stdout)["files"]
    assert (plain["conformance"]["tei_all"], invalid["conformance"], extended["valid"]) == (True, None, True)
    assert [use["name"] for use in extended["conformance"]["extensions"]] == ["x:n", "x:a", "x:b"]
    assert [(f["line"], f["column"]) for f in extended["findings"]] == [(2, 1), (2, 6), (2, 21)]


def test_diff_shows_both_directions_and_the_rules(tmp_path):
    report = '<constraint><sch:report test="*">Only text.</sch:report></constraint>'
    rule = f'<constraintSpec ident="short" scheme="schematron">{report}</constraintSpec>'
    write(tmp_path / "old.odd", odd())
    write(
        tmp_path / "new.odd",
        odd(element("hi", "", "delete") + element("q", rule + attribute("mood", extra=""))),
    )
    done = teilint("diff", "old.odd", "new.odd", "--format", "json", cwd=tmp_path)
    result = json.loads(done.stdout)
    assert [change["name"] for change in result["became_invalid"] + result["became_valid"]] == ["hi", "mood"]
    assert (done.returncode, result["rules_added"]) == (1, ["short"])
    assert teilint("diff", "old.odd", "old.odd", cwd=tmp_path).returncode == 0


def test_diff_tries_a_pinned_odd_on_another_release(tmp_path, vault):
    path = write(tmp_path / "my.odd", odd(source="tei:4.0.0"))
    done = teilint("diff", path, "--new-tei-source", "4.10.2")
    assert "on TEI 4.0.0 to" in done.stdout and re.search("<ellipsis>.* now allowed", done.stdout)
