"""Writes a grammar as one self-contained RELAX NG file."""

from collections.abc import Iterable

from teilint.namespaces import ANNOTATIONS, RELAXNG, XML, XSD_DATATYPES
from teilint.odd.compile.grammar import WritableGrammar
from teilint.odd.documentation import Docs
from teilint.odd.patterns import (
    INHERITED,
    REPEATS,
    Data,
    Group,
    Leaf,
    Name,
    NameClass,
    Named,
    Pattern,
    Ref,
    Repeat,
    Value,
)
from teilint.odd.write.markup import Lines, attributes

# Validators recurse over the alternatives of a choice, so a long one is written as a shallow tree.
_WIDEST_CHOICE = 200


def write_rng(
    grammar: WritableGrammar, languages: tuple[str, ...] | None, rules: Iterable[str] = ()
) -> bytes:
    """The grammar as a RELAX NG file.

    `languages` are those wanted for descriptions; None leaves them out. `rules` is Schematron markup.
    """
    out = Lines()
    writer = RngWriter(out, grammar.namespace, languages)
    head = attributes(xmlns=RELAXNG, xmlns_a=ANNOTATIONS, ns=grammar.namespace, datatypeLibrary=XSD_DATATYPES)
    with out.element("grammar", head):
        with out.element("start"):
            writer.pattern(grammar.start)
        for name, body in grammar.defines.items():
            with out.element("define", f' name="{name}"'):
                writer.sequence(body)
        for markup in rules:
            out.raw(markup)
    return out.encoded()


class RngWriter:
    """Writes patterns. `namespace` is that of the enclosing grammar; `prefix` goes before each tag."""

    def __init__(
        self, out: Lines, namespace: str, languages: tuple[str, ...] | None, prefix: str = ""
    ) -> None:
        self.out = out
        self._namespace = namespace
        self._languages = languages
        self._prefix = prefix

    def sequence(self, pattern: Pattern) -> None:
        """Where RELAX NG implies a group, none is written."""
        for item in pattern.items if isinstance(pattern, Group) and pattern.kind == "group" else (pattern,):
            self.pattern(item)

    def pattern(self, pattern: Pattern) -> None:
        out, prefix = self.out, self._prefix
        if isinstance(pattern, Ref):
            out.raw(f'<{prefix}ref name="{pattern.key}"/>')
        elif isinstance(pattern, Group):
            items = pattern.items
            while pattern.kind == "choice" and len(items) > _WIDEST_CHOICE:
                starts = range(0, len(items), _WIDEST_CHOICE)
                items = tuple(Group("choice", items[at : at + _WIDEST_CHOICE]) for at in starts)
            with out.element(prefix + pattern.kind):
                for item in items:
                    self.pattern(item)
        elif isinstance(pattern, Repeat):
            with out.element(prefix + REPEATS[pattern.least, pattern.most]):
                self.sequence(pattern.item)
        elif isinstance(pattern, Leaf):
            out.leaf(prefix + pattern.kind)
        elif isinstance(pattern, Named):
            self._named(pattern)
        elif isinstance(pattern, Data):
            self._data(pattern)
        elif isinstance(pattern, Value):
            library = pattern.library if pattern.type and pattern.library != XSD_DATATYPES else None
            head = attributes(type=pattern.type, datatypeLibrary=library, ns=self._ns(pattern.namespace))
            out.leaf(prefix + "value", head, pattern.text)
            self._document(pattern.docs)
        else:
            raise TypeError(f"RELAX NG has no {type(pattern).__name__}")

    def _ns(self, namespace: str | None) -> str | None:
        return None if namespace in (INHERITED, self._namespace) else namespace

    def _document(self, docs: Docs) -> None:
        if self._languages is not None:
            gloss, description = docs.gloss(self._languages), docs.description(self._languages)
            if text := (f"({gloss}) {description}".strip() if gloss else description):
                self.out.leaf("a:documentation", text=text)

    def _named(self, pattern: Named) -> None:
        name = pattern.names[0] if len(pattern.names) == 1 else None
        short = None
        # An ns attribute here would be inherited by what is inside, so other names get a <name> child.
        if isinstance(name, Name):
            plain = self._ns(name.namespace) is None if pattern.kind == "element" else not name.namespace
            short = name.local if plain else f"xml:{name.local}" if name.namespace == XML else None
        default = pattern.default if self._languages is not None else None
        with self.out.element(self._prefix + pattern.kind, attributes(name=short, a_defaultValue=default)):
            self._document(pattern.docs)
            if short is None:
                self._names(pattern.names)
            if pattern.kind == "element":
                self.sequence(pattern.content)
            else:
                self.pattern(pattern.content)

    def _names(self, names: NameClass) -> None:
        if len(names) == 1:
            self._alternatives(names)
        else:
            with self.out.element(self._prefix + "choice"):
                # Validators read a choice of one name as that name, which an identifier's element must have.
                self._alternatives(tuple(dict.fromkeys(names)))

    def _alternatives(self, names: NameClass) -> None:
        out, prefix = self.out, self._prefix
        for part in names:
            head = attributes(ns=None if part.namespace == INHERITED else part.namespace)
            if isinstance(part, Name):
                out.leaf(prefix + "name", head, part.local)
                continue
            tag = prefix + ("anyName" if part.namespace is None else "nsName")
            if not part.excluded:
                out.leaf(tag, head)
                continue
            with out.element(tag, head), out.element(prefix + "except"):
                self._alternatives(part.excluded)

    def _data(self, data: Data) -> None:
        out, prefix = self.out, self._prefix
        # The two built-in types mean the same in XML Schema's library, and need no attribute to be inherited.
        library = data.library if data.library not in ("", XSD_DATATYPES) else None
        head = attributes(type=data.type, datatypeLibrary=library)
        if not data.facets and data.excluded is None:
            out.leaf(prefix + "data", head)
            return
        with out.element(prefix + "data", head):
            for name, value in data.facets:
                out.leaf(prefix + "param", attributes(name=name), value)
            if data.excluded:
                with out.element(prefix + "except"):
                    self.pattern(data.excluded)
