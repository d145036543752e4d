import json
import shlex
import shutil
import signal
import subprocess
import threading
import time
from contextlib import contextmanager
from hashlib import sha256

import pytest

from support import TEILINT, needs_posix, tei, write

BAD = tei("<p><nonsense/></p>")


@contextmanager
def piped(*arguments):
    command = [*TEILINT, "watch", "--no-schematron", *arguments]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        deadline = threading.Timer(90, process.kill)
        deadline.start()
        try:
            yield process
        finally:
            deadline.cancel()
            process.kill()


@needs_posix
def test_each_json_line_is_a_whole_report_and_ctrl_c_ends_it(project):
    with piped("--format", "json") as process:
        assert json.loads(process.stdout.readline())["round"] == 1
        write(project / "b.xml", BAD)
        report = json.loads(process.stdout.readline())
        assert [(file["path"], file["valid"]) for file in report["files"]] == [
            ("a.xml", True),
            ("b.xml", False),
        ]
        assert (report["version"], report["changed"], report["pending"]) == (1, ["b.xml"], 0)
        assert report["files"][1]["sha256"] == sha256(BAD.encode()).hexdigest()
        process.send_signal(signal.SIGINT)
        assert (process.communicate()[1], process.returncode) == ("", 0)


def test_text_rounds_end_when_the_reader_has_gone(project):
    write(project / "b.xml", BAD)
    with piped() as process:
        assert process.stdout.readline().startswith("--- Round 1 ")
        assert process.stdout.readline().startswith("b.xml:2:4: error:")
        process.stdout.close()
        write(project / "a.xml", BAD)
        assert (process.stderr.read(), process.wait()) == ("", 0)


@pytest.mark.skipif(not shutil.which("tmux"), reason="tmux is not installed")
def test_a_terminal_shows_the_present_state_and_is_restored(project, tmp_path):
    def tmux(*arguments):
        command = ["tmux", "-f", "/dev/null", "-S", "../tmux", *arguments]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout

    def showing(words):
        deadline = time.monotonic() + 60
        while words not in (screen := tmux("capture-pane", "-p")):
            assert time.monotonic() < deadline, screen
            time.sleep(0.05)
        return screen

    script = f"trap : INT; echo before; {shlex.join(TEILINT)} watch --no-schematron; echo status $?; read x"
    tmux("new-session", "-d", "-x", "80", "-y", "24", "sh", "-c", script)
    try:
        assert "before" not in showing("2 files checked: 2 valid.")
        write(project / "b.xml", BAD)
        assert "<nonsense>" in showing("Just saved: b.xml: 1 error")
        write(project / "b.xml", tei("<p/>"))
        assert "invalid" not in showing("Fixed: 1 error in b.xml.")
        tmux("send-keys", "C-c")
        assert showing("status").split() == ["before", "status", "0"]
    finally:
        tmux("kill-server")
