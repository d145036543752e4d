"""Rounds as reports for a pipe or a file. Each one holds the whole state."""

import json
import time

from teilint.findings.mistakes import Census, census, mistakes_among
from teilint.findings.results import FileReport
from teilint.phrasing import counted, listing
from teilint.reports.formats import text
from teilint.reports.text.lines import failures
from teilint.reports.text.terminal import plain
from teilint.watch.watcher import Round


class Log:
    def __init__(self, *, colour: bool) -> None:
        self._colour = colour
        self._number = 0
        self._encoded: dict[str, tuple[FileReport, str, Census]] = {}

    def as_json(self, latest: Round) -> str:
        """A round as one line. Only new results are encoded, as a large folder's take longer than a check."""
        self._number += 1
        encoded = {}
        for file in latest.report.files:
            known = self._encoded.get(file.path)
            if known is None or known[0] is not file:
                line = json.dumps({**file.to_json(), "sha256": latest.digests.get(file.path)})
                known = file, line, census(file.tallies())
            encoded[file.path] = known
        self._encoded = encoded
        fields = latest.report._replace(files=()).to_json()
        del fields["files"]
        mistakes = mistakes_among(counts for _, _, counts in encoded.values())
        fields["statistics"] = [mistake.to_json() for mistake in mistakes]
        fields["round"] = self._number
        fields |= {name: getattr(latest, name) for name in ("changed", "removed", "pending")}
        fields["mended"] = latest.fixed
        files = ", ".join(line for _, line, _ in encoded.values())
        return f'{json.dumps(fields)[:-1]}, "files": [{files}]}}\n'

    def as_text(self, latest: Round) -> str:
        """A round as text. It includes why a file has no verdict, which does not go to standard error."""
        self._number += 1
        news = [f"--- Round {self._number} at {time.strftime('%H:%M:%S')}."]
        if latest.changed and self._number > 1:
            news.append(f"Checked {listing(latest.changed, 'and', 3)}.")
        if latest.removed:
            news.append(f"No longer here: {listing(latest.removed, 'and', 3)}.")
        if latest.fixed:
            news.append(f"Fixed {counted(sum(latest.fixed.values()), 'error')}.")
        rank = {path: index for index, path in enumerate(latest.saved)}
        files = sorted(latest.report.files, key=lambda file: rank.get(file.path, len(rank)))
        report = latest.report._replace(files=tuple(files))
        return f"{plain(' '.join(news))}\n{failures(report)}{text.render(report, colour=self._colour)}\n"
