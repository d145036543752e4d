"""Which schemas apply to a document: flags, else the configuration, else those it names, else tei_all."""

import os
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from teilint.findings import TeilintError
from teilint.project.config import Choice, Config, is_exemplar
from teilint.resources import Files, Resolver, TeiSources, join
from teilint.resources.locations import as_location
from teilint.resources.vault import vault_address
from teilint.schemas.request import TEI_ALL, Request
from teilint.session.options import Options

if TYPE_CHECKING:
    from teilint.documents import Association

_EXEMPLAR = r"xml/tei/custom/(?:schema/(?:relaxng|schematron)|odd)/(tei_\w+)\.(rng|rnc|sch|isosch|odd)"
NAMED_BY = {"xml-model": "xml-model", "oxygen": "the oxygen instruction", "doctype": "the DOCTYPE"}


class Selected(NamedTuple):
    """A chosen schema. `grammar` and `rules` say which parts are asked for. `fallback` is a second way to it.

    `named_by` is what names it in the document, if anything does.
    """

    request: Request
    why: str
    phase: str | None = None
    grammar: bool = True
    rules: bool = True
    fallback: Request | None = None
    named_by: str | None = None


def tei_source_for(options: Options, configured: str | None) -> str | None:
    name = options.tei_source or configured
    if name is None or TeiSources.release_named(name) or name.startswith("tei:"):
        return name
    return as_location(name)


def odd_name(odd: str, files: Files) -> str:
    """The name of an ODD that a user typed. A file in the working folder comes before an exemplar."""
    location = files.location_of(odd)
    return location if is_exemplar(odd) and files.kind(location) == "file" else odd


def odd_request(odd: str, tei_source: str | None, schema_spec: str | None) -> Request:
    """`odd` is as `odd_name` or a configuration gives it."""
    if is_exemplar(odd):
        return Request("exemplar", odd, tei_source, schema_spec)
    return Request("odd", as_location(odd), tei_source, schema_spec)


def prescribed(path: str, options: Options, config: Config) -> list[Selected]:
    """What the flags or the configuration say, which does not depend on the document's content."""
    if options.odd or options.schemas:
        given = Choice(config.exclude, options.odd, options.schemas, None, None, None)
        return of_choice(given, options, config, "given with " + ("--odd" if options.odd else "--schema"))
    choice = config.choice_for(path)
    return of_choice(choice, options, config) if choice else []


def of_choice(choice: Choice, options: Options, config: Config, why: str | None = None) -> list[Selected]:
    source = tei_source_for(options, choice.tei_source or config.tei_source)
    spec, phase = options.schema_spec or choice.schema_spec, options.phase or choice.phase
    requests = [odd_request(choice.odd, source, spec)] if choice.odd else []
    requests += [Request("file", as_location(each), source, spec) for each in dict.fromkeys(choice.schemas)]
    return [Selected(request, why or f"set in {config.path}", phase) for request in requests]


def configured_odds(options: Options, config: Config) -> list[Selected]:
    return [of_choice(choice, options, config)[0] for choice in config.choices if choice.odd]


def default(options: Options, config: Config) -> Selected:
    request = Request("exemplar", TEI_ALL, tei_source_for(options, config.tei_source))
    return Selected(request, "the default, as no schema is named", options.phase)


def named(
    associations: Sequence["Association"], options: Options, config: Config, resolver: Resolver
) -> tuple[list[Selected], list[str]]:
    """The schemas, and why others cannot be run. One that is named as grammar and as Schematron runs once."""
    merged: dict[object, Selected] = {}
    not_checked = []
    for association in associations:
        try:
            selected = _named(association, options, tei_source_for(options, config.tei_source), resolver)
        except TeilintError as error:
            not_checked.append(str(error))
            continue
        key = "xsi" if association.how == "xsi" else (selected.request, selected.phase)
        earlier = merged.setdefault(key, selected)
        if selected.request != earlier.request:  # The XML Schemas of several namespaces make one.
            companions = (*earlier.request.companions, selected.request.name)
            earlier = earlier._replace(request=earlier.request._replace(companions=companions))
        merged[key] = earlier._replace(
            grammar=earlier.grammar or selected.grammar, rules=earlier.rules or selected.rules
        )
    return list(merged.values()), not_checked


def _named(association: "Association", options: Options, source: str | None, resolver: Resolver) -> Selected:
    href, language, base = association.href, association.language, association.position.file
    ending = os.path.splitext(href)[1].lower()
    if association.problem:
        raise TeilintError(association.problem)
    if language == "nvdl" or ending == ".nvdl":
        raise TeilintError(
            f"{href} was not checked: it is NVDL, which teilint does not run. "
            "Name an ODD or a RELAX NG schema with --odd, --schema or teilint.toml."
        )
    attribute = "xsi:schemaLocation" if association.namespace else "xsi:noNamespaceSchemaLocation"
    named_by = NAMED_BY.get(association.how, attribute)
    request = Request("file", resolver.locate(href, base), source, options.schema_spec)
    selected = Selected(
        request,
        f"named by {named_by}",
        options.phase or association.phase,
        grammar=language != "schematron",
        rules=language not in ("relaxng", "xsd") or ending == ".odd",
        named_by=named_by,
    )
    address = vault_address(request.name) if request.name == join(href, base) else None
    if address and (stock := re.fullmatch(_EXEMPLAR, address.path)):
        exemplar = Request("exemplar", stock[1], source if address.release == "current" else address.release)
        grammar = selected.grammar and not stock[2].endswith("sch")
        fallback = None if stock[1] == TEI_ALL else request
        return selected._replace(request=exemplar, grammar=grammar, fallback=fallback)
    return selected
