"""A whole grammar, tidied so that XML Schema can express it. It accepts the same documents."""

from dataclasses import replace

from teilint.odd.compile.grammar import WritableGrammar
from teilint.odd.patterns import references_in
from teilint.reference.tidy import PatternTidier


class Tidier(PatternTidier):
    def grammar(self) -> WritableGrammar:
        """The tidied grammar, with only the definitions that are still used."""
        start = self._tidied(self._grammar.start)
        used: set[str] = set()
        pending = [start]
        while pending:
            fresh = {part.key for part in references_in(pending.pop())} - used
            used |= fresh
            pending += map(self.body, sorted(fresh))
        defines = {name: self.body(name) for name in self._grammar.defines if name in used}
        return replace(self._grammar, start=start, defines=defines)
