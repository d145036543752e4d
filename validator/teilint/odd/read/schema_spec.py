"""The first pass: from XML to the declarations of an ODD."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import Literal

from teilint.findings import say, suggestion
from teilint.namespaces import TEI, XML_ID
from teilint.odd import syntax
from teilint.odd.diagnose import slips
from teilint.odd.documentation import Docs
from teilint.odd.model import Constraint, Define, Odd, Omission, Selection, Settings, Spec
from teilint.odd.places import BrokenOdd, Element, Place, Warnings
from teilint.odd.read.files import OddFiles, outside_examples
from teilint.odd.read.parts import PartReader
from teilint.odd.read.relaxng import check_combinations
from teilint.odd.read.source import is_compiled
from teilint.odd.read.specs import SPEC_TAGS, SpecReader
from teilint.odd.read.vocabulary import DECLARATIONS, HOLDER_TAGS, SELECTING
from teilint.odd.syntax import T, local_name, token, tokens

_SELECTIONS: dict[str, Literal["module", "element", "class", "macro", "data"]] = {
    T + "moduleRef": "module",
    T + "elementRef": "element",
    T + "classRef": "class",
    T + "macroRef": "macro",
    T + "dataRef": "data",
}


def find_schema_spec(root: Place, ident: str | None, warnings: Warnings) -> Place:
    found = list(outside_examples(root.node, T + "schemaSpec"))
    idents = [token(node, "ident") or "" for node in found]
    if not found:
        for node in outside_examples(root.node, "{}schemaSpec"):
            raise BrokenOdd(root.at(node), say("no-schema-spec.no-namespace", namespace=TEI))
        raise BrokenOdd(root, say("no-schema-spec.none"))
    if ident is not None and ident not in idents:
        message = say("no-schema-spec.not-this", name=ident, others=idents)
        raise BrokenOdd(root.at(found[0]), message.then(suggestion(ident, idents)))
    if ident is None and len(found) > 1:
        warnings.add(root.at(found[1]), say("several-schema-specs.first-used", name=idents[0]))
    return root.at(found[0 if ident is None else idents.index(ident)])


def read_odd(place: Place, files: OddFiles, warnings: Warnings) -> Odd:
    """The schemaSpec at `place`, with the groups that it refers to."""
    reader = SpecReader(files)
    selections: list[Selection] = []
    specs: list[Spec] = []
    constraints: list[Constraint] = []
    defines: list[Define] = []
    modules: dict[str, Docs] = {}
    # A constraintDecl may also stand in the header, for the whole file.
    root = place.node.getroottree().getroot()
    outside = (node for node in outside_examples(root, T + "constraintDecl") if _holder(node) is None)
    declarations = [reader.constraint(place.at(node)) for node in outside]
    for at in _Groups(files, reader.parts, warnings).declarations(place):
        tag = str(at.node.tag)
        if tag in SPEC_TAGS:
            specs.append(reader.spec(at))
        elif tag == T + "moduleRef" and _imports(at.node):
            defines += reader.patterns.imported(at)
        elif tag in _SELECTIONS:
            selections += _selection(at, reader.parts)
        elif tag == T + "moduleSpec":
            reader.parts.of(at)
            modules[syntax.required(at, "ident")] = Docs((at.node,))
            if reader.parts.mode(at) == "delete":
                reader.parts.omit(at, say("ignored-odd-markup.module-deleted"), "mode")
        else:
            (constraints if tag == T + "constraintSpec" else declarations).append(reader.constraint(at))
    reader.parts.namespaces(place, "defaultExceptions")
    defines += reader.patterns.nested
    check_combinations(defines, reader.parts)
    if is_compiled(root):
        # Its modes are a record of what was done, and are not to be carried out again.
        specs = [replace(spec, mode="add") for spec in specs if spec.mode != "delete"]
    parts = tuple(selections), tuple(specs), tuple(constraints), tuple(declarations), tuple(defines)
    imported_rules = tuple(reader.imported_rules())
    return Odd(_settings(place), *parts, modules, place, reader.parts.omissions, imported_rules)


def _imports(node: Element) -> bool:
    return bool(token(node, "url")) or (not token(node, "key") and node.find(T + "content") is not None)


def _holder(node: Element) -> Element | None:
    return next(node.iterancestors(*HOLDER_TAGS), None)


class _Groups:
    """Follows references to groups."""

    def __init__(self, files: OddFiles, parts: PartReader, warnings: Warnings) -> None:
        self._files = files
        self._parts = parts
        self._warnings = warnings
        # Of each element that was referred to, whether it is still being read.
        self._open: dict[Element, bool] = {}
        self._holders: list[Place] = []
        self._targets = cache(_targets)

    def declarations(self, top: Place) -> list[Place]:
        found = list(self._group(top, top))
        self._check_unread(top, {place.node for place in found})
        return found

    def _expanded(self, place: Place) -> Iterator[Place]:
        is_holder = place.node.tag in HOLDER_TAGS
        self._holders += [place] if is_holder else []
        for node in self._parts.of(place) if is_holder else place.node.iterchildren(*DECLARATIONS):
            if node.tag == T + "specGrpRef":
                yield from self._referred_to(place.at(node))
            elif node.tag != T + "specGrp":
                yield place.at(node)

    def _referred_to(self, reference: Place) -> Iterator[Place]:
        self._parts.of(reference)
        target, warnings = syntax.required(reference, "target"), self._warnings
        if self._is_leftover(reference, target):
            self._parts.omit(reference, say("unknown-target.leftover", target=target), "target")
            return
        group = self._files.follow(reference, "target", target)
        if self._open.get(group.node):
            raise BrokenOdd(reference, say("circular-reference.group", target=target), "target")
        if warnings.owns(reference) and not warnings.owns(group) and not isinstance(group.document, str):
            warnings.documents.append(group.document)
        yield from self._group(reference, group)

    def _is_leftover(self, reference: Place, target: str) -> bool:
        """A pointer to no group is harmless if the file has groups and all are in use, so none is meant."""
        root = reference.node.getroottree().getroot()
        if not target.startswith("#") or target[1:] in self._files.identifiers(root):
            return False
        groups = {name for node in outside_examples(root, T + "specGrp") if (name := token(node, XML_ID))}
        return bool(groups) and groups <= self._targets(root)

    def _group(self, reference: Place, group: Place) -> Iterator[Place]:
        if group.node in self._open:
            return
        self._open[group.node] = True
        if group.node.tag in HOLDER_TAGS:
            yield from self._expanded(group)
        elif group.node.tag == T + "specGrpRef":
            yield from self._referred_to(group)
        elif group.node.tag in DECLARATIONS:
            yield group
        else:
            inner = [node for node in outside_examples(group.node, T + "specGrp") if _holder(node) is None]
            if not inner and next(group.node.iterchildren(*DECLARATIONS), None) is None:
                raise BrokenOdd(
                    reference, say("unknown-target.no-group", name=local_name(group.node)), "target"
                )
            yield from self._expanded(group)
            for node in inner:
                yield from self._group(reference, group.at(node))
        self._open[group.node] = False

    def _check_unread(self, top: Place, read: set[Element]) -> None:
        """Declarations that look as if they counted: wrapped in prose, in an idle group, or just outside."""
        for holder in self._holders:
            for node in holder.node.iterchildren(T + "specGrp"):
                is_named = token(node, XML_ID) in self._targets(node.getroottree().getroot())
                if node not in self._open and not is_named and node.find(T + "*") is not None:
                    self._parts.omit(holder.at(node), say("ignored-odd-markup.unused-group"))
            for prose in holder.node.iterchildren(T + "p", T + "ab", T + "note"):
                for node in outside_examples(prose, *SPEC_TAGS, T + "moduleRef", T + "constraintSpec"):
                    if node not in read and _holder(node) is holder.node and not _is_in_spec(node):
                        message = say(
                            "ignored-odd-markup.in-prose", name=local_name(node), parent=local_name(prose)
                        )
                        self._parts.omit(holder.at(node), message)
        parent = top.node.getparent()
        # A file that declares modules outside its schemaSpec is a source as well.
        if parent is not None and all(
            _holder(e) is not None for e in outside_examples(parent, T + "moduleSpec")
        ):
            for node in parent.iterchildren(*SPEC_TAGS, T + "moduleRef", T + "constraintSpec"):
                if node not in read and _holder(node) is None:
                    self._parts.omit(top.at(node), say("ignored-odd-markup.outside", name=local_name(node)))


def _is_in_spec(node: Element) -> bool:
    return next(node.iterancestors(*SPEC_TAGS), None) is not None


def _targets(root: Element) -> set[str]:
    """The identifiers that references to groups name in their own file."""
    targets = (token(node, "target") or "" for node in outside_examples(root, T + "specGrpRef"))
    return {target[1:] for target in targets if target.startswith("#")}


def _selection(place: Place, parts: PartReader) -> list[Selection]:
    node, name = place.node, local_name(place.node)
    form = SELECTING[str(node.tag)]
    if not (key := token(node, "key")):
        message = say("missing-odd-attribute.selects-nothing", element=name)
        if written := next((each for each in ("ident", "name") if token(node, each)), None):
            hint = say("common.did-you-mean", name=f'key="{token(node, written)}"')
            fixes = slips.attribute_fixes(place, written, "key")
            parts.note(Omission.of("idle", place, message.then(hint), fixes=fixes))
        else:
            parts.of(place, form)
            parts.omit(place, message)
        return []
    parts.of(place, form)
    include, exclude = (
        tokens(node, each) if each in form.applied else None for each in ("include", "except")
    )
    if include and exclude:
        raise BrokenOdd(place, say("include-and-except.both", element=name, key=key), "except")
    kind, source = _SELECTIONS[str(node.tag)], token(node, "source") or None
    return [
        Selection(kind, key, parts.mode(place), source, None if exclude else include, exclude or (), place)
    ]


def _settings(place: Place) -> Settings:
    node = place.node
    target = (token(node, "targetLang") or "").lower()
    return Settings(
        ident=token(node, "ident") or "schema",
        start=tokens(node, "start"),
        namespace=token(node, "ns"),
        prefix=token(node, "prefix") or "",
        source=token(node, "source") or None,
        exceptions=syntax.exceptions(node, "defaultExceptions"),
        doc_languages=tuple((node.get("docLang") or target).lower().split()),
        target_language=target or None,
    )
