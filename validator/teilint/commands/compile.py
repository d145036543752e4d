"""Everything that `teilint compile` writes. All of it is made and checked before any of it is written."""

import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

from teilint.display import shown
from teilint.findings import Diagnostic, Finding, Severity, Span, TeilintError
from teilint.resources import write_atomically
from teilint.schemas.request import Request
from teilint.session.project import Project
from teilint.session.session import Session

STANDARD_OUTPUT = "-"
THROUGH_TRANG = ("rnc", "xsd")


class Outputs(NamedTuple):
    """`files` has the content of each form asked for: rng, sch or odd; for rnc and xsd, the RELAX NG from
    which Trang makes them. `made_from` lists the files read."""

    files: dict[str, bytes]
    tei: str | None
    starter_stood_in: bool
    warnings: tuple[Finding, ...]
    made_from: frozenset[str]


class Written(NamedTuple):
    """`printed` is for standard output. `files` names what was written, and `approximations` are Trang's."""

    outputs: Outputs
    printed: bytes
    files: list[str]
    approximations: list[str]


def outputs_of(project: Project, request: Request, forms: Iterable[str]) -> Outputs:
    from teilint.export.tidy import Tidier
    from teilint.odd.write.rng import write_rng
    from teilint.schematron import Checker
    from teilint.schematron.run.saxon_start import SaxonUnavailable

    compiler = project.store_for(request).compiler(request)
    with compiler.resolver.recording() as read:
        odd = compiler.customisation()
        compiler.grammar(odd)
        try:
            problems = Checker(compiler.rules(odd), compiler.resolver).problems()
        except SaxonUnavailable as error:  # The files can be written all the same.
            problems = [
                Diagnostic("schematron", "schema", Severity.WARNING, error.reason, Span(request.name))
            ]
    writers: dict[str, Callable[[], bytes]] = {
        "rng": odd.rng,
        "rnc": odd.rng,
        "sch": odd.sch,
        "odd": odd.compiled_odd,
    }
    writers["xsd"] = lambda: write_rng(Tidier(odd.grammar).grammar(), odd.schema.settings.doc_languages)
    warnings = (*odd.warnings, *(problem._replace(severity=Severity.WARNING) for problem in problems))
    files = {form: writers[form]() for form in forms}
    return Outputs(files, odd.release, odd.starter_stood_in, tuple(map(shown, warnings)), frozenset(read))


def has_trang() -> bool:
    from teilint.export import trang

    try:
        trang.require_trang()
    except TeilintError:
        return False
    return True


def files_in_form(project: Project, request: Request, form: str, name: str) -> dict[str, bytes]:
    """The schema under `name`, with any companions. Nothing is written."""
    content = outputs_of(project, request, [form]).files[form]
    if form not in THROUGH_TRANG:
        return {name: content}
    from teilint.export import trang

    converted = trang.convert(content, form, name)
    return {name: converted.schema, **converted.companions}


def write_outputs(session: Session, request: Request, targets: Mapping[str, str]) -> Written:
    """`targets` has a path for some of the forms rng, sch, odd, rnc, xsd and html."""
    converted = [form for form in targets if form in THROUGH_TRANG]
    if converted:
        from teilint.export import trang

        trang.require_trang()
    outputs = outputs_of(session.project_of(request), request, [form for form in targets if form != "html"])
    _protect(outputs, list(targets.values()))
    if folders := [path for form, path in targets.items() if form != "html" and os.path.isdir(path)]:
        raise TeilintError(f"{folders[0]} is a folder. Give the name of a file.")
    files = {targets[form]: content for form, content in outputs.files.items()}
    companions: dict[str, bytes] = {}
    approximations = []
    for form in converted:
        path = targets[form]
        result = trang.convert(outputs.files[form], form, os.path.basename(path))
        if result.companions and (path == STANDARD_OUTPUT or _is_stream(path)):
            raise TeilintError(f"This XML Schema takes several files, so give --{form} a file name.")
        files[path] = result.schema
        companions |= {
            os.path.join(os.path.dirname(path), name): data for name, data in result.companions.items()
        }
        approximations += [f"--{form}: {warning}" for warning in result.warnings]
    if companions:
        from teilint.export.ownership import refuse_to_replace

        _protect(outputs, [*targets.values(), *companions])
        refuse_to_replace(map(Path, companions))
    files |= companions
    written = ["standard output" if path == STANDARD_OUTPUT else path for path in files]
    if folder := targets.get("html"):
        from teilint.commands.pages import reference_pages
        from teilint.export.ownership import save_pages

        pages = reference_pages(session, request)
        _protect(outputs, [*files, *(os.path.join(folder, name) for name in pages)])
        save_pages(Path(folder), pages)
        written.append(f"{os.path.join(folder, 'index.html')} (with {len(pages) - 1:,} other files)")
    printed = files.pop(STANDARD_OUTPUT, b"")
    for path, content in files.items():
        write_atomically(Path(path), content)
    return Written(outputs, printed, written, approximations)


def _is_stream(path: str) -> bool:
    return os.path.exists(path) and not os.path.isfile(path)


def _protect(outputs: Outputs, paths: list[str]) -> None:
    own = {os.path.realpath(location) for location in outputs.made_from}
    seen: set[str] = set()
    for path in paths:
        real = os.path.realpath(path)
        if real in own or (os.path.isfile(real) and any(_is_same(real, each) for each in own)):
            raise TeilintError(
                f"{path} is one of the ODD's own files, so it is not overwritten. Choose another name."
            )
        if real in seen:
            raise TeilintError(f"Two outputs would be written to {path}. Give each a file of its own.")
        seen.add(real)


def _is_same(path: str, other: str) -> bool:
    """Names that differ in letter case may be one file."""
    return path.casefold() == other.casefold() and os.path.exists(other) and os.path.samefile(path, other)
