"""The description as a whole. `Daemon` holds each answer in all the other tests against it."""

import httpx
import pytest
from jsonschema import ValidationError
from openapi_spec_validator import validate

from service.described import require_described
from teilint.service.app import application
from teilint.service.live.routes import Live
from teilint.service.routes.common import Service
from teilint.service.settings import ServiceSettings
from teilint.session.options import Options

PAGES = ("/", "/check", "/openapi.json", "/static/{name}", "/samples/{name}", "/odds/{id}/reference")


def test_it_is_valid_and_has_every_route(daemon, tmp_path):
    description = daemon.get("/openapi.json").json()
    validate(description)
    service = Service(ServiceSettings(Options(), tmp_path))
    routes = application(service, Live(service.settings, service.offered)).routes
    served = {
        (route.path_format.replace("//", "/"), method.lower())
        for route in routes
        for method in route.methods - {"HEAD"}
    }
    described = {(path, method) for path, methods in description["paths"].items() for method in methods}
    assert served - {(page, "get") for page in PAGES} == described


@pytest.mark.parametrize(("status", "more"), [(200, {"new": 1}), (200, {"workers": "2"}), (202, {})])
def test_an_answer_that_is_not_described_would_be_noticed(daemon, status, more):
    real = daemon.get("/healthz")
    with pytest.raises((AssertionError, ValidationError)):
        require_described(httpx.Response(status, json=real.json() | more, request=real.request))
