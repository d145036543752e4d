"""Finds the rules in a standalone schema, or in the files of a grammar or an XML Schema."""

from collections.abc import Iterator, Sequence

from teilint.documents import Document
from teilint.findings import say, suggestion
from teilint.namespaces import SCHEMATRON
from teilint.resources import Resolver
from teilint.schematron.model import ANY_PHASE, RuleSet


def read_rules(document: Document, resolver: Resolver) -> RuleSet:
    """The rules of a standalone schema, in ISO Schematron or Schematron 1.5."""
    # Imported here because a check with cached rules reads no schema.
    from teilint.schematron.read.assembly import Assembly, SchemaNode, faults_of
    from teilint.schematron.read.builder import RuleSetBuilder
    from teilint.schematron.read.vocabulary import BINDINGS

    root = SchemaNode(document.root, document, (f"{document.location}#",))
    if root.kind == "library":
        raise root.refusal(say("unrunnable.library"))
    if root.kind != "schema":
        raise root.refusal(say("unrunnable.root", namespace=SCHEMATRON))
    binding = root.get("queryBinding")
    if binding.lower() not in BINDINGS:
        raise root.refusal(say("unrunnable.binding", binding=binding))
    assembly = Assembly(resolver)
    top = [*faults_of(root), *assembly.children(root)]
    builder = RuleSetBuilder(assembly, top, binding.lower(), gathered=any(node.origin for node in top))
    rules = builder.build(root.get("defaultPhase") or None)
    if (phase := rules.default_phase) and phase not in ("#ALL", ANY_PHASE, *rules.phases):
        raise root.refusal(say("unrunnable.default-phase", phase=phase).then(suggestion(phase, rules.phases)))
    return rules


def embedded_rules(documents: Sequence[Document], resolver: Resolver) -> RuleSet | None:
    """The rules that stand as annotations in a grammar; None if there are none."""
    from teilint.schematron.read.assembly import Assembly, SchemaNode
    from teilint.schematron.read.builder import RuleSetBuilder
    from teilint.schematron.read.vocabulary import is_meant_to_run

    def annotations(document: Document) -> Iterator[SchemaNode]:
        return (SchemaNode(each, document) for each in filter(is_meant_to_run, document.root.iter("*")))

    assembly = Assembly(resolver)
    nodes = assembly.gathered((node for document in documents for node in annotations(document)), "schema")
    rules = RuleSetBuilder(assembly, nodes, "xslt3", gathered=True).build(None)
    return rules if rules.rules else None
