"""How messages mention a spec, another line of the ODD, and a name that leads nowhere."""

from collections.abc import Iterable

from teilint.findings import Message, say
from teilint.odd.diagnose.tei_history import INTRODUCED, RETIRED, SUCCESSORS, releases_around
from teilint.odd.model import NOUNS, Spec
from teilint.odd.places import Place
from teilint.phrasing import closest

_PREFIXES = ("att", "model", "macro", "teidata")
_LONG_NAME = 6


def noun(kind: str) -> Message:
    """The noun for a kind of spec or selection."""
    return {
        "element": say("specs.element"),
        "class": say("specs.class"),
        "macro": say("specs.macro"),
        "datatype": say("specs.datatype"),
        "module": say("specs.module"),
    }[NOUNS.get(kind, kind)]


def label(spec: Spec) -> Message:
    if spec.kind == "element":
        return say("specs.tag", name=spec.ident)
    return say("specs.named", kind=noun(spec.kind), name=spec.ident)


def kind_of(spec: Spec) -> Message:
    """A spec's kind with its article, and with the two kinds of class told apart."""
    return {
        "element": say("specs.an-element"),
        "model": say("specs.a-model-class"),
        "atts": say("specs.an-attribute-class"),
        "macro": say("specs.a-macro"),
        "data": say("specs.a-datatype"),
    }[spec.kind]


def where(place: Place, seen_from: Place) -> Message:
    there = place.position()
    if there.file == seen_from.position().file:
        return say("specs.on-line", line=there.line)
    return say("specs.on-line-of", line=there.line, file=there.file)


def history(name: str) -> Message | None:
    """Advice on a name that the source lacks and another release has."""
    if releases := releases_around(name, RETIRED):
        return say("specs.retired", had=releases[0], lacks=releases[1])
    if releases := releases_around(name, INTRODUCED):
        return say("specs.introduced", lacks=releases[0], has=releases[1])
    return None


def advice_on_spec(
    name: str, candidates: Iterable[str], form: str = '"{}"', *, alters: bool = False
) -> Message | None:
    """Why no spec or module has this name. A name from another release is no slip."""
    if (past := history(name)) and name in SUCCESSORS and not alters:
        return past.then(say("specs.successor", name=SUCCESSORS[name]))
    return past or advice_on_slip(name, candidates, form, alters=alters)


def advice_on_slip(
    name: str, candidates: Iterable[str], form: str = '"{}"', *, alters: bool = False
) -> Message | None:
    """Advice on a misspelt name.

    Where the line `alters` or removes what it names, a wrong guess would do harm, so none is named.

    Letter case is no guess, nor is a letter mistyped within a long name. Another ending may be another word.
    """
    if (meant := slip_for(name, candidates)) is None:
        return None
    ours, theirs = name.casefold(), meant.casefold()
    is_sure = ours == theirs or (len(ours) >= _LONG_NAME and ours[-1] == theirs[-1])
    return (
        say("specs.check-spelling")
        if alters and not is_sure
        else say("common.did-you-mean", name=form.format(meant))
    )


def slip_for(name: str, candidates: Iterable[str]) -> str | None:
    """The name that was probably meant. A prefix may be missing, but no digit added: div0 was an element."""
    names = set(candidates)
    prefixed = names & {f"{prefix}.{name}" for prefix in _PREFIXES}
    meant = prefixed.pop() if len(prefixed) == 1 else closest(name, names)
    return None if meant == name.rstrip("0123456789") else meant
