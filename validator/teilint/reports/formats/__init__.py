"""A module for each value of --format, with a function `render`."""
