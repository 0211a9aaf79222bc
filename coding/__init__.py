"""Bit strings, codes, coins and sketch kernels."""
