"""Examples as the text that an encoder would type."""

import textwrap
from collections.abc import Iterator

from lxml import etree

from teilint.escaping import escaped_attribute, escaped_text
from teilint.namespaces import TEI, TEI_EXAMPLES, XML, join, split
from teilint.odd.documentation import plain_text
from teilint.odd.places import Element
from teilint.odd.read.files import EXAMPLE
from teilint.reference.facts import Facts
from teilint.reference.model import Example


def example_of(exemplum: Element, *, own: bool) -> Example | None:
    bodies = [source_text(node) for node in exemplum.iterchildren(EXAMPLE, f"{{{TEI}}}eg")]
    caption = " ".join(plain_text(node) for node in exemplum.iterchildren(f"{{{TEI}}}p"))
    if any(node.get("valid") == "false" for node in exemplum.iterchildren(EXAMPLE)):
        caption = f"This is not valid. {caption}".strip()
    return Example(caption, "\n".join(bodies), own) if any(bodies) else None


def fits(exemplum: Element, facts: Facts, namespace: str) -> bool:
    """Whether the schema has each element and attribute that an example uses."""
    for node in (node for body in exemplum.iterchildren(EXAMPLE) for node in body.iterdescendants("{*}*")):
        written, local = split(str(node.tag))
        holdings = facts.elements.get(join(namespace if written == TEI_EXAMPLES else written, local))
        if holdings is None or not holdings.attributes.keys() >= set(node.keys()):
            return False
    return True


def source_text(example: Element) -> str:
    """The content of an egXML or eg, without the indentation that its lines share."""
    text = "".join(_inner(example)) if example.tag == EXAMPLE else "".join(map(str, example.itertext()))
    first, _, rest = text.expandtabs(2).rstrip().partition("\n")
    return "\n".join(filter(None, [first.strip(), textwrap.dedent(rest).strip("\n")]))


def _inner(node: Element) -> Iterator[str]:
    yield escaped_text(node.text or "")
    for child in node:
        if isinstance(child.tag, str):
            yield from _element(child)
        else:
            yield etree.tostring(child, encoding="unicode", with_tail=False)
        yield escaped_text(child.tail or "")


def _element(node: Element) -> Iterator[str]:
    namespace, local = split(str(node.tag))
    name = f"{node.prefix}:{local}" if node.prefix and namespace != TEI_EXAMPLES else local
    prefixes = {uri: prefix for prefix, uri in node.nsmap.items() if prefix} | {XML: "xml"}
    pairs = [(_attribute_name(key, prefixes), value) for key, value in node.items()]
    parent = node.getparent()
    if not node.prefix and parent is not None and parent.nsmap.get(None, "") != namespace != TEI_EXAMPLES:
        pairs.insert(0, ("xmlns", namespace))
    head = name + "".join(f' {key}="{escaped_attribute(value)}"' for key, value in pairs)
    if node.text or len(node):
        yield from (f"<{head}>", *_inner(node), f"</{name}>")
    else:
        yield f"<{head}/>"


def _attribute_name(key: str, prefixes: dict[str, str]) -> str:
    namespace, local = split(key)
    return f"{prefixes[namespace]}:{local}" if namespace in prefixes else local
