"""Pointers that lead nowhere: `#id` without a target, `id` without its #, prefixes without a prefixDef."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import groupby, islice
from urllib.parse import unquote

from lxml.etree import _Element

from teilint.documents import Document
from teilint.findings import Diagnostic
from teilint.links.shared_ids import Targets, targets_of
from teilint.links.syntax import NO_ID, NO_POINTERS, is_in_example, is_under_base, pointers_in
from teilint.lint.documents.pointer_messages import Lack, PointerMessages
from teilint.lint.documents.suggestions import Suggestions
from teilint.namespaces import TEI, XML_ID
from teilint.project.file_kind import WHOLE_ROOTS
from teilint.relaxng.engine.validate import Occurrence, Validation

# URIs that lead out of the document, whatever its identifiers are.
_ADDRESSES = ("url", "uri", "href")
# A picture is often given its file's name as an identifier.
_FILE_NAME = re.compile(r"\.[A-Za-z]\w{1,3}$")
_FEW = 3
MOST_SINGLY = 20
_MOST_GUESSES = 500
# For each `#id`, `prefix:` or bare identifier in a value, the pointers there that hinge on it.
_Faults = dict[str, set[str]]


def pointer_findings(
    document: Document,
    validation: Validation,
    suspects: list[tuple[Occurrence, dict[str, str]]],
    shared: Callable[[], Targets] | None,
    suggestions: Suggestions,
) -> Iterator[Diagnostic]:
    """The findings about a document's pointers.

    Each suspect comes with what its doubtful pointers hinge on.
    """
    suspects = [each for each in suspects if each[0].attribute not in NO_POINTERS]
    faults = {occurrence.value: _faults(occurrence.value, needs) for occurrence, needs in suspects}
    if not any(faults.values()):
        return
    known = [Targets(validation.ids)]
    if shared and any(
        fault not in known[0].ids for each in _without(faults, known).values() for fault in each
    ):
        known.append(shared())
    if any(not _is_bare(fault) for each in _without(faults, known).values() for fault in each):
        known[0] = targets_of(document)
    faults = {value: left for value, each in _without(faults, known).items() if (left := _real(each, known))}
    if not faults:
        return
    lacks = _lacks(document.root, faults, [occurrence for occurrence, _ in suspects])
    # A part of a larger document points into the other parts, and has its prefixes from that one's header.
    is_whole = bool(shared) or document.root.tag in WHOLE_ROOTS
    report = PointerMessages(document, known, suggestions, is_shared=bool(shared))
    dangling = {fault: lack for fault, lack in lacks.items() if fault[0] == "#"}
    for pointer in list(islice(dangling, _MOST_GUESSES)):
        if identifier := next(filter(None, (each.near.meant(pointer[1:]) for each in known)), None):
            yield report.one(pointer, dangling.pop(pointer), identifier)
    yield from (report.without_hash(fault, lack) for fault, lack in lacks.items() if _is_bare(fault))
    if is_whole:
        yield from _grouped(report, dangling, _resolving(validation, known))
        yield from (report.undefined_prefix(f[:-1], lack) for f, lack in lacks.items() if _is_prefix(f))


def _grouped(report: PointerMessages, lacks: dict[str, Lack], resolving: set[str]) -> Iterator[Diagnostic]:
    """If many pointers in an attribute fail and none succeeds, they have one cause."""
    by_attribute: dict[str | None, list[str]] = defaultdict(list)
    for pointer, lack in lacks.items():
        by_attribute[lack.uses[0][1]].append(pointer)
    for attribute, pointers in by_attribute.items():
        singly = MOST_SINGLY if attribute in resolving or len(pointers) <= _FEW else 0
        if len(pointers) == singly + 1:  # One alone is not worth grouping.
            singly += 1
        for use, group in groupby(pointers[:singly], key=lambda pointer: lacks[pointer].uses[0]):
            first, *others = group
            yield report.several([first, *others], use) if others else report.one(first, lacks[first])
        if rest := pointers[singly:]:
            yield report.many({pointer: lacks[pointer].uses[0] for pointer in rest})


def _resolving(validation: Validation, known: list[Targets]) -> set[str]:
    """The attributes that do lead to an identifier somewhere in the document."""
    return {
        attribute
        for _, attribute, value in validation.uris
        if any(word[0] == "#" and word[1:] in each.ids for word in value.split() for each in known)
    }


def _is_prefix(fault: str) -> bool:
    return fault[0] != "#" and fault[-1] == ":"


def _is_bare(fault: str) -> bool:
    return fault[0] != "#" and fault[-1] != ":"


def _faults(value: str, needs: dict[str, str]) -> _Faults:
    found: _Faults = defaultdict(set)
    for pointer in pointers_in(value):
        need = needs.get(pointer, "")
        if need[:1] == "#":
            if not NO_ID.search(need):
                found[unquote(need)].add(pointer)
        elif need and (_is_prefix(need) or not _FILE_NAME.search(need)):
            found[need].add(pointer)
    return found


def _without(faults: dict[str, _Faults], known: list[Targets]) -> dict[str, _Faults]:
    """Leave out the identifiers and prefixes that are defined after all."""

    def is_open(fault: str) -> bool:
        if _is_prefix(fault):
            return all(fault[:-1] not in each.prefixes for each in known)
        return _is_bare(fault) or all(fault[1:] not in each.ids for each in known)

    return {value: {f: each[f] for f in each if is_open(f)} for value, each in faults.items()}


def _real(faults: _Faults, known: list[Targets]) -> _Faults:
    """A bare word is a file's name, unless there is such an identifier."""
    return {f: faults[f] for f in faults if not _is_bare(f) or any(f in each.ids for each in known)}


def _lacks(root: _Element, faults: dict[str, _Faults], suspects: list[Occurrence]) -> dict[str, Lack]:
    """Validation keeps only first uses, and those may be the ones that are exempt."""
    typed = {(str(each.element.tag), each.attribute) for each in suspects if each.value in faults}
    found: dict[str, Lack] = defaultdict(lambda: Lack([], []))
    for element in root.iter(*{each for each, _ in typed}):
        for name, value in element.items():
            if value in faults and (element.tag, name) in typed:
                for fault, pointers in sorted(faults[value].items()):
                    if not _is_exempt(element, name, fault):
                        found[fault].uses.append((element, name))
                        found[fault].pointers.extend(
                            Occurrence(element, name, each) for each in sorted(pointers)
                        )
    return found


def _is_exempt(element: _Element, attribute: str, fault: str) -> bool:
    if (attribute, fault) == ("source", "tei:") and str(element.tag).startswith(f"{{{TEI}}}"):
        return True  # How an ODD names a TEI release.
    if _is_bare(fault) and (attribute in _ADDRESSES or element.get(XML_ID) == fault):
        return True
    return is_in_example(element) or (not _is_prefix(fault) and is_under_base(element))
