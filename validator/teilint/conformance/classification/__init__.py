"""Whether a customisation is TEI, and why not."""
