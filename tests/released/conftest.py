import pytest

from released.installs import RELEASES, Install, install_release
from released.projects import write_small_project
from support import ROOT


@pytest.fixture(scope="session", params=RELEASES)
def old(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("release").resolve()
    packages = install_release(request.param, folder)
    (folder / "home").mkdir()
    release = Install(folder / "home", folder / "source", packages)
    assert release.python("-c", "import teilint; print(teilint.__file__)").startswith(str(packages))
    return release


@pytest.fixture(scope="session")
def new(old):
    return Install(old.home, ROOT)


@pytest.fixture(scope="session")
def small(old, tmp_path_factory):
    """A project for each release, as tests write into it."""
    return write_small_project(tmp_path_factory.mktemp("small").resolve())


@pytest.fixture(scope="session")
def is_first_release(old):
    return not (old.source / "validator/teilint/inference").exists()
