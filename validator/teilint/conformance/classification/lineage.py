"""Whether an element is the source's, however changed, or a new one that only has the same local name."""

from teilint.namespaces import TEI
from teilint.odd import Customisation
from teilint.odd.model import Library, Spec
from teilint.odd.places import Place
from teilint.odd.read.source import is_compiled


def declares_anew(customisation: Customisation, place: Place) -> bool:
    """Whether an addition stands there. A compiled ODD declares everything, so none of it counts."""
    if is_compiled(customisation.odd.place.node.getroottree().getroot()):
        return False
    return any(touch.action == "add" and touch.place == place for touch in customisation.merged.touches)


def is_addition(customisation: Customisation, spec: Spec) -> bool:
    """Whether the ODD adds it, or one on which it builds does. Of a compiled one, only the module tells."""
    return (spec.module or "").startswith("derived-module-") or declares_anew(customisation, spec.places[0])


def original_in(library: Library, customisation: Customisation, spec: Spec) -> Spec | None:
    """The spec of `library` that this one was made from, or stands in place of."""
    old = library.specs.get(spec.key)
    if old is None or old.kind != spec.kind:
        return None
    usual = TEI if library.namespace is None else library.namespace
    namespace = usual if old.namespace is None else old.namespace
    is_elsewhere = spec.kind == "element" and customisation.merged.name_of(spec).namespace != namespace
    return None if is_elsewhere and is_addition(customisation, spec) else old
