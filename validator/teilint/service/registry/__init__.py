"""The ODDs that the service offers, and the data folder that keeps registered ones."""
