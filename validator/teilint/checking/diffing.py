"""Compare two schemas: what became invalid, what became valid, and which rules differ."""

from typing import Any

from teilint.checking.project import Project
from teilint.conformance.changes import Change, only_accepted_by
from teilint.display import shortened
from teilint.findings import TeilintError
from teilint.relaxng.grammar import Grammar
from teilint.resources import TeiSource, TeiSources
from teilint.schemas.request import Request
from teilint.schemas.schema import Compiled
from teilint.schematron import RuleSet


class _OneRelease(TeiSources):
    """Answers with one source for any release, so that a pinned ODD can be tried on another."""

    source: str

    def find(self, name: str, base: str | None = None) -> TeiSource:
        return super().find(self.source) if self.release_named(name) else super().find(name, base)


def compiled_side(project: Project, request: Request, forced_source: str | None) -> Compiled:
    if forced_source is None:
        compiled = project.store.schema(request).compiled
    else:
        compiler = project.store.compiler(request._replace(tei_source="current"))
        compiler.sources = sources = _OneRelease(project.store.resolver)
        sources.source = forced_source
        compiled = compiler.compiled()
        if not compiler.sources_used:
            raise TeilintError(
                f"{request.name} takes nothing from a TEI release, so none can be put in its place."
            )
    if compiled.grammar is None:
        raise TeilintError(f"{request.name} has no grammar. Compare two ODDs or RELAX NG schemas.")
    return compiled


def differences(old_name: str, old: Compiled, new_name: str, new: Compiled) -> dict[str, Any]:
    """The JSON form. `compatible` says whether the new grammar accepts all that the old one does."""
    assert old.grammar is not None and new.grammar is not None
    before, after = Grammar(old.grammar), Grammar(new.grammar)
    lost, gained = only_accepted_by(before, after), only_accepted_by(after, before)
    old_rules, new_rules = _assertions(old), _assertions(new)
    return {
        "version": 1,
        "old": {"name": shortened(old_name), "tei": old.tei},
        "new": {"name": shortened(new_name), "tei": new.tei},
        "compatible": False if any(change.witness for change in lost) else None if lost else True,
        "became_invalid": list(map(Change._asdict, lost)),
        "became_valid": list(map(Change._asdict, gained)),
        "rules_added": sorted({name for key, name in new_rules.items() if key not in old_rules}),
        "rules_removed": sorted({name for key, name in old_rules.items() if key not in new_rules}),
    }


def _assertions(compiled: Compiled) -> dict[tuple[str, ...], str]:
    """Each Schematron assertion's name, by its context, variables, test and severity."""
    if compiled.rules is None:
        return {}
    rules, found = RuleSet.from_json(compiled.rules), {}
    for rule in rules.rules:
        parts = rules.parts[rule.first : rule.stop]
        variables = [part.code.sch or part.code.xslt for part in parts if part.kind == "let"]
        for part in (part for part in parts if part.kind == "assertion"):
            pieces = (rule.context, *variables, part.test, part.severity)
            found[tuple(" ".join(piece.split()) for piece in pieces)] = part.name
    return found
