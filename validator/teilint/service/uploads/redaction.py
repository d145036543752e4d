"""What the service shows of files: their text, and their names without the server's folders."""

import os
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from teilint.documents import NotWellFormed
from teilint.documents.encoding import codec_named, declared_in, decode
from teilint.findings import Finding
from teilint.findings.results import FileReport
from teilint.resources import Cache, Resolver, Resource, TeiSources
from teilint.resources.files.paths import user_folder
from teilint.resources.vault import VAULTS
from teilint.service.uploads.files import REGISTERED, STAND_INS, UPLOAD


def text_of(data: bytes) -> str:
    """The characters by which lines and columns are counted, or the best reading of a damaged file."""
    with suppress(NotWellFormed):
        return decode(Resource("", data)).string
    declared = declared_in(data[:2048].decode("latin-1"))
    codec = (declared and codec_named(declared)) or "utf-8"
    if data.startswith((b"\xff\xfe", b"\xfe\xff")):
        codec = "utf-16"
    elif data[:5].decode(codec, "replace") != "<?xml":
        codec = "utf-8"
    return re.sub("\r\n?", "\n", data.decode(codec, "replace").removeprefix("\ufeff"))


def server_folders(files: Iterable[str] = ()) -> list[str]:
    """The folders that a message might name."""
    return [
        TeiSources(Resolver()).mirror,
        str(Cache().folder),
        str(user_folder("data")),
        str(Path(__file__).parents[2]),
        *(os.path.dirname(file) for file in files if os.path.isabs(file)),
    ]


class PathRedactor:
    """Takes the server's folders out of an answer. `names` maps our names for uploads to their owner's."""

    def __init__(self, folders: Iterable[str], names: Mapping[str, str]) -> None:
        plain = {folder.rstrip("/\\") for folder in folders} - {""}
        prefixes = plain | {Path(folder).as_uri() for folder in plain if os.path.isabs(folder)}
        self._names = names
        self._named = re.compile(_either(names))
        self._folders = re.compile(rf"(?<![\w/.-])(?:{_either(prefixes)})(?:([/\\])|(?![\w-]))")

    def text(self, text: str) -> str:
        renamed = self._named.sub(lambda match: self._names[match[0]], text)
        return self._folders.sub(lambda match: "" if match[1] else "…", renamed)

    def finding(self, finding: Finding) -> Finding:
        finding = finding.relocated(self.text)
        # A rule's own words may hold any path that it knows.
        if finding.source == "schematron":
            return finding._replace(message=self.text(finding.message))
        return finding

    def report(self, report: FileReport) -> FileReport:
        tallies = [
            each._replace(sample=self.finding(Finding.of(each.sample)).diagnostic) for each in report.unlisted
        ]
        reasons = (each.relocated(self.text) for each in report.all_reasons())
        return report.with_reasons(reasons)._replace(
            unlisted=tuple(tallies),
            path=self.text(report.path),
            findings=tuple(map(self.finding, report.findings)),
            schemas=tuple(s._replace(name=self.text(s.name), why=self.text(s.why)) for s in report.schemas),
            notes=tuple(map(self.text, report.notes)),
            dependencies=(),
        )


class UploadRedactor(PathRedactor):
    """Also takes out the folders under which uploads are checked. Their paths have "/", on Windows too."""

    def text(self, text: str) -> str:
        relative = _MADE_UP.sub(_as_sent, text)
        redacted = super().text(relative)
        return redacted if relative == text else redacted.replace(os.sep, "/")


def _as_sent(match: re.Match[str]) -> str:
    return f"{VAULTS[0]}/" if match["vault"] else "" if match["slash"] else "."


def _either(texts: Iterable[str]) -> str:
    return "|".join(map(re.escape, sorted(texts, key=len, reverse=True))) or "(?!)"


def _spellings(*folders: str) -> str:
    return _either(name for folder in folders for name in (folder, Path(folder).as_uri()))


_MADE_UP = re.compile(
    rf"(?:{_spellings(UPLOAD)}|"
    rf"(?:{_spellings(REGISTERED, STAND_INS)})[/\\](?:(?P<vault>vault)|[0-9a-f]{{64}}))"
    r"(?:(?P<slash>[/\\])|(?![\w-]))"
)
