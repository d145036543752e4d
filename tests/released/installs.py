"""A release and today's code, each as a command that is known only from the outside."""

import io
import json
import os
import re
import shutil
import subprocess
import sys
import tarfile
import time
from contextlib import contextmanager

import httpx
import pytest

from support import ROOT, TEILINT

RELEASES = ("9cfa24b", "1e1a867")
PATIENCE = 120
# For what the first release did not have.
since_second_release = pytest.mark.parametrize("old", RELEASES[1:], indirect=True, scope="session")


def install_release(commit, folder):
    """From the repository's history, beside the dependencies at hand. Its source stays in `source`."""
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    archive = subprocess.run(["git", "-C", ROOT, "archive", commit], capture_output=True)
    if archive.returncode:
        pytest.skip(f"the commit {commit} is not in this checkout's history")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extraction_filter = getattr(tarfile, "data_filter", None)
        files.extractall(folder / "source")
    pip = [sys.executable, "-m", "pip", "install", "--disable-pip-version-check", "--no-index", "--no-deps"]
    command = [*pip, "--no-build-isolation", "--target", folder / "installed", folder / "source"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return folder / "installed"


class Install:
    """All that share a `home` share the user's cache and data, as before and after an upgrade."""

    def __init__(self, home, source, packages=None):
        self.home, self.source = home, source
        self._environment = {
            **{name: value for name, value in os.environ.items() if not name.startswith("TEILINT_")},
            "TEILINT_OFFLINE": "1",
            "TEILINT_CACHE_DIR": str(home / "cache"),
            "TEILINT_DATA_DIR": str(home / "service"),
            "TEILINT_TEI_MIRROR": str(home / "no-mirror"),
            "XDG_DATA_HOME": str(home / "data"),
            "XML_CATALOG_FILES": "",
            **({"PYTHONPATH": str(packages)} if packages else {}),
        }

    def _run(self, command, cwd):
        done = subprocess.run(
            command, cwd=cwd or self.home, env=self._environment, capture_output=True, text=True
        )
        assert "Traceback" not in done.stderr, done.stderr
        return done

    def run(self, *arguments, cwd=None):
        return self._run([*TEILINT, *map(str, arguments)], cwd)

    def python(self, *arguments, cwd=None):
        return self._run([sys.executable, *map(str, arguments)], cwd).stdout

    def json(self, *arguments, cwd=None):
        done = self.run(*arguments, *([] if "--format" in arguments else ["--format", "json"]), cwd=cwd)
        assert done.stdout, done.stderr
        return json.loads(done.stdout)

    @contextmanager
    def serving(self, *arguments, cwd):
        """A client of `teilint serve`, on loopback."""
        log = self.home / "log"
        with log.open("w") as output:
            command = [*TEILINT, "serve", "--port", "0", "--workers", "1", *arguments]
            process = subprocess.Popen(command, cwd=cwd, env=self._environment, stderr=output)
        try:
            address = until(lambda: re.search(r"http://127\S+/", log.read_text()) or process.poll())
            assert process.poll() is None, log.read_text()
            with httpx.Client(base_url=address[0], timeout=PATIENCE, trust_env=False) as client:
                yield client
        finally:
            process.terminate()
            try:
                process.wait(PATIENCE)
            finally:
                process.kill()


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return result
