"""DTDs: a file that is named as a schema, or what a DOCTYPE declares."""

import os
import re
from functools import cache
from io import BytesIO
from pathlib import Path
from threading import Lock
from weakref import WeakKeyDictionary

from lxml import etree

from teilint.documents import Document, NotWellFormed
from teilint.documents.allowance import Allowance
from teilint.documents.dtd import Dtd
from teilint.documents.names import qualified_name
from teilint.documents.scan import markup
from teilint.documents.text import SourceFile
from teilint.findings import Diagnostic, Span, TeilintError, say
from teilint.findings.tallies import Tally
from teilint.libxml.complaints import complaints_of, refusal
from teilint.libxml.content_models import ContentModel
from teilint.libxml.dtd_declarations import DtdDeclarations
from teilint.libxml.dtd_violations import DtdViolations, needs_its_dtd
from teilint.libxml.violations import Violations
from teilint.limits import LimitExceeded
from teilint.resources import Dependencies, Resolver, Resource
from teilint.resources.files.identity import is_inside

_BEGINNING = re.compile(
    rf"{markup.MISCELLANY}(?:<!(?:ELEMENT|ATTLIST|ENTITY|NOTATION)\s|<!\[\s*(?:%|INCLUDE|IGNORE)|%\S+;)"
)
_STANDALONE = re.compile(r"""<\?xml\s[^>]*standalone\s*=\s*["']yes""")
_OF_CONTENT = (
    "DTD_CONTENT_MODEL",
    "DTD_INVALID_CHILD",
    "DTD_NOT_EMPTY",
    "DTD_NOT_PCDATA",
    "DTD_UNKNOWN_ELEM",
)
_MOST_REMEMBERED = 8
_remembered: WeakKeyDictionary[Resolver, dict[object, tuple["DtdSchema", Dependencies]]] = WeakKeyDictionary()


class DtdSchema:
    """A DTD to validate with. `root` is the DOCTYPE's name; without one, any declared element may be root."""

    def __init__(self, dtd: Dtd, root: str | None) -> None:
        self._declarations = declarations = DtdDeclarations(dtd)
        self._root = root
        self._model_of = cache(lambda name: ContentModel(declarations.elements[name].tokens))
        self._lock = Lock()
        # libxml2 takes x:p for p, and says only once that it skips a model that is not deterministic.
        self._may_miss_faults = any(":" in name for name in declarations.elements)
        try:
            self._validator = etree.DTD(BytesIO(declarations.flattened() or b" "))
        except etree.DTDParseError as error:
            cause = " ".join(error.error_log[0].message.split()) if error.error_log else str(error)
            place = dtd.file.position(dtd.start)
            raise refusal(say("libxml.faulty-schema", cause=f"{cause}."), place) from None

    def validate(self, document: Document, max_findings: int) -> tuple[list[Diagnostic], tuple[Tally, ...]]:
        """The findings, and tallies of those past the limit. Raises TeilintError if there is no verdict."""
        violations, root = Violations(document), document.root
        if self._root not in (None, qualified_name(root)):
            violations.wrong_root(say("libxml.doctype-names", name=self._root or ""))
        search = DtdViolations(
            violations, self._declarations, self._model_of, is_doctype=self._root is not None
        )
        is_searched = self._may_miss_faults or _is_hard_for_libxml2(document)
        if is_searched:
            search.report()
        if not (is_searched and violations):
            with self._lock:
                complaints = complaints_of(self._validator, document)
                self._may_miss_faults |= any(
                    each.kind == "DTD_CONTENT_NOT_DETERMINIST" for each in complaints
                )
            if not is_searched and (complaints or self._may_miss_faults):
                search.report()
            for element, kind, text in () if violations else complaints:
                if kind in _OF_CONTENT:
                    wording = say("libxml.unexplained", text=" ".join(text.split())[:200])
                    violations.other(wording, root if element is None else element)
        is_standalone = self._root is not None and _STANDALONE.match(document.text.string)
        if is_standalone and (element := needs_its_dtd(document, self._declarations)) is not None:
            violations.other(say("libxml.not-standalone", element=qualified_name(element)), element)
        return violations.findings(max_findings)


def _is_hard_for_libxml2(document: Document) -> bool:
    """It ignores prefixes, our trees have no CDATA sections, and each complaint counts siblings."""
    path = "boolean(/descendant::*[contains(name(), ':') or *[2000] or @*[contains(name(), ':')]][1])"
    return document.text.mentions("<![CDATA[") or bool(document.root.xpath(path))


def is_dtd(resource: Resource) -> bool:
    data = resource.data
    is_wide = data[:2] in (b"\xff\xfe", b"\xfe\xff")
    return bool(_BEGINNING.match(data.decode("utf-16" if is_wide else "utf-8-sig", "replace")))


class _NamedDtd(Dtd):
    """A DOCTYPE that stands for a file which has been read already, wherever it is."""

    def __init__(self, resource: Resource, allowance: Allowance) -> None:
        self._named = allowance.decode(resource)
        try:
            super().__init__(SourceFile(resource.location, '<!DOCTYPE root SYSTEM "">'), 0, allowance)
        except NotWellFormed:
            DtdDeclarations(self)  # The real cause may come earlier: a parameter entity that is not declared.
            raise

    def open(self, system: str, public: str | None, base: str) -> SourceFile:
        is_named = not system and base == self._named.location.encode(errors="replace").decode()
        return self._named if is_named else super().open(system, public, base)


def load_dtd(resource: Resource, resolver: Resolver, project: Path | None) -> DtdSchema:
    """Reads a DTD file. Its other files must be in the project; or beside it, if it lies outside."""
    location = resource.location
    is_own = project and os.path.isabs(location) and is_inside(location, project, resolver.files)
    try:
        dtd = _NamedDtd(resource, Allowance(location, resolver, project if is_own else None))
    except NotWellFormed as error:
        raise TeilintError(f"The schema {location} is not well-formed.", error.diagnostics) from None
    except LimitExceeded as error:
        raise refusal(
            say("libxml.past-limit", cause=error.message), Span(location), "limit-exceeded"
        ) from None
    return DtdSchema(dtd, None)


def dtd_of(document: Document, resolver: Resolver, project: Path | None) -> DtdSchema:
    """A document's own DTD. A folder's documents with one DOCTYPE share it until its files change."""
    read = document.unexpanded.dtd
    if read is None:
        raise TeilintError(f"{document.location} has no DOCTYPE.")
    key = (read.file.string[read.start : read.end], os.path.dirname(document.location), project)
    known = _remembered.setdefault(resolver, {})
    entry = known.pop(key, None)
    if entry is None or not resolver.still_holds(entry[1]):
        with resolver.recording() as dependencies:
            dtd = Dtd(read.file, read.start, Allowance(document.location, resolver, project))
            entry = DtdSchema(dtd, dtd.name), dependencies
    known[key] = entry
    for stale in list(known)[:-_MOST_REMEMBERED]:
        known.pop(stale, None)
    return entry[0]
