"""What is wrong with an ODD, or has no effect in it."""
