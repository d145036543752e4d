"""Catalogs and mappings choose the file that runs, and the report names that one."""

from pathlib import Path

import pytest

from support import write
from teilint import check

PUBLIC = '<public publicId="-//A//EN" uri="lax.dtd"/>'
FILES = {"lax.dtd": "<!ELEMENT a ANY>", "strict.dtd": "<!ELEMENT a EMPTY>", "g.rnc": "element a { text }"}


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def catalog(entries, attributes=""):
    return f'<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog" {attributes}>{entries}</catalog>'


def checked(text, settings, more=None):
    for name, content in {**FILES, **(more or {}), "a.xml": text, "teilint.toml": settings}.items():
        write(Path(name), content)
    (report,) = check("a.xml").files
    return report.valid, [schema.name for schema in report.schemas]


@pytest.mark.parametrize(
    ("attributes", "entries", "runs"),
    [
        ("", PUBLIC, "lax.dtd"),
        ('prefer="system"', PUBLIC, "strict.dtd"),
        ('prefer="system"', f'<group prefer="public">{PUBLIC}</group>', "lax.dtd"),
        ('prefer="public"', f'<group prefer="system">{PUBLIC}</group>', "strict.dtd"),
        ('prefer="system"', '<delegatePublic publicIdStartString="-//A" catalog="other.cat"/>', "strict.dtd"),
        ("", '<delegatePublic publicIdStartString="-//A" catalog="other.cat"/>', "lax.dtd"),
    ],
)
def test_prefer(attributes, entries, runs):
    catalogs = {"c.cat": catalog(entries, attributes), "other.cat": catalog(PUBLIC, 'prefer="system"')}
    text = '<!DOCTYPE a PUBLIC "-//A//EN" "strict.dtd"><a>text</a>'
    assert checked(text, 'catalogs = ["c.cat"]', catalogs) == (runs == "lax.dtd", [runs])


@pytest.mark.parametrize("settings", ['catalogs = ["c.cat"]', '[mappings]\n"file://common/" = "./"'])
@pytest.mark.parametrize(
    ("text", "runs"),
    [
        ('<!DOCTYPE a SYSTEM "file://common/lax.dtd"><a/>', "lax.dtd"),
        (
            '<?xml-model href="file://common/g.rnc"?><a>'
            '<include xmlns="http://www.w3.org/2001/XInclude" href="file://common/g.rnc" parse="text"/></a>',
            "g.rnc",
        ),
    ],
)
def test_a_made_up_file_address_may_be_mapped(settings, text, runs):
    entry = '<rewriteSystem systemIdStartString="file://common/" rewritePrefix="./"/>'
    assert checked(text, settings, {"c.cat": catalog(entry)}) == (True, [runs])
    assert checked(text, "")[0] is None


def test_a_configured_address_is_reported_with_its_copy():
    settings = 'schema = "https://example.invalid/g.rnc"\n[mappings]\n"https://example.invalid/" = "./"'
    assert checked("<a/>", settings) == (True, ["https://example.invalid/g.rnc"])
    assert check("a.xml").files[0].schemas[0].why == "set in teilint.toml, and mapped to g.rnc"
