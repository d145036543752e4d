"""What the operator chooses."""

from ipaddress import ip_address
from pathlib import Path
from typing import NamedTuple

from teilint.session.options import Options

MEGABYTE = 1024 * 1024


class ArchiveLimits(NamedTuple):
    entries: int
    size: int


class ServiceSettings(NamedTuple):
    """The service's settings, in bytes and seconds. `options` come from `offered.absolute_options`."""

    options: Options
    data_dir: Path
    host: str = "127.0.0.1"
    port: int = 8000
    allowed_hosts: tuple[str, ...] = ()
    allowed_origins: tuple[str, ...] = ()
    token: str | None = None
    workers: int = 2
    queue: int = 128
    timeout: float = 30
    max_memory: int = 2048 * MEGABYTE
    max_body: int = 32 * MEGABYTE
    max_files: int = 10_000
    max_unpacked: int = 128 * MEGABYTE
    max_odds: int = 1000
    max_store: int = 512 * MEGABYTE
    max_cache: int = 256 * MEGABYTE
    watch: tuple[str, ...] = ()
    watch_options: Options = Options()
    poll: bool = False

    @property
    def archive_limits(self) -> ArchiveLimits:
        return ArchiveLimits(self.max_files, self.max_unpacked)

    @property
    def needs_token(self) -> bool:
        """Whether registering and deleting do. Another host name, or any origin, lets others reach us."""
        return bool(
            self.token or self.allowed_hosts or "*" in self.allowed_origins or not is_loopback(self.host)
        )


def is_loopback(host: str) -> bool:
    try:
        return host.lower() == "localhost" or ip_address(host).is_loopback
    except ValueError:
        return False
