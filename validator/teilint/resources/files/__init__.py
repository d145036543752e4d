"""The files that a session sees, and writing to them."""
