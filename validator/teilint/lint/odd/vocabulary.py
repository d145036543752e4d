"""ODD markup that teilint understands, but other tools may not. The compiler reports what it ignores."""

from collections.abc import Iterator

from teilint.findings import Diagnostic, say, verbatim
from teilint.lint.odd.subject import Subject, finding
from teilint.odd.diagnose.slips import attribute_fixes
from teilint.odd.model import definitions
from teilint.odd.read.files import outside_examples
from teilint.odd.read.specs import SCHEMES
from teilint.odd.read.vocabulary import FORMS
from teilint.odd.stylesheets.slips import PURE_REFERENCES
from teilint.odd.syntax import T, local_name, token
from teilint.phrasing import closest


def check(subject: Subject) -> Iterator[Diagnostic]:
    for spec in subject.odd.specs:
        for place in map(spec.places[0].at, outside_examples(spec.places[0].node, *PURE_REFERENCES)):
            if token(place.node, "name") and not token(place.node, "key"):
                message = say("unknown-odd-attribute.read-as-key", element=local_name(place.node))
                yield finding(place, message, "name")._replace(fixes=attribute_fixes(place, "name", "key"))
    yield from _deprecated(subject)
    for each in subject.constraints:
        # Other schemes are allowed, so only a near miss is a mistake.
        if each.scheme and each.scheme not in SCHEMES and closest(each.scheme, SCHEMES):
            yield finding(each.place, say("invalid-odd-value.scheme", value=each.scheme), "scheme")


def _deprecated(subject: Subject) -> Iterator[Diagnostic]:
    """As the source's own description of ODD has it, so that the advice suits the tools of that release."""
    described = (spec for spec in subject.source.specs.values() if spec.module == "tagdocs")
    for spec in (each for each in described if T + each.ident in FORMS):
        for attribute in (each for each in definitions(spec) if each.valid_until):
            advice = attribute.docs.deprecation_advice()
            message = say(
                "deprecated-construct.attribute",
                source=f"TEI {subject.source.release}" if subject.source.release else subject.source.name,
                name=attribute.ident,
                element=spec.ident,
                date=attribute.valid_until or "",
            ).then(verbatim(advice) if advice else None)
            for place in subject.declarations:
                for node in outside_examples(place.node, T + spec.ident):
                    if attribute.ident in node.attrib:
                        yield finding(place.at(node), message, attribute.ident)
