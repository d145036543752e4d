"""The Schematron that an ODD writes, and the stock rules that it takes away."""

from collections.abc import Iterator

from teilint.findings import Diagnostic, Message, TeilintError, say, suggestion
from teilint.findings.catalogue import graded
from teilint.lint.odd.name_tests import name_tests
from teilint.lint.odd.subject import Subject, finding
from teilint.namespaces import TEI, split
from teilint.odd.compile.rules import expanded, is_schematron, schematron_kind
from teilint.odd.model import Constraint, all_constraints, definitions
from teilint.odd.places import Place
from teilint.relaxng.syntax.read import schema_document
from teilint.resources import NO_FILES, Resolver, Resource
from teilint.schematron import Checker, read_rules, xpath
from teilint.schematron.model import Unrunnable, root_cause

_EXPRESSIONS = {"rule": "context", "assert": "test", "report": "test", "let": "value", "value-of": "select"}


def check(subject: Subject) -> Iterator[Diagnostic]:
    yield from _removed(subject)
    yield from _left_out(subject)
    in_force = {rule.constraint.place.node for rule in subject.customisation.rules()}
    in_force |= {each.place.node for each in subject.odd.declarations}
    if own := [each for each in subject.constraints if each.place.node in in_force]:
        yield from _faults(subject)
        names = _ElementNames(subject)
        for part in (part for each in own for part in _parts(each)):
            yield from names.check(part)


def _parts(constraint: Constraint) -> Iterator[Place]:
    """Every element of it, and of the files that it includes."""
    pending = constraint.body_places
    while pending:
        for place in expanded(constraint, [pending.pop()]):
            yield place
            pending += map(place.at, place.node.iterchildren("{*}*"))


def _removed(subject: Subject) -> Iterator[Diagnostic]:
    source = subject.source
    pairs = [(source.constraints, subject.odd.constraints)]
    for spec in subject.odd.specs:
        if spec.mode not in ("change", "replace") or not (before := source.specs.get(spec.ident)):
            continue
        if spec.mode == "replace":
            if lost := [each.ident for each in before.constraints]:
                message = say("stock-rule-removed.with-spec", spec=before.ident, rules=lost)
                yield finding(spec.places[0], message.then(say("stock-rule-removed.add")))
            continue
        pairs.append((before.constraints, spec.constraints))
        # An attribute may be a class's, so its rules are looked for wherever it is declared.
        for attribute in (each for each in definitions(spec) if each.constraints):
            declared = (each for other in source.specs.values() for each in definitions(other))
            stock = tuple(rule for each in declared if each.key == attribute.key for rule in each.constraints)
            pairs.append((stock, attribute.constraints))
    for stock, written in pairs:
        for each in written:
            takes_away = each.mode in ("delete", "replace") or (each.mode == "change" and each.body)
            if takes_away and any(each.ident == other.ident for other in stock):
                deletes = each.mode == "delete"
                message = say(
                    "stock-rule-removed.deleted" if deletes else "stock-rule-removed.replaced",
                    rule=each.ident,
                )
                yield finding(each.place, message.then(say("stock-rule-removed.add")))


def _left_out(subject: Subject) -> Iterator[Diagnostic]:
    """A rule with a context of its own reads as if it held everywhere, but it goes with its spec."""
    for spec in subject.odd.specs:
        if spec.key not in subject.merged.specs or spec.key in subject.schema.specs:
            continue
        for each in filter(is_schematron, all_constraints(spec)):
            if any(part.node.get("context") or part.node.get("is-a") for part in _parts(each)):
                yield finding(
                    each.place, say("schematron-unused.with-spec", rule=each.ident, spec=spec.ident)
                )


def _faults(subject: Subject) -> Iterator[Diagnostic]:
    """What the reader and the engine say of the rules, but for the source's."""
    resolver = subject.resolver
    emitted = Resource(subject.documents[0].location, subject.customisation.sch(origins=True))
    try:
        rules = read_rules(schema_document(emitted, Resolver(NO_FILES, cache=resolver.cache)), resolver)
        found = [*map(_as_lint, Checker(rules, resolver).problems()), *rules.warnings]
    except TeilintError as error:
        if not error.diagnostics:
            raise
        found = list(map(_as_lint, error.diagnostics))
    if found:
        in_force = (
            *subject.schema.declarations,
            *(rule.constraint for rule in subject.customisation.rules()),
        )
        stock = {each.place.position().file for each in in_force if not subject.owns(each.place)}
        yield from (graded(each) for each in found if each.file not in stock)


def _as_lint(problem: Diagnostic) -> Diagnostic:
    cause = root_cause(problem.wording)
    if cause.key == "unrunnable.undeclared-prefix":
        message = say("schematron-undeclared-prefix.prefix", prefix=cause.arguments["prefix"])
    else:
        message = say("schematron-broken.fault", fault=problem.wording)
    return problem._replace(source="lint", rule=message.rule, wording=message)


class _ElementNames:
    """Holds the names in expressions against the elements that exist."""

    def __init__(self, subject: Subject) -> None:
        merged = subject.merged
        names = [merged.name_of(spec) for spec in merged.specs.values() if spec.kind == "element"]
        others = map(split, (*subject.grammar.elements_by_name, *subject.customisation.left_out))
        self._namespaces: dict[str, set[str]] = {}
        for namespace, local in (*names, *others):
            self._namespaces.setdefault(local, set()).add(namespace)
        self._tei = {local for local, namespaces in self._namespaces.items() if TEI in namespaces}
        # A source that is itself a selection does not show what else TEI has.
        self._knows_tei = subject.customises_tei and subject.source.release not in (None, "starter")

    def check(self, place: Place) -> Iterator[Diagnostic]:
        if not (attribute := _EXPRESSIONS.get(schematron_kind(place.node) or "")):
            return
        try:
            items = xpath.grouped(place.node.get(attribute, ""))
        except Unrunnable:
            return  # Reported as broken.
        branches = [list(name_tests(branch)) for branch in xpath.split(items, "|", "union")]
        names = list(dict.fromkeys(test.name for branch in branches for test in branch))
        if bare := list(filter(self._lacks_prefix, names)):
            advice = say("schematron-missing-prefix.write", names=[self._corrected(name) for name in bare])
            is_dead = all(any(test.is_step and test.name in bare for test in each) for each in branches)
            if attribute == "context" and is_dead:
                message = say("schematron-never-fires.unprefixed", names=bare)
            else:
                message = say("schematron-missing-prefix.unprefixed", attribute=attribute, names=bare)
            yield finding(place, message.then(advice), attribute)
        for name in names:
            prefix, _, local = name.partition(":")
            if prefix != "tei" or not local or local in self._tei:
                continue
            hint = suggestion(local, self._tei, "tei:{}")
            if local in self._namespaces:
                hint = say("schematron-missing-prefix.write", names=[self._corrected(local)])
            if (
                self._knows_tei
                or local in self._namespaces
                or local.casefold() in map(str.casefold, self._tei)
            ):
                message = say("schematron-unknown-element.name", name=name, attribute=attribute)
                yield finding(place, message.then(hint), attribute)

    def _lacks_prefix(self, name: str) -> bool:
        return "" not in self._namespaces.get(name, ("",))

    def _corrected(self, name: str) -> Message:
        namespaces = self._namespaces[name]
        if TEI in namespaces:
            return say("schematron-missing-prefix.in-tei", name=name)
        if namespace := min(namespaces):
            return say("schematron-missing-prefix.in-namespace", name=name, namespace=namespace)
        return say("schematron-missing-prefix.in-none", name=name)
