"""From a place in a text to what it points at, and to all that points there."""
