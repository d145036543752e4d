"""Makes a grammar obey the rules for ID, IDREF and IDREFS (RELAX NG DTD Compatibility, section 4).

A validator must be able to tell from the names of an element and an attribute alone whether the value
is an identifier. Wildcards break that as soon as they admit an element that has an xml:id.
"""

from dataclasses import replace

from teilint.odd.compile.grammar import WritableGrammar
from teilint.odd.patterns import (
    TEXT,
    Data,
    Group,
    Name,
    NameClass,
    Named,
    Pattern,
    Ref,
    Repeat,
    Value,
    Wildcard,
    admits,
    grouped,
    mapped,
    walk,
)

PLAIN_TYPES = {"ID": "NCName", "IDREF": "NCName", "IDREFS": "NMTOKENS"}


_RELEVANT = (Named, Data, Value)


def reconcile_identifiers(grammar: WritableGrammar) -> WritableGrammar:
    return _Reconciler(grammar).result()


def _single(pattern: Named) -> Name | None:
    first = pattern.names[0] if len(pattern.names) == 1 else None
    return first if isinstance(first, Name) else None


def _without(names: NameClass, unwanted: list[Name]) -> NameClass:
    return tuple(
        part
        if isinstance(part, Name)
        else Wildcard(part.namespace, (*part.excluded, *_among(part, unwanted)))
        for part in names
        if part not in unwanted
    )


def _among(wildcard: Wildcard, names: list[Name]) -> list[Name]:
    return [name for name in names if admits((wildcard,), name)]


class _Reconciler:
    def __init__(self, grammar: WritableGrammar) -> None:
        self._grammar = grammar
        self._defines = grammar.defines
        self._notable: dict[str, tuple[Named, ...]] = {}
        bodies = (grammar.start, *self._defines.values())
        found = [(id(body), p) for body in bodies for p in walk(body) if isinstance(p, _RELEVANT)]
        everything = [part for _, part in found]
        named = [part for part in everything if isinstance(part, Named)]
        wild = {body for body, part in found if isinstance(part, Named) and not _single(part)}
        self._types = {
            id(part): kind for part in named if part.kind == "attribute" and (kind := self._type(part))
        }
        self._names = {part.names[0] for part in named if id(part) in self._types}
        # For each element name, the attributes that are identifiers, and of which type.
        self._declared: dict[Name, dict[Name, str]] = {}
        self._demoted: set[Name] = set()
        self._variants: dict[object, Ref] = {}
        # New definitions, each with the one that it is made from.
        self._added: dict[str, tuple[str, Pattern]] = {}
        self._current = ""
        self._find_identifiers([part for part in named if part.kind == "element"])
        direct = sum(isinstance(part.content, Data | Value) for part in named if id(part) in self._types)
        typed = sum(isinstance(part, Data | Value) and part.type in PLAIN_TYPES for part in everything)
        # The bodies to rewrite: usually only the few with wildcards.
        shared = any(id(self._defines[name]) in wild for name, held in self._notable.items() if held)
        everywhere = typed > direct or self._demoted or shared
        self._affected = set(map(id, bodies)) if everywhere else wild

    def result(self) -> WritableGrammar:
        def corrected(name: str, body: Pattern) -> Pattern:
            self._current = name
            return self._correct(body) if id(body) in self._affected else body

        defines = {name: corrected(name, body) for name, body in self._defines.items()}
        start, origins = corrected(next(iter(defines), ""), self._grammar.start), dict(self._grammar.origins)
        for name, (original, body) in self._added.items():
            defines[name] = body
            if original in origins:
                origins[name] = origins[original]
        return replace(self._grammar, start=start, defines=defines, origins=origins)

    def _value(self, attribute: Named) -> Pattern:
        value = attribute.content
        while True:
            if isinstance(value, Ref):
                value = self._defines[value.key]
            elif isinstance(value, Group) and len(value.items) == 1 and value.kind != "list":
                value = value.items[0]
            else:
                return value

    def _type(self, attribute: Named) -> str | None:
        value = self._value(attribute)
        typed = isinstance(value, Data | Value) and value.type
        return typed if typed and typed in PLAIN_TYPES and _single(attribute) else None

    def _attributes(self, pattern: Pattern) -> list[Named]:
        """The attribute patterns of an element that could be an identifier's."""
        found: list[Named] = []
        pending = [pattern]
        while pending:
            part = pending.pop()
            if isinstance(part, Ref):
                if part.key not in self._notable:
                    self._notable[part.key] = ()
                    inner = self._attributes(self._defines[part.key])
                    self._notable[part.key] = tuple({id(each): each for each in inner}.values())
                found += self._notable[part.key]
            elif isinstance(part, Group):
                pending += part.items
            elif isinstance(part, Repeat):
                pending.append(part.item)
            elif isinstance(part, Named) and part.kind == "attribute":
                found += [part] if not _single(part) or part.names[0] in self._names else []
        return found

    def _find_identifiers(self, elements: list[Named]) -> None:
        """Where two declarations of one element disagree, the attribute stops being an identifier."""
        seen: dict[tuple[Name, Name], str | None] = {}
        for element in elements:
            if name := _single(element):
                for attribute in self._attributes(element.content):
                    if attribute_name := _single(attribute):
                        kind = self._types.get(id(attribute))
                        if seen.setdefault((name, attribute_name), kind) != kind:
                            self._demoted.add(name)
                        elif kind:
                            self._declared.setdefault(name, {})[attribute_name] = kind
        for name in self._demoted:
            self._declared.pop(name, None)

    def _correct(self, pattern: Pattern) -> Pattern:
        if isinstance(pattern, Data | Value) and pattern.type in PLAIN_TYPES:
            return replace(pattern, type=PLAIN_TYPES[pattern.type])
        if not isinstance(pattern, Named):
            return mapped(pattern, self._correct)
        if pattern.kind == "attribute":
            typed = id(pattern) in self._types
            return replace(pattern, content=self._value(pattern)) if typed else mapped(pattern, self._correct)
        name = _single(pattern)
        if name and name not in self._demoted:
            barred = list(self._declared.get(name, ()))
            return replace(pattern, content=self._rewritten(pattern.content, barred, {}, keep=True))
        # Each declared element stays admitted through a twin, which gives its identifiers the declared types.
        attributes = self._attributes(pattern.content)
        clashes: dict[tuple[tuple[Name, str], ...], list[Name]] = {}
        for element, identifiers in self._declared.items():
            shared = tuple(e for e in identifiers.items() if any(admits(a.names, e[0]) for a in attributes))
            if shared and admits(pattern.names, element):
                clashes.setdefault(shared, []).append(element)
        rest = _without(pattern.names, [each for names in clashes.values() for each in names])
        variants = []
        if rest:
            content = self._rewritten(pattern.content, [], {}, keep=False)
            variants.append(replace(pattern, names=rest, content=content))
        for shared, names in clashes.items():
            content = self._rewritten(pattern.content, [each for each, _ in shared], dict(shared), keep=False)
            content = self._define(self._current, content)
            # Doubled, the name is written as a choice, so that tools do not take the twin for a declaration.
            variants += (replace(pattern, names=(each, each), content=content) for each in names)
        return grouped("choice", variants)

    def _define(self, original: str, body: Pattern) -> Ref:
        name = f"{original or 'start'}.variant{len(self._added)}"
        while name in self._defines:
            name += "_"
        self._added[name] = original, body
        return Ref("define", name)

    def _rewritten(
        self, content: Pattern, barred: list[Name], typed: dict[Name, str], *, keep: bool
    ) -> Pattern:
        """An element's content, in which `barred` attributes are admitted only with their type in `typed`.

        With `keep`, the identifiers that the element declares stay as they are.
        """

        def offends(attribute: Named) -> bool:
            if id(attribute) in self._types:
                return not keep
            return any(admits(attribute.names, each) for each in barred)

        def parted(attribute: Named) -> Pattern:
            left = _without(attribute.names, barred)
            parts = [replace(attribute, names=left, content=self._correct(attribute.content))] if left else []
            # A value that must be one of a list cannot also be an identifier.
            if (value := self._value(attribute)) is TEXT or isinstance(value, Data):
                names = (each for each in typed if admits(attribute.names, each))
                parts += (Named("attribute", (each,), Data(typed[each])) for each in names)
            return grouped("choice", parts)

        def rewrite(part: Pattern) -> Pattern:
            if isinstance(part, Ref):
                if not any(map(offends, self._attributes(part))):
                    return part
                identity = (part.key, tuple(barred), tuple(typed.items()), keep)
                if identity not in self._variants:
                    self._variants[identity] = self._define(part.key, rewrite(self._defines[part.key]))
                return self._variants[identity]
            if isinstance(part, Named) and part.kind == "attribute" and offends(part):
                return parted(part)
            return mapped(part, rewrite) if isinstance(part, Group | Repeat) else self._correct(part)

        return rewrite(content)
