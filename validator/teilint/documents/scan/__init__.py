"""The tags, comments and DOCTYPE of a text, well-formed or not."""
