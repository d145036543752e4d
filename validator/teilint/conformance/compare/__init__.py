"""What one grammar accepts and another refuses."""
