"""Counts on a membership, which the TEI Stylesheets keep only where the class is expanded to a sequence."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from teilint.findings import say
from teilint.odd.model import CustomisedSchema, Spec
from teilint.odd.patterns import EXPANSIONS, Pattern, Ref, mapped
from teilint.odd.stylesheets.divergence import Divergence, customised


def find(schema: CustomisedSchema) -> Iterator[Divergence]:
    for spec in customised(schema):
        for each in spec.memberships:
            joined = schema.specs.get(each.key)
            if (each.least, each.most) != (1, 1) and joined and joined.kind == "model":
                warning = say("unportable-content.counted-member", member=spec.ident, owner=each.key)
                reread = partial(_split, each.key)
                yield Divergence(each.place, warning, each.key, "content", reread, ignored=False)


def as_alternatives(least: int, most: int | None) -> tuple[int, int | None]:
    """The counts that are left when the copies of a counted item are written out inside a choice."""
    return (0, None) if most is None else (0, 1) if most > least else (min(least, 1), min(most, 1))


def _split(key: str, specs: dict[str, Spec]) -> None:
    """A twin of the class, which has the counts as written, takes its place in sequences."""
    twin = f"{key}#counted"
    if twin in specs:
        return

    def redirected(part: Pattern) -> Pattern:
        if not isinstance(part, Ref):
            return mapped(part, redirected)
        stem, _, suffix = part.key.rpartition("_")
        if stem == key and suffix in EXPANSIONS:
            return Ref("class", twin, part.place, suffix)
        return replace(part, key=twin) if part.key == key and part.expand else part

    for spec in list(specs.values()):
        memberships = [each for each in spec.memberships if each.key != key]
        for each in (each for each in spec.memberships if each.key == key):
            written = each if spec.kind == "element" else replace(each, least=1, most=1)
            least, most = as_alternatives(written.least, written.most)
            memberships += [replace(each, least=least, most=most), replace(written, key=twin)]
        content = spec.content and redirected(spec.content)
        specs[spec.key] = replace(spec, memberships=tuple(memberships), content=content)
    specs[twin] = replace(specs[key], key=twin, memberships=(), constraints=())
