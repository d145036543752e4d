"""A confined worker's side of reading the operator's files and the network, which the server does for it."""

from collections.abc import Collection
from typing import Any

from teilint.findings import TeilintError
from teilint.resources import Resource
from teilint.resources.files.base import Disk, FileKind
from teilint.schemas.request import Request
from teilint.session.workers.worker import ask_supervisor


class Relay(Disk):
    """The disk, and a `Fetcher`. The server's `OperatorReader` has a method for each question.

    `schemas` are those of the operator's that are in use, which may lead to further files.
    """

    def __init__(self) -> None:
        self.schemas: Collection[Request] = ()

    def read(self, path: str, max_bytes: int) -> bytes:
        return bytes(self._ask("read", path, max_bytes, self._named()))

    def entries(self, folder: str) -> dict[str, FileKind]:
        return dict(self._ask("entries", folder, self._named()))

    def download(self, url: str) -> Resource:
        return Resource(*self._ask("download", url, self._named()))

    def release(self, name: str) -> tuple[str, Resource]:
        release, resource = self._ask("release", name)
        return release, resource

    def exemplar(self, name: str, release: str) -> Resource:
        return Resource(*self._ask("exemplar", name, release))

    def _named(self) -> list[Request]:
        return [request for request in self.schemas if request.data is None]

    def _ask(self, *question: object) -> Any:
        if isinstance(result := ask_supervisor(question), TeilintError):
            raise result
        return result
