"""Names as a document writes them."""

from lxml.etree import _Element

from teilint.namespaces import XML, split


def tag(element: _Element) -> str:
    local = split(str(element.tag))[1]
    return f"<{element.prefix}:{local}>" if element.prefix else f"<{local}>"


def element_name(name: str, near: _Element) -> str:
    """`name` as it would be written inside `near`."""
    namespace, local = split(name)
    prefixes = near.nsmap
    if prefixes.get(None, "") == namespace:
        return f"<{local}>"
    if prefix := next((p for p, uri in prefixes.items() if uri == namespace), None):
        return f"<{prefix}:{local}>"
    return f'<{local} xmlns="{namespace}">'


def attribute_name(name: str, near: _Element) -> str:
    namespace, local = split(name)
    if not namespace:
        return f"@{local}"
    prefix = (
        "xml" if namespace == XML else next((p for p, u in near.nsmap.items() if p and u == namespace), "")
    )
    return f"@{prefix}:{local}" if prefix else f"@{local} (with a prefix for the namespace {namespace})"
