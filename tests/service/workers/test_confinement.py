"""The system confines the workers, and the server reads for them only what the operator offers."""

import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from service.daemon import only_file, problem, running, telling, until
from support import TEILINT, needs_java, odd, tei, web_server, write
from teilint.findings import TeilintError
from teilint.service.workers import sandbox
from teilint.service.workers.operator_reader import OperatorReader
from teilint.session.options import Options

needs_landlock = pytest.mark.skipif(bool(sandbox.obstacle()), reason="this system cannot confine a process")
PLAIN, SECRET = tei("<p/>"), "canary-content"
XI = 'xmlns:xi="http://www.w3.org/2001/XInclude"'
WITHOUT_SCREENING = """
from teilint.schematron.translate import foreign
from teilint.schematron.run import saxon
from teilint.schematron.translate import screening
screening.ExpressionScreen.expression = lambda self, text: text
foreign._screen_element = lambda *_: None
saxon._FEATURES.clear()
saxon._ESCAPE_HATCH = "(?!)"

# As if an upload had taken the process over: a document that says "write PATH" has that done.
from teilint.service.workers.work import Work
begin = Work.begin
def obey(self, job):
    for _, data in job.documents:
        try:
            data.startswith(b"write ") and open(data[6:], "w").close()
        except PermissionError:
            pass
    begin(self, job)
Work.begin = obey
"""
WITHOUT_LANDLOCK = "from teilint.service.workers import sandbox\nsandbox._landlock_version = lambda: 0"


@contextmanager
def unguarded(home, *patches):
    write(home / "patches/sitecustomize.py", "\n".join(patches))
    write(home / "project/teilint.toml", 'tei_source = "starter"')
    with running(home, PYTHONPATH=str(home / "patches"), TEILINT_OFFLINE="0") as daemon:
        yield daemon


def breaches(daemon):
    """What an upload's rules achieve, of reading, writing and connecting."""
    home, done = daemon.home, set()
    for name in ("private.txt", "project/.env", "cache/entries-v1/result/old"):
        reading = telling(f"unparsed-text('{write(home / name, SECRET).as_uri()}')")
        done |= {f"read {name}"} if SECRET in daemon.check(PLAIN, reading).text else set()
    for name in ("project/new.xml", "cache/entries-v1/schema/new", "data/odds/new"):
        (home / name).parent.mkdir(parents=True, exist_ok=True)
        daemon.check(f"write {home / name}")
        done |= {f"write {name}"} if (home / name).exists() else set()
    with web_server({"/a": SECRET}) as server:
        daemon.check(PLAIN, telling(f"unparsed-text('{server.url}/a')"))
    return done | ({"connect"} if server.requests else set())


@needs_landlock
def test_rules_that_pass_every_other_guard_reach_nothing(tmp_path):
    with unguarded(tmp_path, WITHOUT_SCREENING) as daemon:
        assert only_file(daemon.check(PLAIN, telling("6 * 7")))["findings"][0]["message"] == "[42]"
        assert breaches(daemon) == set()
        assert daemon.metric("workers_confined") == 1
        (worker,) = daemon.children()
        for thread in Path(f"/proc/{worker}/task").iterdir():
            assert "NoNewPrivs:\t1" in (thread / "status").read_text()
    assert "not confined" not in (tmp_path / "log").read_text()


def test_a_system_that_cannot_confine_is_named_and_would_let_them_through(tmp_path):
    with unguarded(tmp_path, WITHOUT_SCREENING, WITHOUT_LANDLOCK) as daemon:
        done = breaches(daemon)
        assert {"read private.txt", "read project/.env", "write project/new.xml", "connect"} <= done
        assert "\nteilint_workers_confined 0\n" in daemon.get("/metrics").text
    assert "The workers that check uploads are not confined" in (tmp_path / "log").read_text()


@needs_landlock
@pytest.mark.parametrize("kind", ["AF_INET, socket.SOCK_DGRAM", "AF_INET6", "AF_UNIX"])
def test_no_socket_of_any_kind_can_be_made(kind):
    program = (
        "import socket; from teilint.service.workers.sandbox import confine\n"
        f"assert confine([], [], []) is None; socket.socket(socket.{kind})"
    )
    assert b"PermissionError" in subprocess.run([sys.executable, "-c", program], capture_output=True).stderr


def test_the_operators_odd_still_reaches_what_it_names(tmp_path):
    deletion = '<elementSpec xmlns="http://www.tei-c.org/ns/1.0" ident="{}" mode="delete"/>'
    with web_server({"/part.xml": deletion.format("hi"), "/people.xml": "<a>Ada</a>"}) as server:
        write(tmp_path / "common/part.xml", deletion.format("note"))
        write(tmp_path / "common/places.xml", "<a>Rome</a>")
        parts = f'<xi:include {XI} href="../common/part.xml"/><xi:include {XI} href="{server.url}/part.xml"/>'
        rules = telling(f"doc('{server.url}/people.xml'), doc('../common/places.xml')")
        write(tmp_path / "project/p.odd", rules.replace("<constraintSpec", f"{parts}<constraintSpec", 1))
        write(tmp_path / "project/teilint.toml", 'odd = "p.odd"')
        with running(tmp_path, TEILINT_OFFLINE="0") as daemon:
            findings = only_file(daemon.check(tei("<p><hi/><note/></p>")))["findings"]
    assert [each["rule"] for each in findings] == ["r", "element-not-allowed", "element-not-allowed"]
    assert findings[0]["message"] == "[Ada Rome]"


def test_the_server_fetches_and_keeps_a_release_for_its_workers(tmp_path, vault):
    path = "/4.10.2/xml/tei/odd/p5subset.xml"
    with (
        web_server({path: (vault / path[1:]).read_text()}) as mirror,
        running(tmp_path, TEILINT_OFFLINE="0", TEILINT_TEI_MIRROR=mirror.url) as daemon,
    ):
        assert only_file(daemon.check(PLAIN, odd(source="tei:4.10.2")))["valid"]
        assert "404" in problem(daemon.check(PLAIN, odd(source="tei:4.0.0")), 422)["detail"]
    assert mirror.requests == [path, path.replace("4.10.2", "4.0.0")]
    assert (tmp_path / "cache/sources-v1/4.10.2/p5subset.xml").is_file()


def test_a_worker_that_asks_for_more_is_refused(tmp_path):
    config = write(tmp_path / "project/teilint.toml", 'odd = "p.odd"')
    write(tmp_path / "project/p.odd", odd())
    secret = str(write(tmp_path / "private/secret.xml", SECRET))
    stranger = str(write(tmp_path / "private/other.odd", odd(f'<xi:include {XI} href="secret.xml"/>')))
    reader = OperatorReader(Options(config=str(config)), lambda: ())
    assert reader.reply("read", str(config.with_name("p.odd")), 10**6, []) == odd().encode()
    claims = [["odd", stranger, None, None, None, []], ["exemplar", "tei_all", stranger, None, None, []]]
    with web_server({"/a": SECRET}) as server:
        questions = [
            ("read", secret, 10**6, claims),
            ("read", str(write(tmp_path / "project/.env", SECRET)), 10**6, []),
            ("read", f"{tmp_path}/project/../private/secret.xml", 10**6, []),
            ("entries", str(tmp_path), []),
            ("download", f"{server.url}/a", []),
            ("release", secret),
            ("exemplar", "tei_all", secret),
            ("_named_locations",),
        ]
        for question in questions:
            assert isinstance(refusal := reader.reply(*question), TeilintError), question
            assert "only the project's files" in refusal.message
    assert server.requests == []


@needs_java
@needs_landlock
def test_the_cache_may_be_deleted_under_a_confined_worker(tmp_path):
    with running(tmp_path) as daemon:
        assert only_file(daemon.check(PLAIN, odd()))["valid"]
        shutil.rmtree(tmp_path / "cache")
        assert only_file(daemon.check(PLAIN, odd("<!--1-->")))["valid"]
        assert daemon.post("/compile?to=rnc", content=odd("<!--2-->")).status_code == 200
        assert only_file(daemon.check(PLAIN, odd("<!--3-->")))["valid"]
        assert list((tmp_path / "cache/entries-v1/service").iterdir())


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a limit on addresses")
def test_a_server_whose_saxon_cannot_start_says_so(tmp_path):
    limited = ["sh", "-c", 'ulimit -v 4000000; exec "$@"', "sh", *TEILINT, "serve", "--port", "0"]
    with running(tmp_path, command=limited) as daemon:
        until(lambda: daemon.metric("workers"))
        assert problem(daemon.get("/healthz"), 503)["code"] == "no-saxon"
        sound, faulty = (only_file(daemon.check(tei(body), telling("1"))) for body in ("<p/>", "<pp/>"))
    assert (sound["valid"], faulty["valid"]) == (None, False)
    assert "Saxon" in sound["not_checked"][0]
    assert "Saxon" in (tmp_path / "log").read_text()
