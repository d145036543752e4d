"""Follow docs/tutorial.md in an empty folder.

A block `sh` is typed, and a block `text` after it is all that it prints. Of two blocks `xml` in a row,
the second replaces the first in the file that the sentence before them names.
"""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

from support import ROOT, TEILINT, needs_git, write

PAGE = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
BLOCKS = re.findall(r"(.*?)^```(\w+)\n(.*?)^```\n", PAGE, re.DOTALL | re.MULTILINE)


class TutorialReader:
    def __init__(self, scratch):
        self.folder = scratch / "home"
        self.folder.mkdir()
        # The hook calls teilint by name, and git must see none of this machine's settings.
        script = f'#!/bin/sh\nexec "{Path(sys.executable).as_posix()}" -m teilint "$@"\n'
        write(scratch / "bin" / "teilint", script).chmod(0o755)
        unwanted = ("GIT_", "PRE_COMMIT", "FORCE_COLOR", "TEILINT_TEI_SOURCE")
        self.environment = {
            **{name: value for name, value in os.environ.items() if not name.startswith(unwanted)},
            "PATH": f"{scratch / 'bin'}{os.pathsep}{os.environ['PATH']}",
            "GIT_CONFIG_GLOBAL": str(write(scratch / "gitconfig", "[core]\nautocrlf = false\n")),
            "GIT_CONFIG_NOSYSTEM": "1",
            "COLUMNS": "100",
        }

    def type(self, line):
        program, *arguments = shlex.split(line)
        if program == "cd":
            self.folder /= arguments[0]
            return ""
        command = [*(TEILINT if program == "teilint" else [program]), *arguments]
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
        with subprocess.Popen(command, cwd=self.folder, env=self.environment, **streams) as process:
            if arguments != ["watch"]:
                return process.stdout.read()
            summary = next((line for line in process.stdout if " checked: " in line), "")
            process.kill()
        assert "1 valid" in summary
        return ""

    def edit(self, instruction, old, new):
        path = self.folder / re.findall(r"[Ii]n\s+`([\w.]+)`", instruction)[-1]
        before, after = path.read_text(encoding="utf-8").split(old)
        for line in re.findall(r"on line (\d+):", instruction):
            assert before.count("\n") + 1 == int(line)
        write(path, before + new + after)

    def follow(self):
        """For each answer on the page: the commands, what they printed, and what the page says."""
        blocks = iter(BLOCKS)
        for prose, language, text in blocks:
            if language == "sh":
                commands, printed = text, "".join(map(self.type, text.splitlines()))
            elif language == "xml":
                self.edit(prose, text.strip(), next(blocks)[2].strip())
            else:
                yield commands, printed, text


@needs_git
def test_each_command_prints_what_the_page_says(tmp_path):
    answers = list(TutorialReader(tmp_path).follow())
    assert len(answers) == PAGE.count("```text") > 0
    for commands, printed, promised in answers:
        assert printed == promised, commands


def test_the_commands_mean_the_same_in_every_shell():
    lines = [line for _, language, text in BLOCKS if language == "sh" for line in text.splitlines()]
    word = r'(?:[\w./=%-]+|"[\w .@-]+")'
    assert lines
    assert [line for line in lines if not re.fullmatch(rf"(teilint|git|cd)( {word})+", line)] == []
