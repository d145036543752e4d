"""What an ODD selects, adds and changes, held against its source."""

from collections.abc import Iterator

from teilint.findings import Diagnostic, say, verbatim
from teilint.lint.odd.subject import Subject, finding, selects_by_name
from teilint.namespaces import TEI
from teilint.odd.diagnose.mentions import label, where
from teilint.odd.model import AttDef, Spec, definitions, has_attribute
from teilint.odd.patterns import references_in
from teilint.odd.places import Place
from teilint.odd.syntax import T
from teilint.resources import TeiSources

_BASE_MODULES = {
    "tei": say("missing-base-module.tei"),
    "core": say("missing-base-module.core"),
    "header": say("missing-base-module.header"),
    "textstructure": say("missing-base-module.textstructure"),
}


def check(subject: Subject) -> Iterator[Diagnostic]:
    yield from _base_modules(subject)
    yield from _repeated_specs(subject)
    yield from _dropped_classes(subject)
    yield from _redefined_elements(subject)
    yield from _elements_without_namespace(subject)
    yield from _attributes_without_namespace(subject)
    yield from _defaults(subject)
    yield from _deprecated_specs(subject)


def unpinned_release(subject: Subject, sources: TeiSources) -> Iterator[Diagnostic]:
    """Warns of an ODD that follows the current release. One in the configuration or a flag is pinned."""
    customisation = subject.customisation
    if not any(sources.release_named(name) == "current" for name in customisation.sources_used):
        return
    named = (each.source or subject.odd.settings.source for each in subject.odd.selections)
    if any(name is None or sources.release_named(name) == "current" for name in named):
        release = "VERSION" if customisation.starter_stood_in else sources.current() or customisation.release
        message = say("unpinned-release.current").then(
            say("unpinned-release.pin", release=release or "VERSION")
        )
        yield finding(subject.odd.place, message, "source")


def with_meaning(subject: Subject, warning: Diagnostic) -> Diagnostic:
    """The compiler's warning, with advice if an addition gives a name of TEI's a new meaning."""
    if warning.wording.key != "add-of-existing.spec" or not subject.customises_tei:
        return warning
    for spec in subject.odd.specs:
        if spec.kind == "element" and spec.mode == "add" and spec.places[0].position() == warning.span:
            is_teis = spec.ident in subject.tei.specs and subject.merged.name_of(spec).namespace == TEI
            advice = say("add-of-existing.new-meaning", name=spec.ident) if is_teis else None
            return warning._replace(wording=warning.wording.then(advice))
    return warning


def restored_attributes(subject: Subject) -> Iterator[Place]:
    """The attDefs that give elements or a class an attribute which they have in TEI too."""
    merged = subject.merged
    for key, attributes in merged.attributes.items() if subject.customises_tei else ():
        spec = merged.specs[key]
        if spec.kind == "element" and merged.name_of(spec).namespace != TEI:
            continue
        for name, attribute in attributes.by_key.items():
            own = [place for place in attribute.definition.places if subject.owns(place)]
            if own and has_attribute(subject.tei, key, name):
                yield from own


def _base_modules(subject: Subject) -> Iterator[Diagnostic]:
    present = {spec.module for spec in subject.merged.specs.values() if spec.key in subject.source.specs}
    if not subject.customises_tei or not present:
        return
    present |= {each.key for each in subject.odd.selections if each.kind == "module"}
    start = subject.odd.settings.start
    is_for_documents = start is None or not {"TEI", "teiCorpus"}.isdisjoint(start)
    for module, contents in _BASE_MODULES.items():
        is_needed = module in subject.source.modules and (is_for_documents or module == "tei")
        if is_needed and module not in present:
            yield finding(
                subject.odd.place, say("missing-base-module.missing", module=module, contents=contents)
            )


def _repeated_specs(subject: Subject) -> Iterator[Diagnostic]:
    """Where both take effect; the compiler reports the rest. Changing an addition is an idiom."""
    groups: dict[tuple[str, str | None], list[Spec]] = {}
    for spec in subject.odd.specs:
        namespace = None if spec.namespace == subject.schema.namespace else spec.namespace
        if spec.mode != "add":
            groups.setdefault((spec.ident, namespace), []).append(spec)
    for first, *others in groups.values():
        is_deleted = any(each.mode == "delete" for each in (first, *others))
        for spec in others:
            modes = {first.mode, spec.mode}
            if modes == {"delete"}:
                advice = say("repeated-spec.both-delete")
            elif is_deleted or modes == {"replace"}:
                continue
            else:
                advice = say(
                    "repeated-spec.both-change" if modes == {"change"} else "repeated-spec.replace-first"
                )
            there = where(first.places[0], spec.places[0])
            yield finding(
                spec.places[0], say("repeated-spec.another", spec=label(spec), where=there).then(advice)
            )


def _dropped_classes(subject: Subject) -> Iterator[Diagnostic]:
    for spec in subject.odd.specs:
        classes, before = spec.places[0].node.find(T + "classes"), subject.source.specs.get(spec.ident)
        after = subject.merged.specs.get(spec.ident)
        if spec.mode != "change" or classes is None or classes.get("mode") or not before or not after:
            continue
        wanted = {each.key for each in (*after.memberships, *spec.memberships)}
        lost = [m.key for m in before.memberships if m.key in subject.merged.specs and m.key not in wanted]
        if lost:
            message = say("dropped-classes.without-mode", spec=label(before))
            yield finding(spec.places[0].at(classes), message.then(say("dropped-classes.lost", classes=lost)))


def _added_to_teis_namespace(subject: Subject) -> Iterator[tuple[Spec, Spec | None]]:
    """Each new element there, and TEI's of that name. The compiler reports one that replaces another."""
    for spec in subject.merged.specs.values() if subject.customises_tei else ():
        if spec.kind != "element" or not subject.owns(spec.places[0]):
            continue
        namespace, local = subject.merged.name_of(spec)
        if namespace == TEI:
            stock = subject.tei.specs.get(local)
            is_namesake = stock and stock.kind == "element" and stock.namespace in (None, TEI)
            yield spec, stock if is_namesake else None


def _redefined_elements(subject: Subject) -> Iterator[Diagnostic]:
    for spec, stock in _added_to_teis_namespace(subject):
        if stock:
            message = say("add-of-existing.unselected", name=stock.ident, module=stock.module or "")
            yield finding(spec.places[0], message.then(say("add-of-existing.select-or-rename")))


def _elements_without_namespace(subject: Subject) -> Iterator[Diagnostic]:
    for spec, stock in _added_to_teis_namespace(subject):
        if stock is None:
            yield finding(spec.places[0], say("addition-without-namespace.element", name=spec.ident))


def _attributes_without_namespace(subject: Subject) -> Iterator[Diagnostic]:
    """On an element of the ODD's own, an attribute needs none."""
    merged, source = subject.merged, subject.source
    known = {each.key for spec in source.specs.values() for each in definitions(spec)}
    new: dict[Place, AttDef] = {}
    for spec in merged.specs.values() if subject.customises_tei else ():
        if spec.kind == "element" and spec.key in source.specs and merged.name_of(spec).namespace == TEI:
            for key, attribute in merged.attributes[spec.key].by_key.items():
                if key not in known and attribute.name.namespace in ("", TEI):
                    new.setdefault(attribute.definition.places[0], attribute.definition)
    for place, definition in new.items():
        if subject.owns(place):
            yield finding(place, say("addition-without-namespace.attribute", name=definition.ident))


def _defaults(subject: Subject) -> Iterator[Diagnostic]:
    settings = subject.merged.settings
    for key, attributes in subject.merged.attributes.items():
        for attribute in attributes.by_key.values():
            definition = attribute.definition
            default, values = definition.default, definition.values
            if attribute.owner != key or not default or not values or values.type != "closed":
                continue
            allowed = [settings.renamed(item.ident, item.alt_idents) for item in values.items]
            is_list = definition.datatype is not None and definition.datatype.most != 1
            if set(default.split() if is_list else [default]) <= {" ".join(each.split()) for each in allowed}:
                continue
            stated = [p.at(node) for p in definition.places for node in p.node.iterchildren(T + "defaultVal")]
            if place := subject.own_place((values.place, *stated[-1:])):
                is_own = bool(stated) and place == stated[-1]
                message = say(
                    "default-outside-list.own" if is_own else "default-outside-list.inherited",
                    name=definition.ident,
                    value=default,
                )
                yield finding(place, message)


def _deprecated_specs(subject: Subject) -> Iterator[Diagnostic]:
    """Only what the ODD asks for by name: a whole module brings what it brings."""
    uses: list[tuple[str, Place]] = []
    for each in subject.odd.selections:
        if each.mode != "delete" and selects_by_name(each):
            keys = each.include or () if each.kind == "module" else (each.key,)
            uses += [(key, each.place) for key in keys]
    for spec in subject.odd.specs:
        uses += [(each.key, each.place) for each in spec.memberships if each.mode != "delete"]
        parts = references_in(spec.content, *(each.type_pattern for each in definitions(spec)))
        uses += [(part.key, part.place) for part in parts if part.place]
    for key, place in uses:
        target = subject.source.specs.get(key)
        if target and target.valid_until and key in subject.merged.specs:
            advice = target.docs.deprecation_advice(subject.odd.settings.doc_languages)
            message = say("deprecated-spec.named", spec=label(target), until=target.valid_until)
            yield finding(place, message.then(verbatim(advice) if advice else None))
