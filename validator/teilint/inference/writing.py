"""Lays a plan out as an ODD that a person can read and carry on."""

import textwrap
from collections import defaultdict
from collections.abc import Iterable

from teilint.documents.scan.markup import as_attribute
from teilint.escaping import escaped_text
from teilint.inference.extensions import NewElement
from teilint.inference.plan import AttributeChanges, OddPlan
from teilint.inference.stock import GLOBAL
from teilint.inference.values import ValueCounts
from teilint.namespaces import TEI, TEI_EXAMPLES, XML_ID, split
from teilint.odd.model import AttDef
from teilint.odd.patterns import TEXT, Group, Pattern, Ref, Repeat, grouped
from teilint.odd.write.markup import Lines, attributes
from teilint.phrasing import counted, listing

_WIDTH = 80
_REFERENCES = {"model": "classRef", "atts": "classRef", "macro": "macroRef", "data": "dataRef"}


def write_inferred_odd(plan: OddPlan, ident: str, source: str) -> bytes:
    """The plan as an ODD. `source` is the value that pins the TEI release."""
    return _InferredOddWriter(plan).written(ident, source)


class _InferredOddWriter:
    def __init__(self, plan: OddPlan) -> None:
        self._plan, self._extensions, self._tei = plan, plan.extensions, plan.tei
        self._out = Lines()

    def written(self, ident: str, source: str) -> bytes:
        out, documents = self._out, counted(self._plan.usage.documents, "document")
        with out.element("TEI", attributes(xmlns=TEI, xml_lang="en")):
            with out.element("teiHeader"), out.element("fileDesc"):
                with out.element("titleStmt"):
                    out.leaf("title", text=f"{ident}: a TEI customisation")
                with out.element("publicationStmt"):
                    out.leaf(
                        "p", text="An unpublished draft. Say here who maintains it, and under what licence."
                    )
                with out.element("sourceDesc"):
                    out.leaf("p", text=f"Inferred by teilint from {documents}.")
            with out.element("text"), out.element("body"):
                self._prose(
                    "p",
                    f"This customisation allows the markup found in {documents}. It records what was "
                    "encoded, not what was intended: read it through, describe the values and additions "
                    "in your own words, and take out what was a mistake.",
                )
                self._schema_spec(ident, source)
        return out.encoded()

    def _prose(self, tag: str, markup: str) -> None:
        self._wrapped(f"<{tag}>", markup, f"</{tag}>", "  ")

    def _comment(self, text: str) -> None:
        self._wrapped("<!-- ", text, " -->", "     ")

    def _section(self, text: str) -> None:
        self._out.blank()
        self._comment(text)

    def _wrapped(self, opening: str, text: str, closing: str, indent: str) -> None:
        lines = textwrap.wrap(text, _WIDTH, break_long_words=False, break_on_hyphens=False)
        for number, line in enumerate(lines, 1):
            ending = closing if number == len(lines) else ""
            self._out.raw((indent if number > 1 else opening) + line + ending)

    def _schema_spec(self, ident: str, source: str) -> None:
        plan = self._plan
        head = attributes(ident=ident, start=" ".join(plan.start), source=source)
        with self._out.element("schemaSpec", head + self._exceptions()):
            self._selection()
            if self._extensions.classes or self._extensions.elements:
                self._section("Additions, in namespaces of their own. Say in each desc what it means.")
            for key, (names, users) in self._extensions.classes.items():
                self._new_class(key, names, users)
            for element in self._extensions.elements:
                self._new_element(element)
            self._changed_elements()
            if plan.class_removals:
                self._section("Attributes that no member of a class uses. Delete a line to allow one again.")
            for key, removed in plan.class_removals.items():
                head = attributes(ident=key, type="atts", module=self._module(key), mode="change")
                with self._out.element("classSpec", head), self._out.element("attList"):
                    self._changed_attributes(AttributeChanges([], removed))

    def _module(self, key: str) -> str | None:
        module = self._tei.specs[key].module
        return module if module in self._plan.modules else None

    def _exceptions(self) -> str:
        """Jing refuses a grammar whose wildcard admits an element that is declared with xml:id."""
        plan = self._plan
        names = [each.name for each in self._extensions.elements if each.name not in plan.usage.in_wildcards]
        if not any(plan.inherits(name, XML_ID) for name in names):
            return ""
        if not any(map(self._tei.has_wildcard, plan.required.selected)):
            return ""
        prefixes = {self._extensions.prefixes[split(name)[0]]: split(name)[0] for name in names}
        declared = (as_attribute(f"xmlns:{p}", uri) for p, uri in {"teix": TEI_EXAMPLES, **prefixes}.items())
        exceptions = " ".join([TEI, "teix:egXML", *map(self._extensions.shown, names)])
        return "".join(declared) + attributes(defaultExceptions=exceptions)

    def _selection(self) -> None:
        plan = self._plan
        advice = (
            "The elements in use. To allow another, add its name to its module's list, or add the module."
        )
        if plan.class_removals:
            advice += (
                " It will lack the attributes that are deleted from its classes at the end, until you delete "
                "those lines. The option keep-attributes of teilint infer writes none of them."
            )
        self._section(advice)
        for module, keys in plan.modules.items():
            opening = f"<moduleRef{attributes(key=module)}"
            if keys:
                opening += ' include="'
                self._wrapped(opening, " ".join(keys), '"/>', " " * len(opening))
            else:
                self._out.raw(f"{opening}/>")
        if needed := [f"{child} (for {parent})" for child, parent in sorted(plan.required.needed_by.items())]:
            self._comment(f"Not in use, but required: {', '.join(needed)}.")
        if plan.loose_specs:
            self._section("From modules that give no element here.")
        for spec in plan.loose_specs:
            self._out.leaf(_REFERENCES[spec.kind], attributes(key=spec.key))

    def _shown(self, names: Iterable[str], tag: str = "gi") -> str:
        return listing([f"<{tag}>{self._extensions.shown(name)}</{tag}>" for name in names], "and", 6)

    def _new_class(self, key: str, names: list[str], users: tuple[str, ...]) -> None:
        with self._out.element("classSpec", attributes(ident=key, type="atts", mode="add")):
            self._prose("desc", f"provides {self._shown(names, 'att')} for {self._shown(users)}.")
            with self._out.element("attList"):
                for name in names:
                    ident = self._extensions.attribute_idents[name]
                    counts = self._plan.usage.foreign_attributes[name]
                    self._new_attribute(name, ident, "add", counts, f"is used on {self._shown(users)}.")

    def _new_attribute(self, name: str, ident: str, mode: str, counts: ValueCounts, description: str) -> None:
        namespace, local = split(name)
        head = attributes(ident=ident, ns=namespace or None, mode=mode, usage="opt")
        is_closed = counts.make_a_list and not counts.kinds
        datatype = f"teidata.{'enumerated' if is_closed else min(counts.kinds, default='text')}"
        with self._out.element("attDef", head):
            if ident != local:
                self._out.leaf("altIdent", text=local)
            self._prose("desc", description)
            if datatype in self._tei.specs:
                self._out.raw(f"<datatype><dataRef{attributes(key=datatype)}/></datatype>")
            if is_closed:
                self._values(counts, None)

    def _values(self, counts: ValueCounts, stock: AttDef | None) -> None:
        items = {item.ident: item for item in stock.values.items} if stock and stock.values else {}
        slips = {slip.rare: slip.common for slip in counts.slips(items)}
        default = [stock.default] if stock and stock.default else []
        mode = stock and ("replace" if stock.values else "add")
        with self._out.element("valList", attributes(type="closed", mode=mode)):
            for value in sorted({*counts.uses, *default}, key=lambda value: (value.casefold(), value)):
                uses = (
                    f"used {counted(counts.uses[value], 'time')}" if value in counts.uses else "the default"
                )
                if value in slips:
                    uses += f'; perhaps a slip for "{slips[value]}"'
                docs = items[value].docs if value in items else None
                meaning = docs and (docs.description() or docs.gloss()).rstrip(".")
                head = attributes(ident=value)
                if meaning:
                    with self._out.element("valItem", head):
                        self._prose("desc", escaped_text(f"{meaning} ({uses})"))
                else:
                    self._out.raw(f"<valItem{head}><desc>{escaped_text(uses)}</desc></valItem>")

    def _new_element(self, element: NewElement) -> None:
        out, name, usage = self._out, element.name, element.usage
        (namespace, local), ident = split(name), self._extensions.idents[name]
        holders = (each.name for each in self._extensions.elements if name in each.usage.children)
        parents = [*sorted({parent for parent, _ in usage.needs}), *holders]
        with out.element("elementSpec", attributes(ident=ident, ns=namespace, mode="add")):
            if ident != local:
                out.leaf("altIdent", text=local)
            self._prose("desc", f"is used {counted(usage.uses, 'time')}, in {self._shown(parents)}.")
            with out.element("classes"):
                for key in (GLOBAL, *self._attribute_classes(name), *element.classes):
                    out.leaf("memberOf", attributes(key=key))
            parts: list[Pattern] = [TEXT] if usage.has_text else []
            parts += self._references(sorted(usage.children))
            self._content(
                Repeat(grouped("choice", parts), 0, None) if usage.children else TEXT if parts else None
            )
            changes = self._plan.changes(name)
            if usage.values or changes.removed:
                with out.element("attList"):
                    for attribute, counts in sorted(usage.values.items()):
                        mode = "replace" if self._plan.inherits(name, attribute) else "add"
                        description = f"is used on {self._shown([name])}."
                        self._new_attribute(attribute, attribute, mode, counts, description)
                    self._changed_attributes(changes)

    def _references(self, names: Iterable[str]) -> list[Pattern]:
        return [Ref("element", self._tei.keys.get(name) or self._extensions.idents[name]) for name in names]

    def _attribute_classes(self, name: str) -> list[str]:
        return [key for key, (_, users) in self._extensions.classes.items() if name in users]

    def _changed_elements(self) -> None:
        """Writes the changed elements, first those with closed lists or additions."""
        keys, extended, narrowed = self._tei.keys, [], []
        for name in sorted(self._plan.names & keys.keys(), key=lambda name: (keys[name].casefold(), name)):
            classes, changes = self._attribute_classes(name), self._plan.changes(name)
            if (content := self._extended_content(keys[name])) or classes or changes.closed:
                extended.append((keys[name], classes, content, changes))
            elif changes.removed:
                narrowed.append((keys[name], classes, content, changes))
        for title, specs in (
            ("Elements with closed lists of values, or with additions.", extended),
            ("Elements that only lose attributes. Delete a line to allow one again.", narrowed),
        ):
            if specs:
                self._section(title)
            for spec in specs:
                self._changed_element(*spec)

    def _changed_element(
        self, key: str, classes: list[str], content: Pattern | None, changes: AttributeChanges
    ) -> None:
        out, namespace = self._out, self._tei.specs[key].namespace
        with out.element(
            "elementSpec", attributes(ident=key, ns=namespace, module=self._module(key), mode="change")
        ):
            if classes:
                with out.element("classes", ' mode="change"'):
                    for each in classes:
                        out.leaf("memberOf", attributes(key=each, mode="add"))
            if content:
                self._content(content)
            if any(changes):
                with out.element("attList"):
                    self._changed_attributes(changes)

    def _changed_attributes(self, changes: AttributeChanges) -> None:
        for definition, counts in changes.closed:
            with self._out.element("attDef", attributes(ident=definition.ident, mode="change")):
                self._values(counts, definition)
        for ident in changes.removed:
            self._out.leaf("attDef", attributes(ident=ident, mode="delete"))

    def _extended_content(self, key: str) -> Pattern | None:
        """TEI's content with the foreign elements that no class can bring there; None if there are none."""
        by_gap: dict[int, list[str]] = defaultdict(list)
        for element in self._extensions.elements:
            for parent, number in element.gaps:
                if parent == key:
                    by_gap[number].append(element.name)
        if not by_gap:
            return None
        parts = [self._plan.required.pruned(part) for part in self._plan.usage.places.parts(key)]
        for number, names in sorted(by_gap.items(), reverse=True):
            parts.insert(number, Repeat(grouped("choice", self._references(names)), 0, None))
        return grouped("group", filter(None, parts))

    def _content(self, pattern: Pattern | None) -> None:
        if pattern is None or pattern == TEXT:
            return self._out.raw(f"<content><{'textNode' if pattern else 'empty'}/></content>")
        with self._out.element("content"):
            self._pattern(pattern)

    def _pattern(self, pattern: Pattern, least: int = 1, most: int | None = 1) -> None:
        counts = attributes(
            minOccurs=None if least == 1 else least, maxOccurs=None if most == 1 else most or "unbounded"
        )
        if isinstance(pattern, Repeat) and not counts:
            self._pattern(pattern.item, pattern.least, pattern.most)
        elif (
            isinstance(pattern, Repeat)
            and max(least, pattern.least) <= 1
            and {most, pattern.most} <= {1, None}
        ):
            # The TEI Stylesheets drop the outer of two counts.
            self._pattern(pattern.item, least * pattern.least, most and pattern.most)
        elif isinstance(pattern, Ref):
            self._out.leaf(f"{pattern.kind}Ref", attributes(key=pattern.key, expand=pattern.expand) + counts)
        elif isinstance(pattern, Group | Repeat):
            group = pattern if isinstance(pattern, Group) else Group("group", (pattern,))
            order = ' preserveOrder="false"' if group.kind == "interleave" else ""
            with self._out.element("alternate" if group.kind == "choice" else "sequence", order + counts):
                for item in group.items:
                    self._pattern(item)
        else:
            self._out.leaf("textNode" if pattern == TEXT else "empty")
