import os
import signal
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

from lsp.client import PATIENCE, Editor, workers
from support import needs_proc, tei, write

GRAMMAR = b'<element xmlns="http://relaxng.org/ns/structure/1.0" name="note"><text/></element>'
ENDLESS = """<schema xmlns="http://purl.oclc.org/dsdl/schematron" queryBinding="xslt2"><pattern>
<rule context="*[@n]"><assert test="every $a in 1 to 2000000000, $b in 1 to 2000000000
satisfies $a + $b + string-length(@n) gt 0"/></rule></pattern></schema>"""


def tasks(editor):
    return [each["value"].get("message") for each in editor.sent("$/progress")]


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


@pytest.fixture
def slow_host():
    """It sends half of a grammar, and the rest when `release` is set."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.send_header("Content-Length", str(len(GRAMMAR)))
            self.end_headers()
            self.wfile.write(GRAMMAR[: len(GRAMMAR) // 2])
            server.release.wait(PATIENCE)
            self.wfile.write(GRAMMAR[len(GRAMMAR) // 2 :])

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.release = threading.Event()
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        yield server
        server.release.set()
        server.shutdown()


def test_a_download_shows_progress_and_holds_up_no_request(tmp_path, environment, slow_host):
    write(tmp_path / "teilint.toml", f"[limits]\ntimeout_seconds = {PATIENCE}")
    url = f"http://127.0.0.1:{slow_host.server_port}/a.rng"
    with Editor(env={**environment, "TEILINT_OFFLINE": "0", "NO_PROXY": "127.0.0.1"}) as editor:
        at = editor.open_at(tmp_path / "a.xml", f'<?xml-model href="{url}"?><note><‸</note>')
        uri = at["textDocument"]["uri"]
        editor.replace(uri, "<</", "<b/></")
        editor.until(lambda: f"Downloading {url}" in tasks(editor))
        editor.request("textDocument/codeAction", idle_request(at))
        assert editor.statuses[uri]["verdict"] == "checking"
        slow_host.release.set()
        assert [each["code"] for each in editor.diagnostics(uri)] == ["element-not-allowed"]
        assert editor.sent("$/progress")[-1]["value"]["kind"] == "end"


def idle_request(at):
    where = {"start": at["position"], "end": at["position"]}
    return {
        "textDocument": at["textDocument"],
        "range": where,
        "context": {"diagnostics": [], "triggerKind": 2},
    }


@needs_proc
def test_typing_keeps_the_workers_and_dead_ones_are_replaced(editor, tmp_path):
    uri = editor.open(tmp_path / "a.xml", tei("<p>.</p>"))
    editor.diagnostics(uri)
    before = workers(editor)
    for _ in range(30):
        editor.replace(uri, ".</p>\n", "a.</p>\n")
    assert editor.diagnostics(uri) == [] and workers(editor) == before
    for pid in before:
        os.kill(pid, signal.SIGKILL)
    editor.replace(uri, "<p>a", "<p><oops/>a")
    assert [each["code"] for each in editor.diagnostics(uri)] == ["element-not-allowed"]


@needs_proc
@pytest.mark.parametrize("ending", ["exit", "end of input", "signal"])
def test_no_worker_outlives_the_server(tmp_path, environment, ending):
    write(tmp_path / "a.rng", GRAMMAR)
    with Editor("--schema", "a.rng", env=environment, cwd=tmp_path) as editor:
        assert editor.diagnostics(editor.open(tmp_path / "a.xml", "<note/>"), "valid") == []
        started = workers(editor)
        if ending == "exit":
            assert editor.quit() == 0
        else:
            editor.process.terminate() if ending == "signal" else editor.process.stdin.close()
            assert editor.process.wait(PATIENCE) == 1
        assert started and not any(map(is_running, started))


def test_a_stale_check_that_never_ends_is_given_up(editor, tmp_path):
    write(tmp_path / "teilint.toml", 'schema = "a.sch"')
    rules = editor.open(tmp_path / "a.sch", ENDLESS)
    uri = editor.open(tmp_path / "a.xml", tei('<p n="1"/>'))
    editor.until(lambda: "Checking a.xml" in tasks(editor))
    assert editor.statuses[uri]["verdict"] == "checking"
    editor.replace(rules, "*[@n]", "*[@other]")
    assert editor.diagnostics(uri, "valid") == []
