"""Bundled configs, and starter files to copy."""
