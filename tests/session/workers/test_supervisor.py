import asyncio
import os

import pytest

from session.jobs import handler
from support import ROOT, needs_posix
from teilint.session.workers.supervisor import Supervisor, WorkerStopped
from teilint.session.workers.worker import Confinement

pytestmark = pytest.mark.filterwarnings("error")


def supervised(scenario, **options):
    """What the scenario returns, and why workers were replaced."""

    async def run():
        causes = []
        environment = {**os.environ, "PYTHONPATH": str(ROOT / "tests")}
        supervisor = Supervisor(1, handler, environment=environment, replaced=causes.append, **options)
        async with supervisor, asyncio.timeout(40):
            return await scenario(supervisor), list(causes)

    return asyncio.run(run())


async def ask(supervisor, job, begun=None):
    async with supervisor.lease() as worker:
        facts = []
        async for answer in worker.answers(job):
            facts.append(answer.facts)
            if begun:
                begun.set()
        return facts


def test_a_worker_is_used_again():
    async def scenario(supervisor):
        return await ask(supervisor, "one"), await ask(supervisor, "two")

    ((first, one), (second, two)), causes = supervised(scenario)
    assert (first, one, two, causes) == (second, "one", "two", [])


@needs_posix
def test_cancelled_work_stops_and_the_next_job_is_answered():
    async def scenario(supervisor):
        before, _ = await ask(supervisor, "first")
        hanging = asyncio.create_task(ask(supervisor, "hang", begun := asyncio.Event()))
        await begun.wait()
        waiting = asyncio.create_task(ask(supervisor, "never"))
        await asyncio.sleep(0)
        waiting.cancel()
        hanging.cancel()
        return before, await ask(supervisor, "next")

    (before, (after, answer)), causes = supervised(scenario)
    assert (answer, causes) == ("next", ["cancelled"]) and after != before
    with pytest.raises(ProcessLookupError):
        os.kill(before, 0)


@pytest.mark.parametrize(("job", "cause"), [("die", "died"), ("hang", "time")])
def test_a_worker_that_dies_or_hangs_is_replaced(job, cause):
    async def scenario(supervisor):
        with pytest.raises(WorkerStopped) as stopped:
            await ask(supervisor, job)
        return stopped.value.cause, (await ask(supervisor, "next"))[1]

    assert supervised(scenario, confinement=Confinement(3, 2**30)) == ((cause, "next"), [cause])
