import pytest
from hypothesis import given
from hypothesis import strategies as st

from teilint.links.near_ids import NearIds


@pytest.mark.parametrize(
    ("word", "meant"),
    [
        ("Alice", "alice"),
        ("alcie", "alice"),
        ("mad_hatter", "mad-hatter"),
        ("note7", "note007"),
        ("note008", None),
        ("p2", None),
        ("l1", None),
        ("queen", None),
    ],
)
def test_suggestions(word, meant):
    assert NearIds(["alice", "mad-hatter", "note007", "p1"]).meant(word) == meant


@given(st.text("abcdef", min_size=5, max_size=12), st.integers(0, 11), st.sampled_from(["", "z", "zz"]))
def test_one_wrong_letter_is_found_and_two_are_not(identifier, at, letters):
    at %= len(identifier)
    meant = NearIds([identifier]).meant(identifier[:at] + letters + identifier[at + 1 :])
    assert meant == (None if letters == "zz" else identifier)


def test_among_a_hundred_thousand():
    near = NearIds(f"person{number}" for number in range(100_000))
    assert [near.meant(f"persno{n}") for n in range(500)] == [f"person{n}" for n in range(500)]
