"""Advice on what a schema lacks, from the record that `finder` makes. It needs no compiler."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from lxml.etree import _Element

from teilint.findings import Message, say
from teilint.findings.packing import unpacked
from teilint.namespaces import split

if TYPE_CHECKING:
    from teilint.relaxng.messages.offers import Absence

ObstacleKind = Literal["except", "include", "unselected", "deleted", "module-deleted", "not-in-source"]
_REFERENCE_TAGS = {"element": "elementRef", "macro": "macroRef", "data": "dataRef"}


class LeftOut(NamedTuple):
    """What keeps a spec out of a schema. It lacks the spec's name, so that hundreds of specs share one.

    `obstacles` has the kind, file and line of each. `parent` is the customisation that the ODD builds on, if
    that lacks the spec too, and `release` is then the @source from which the ODD could take it directly.
    """

    spec_kind: str
    ident_prefix: str
    module: str
    obstacles: Sequence[tuple[ObstacleKind, str, int]]
    parent: str
    release: str

    def advice(self, local_name: str) -> Message:
        """What would bring the spec in."""
        key, tag = self.ident_prefix + local_name, _REFERENCE_TAGS.get(self.spec_kind, "classRef")
        steps = [self._step(key, tag, *each) for each in self.obstacles]
        remedy = say("absences.to-use", steps=steps or [say("absences.change-source")])
        if not self.parent:
            return remedy
        direct = say("absences.from-release", tag=tag, key=key, source=self.release) if self.release else None
        return say("absences.not-in-parent", parent=self.parent).then(remedy, direct)

    def _step(self, key: str, tag: str, kind: ObstacleKind, file: str, line: int) -> Message:
        module = self.module
        if kind == "except":
            return say("absences.edit-except", key=key, module=module, file=file, line=line)
        if kind == "include":
            return say("absences.edit-include", key=key, module=module, file=file, line=line)
        if kind == "deleted":
            return say("absences.remove-deletion", file=file, line=line)
        if kind == "module-deleted":
            return say("absences.remove-module-deletion", module=module, file=file, line=line)
        if kind == "not-in-source":
            return say("absences.change-source")
        if not module:
            return say("absences.add-reference", tag=tag, key=key, file=file, line=line)
        if self.spec_kind == "element":
            return say("absences.add-module-with", key=key, module=module, file=file, line=line)
        return say("absences.add-module", module=module, file=file, line=line)

    def introduction(self, is_tei: bool) -> Message:
        """What the element is, for a reader who has only met it in a document."""
        what = say("absences.tei-element" if is_tei else "absences.element")
        if self.module:
            what = say("absences.of-module", what=what, module=self.module)
        if self.parent:
            return say("absences.not-inherited", what=what)
        is_deleted = any(kind in ("deleted", "module-deleted") for kind, _, _ in self.obstacles)
        return say("absences.deleted" if is_deleted else "absences.left-out", what=what)


def why_absent(absences: dict[str, Any], is_tei: bool, name: str) -> "Absence | None":
    """Why the grammar lacks the element {namespace}local, if its source or its ODD has it."""
    from teilint.relaxng.messages.offers import Absence, namespace_of

    if not absences:
        return None
    unreachable = absences["unreachable"]
    if name in unreachable:
        return Absence(unpacked(Message, unreachable[name]))
    if successor := absences["renamed"].get(name):
        namespace, local = split(successor)
        if namespace == split(name)[0]:
            message = say("absences.renamed", name=local)
        else:
            message = say("absences.moved", name=local, namespace=namespace_of(successor))
        if successor in unreachable:
            message = message.then(unpacked(Message, unreachable[successor]))
        return Absence(message, successor)
    if (number := absences["left_out"].get(name)) is None:
        return None
    reason = LeftOut(*absences["reasons"][number])
    return Absence(reason.introduction(is_tei).then(reason.advice(split(name)[1])))


def line_to_blame(
    absences: dict[str, Any], error: Message, element: _Element, attribute: str | None
) -> Message | None:
    """The line of the ODD that causes an error, if one does."""
    if not (record := absences.get("restrictions")):
        return None
    from teilint.schemas.causes.blame import blame_for

    return blame_for(record)(error, element, attribute)
