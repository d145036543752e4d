"""Say in plain words what a group of widenings admits."""

from collections.abc import Callable, Sequence

from teilint.conformance.widening import Widening
from teilint.namespaces import TEI, TEI_EXAMPLES, XML, split
from teilint.phrasing import listing, quoted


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

    def tags(self, names: Sequence[str], conjunction: str = "and", most: int = 4) -> str:
        return listing([f"<{self.element(name)}>" for name in dict.fromkeys(names)], conjunction, most)

    def attributes(self, names: Sequence[str], conjunction: str = "and") -> str:
        return listing([f"@{self.attribute(name)}" for name in dict.fromkeys(names) if name], conjunction, 4)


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
    kind, name = widening.difference[:2]
    if not name or kind in ("missing-child", "ambiguity"):
        return names.element(widening.route.name)
    return names.element(name) if kind in ("root", "element", "child") else names.attribute(name)


def admitted(group: Sequence[Widening], names: Names) -> str:
    """A clause such as `<head> may stand in <p>`, for widenings of one kind."""
    first = group[0].difference
    holders = names.tags([widening.route.name for widening in group])
    subjects = [widening.difference.name for widening in group]
    details = list(dict.fromkeys(detail for widening in group for detail in widening.difference.details))
    examples = listing([_example(text) for text in details], most=4)
    clauses: dict[str, Callable[[], str]] = {
        "root": lambda: f"a document may start with {names.tags(subjects, 'or')}",
        "element": lambda: (
            f"{'elements of any name, such as ' * group[0].route.is_wildcard}{names.tags(subjects)}"
            f"{',' * group[0].route.is_wildcard} may be used"
        ),
        "child": lambda: f"{names.tags(subjects)} may stand at a further place in {holders}",
        "missing-child": lambda: f"{holders} may lack {_lacked(group, names)}",
        "text": lambda: f"text may stand directly in {holders}",
        "content": lambda: f"the content of {holders} may be {examples}",
        "attribute": lambda: f"{names.attributes(subjects)} may be used on {holders}",
        "attribute-combination": lambda: (
            f"{names.attributes(subjects)} may be used on {holders} "
            f"together with {names.attributes(details) or 'other attributes'}"
        ),
        "missing-attribute": lambda: (
            f"{holders} may lack {names.attributes(details, 'or') or 'a required attribute'}"
        ),
        "value": lambda: f"{names.attributes(subjects)} on {holders} may be {examples}",
        "identifier": lambda: f"{names.attributes(subjects)} on {holders} is not checked as an identifier",
        "ambiguity": lambda: f"{holders} may have another combination of attributes and children",
    }
    return clauses[first.kind]()


def undecided(group: Sequence[Widening], names: Names) -> str:
    """What could be neither proved nor refuted, and why."""
    first, holders = group[0].difference, names.tags([widening.route.name for widening in group])
    if first.kind in ("value", "content") and not first.details:
        owner = f"{names.attributes([w.difference.name for w in group])} on " if first.kind == "value" else ""
        return f"The datatype of {owner}{holders} could not be proved narrower, and no value shows it wider."
    if first.kind == "ambiguity":
        return (
            f"The content of {holders} depends on its values, or has too many combinations, to be compared."
        )
    return f"It seems that {admitted(group, names)}, but no document could be made that shows it."


def _lacked(group: Sequence[Widening], names: Names) -> str:
    options = (widening.difference.details for widening in group)
    steps = dict.fromkeys(names.tags(each, "or") if len(each) < 6 else "" for each in options)
    return listing([step or "its required content" for step in steps], "and", 4)


def _example(text: str) -> str:
    """A rare character is spelt out, as it may be invisible or look like a common one."""
    if not text:
        return "empty"
    shown = quoted(text) if text.strip() == text else f'"{text}"'
    rare = next((c for c in text if not c.isascii() and not c.isalpha()), None)
    return f"{shown} (with the character U+{ord(rare):04X})" if rare else shown
