"""Namespace names that more than one layer needs."""

TEI = "http://www.tei-c.org/ns/1.0"
TEI_EXAMPLES = "http://www.tei-c.org/ns/Examples"
RELAXNG = "http://relaxng.org/ns/structure/1.0"
ANNOTATIONS = "http://relaxng.org/ns/compatibility/annotations/1.0"
SCHEMATRON = "http://purl.oclc.org/dsdl/schematron"
SCHEMATRON_DIALECTS = (SCHEMATRON, "http://www.ascc.net/xml/schematron")  # ISO, and version 1.5
XINCLUDE = "http://www.w3.org/2001/XInclude"
XML = "http://www.w3.org/XML/1998/namespace"
XML_BASE = f"{{{XML}}}base"
XML_ID = f"{{{XML}}}id"
XML_LANG = f"{{{XML}}}lang"
XSD = "http://www.w3.org/2001/XMLSchema"
XSI = "http://www.w3.org/2001/XMLSchema-instance"
XSD_DATATYPES = "http://www.w3.org/2001/XMLSchema-datatypes"
XSLT = "http://www.w3.org/1999/XSL/Transform"
# Marks a rule taken from an ODD with the `file`, `line` and `column` where it is written.
ORIGIN = "urn:teilint:origin"


def split(name: str) -> tuple[str, str]:
    """The namespace and the local part of a name written `{namespace}local`."""
    if name[:1] != "{":
        return "", name
    namespace, _, local = name[1:].rpartition("}")
    return namespace, local


def join(namespace: str, local: str) -> str:
    return f"{{{namespace}}}{local}" if namespace else local
