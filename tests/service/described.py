"""Holds an answer against the OpenAPI document: its status, its media type and every field."""

import json
import re
from functools import cache

from jsonschema import Draft202012Validator

from teilint.service.openapi import description
from teilint.service.openapi.shapes import FAILURES


def _closed(shape):
    """The published one allows more fields, as later releases may add some."""
    if isinstance(shape, list):
        return list(map(_closed, shape))
    if not isinstance(shape, dict):
        return shape
    closing = {"additionalProperties": False} if shape.get("type") == "object" and "required" in shape else {}
    return {key: _closed(value) for key, value in shape.items()} | closing


@cache
def _document():
    return _closed(description())


def operation_of(method, path):
    for template, operations in _document()["paths"].items():
        pattern = re.sub(r"\\{(page|conversion)\\}", ".*", re.escape(template)).replace(r"\{id\}", "[^/]+")
        is_schema = template == "/odds/{id}" and path.endswith((".rng", ".sch", ".odd"))
        if re.fullmatch(pattern, path) and not is_schema:
            return operations.get(method.lower())
    return None


def require_described(response):
    request, status = response.request, response.status_code
    operation = operation_of(request.method, request.url.path)
    if operation is None:
        return
    where = f"{request.method} {request.url.path}: {status}"
    assert str(status) in operation["responses"], where
    if status < 400:
        known = {
            _document()["components"]["parameters"][each["$ref"].split("/")[-1]]["name"]
            for each in operation["parameters"]
        }
        assert set(request.url.params) <= known, where
    if not response.content:
        return
    media_type = response.headers["content-type"].partition(";")[0]
    assert media_type in operation["responses"][str(status)]["content"], f"{where} {media_type}"
    if shape := operation["responses"][str(status)]["content"][media_type].get("schema"):
        validator = Draft202012Validator({**shape, "components": _document()["components"]})
        for line in response.text.splitlines():
            validator.validate(_shortened(json.loads(line)))
    if media_type == "application/problem+json":
        assert response.json()["code"] in FAILURES[status][1], where


def _shortened(value):
    """Thousands of findings have one shape, and would take long."""
    if isinstance(value, list):
        return list(map(_shortened, value[:5]))
    return {key: _shortened(each) for key, each in value.items()} if isinstance(value, dict) else value
