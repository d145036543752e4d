import os
from pathlib import Path

import pytest
from click.testing import CliRunner

from support import odd, tei, write
from teilint.cli import main
from teilint.resources.files.overwriting import file_in_the_way, first_clash, occupant


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "my.odd", odd())
    write(tmp_path / "texts/a.xml", tei("<p/>"))
    os.link("my.odd", "hard.odd")
    os.symlink("nowhere", "dangling")


@pytest.mark.parametrize(
    ("path", "expected"),
    [
        ("new.xml", "nothing"),
        ("texts/a.xml", "same content"),
        ("my.odd", "file"),
        ("my.odd/", "file"),
        ("absent/../my.odd", "file"),
        ("dangling", "file"),
        ("texts", "folder"),
        pytest.param(os.devnull, "stream", marks=pytest.mark.skipif(os.name == "nt", reason="no such path")),
    ],
)
def test_what_writing_would_replace(path, expected):
    assert occupant(path, tei("<p/>").encode()) == expected


def test_what_keeps_a_folder_from_being_made():
    found = [file_in_the_way(Path(each)) for each in ("texts/new/deep", "my.odd/deep", "dangling")]
    assert found == [None, Path("my.odd"), Path("dangling")]


def test_clashes():
    assert first_clash(["a", "b"], ["my.odd", "https://example.org/a", "texts/\0*.xml"]) is None
    assert first_clash(["a", "hard.odd"], ["my.odd"]) == ("hard.odd", True)
    assert first_clash(["nowhere", "dangling"]) == ("dangling", False)


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("compile my.odd --rng hard.odd", "one of the ODD's own files"),
        ("compile my.odd --rng a.rng --html my.odd/pages", "my.odd is a file"),
        ("infer texts --tei-source starter --output absent/../my.odd", "exists already"),
        ("infer texts --tei-source starter --output my.odd/", "exists already"),
        ("infer texts --tei-source starter --force --output absent/../texts/a.xml", "one of the documents"),
        ("convert texts --odd my.odd --output hard.odd/copies", "hard.odd is not a folder"),
        ("samples dangling/below", "dangling is in the way"),
    ],
)
def test_no_command_reaches_a_file_by_another_name(command, words):
    def contents():
        return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}

    before = contents()
    assert words in str(CliRunner().invoke(main, command.split(), standalone_mode=False).exception)
    assert contents() == before


def test_init_writes_through_no_link():
    os.symlink("nowhere", "teilint.toml")
    assert "exists already" in str(CliRunner().invoke(main, ["init"], standalone_mode=False).exception)
    assert not os.path.exists("nowhere")
