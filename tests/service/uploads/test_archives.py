import os
import struct
import tracemalloc
import zlib
from contextlib import suppress
from io import BytesIO
from zipfile import ZIP_BZIP2, ZipFile, ZipInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from service.daemon import link, zipped
from teilint.resources import Missing, Unavailable
from teilint.service.http.problems import Problem
from teilint.service.settings import ArchiveLimits
from teilint.service.uploads.archives import screen, unzipped
from teilint.service.uploads.files import UPLOAD, UploadedProject, below
from teilint.service.uploads.folders import project_path, require_a_tree
from teilint.service.workers.dispatch import scrubbed_environment

LIMITS = ArchiveLimits(entries=20, size=10_000)


def with_raw_name(name, extra=b"", **others):
    """A zip with an entry whose name is these bytes, in no stated encoding."""
    entry = ZipInfo("N" * len(name))
    entry.extra = extra
    return zipped({entry: "a", **others}).replace(b"N" * len(name), name)


def patched(archive, local, listed, form, value):
    """With a field of its one entry changed, at these offsets of the entry's two headers."""
    data = bytearray(archive)
    struct.pack_into(form, data, local, value)
    struct.pack_into(form, data, data.rindex(b"PK\x01\x02") + listed, value)
    return bytes(data)


def unicode_path(name, for_name):
    field = struct.pack("<BL", 1, zlib.crc32(for_name)) + name.encode()
    return struct.pack("<HH", 0x7075, len(field)) + field


@pytest.mark.parametrize(
    ("archive", "path"),
    [
        (with_raw_name(b"letters\\1865\\a.xml"), "letters/1865/a.xml"),
        (with_raw_name("Mu\u0308ller.xml".encode()), "Müller.xml"),
        (zipped({"Mu\u0308ller.xml": "a"}), "Müller.xml"),
        (with_raw_name("Müller.xml".encode("cp437")), "Müller.xml"),
        (with_raw_name("Søren.xml".encode("cp850")), "Søren.xml"),
        (with_raw_name("Лев.xml".encode("cp866"), b='href="Лев.xml"'), "Лев.xml"),
        (with_raw_name("表.xml".encode("cp932"), b='href="%E8%A1%A8.xml"'), "表.xml"),
        (with_raw_name(b"St_S.xml", unicode_path("StčS.xml", b"St_S.xml")), "StčS.xml"),
        (with_raw_name(b"renamed.xml", unicode_path("StčS.xml", b"St_S.xml")), "renamed.xml"),
        (zipped({"__MACOSX/._a.xml": "", "./a.xml": "a", ".git/objects/1": "a" * 20_000}), "a.xml"),
        (with_raw_name(b"/etc/a.xml"), "etc/a.xml"),
        (with_raw_name(b"C:\\Users\\a.xml"), "Users/a.xml"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_names_as_each_system_writes_them(archive, path):
    assert unzipped(archive, LIMITS).keys() - {"b"} == {path}


def bzipped():
    with ZipFile(buffer := BytesIO(), "w", ZIP_BZIP2) as archive:
        archive.writestr("a.xml", "a")
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("archive", "status", "mark", "is_evident"),
    [
        (zipped({"a.xml": " " * 10_001}), 413, "counted unpacked", True),
        (zipped({f"{number}.xml": "" for number in range(21)}), 413, "20 files", True),
        (zipped({f"{number}.xml": "" for number in range(50)}), 413, "20 files", True),
        (patched(zipped({"a.xml": "a"}), 6, 8, "<H", 1), 400, "password", True),
        (bzipped(), 415, "Deflate", True),
        (zipped({"a.xml": "a"})[:-30], 400, "cut short", True),
        (patched(zipped({"a.xml": "a"}), 22, 24, "<L", 2), 400, "damaged", False),
        (zipped({"a/../../a.xml": "a"}), 400, "leads out", False),
        (with_raw_name(b"..\\a.xml"), 400, "leads out", False),
        (zipped({"é.xml": "a", "e\u0301.xml": "b"}), 400, "Two different files", False),
        (zipped({"a": "a", "a/b.xml": "b"}), 400, "both a file and a folder", False),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(archive, status, mark, is_evident):
    with pytest.raises(Problem, match=mark) as refusal:
        screen(archive, LIMITS) if is_evident else require_a_tree(unzipped(archive, LIMITS))
    assert refusal.value.status == status


def test_a_false_size_does_not_get_a_bomb_unpacked():
    bomb = patched(zipped({"a.xml": b" " * 20_000_000}), 22, 24, "<L", 100)
    tracemalloc.start()
    try:
        with pytest.raises(Problem, match="damaged"):
            unzipped(bomb, LIMITS)
        assert tracemalloc.get_traced_memory()[1] < 2_000_000
    finally:
        tracemalloc.stop()


@given(st.lists(st.tuples(st.integers(0, 10**4), st.integers(0, 255)), min_size=1, max_size=4))
def test_a_damaged_zip_is_refused_or_gives_true_contents(changes):
    data = bytearray(zipped({"é.xml": "<a/>", "b/c.xml": "<a/>"}))
    for at, byte in changes:
        data[at % len(data)] = byte
    with suppress(Problem):
        assert {entry.data for entry in unzipped(bytes(data), LIMITS).values()} <= {b"<a/>", b""}


@given(st.lists(st.sampled_from(["..", ".", "/", "\\", "a", "\n", "C:", "\0", "é"])).map("".join))
def test_a_path_stays_in_the_upload(name):
    with suppress(Problem):
        location = below(UPLOAD, project_path(name))
        assert os.path.normpath(location) == location and location.startswith(UPLOAD)


def test_links_lead_only_to_what_is_in_the_upload():
    files = UploadedProject(lambda _: {})
    links = {"to/file": "../é/a.xml", "to/folder": "../é", "circle": "circle", "out": "../a", "lost": "b"}
    files.replace(unzipped(zipped({"é/a.xml": "a"} | {link(k): v for k, v in links.items()}), LIMITS))
    for path in ("to/file", "to/folder/a.xml", "e\u0301/a.xml"):
        assert files.read(below(UPLOAD, path), 9) == b"a"
    assert files.entries(below(UPLOAD, "to")) == {"file": "file", "folder": "folder"}
    for path, kind in {"circle": Unavailable, "out": Unavailable, "lost": Missing}.items():
        with pytest.raises(kind):
            files.read(below(UPLOAD, path), 9)


def test_workers_keep_what_windows_and_a_users_own_installation_need(monkeypatch, tmp_path):
    needed = ("USERPROFILE", "APPDATA", "HOMEDRIVE", "HOMEPATH", "TEMP", "TMP", "PYTHONUSERBASE")
    for name in (*needed, "TEILINT_TOKEN"):
        monkeypatch.setenv(name, str(tmp_path))
    kept = scrubbed_environment(True, str(tmp_path))
    assert [kept.get(name) for name in (*needed, "TEILINT_TOKEN")] == [str(tmp_path)] * len(needed) + [None]
