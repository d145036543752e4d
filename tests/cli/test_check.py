import json
import os
import signal
import subprocess

import pytest

from support import SAMPLES, SHARED, TEILINT, jing, needs_jing, needs_posix, odd, tei, teilint, write

ALICE = ("check", "--odd", SAMPLES / "alice.odd")


def test_text_shows_place_message_line_and_caret(tmp_path):
    write(tmp_path / "a.xml", tei(f"<p>{'word ' * 500}漢\t<persname/>{' word' * 500}\u009b</p>"))
    done = teilint(*ALICE, "a.xml", cwd=tmp_path)
    message, line, caret = done.stdout.splitlines()[:3]
    assert message.startswith(
        "a.xml:2:2506: error: <persname> is not allowed in <p>. Did you mean <persName>?"
    )
    assert len(line) < 120
    assert caret.index("^") == line.index("<persname") + 1
    assert (done.returncode, done.stdout.splitlines()[-1]) == (1, "1 file checked: 1 invalid. 1 error.")
    assert "\x1b[" in teilint(*ALICE, "a.xml", cwd=tmp_path, env={**os.environ, "FORCE_COLOR": "1"}).stdout


@needs_posix
def test_users_text_cannot_drive_the_terminal(tmp_path):
    write(tmp_path / "a\x1b[2J\udcff.xml", tei("\u009b31m"))
    done = teilint(*ALICE, cwd=tmp_path)
    assert done.returncode == 1
    assert not {"\x1b", "\u009b"} & set(done.stdout)


def test_json_from_standard_input():
    done = teilint(*ALICE, "--format", "json", "-", input=tei("<p/><p><persname/></p>"))
    report = json.loads(done.stdout)
    (file,) = report["files"]
    assert (report["version"], file["path"], file["valid"], file["schema"]["tei"]) == (
        1,
        "-",
        False,
        "starter",
    )
    assert file["schema"]["odd"].endswith("alice.odd")
    assert isinstance(file["findings"][0].pop("fixes"), list)
    assert file["findings"] == [
        {
            "source": "grammar",
            "rule": "element-not-allowed",
            "severity": "error",
            "message": "<persname> is not allowed in <p>. Did you mean <persName>?",
            "file": "-",
            "line": 2,
            "column": 8,
            "end_line": 2,
            "end_column": 19,
            "xpath": "/TEI/text/body/p[2]/persname",
        }
    ]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["chek"], 'Did you mean "check"?'),
        (["check"], "No document was found"),
        (["check", "--odd", "a", "--schema", "b"], "not both"),
        (["check", "--odd", "gone.odd", SAMPLES / "alice.xml"], "gone.odd does not exist"),
        (["check", "--odd", SAMPLES / "alice.xml", SAMPLES / "alice.xml"], "schemaSpec"),
        (["compile", SAMPLES / "alice.odd", "--rng", "a", "--sch", "a"], "a file of its own"),
        (["source", "fetch", "4.0.0"], "teilint source add"),
    ],
)
def test_no_verdict_is_exit_2_with_the_cause(tmp_path, arguments, words):
    done = teilint(*arguments, cwd=tmp_path)
    assert done.returncode == 2
    assert words in done.stderr


def test_several_schemas_after_one_flag(tmp_path):
    write(tmp_path / "a.rnc", "element a { text }")
    write(tmp_path / "b.rnc", "element a { empty }")
    write(tmp_path / "d.xml", "<a>text</a>")
    done = teilint("check", "--schema", "a.rnc", "b.rnc", "d.xml", cwd=tmp_path)
    assert done.stdout.endswith("1 file checked: 1 invalid. 1 error.\n")


@needs_posix
def test_a_closed_pipe_and_ctrl_c_end_cleanly():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*TEILINT, *ALICE, SAMPLES / "alice.xml"], **pipes) as run:
        run.stdout.close()
        assert (run.stderr.read(), run.wait()) == (b"", 0)
    with subprocess.Popen([*TEILINT, *ALICE, "-"], **pipes) as run:
        run.stdin.write(b" " * 1_000_000)  # More than a pipe holds, so the command is reading by now.
        run.stdin.flush()
        run.send_signal(signal.SIGINT)
        assert (run.communicate()[1].strip(), run.returncode) == (b"", 130)


@needs_jing
def test_compile_writes_schemas_that_work_elsewhere(tmp_path):
    outputs = ["--rng", "a.rng", "--sch", "a.sch", "--compiled-odd", "a.odd"]
    assert teilint("compile", SAMPLES / "alice.odd", *outputs, cwd=tmp_path).returncode == 0
    assert not jing(tmp_path / "a.rng", SAMPLES / "alice.xml")
    for schema, errors in (("a.rng", "6 errors"), ("a.sch", "1 error"), ("a.odd", "6 errors")):
        assert (
            errors in teilint("check", "--schema", schema, SAMPLES / "alice-broken.xml", cwd=tmp_path).stdout
        )


def test_compile_never_overwrites_the_odd(tmp_path):
    path = write(tmp_path / "my.odd", odd())
    assert teilint("compile", path, "--compiled-odd", path).returncode == 2
    assert path.read_text() == odd()


def test_source_and_cache_commands(vault):
    assert teilint("source", "fetch").stdout == "TEI 4.10.2 is ready.\n"
    assert teilint("source", "add", vault / "4.0.0/xml/tei/odd/p5subset.xml").returncode == 0
    teilint(*ALICE, SAMPLES / "alice.xml")
    assert "schema" in teilint("cache", "info").stdout
    teilint("cache", "clear")
    assert "empty" in teilint("cache", "info").stdout
    assert [line.split()[0] for line in teilint("source", "list").stdout.splitlines()] == [
        "4.0.0",
        "4.10.2",
        "starter",
    ]


@pytest.mark.parametrize("release", ["4.0.0", "4.10.2", "starter"])
def test_the_tutorials_alice_page(vault, release):
    stages = SHARED / "cases" / "tbe"
    for stage, status in (("6-final.odd", 0), ("4-class.odd", 1)):
        done = teilint("check", "--odd", stages / stage, "--tei-source", release, stages / "alice.xml")
        assert done.returncode == status


def test_a_baseline_sees_the_warnings_that_are_said_once(tmp_path):
    write(tmp_path / "people.xml", tei('<p><bibl xml:id="ann"/><bibl xml:id="bob"/></p>'))
    for name in ("a.xml", "b.xml"):
        write(tmp_path / name, tei('<p><persName ref="#ann"/></p>'))
    strict = (*ALICE, "--fail-on", "warning", "--baseline", "old.json")
    assert teilint(*strict, "--write-baseline", cwd=tmp_path).returncode == 0
    assert teilint(*strict, "b.xml", cwd=tmp_path).returncode == 0
    for name in ("c.xml", "d.xml"):
        write(tmp_path / name, tei('<p><persName ref="#bob"/></p>'))
    done = teilint(*strict, cwd=tmp_path)
    assert (done.returncode, done.stdout.count("[dangling-pointer]")) == (1, 1)


@pytest.mark.parametrize("command", [("check", "a.xml", "--odd"), ("compile",), ("explain", "p", "--odd")])
@pytest.mark.parametrize(
    ("text", "line"), [(odd('<moduleRef key="namesdate"/>'), 3), (odd(source="tei:9.9.9"), 2), (odd("<"), 3)]
)
def test_an_odd_that_cannot_be_used_gives_its_file_and_line(tmp_path, command, text, line):
    write(tmp_path / "a.xml", tei("<p/>"))
    write(tmp_path / "my.odd", text)
    done = teilint(*command, "my.odd", cwd=tmp_path)
    assert (done.returncode, done.stderr.count(f"my.odd:{line}:")) == (2, 1)
