import os
import sys

import pytest

from support import write
from teilint.resources import DISK, NO_FILES
from teilint.resources.files.identity import Identities, identity, is_inside, write_target


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("texts/a.xml", "texts/twin.xml"):
        write(tmp_path / name, "<a/>")
    os.symlink(tmp_path / "texts/a.xml", "soft.xml")
    os.link("texts/a.xml", "hard.xml")


@pytest.mark.parametrize(
    ("name", "by_name", "on_disk"),
    [("soft.xml", True, True), ("hard.xml", False, True), ("texts/twin.xml", False, False)],
)
def test_which_names_are_one_file(name, by_name, on_disk):
    lasting, shared = Identities(DISK).of, Identities(DISK, hard_links=True).of
    assert (lasting(name) == lasting("texts/a.xml")) == by_name
    assert (shared(name) == shared("texts/a.xml")) == on_disk
    assert shared(shared(name)) == shared(name)
    assert (write_target(name) == write_target("absent/../texts/a.xml")) == on_disk


def test_an_address_or_an_upload_is_not_looked_for_on_the_disk():
    assert identity("https://example.org/a//b", DISK) == "https://example.org/a//b"
    uploaded = Identities(NO_FILES, hard_links=True).of
    assert len({uploaded(os.path.abspath(name)) for name in ("texts/a.xml", "soft.xml", "hard.xml")}) == 3


def test_on_macos_another_spelling_is_the_same_file(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "platform", "darwin")
    assert write_target("new.rng") == write_target("NEW.rng")
    monkeypatch.setattr(DISK, "status", lambda path: os.stat("hard.xml"))
    assert identity(str(tmp_path / "Texts/A.xml"), DISK) == identity(str(tmp_path / "soft.xml"), DISK)


def test_a_link_is_where_it_leads(tmp_path):
    os.symlink(tmp_path / "hard.xml", "texts/out.xml")
    inside = {
        "texts": True,
        "soft.xml": True,
        "texts/out.xml": False,
        "texts2/a.xml": False,
        "texts/\0": False,
    }
    assert {name: is_inside(str(tmp_path / name), tmp_path / "texts", DISK) for name in inside} == inside
