"""What the reference says about a name. All of it is plain text, in which an element is written <label>."""

from dataclasses import dataclass, field
from typing import Literal

Kind = Literal["element", "model class", "attribute class", "macro", "datatype"]
# Labels of elements, by module.
ByModule = dict[str, list[str]]


@dataclass(frozen=True)
class Wording:
    """A gloss and a description. `language` is that of the description; empty if it is not stated."""

    gloss: str = ""
    description: str = ""
    language: str = ""


@dataclass(frozen=True)
class ListedValue:
    value: str
    about: Wording
    deprecated: str = ""


@dataclass(frozen=True)
class AttributeEntry:
    """An attribute in the reference.

    `values` are the only ones if `closed`, else suggestions. `owner` is the class that it comes from.
    """

    name: str
    label: str
    about: Wording
    required: bool
    accepts: str
    datatype: str | None
    values: list[ListedValue]
    closed: bool
    default: str | None
    owner: str | None
    deprecated: str


@dataclass(frozen=True)
class Step:
    """A line of a content model, and the lines under it, which are a sequence if `ordered`."""

    text: str
    steps: "list[Step]" = field(default_factory=list)
    ordered: bool = False


@dataclass(frozen=True)
class Check:
    """A Schematron assertion. `kind` is assert or report; `attributes` are those that it mentions."""

    ident: str
    message: str
    severity: str
    kind: str
    context: str | None
    test: str
    attributes: list[str]


@dataclass(frozen=True)
class Example:
    """An example of use. `own` is false if it comes from the ODD's source."""

    caption: str
    xml: str
    own: bool


@dataclass(frozen=True)
class SourceChange:
    """A difference from the source, and the labels of the attributes that it concerns."""

    text: str
    attributes: list[str] = field(default_factory=list)


@dataclass
class ReferenceEntry:
    """The entry of one name. `name` is {namespace}local for an element, and else the ident."""

    kind: Kind
    name: str
    label: str
    module: str
    about: Wording
    namespace: str | None = None
    deprecated: str = ""
    root: bool = False
    parents: ByModule = field(default_factory=dict)
    content: list[Step] = field(default_factory=list)
    text: bool = False
    children: ByModule = field(default_factory=dict)
    attributes: list[AttributeEntry] = field(default_factory=list)
    # The labels of the attributes that deserve a full description: required, its own, or customised.
    featured: list[str] = field(default_factory=list)
    attribute_notes: list[str] = field(default_factory=list)
    classes: list[str] = field(default_factory=list)
    members: ByModule = field(default_factory=dict)
    used_by: ByModule = field(default_factory=dict)
    rules: list[Check] = field(default_factory=list)
    changes: list[SourceChange] = field(default_factory=list)
    examples: list[Example] = field(default_factory=list)
