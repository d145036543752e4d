"""What a user sees of a long report on a terminal."""

import json
import os
import struct
import subprocess
from collections import Counter
from contextlib import suppress

import pytest

from support import SHARED, TEILINT, needs_shared, odd, tei, teilint, write

pytestmark = pytest.mark.usefixtures("shared_schemas")

fcntl, termios = pytest.importorskip("fcntl"), pytest.importorskip("termios")

COLUMNS = 100
PROJECTS = SHARED / "cases" / "projects"


def screen(folder, *arguments, rows=50):
    """The rows that `teilint check` fills, long lines wrapped."""
    ours, theirs = os.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("HHHH", rows, COLUMNS, 0, 0))
    environment = {**os.environ, "NO_COLOR": "1", "TERM": "dumb"}
    output = b""
    with subprocess.Popen(
        [*TEILINT, "check", *arguments], stdout=theirs, stderr=theirs, cwd=folder, env=environment
    ):
        os.close(theirs)
        with suppress(OSError):
            while data := os.read(ours, 65536):
                output += data
    os.close(ours)
    return [
        line[at : at + COLUMNS]
        for line in output.decode().splitlines()
        for at in range(0, len(line) or 1, COLUMNS)
    ]


def squeezed(*texts):
    return "".join("".join(texts).split())


def test_a_mistake_is_shown_three_times_and_then_counted(tmp_path):
    write(tmp_path / "my.odd", odd('<elementSpec ident="hi" mode="delete"/>'))
    write(tmp_path / "a.xml", tei("<p><hi/></p>\n" * 50 + '<p y="1"/>'))
    shown = "".join(screen(tmp_path, "--odd", "my.odd"))
    assert (shown.count("[element-not-allowed]"), shown.count("[attribute-not-allowed]")) == (3, 1)
    assert "47 more findings" in shown
    assert "Cause: my.odd:3 deletes <hi>." in shown
    assert "".join(screen(tmp_path, "--odd", "my.odd", "--all")).count("[element-not-allowed]") == 50


def test_the_table_fits_a_small_terminal(tmp_path):
    write(tmp_path / "a.xml", tei("".join(f"<p><x{number}/></p>\n" for number in range(30))))
    assert "The commonest mistakes:" in screen(tmp_path, "--tei-source", "starter", rows=24)[-23:]


def projects():
    """Each as it is, and with its first ODD."""
    runs = {}
    for case in json.loads((PROJECTS / "cases.json").read_text()) if PROJECTS.is_dir() else ():
        name, _, path = case["odd"].partition("/")
        source = case["source"].removeprefix(f"{name}/")
        runs.setdefault(name, (name, ()))
        runs.setdefault(f"{name}-odd", (name, ("docs", "--odd", path, "--tei-source", source)))
    return [pytest.param(*run, id=label) for label, run in runs.items()]


@needs_shared
@pytest.mark.parametrize(("name", "arguments"), projects())
def test_a_real_project_has_its_main_problems_in_the_last_40_rows(vault, name, arguments):
    report = json.loads(teilint("check", *arguments, "--format", "json", cwd=PROJECTS / name).stdout)
    ending = squeezed(*screen(PROJECTS / name, *arguments)[-40:])
    assert f"{len(report['files'])}fileschecked" in ending
    mistakes = [each for each in report["statistics"] if each["severity"] != "info"]
    for mistake in [*mistakes[:2], *[each for each in mistakes if each["severity"] == "error"][:1]]:
        assert "{file}:{line}:{column}".format(**mistake["place"]) in ending
    causes = Counter(cause for file in report["files"] for cause in file["not_checked"])
    for cause, _ in causes.most_common(1):
        assert squeezed(cause.splitlines()[0].lstrip("0123456789")) in ending


def test_what_is_said_once_for_many_files_is_not_crowded_out(tmp_path):
    write(tmp_path / "people.xml", tei('<p><bibl xml:id="ann"/></p>'))
    for name in "ab":
        strays = "".join(f"<x{number}/>" for number in range(20))
        write(tmp_path / f"{name}.xml", tei(f'<p><ref target="#ann"/>{strays}</p>'))
    assert 'shared_ids=["/people.xml"]' in squeezed(*screen(tmp_path, "--tei-source", "starter")[-40:])
