"""What a document has that tei_all does not allow, and where."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from lxml.etree import _Element

from teilint.conformance.results import Extension, TeiComparison
from teilint.documents import Document
from teilint.documents.names import attribute_name, tag
from teilint.findings import Diagnostic, Message, Severity, say
from teilint.findings.tallies import Tally
from teilint.namespaces import split
from teilint.relaxng.engine.validate import Validation, Validator


class _Use(NamedTuple):
    kind: str
    element: _Element
    attribute: str | None = None
    why: Message | None = None

    @property
    def name(self) -> str:
        return attribute_name(self.attribute, self.element)[1:] if self.attribute else tag(self.element)[1:-1]

    def finding(self, document: Document) -> Diagnostic:
        if why := self.why:
            message = say("beyond-tei.other", why=Message(why.key, why.arguments)).then(*why.advice)
        else:
            message = say("beyond-tei.attribute" if self.attribute else "beyond-tei.element", name=self.name)
        at = self.element, self.attribute
        return Diagnostic(
            "grammar", message.rule, Severity.INFO, message, document.position(*at), document.xpath(*at)
        )


def beyond_tei(
    document: Document, tei_all: Validator, release: str | None, most: int
) -> tuple[TeiComparison, list[Diagnostic], list[Tally]]:
    """The comparison, with at most so many findings, and tallies of the others."""
    validation = tei_all.validate(document, most)
    uses = list(dict.fromkeys(_uses(validation, tei_all)))
    counts = Counter((use.kind, use.name, split(use.attribute or str(use.element.tag))[0]) for use in uses)
    comparison = TeiComparison(release, tuple(Extension(*key, n) for key, n in sorted(counts.items())))
    unlisted = [_as_extension(each, comparison) for each in validation.unlisted]
    return comparison, [use.finding(document) for use in uses[:most]], unlisted


def _uses(validation: Validation, validator: Validator) -> Iterator[_Use]:
    known = validator.grammar.elements_by_name
    for finding, (element, attribute) in zip(validation.findings, validation.culprits, strict=True):
        if finding.rule == "attribute-not-allowed":
            yield _Use("attribute", element, attribute)
        elif element.tag in known or attribute:
            yield _Use("other", element, attribute, finding.wording)
        else:
            # The validator says nothing more of what is unknown inside an unknown element.
            for inner in element.iter("*"):
                if inner.tag not in known:
                    yield _Use("element", inner)
                    own = (
                        name for name in map(str, inner.attrib) if split(name)[0] == split(str(inner.tag))[0]
                    )
                    yield from (_Use("attribute", inner, name) for name in own)


def _as_extension(tally: Tally, comparison: TeiComparison) -> Tally:
    """An error against tei_all that is past the limit, in the words of those that are listed."""
    error, arguments = tally.sample, tally.sample.wording.arguments
    elements = {each.name for each in comparison.extensions if each.kind == "element"}
    if error.rule == "attribute-not-allowed" and "attribute" in arguments:
        message = say("beyond-tei.attribute", name=arguments["attribute"])
    elif error.rule == "element-not-allowed" and arguments.get("element") in elements:
        message = say("beyond-tei.element", name=arguments["element"])
    else:
        message = say("beyond-tei.other", why=Message(error.wording.key, arguments))
    return tally._replace(sample=error._replace(rule=message.rule, severity=Severity.INFO, wording=message))
