"""One line of an ODD that the TEI Stylesheets read otherwise, and what the finders of such lines share."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Literal, NamedTuple, TypeAlias

from teilint.findings import Message
from teilint.odd.model import AttDef, AttRef, CustomisedSchema, Spec
from teilint.odd.patterns import Name
from teilint.odd.places import Place
from teilint.odd.read.files import OddFiles
from teilint.odd.read.specs import SPEC_TAGS, SpecReader
from teilint.odd.syntax import token
from teilint.resources import NO_FILES, Resolver

Aspect: TypeAlias = Literal["attributes", "content", "all"]
# Changes the merged specs, by key, to what the Stylesheets have.
Rereading: TypeAlias = Callable[[dict[str, Spec]], None]


class Divergence(NamedTuple):
    """A line that the Stylesheets read otherwise. Only the two grammars can tell whether that matters.

    `warning` is None where the compiler gives one already. `spec` is the key of the spec concerned, and
    `aspect` what may differ in the elements that use it. A line that is `ignored` is as good as unwritten;
    one that is `laxer` may let the Stylesheets accept more.
    """

    place: Place
    warning: Message | None
    spec: str
    aspect: Aspect
    reread: Rereading
    attributes: tuple[Name, ...] = ()
    ignored: bool = True
    laxer: bool = True


def customised(schema: CustomisedSchema) -> Iterator[Spec]:
    """The specs that an ODD declares or changes. Nobody can fix the lines of a TEI release."""
    return (spec for spec in schema.specs.values() if not all(each.is_in_release for each in spec.places))


def is_change(place: Place) -> bool:
    return token(place.node, "mode") == "change"


def in_changed_spec(place: Place) -> bool:
    return any(is_change(place.at(node)) for node in place.node.iterancestors(*SPEC_TAGS))


def spec_reader() -> SpecReader:
    """Reads a declaration again as it was written, in silence, and opens no file."""
    return SpecReader(OddFiles(Resolver(NO_FILES), None))


def changing_attribute(spec: Spec, key: Name, change: Callable[[AttDef], AttDef | None]) -> Rereading:
    """A rereading that applies `change` to one attDef of the spec, or drops it if that gives None."""

    def changed(leaf: AttDef | AttRef) -> AttDef | AttRef | None:
        return change(leaf) if isinstance(leaf, AttDef) and leaf.key == key else leaf

    def reread(specs: dict[str, Spec]) -> None:
        specs[spec.key] = replace(specs[spec.key], attributes=specs[spec.key].attributes.mapped(changed))

    return reread
