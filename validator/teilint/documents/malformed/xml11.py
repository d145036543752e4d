"""XML 1.1, which is read as XML 1.0: what it would have read otherwise."""

import re

from teilint.documents.faults import NotWellFormed
from teilint.documents.text import SourceFile, Text
from teilint.findings import TeilintError, say
from teilint.resources import Unavailable

_DECLARATION = re.compile(r"""<\?xml\s+version\s*=\s*["']1\.1["']""")
_LINE_ENDS = "\x85\u2028"
_CONTROL_REFERENCE = re.compile(r"&#(?:0*(?:[1-9]|[12][0-9]|3[01])|x0*(?:[1-9a-fA-F]|1[0-9a-fA-F]));")


def has_line_ends_of_xml11(text: Text) -> bool:
    """Whether it is XML 1.1 with line ends that are no white space to XML 1.0."""
    return any(map(text.mentions, _LINE_ENDS)) and bool(_DECLARATION.match(text.string))


def as_xml11(error: NotWellFormed, file: SourceFile | None) -> TeilintError:
    """A fault that XML 1.1 may not have leaves no verdict, if the file declares that version."""
    if file is None or not _DECLARATION.match(file.string):
        return error
    (finding,) = error.diagnostics
    key, arguments = finding.wording.key, finding.wording.arguments
    if key == "forbidden-character.reference" and _CONTROL_REFERENCE.fullmatch(str(arguments["reference"])):
        feature = say("xml.control-of-1-1", reference=arguments["reference"])
    elif key == "not-well-formed.empty-namespace":
        feature = say("xml.undeclaration-of-1-1", name=arguments["name"])
    elif any(each in (error.source_line(finding.file, finding.line) or "") for each in _LINE_ENDS):
        feature = say("xml.line-ends-of-1-1")
    else:
        return error
    message = say("xml.version-1-1").then(feature)
    return Unavailable(f"{finding.span}: {message}", [finding._replace(wording=message, fixes=())])
