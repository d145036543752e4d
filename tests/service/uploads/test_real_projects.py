"""Each public project of the reference material, as a zip, against `teilint check` in its folder."""

import json
import shutil
from pathlib import Path

import pytest

from service.daemon import running, zipped
from support import SHARED, VAULT, needs_shared, teilint, write

pytestmark = needs_shared
PROJECTS = SHARED / "cases/projects"
CASES = json.loads((PROJECTS / "cases.json").read_bytes()) if PROJECTS.is_dir() else []
# All files are sent, but for the sake of time only the smallest documents of each ODD are checked.
DOCUMENTS_EACH = 3


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with running(tmp_path_factory.mktemp("real"), "--timeout", 300, TEILINT_TEI_MIRROR=str(VAULT)) as served:
        yield served


def settings(name):
    """Each ODD with its documents, as the project would configure them."""

    def inside(path):
        return path.removeprefix(f"{name}/")

    groups, checked = [], []
    for case in (case for case in CASES if case["odd"].startswith(f"{name}/")):
        paths = sorted(
            (each["path"] for each in case["documents"]), key=lambda p: (PROJECTS / p).stat().st_size
        )
        checked += (files := [f"/{inside(path)}" for path in paths[:DOCUMENTS_EACH]])
        values = {"files": files, "odd": inside(case["odd"]), "tei_source": inside(case["source"])}
        groups += ["[[documents]]", *(f"{key} = {json.dumps(value)}" for key, value in values.items())]
    exclude = ["*.xml", "*.odd", *(f"!{path}" for path in checked)]
    return "\n".join([f"exclude = {json.dumps(exclude)}", *groups])


@pytest.mark.parametrize("name", sorted({case["odd"].partition("/")[0] for case in CASES}) or [None])
def test_a_zip_gets_the_report_of_its_folder(server, name, tmp_path, vault, monkeypatch):
    folder = Path(shutil.copytree(PROJECTS / name, tmp_path / name, copy_function=shutil.copyfile))
    folder.chmod(0o755)
    write(folder / "teilint.toml", settings(name))
    monkeypatch.setenv("TEILINT_CACHE_DIR", str(server.home / "cache"))
    own = json.loads(teilint("check", "--format", "json", cwd=folder).stdout)
    assert own["files"] and all(file["schemas"] for file in own["files"])
    files = {
        path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()
    }
    assert server.post("/validate", content=zipped(files), timeout=600).json() == own
