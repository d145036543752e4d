"""The reference of an ODD as web pages."""
