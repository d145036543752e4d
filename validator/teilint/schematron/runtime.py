"""The XSLT functions that compiled rules call: to record results, and to read files through us.

Saxon opens no file. The stylesheet gets a map of the files read so far; asking for another one sends
a message and fails, and the run is repeated with that file added (see files.py).
"""

import os
from pathlib import Path
from urllib.parse import quote

from teilint.resources import digest, is_url
from teilint.schematron.model import escape
from teilint.schematron.xpath import literal

OWN = "urn:teilint:rules"
PREFIX = "teilint.own"
NEED, LACKED = "teilint needs\t", "teilint lacked\t"
# The first character of a string in the map of files.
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

FILES = own(f"""
<xsl:param name="~files" select="map {{}}"/>
<xsl:function name="~entries">
  <xsl:param name="keys" as="xs:string*"/>
  <xsl:variable name="missing" select="$keys[not(map:contains($~files, .))]"/>
  <xsl:choose>
    <xsl:when test="exists($missing)">
      <xsl:message terminate="yes"
        select="string-join($missing ! concat('{escape(NEED)}', .), '&#10;')"/>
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
  <xsl:message select="concat('{escape(LACKED)}', normalize-space($why))"/>
  <xsl:sequence select="error((), $why)"/>
</xsl:function>
<xsl:function name="~available" as="xs:boolean">
  <xsl:param name="key"/>
  <xsl:sequence select="some $entry in ~entries($key) satisfies $entry instance of node()
    or (not(starts-with($entry, '{ABSENT}')) and exists(~read($key)))"/>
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
    "json-doc": [((_URI,), f"parse-json({_TEXT})"), ((_URI, _MORE), f"parse-json({_TEXT}, $p1)")],
}


def reader(name: str, base: str) -> str:
    """Our stand-in for the standard function `name`, for rules written at the URI `base`."""
    forms = []
    for types, body in READERS[name]:
        params = "".join(f'<xsl:param name="p{n}" as="{kind}"/>' for n, kind in enumerate(types))
        select = escape(own(body).replace("BASE", literal(base)))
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
