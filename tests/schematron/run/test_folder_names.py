"""Saxon takes URIs, so each folder that it might be told about gets a name that a URI must escape."""

import json
import os
import shutil
import subprocess

import pytest

from schematron.helpers import NAMESPACES, pattern, report, schema
from support import ROOT, TEILINT, write


@pytest.mark.parametrize("name", ["Éditions numériques", "n#1 100% %41 [a]"])
def test_package_project_cache_and_temporary_folder(tmp_path, name):
    site, project, cache, temporary = (tmp_path / each / name for each in ("site", "work", "cache", "tmp"))
    shutil.copytree(ROOT / "validator/teilint", site / "teilint")
    for data in ("rules", "samples"):
        shutil.copytree(ROOT / data, site / "teilint/shipped" / data)
    temporary.mkdir(parents=True)
    write(project / "list.xml", "<list>listed</list>")
    write(project / "a.xml", '<a near="list.xml"/>')
    function = """<xsl:function name="f:f"><xsl:sequence select="doc('list.xml')"/></xsl:function>"""
    write(
        project / "f.xsl",
        f'<xsl:transform version="2.0" {NAMESPACES} xmlns:f="urn:f">{function}</xsl:transform>',
    )
    values = "f:f(), document(@near), doc(resolve-uri(@near, document-uri(/))), doc(resolve-uri('list.xml'))"
    rules = pattern("a", report(message=f'<value-of select="{values}"/>'))
    write(project / "rules.sch", schema(f'<xsl:include href="f.xsl"/>{rules}'))
    folders = {"PYTHONPATH": site, "TEILINT_CACHE_DIR": cache, "TMPDIR": temporary}
    options = {"cwd": project, "env": os.environ | {key: str(path) for key, path in folders.items()}}

    where = [TEILINT[0], "-c", "import teilint; print(ascii(teilint.__file__))"]
    assert subprocess.check_output(where, text=True, **options).strip() == ascii(
        str(site / "teilint/__init__.py")
    )
    command = [*TEILINT, "check", "--schema", "rules.sch", "--format", "json", "a.xml"]
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert (done.returncode, done.stderr) == (1, "")
    [file] = json.loads(done.stdout)["files"]
    assert [each["message"] for each in file["findings"]] == ["listed listed listed listed"]
