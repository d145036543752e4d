"""The default engine: SaxonC-HE, shut off from files, connections and the environment."""

import os
import re
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import chain
from typing import Any, NamedTuple

from lxml import etree

from teilint.documents import Document
from teilint.documents.scan.offsets import in_document_order, top_level
from teilint.findings import Message, say
from teilint.namespaces import XML_BASE
from teilint.resources import Resolver
from teilint.resources.dependencies import UNREPEATABLE
from teilint.schematron.model import Declaration, RuleSet, Unrunnable
from teilint.schematron.run.files import ParsedFiles, RequestedFiles
from teilint.schematron.run.plan import Event, Plan, as_sentence
from teilint.schematron.run.saxon_start import SaxonUnavailable, start_failure
from teilint.schematron.translate.runtime import LACKED, NEED, OWN, as_uri
from teilint.schematron.translate.stylesheet import needs_bases, reads_files, stylesheet

_MOST_ROUNDS = 1000
_NO_LIMIT = str(2**31 - 1)
# transform() can start a Saxon with other settings. Screening refuses it; this needs no XPath lexer to do so.
_DYNAMIC_CALL = r"(transform|function-lookup)(?:\s|&#\d+;)*[(#]"
_FEATURES = {
    "allowedProtocols": "none",
    # A parser that parse-xml() uses for the second time no longer heeds allowedProtocols.
    "parserProperty?uri=http://javax.xml.XMLConstants/property/accessExternalDTD": "",
    # Also empties environment-variable() and system-property(), and disables xsl:result-document.
    "allow-external-functions": "false",
    "disableXslEvaluate": "true",
    # Documents have passed our own limits. Java's would refuse 101 levels, or 100,001 times "&amp;".
    # Its limit on the number of entity expansions stays, for parse-xml().
    "parserProperty?uri=jdk.xml.maxElementDepth": _NO_LIMIT,
    "parserProperty?uri=jdk.xml.elementAttributeLimit": _NO_LIMIT,
    "parserProperty?uri=jdk.xml.maxXMLNameLimit": _NO_LIMIT,
    "parserProperty?uri=jdk.xml.maxGeneralEntitySizeLimit": "50000000",
    "parserProperty?uri=jdk.xml.totalEntitySizeLimit": "50000000",
}


@cache
def processor() -> Any:
    """The process's one Saxon. It is the same for uploads and for other checks: only the resolver differs."""
    from saxonche import PySaxonProcessor

    name = "saxon-windows.xml" if os.name == "nt" else "saxon.xml"
    # Saxon takes this for a URI, in which a folder's "é", "#" or "%" must be escaped.
    saxon = PySaxonProcessor(config_file=as_uri(os.path.join(os.path.dirname(__file__), name)))
    for feature, value in _FEATURES.items():
        saxon.set_configuration_property(f"http://saxon.sf.net/feature/{feature}", value)
    return saxon


class _Executable(NamedTuple):
    executable: Any
    reads_files: bool
    needs_bases: bool
    declarations: list[Declaration]


class SaxonEngine:
    def __init__(self, rules: RuleSet, resolver: Resolver) -> None:
        self.resolver = resolver
        self._rules = rules
        self._parsed = ParsedFiles(resolver, _tree)

    def compile(self, plan: Plan) -> _Executable:
        if failure := start_failure():
            self.resolver.depend_on(UNREPEATABLE)  # The next run may have more memory.
            raise SaxonUnavailable(failure)
        from saxonche import PySaxonApiError

        text = stylesheet(self._rules, plan)
        if not self.resolver.files.trusted and (call := re.search(_DYNAMIC_CALL, text)):
            raise Unrunnable(say("unrunnable.untrusted", name=call[1]))
        compiler = processor().new_xslt30_processor()
        compiler.set_cwd("/")  # or static-base-uri() would give the working folder away
        try:
            executable = compiler.compile_stylesheet(stylesheet_text=text, encoding="utf-8")
        except PySaxonApiError as error:
            raise Unrunnable(_first_error(str(error), plan.declarations, _saxon_says)) from None
        return _Executable(executable, reads_files(plan), needs_bases(plan), plan.declarations)

    def open(self, document: Document) -> Callable[[Any], list[Event]]:
        tree = _tree(document)
        files = RequestedFiles(self._parsed, document, tree)

        def run(compiled: _Executable) -> list[Event]:
            moved = "\n".join(_moved_bases(document)) if compiled.needs_bases else ""
            for _ in range(_MOST_ROUNDS):
                result, needs = _transform(compiled, tree, files, moved)
                if not needs:
                    return _events(result, files)
                for key in needs:
                    files.add(key)
            raise Unrunnable(say("unrunnable.too-many-reads", most=_MOST_ROUNDS))

        return run


def _transform(compiled: _Executable, tree: Any, files: RequestedFiles, moved: str) -> tuple[str, list[str]]:
    """The result of one run, or the files that it lacked."""
    from saxonche import PySaxonApiError

    saxon = processor()

    def string(text: str) -> Any:
        return saxon.make_string_value(text, encoding="utf-8")

    executable = compiled.executable.clone()  # so that no document outlives its check
    executable.set_global_context_item(xdm_item=tree)
    if moved:
        executable.set_parameter(f"{{{OWN}}}moved", string(moved))
    if compiled.reads_files:
        executable.set_save_xsl_message(True)
    if compiled.reads_files and files.entries:
        entries = {string(k): string(v) if isinstance(v, str) else v for k, v in files.entries.items()}
        executable.set_parameter(f"{{{OWN}}}files", saxon.make_map(entries))
    result, failure = "", None
    try:
        result = executable.call_template_returning_string(f"{{{OWN}}}main", encoding="utf-8") or ""
    except PySaxonApiError as error:
        failure = _first_error(str(error), compiled.declarations, partial(_reason, files))
    messages = (executable.get_xsl_messages() if compiled.reads_files else None) or ()
    lines = [line for message in messages for line in message.string_value.split("\n")]
    asked = dict.fromkeys(line.removeprefix(NEED) for line in lines if line.startswith(NEED))
    needs = [key for key in asked if key not in files.entries]
    if failure is not None and not needs:
        raise Unrunnable(failure)
    lacked = next((line.removeprefix(LACKED) for line in lines if line.startswith(LACKED)), None)
    if lacked and not needs and not re.search(r"^failed\t", result, re.MULTILINE):
        raise Unrunnable(_reason(files, lacked))  # the error was swallowed, as it is in the pattern of a key
    return result, needs


def _first_error(report: str, declarations: list[Declaration], explain: Callable[[str], Message]) -> Message:
    """The first error in Saxon's report, without its place in our stylesheet."""
    match = re.search(r"on line (\d+)[^\n]*(?:\n[^\n]*?)??:\n(.*(?:\n  .*)*)", report)
    if match is None:
        return explain(report)
    why = re.split(r"\n +(?:In template|In function|During lazy|invoked by|Focus)", match[2])[0]
    why = re.sub(r"^[A-Z]{4}\d{4} (An error occurred matching pattern \{.*\}: )?", "", " ".join(why.split()))
    index = int(match[1]) - 2
    return declarations[index].blamed(explain(why)) if 0 <= index < len(declarations) else explain(why)


def _reason(files: RequestedFiles, text: str) -> Message:
    return files.reason_in(text) or _saxon_says(text)


def _saxon_says(text: str) -> Message:
    """Without the names that only our stylesheet has."""
    ours = r"(?:Q\{urn:teilint:rules\}|teilint\.own:)([a-z-]+?)(?:-[0-9a-f]{12})?\b(?!-)"
    return say("unrunnable.engine", text=as_sentence(re.sub(ours, r"\1", text)))


def _nodes(document: Document) -> Iterator[etree._Element]:
    """Elements, comments and processing instructions, in document order."""
    return (node for node in in_document_order(document.root) if not isinstance(node, etree._Entity))


def _tree(document: Document) -> Any:
    from saxonche import PySaxonApiError

    nodes = top_level(document.root_with_languages)
    text = _id_declarations(document) + "".join(
        etree.tostring(node, encoding="unicode", with_tail=False) for node in nodes
    )
    builder = processor().new_document_builder()
    builder.set_base_uri(as_uri(document.location))
    try:
        return builder.parse_xml(xml_text=text, encoding="utf-8")
    except PySaxonApiError:
        # Java knows the names of XML 1.0's fifth edition only as XML 1.1, where these need escaping.
        text = re.sub("[\x7f-\x9f\u2028]", lambda match: f"&#{ord(match[0])};", text)
    try:
        return builder.parse_xml(xml_text=f'<?xml version="1.1"?>{text}', encoding="utf-8")
    except PySaxonApiError as error:
        raise Unrunnable(say("unrunnable.unreadable-document", text=as_sentence(str(error)))) from None


def _id_declarations(document: Document) -> str:
    """As much of the DTD as id() and idref() need."""
    declared = document.id_types.items()
    lists = "".join(f"<!ATTLIST {element} {name} {kind} #IMPLIED>" for (element, name), kind in declared)
    return f"<!DOCTYPE document [{lists}]>" if lists else ""


def _moved_bases(document: Document) -> Iterator[str]:
    """The number and base URI of each element whose base is not its parent's, as in included files."""
    is_utf_16 = b"\0" in document.data[:4]
    if not (is_utf_16 or b"XInclude" in document.data or b"<!DOCTYPE" in document.data):
        return
    by_element: dict[etree._Element | None, str] = {None: document.location}
    for number, element in enumerate(document.root.iter("*"), 1):
        base = document.base(element)
        if len(element):
            by_element[element] = base
        if base != by_element[element.getparent()] or XML_BASE in element.attrib:
            yield f"{number} {as_uri(base) if os.path.isabs(base) or ':' not in base else base}"


def _events(result: str, files: RequestedFiles) -> list[Event]:
    """Records name nodes by Saxon's ids. A list of all ids in document order ties these to our nodes."""
    documents = files.documents
    main = next(iter(documents.values()))
    records = list(re.finditer(r"^nodes\t(.*)\t", result, re.MULTILINE))
    pattern = re.compile(
        r"^(found|failed)\t(\d+) ?(?P<grade>.*?)\t(?P<node>.*?)\t(?P<detail>.*?)\t(?P<text>.*)", re.MULTILINE
    )
    # Iterators throughout: there may be a record for every paragraph of a huge document.
    nodes: dict[str, tuple[Document, int, etree._Element | None]]
    nodes = dict.fromkeys((match["node"] for match in pattern.finditer(result)), (main, 0, None))
    for record in records:
        document = documents.get(record[1], main)
        names = re.compile(r"\w+").finditer(result, record.end())
        for order, (node, name) in enumerate(zip(chain([None], _nodes(document)), names, strict=False)):
            if name[0] in nodes:
                nodes[name[0]] = document, order, node
    return [
        Event(
            int(match[2]),
            _reason(files, match["text"]) if match[1] == "failed" else None,
            match["text"],
            *nodes[match["node"]],
            match["detail"].replace("@{}", "@"),
            match["grade"],
        )
        for match in pattern.finditer(result)
    ]
