"""XInclude 1.0 and 1.1. It adds no xml:base or xml:lang, which grammars do not expect."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from lxml import etree

from teilint.documents.allowance import Allowance
from teilint.documents.encoding import codec_named
from teilint.documents.faults import fault, unavailable
from teilint.documents.reading import Parsed, read
from teilint.documents.scan import markup
from teilint.documents.scan.offsets import top_level
from teilint.documents.text import Spliced, Text
from teilint.documents.tree import build_tree
from teilint.documents.xinclude.attribute_copying import top_level_tags, with_attributes
from teilint.documents.xinclude.include_element import INCLUDE, IncludeElement, outermost_includes
from teilint.documents.xinclude.included_text import EscapedText, TextFile, text_fragment
from teilint.documents.xinclude.languages import language_of, origin_of
from teilint.documents.xinclude.pointers import BadPointer, UnsupportedPointer, is_bare_name, select
from teilint.findings import Message, TeilintError, say, suggestion
from teilint.resources import Missing, Resource, Unavailable, is_url
from teilint.resources.files.identity import identity
from teilint.resources.locations import require_readable


class _ResourceError(Exception):
    """What an include asks for is not there, so that its fallback may stand in.

    `is_permanent`: the include could never work. `is_transient`: only a server says so, and may not later.
    """

    def __init__(
        self,
        message: Message,
        name: str = "",
        known: Iterable[str] = (),
        *,
        is_permanent: bool = False,
        is_transient: bool = False,
    ) -> None:
        super().__init__()
        self.message, self.is_permanent, self.is_transient = message, is_permanent, is_transient
        self._name, self._known = name, known

    def reported(self, include: IncludeElement) -> TeilintError:
        message = self.message.then(suggestion(self._name, self._known))  # slow, so only now
        return (unavailable if self.is_transient else fault)(include.parsed.text, include.tag.span(), message)


def expand_includes(parsed: Parsed, allowance: Allowance) -> Parsed:
    key = (identity(allowance.location, allowance.resolver.files), None)
    return _Includer(allowance).expanded(parsed, allowance.location, key)


class _Includer:
    def __init__(self, allowance: Allowance) -> None:
        self._allowance = allowance
        self._active: list[tuple[str, str | None]] = []
        self._included: dict[tuple[str, str | None], Text] = {}
        self._texts: dict[tuple[str, str, str | None], Text] = {}
        self._text_files: dict[tuple[str, str], TextFile] = {}
        self._targets: dict[str, Parsed] = {}
        self._expanded_targets: dict[str, Parsed] = {}
        self._length_parsed = 0

    def expanded(self, parsed: Parsed, location: str, key: tuple[str, str | None]) -> Parsed:
        self._active.append(key)
        text = Spliced()
        self._copy(text, parsed, parsed.root, 0, parsed.text.length)
        self._active.pop()
        # Trees that are built only to be pointed into take memory too.
        self._length_parsed += text.length
        self._allowance.check_length(max(text.length, self._length_parsed // 3))
        if parsed.root.tag == INCLUDE and (count := sum(1 for _ in top_level_tags(text))) != 1:
            tag = parsed.offsets.opening(parsed.root)
            raise fault(parsed.text, tag.span(), say("xinclude.not-one-root", count=count))
        return Parsed(text, build_tree(text, location, self._allowance.limits), None, parsed.dtd)

    def _copy(self, result: Spliced, parsed: Parsed, within: etree._Element, start: int, end: int) -> None:
        """Copy a span of the text, replacing each outermost xi:include."""
        for include in outermost_includes(parsed, within, self._allowance.warnings):
            result.copy(parsed.text, start, parsed.offsets.start(include))
            self._replace(result, parsed, include)
            start = parsed.offsets.closing(include).end()
        result.copy(parsed.text, start, end)
        self._allowance.check_length(result.length)

    def _copy_node(self, result: Spliced, parsed: Parsed, node: etree._Element) -> None:
        """Copy a node so that it means the same anywhere: it declares the namespaces that it inherited."""
        if node.tag == INCLUDE:
            self._replace(result, parsed, node)
            return
        tag, text = parsed.offsets.opening(node), parsed.text
        if tag["start"] is None:
            result.copy(text, tag.start(), tag.end())
            return
        languages = self._allowance.languages
        languages[origin_of(node, parsed)] = language_of(node, parsed, languages)
        written = {attribute[1] for attribute in markup.attributes(text.string, tag.start())}
        result.copy(text, tag.start(), tag.end("start"))
        for prefix, namespace in {None: "", **node.nsmap}.items():
            name = markup.declaration_name(prefix)
            if name not in written:
                result.insert(markup.as_attribute(name, namespace), text, tag.start())
        self._copy(result, parsed, node, tag.end("start"), parsed.offsets.closing(node).end())

    def _replace(self, result: Spliced, parsed: Parsed, element: etree._Element) -> None:
        include = IncludeElement(parsed, element, self._allowance.warnings)
        try:
            included = self._content(include)
        except _ResourceError as error:
            if include.fallback is None:
                raise error.reported(include) from None
            if error.is_permanent:
                include.warn(say("xinclude-ignored.always-falls-back", reason=error.message))
            included = self._fall_back(parsed, include.fallback)
        except Unavailable as error:
            if error.diagnostics:
                raise
            message = say("xinclude.unavailable", cause=error.message)
            raise unavailable(parsed.text, include.tag.span(), message) from None
        result.copy(included)
        result.nesting = max(result.nesting, included.nesting + 1)
        self._allowance.check_nesting(result.nesting)
        self._allowance.check_length(result.length)

    def _fall_back(self, parsed: Parsed, fallback: etree._Element) -> Text:
        result, offsets = Spliced(), parsed.offsets
        at = offsets.opening(fallback).end()
        for child in fallback:
            result.copy(parsed.text, at, offsets.start(child))
            self._copy_node(result, parsed, child)
            at = offsets.closing(child).end()
        result.copy(parsed.text, at, offsets.closing(fallback).start())
        return result

    def _content(self, include: IncludeElement) -> Text:
        parsed, href, resolver = include.parsed, include.href, self._allowance.resolver
        if include.kind is None:
            raise _ResourceError(say("xinclude.parse", value=include.parse[:60]), is_permanent=True)
        if href:
            location = resolver.locate(href, parsed.base(include.element))
            resolver.files.admit(location, href)
        else:
            location = parsed.file_of(include.element)
        if href and is_url(location) and (include.accept or include.accept_language):
            message = say("xinclude.negotiation", attribute="accept" if include.accept else "accept-language")
            raise unavailable(parsed.text, include.tag.span(), message)
        if include.kind == "text":
            return self._as_text(include, location)
        key = (location, include.pointer)
        if key not in self._included:
            self._included[key] = self._as_xml(include, location)
        if include.copied:
            return with_attributes(self._included[key], include.copied, parsed.text, self._allowance)
        return self._included[key]

    def _as_xml(self, include: IncludeElement, location: str) -> Text:
        """Section 4.2. Without an href, it is the document itself that is pointed into."""
        key = self._enter(include, location)
        if include.href:
            target = self._targets.get(location) or read(self._read(include, location), self._allowance)
        else:
            target = include.parsed
        if include.pointer is None:
            nodes = top_level(target.root)
        else:
            if include.href:
                self._targets[location] = target
                target = self._as_pointed_into(target, location, include.pointer)
            nodes = self._pointed_at(include, target, location, include.pointer)
        self._active.append(key)
        result = Spliced()
        for node in nodes:
            self._copy_node(result, target, node)
        self._active.pop()
        return result

    def _enter(self, include: IncludeElement, location: str) -> tuple[str, str | None]:
        """Section 4.2.7: no inclusion may lead back to itself."""
        key = (identity(location, self._allowance.resolver.files), include.pointer)
        if key in self._active:
            links = [*self._active[self._active.index(key) :], key]
            names = (re.split(r"[/\\]", name)[-1] + (f"#{part}" if part else "") for name, part in links)
            raise include.fault(say("xinclude.circle", circle=" → ".join(names)))
        self._allowance.check_nesting(len(self._active))
        return key

    def _as_pointed_into(self, target: Parsed, location: str, pointer: str) -> Parsed:
        """A pointer into another file sees that file with its own includes expanded."""
        is_its_own = is_bare_name(pointer) and pointer in target.by_id
        if is_its_own or next(target.root.iter(INCLUDE), None) is None:
            return target
        whole = (identity(location, self._allowance.resolver.files), None)
        if location not in self._expanded_targets and whole not in self._active:
            self._expanded_targets[location] = self.expanded(target, location, whole)
        return self._expanded_targets.get(location, target)

    def _pointed_at(
        self, include: IncludeElement, target: Parsed, location: str, pointer: str
    ) -> list[etree._Element]:
        with _following(include, pointer):
            nodes, skipped = select(pointer, target)
        for scheme in skipped:
            include.warn(say("xinclude-ignored.scheme", scheme=scheme))
        if nodes:
            return nodes
        if is_bare_name(pointer):
            raise _ResourceError(say("xinclude.no-such-id", id=pointer, file=location), pointer, target.by_id)
        raise _ResourceError(say("xinclude.selects-nothing", pointer=pointer, file=location))

    def _as_text(self, include: IncludeElement, location: str) -> Text:
        encoding, fragid = include.encoding or "UTF-8", include.pointer
        if (codec := codec_named(encoding)) is None:
            raise include.fault(say("xinclude.unknown-encoding", encoding=encoding))
        if (location, codec, fragid) not in self._texts:
            file = self._text_file(include, location, codec)
            part: tuple[int, int] | None = (0, file.length)
            if fragid is not None:
                with _following(include, fragid):
                    part = text_fragment(fragid, file)
            if part is None:
                raise _ResourceError(say("xinclude.text-changed", file=location))
            if forbidden := markup.forbidden_character().search(file.string, *part):
                message = say("forbidden-character.included", code=f"{ord(forbidden[0]):04X}")
                raise fault(file, forbidden.span(), message)
            self._texts[location, codec, fragid] = EscapedText(file, part)
        return self._texts[location, codec, fragid]

    def _text_file(self, include: IncludeElement, location: str, codec: str) -> TextFile:
        if (location, codec) not in self._text_files:
            resource = self._read(include, location)
            self._allowance.count(resource)
            try:
                file = TextFile(resource, codec)
            except UnicodeError:
                encoding = include.encoding or "UTF-8"
                raise include.fault(
                    say("xinclude.wrong-encoding", file=location, encoding=encoding)
                ) from None
            self._allowance.files[resource.location] = file
            self._text_files[location, codec] = file
        return self._text_files[location, codec]

    def _read(self, include: IncludeElement, location: str) -> Resource:
        if include.href:
            require_readable(location)  # Others may be able to read it, so it is not missing.
        try:
            return self._allowance.resolver.read_location(location)
        except Missing as error:
            message = say("xinclude.missing", href=include.href, cause=error.message)
            raise _ResourceError(message, is_transient=is_url(location)) from None


@contextmanager
def _following(include: IncludeElement, pointer: str) -> Iterator[None]:
    """Turns what is wrong with a pointer into what that means for its include."""
    attribute = "fragid" if include.xpointer is None else "xpointer"
    try:
        yield
    except BadPointer as error:
        message = say("xinclude.malformed", attribute=attribute, pointer=pointer, reason=error.reason)
        raise _ResourceError(message, is_permanent=True) from None
    except UnsupportedPointer as error:
        message = say("xinclude.unsupported", attribute=attribute, pointer=pointer, reason=error.reason)
        advice = say("xinclude.point-at-text" if include.kind == "text" else "xinclude.point-at-xml")
        raise unavailable(include.parsed.text, include.tag.span(), message.then(advice)) from None
