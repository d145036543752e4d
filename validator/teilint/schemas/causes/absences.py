"""Why a grammar lacks an element that its source or its ODD has."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from lxml.etree import _Element

from teilint.findings import Message, say
from teilint.namespaces import TEI, join, split

if TYPE_CHECKING:
    from teilint.odd import Customisation
    from teilint.odd.model import Spec
    from teilint.relaxng.messages.offers import Absence

# The kind of reason, and its details.
_Reason = tuple[str | int, ...]


def absences_of(customisation: "Customisation") -> dict[str, Any]:
    """JSON values, which are cached with the schema. Hundreds of `names` share a few `reasons`."""
    from teilint.schemas.causes.restrictions import restrictions_of

    numbers: dict[_Reason, int] = {}
    present = customisation.schema.elements()
    names = {
        name: numbers.setdefault(reason, len(numbers))
        for name, reason in _reasons(customisation)
        if name not in present
    }
    reasons = [list(reason) for reason in numbers]
    return {"reasons": reasons, "names": names, "restrictions": restrictions_of(customisation)}


def line_to_blame(
    absences: dict[str, Any], error: Message, element: _Element, attribute: str | None
) -> Message | None:
    """The line of the ODD that causes an error, if one does."""
    if not (record := absences.get("restrictions")):
        return None
    from teilint.schemas.causes.blame import blame_for

    return blame_for(record)(error, element, attribute)


def _reasons(customisation: "Customisation") -> Iterator[tuple[str, _Reason]]:
    """Of two reasons for one name, the later holds."""
    source, merged = customisation.source, customisation.merged
    usual = TEI if source.namespace is None else source.namespace
    kept = [spec for spec in merged.specs.values() if spec.kind == "element"]
    by_declaration = {spec.places[0].node: spec for spec in kept}
    originals = [spec for spec in source.specs.values() if spec.kind == "element"]
    additions = [spec for spec in customisation.odd.specs if (spec.kind, spec.mode) == ("element", "add")]
    for specs, namespace in ((originals, usual), (additions, merged.namespace)):
        for spec in specs:
            name = join(
                namespace if spec.namespace is None else spec.namespace, spec.ident.rpartition(":")[2]
            )
            if heir := by_declaration.get(spec.places[0].node):
                yield name, ("renamed", join(*merged.name_of(heir)))
            elif reason := _deletion(customisation, spec) or (
                specs is originals and _omission(customisation, spec)
            ):
                yield name, reason
    for spec in kept:
        yield join(*merged.name_of(spec)), ("unreachable",)


def _deletion(customisation: "Customisation", spec: "Spec") -> _Reason | None:
    places = [
        touch.place
        for touch in customisation.merged.touches
        if (touch.action, touch.aspect) == ("delete", "spec")
        # A module and an element may share a name, as `certainty` does.
        and touch.key
        == (spec.module if split(str(touch.place.node.tag))[1].startswith("module") else spec.key)
    ]
    # The deletion of what is not selected leaves no touch, but would defeat a selection.
    places += (
        each.places[0]
        for each in customisation.odd.specs
        if (each.ident, each.mode) == (spec.ident, "delete")
    )
    if not places:
        return None
    position = places[-1].position()
    return "deleted", position.file, position.line


def _omission(customisation: "Customisation", spec: "Spec") -> _Reason:
    from teilint.odd.compile.selection import keeps

    source, module = customisation.source, spec.module or ""
    if not source.customised:
        return "left-out", module
    is_asked_for = any(
        each.key == module and keeps(each, spec.ident) if each.kind == "module" else each.key == spec.key
        for each in customisation.odd.selections
    )
    release = source.release if source.release in (None, "starter") else f"tei:{source.release}"
    return "not-inherited" if is_asked_for else "not-in-chain", module, source.name, release or ""


def why_absent(absences: dict[str, Any], is_tei: bool, name: str) -> "Absence | None":
    from teilint.relaxng.messages.offers import Absence, namespace_of

    if (number := absences.get("names", {}).get(name)) is None:
        return None
    kind, *details = absences["reasons"][number]
    if kind == "unreachable":
        return Absence(say("absences.unreachable"))
    if kind == "deleted":
        return Absence(say("absences.deleted", file=details[0], line=details[1]))
    if kind == "renamed":
        (successor,) = details
        namespace, local = split(successor)
        if namespace == split(name)[0]:
            return Absence(say("absences.renamed", name=local), successor)
        return Absence(say("absences.moved", name=local, namespace=namespace_of(successor)), successor)
    origin = say("absences.tei-element" if is_tei else "absences.element")
    if details[0]:
        origin = say("absences.of-module", what=origin, module=details[0])
    return Absence(_left_out(kind, origin, split(name)[1], *details[1:]))


def _left_out(kind: str, origin: Message, key: str, parent: str = "", source: str = "") -> Message:
    if kind == "left-out":
        return say("absences.left-out", what=origin, key=key)
    claim = say(
        "absences.not-inherited" if kind == "not-inherited" else "absences.not-in-chain",
        what=origin,
        parent=parent,
    )
    return claim.then(say("absences.from-release", key=key, source=source) if source else None)
