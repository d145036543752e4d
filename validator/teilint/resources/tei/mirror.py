"""Where the files of the TEI's Vault are taken from: the user's mirror, or else the Vault's own hosts."""

import os
from collections.abc import Callable, Sequence
from typing import TypeVar

from teilint.limits import Limits
from teilint.resources.files.disk import read_file
from teilint.resources.locations import Missing, Resource, Unavailable, as_location, is_url
from teilint.resources.tei import vault

_Result = TypeVar("_Result")


class Mirror:
    """`location` is a folder or a URL."""

    def __init__(self, chosen: str | None = None) -> None:
        name = chosen or os.environ.get("TEILINT_TEI_MIRROR") or vault.VAULTS[0]
        self.location = as_location(os.path.expanduser(name))
        self.is_default = self.location.rstrip("/") == vault.VAULTS[0]

    def places(self, address: vault.VaultAddress) -> list[str]:
        """In the order in which they are asked."""
        if not is_url(self.location):
            return [os.path.join(self.location, address.release, *address.path.split("/"))]
        roots = vault.VAULTS if self.is_default else [self.location.rstrip("/")]
        return [f"{root}/{address.release}/{address.path}" for root in roots]


def read_in_folder(path: str, limits: Limits) -> Resource:
    """A mirror is no part of the user's files, and a limit meant for documents does not shut out the TEI."""
    return Resource(path, read_file(path, max(limits.max_bytes, limits.max_download_bytes)))


def first_available(places: Sequence[str], read: Callable[[str], _Result]) -> _Result:
    """If all fail, the failure gives the cause of each. The file is missing only if all say so."""
    failures = []
    for place in places:
        try:
            return read(place)
        except Unavailable as error:
            failures.append(error)
    kind = Missing if all(isinstance(each, Missing) for each in failures) else Unavailable
    raise kind(" ".join(dict.fromkeys(each.message for each in failures)))
