"""Say whether a valid document is also plain TEI, or what it adds and where."""

from teilint.conformance.classification.beyond_tei import beyond_tei
from teilint.conformance.results import TeiComparison
from teilint.documents import Document
from teilint.findings import Message, Severity, TeilintError, say
from teilint.findings.tallies import Tally
from teilint.phrasing import listing
from teilint.session import selection
from teilint.session.options import Options
from teilint.session.project import Project
from teilint.session.verdict import Verdict

_FORMS = {"element": "<{}>", "attribute": "@{}"}


def compare_with_tei(
    document: Document, project: Project, options: Options, verdict: Verdict
) -> TeiComparison | None:
    """None unless the document is valid, and tei_all is at hand."""
    if not verdict.valid:
        return None
    request = selection.default(options, project.config).request
    release = next((schema.tei for schema in verdict.schemas if schema.tei), request.tei_source)
    stock = project.load(request._replace(tei_source=release)).schema
    if isinstance(stock, TeilintError):
        verdict.fail(f"It could not be compared with tei_all. {stock}")
        return None
    validator, release = stock.validator_for(any_root=True), stock.compiled.tei
    comparison, findings, omitted = beyond_tei(document, validator, release, project.limits.max_findings)
    verdict.findings += findings
    if omitted:  # `beyond_tei` gives only their number.
        unlisted = validator.validate(document, project.limits.max_findings).unlisted
        verdict.unlisted += (_as_extension(each, comparison) for each in unlisted)
    against = "the whole starter" if release == "starter" else f"tei_all of TEI {release}"
    names = [_FORMS[each.kind].format(each.name) for each in comparison.extensions if each.kind in _FORMS]
    added = f": it uses {listing(names, 'and')}" if names else ""
    verdict.notes.append(
        f"Not valid against {against}{added}." if findings else f"Also valid against {against}."
    )
    return comparison


def _as_extension(tally: Tally, comparison: TeiComparison) -> Tally:
    """An error against tei_all that is past the limit, in the words of those that are listed."""
    error, arguments = tally.sample, tally.sample.wording.arguments
    elements = {each.name for each in comparison.extensions if each.kind == "element"}
    if error.rule == "attribute-not-allowed" and "attribute" in arguments:
        message = say("beyond-tei.attribute", name=arguments["attribute"])
    elif error.rule == "element-not-allowed" and arguments.get("element") in elements:
        message = say("beyond-tei.element", name=arguments["element"])
    else:
        message = say("beyond-tei.other", why=Message(error.wording.key, arguments))
    return tally._replace(sample=error._replace(rule=message.rule, severity=Severity.INFO, wording=message))
