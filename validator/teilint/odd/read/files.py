"""The files that an ODD pulls in."""

from collections.abc import Iterator
from pathlib import Path

from teilint.documents import Document, parse
from teilint.findings import Severity, TeilintError, say, suggestion
from teilint.namespaces import TEI_EXAMPLES, XML_ID
from teilint.odd.places import BrokenOdd, Element, Place
from teilint.odd.syntax import T, local_name
from teilint.resources import Resolver, Resource

EXAMPLE = f"{{{TEI_EXAMPLES}}}egXML"


def placed(error: TeilintError, place: Place, attribute: str) -> TeilintError:
    """The error, pointing at the reference that led to it unless it has a place already."""
    if not error.diagnostics:
        message = say("unreadable-reference.because", cause=error.message)
        error.diagnostics = (place.finding(Severity.ERROR, message, attribute),)
    return error


def in_example(node: Element) -> bool:
    return next(node.iterancestors(EXAMPLE), None) is not None


def outside_examples(root: Element, *tags: str) -> Iterator[Element]:
    return (node for node in root.iter(*tags) if not in_example(node))


def _unreferenced_ids(reference: Place, identified: dict[str, Element]) -> list[str]:
    """What a broken pointer may mean: an element of the right kind that no other such pointer has."""
    node = reference.node
    others = node.getroottree().getroot().iter(str(node.tag))
    taken = {(each.get("target") or each.get("href") or "").partition("#")[2] for each in others}
    kind = T + "specGrp" if node.tag == T + "specGrpRef" else str(node.tag).removesuffix(local_name(node))
    fitting = (
        name for name, each in identified.items() if str(each.tag).startswith(kind) and not in_example(each)
    )
    return [name for name in fitting if name not in taken]


class OddFiles:
    """Parses each file once, and follows pointers into them."""

    def __init__(self, resolver: Resolver, project: Path | None) -> None:
        self.resolver = resolver
        self.limits = resolver.limits
        self._project = project
        self._documents: dict[str, Document] = {}
        self._identified: dict[Element, dict[str, Element]] = {}

    def open(self, resource: Resource) -> Place:
        known = self._documents.get(resource.location)
        if known is None:
            known = self._documents[resource.location] = parse(resource, self.resolver, project=self._project)
        return Place(known, known.root)

    def follow(self, place: Place, attribute: str, target: str) -> Place:
        """The element that `target` names: the root of a file, or the one with the xml:id after the #."""
        file, _, fragment = target.partition("#")
        if not file:
            root = place.at(place.node.getroottree().getroot())
        else:
            try:
                known = self._documents.get(self.resolver.locate(file, place.base()))
                root = (
                    Place(known, known.root) if known else self.open(self.resolver.read(file, place.base()))
                )
            except TeilintError as error:
                raise placed(error, place, attribute) from None
        if not fragment:
            return root
        identified = self.identifiers(root.node)
        if fragment not in identified:
            message = say(
                "unknown-target.there" if file else "unknown-target.here", name=fragment, where=file
            )
            raise BrokenOdd(
                place, message.then(suggestion(fragment, _unreferenced_ids(place, identified))), attribute
            )
        return root.at(identified[fragment])

    def identifiers(self, root: Element) -> dict[str, Element]:
        if root not in self._identified:
            found = self._identified[root] = {}
            for node in root.iter("{*}*"):
                name = node.get(XML_ID, "").strip() or node.get("id")
                # Examples often repeat the identifier of the real thing.
                if name and (name not in found or in_example(found[name])):
                    found[name] = node
        return self._identified[root]
