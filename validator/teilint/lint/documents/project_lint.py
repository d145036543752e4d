"""The lint of one project's documents, with what is known of its other files."""

from functools import cache, cached_property
from typing import TYPE_CHECKING

from teilint.documents import Document
from teilint.findings import Diagnostic
from teilint.lint.documents.suggestions import NewFindings, Suggestions
from teilint.lint.documents.suspects import is_tei, lint_document, possible_links
from teilint.project.config import Config
from teilint.relaxng.engine.validate import Validation
from teilint.resources import Resolver
from teilint.schemas.schema import Deprecations

if TYPE_CHECKING:
    from teilint.links.linked_files import LinkedFiles
    from teilint.links.shared_ids import FileTargets, SharedIds, Targets


class ProjectLint:
    def __init__(self, config: Config, resolver: Resolver) -> None:
        self._config = config
        self._resolver = resolver

    def check(
        self,
        document: Document,
        validation: Validation,
        deprecations: Deprecations,
        new_findings: NewFindings,
    ) -> tuple[list[Diagnostic], list[str]]:
        """The findings, and notes for the report."""
        notes: list[str] = []

        @cache
        def shared_targets() -> "Targets":
            shared = self._shared_ids.current()
            notes.extend(shared.problems)
            return shared.targets

        config, resolver = self._config, self._resolver
        shared = shared_targets if config.shared_ids.patterns else None
        suggestions = Suggestions(document)
        findings = lint_document(document, validation, deprecations, suggestions, shared, config.links)
        may_link = resolver.files.shows_neighbours() and is_tei(document)
        if may_link and (candidates := possible_links(document, validation, config)):
            from teilint.links.following import DocumentLinks

            links = DocumentLinks(
                document, config.links, resolver, self._linked_files, self._file_targets, shared
            )
            if broken := links.broken(candidates):
                from teilint.lint.documents.link_messages import link_findings

                findings += link_findings(links, broken, suggestions)
        return suggestions.vetted(findings, new_findings), notes

    @cached_property
    def _linked_files(self) -> "LinkedFiles":
        from teilint.links.linked_files import LinkedFiles

        return LinkedFiles(self._resolver)

    @cached_property
    def _file_targets(self) -> "FileTargets":
        from teilint.links.shared_ids import FileTargets

        return FileTargets(self._config, self._resolver)

    @cached_property
    def _shared_ids(self) -> "SharedIds":
        from teilint.links.shared_ids import SharedIds

        return SharedIds(self._config, self._resolver, self._file_targets)
