"""The TEI's Vault, which serves every release under several addresses."""

import re
from typing import NamedTuple

NUMBER = r"[0-9]{1,4}\.[0-9]{1,4}\.[0-9]{1,4}[a-z]?"
# The default, and then those that are asked when it fails.
VAULTS = ("https://www.tei-c.org/Vault/P5", "https://vault.tei-c.org/P5", "https://vault.tei-c.de/P5")

_SITES = ("www.tei-c.org", "tei-c.org")
_ROOTS = (*(f"{site}/Vault/P5" for site in _SITES), "vault.tei-c.org/P5", "vault.tei-c.de/P5")
_CURRENT_ROOTS = tuple(f"{site}/release" for site in _SITES)
# No step is "." or "..", and none has an escape, so a path cannot leave a mirror's folder.
_STEP = r"[A-Za-z0-9_][A-Za-z0-9_.+-]*"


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
    """None for any other address, and for a path."""
    if "tei-c." not in url.lower():
        return None
    match = re.fullmatch(r"(?i:https?)://([^/:]+)(?::80|:443)?(/[^#]*)(?:#.*)?", url.strip())
    if match is None:
        return None
    roots, current = ("|".join(map(re.escape, each)) for each in (_ROOTS, _CURRENT_ROOTS))
    form = rf"(?:(?:{roots})/({NUMBER}|current)|{current})/({_STEP}(?:/{_STEP})*)"
    match = re.fullmatch(form, match[1].lower() + match[2])
    return match and VaultAddress(match[1] or "current", match[2])
