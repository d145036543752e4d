"""The service's addresses: each module answers some of them."""
