"""What the TEI Stylesheets make of single parts of a content model or datatype.

They work on the markup, so `<alternate>` and `<rng:choice>` fare differently. Each slip is therefore found
in the markup, and comes with an edit to a copy of it.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from lxml import etree

from teilint.findings import Message, say
from teilint.odd.model import CustomisedSchema
from teilint.odd.patterns import REPEATS, Data
from teilint.odd.places import Element
from teilint.odd.stylesheets.members import as_alternatives
from teilint.odd.syntax import R, T, local_name, token, tokens

PURE_REFERENCES = (T + "elementRef", T + "classRef", T + "macroRef")
PURE_GROUPS = (T + "sequence", T + "alternate")
RNG_REPEATS = {R + name: count for count, name in REPEATS.items()}
_RNG_GROUPS = (R + "choice", R + "group", R + "list", *RNG_REPEATS)
_ONCE = (1, 1)


class Slip(NamedTuple):
    """A misread part. `edit` is given the copy of `node`. For `ignored` and `laxer`, see Divergence."""

    node: Element
    warning: Message
    edit: Callable[[Element], None]
    ignored: bool = False
    laxer: bool = True


def parts(node: Element) -> list[Element]:
    return list(node.iterchildren(T + "*", R + "*"))


def counts(node: Element) -> tuple[int, int | None]:
    """The least and most counts. The compiler has refused any that are not numbers."""
    if node.tag in RNG_REPEATS:
        return RNG_REPEATS[str(node.tag)]
    least, most = int(token(node, "minOccurs") or 1), token(node, "maxOccurs")
    return least, None if most == "unbounded" else int(most or max(least, 1))


def remove(node: Element) -> None:
    if (parent := node.getparent()) is not None:
        parent.remove(node)


def _counting(least: int, most: int | None) -> Callable[[Element], None]:
    def edit(node: Element) -> None:
        node.set("minOccurs", str(least))
        node.set("maxOccurs", "unbounded" if most is None else str(most))

    return edit


def slips(holder: Element, schema: CustomisedSchema, *, tidied: bool) -> Iterator[Slip]:
    """The slips in a content model or datatype. If not `tidied`, the Stylesheets copy it as it stands."""
    for parent in holder.iter(T + "*", R + "*"):
        for node in parts(parent):
            yield from _lost(node, parent, tidied)
            yield from _miscounted(node, parent, tidied)
            if node.tag == T + "classRef":
                yield from _filtered_class(node, parent, schema)
            elif node.tag == T + "dataRef":
                yield from _lost_facets(node, schema)
            elif node.tag == T + "anyElement" and tokens(node, "require"):
                warning = say("unportable-content.required-namespace")
                yield Slip(node, warning, lambda copy: etree.strip_attributes(copy, "require"))
            elif node.tag == T + "valList" and token(node, "mode") == "change":
                # Read again, the list has the items that are written, whatever their modes.
                yield Slip(node, say("unportable-values.change-in-content"), lambda _: None)


def _lost(node: Element, parent: Element, tidied: bool) -> Iterator[Slip]:
    is_foreign = parent.tag in (PURE_GROUPS if str(node.tag).startswith(R) else _RNG_GROUPS)
    if node.tag == T + "empty" or (tidied and node.tag == R + "empty"):
        if parent.tag in (T + "alternate", R + "choice"):
            yield Slip(node, say("unportable-content.empty-alternative"), remove, ignored=True, laxer=False)
    elif tidied and is_foreign and node.tag not in (R + "element", R + "attribute"):
        warning = say("unportable-content.two-notations", part=local_name(node), group=local_name(parent))
        yield Slip(node, warning, remove, ignored=True)


def _miscounted(node: Element, parent: Element, tidied: bool) -> Iterator[Slip]:
    least, most = counts(node)
    if (least, most) == _ONCE:
        return
    inner = parts(node)[0] if len(parts(node)) == 1 else None
    is_unusual = least > 1 or (most or 0) > 1
    if inner is not None and _is_redundant(node, inner, tidied):
        warning = say("unportable-content.sole-child", outer=local_name(node), inner=local_name(inner))
        yield Slip(node, warning, _unrepeated, ignored=True)
    elif is_unusual and node.tag in PURE_REFERENCES and least == 0 and most:
        warning = say("unportable-content.one-more", name=token(node, "key") or "", most=most)
        yield Slip(node, warning, _counting(0, most + 1))
    elif is_unusual and node.tag in (T + "alternate", T + "anyElement") and parent.tag == T + "alternate":
        warning = say("unportable-content.counted-alternative", part=local_name(node))
        yield Slip(node, warning, _counting(*as_alternatives(least, most)))


def _is_redundant(outer: Element, inner: Element, tidied: bool) -> bool:
    """Whether the Stylesheets take `outer`, which holds nothing but `inner`, to be redundant."""
    if outer.tag in RNG_REPEATS:
        return (outer.tag, inner.tag) == (R + "optional", R + "oneOrMore")
    if outer.tag not in PURE_GROUPS or inner.tag not in PURE_GROUPS:
        return False
    return outer.tag == inner.tag or (tidied and (counts(outer), counts(inner)) == ((0, 1), (1, None)))


def _unrepeated(node: Element) -> None:
    if node.tag in RNG_REPEATS:
        node.tag = R + "group"
    else:
        _counting(*_ONCE)(node)


def _filtered_class(node: Element, parent: Element, schema: CustomisedSchema) -> Iterator[Slip]:
    """The direct members that are left are written one after another, with nothing around them."""
    key, include, exclude = token(node, "key") or "", tokens(node, "include"), tokens(node, "except") or ()
    if token(node, "expand") or not (include or exclude):
        return
    is_alternative = parent.tag == T + "alternate" and counts(node) == _ONCE

    def edit(copy: Element) -> None:
        copy.tag = T + ("alternate" if is_alternative else "sequence")
        for spec in schema.specs.values():
            is_kept = spec.ident in include if include else spec.ident not in exclude
            if is_kept and any(each.key == key for each in spec.memberships):
                etree.SubElement(
                    copy, T + ("classRef" if spec.kind == "model" else "elementRef"), key=spec.key
                )

    if is_alternative:
        yield Slip(node, say("unportable-content.filtered-subclass", owner=key), edit)
    else:
        yield Slip(node, say("unportable-content.filtered-class", owner=key), edit)


def _lost_facets(node: Element, schema: CustomisedSchema) -> Iterator[Slip]:
    has_facets, restriction = node.find(T + "dataFacet") is not None, node.get("restriction")
    target = schema.specs.get(token(node, "key") or "")
    # A restriction reaches through a key only to a bare datatype of XML Schema.
    reaches = target is not None and isinstance(target.content, Data) and not target.content.facets

    def edit(copy: Element) -> None:
        if restriction and not reaches:
            del copy.attrib["restriction"]
        if target:
            del copy[:]

    if token(node, "name"):
        if has_facets and restriction:
            yield Slip(node, say("unportable-values.restriction-and-facets"), edit)
    elif target and (has_facets or (restriction and not reaches)):
        yield Slip(node, say("unportable-values.restricted-key", name=target.ident), edit)


def macro_slips(content: Element) -> Iterator[Slip]:
    """In a macro, the Stylesheets take some sequences in RELAX NG for choices."""

    def choose(copy: Element) -> None:
        choice = etree.Element(R + "choice")
        choice.extend(parts(copy))
        copy.append(choice)

    found = parts(content)
    is_one_group = len(found) == 1 and found[0].tag == R + "group"
    holder = found[0] if is_one_group else content
    tags = [part.tag for part in parts(holder)]
    if len(tags) > 1 and (R + "ref" not in tags if is_one_group else R + "ref" in tags or R + "text" in tags):
        yield Slip(holder, say("unportable-content.macro-sequence"), choose)
