"""Where a stream of items comes from."""
