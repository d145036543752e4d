"""Why an element, an attribute or a value is not in a schema."""
