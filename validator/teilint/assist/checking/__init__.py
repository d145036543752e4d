"""The check of an open text."""
