"""What is cached with a schema about where the TEI Stylesheets read its ODD otherwise. `editors` uses it."""

import os
from typing import TYPE_CHECKING, Any

from teilint.findings import Message, TeilintError, say
from teilint.findings.packing import packed

if TYPE_CHECKING:
    from teilint.odd import Customisation


def differences_of(customisation: "Customisation") -> dict[str, Any]:
    """The differences as JSON values; empty if there are none.

    `grammar` says that the grammars may differ, and `rules` has advice by rule. `fault` is a note
    that stands in for both.
    """
    from teilint.odd.stylesheets.reading import divergences

    try:
        found = {
            "grammar": any(each.laxer for each in divergences(customisation)),
            "rules": _lost_rules(customisation),
        }
    except Exception as error:
        note = note_on_failure(error)
        return {"fault": packed(note)} if note else {}
    return {name: value for name, value in found.items() if value}


def note_on_failure(error: Exception) -> Message | None:
    """The note on a fault in teilint that cost the advice, which must never cost a verdict.

    None if the error is expected: read the Stylesheets' way, an ODD may give no grammar at all.
    """
    from teilint.findings.crash import HOW_TO_REPORT

    if isinstance(error, TeilintError | RecursionError):
        return None
    if os.environ.get("TEILINT_DEBUG"):
        raise error
    return say("editors.fault", error=type(error).__name__, how_to_report=HOW_TO_REPORT)


def _lost_rules(customisation: "Customisation") -> dict[str, Any]:
    """Advice for each rule that the Stylesheets leave out, by its name.

    A finding has only its rule's name, so a name that a rule of both tools shares is passed over.
    """
    from teilint.odd.stylesheets.constraints import rule_divergences

    in_force = customisation.rules()
    causes = {
        constraint.place: each.place
        for each in rule_divergences(customisation.schema, in_force)
        for constraint in each.lost
    }
    advice, shared = {}, set()
    for constraint in (rule.constraint for rule in in_force if causes):
        if cause := causes.get(constraint.place):
            span = cause.position()
            advice[constraint.ident] = packed(say("editors.rule-left-out", file=span.file, line=span.line))
        else:
            shared.add(constraint.ident)
    return {name: each for name, each in advice.items() if name not in shared}
