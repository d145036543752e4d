"""The server in a real editor, with the configuration that the manual gives."""

import json
import os
import re
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest

from support import ROOT, odd, tei, write

LETTER = '<div><head>To Ann</head><p>é 😀 <persname ref="#ann">Ann</persname> in Oxford</p></div>'
PEOPLE = '<listPerson><person xml:id="ann"><persName>Ann Lee</persName></person></listPerson>'


def is_neovim_07():
    version = shutil.which("nvim") and subprocess.check_output(["nvim", "--version"], text=True)
    return bool(version and version.startswith("NVIM v0.7"))


@pytest.mark.editor
@pytest.mark.skipif(not is_neovim_07(), reason="Neovim 0.7, as in Debian 12, is not installed")
def test_an_encoders_session_in_neovim(environment, tmp_path):
    manual = (ROOT / "docs/editors.md").read_text("utf-8")
    configuration = write(tmp_path / "init.lua", re.search(r"```lua\n(.*?)```", manual, re.DOTALL)[1])
    project = tmp_path / "my édition"
    settings = 'shared_ids = ["people.xml"]\n[[documents]]\nfiles = ["*.xml"]\nodd = "my.odd"'
    write(project / "teilint.toml", settings)
    write(project / "my.odd", odd("\n", "tei core header textstructure namesdates"))
    write(project / "letter.xml", tei(LETTER).replace("\n", "\r\n") + "\r\n")
    write(project / "people.xml", tei(PEOPLE) + "\n")
    homes = {f"XDG_{name}_HOME": str(tmp_path) for name in ("CONFIG", "CACHE", "STATE")}
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    script = f"lua dofile([[{Path(__file__).with_name('neovim.lua')}]])"
    subprocess.run(
        ["nvim", "--headless", "-n", "-i", "NONE", "-u", configuration, "-c", script],
        cwd=project,
        env={**environment, **homes, "PATH": path},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        timeout=600,
    )

    seen = json.loads((project / "seen.json").read_text("utf-8"))
    assert "failure" not in seen, seen["failure"]
    assert seen["underlined"] == '<persname ref="#ann">'
    assert "May contain text" in seen["hover"]
    assert "#ann" in seen["offered"]
    assert seen["outline"][-1] == ["letter.xml", 2, "[Namespace] To Ann"]
    assert sorted(each[:2] for each in seen["references"]) == [["letter.xml", 2], ["people.xml", 2]]
    assert seen["definition"] == 2
    assert "<placeName>" in seen["after_the_odd_changed"]
    mended = LETTER.replace("persname", "persName").replace("#ann", "#anne")
    mended = mended.replace("Oxford", "<placeName>Oxford</placeName>")
    assert (project / "letter.xml").read_bytes().decode() == tei(mended).replace("\n", "\r\n") + "\r\n"
    assert (project / "people.xml").read_text("utf-8") == tei(PEOPLE.replace('"ann"', '"anne"')) + "\n"
