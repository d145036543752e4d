import pytest

from teilint.resources import Resolver
from teilint.resources.vault import VaultAddress, vault_address

GRAMMAR = "xml/tei/custom/schema/relaxng/tei_all.rng"


@pytest.mark.parametrize(
    ("folder", "release"),
    [
        ("https://www.tei-c.org/Vault/P5/4.8.0", "4.8.0"),
        ("http://tei-c.org/Vault/P5/current", "current"),
        ("http://www.tei-c.org/release", "current"),
        ("https://tei-c.org:443/release", "current"),
        ("https://vault.tei-c.org/P5/4.10.2", "4.10.2"),
        ("HTTP://Vault.TEI-C.de/P5/current", "current"),
    ],
)
def test_every_host_is_the_vault(folder, release):
    assert vault_address(f"{folder}/{GRAMMAR}") == (release, GRAMMAR)


@pytest.mark.parametrize(
    "url",
    [
        f"https://tei-c.org.example.org/release/{GRAMMAR}",
        f"https://example.org/tei-c.org/release/{GRAMMAR}",
        f"https://vault.tei-c.org/release/{GRAMMAR}",
        f"https://www.tei-c.org/Vault/P4/{GRAMMAR}",
        f"https://www.tei-c.org/Vault/P5/latest/{GRAMMAR}",
        f"https://www.tei-c.org/release/{GRAMMAR}?x=1",
        "https://www.tei-c.org/release/xml/../../x.rng",
        "https://www.tei-c.org/release/xml/%2e%2e/x.rng",
        "https://www.tei-c.org/release/",
        f"tei-c.org/release/{GRAMMAR}",
    ],
)
def test_other_addresses_are_not(url):
    assert vault_address(url) is None


@pytest.mark.parametrize(("release", "count"), [("4.8.0", 8), ("current", 12)])
def test_each_spelling_leads_back(release, count):
    address = VaultAddress(release, GRAMMAR)
    assert [vault_address(url) for url in set(address.spellings())] == [address] * count


def test_a_mapping_applies_whichever_host_is_written(tmp_path):
    resolver = Resolver(mappings={"https://www.tei-c.org/release/": str(tmp_path)})
    assert resolver.locate(f"http://vault.tei-c.de/P5/current/{GRAMMAR}") == str(tmp_path / GRAMMAR)
