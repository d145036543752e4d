"""What is known of each document and ODD that is being checked, and which of them own an open text."""

from collections.abc import Callable, Iterable, Mapping
from typing import Literal, NamedTuple

from teilint.assist.checking.kept_findings import KeptFindings, TextChange
from teilint.assist.checking.review import Review
from teilint.findings import Diagnostic
from teilint.resources import Resolver
from teilint.resources.dependencies import place_of
from teilint.watch.changes import Changes


class Job(NamedTuple):
    """A job for a worker, named as the method of the `Reviewer` that does it."""

    kind: Literal["review", "including_documents", "prepare"]
    path: str


class DiskWatch:
    """Polls the closed files that a result rests on, since not every editor reports their changes."""

    def __init__(self, dependencies: Mapping[str, str | None]) -> None:
        self.dependencies = dependencies
        self._changes = Changes([], poll=True)
        self._changes.follow_read(map(place_of, dependencies))

    def has_changed(self, resolver: Resolver) -> bool:
        """Whether a dependency has changed. After the first call, only touched files are compared."""
        hints = self._changes.take(0)
        touched = {key: was for key, was in self.dependencies.items() if hints and place_of(key) in hints}
        return any(resolver.changed(touched))


class CheckedFile:
    """An open text, or a document that includes one."""

    def __init__(self, path: str) -> None:
        self.path = path
        self.review: Review | None = None
        self.including_documents: list[str] | None = None  # None until they have been looked for.
        self.kept = KeptFindings()
        self._alone: Review | None = None  # The last full check, if it can be checked alone.
        self.watch: DiskWatch | None = None
        # What has happened since its last check began.
        self.changes: list[TextChange] = []
        self.touched: set[str] = set()

    def begin_check(self) -> None:
        self.changes, self.touched = [], set()

    def end_check(self, review: Review) -> None:
        self.review = review
        if not review.is_cut_short:
            self.kept, self._alone = KeptFindings(review.findings, self.changes), review
        if review.needs_whole or review.verdict == "skipped":
            self._alone = None

    def has_other_schemas(self, whole: Review) -> bool:
        """Whether it has schemas that its includer lacks. `teilint check` holds it to those too."""
        if self._alone is None or whole.is_odd:
            return False
        return not {*self._alone.schemas, *self._alone.not_checked} <= {*whole.schemas, *whole.not_checked}

    def watch_all_but(self, open_identities: Iterable[str]) -> None:
        if review := self.review:
            hidden = {key for each in open_identities for key in review.places.get(each, ())}
            closed = {key: was for key, was in review.dependencies.items() if key not in hidden}
            if self.watch is None or self.watch.dependencies != closed:
                self.watch = DiskWatch(closed)

    @property
    def lacks_includer(self) -> bool:
        """Whether it cannot be checked alone, and nothing is known to include it."""
        return self.including_documents == [] and any(each.hides_the_rest for each in self.findings)

    @property
    def findings(self) -> list[Diagnostic]:
        """Its findings, with those of the last full check while the text is not well-formed."""
        if self.review is None:
            return []
        return [*self.review.findings, *(self.kept.current() if self.review.is_cut_short else ())]


class CheckedFiles(dict[str, CheckedFile]):
    def __init__(self, is_pending: Callable[[Job], bool], identity: Callable[[str], str]) -> None:
        super().__init__()
        self._is_pending, self._identity = is_pending, identity

    def is_current(self, file: CheckedFile) -> bool:
        return file.review is not None and not self._is_pending(Job("review", file.path))

    def owning_documents(self, path: str) -> list[CheckedFile] | None:
        """Itself, or for a fragment the documents that include it. None while any is not current."""
        own = self[path]
        if own.review is None or not self.is_current(own):
            return None
        if not own.review.may_be_part:
            return [own]
        paths = own.including_documents
        if paths is None or not all(self.is_current(self[each]) for each in paths):
            return None
        includers = [self[each] for each in paths if self._holds(self[each], path)]
        is_apart = all(each.review and own.has_other_schemas(each.review) for each in includers)
        return [own, *includers] if is_apart else includers

    def seems_to_lack(self, whole: CheckedFile, path: str) -> bool:
        """Whether it was thought to include the open text, and its check did not come upon that."""
        parts = whole.review.parts if whole.review else ()
        return whole.path in (self[path].including_documents or ()) and self._identity(path) not in parts

    def _holds(self, whole: CheckedFile, path: str) -> bool:
        """A check that was stopped may not have got as far as the part."""
        review = whole.review
        if review is None or review.verdict == "skipped":
            return False
        return self._identity(path) in review.parts or review.is_cut_short or review.verdict == "none"
