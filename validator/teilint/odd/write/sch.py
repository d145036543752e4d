"""Writes the constraints in force as one ISO Schematron schema.

What is not understood is written too, so that the reader of that schema reports it.
"""

import re
from copy import deepcopy

from lxml import etree

from teilint.namespaces import ORIGIN, SCHEMATRON, XSLT
from teilint.odd.compile.rules import (
    ASSERTIONS,
    ROOT_KINDS,
    ConstraintInForce,
    contexts,
    expanded,
    is_schematron,
    rules_in_force,
    untranslated,
)
from teilint.odd.model import Constraint, CustomisedSchema
from teilint.odd.places import Element, Place
from teilint.odd.read.source import is_compiled
from teilint.odd.syntax import token
from teilint.odd.write.markup import DECLARATION
from teilint.odd.write.rule_copies import Meanings, RuleCopier, is_declared
from teilint.odd.write.rule_variables import GLOBALS, keep_variables_apart
from teilint.resources.tei.releases import edition_of
from teilint.schematron.read.assembly import fingerprint
from teilint.schematron.read.coverage import EarlierContexts
from teilint.schematron.read.vocabulary import BINDINGS, PATTERNS, kind_of, vocabulary_faults

S = f"{{{SCHEMATRON}}}"
_BARE = (*ASSERTIONS, "extends")  # outside any rule
_PROSE = ("title", "p")
_ORDER = ("param", "let", "xsl", "phase", "rules", "pattern", "diagnostics", "properties")
_LISTS = {"diagnostic": "diagnostics", "property": "properties"}


def build_schematron(schema: CustomisedSchema, *, origins: bool = False) -> Element:
    writer = _SchematronWriter(schema, origins, {})
    root = writer.root()
    return _SchematronWriter(schema, origins, writer.ambiguous).root() if writer.ambiguous else root


def write_sch(schema: CustomisedSchema, *, origins: bool = False) -> bytes:
    markup = etree.tostring(build_schematron(schema, origins=origins), encoding="unicode")
    return f"{DECLARATION}\n{markup}\n".encode()


def embeddable(schema: CustomisedSchema) -> list[str]:
    """The parts of the schema, each declaring its namespaces, to stand in a grammar."""
    return [etree.tostring(part, encoding="unicode", with_tail=False) for part in build_schematron(schema)]


class _SchematronWriter:
    def __init__(self, schema: CustomisedSchema, origins: bool, reserved: Meanings) -> None:
        self._schema = schema
        self._origins = origins
        self._reserved = reserved
        self._declarations = list(filter(is_schematron, schema.declarations))
        self._rules = rules_in_force(schema)
        constraints = [rule.constraint for rule in self._rules]
        languages = schema.settings.doc_languages
        self._copier = RuleCopier(self._declarations, constraints, languages, reserved, origins=origins)
        self.ambiguous = self._copier.ambiguous
        self._ids: set[str] = set()
        self._numbered: dict[str, list[str]] = {}  # the ids that later patterns of one id got

    def root(self) -> Element:
        rules = [*(ConstraintInForce(each, None, None) for each in self._declarations), *self._rules]
        written = [self._parts(rule, number) for number, rule in enumerate(rules, 1)]
        general = _without_overridden(self._declarations, written)
        others = written[len(general) :]
        private: list[list[Element]] = []
        shared = list(general)
        for parts in others:
            (private if any(kind_of(part) in PATTERNS for part in parts) else shared).append(parts)
        keep_variables_apart(private, shared)
        abstract = {
            token(part, "id") for parts in written for part in parts if part.get("abstract") == "true"
        }
        found: dict[object, Element] = {}
        for rule, parts in zip(rules, (*general, *others), strict=True):
            for part in parts:
                model = token(part, "is-a")
                if not model or model in abstract or not _lost_its_class(rule, model):
                    found.setdefault(fingerprint(part) if _is_declaration(part) else part, part)
        return self._assembled(list(found.values()))

    def _assembled(self, parts: list[Element]) -> Element:
        binding, place = self._binding()
        nsmap = {"sch": SCHEMATRON, "xsl": XSLT, **({"origin": ORIGIN} if self._origins else {})}
        root = self._copier.element("schema", place, nsmap)
        root.set("queryBinding", binding)
        for prefix, namespace in self._copier.prefixes.bound.items():
            for uri in self._reserved.get(prefix, [namespace]):
                etree.SubElement(root, S + "ns", prefix=prefix, uri=uri)
        by_section: dict[str, list[Element]] = {section: [] for section in _ORDER}
        for part in parts:
            kind = kind_of(part)
            section = (
                "xsl"
                if kind.startswith("xsl:")
                else "pattern"
                if kind in PATTERNS
                else _LISTS.get(kind, kind)
            )
            by_section.setdefault(section, []).append(part)
        by_section["pattern"] = by_section["pattern"] or [etree.Element(S + "pattern")]
        for section, members in by_section.items():
            (etree.SubElement(root, S + section) if members and section in _LISTS.values() else root).extend(
                members
            )
        for active in root.findall(f"{S}phase/{S}active"):
            for name in self._numbered.get(token(active, "pattern") or "", ()):
                active.addnext(etree.Element(S + "active", pattern=name))
        root.text = "\n"
        for part in root:
            part.tail = "\n"
        return root

    def _binding(self) -> tuple[str, Place]:
        """The first that is stated, or one that cannot be run. Rules for XSLT 2 also run under 3."""
        stated = [
            (name, each.place)
            for each in self._declarations
            if (name := token(each.place.node, "queryBinding"))
        ]
        for index, (name, place) in enumerate(stated):
            if name.lower() not in BINDINGS or (index == 0 and BINDINGS[name.lower()] == "1.0"):
                return name, place
        return "xslt3" if any("3" in name for name, _ in stated) else "xslt2", self._schema.place

    def _parts(self, rule: ConstraintInForce, number: int) -> list[Element]:
        """What one constraint adds to the top of the schema."""
        constraint, copier = rule.constraint, self._copier
        body = untranslated(list(constraint.body), self._schema.settings.doc_languages)
        places = expanded(constraint, [constraint.place.at(node) for node in body])
        copies = [copier.copy(constraint, place) for place in places if _has_bearing(place.node)]
        bare = [each for each in copies if kind_of(each) in _BARE]
        rules = [each for each in copies if kind_of(each) == "rule"]
        rest = [each for each in copies if kind_of(each) not in (*_BARE, "rule")]
        parts = []
        if bare:
            # Variables beside bare assertions are evaluated at their context.
            implied = copier.element("rule", constraint.place)
            implied.extend(deepcopy(each) for each in copies if kind_of(each) in (*_BARE, "let"))
            parts += self._bare_patterns(rule, [implied])
            if not rules and not any(kind_of(each) in PATTERNS for each in rest):
                rest = [each for each in rest if kind_of(each) != "let"]
        parts += self._bare_patterns(rule, rules)
        for part in rest:
            if kind_of(part) in PATTERNS:
                parts += self._written_pattern(rule, part)
            else:
                parts += list(part) if kind_of(part) in _LISTS.values() else [part]
        for part in parts:
            copier.mark(part, "constraint", number)
        return parts + self._wrappers(constraint)

    def _wrappers(self, constraint: Constraint) -> list[Element]:
        """Each sch:schema whose content was put in, without that. Only our reader needs its attributes."""
        places = (*constraint.body_places, *constraint.included.values())
        found = []
        for place in (each for each in places if self._origins and kind_of(each.node) in ROOT_KINDS):
            found.append(self._copier.element(kind_of(place.node), place))
            found[-1].attrib.update({name: value for name, value in place.node.items() if name[0] != "{"})
        return found

    def _bare_patterns(self, rule: ConstraintInForce, rules: list[Element]) -> list[Element]:
        """Rules written without a pattern share one, but for those that could never fire in it."""
        patterns: list[list[Element]] = [[]]
        earlier: EarlierContexts[Element] = EarlierContexts()
        for each in (each for each in rules if self._has_context(rule, each)):
            is_running = each.get("abstract") != "true" and len(rules) > 1
            first = (
                earlier.add(each.get("context", ""), self._copier.prefixes.bound, each)
                if is_running
                else None
            )
            if first is None:
                patterns[0].append(each)
            else:
                self._copier.mark(each, "covered-by", first.get(f"{{{ORIGIN}}}line"))
                patterns.append([each])
        found = []
        for members in filter(None, patterns):
            found.append(self._named(rule, self._copier.element("pattern", rule.constraint.place)))
            found[-1].extend(members)
        return found

    def _written_pattern(self, rule: ConstraintInForce, pattern: Element) -> list[Element]:
        for each in pattern.findall(S + "rule"):
            if not self._has_context(rule, each):
                pattern.remove(each)
        content = [each for each in pattern if kind_of(each) not in _PROSE]
        is_plain = not any(pattern.get(name) for name in ("is-a", "abstract")) and not any(
            vocabulary_faults(pattern)
        )
        if is_plain and all(kind_of(each) == "let" for each in content):
            # A pattern of nothing but variables is an old way to share them. A phase may still name it.
            for each in content:
                pattern.remove(each)
            return [*content, self._named(rule, pattern)] if token(pattern, "id") else content
        return [self._named(rule, pattern)]

    def _has_context(self, rule: ConstraintInForce, element: Element) -> bool:
        """A rule without one gets that of what holds it, unless no element is concerned."""
        if token(element, "context") or element.get("abstract") == "true":
            return True
        name = self._copier.prefixes.qualified
        found = (f"{name(e)}/@{name(a)}" if a else name(e) for e, a in contexts(self._schema, rule))
        element.set("context", " | ".join(found) if rule.holder else "/*")
        return bool(element.get("context"))

    def _named(self, rule: ConstraintInForce, pattern: Element) -> Element:
        owner = rule.holder.ident if rule.holder else self._schema.settings.ident
        made = re.sub(r"^(?=[^A-Za-z_])|[^\w.-]", "_", f"{owner}-{rule.constraint.ident}")
        name = stem = token(pattern, "id") or made
        # An abstract pattern keeps its id, as it could not be told which of two an instance means.
        if name in self._ids and pattern.get("abstract") != "true":
            numbered = self._numbered.setdefault(stem, [])
            number = len(numbered) + 2
            while (name := f"{stem}-{number}") in self._ids:
                number += 1
            numbered.append(name)
        self._ids.add(name)
        pattern.set("id", name)
        if rule.constraint.ident:
            self._copier.mark(pattern, "ident", rule.constraint.ident)
        return pattern


def _has_bearing(node: Element) -> bool:
    kind = kind_of(node)
    return kind not in _PROSE and not is_declared(node) if kind else any(vocabulary_faults(node))


def _is_declaration(part: Element) -> bool:
    """Of true copies of these, one is enough."""
    return kind_of(part) not in (*PATTERNS, *ROOT_KINDS) or part.get("abstract") == "true"


def _without_overridden(declarations: list[Constraint], written: list[list[Element]]) -> list[list[Element]]:
    """A variable or function in an ODD's constraintDecl replaces the one in its source's."""
    homes: dict[object, object] = {}
    found = []
    for declaration, parts in zip(declarations, written, strict=False):
        node = declaration.place.node
        # A compiled ODD has the constraintDecls of all its sources.
        home = node if is_compiled(node.getroottree().getroot()) else declaration.place.document
        found.append([part for part in parts if homes.setdefault(_declared_name(part), home) == home])
    return found


def _declared_name(part: Element) -> object:
    if kind_of(part) == "xsl:function":
        return part.get("name"), len(part.findall(f"{{{XSLT}}}param"))
    return part.get("name") if kind_of(part) in GLOBALS else part


def _lost_its_class(rule: ConstraintInForce, model: str) -> bool:
    """A source's instance goes with its abstract pattern, when the class that held that is left out."""
    place = rule.constraint.place
    # TEI itself, also as a file, has instances of a pattern that it has switched off.
    if isinstance(place.document, str) or edition_of(place.document.data):
        return True
    root = place.node.getroottree().getroot()
    models = (each for each in root.iter("{*}pattern") if token(each, "id") == model and each.get("abstract"))
    was_in_module = any(spec.get("module") for each in models for spec in each.iterancestors("{*}classSpec"))
    return bool(rule.holder and rule.holder.module) and (was_in_module or is_compiled(root))
