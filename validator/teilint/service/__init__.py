"""The daemon: an HTTP service and its pages. All checking happens in worker processes."""
