"""The TEI's releases, and where they come from."""
