"""Query parameters and the Accept header. A slip in either is refused: it could change the verdict."""

import re
from collections.abc import Collection, Sequence
from typing import Any

from starlette.requests import Request

from teilint.phrasing import did_you_mean, listing, quoted
from teilint.reports import FORMATS
from teilint.resources import TeiSources
from teilint.service.http.problems import bad_request
from teilint.service.uploads.folders import project_path

ABOUT_THE_ODD = ("tei_source", "schema_spec")
_CHECK_FLAGS = ("schematron", "xinclude", "conformance")
ABOUT_THE_CHECK = ("phase", *_CHECK_FLAGS)
REPORT_TYPES = {
    "json": "application/json",
    "text": "text/plain",
    "sarif": "application/sarif+json",
    "junit": "application/xml",
    "ndjson": "application/x-ndjson",
}
SCHEMA_TYPES = {
    "rng": "application/xml",
    "sch": "application/xml",
    "odd": "application/tei+xml",
    "rnc": "application/relax-ng-compact-syntax",
    "xsd": "application/xml",
}
_ACCEPTED = {media: form for form, media in REPORT_TYPES.items()} | {
    "text/xml": "junit",
    "application/junit+xml": "junit",
    "text/*": "text",
    "text/html": "json",  # A browser's list goes on to XML, which it does not mean.
    "*/*": "json",
}


class Parameters:
    def __init__(self, request: Request, *known: str, repeatable: Collection[str] = ()) -> None:
        known = (*known, *repeatable)
        self._given = request.query_params
        self._accept = request.headers.get("accept", "")
        for name in self._given:
            if name not in known:
                advice = did_you_mean(name, known) or f" It takes {listing(known, 'and', 20) or 'none'}."
                raise bad_request(f"This address has no parameter {quoted(name)}.{advice}")
            if len(self._given.getlist(name)) > 1 and name not in repeatable:
                raise bad_request(f"The parameter {name} is given twice.")

    def text(self, name: str) -> str | None:
        return self._given.get(name) or None

    def paths(self, name: str) -> tuple[str, ...]:
        return tuple(project_path(each) for each in self._given.getlist(name) if each)

    def one_of(self, name: str, values: Collection[str]) -> str | None:
        if (value := self.text(name)) is not None and value not in values:
            raise bad_request(f"{name} must be {listing(list(values))}, not {quoted(value)}.")
        return value

    def flag(self, name: str) -> bool | None:
        value = self.one_of(name, ("true", "false", "1", "0"))
        return None if value is None else value in ("true", "1")

    def report_format(self, *more: str) -> str:
        return self.format_among((*FORMATS, *more))

    def format_among(self, forms: Sequence[str]) -> str:
        return self.one_of("format", forms) or preferred(self._accept, forms)

    def release(self, name: str) -> str | None:
        if (given := self.text(name)) and not TeiSources.release_named(given):
            raise bad_request(f'{name} must be a release such as 4.10.2, "current" or "starter".')
        return given and TeiSources.release_named(given)

    def choices(self, *, has_project: bool = False) -> tuple[tuple[str, Any], ...]:
        """The options of the command line that the request sets. A project may hold its own TEI source."""
        named = self.text("tei_source")
        source = named and (TeiSources.release_named(named) or (project_path(named) if has_project else None))
        if named and not source:
            raise bad_request(
                'tei_source must be a release such as 4.10.2, "current", "starter" or a file sent.'
            )
        chosen = {
            "tei_source": source,
            **{name: self.text(name) for name in ("schema_spec", "phase")},
            **{name: self.flag(name) for name in _CHECK_FLAGS},
        }
        return tuple((name, value) for name, value in chosen.items() if value is not None)


def preferred(accept: str, forms: Sequence[str]) -> str:
    """The format that Accept prefers (RFC 9110, section 12.5.1), or JSON if it names none on offer."""
    ranked = []
    for item in accept.lower().split(","):
        media = item.partition(";")[0].strip()
        weight = float(given[1]) if (given := re.search(r";\s*q=([01](?:\.\d*)?)", item)) else 1
        if weight and _ACCEPTED.get(media) in forms:
            ranked.append(((weight, -media.count("*")), _ACCEPTED[media]))
    return max(ranked, key=lambda pair: pair[0])[1] if ranked else "json"
