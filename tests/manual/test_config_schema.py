"""The published JSON Schema accepts what the reader of teilint.toml accepts, and nothing else."""

import json
import re
import tomllib
from itertools import combinations

import pytest
from jsonschema import Draft7Validator

from support import ROOT
from teilint.findings import TeilintError
from teilint.project.config import NO_CONFIG, read_config
from teilint.resources import Resolver
from teilint.resources.files.overlay import Overlay

SCHEMA = json.loads((ROOT / "docs" / "teilint.schema.json").read_text(encoding="utf-8"))
KEYS = SCHEMA["properties"]
# For each table with fixed keys: its line in TOML, what it needs, and its keys in the schema.
TABLES = {
    "top": ("", {"odd": '"a.odd"'}, KEYS),
    "documents": ("[[documents]]", {"files": '"a"', "odd": '"a"'}, KEYS["documents"]["items"]["properties"]),
    "links": ("[links]", {}, KEYS["links"]["properties"]),
    "limits": ("[limits]", {}, KEYS["limits"]["properties"]),
}
TEXTS = ["", "a.xml", "4.10.2", "../a", "^a", "a$", "#a-*", "t:ref/@xml:é", "a/b/c", "off", "info", "Error"]
VALUES = [
    *map(json.dumps, [*TEXTS, *([text] for text in TEXTS), "error", "warning"]),
    *map(json.dumps, [0, 1, 2, -1, 1.5, 2**48 - 1, 2**48, False, [], [1], [["a"]]]),
    *("{}", '{a = "off"}', "[{}]"),
]


def read(text):
    files, path = Overlay(), str(ROOT / "teilint.toml")
    files.put(path, text.encode())
    return read_config(path, Resolver(files))


def is_read(text):
    try:
        return bool(read(text))
    except TeilintError:
        return False


def is_valid(text):
    return Draft7Validator(SCHEMA).is_valid(tomllib.loads(text))


def toml(heading, values):
    return "\n".join([heading, *(f"{key} = {value}" for key, value in values.items())])


def assert_both_agree(texts):
    assert [text for text in texts if is_read(text) != is_valid(text)] == []
    assert set(map(is_read, texts)) == {True, False}


def test_it_is_a_schema_that_describes_every_key():
    Draft7Validator.check_schema(SCHEMA)
    assert all(each["description"] for *_, keys in TABLES.values() for each in keys.values())


@pytest.mark.parametrize("table", TABLES)
def test_both_know_the_same_keys(table):
    heading, needed, keys = TABLES[table]
    text = toml(heading, needed | {"zzz": "1"})
    assert not is_valid(text)
    with pytest.raises(TeilintError) as refusal:
        read(text)
    assert set(re.findall(r"\w+", str(refusal.value).split("Its keys are")[1])) - {"and"} == set(keys)


@pytest.mark.parametrize("table", TABLES)
def test_both_take_the_same_values(table):
    heading, needed, keys = TABLES[table]
    assert_both_agree([toml(heading, needed | {key: value}) for key in keys for value in VALUES])


@pytest.mark.parametrize("heading", ["[mappings]", "[severity]"])
def test_both_take_the_same_values_under_any_key(heading):
    assert_both_agree([toml(heading, {"anything": value}) for value in VALUES])


@pytest.mark.parametrize("heading", ["", "[[documents]]"])
@pytest.mark.parametrize("schema", ['"a.rng"', '["a.rng"]', "[]", "[1]"])
def test_both_take_the_same_keys_together(heading, schema):
    values = {"files": '"a"', "odd": '"a"', "schema": schema, "schema_spec": '"a"', "phase": '"a"'}
    choices = (chosen for size in range(6) for chosen in combinations(values.items(), size))
    assert_both_agree([toml(heading, dict(chosen)) for chosen in choices])


def test_the_defaults_are_the_readers():
    assert {key: each["default"] for key, each in TABLES["limits"][2].items()} == NO_CONFIG.limits._asdict()
    assert KEYS["links"]["properties"]["media"]["default"] == NO_CONFIG.links.media
    assert KEYS["xinclude"]["default"] == NO_CONFIG.xinclude


def test_the_examples_on_the_page_pass_both():
    page = (ROOT / "docs" / "configuration.md").read_text(encoding="utf-8")
    examples = re.findall(r"```toml\n(.*?)```", page, re.DOTALL)
    assert examples and all(is_read(each) and is_valid(each) for each in examples)
