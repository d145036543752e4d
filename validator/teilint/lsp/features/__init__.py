"""A module for each group of requests, with a function `register`."""
