import os
import pickle

import pytest

from support import write
from teilint.assist.editing.restricted import RestrictedBuffers
from teilint.resources import Resolver, Unavailable
from teilint.resources.files.overlay import Overlay
from teilint.session.options import Options


@pytest.fixture
def names(tmp_path):
    own, soft, hard = (str(tmp_path / name) for name in ("a.xml", "soft.xml", "hard.xml"))
    write(tmp_path / "a.xml", "old")
    os.symlink(own, soft)
    os.link(own, hard)
    return own, soft, hard


@pytest.mark.parametrize(("hard_links", "last"), [(False, b"old"), (True, b"new")])
def test_it_is_seen_under_every_name_until_it_is_removed(names, hard_links, last):
    files = Overlay(hard_links=hard_links)
    files.put(names[1], b"new")
    for each in (files, pickle.loads(pickle.dumps(files))):
        assert [each.read(name, 9) for name in names] == [b"new", b"new", last]
    assert files.kind(names[0] + os.sep) is None
    files.remove(names[1])
    assert [files.read(name, 9) for name in names] == [b"old"] * 3


def test_each_change_outdates_what_was_read(names):
    resolver = Resolver(files := Overlay())
    digests = [resolver.digest_of(names[1])]
    for data in (b"one", b"two"):
        files.put(names[0], data)
        digests.append(resolver.digest_of(names[1]))
    assert len(set(digests)) == 3


def test_only_what_is_listed_is_in_its_folder(tmp_path):
    files = Overlay()
    files.put(str(tmp_path / "listed.xml"), b"", is_listed=True)
    files.put(str(tmp_path / "unlisted.xml"), b"")
    assert files.entries(str(tmp_path)) == {"listed.xml": "file"}
    assert files.kind(str(tmp_path / "unlisted.xml")) == "file"
    files.remove(str(tmp_path / "listed.xml"))
    assert files.entries(str(tmp_path)) == {}


def test_a_fix_reaches_no_further_than_the_files_behind(tmp_path, names):
    drafts = Overlay(RestrictedBuffers([str(tmp_path / "open")], Options(), None), hard_links=True)
    assert not drafts.trusted
    assert len(set(map(drafts.identity, names))) == 3
    with pytest.raises(Unavailable, match="outside the open folder"):
        drafts.admit(names[0], "a.xml")
