"""The parts of reports for people."""
