"""Say in plain words what a group of widenings admits."""

from collections.abc import Iterable, Sequence

from teilint.conformance.compare.widening import Widening
from teilint.findings import Message, say
from teilint.namespaces import TEI, TEI_EXAMPLES, XML, split


class Names:
    """Writes names with the prefixes that the ODD uses, and invents one where it has none."""

    def __init__(self, prefixes: dict[str, str], default: str = TEI) -> None:
        self.prefixes = {TEI_EXAMPLES: "teix"} | prefixes | {XML: "xml"}
        self.default = default

    def attribute(self, name: str) -> str:
        namespace, local = split(name)
        return f"{self.prefix(namespace)}:{local}" if namespace else local

    def element(self, name: str) -> str:
        namespace, local = split(name)
        return local if namespace == self.default else self.attribute(name)

    def prefix(self, namespace: str) -> str:
        if namespace not in self.prefixes:
            words = "".join(c if c.isalnum() else " " for c in namespace.lower()).split()
            word = next(
                (w for w in reversed(words) if w.isalpha() and len(w) < 9 and w not in _GENERIC), "ns"
            )
            taken = set(self.prefixes.values())
            self.prefixes[namespace] = next(
                p for n in range(len(taken) + 1) if (p := f"{word}{n or ''}") not in taken
            )
        return self.prefixes[namespace]

    def elements(self, names: Iterable[str]) -> list[str]:
        return [self.element(name) for name in dict.fromkeys(names)]

    def attributes(self, names: Iterable[str]) -> list[str]:
        return [self.attribute(name) for name in dict.fromkeys(names) if name]


_GENERIC = (
    "ns",
    "org",
    "com",
    "net",
    "www",
    "http",
    "https",
    "namespace",
    "namespaces",
    "xml",
    "xmlns",
    "urn",
)


def subject(widening: Widening, names: Names) -> str:
    """The element or attribute that it is about."""
    kind, name = widening.difference.kind, widening.difference.name
    if not name or kind in ("missing-child", "ambiguity"):
        return names.element(widening.route.name)
    return names.element(name) if kind in ("root", "element", "child", "unchecked") else names.attribute(name)


def admitted(group: Sequence[Widening], names: Names) -> Message:
    """A sentence without its full stop, such as `<head> may stand in <p>`, for widenings of one kind."""
    holders = names.elements(widening.route.name for widening in group)
    subjects = [widening.difference.name for widening in group]
    details = list(dict.fromkeys(detail for widening in group for detail in widening.difference.details))
    match group[0].difference.kind:
        case "root":
            return say("conformance.root", names=names.elements(subjects))
        case "element":
            return _new_elements(group[0], names.elements(subjects))
        case "child":
            return say("conformance.child", names=names.elements(subjects), holders=holders)
        case "missing-child":
            return say("conformance.missing-child", holders=holders, lacked=_lacked(group, names))
        case "text":
            return say("conformance.text", holders=holders)
        case "content":
            return say("conformance.content", holders=holders, examples=list(map(example, details)))
        case "attribute":
            return say("conformance.attribute", names=names.attributes(subjects), holders=holders)
        case "attribute-combination":
            others = names.attributes(details)
            return say(
                "conformance.together" if others else "conformance.together-with-others",
                names=names.attributes(subjects),
                holders=holders,
                others=others,
            )
        case "missing-attribute":
            return say(
                "conformance.missing-attribute" if details else "conformance.missing-some-attribute",
                holders=holders,
                names=names.attributes(details),
            )
        case "value":
            examples = list(map(example, details))
            return say(
                "conformance.value", names=names.attributes(subjects), holders=holders, examples=examples
            )
        case "identifier":
            return say("conformance.identifier", names=names.attributes(subjects), holders=holders)
        case "unchecked":
            return say("conformance.unchecked", names=holders)
        case "ambiguity":
            return say("conformance.ambiguity", holders=holders)


def _new_elements(first: Widening, labels: list[str]) -> Message:
    is_wildcard = first.route.is_wildcard
    if split(first.difference.name)[0]:
        return say("conformance.wildcard" if is_wildcard else "conformance.element", names=labels)
    return say(
        "conformance.wildcard-in-no-namespace" if is_wildcard else "conformance.element-in-no-namespace",
        names=labels,
    )


def undecided(group: Sequence[Widening], names: Names) -> Message:
    """What could be neither proved nor refuted, and why."""
    first, holders = group[0].difference, names.elements(widening.route.name for widening in group)
    if first.kind == "value" and not first.details:
        attributes = names.attributes(widening.difference.name for widening in group)
        return say("conformance.undecided-value", names=attributes, holders=holders)
    if first.kind == "content" and not first.details:
        return say("conformance.undecided-content", holders=holders)
    if first.kind == "ambiguity":
        return say("conformance.undecided-ambiguity", holders=holders)
    return say("conformance.unwitnessed", admitted=admitted(group, names))


def _lacked(group: Sequence[Widening], names: Names) -> list[Message]:
    steps = dict.fromkeys(w.difference.details if len(w.difference.details) < 6 else () for w in group)
    return [
        say("conformance.one-of", names=names.elements(step)) if step else say("conformance.required-content")
        for step in steps
    ]


def example(text: str) -> Message:
    """A rare character is spelt out, as it may be invisible or look like a common one."""
    if not text:
        return say("conformance.empty")
    shown = say("conformance.example" if text.strip() == text else "conformance.spaced-example", text=text)
    rare = next((c for c in text if not c.isascii() and not c.isalpha()), None)
    return say("conformance.rare-character", example=shown, code=f"{ord(rare):04X}") if rare else shown
