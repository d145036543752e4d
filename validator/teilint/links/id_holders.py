"""Which files hold the identifiers that other documents point at, and are safe to name in `shared_ids`.

`init` and `check` both go by this judgement.
"""

import json
import os
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple
from urllib.parse import unquote

from teilint.graphs import closure
from teilint.links.file_ids import FileIds
from teilint.links.linked_files import literal_pattern
from teilint.project.config import Config
from teilint.resources.files.paths import relative_path

_MOST_NAMED = 3


class IdHolder(NamedTuple):
    """A file whose identifiers its `users` point at.

    `slip` is a pointer that sharing it would wrongly excuse.
    `pointers` counts each of the `identifiers` once for each file that uses it.
    """

    location: str
    users: list[str]
    identifiers: set[str]
    pointers: int
    slip: str | None

    @property
    def is_safe_to_share(self) -> bool:
        """Whether it belongs in `shared_ids`. A single pointer may itself be a slip."""
        return not self.slip and self.pointers > 1


def find_holders(index: Mapping[str, FileIds], config: Config) -> list[IdHolder]:
    """The files that others point at, but for those that the configuration shares already."""
    parts = {path: _parts(path, index) for path in index}
    files = {
        path: ids.with_parts([index[each] for each in parts[path]]) if parts[path] else ids
        for path, ids in index.items()
    }
    excluded = set(filter(config.exclude.match, files))
    pointing = {path: ids for path, ids in files.items() if ids.lacking and path not in excluded}
    wanted = set[str]().union(*(each.lacking for each in pointing.values()))
    wanted.difference_update(*(ids.defined for path, ids in files.items() if config.shared_ids.match(path)))
    definers: dict[str, set[str]] = defaultdict(set)
    for path, ids in files.items():
        for identifier in ids.defined & wanted:
            definers[identifier].add(path)
    # An excluded file may be a list, but also an old copy of one.
    owners = {
        identifier: _owner(identifier, paths - excluded or paths, files, parts)
        for identifier, paths in definers.items()
        if not config.links.exempts_pointer(f"#{identifier}")
    }
    users: dict[str, Counter[str]] = defaultdict(Counter)
    held: dict[str, set[str]] = defaultdict(set)
    doubtful: set[str] = set()
    for path, ids in pointing.items():
        by_owner = defaultdict(set)
        for identifier in ids.lacking & owners.keys():
            by_owner[None if identifier in ids.near_misses else owners[identifier]].add(identifier)
        for owner, identifiers in by_owner.items():
            if owner is None or (owner not in parts[path] and _number_their_own(ids, files[owner])):
                doubtful |= identifiers
            else:
                users[owner][path] = len(identifiers)
                held[owner] |= identifiers
    others = sum(path in pointing or ids.is_text for path, ids in files.items() if path not in excluded) - 1
    return [
        IdHolder(
            path, list(counts), held[path], counts.total(), min(doubtful & files[path].defined, default=None)
        )
        for path, counts in sorted(users.items())
        # A play that points at the cast of another has made a slip, unless most texts do so.
        if not files[path].is_text or len(counts) > max(1, others / 2)
    ]


def _parts(path: str, index: Mapping[str, FileIds]) -> set[str]:
    """The files of the index that it includes, directly or not."""

    def included(includer: str) -> Iterator[str]:
        folder = os.path.dirname(includer)
        paths = (os.path.normpath(os.path.join(folder, unquote(each))) for each in index[includer].includes)
        return (each for each in paths if each in index)

    return closure([path], included) - {path}


def _owner(
    identifier: str, definers: set[str], files: Mapping[str, FileIds], parts: Mapping[str, set[str]]
) -> str | None:
    """The one file that has it as an entry. Texts may repeat the entry of a list."""
    # What a corpus has from a file that it includes is that file's.
    own = [each for each in definers if parts[each].isdisjoint(definers)]
    if any(identifier not in files[each].entries for each in own):
        return None
    owners = [each for each in own if not files[each].is_text] or own
    return owners[0] if len(owners) == 1 else None


def _number_their_own(user: FileIds, owner: FileIds) -> bool:
    """Whether they are records with identifiers in common, so that the h2 of one is not the other's."""
    return not user.is_text and not user.defined.isdisjoint(owner.defined)


def shared_ids_line(paths: Collection[str], unsafe: Collection[str], folder: str, config: Config) -> str:
    """The present setting, with the files added.

    Many in one folder make one pattern, unless that would match one of the `unsafe` files.
    """

    def place(path: str) -> tuple[str, str]:
        return os.path.dirname(path), os.path.splitext(path)[1]

    by_place, mixed = defaultdict(list), set(map(place, unsafe))
    for path in sorted(paths):
        by_place[place(path)].append(path)
    patterns = list(config.shared_ids.patterns)
    for (parent, suffix), group in by_place.items():
        start = literal_pattern(os.path.dirname(relative_path(group[0], folder)).replace(os.sep, "/"))
        start = f"/{start}" if start[:1] in ("!", "#") else start
        if len(group) > _MOST_NAMED and (parent, suffix) not in mixed:
            patterns.append(f"{start}/*{suffix}")
        else:
            patterns += (f"{start}/{literal_pattern(os.path.basename(each))}" for each in group)
    return f"shared_ids = {json.dumps(patterns, ensure_ascii=False)}"
