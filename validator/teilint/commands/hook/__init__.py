"""What a commit hook checks."""
