"""Writes the merged schema as a compiled ODD, which can be the source of another."""

from collections.abc import Iterable
from contextlib import nullcontext
from copy import deepcopy

from lxml import etree

from teilint.escaping import escaped_attribute, escaped_text
from teilint.namespaces import RELAXNG, TEI, XML_LANG
from teilint.odd.compile.rules import expanded
from teilint.odd.diagnose.omissions import Unapplied
from teilint.odd.documentation import Docs, language_of
from teilint.odd.model import AttDef, AttList, AttRef, Constraint, CustomisedSchema, Define, Spec
from teilint.odd.patterns import (
    EMPTY,
    EVERY_ELEMENT,
    INHERITED,
    NOT_ALLOWED,
    REPEATS,
    TEXT,
    AltIdents,
    AnyElement,
    Data,
    Facets,
    Group,
    Name,
    NameClass,
    Named,
    Pattern,
    Ref,
    Repeat,
    ValList,
    Value,
    walk,
)
from teilint.odd.places import Element, Place
from teilint.odd.read.parts import OMITTED
from teilint.odd.read.vocabulary import FORMS, OLD_VALUES
from teilint.odd.syntax import T, namespace_of
from teilint.odd.write.markup import Lines, attributes
from teilint.odd.write.rng import RngWriter
from teilint.resources.plain_xml import new_element

_TAGS = {"element": "elementSpec", "macro": "macroSpec", "data": "dataSpec"}
_GROUPS = {"group": "sequence", "choice": "alternate", "interleave": "sequence"}
_BEFORE = ("equiv", "gloss", "desc")
_AFTER = ("model", "modelGrp", "modelSequence", "exemplum", "remarks", "listRef")


def write_odd(schema: CustomisedSchema, release: str | None, unapplied: Iterable[Unapplied]) -> bytes:
    out, settings = Lines(), schema.settings
    writer = _OddWriter(out, unapplied)
    with out.element("TEI", attributes(xmlns=TEI, xmlns_rng=RELAXNG)):
        out.raw(f"<?TEIVERSION Version {release or 'none'}?>")
        out.raw(
            f"<teiHeader><fileDesc><titleStmt><title>{escaped_text(settings.ident)}</title></titleStmt>"
            "<publicationStmt><p>Compiled by teilint. The terms of its sources apply.</p></publicationStmt>"
            "<sourceDesc><p>An ODD, merged with its sources.</p></sourceDesc></fileDesc></teiHeader>"
        )
        head = attributes(
            ident=settings.ident,
            start=_words(settings.start),
            ns=settings.namespace,
            prefix=settings.prefix or None,
            docLang=_words(settings.doc_languages or None),
            targetLang=settings.target_language,
        )
        head += _exceptions("defaultExceptions", settings.exceptions)
        with out.element("text"), out.element("body"), out.element("schemaSpec", head):
            writer.omitted(None)
            for declaration in schema.declarations:
                writer.constraint(declaration, "constraintDecl")
            for name, docs in schema.modules.items():
                with out.element("moduleSpec", attributes(ident=name)):
                    writer.prose(docs, ("gloss", "desc"))
            writer.imported(schema.defines)
            for spec in schema.specs.values():
                writer.spec(spec)
            for constraint in schema.constraints:
                writer.constraint(constraint)
    return out.encoded()


def _words(words: Iterable[str] | None) -> str | None:
    return None if words is None else " ".join(words)


def _mode(mode: str) -> str | None:
    return None if mode == "add" else mode


def _listed(element: str, attribute: str, value: str | None) -> str | None:
    """A wrong value is read as the last that the vocabulary lists, its default, and is written as that."""
    values = FORMS[T + element].values[attribute]
    return value if value is None or value in (*values, *OLD_VALUES.get(attribute, ())) else values[-1]


def _counts(least: int, most: int | None, low: str = "minOccurs", high: str = "maxOccurs") -> str:
    return (
        "" if least == most == 1 else attributes(**{low: least, high: "unbounded" if most is None else most})
    )


def _exceptions(attribute: str, names: NameClass | None) -> str:
    if names is None:
        return ""
    prefixes = {f"xmlns_n{number}": n.namespace for number, n in enumerate(names) if isinstance(n, Name)}
    words = (
        f"n{number}:{n.local}" if isinstance(n, Name) else n.namespace or "" for number, n in enumerate(names)
    )
    return attributes(**prefixes, **{attribute: _words(words)})


def _needs_relaxng(pattern: Pattern) -> bool:
    return any(
        isinstance(part, Named | Value)
        or part is NOT_ALLOWED
        or (isinstance(part, Ref) and part.kind in ("pattern", "literal"))
        or (isinstance(part, Group) and part.kind not in _GROUPS)
        or (isinstance(part, Data) and part.excluded is not None)
        for part in walk(pattern)
    )


class _OddWriter(RngWriter):
    """A content model is written in pure ODD unless it was, at least in part, RELAX NG."""

    def __init__(self, out: Lines, unapplied: Iterable[Unapplied]) -> None:
        super().__init__(out, INHERITED, None, "rng:")
        self._pure = True
        self._unapplied = list(unapplied)

    def omitted(self, key: str | None) -> None:
        """What could not be applied is not written, and must not be forgotten for that."""
        for reason in dict.fromkeys(str(each.reason) for each in self._unapplied if each.spec == key):
            self.out.raw(f"<?{OMITTED} {reason.replace('?>', '? >')}?>")

    def prose(self, docs: Docs, kinds: Iterable[str]) -> None:
        for kind in kinds:
            for node in docs.all(kind):
                self._payload(node)

    def _payload(self, node: Element, constraint: Constraint | None = None) -> None:
        """With the namespaces and the language that it had from its ancestors."""
        copy = new_element(node.tag, dict(node.attrib), nsmap=node.nsmap)
        if language := language_of(node):
            copy.set(XML_LANG, node.get(XML_LANG, language))
        self._fill(copy, node, constraint)
        markup = etree.tostring(copy, encoding="unicode")
        head, bracket, rest = markup.partition(">")
        if None not in node.nsmap:
            head = head.replace(" ", ' xmlns="" ', 1)
        head = head.replace(f' xmlns="{TEI}"', "").replace(f' xmlns:rng="{RELAXNG}"', "")
        self.out.raw(head + bracket + rest)

    def _fill(self, copy: Element, node: Element, constraint: Constraint | None) -> None:
        copy.text = node.text
        for child in node:
            if constraint is None or not constraint.included or not isinstance(child.tag, str):
                copy.append(deepcopy(child))
                continue
            for place in expanded(constraint, [Place("", child)]):
                copy.append(inner := new_element(place.node.tag, dict(place.node.attrib), place.node.nsmap))
                self._fill(inner, place.node, constraint)
                inner.tail = child.tail

    def _names_of(self, alt_idents: AltIdents, docs: Docs) -> None:
        for language, name in alt_idents:
            self.out.leaf("altIdent", attributes(xml_lang=language or None), name)
        self.prose(docs, _BEFORE)

    def imported(self, defines: tuple[Define, ...]) -> None:
        """The imported grammars are written out, so that the file stands alone."""
        if defines:
            self._pure = False
            with self.out.element("moduleRef"), self.out.element("content"):
                for define in defines:
                    head = attributes(
                        name=define.name or None,
                        combine=define.combine
                        and ("interleave" if define.combine == "interleave" else "choice"),
                    )
                    with self.out.element("rng:define" if define.name else "rng:start", head):
                        self.pattern(define.pattern)

    def constraint(self, constraint: Constraint, tag: str = "constraintSpec") -> None:
        head = attributes(
            ident=constraint.ident or None,
            scheme=constraint.scheme,
            mode=_mode(constraint.mode),
            module=constraint.module,
            queryBinding=constraint.place.node.get("queryBinding"),
        )
        body = expanded(constraint, constraint.body_places)
        with self.out.element(tag, head):
            self.prose(constraint.docs, _BEFORE)
            with self.out.element("constraint") if tag == "constraintSpec" and body else nullcontext():
                for place in body:
                    self._payload(place.node, constraint)

    def spec(self, spec: Spec) -> None:
        head = attributes(
            ident=spec.ident,
            type=None if spec.kind in _TAGS else spec.kind,
            module=spec.module,
            ns=spec.namespace,
            prefix=spec.prefix,
            validUntil=spec.valid_until,
        )
        with self.out.element(_TAGS.get(spec.kind, "classSpec"), head):
            self.omitted(spec.key)
            self._names_of(spec.alt_idents, spec.docs)
            if spec.memberships:
                with self.out.element("classes"):
                    for each in spec.memberships:
                        counts = _counts(each.least, each.most, "min", "max")
                        self.out.leaf("memberOf", attributes(key=each.key) + counts)
            if spec.content:
                self._content("content", "", spec.content, datatype=spec.kind == "data")
            for constraint in spec.constraints:
                self.constraint(constraint)
            if spec.attributes.items:
                self._attribute_list(spec.attributes)
            self.prose(spec.docs, _AFTER)

    def _attribute_list(self, attribute_list: AttList) -> None:
        with self.out.element("attList", ' org="choice"' if attribute_list.choice else ""):
            for item in attribute_list.items:
                if isinstance(item, AttList):
                    self._attribute_list(item)
                elif isinstance(item, AttRef):
                    # Older tools know only name, and later releases only key.
                    names = {"class": item.owner, "key" if item.place.node.get("key") else "name": item.name}
                    self.out.leaf("attRef", attributes(**names, mode=_mode(item.mode)))
                else:
                    self._attribute(item)

    def _attribute(self, item: AttDef) -> None:
        namespace = None if item.ident.startswith("xml:") else item.namespace
        head = attributes(
            ident=item.ident,
            ns=namespace,
            mode=_mode(item.mode),
            usage=_listed("attDef", "usage", item.usage),
        )
        for _, name in item.alt_idents:
            if (prefix := name.rpartition(":")[0]) not in ("", "xml") and f"xmlns:{prefix}=" not in head:
                head += f' xmlns:{prefix}="{escaped_attribute(namespace_of(item.places[-1], prefix))}"'
        with self.out.element("attDef", head + attributes(validUntil=item.valid_until)):
            self._names_of(item.alt_idents, item.docs)
            if datatype := item.datatype:
                self._content(
                    "datatype", _counts(datatype.least, datatype.most), datatype.pattern, datatype=True
                )
            for constraint in item.constraints:
                self.constraint(constraint)
            if item.default is not None:
                self.out.leaf("defaultVal", text=item.default)
            if item.values:
                self._values(item.values)
            self.prose(item.docs, ("valDesc", "exemplum", "remarks"))

    def _values(self, values: ValList) -> None:
        with self.out.element(
            "valList", attributes(type=_listed("valList", "type", values.type), mode=_mode(values.mode))
        ):
            for item in values.items:
                head = attributes(ident=item.ident, mode=_mode(item.mode), validUntil=item.valid_until)
                with self.out.element("valItem", head):
                    self._names_of(item.alt_idents, item.docs)
                    self.prose(item.docs, ("remarks", "paramList"))

    def _content(self, tag: str, head: str, pattern: Pattern | None, *, datatype: bool) -> None:
        parts = list(walk(pattern))
        if any(isinstance(part, Ref) and part.kind == "literal" for part in parts):
            head += ' autoPrefix="false"'
        with self.out.element(tag, head):
            if pattern:
                # In a datatype a <sequence> would mean a list.
                listed = datatype and any(isinstance(part, Group) and part.kind == "group" for part in parts)
                self._pure = not listed and not _needs_relaxng(pattern)
                self.pattern(pattern)

    def pattern(self, pattern: Pattern, counts: str = "") -> None:
        out = self.out
        if isinstance(pattern, Repeat) and not counts:
            if self._pure or (pattern.least, pattern.most) not in REPEATS:
                self.pattern(pattern.item, _counts(pattern.least, pattern.most))
            else:
                super().pattern(pattern)
        elif isinstance(pattern, Ref) and pattern.key == EVERY_ELEMENT:
            out.raw("<?NameList?>")
        elif isinstance(pattern, Ref) and pattern.kind in ("element", "class", "macro"):
            lists = {"include": _words(pattern.include), "except": _words(pattern.exclude or None)}
            out.leaf(
                f"{pattern.kind}Ref", attributes(key=pattern.key, expand=pattern.expand, **lists) + counts
            )
        elif isinstance(pattern, AnyElement):
            head = attributes(require=_words(pattern.required or None)) + _exceptions(
                "except", pattern.excluded
            )
            out.leaf("anyElement", head + counts)
        elif isinstance(pattern, Group) and self._pure:
            order = ' preserveOrder="false"' if pattern.kind == "interleave" else ""
            with out.element(_GROUPS[pattern.kind], order + counts):
                for item in pattern.items:
                    self.pattern(item)
        elif counts:
            with out.element("alternate", counts):
                self.pattern(pattern)
        elif isinstance(pattern, ValList):
            self._values(pattern)
        elif isinstance(pattern, Ref) and pattern.kind == "data":
            self._data_ref(attributes(key=pattern.key), pattern.facets)
        elif isinstance(pattern, Data) and self._pure:
            self._data_ref(attributes(name=pattern.type), pattern.facets)
        elif self._pure and pattern in (TEXT, EMPTY):
            out.leaf("textNode" if pattern is TEXT else "empty")
        elif isinstance(pattern, Ref):
            out.leaf("rng:ref", attributes(name=pattern.key))
        else:
            super().pattern(pattern)

    def _data_ref(self, head: str, facets: Facets) -> None:
        if not facets or (len(facets) == 1 and facets[0][0] == "pattern"):
            self.out.leaf("dataRef", head + attributes(restriction=facets[0][1] if facets else None))
            return
        with self.out.element("dataRef", head):
            for name, value in facets:
                self.out.leaf("dataFacet", attributes(name=name, value=value))
