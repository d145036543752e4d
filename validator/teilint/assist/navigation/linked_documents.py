"""Documents as `check` reads them, with the elements that their identifiers name."""

from contextlib import suppress
from functools import cache, cached_property
from typing import NamedTuple
from weakref import WeakKeyDictionary

from lxml.etree import XPath, _Element

from teilint.assist.navigation.labels import label_at
from teilint.documents import Document, parse
from teilint.documents.names import qualified_name
from teilint.findings import Span, TeilintError
from teilint.links.following import DocumentLinks, Lookup
from teilint.links.linked_files import LinkedFiles
from teilint.links.shared_ids import FileTargets, SharedIds, Targets
from teilint.namespaces import XML_ID
from teilint.resources import Dependencies
from teilint.resources.files.identity import Identities
from teilint.session.project import Project
from teilint.session.session import Session

ID_ATTRIBUTES = (XML_ID, "id")
_HOLDERS = XPath("(//@xml:id | //@id)[normalize-space() = $identifier]/..")
_MOST_KEPT = 4


class Anchor(NamedTuple):
    """What a pointer leads to: an element, whose start tag begins at `span`, or else a file."""

    span: Span
    identifier: str = ""
    element: str = ""
    label: str = ""


def anchor_of(document: Document, element: _Element, identifier: str) -> Anchor:
    label = label_at(document.text.string, document.offsets.start(element))
    return Anchor(document.position(element), identifier, qualified_name(element), label)


class ParsedDocuments:
    """Keeps the last few documents, and each project's shared identifiers, until their files change."""

    def __init__(self) -> None:
        self._kept: dict[str, tuple[Document, Dependencies, object]] = {}
        self._shared: WeakKeyDictionary[Project, SharedIds] = WeakKeyDictionary()

    def of(self, path: str, project: Project) -> tuple[Document, Dependencies]:
        """The parsed document, and what was read for it. Raises TeilintError."""
        resolver, kept = project.resolver, self._kept.pop(path, None)
        if kept is None or kept[2] is not resolver or any(resolver.changed(kept[1])):
            with resolver.recording() as read:
                resource, xinclude = resolver.read_location(path), project.config.xinclude
                document = parse(resource, resolver, xinclude=xinclude, project=project.folder_of(path))
            kept = document, read, resolver
        self._kept[path] = kept
        if len(self._kept) > _MOST_KEPT:
            del self._kept[next(iter(self._kept))]
        return kept[:2]

    def shared_ids(self, project: Project) -> SharedIds:
        if project not in self._shared:
            self._shared[project] = SharedIds(project.config, project.resolver)
        return self._shared[project]


class LinkedDocuments:
    """The documents that one request reads. No file changes during it."""

    def __init__(self, session: Session, parsed: ParsedDocuments) -> None:
        self.session = session
        self._parsed = parsed
        self.identity = Identities(session.files).of
        self.anchors = cache(self._anchors)
        self.shared = cache(self._shared)

    def of(self, path: str) -> "LinkedDocument":
        """Raises TeilintError."""
        project = self.session.project(path)
        return LinkedDocument(self, project, *self._parsed.of(path, project))

    def shared_anchors(self, project: Project, identifier: str) -> list[Anchor]:
        is_shared = identifier in self.shared(project).ids
        paths = self._parsed.shared_ids(project).files_with(identifier) if is_shared else []
        return [anchor for path in paths for anchor in self.anchors(path, identifier)]

    def _anchors(self, path: str, identifier: str) -> list[Anchor]:
        with suppress(TeilintError):
            return self.of(path).anchors(identifier)
        return []

    def _shared(self, project: Project) -> Targets:
        has_any = project.config.shared_ids.patterns
        return self._parsed.shared_ids(project).current().targets if has_any else Targets()


class LinkedDocument:
    def __init__(self, others: LinkedDocuments, project: Project, document: Document, read: Dependencies):
        self.others = others
        self.project = project
        self.document = document
        self.parts = [path for path, checksum in read.items() if checksum and path != document.location]
        self._anchors: dict[str, list[Anchor]] = {}

    @cached_property
    def links(self) -> DocumentLinks:
        others, project = self.others, self.project
        config, resolver = project.config, project.resolver
        files, targets = LinkedFiles(resolver), FileTargets(config, resolver)
        return DocumentLinks(
            self.document, config.links, resolver, files, targets, lambda: others.shared(project)
        )

    def anchors(self, identifier: str) -> list[Anchor]:
        if identifier not in self._anchors:
            holders: list[_Element] = _HOLDERS(self.document.root, identifier=identifier)
            self._anchors[identifier] = [anchor_of(self.document, each, identifier) for each in holders]
        return self._anchors[identifier]

    def found_by(self, lookup: Lookup) -> list[Anchor]:
        """What a lookup leads to: more than one only if the identifier is defined twice."""
        for to in lookup.places:
            is_own = to.path == self.document.location
            if not to.identifier:
                is_file = to.kind != "media" and self.project.resolver.files.kind(to.path) == "file"
                return [Anchor(Span(to.path))] if is_file and not is_own else []
            found = self.anchors(to.identifier) if is_own else self.others.anchors(to.path, to.identifier)
            if not found and lookup.is_local and is_own:
                found = self.others.shared_anchors(self.project, to.identifier)
            if found:
                return found
        return []
