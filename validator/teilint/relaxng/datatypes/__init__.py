"""The datatypes of XML Schema, with their facets and regular expressions."""
