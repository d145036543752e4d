"""A process that was started early, with as much of asyncio's `Process` as the supervisor uses."""

import asyncio
from concurrent.futures import ThreadPoolExecutor

from teilint.session.workers.early_workers import EarlyProcess


class AdoptedProcess:
    stdin: asyncio.WriteTransport

    def __init__(self, process: EarlyProcess, limit: int) -> None:
        self._process = process
        self._pipes: list[asyncio.BaseTransport] = []
        self.pid = process.pid
        self.stdout = asyncio.StreamReader(limit)

    async def connect(self) -> None:
        loop, protocol = asyncio.get_running_loop(), asyncio.StreamReaderProtocol(self.stdout)
        self._pipes.append((await loop.connect_read_pipe(lambda: protocol, self._process.stdout))[0])
        self.stdin, _ = await loop.connect_write_pipe(asyncio.Protocol, self._process.stdin)
        self._pipes.append(self.stdin)

    @property
    def returncode(self) -> int | None:
        return self._process.returncode

    def kill(self) -> None:
        self._process.kill()

    async def wait(self) -> None:
        waiter = ThreadPoolExecutor(1)  # The loop's own has too few threads for many workers.
        try:
            await asyncio.wrap_future(waiter.submit(self._process.wait))
        finally:
            waiter.shutdown(wait=False)

    def close(self) -> None:
        for pipe in self._pipes:
            pipe.close()
