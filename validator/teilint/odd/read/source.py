"""Reads the specs of a source: a TEI release, a file of specs or a compiled ODD."""

import re
from dataclasses import replace

from lxml import etree

from teilint.findings import say
from teilint.odd.documentation import Docs
from teilint.odd.model import Constraint, Library, Membership, Spec, enter
from teilint.odd.places import Element, Place
from teilint.odd.read.files import OddFiles, outside_examples
from teilint.odd.read.parts import PartReader
from teilint.odd.read.specs import SPEC_TAGS, SpecReader
from teilint.odd.read.vocabulary import FORMS, HOLDER_TAGS, SELECTING
from teilint.odd.syntax import T, local_name, token

GLOBAL_CLASS = "att.global"
_OTHERS = (T + "moduleSpec", T + "constraintSpec", T + "constraintDecl")


def needs_compiling(root: Element) -> bool:
    """Whether a source is an ODD that itself selects from another source."""
    if is_compiled(root) or next(outside_examples(root, T + "schemaSpec"), None) is None:
        return False
    declared: set[str | None] = set()
    for node in outside_examples(root, *SPEC_TAGS):
        if token(node, "mode") in (None, "add"):
            declared.add(token(node, "ident"))
            declared.add(token(node, "module") if token(node, "ns") is None else None)
    for node in outside_examples(root, *SELECTING, T + "specGrpRef"):
        holder = node.getparent()
        if holder is not None and holder.tag in HOLDER_TAGS:
            key, target = token(node, "key"), token(node, "target")
            if (key and key not in declared) or (target and not target.startswith("#")):
                return True
    return any(token(node, "mode") in ("change", "delete") for node in outside_examples(root, *SPEC_TAGS))


def _version_mark(root: Element) -> str | None:
    """The TEI Stylesheets and we both mark a compiled ODD with <?TEIVERSION ...?>."""
    marks = (node for node in root.iterchildren(etree.PI) if getattr(node, "target", "") == "TEIVERSION")
    return next((node.text or "" for node in marks), None)


def is_compiled(root: Element) -> bool:
    return _version_mark(root) is not None and not any(
        node.get("key") for node in outside_examples(root, T + "moduleRef")
    )


def stated_release(root: Element) -> str | None:
    """The TEI release that a compiled ODD was made from."""
    found = re.search(r"starter|\d+\.\d+\.\d+", _version_mark(root) or "")
    return found[0] if found else None


def read_library(root: Place, name: str, release: str | None, files: OddFiles) -> Library:
    """Every spec of a source that needs no compiling, wherever in the file it stands."""
    release, customised = release or stated_release(root.node), is_compiled(root.node)
    reader = SpecReader(files, is_sound=customised or release is not None)
    specs: list[Spec] = []
    modules: dict[str, Docs] = {}
    constraints: list[Constraint] = []
    declarations: list[Constraint] = []
    holders: dict[Element | None, None] = {}
    namespace = None
    for place in map(root.at, outside_examples(root.node, *SPEC_TAGS, *_OTHERS, T + "schemaSpec")):
        node = place.node
        if node.tag in SPEC_TAGS:
            holders[node.getparent()] = None
            with reader.parts.tolerating:
                specs.append(reader.spec(place))
        elif node.tag == T + "moduleSpec":
            reader.parts.of(place)
            modules[token(node, "ident") or ""] = Docs((node,))
        elif node.tag == T + "schemaSpec":
            holders[node] = None
            namespace = token(node, "ns") if namespace is None else namespace
        elif node.tag == T + "constraintDecl":
            declarations.append(reader.constraint(place))
        elif next(node.iterancestors(*SPEC_TAGS), None) is None:
            constraints.append(reader.constraint(place))
    for holder in holders:
        if holder is not None:
            _check_neighbours(root.at(holder), reader.parts)
    implies_global = _implies_global(specs, release, customised=customised)
    if implies_global and not _mentions_global(specs):
        specs = list(map(in_global_class, specs))
    by_key = _by_key(specs, reader.parts)
    modules |= {spec.module: Docs() for spec in specs if spec.module and spec.module not in modules}
    called = f"TEI {release}" if release and not customised else None
    omissions = tuple(each.in_finished_source(called) for each in reader.parts.omissions)
    parts = tuple(constraints), tuple(declarations), namespace, customised
    return Library(name, release, by_key, modules, *parts, omissions=omissions, implies_global=implies_global)


def _check_neighbours(holder: Place, parts: PartReader) -> None:
    """Among the prose around the specs, a new kind of declaration shows by its name or its ident."""
    if holder.node.tag in HOLDER_TAGS:
        parts.of(holder)
        return
    for node in holder.node.iterchildren(T + "*"):
        name = local_name(node)
        if node.tag not in FORMS and (node.get("ident") or name.endswith(("Spec", "Decl"))):
            message = say("unknown-odd-element.ignored", name=name, parent=local_name(holder.node))
            parts.omit(holder.at(node), message, kind="unknown")


def _by_key(specs: list[Spec], parts: PartReader) -> dict[str, Spec]:
    found: dict[str, Spec] = {}
    for spec in specs:
        if spec.mode != "delete":
            known = len(found)
            enter(found, spec)
            if len(found) == known:
                parts.omit(spec.places[0], say("repeated-odd-part.spec", name=spec.ident), "ident")
    return found


def in_global_class(spec: Spec) -> Spec:
    """Up to TEI 1.7.0, whatever stated an element's classes left att.global unsaid."""
    states_classes = spec.mode in ("add", "replace") or spec.memberships_mode == "replace"
    if spec.kind != "element" or not states_classes or any(m.key == GLOBAL_CLASS for m in spec.memberships):
        return spec
    implied = Membership(GLOBAL_CLASS, "add", 1, 1, spec.places[0])
    mode = spec.memberships_mode or "replace"
    return replace(spec, memberships=(implied, *spec.memberships), memberships_mode=mode)


def _mentions_global(specs: list[Spec]) -> bool:
    return any(each.key == GLOBAL_CLASS for spec in specs for each in spec.memberships)


def _implies_global(specs: list[Spec], release: str | None, *, customised: bool) -> bool:
    if all(spec.ident != GLOBAL_CLASS for spec in specs):
        return False
    if customised:
        return re.match(r"0\.|1\.[0-7]\.", release or "") is not None
    return not _mentions_global(specs)
