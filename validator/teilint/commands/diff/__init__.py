"""`teilint diff`."""
