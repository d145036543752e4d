"""Check documents: choose their schemas, run them, and give a verdict."""
