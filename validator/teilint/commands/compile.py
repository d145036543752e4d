"""Everything that `teilint compile` writes. All of it is made and checked before any of it is written."""

import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from teilint.display import shown
from teilint.findings import Diagnostic, Finding, Severity, Span, TeilintError
from teilint.resources import DISK, Unavailable, write_atomically
from teilint.resources.files.overwriting import (
    file_in_the_way,
    first_clash,
    occupant,
    remove_if_ours,
    require_ours,
)
from teilint.schemas.request import Request
from teilint.session.project import Project
from teilint.session.session import Session

STANDARD_OUTPUT = "-"
THROUGH_TRANG = ("rnc", "xsd")


class Outputs(NamedTuple):
    """A compiled ODD.

    `files` has the content of each form asked for: rng, sch or odd; for rnc and xsd, the RELAX NG from which
    Trang makes them. `made_from` lists the files read.
    """

    files: dict[str, bytes]
    tei: str | None
    starter_stood_in: bool
    warnings: tuple[Finding, ...]
    made_from: frozenset[str]


class Written(NamedTuple):
    """The result of `compile`: bytes for standard output, the names written, and Trang's warnings."""

    outputs: Outputs
    printed: bytes
    files: list[str]
    approximations: list[str]


def outputs_of(project: Project, request: Request, forms: Iterable[str]) -> Outputs:
    from teilint.odd.write.rng import write_rng
    from teilint.reference.tidy import PatternTidier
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
        "xsd": lambda: write_rng(PatternTidier(odd.grammar).grammar(), odd.schema.settings.doc_languages),
    }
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
    """Write an ODD's outputs. `targets` has a path for some of rng, sch, odd, rnc, xsd and html."""
    converted = [form for form in targets if form in THROUGH_TRANG]
    if converted:
        from teilint.export import trang

        trang.require_trang()
    outputs = outputs_of(session.project_of(request), request, [form for form in targets if form != "html"])
    _protect(outputs, list(targets.values()))
    if folders := [path for form, path in targets.items() if form != "html" and occupant(path) == "folder"]:
        raise TeilintError(f"{folders[0]} is a folder. Give the name of a file.")
    files = {targets[form]: content for form, content in outputs.files.items()}
    companions: dict[str, bytes] = {}
    approximations = []
    for form in converted:
        path = targets[form]
        result = trang.convert(outputs.files[form], form, os.path.basename(path))
        if result.companions and (path == STANDARD_OUTPUT or occupant(path) == "stream"):
            raise TeilintError(f"This XML Schema takes several files, so give --{form} a file name.")
        files[path] = result.schema
        companions |= {
            os.path.join(os.path.dirname(path), name): data for name, data in result.companions.items()
        }
        approximations += [f"--{form}: {warning}" for warning in result.warnings]
    if companions:
        _protect(outputs, [*targets.values(), *companions])
        require_ours(map(Path, companions))
    files |= companions
    written = ["standard output" if path == STANDARD_OUTPUT else path for path in files]
    if folder := targets.get("html"):
        from teilint.commands.pages import reference_pages

        pages = reference_pages(session, request)
        _protect(outputs, [*files, *(os.path.join(folder, name) for name in pages)])
        save_pages(Path(folder), pages)
        written.append(f"{os.path.join(folder, 'index.html')} (with {len(pages) - 1:,} other files)")
    printed = files.pop(STANDARD_OUTPUT, b"")
    for path, content in files.items():
        write_atomically(Path(path), content)
    return Written(outputs, printed, written, approximations)


def save_pages(folder: Path, files: dict[str, bytes]) -> None:
    """Replaces only our own unedited pages, and removes those of names that the ODD no longer has."""
    if obstacle := file_in_the_way(folder):
        raise TeilintError(f"{obstacle} is a file. The pages need a folder: choose another name.")
    require_ours(folder / name for name in files)
    with suppress(Unavailable):
        for name in DISK.entries(str(folder)):
            if name.endswith(".html") and name not in files:
                remove_if_ours(folder / name)
    for name, content in files.items():
        write_atomically(folder / name, content)


def _protect(outputs: Outputs, paths: list[str]) -> None:
    if clash := first_clash(paths, outputs.made_from):
        raise TeilintError(
            f"{clash.path} is one of the ODD's own files, so it is not overwritten. Choose another name."
            if clash.is_input
            else f"Two outputs would be written to {clash.path}. Give each a file of its own."
        )
