"""The files that rules ask for, read through the resolver anew for each check."""

import codecs
import os
import re
from collections.abc import Callable
from typing import Any
from urllib.parse import urlsplit

from teilint.documents import Document, NotWellFormed, parse
from teilint.findings import Message, TeilintError, say
from teilint.resources import Missing, Resolver, Resource, digest, is_url, join
from teilint.resources.locations import scheme_of
from teilint.schematron.model import Unrunnable
from teilint.schematron.translate.runtime import ABSENT, TEXT, UNAVAILABLE, as_uri

# The files last used are kept: this many of any size, and more while their bytes are few.
_ALWAYS_KEPT, _MOST_KEPT_BYTES = 16, 16 * 1024 * 1024
# Other tools can read documents at such addresses. One of any other scheme names no document.
_DOCUMENT_SCHEMES = ("file", "ftp", "ftps", "sftp", "jar", "zip", "data", "classpath", "xmldb")
_LONGEST_FILE_NAME = 255
_MARK = "teilint reason "
Parsed = tuple[Document, Any]  # the second is Saxon's tree


class ParsedFiles:
    """Parsed files, by content, so that a large authority file is not parsed again for each document."""

    def __init__(self, resolver: Resolver, build: Callable[[Document], Any]) -> None:
        self.resolver = resolver
        self._build = build
        self._kept: dict[tuple[str, str, bool], tuple[Parsed, int]] = {}
        self._size = 0

    def parsed(self, resource: Resource, xinclude: bool) -> Parsed:
        key = (resource.location, digest(resource.data), xinclude)
        if key in self._kept:
            self._kept[key] = self._kept.pop(key)
            return self._kept[key][0]
        with self.resolver.recording() as also_read:
            document = parse(resource, self.resolver, xinclude=xinclude)
        found = document, self._build(document)
        if not also_read:
            self._kept[key] = found, len(resource.data)
            self._size += len(resource.data)
        while len(self._kept) > _ALWAYS_KEPT and self._size > _MOST_KEPT_BYTES:
            self._size -= self._kept.pop(next(iter(self._kept)))[1]
        return found


class RequestedFiles:
    """What was asked for during one check. A key is how to read, a base URI and a reference."""

    def __init__(self, parsed: ParsedFiles, document: Document, tree: Any) -> None:
        self._parsed = parsed
        self._resolver = parsed.resolver
        self._main = (document, tree)
        self._trees: dict[tuple[str, bool], Parsed] = {}
        self._reasons: list[Message] = []
        self.entries: dict[str, Any] = {}  # a tree, or a string that starts with its status
        self.documents = {as_uri(document.location): document}

    def add(self, key: str) -> None:
        how, base, reference = [*key.split("\t", 2), "", ""][:3]
        status = ABSENT
        try:
            self.entries[key] = self._entry(how, join(base), reference)
            return
        except NotWellFormed as error:
            cause = (
                " ".join(f"{each.span}: {each.message}" for each in error.diagnostics[:1]) or error.message
            )
            reason = say("unrunnable.not-xml", cause=cause).then(
                say("unrunnable.select") if how == "member" else None
            )
        except (UnicodeError, LookupError):
            reason = say("unrunnable.not-text", reference=reference, encoding=how[5:] or "UTF-8")
        except Unrunnable as error:
            status, reason = UNAVAILABLE, error.reason
        except (TeilintError, ValueError) as error:
            is_absent = isinstance(error, Missing) or self._is_no_document(reference, base)
            status = ABSENT if is_absent else UNAVAILABLE
            reason = say(
                "unrunnable.needs-file", reference=reference, cause=" ".join(str(error).splitlines())
            )
        # Only text passes through Saxon, so the reason stays here.
        self.entries[key] = f"{status}{_MARK}{len(self._reasons)}"
        self._reasons.append(reason)

    def reason_in(self, error: str) -> Message | None:
        """Why a file was lacking, if that is what Saxon's error is about."""
        match = re.search(rf"{_MARK}(\d{{1,9}})", error)
        return self._reasons[int(match[1])] if match and int(match[1]) < len(self._reasons) else None

    def _is_no_document(self, reference: str, base: str) -> bool:
        """Whether nobody could read a document there, as opposed to us, here and now."""
        try:
            urlsplit(reference)
            location = self._resolver.locate(reference, join(base))
            if is_url(location):
                return not urlsplit(location).hostname
        except (TeilintError, ValueError) as error:
            return isinstance(error, ValueError)
        if scheme := scheme_of(location):
            return scheme not in _DOCUMENT_SCHEMES
        return any(len(os.fsencode(step)) > _LONGEST_FILE_NAME for step in location.split(os.sep))

    def _entry(self, how: str, base: str, reference: str) -> Any:
        if how == "folder":
            from teilint.schematron.run.folders import listing

            return TEXT + "\n".join(listing(reference, base, self._main[0].location, self._resolver))
        if how.startswith("text"):
            return TEXT + _decoded(self._read(reference, base).data, how[5:])
        # The document itself is the one being checked, which may not be what is on disk.
        if join(reference, base) == join(as_uri(self._main[0].location)):
            return self._main[1]
        is_checked = how == "included"
        key = self._resolver.locate(reference, base), is_checked
        if key not in self._trees:
            document, _ = self._trees[key] = self._parsed.parsed(self._read(reference, base), is_checked)
            if is_checked:
                self.documents[as_uri(document.location)] = document
        return self._trees[key][1]

    def _read(self, reference: str, base: str) -> Resource:
        location = self._resolver.locate(reference, base)
        if not scheme_of(location) and self._resolver.files.kind(location) == "folder":
            self._resolver.depend_on({os.path.normpath(location): None})
            raise Missing(f"{location} is a folder, not a file.")
        return self._resolver.read(reference, base)


def _decoded(data: bytes, encoding: str) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    text = data.decode(encoding or "utf-8").removeprefix("\ufeff")
    if re.search(r"[\x00-\x08\x0b\x0c\x0e-\x1f]", text):
        raise UnicodeError
    return text
