"""What is said of a document that breaks its grammar, and how to fix it."""
