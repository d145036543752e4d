"""The command on Windows or macOS, as far as pyfakefs can stand in: paths, drives, shares and spellings.

It runs in a process of its own, so that no other test meets a cache that was filled there.
"""

import importlib
import json
import ntpath
import os
import pkgutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

_SHIPPED = (".toml", ".xml")


class Done(NamedTuple):
    status: int
    output: str


def pretending(system, files, *commands):
    """Each command is a working folder and arguments, or `cat` and a path. It gives a `Done` for each."""
    if sys.platform != "linux":
        pytest.skip("other systems are simulated on Linux only")
    scenario = json.dumps([system, files, commands])
    done = subprocess.run([sys.executable, "-P", __file__], input=scenario, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return [Done(*each) for each in json.loads(done.stdout)]


def _relpath(working_folder, path, start="."):
    """That of pyfakefs finds a way between two drives."""
    return ntpath.relpath(ntpath.join(working_folder, path), ntpath.join(working_folder, start))


def _play(system, files, commands):
    from click import ClickException
    from click.testing import CliRunner
    from pyfakefs.fake_filesystem import OSType
    from pyfakefs.fake_filesystem_unittest import Patcher
    from pyfakefs.fake_path import FakePathModule

    import teilint
    from teilint.cli import main
    from teilint.resources import locations
    from teilint.resources.files import overwriting
    from teilint.resources.tei import sources
    from teilint.schematron.run.saxon import processor
    from teilint.shipped_data import shipped

    # Libraries must not be imported for another system than they run on.
    for module in pkgutil.walk_packages(teilint.__path__, "teilint."):
        if (
            module.name.split(".")[1] not in ("assist", "lsp", "service")
            and "second_engine" not in module.name
        ):
            importlib.import_module(module.name)
    for name in ("pathspec", "platformdirs"):
        importlib.import_module(name)
    processor()
    folders = (Path(teilint.__path__[0]), shipped("rules"))
    own = [str(path) for folder in folders for path in folder.rglob("*.*") if path.suffix in _SHIPPED]
    os.environ |= {"TEILINT_DEBUG": "1", "TEILINT_CACHE_DIR": "/cache", "HOME": "/me", "USERPROFILE": "C:/me"}

    with Patcher() as patcher, pytest.MonkeyPatch.context() as patch:
        disk = patcher.fs
        disk.os = {"win32": OSType.WINDOWS, "darwin": OSType.MACOS}[system]
        patch.setattr(sys, "platform", system)
        patch.setattr(overwriting.shutil, "copystat", lambda *_: None)  # It would call on Linux's attributes.
        if system == "win32":
            patch.setattr(locations.os, "name", "nt", raising=False)
            patch.setattr(FakePathModule, "relpath", lambda _, *paths: _relpath(disk.cwd, *paths))
            sources._STARTER = sources.Path(f"{ntpath.splitdrive(commands[0][0])[0]}{sources._STARTER}")
        # teilint's own paths have no drive, so they are looked for on the working one.
        for drive in {ntpath.splitdrive(folder)[0] for folder, *_ in commands if folder != "cat"}:
            for file in own:
                disk.add_real_file(file, target_path=drive + file)
        for path, content in files.items():
            disk.create_file(path, contents=content.encode())
        for folder, *arguments in commands:
            if folder == "cat":
                yield 0, disk.get_object(arguments[0]).byte_contents.decode()
                continue
            disk.cwd = folder
            done = CliRunner().invoke(main, arguments, standalone_mode=False)
            if isinstance(done.exception, teilint.TeilintError | ClickException):
                yield 2, f"{done.output}{done.exception}"
            elif done.exception:
                raise done.exception
            else:
                yield done.return_value or 0, done.output


if __name__ == "__main__":
    print(json.dumps(list(_play(*json.load(sys.stdin)))))
