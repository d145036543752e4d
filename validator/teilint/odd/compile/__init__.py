"""The passes from an ODD's declarations to a grammar and rules."""
