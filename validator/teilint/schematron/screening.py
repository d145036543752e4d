"""The one gate through which every expression of a schema passes.

Only listed functions may be called, and those that read files are redirected to ours, which ask the
resolver. Saxon's own switches (see saxon.py) are a second line behind this one.
"""

import re
from collections.abc import Mapping
from itertools import pairwise

from teilint.phrasing import did_you_mean, quoted
from teilint.schematron.model import Unusable
from teilint.schematron.runtime import OWN, READERS, base_tag
from teilint.schematron.xpath import NCNAME, Token, expand, grouped, tokens

FUNCTIONS = "http://www.w3.org/2005/xpath-functions"
STANDARD_PREFIXES = {
    "xml": "http://www.w3.org/XML/1998/namespace",
    "xs": "http://www.w3.org/2001/XMLSchema",
    "fn": FUNCTIONS,
    "math": f"{FUNCTIONS}/math",
    "map": f"{FUNCTIONS}/map",
    "array": f"{FUNCTIONS}/array",
}
_PURE_NAMESPACES = {STANDARD_PREFIXES[prefix] for prefix in ("xs", "math", "map", "array")}
_KEYWORDS = """and or not div idiv mod eq ne lt le gt ge is to union intersect except if then else in return
    satisfies as of function map array item empty-sequence node text comment element attribute document-node
    processing-instruction namespace-node schema-element schema-attribute"""
_ALLOWED = """abs adjust-date-to-timezone adjust-dateTime-to-timezone adjust-time-to-timezone analyze-string
    apply avg boolean ceiling codepoint-equal codepoints-to-string collation-key compare concat contains
    contains-token copy-of count current current-date current-dateTime current-group current-grouping-key
    current-time data dateTime day-from-date day-from-dateTime days-from-duration deep-equal default-collation
    default-language distinct-values document-uri element-available element-with-id empty encode-for-uri
    ends-with error escape-html-uri exactly-one exists false filter floor fold-left fold-right for-each
    for-each-pair format-date format-dateTime format-integer format-number format-time function-arity
    function-available function-name generate-id has-children head hours-from-dateTime hours-from-duration
    hours-from-time id idref implicit-timezone in-scope-prefixes index-of innermost insert-before iri-to-uri
    json-to-xml key lang last local-name local-name-from-QName lower-case matches max min
    minutes-from-dateTime minutes-from-duration minutes-from-time month-from-date month-from-dateTime
    months-from-duration name namespace-uri namespace-uri-for-prefix namespace-uri-from-QName nilled node-name
    normalize-space normalize-unicode not number one-or-more outermost parse-ietf-date parse-json parse-xml
    parse-xml-fragment path position prefix-from-QName QName random-number-generator regex-group remove
    replace resolve-QName resolve-uri reverse root round round-half-to-even seconds-from-dateTime
    seconds-from-duration seconds-from-time serialize snapshot sort starts-with static-base-uri string
    string-join string-length string-to-codepoints subsequence substring substring-after substring-before sum
    system-property tail timezone-from-date timezone-from-dateTime timezone-from-time tokenize trace translate
    true type-available unordered upper-case xml-to-json year-from-date year-from-dateTime years-from-duration
    zero-or-one base-uri"""
KEYWORDS, ALLOWED = frozenset(_KEYWORDS.split()), frozenset(_ALLOWED.split())
_REFUSED = {
    "collection": "it lists folders",
    "uri-collection": "it lists folders",
    "environment-variable": "it reads the environment",
    "available-environment-variables": "it reads the environment",
    "transform": "it runs code that cannot be checked beforehand",
    "load-xquery-module": "it runs code that cannot be checked beforehand",
    "function-lookup": "it runs code that cannot be checked beforehand",
    "unparsed-entity-uri": "rules do not see the DTD",
    "unparsed-entity-public-id": "rules do not see the DTD",
}


class Screen:
    """Screens the expressions of one piece of a schema, and collects the symbols that they use."""

    def __init__(
        self, namespaces: Mapping[str, str], base: str, params: Mapping[str, str], renamed: Mapping[str, str]
    ) -> None:
        self.namespaces = namespaces
        self.base = base
        self.params = params
        self.renamed = renamed
        self.uses: set[str] = set()

    def within(self, namespaces: Mapping[str, str]) -> "Screen":
        inner = Screen(namespaces, self.base, self.params, self.renamed)
        inner.uses = self.uses
        return inner

    def filled(self, text: str) -> str:
        """With the parameters of an abstract pattern put in."""
        if not self.params:
            return text
        return re.sub(rf"\$({NCNAME})", lambda match: self.params.get(match[1], match[0]), text)

    def expression(self, text: str) -> str:
        text = self.filled(text)
        try:
            if not grouped(text):
                raise Unusable("the expression is empty")
            return self._rewritten(text)
        except Unusable as problem:
            raise Unusable(f"in {quoted(text)}, {problem}") from None

    def template(self, text: str) -> str:
        """A value template (XSLT 3.0 section 5.6): text with expressions in braces."""
        pieces, at = [], 0
        while (start := text.find("{", at)) >= 0:
            if text.startswith("{{", start):
                pieces.append(text[at : start + 2])
                at = start + 2
                continue
            depth = 0
            for token in tokens(text, start):
                depth += (token.text == "{") - (token.text == "}")
                if depth == 0:
                    break
            else:
                raise Unusable(f'in {quoted(text)}, a "{{" is not closed')
            inner = text[start + 1 : token.start]
            pieces.append(f"{text[at:start]}{{{self.expression(inner) if inner.strip() else ''}}}")
            at = token.end
        return "".join(pieces) + text[at:]

    def _rewritten(self, text: str) -> str:
        edge = Token("symbol", "", len(text), len(text))
        found = [edge, *tokens(text), edge, edge, edge]
        if any((one.text, two.text) == ("(", "#") for one, two in pairwise(found)):
            raise Unusable('XPath does not allow "(#"')
        pieces, at = [], 0
        for index, token in enumerate(found):
            written = token.text
            if token.kind == "variable":
                name = token.text[1:].strip()
                written = "$" + self.renamed.get(name, name)
                self.uses.add(written)
            elif token.kind == "name" and found[index + 1].text in ("(", "#"):
                written = self._call(token.text, found[index - 1], found[index + 1 : index + 4])
            if written != token.text:
                pieces += [text[at : token.start], written]
                at = token.end
        return "".join(pieces) + text[at:]

    def _call(self, name: str, before: Token, after: list[Token]) -> str:
        """How a call or a named function reference is to be written."""
        if name in KEYWORDS:
            return name
        namespace, local = expand(name, self.namespaces, FUNCTIONS)
        if namespace in _PURE_NAMESPACES:
            return name
        if (namespace, local) == ("http://exslt.org/common", "node-set"):
            return f"Q{{{FUNCTIONS}}}unordered"
        if namespace != FUNCTIONS:
            if namespace.startswith((OWN, "http://saxon.sf.net", "java:")):
                raise Unusable(f"{name}() is an extension function, which rules may not call")
            self.uses.add(f"{{{namespace}}}{local}()")
            return name
        if local in READERS:
            self.uses.add(f"read:{local}:{self.base}")
            return f"Q{{{OWN}}}{local}-{base_tag(self.base)}"
        if local in _REFUSED:
            raise Unusable(f"rules may not call {local}(), because {_REFUSED[local]}")
        if local not in ALLOWED:
            raise Unusable(
                f"there is no function {name}().{did_you_mean(local, ALLOWED | set(READERS), '{}()')}"
            )
        if local == "base-uri" and after[0].text == "(":
            self.uses.add("fn:base-uri")
            if after[1].text == ")" and before.text != "=>":
                # The brackets that follow call the function that this makes.
                return f"Q{{{OWN}}}base-uri-getter(.)"
            return f"Q{{{OWN}}}base-uri"
        if local == "key":
            named = after[1].kind == "string" and after[2].text == "," and before.text != "=>"
            self.uses.add(key_symbol(after[1].text[1:-1]) if named else "key:*")
        elif local in ("format-number", "parse-xml", "parse-xml-fragment"):
            self.uses.add(f"fn:{local}")
        return name


def key_symbol(name: str) -> str:
    return "key:" + re.split("[:}]", name.strip())[-1]
