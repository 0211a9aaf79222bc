"""Algorithms for streams of items."""
