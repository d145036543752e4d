"""The one gate through which every expression of a schema passes.

Each must be whole, so that Saxon reads it as we did wherever it is spliced. Only listed functions may be
called, and those that read files are redirected to ours, which ask the resolver. Saxon's own switches
(see saxon.py) are a second line behind this one, and the service's sandbox is a third.
"""

import re
from collections.abc import Iterator, Mapping
from copy import copy
from itertools import pairwise
from typing import Self

from teilint.findings import Message, say, suggestion
from teilint.namespaces import XSD
from teilint.resources.dependencies import DATE, LANGUAGE, MOMENT
from teilint.schematron.model import AROUND, DTD_TYPES, OWN_ATTRIBUTE, POSITION, Unrunnable
from teilint.schematron.translate.runtime import OWN, READERS, base_tag
from teilint.schematron.xpath import NCNAME, XPathToken, expand, require_whole, tokens

FUNCTIONS = "http://www.w3.org/2005/xpath-functions"
STANDARD_PREFIXES = {
    "xml": "http://www.w3.org/XML/1998/namespace",
    "xs": XSD,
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
    **dict.fromkeys(
        ("environment-variable", "available-environment-variables"), say("unrunnable.reads-environment")
    ),
    **dict.fromkeys(("transform", "load-xquery-module", "function-lookup"), say("unrunnable.runs-code")),
    **dict.fromkeys(("unparsed-entity-uri", "unparsed-entity-public-id"), say("unrunnable.needs-dtd")),
    **dict.fromkeys(("accumulator-before", "accumulator-after"), say("unrunnable.needs-accumulators")),
}
# Calls on which the stylesheet or the second engine depends.
_NOTED = ("format-number", "parse-xml", "parse-xml-fragment", "static-base-uri", "resolve-uri")
# Calls whose value depends on more than the files.
_ENVIRONMENT_CALLS = {
    "current-date": DATE,
    **dict.fromkeys(("current-dateTime", "current-time", "random-number-generator"), MOMENT),
    **dict.fromkeys(
        ("default-language", "format-date", "format-dateTime", "format-time", "format-integer"), LANGUAGE
    ),
}
_AROUND = ("following", "preceding", "following-sibling", "preceding-sibling", "lang")


class ExpressionScreen:
    """Screens the expressions of one piece of a schema, and collects the symbols that they use.

    `local` are the prefixes that the stylesheet as a whole lacks, and `ambiguous` those with two meanings.
    The names of the `params` that are used go into `filled_in`.
    """

    def __init__(
        self,
        namespaces: Mapping[str, str],
        local: Mapping[str, str],
        ambiguous: Mapping[str, Message],
        base: str,
        *,
        params: Mapping[str, str],
        filled_in: set[str],
        renamed: Mapping[str, str],
    ) -> None:
        self.namespaces = {**namespaces, **local}
        self.local = local
        self._ambiguous = ambiguous
        self.base = base
        self._params = params
        self._filled_in = filled_in
        self.renamed = renamed
        self.uses: set[str] = set()

    def within(self, declared: Mapping[str, str]) -> Self:
        """For an XSLT element, on which these prefixes are declared."""
        inner = copy(self)
        inner.namespaces = {**self.namespaces, **declared}
        inner._ambiguous = {prefix: why for prefix, why in self._ambiguous.items() if prefix not in declared}
        return inner

    def filled(self, text: str) -> str:
        """With the parameters of an abstract pattern put in."""
        if not self._params:
            return text
        reference = re.compile(rf"\$({NCNAME})")
        self._filled_in.update(reference.findall(text))
        return reference.sub(lambda match: self._params.get(match[1], match[0]), text)

    def expression(self, text: str) -> str:
        text = self.filled(text)
        try:
            require_whole(text)
            return self._rewritten(text)
        except Unrunnable as problem:
            raise Unrunnable(
                say("unrunnable.in-expression", expression=text, reason=problem.reason)
            ) from None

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
                reason = say("unrunnable.open-bracket", bracket="{")
                raise Unrunnable(say("unrunnable.in-expression", expression=text, reason=reason))
            inner = text[start + 1 : token.start]
            pieces.append(f"{text[at:start]}{{{self.expression(inner) if inner.strip() else ''}}}")
            at = token.end
        return "".join(pieces) + text[at:]

    def _rewritten(self, text: str) -> str:
        edge = XPathToken("symbol", "", len(text), len(text))
        found = [edge, *tokens(text), edge, edge, edge]
        self.uses.update(_asked_of_focus(found))
        pieces, at = [], 0
        for index, token in enumerate(found):
            written = token.text
            if token.kind in ("name", "wildcard", "variable"):
                self._check_prefix(written)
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

    def _check_prefix(self, name: str) -> None:
        name = name.removeprefix("$").strip()
        prefix, colon, _ = name.partition(":")
        if colon and prefix != "*" and not name.startswith("Q{"):
            if prefix in self._ambiguous:
                raise Unrunnable(self._ambiguous[prefix])
            expand(name, self.namespaces)

    def _call(self, name: str, before: XPathToken, after: list[XPathToken]) -> str:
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
                raise Unrunnable(say("unrunnable.extension-function", name=name))
            self.uses.add(f"{{{namespace}}}{local}()")
            return name
        if local in READERS:
            self.uses.add(f"read:{local}:{self.base}")
            return f"Q{{{OWN}}}{local}-{base_tag(self.base)}"
        if local in _REFUSED:
            raise Unrunnable(say("unrunnable.refused-function", name=local, because=_REFUSED[local]))
        if local not in ALLOWED:
            hint = suggestion(local, ALLOWED | set(READERS), "{}()")
            raise Unrunnable(say("unrunnable.no-function", name=name).then(hint))
        if local in ("base-uri", "document-uri"):
            self.uses.add(f"fn:{local}")
            if (after[0].text, after[1].text) == ("(", ")") and before.text != "=>":
                # The brackets that follow call the function that this makes.
                return f"Q{{{OWN}}}{local}-getter(.)"
            return f"Q{{{OWN}}}{local}"
        if local == "key":
            named = after[1].kind == "string" and after[2].text == "," and before.text != "=>"
            self.uses.add(key_symbol(after[1].text[1:-1]) if named else "key:*")
        elif local in ("id", "idref", "element-with-id"):
            self.uses.update((DTD_TYPES, f"fn:{local}"))
        elif local in _NOTED:
            self.uses.add(f"fn:{local}")
        elif local in _ENVIRONMENT_CALLS:
            self.uses.add(_ENVIRONMENT_CALLS[local])
        return name


def _asked_of_focus(found: list[XPathToken]) -> Iterator[str]:
    """It errs towards too much. The first and the last of the tokens are empty."""
    predicates: list[bool] = []
    for index, (before, token) in enumerate(pairwise(found), 1):
        local = _local_name(token.text) if token.kind == "name" else token.text
        if local == "[":
            # A bracket that follows no operand opens an array, in which the focus stays.
            is_operator = before.kind == "symbol" or before.text in KEYWORDS
            predicates.append(not is_operator or before.text in (")", "]", ".", ".."))
        elif local == "]":
            predicates.pop()
        elif local in ("position", "last") and found[index + 1].text in ("(", "#") and not any(predicates):
            yield POSITION
        elif local in ("@", "attribute", *_AROUND) and (found[index - 2].text, before.text) != ("..", "/"):
            yield AROUND if local in _AROUND else OWN_ATTRIBUTE


def _local_name(name: str) -> str:
    return re.split("[:}]", name.strip())[-1]


def key_symbol(name: str) -> str:
    return "key:" + _local_name(name)
