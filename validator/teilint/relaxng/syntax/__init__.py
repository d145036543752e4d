"""From a schema's files, in either syntax, to a simplified grammar."""
