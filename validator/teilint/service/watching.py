"""The watcher's process. After each round it sends what has changed, cut down to the watched folders."""

import os
import pickle
import signal
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import TYPE_CHECKING, Any

from teilint.api.guards import Veil
from teilint.api.serving import server_folders
from teilint.findings import FileReport, Finding, Severity, TeilintError
from teilint.service.jobs import Answer, private_output, send

if TYPE_CHECKING:
    from teilint.watch.watcher import Round

_OUTSIDE = "There is a problem in a file outside the watched folders. `teilint check` shows it."


def is_inside(path: str, folders: Sequence[str]) -> bool:
    """A link that leads out of the folders is outside them."""
    real = Path(os.path.realpath(path))
    return any(real.is_relative_to(os.path.realpath(folder)) for folder in folders)


class Digest:
    """Turns rounds into news for the server."""

    def __init__(self, folders: Sequence[str]) -> None:
        self._folders = folders
        self._roots = [os.path.abspath(folder) for folder in folders]
        self._seen: dict[str, tuple[FileReport, str | None]] = {}
        self._names: dict[str, str | None] = {}

    def news(self, latest: "Round") -> dict[str, Any]:
        now = {file.path: (file, latest.digests.get(file.path)) for file in latest.report.files}
        fresh = [path for path, state in now.items() if self._seen.get(path) != state]
        removed = {self._names.pop(path) for path in self._seen.keys() - now.keys()}
        removed |= {self._names.get(path) for path in fresh}
        self._names |= {path: self._name(path) for path in fresh}
        self._seen = now
        hashes = sorted({schema.hash for file, _ in now.values() for schema in file.schemas})
        return {
            "files": {name: self._entry(*now[path]) for path in fresh if (name := self._names[path])},
            "removed": list(removed - {None}),
            "saved": [name for path in latest.saved if (name := self._names.get(path))],
            "pending": latest.pending,
            "mended": {name: n for path, n in latest.mended.items() if (name := self._names.get(path))},
            "odds": [[*odd[:4], odd.kind != "exemplar" and self._name(odd.name)] for odd in latest.odds],
            "schemas": sha256(repr((hashes, latest.report.schema_findings)).encode()).hexdigest(),
        }

    def _name(self, path: str) -> str | None:
        """What the page calls a file, or None if it may not be shown."""
        if "://" in path or not is_inside(path, self._folders):
            return None
        base = self._roots[0] if len(self._roots) == 1 else os.path.commonpath(self._roots)
        return Path(os.path.relpath(path, base)).as_posix()

    def _entry(self, report: FileReport, digest: str | None) -> dict[str, Any]:
        names = {file: self._name(file) for file in {report.path, *(f.file for f in report.findings)}}
        elsewhere = [file for file in report.dependencies if not self._name(file)]
        veil = Veil([*self._roots, *server_folders(elsewhere)], {})

        def shown(finding: Finding) -> Finding:
            if name := names[finding.file]:
                return veil.finding(finding)._replace(file=name)
            return Finding(finding.source, finding.rule, finding.severity, _OUTSIDE, "(outside)")

        # A cause's further lines are its findings, which may quote any file.
        causes = tuple(cause.partition("\n")[0] if elsewhere else cause for cause in report.not_checked)
        public = veil.report(report._replace(not_checked=causes))._replace(
            path=names[report.path] or "", findings=tuple(map(shown, report.findings))
        )
        return {
            "report": public.to_json(),
            "errors": report.total(Severity.ERROR),
            "warnings": report.total(Severity.WARNING),
            "digest": digest,
            "locations": {name: os.path.abspath(file) for file, name in names.items() if name},
        }


def _leave_with_the_server() -> None:
    os.read(0, 1)
    os._exit(0)


def main() -> None:
    from teilint.watch.watcher import Watcher

    answers = private_output()
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    folders, options, poll = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_leave_with_the_server, daemon=True).start()
    digest = Digest(folders)
    try:
        for latest in Watcher(folders, options, poll=poll).rounds(interim=True):
            send(answers, Answer(digest.news(latest)))
    except TeilintError as error:
        print(f"teilint: {error}", file=sys.stderr, flush=True)


if __name__ == "__main__":
    with suppress(EOFError, BrokenPipeError):
        main()
    os._exit(0)
