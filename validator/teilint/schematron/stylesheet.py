"""One stylesheet that runs all patterns in one pass over the document.

Each rule is a template. Priorities fall in the order of the schema, and xsl:next-match leads from one
matching rule to the next, carrying the pattern that fired last: so only a pattern's first matching rule
fires (ISO/IEC 19757-3, 6.5). The result is text, one record to a line.
"""

from teilint.schematron import runtime
from teilint.schematron.model import Rule, RuleSet, attributes, escape
from teilint.schematron.plan import Plan
from teilint.schematron.runtime import OWN, PREFIX, own

_WHY = "$Q{http://www.w3.org/2005/xqt-errors}description"
_FIRED = own('<xsl:param name="~fired" select="0"/>')


def reads_files(plan: Plan) -> bool:
    return any(symbol.startswith("read:") for symbol in plan.uses)


def needs_bases(plan: Plan) -> bool:
    return "fn:base-uri" in plan.uses or reads_files(plan)


def stylesheet(rules: RuleSet, plan: Plan) -> str:
    """Each declaration has a line to itself, from line 2 on, so that errors can be traced to it."""
    namespaces = [(f"xmlns:{prefix}", uri) for prefix, uri in rules.namespaces.items() if prefix != "xml"]
    lines = [f'<xsl:stylesheet version="3.0" xmlns:{PREFIX}="{OWN}"{attributes(namespaces)}>']
    lines += [declaration.code.xslt for declaration in plan.declarations]
    lines += ['<xsl:output method="text" encoding="UTF-8"/>', _library(plan)]
    modes: dict[int, list[Rule]] = {0: []}
    for position, (rule, body) in enumerate(plan.rules):
        mode = rule.pattern if rules.patterns[rule.pattern].documents else 0
        modes.setdefault(mode, []).append(rule)
        lines += _templates(rules, rule, body, mode, 2 * (len(plan.rules) - position))
    lines += [f'<xsl:template match="." mode="{PREFIX}:m{mode}" priority="0"/>' for mode in modes]
    passes = "".join(_pass(rules, mode, members) for mode, members in modes.items())
    lines.append(
        own('<xsl:template name="~main"><xsl:variable name="~records" as="Q{XS}string*">').replace(
            "XS", "http://www.w3.org/2001/XMLSchema"
        )
        + passes
        + own(
            '</xsl:variable><xsl:value-of select="$~records, if (exists($~records)) then ~index(/) else ()"'
        )
        + ' separator="&#10;"/></xsl:template></xsl:stylesheet>'
    )
    return "\n".join(lines)


def _library(plan: Plan) -> str:
    text = runtime.RECORDING
    if needs_bases(plan):
        text += runtime.BASE_URI
    if reads_files(plan):
        text += runtime.FILES
    for symbol in sorted(plan.uses):
        if symbol.startswith("read:") and symbol != "read:subordinate":
            text += runtime.reader(*symbol.split(":", 2)[1:])
    # The schema may have given these prefixes another meaning.
    prefixes = (
        'xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:map="http://www.w3.org/2005/xpath-functions/map"'
    )
    for start in ("\n<xsl:variable ", "<xsl:function "):
        text = text.replace(start, f"{start}{prefixes} ")
    return text


def _guarded(content: str, part: int) -> str:
    return f'<xsl:try>{content}<xsl:catch select="{PREFIX}:failed({part}, ., {_WHY})"/></xsl:try>'


def _next(fired: str) -> str:
    return f'<xsl:next-match><xsl:with-param name="{PREFIX}:fired" select="{fired}"/></xsl:next-match>'


def _templates(rules: RuleSet, rule: Rule, body: list[int], mode: int, priority: int) -> list[str]:
    def template(match: str, rank: int, content: str, fired: str) -> str:
        return (
            f'<xsl:template match="{match}" mode="{PREFIX}:m{mode}" priority="{rank}"'
            f' version="{rules.version}"{rule.attributes}>{_FIRED}'
            f'<xsl:if test="${PREFIX}:fired ne {rule.pattern}">{content}</xsl:if>'
            f"{_next(fired)}</xsl:template>"
        )

    content = "".join(rules.parts[number].code.xslt for number in body)
    if body and rules.parts[body[0]].kind == "let":
        content = _guarded(content, rule.first)
    found = [template(rules.parts[rule.first].code.xslt, priority, content, str(rule.pattern))]
    if rule.probe:
        # XSLT takes an error in a pattern for "no match". Where the rule might have matched but did not,
        # its predicates are evaluated again as an expression, so that the error is seen.
        wider, test = map(escape, rule.probe)
        probe = _guarded(f'<xsl:if test="{test} lt 0"><xsl:sequence select="\'\'"/></xsl:if>', rule.first)
        found.append(template(wider, priority - 1, probe, f"${PREFIX}:fired"))
    return found


def _pass(rules: RuleSet, mode: int, members: list[Rule]) -> str:
    """Nodes are visited from a flat list, so a deep document needs no deep stack."""
    kinds = {kind for rule in members for kind in rule.kinds}
    selections = ["."]
    if kinds & {"t", "o"}:
        selections.append("descendant::node()")
    elif "e" in kinds:
        selections.append("descendant::*")
    if "a" in kinds:
        selections.append("descendant::*/@*")
    visit = "".join(f'<xsl:apply-templates select="{each}" mode="{PREFIX}:m{mode}"/>' for each in selections)
    if not mode:
        return visit
    return (
        f'<xsl:variable name="{PREFIX}:roots" as="node()*" version="{rules.version}">'
        f'{rules.patterns[mode].documents}</xsl:variable><xsl:for-each select="${PREFIX}:roots/root()">'
        f'{visit}<xsl:sequence select="{PREFIX}:index(.)"/></xsl:for-each>'
    )
