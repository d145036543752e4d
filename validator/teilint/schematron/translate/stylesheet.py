"""One stylesheet that runs all patterns in one pass over the document.

Each rule is a template. Priorities fall in the order of the schema, and xsl:next-match leads from one
matching rule to the next, carrying the pattern that fired last: so only a pattern's first matching rule
fires (ISO/IEC 19757-3, 6.5). The result is text, one record to a line.
"""

from teilint.escaping import escaped_attribute
from teilint.schematron.model import POSITION, FlatRule, RuleSet, attributes
from teilint.schematron.run.plan import Plan
from teilint.schematron.translate import runtime
from teilint.schematron.translate.runtime import OWN, PREFIX, WHY, own

_FIRED = own('<xsl:param name="~fired" select="0"/>')
_MAIN_START = own(
    '<xsl:template name="~main">'
    '<xsl:variable name="~records" as="Q{http://www.w3.org/2001/XMLSchema}string*">'
)
_MAIN_END = own(
    '</xsl:variable><xsl:value-of select="$~records, if (exists($~records)) then ~index(/) else ()"'
    ' separator="&#10;"/></xsl:template></xsl:stylesheet>'
)


def reads_files(plan: Plan) -> bool:
    return any(symbol.startswith("read:") for symbol in plan.uses)


def needs_bases(plan: Plan) -> bool:
    return "fn:base-uri" in plan.uses or reads_files(plan)


def stylesheet(rules: RuleSet, plan: Plan) -> str:
    """The plan as XSLT. Each declaration has its own line, from line 2 on, so errors can be traced to it."""
    namespaces = [(f"xmlns:{prefix}", uri) for prefix, uri in rules.namespaces.items() if prefix != "xml"]
    lines = [f'<xsl:stylesheet version="3.0" xmlns:{PREFIX}="{OWN}"{attributes(namespaces)}>']
    lines += [declaration.code.xslt for declaration in plan.declarations]
    lines += ['<xsl:output method="text" encoding="UTF-8"/>', _library(plan)]
    modes: dict[int, list[FlatRule]] = {0: []}
    for position, (rule, body) in enumerate(plan.rules):
        mode = rule.pattern if rules.patterns[rule.pattern].documents else 0
        modes.setdefault(mode, []).append(rule)
        lines += _templates(rules, rule, body, mode, 2 * (len(plan.rules) - position))
    lines += [f'<xsl:template match="." mode="{PREFIX}:m{mode}" priority="0"/>' for mode in modes]
    passes = "".join(_pass(rules, plan, mode, members) for mode, members in modes.items())
    lines.append(_MAIN_START + passes + _MAIN_END)
    return "\n".join(lines)


def _library(plan: Plan) -> str:
    text = runtime.RECORDING
    if needs_bases(plan):
        text += runtime.BASE_URI
    if reads_files(plan) or "fn:document-uri" in plan.uses:
        text += runtime.FILE_MAP
    if "fn:document-uri" in plan.uses:
        text += runtime.DOCUMENT_URI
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
    return f'<xsl:try>{content}<xsl:catch select="{PREFIX}:failed({part}, ., {WHY})"/></xsl:try>'


def _next(fired: str) -> str:
    return f'<xsl:next-match><xsl:with-param name="{PREFIX}:fired" select="{fired}"/></xsl:next-match>'


def _templates(rules: RuleSet, rule: FlatRule, body: list[int], mode: int, priority: int) -> list[str]:
    def template(match: str, rank: int, content: str, fired: str) -> str:
        return (
            f'<xsl:template match="{match}" mode="{PREFIX}:m{mode}" priority="{rank}"'
            f' version="{rules.version}"{rule.attributes}>{_FIRED}'
            f'<xsl:if test="${PREFIX}:fired ne {rule.pattern}">{content}</xsl:if>'
            f"{_next(fired)}</xsl:template>"
        )

    content = "".join(rules.parts[number].code.xslt for number in body)
    if rule.visit:
        content = (
            own('<xsl:variable name="~matched" select="."/>')
            + f'<xsl:for-each select="{rule.visit}">{content}</xsl:for-each>'
        )
    if rule.visit or any(rules.parts[number].kind == "let" for number in body):
        content = _guarded(content, rule.first)
    found = [template(rules.parts[rule.first].code.xslt, priority, content, str(rule.pattern))]
    if rule.probe:
        # XSLT takes an error in a pattern for "no match". Where the rule might have matched but did not,
        # its predicates are evaluated again as an expression, so that the error is seen.
        wider, test = map(escaped_attribute, rule.probe)
        probe = _guarded(f'<xsl:if test="{test} lt 0"><xsl:sequence select="\'\'"/></xsl:if>', rule.first)
        found.append(template(wider, priority - 1, probe, f"${PREFIX}:fired"))
    return found


def _pass(rules: RuleSet, plan: Plan, mode: int, members: list[FlatRule]) -> str:
    visit = _visit({kind for rule in members for kind in rule.kinds}, mode, POSITION in plan.uses)
    if mode:
        roots, each = rules.patterns[mode].documents, f"${PREFIX}:roots/root()"
        visit += f'<xsl:sequence select="{PREFIX}:index(.)"/>'
    elif plan.start:
        roots, each = plan.start, f"outermost(${PREFIX}:roots)"
    else:
        return visit
    return (
        f'<xsl:variable name="{PREFIX}:roots" as="node()*" version="{rules.version}">{roots}</xsl:variable>'
        f'<xsl:for-each select="{each}">{visit}</xsl:for-each>'
    )


def _visit(kinds: set[str], mode: int, counts: bool) -> str:
    """Nodes are visited from a flat list, so a deep document needs no deep stack.

    If position() or last() `counts` them, they are visited as SchXslt does: all the child nodes of a parent
    together, and its attributes together.
    """

    def applied(*selections: str) -> str:
        return "".join(
            f'<xsl:apply-templates select="{each}" mode="{PREFIX}:m{mode}"/>' for each in selections
        )

    if counts:
        below = applied(*(["@*"] if "a" in kinds else []), "node()")
        return f'{applied(".")}<xsl:for-each select=". | descendant::*">{below}</xsl:for-each>'
    selections = ["."]
    if kinds & {"t", "o"}:
        selections.append("descendant::node()")
    elif "e" in kinds:
        selections.append("descendant::*")
    if "a" in kinds:
        selections.append("descendant-or-self::*/@*")
    return applied(*selections)
