"""The service's description, in OpenAPI 3.1. The tests hold every answer that they get against it."""

from teilint.service.openapi.operations import operations, parameters
from teilint.service.openapi.shapes import SHAPES, Json
from teilint.version import __version__


def description() -> Json:
    return {
        "openapi": "3.1.0",
        "info": {
            "title": "teilint",
            "version": __version__,
            "summary": "Validate TEI documents against an ODD.",
            "description": "Later releases may add fields and routes, but change none.",
        },
        "paths": operations(),
        "components": {
            "schemas": SHAPES,
            "parameters": parameters(),
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
        },
    }
