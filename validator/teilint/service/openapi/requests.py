"""The parameters and bodies of requests."""

from teilint.commands.lint.odd import REQUIREMENTS
from teilint.reports import FORMATS
from teilint.service.http.parameters import SCHEMA_TYPES
from teilint.service.openapi.shapes import BYTES, FLAG, STRING, STRINGS, Json, list_of, one_of, record

_IN_THE_PATH = ("id", "page", "conversion")
_REQUIRED = (*_IN_THE_PATH, "name.explained", "path.one")
_BY_ACCEPT = "Without it, Accept decides; the default is json."
# Where routes give one name several meanings, what follows the dot tells them apart.
_PARAMETERS: dict[str, tuple[Json, str]] = {
    "id": (STRING, "The name of an ODD on this server, or the id of a registered one."),
    "page": (STRING, "A file of the reference, such as index.html."),
    "conversion": (STRING, "Conversions/ODD:text:xml/ODDC:text:xml/relaxng:application:xml-relaxng, say."),
    "odd": (STRING, "The name or id of an ODD on this server, instead of an uploaded one."),
    "odd_path": (STRING, "The ODD among the uploaded files."),
    "odd_path.many": (STRINGS, "The ODD among the uploaded files, or one or more schemas."),
    "path": (STRINGS, "Check only these files or folders of the project."),
    "path.one": (STRING, "The file's path."),
    "name": (STRING, "The file name of a raw body."),
    "name.explained": (STRING, "An element, an attribute of one (name/@type), a class, macro or datatype."),
    "format": (one_of(*FORMATS), f"The report's form. {_BY_ACCEPT}"),
    "format.streaming": (one_of(*FORMATS, "ndjson"), f"ndjson gives each file when it is done. {_BY_ACCEPT}"),
    "format.failure": (one_of(*FORMATS), "The form of the report on an ODD that cannot be used."),
    "format.answer": (one_of("json", "text"), f"The answer's form. {_BY_ACCEPT}"),
    "format.file": (one_of("json", "bytes"), "bytes gives the file as it is."),
    "text": (FLAG, "Add each upload's decoded text to the JSON report."),
    "tei_source": (STRING, 'For an ODD that names none: a TEI release, "current" or "starter".'),
    "schema_spec": (STRING, "The schemaSpec to use, if the ODD has several."),
    "phase": (STRING, "The Schematron phase to run."),
    "schematron": (FLAG, "false checks the grammar only."),
    "xinclude": (FLAG, "false leaves xi:include as it is."),
    "conformance": (FLAG, "Also say whether each valid document is plain TEI."),
    "require": (one_of(*REQUIREMENTS), "Make it an error if the ODD is not this."),
    "to": (one_of(*SCHEMA_TYPES) | {"default": "rng"}, "The schema's language; odd is the compiled ODD."),
    "all": (FLAG, "In text, list every change by itself."),
    "properties": (STRING, "TEIGarage's. The header Teilint-Unapplied names any that are not applied."),
    "filename": (STRING, "The file name of an ODD that is sent without one."),
    **{
        f"{side}{what}": (STRING, words.format(side))
        for side in ("old", "new")
        for what, words in (
            ("", "The name or id of the {} ODD on this server."),
            ("_path", "The {} ODD or grammar among the uploaded files."),
            ("_tei_source", "Build the {} ODD on this release, whatever it names."),
        )
    },
}


def parameters() -> Json:
    return {
        key: {
            "name": key.partition(".")[0],
            "in": "path" if key in _IN_THE_PATH else "query",
            "required": key in _REQUIRED,
            "description": words,
            "schema": shape,
        }
        for key, (shape, words) in _PARAMETERS.items()
    }


def body(raw: str, *single: str, many: tuple[str, ...] = ("file",)) -> Json:
    """`single` and `many` name the parts."""
    parts = record(dict.fromkeys(single, BYTES) | dict.fromkeys(many, list_of(BYTES)))
    return {
        "description": f"{raw} as the raw body, of any content type; or multipart. The file names of the "
        'parts called "file" are paths in a project, and one may be a zip. The body or a part may be gzip.',
        "content": {
            "application/xml": {"schema": BYTES},
            "application/zip": {},
            "multipart/form-data": {"schema": parts},
        },
    }
