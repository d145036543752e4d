"""How much input is accepted. Each limit is set above real use and can be configured."""

from typing import NamedTuple

from teilint.findings import TeilintError


class Limits(NamedTuple):
    max_bytes: int = 256 * 1024 * 1024
    max_depth: int = 1000
    max_entity_bytes: int = 16 * 1024 * 1024
    max_include_depth: int = 40
    max_occurs: int = 1000
    max_findings: int = 1000
    max_download_bytes: int = 64 * 1024 * 1024
    timeout_seconds: int = 10


DEFAULT_LIMITS = Limits()


class LimitExceeded(TeilintError):
    """The input is past a limit, so it gets no verdict."""

    def __init__(self, what: str, limit: str | None = None) -> None:
        """`limit` is the setting, unless the user cannot change it."""
        advice = f" If that is intended, raise `{limit}` under [limits] in teilint.toml." if limit else ""
        super().__init__(f"{what}.{advice}")
