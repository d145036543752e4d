"""Say whether a valid document is also plain TEI, or what it adds and where."""

from teilint.conformance.classification.beyond_tei import beyond_tei
from teilint.conformance.results import TeiComparison
from teilint.documents import Document
from teilint.findings import TeilintError
from teilint.phrasing import listing
from teilint.session import selection
from teilint.session.options import Options
from teilint.session.project import Project
from teilint.session.verdict import Verdict

_FORMS = {"element": "<{}>", "attribute": "@{}"}


def compare_with_tei(
    document: Document, project: Project, options: Options, verdict: Verdict
) -> TeiComparison | None:
    """The comparison with tei_all. None unless the document is valid, and tei_all is at hand."""
    if not verdict.valid:
        return None
    request = selection.default(options, project.config).request
    release = next((schema.tei for schema in verdict.schemas if schema.tei), request.tei_source)
    stock = project.load(request._replace(tei_source=release)).schema
    if isinstance(stock, TeilintError):
        verdict.fail(f"It could not be compared with tei_all. {stock}")
        return None
    validator, release = stock.validator_for(any_root=True), stock.compiled.tei
    comparison, findings, unlisted = beyond_tei(document, validator, release, project.limits.max_findings)
    verdict.findings += findings
    verdict.unlisted += unlisted
    against = "the whole starter" if release == "starter" else f"tei_all of TEI {release}"
    names = [_FORMS[each.kind].format(each.name) for each in comparison.extensions if each.kind in _FORMS]
    added = f": it uses {listing(names, 'and')}" if names else ""
    verdict.notes.append(
        f"Not valid against {against}{added}." if findings else f"Also valid against {against}."
    )
    return comparison
