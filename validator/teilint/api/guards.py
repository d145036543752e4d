"""What the service adds to a sealed check: a bounded cache, a fence round the operator's rules, no paths."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from teilint.findings import FileReport, Finding
from teilint.resources import Cache, Resolver, Resource, Unavailable, is_url

_KIND = "service"
_MOST_ENTRIES = 2000
# These come from the operator's mirror or configuration, so strangers cannot multiply them.
_SHARED_KINDS = ("exemplar", "download")
_ADVICE_FOR_OPERATORS = r" If that is intended, raise `max_entity_bytes` under \[limits\] in teilint\.toml\."


class BoundedCache(Cache):
    """Keeps what the service compiles apart, and drops what was used longest ago."""

    def __init__(self, max_bytes: int) -> None:
        super().__init__()
        self.max_bytes = max_bytes
        self.compilations = 0

    def get(self, kind: str, key: str) -> bytes | None:
        if kind in _SHARED_KINDS:
            return super().get(kind, key)
        with suppress(OSError):
            os.utime(self._path(_KIND, f"{kind}\0{key}"))
        return super().get(_KIND, f"{kind}\0{key}")

    def put(self, kind: str, key: str, data: bytes) -> None:
        if kind in _SHARED_KINDS:
            super().put(kind, key, data)
            return
        self.compilations += kind == "schema"
        super().put(_KIND, f"{kind}\0{key}", data)
        self._prune()

    def _prune(self) -> None:
        entries = []
        for path in self._path(_KIND, "").parent.glob("*"):
            with suppress(OSError):  # another worker may be pruning too
                status = path.stat()
                entries.append((status.st_mtime_ns, status.st_size, path))
        total = 0
        for number, (_, size, path) in enumerate(sorted(entries, reverse=True)):
            total += size
            if total > self.max_bytes or number >= _MOST_ENTRIES:
                with suppress(OSError):
                    path.unlink()


class FencedResolver(Resolver):
    """For the operator's rules. A stranger's document can steer one such as doc(@ref), but not far."""

    _fence: tuple[Sequence[str], object] | None = None

    @contextmanager
    def fenced(self, folders: Sequence[str], rules: object) -> Iterator[None]:
        """Allow only what is in `folders`, what the configuration maps, and what `rules` spell out."""
        self._fence = (folders, rules)
        try:
            yield
        finally:
            self._fence = None

    def _load(self, location: str) -> Resource:
        if self._fence and not self._allows(location, *self._fence):
            raise Unavailable(
                "Here, rules may read only the project's files and the addresses that they name."
            )
        return super()._load(location)

    def _allows(self, location: str, folders: Sequence[str], rules: object) -> bool:
        targets = list(self._mappings.values())
        if is_url(location):
            spellings = [location]
            if any(f"{location}/".startswith(f"{target.rstrip('/')}/") for target in targets):
                return True
        else:
            spellings = [location, Path(location).as_uri(), *(os.path.relpath(location, f) for f in folders)]
            if any(
                _plainly_inside(location, folder) for folder in [*folders, *targets] if not is_url(folder)
            ):
                return True
        return any(f"{q}{name}{q}" in text for text in strings_in(rules) for name in spellings for q in "'\"")


def _plainly_inside(location: str, folder: str) -> bool:
    """Hidden files, such as .git/config, do not count; nor does the way out of a folder, which is `..`."""
    rest = Path(os.path.relpath(os.path.realpath(location), os.path.realpath(folder)))
    return os.path.dirname(folder) != folder and not any(part.startswith(".") for part in rest.parts)


def strings_in(value: object) -> Iterator[str]:
    todo = [value]
    for each in todo:
        if isinstance(each, str):
            yield each
        elif isinstance(each, Mapping | list | tuple):
            todo += each.values() if isinstance(each, Mapping) else each


class Veil:
    """Takes the server's folders out of an answer. `names` maps our names for uploads to their owner's."""

    def __init__(self, folders: Iterable[str], names: Mapping[str, str]) -> None:
        plain = {folder.rstrip("/\\") for folder in folders} - {""}
        prefixes = plain | {Path(folder).as_uri() for folder in plain if os.path.isabs(folder)}
        self._names = names
        self._named = re.compile(_either(names))
        self._folders = re.compile(rf"(?<![\w/.-])(?:{_either(prefixes)})(?:([/\\])|(?![\w-]))")

    def renamed(self, text: str) -> str:
        return self._named.sub(lambda match: self._names[match[0]], text)

    def text(self, text: str) -> str:
        text = self._folders.sub(lambda match: "" if match[1] else "…", self.renamed(text))
        return re.sub(_ADVICE_FOR_OPERATORS, "", text)

    def finding(self, finding: Finding) -> Finding:
        # The grammar's messages quote only the document, whose own paths must stay as they are.
        message = (self.renamed if finding.source == "grammar" else self.text)(finding.message)
        return finding._replace(file=self.text(finding.file), message=message)

    def report(self, report: FileReport) -> FileReport:
        return report._replace(
            path=self.text(report.path),
            findings=tuple(map(self.finding, report.findings)),
            schemas=tuple(s._replace(name=self.text(s.name), why=self.text(s.why)) for s in report.schemas),
            not_checked=tuple(map(self.text, report.not_checked)),
            notes=tuple(map(self.text, report.notes)),
            dependencies=(),
            details=self._value(report.details),
        )

    def _value(self, value: Any) -> Any:
        if isinstance(value, Mapping):
            return {key: item if key == "witness" else self._value(item) for key, item in value.items()}
        if isinstance(value, list | tuple):
            return [self._value(item) for item in value]
        return self.text(value) if isinstance(value, str) else value


def _either(texts: Iterable[str]) -> str:
    return "|".join(map(re.escape, sorted(texts, key=len, reverse=True))) or "(?!)"
