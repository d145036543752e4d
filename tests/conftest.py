import os

import pytest
from hypothesis import HealthCheck, settings

from support import VAULT
from teilint.relaxng.grammar import allow_deep_recursion

allow_deep_recursion()  # Now, as hypothesis warns if the limit changes during a test.

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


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
        pytest.skip("the reference material in ../shared is absent")
    monkeypatch.setenv("TEILINT_TEI_MIRROR", str(VAULT))
    return VAULT


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    report = yield
    if report.skipped and os.environ.get("TEILINT_TESTS_MAY_NOT_SKIP"):
        report.outcome = "failed"
        report.longrepr = f"skipped, which CI does not allow: {report.longrepr}"
    return report
