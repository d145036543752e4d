import os
from concurrent.futures import ThreadPoolExecutor

import pytest

from support import write
from teilint.findings import TeilintError
from teilint.resources import Cache
from teilint.service.http.problems import Problem
from teilint.service.registry.data_folder import BUNDLE, BundleHead, Registration, Registry, bundled, files_of
from teilint.service.uploads.folders import FolderEntry
from teilint.service.uploads.guards import BoundedCache
from teilint.service.workers.jobs import UploadedFile

# The SHA-256 of "abc" (FIPS 180-2, appendix B.1).
ABC = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"


def test_format_1_as_documented_is_read_and_written(tmp_path):
    write(tmp_path / "old/format.json", '{"format": 1}')
    write(tmp_path / f"old/odds/{ABC}.odd", "abc")
    write(tmp_path / f"old/odds/{ABC}.json", '{"name": "a.odd", "registered": "2026-01-01T00:00:00+00:00"}')
    old = Registry(tmp_path / "old", 9, 99)
    assert (old.entries(), old.read(ABC)) == (
        [Registration(ABC, "a.odd", "2026-01-01T00:00:00+00:00")],
        b"abc",
    )

    Registry(tmp_path / "new", 9, 99).add(UploadedFile("a.odd", b"abc"))
    files = {str(path.relative_to(tmp_path / "new")) for path in (tmp_path / "new").rglob("*.*")}
    assert files == {"format.json", f"odds/{ABC}.odd", f"odds/{ABC}.json"}


def test_a_bundle_is_written_as_documented(tmp_path):
    files = {
        "s/é.odd": FolderEntry("file", b"abc"),
        "s": FolderEntry("folder"),
        "a": FolderEntry("link", b"s"),
    }
    head = BundleHead("s/é.odd", "x", None)
    written = (
        b'{"odd":"s/\\u00e9.odd","schema_spec":"x","tei_source":null}\n'
        b'[["a","link",1],["s/\\u00e9.odd","file",3]]\nsabc'
    )
    assert bundled(head, files) == written
    registry = Registry(tmp_path, 9, 999)
    ident = registry.add(UploadedFile("é.odd", written), BUNDLE)[0].id
    assert (registry.head(ident), registry.read(ident)) == (head, None)
    assert files_of(registry.read(ident, BUNDLE)) | {"s": files["s"]} == files


@pytest.mark.parametrize(("marker", "mark"), [('{"format": 2}', "Upgrade teilint"), ("[", "damaged")])
def test_another_format_is_refused(tmp_path, marker, mark):
    write(tmp_path / "format.json", marker)
    with pytest.raises(TeilintError, match=mark):
        Registry(tmp_path, 9, 99)


def test_a_damaged_odd_is_not_served_and_can_be_registered_again(tmp_path):
    registry = Registry(tmp_path, 1, 99)
    write(tmp_path / f"odds/{ABC}.odd", "ab")
    assert registry.read(ABC) is None
    assert registry.add(UploadedFile("a.odd", b"abc"))[1] is True
    assert registry.read(ABC) == b"abc"


@pytest.mark.parametrize(("max_odds", "max_bytes"), [(5, 999), (99, 10)])
def test_replicas_together_keep_within_the_bounds(tmp_path, max_odds, max_bytes):
    def add(number):
        try:
            return Registry(tmp_path, max_odds, max_bytes).add(UploadedFile("a.odd", b"%d" % number))[1]
        except Problem as problem:
            return problem.code

    with ThreadPoolExecutor(8) as threads:
        outcomes = list(threads.map(add, range(10, 30)))
    assert (outcomes.count(True), outcomes.count("store-full")) == (5, 15)
    registry = Registry(tmp_path, max_odds, max_bytes)
    assert [len(registry.read(entry.id)) for entry in registry.entries()] == [2] * 5


def test_the_cache_drops_what_was_used_longest_ago():
    cache = BoundedCache(2500)
    Cache().put("exemplar", "kept", b"x" * 5000)
    for key in "ab":
        cache.put("schema", key, b"x" * 1000)
    for path in cache.folder.rglob("service/*"):
        os.utime(path, (0, 0))
    cache.get("schema", "a")
    cache.put("schema", "c", b"x" * 1000)
    assert [bool(cache.get("schema", key)) for key in "abc"] == [True, False, True]
    assert Cache().get("exemplar", "kept")
