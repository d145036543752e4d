"""The edits that give one file TEI's names, and that change nothing else."""

import re
from collections import Counter
from collections.abc import Iterable

from lxml.etree import _Element

from teilint.conversion.renamings import AttributeNames, ElementNames, Renamings, ValueNames
from teilint.documents import Document, edits
from teilint.documents.names import attribute_name, qualified_attribute, qualified_name, tag
from teilint.documents.scan import markup
from teilint.findings import Edit, Message, Span, say
from teilint.findings.remarks import Remarks
from teilint.namespaces import TEI, XINCLUDE, XML, split
from teilint.relaxng.datatypes.xmlnames import collapse, tokens

# Namespaces by prefix, which is "" for the default.
_Scope = dict[str, str]


class Renamer:
    """`edits` may be to the document's external entities too. What cannot be undone goes to `remarks`.

    `renamed` counts elements, attributes and values. `expected` is the outline that the copy must have.
    """

    def __init__(self, document: Document, renamings: Renamings, remarks: Remarks) -> None:
        self._document, self._renamings, self._remarks = document, renamings, remarks
        self.edits: list[Edit] = []
        self.renamed: Counter[str] = Counter()
        self.expected: list[tuple[str, list[str]]] = []
        self._walk(document.root, None, {"": "", "xml": XML}, is_foreign=False)

    def _walk(self, element: _Element, parent: str | None, outer: _Scope, *, is_foreign: bool) -> None:
        name = str(element.tag)
        is_inclusion = split(name)[0] == XINCLUDE
        is_foreign = is_foreign or (not is_inclusion and self._renamings.is_foreign(name, parent))
        names = None if is_foreign else self._declaration(element, parent)
        attributes = self._attributes(element, names) if names else {}
        scope = self._respell(element, (names and names.original) or name, attributes, outer)
        if names and names.content and next(element.iterchildren("*"), None) is None:
            self._content(element, names.content)
        key = parent if is_inclusion else names and names.key
        for child in element.iterchildren("*"):
            self._walk(child, key, scope, is_foreign=is_foreign)

    def _note(self, message: Message, element: _Element, attribute: str | None = None) -> None:
        self._remarks.add(message, self._document.position(element, attribute))

    def _declaration(self, element: _Element, parent: str | None) -> ElementNames | None:
        found = self._renamings.elements(str(element.tag), parent)
        if len({each.original for each in found}) > 1:
            keys = [each.key for each in found]
            self._note(say("convert.several-elements", name=qualified_name(element), names=keys), element)
            return None
        for message in found[0].remarks if found else ():
            self._note(message, element)
        return found[0] if found else None

    def _attributes(self, element: _Element, names: ElementNames) -> dict[str, str]:
        """Edits their values. Returns the name in TEI of each that has another."""
        renamed, holder = {}, qualified_name(element)
        for name, value in element.items():
            found = names.attributes.get(name, ())
            if len(found) > 1:
                shown, all_ = qualified_attribute(name, element), [split(each.original)[1] for each in found]
                message = say("convert.several-attributes", name=shown, element=holder, names=all_)
                self._note(message, element, name)
            elif found:
                for each in found[0].filters:
                    self._note(
                        say("convert.filter", name=attribute_name(name, element), filter=each), element, name
                    )
                if found[0].values:
                    self._attribute_value(element, name, value, found[0])
                if found[0].original != name:
                    renamed[name] = found[0].original
        # Leaving one as it is may bring it into the way of another.
        while True:
            finals = Counter(renamed.get(name, name) for name in map(str, element.keys()))
            if (name := next((each for each in renamed if finals[renamed[each]] > 1), "")) == "":
                return renamed
            shown, other = qualified_attribute(name, element), qualified_attribute(renamed.pop(name), element)
            self._note(say("convert.taken", name=shown, element=holder, other=other), element, name)

    def _originals(
        self, values: Iterable[str], names: ValueNames, element: _Element, attribute: str | None
    ) -> dict[str, str]:
        holder, originals = attribute_name(attribute, element) if attribute else tag(element), {}
        for value in values:
            for each in names.filters.get(value, ()):
                self._note(say("convert.filter", name=f'{holder}="{value}"', filter=each), element, attribute)
            found = names.originals.get(value, [value])
            if len(found) > 1:
                self._note(
                    say("convert.several-values", value=value, name=holder, values=found), element, attribute
                )
            elif found[0] != value:
                originals[value] = found[0]
        return originals

    def _attribute_value(self, element: _Element, name: str, value: str, names: AttributeNames) -> None:
        values = tokens(value) if names.is_list else [collapse(value)]
        for old, new in self._originals(values, names.values, element, name).items():
            if " " in old:
                made = edits.set_value(self._document, element, name, new)
            else:
                made = edits.replace_token(self._document, element, name, old, new)
            # A list may have the value twice, and once from an entity.
            times = values.count(old)
            self._keep(made if len(made or ()) == times else None, f'"{old}"', element, name, value=times)

    def _content(self, element: _Element, names: ValueNames) -> None:
        text = str(element.xpath("string()"))
        for old, new in self._originals([collapse(text)], names, element, None).items():
            made = edits.set_text(self._document, element, text.replace(text.strip(), new))
            self._keep(made, f'"{old}"', element, None, value=1)

    def _keep(
        self, made: edits.Edits, what: str, element: _Element, attribute: str | None, /, **renamed: int
    ) -> bool:
        if made is None:
            self._note(say("convert.not-written", name=what), element, attribute)
            return False
        self.edits += made
        self.renamed.update(renamed)
        return True

    def _respell(self, element: _Element, name: str, attributes: dict[str, str], outer: _Scope) -> _Scope:
        """Returns the namespaces that are in scope in the copy."""
        document = self._document
        written = markup.attributes(document.text.string, document.offsets.start(element))
        own = {m[1][6:] for m in written if m[1].partition(":")[0] == "xmlns"}
        before = outer | {prefix: element.nsmap.get(prefix or None, "") for prefix in own} if own else outer
        spelling = _Spelling(before, own)
        new_tag = spelling.element(
            element.prefix or "", name, is_moved=split(name)[0] != split(str(element.tag))[0]
        )
        olds = {each: match[1] for each, match in document.written_attributes(element).items()}
        news = {each: spelling.attribute(old, attributes.get(each, each)) for each, old in olds.items()}
        made = [edits.declare_namespaces(document, element, spelling.declared)] if spelling.declared else []
        if new_tag != qualified_name(element):
            made.append(edits.retag(document, element, new_tag))
        is_done = self._keep(edits.together(made), tag(element), element, None, element=name != element.tag)
        finals = []
        for each, old in olds.items():
            changes = (
                () if news[each] == old else edits.respell_attribute(document, element, each, news[each])
            )
            is_kept = self._keep(changes if is_done or not changes else None, f"@{old}", element, each)
            self.renamed["attribute"] += is_kept and each in attributes
            finals.append(attributes.get(each, each) if is_kept else each)
        self.expected.append((name if is_done else "", sorted(finals)))
        if element is document.root and is_done:
            self._doctype(qualified_name(element), new_tag)
        return spelling.scope if is_done else before

    def _doctype(self, old: str, new: str) -> None:
        dtd = self._document.unexpanded.dtd
        if (
            dtd
            and old != new
            and (match := re.compile(markup.DOCTYPE_NAME).match(dtd.file.string, dtd.start))
            and match[1] == old
        ):
            self.edits.append(Edit(dtd.file.position(*match.span(1)), new))

    def first_difference(self, copy: Document) -> Span | None:
        """Where the copy has not the names that it should. An element that was left as it is may have any."""
        for element, (name, attributes) in zip(copy.root.iter("*"), self.expected, strict=True):
            if name and (element.tag != name or sorted(map(str, element.keys())) != attributes):
                return copy.position(element)
        return None


class _Spelling:
    """How the names of one tag are written, with the fewest changes. `declared` is what that takes."""

    def __init__(self, scope: _Scope, own: set[str]) -> None:
        """`own` are the prefixes that the tag declares."""
        self.scope, self._own = scope, own
        self.declared: _Scope = {}

    def element(self, prefix: str, name: str, *, is_moved: bool) -> str:
        namespace, local = split(name)
        if self.scope.get(prefix) != namespace:
            bound = [each for each, uri in self.scope.items() if uri == namespace]
            is_rebound = prefix in self._own and is_moved
            if bound and not (is_rebound and not prefix):
                prefix = bound[0]
            else:
                # A prefix that is declared further out stays with its namespace.
                prefix = prefix if is_rebound or not prefix else self._fresh(namespace, prefix)
                self._declare(prefix, namespace)
        return f"{prefix}:{local}" if prefix else local

    def attribute(self, written: str, name: str) -> str:
        (namespace, local), prefix = split(name), written.rpartition(":")[0]
        if not namespace:
            return local
        if not prefix or self.scope.get(prefix) != namespace:
            bound = (each for each, uri in self.scope.items() if each and uri == namespace)
            if (prefix := next(bound, "")) == "":
                self._declare(prefix := self._fresh(namespace, written.rpartition(":")[0] or "ns"), namespace)
        return f"{prefix}:{local}"

    def _fresh(self, namespace: str, old: str) -> str:
        prefix = "tei" if namespace == TEI else old
        while prefix in self.scope:
            prefix += "_"
        return prefix

    def _declare(self, prefix: str, namespace: str) -> None:
        self.declared[prefix] = namespace
        self.scope = self.scope | {prefix: namespace}
