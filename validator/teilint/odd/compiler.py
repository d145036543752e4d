"""Compiles an ODD: reads it and its sources, merges them, and runs the other passes."""

import gc
from collections.abc import Callable, Collection
from dataclasses import replace
from pathlib import Path

from lxml import etree

from teilint.findings import Diagnostic, TeilintError, say
from teilint.odd.compile.datatypes import check_restrictions
from teilint.odd.compile.merge import merge
from teilint.odd.compile.passes import run_passes, run_passes_before_pruning
from teilint.odd.customisation import Customisation
from teilint.odd.diagnose.omissions import settle_omissions
from teilint.odd.documentation import NO_DOCS
from teilint.odd.model import CustomisedSchema, Library, Odd, Selection, Settings
from teilint.odd.places import BrokenOdd, Place, Warnings
from teilint.odd.read.files import OddFiles
from teilint.odd.read.schema_spec import find_schema_spec, read_odd
from teilint.odd.read.source import in_global_class, is_compiled, stated_release
from teilint.odd.read.sources import NoDefaultSource, OddSources, SourceLoader
from teilint.odd.syntax import T
from teilint.resources import Resolver, Resource, TeiSources

# Warnings that, under the starter, may only mean that it is smaller than TEI.
_MISSING_NAME_RULES = ("unknown-name", "unknown-reference", "change-of-absent")


def compile_odd(
    resource: Resource,
    resolver: Resolver,
    sources: TeiSources,
    *,
    tei_source: str | None = None,
    schema_spec: str | None = None,
    project: Path | None = None,
) -> Customisation:
    """The compiled ODD. Raises TeilintError, with findings, for a broken ODD or a missing source."""
    files = OddFiles(resolver, project)
    root = files.open(resource)

    def attempt(default: str | None) -> _Compilation:
        compilation = _Compilation(files, sources, default)
        compilation.loader.chain.append(resource.location)
        return compilation

    first = attempt(tei_source)
    try:
        return first.finish(lambda: first.read(root, schema_spec))
    except NoDefaultSource as missing:
        cause = missing.cause
    second = attempt("starter")
    try:
        result = second.finish(lambda: second.read(root, schema_spec))
    except BrokenOdd:
        raise cause from None
    selections = (each for odd in second.odds for each in odd.selections if each.source is None)
    # A module taken whole has elements that the starter lacks. Only `tei` has none at all.
    whole = any(each.kind == "module" and each.include is None and each.key != "tei" for each in selections)
    warnings = (*result.warnings, *second.warnings_of_sources)
    if whole or any(warning.rule in _MISSING_NAME_RULES for warning in warnings):
        raise cause
    return replace(result, sources_used=first.loader.used | result.sources_used, starter_stood_in=True)


def compile_tei_all(
    resolver: Resolver, sources: TeiSources, *, tei_source: str | None = None, without: Collection[str] = ()
) -> Customisation:
    """Every module of the source, starting at TEI or teiCorpus.

    With `without`, those specs are left out, and any other element may be the root.
    """
    compilation = _Compilation(OddFiles(resolver, None), sources, tei_source or "current")

    def everything() -> Odd:
        library = compilation.loader.default()
        place = Place(library.name, etree.Element(T + "schemaSpec"))
        modules = tuple(Selection("module", key, "add", None, None, (), place) for key in library.modules)
        deletions = tuple(Selection("element", key, "delete", None, None, (), place) for key in without)
        roots = tuple(
            key for key, spec in library.specs.items() if spec.kind == "element" and key not in without
        )
        return Odd(
            Settings("tei_all", roots if without else None), modules + deletions, (), (), (), (), {}, place
        )

    return compilation.finish(everything)


def source_of(
    name: str | None, odd: str, files: OddFiles, sources: TeiSources, tei_source: str | None = None
) -> Library:
    """What the ODD at `odd` can select from, if its @source is `name`. The ODD itself is not read."""
    loader = _Compilation(files, sources, tei_source).loader
    try:
        return loader.named(name, Place(odd, etree.Element(T + "schemaSpec"))) if name else loader.default()
    except NoDefaultSource:
        return loader.named("starter", None)


class _Compilation:
    def __init__(self, files: OddFiles, sources: TeiSources, default: str | None) -> None:
        self._files = files
        self._warnings = Warnings()
        self.loader = SourceLoader(files, sources, default, self._as_source)
        self._top: Place | None = None
        self.odds: list[Odd] = []
        self.warnings_of_sources: list[Diagnostic] = []

    def read(self, root: Place, ident: str | None, warnings: Warnings | None = None) -> Odd:
        warnings = warnings or self._warnings
        if not isinstance(root.document, str) and not is_compiled(root.node):
            warnings.documents.append(root.document)
        place = find_schema_spec(root, ident, warnings)
        self._top = self._top or place
        self.odds.append(read_odd(place, self._files, warnings))
        return self.odds[-1]

    def finish(self, read: Callable[[], Odd]) -> Customisation:
        # The passes make many small objects and free few, so looking for cycles among them is wasted time.
        collecting = gc.isenabled()
        gc.disable()
        try:
            odd = read()
            sources = OddSources(self.loader, odd)
            merged, schema, grammar = run_passes(
                _merged(odd, sources, self._warnings), sources.declares, sources.idents, self._warnings
            )
        except RecursionError:
            message = say("limit-exceeded.chain")
            raise (BrokenOdd(self._top, message) if self._top else TeilintError(str(message))) from None
        finally:
            if collecting:
                gc.enable()
        if self._warnings.documents:
            check_restrictions(schema, self._warnings)
        unapplied = settle_omissions(odd, sources.drawn_on(), schema, self._warnings)
        source = _joined(odd, sources.drawn_on(), self.loader.loaded())
        warnings = self._warnings.findings()
        return Customisation(
            odd,
            source,
            sources.by_name(),
            merged,
            schema,
            grammar,
            source.release,
            self.loader.used,
            False,
            warnings,
            unapplied,
        )

    def _as_source(self, root: Place, name: str) -> Library:
        """An uncompiled ODD gives exactly what its compiled form would."""
        warnings = Warnings()
        odd = self.read(root, None, warnings)
        sources = OddSources(self.loader, odd)
        schema = run_passes_before_pruning(_merged(odd, sources, warnings), sources.declares, warnings)
        self.warnings_of_sources += warnings.findings()
        modules = {spec.module: NO_DOCS for spec in schema.specs.values() if spec.module} | dict(
            schema.modules
        )
        libraries = sources.drawn_on()
        release = _joined(odd, libraries, []).release
        return Library(
            name,
            release,
            schema.specs,
            modules,
            schema.constraints,
            schema.declarations,
            schema.settings.namespace,
            customised=True,
            touches=schema.touches,
            omissions=(*(each for library in libraries for each in library.omissions), *odd.omissions),
            implies_global=any(library.implies_global for library in libraries),
            odd=odd,
            sources=sources.by_name(),
        )


def _merged(odd: Odd, sources: OddSources, warnings: Warnings) -> CustomisedSchema:
    if any(library.implies_global for library in sources.drawn_on()):
        odd = replace(odd, specs=tuple(map(in_global_class, odd.specs)))
    schema = merge(odd, sources, warnings)
    return replace(schema, constraints=(*schema.constraints, *odd.imported_rules))


def _joined(odd: Odd, drawn_on: list[Library], behind: list[Library]) -> Library:
    """All sources as one; of two specs with one key, that of the nearer source."""
    if not drawn_on:
        named = TeiSources.release_named(odd.settings.source or "") if odd.settings.source else None
        release = stated_release(odd.place.node.getroottree().getroot()) or (
            None if named == "current" else named
        )
        return Library(odd.settings.ident, release, {}, {})
    libraries = drawn_on + [each for each in behind if all(each is not other for other in drawn_on)]
    if len(libraries) == 1:
        return libraries[0]
    specs = {key: spec for each in reversed(libraries) for key, spec in each.specs.items()}
    modules = {key: docs for each in reversed(libraries) for key, docs in each.modules.items()}
    release = next((each.release for each in drawn_on if each.release), None)
    return replace(libraries[0], release=release, specs=specs, modules=modules)
