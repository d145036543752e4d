"""Decide whether one grammar accepts only what another does, and show a document wherever it does not."""
