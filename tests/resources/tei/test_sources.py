import os
import shutil
from pathlib import Path

import pytest
from lxml import etree

from support import write
from teilint.findings import TeilintError
from teilint.namespaces import TEI
from teilint.resources import NO_FILES, Cache, Resolver, TeiSources, Unavailable, digest
from teilint.resources.dependencies import release_key

SUBSET = "xml/tei/odd/p5subset.xml"


def subset(release, label="P5 Version", ident="p"):
    edition = f"<edition>{label} <ref>{release}</ref></edition>"
    return f'<TEI xmlns="{TEI}">{edition}<moduleSpec/><elementSpec ident="{ident}"/></TEI>'.encode()


def sources(**options):
    return TeiSources(Resolver(**options))


@pytest.fixture
def mirror(isolated):
    folder = Path(os.environ["TEILINT_TEI_MIRROR"])
    for name, release in [("4.9.0", "4.9.0"), ("4.10.0", "4.10.0"), ("current", "4.9.0")]:
        write(folder / name / SUBSET, subset(release))
    return folder


@pytest.mark.parametrize(
    ("name", "release"),
    [
        ("tei:4.10.2", "4.10.2"),
        ("4.10.2", "4.10.2"),
        (f"https://www.tei-c.org/Vault/P5/4.10.2/{SUBSET}", "4.10.2"),
        (f"http://tei-c.org/Vault/P5/current/{SUBSET}", "current"),
        (f"https://tei-c.org/release/{SUBSET}", "current"),
        ("tei:current", "current"),
        ("starter", "starter"),
        ("4.10.2.xml", None),
        ("tei:../4.10.2", None),
        (f"https://tei-c.org.example.invalid/release/{SUBSET}", None),
    ],
)
def test_names(name, release):
    assert TeiSources.release_named(name) == release


def test_current_is_pinned_until_it_is_fetched_again(mirror):
    assert sources().current() is None
    assert sources(files=NO_FILES).find("current").release == "4.9.0"
    write(mirror / "current" / SUBSET, subset("4.10.0"))
    Cache().clear()
    sources().fetch("4.10.0")
    assert sources().find("tei:current").release == "4.9.0"
    sources().fetch()
    shutil.rmtree(mirror)
    assert sources().find("current").read() == subset("4.10.0")
    assert [source.release for source in sources().available()] == ["4.9.0", "4.10.0", "starter"]


def test_a_warm_find_does_not_read_but_read_verifies(mirror):
    path = Path(sources().find("4.9.0").location)
    status = path.stat()
    path.write_bytes(subset("4.9.0", ident="q"))
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))
    source = sources().find("4.9.0")
    assert source.digest == digest(subset("4.9.0"))
    assert source.read() == path.read_bytes() == subset("4.9.0")


@pytest.mark.parametrize("name", ["4.9.0/p5subset.xml", "4.9.0/source.json", "current"])
@pytest.mark.parametrize("damage", [b"", b"[]", b"4.10.0"])
def test_a_damaged_cache_is_mended(mirror, name, damage):
    sources().find("current")
    (Cache().folder / "sources-v1" / name).write_bytes(damage)
    assert sources().find("current").read() == subset("4.9.0")


def test_a_copied_cache_still_serves(mirror):
    os.utime(sources().find("4.9.0").location, (1, 1))
    shutil.rmtree(mirror)
    assert sources().find("4.9.0").read() == subset("4.9.0")


def test_an_unwritable_cache(mirror, tmp_path):
    unwritable = sources(cache=Cache(write(tmp_path / "file", "")))
    assert unwritable.find("current").read() == subset("4.9.0")
    with pytest.raises(TeilintError, match="cannot be written"):
        unwritable.fetch()


def test_a_download_reports_progress_and_is_kept(server):
    data, seen = subset("4.9.0"), []
    server.routes[f"/4.9.0/{SUBSET}"] = (200, {}, data)
    with pytest.raises(Unavailable, match=r"offline.*`teilint source fetch 4\.9\.0`"):
        TeiSources(Resolver(offline=True), mirror=server.url).find("4.9.0")
    for _ in range(2):
        found = TeiSources(Resolver(), mirror=server.url, progress=lambda *step: seen.append(step)).find(
            "4.9.0"
        )
        assert found.read() == data
    assert (len(server.requests), seen[-1]) == (1, (f"{server.url}/4.9.0/{SUBSET}", len(data), len(data)))


@pytest.mark.parametrize(
    ("route", "words"),
    [
        ((404, {}, b""), "404"),
        ((200, {}, subset("4.8.0")), "is TEI 4.8.0"),
        ((200, {}, subset("")), "does not say which release"),
        ((200, {"Content-Length": 999}, subset("4.9.0")), "cut short"),
        ((200, {"Content-Length": None}, subset("4.9.0")[:-3]), "cut short"),
        ((200, {"Content-Type": "text/html"}, b"<html>Oops"), "web page"),
        ((200, {}, b"<html>Oops</html>"), "web page"),
        ((200, {}, b"<TEI/>"), "no <moduleSpec>"),
    ],
)
def test_a_bad_download_is_not_kept(server, route, words):
    server.routes[f"/4.9.0/{SUBSET}"] = route
    with pytest.raises(Unavailable, match=words):
        TeiSources(Resolver(), mirror=server.url).find("4.9.0")
    assert not Cache().folder.exists()


def test_a_mirror_that_fails_is_asked_once_until_a_fetch(server):
    remote = TeiSources(Resolver(), mirror=server.url)
    for _ in range(3):
        with pytest.raises(Unavailable):
            remote.find("current")
    server.routes[f"/current/{SUBSET}"] = (200, {}, subset("4.9.0"))
    assert (remote.fetch().release, len(server.requests)) == ("4.9.0", 2)


def test_added_sources_come_first_and_outlive_the_cache(mirror, tmp_path):
    own = subset("4.9.0", ident="own")
    sources().find("4.9.0")
    added = sources().add(write(tmp_path / "own.xml", own))
    assert sources().find("4.9.0").read() == own
    shutil.rmtree(Cache().folder)
    assert sources().find("4.9.0").read() == own
    Path(added.location).write_bytes(b"damaged")
    with pytest.raises(Unavailable, match="teilint source add"):
        sources().find("4.9.0")


def test_without_a_mirror_the_newest_added_release_is_current(tmp_path):
    for release in ("4.10.0", "4.9.0"):
        sources().add(write(tmp_path / "s.xml", subset("")), release)
    assert sources().find("current").release == sources().current() == "4.10.0"


@pytest.mark.parametrize(
    ("data", "release", "words"),
    [
        (subset("4.9.0"), "4.8.0", "is TEI 4.9.0"),
        (subset(""), None, "names no TEI release"),
        (subset(""), "../x", "not a release number"),
        (b"<a/>", "4.9.0", "no <moduleSpec>"),
    ],
)
def test_what_cannot_be_added(tmp_path, data, release, words):
    with pytest.raises(TeilintError, match=words):
        sources().add(write(tmp_path / "s.xml", data), release)


def test_a_file_has_a_release_only_if_it_is_the_teis(tmp_path):
    write(tmp_path / "p5.xml", subset("4.9.0"))
    write(tmp_path / "ours.xml", subset("1.2.0", label="Version"))
    base = str(tmp_path / "project.odd")
    assert [sources().find(name, base).release for name in ("p5.xml", "ours.xml")] == ["4.9.0", "ours.xml"]


def test_exemplars(mirror):
    odd = f'<schemaSpec xmlns="{TEI}"/>'.encode()
    path = write(mirror / "4.9.0/xml/tei/custom/odd/tei_lite.odd", odd)
    assert sources().exemplar("tei_lite", "current") == (str(path), odd)
    path.unlink()
    assert sources().exemplar("tei_lite", "4.9.0").data == odd
    for name, release in [("tei_absent", "4.9.0"), ("../odd/tei_lite", "4.9.0"), ("tei_lite", "starter")]:
        with pytest.raises(Unavailable):
            sources().exemplar(name, release)


def test_the_starter():
    starter = sources(files=NO_FILES).find("starter")
    assert (starter.release, starter.digest) == ("starter", digest(starter.read()))
    assert etree.fromstring(starter.read()).find(f".//{{{TEI}}}elementSpec[@ident='p']") is not None


def test_real_releases_are_recognised(vault):
    for release in ("3.5.0", "4.0.0", "4.10.2"):
        assert sources().find(release).read() == (vault / release / SUBSET).read_bytes()


LITE = "xml/tei/custom/odd/tei_lite.odd"
ODD = f'<schemaSpec xmlns="{TEI}"/>'.encode()


@pytest.fixture
def hosts(server, monkeypatch):
    """The Vault's three hosts are /a, /b and /c on the server."""
    monkeypatch.delenv("TEILINT_TEI_MIRROR")
    monkeypatch.setattr("teilint.resources.vault.VAULTS", [f"{server.url}/{name}" for name in "abc"])
    return server


@pytest.mark.parametrize("route", [(503, {}, b""), (404, {}, b""), (200, {}, b"<html>"), (200, {}, b"<TEI")])
def test_other_hosts_stand_in_for_the_default(hosts, route):
    hosts.routes |= {f"/a/{name}": route for name in (f"current/{SUBSET}", f"4.9.0/{LITE}")}
    hosts.routes |= {f"/c/current/{SUBSET}": (200, {}, subset("4.9.0")), f"/b/4.9.0/{LITE}": (200, {}, ODD)}
    assert sources().exemplar("tei_lite", "current").data == ODD
    assert [path[1] for path, _ in hosts.requests] == list("abcab")


def test_no_host_stands_in_for_the_users_mirror(hosts, monkeypatch):
    monkeypatch.setenv("TEILINT_TEI_MIRROR", f"{hosts.url}/own")
    with pytest.raises(Unavailable):
        sources().find("4.9.0")
    assert [path for path, _ in hosts.requests] == [f"/own/4.9.0/{SUBSET}"]


def test_the_cause_of_a_failure_is_kept(hosts):
    hosts.routes[f"/a/current/{SUBSET}"] = (503, {}, b"")
    for each, words in [(sources(), "answered 503"), (sources(offline=True), "offline")]:
        assert each.failure is None
        with pytest.raises(Unavailable, match=words):
            each.find("current")
        assert each.failure.count(words) == 1


@pytest.mark.parametrize("key", ["https://www.tei-c.org/Vault/P5/4.9.0", "http://vault.tei-c.de/P5/4.9.0"])
@pytest.mark.parametrize("name", ["4.9.0", "current", f"https://vault.tei-c.org/P5/4.9.0/{SUBSET}"])
def test_a_mapped_release_is_a_dependency_and_is_not_kept(mirror, tmp_path, key, name):
    own = write(tmp_path / "own.xml", subset("4.9.0", ident="own"))
    resolver = Resolver(mappings={f"{key}/{SUBSET}": str(own)})
    mapped = TeiSources(resolver)
    for ident in ("own", "own", "edited"):
        write(own, subset("4.9.0", ident=ident))
        with resolver.recording() as dependencies:
            assert mapped.find(name).read() == own.read_bytes()
        keys = (str(own), release_key(TeiSources.release_named(name)))
        assert dependencies == dict.fromkeys(keys, digest(own.read_bytes()))
    assert sources().find(name).read() == subset("4.9.0")


def test_a_catalog_maps_current_and_its_exemplars(mirror, tmp_path):
    write(tmp_path / "tei" / SUBSET, subset("4.10.0", ident="own"))
    own = write(tmp_path / "tei" / LITE, ODD)
    entry = '<rewriteURI uriStartString="http://www.tei-c.org/release/" rewritePrefix="tei/"/>'
    catalog = f'<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">{entry}</catalog>'
    mapped = sources(catalogs=[str(write(tmp_path / "catalog.xml", catalog))])
    assert mapped.find("current").read() == subset("4.10.0", ident="own")
    assert mapped.exemplar("tei_lite", "4.10.0") == (str(own), ODD)
    assert sources().current() is None
    for each, release in [(mapped, "4.9.0"), (sources(), "4.10.0")]:
        with pytest.raises(Unavailable):
            each.exemplar("tei_lite", release)


def test_a_mapping_to_nothing(mirror, tmp_path):
    folder = "https://www.tei-c.org/Vault/P5/4.9.0"
    assert sources(mappings={folder: str(tmp_path)}).find("4.9.0").read() == subset("4.9.0")
    with pytest.raises(TeilintError, match=r"mapped to a file that cannot be read.*absent"):
        sources(mappings={f"{folder}/{SUBSET}": str(tmp_path / "absent")}).find("4.9.0")


def test_an_upload_reaches_no_file_by_a_mapping(mirror):
    mappings = {f"https://www.tei-c.org/release/{SUBSET}": str(mirror / "4.10.0" / SUBSET)}
    with pytest.raises(TeilintError, match="may not refer"):
        sources(files=NO_FILES, mappings=mappings).find("current")


def test_imported_grammars_come_from_the_mirror(mirror):
    folder = "xml/tei/Exemplars"
    for name in ("main", "part"):
        write(mirror / "current" / folder / f"{name}.rng", name)
    resolver = Resolver()
    with resolver.recording() as dependencies:
        main = resolver.read(f"https://www.tei-c.org/release/{folder}/main.rng")
        assert (main.data, resolver.read("part.rng", main.location).data) == (b"main", b"part")
    write(mirror / "current" / folder / "part.rng", "edited")
    assert not resolver.still_holds(dependencies)
    with pytest.raises(Unavailable, match=r"does not exist.*offline"):
        resolver.read("absent.rng", main.location)


def test_any_file_of_the_vault_comes_from_another_host(hosts, proxy):
    url = "http://www.tei-c.org/release/xml/x.rng"
    proxy.routes |= {url: (503, {}, b""), f"{hosts.url}/b/current/xml/x.rng": (200, {}, b"x")}
    assert Resolver().read(url) == Resolver(offline=True).read(url) == (url, b"x")
