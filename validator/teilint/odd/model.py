"""The compiler's data types: declarations as written, sources, and the schema made from them."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple, Self, TypeAlias

from teilint.findings import Diagnostic, Fix, Message, Severity
from teilint.graphs import closure
from teilint.namespaces import TEI, join
from teilint.odd.documentation import Docs, preference
from teilint.odd.patterns import AltIdents, Mode, Name, NameClass, Pattern, Ref, ValList
from teilint.odd.places import Element, Place

SpecKind = Literal["element", "model", "atts", "macro", "data"]
NOUNS = {"element": "element", "model": "class", "atts": "class", "macro": "macro", "data": "datatype"}


@dataclass(frozen=True, slots=True)
class Constraint:
    """A constraintSpec or constraintDecl. `body` is its Schematron; `included` what its includes name."""

    ident: str
    mode: Mode
    scheme: str | None
    body: tuple[Element, ...]
    included: Mapping[Element, Place]
    module: str | None
    docs: Docs
    place: Place

    @property
    def body_places(self) -> list[Place]:
        return [self.place.at(node) for node in self.body]


@dataclass(frozen=True, slots=True)
class AttributeDatatype:
    pattern: Pattern | None
    least: int = 1
    most: int | None = 1


@dataclass(frozen=True, slots=True)
class AttDef:
    """An attDef. What is None or empty was not stated. `places` has the declaration, then each change."""

    ident: str
    namespace: str | None
    mode: Mode
    usage: str | None
    datatype: AttributeDatatype | None
    values: ValList | None
    default: str | None
    constraints: tuple[Constraint, ...]
    alt_idents: AltIdents
    valid_until: str | None
    docs: Docs
    places: tuple[Place, ...]

    @property
    def key(self) -> Name:
        """What identifies the attribute, whatever it is renamed to."""
        return Name(self.namespace or "", self.ident.rpartition(":")[2])

    @property
    def type_pattern(self) -> Pattern | None:
        return self.datatype.pattern if self.datatype else None


@dataclass(frozen=True, slots=True)
class AttRef:
    """One attribute of a class, all of them (no `name`), or a RELAX NG pattern (no `owner`)."""

    owner: str | None
    name: str | None
    mode: Mode
    place: Place


@dataclass(frozen=True, slots=True)
class AttList:
    choice: bool = False
    items: "tuple[AttDef | AttRef | AttList, ...]" = ()

    def leaves(self) -> Iterator[AttDef | AttRef]:
        for item in self.items:
            if isinstance(item, AttList):
                yield from item.leaves()
            else:
                yield item

    def mapped(self, change: Callable[[AttDef | AttRef], AttDef | AttRef | None]) -> "AttList":
        """The list with `change` applied to each leaf. A leaf for which it gives None is dropped."""
        items = (item.mapped(change) if isinstance(item, AttList) else change(item) for item in self.items)
        return AttList(self.choice, tuple(filter(None, items)))


@dataclass(frozen=True, slots=True)
class Membership:
    key: str
    mode: Mode
    least: int
    most: int | None
    place: Place


# idle: ODD that does nothing there. unapplied: it should do something, and we cannot tell or do what.
# slip: not ODD, but near enough to tell what went wrong. unknown: not ODD as we know it.
OmissionKind = Literal["idle", "unapplied", "slip", "unknown"]


class Omission(NamedTuple):
    """Markup that was read and has no effect. `finding` is worded for whoever wrote it.

    `is_new_name` if the element or attribute is unknown to us, and not only misplaced or of a wrong value.
    `release` names the TEI release in which it stands.
    """

    kind: OmissionKind
    finding: Diagnostic
    place: Place
    attribute: str | None
    is_new_name: bool = False
    release: str | None = None

    @classmethod
    def of(
        cls,
        kind: OmissionKind,
        place: Place,
        message: Message,
        attribute: str | None = None,
        fixes: tuple[Fix, ...] = (),
    ) -> Self:
        finding = place.finding(Severity.WARNING, message, attribute)._replace(fixes=fixes)
        return cls(kind, finding, place, attribute)

    def in_finished_source(self, release: str | None = None) -> Self:
        """Such a file is made by a program, so what looks like a slip there may well be new."""
        return self._replace(kind="unknown" if self.kind == "slip" else self.kind, release=release)


class Touch(NamedTuple):
    """One thing that an ODD did. `aspect` is spec, content, classes, attribute, constraint or name;
    `detail` is the class, attribute or constraint concerned; `action` is a mode, or select."""

    key: str
    aspect: str
    detail: str | None
    action: str
    place: Place


@dataclass(frozen=True, slots=True)
class Spec:
    """An elementSpec, classSpec, macroSpec or dataSpec. What is None was not stated.

    `key` is the ident, unless two elements in different namespaces share that.
    `places` holds the declaration, then each change.
    """

    kind: SpecKind
    key: str
    ident: str
    mode: Mode
    module: str | None
    namespace: str | None
    prefix: str | None
    memberships: tuple[Membership, ...]
    memberships_mode: Mode | None
    content: Pattern | None
    attributes: AttList
    constraints: tuple[Constraint, ...]
    alt_idents: AltIdents
    valid_until: str | None
    docs: Docs
    places: tuple[Place, ...]

    @property
    def label(self) -> str:
        return f"<{self.ident}>" if self.kind == "element" else f"the {NOUNS[self.kind]} {self.ident}"


def enter(specs: dict[str, Spec], spec: Spec) -> Spec:
    """File a spec under its ident, or under a numbered key if a namesake in another namespace has that."""
    key, number = spec.ident, 1
    while key in specs and specs[key].namespace != spec.namespace:
        number += 1
        key = f"{spec.ident}#{number}"
    specs[key] = spec if key == spec.key else replace(spec, key=key)
    return specs[key]


@dataclass(frozen=True, slots=True)
class Selection:
    """A moduleRef with a key, or an elementRef, classRef, macroRef or dataRef directly in the schemaSpec."""

    kind: Literal["module", "element", "class", "macro", "data"]
    key: str
    mode: Mode
    source: str | None
    include: tuple[str, ...] | None
    exclude: tuple[str, ...]
    place: Place

    @property
    def is_restricted(self) -> bool:
        return self.include is not None or bool(self.exclude)

    def keeps(self, name: str) -> bool:
        return name not in self.exclude and (self.include is None or name in self.include)


@dataclass(frozen=True, slots=True)
class Define:
    """A definition of an imported grammar; the name of a start is empty.

    Pruning sets `extends` to the key of the spec that it combines with, if any.
    """

    name: str
    combine: str | None
    pattern: Pattern
    place: Place
    extends: str | None = None

    @property
    def node(self) -> str:
        """The spec that it adds to, or else its own name, marked with a # since a spec may share it."""
        return self.extends or f"#{self.name}"


@dataclass(frozen=True, slots=True)
class Settings:
    """The attributes of a schemaSpec."""

    ident: str
    start: tuple[str, ...] | None = None
    namespace: str | None = None
    prefix: str = ""
    source: str | None = None
    exceptions: NameClass | None = None
    doc_languages: tuple[str, ...] = ()
    target_language: str | None = None

    def renamed(self, ident: str, alt_idents: AltIdents) -> str:
        """The name in documents: the altIdent that best suits targetLang, if there is one."""
        if not alt_idents:
            return ident
        wanted = (self.target_language,) if self.target_language else ()
        return min(alt_idents, key=lambda alt: preference(alt[0], wanted))[1]


@dataclass(frozen=True, slots=True)
class Odd:
    """A schemaSpec as written, with its groups expanded and nothing merged."""

    settings: Settings
    selections: tuple[Selection, ...]
    specs: tuple[Spec, ...]
    constraints: tuple[Constraint, ...]
    declarations: tuple[Constraint, ...]
    defines: tuple[Define, ...]
    modules: Mapping[str, Docs]
    place: Place
    omissions: tuple[Omission, ...] = ()
    imported_rules: tuple[Constraint, ...] = ()


@dataclass(frozen=True, slots=True)
class Library:
    """What an ODD can select from: a TEI release, another vocabulary, or a customisation."""

    name: str
    release: str | None
    specs: Mapping[str, Spec]
    modules: Mapping[str, Docs]
    constraints: tuple[Constraint, ...] = ()
    declarations: tuple[Constraint, ...] = ()
    namespace: str | None = None
    customised: bool = False
    touches: tuple[Touch, ...] = ()
    omissions: tuple[Omission, ...] = ()
    # Whether every element is in att.global without saying so, as it was up to TEI 1.7.0.
    implies_global: bool = False
    # Of an uncompiled ODD: its schemaSpec, and what that selects from, by @source.
    odd: Odd | None = None
    sources: "Mapping[str | None, Library]" = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Attribute:
    """An attribute in force. `owner` is the key of the spec that last defined or changed it;
    `origin` is that of the spec that first declared it."""

    name: Name
    definition: AttDef
    owner: str
    origin: str


@dataclass(frozen=True, slots=True)
class Layout:
    """How attributes combine. `whole` names the class whose complete attributes these are."""

    choice: bool
    items: "tuple[LayoutItem, ...]"
    whole: str | None = None


LayoutItem: TypeAlias = Attribute | Layout | Ref


@dataclass(frozen=True, slots=True)
class Attributes:
    """All attributes of an element or class, inherited ones included, by AttDef.key."""

    by_key: Mapping[Name, Attribute]
    layout: Layout
    # The names of the attributes and imported patterns in the layout.
    marks: frozenset[object]


@dataclass(frozen=True, slots=True)
class CustomisedSchema:
    """The customised schema. Merging fills it as far as `touches`; inheritance adds `attributes`;
    pruning resolves each reference and adds the rest."""

    settings: Settings
    specs: Mapping[str, Spec]
    constraints: tuple[Constraint, ...]
    declarations: tuple[Constraint, ...]
    defines: tuple[Define, ...]
    modules: Mapping[str, Docs]
    place: Place
    touches: tuple[Touch, ...]
    attributes: Mapping[str, Attributes] = field(default_factory=dict)
    members: Mapping[str, tuple[tuple[str, Membership], ...]] = field(default_factory=dict)
    start: tuple[Pattern, ...] = ()
    # The keys of the specs that the grammar holds. Other selected elements stay in `specs` for their rules.
    reachable: frozenset[str] = frozenset()

    @property
    def namespace(self) -> str:
        return TEI if self.settings.namespace is None else self.settings.namespace

    def name_of(self, spec: Spec) -> Name:
        """The name that an element has in documents."""
        namespace = self.namespace if spec.namespace is None else spec.namespace
        return Name(namespace, self.settings.renamed(spec.ident, spec.alt_idents).rpartition(":")[2])

    def pattern_name(self, spec: Spec) -> str:
        """The name by which RELAX NG refers to the spec."""
        return (self.settings.prefix if spec.prefix is None else spec.prefix) + spec.ident

    def elements(self) -> dict[str, Spec]:
        """The elements of the grammar, by {namespace}local."""
        kept = (spec for spec in self.specs.values() if spec.key in self.reachable)
        return {join(*self.name_of(spec)): spec for spec in kept if spec.kind == "element"}

    def touches_of(self, key: str, aspect: str | None = None, detail: str | None = None) -> list[Touch]:
        """What the ODD, and the uncompiled ODDs that it builds on, did to a spec or one aspect of it."""
        return [
            touch
            for touch in self.touches
            if touch.key == key and aspect in (None, touch.aspect) and detail in (None, touch.detail)
        ]


def ancestry(key: str, specs: Mapping[str, Spec]) -> set[str]:
    """The spec and every class that it belongs to, at any depth."""
    return closure([key], lambda each: (m.key for m in specs[each].memberships) if each in specs else ())


def definitions(spec: Spec) -> Iterator[AttDef]:
    """The attDefs that the spec itself has."""
    return (leaf for leaf in spec.attributes.leaves() if isinstance(leaf, AttDef))


def attribute_references(spec: Spec) -> Iterator[AttRef]:
    return (leaf for leaf in spec.attributes.leaves() if isinstance(leaf, AttRef))


def all_constraints(spec: Spec) -> list[Constraint]:
    """The constraints of the spec, then those of its attDefs."""
    return [*spec.constraints, *(each for own in definitions(spec) for each in own.constraints)]


def has_attribute(library: Library, key: str, attribute: Name) -> bool:
    """Whether the element or class `key` has it, as its own or through a class."""
    specs = library.specs
    if key not in specs:
        return False
    keys = ancestry(key, specs)
    if library.implies_global and specs[key].kind == "element":
        keys |= ancestry("att.global", specs)
    modes = {
        own.mode for each in keys & specs.keys() for own in definitions(specs[each]) if own.key == attribute
    }
    return bool(modes) and "delete" not in modes
