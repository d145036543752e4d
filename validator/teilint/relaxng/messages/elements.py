"""What is said of an element or text that is out of place, and how to fix it."""

from collections.abc import Iterator

from lxml.etree import _Element

from teilint.documents import edits
from teilint.documents.names import qualified_name
from teilint.documents.scan.markup import declaration_name
from teilint.findings import Fix, Message, say
from teilint.namespaces import XINCLUDE, split
from teilint.phrasing import quotable
from teilint.relaxng.engine.states import State
from teilint.relaxng.messages.offers import (
    Complaint,
    Explainer,
    Offers,
    differs_only_in_case,
    intended_name,
    names_of,
    namesakes,
    namespace_of,
    shown_element,
)
from teilint.relaxng.messages.values import invisible_in
from teilint.relaxng.patterns import ATTRIBUTE, ELEMENT, TEXT, TYPED, Pattern


class ElementMessages:
    """Messages and fixes for the misplaced elements and text of one document."""

    def __init__(self, offers: Offers, explain: Explainer) -> None:
        self.offers = offers
        self.document = offers.document
        self.explain = explain
        self._holders: dict[tuple[State, frozenset[Pattern]], list[Pattern]] = {}
        self._strays: dict[object, tuple[Message, str | None, bool]] = {}

    def expected(self, state: State, parent: _Element, beside: str | None = None) -> Message:
        expected, name = self.offers.recovery.expected(state), qualified_name(parent)
        if elements := self.offers.elements(expected, parent, beside=beside):
            if any(leaf.kind in TYPED for leaf in expected):
                return say("relaxng.expected-or-value", elements=elements)
            return say(
                "relaxng.expected-or-text" if TEXT in expected else "relaxng.expected", elements=elements
            )
        if expected:
            return say("relaxng.only-text")
        if not state.complete:
            return say("relaxng.never-valid", element=name)
        if any(leaf.kind is not ATTRIBUTE for leaf in self.offers.anywhere_in(state)):
            return say("relaxng.nothing-more", element=name)
        return say("relaxng.must-be-empty", element=name)

    def wrong_root(self, root: _Element) -> Complaint:
        starts = self.offers.recovery.expected(self.offers.states.start)
        name, element, names = str(root.tag), qualified_name(root), names_of(starts)
        if twins := namesakes(name, names):
            return self._root_in_wrong_namespace(root, twins)
        if not starts:
            return Complaint(say("wrong-root.no-document"))
        message = say("wrong-root.other", element=element).then(
            self.offers.namespace_advice(root) if self.offers.has_namesake(name) else None,
            say("wrong-root.must-be", elements=self.offers.elements(starts, root)),
        )
        if guess := intended_name(name, names):
            is_known = name in self.offers.grammar.elements_by_name
            safe = not is_known and differs_only_in_case(name, guess, names)
            return Complaint(message, self._renaming(root, guess, safe=safe))
        return Complaint(message)

    def _root_in_wrong_namespace(self, root: _Element, twins: list[str]) -> Complaint:
        element, now = qualified_name(root), split(str(root.tag))[0]
        wanted, declaration = split(twins[0])[0], declaration_name(root.prefix)
        if not wanted:
            message = say("wrong-root.in-a-namespace", element=element, namespace=now).then(
                say("wrong-root.remove-prefix" if root.prefix else "wrong-root.remove-xmlns")
            )
        else:
            claim = (
                say("wrong-root.in-another-namespace", element=element, namespace=now)
                if now
                else say("wrong-root.in-no-namespace", element=element)
            )
            message = claim.then(say("wrong-root.write", declaration=declaration, namespace=wanted))

        def fixes() -> Iterator[Fix]:
            for twin in twins:
                title = say("relaxng.move", element=element, namespace=namespace_of(twin))
                made = edits.set_namespace(self.document, root, split(twin)[0])
                yield from edits.as_fixes(title, made, safe=not now and len(twins) == 1)

        return Complaint(message, fixes())

    def stray_element(self, state: State, child: _Element, parent: _Element) -> Complaint:
        before = next(child.itersiblings("*", preceding=True), None)
        previous = None if before is None else qualified_name(before)
        # Words are slow to choose, and one mistake is often made a thousand times.
        alike = (state, child.tag, child.prefix, parent.tag, parent.prefix, previous, *parent.nsmap.items())
        if alike not in self._strays:
            self._strays[alike] = self._stray(state, child, parent, previous)
        message, guess, is_certain = self._strays[alike]
        if _is_misnamed_xinclude(child):
            return Complaint(message, self._rebinding(child))
        if guess is None:
            return Complaint(message)
        safe = is_certain and self._has_room(state, child, guess)
        return Complaint(message, self._renaming(child, guess, safe=safe))

    def _stray(
        self, state: State, child: _Element, parent: _Element, previous: str | None
    ) -> tuple[Message, str | None, bool]:
        """The message, the name that was probably meant, and whether no other can have been."""
        offers, name = self.offers, str(child.tag)
        element, holder = qualified_name(child), qualified_name(parent)
        possible = offers.names_in(state, ELEMENT)
        names, is_attribute = possible.plain, name in offers.names_in(state, ATTRIBUTE).plain
        twins = namesakes(name, names)
        position = (
            say("element-not-allowed.first", parent=holder)
            if previous is None
            else say("element-not-allowed.after", previous=previous, parent=holder)
        )
        if possible.admit(name):
            message = say("element-not-allowed.misplaced", element=element, parent=holder).then(
                position
                if name in names or is_attribute
                else say("element-not-allowed.elsewhere", parent=holder),
                offers.namespace_advice(child) if twins else None,
                self.expected(state, parent, name),
            )
            return message, None, False
        is_declared = name in offers.grammar.elements_by_name
        if is_attribute:
            message = say("element-not-allowed.is-attribute", element=element, parent=holder).then(position)
        elif twins or _is_misnamed_xinclude(child) or (not is_declared and offers.has_namesake(name)):
            message = say(
                "element-not-allowed.namesake", element=element, namespace=namespace_of(name), parent=holder
            )
        else:
            message = say("element-not-allowed.here", element=element, parent=holder)

        if _is_misnamed_xinclude(child):
            advice = say("element-not-allowed.xinclude-namespace", namespace=XINCLUDE)
            return message.then(advice), None, False
        if name == f"{{{XINCLUDE}}}include":
            return message.then(say("element-not-allowed.not-expanded")), None, False
        absence = None if is_declared else self.explain(name)
        if absence and not twins:
            successor = absence.successor if absence.successor in names else None
            return message.then(absence.reason), successor, False
        if (twins or not is_declared) and (guess := intended_name(name, names)):
            is_moved = split(guess)[0] != split(name)[0]
            message = message.then(
                offers.namespace_advice(child) if is_moved and not twins else None,
                say("common.did-you-mean", name=shown_element(guess, parent, has_namesake=is_moved)),
            )
            return message, guess, differs_only_in_case(name, guess, names)
        return message.then(*self._other_places(state, name, parent)), None, False

    def _other_places(self, state: State, name: str, parent: _Element) -> Iterator[Message]:
        declarations = self.offers.grammar.elements_by_name.get(name)
        if declarations and (wrappers := self._wrappers(state, declarations)):
            inside = self.offers.elements(wrappers, parent, most=4, beside=name)
            yield say("element-not-allowed.inside", elements=inside)
            return
        if not declarations:
            yield say("element-not-allowed.undeclared")
        yield self.expected(state, parent, name)

    def _wrappers(self, state: State, wanted: list[Pattern]) -> list[Pattern]:
        if (key := (state, frozenset(wanted))) not in self._holders:
            options = [leaf for leaf in self.offers.recovery.expected(state) if leaf.kind is ELEMENT]
            self._holders[key] = [each for each in options if not self.offers.within(each).isdisjoint(wanted)]
        return self._holders[key]

    def _has_room(self, state: State, child: _Element, name: str) -> bool:
        """Whether `name` is accepted here, and does not take the place of a later sibling."""
        states = self.offers.states
        if not (matched := states.elements_named(state, name)):
            return False
        may_repeat = states.elements_named(states.after(state, matched), name)
        return bool(may_repeat) or next(child.itersiblings(name), None) is None

    def _renaming(self, element: _Element, name: str, *, safe: bool) -> Iterator[Fix]:
        if split(name)[1] == split(str(element.tag))[1]:
            title = say("relaxng.move", element=qualified_name(element), namespace=namespace_of(name))
        else:
            title = say("relaxng.rename", name=shown_element(name, element))
        yield from edits.as_fixes(title, edits.move_element(self.document, element, name), safe=safe)

    def _rebinding(self, include: _Element) -> Iterator[Fix]:
        title = say("element-not-allowed.use-xinclude", namespace=XINCLUDE)
        yield from edits.as_fixes(title, edits.rebind_prefix(self.document, include, XINCLUDE))

    def stray_text(self, state: State, text: str, parent: _Element) -> Complaint:
        start, holder = quotable(text, 30), qualified_name(parent)
        if not start:
            message = say("text-not-allowed.blank", parent=holder)
        elif any(leaf is TEXT or leaf.kind in TYPED for leaf in self.offers.anywhere_in(state)):
            message = say("text-not-allowed.misplaced", text=start, parent=holder)
        else:
            message = say("text-not-allowed.here", text=start, parent=holder)
        if not any(character.isprintable() for character in start.replace(" ", "")):
            return Complaint(message.then(invisible_in(text), say("text-not-allowed.delete")))
        if wrappers := self._wrappers(state, [TEXT]):
            inside = self.offers.elements(wrappers, parent, most=4)
            return Complaint(message.then(say("text-not-allowed.inside", elements=inside)))
        return Complaint(message.then(self.expected(state, parent)))


def _is_misnamed_xinclude(element: _Element) -> bool:
    """Such as one in the namespace of the drafts of 2003, which no processor of today expands."""
    namespace, local = split(str(element.tag))
    looks_like_one = element.prefix == "xi" or "xinclude" in namespace.casefold()
    return local == "include" and namespace != XINCLUDE and looks_like_one
