"""Completion and wrapping without a server. In a marked text ‸ is the cursor, and ⟦ ⟧ the selection."""

from teilint.assist.completion.completer import Completer
from teilint.assist.completion.situation import Situations
from teilint.assist.completion.suggestion import BLANK
from teilint.assist.completion.wrapping import wrappers
from teilint.assist.editing.buffers import Cursor, EditorBuffers
from teilint.assist.editing.context import EditingContexts
from teilint.session.options import Options


def applied(text, *edits):
    for start, end, new in sorted(filter(None, edits), key=lambda edit: edit[:2])[::-1]:
        text = text[:start] + new.replace(BLANK, "…") + text[end:]
    return text


class Typist:
    """Has one file open."""

    def __init__(self, path, **options):
        self.path = str(path)
        self.buffers = EditorBuffers()
        self.contexts = EditingContexts(Options(**{"tei_source": "starter", **options}), self.buffers)
        self.situations = Situations(xinclude=self.contexts.session.options.xinclude)
        self.completer = Completer(self.situations)

    def context(self, text):
        self.buffers.put_text(self.path, text)
        return self.contexts.of(self.path, text)

    def at(self, text, offset):
        found = self.completer.at(Cursor(self.path, text, offset), self.context(text), self.contexts.session)
        return {each.label: each for each in found.items}

    def offers(self, marked):
        """By label, in their order."""
        return self.at(marked.replace("‸", ""), marked.index("‸"))

    def chooses(self, marked, label):
        """The text afterwards, with … for each blank."""
        chosen = self.offers(marked)[label]
        return applied(marked.replace("‸", ""), chosen.edit, chosen.also)

    def around(self, text, start, end):
        found = wrappers(Cursor(self.path, text, start), end, self.context(text), self.situations)
        return {each.name: applied(text, *each.edits) for each in found}

    def wraps(self, marked):
        """The text afterwards, by the wrapper's name."""
        return self.around(marked.replace("⟦", "").replace("⟧", ""), marked.index("⟦"), marked.index("⟧") - 1)
