import gc
import os
import shutil
import signal
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from support import NO_SHARED, VAULT
from teilint.relaxng.grammar import allow_deep_recursion

signal.signal(signal.SIGINT, signal.default_int_handler)  # A run in the background would pass on "ignore".
gc.set_threshold(50_000)  # As the command does.
allow_deep_recursion()  # Now, as hypothesis warns if the limit changes during a test.

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

MARKED_FIXTURES = {"chromium": "browser", "old": "released", "vault": "shared"}


@pytest.fixture(autouse=True)
def isolated(tmp_path_factory, monkeypatch):
    """No test sees the user's cache or data, or the network."""
    scratch = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("TEILINT_OFFLINE", "1")
    monkeypatch.setenv("TEILINT_CACHE_DIR", str(scratch / "cache"))
    monkeypatch.setenv("TEILINT_TEI_MIRROR", str(scratch / "no-mirror"))
    monkeypatch.setenv("XDG_DATA_HOME", str(scratch / "data"))
    monkeypatch.delenv("XML_CATALOG_FILES", raising=False)


@pytest.fixture
def vault(isolated, monkeypatch):
    """The TEI releases of the reference material, as the mirror."""
    if not VAULT.is_dir():
        pytest.skip(NO_SHARED)
    monkeypatch.setenv("TEILINT_TEI_MIRROR", str(VAULT))
    return VAULT


@pytest.fixture
def shared_schemas(isolated, tmp_path_factory):
    """For tests that never look at the cache: tei_all takes seconds to compile. Releases are not shared."""
    shared, own = tmp_path_factory.getbasetemp() / "compiled", Path(os.environ["TEILINT_CACHE_DIR"])
    shared.mkdir(exist_ok=True)
    own.mkdir(exist_ok=True)
    with suppress(OSError):  # Not every account on Windows may make links.
        (own / "entries-v1").symlink_to(shared, target_is_directory=True)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        for fixture, marker in MARKED_FIXTURES.items():
            if fixture in item.fixturenames:
                item.add_marker(marker)


def pytest_runtest_setup(item):
    if item.get_closest_marker("shared") and not VAULT.is_dir():
        pytest.skip(NO_SHARED)
    for marker in item.iter_markers("java"):
        if not shutil.which(marker.args[0]):
            pytest.skip(f"{marker.args[0]} is not installed")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    report = yield
    if report.skipped and os.environ.get("TEILINT_TESTS_MAY_NOT_SKIP") and not _lacks_shared(report):
        report.outcome = "failed"
        report.longrepr = f"skipped, which CI does not allow: {report.longrepr}"
    return report


def _lacks_shared(report):
    return not VAULT.is_dir() and NO_SHARED in str(report.longrepr)


def pytest_terminal_summary(terminalreporter):
    if left_out := [each for each in terminalreporter.stats.get("skipped", ()) if _lacks_shared(each)]:
        files = {each.nodeid.partition("::")[0] for each in left_out}
        terminalreporter.line(f"Left out {len(left_out)} tests in {len(files)} files, as {NO_SHARED}.")
