import pytest

from support import write
from teilint.findings import TeilintError
from teilint.resources import Resolver, digest

SITE = "http://example.invalid"


def catalog(path, entries):
    text = f"""<!DOCTYPE catalog SYSTEM "absent.dtd">
    <catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">{entries}</catalog>"""
    return str(write(path, text))


@pytest.mark.parametrize(
    ("reference", "expected"),
    [
        (f"{SITE}/r/exact.rng", "exact.rng"),
        (f"{SITE}/r/a%20b.rng", "short/a b.rng"),
        (f"{SITE}/r/l%C3%A9/a.rng", "long/a.rng"),
        (f"{SITE}/any/end.rng", "suffix.rng"),
        (f"{SITE}/system.dtd", "based/in/s.dtd"),
        (f"{SITE}/d/known.rng", "sub/delegated.rng"),
        (f"{SITE}/d/other.rng", None),
        (f"{SITE}/next.rng", "next.rng"),
        (f"{SITE}/foreign.rng", None),
        ("urn:x:schema", "urn.rng"),
        ("bare.rng", "lib/bare.rng"),
    ],
)
def test_entries(tmp_path, reference, expected):
    catalog(tmp_path / "sub/delegate.xml", f'<uri name="{SITE}/d/known.rng" uri="delegated.rng"/>')
    catalog(
        tmp_path / "next.xml",
        f"""<uri name="{SITE}/next.rng" uri="next.rng"/><uri name="{SITE}/d/other.rng" uri="no.rng"/>
        <nextCatalog catalog="main.xml"/>""",
    )
    main = catalog(
        tmp_path / "main.xml",
        f"""<nextCatalog catalog="absent.xml"/><nextCatalog catalog="next.xml"/>
        <rewriteURI uriStartString="{SITE}/r/" rewritePrefix="short/"/>
        <rewriteURI uriStartString="{SITE}/r/lé/" rewritePrefix="long/"/>
        <uri name="{SITE}/r/exact.rng" uri="exact.rng"/><uriSuffix uriSuffix="/end.rng" uri="suffix.rng"/>
        <group xml:base="based/"><system xml:base="in/" systemId="{SITE}/system.dtd" uri="s.dtd"/></group>
        <delegateURI uriStartString="{SITE}/d/" catalog="sub/delegate.xml"/>
        <x:y xmlns:x="urn:x"><uri name="{SITE}/foreign.rng" uri="no.rng"/></x:y>
        <uri name="urn:x:schema" uri="urn.rng"/><uri name="bare.rng" uri="lib/bare.rng"/>""",
    )
    found = Resolver(catalogs=[main]).locate(reference, "/elsewhere/d.xml")
    assert found == (str(tmp_path / expected) if expected else reference)


def test_catalogs_of_the_environment_come_last_and_are_recorded(tmp_path, monkeypatch):
    ambient = tmp_path / "ambient.xml"
    catalog(ambient, '<uri name="urn:a" uri="/ambient"/><uri name="urn:b" uri="/b"/>')
    monkeypatch.setenv("XML_CATALOG_FILES", f"{tmp_path}/absent.xml {ambient.as_uri()}")
    resolver = Resolver(catalogs=[catalog(tmp_path / "own.xml", '<uri name="urn:a" uri="/own"/>')])
    assert (resolver.locate("urn:a"), resolver.locate("urn:b")) == ("/own", "/b")
    with resolver.recording() as record:
        resolver.locate("urn:b")
    assert record[str(ambient)] == digest(ambient.read_bytes())


@pytest.mark.parametrize("content", ["<catalog", "<catalog/>"])
def test_a_named_catalog_must_be_usable(tmp_path, content):
    with pytest.raises(TeilintError, match="XML catalog cannot be used"):
        Resolver(catalogs=[str(write(tmp_path / "c.xml", content))]).locate(SITE)
