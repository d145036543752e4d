"""The reference of an ODD, as pages."""

from collections import Counter
from contextlib import suppress

from teilint.commands.lint.odd import lint_odd
from teilint.conformance.results import Classification
from teilint.export.pages import site as pages
from teilint.findings import TeilintError
from teilint.namespaces import split
from teilint.odd import compile_tei_all
from teilint.reference.entries import Reference
from teilint.schemas.compiling import Compiler
from teilint.schemas.request import Request
from teilint.session.session import Session


def reference_pages(session: Session, request: Request) -> dict[str, bytes]:
    """The content of each file, by its name. The front page is index.html."""
    reference = reference_of(session.store_for(request).compiler(request))
    return pages.write_pages(reference, lint_odd(session, request).classification or Classification(None))


def element_pages(session: Session, request: Request) -> dict[str, str]:
    """The file of each element's page, by {namespace}local and, where that is unambiguous, by local name."""

    def make(compiler: Compiler) -> dict[str, str]:
        reference = reference_of(compiler)
        files = pages.page_names(reference)
        exact = {name: files[pages.mention(subject)] for name, subject in reference.elements.items()}
        counts = Counter(split(name)[1] for name in exact)
        return {split(name)[1]: file for name, file in exact.items() if counts[split(name)[1]] == 1} | exact

    found: dict[str, str] = session.store_for(request).remembered("element-pages", request, make).value
    return found


def reference_of(compiler: Compiler) -> Reference:
    customisation = compiler.customisation()
    baseline = customisation.source
    if baseline.customised and baseline.release:
        # The ODD builds on another. Without the release, changes are told from that one.
        with suppress(TeilintError):
            baseline = compile_tei_all(
                compiler.resolver, compiler.sources, tei_source=baseline.release
            ).source
    return Reference(customisation, compiler.grammar(customisation), baseline)
