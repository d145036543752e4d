"""All access to files and URLs: catalogs, downloads, TEI releases and the cache."""

from teilint.resources.cache import Cache
from teilint.resources.dependencies import Dependencies
from teilint.resources.files.base import DISK, NO_FILES, Files
from teilint.resources.files.disk import digest, write_atomically
from teilint.resources.locations import Missing, Resource, Unavailable, is_url, join
from teilint.resources.resolver import Resolver, offline_by_environment
from teilint.resources.tei.releases import TeiSource
from teilint.resources.tei.sources import TeiSources

__all__ = [
    "DISK",
    "NO_FILES",
    "Cache",
    "Dependencies",
    "Files",
    "Missing",
    "Resolver",
    "Resource",
    "TeiSource",
    "TeiSources",
    "Unavailable",
    "digest",
    "is_url",
    "join",
    "offline_by_environment",
    "write_atomically",
]
