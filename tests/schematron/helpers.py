"""Small schemas and documents for the Schematron tests."""

import json
from xml.sax.saxutils import quoteattr

from teilint.documents import parse
from teilint.findings.packing import packed, unpacked
from teilint.resources import Resolver, Resource
from teilint.schematron import Checker, RuleSet, read_rules

NAMESPACES = 'xmlns="http://purl.oclc.org/dsdl/schematron" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"'


def document(text, location="document.xml", resolver=None):
    return parse(Resource(str(location), text.encode()), resolver or Resolver(offline=True))


def schema(content, options='queryBinding="xslt2"'):
    """A schema whose `content` starts on line 2."""
    return f'<schema {NAMESPACES} xmlns:f="urn:f" {options}>\n{content}</schema>'


def pattern(context, body):
    return f"<pattern><rule context={quoteattr(context)}>{body}</rule></pattern>"


def report(test="true()", message="hit"):
    return f"<report test={quoteattr(test)}>{message}</report>"


def show(expression, context="/"):
    """A pattern that reports the value of the expression."""
    return pattern(context, report(message=f"<value-of select={quoteattr(expression)}/>"))


def checker(content, options='queryBinding="xslt2"', *, resolver=None, location="rules.sch", **choices):
    """The rules go through JSON, as they do when they are cached."""
    resolver = resolver or Resolver(offline=True)
    rules = read_rules(document(schema(content, options), location), resolver)
    return Checker(unpacked(RuleSet, json.loads(json.dumps(packed(rules)))), resolver, **choices)


def check(content, text="<a/>", options='queryBinding="xslt2"', **choices):
    return checker(content, options, **choices).check(document(text))


def messages(outcome):
    assert outcome.unevaluated == []
    return [finding.message for finding in outcome.findings]
