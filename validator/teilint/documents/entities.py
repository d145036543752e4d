"""Applies a DTD to a text: entities are expanded and attribute defaults added (XML 1.0, 3.3 and 4.4)."""

import re

from teilint.documents.allowance import Allowance
from teilint.documents.dtd import Dtd
from teilint.documents.faults import NotWellFormed, Range, fault, unavailable
from teilint.documents.malformed.diagnosis import diagnose_entity
from teilint.documents.scan import markup
from teilint.documents.text import DtdDefault, SourceFile, Spliced, Text
from teilint.findings import say
from teilint.resources import Missing, Unavailable

_IN_CONTENT = re.compile(rf"{markup.OPAQUE}|{markup.START_TAG}|{markup.REFERENCE.pattern}|(?P<stray><(?!/))")


def expand_entities(file: SourceFile, dtd: Dtd, allowance: Allowance) -> Text:
    """The file without its DOCTYPE. What is malformed or undeclared is left for the parser to refuse."""
    result = Spliced()
    result.copy(file, 0, dtd.start)
    result.insert("" if dtd.start else " ", file, 0)  # so that a later <?xml …?> does not come first
    if dtd.entities or dtd.attributes:
        _Expander(dtd, allowance).content(_Cursor(result, file, dtd.end), is_document=True)
    else:
        result.copy(file, dtd.end)
    return result


class _Cursor:
    """Copies `source` to `result`, except for the spans that are cut."""

    def __init__(self, result: Spliced, source: Text, at: int = 0) -> None:
        self.result, self.source, self.at = result, source, at

    def cut(self, start: int, end: int) -> None:
        self.result.copy(self.source, self.at, start)
        self.at = end

    def finish(self) -> None:
        self.result.copy(self.source, self.at)


class _Expander:
    def __init__(self, dtd: Dtd, allowance: Allowance) -> None:
        self._dtd, self._allowance = dtd, allowance
        self._expansions: dict[tuple[str, bool], Text] = {}
        self._active: list[str] = []
        self._defaults = {
            element: {name: rule.default for name, rule in rules.items() if rule.default is not None}
            for element, rules in dtd.attributes.items()
        }

    def content(self, cursor: _Cursor, *, is_document: bool = False) -> None:
        string = cursor.source.string
        first_tag, last_tag = _root_span(string, cursor.at) if is_document else (0, len(string))
        for token in _IN_CONTENT.finditer(string, cursor.at):
            if token["stray"]:
                break
            if token["entity"]:
                if first_tag <= token.start() < last_tag:
                    self._reference(cursor, token, in_value=False)
            elif token["start"] and (token["start"] in self._dtd.attributes or "&" in token[0]):
                self._start_tag(cursor, token)
        cursor.finish()

    def _start_tag(self, cursor: _Cursor, tag: re.Match[str]) -> None:
        source, rules = cursor.source, self._dtd.attributes.get(tag["start"], {})
        written = markup.attributes(source.string, tag.start())
        for attribute in written:
            start, end = attribute.start(2) + 1, attribute.end(2) - 1
            if attribute[1] in rules and rules[attribute[1]].type != "CDATA":
                self._tokens(cursor, start, end)
            else:
                self._value(cursor, start, end)
        names = {attribute[1] for attribute in written}
        for name, default in self._defaults.get(tag["start"], {}).items():
            if name not in names:
                cursor.cut(tag.start("empty"), tag.start("empty"))
                cursor.result.insert(DtdDefault(markup.as_attribute(name, default)), source, tag.start())
                self._allowance.check_length(cursor.result.length)

    def _value(self, cursor: _Cursor, start: int, end: int) -> None:
        for reference in markup.REFERENCE.finditer(cursor.source.string, start, end):
            self._reference(cursor, reference, in_value=True)

    def _tokens(self, cursor: _Cursor, start: int, end: int) -> None:
        """Section 3.3.3: the spaces of a value that is not CDATA are collapsed."""
        value = _Cursor(Spliced(), cursor.source, start)
        self._value(value, start, end)
        value.cut(end, end)
        collapsed = re.sub(f"{markup.SPACE}+", " ", value.result.string).strip(" ")
        if collapsed != cursor.source.string[start:end]:
            cursor.cut(start, end)
            cursor.result.insert(collapsed, cursor.source, start)
            self._allowance.check_length(cursor.result.length)

    def _reference(self, cursor: _Cursor, reference: re.Match[str], *, in_value: bool) -> None:
        name, at, result = reference["entity"], reference.start(), cursor.result
        if name in markup.PREDEFINED or name not in self._dtd.entities:
            return
        if (name, in_value) not in self._expansions:
            self._expansions[name, in_value] = self._expansion(
                name, cursor.source, reference.span(), in_value
            )
        expansion = self._expansions[name, in_value]
        cursor.cut(at, reference.end())
        if self._dtd.entities[name].value is None:
            result.copy(expansion)
        else:
            result.insert(expansion, cursor.source, at)
        result.nesting = max(result.nesting, expansion.nesting + 1)
        self._allowance.check_nesting(result.nesting)
        self._allowance.check_length(result.length)

    def _expansion(self, name: str, source: Text, at: Range, in_value: bool) -> Text:
        if name in self._active:
            cycle = " → ".join(f"&{link};" for link in [*self._active[self._active.index(name) :], name])
            raise fault(source, at, say("entity.circle", name=name, circle=cycle))
        self._active.append(name)
        self._allowance.check_nesting(len(self._active))
        value = self._dtd.entities[name].value
        if value is None:
            cursor = self._external(name, source, at, in_value)
        else:
            cursor = self._internal(name, value, source, at, in_value)
        if in_value:
            self._value(cursor, 0, cursor.source.length)
            cursor.finish()
        else:
            self.content(cursor)
        self._active.pop()
        return cursor.result

    def _internal(self, name: str, value: str, source: Text, at: Range, in_value: bool) -> _Cursor:
        if in_value and "<" in value:
            raise fault(source, at, say("entity.markup-in-value", name=name))
        if in_value:
            value = (
                value.replace('"', "&quot;")
                .replace("'", "&apos;")
                .replace("\r", " ")
                .replace("]]>", "]]&gt;")
            )
        text = Spliced()
        text.insert(value.replace("\r", " " if "<" in value else "&#13;"), source, at[0])
        try:
            diagnose_entity(text, 0, self._dtd.known_entities())
        except NotWellFormed as error:
            finding = error.diagnostics[0]
            message = say("entity.in-its-text", name=name, fault=finding.wording)
            raise fault(source, at, message, rule=finding.rule) from None
        return _Cursor(Spliced(), text)

    def _external(self, name: str, source: Text, at: Range, in_value: bool) -> _Cursor:
        entity = self._dtd.entities[name]
        if entity.is_unparsed or in_value:
            raise fault(
                source,
                at,
                say(
                    "entity.file-in-value" if in_value else "entity.not-xml", name=name, system=entity.system
                ),
            )
        try:
            file = self._dtd.open(entity.system, entity.public, entity.base)
        except Unavailable as error:
            message = say("entity-unavailable.not-read", name=name, cause=error.message)
            failure = fault if isinstance(error, Missing) else unavailable
            raise failure(source, at, message) from None
        start = markup.after_declaration(file.string)
        diagnose_entity(file, start, self._dtd.known_entities())
        return _Cursor(Spliced(), file, start)


def _root_span(string: str, start: int) -> tuple[int, int]:
    """Where the root element begins and ends. A reference outside it is a fault, whatever it expands to."""
    first = last = -1
    for tag in re.compile(rf"{markup.OPAQUE}|(<[!?])|(<)").finditer(string, start):
        if tag[1]:
            break
        if tag[2]:
            first, last = tag.start() if first < 0 else first, tag.start()
    return first, last
