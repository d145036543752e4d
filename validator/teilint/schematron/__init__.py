"""ISO Schematron (ISO/IEC 19757-3) for any XML: read rules once, then check many documents."""

from teilint.schematron.checker import Checker, Outcome
from teilint.schematron.model import RuleSet
from teilint.schematron.reader import embedded_rules, read_rules

__all__ = ["Checker", "Outcome", "RuleSet", "embedded_rules", "read_rules"]
