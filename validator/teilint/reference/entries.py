"""The reference of one ODD: an entry for each element, class, macro and datatype that its grammar has."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from teilint.graphs import closure
from teilint.namespaces import TEI, join, split
from teilint.odd import Customisation
from teilint.odd.compile.grammar import translate
from teilint.odd.documentation import NO_DOCS, Docs
from teilint.odd.model import Library, Spec
from teilint.odd.patterns import NOT_ALLOWED, Name, Named, Pattern, Ref, references_in, walk
from teilint.odd.places import Element
from teilint.reference.attributes import AttributeEntries
from teilint.reference.changes import ChangeFinder
from teilint.reference.checks import Checks
from teilint.reference.examples import example_of, fits
from teilint.reference.facts import Facts
from teilint.reference.model import ByModule, Example, Kind, ReferenceEntry, Step
from teilint.reference.names import Labels
from teilint.reference.outline import Outliner
from teilint.reference.tidy import PatternTidier, is_element
from teilint.reference.wording import ValueDescriber, deprecation, wording
from teilint.relaxng.grammar import Grammar
from teilint.schemas.causes.finder import AbsenceFinder

KINDS: dict[str, Kind] = {
    "element": "element",
    "model": "model class",
    "atts": "attribute class",
    "macro": "macro",
    "data": "datatype",
}
_MOST_BORROWED_EXAMPLES = 2


class Topic(NamedTuple):
    """Something that has an entry. An element of an imported grammar has no spec."""

    kind: Kind
    name: str
    label: str
    module: str
    spec: Spec | None


def alphabetical(label: str) -> tuple[str, str]:
    return label.casefold(), label


class Reference:
    """The entries of one ODD. `grammar` is the validator's. `baseline` is what changes are measured from."""

    def __init__(self, customisation: Customisation, grammar: Grammar, baseline: Library) -> None:
        self.customisation = customisation
        self.schema = schema = customisation.schema
        self.languages = schema.settings.doc_languages
        self.facts = Facts(grammar)
        self.absences = AbsenceFinder(customisation, grammar)
        self.labels = Labels(customisation, self.facts.elements)
        self.baseline = ChangeFinder(customisation, baseline, self.labels)
        # As the ODD has it, before its wildcards are split for the sake of identifiers.
        self._written = translate(schema)
        self._tidier = PatternTidier(self._written)
        specs = schema.elements()
        self.elements = {
            name: self._element_topic(name, specs.get(name)) for name in sorted(self.facts.elements)
        }
        self.others = {
            spec.key: Topic(KINDS[spec.kind], spec.ident, spec.ident, self._module(spec), spec)
            for spec in schema.specs.values()
            if spec.kind != "element" and self._is_in_use(spec)
        }
        self.topics = sorted(
            [*self.elements.values(), *self.others.values()], key=lambda s: alphabetical(s.label)
        )
        classes = {
            schema.pattern_name(s.spec): s.label
            for s in self.others.values()
            if s.spec and s.kind == "model class"
        }
        self._values = ValueDescriber(self._tidier, grammar.builder)
        self._outliner = Outliner(self._tidier, self.labels, self._values, classes)
        self.attributes = AttributeEntries(schema, self.facts, self.labels)
        self.checks = Checks(schema, self.facts)

    def _element_topic(self, name: str, spec: Spec | None) -> Topic:
        module = self._module(spec) if spec else f"{self.labels.prefix(split(name)[0])} (RELAX NG)"
        return Topic("element", name, self.labels.element(name), module, spec)

    def _module(self, spec: Spec) -> str:
        return (spec.module or self.schema.settings.ident).removeprefix("derived-module-")

    def _is_in_use(self, spec: Spec) -> bool:
        """A class that has lost all its members or attributes means nothing to an encoder."""
        if spec.kind == "atts":
            return bool(self.schema.attributes[spec.key].by_key and self._members(spec.key))
        if spec.kind == "model":
            return bool(self._members(spec.key))
        return spec.key in self.schema.reachable and self._definition(spec) is not None

    def _definition(self, spec: Spec) -> Pattern | None:
        name = self.schema.pattern_name(spec)
        return self._tidier.body(name) if name in self._written.defines else None

    def _members(self, key: str) -> set[str]:
        """The elements of a class and its subclasses."""
        specs = self.schema.specs

        def direct(holder: str) -> list[str]:
            members = (member for member, _ in self.schema.members.get(holder, ()) if member in specs)
            return [member for member in members if specs[member].kind in ("element", specs[key].kind)]

        seen = closure([key], direct)
        names = {join(*self.schema.name_of(specs[each])) for each in seen if specs[each].kind == "element"}
        return names & self.facts.elements.keys()

    @cached_property
    def _declarations(self) -> dict[str, list[Named]]:
        """The element patterns of each name."""
        found = defaultdict(list)
        for body in (self._written.start, *self._written.defines.values()):
            for part in walk(body):
                if isinstance(part, Named) and is_element(part):
                    for name in part.names:
                        if isinstance(name, Name):
                            found[join(*name)].append(part)
        return found

    @cached_property
    def _users(self) -> dict[str, set[str]]:
        """For each class, macro and datatype, the elements whose content or attributes draw on it."""
        specs = self.schema.specs
        users: dict[str, set[str]] = defaultdict(set)
        for name, topic in self.elements.items():
            if topic.spec is None:
                continue
            attributes = self.schema.attributes[topic.spec.key].by_key.values()
            types = (each.definition.type_pattern for each in attributes)
            pending = [each.key for each in references_in(topic.spec.content, *types)]
            while pending:
                spec = specs.get(pending.pop())
                if spec and spec.kind != "element" and name not in users[spec.key]:
                    users[spec.key].add(name)
                    pending += [each.key for each in references_in(spec.content)]
                    pending += [member for member, _ in self.schema.members.get(spec.key, ())]
        return users

    def by_module(self, names: Iterable[str]) -> ByModule:
        grouped = defaultdict(list)
        for name in names:
            grouped[self.elements[name].module].append(self.elements[name].label)
        return {
            module: sorted(grouped[module], key=alphabetical) for module in sorted(grouped, key=alphabetical)
        }

    def docs(self, topic: Topic) -> Docs:
        if topic.spec:
            return topic.spec.docs
        return next((named.docs for named in self._declarations[topic.name]), NO_DOCS)

    def entry(self, topic: Topic) -> ReferenceEntry:
        kind, name, label, module, spec = topic
        entry = ReferenceEntry(kind, name, label, module, wording(self.docs(topic), self.languages))
        if spec:
            entry.deprecated = deprecation(spec.valid_until, spec.docs, self.languages)
            entry.classes = sorted(each.key for each in spec.memberships if each.key in self.others)
            entry.changes = self.baseline.changes(spec.key)
            entry.examples = self._examples(spec)
        if kind == "element":
            self._fill_element(entry, spec)
        elif spec:
            self._fill_other(entry, spec)
        changed = {label for change in entry.changes for label in change.attributes}
        known = self.baseline.library.specs or self.others
        entry.featured = [
            use.label
            for use in entry.attributes
            if use.required or use.label in changed or use.owner == label or use.owner not in known
        ]
        return entry

    def _fill_element(self, entry: ReferenceEntry, spec: Spec | None) -> None:
        name = entry.name
        holdings = self.facts.elements[name]
        entry.namespace = split(name)[0]
        entry.root, entry.text = name in self.facts.roots, holdings.text
        entry.parents, entry.children = self.by_module(holdings.parents), self.by_module(holdings.children)
        contents = [self._tidier.content(named.content) for named in self._declarations[name]]
        outlines = [self._outliner.outline(each)[0] for each in contents or [NOT_ALLOWED]]
        distinct = [step for at, step in enumerate(outlines) if step not in outlines[:at]]
        entry.content = distinct if len(distinct) == 1 else [Step("Depending on where it stands:", distinct)]
        if not self.facts.can_be_valid(name) and NOT_ALLOWED not in contents:
            entry.content.append(Step("It can never be valid: something that it requires cannot be written."))
        entry.attributes = self.attributes.of_element(name, spec)
        entry.attribute_notes = [note.text for note in self.attributes.notes(name)]
        own = self.checks.by_holder.get(spec.key, []) if spec else []
        about = self.checks.by_element.get(name, [])
        # A rule about this element that names its context in angle brackets means this one.
        label = f"<{self.elements[name].label}>"
        entry.rules = [
            replace(check, message=check.message.replace("<[name]>", label)) if check in about else check
            for check in own + [check for check in about if check not in own]
        ]

    def _fill_other(self, entry: ReferenceEntry, spec: Spec) -> None:
        entry.rules = self.checks.by_holder.get(spec.key, [])
        if spec.kind in ("model", "atts"):
            entry.members = self.by_module(self._members(spec.key))
        if spec.kind == "atts":
            entry.attributes = self.attributes.of_class(spec)
            return
        entry.used_by = self.by_module(self._users[spec.key])
        if spec.kind != "model" and (body := self._definition(spec)):
            entry.children = self.by_module(self._elements_in(body) & self.elements.keys())
            entry.content = self._outliner.outline(body)

    def _elements_in(self, body: Pattern) -> set[str]:
        found, seen, pending = set(), set(), [body]
        while pending:
            for part in walk(pending.pop(), enter=False):
                if isinstance(part, Ref) and part.key not in seen:
                    seen.add(part.key)
                    pending.append(self._tidier.body(part.key))
                elif isinstance(part, Named) and is_element(part):
                    found |= {join(*name) for name in part.names if isinstance(name, Name)}
        return found

    def _examples(self, spec: Spec) -> list[Example]:
        """All of the ODD's own; of the source's, a few that use nothing which the ODD leaves out."""
        nodes = spec.docs.best("exemplum", self.languages)
        original = self.baseline.original(spec)
        own = not original or _texts(original.docs.all("exemplum")) != _texts(spec.docs.all("exemplum"))
        if not own:
            namespace = self.baseline.library.namespace or TEI
            nodes = [node for node in nodes if fits(node, self.facts, namespace)][:_MOST_BORROWED_EXAMPLES]
        return [example for node in nodes if (example := example_of(node, own=own))]


def _texts(nodes: Iterable[Element]) -> list[str]:
    return [
        "".join("".join(map(str, node.itertext())).split()) + str(len(list(node.iter("{*}*"))))
        for node in nodes
    ]
