"""Which schemas apply to a document: flags, else the configuration, else xml-model, else tei_all."""

import os
import re
from typing import NamedTuple

from teilint.checking.options import Options
from teilint.documents import Document, XmlModel
from teilint.findings import TeilintError
from teilint.namespaces import RELAXNG, SCHEMATRON
from teilint.project.config import Config, is_exemplar
from teilint.resources import Resolver, TeiSources, join
from teilint.resources.locations import as_location
from teilint.schemas.request import TEI_ALL, Request

_TEI_SCHEMA_URL = (
    r"https?://(?:www\.)?tei-c\.org/(?:release|Vault/P5/([^/]+))/xml/tei/custom/"
    r"(?:schema/(?:relaxng|schematron)|odd)/(tei_\w+)\.(rng|rnc|sch|isosch|odd)"
)
# How an xml-model shows a language that teilint does not run: its namespace, media type or file ending.
_NOT_RUN = {
    "W3C XML Schema": ("http://www.w3.org/2001/XMLSchema", ".xsd"),
    "NVDL": ("http://purl.oclc.org/dsdl/nvdl/ns/structure/1.0", ".nvdl"),
    "a DTD": ("application/xml-dtd", ".dtd"),
}


class Selected(NamedTuple):
    """`grammar` and `rules` say which parts of the schema are asked for. `fallback` is a second way to it."""

    request: Request
    why: str
    phase: str | None = None
    grammar: bool = True
    rules: bool = True
    fallback: Request | None = None


class Selection(NamedTuple):
    selected: list[Selected]
    not_checked: list[str]


def tei_source_for(options: Options, configured: str | None) -> str | None:
    name = options.tei_source or configured
    if name is None or TeiSources.release_named(name) or name.startswith("tei:"):
        return name
    return as_location(name)


def odd_request(odd: str, tei_source: str | None, schema_spec: str | None) -> Request:
    if is_exemplar(odd) and not os.path.isfile(odd):
        return Request("exemplar", odd, tei_source, schema_spec)
    return Request("odd", as_location(odd), tei_source, schema_spec)


def prescribed(path: str, options: Options, config: Config) -> list[Selected]:
    """What the flags or the configuration say, which does not depend on the document's content."""
    if options.odd or options.schemas:
        odd, schemas, spec, phase = options.odd, options.schemas, options.schema_spec, options.phase
        source, why = (
            tei_source_for(options, config.tei_source),
            "given with " + ("--odd" if odd else "--schema"),
        )
    elif choice := config.choice_for(path):
        odd, schemas = choice.odd, choice.schemas
        spec, phase = options.schema_spec or choice.schema_spec, options.phase or choice.phase
        source, why = tei_source_for(options, choice.tei_source or config.tei_source), f"set in {config.path}"
    else:
        return []
    requests = [odd_request(odd, source, spec)] if odd else []
    requests += [Request("file", as_location(schema), source, spec) for schema in dict.fromkeys(schemas)]
    return [Selected(request, why, phase) for request in requests]


def default(options: Options, config: Config) -> Selected:
    request = Request("exemplar", TEI_ALL, tei_source_for(options, config.tei_source))
    return Selected(request, "the default, as no schema is named", options.phase)


def from_models(document: Document, options: Options, config: Config, resolver: Resolver) -> Selection:
    """A schema that is named twice, as grammar and as Schematron, is applied once."""
    merged: dict[tuple[Request, str | None], Selected] = {}
    not_checked = []
    for model in document.models:
        try:
            selected = _of_model(model, options, config, resolver)
        except TeilintError as error:
            not_checked.append(str(error))
            continue
        key = (selected.request, selected.phase)
        if earlier := merged.get(key):
            selected = earlier._replace(
                grammar=earlier.grammar or selected.grammar, rules=earlier.rules or selected.rules
            )
        merged[key] = selected
    return Selection(list(merged.values()), not_checked)


def _of_model(model: XmlModel, options: Options, config: Config, resolver: Resolver) -> Selected:
    if not model.href:
        raise TeilintError(
            f"The xml-model on line {model.position.line} has no href. Give the schema's address."
        )
    ending = os.path.splitext(model.href)[1].lower()
    for language, marks in _NOT_RUN.items():
        if not {model.schematypens, model.type, ending}.isdisjoint(marks):
            raise TeilintError(
                f"{model.href} was not checked: it is {language}, which teilint does not run. "
                "Name an ODD or a RELAX NG schema with --odd, --schema or teilint.toml."
            )
    source = tei_source_for(options, config.tei_source)
    location = join(model.href, model.position.file)
    request = Request("file", resolver.locate(model.href, model.position.file), source, options.schema_spec)
    selected = Selected(
        request,
        "named by xml-model",
        options.phase or model.phase,
        grammar=model.schematypens != SCHEMATRON,
        rules=model.schematypens != RELAXNG or ending == ".odd",
    )
    if request.name == location and (stock := re.fullmatch(_TEI_SCHEMA_URL, location)):
        exemplar = Request("exemplar", stock[2], source if stock[1] in (None, "current") else stock[1])
        grammar = selected.grammar and not stock[3].endswith("sch")
        return selected._replace(
            request=exemplar, grammar=grammar, fallback=None if stock[2] == TEI_ALL else request
        )
    return selected
