"""Baselines: the old findings that do not fail a run."""
