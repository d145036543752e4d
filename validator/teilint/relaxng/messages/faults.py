"""Each way in which a document can break its grammar: report it once, and find where to go on."""

import re
from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import partial

from lxml.etree import _Element

from teilint.documents import Document, edits
from teilint.documents.names import qualified_attribute, qualified_name
from teilint.findings import Diagnostic, Fix, Message, Severity, Span, say
from teilint.findings.tallies import IsWanted, Tallier
from teilint.namespaces import split
from teilint.phrasing import closest, quotable
from teilint.relaxng.datatypes.builtin import ValueContext
from teilint.relaxng.datatypes.xmlnames import WHITESPACE
from teilint.relaxng.engine.recovery import Recovery
from teilint.relaxng.engine.states import State, id_type_of
from teilint.relaxng.messages.attributes import AttributeMessages
from teilint.relaxng.messages.elements import ElementMessages
from teilint.relaxng.messages.gaps import GapMessages, Steps
from teilint.relaxng.messages.offers import Complaint, Explainer, Offers, names_of
from teilint.relaxng.messages.values import Correction, ValueAdvice
from teilint.relaxng.patterns import ELEMENT, EMPTY, TYPED, Pattern

# A grammar's list of values no longer shows that the attribute points or names. These are TEI's that do.
_POINTING = """active ana calendar change cRef code copyOf corresp decls ed edRef facs from hand href id ident
    key lemma lemmaRef mutual n new next nymRef passive period prev ref rendition resp sameAs scheme scribe
    scribeRef scriptRef source spanTo synch target to toWhom uri url where who wit"""
_IDENTIFYING = frozenset(_POINTING.split())
# In a short code, such as a siglum or "mm", letter case may carry meaning. In these attributes it does not.
_CODED = ("part", "level", "lang")
_KEYWORD = re.compile(r"(?:[^\W\d]|-){3,}")
_MOST_GUESSED_AMONG = 2000


# Given a message, and the element and attribute at fault: the line of an ODD that causes it, if one does.
Blamer = Callable[[Message, _Element, str | None], Message | None]


class Faults:
    """One document's findings. Past `most`, and for rules that are not wanted, it only counts."""

    def __init__(
        self,
        recovery: Recovery,
        document: Document,
        most: int,
        explain: Explainer,
        is_wanted: IsWanted,
        blame: Blamer | None,
    ) -> None:
        self.recovery = recovery
        self.states = recovery.states
        self.document = document
        self.most = most
        self.is_wanted = is_wanted
        self.blame = blame
        self.offers = Offers(recovery, document)
        self.elements = ElementMessages(self.offers, explain)
        self.gaps = GapMessages(self.offers)
        self.attributes = AttributeMessages(self.offers)
        self.findings: list[Diagnostic] = []
        self.culprits: list[tuple[_Element, str | None]] = []
        self.unlisted = Tallier()
        self._advice: dict[object, ValueAdvice] = {}
        self._guesses: dict[str, str | None] = {}
        self._misplaced: dict[_Element, set[str]] = {}

    def _add(
        self,
        rule: str,
        complain: Callable[[], Complaint],
        element: _Element,
        attribute: str | None = None,
        *,
        kind: Hashable = None,
        detail: str | None = None,
        position: Callable[[], Span] | None = None,
        owner: _Element | None = None,
    ) -> None:
        """`owner` is the element whose declaration is broken, if that is not `element`.

        The names and the `kind` decide which mistake it is, and `detail` is the value or text at fault.
        """

        def finding() -> Diagnostic:
            message, fixes = complain()
            message = message.then(self.offers.namesake_advice(element if owner is None else owner))
            place = position() if position else self.document.position(element, attribute)
            xpath = self.document.xpath(element, attribute)
            made = tuple(fixes) if self.offers.has_text else ()
            blame = self.blame and self.blame(message, element, attribute)
            return Diagnostic("grammar", rule, Severity.ERROR, message, place, xpath, made, blame=blame)

        if len(self.findings) < self.most and self.is_wanted(rule):
            self.findings.append(finding())
            self.culprits.append((element, attribute))
        else:
            names = str(element.tag), element.prefix, attribute, None if owner is None else str(owner.tag)
            self.unlisted.add(rule, Severity.ERROR, (names, kind), detail, finding)

    def _unreported(self, steps: Steps, parent: _Element) -> Steps:
        """Leave out what is missing only because it was reported in another place of `parent`."""
        misplaced = self._misplaced.get(parent)
        return [step for step in steps if misplaced.isdisjoint(names_of(step))] if misplaced else steps

    def wrong_root(self, root: _Element) -> None:
        self._add("wrong-root", partial(self.elements.wrong_root, root), root)

    def element(self, state: State, child: _Element, parent: _Element) -> State:
        name = str(child.tag)
        onward, gap = self.recovery.past_element(state, name)
        if gap is not None:
            if steps := self._unreported(gap.steps, parent):
                complain = partial(self.gaps.too_early, state, steps, child, parent)
                self._add("element-missing", complain, child, kind=state, owner=parent)
        else:
            complain = partial(self.elements.stray_element, state, child, parent)
            self._add("element-not-allowed", complain, child, kind=state, owner=parent)
        if name in self.states.grammar.elements_by_name and not state.complete:
            self._misplaced.setdefault(parent, set()).add(name)
        return onward

    def text(self, state: State, text: str, parent: _Element, after: _Element | None) -> State:
        """`after` is the node that the text follows."""
        # Where only a value may stand, the fault is the element that interrupts it.
        if not state.typed or any(leaf.kind is ELEMENT for leaf in self.recovery.expected(state)):
            position = partial(
                self.document.text_position, parent if after is None else after, tail=after is not None
            )
            complain, kind = partial(self.elements.stray_text, state, text, parent), (state, _blankness(text))
            self._add("text-not-allowed", complain, parent, kind=kind, detail=text, position=position)
        return self.recovery.past_anything(state)

    def content(self, state: State, text: str, element: _Element) -> None:
        def complain() -> Complaint:
            expected, name = self.recovery.expected(state), qualified_name(element)
            pattern = self.states.grammar.builder.choice(leaf for leaf in expected if leaf.kind in TYPED)
            advice = self._advised(pattern, text, element)
            if text.strip():
                message = say(
                    "invalid-content.spaced" if advice.is_only_spacing else "invalid-content.wrong",
                    element=name,
                    text=quotable(text),
                )
            else:
                is_blank = text.strip(WHITESPACE) or advice.correction
                message = say("invalid-content.blank" if is_blank else "invalid-content.empty", element=name)
            instead = self.offers.elements(expected, element)
            message = message.then(
                *advice.sentences, say("invalid-content.or-elements", elements=instead) if instead else None
            )
            return Complaint(message, self._correcting(advice.correction, element, None))

        has_text = bool((element.text or "").strip())
        position = partial(self.document.text_position, element) if has_text else None
        self._add("invalid-content", complain, element, kind=_blankness(text), detail=text, position=position)

    def incomplete(self, state: State, element: _Element) -> None:
        gap = self.recovery.gap(state, None)
        steps = self._unreported(gap.steps, element) if gap else []

        def complain() -> Complaint:
            message, fixes = self.gaps.incomplete(state, steps, element)
            return Complaint(
                message if any(steps) else message.then(self.elements.expected(state, element)), fixes
            )

        if steps or gap is None:
            self._add("element-missing", complain, element, kind=state)

    def attribute(self, state: State, name: str, element: _Element) -> None:
        complain = partial(self.attributes.stray, state, name, element)
        self._add("attribute-not-allowed", complain, element, name, kind=state)

    def missing_attributes(self, state: State, element: _Element) -> State:
        if steps := self.attributes.unreported_missing(state, element):
            complain = partial(self.attributes.missing, steps, element)
            self._add("attribute-missing", complain, element, kind=tuple(map(tuple, steps)))
        return self.states.opened(state, EMPTY)

    def value(self, patterns: list[Pattern], name: str, value: str, element: _Element) -> None:
        def complain() -> Complaint:
            pattern = self.states.grammar.builder.choice(attribute.parts[0] for attribute in patterns)
            advice = self._advised(pattern, value, element)
            attribute, holder = qualified_attribute(name, element), qualified_name(element)
            if value.strip():
                message = say(
                    "invalid-value.spaced" if advice.is_only_spacing else "invalid-value.wrong",
                    attribute=attribute,
                    element=holder,
                    value=quotable(value),
                )
            else:
                is_blank = value.strip(WHITESPACE) or advice.correction
                message = say(
                    "invalid-value.blank" if is_blank else "invalid-value.empty",
                    attribute=attribute,
                    element=holder,
                )
            message = message.then(self.offers.from_dtd(element, name), *advice.sentences)
            has_id_type = any(id_type_of(each.parts[0]) for each in patterns)
            return Complaint(message, self._correcting(advice.correction, element, name, has_id_type))

        self._add("invalid-value", complain, element, name, kind=_blankness(value), detail=value)

    def _advised(self, pattern: Pattern, text: str, element: _Element) -> ValueAdvice:
        prefixes = element.nsmap
        if (alike := (pattern, text, *prefixes.items())) not in self._advice:
            context = ValueContext(prefixes, self.document.unparsed_entities)
            self._advice[alike] = ValueAdvice(pattern, text, self.states.derivatives, context)
        return self._advice[alike]

    def _correcting(
        self, correction: Correction | None, element: _Element, name: str | None, has_id_type: bool = False
    ) -> Iterator[Fix]:
        if correction is None:
            return
        value, tokens, only_in_case = correction
        if name is None:
            made = edits.set_text(self.document, element, value)
        elif tokens:
            made = edits.together(
                edits.replace_token(self.document, element, name, *each) for each in tokens.items()
            )
        else:
            made = edits.set_value(self.document, element, name, value)
        title = say("relaxng.change", value=quotable(value))
        safe = (
            only_in_case and not has_id_type and self._is_keyword(element, name, tokens.values() or [value])
        )
        yield from edits.as_fixes(title, made, safe=safe)

    def _is_keyword(self, element: _Element, attribute: str | None, values: Iterable[str]) -> bool:
        """Whether the listed values are words of the markup. They may also be pointers, keys or sigla."""
        local = split(attribute or "")[1]
        if not local or local in _IDENTIFYING:
            return False
        words = [word for value in values for word in value.split()]
        if local not in _CODED and not all(map(_KEYWORD.fullmatch, words)):
            return False
        return self.document.parsed.by_id.keys().isdisjoint(
            [*words, *element.get(attribute or "", "").split()]
        )

    def repeated_id(self, identifier: str, name: str, element: _Element, first: _Element) -> None:
        def complain() -> Complaint:
            here, there = self.document.position(element), self.document.position(first)
            other = qualified_name(first)
            advice = (
                say("duplicate-id.first-use", element=other, line=there.line)
                if there.file == here.file
                else say("duplicate-id.first-use-elsewhere", element=other, line=there.line, file=there.file)
            )
            message = say(
                "duplicate-id.repeated", attribute=qualified_attribute(name, element), identifier=identifier
            )
            remedy = say("duplicate-id.brought-in-twice" if here == there else "duplicate-id.change-one")
            return Complaint(message.then(advice, self.offers.from_dtd(element, name), remedy))

        self._add("duplicate-id", complain, element, name, detail=identifier)

    def unknown_id(self, identifier: str, name: str, element: _Element, known: set[str]) -> None:
        def fixes(guess: str) -> Iterator[Fix]:
            made = edits.replace_token(self.document, element, name, identifier, guess)
            yield from edits.as_fixes(say("relaxng.change", value=guess), made)

        def complain() -> Complaint:
            attribute, holder = qualified_attribute(name, element), qualified_name(element)
            message = say("unknown-id.unknown", attribute=attribute, element=holder, identifier=identifier)
            message = message.then(self.offers.from_dtd(element, name))
            if self.offers.has_text and identifier in self.document.parsed.by_id:
                return Complaint(message.then(say("unknown-id.untyped")))
            if identifier not in self._guesses:
                self._guesses[identifier] = (
                    closest(identifier, known) if len(known) < _MOST_GUESSED_AMONG else None
                )
            if guess := self._guesses[identifier]:
                return Complaint(message.then(say("datatypes.did-you-mean", value=guess)), fixes(guess))
            return Complaint(message)

        self._add("unknown-id", complain, element, name, detail=identifier)


def _blankness(text: str) -> tuple[bool, bool]:
    """Empty text, blank text and other text each have their own message."""
    return bool(text), text.isspace()
