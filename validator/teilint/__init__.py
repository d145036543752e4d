"""Validate and lint TEI documents and ODD customisations."""
