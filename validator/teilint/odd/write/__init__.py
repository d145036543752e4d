"""A compiled ODD as RELAX NG, Schematron or ODD."""
