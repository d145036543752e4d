"""The names of modules, elements, classes, macros, datatypes and attributes, where an ODD refers to them."""

from collections.abc import Iterable

from teilint.assist.completion.odd_catalogue import OddCatalogue, OddEntry
from teilint.assist.completion.situation import Situation
from teilint.assist.completion.suggestion import Suggestion
from teilint.assist.completion.values import ValueSlot
from teilint.assist.navigation.skimming import SkimmedFile, SkimmedFiles
from teilint.documents.scan.tags import TagAttribute, TextElement
from teilint.graphs import closure
from teilint.namespaces import RELAXNG, TEI, join, split
from teilint.odd.model import NOUNS
from teilint.relaxng.datatypes.builtin import BUILTINS
from teilint.session.session import Session

_CLASSES = ("model", "atts")
_SPECS = ("element", *_CLASSES, "macro", "data")
# What each attribute names. A "member" is an element or an attribute of a class.
_OF_TEI: dict[tuple[str, str], tuple[str, ...]] = {
    **{(f"{spec}Spec", "module"): ("module",) for spec in ("element", "class", "macro", "data")},
    ("moduleRef", "key"): ("module",),
    ("moduleRef", "include"): ("element",),
    ("moduleRef", "except"): ("element",),
    ("schemaSpec", "start"): ("element",),
    ("elementRef", "key"): ("element",),
    ("elementSpec", "ident"): ("element",),
    ("classRef", "key"): _CLASSES,
    ("classRef", "include"): ("member",),
    ("classRef", "except"): ("member",),
    ("classSpec", "ident"): _CLASSES,
    ("memberOf", "key"): _CLASSES,
    ("macroRef", "key"): ("macro",),
    ("macroSpec", "ident"): ("macro",),
    ("dataRef", "key"): ("data",),
    ("dataRef", "name"): ("builtin",),
    ("dataSpec", "ident"): ("data",),
    ("attRef", "class"): ("atts",),
    ("attRef", "name"): ("attribute",),
    ("attDef", "ident"): ("attribute",),
    ("specDesc", "key"): _SPECS,
}
NAMING = {(join(TEI, element), attribute): kinds for (element, attribute), kinds in _OF_TEI.items()}
NAMING[join(RELAXNG, "ref"), "name"] = _SPECS
_LISTS = ("include", "except", "start")


class OddNames:
    def __init__(self, files: SkimmedFiles) -> None:
        self._files = files
        self._catalogue = OddCatalogue()

    def at(
        self, situation: Situation, element: TextElement, attribute: TagAttribute, session: Session
    ) -> list[Suggestion]:
        """The names for an attribute that is in NAMING."""
        if attribute.name == "ident" and element.get("mode") == "add":
            return []
        kinds = NAMING[element.name, attribute.name]
        if kinds == ("builtin",):
            entries: Iterable[OddEntry] = (OddEntry("data", name, "") for name in BUILTINS)
        else:
            entries = _fitting(self._entries(situation, element, session), kinds, element, situation)
        slot = ValueSlot.of(situation, attribute, is_list=attribute.name in _LISTS)
        return [
            slot.suggestion("name", each.ident, _detail(each), each.description)
            for each in sorted(entries, key=lambda each: each.ident.casefold())
            if each.ident not in slot.others
        ]

    def _entries(self, situation: Situation, element: TextElement, session: Session) -> list[OddEntry]:
        cursor, context = situation.cursor, situation.context
        resolver, odd = context.project.resolver, session.request_for(context.whole)
        files = [SkimmedFile(cursor.path, cursor.text)]
        files += [self._files.of(context.whole, resolver)] if context.inclusions else []
        texts = [each.text for each in self._files.with_parts(files, resolver)]
        source = element.get("source") if split(element.name)[1].endswith("Ref") else None
        return self._catalogue.entries(odd, texts, source, context.project.store)


def _fitting(
    entries: list[OddEntry], kinds: tuple[str, ...], element: TextElement, situation: Situation
) -> Iterable[OddEntry]:
    specs = {each.ident: each for each in entries if each.kind != "module"}

    def lineage(ident: str) -> list[OddEntry]:
        """The classes of a spec, and last the spec itself."""
        idents = closure([ident], lambda each: specs[each].classes if each in specs else ())
        return [specs[each] for each in sorted(idents & specs.keys(), key=lambda each: (each == ident, each))]

    def attributes_of(ident: str | None) -> Iterable[OddEntry]:
        found = {name: text for spec in lineage(ident or "") for name, text in spec.attributes.items()}
        return (OddEntry("attribute", name, text) for name, text in found.items())

    local, key = split(element.name)[1], element.get("key")
    if local == "attDef":
        holders = (each for each in reversed(situation.place.ancestors) if each.name.endswith("Spec"))
        return attributes_of(next((each.get("ident") for each in holders), None))
    if local == "attRef" and kinds == ("attribute",):
        return attributes_of(element.get("class"))
    if kinds == ("member",):
        if key in specs and specs[key].kind == "atts":
            return attributes_of(key)
        elements = (each for each in specs.values() if each.kind == "element")
        return (each for each in elements if any(above.ident == key for above in lineage(each.ident)))
    if local == "classSpec" and (kind := element.get("type")) in _CLASSES:
        kinds = (kind,)
    is_of_module = local == "moduleRef" and kinds == ("element",) and key
    return (each for each in entries if each.kind in kinds and (not is_of_module or each.module == key))


def _detail(entry: OddEntry) -> str:
    noun = NOUNS.get(entry.kind, entry.kind)
    return f"{noun} in {entry.module}" if entry.module else noun
