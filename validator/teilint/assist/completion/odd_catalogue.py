"""The modules and specs that an ODD can name: those of its source, and its own."""

import json
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from types import MappingProxyType
from typing import NamedTuple

from teilint.assist.completion.descriptions import described
from teilint.documents.scan import tags
from teilint.documents.scan.markup import unescaped
from teilint.documents.scan.tags import TextElement
from teilint.findings import TeilintError
from teilint.odd.compiler import source_of
from teilint.odd.documentation import preference
from teilint.odd.model import definitions
from teilint.odd.read.files import OddFiles
from teilint.resources import Dependencies
from teilint.schemas.compiling import Compiler
from teilint.schemas.request import Request
from teilint.schemas.store import Store

_SPECS = "(?:schema|module|element|class|macro|data)Spec"
_MOST_SOURCES = 8


class OddEntry(NamedTuple):
    """A module or a spec that an ODD can name.

    `kind` is module, element, model, atts, macro or data. `attributes` has each one's description.
    """

    kind: str
    ident: str
    description: str
    module: str = ""
    classes: Sequence[str] = ()
    attributes: Mapping[str, str] = MappingProxyType({})


class OddCatalogue:
    """The modules and specs that an ODD can name. It remembers the last few sources."""

    def __init__(self) -> None:
        self._sources: dict[Request, tuple[list[OddEntry], Dependencies]] = {}

    def entries(self, odd: Request, texts: Sequence[str], source: str | None, store: Store) -> list[OddEntry]:
        """What the ODD with these `texts` can name. `source` replaces the one that its schemaSpec names."""
        specs = [(text, *each) for text in texts for each in _specs(text)]
        schemas = [spec for _, kind, spec in specs if kind == "schema"]
        schema = next((each for each in schemas if odd.schema_spec in (None, each.get("ident"))), None)
        languages = (
            tuple((schema.get("docLang") or schema.get("targetLang") or "").lower().split()) if schema else ()
        )
        source = source or (schema.get("source") if schema else None)
        found = {(e.kind == "module", e.ident): e for e in self._of_source(odd, source, languages, store)}
        for text, kind, spec in specs:
            if kind != "schema" and (ident := (spec.get("ident") or "").strip()):
                key, description = (kind == "module", ident), _description(text, spec, languages)
                if key in found:
                    found[key] = found[key]._replace(description=description or found[key].description)
                elif spec.get("mode") in (None, "add"):
                    kind = (spec.get("type") or "model") if kind == "class" else kind
                    found[key] = OddEntry(kind, ident, description, spec.get("module") or "")
        return list(found.values())

    def _of_source(
        self, odd: Request, source: str | None, languages: tuple[str, ...], store: Store
    ) -> list[OddEntry]:
        """A source that cannot be had has none. The check of the ODD says why."""
        request = odd._replace(data=json.dumps([source, languages]).encode())
        known = self._sources.pop(request, None)
        if known is None or not store.resolver.still_holds(known[1]):
            try:
                made = store.remembered("odd-names", request, partial(_listed, source, languages))
            except TeilintError:
                return []
            known = [OddEntry(*row) for row in made.value], made.dependencies
        self._sources = {**dict(list(self._sources.items())[-_MOST_SOURCES:]), request: known}
        return known[0]


def _listed(source: str | None, languages: tuple[str, ...], compiler: Compiler) -> list[OddEntry]:
    request, files = compiler.request, OddFiles(compiler.resolver, compiler.project)
    library = source_of(source and source.strip(), request.name, files, compiler.sources, request.tei_source)
    entries = [
        OddEntry("module", name, described(docs, languages), "", (), {})
        for name, docs in library.modules.items()
    ]
    for spec in library.specs.values():
        classes = [each.key for each in spec.memberships]
        attributes = {each.ident: described(each.docs, languages) for each in definitions(spec)}
        description = described(spec.docs, languages)
        entries.append(OddEntry(spec.kind, spec.ident, description, spec.module or "", classes, attributes))
    return entries


def _specs(text: str) -> Iterator[tuple[str, TextElement]]:
    """The specs outside comments and examples."""
    for tag in tags.find_tags(text, _SPECS):
        if tag.kind != "end":
            yield tag.local_name.removesuffix("Spec"), tags.element_of(text, tag, tags.NO_DECLARATIONS)


def _description(text: str, spec: TextElement, languages: tuple[str, ...]) -> str:
    def rank(child: tags.TextToken) -> int:
        element = tags.element_of(text, tags.token_at(text, child.start), tags.NO_DECLARATIONS)
        return preference((element.get("xml:lang") or "").lower(), languages)

    children = tags.siblings(text, spec.tag.end) if spec.tag.kind == "start" else ()
    descriptions = [each for each in children if each.kind == "start" and each.local_name == "desc"]
    if not descriptions:
        return ""
    best = min(descriptions, key=rank)
    parts = (
        text[each.start : each.end] for each in tags.tokens(text, best.start, best.end) if each.kind == "text"
    )
    return " ".join(unescaped("".join(parts)).split())
