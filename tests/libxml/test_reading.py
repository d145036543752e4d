"""libxml2 gets every file from the resolver. Where the disk has other content, it is not what counts."""

import pytest

from libxml.engines import loaded, opened, refused, xsd
from support import write
from teilint.libxml.dtd import load_dtd
from teilint.libxml.xsd import load_xsd
from teilint.resources import NO_FILES, Resolver, Resource
from teilint.resources.files.base import Upload
from teilint.resources.files.overlay import Overlay

NUMBER = '<xs:element name="a" type="xs:int"/>'
ANYTHING = xsd('<xs:element name="a"/>')
# The file's suffix, a schema that refers to {}, and a strict and a loose part.
KINDS = {
    "include": ("xsd", xsd('<xs:include schemaLocation="{}"/>'), xsd(NUMBER), ANYTHING),
    "redefine": ("xsd", xsd('<xs:redefine schemaLocation="{}"/>'), xsd(NUMBER), ANYTHING),
    "import": ("xsd", xsd('<xs:import schemaLocation="{}"/>', 'targetNamespace="u"'), xsd(NUMBER), ANYTHING),
    "entity": (
        "xsd",
        '<!DOCTYPE x [<!ENTITY e SYSTEM "{}">]>' + xsd("&e;"),
        NUMBER,
        '<xs:element name="a"/>',
    ),
    "module": ("dtd", '<!ENTITY % e SYSTEM "{}">%e;', "<!ELEMENT a EMPTY>", "<!ELEMENT a ANY>"),
}
pytestmark = pytest.mark.parametrize(("suffix", "main", "strict", "loose"), KINDS.values(), ids=KINDS)


def load(suffix, location, text, resolver):
    resource = Resource(str(location), text.encode())
    return load_xsd([resource], resolver) if suffix == "xsd" else load_dtd(resource, resolver, None)


def is_strict(schema, folder):
    return bool(schema.validate(opened(folder, "<a>x</a>"), 9)[0])


@pytest.mark.parametrize("name", ["plain", "Éditions numériques #1 100%41?"])
def test_a_buffer_wins_over_the_disk(tmp_path, name, suffix, main, strict, loose):
    part = write(tmp_path / name / "pièce 1", loose)
    resolver = Resolver(Overlay())
    resolver.files.put(str(part), strict.encode())
    with resolver.recording() as dependencies:
        schema = load(suffix, part.with_name("s"), main.format("pièce%201"), resolver)
    assert is_strict(schema, tmp_path)
    assert list(dependencies) == [str(part)]


def test_an_upload_reaches_its_own_files_only(tmp_path, suffix, main, strict, loose):
    part, text = write(tmp_path / "part", loose), main.format("part")
    assert "may not refer" in refused(load, suffix, tmp_path / "s", text, Resolver(NO_FILES)).message
    assert is_strict(
        load(suffix, tmp_path / "s", text, Resolver(Upload({str(part): strict.encode()}))), tmp_path
    )


def test_an_address_is_mapped_or_else_not_had_offline(tmp_path, suffix, main, strict, loose):
    url, path = "http://127.0.0.1:9/part", tmp_path / f"s.{suffix}"
    assert url in refused(loaded, path, main.format(url)).message
    resolver = Resolver(mappings={url: str(write(tmp_path / "part", strict))})
    assert is_strict(loaded(path, main.format(url), resolver), tmp_path)
