"""The way back through a `prefixDef`: how a pointer to an identifier may be written with its prefix."""

import re

from teilint.links.shared_ids import PrefixDef

_GROUP = re.compile(r"\$[0-9]")
_PLAIN = r"(?:[\w:/#@~,;=-]|\\\W|\.(?![*+?{]))*+"
_AROUND_GROUP = re.compile(rf"\^?({_PLAIN})\(.*\)({_PLAIN})\$?")


class Abbreviation:
    """Writes pointers with the prefix of one <prefixDef>.

    It only guesses: expand the result to be sure. `address` is what comes before the # of the target.
    """

    def __init__(self, definition: PrefixDef) -> None:
        self.address, _, fragment = definition.replacement.partition("#")
        self._fragment = re.compile("(.*)".join(map(re.escape, _GROUP.split(fragment))))
        around = _AROUND_GROUP.fullmatch(definition.match) if "$0" not in fragment else None
        before, self._after = (each.replace("\\", "") for each in (around.groups() if around else ("", "")))
        prefix = f"{definition.ident}:"
        self._before = prefix + before.removeprefix(prefix)
        # Between groups there is mostly one sign, as in ([a-z]+)\.([0-9]+).
        between = re.search(rf"\)({_PLAIN})\(", definition.match)
        self._between = between[1].replace("\\", "") if between else ""
        self._literal = re.sub(r"[\\^$]", "", definition.match)

    def pointer_to(self, identifier: str) -> str | None:
        if not (match := self._fragment.fullmatch(identifier)):
            return None
        if not match.groups():
            return self._before + self._literal
        return self._before + self._between.join(match.groups()) + self._after
