"""ISO Schematron (ISO/IEC 19757-3) for any XML: read rules once, then check many documents."""

from teilint.schematron.model import RuleSet
from teilint.schematron.read.reader import embedded_rules, read_rules
from teilint.schematron.run.checker import Checker, Outcome

__all__ = ["Checker", "Outcome", "RuleSet", "embedded_rules", "read_rules"]
