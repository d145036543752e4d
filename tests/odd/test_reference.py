"""Against the grammars that the TEI Stylesheets make. The score tool compares the whole collection."""

import importlib.util
import json

import pytest

from odd.workbench import compile_file
from support import SHARED, write
from teilint.odd import compile_tei_all
from teilint.resources import Resolver, TeiSources

CASES = SHARED / "cases"


@pytest.fixture
def shape(vault, monkeypatch):
    monkeypatch.setattr("sys.dont_write_bytecode", True)
    monkeypatch.setattr("sys.setrecursionlimit", lambda _: None)
    specification = importlib.util.spec_from_file_location("shape", SHARED / "tools" / "grammar_shape.py")
    module = importlib.util.module_from_spec(specification)
    specification.loader.exec_module(module)
    return module


@pytest.mark.parametrize("release", ["3.5.0", "4.10.2"])
def test_tei_all(shape, tmp_path, release):
    resolver = Resolver(offline=True)
    result = compile_tei_all(resolver, TeiSources(resolver), tei_source=release)
    ours = shape.Grammar(write(tmp_path / "out.rng", result.rng(annotated=False)))
    assert list(shape.differences(shape.Grammar(CASES / "tei_all" / f"{release}.rng.gz"), ours)) == []
    assert (result.release, result.warnings, list(result.sources_used)) == (release, (), [release])


@pytest.mark.parametrize("name", ["tei_bare", "tei_lite", "tei_its", "tei_simplePrint", "eltec-eltec-1"])
def test_real_odds_and_their_compiled_forms(shape, tmp_path, name):
    ((folder, case),) = [
        (index.parent, case)
        for index in CASES.glob("*/cases.json")
        for case in json.loads(index.read_text())
        if case["name"] == name
    ]
    result = compile_file(folder / case["odd"], tei_source=case["source"])
    assert shape.Grammar(write(tmp_path / "out.rng", result.rng())).digest() == case["digest"]
    again = compile_file(write(tmp_path / "compiled.odd", result.compiled_odd()))
    assert (again.rng(annotated=False), again.release) == (result.rng(annotated=False), "4.10.2")


@pytest.mark.parametrize("source", ["4.0.0", "4.10.2", "starter"])
def test_the_tutorial(vault, source):
    stages = [compile_file(path, tei_source=source) for path in sorted((CASES / "tbe").glob("*.odd"))]
    own = "{http://teibyexample.org/ns/TBE}animalName"
    assert [own in stage.schema.elements() for stage in stages] == [False] * 4 + [True] * 2
    assert "ontStatus" in {key.local for key in stages[-1].schema.attributes["name"].by_key}
