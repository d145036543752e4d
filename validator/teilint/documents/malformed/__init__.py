"""Why a text is not well-formed, and how to fix it."""
