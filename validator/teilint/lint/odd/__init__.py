"""Rules about ODDs."""
