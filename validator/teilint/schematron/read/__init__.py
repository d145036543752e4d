"""From a schema's files to a flat set of rules."""
