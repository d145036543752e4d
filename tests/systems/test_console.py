"""Output and processes where the system is not like Linux."""

import ctypes
import errno
import io
import os
import sys
from types import SimpleNamespace

import pytest

from support import tei, teilint, write
from teilint.cli import streams
from teilint.resources.files import disk
from teilint.session.workers import supervisor
from teilint.watch.screen import WatchScreen


class Console(io.StringIO):
    def isatty(self):
        return True

    def fileno(self):
        return 1


def as_on(system, monkeypatch, module, **more):
    monkeypatch.setattr(module, "sys", SimpleNamespace(platform=system, **more))


@pytest.mark.parametrize("is_recent", [True, False])
def test_the_classic_console_gets_colours_only_once_it_takes_them(monkeypatch, is_recent):
    modes = []

    def get_mode(handle, mode):
        mode._obj.value = 3
        return 1

    kernel = SimpleNamespace(
        GetConsoleMode=get_mode, SetConsoleMode=lambda handle, mode: modes.append(mode) or is_recent
    )
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(kernel32=kernel), raising=False)
    monkeypatch.setitem(sys.modules, "msvcrt", SimpleNamespace(get_osfhandle=lambda number: 7))
    for name in ("TERM", "NO_COLOR", "FORCE_COLOR"):
        monkeypatch.delenv(name, raising=False)
    as_on("win32", monkeypatch, streams)
    assert streams.wants_colour(Console()) is is_recent
    assert modes == [3 | 4]


def test_the_watch_screen_writes_characters_to_a_windows_console(monkeypatch):
    as_on("win32", monkeypatch, sys.modules[WatchScreen.__module__])
    monkeypatch.setattr(os, "get_terminal_size", lambda *_: os.terminal_size((80, 24)))
    WatchScreen(SimpleNamespace(lines=lambda *size: ["λόγος.xml"]), console := Console()).draw()
    assert "λόγος.xml" in console.getvalue()


def test_redirected_output_is_utf_8_whatever_the_code_page(monkeypatch):
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    file = io.TextIOWrapper(io.BytesIO(), "cp1252")
    as_on("win32", monkeypatch, streams, stdout=file, stderr=None)
    streams.prepare()
    streams.emit("λόγος")
    assert file.buffer.getvalue().decode() == "λόγος"


def test_greek_survives_a_locale_that_has_none(tmp_path):
    letter = write(tmp_path / "a.xml", tei("<p><λόγος/></p>"))
    plain = {**os.environ, "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    assert "<λόγος>" in teilint("check", "--tei-source", "starter", letter, env=plain).stdout


@pytest.mark.parametrize("number", [errno.EINVAL, errno.ENOSPC])
def test_a_reader_that_has_gone_is_no_fault_on_windows_but_a_full_disk_is(monkeypatch, number):
    def refuse(_):
        raise OSError(number, "no")

    as_on("win32", monkeypatch, streams, stdout=SimpleNamespace(write=refuse))
    monkeypatch.setattr(streams, "discard_output", lambda: None)
    if number == errno.EINVAL:
        assert streams.emit("text") is False
    else:
        with pytest.raises(OSError, match="no"):
            streams.emit("text")


def test_workers_on_windows_are_started_out_of_the_reach_of_ctrl_c(monkeypatch):
    async def start(*command, creationflags, **options):
        raise LookupError(creationflags)

    as_on("win32", monkeypatch, supervisor, executable="python")
    monkeypatch.setattr(supervisor.asyncio, "create_subprocess_exec", start)
    with pytest.raises(LookupError, match="512"):  # CREATE_NEW_PROCESS_GROUP
        supervisor.asyncio.run(supervisor.Supervisor(1, dict)._one_life())


@pytest.mark.parametrize("system", ["darwin", "win32"])
def test_memory_is_watched_without_proc(monkeypatch, system):
    here = supervisor.resident_bytes(os.getpid())
    as_on(system, monkeypatch, supervisor)
    assert supervisor.resident_bytes(os.getpid()) == pytest.approx(here, rel=0.2) and here
    assert supervisor.resident_bytes(2**30) == 0


def test_a_file_that_a_virus_scanner_holds_for_a_moment_is_written(monkeypatch, tmp_path):
    replace, refusals = os.replace, [PermissionError(errno.EACCES, "in use")]

    def held(*paths):
        if refusals:
            raise refusals.pop()
        replace(*paths)

    as_on("win32", monkeypatch, disk)
    monkeypatch.setattr(os, "replace", held)
    disk.write_atomically(tmp_path / "a.xml", b"new")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"new"] and not refusals
