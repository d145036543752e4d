"""Uses of what the schema marks with validUntil."""

from collections import defaultdict
from collections.abc import Iterator

from lxml.etree import _Element

from teilint.documents import Document
from teilint.documents.names import qualified_attribute, qualified_name
from teilint.findings import Diagnostic, say, verbatim
from teilint.lint.documents.uses import Use, finding_for
from teilint.relaxng.engine.validate import Occurrence
from teilint.schemas.schema import Deprecated, Deprecations


def deprecation_findings(
    document: Document, elements: list[_Element], watched: list[Occurrence], deprecations: Deprecations
) -> Iterator[Diagnostic]:
    uses: dict[Deprecated, list[Use]] = defaultdict(list)
    for element in elements:
        uses[str(element.tag), None, None].append((element, None))
    for element, name, text in watched:
        for value in dict.fromkeys((None, " ".join(text.split()), *text.split())):
            if (key := (str(element.tag), name, value)) in deprecations.notices:
                uses[key].append((element, name))
    for deprecated, found in uses.items():
        (_, attribute, value), element = deprecated, found[0][0]
        holder = qualified_name(element)
        if attribute is None:
            message = say("deprecated-element.used", element=holder)
        else:
            written = qualified_attribute(attribute, element)
            if value is None:
                message = say("deprecated-attribute.used", attribute=written, element=holder)
            else:
                message = say("deprecated-value.used", value=value, attribute=written, element=holder)
        until, advice = deprecations.notices[deprecated]
        advice = advice.strip()
        sentence = verbatim(advice if advice.endswith((".", "!", "?")) else f"{advice}.") if advice else None
        yield finding_for(document, found, message.then(say("uses.until", date=until), sentence))
