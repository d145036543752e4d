"""`teilint lint`."""
