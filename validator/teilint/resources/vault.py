"""The TEI's Vault, which serves every release under several addresses, and mirrors of it."""

import os
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

from teilint.limits import Limits
from teilint.resources.files.disk import read_file
from teilint.resources.locations import Missing, Resource, Unavailable, as_location, is_url

NUMBER = r"[0-9]{1,4}\.[0-9]{1,4}\.[0-9]{1,4}[a-z]?"
# The default, and then those that are asked when it fails.
VAULTS = ("https://www.tei-c.org/Vault/P5", "https://vault.tei-c.org/P5", "https://vault.tei-c.de/P5")

_SITES = ("www.tei-c.org", "tei-c.org")
_ROOTS = (*(f"{site}/Vault/P5" for site in _SITES), "vault.tei-c.org/P5", "vault.tei-c.de/P5")
_CURRENT_ROOTS = tuple(f"{site}/release" for site in _SITES)
# No step is "." or "..", and none has an escape, so a path cannot leave a mirror's folder.
_STEP = r"[A-Za-z0-9_][A-Za-z0-9_.+-]*"
_Result = TypeVar("_Result")


class VaultAddress(NamedTuple):
    """`release` is a number or "current". `path` is what follows it, such as xml/tei/odd/p5subset.xml."""

    release: str
    path: str

    def spellings(self) -> list[str]:
        """Every address of this file, the default first."""
        folders = [f"{root}/{self.release}" for root in _ROOTS]
        folders += _CURRENT_ROOTS if self.release == "current" else ()
        return [f"{scheme}://{folder}/{self.path}" for folder in folders for scheme in ("https", "http")]


def vault_address(url: str) -> VaultAddress | None:
    """The Vault's file at a URL. None for any other address, and for a path."""
    if "tei-c." not in url.lower():
        return None
    match = re.fullmatch(r"(?i:https?)://([^/:]+)(?::80|:443)?(/[^#]*)(?:#.*)?", url.strip())
    if match is None:
        return None
    roots, current = ("|".join(map(re.escape, each)) for each in (_ROOTS, _CURRENT_ROOTS))
    form = rf"(?:(?:{roots})/({NUMBER}|current)|{current})/({_STEP}(?:/{_STEP})*)"
    match = re.fullmatch(form, match[1].lower() + match[2])
    return match and VaultAddress(match[1] or "current", match[2])


class Mirror:
    """The user's mirror, or else the Vault's own hosts. `location` is a folder or a URL."""

    def __init__(self, chosen: str | None = None) -> None:
        name = chosen or os.environ.get("TEILINT_TEI_MIRROR") or VAULTS[0]
        self.location = as_location(os.path.expanduser(name))
        self.is_default = self.location.rstrip("/") == VAULTS[0]

    def places(self, address: VaultAddress) -> list[str]:
        """Where a file may be, in the order in which to ask."""
        if not is_url(self.location):
            return [os.path.join(self.location, address.release, *address.path.split("/"))]
        roots = VAULTS if self.is_default else [self.location.rstrip("/")]
        return [f"{root}/{address.release}/{address.path}" for root in roots]


def read_in_folder(path: str, limits: Limits) -> Resource:
    """Read a local mirror's file. It is not the user's, and a limit for documents does not shut it out."""
    return Resource(path, read_file(path, max(limits.max_bytes, limits.max_download_bytes)))


def first_available(places: Sequence[str], read: Callable[[str], _Result]) -> _Result:
    """The first that can be read. If all fail, each cause is given; it is missing only if all say so."""
    failures = []
    for place in places:
        try:
            return read(place)
        except Unavailable as error:
            failures.append(error)
    kind = Missing if all(isinstance(each, Missing) for each in failures) else Unavailable
    raise kind(" ".join(dict.fromkeys(each.message for each in failures)))
