"""What an ODD means without saying it."""

from dataclasses import replace

from teilint.odd.model import CustomisedSchema, Membership, Spec
from teilint.odd.patterns import Named, Pattern, inheriting, mapped

GLOBAL_CLASS = "att.global"


def in_global_class(spec: Spec) -> Spec:
    """Up to TEI 1.7.0, whatever stated an element's classes left att.global unsaid."""
    states_classes = spec.mode in ("add", "replace") or spec.memberships_mode == "replace"
    if spec.kind != "element" or not states_classes or any(m.key == GLOBAL_CLASS for m in spec.memberships):
        return spec
    implied = Membership(GLOBAL_CLASS, "add", 1, 1, spec.places[0])
    mode = spec.memberships_mode or "replace"
    return replace(spec, memberships=(implied, *spec.memberships), memberships_mode=mode)


def with_inner_namespaces(schema: CustomisedSchema) -> CustomisedSchema:
    """An rng:element in the content of an element has that element's namespace, as it does in RELAX NG."""
    changed = {
        key: replace(spec, content=_inheriting(spec.content, spec.namespace))
        for key, spec in schema.specs.items()
        if spec.kind == "element" and spec.content and spec.namespace is not None
    }
    return replace(schema, specs={**schema.specs, **changed})


def _inheriting(pattern: Pattern, namespace: str) -> Pattern:
    if isinstance(pattern, Named):
        pattern = replace(pattern, names=inheriting(pattern.names, namespace))
    return mapped(pattern, lambda part: _inheriting(part, namespace))
