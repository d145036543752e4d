"""A stranger's files, and the session that checks them."""
