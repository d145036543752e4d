"""Tell `#ann`, which a list in another file defines, from a slip that happens to fit another file."""

import json
import os
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping

from teilint.links.linked_files import literal_pattern
from teilint.project.config import Config
from teilint.resources.files.paths import relative_path
from teilint.session.id_survey import FileIds

# The elements that lists and headers hold for other files to point to.
_ENTRY_NAMES = """bibl biblFull biblStruct calendar category char editor entry event fLib fs glyph handNote
    interp item listBibl msDesc nym object org person personGrp persona place rendition respStmt taxonomy
    term unitDef witness"""
_ENTRIES = frozenset(_ENTRY_NAMES.split())
_MOST_NAMED = 3
_MOST_COPIES = 3


def holders(
    lacking: Mapping[str, Collection[str]], files: Mapping[str, FileIds], config: Config
) -> dict[tuple[str, str], str]:
    """For a document and an identifier that it lacks, the file that holds it."""
    wanted = set[str]().union(*lacking.values())
    definers = defaultdict(list)
    for path, ids in files.items():
        for identifier in ids.elements.keys() & wanted:
            definers[identifier].append(path)
    # What many files define, or several for their own use, is something that each document should have.
    telling = {
        identifier: paths
        for identifier, paths in definers.items()
        if len(paths) == 1
        or (len(paths) <= _MOST_COPIES and not any(identifier in files[p].used for p in paths))
    }
    counts = Counter(path for paths in telling.values() for path in paths)
    ranks = {
        path: (config.exclude.match(path), -count, path.count(os.sep), path)
        for path, count in counts.items()
        if not config.shared_ids.match(path)
    }

    def best(candidates: Mapping[str, list[str]]) -> Iterator[tuple[tuple[str, str], str]]:
        for document, identifiers in lacking.items():
            own = files[document].by_element if document in files else {}
            for identifier in identifiers:
                paths = (
                    path for path in candidates.get(identifier, ()) if path in ranks and path != document
                )
                if fitting := [path for path in paths if _is_for_others(files[path], identifier, own)]:
                    yield (document, identifier), min(fitting, key=ranks.__getitem__)

    # A file that is known as a holder counts for all its identifiers, whoever else has them too.
    known = {path for _, path in best(telling)}
    return dict(best({each: [path for path in paths if path in known] for each, paths in definers.items()}))


def _is_for_others(file: FileIds, identifier: str, own_elements: Collection[str]) -> bool:
    """Each play has its cast and each letter its notes, so one's #king or #n3 is not another's."""
    element = file.elements[identifier]
    signs_of_a_slip = (element in own_elements) + (identifier in file.used) + (element not in _ENTRIES)
    return signs_of_a_slip < 2


def shared_ids_line(paths: Iterable[str], folder: str, config: Config) -> str:
    """The present setting, with the files added. Many in one folder make one pattern."""
    by_place = defaultdict(list)
    for path in sorted(paths):
        parent, name = os.path.split(relative_path(path, folder))
        by_place[parent, os.path.splitext(name)[1]].append(literal_pattern(name))
    patterns = list(config.shared_ids.patterns)
    for (parent, suffix), names in by_place.items():
        start = literal_pattern(parent.replace(os.sep, "/"))
        start = f"/{start}" if start[:1] in ("!", "#") else start
        patterns += (f"{start}/{name}" for name in (names if len(names) <= _MOST_NAMED else [f"*{suffix}"]))
    return f"shared_ids = {json.dumps(patterns, ensure_ascii=False)}"
