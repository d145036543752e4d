import os

import pytest

from teilint.resources import Cache
from teilint.resources.cache import PrunedEntries


@pytest.mark.parametrize("size", [1, 3000])
def test_the_bounds_hold_over_many_runs(size):
    for number in range(300):
        entries = PrunedEntries(Cache(), "kind", most_entries=100, most_bytes=100_000)
        entries.put(str(number), b"x" * size)
        count, total = Cache().info()["kind"]
        assert count <= 100 and total <= 100_000
    assert count >= 90 or total >= 85_000


def test_what_was_used_longest_ago_goes_first_and_other_kinds_stay():
    cache = Cache()
    cache.put("other", "key", b"x")
    entries = PrunedEntries(cache, "kind", most_entries=20, most_bytes=100_000)
    for number in range(18):
        entries.put(str(number), b"x")
    for path in cache.files():
        os.utime(path, (1, 1))
    entries.get("0")
    for number in range(18, 34):
        entries.put(str(number), b"x")
    assert entries.get("0") == cache.get("other", "key") == b"x"
    assert sum(entries.get(str(number)) is not None for number in range(1, 18)) == 1


def test_one_entry_cannot_displace_all_others():
    entries = PrunedEntries(Cache(), "kind", most_entries=20, most_bytes=1000)
    entries.put("large", b"x" * 500)
    assert entries.get("large") is None
