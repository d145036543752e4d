"""What the content models of a customised schema refer to."""

from collections.abc import Iterator

from teilint.graphs import closure
from teilint.odd.model import CustomisedSchema
from teilint.odd.patterns import AnyElement, Named, Pattern, Ref, walk


def parts_of(schema: CustomisedSchema, content: Pattern | None) -> Iterator[Pattern]:
    """All within a pattern, and within the macros and datatypes that it uses. `schema` is pruned."""
    pending, seen = [content], set()
    while pending:
        for part in walk(pending.pop(), enter=False):
            yield part
            if isinstance(part, Ref) and part.kind in ("macro", "data") and part.key not in seen:
                seen.add(part.key)
                pending.append(schema.specs[part.key].content)


def members_of(schema: CustomisedSchema, *keys: str) -> set[str]:
    """The elements among `keys`, and those in the classes among them, at any depth."""
    reached = closure(keys, lambda key: (member for member, _ in schema.members.get(key, ())))
    return {key for key in reached if schema.specs[key].kind == "element"}


def children_of(schema: CustomisedSchema, key: str) -> set[str]:
    """The keys of the elements that an element may hold."""
    references = (part for part in parts_of(schema, schema.specs[key].content) if isinstance(part, Ref))
    return members_of(schema, *(each.key for each in references if each.kind in ("element", "class")))


def has_wildcard(schema: CustomisedSchema, key: str) -> bool:
    """Whether an element takes foreign markup that no spec declares, as xenoData and egXML do."""
    return any(
        isinstance(part, AnyElement) or (isinstance(part, Named) and part.kind == "element")
        for part in parts_of(schema, schema.specs[key].content)
    )
