"""A user's folder: its configuration, and the documents in it."""
