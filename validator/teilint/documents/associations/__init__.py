"""The schemas that a document names."""
