"""From the pruned schema to the definitions of a RELAX NG grammar."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from teilint.namespaces import TEI, TEI_EXAMPLES
from teilint.odd.compile.references import REF_KINDS
from teilint.odd.model import AttDef, Attribute, CustomisedSchema, Define, Layout, LayoutItem, Spec
from teilint.odd.patterns import (
    EMPTY,
    EXPANSIONS,
    NOT_ALLOWED,
    TEXT,
    AnyElement,
    Data,
    Facets,
    Group,
    GroupKind,
    Leaf,
    Name,
    NameClass,
    Named,
    Pattern,
    Ref,
    Repeat,
    ValList,
    Value,
    Wildcard,
    grouped,
    inheriting,
    mapped,
    repeated,
)
from teilint.odd.places import Budget, Place
from teilint.odd.syntax import is_name

DEFAULT_EXCEPTIONS: NameClass = (Wildcard(TEI), Name(TEI_EXAMPLES, "egXML"))
_ANY_ATTRIBUTES = Repeat(Named("attribute", (Wildcard(),), TEXT), 0, None)


@dataclass(frozen=True, slots=True)
class WritableGrammar:
    """Only patterns that RELAX NG has. Every Ref names one of `defines`, whose sources are in `origins`."""

    namespace: str
    start: Pattern
    defines: dict[str, Pattern]
    origins: dict[str, tuple[str, Place]]


def translate(schema: CustomisedSchema) -> WritableGrammar:
    return _Translator(schema).grammar()


class _Translator:
    def __init__(self, schema: CustomisedSchema) -> None:
        self._schema = schema
        self._defines: dict[str, Pattern] = {}
        self._origins: dict[str, tuple[str, Place]] = {}
        self._made: dict[object, Ref] = {}
        self._budget = Budget()
        self._imported: dict[str, list[Define]] = {}
        for define in schema.defines:
            self._imported.setdefault(define.node, []).append(define)
        self._origin = (schema.settings.ident, schema.place)
        self._pending: list[tuple[Ref, Callable[[], Pattern]]] = []

    def grammar(self) -> WritableGrammar:
        start = grouped("choice", map(self._pattern, self._schema.start))
        # Bodies are built in turn, not on the way down, so that long chains of elements need no deep stack.
        for reference, build in self._pending:
            self._origin = self._origins[reference.key]
            self._defines[reference.key] = build()
        return WritableGrammar(self._schema.namespace, start, self._defines, self._origins)

    def _define(
        self,
        identity: object,
        name: str,
        build: Callable[[], Pattern],
        origin: tuple[str, Place] | None = None,
    ) -> Ref:
        if identity not in self._made:
            name = "".join(c if is_name(f"_{c}") else "_" for c in name) if not is_name(name) else name
            stem = unique = name if is_name(name) else f"_{name}"
            while unique in self._origins:
                unique = f"{stem}.{len(self._origins)}" if unique == stem else f"{unique}_"
            self._origins[unique] = origin or self._origin
            self._made[identity] = Ref("define", unique)
            self._pending.append((self._made[identity], build))
        return self._made[identity]

    def _of_spec(self, spec: Spec, suffix: str, build: Callable[[], Pattern]) -> Ref:
        if made := self._made.get((spec.key, suffix)):
            return made
        name = self._schema.pattern_name(spec) + suffix
        return self._define((spec.key, suffix), name, build, (spec.ident, spec.places[-1]))

    def _pattern(self, pattern: Pattern) -> Pattern:
        if isinstance(pattern, Ref):
            return self._reference(pattern)
        if isinstance(pattern, Repeat):
            return self._counted(self._pattern(pattern.item), pattern.least, pattern.most)
        if isinstance(pattern, ValList):
            return self._values(pattern)
        if isinstance(pattern, AnyElement):
            return self._any_element(pattern)
        if isinstance(pattern, Group) and pattern.kind == "list":
            return Group("list", tuple(self._pattern(self._as_word(item)) for item in pattern.items))
        if isinstance(pattern, Group) and pattern.kind == "interleave":
            return Group("interleave", tuple(map(self._in_any_order, pattern.items)))
        if isinstance(pattern, Named):
            pattern = replace(pattern, names=inheriting(pattern.names, self._schema.namespace))
        return mapped(pattern, self._pattern)

    def _in_any_order(self, item: Pattern) -> Pattern:
        """The members of an expanded class take part in an interleave one by one."""
        if isinstance(item, Ref) and item.kind == "class" and item.expand:
            return self._members(self._schema.specs[item.key], item, "interleave")
        return self._pattern(item)

    def _counted(self, item: Pattern, least: int, most: int | None) -> Pattern:
        """Written out flat, over one definition, so that nested counts add up and do not multiply."""
        if most == 0:
            return EMPTY
        if least <= 1 and most in (1, None):
            return repeated(item, least, most)
        self._budget.spend(self._origin[1], most or least)
        once = item
        if not isinstance(item, Ref | Leaf):
            once = self._define(object(), f"{self._origin[0]}.part", lambda: item)
        if most is None:
            return Group("group", (*[once] * (least - 1), Repeat(once, 1, None)))
        return Group("group", (*[once] * least, *[Repeat(once, 0, 1)] * (most - least)))

    def _reference(self, reference: Ref) -> Pattern:
        if reference.kind == "define":
            node = f"#{reference.key}"
            origin = (reference.key, self._imported[node][-1].place)
            return self._define(node, reference.key, lambda: self._combined(node, []), origin)
        spec = self._schema.specs[reference.key]
        if reference.kind == "attributes":
            found = self._schema.attributes[spec.key]
            if reference.include is None:
                return self._attributes(found.layout, None)
            names = {name.replace(":", "") for name in reference.include}
            wanted = (a for a in found.by_key.values() if a.definition.ident.replace(":", "") in names)
            return grouped("group", (self._attributes(each, None) for each in wanted))
        if reference.facets:
            return self._pattern(self._restricted(reference, (), reference.place))
        if reference.kind == "class" and (reference.include is not None or reference.exclude):
            return self._members(spec, reference)
        if reference.kind == "class" and reference.expand:
            return self._of_spec(spec, f"_{reference.expand}", lambda: self._members(spec, reference))
        return self._of_spec(spec, "", lambda: self._combined(spec.key, [self._body(spec)]))

    def _combined(self, node: str, own: list[Pattern]) -> Pattern:
        defines = self._imported.get(node, [])
        kind: GroupKind = "interleave" if any(each.combine == "interleave" for each in defines) else "choice"
        return grouped(kind, [*own, *(self._pattern(each.pattern) for each in defines)])

    def _body(self, spec: Spec) -> Pattern:
        if spec.kind == "model":
            return self._members(spec, Ref("class", spec.key))
        content = self._pattern(spec.content) if spec.content else TEXT if spec.kind == "data" else EMPTY
        if spec.kind != "element" or content == NOT_ALLOWED:
            return content
        attributes = [
            self._attributes(item, spec.key) for item in self._schema.attributes[spec.key].layout.items
        ]
        return Named(
            "element", (self._schema.name_of(spec),), grouped("group", [content, *attributes]), spec.docs
        )

    def _members(self, spec: Spec, reference: Ref, joined: GroupKind = "group") -> Pattern:
        """Guidelines, "Classes": the members as alternatives, or one after another."""
        items = []
        for key, membership in self._schema.members.get(spec.key, ()):
            member = self._schema.specs[key]
            self._budget.spend(self._origin[1])
            if member.kind == "atts" or member.ident in reference.exclude:
                continue
            listed = reference.include is None or member.ident in reference.include
            if member.kind == "model":
                # include and except also reach the members of subclasses.
                inner = replace(
                    reference, key=key, expand=None, include=None if listed else reference.include
                )
                item = self._reference(inner)
            elif listed:
                item = self._reference(Ref(REF_KINDS[member.kind], key))
            else:
                continue
            if item is not NOT_ALLOWED:
                item = self._counted(item, membership.least, membership.most)
                items.append(repeated(item, *EXPANSIONS[reference.expand]) if reference.expand else item)
        return grouped(joined if reference.expand else "choice", items)

    def _attributes(self, item: LayoutItem, holder: str | None) -> Pattern:
        """The attributes of a class get definitions of their own, which its members share."""
        if isinstance(item, Ref):
            return self._reference(item)
        if isinstance(item, Layout):
            if item.whole and item.whole != holder:
                owner = self._schema.specs[item.whole]
                return self._of_spec(owner, ".attributes", lambda: self._attributes(item, item.whole))
            parts = [self._attributes(each, holder) for each in item.items]
            return grouped("choice" if item.choice and parts else "group", parts)
        owner = self._schema.specs[item.owner]
        if owner.kind == "element":
            return self._attribute(item)
        name = f"{self._schema.pattern_name(owner)}.attribute.{item.definition.ident.replace(':', '')}"
        origin = (owner.ident, item.definition.places[-1])
        return self._define(id(item), name, lambda: self._attribute(item), origin)

    def _attribute(self, attribute: Attribute) -> Pattern:
        definition = attribute.definition
        value = self._pattern(self._value(definition))
        pattern = Named("attribute", (attribute.name,), value, definition.docs, definition.default or None)
        return pattern if definition.usage == "req" else Repeat(pattern, 0, 1)

    def _value(self, definition: AttDef) -> Pattern:
        datatype, values = definition.datatype, definition.values
        one = definition.type_pattern
        if values and values.type == "closed":
            one = values
        elif values and values.type == "semi" and (values.items or not datatype):
            other = one if datatype else Data("Name")
            one = Group("choice", (values, other)) if other else values
        if one is None or datatype is None or datatype.pattern is TEXT:
            return one or TEXT
        if datatype.most == 1:
            return one if datatype.least else Group("choice", (one, EMPTY))
        return Group("list", (repeated(one, datatype.least, datatype.most),))

    def _values(self, values: ValList) -> Pattern:
        renamed = self._schema.settings.renamed
        items = [Value(renamed(item.ident, item.alt_idents), docs=item.docs) for item in values.items]
        return grouped("choice", items) if items else EMPTY

    def _inlined(self, pattern: Pattern) -> Pattern | None:
        """What a reference to a datatype, a macro or an imported definition stands for."""
        self._budget.spend(self._origin[1])
        if not isinstance(pattern, Ref):
            return None
        if pattern.kind == "define":
            return grouped("choice", (each.pattern for each in self._imported[f"#{pattern.key}"]))
        if pattern.kind in ("data", "macro"):
            return self._schema.specs[pattern.key].content or (TEXT if pattern.kind == "data" else EMPTY)
        return None

    def _as_word(self, pattern: Pattern) -> Pattern:
        """RELAX NG 7.1.3: a list holds neither text nor another list."""
        if pattern is TEXT:
            return Repeat(Data("token"), 1, None)
        if isinstance(pattern, Group) and pattern.kind in ("list", "interleave"):
            return mapped(Group("group", pattern.items), self._as_word)
        if isinstance(pattern, Ref) and pattern.facets:
            return self._as_word(self._restricted(pattern, (), pattern.place))
        if inner := self._inlined(pattern):
            word = self._as_word(inner)
            return pattern if word == inner else word
        return pattern if isinstance(pattern, Named) else mapped(pattern, self._as_word)

    def _restricted(self, pattern: Pattern, facets: Facets, place: Place | None) -> Pattern:
        """A dataRef with a key and a restriction: each datatype behind the key is restricted."""
        if (inner := self._inlined(pattern)) and isinstance(pattern, Ref):
            return self._restricted(inner, pattern.facets + facets, place)
        if pattern is TEXT or isinstance(pattern, Data):
            data = pattern if isinstance(pattern, Data) else Data("string")
            renewed = {name for name, _ in facets if name != "pattern"}
            return replace(
                data, facets=(*(f for f in data.facets if f[0] not in renewed), *facets), place=place
            )
        return (
            pattern
            if isinstance(pattern, Named)
            else mapped(pattern, lambda p: self._restricted(p, facets, place))
        )

    def _any_element(self, pattern: AnyElement) -> Pattern:
        excluded = pattern.excluded if pattern.excluded is not None else self._schema.settings.exceptions
        excluded = DEFAULT_EXCEPTIONS if excluded is None else excluded
        excluded = tuple(each for each in excluded if each not in [*map(Wildcard, pattern.required)])

        def element(names: NameClass) -> Ref:
            def build() -> Pattern:
                inner = Group("choice", (TEXT, element((Wildcard(None, excluded),))))
                return Named("element", names, Group("group", (_ANY_ATTRIBUTES, Repeat(inner, 0, None))))

            return self._define(
                (names, excluded), f"{self._schema.settings.prefix}anyElement.wildcard", build
            )

        singles = [each for each in excluded if isinstance(each, Name)]
        spaces = (Wildcard(ns, tuple(n for n in singles if n.namespace == ns)) for ns in pattern.required)
        return element(tuple(spaces) or (Wildcard(None, excluded),))
