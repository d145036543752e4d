"""The XSLT functions that compiled rules call: to record results, and to read files through us.

Saxon opens no file. The stylesheet gets a map of the files read so far; asking for another one sends
a message and fails, and the run is repeated with that file added (see files.py).
"""

import os
from pathlib import Path
from urllib.parse import quote

from teilint.escaping import escaped_attribute
from teilint.resources import digest, is_url
from teilint.schematron.xpath import literal

OWN = "urn:teilint:rules"
PREFIX = "teilint.own"
NEED, LACKED = "teilint needs\t", "teilint lacked\t"
MATCHED = f"${PREFIX}:matched"  # the node that a rule with visit-each matched
WHY = "$Q{http://www.w3.org/2005/xqt-errors}description"
# The first character of a string in the map of files. After ABSENT or UNAVAILABLE comes a reason's mark.
TEXT, ABSENT, UNAVAILABLE = "T", "A", "U"


def own(xslt: str) -> str:
    """Spell out `~`, which stands for our prefix in the XSLT written in this package."""
    return xslt.replace("~", f"{PREFIX}:")


RECORDING = own("""
<xsl:function name="~found" as="xs:string">
  <xsl:param name="part"/><xsl:param name="node" as="node()"/><xsl:param name="text"/>
  <xsl:variable name="in-text" select="$node instance of text()"/>
  <xsl:variable name="before" select="if ($in-text) then $node/preceding-sibling::node()[1] else ()"/>
  <xsl:sequence select="string-join((
    'found', string($part),
    generate-id(if ($before) then $before
      else if ($in-text or $node instance of attribute()) then $node/.. else $node),
    if ($before) then 'tail' else if ($in-text) then 'text'
      else if ($node instance of attribute())
      then concat('@{', namespace-uri($node), '}', local-name($node)) else '',
    normalize-space($text)), '&#9;')"/>
</xsl:function>
<xsl:function name="~failed" as="xs:string">
  <xsl:param name="part"/><xsl:param name="node" as="node()"/><xsl:param name="why"/>
  <xsl:sequence select="concat('failed', substring(~found($part, $node, $why), 6))"/>
</xsl:function>
<xsl:function name="~node-or" as="node()">
  <xsl:param name="items"/><xsl:param name="node" as="node()"/>
  <xsl:sequence select="($items[. instance of node()][root(.) is root($node)], $node)[1]"/>
</xsl:function>
<xsl:function name="~index" as="xs:string">
  <xsl:param name="root" as="node()"/>
  <xsl:sequence select="concat('nodes&#9;', base-uri($root), '&#9;', string-join(
    $root/descendant-or-self::node()[not(self::text())] ! generate-id(), ' '))"/>
</xsl:function>""")

BASE_URI = own("""
<xsl:param name="~moved" select="''"/>
<xsl:variable name="~bases" select="let $all := //* return map:merge(
  for $line in tokenize($~moved, '&#10;')
  return map {generate-id($all[xs:integer(substring-before($line, ' '))]): substring-after($line, ' ')})"/>
<xsl:function name="~base-uri" as="xs:anyURI?">
  <xsl:param name="node" as="node()?"/>
  <xsl:variable name="moved" select="($node/ancestor-or-self::* ! $~bases(generate-id()))[last()]"/>
  <xsl:sequence select="if ($moved) then xs:anyURI($moved) else base-uri($node)"/>
</xsl:function>
<xsl:function name="~base-uri-getter">
  <xsl:param name="node" as="node()"/>
  <xsl:sequence select="function () {~base-uri($node)}"/>
</xsl:function>""")

# Saxon gives a document URI only to the document that a transformation starts with.
DOCUMENT_URI = own("""
<xsl:variable name="~loaded"
  select="map:merge($~files?*[. instance of node()] ! map {generate-id(): true()})"/>
<xsl:function name="~document-uri" as="xs:anyURI?">
  <xsl:param name="node" as="node()?"/>
  <xsl:sequence select="$node ! (if ($~loaded(generate-id())) then base-uri() else document-uri(.))"/>
</xsl:function>
<xsl:function name="~document-uri-getter">
  <xsl:param name="node" as="node()"/>
  <xsl:sequence select="function () {~document-uri($node)}"/>
</xsl:function>""")

FILE_MAP = own("""
<xsl:param name="~files" select="map {}"/>""")

FILES = own(f"""
<xsl:function name="~entries">
  <xsl:param name="keys" as="xs:string*"/>
  <xsl:variable name="missing" select="$keys[not(map:contains($~files, .))]"/>
  <xsl:choose>
    <xsl:when test="exists($missing)">
      <xsl:message terminate="yes"
        select="string-join($missing ! concat('{escaped_attribute(NEED)}', .), '&#10;')"/>
    </xsl:when>
    <xsl:otherwise><xsl:sequence select="$keys ! $~files(.)"/></xsl:otherwise>
  </xsl:choose>
</xsl:function>
<xsl:function name="~key" as="xs:string?">
  <xsl:param name="how"/><xsl:param name="base"/><xsl:param name="reference"/>
  <xsl:sequence select="$reference
    ! string-join(($how, string($base), string(.)) ! normalize-space(), '&#9;')"/>
</xsl:function>
<xsl:function name="~read">
  <xsl:param name="keys"/>
  <xsl:sequence select="~entries($keys) ! (if (. instance of node()) then .
    else if (starts-with(., '{TEXT}')) then substring(., 2) else ~lacked(substring(., 2)))"/>
</xsl:function>
<xsl:function name="~lacked">
  <xsl:param name="why"/>
  <xsl:message select="concat('{escaped_attribute(LACKED)}', normalize-space($why))"/>
  <xsl:sequence select="error((), $why)"/>
</xsl:function>
<xsl:function name="~available" as="xs:boolean">
  <xsl:param name="key"/>
  <xsl:sequence select="some $entry in ~entries($key) satisfies $entry instance of node()
    or (not(starts-with($entry, '{ABSENT}')) and exists(~read($key)))"/>
</xsl:function>
<xsl:function name="~collection" as="node()*">
  <xsl:param name="listing" as="xs:string*"/>
  <xsl:variable name="keys" select="tail($listing) ! ~key('member', '', .)"/>
  <xsl:sequence select="if ($listing[1] eq 'fail') then ~read($keys)
    else ~read(for-each-pair($keys, ~entries($keys), function ($key, $entry) {{
      $key[$entry instance of node() or not(starts-with($entry, '{ABSENT}'))]
    }}))"/>
</xsl:function>
<xsl:function name="~documents" as="node()*">
  <xsl:param name="how"/><xsl:param name="items"/><xsl:param name="base"/><xsl:param name="node"/>
  <xsl:variable name="keys" select="$items ! ~key($how,
    (~base-uri(($node, .[. instance of node()])[1]), $base)[1], .)"/>
  <xsl:sequence select="(for-each-pair($items, ~read($keys), function ($item, $root) {{
    if (contains(string($item), '#')) then id(substring-after(string($item), '#'), $root) else $root
  }}))/."/>
</xsl:function>""")

_URI, _MORE = "xs:string?", "item()*"
_TEXT = "~read(~key('text', BASE, $p0))"
_ENCODED = "~key(concat('text ', $p1), BASE, $p0)"
_LINES = "{} ! tokenize(., '\\r\\n|\\r|\\n')[position() lt last() or . ne '']"
# A listing has a line that says what to do about a file that is not XML, and then one for each file.
_LISTING = "tokenize(~read(~key('folder', BASE, string({}))), '\\n')"
_COLLECTIONS = {"collection": "~collection({})", "uri-collection": "tail({}) ! xs:anyURI(.)"}
# For each standard function that reads a file: the parameter types and the body of each of its forms.
READERS: dict[str, list[tuple[tuple[str, ...], str]]] = {
    "doc": [((_URI,), "~read(~key('xml', BASE, $p0))")],
    "doc-available": [((_URI,), "~available(~key('xml', BASE, $p0))")],
    "document": [
        ((_MORE,), "~documents('xml', $p0, BASE, ())"),
        ((_MORE, "node()"), "~documents('xml', $p0, BASE, $p1)"),
    ],
    "unparsed-text": [((_URI,), _TEXT), ((_URI, _URI), f"~read({_ENCODED})")],
    "unparsed-text-lines": [
        ((_URI,), _LINES.format(_TEXT)),
        ((_URI, _URI), _LINES.format(f"~read({_ENCODED})")),
    ],
    "unparsed-text-available": [
        ((_URI,), "~available(~key('text', BASE, $p0))"),
        ((_URI, _URI), f"~available({_ENCODED})"),
    ],
    **{
        name: [((), body.format(_LISTING.format("''"))), ((_URI,), body.format(_LISTING.format("$p0")))]
        for name, body in _COLLECTIONS.items()
    },
    "json-doc": [((_URI,), f"parse-json({_TEXT})"), ((_URI, _MORE), f"parse-json({_TEXT}, $p1)")],
}


def reader(name: str, base: str) -> str:
    """Our stand-in for the standard function `name`, for rules written at the URI `base`."""
    forms = []
    for types, body in READERS[name]:
        params = "".join(f'<xsl:param name="p{n}" as="{kind}"/>' for n, kind in enumerate(types))
        select = escaped_attribute(own(body).replace("BASE", literal(base)))
        forms.append(
            f'<xsl:function name="{PREFIX}:{name}-{base_tag(base)}">{params}'
            f'<xsl:sequence select="{select}"/></xsl:function>'
        )
    return "".join(forms)


def base_tag(base: str) -> str:
    return digest(base.encode())[:12]


def as_uri(location: str) -> str:
    """A location as a URI. The name of input from memory does not give away the working folder."""
    if is_url(location):
        return quote(location, safe="%/:?=&#@+,;~")
    if os.path.isabs(location):
        return Path(location).as_uri() + ("/" if location.endswith(os.sep) and len(location) > 1 else "")
    return "file:///" + quote(location, errors="replace")
