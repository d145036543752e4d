"""Keep the results for a folder true while its files are edited."""
