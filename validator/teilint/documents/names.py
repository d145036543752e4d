"""Names as a document writes them."""

from lxml.etree import _Element

from teilint.namespaces import XML, split


def qualified_name(element: _Element) -> str:
    local = split(str(element.tag))[1]
    return f"{element.prefix}:{local}" if element.prefix else local


def attribute_prefix(namespace: str, near: _Element) -> str | None:
    """A prefix for `namespace` inside `near`. The default namespace does not apply to attributes."""
    if namespace == XML:
        return "xml"
    return next((prefix for prefix, uri in near.nsmap.items() if prefix and uri == namespace), None)


def tag(element: _Element) -> str:
    return f"<{qualified_name(element)}>"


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
    prefix = attribute_prefix(namespace, near)
    return f"@{prefix}:{local}" if prefix else f"@{local} (with a prefix for the namespace {namespace})"
