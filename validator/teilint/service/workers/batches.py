"""The documents of one request, given to a worker one by one, so that each has its own time limit.

The results are kept here, where they outlive a worker that has to be stopped.
"""

import time
from collections.abc import Callable

from teilint.service.workers.dispatch import Dispatcher
from teilint.service.workers.jobs import Conclusion, Job, NextDocument
from teilint.session.workers.supervisor import Cause, Worker, WorkerStopped
from teilint.session.workers.worker import Answer

# After this long, a batch gives up its worker to requests that wait for one.
_TURN_SECONDS = 2
# A rule that never ends would otherwise cost the time limit for each of thousands of documents.
_MOST_STOPPED_IN_A_ROW = 10


class Batch:
    """The check of many documents. For ndjson, `send_line` gets each line of the stream but the last."""

    def __init__(self, dispatcher: Dispatcher, job: Job, send_line: Callable[[bytes], None]) -> None:
        self._dispatcher = dispatcher
        self._job = job._replace(task="batch")
        self._send_line = send_line
        self._total: int | None = None
        self._results: list[bytes] = []
        self._is_checking = False
        self._failure: str | None = None
        self._deaths = 0
        self._stopped_in_a_row = 0

    async def report(self) -> Answer:
        async with self._dispatcher.admitted(self._job):
            while True:
                try:
                    async with self._dispatcher.worker(without_timeout=self._total is not None) as worker:
                        if (report := await self._turn(worker)) is not None:
                            return report
                except WorkerStopped as stop:
                    self._recover(stop.cause)

    async def _turn(self, worker: Worker) -> Answer | None:
        """None if the rest is left for another turn."""
        ask, begun, self._is_checking = self._dispatcher.ask, time.monotonic(), False
        opening = await ask(worker, self._job)
        if self._total is None:
            self._total = opening.facts["total"]
            self._stream_line(opening.facts)
        # Each turn unpacks the upload again, which should stay a small part of it.
        end = time.monotonic() + max(_TURN_SECONDS, 4 * (time.monotonic() - begun))
        while len(self._results) < self._total:
            self._is_checking = True
            answer = await ask(worker, NextDocument(len(self._results), self._failure))
            self._results.append(answer.body)
            self._stream_line(answer.facts)
            self._after_document()
            should_yield = self._dispatcher.waiting and time.monotonic() > end
            if answer.spent or (should_yield and len(self._results) < self._total):
                return None
        self._is_checking = False
        return await ask(worker, Conclusion(tuple(self._results)))

    def _stream_line(self, facts: dict[str, str]) -> None:
        if line := facts.get("line"):
            self._send_line(line.encode())

    def _after_document(self) -> None:
        self._stopped_in_a_row = self._stopped_in_a_row + 1 if self._failure else 0
        self._failure, self._deaths = None, 0
        if self._stopped_in_a_row >= _MOST_STOPPED_IN_A_ROW:
            self._failure = (
                f"It was not checked, because the checks of {_MOST_STOPPED_IN_A_ROW} documents in a row had "
                "to be stopped. A rule in the ODD may not come to an end."
            )

    def _recover(self, cause: Cause) -> None:
        """A step whose worker died is tried once more. A lone document's failure is the request's."""
        amount = self._dispatcher.exceeded(cause)
        self._deaths += 1
        if not amount and self._deaths == 1:
            return
        if not self._is_checking or self._total == 1 or self._failure:
            raise self._dispatcher.refusal(cause) from None
        self._deaths = 0
        self._failure = (
            f"Its check was stopped, because it needed more than {amount}. Either the document is very "
            "large, or a rule does not come to an end. `teilint check` has no such limit."
            if amount
            else "Two processes stopped while they were checking it. It may need too much memory."
        )
