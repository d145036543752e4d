"""The one record of what a result rests on. A `Resolver` makes it, and says whether it still holds."""

import os
import time
from collections.abc import Mapping
from typing import NamedTuple

from teilint.resources.files.base import FileKind, Files
from teilint.resources.files.disk import digest
from teilint.resources.files.globs import Globs
from teilint.resources.locations import is_url
from teilint.resources.vault import VAULTS

# The digest of each location that was read, of each `Listing.key` and `release_key`, and of the environment.
# None is for what was looked for and could not be had.
Dependencies = dict[str, str | None]
# An address, since a release is none of the user's files. No address that is read has a fragment.
_RELEASE = f"{VAULTS[0]}/#"
# Dependencies on the environment: the clock and the machine's language, which rules may ask for.
DATE, LANGUAGE, MOMENT = "environment:date", "environment:language", "environment:moment"
# For what rests on the time of day, on chance, or on a file that changed while it was in use. It never holds.
UNREPEATABLE = {MOMENT: "past"}


class Listing(NamedTuple):
    """The entries of a `folder`, whose path ends in a separator; with `only`, those that may match it."""

    folder: str
    only: Globs | None = None

    @property
    def key(self) -> str:
        return "\0".join([self.folder, self.only.prefix, *self.only.patterns]) if self.only else self.folder

    @classmethod
    def of(cls, key: str) -> "Listing | None":
        """None if the dependency is a file or a URL."""
        folder, *only = key.split("\0")
        if is_url(folder) or not folder.endswith(os.sep):
            return None
        return cls(folder, Globs(only[0], only[1:]) if only else None)

    def entries(self, files: Files) -> dict[str, FileKind]:
        entries = files.entries(self.folder)
        if self.only is None:
            return entries
        may_match = self.only.may_match
        return {
            name: kind for name, kind in entries.items() if may_match(self.folder + name, kind == "folder")
        }

    def covers(self, path: str) -> bool:
        """Whether it matters to the listing that a file of this path comes or goes."""
        return self.only.match(path) if self.only else os.path.join(os.path.dirname(path), "") == self.folder


def place_of(key: str) -> str:
    """The file, folder or URL that a dependency is about. A release or the environment has none."""
    return "" if is_environment_dependency(key) or key.startswith(_RELEASE) else key.partition("\0")[0]


def release_key(release: str) -> str:
    """For whichever TEI source a release's number, "current" or "starter" stands for."""
    return _RELEASE + release


def release_of(key: str) -> str | None:
    return key.removeprefix(_RELEASE) if key.startswith(_RELEASE) else None


def listing_digest(entries: Mapping[str, str]) -> str:
    return digest(repr(list(entries.items())).encode(errors="backslashreplace"))


def is_environment_dependency(key: str) -> bool:
    return key in (DATE, LANGUAGE, MOMENT)


def environment_value(key: str) -> str:
    """The present value of DATE, LANGUAGE or MOMENT, which serves as its digest."""
    if key == DATE:
        # An engine that does not understand the system's time zone goes by UTC.
        now = time.time()
        return f"{time.localtime(now)[:3]} {time.gmtime(now)[:3]}"
    if key == LANGUAGE:
        return ascii([os.environ.get(name) for name in ("LC_ALL", "LC_CTYPE", "LC_MESSAGES", "LANG")])
    return "present"


def time_zone() -> str:
    """The time zone, which any comparison of dates may use without naming it."""
    return f"{os.environ.get('TZ', '')} {time.localtime(time.time()).tm_gmtoff}"


def without_environment_dependencies(dependencies: Mapping[str, str | None]) -> dict[str, str | None]:
    return {key: checksum for key, checksum in dependencies.items() if not is_environment_dependency(key)}
