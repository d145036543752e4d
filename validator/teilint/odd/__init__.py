"""The ODD compiler: read, merge, inherit, prune, then write RELAX NG, Schematron or a compiled ODD."""

from teilint.odd.compiler import compile_odd, compile_tei_all
from teilint.odd.customisation import Customisation

__all__ = ["Customisation", "compile_odd", "compile_tei_all"]
