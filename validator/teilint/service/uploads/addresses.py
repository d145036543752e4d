"""The service's own addresses, as documents name them. They are looked up, and never fetched."""

import re
from collections.abc import Iterable
from typing import NamedTuple
from urllib.parse import parse_qsl, unquote, urlsplit

from teilint.resources import TeiSources, Unavailable, is_url
from teilint.service.registry.data_folder import is_id
from teilint.service.settings import is_loopback


class OwnAddress(NamedTuple):
    """A schema's address on this service. `form` is its ending, and `choices` are its parameters."""

    odd: str
    form: str
    choices: dict[str, str]


def own_address(address: str, hosts: Iterable[str]) -> OwnAddress | None:
    """Parse an address of ours. `hosts` have a port or `:*`. Behind a proxy, paths have any prefix."""
    try:
        parts = urlsplit(address if is_url(address) else "")
        match = re.search(r"/odds/([^/]+)\.(rng|rnc|xsd|sch|odd)$", unquote(parts.path))
        # An id is the hash of its ODD, which is thus the same whichever server is named.
        if not match or not (is_id(match[1]) or any(_is_same(parts.netloc, host) for host in hosts)):
            return None
    except ValueError:
        return None
    choices = dict(parse_qsl(parts.query))
    release = TeiSources.release_named(choices.get("tei_source", "current"))
    if release is None or choices.keys() - {"tei_source", "schema_spec"}:
        raise Unavailable(f"{address} may have only the parameters schema_spec and tei_source, a release.")
    return OwnAddress(
        match[1], match[2], choices | ({"tei_source": release} if "tei_source" in choices else {})
    )


def _is_same(authority: str, own: str) -> bool:
    named, ours = urlsplit(f"//{authority}"), urlsplit(f"//{own.removesuffix(':*')}")
    names = [named.hostname or "", ours.hostname or ""]
    is_same_name = names[0] == names[1] or all(map(is_loopback, names))
    return is_same_name and (own.endswith(":*") or named.port == ours.port)
