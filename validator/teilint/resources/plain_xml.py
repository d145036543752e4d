"""Parsing that reads nothing but the bytes it is given."""

from typing import Any

from lxml import etree

from teilint.resources.locations import Resource, Unavailable


class _Nothing(etree.Resolver):
    def resolve(self, system_url: Any, public_id: Any, context: Any, /) -> Any:
        return self.resolve_string("", context)


def closed_parser(*, encoding: str | None = None, huge: bool = False, recover: bool = False) -> Any:
    """A parser that opens no file and no connection, and takes any xml:id."""
    parser = etree.XMLParser(
        encoding=encoding,
        huge_tree=huge,
        recover=recover,
        collect_ids=False,
        resolve_entities=False,
        no_network=True,
    )
    # With collect_ids=False, libxml2 loads an external DTD even though load_dtd is off.
    parser.resolvers.add(_Nothing())
    return parser


def parse_plain(resource: Resource) -> etree._Element:
    try:
        root: etree._Element = etree.fromstring(resource.data, closed_parser())
    except etree.XMLSyntaxError as error:
        raise Unavailable(f"{resource.location} is cut short or is not XML: {error.msg}.") from None
    return root
