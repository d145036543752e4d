"""The ODD under examination, and which of the things in its schema its own files say."""

from contextlib import suppress
from functools import cached_property

from teilint.documents import Document
from teilint.findings import Diagnostic, Message
from teilint.findings.catalogue import rules
from teilint.namespaces import TEI
from teilint.odd import Customisation, compile_tei_all
from teilint.odd.model import Constraint, Library, Selection, Spec, all_constraints
from teilint.odd.places import Place
from teilint.odd.read.source import is_compiled
from teilint.relaxng.grammar import Grammar
from teilint.resources import Resolver, TeiSources, Unavailable


def finding(place: Place, message: Message, attribute: str | None = None) -> Diagnostic:
    return place.finding(rules()[message.rule].severity, message, attribute)


class Subject:
    def __init__(
        self, customisation: Customisation, grammar: Grammar, resolver: Resolver, sources: TeiSources
    ) -> None:
        self.customisation = customisation
        self.odd = customisation.odd
        self.source = customisation.source
        self.merged = customisation.merged
        self.schema = customisation.schema
        self.grammar = grammar
        self.resolver = resolver
        self._sources = sources

    @property
    def is_compiled(self) -> bool:
        """Whether it is a compiled ODD: a copy of its sources, which its reader cannot fix."""
        return is_compiled(self.odd.place.node.getroottree().getroot())

    @property
    def customises_tei(self) -> bool:
        return "TEI" in self.source.specs and self.source.namespace in (None, TEI)

    @cached_property
    def tei(self) -> Library:
        """The release itself. An ODD on which this one builds may have changed it, or left some out."""
        if self.source.customised and (release := self.customisation.release):
            with suppress(Unavailable):
                return compile_tei_all(self.resolver, self._sources, tei_source=release).source
        return self.source

    @cached_property
    def declarations(self) -> list[Place]:
        """What stands in the schemaSpec, directly or through groups."""
        odd = self.odd
        constraints = (*odd.constraints, *odd.declarations)
        return [
            *(each.place for each in odd.selections),
            *(spec.places[0] for spec in odd.specs),
            *(each.place for each in constraints),
        ]

    @cached_property
    def documents(self) -> list[Document]:
        found = dict.fromkeys(place.document for place in (self.odd.place, *self.declarations))
        return [document for document in found if isinstance(document, Document)]

    @cached_property
    def constraints(self) -> list[Constraint]:
        """The constraints that the ODD itself writes."""
        of_specs = (each for spec in self.odd.specs for each in all_constraints(spec))
        return [*self.odd.declarations, *self.odd.constraints, *of_specs]

    def owns(self, place: Place) -> bool:
        return place.document in self.documents

    def own_place(self, places: tuple[Place, ...]) -> Place | None:
        """The last of the places that is in the ODD's own files."""
        return next(filter(self.owns, reversed(places)), None)

    def selection_of(self, spec: Spec) -> Selection | None:
        wanted = (each for each in self.odd.selections if each.mode != "delete")
        return next((each for each in wanted if _selects(each, spec)), None)


def _selects(selection: Selection, spec: Spec) -> bool:
    if selection.kind != "module":
        return selection.key == spec.key
    return selection.key == spec.module and selection.keeps(spec.ident)


def selects_by_name(selection: Selection) -> bool:
    """Whether the selection names what it takes, and does not take a module as it comes."""
    return selection.kind != "module" or selection.include is not None
