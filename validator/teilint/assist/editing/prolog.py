"""What the start of a text says, even if the rest is not well-formed."""

import re
from contextlib import suppress

from teilint.assist.editing.buffers import as_bytes
from teilint.documents import Document, parse
from teilint.documents.scan import markup
from teilint.findings import TeilintError
from teilint.namespaces import TEI
from teilint.resources import Resource
from teilint.session.project import Project

# An external entity may begin with text.
_PROLOG = re.compile(f"(?:[^<]++|{markup.COMMENT}|{markup.INSTRUCTION}|{markup.DOCTYPE})*+")
_NAMES_SCHEMA = r"<\?(?:xml-model|oxygen)\s[^<]*?\?>"


def opening_of(text: str) -> tuple[str, str]:
    """All that comes before the root, and the root as an empty element. That is "" if there is none yet."""
    prolog = _PROLOG.match(text)
    assert prolog is not None
    if not (name := markup.TAG_NAME.match(text, prolog.end())):
        return prolog[0], ""
    attributes = "".join(each[0] for each in markup.attributes(text, name.start()))
    return prolog[0], f"{name[0]}{attributes}/>"


def has_whole_root(text: str) -> bool:
    """Whether it begins as a TEI document or corpus does, which is seldom a mere fragment."""
    name = markup.TAG_NAME.match(opening_of(text)[1])
    return name is not None and name[1].rpartition(":")[2] in ("TEI", "teiCorpus")


def parsed_opening(path: str, prolog: str, root: str, project: Project) -> Document:
    """A document with as much of the opening as is well-formed."""
    instructions = "".join(each[0] for each in markup.Search(_NAMES_SCHEMA, prolog))
    name = markup.TAG_NAME.match(root)
    declarations = "".join(each[0] for each in markup.attributes(root, 0) if each[1].startswith("xmlns"))
    bare = f"{name[0]}{declarations}/>" if name else ""
    stand_in = f'<TEI xmlns="{TEI}"/>'

    def parsed(text: str) -> Document:
        resource = Resource(path, as_bytes(text))
        return parse(resource, project.resolver, xinclude=False, project=project.folder_of(path))

    for text in (prolog + root, instructions + root, instructions + bare, instructions + stand_in):
        with suppress(TeilintError):
            return parsed(text)
    return parsed(stand_in)
