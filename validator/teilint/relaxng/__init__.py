"""RELAX NG: `simplify.read_grammar` makes a Grammar, and `validate.Validator` checks documents against it.

Nothing is imported here, so that a run with a cached grammar does not load the reader.
"""
