"""What may be written at a point of an attribute's value, or of an element's."""

from collections.abc import Sequence

from teilint.relaxng.datatypes.builtin import NO_CONTEXT, ValueContext
from teilint.relaxng.engine.derivatives import Derivatives
from teilint.relaxng.patterns import DATA, ELEMENT, LIST, NOT_ALLOWED, VALUE, Pattern, leaves

_LIST_TYPES = ("IDREFS", "NMTOKENS", "ENTITIES")


class ValueOptions:
    """The options for a whole value or, if it `is_list`, for the token after the tokens `before`."""

    def __init__(
        self,
        pattern: Pattern,
        derivatives: Derivatives,
        before: Sequence[str] = (),
        context: ValueContext = NO_CONTEXT,
    ) -> None:
        self._derivatives, self._context = derivatives, context
        whole = self._firsts(pattern)
        self.is_list = any(map(_is_list, whole))
        self._options: list[Pattern] = []
        for leaf in whole:
            if leaf.kind is LIST:
                self._options += self._firsts(self._after(leaf.parts[0], before))
            elif _is_list(leaf) or not (self.is_list and before):
                self._options.append(leaf)
        self._pattern = derivatives.builder.choice(self._options)

    def _firsts(self, pattern: Pattern) -> list[Pattern]:
        """In the order written."""
        firsts = self._derivatives.firsts(pattern)
        return [leaf for leaf in leaves(pattern) if leaf in firsts and leaf.kind is not ELEMENT]

    def _after(self, items: Pattern, before: Sequence[str]) -> Pattern:
        """A wrong token is taken for whatever should stand in its place."""
        derivatives = self._derivatives
        for token in before:
            rest = derivatives.after_text(items, token, self._context)
            items = derivatives.after(items, derivatives.firsts(items)) if rest is NOT_ALLOWED else rest
        return items

    @property
    def datatypes(self) -> set[str]:
        """The datatypes of the values that are not listed."""
        return {leaf.payload.name for leaf in self._options if leaf.kind is DATA}

    @property
    def listed(self) -> list[str]:
        values = [leaf.payload.text for leaf in self._options if leaf.kind is VALUE]
        truths = ("true", "false") if "boolean" in self.datatypes else ()
        return list(filter(self.accepts, dict.fromkeys([*values, *truths])))

    @property
    def sole(self) -> str | None:
        """The value, if there can be only one."""
        is_sole = len(self._options) == 1 and self._options[0].kind is VALUE
        return next(iter(self.listed), None) if is_sole else None

    def accepts(self, text: str) -> bool:
        return self._derivatives.accepts_text(self._pattern, text, self._context)


def _is_list(leaf: Pattern) -> bool:
    return leaf.kind is LIST or (leaf.kind is DATA and leaf.payload.name in _LIST_TYPES)
