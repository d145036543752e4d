"""lxml's parser, set to read nothing but the bytes it is given, and to take any namespace name."""

from collections.abc import Mapping
from typing import Any

from lxml import etree

from teilint.escaping import escaped_attribute
from teilint.namespaces import split
from teilint.resources.locations import Resource, Unavailable


class _Nothing(etree.Resolver):
    def resolve(self, system_url: Any, public_id: Any, context: Any, /) -> Any:
        return self.resolve_string("", context)


def closed_parser(*, encoding: str | None = None, huge: bool = False, **options: Any) -> Any:
    """A parser that opens no file and no connection, and takes any xml:id."""
    parser = etree.XMLParser(
        encoding=encoding,
        huge_tree=huge,
        collect_ids=False,
        resolve_entities=False,
        no_network=True,
        **options,
    )
    # With collect_ids=False, libxml2 loads an external DTD even though load_dtd is off.
    parser.resolvers.add(_Nothing())
    return parser


def parse_markup(markup: str | bytes, **options: Any) -> etree._Element:
    """Raises XMLSyntaxError. libxml2 wants namespace names to be ASCII URIs, but XML does not."""
    parser = closed_parser(**options)
    try:
        root: etree._Element = etree.fromstring(markup, parser)
    except etree.XMLSyntaxError:
        if {error.type_name for error in parser.error_log.filter_from_errors()} != {"WAR_NS_URI"}:
            raise
        root = etree.fromstring(markup, closed_parser(recover=True, **options))
    return root


def parse_plain(resource: Resource) -> etree._Element:
    try:
        return parse_markup(resource.data)
    except etree.XMLSyntaxError as error:
        raise Unavailable(f"{resource.location} is cut short or is not XML: {error.msg}.") from None


def new_element(
    tag: Any, attributes: Mapping[str, str] | None = None, nsmap: Mapping[Any, str] | None = None
) -> etree._Element:
    """As `etree.Element`, which refuses a namespace name with an accent or a space."""
    try:
        return etree.Element(tag, dict(attributes or {}), nsmap)
    except ValueError:
        declared = dict(nsmap or {})
    namespace, local = split(tag)
    if namespace and namespace not in declared.values():
        declared[f"ns{len(declared)}"] = namespace
    written = "".join(
        f' {f"xmlns:{prefix}" if prefix else "xmlns"}="{escaped_attribute(uri)}"'
        for prefix, uri in declared.items()
    )
    element = parse_markup(f"<{local}{written}/>")
    element.tag = tag
    for name, value in (attributes or {}).items():
        element.set(name, value)
    return element
