"""Workers that hang, swell or die, and servers that are stopped."""

import asyncio
import os
import signal
import socket
from concurrent.futures import ThreadPoolExecutor
from hashlib import sha256

import pytest

from service.daemon import (
    ALICE,
    ALICE_ODD,
    ENDLESS,
    PATIENCE,
    only_file,
    problem,
    running,
    state_of,
    telling,
    until,
    zipped,
)
from support import needs_proc, odd, tei, teilint
from teilint.schemas.request import Request
from teilint.service.http.metrics import Metrics
from teilint.service.settings import ServiceSettings
from teilint.service.workers.dispatch import Dispatcher
from teilint.service.workers.jobs import Job, OfferedOdd
from teilint.session.options import Options

PLAIN = tei("<p/>")
pytestmark = needs_proc


@pytest.fixture
def threads():
    with ThreadPoolExecutor(16) as executor:
        yield executor


def test_many_requests_for_a_new_odd_compile_it_once(daemon, threads):
    new, before = odd("<!-- compiled once -->"), daemon.metric("compilations_total")

    def check(number):
        files = {"document": PLAIN.encode(), "odd": (f"{number % 3}.odd", new)}
        return only_file(daemon.post("/validate", files=files))["schema"]["odd"]

    assert list(threads.map(check, range(16))) == [f"{number % 3}.odd" for number in range(16)]
    assert daemon.metric("compilations_total") == before + 1


def test_an_endless_rule_is_stopped_and_harms_nobody(tmp_path, threads):
    with running(tmp_path, "--workers", 2, "--timeout", 6) as daemon:
        endless = threads.submit(daemon.check, PLAIN, telling(ENDLESS))
        until(lambda: daemon.metric("compilations_total") == 1)
        assert only_file(daemon.check(PLAIN, odd()))["valid"] is True
        assert "6 seconds" in problem(endless.result(), 422)["detail"]
        assert daemon.metric('workers_replaced_total{cause="time"}') == 1
        until(lambda: daemon.metric("workers") == 2)


def test_one_endless_document_costs_a_batch_nothing_else(tmp_path):
    rules = telling(ENDLESS, "tei:p[@n]")
    files = {"a.odd": rules, "1.xml": tei("<x/>"), "2.xml": tei('<p n="1"/>'), "3.xml": PLAIN}
    with running(tmp_path, "--timeout", 5) as daemon:
        until(lambda: daemon.check(PLAIN, rules).is_success)
        report = daemon.upload(files, odd_path="a.odd").json()
    assert [file["valid"] for file in report["files"]] == [False, None, True]
    assert "more than 5 seconds" in report["files"][1]["not_checked"][0]


def test_work_stops_when_its_client_leaves(tmp_path):
    """The time limit is longer than our patience, so nothing else can free the one worker."""
    body = zipped({"a.odd": telling(ENDLESS), "a.xml": PLAIN})
    with running(tmp_path, "--timeout", 10 * PATIENCE) as daemon:
        for number, form in enumerate(("json", "ndjson"), 1):
            with socket.create_connection(("127.0.0.1", daemon.port)) as client:
                query = f"odd_path=a.odd&path=a.xml&format={form}"
                head = f"POST /validate?{query} HTTP/1.1\r\nHost: localhost\r\n"
                client.sendall(f"{head}Content-Length: {len(body)}\r\n\r\n".encode() + body)
                until(lambda: daemon.metric("compilations_total") and daemon.metric("requests_in_progress"))
                assert form == "json" or client.recv(1)
            until(lambda n=number: daemon.metric('workers_replaced_total{cause="cancelled"}') == n)
            assert daemon.metric("requests_in_progress") == 0
        assert only_file(daemon.check(PLAIN, odd()))["valid"] is True


def test_a_greedy_rule_is_stopped(tmp_path):
    greedy = telling("count(reverse((1 to 200000000) ! concat(., generate-id(current()))))")
    with running(tmp_path, "--max-memory", 256) as daemon:
        assert problem(daemon.check(PLAIN, greedy), 422)["code"] == "memory-limit"
        assert only_file(daemon.check(PLAIN, odd()))["valid"] is True


def test_dead_workers_a_full_queue_and_sigterm(tmp_path, threads):
    def held_request():
        """A request that is in a stopped worker's hands."""
        assert only_file(daemon.check(ALICE, ALICE_ODD))["valid"]
        (worker,) = daemon.children()
        os.kill(worker, signal.SIGSTOP)
        request = threads.submit(daemon.check, ALICE, ALICE_ODD)
        until(lambda: daemon.metric("requests_in_progress") == 1)
        return worker, request

    with running(tmp_path, "--queue", 0) as daemon:
        worker, request = held_request()
        assert problem(daemon.check(PLAIN), 503)["code"] == "busy"
        os.kill(worker, signal.SIGKILL)
        assert only_file(request.result())["valid"] is True

        endless = threads.submit(daemon.check, PLAIN, telling(ENDLESS))
        until(lambda: daemon.metric("compilations_total") == 2)
        (first,) = daemon.children()
        os.kill(first, signal.SIGKILL)
        (second,) = until(lambda: set(daemon.children()) - {first})
        until(lambda: daemon.metric("workers") == 1)
        os.kill(second, signal.SIGKILL)
        assert problem(endless.result(), 503)["code"] == "worker-died"

        worker, request = held_request()
        daemon.process.terminate()
        until(lambda: not is_listening(daemon.port))
        os.kill(worker, signal.SIGCONT)
        assert only_file(request.result())["valid"] is True
        assert daemon.process.wait(60) == 0
        assert state_of(worker) is None


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def test_a_registered_odd_survives_kill_9_and_the_loss_of_the_cache(tmp_path):
    ident, token = sha256(ALICE_ODD).hexdigest(), {"authorization": "Bearer sesame"}
    with running(tmp_path, "--allow-host", "tei.example", TEILINT_TOKEN="sesame") as daemon:
        problem(daemon.post("/odds", content=ALICE_ODD), 401)
        problem(daemon.post("/odds", content=ALICE_ODD, headers={"authorization": "Bearer other"}), 401)
        proxied = {"host": "tei.example", "origin": "https://tei.example"}
        assert daemon.post("/odds", content=ALICE_ODD, headers=token | proxied).status_code == 201
        problem(daemon.delete(f"/odds/{ident}"), 401)
        (worker,) = daemon.children()
        daemon.process.kill()
        until(lambda: state_of(worker) is None)
    with running(tmp_path, TEILINT_CACHE_DIR=str(tmp_path / "new")) as daemon:
        assert only_file(daemon.post(f"/validate?odd={ident}", content=ALICE))["valid"] is True
        refusal = problem(daemon.post("/validate?odd=tei_lite", content=ALICE), 503)
        assert "teilint source fetch" in refusal["detail"]
        assert str(tmp_path) not in refusal["detail"]


def test_a_port_in_use_is_said_plainly(daemon):
    done = teilint("serve", "--port", daemon.port)
    assert done.returncode == 2
    assert "Choose another with --host or --port" in done.stderr


@pytest.mark.parametrize(("kind", "runs"), [("configured", 2), ("registered", 1)])
def test_a_run_is_shared_unless_the_odd_may_have_been_saved_since_it_began(tmp_path, kind, runs):
    began = []

    class Counting(Dispatcher):
        async def _answer(self, job):
            began.append(job.task)
            await asyncio.sleep(0)

    async def ask_twice():
        dispatcher = Counting(ServiceSettings(Options(), tmp_path), Metrics(), None)
        job = Job("lint", OfferedOdd("a", "a.odd", kind, Request("odd", "a.odd")))
        await asyncio.gather(dispatcher.run(job), dispatcher.run(job))

    asyncio.run(ask_twice())
    assert began.count("lint") == runs
