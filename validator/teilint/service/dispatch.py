"""The bounded queue in front of the workers. Work that many ask for at once is done once."""

import asyncio
from contextlib import suppress

from teilint.api.serving import Odd
from teilint.service.jobs import Answer, Job
from teilint.service.pool import Pool
from teilint.service.problems import Problem, busy

_MOST_REMEMBERED = 1024


class Dispatcher:
    def __init__(self, pool: Pool, capacity: int) -> None:
        self.in_progress = 0
        self._pool = pool
        self._capacity = capacity
        self._flights: dict[Job, asyncio.Task[Answer]] = {}
        self._preparing: dict[object, Job] = {}
        self._prepared: dict[object, None] = {}

    async def run(self, job: Job) -> Answer:
        if self.in_progress >= self._capacity:
            raise busy()
        self.in_progress += 1
        try:
            if job.odd:
                await self._prepare(job, job.odd)
            return await (self._pool.run(job) if job.documents else self._shared(job))
        finally:
            self.in_progress -= 1

    async def _prepare(self, job: Job, odd: Odd) -> None:
        """A new ODD is compiled by one worker, into the cache, while all who need it wait."""
        choices = tuple(choice for choice in job.choices if choice[0] in ("tei_source", "schema_spec"))
        key, preparation = (
            (odd.request._replace(data=None), choices),
            Job("prepare", odd, choices, with_text=job.with_text),
        )
        # The same ODD may come under several file names, which a refusal must use.
        while (other := self._preparing.get(key, preparation)) != preparation:
            with suppress(Problem):
                await self._shared(other)
            if self._preparing.get(key) == other:
                del self._preparing[key]
        if key not in self._prepared:
            self._preparing[key] = preparation
            try:
                await self._shared(preparation)
            finally:
                if self._preparing.get(key) == preparation:
                    del self._preparing[key]
        self._prepared.pop(key, None)
        self._prepared[key] = None
        if len(self._prepared) > _MOST_REMEMBERED:
            del self._prepared[next(iter(self._prepared))]

    async def _shared(self, job: Job) -> Answer:
        if job not in self._flights:
            self._flights[job] = asyncio.create_task(self._pool.run(job))
            self._flights[job].add_done_callback(lambda _: self._flights.pop(job))
        return await asyncio.shield(self._flights[job])
