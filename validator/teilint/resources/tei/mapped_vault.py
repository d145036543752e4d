"""The files that mappings and catalogs put in place of the Vault's."""

from teilint.resources.locations import Missing, Resource, Unavailable
from teilint.resources.resolver import Resolver
from teilint.resources.tei.vault import VaultAddress


def mapping_of(address: VaultAddress, resolver: Resolver) -> str | None:
    return next(filter(None, map(resolver.mapped, address.spellings())), None)


def read_mapped(address: VaultAddress, resolver: Resolver) -> Resource | None:
    """None also if a whole folder is mapped and lacks the file: it may be a copy of the schemas alone."""
    if (location := mapping_of(address, resolver)) is None:
        return None
    try:
        return resolver.read_location(location)
    except Unavailable as error:
        is_absent = isinstance(error, Missing) or not resolver.files.trusted
        neighbour = address._replace(path=address.path.rpartition("/")[0] + "/any")
        if is_absent and mapping_of(neighbour, resolver):
            return None
        raise
