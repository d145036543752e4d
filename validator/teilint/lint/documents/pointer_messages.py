"""What is said of a pointer that leads nowhere, and how to fix it."""

from collections.abc import Callable
from typing import NamedTuple

from teilint.documents import Document
from teilint.documents.names import qualified_attribute, qualified_name
from teilint.findings import Diagnostic, Message, say
from teilint.findings.message import Argument
from teilint.links.near_ids import has_same_label
from teilint.links.shared_ids import Targets
from teilint.lint.documents.suggestions import PointerChange, Suggestions
from teilint.lint.documents.uses import Use, finding_for
from teilint.phrasing import closest, quotable
from teilint.relaxng.engine.validate import Occurrence


class Lack(NamedTuple):
    """The attributes that need one identifier or prefix, and each pointer in them that does, as written."""

    uses: list[Use]
    pointers: list[Occurrence]


class PointerMessages:
    """Makes the findings about one document's pointers."""

    def __init__(
        self, document: Document, known: list[Targets], suggestions: Suggestions, *, is_shared: bool
    ) -> None:
        self._document = document
        self._known = known
        self._suggestions = suggestions
        self._is_shared = is_shared
        self._advice = None if is_shared else say("dangling-pointer.set-shared-ids")

    def _advised(self) -> Message | None:
        """The advice to set `shared_ids`, only once for a document."""
        advice, self._advice = self._advice, None
        return advice

    def _with_suggestion(
        self,
        lack: Lack,
        message: Message,
        meant: str,
        change: Callable[[str], str],
        advice: Message | None = None,
    ) -> Diagnostic:
        changes = [PointerChange(*pointer, change(pointer.value)) for pointer in lack.pointers]
        fixes = self._suggestions.fixes(say("relaxng.change", value=meant), changes)
        advice = say("datatypes.did-you-mean", value=meant) if advice is None else advice
        return finding_for(self._document, lack.uses, message.then(advice), fixes)

    def one(self, pointer: str, lack: Lack, meant: str | None = None) -> Diagnostic:
        attribute, element = holder(lack.uses[0])
        if pointer == "#":
            message = say("dangling-pointer.empty", attribute=attribute, element=element)
            return finding_for(self._document, lack.uses, message)
        message = say(
            "dangling-pointer.one-shared" if self._is_shared else "dangling-pointer.one",
            attribute=attribute,
            element=element,
            pointer=pointer,
        )
        if meant is None or not has_same_label(pointer[1:], meant):
            return finding_for(self._document, lack.uses, message.then(self._advised()))
        return self._with_suggestion(lack, message, f"#{meant}", lambda _: f"#{meant}")

    def several(self, pointers: list[str], use: Use) -> Diagnostic:
        attribute, element = holder(use)
        message = say(
            "dangling-pointer.several-shared" if self._is_shared else "dangling-pointer.several",
            attribute=attribute,
            element=element,
            count=len(pointers),
            pointers=pointers,
        )
        return finding_for(self._document, [use], message.then(self._advised()))

    def many(self, first_uses: dict[str, Use]) -> Diagnostic:
        pointers, use = list(first_uses), next(iter(first_uses.values()))
        is_shared, attribute = self._is_shared, holder(use)[0]
        message = say(
            "dangling-pointer.many-shared" if is_shared else "dangling-pointer.many", attribute=attribute
        )
        which = say(
            "dangling-pointer.which-shared" if is_shared else "dangling-pointer.which",
            count=len(pointers),
            pointers=pointers,
        )
        # Not worded. If other files turn out to hold most of them, the report shows the rest in their places.
        spans = [self._document.position(*each) for each in first_uses.values()]
        places: dict[str, Argument] = {
            "elements": tuple(qualified_name(element) for element, _ in first_uses.values()),
            "each_file": tuple(span.file for span in spans),
            "spans": tuple(span[1:] for span in spans),
        }
        which = Message(which.key, {**which.arguments, **places})
        return finding_for(self._document, [use], message.then(which, self._advised()))

    def without_hash(self, identifier: str, lack: Lack) -> Diagnostic:
        attribute, element = holder(lack.uses[0])
        message = say(
            "dangling-pointer.without-hash", attribute=attribute, element=element, pointer=identifier
        )
        advice = say("dangling-pointer.add-hash", pointer=identifier)
        return self._with_suggestion(lack, message, f"#{identifier}", lambda old: f"#{old}", advice)

    def undefined_prefix(self, prefix: str, lack: Lack) -> Diagnostic:
        attribute, element = holder(lack.uses[0])
        message = say("undefined-uri-prefix.used", attribute=attribute, element=element, prefix=f"{prefix}:")
        defined = {each for targets in self._known for each in targets.prefixes}
        if (meant := closest(prefix, {*defined, "http", "https", "mailto"})) is None:
            advice = say("undefined-uri-prefix.define", prefix=quotable(prefix))
            return finding_for(self._document, lack.uses, message.then(advice))
        return self._with_suggestion(lack, message, f"{meant}:", lambda old: meant + old[len(prefix) :])


def holder(use: Use) -> tuple[str, str]:
    """The attribute and the element, as written."""
    element, attribute = use
    return qualified_attribute(attribute or "", element), qualified_name(element)
