"""What follows from markup that has no effect: a warning, and for some a gap in the verdicts.

A slip in an ODD is passed over by the TEI Stylesheets too, so the verdicts stand. What is sound ODD, or may
be that of a later release, is another matter: teilint cannot say what it would have made of a document.
"""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from teilint.findings import Message, say
from teilint.odd.model import CustomisedSchema, Library, Odd, Omission, Spec, ancestry, definitions
from teilint.odd.places import Element, Place, Warnings
from teilint.odd.read.specs import SPEC_TAGS
from teilint.odd.syntax import R, T, local_name


class Unapplied(NamedTuple):
    """Markup that could change a verdict. `spec` is the key of the spec that has it; None for the schema."""

    place: Place
    spec: str | None
    reason: Message


def settle_omissions(
    odd: Odd, libraries: list[Library], schema: CustomisedSchema, warnings: Warnings
) -> tuple[Unapplied, ...]:
    """Warns of each omission that concerns the schema, and gives those that bear on verdicts."""
    in_sources = [each for library in libraries for each in library.omissions]
    if not odd.omissions and not in_sources:
        return ()
    holders = _Holders(schema)
    is_own = warnings.owns(odd.place)
    found = []
    for omission in odd.omissions if is_own else ():
        newer = next((each for each in libraries if _declares(each, omission)), None)
        if newer:
            message = say("unapplied-odd-markup.newer", markup=_named(omission), source=newer.name)
            warnings.add_finding(Omission.of("unknown", omission.place, message, omission.attribute).finding)
            reason = message
        else:
            warnings.add_finding(omission.finding)
            reason = _quoting(omission)
        if (newer or omission.kind == "unapplied") and holders.is_in_force(omission.place.node):
            found.append(Unapplied(omission.place, holders.key_of(omission.place.node), reason))
    in_sources += () if is_own else (each.in_finished_source() for each in odd.omissions)
    said: dict[tuple[str, str], list[Message]] = {}
    for omission in dict.fromkeys(in_sources):
        if holders.is_in_force(omission.place.node):
            reason = _about_source(omission)
            said.setdefault((omission.finding.file, reason.rule), []).append(reason)
            if reason.rule == "unapplied-odd-markup":
                found.append(Unapplied(omission.place, holders.key_of(omission.place.node), reason))
    for first, *others in said.values():
        more = say("odd-markup.more-in-source", number=len(others)) if others else None
        warnings.add_finding(Omission.of("idle", odd.place, first.then(more), "source").finding)
    return tuple(found)


def _about_source(omission: Omission) -> Message:
    markup, line = _named(omission), omission.finding.line
    if omission.kind == "unapplied":
        return _quoting(omission)
    if omission.release and omission.kind != "idle":
        return say("unapplied-odd-markup.newer", markup=markup, source=omission.release)
    if omission.kind == "unknown":
        return say("unapplied-odd-markup.unknown", markup=markup, name=_file_name(omission), line=line)
    return say("ignored-odd-markup.in-source", name=_file_name(omission), line=line).then(
        omission.finding.wording
    )


def _quoting(omission: Omission) -> Message:
    lead = say("unapplied-odd-markup.at", name=_file_name(omission), line=omission.finding.line)
    return lead.then(omission.finding.wording)


def _file_name(omission: Omission) -> str:
    return re.split(r"[/\\]", omission.finding.file)[-1]


def _named(omission: Omission) -> Message:
    node, attribute = omission.place.node, omission.attribute
    if attribute is None or attribute not in node.attrib:
        parent = node.getparent()
        holder = local_name(node if parent is None else parent)
        return say("odd-markup.element-in", name=local_name(node), parent=holder)
    value = node.get(attribute, "")
    return say("odd-markup.attribute-on", name=attribute, value=value, element=local_name(node))


def _declares(library: Library, omission: Omission) -> bool:
    """Whether a source's own description of ODD has the element, attribute or value that is unknown to us."""
    node, attribute = omission.place.node, omission.attribute
    spec = library.specs.get(local_name(node)) if str(node.tag).startswith(T) else None
    if omission.kind not in ("slip", "unknown") or spec is None or spec.module != "tagdocs":
        return False
    if attribute is None:
        return omission.is_new_name
    keys = ancestry(spec.key, library.specs) & library.specs.keys()
    for each in (leaf for key in keys for leaf in definitions(library.specs[key])):
        if each.ident == attribute:
            listed = [item.ident for item in each.values.items] if each.values else []
            return omission.is_new_name or node.get(attribute, "").strip() in listed
    return False


class _Holders:
    """Tells which spec of the schema an element of an ODD or a source is part of."""

    def __init__(self, schema: CustomisedSchema) -> None:
        self._keys = {node: spec.key for spec in schema.specs.values() for node in _nodes_of(spec)}
        self._constraints = {each.place.node for each in (*schema.constraints, *schema.declarations)}
        self._schema = schema

    def key_of(self, node: Element) -> str | None:
        return next((self._keys[each] for each in _upwards(node) if each in self._keys), None)

    def is_in_force(self, node: Element) -> bool:
        if self.key_of(node):
            return True
        steps = list(_upwards(node))
        if any(each.tag in SPEC_TAGS for each in steps):
            return False
        for each in steps:
            if each.tag in (T + "constraintSpec", T + "constraintDecl"):
                return each in self._constraints
            if each.tag == T + "moduleSpec":
                return each.get("ident") in self._schema.modules
            if each.tag == R + "grammar" or (each.tag == T + "moduleRef" and each.get("url")):
                # An ODD does not inherit the imports of its source.
                return bool(self._schema.defines)
        return node.get("module") in (None, *self._schema.modules)


def _upwards(node: Element) -> Iterable[Element]:
    return (node, *node.iterancestors())


def _nodes_of(spec: Spec) -> Iterator[Element]:
    """The changes to a spec, back to the declaration or replacement that they change."""
    for place in reversed(spec.places):
        yield place.node
        if place.node.get("mode", "").strip() != "change":
            return
