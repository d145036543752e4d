"""A baseline excuses an ODD's old widenings, and no others."""

import json
import os

import pytest

from commands.hook.test_git import git
from conformance.classification.test_classify import attribute, element, member
from support import needs_git, odd, tei, teilint, write
from teilint.commands.lint.baseline import record, without_old
from teilint.commands.lint.odd import lint_odd
from teilint.findings import TeilintError
from teilint.findings.results import Report
from teilint.reports.baseline.file import Baseline
from teilint.reports.exit_policy import exit_status
from teilint.schemas.request import Request
from teilint.session.options import Options
from teilint.session.session import Session


def holding(*children, kind="sequence", name="item"):
    return element(name, f"<content><{kind}>{''.join(children)}</{kind}></content>")


def ref(key, least=1, most=1):
    return f'<elementRef key="{key}" minOccurs="{least}" maxOccurs="{most}"/>'


def listed(name, values, mode="change"):
    items = "".join(f'<valItem ident="{value}"/>' for value in values.split(","))
    return attribute(name, f'<valList type="closed" mode="replace">{items}</valList>', f'mode="{mode}"')


def suggesting(values):
    datatype = '<datatype><dataRef key="teidata.enumerated"/></datatype><valList type="semi"'
    return element("p", listed("mood", values, "add").replace('<valList type="closed"', datatype))


def typed(restriction):
    return element(
        "p", attribute("cert", f'<datatype><dataRef name="token" restriction="{restriction}"/></datatype>')
    )


def new(classes="model.hiLike", inner="<content><textNode/></content>", extra='ident="ship"'):
    return f'<elementSpec {extra} mode="add"><desc>New.</desc>{member(classes)}{inner}</elementSpec>'


ADDED = attribute("mood", extra='mode="add"')
AS_PARAGRAPH = element("hi", member("model.pLike"))
CLEAN = new("model.pLike", extra='ident="own" ns="urn:x"')
GROWN = {
    "another attribute on the line": (element("p", ADDED), element("p", ADDED + attribute("tone", extra=""))),
    "another attribute instead": (element("p", ADDED), element("p", attribute("tone", extra=""))),
    "another element": (element("p", ADDED), element("q", ADDED)),
    "another member of the class": (
        f'<classSpec ident="att.x" type="atts">{ADDED}</classSpec>' + element("p", member("att.x")),
        f'<classSpec ident="att.x" type="atts">{ADDED}</classSpec>'
        + element("p", member("att.x"))
        + element("q", member("att.x")),
    ),
    "another value": (element("p", listed("cert", "sure")), element("p", listed("cert", "sure,unsure"))),
    "another value of its own": (
        element("p", listed("mood", "a", "add")),
        element("p", listed("mood", "a,b", "add")),
    ),
    "a wider pattern": (typed("text|b"), typed("text|b+")),
    "more often": (holding(ref("body", 1, 2)), holding(ref("body", 1, 3))),
    "far more often": (holding(ref("body", 1, 2)), holding(ref("body", 1, 500))),
    "a further place": (holding(ref("body"), ref("p")), holding(ref("body"), ref("p"), ref("body", 0))),
    "after another child": (holding(ref("body")), holding(ref("p", 0), ref("body"))),
    "together": (
        holding(ref("body"), ref("front"), kind="alternate"),
        holding(ref("body", 0), ref("front", 0)),
    ),
    "a new element in more places": (new(), new("model.global")),
    "a new element with children": (new(), new(inner='<content><macroRef key="macro.phraseSeq"/></content>')),
    "a new element with an attribute": (new(), new(inner=f"<content><textNode/></content>{ADDED}")),
    "a lost child that is no longer excused": (
        element("titlePart", "", "delete"),
        holding(ref("titlePart", 0), name="docTitle"),
    ),
}
HARMLESS = {
    "moved lines": (AS_PARAGRAPH + new(), f"\n\n{new()}\n{AS_PARAGRAPH}"),
    "a restriction": (AS_PARAGRAPH + new(), AS_PARAGRAPH + new() + element("list", "", "delete")),
    "a clean extension beside it": (AS_PARAGRAPH + new(), AS_PARAGRAPH + new() + CLEAN),
    "more of TEI's like it": (
        holding(ref("body"), ref("hi"), kind="alternate"),
        holding(ref("body"), ref("hi"), ref("name"), kind="alternate"),
    ),
    "a suggested value": (suggesting("a"), suggesting("a,b")),
    "a value of TEI's": (element("p", listed("cert", "sure")), element("p", listed("cert", "sure,high"))),
    "fewer values": (element("p", listed("cert", "sure,unsure")), element("p", listed("cert", "sure"))),
    "a list for any text": (element("p", ADDED), element("p", listed("mood", "a", "add"))),
    "less often": (holding(ref("body", 1, 3)), holding(ref("body", 1, 2))),
}


@pytest.fixture(scope="module")
def session(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TEILINT_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        return Session(Options(offline=True))


def measured(session, specs, require="clean"):
    return lint_odd(session, Request("odd", "my.odd", data=odd(specs).encode()), require, measured=True)


@pytest.fixture
def status(session):
    """The exit status for the second ODD, under a baseline of the first that has been through its file."""

    def run(before, after, require="clean"):
        first, second = (measured(session, specs, require) for specs in (before, after))
        assert second.report.valid is False
        record(session, written := Baseline("known.json"), [first])
        known = Baseline.parse("known.json", written.serialised())
        assert exit_status(Report((without_old(session, known, first).report,))) == 0
        return exit_status(Report((without_old(session, known, second).report,)))

    return run


@pytest.mark.parametrize("name", GROWN)
def test_it_refuses(status, name):
    assert status(*GROWN[name]) == 1


@pytest.mark.parametrize("name", HARMLESS)
def test_it_admits(status, name):
    assert status(*HARMLESS[name]) == 0


def test_a_new_widening_leaves_the_old_one_beside_it_old(session):
    first, second = (
        measured(session, AS_PARAGRAPH + more) for more in ("", element("name", member("model.pLike")))
    )
    record(session, known := Baseline("known.json"), [first])
    reasons = without_old(session, known, second).classification.reasons
    assert {reason.name: reason.baselined for reason in reasons} == {"hi": True, "name": False}


def test_a_clean_extension_grows_where_it_is_not_allowed(status):
    assert status(CLEAN, CLEAN.replace("model.pLike", "model.global"), "conformant") == 1


@pytest.mark.parametrize(
    "extent", [{}, {"letters": [["a"]], "states": [[0, 7]]}, {"letters": [], "states": []}, 3]
)
def test_a_damaged_widening_is_refused(extent):
    entry = {"effect": "unclean", "kind": "child", "names": ["a"], "in": ["p"], "extent": extent}
    data = json.dumps({"teilint_baseline": 2, "documents": {}, "widenings": {"a.odd": [entry]}})
    with pytest.raises(TeilintError, match="damaged"):
        Baseline.parse("known.json", data.encode())


@needs_git
def test_the_hook_and_check_share_one_file(tmp_path, monkeypatch):
    for name in [name for name in os.environ if name.startswith(("GIT_", "PRE_COMMIT"))]:
        monkeypatch.delenv(name)
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "my.odd", odd(element("p", listed("cert", "sure")) + element("q", ADDED)))
    write(tmp_path / "a.xml", tei("<p><nonsense/></p>"))
    check = ("check", "a.xml", "--odd", "my.odd", "--no-schematron")
    teilint(*check, "--write-baseline", "known.json")
    assert (
        "2 widenings and 2 other findings"
        in teilint("lint", "my.odd", "--write-baseline", "known.json").stderr
    )
    assert teilint(*check, "--baseline", "known.json").returncode == 0
    teilint(*check, "--write-baseline", "known.json")
    git("init")

    def hook(values):
        write(tmp_path / "my.odd", odd(element("q", ADDED) + "\n" + element("p", listed("cert", values))))
        git("add", "-A")
        arguments = ("--require", "clean", "--baseline", "known.json", "--fail-on", "warning", "my.odd")
        return teilint("lint", *arguments, env={**os.environ, "PRE_COMMIT": "1"})

    old, grown = hook("sure"), hook("sure,unsure")
    assert (old.returncode, grown.returncode) == (0, 1)
    assert (
        old.stdout.endswith("unclean for 2 reasons, which the baseline lists.\n")
        and "@mood may" not in old.stdout
    )
    assert "It goes further than the baseline lists, in <p>." in grown.stdout
    assert "unclean for 2 reasons, of which 1 is new; fix line 4." in grown.stdout
