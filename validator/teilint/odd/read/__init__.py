"""The first pass: from XML to an ODD's declarations and its sources."""
