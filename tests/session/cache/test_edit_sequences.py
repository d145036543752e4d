"""Cached results stay right through seeded sequences of changes to a project."""

import os
import random
from pathlib import Path

import pytest

from session.cached_runs import NS, XI, check, verdicts
from support import odd, tei, write

pytestmark = pytest.mark.usefixtures("folder")


def catalog(target):
    return (
        '<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">'
        f'<uri name="urn:list" uri="{target}"/></catalog>'
    )


def constraint(name, test):
    return (
        f'<constraintSpec ident="{name}" scheme="schematron"><constraint><sch:rule context="tei:{name}">'
        f'<sch:assert test="{test}">No.</sch:assert></sch:rule></constraint></constraintSpec>'
    )


CONFIG = 'odd = "schema/my.odd"\nexclude = ["schema/"]\ncatalogs = ["schema/catalog.xml"]\n'
BODIES = [
    "<p><hi/></p>",
    "<p><q1/></p>",
    "<p><emph/><name/></p>",
    '<p><ref target="#ann"/></p>',
    '<p><ref target="../ids/people.xml#bob gone.xml 1.xml"/></p>',
    f'<xi:include {XI} href="../parts/part.xml"/>',
]
# The contents that each file may have. Most of a file's are of one size.
VERSIONS = {
    **{
        f"texts/{number}.xml": [tei(body) for body in BODIES[number:] + BODIES[:number]]
        for number in range(6)
    },
    "parts/part.xml": [f"<p {NS}><{name}/></p>" for name in ("hi", "q1", "lb")],
    "ids/people.xml": [tei(f'<p xml:id="{name}"/>') for name in ("ann", "bob")],
    "teilint.toml": [
        CONFIG,
        CONFIG + 'shared_ids = ["ids/*.xml"]',
        CONFIG + '[severity]\nemph = "warning"',
    ],
    "schema/my.odd": [
        odd(
            f'<xi:include {XI} href="part.xml"/>'
            + constraint("emph", f"doc('urn:list')/{name}")
            + constraint("name", "count(collection('../data')/ok) = 1")
            + constraint("lb", "doc-available('../data/two.txt')")
        )
        for name in ("ok", "no")
    ],
    "schema/part.xml": [f'<elementSpec {NS} ident="{name}" mode="delete"/>' for name in ("pb", "hi")],
    "schema/catalog.xml": [catalog(f"../data/{name}.txt") for name in ("one", "two")],
    "data/one.txt": ["<ok/>", "<no/>"],
    "data/two.txt": ["<no/>", "<ok/>"],
}
SELDOM = {
    "texts/teilint.toml": ['tei_source = "starter"'],
    "texts/gone.xml": [tei("<p/>")],
    "ids/more.xml": [tei('<p xml:id="ann"/>')],
    "data/three.txt": ["<ok/>"],
}


def edit_keeping_the_date(path, content):
    before = path.stat() if path.is_file() else None
    write(path, content)
    if before:
        os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


@pytest.mark.parametrize("seed", range(4))
def test_sequences_of_edits_renames_and_deletions(seed, folder, checks):
    chance, everything = random.Random(seed), VERSIONS | SELDOM
    for name, versions in VERSIONS.items():
        write(folder / name, versions[0])
    check()
    spared, outcomes = 0, set()
    for name in chance.sample(list(everything), len(everything)):
        path = Path(name)
        neighbours = [Path(each) for each in everything if Path(each).parent == path.parent]
        for step in (chance.choice(["delete", "rename", "edit", "folder"]), "edit"):
            if path.is_dir():
                path.rmdir()
            if step == "edit" or not path.exists():
                others = [each for each in everything[name] if not path.exists() or each != path.read_text()]
                edit_keeping_the_date(path, chance.choice(others or everything[name]))
            elif step == "rename":
                path.replace(chance.choice(neighbours))
            else:
                path.unlink()
                if step == "folder":
                    path.mkdir()
            checks()
            report = check(excerpts=chance.random() < 0.5)
            spared += len({file.path for file in report.files} - set(checks()))
            outcomes.update(verdicts(report))
        if name in SELDOM:
            path.unlink()
    assert spared > 50 and outcomes == {True, False, None}
