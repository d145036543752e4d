"""Pointers, prefixes, and the identifiers of a project's files."""
