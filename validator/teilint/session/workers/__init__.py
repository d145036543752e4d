"""Worker processes, and large runs that use them."""
