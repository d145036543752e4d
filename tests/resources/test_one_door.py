"""Only `resources/` touches a user's files. This covers the calls that ruff cannot ban."""

import ast
from pathlib import Path

import teilint

METHODS_OF_PATH = """chmod exists glob is_dir is_file is_symlink iterdir mkdir read_bytes read_text resolve
    rglob samefile stat unlink write_bytes write_text"""
EXCEPTIONS = {
    # The package's own data.
    "findings/catalogue.py",
    "findings/wording.py",
    "shipped_data.py",
    # The service's data folder, and a temporary one.
    "service/registry/data_folder.py",
    "export/trang.py",
    # /proc
    "schematron/run/saxon_start.py",
    "session/workers/supervisor.py",
}


def touches_the_disk(call):
    if isinstance(call.func, ast.Name):
        return call.func.id == "open"
    if not isinstance(call.func, ast.Attribute):
        return False
    name, owner = call.func.attr, ast.unparse(call.func.value)
    if name in ("open", "resolve"):  # Ours of these names take other things than a mode.
        return all(isinstance(each, ast.Constant) for each in call.args)
    is_ruffs = owner in ("os", "os.path", "glob")
    return name in METHODS_OF_PATH.split() and not is_ruffs and owner != "self.files"


def test_no_other_module_opens_a_file():
    top, found = Path(teilint.__file__).parent, set()
    for path in top.rglob("*.py"):
        calls = (node for node in ast.walk(ast.parse(path.read_bytes())) if isinstance(node, ast.Call))
        if not path.is_relative_to(top / "resources") and any(map(touches_the_disk, calls)):
            found.add(path.relative_to(top).as_posix())
    assert found == EXCEPTIONS
