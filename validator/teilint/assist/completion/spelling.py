"""How names are written where certain prefixes are in scope, with the declarations that they lack."""

from collections.abc import Mapping
from itertools import count

from teilint.assist.completion.suggestion import BLANK
from teilint.documents.scan.markup import as_attribute, declaration_name
from teilint.documents.scan.tags import Namespaces
from teilint.escaping import escaped_attribute
from teilint.namespaces import TEI, TEI_EXAMPLES, split
from teilint.odd.write.prefixes import USUAL
from teilint.relaxng.engine.skeletons import Skeleton

_USUAL_PREFIXES = {namespace: prefix for prefix, namespace in reversed(USUAL.items())}


class TagSpeller:
    """Chooses the prefixes of names.

    For one start tag. `preferred` has the schema's prefixes by namespace, and `typed` is the writer's.
    """

    def __init__(self, namespaces: Namespaces, preferred: Mapping[str, str], typed: str = "") -> None:
        self.namespaces = namespaces
        self.declarations = ""
        self._preferred = preferred
        self._typed = typed.rpartition(":")[0]

    def suits_typed(self, name: str) -> bool:
        """A prefix that is not declared stands for the namespace that usually has it, or else for any."""
        namespace, typed = split(name)[0], self._typed
        if not typed or typed in self.namespaces:
            return not typed or self.namespaces[typed] == namespace
        if meant := [each for each, prefix in self._preferred.items() if prefix == typed]:
            return namespace in meant
        return USUAL.get(typed) == namespace or namespace not in ("", *self.namespaces.values())

    def element(self, name: str, *, is_root: bool = False, keep_default: bool = False) -> str:
        """With `keep_default`, the default namespace stays as it is unless the element is in none."""
        namespace, local = split(name)
        if not self._typed and self.namespaces.get("", "") == namespace:
            return local
        is_bound = namespace in self.namespaces.values()
        has_usual_prefix = namespace in self._preferred or namespace in _USUAL_PREFIXES
        goes_without = is_root or namespace in (TEI, TEI_EXAMPLES) or not has_usual_prefix
        if not namespace or (goes_without and not (self._typed or is_bound or keep_default)):
            self._declare("", namespace)
            return local
        return f"{self._prefix(namespace)}:{local}"

    def attribute(self, name: str) -> str:
        namespace, local = split(name)
        return f"{self._prefix(namespace)}:{local}" if namespace else local

    def _prefix(self, namespace: str) -> str:
        bound = [prefix for prefix, each in self.namespaces.items() if prefix and each == namespace]
        if self._typed in bound:
            return self._typed
        if not (is_new := self._typed and self._typed not in self.namespaces) and bound:
            return bound[0]
        stem = self._typed if is_new else self._preferred.get(namespace, _USUAL_PREFIXES.get(namespace, "ns"))
        prefix = next(each for n in count() if (each := f"{stem}{n or ''}") not in self.namespaces)
        self._declare(prefix, namespace)
        return prefix

    def _declare(self, prefix: str, namespace: str) -> None:
        self.namespaces = {**self.namespaces, prefix: namespace}
        self.declarations += as_attribute(declaration_name(prefix), namespace)

    def start_tag(self, written: str, attributes: tuple[tuple[str, str | None], ...]) -> str:
        """What lies between < and >."""
        given = "".join(
            f' {self.attribute(name)}="{BLANK if value is None else escaped_attribute(value)}"'
            for name, value in attributes
        )
        return f"{written}{self.declarations}{given}"

    def template(self, written: str, skeleton: Skeleton) -> str:
        """The whole element, whose own name is already `written`."""
        start = self.start_tag(written, skeleton.attributes)
        if not skeleton.content:
            return f"<{start}/>"
        parts = [self._child(child) if child else BLANK for child in skeleton.content]
        if skeleton.takes_text or not any(skeleton.content):
            return f"<{start}>{''.join(parts)}</{written}>"
        lines = "".join(f"\n{part}" for part in parts).replace("\n", "\n\t")
        return f"<{start}>{lines}\n</{written}>"

    def _child(self, skeleton: Skeleton) -> str:
        inner = TagSpeller(self.namespaces, self._preferred)
        return inner.template(inner.element(skeleton.name), skeleton)
