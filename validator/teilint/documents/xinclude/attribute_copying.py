"""Sets the attributes that an xi:include passes on (XInclude 1.1, section 4.3)."""

import re
from collections.abc import Iterator, Sequence

from teilint.documents.allowance import Allowance
from teilint.documents.scan import markup
from teilint.documents.text import Spliced, Text
from teilint.documents.xinclude.include_element import CopiedAttribute
from teilint.namespaces import XML


def top_level_tags(included: Text) -> Iterator[re.Match[str]]:
    depth = 0
    for tag in markup.TAG.finditer(included.string):
        if tag["start"] and not depth:
            yield tag
        depth += (tag["empty"] == "") - bool(tag["end"])


def with_attributes(
    included: Text, attributes: Sequence[CopiedAttribute], asked_in: Text, allowance: Allowance
) -> Text:
    """`included` with the attributes set on its top-level tags, which declare every prefix in scope."""
    result, at = Spliced(), 0
    result.nesting = included.nesting
    replaced = {(each.namespace, each.local) for each in attributes}
    for tag in top_level_tags(included):
        written = markup.attributes(included.string, tag.start())
        declarations = (match for match in written if match[1].startswith("xmlns:"))
        prefixes = {"xml": XML} | {match[1][6:]: markup.unescaped(match[2][1:-1]) for match in declarations}
        for match in written:
            prefix, _, local = match[1].rpartition(":")
            if (prefixes.get(prefix) if prefix else "", local) in replaced:
                result.copy(included, at, match.start())
                at = match.end()
        result.copy(included, at, at := tag.start("empty"))
        for each in attributes:
            result.insert(_written(each, prefixes), asked_in, each.at)
        allowance.check_length(result.length)
    result.copy(included, at)
    return result


def _written(attribute: CopiedAttribute, prefixes: dict[str, str]) -> str:
    """With a declaration, which is added to `prefixes`, if it needs one."""
    namespace, prefix, local, value, _ = attribute
    if value is None:
        return ""
    if not namespace:
        return markup.as_attribute(local, value)
    while prefixes.get(prefix, namespace) != namespace:
        prefix += "_"
    declaration = "" if prefix in prefixes else markup.as_attribute(f"xmlns:{prefix}", namespace)
    prefixes[prefix] = namespace
    return declaration + markup.as_attribute(f"{prefix}:{local}", value)
