"""`teilint convert`."""
