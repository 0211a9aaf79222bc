"""Streaming algorithms, whose space is the length of the state they write."""
