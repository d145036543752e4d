"""pyschematron as an engine. It gets flat rules, and none that could read a file or need XSLT."""

import re
import sys
from collections.abc import Callable
from typing import Any

from lxml import etree

from teilint.documents import Document
from teilint.findings import Message, TeilintError, say
from teilint.namespaces import SCHEMATRON
from teilint.resources import Resolver
from teilint.resources.plain_xml import parse_markup
from teilint.schematron.model import (
    AROUND,
    DTD_TYPES,
    OWN_ATTRIBUTE,
    POSITION,
    Code,
    FlatRule,
    RuleSet,
    Unrunnable,
    attributes,
)
from teilint.schematron.run.plan import Event, Plan, as_sentence
from teilint.schematron.translate.contexts import ATTRIBUTE, OTHER, TEXT

_LOCATING = (
    "read:",
    "fn:parse-xml",
    "fn:base-uri",
    "fn:document-uri",
    "fn:static-base-uri",
    "fn:resolve-uri",
)


class PySchematronEngine:
    def __init__(self, rules: RuleSet, resolver: Resolver) -> None:
        if not resolver.files.trusted:
            raise TeilintError(
                "The pyschematron engine cannot run rules from an untrusted source. Use saxon."
            )
        try:
            from pyschematron.direct_mode.schematron.parsers.xml.parser import SchemaParser
            from pyschematron.direct_mode.xml_validation.validators import SimpleSchematronXMLValidator
        except ImportError:
            python = "" if sys.version_info >= (3, 12) else "It needs Python 3.12 or later. "
            raise TeilintError(
                f"The pyschematron engine is not installed. {python}"
                "Add the package pyschematron (the extra teilint[pyschematron]), "
                'as the manual says under "Installing".'
            ) from None
        self.resolver = resolver
        self._rules = rules
        self._parser, self._validator = SchemaParser(), SimpleSchematronXMLValidator

    def compile(self, plan: Plan) -> Any:
        schema = self._schema(plan)
        try:
            return self._validator(self._parser.parse(schema))
        except Exception as error:  # it has no class for its errors
            raise _failure(error) from None

    def _schema(self, plan: Plan) -> etree._Element:
        rules = self._rules
        if any(symbol.startswith(_LOCATING) for symbol in plan.uses):
            raise _unsupported(say("unrunnable.with-files"))
        if POSITION in plan.uses:
            raise _unsupported(say("unrunnable.with-position"))
        if DTD_TYPES in plan.uses:  # It does not know the IDs that a DTD declares.
            raise _unsupported(say("unrunnable.with-ids"))
        if plan.start:
            raise _unsupported(say("unrunnable.with-attribute", attribute="from"))
        patterns: dict[int, str] = {}
        for rule, body in plan.rules:
            _require_supported(rule, [rules.parts[number].code for number in body])
            content = "".join(_written(rules.parts[number].code) for number in body)
            context = _written(rules.parts[rule.first].code)
            written = f'<rule context="{context}"{rule.attributes}>{content}</rule>'
            patterns[rule.pattern] = patterns.get(rule.pattern, "") + written
        binding = "xslt" if rules.version == "1.0" else "xpath31"
        schema = parse_markup(
            f'<schema xmlns="{SCHEMATRON}" queryBinding="{binding}">'
            + "".join(_written(declaration.code) for declaration in plan.declarations)
            + "".join(f"<pattern>{content}</pattern>" for content in patterns.values())
            + "</schema>"
        )
        local: dict[str, str] = {}
        for element in schema.iter():
            for prefix, uri in element.nsmap.items():
                if prefix and local.setdefault(prefix, uri) != uri:
                    raise _unsupported(say("unrunnable.with-two-meanings"))
        if len(plan.rules) > 1 and any(prefix in rules.namespaces for prefix in local):
            raise _unsupported(say("unrunnable.with-two-meanings"))
        for prefix, uri in {**rules.namespaces, **local}.items():
            declared = attributes([("xmlns", SCHEMATRON), ("prefix", prefix), ("uri", uri)])
            schema.insert(0, parse_markup(f"<ns{declared}/>"))
        return schema

    def open(self, document: Document) -> Callable[[Any], list[Event]]:
        from elementpath import ElementNode, get_node_tree

        root = document.root_with_languages
        tree: Any = get_node_tree(root.getroottree())  # type: ignore[arg-type]
        # pyschematron visits only those attributes that something has already looked at.
        for each in tree.iter_descendants():
            if isinstance(each, ElementNode):
                list(each.attributes)

        def run(validator: Any) -> list[Event]:
            try:
                result = validator.validate_xml(tree)
            except Exception as error:
                raise _failure(error) from None
            originals = dict(zip(root.iter(), enumerate(document.root.iter(), 1), strict=True))
            return [
                _event(check, check.subject_node or check.xml_node, document, originals)
                for node in result.node_results
                for pattern in node.pattern_results
                for rule in pattern.rule_results
                if rule.is_fired()
                for check in rule.check_results
                if check.check_result
            ]

        return run


def _failure(error: Exception) -> Unrunnable:
    return Unrunnable(say("unrunnable.second-engine-failed", text=as_sentence(str(error))))


def _unsupported(feature: Message) -> Unrunnable:
    return Unrunnable(say("unrunnable.beyond-second-engine", feature=feature))


def _require_supported(rule: FlatRule, body: list[Code]) -> None:
    if rule.visit:
        raise _unsupported(say("unrunnable.with-attribute", attribute="visit-each"))
    if TEXT in rule.kinds:
        raise _unsupported(say("unrunnable.with-text-context"))
    # Its XPath library takes an attribute for its own attribute: `@n` is true in the context `@n`.
    in_predicate = re.search(r"@[^/|\[]*\[.*(?<!\.\./)@", rule.context, re.DOTALL)
    if ATTRIBUTE in rule.kinds and (in_predicate or any(OWN_ATTRIBUTE in code.uses for code in body)):
        raise _unsupported(say("unrunnable.with-attribute-context"))
    if {ATTRIBUTE, OTHER} & set(rule.kinds) and any(AROUND in code.uses for code in body):
        raise _unsupported(say("unrunnable.with-surroundings"))


def _written(code: Code) -> str:
    if code.sch is None:
        raise _unsupported(say("unrunnable.with-xslt"))
    return code.sch


def _event(
    check: Any, at: Any, document: Document, originals: dict[Any, tuple[int, etree._Element]]
) -> Event:
    is_attribute = hasattr(at, "parent")
    node: Any = at.parent if is_attribute else getattr(at, "element", None)
    text = " ".join(filter(None, check.text.translate({9: 32, 10: 32, 13: 32}).split(" ")))
    detail = f"@{at.name}" if is_attribute else ""
    order, original = originals.get(node, (0, node))
    return Event(int(check.check.id[1:]), None, text, document, order, original, detail)
