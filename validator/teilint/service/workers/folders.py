"""The folders that a confined worker may use."""

import glob
import os
import shutil
import sys
from collections.abc import Iterable
from contextlib import suppress

import teilint
from teilint.resources import Resolver, TeiSources, is_url
from teilint.service.registry.data_folder import Registry
from teilint.service.uploads.guards import BoundedCache
from teilint.service.workers import sandbox
from teilint.shipped_data import shipped

_LIBRARIES = ("/lib", "/lib64", "/usr/lib", "/usr/lib64", "/usr/local/lib", "/nix/store")
_SYSTEM_DATA = ("/etc/ld.so.cache", "/etc/localtime", "/etc/timezone", "/usr/share/zoneinfo", "/dev/urandom")


class WorkerFolders:
    """The program, the TEI releases and the registered ODDs to read, and its own cache to write."""

    def __init__(self, cache: BoundedCache, registry: Registry) -> None:
        sources = TeiSources(Resolver(cache=cache))
        self._mirror = [] if is_url(sources.mirror) else [sources.mirror]
        self._stores = [str(each) for each in (*sources.folders, registry.odds_folder)]
        self._scratch = os.environ.get("TMPDIR", "")  # The server made it, for Trang.
        self._writable = [str(cache.own_folder), self._scratch]
        self._identities: list[object] | None = None

    def confine(self) -> str | None:
        """Returns why this process could not be confined, or None."""
        if why := sandbox.obstacle():
            return why
        for folder in (*self._stores, *self._writable):
            with suppress(OSError):  # A folder that is made later would stay forbidden.
                os.makedirs(folder, 0o700 if folder == self._scratch else 0o777, exist_ok=True)
        self._identities = self._identified()
        readable = [*_SYSTEM_DATA, "/proc/self/maps", *self._stores, *self._mirror]
        return sandbox.confine(_program(), readable, [*self._writable, os.devnull])

    def were_replaced(self) -> bool:
        """As when the cache is deleted. Rights belong to the folders that were there, not to their names."""
        return self._identities not in (None, self._identified())

    def _identified(self) -> list[object]:
        return [_identity(folder) for folder in (*self._stores, *self._mirror, *self._writable)]


def _identity(folder: str) -> object:
    with suppress(OSError):
        status = os.stat(folder)
        return status.st_dev, status.st_ino
    return None


def _program() -> Iterable[str]:
    """Python with its packages, and Java for Trang."""
    package = os.path.dirname(teilint.__file__)
    yield from (package, str(shipped("rules")), str(shipped("samples")), *sys.path, *_LIBRARIES)
    yield os.path.join(sys.base_prefix, "lib")
    yield from filter(os.path.isabs, os.environ.get("LD_LIBRARY_PATH", "").split(os.pathsep))
    homes = (None, os.path.join(os.environ.get("JAVA_HOME", os.devnull), "bin"))
    for java in filter(None, (shutil.which("java", path=each) for each in homes)):
        home = os.path.dirname(os.path.dirname(java := os.path.realpath(java)))
        yield from (java, os.path.join(home, "lib"), os.path.join(home, "conf"), *glob.glob("/etc/java*"))
