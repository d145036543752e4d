"""Whether the closed files that a result rests on have changed. Not every editor would tell."""

from collections.abc import Mapping

from teilint.resources import Resolver
from teilint.resources.dependencies import place_of
from teilint.watch.changes import Changes


class DiskWatch:
    def __init__(self, dependencies: Mapping[str, str | None]) -> None:
        self.dependencies = dependencies
        self._changes = Changes([], poll=True)
        self._changes.follow_read(map(place_of, dependencies))

    def has_changed(self, resolver: Resolver) -> bool:
        """The first call compares every digest, and later ones only those of files that were touched."""
        hints = self._changes.take(0)
        touched = {key: was for key, was in self.dependencies.items() if hints and place_of(key) in hints}
        return any(resolver.changed(touched))
