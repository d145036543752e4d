"""All the mentions of one identifier in a project."""

import os
import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple

from teilint.assist.navigation.linked_documents import Anchor, LinkedDocument, LinkedDocuments
from teilint.assist.navigation.mentions import DocumentMentions, IdMention
from teilint.assist.navigation.skimming import SkimmedFile, SkimmedFiles
from teilint.findings import Span, TeilintError
from teilint.links.shared_ids import Targets, shared_files, targets_of
from teilint.session.project import Project

_MOST_FILES = 20_000


class _Reading(NamedTuple):
    """A mention as one document has it. `parts` are the identities of the files that it includes."""

    mention: IdMention
    document: str
    parts: frozenset[str]


class IdUsage:
    """The mentions of an identifier in many documents.

    It reads every document in `paths`, which may be folders, and all that those include.
    `mentions` lead to the anchor; those among them that are `ambiguous` also lead elsewhere. `unread` says
    why some files could not be searched. In each of the `scopes` the identifier must be the only one.
    """

    def __init__(
        self,
        anchor: Anchor,
        paths: Iterable[str],
        documents: LinkedDocuments,
        mentions_in: Callable[[LinkedDocument, str], DocumentMentions],
    ) -> None:
        self.anchor = anchor
        self.mentions: list[IdMention] = []
        self.ambiguous: list[IdMention] = []
        self.unread: dict[str, str] = {}
        self.scopes: list[tuple[str, Targets]] = []
        self._documents, self._files = documents, SkimmedFiles()
        self._holders = {anchor.span.file}  # The documents that have the anchor, themselves or by an include.
        self._readings: dict[Span, list[_Reading]] = defaultdict(list)
        self._names: dict[str, str] = {}  # One for each file, however many links lead to it.
        self._read(paths, mentions_in)
        for readings in self._readings.values():
            self._decide(readings)
        self.mentions.sort(key=lambda each: each.span)

    def may_hide_mentions(self, path: str) -> bool:
        """Whether a file that could not be read has the identifier's name, and a way to reach it."""
        documents, (project, parts) = self._documents, self._skimmed(path)
        shared = shared_files(project.config, project.resolver) if project.config.shared_ids.patterns else []
        reached = {documents.identity(each) for each in (*shared, *(part.path for part in parts))}
        names = [os.path.basename(each) for each in self._holders]
        is_in_reach = any(documents.identity(each) in reached for each in self._holders) or any(
            name in part.text for name in names for part in parts
        )
        word = re.compile(rf"""(?<=[#:(,"'\s]){re.escape(self.anchor.identifier)}(?=["'),/\s])""")
        return is_in_reach and any(
            part.text.rfind("<", 0, match.start()) > part.text.rfind(">", 0, match.start())
            for part in parts
            for match in word.finditer(part.text)
        )

    def _skimmed(self, path: str) -> tuple[Project, list[SkimmedFile]]:
        """A file that is no document, with what it includes."""
        try:
            project = self._documents.session.project(path)
        except TeilintError:
            project = self._documents.session.project(self.anchor.span.file)
        return project, self._files.with_parts([self._files.of(path, project.resolver)], project.resolver)

    def _is_of_no_concern(self, path: str) -> bool:
        """It has neither the identifier's name nor a prefix that might stand for a part of that."""
        project, parts = self._skimmed(path)
        signs = [self.anchor.identifier, "prefixDef", *self._documents.shared(project).prefixes]
        return bool(parts[0].text) and not any(sign in part.text for sign in signs for part in parts)

    def _read(
        self, paths: Iterable[str], mentions_in: Callable[[LinkedDocument, str], DocumentMentions]
    ) -> None:
        documents, identifier = self._documents, self.anchor.identifier
        targets = documents.session.search(paths).targets
        if len(targets) > _MOST_FILES:
            raise TeilintError(
                f"There are more than {_MOST_FILES:,} documents to search. Open a smaller folder, "
                "or leave some out with `exclude` in teilint.toml."
            )
        self.unread = {each.path: each.problem for each in targets if each.problem}
        # By path, not by identity: under another name, a file's relative pointers lead elsewhere.
        pending = [each.path for each in targets if not each.problem]
        known, included = set(pending), set[str]()
        for path in pending:
            try:
                linked = documents.of(path)
            except TeilintError as error:
                self.unread[path] = error.message
                continue
            parts = frozenset(map(documents.identity, linked.parts))
            included |= parts
            # Only a part's own text has its includes.
            pending += [each for each in linked.parts if each not in known and os.path.isabs(each)]
            known.update(linked.parts)
            mentions = list(mentions_in(linked, identifier).all())
            for mention in mentions:
                place = mention.span._replace(file=documents.identity(mention.span.file))
                self._readings[place].append(_Reading(mention, documents.identity(path), parts))
            self._note_scope(linked, [each for each in mentions if any(map(self._is_ours, each.anchors))])
        # What is no document alone, such as an entity, has been read where it is used.
        self.unread = {
            path: why
            for path, why in self.unread.items()
            if documents.identity(path) not in included and not self._is_of_no_concern(path)
        }

    def _note_scope(self, linked: LinkedDocument, ours: list[IdMention]) -> None:
        location = linked.document.location
        if any(each.role == "definition" for each in ours):
            self._holders.add(location)
        if any(each.is_local and each.role != "lookalike" for each in ours):
            self.scopes.append((location, targets_of(linked.document)))

    def _is_ours(self, anchor: Anchor) -> bool:
        """A pointer and a definition that were found by this name may differ only in their file."""
        return self._documents.identity(anchor.span.file) == self._documents.identity(self.anchor.span.file)

    def _decide(self, readings: list[_Reading]) -> None:
        """A part means what it means in the documents that include it, not what it would alone."""
        resolved = [each for each in readings if each.mention.anchors]
        mentions = [
            each.mention for each in resolved if not any(each.document in other.parts for other in resolved)
        ]
        if ours := [each for each in mentions if any(map(self._is_ours, each.anchors))]:
            mention = min(ours, key=lambda each: each.role == "lookalike")
            file = self._names.setdefault(self._documents.identity(mention.span.file), mention.span.file)
            self.mentions.append(mention._replace(span=mention.span._replace(file=file)))
            if not all(self._is_ours(anchor) for each in mentions for anchor in each.anchors):
                self.ambiguous.append(self.mentions[-1])
