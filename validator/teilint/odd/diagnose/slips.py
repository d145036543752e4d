"""What to say about markup that the vocabulary lacks, and how to fix it."""

from teilint.documents import Document, edits
from teilint.findings import Fix, Message, say
from teilint.namespaces import RELAXNG, SCHEMATRON, SCHEMATRON_DIALECTS, TEI, TEI_EXAMPLES, split
from teilint.odd.model import Omission
from teilint.odd.places import Element, Place
from teilint.odd.read.vocabulary import ALL_FORMS, DOCUMENTATION, FORMS, GLOBAL, HOMES, PATTERNS, Form
from teilint.odd.syntax import R, T, about_value, local_name
from teilint.phrasing import closest

_ATTRIBUTES = frozenset(name for form in ALL_FORMS for name in form.applied | form.inert)
_ELEMENTS = frozenset(tag for form in ALL_FORMS for tag in form.parts | form.prose)
_SCHEMATRON_NAMES = ("pattern", "rule", "assert", "report", "let", "ns")
# One idea that two elements of ODD name differently.
_SYNONYMS = {"min": "minOccurs", "max": "maxOccurs", "minOccurs": "min", "maxOccurs": "max"}


def idle_attribute(place: Place, name: str) -> Omission:
    """What to say of an attribute that ODD has, but that does nothing here."""
    element = local_name(place.node)
    if name == "context":
        return Omission.of("unapplied", place, say("unapplied-odd-markup.context", element=element), name)
    if name == "exclude" and "url" not in place.node.attrib:
        message = say("exclude-for-except.on", element=element)
        return Omission.of("idle", place, message, name, attribute_fixes(place, name, "except"))
    parent = place.node.getparent()
    if element == "moduleRef":
        advice = say("ignored-odd-markup.whole-grammar")
    elif parent is not None and parent.tag in (T + "schemaSpec", T + "specGrp"):
        advice = say("ignored-odd-markup.only-selects")
    else:
        advice = say("ignored-odd-markup.selects-nothing")
    message = say("ignored-odd-markup.attribute", name=name, element=element)
    return Omission.of("idle", place, message.then(advice), name)


def unknown_attribute(place: Place, name: str, form: Form) -> Omission:
    element, local = local_name(place.node), split(name)[1]
    known = form.applied | (form.inert - GLOBAL)
    if local != name:
        meant = local if local in known else None
    elif name in _SYNONYMS or name in _ATTRIBUTES:
        # It is spelt rightly, and belongs to another element.
        meant = _SYNONYMS[name] if _SYNONYMS.get(name) in known else None
    else:
        meant = closest(name, known)
    if meant is None or meant in place.node.attrib:
        message = say("unknown-odd-attribute.on", element=element, name=local)
        return Omission.of("unknown", place, message, name)._replace(is_new_name=True)
    message = say("misspelt-odd-attribute.on", element=element, name=name)
    if local != name:
        message = say("misspelt-odd-attribute.prefixed", element=element, name=local)
    fixes = attribute_fixes(place, name, meant)
    message = message.then(say("common.did-you-mean", name=meant))
    return Omission.of("slip", place, message, name, fixes)._replace(is_new_name=True)


def wrong_value(place: Place, name: str, allowed: tuple[str, ...]) -> Omission:
    message, meant = about_value(place, name, allowed)
    return Omission.of("slip" if meant else "unknown", place, message, name)


def stray_text(place: Place, node: Element, text: str, *, is_tail: bool) -> Omission:
    parent = local_name(place.node)
    message = say("ignored-odd-markup.text", text=text.strip()[:200], parent=parent)
    if parent in ("content", "datatype", "sequence", "alternate", "interleave"):
        message = message.then(say("ignored-odd-markup.text-in-model"))
    elif parent == "constraint":
        message = message.then(say("ignored-odd-markup.text-in-constraint"))
    omission = Omission.of("idle", place, message)
    if not isinstance(place.document, Document):
        return omission
    span = place.document.text_position(node, tail=is_tail)
    return omission._replace(finding=omission.finding._replace(span=span))


def stray_element(place: Place, parent: Element, form: Form) -> Omission | None:
    """The omission for a child that the form lacks; None for foreign markup outside content models."""
    tag = str(place.node.tag)
    (namespace, name), holder = split(tag), local_name(parent)
    ignored = say("unknown-odd-element.ignored", name=name, parent=holder)
    if holder in ("constraint", "constraintDecl") and name in _SCHEMATRON_NAMES:
        message = say("unknown-odd-element.outside-schematron", name=name, namespace=SCHEMATRON)
    elif namespace in SCHEMATRON_DIALECTS:
        wrappers = ["constraint"] if holder == "constraintSpec" else ["constraintSpec", "constraint"]
        message = ignored.then(say("unknown-odd-element.put-inside", names=wrappers))
        if form.parts >= PATTERNS:
            # The TEI Stylesheets copy it into the grammar, where an editor may run it.
            return Omission.of("unapplied", place, message)
    elif namespace not in (TEI, RELAXNG) and T + name in form.parts:
        message = say("unknown-odd-element.outside-tei", name=name, namespace=TEI)
    elif namespace in (TEI, TEI_EXAMPLES, "") and R + name in form.parts:
        message = say("unknown-odd-element.outside-relaxng", name=name, namespace=RELAXNG)
    elif namespace not in (TEI, RELAXNG, TEI_EXAMPLES, "") and name != "include":
        if not (form.parts >= PATTERNS and str(parent.tag).startswith(T)):
            return None
        return Omission.of("unknown", place, ignored)
    elif tag in PATTERNS and (homes := [n for n in ("content", "datatype") if T + n in form.parts]):
        message = ignored.then(say("unknown-odd-element.put-inside", names=homes[:1]))
    elif namespace == TEI and name in HOMES:
        message = ignored.then(say("unknown-odd-element.belongs-in", name=HOMES[name]))
    elif tag in _ELEMENTS or tag in FORMS:
        message = ignored
    else:
        return _misspelt(place, ignored, form)._replace(is_new_name=tag not in DOCUMENTATION)
    return Omission.of("slip", place, message)


def _misspelt(place: Place, message: Message, form: Form) -> Omission:
    namespace, name = split(str(place.node.tag))
    names = (local for space, local in map(split, form.parts | form.prose) if space == namespace)
    if (meant := closest(name, names)) is None:
        return Omission.of("unknown", place, message)
    message = message.then(say("common.did-you-mean", name=f"<{meant}>"))
    return Omission.of("slip", place, message, fixes=element_fixes(place, meant))


def element_fixes(place: Place, meant: str) -> tuple[Fix, ...]:
    if not isinstance(place.document, Document):
        return ()
    changes = edits.rename_element(place.document, place.node, meant)
    is_sure = meant.casefold() == local_name(place.node).casefold()
    return edits.as_fixes(say("odd-markup.rename-element", name=meant), changes, safe=is_sure)


def attribute_fixes(place: Place, name: str, meant: str) -> tuple[Fix, ...]:
    if not isinstance(place.document, Document):
        return ()
    changes = edits.rename_attribute(place.document, place.node, name, meant)
    is_sure = meant.casefold() == name.casefold()
    return edits.as_fixes(say("odd-markup.rename-attribute", name=meant), changes, safe=is_sure)
