"""What a source gives its elements before an ODD changes them."""

from teilint.odd.model import Library, ancestry, definitions
from teilint.odd.patterns import Name


def has_attribute(library: Library, key: str, attribute: Name) -> bool:
    """Whether the element or class `key` has it, as its own or through a class."""
    specs = library.specs
    if key not in specs:
        return False
    keys = ancestry(key, specs)
    if library.implies_global and specs[key].kind == "element":
        keys |= ancestry("att.global", specs)
    modes = {
        own.mode for each in keys & specs.keys() for own in definitions(specs[each]) if own.key == attribute
    }
    return bool(modes) and "delete" not in modes
