"""Schemas of every kind, compiled to one form and cached by the hash of all that they are made from."""
